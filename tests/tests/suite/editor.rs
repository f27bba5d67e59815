//! Changing a file by paths.

use std::fs;

use mat_runtime::{
    ByteOrder, Editor, ErrorKind, Format, MatFile, Object, Result, Workspace, WriteOptions,
};
use mat_tests::logs::{cells, fields};

use crate::edits::{SHARED_CHANGES, assert_shared_change, shared, strings};

fn formats() -> impl Iterator<Item = WriteOptions> {
    let big = WriteOptions::new(Format::V7).byte_order(ByteOrder::Big);
    let newest = cfg!(feature = "v73").then_some(Format::V73);
    [Format::V6, Format::V7]
        .into_iter()
        .chain(newest)
        .map(WriteOptions::new)
        .chain([big])
}

#[test]
fn a_file_keeps_its_version_order_globals_and_handles() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.mat");
    for options in formats() {
        mat_runtime::save_with(&path, &shared(), &options)?;
        let layout = || {
            let file = MatFile::open(&path).unwrap();
            let infos = file.variables().iter();
            let infos = infos.map(|info| {
                (
                    info.name().to_owned(),
                    info.is_global(),
                    info.is_sequential(),
                )
            });
            (
                Vec::from_iter(infos),
                fs::read(&path).unwrap()[124..128].to_vec(),
            )
        };
        let before = layout();
        let mut file = Editor::open(&path)?;
        for (path, number) in SHARED_CHANGES {
            file.set(path, number)?;
        }
        file.set("x", vec![3, 4])?;
        assert_eq!(file.read_path("list{1}.gain")?, 5.0.into());
        file.finish()?;
        assert_eq!(layout(), before);
        let all = mat_runtime::load(&path)?;
        assert_shared_change(&all);
        assert_eq!(*all.get("x")?, vec![3.0, 4.0].into());
    }
    Ok(())
}

#[test]
fn an_edit_beside_objects_changes_only_its_value() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.mat");
    for options in formats() {
        for (target, new) in [
            ("x(2)", Some(5)),
            ("y.rate", Some(5)),
            ("z", Some(5)),
            ("y.label", None),
            ("first", None),
        ] {
            mat_runtime::save_with(&path, &shared(), &options)?;
            let (mut file, mut expected) = (Editor::open(&path)?, mat_runtime::load(&path)?);
            match new {
                Some(new) => file.set(target, new).and(expected.set_path(target, new))?,
                None => file.remove(target).and(expected.remove_path(target))?,
            }
            file.finish()?;
            let file = MatFile::open(&path)?;
            assert_eq!(file.load()?, expected, "{target}");
            assert!(file.check().errors().is_empty() && file.check().warnings().is_empty());
        }
    }
    Ok(())
}

#[test]
fn untouched_variables_and_objects_keep_their_bytes() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.mat");
    let mut all = shared();
    all.insert("run", fields([("volts", vec![0.5; 1000].into())]));
    // Writing anything again would compress it.
    let uncompressed = WriteOptions::new(Format::V7).compression_level(0);
    for (target, keeps_objects) in [("y.rate", true), ("t.pressure(1)", false)] {
        mat_runtime::save_with(&path, &all, &uncompressed)?;
        let sizes = || {
            let file = MatFile::open(&path).unwrap();
            let size = |name| file.variable(name).unwrap().stored_size();
            (size("run"), size("list"))
        };
        let (before, bytes) = (sizes(), fs::read(&path)?);
        let mut file = Editor::open(&path)?;
        file.set(target, 5)?;
        file.finish()?;
        assert_eq!((sizes().0, sizes() == before), (before.0, keeps_objects));
        assert_eq!(
            fs::read(&path)?.ends_with(&bytes[bytes.len() - 500..]),
            keeps_objects
        );
    }
    Ok(())
}

#[test]
fn what_is_removed_leaves_no_trace() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.mat");
    let secret = Object::new("lab.Key", [("code", b"open sesame".to_vec())]);
    let config = fields([("key", secret.into()), ("label", strings(&["a"]))]);
    for format in [Format::V6]
        .into_iter()
        .chain(cfg!(feature = "v73").then_some(Format::V73))
    {
        for target in ["config", "config.key"] {
            let all =
                Workspace::from_iter([("config", config.clone()), ("other", strings(&["b"]))]);
            mat_runtime::save_with(&path, &all, &WriteOptions::new(format))?;
            let has_secret = || {
                fs::read(&path)
                    .unwrap()
                    .windows(6)
                    .any(|bytes| bytes == b"sesame")
            };
            assert!(has_secret());
            let mut file = Editor::open(&path)?;
            file.remove(target)?;
            file.finish()?;
            assert!(!has_secret(), "{target} in {format}");
        }
    }
    Ok(())
}

#[test]
fn an_edit_that_fails_or_is_dropped_leaves_the_file_whole() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.mat");
    let all = Workspace::from_iter([("x", vec![1.0, 2.0]), ("y", vec![3.0])]);
    mat_runtime::save_with(&path, &all, &WriteOptions::new(Format::V4))?;
    let before = fs::read(&path)?;

    let mut file = Editor::open(&path)?;
    file.set("x(1)", 9)?;
    drop(file);
    let mut file = Editor::open(&path)?;
    file.set("x(1)", 9)?;
    file.set("y", cells([]))?;
    assert_eq!(file.finish().unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(fs::read(&path)?, before);
    assert_eq!(fs::read_dir(folder.path())?.count(), 1);

    let mut file = Editor::open(&path)?;
    for missing in ["z.a", "x(3)"] {
        assert_eq!(
            file.set(missing, 1).unwrap_err().kind(),
            ErrorKind::NotFound
        );
    }
    assert_eq!(
        file.set("2x", 1).unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
    file.set("x(1)", 9)?;
    file.remove("y")?;
    assert!(file.names().eq(["x"]));
    file.finish()?;
    assert_eq!(
        mat_runtime::load(&path)?,
        Workspace::from_iter([("x", vec![9.0, 2.0])])
    );
    Ok(())
}
