//! Version 7.3 files have the groups and attributes that MATLAB gives them.

use std::collections::BTreeMap;
use std::io::Cursor;

use binrw::BinRead;
use mat_runtime::{DenseArray, SparseMatrix, StructArray, Value, Workspace};
use mat_tests::logs::{cells, fields};
use mat_tests::{decode, encode, fixture};
use spec::hdf5::{
    LocalHeap, Superblock, SymbolNode, SymbolTable, TreeNode, USER_BLOCK_LENGTH, unpack_name,
};
use spec::hdf5_object::{Attribute, Datatype, HeaderPrefix, Message, MessageKind};

use crate::v73::{appended, counting, options, workspace};

/// The attributes of each group and dataset, by its path. Only those of text have their value.
#[derive(Debug, Default, PartialEq)]
struct Outline(BTreeMap<String, BTreeMap<String, String>>);

impl Outline {
    fn of(file: &[u8]) -> Self {
        let (mut outline, hdf5) = (Self::default(), &file[USER_BLOCK_LENGTH as usize..]);
        let superblock = Superblock::read_le(&mut Cursor::new(hdf5)).unwrap();
        outline.add(hdf5, superblock.root.header, "");
        outline
    }

    fn saved(all: &Workspace) -> Self {
        let bytes = encode(all, &options()).unwrap();
        assert!(decode(&bytes).unwrap() == *all);
        Self::of(&bytes)
    }

    fn add(&mut self, hdf5: &[u8], address: u64, path: &str) {
        let at = |address: u64| Cursor::new(&hdf5[address as usize..]);
        let (mut header, mut attributes) = (at(address), BTreeMap::new());
        for _ in 0..HeaderPrefix::read_le(&mut header).unwrap().message_count {
            let message = Message::read_le(&mut header).unwrap();
            let mut body = Cursor::new(&message.body);
            if message.kind == MessageKind::Attribute as u16 {
                let attribute = Attribute::read_le_args(&mut body, (0,)).unwrap();
                let length = match Datatype::read_le(&mut Cursor::new(attribute.datatype)) {
                    Ok(Datatype::Text { width }) => width as usize,
                    _ => 0,
                };
                let text = &message.body[body.position() as usize..][..length];
                let [name, text] = [&attribute.name, text].map(String::from_utf8_lossy);
                attributes.insert(name.into_owned(), text.into_owned());
            } else if message.kind == MessageKind::SymbolTable as u16 {
                let table = SymbolTable::read_le(&mut body).unwrap();
                let heap = LocalHeap::read_le(&mut at(table.heap)).unwrap();
                let tree = TreeNode::read_le_args(&mut at(table.tree), (8,)).unwrap();
                for branch in tree.branches {
                    for symbol in SymbolNode::read_le(&mut at(branch.child)).unwrap().symbols {
                        let name = unpack_name(&hdf5[heap.data as usize..], symbol.name_offset);
                        let name = String::from_utf8_lossy(name.unwrap());
                        self.add(hdf5, symbol.header, &format!("{path}/{name}"));
                    }
                }
            }
        }
        self.0.insert(path.to_owned(), attributes);
    }

    /// The paths that have this attribute, and its text there.
    fn with(&self, name: &str) -> Vec<(&str, &str)> {
        let all = self.0.iter();
        Vec::from_iter(all.filter_map(|(path, found)| Some((&**path, &**found.get(name)?))))
    }

    fn paths_with(&self, name: &str) -> Vec<&str> {
        self.with(name).into_iter().map(|(path, _)| path).collect()
    }
}

fn diagonal(values: Vec<f64>) -> Value {
    let count = values.len();
    let starts = (0..=2).map(|column| count.min(column)).collect();
    let matrix = SparseMatrix::new(2, 2, starts, (0..count).collect(), values);
    matrix.unwrap().into()
}

fn every_place() -> Workspace {
    let pair = StructArray::new(&[1, 2], ["n"], vec![1.0.into(), 2.0.into()]).unwrap();
    let inner = || fields([("x", fields([("y", counting(&[100, 200]))]))]);
    workspace([
        ("c", cells([inner(), Value::unset(), "text".into()])),
        ("s", inner()),
        (
            "t",
            fields([
                ("never", Value::unset()),
                ("pair", pair.into()),
                ("thin", diagonal(vec![1.5])),
            ]),
        ),
    ])
}

#[test]
fn h5path_is_where_matlab_writes_it_and_says_what_it_does() {
    assert_eq!(
        Outline::saved(&every_place()).with("H5PATH"),
        [
            ("/#refs#/b", "/#refs#/b"),
            ("/#refs#/b/x", "/#refs#/bb"),
            ("/#refs#/b/x/y", "/#refs#/bbx"),
            ("/#refs#/c", "/#refs#/c"),
            ("/#refs#/d", "/#refs#/d"),
            ("/#refs#/e", "/#refs#/e"),
            ("/s/x", "/s"),
            ("/s/x/y", "/sx"),
            ("/t/pair", "/t"),
            ("/t/thin", "/t"),
        ]
    );
}

#[test]
fn a_path_that_is_too_long_is_left_out() {
    let name = "n".repeat(2000);
    let nested = (0..40).fold(1.0.into(), |inner, _| fields([(&*name, inner)]));
    let outline = Outline::saved(&workspace([("s", nested)]));
    let lengths = outline.with("H5PATH").into_iter().map(|(_, it)| it.len());
    assert_eq!(Vec::from_iter(lengths), [2, 2002, 4002]);
}

#[test]
fn a_reference_is_named_before_those_inside_it_and_field_by_field() {
    let values = vec![1u8.into(), 1u16.into(), 1i8.into(), 1i16.into()];
    let records = StructArray::new(&[1, 2], ["p", "q"], values).unwrap();
    let all = workspace([("c", cells([cells([true.into()]), records.into()]))]);
    let outline = Outline::saved(&all);
    let classes = outline.with("MATLAB_class").into_iter().map(|(_, it)| it);
    assert_eq!(
        Vec::from_iter(classes).join(", "),
        "canonical empty, cell, logical, struct, uint8, int8, uint16, int16, cell"
    );
}

#[test]
fn only_what_was_never_assigned_is_a_canonical_empty() {
    let (never, assigned) = (Value::unset, Value::default);
    let all = workspace([
        ("c", cells([never(), assigned(), never(), assigned()])),
        ("s", fields([("assigned", assigned()), ("never", never())])),
        ("v", never()),
    ]);
    let wanted = [
        ("/#refs#/a", "canonical empty"),
        ("/#refs#/b", "double"),
        ("/#refs#/c", "double"),
        ("/c", "cell"),
        ("/s", "struct"),
        ("/s/assigned", "double"),
        ("/s/never", "canonical empty"),
        ("/v", "double"),
    ];
    assert_eq!(Outline::saved(&all).with("MATLAB_class"), wanted);
    let loaded = decode(&encode(&all, &options()).unwrap()).unwrap();
    assert_eq!(Outline::saved(&loaded).with("MATLAB_class"), wanted);
}

#[test]
fn a_great_many_assigned_blanks_share_a_dataset() {
    let mut blanks = vec![Value::default(); 100_000];
    blanks[500] = cells([Value::default(), 1.0.into()]);
    let all = workspace([("c", Value::from(blanks))]);
    let bytes = encode(&all, &options()).unwrap();
    assert!(bytes.len() < 10 * 100_000, "{}", bytes.len());
    let loaded = decode(&bytes).unwrap();
    assert!(loaded == all && encode(&loaded, &options()).unwrap() == bytes);
}

#[test]
fn a_struct_with_values_starts_the_group_of_references() {
    let has_group = |value| {
        let outline = Outline::saved(&workspace([("x", value)]));
        outline.0.contains_key("/#refs#/a")
    };
    assert!(has_group(fields([("a", 1.0.into())])));
    assert!(!has_group(
        StructArray::new(&[0, 0], ["a"], vec![]).unwrap().into()
    ));
    assert!(!has_group(1.0.into()));
}

#[test]
fn fields_are_listed_unless_the_one_member_tells() {
    let empty = StructArray::new(&[0, 0], ["a"], vec![]).unwrap();
    let all = workspace([
        ("empty", empty.into()),
        ("one", fields([("a", 1.0.into())])),
        ("two", fields([("a", 1.0.into()), ("b", 2.0.into())])),
    ]);
    let outline = Outline::saved(&all);
    assert_eq!(outline.paths_with("MATLAB_fields"), ["/empty", "/two"]);
}

#[test]
fn an_empty_array_says_nothing_of_its_integers() {
    let all = workspace([
        ("no_text", "".into()),
        ("no_truth", Vec::<bool>::new().into()),
        ("text", "a".into()),
        ("truth", true.into()),
    ]);
    let outline = Outline::saved(&all);
    assert_eq!(outline.paths_with("MATLAB_int_decode"), ["/text", "/truth"]);
}

#[test]
fn the_name_of_an_unnamed_signal_is_saved_as_simulink_saved_it() {
    let mut all = mat_runtime::load(fixture("v73/unnamed_signal.mat")).unwrap();
    assert_eq!(all, workspace([("name", "".into())]));
    all.insert("other", "");
    let outline = Outline::saved(&all);
    assert_eq!(outline.paths_with("MATLAB_empty"), ["/name", "/other"]);
    assert_eq!(outline.paths_with("MATLAB_int_decode"), ["/name"]);
    let again = decode(&encode(&all, &options()).unwrap()).unwrap();
    assert_eq!(Outline::saved(&again), outline);
}

#[test]
fn the_text_that_stands_for_the_file_is_active() {
    let all = workspace([
        ("marked", "\u{FFEF}\u{FEFF}filename\u{FEFF}\u{FFEF}".into()),
        ("plain", "..filename..".into()),
    ]);
    let after = appended(&encode(&all, &options()).unwrap(), &[]).unwrap();
    for outline in [Outline::saved(&all), Outline::of(&after)] {
        assert_eq!(outline.paths_with("MATLAB_active"), ["/marked"]);
    }
}

#[test]
fn references_are_named_with_zero_after_nine() {
    let mut values = vec![Value::from(1.0); 51];
    values.push(true.into());
    let outline = Outline::saved(&workspace([("c", values.into())]));
    assert_eq!(outline.paths_with("MATLAB_int_decode"), ["/#refs#/1"]);
}

#[test]
fn variables_are_in_the_order_of_saving_wherever_their_headers_are() {
    let names = |all: &Workspace| String::from_iter(all.iter().map(|variable| variable.name()));
    let all = mat_runtime::load(fixture("v73/order.mat")).unwrap();
    let ours = decode(&encode(&all, &options()).unwrap()).unwrap();
    assert_eq!([names(&all), names(&ours)], ["cab", "cab"]);
}

#[test]
fn only_an_empty_complex_array_needs_an_attribute_of_ours() {
    let full = DenseArray::complex::<f32>(&[0, 3], vec![], vec![]).unwrap();
    let thin = SparseMatrix::complex(2, 1, vec![0, 0], vec![], vec![], vec![]).unwrap();
    let outline = Outline::saved(&workspace([
        ("full", full.into()),
        ("real", diagonal(vec![])),
        ("thin", thin.into()),
    ]));
    assert_eq!(outline.paths_with("mat_runtime_complex"), ["/full"]);
    assert_eq!(
        Vec::from_iter(outline.0.into_keys()).join(" "),
        " /full /real /real/jc /thin /thin/data /thin/ir /thin/jc"
    );
}

#[test]
fn the_attribute_that_a_release_gave_a_complex_sparse_matrix_is_read() {
    let all = mat_runtime::load(fixture("v73/marked_complex.mat")).unwrap();
    let thin = SparseMatrix::complex(2, 1, vec![0, 0], vec![], vec![], vec![]).unwrap();
    assert_eq!(all, workspace([("thin", thin.into())]));
}

#[test]
fn an_append_follows_the_same_rules() {
    let mut all = every_place();
    let after = appended(&encode(&all, &options()).unwrap(), &["s"]).unwrap();
    all.remove("s").unwrap();
    all.insert("added", 1.0);
    assert_eq!(Outline::of(&after), Outline::saved(&all));
}
