//! Level 5 files and their objects have the bytes that MATLAB gives them.

use mat_runtime::{
    CellArray, DenseArray, EnumerationArray, Format, Object, ObjectArray, SparseMatrix,
    StructArray, Value, Workspace, WriteOptions,
};
use mat_tests::{decode, encode};

use crate::built::*;

const MARKER: u32 = 0xDD00_0000;
const INT16: u32 = 3;
const SPARSE: u32 = 0x1005;
const LOGICAL: u32 = 0x200;

fn options() -> WriteOptions {
    WriteOptions::new(Format::V6)
}

fn like_scipy() -> WriteOptions {
    options().like_scipy(true).narrowing(false)
}

/// The matrix of a variable `x`.
fn written(value: impl Into<Value>, options: &WriteOptions) -> Vec<u8> {
    let variables = Workspace::from_iter([("x", value)]);
    encode(&variables, options).unwrap().split_off(128)
}

/// All but the text of the header has to be the same.
#[track_caller]
fn assert_written_as(variables: &Workspace, file: &[u8]) {
    assert_eq!(encode(variables, &options()).unwrap()[116..], file[116..]);
}

#[track_caller]
fn assert_copied_exactly(file: &[u8]) {
    assert_written_as(&decode(file).unwrap(), file);
}

#[test]
fn whole_doubles_take_the_first_type_that_holds_each_part() {
    let number = DenseArray::complex(&[1, 1], vec![300.0], vec![-1.0]).unwrap();
    let parts = [element(UINT16, &[44, 1]), element(INT16, &[255, 255])];
    assert_eq!(
        written(number, &options()),
        matrix(0x806, &[1, 1], "x", &parts)
    );
}

#[test]
fn empty_doubles_are_narrowed_too() {
    let empty = |data_type| matrix(6, &[0, 0], "x", &[element(data_type, &[])]);
    assert_eq!(written(Value::default(), &options()), empty(UINT8));
    assert_eq!(written(Value::default(), &like_scipy()), empty(DOUBLE));
}

#[test]
fn only_an_unset_cell_is_a_matrix_of_length_zero() {
    assert_eq!(Value::unset(), Value::default());
    let empty = |data_type| matrix(6, &[0, 0], "", &[element(data_type, &[])]);
    // Enough of them to be written from templates and read through the cache.
    let pairs = (0..40).flat_map(|_| [Value::unset(), Value::default()]);
    let cells = CellArray::new(&[80, 1], pairs.collect()).unwrap();
    let stored = |pair: [Vec<u8>; 2]| matrix(1, &[80, 1], "x", &vec![pair.concat(); 40]);
    let expected = stored([blank(), empty(UINT8)]);
    assert_eq!(written(cells.clone(), &options()), expected);
    assert_copied_exactly(&level5(&[expected]));
    assert_eq!(
        written(cells, &like_scipy()),
        stored([empty(DOUBLE), empty(DOUBLE)])
    );
}

#[test]
fn an_unset_value_is_whole_as_a_variable_or_once_changed() {
    assert_eq!(
        written(Value::unset(), &options()),
        written(Value::default(), &options())
    );
    let unset = || Value::unset().as_dense().unwrap().clone();
    let changed = [unset().reshape(&[0, 3]), unset().cast::<u64>()];
    let cells = CellArray::from_iter(changed.map(Result::unwrap));
    let variables = Workspace::from_iter([("x", cells)]);
    assert_eq!(
        decode(&encode(&variables, &options()).unwrap()).unwrap(),
        variables
    );
}

#[test]
fn a_new_field_is_unset_in_the_other_elements() {
    let mut array = StructArray::new(&[1, 2], [""; 0], Vec::new()).unwrap();
    array.set(1, "gain", 0.5).unwrap();
    let expected = structure(&[1, 2], "x", 5, &["gain"], &[blank(), scalar("", 0.5)]);
    assert_eq!(written(array, &options()), expected);
}

#[test]
fn field_names_are_too_wide_for_a_small_element() {
    let cases: [(&[&str], usize, usize); 6] = [
        (&[], 1, 1),
        (&["a"], 5, 2),
        (&["abc"], 5, 4),
        (&["a", "b"], 3, 2),
        (&["a", "b", "c"], 2, 2),
        (&["a", "pressure"], 9, 9),
    ];
    for (fields, width, scipy_width) in cases {
        let array = StructArray::new(&[0, 0], fields.iter().copied(), Vec::new()).unwrap();
        let expected = |width| structure(&[0, 0], "x", width, fields, &[]);
        assert_eq!(written(array.clone(), &options()), expected(width));
        assert_eq!(written(array, &like_scipy()), expected(scipy_width));
    }
}

/// A 2×1 logical matrix whose second element is true.
fn sparse(flags: u32, rows: &[u32], data_type: u32) -> Vec<u8> {
    let parts = [
        element(INT32, &words(rows)),
        element(INT32, &words(&[0, 1])),
        element(data_type, &[1]),
    ];
    let mut bytes = matrix(flags | LOGICAL, &[2, 1], "x", &parts);
    bytes[20..24].copy_from_slice(&words(&[rows.len() as u32]));
    bytes
}

#[test]
fn sparse_is_marked_and_keeps_the_habits_of_earlier_releases_only() {
    let new = Value::from(SparseMatrix::from_triplets(2, 1, [(1, 0, true)]).unwrap());
    let recent = sparse(SPARSE, &[1], UINT8);
    assert_eq!(written(new.clone(), &options()), recent);

    let read = |stored: &[u8]| {
        decode(&level5(&[stored.to_vec()]))
            .unwrap()
            .remove("x")
            .unwrap()
    };
    for early in [
        sparse(SPARSE, &[1, 0, 0], UINT8),
        sparse(SPARSE, &[1], DOUBLE),
    ] {
        assert_eq!(read(&early), new);
        assert_eq!(written(read(&early), &options()), early);
        assert_eq!(written(read(&early), &like_scipy()), sparse(5, &[1], UINT8));
    }
    assert_eq!(
        written(read(&sparse(5, &[1, 0, 0], DOUBLE)), &options()),
        recent
    );
}

fn column(numbers: &[u32]) -> Vec<u8> {
    let dims = [numbers.len() as u32, 1];
    matrix(13, &dims, "", &[element(UINT32, &words(numbers))])
}

fn reference(id: u32, class: u32) -> Vec<u8> {
    column(&[MARKER, 2, 1, 1, id, class])
}

fn cell_column(cells: &[Vec<u8>]) -> Vec<u8> {
    matrix(1, &[cells.len() as u32, 1], "", cells)
}

fn no_defaults() -> Vec<u8> {
    structure(&[1, 0], "", 1, &[], &[])
}

fn default(name: &str, value: Vec<u8>) -> Vec<u8> {
    structure(&[1, 1], "", name.len().max(4) + 1, &[name], &[value])
}

/// The version, how many regions it has after the fifth, and whether it has a footer.
type Layout = (u32, usize, bool);

const RECENT: Layout = (4, 2, false);

/// The objects of a file. The lists leave out their unused first entries.
#[derive(Default)]
struct Objects {
    names: &'static str,
    /// The namespace and the name.
    classes: Vec<[u32; 2]>,
    /// The class, the block of the saved form, that of the properties, and the rank.
    objects: Vec<[u32; 4]>,
    saved_forms: Vec<Vec<[u32; 3]>>,
    properties: Vec<Vec<[u32; 3]>>,
    dynamic: Vec<Vec<[u32; 1]>>,
    cells: Vec<Vec<u8>>,
    defaults: Vec<Vec<u8>>,
}

fn blocks<const N: usize>(blocks: &[Vec<[u32; N]>], is_always_there: bool) -> Vec<u8> {
    let first = (is_always_there || !blocks.is_empty()).then(Vec::new);
    let stored = |block: &Vec<[u32; N]>| {
        padded([words(&[block.len() as u32]), words(block.as_flattened())].concat())
    };
    first.iter().chain(blocks).flat_map(stored).collect()
}

impl Objects {
    fn metadata(&self, (version, later_regions, has_footer): Layout) -> Vec<u8> {
        let classes = [[0; 2]].iter().chain(&self.classes);
        let objects = [[0; 4]].iter().chain(&self.objects);
        let regions = [
            padded(format!("{} ", self.names).replace(' ', "\0").into_bytes()),
            Vec::from_iter(classes.flat_map(|&[space, name]| words(&[space, name, 0, 0]))),
            blocks(&self.saved_forms, false),
            Vec::from_iter(
                objects
                    .flat_map(|&[class, saved, own, rank]| words(&[class, 0, 0, saved, own, rank])),
            ),
            blocks(&self.properties, true),
            blocks(&self.dynamic, false),
            Vec::new(),
            vec![0; 8],
        ];
        let regions = &regions[..6 + later_regions];
        let (mut contents, mut end) = (vec![version, self.names.split(' ').count() as u32], 40);
        for region in regions {
            end += region.len() as u32;
            contents.push(end);
        }
        contents.resize(10, 0);
        let footer = has_footer.then(|| words(&[1, end + 8, 0, 0]));
        [
            words(&contents),
            regions.concat(),
            footer.unwrap_or_default(),
        ]
        .concat()
    }

    fn wrapper(&self, layout: Layout) -> Vec<u8> {
        let (metadata, count) = (self.metadata(layout), self.classes.len() + 1);
        let metadata = matrix(
            9,
            &[metadata.len() as u32, 1],
            "",
            &[element(UINT8, &metadata)],
        );
        let trailing = [
            cell_column(&vec![no_defaults(); count]),
            matrix(
                12,
                &[count as u32, 1],
                "",
                &[element(INT32, &vec![0; 4 * count])],
            ),
            cell_column(&[&[no_defaults()], &self.defaults[..]].concat()),
        ];
        let trailing = &trailing[4 - layout.0 as usize..];
        let cells = [&[metadata, blank()], &self.cells[..], trailing].concat();
        opaque("", "MCOS", "FileWrapper__", cell_column(&cells))
    }

    fn file(&self, layout: Layout, variables: &[Vec<u8>]) -> Vec<u8> {
        let systems = |mcos| structure(&[1, 1], "", 5, &["MCOS"], &[mcos]);
        let stream = [systems(self.wrapper(layout)), subsystem(systems(blank()))];
        with_subsystem(variables, subsystem(stream.concat()))
    }
}

#[test]
fn new_objects_are_numbered_depth_first_and_not_narrowed() {
    let packed = Object::from_saved_form("Packed", 2.0);
    let properties = [
        ("gain", Value::from(1.0)),
        ("part", packed.into()),
        ("none", Value::default()),
    ];
    let sensor = Object::new("lab.Sensor", properties);
    let array = ObjectArray::new("lab.Base", &[1, 1], [sensor]).unwrap();
    let days = EnumerationArray::new("Day", &[1, 1], ["Monday"]).unwrap();
    let variables = Workspace::from_iter([("a", Value::from(array)), ("d", days.into())]);

    let empty = matrix(6, &[0, 0], "", &[element(DOUBLE, &[])]);
    let objects = Objects {
        names: "gain part any Packed none Sensor lab Base Day Monday",
        classes: vec![[0, 4], [7, 6], [7, 8], [0, 9]],
        objects: vec![[2, 0, 1, 2], [1, 1, 0, 1]],
        saved_forms: vec![vec![[3, 1, 1]]],
        properties: vec![vec![[1, 1, 0], [2, 1, 2], [5, 1, 3]]],
        dynamic: vec![vec![]; 2],
        cells: vec![scalar("", 1.0), scalar("", 2.0), reference(2, 1), empty],
        defaults: vec![no_defaults(); 4],
    };
    let stored = [
        opaque("a", "MCOS", "lab.Base", reference(1, 3)),
        opaque("d", "MCOS", "Day", enumeration(4, 10, 0)),
    ];
    assert_written_as(&variables, &objects.file(RECENT, &stored));
}

/// One member, which has no properties.
fn enumeration(class: u32, member: u32, builtin_class: u32) -> Vec<u8> {
    let fields = "EnumerationInstanceTag ClassName ValueNames Values ValueIndices BuiltinClassName";
    let [tag, class, names, indices, builtin] =
        [MARKER, class, member, 0, builtin_class].map(|number| column(&[number]));
    let values = [
        tag,
        class,
        names,
        matrix(1, &[0, 0], "", &[]),
        indices,
        builtin,
    ];
    structure(&[1, 1], "", 23, &Vec::from_iter(fields.split(' ')), &values)
}

/// A `Box` with no properties of its own, whose class has a `Part` as a default.
fn box_with_default(ranks: [u32; 2]) -> Objects {
    Objects {
        names: "Box item Part",
        classes: vec![[0, 1], [0, 3]],
        objects: vec![[1, 0, 1, ranks[0]], [2, 0, 2, ranks[1]]],
        properties: vec![vec![]; 2],
        dynamic: vec![vec![]; 2],
        defaults: vec![default("item", reference(2, 2)), no_defaults()],
        ..Default::default()
    }
}

#[test]
fn a_copy_keeps_the_dialect_of_its_metadata() {
    for layout in [(2, 0, false), (3, 0, false), (4, 0, false), RECENT] {
        assert_copied_exactly(&box_with_default([2, 1]).file(layout, &[first_box("b")]));
    }
    for layout in [RECENT, (4, 2, true)] {
        assert_copied_exactly(&box_with_default([1, 2]).file(layout, &[first_box("b")]));
    }
}

#[test]
fn a_saved_form_that_had_no_rank_gets_none() {
    let objects = Objects {
        names: "any Box",
        classes: vec![[0, 2]],
        objects: vec![[1, 1, 0, 0]],
        saved_forms: vec![vec![[1, 1, 0]]],
        cells: vec![scalar("", 1.0)],
        defaults: vec![no_defaults()],
        ..Default::default()
    };
    assert_copied_exactly(&objects.file(RECENT, &[first_box("b")]));
}

#[test]
fn dynamic_properties_come_after_the_class_or_in_later_releases_before() {
    for (names, [owner, description]) in [("Box Dynamic", [1, 2]), ("Dynamic Box", [2, 1])] {
        let objects = Objects {
            names,
            classes: vec![[0, 1], [0, 2]],
            objects: vec![[owner, 0, 1, 1], [description, 0, 2, 2]],
            properties: vec![vec![]; 2],
            dynamic: vec![vec![[2]], vec![]],
            defaults: vec![no_defaults(); 2],
            ..Default::default()
        };
        let variable = opaque("b", "MCOS", "Box", reference(1, owner));
        assert_copied_exactly(&objects.file(RECENT, &[variable]));
    }
}

#[test]
fn objects_of_several_files_get_the_latest_dialect() {
    let read = |layout| {
        let file = box_with_default([2, 1]).file(layout, &[first_box("b")]);
        decode(&file).unwrap().remove("b").unwrap()
    };
    let new = Value::from(Object::new("Other", [("gain", 1.0)]));
    let variables = Workspace::from_iter([
        ("a", read((2, 0, false))),
        ("b", read((3, 0, false))),
        ("c", new),
    ]);
    let file = encode(&variables, &options()).unwrap();
    assert_eq!(decode(&file).unwrap(), variables);
    // The version and the number of names stand 40 bytes before the first name.
    let names = file
        .windows(9)
        .position(|bytes| bytes == b"Box\0item\0")
        .unwrap();
    assert_eq!(file[names - 40..][..8], words(&[3, 5]));
}

#[test]
fn a_class_with_no_objects_keeps_its_defaults() {
    let no_objects = |class| column(&[MARKER, 2, 0, 0, class]);
    let objects = Objects {
        names: "Shelf size Level Data uint8 High item Part mass Box",
        classes: vec![[0, 1], [0, 3], [0, 5], [0, 8], [0, 10]],
        objects: vec![[5, 0, 1, 1]],
        properties: vec![vec![[7, 1, 0]]],
        dynamic: vec![vec![]],
        cells: vec![no_objects(4)],
        defaults: vec![
            default("size", scalar("", 1.0)),
            default("Data", scalar("", 2.0)),
            default("Data", scalar("", 3.0)),
            default("mass", scalar("", 4.0)),
            no_defaults(),
        ],
        ..Default::default()
    };
    let variables = [
        opaque("shelves", "MCOS", "Shelf", no_objects(1)),
        opaque("level", "MCOS", "Level", enumeration(2, 6, 3)),
        opaque("b", "MCOS", "Box", reference(1, 5)),
    ];
    assert_copied_exactly(&objects.file((3, 0, false), &variables));
}

#[test]
fn type_systems_are_listed_as_they_are_met_and_those_inside_objects_in_the_inner_subsystem() {
    let foreign = |name, system| {
        let payload = matrix(9, &[1, 2], "", &[element(UINT8, &[172, 237])]);
        opaque(name, system, "Thing", payload)
    };
    let objects = Objects {
        names: "item Box",
        classes: vec![[0, 2]],
        objects: vec![[1, 0, 1, 1]],
        properties: vec![vec![[1, 1, 0]]],
        dynamic: vec![vec![]],
        cells: vec![foreign("", "handle")],
        defaults: vec![no_defaults()],
        ..Default::default()
    };
    let stream = [
        structure(
            &[1, 1],
            "",
            5,
            &["java", "MCOS"],
            &[blank(), objects.wrapper(RECENT)],
        ),
        subsystem(structure(
            &[1, 1],
            "",
            7,
            &["MCOS", "handle"],
            &[blank(), blank()],
        )),
    ];
    let variables = [foreign("j", "java"), first_box("b")];
    assert_copied_exactly(&with_subsystem(&variables, subsystem(stream.concat())));
}

#[cfg(feature = "cli")]
#[test]
fn a_footer_is_explained() {
    let file = box_with_default([1, 2]).file((4, 2, true), &[first_box("b")]);
    let folder = crate::cli_support::Folder::with_bytes(&file);
    assert!(folder.run("explain a.mat").stdout.contains("the footer"));
}
