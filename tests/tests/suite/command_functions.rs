//! What the command does, called as a library with no terminal or path.

use std::io::Cursor;

use mat_runtime::export::{self, Export, ExportFormat};
use mat_runtime::inspect::{self, TextOptions, Tolerance};
use mat_runtime::{
    Conversion, ErrorKind, Format, MatFile, ReadOptions, Value, WriteOptions, Writer,
};

fn bytes(x: f64) -> Vec<u8> {
    let mut out = Cursor::new(Vec::new());
    let mut writer = Writer::new(&mut out, &WriteOptions::new(Format::V6)).unwrap();
    writer.write("x", &[x, 2.5].into()).unwrap();
    writer.write("note", &"=1+1".into()).unwrap();
    writer.finish().unwrap();
    out.into_inner()
}

fn file(x: f64) -> MatFile {
    MatFile::from_bytes(bytes(x)).unwrap()
}

fn printed<T>(print: impl FnOnce(&mut Vec<u8>) -> T) -> (String, T) {
    let mut out = Vec::new();
    let result = print(&mut out);
    (String::from_utf8(out).unwrap(), result)
}

#[test]
fn an_export_returns_what_it_changed() {
    let file = file(1.0);
    let export = Export::new(&file, Some("note"), ExportFormat::Csv).unwrap();
    let (csv, notes) = printed(|out| export.write(out).unwrap());
    assert_eq!((&*csv, notes.len()), ("'=1+1\n", 1));
    let (csv, notes) = printed(|out| export.formula_guard(false).write(out).unwrap());
    assert_eq!((&*csv, notes.len()), ("=1+1\n", 0));
    let refused = Export::new(&file, None, ExportFormat::Csv).unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Unsupported);
    assert_eq!(
        export::to_json(&Value::from(vec!["a\u{1b}"])).unwrap(),
        r#"["a\u001B"]"#
    );
}

#[test]
fn a_comparison_gives_each_difference_beyond_the_tolerance() {
    let differences = |tolerance| {
        let mut all = Vec::new();
        let found = |found: mat_runtime::Result<inspect::Difference>| {
            let found = found.unwrap();
            all.push(format!("{}: {}", found.path(), found.description()));
            Ok(())
        };
        inspect::diff([&file(1.0), &file(1.25)], &[], tolerance, found).unwrap();
        all
    };
    assert_eq!(differences(Tolerance::default()), ["x(1): 1 vs 1.25"]);
    assert!(differences(Tolerance::new(0.5, 0.0).unwrap()).is_empty());
    assert!(Tolerance::new(f64::NAN, 0.0).is_err());
}

#[test]
fn showing_fits_a_terminal_of_any_size() {
    for size in [0, usize::MAX] {
        let options = TextOptions::new().terminal(size, size);
        let (text, was_cut) =
            printed(|out| inspect::show(&file(1.0), None, &options, out, drop).unwrap());
        assert_eq!(
            (&*text, was_cut),
            ("x: 1×2 double  [1 2.5]\nnote: '=1+1'\n", false)
        );
    }
}

#[test]
fn a_salvage_reports_its_losses_under_the_name_that_the_file_was_given() {
    let mut cut = bytes(1.0);
    cut.truncate(cut.len() - 6);
    let open = || {
        ReadOptions::new()
            .file_name("upload")
            .open_bytes(cut.clone())
            .unwrap()
    };
    let (mut out, options) = (Cursor::new(Vec::new()), WriteOptions::default());
    let refused = Conversion::new().run(open(), || panic!("nothing should be created"));
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::Damaged);

    let salvage = Conversion::new().salvage(true);
    let converted = salvage
        .run(open(), || Writer::new(&mut out, &options))
        .unwrap();
    assert_eq!(converted.variable_count(), 1);
    assert!(
        converted.report().errors()[0]
            .to_string()
            .starts_with("upload: note: ")
    );
    converted.finish().unwrap();
    let new = MatFile::from_bytes(out.into_inner()).unwrap();
    assert_eq!(new.true_dims(0).unwrap(), [1, 2]);
    assert_eq!(new.true_dims(1).unwrap_err().kind(), ErrorKind::NotFound);
}
