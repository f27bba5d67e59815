//! Files saved by scipy and Octave, from the scripts beside them in `tests/fixtures`.

use mat_runtime::{
    CellArray, CharArray, DenseArray, Element, SparseMatrix, StructArray, Value, Variable,
    Workspace,
};
use mat_tests::fixture;

fn dense<T: Element>(dims: &[usize], elements: impl Into<Vec<T>>) -> Value {
    DenseArray::new(dims, elements.into()).unwrap().into()
}

fn sparse<T: Element>(rows: usize, columns: usize, entries: &[(usize, usize, T)]) -> Value {
    SparseMatrix::from_triplets(rows, columns, entries.to_vec())
        .unwrap()
        .into()
}

fn level4() -> Workspace {
    let z = DenseArray::complex(&[1, 2], vec![1.0, 3.0], vec![2.0, -0.5]);
    let sparse_complex = SparseMatrix::complex(2, 2, vec![0, 0, 1], vec![0], vec![1.0], vec![2.0]);
    Workspace::from_iter([
        ("matrix", dense(&[2, 3], [1.0, 4.0, 2.0, 5.0, 3.0, 6.0])),
        (
            "special",
            [-0.0, f64::INFINITY, f64::NEG_INFINITY, 0.1, 5e-324].into(),
        ),
        ("missing", f64::NAN.into()),
        ("whole", [-70000.0, 0.0, 70000.0].into()),
        ("z", z.unwrap().into()),
        ("empty", dense::<f64>(&[0, 3], [])),
        ("text", "plain text".into()),
        ("rows", CharArray::from_rows(["north", "east"]).into()),
        ("sparse_real", sparse(2, 3, &[(0, 0, 1.5), (1, 2, -2.0)])),
        ("sparse_complex", sparse_complex.unwrap().into()),
    ])
}

fn level5() -> Workspace {
    let single_complex = DenseArray::complex(&[1, 1], vec![1f32], vec![-2.0]);
    let cells = vec![
        1.0.into(),
        "two".into(),
        vec![Value::from(3i8)].into(),
        Value::default(),
    ];
    let filter =
        StructArray::from_iter([("name", Value::from("low")), ("taps", [0.25, 0.75].into())]);
    let config =
        StructArray::from_iter([("rate", Value::from(48000.0)), ("filter", filter.into())]);
    let runs = vec![1.0.into(), "a".into(), 2.0.into(), "bc".into()];
    let mut all = level4();
    all.extend([
        ("int8_range", Value::from([i8::MIN, i8::MAX])),
        ("uint8_range", [0, u8::MAX].into()),
        ("int16_range", [i16::MIN, i16::MAX].into()),
        ("uint16_range", [0, u16::MAX].into()),
        ("int32_range", [i32::MIN, i32::MAX].into()),
        ("uint32_range", [0, u32::MAX].into()),
        ("int64_range", [i64::MIN, i64::MAX].into()),
        ("uint64_range", [0, u64::MAX].into()),
        ("single_real", [1.5f32, -0.25].into()),
        ("single_complex", single_complex.unwrap().into()),
        ("flags", dense(&[2, 2], [true, true, false, true])),
        (
            "cube",
            dense(&[2, 3, 4], (1..=24).map(f64::from).collect::<Vec<_>>()),
        ),
        ("no_text", "".into()),
        ("accents", "Grüße, 温度".into()),
        ("sparse_zero", sparse::<f64>(3, 2, &[])),
        ("cells", CellArray::new(&[2, 2], cells).unwrap().into()),
        ("config", config.into()),
        (
            "runs",
            StructArray::new(&[1, 2], ["id", "name"], runs)
                .unwrap()
                .into(),
        ),
    ]);
    all
}

#[track_caller]
fn assert_holds(name: &str, expected: &Workspace) {
    let found = mat_runtime::load(fixture(name)).unwrap();
    assert_eq!(found.len(), expected.len(), "{name}");
    for variable in expected {
        let namesake = found.iter().find(|other| other.name() == variable.name());
        assert_eq!(namesake, Some(variable), "{name}");
    }
}

#[test]
fn what_scipy_saved_has_the_values_in_its_script() {
    assert_holds("scipy/v4.mat", &level4());
    let legacy = StructArray::from_iter([("gain", 2.0)]).with_class_name("Sensor");
    let mut all = level5();
    all.extend([
        ("accented_rows", CharArray::from_rows(["été", "año"]).into()),
        (
            "sparse_logical",
            sparse(2, 2, &[(1, 0, true), (0, 1, true)]),
        ),
        ("legacy", legacy.into()),
    ]);
    assert_holds("scipy/v6.mat", &all);
    assert_holds("scipy/v7.mat", &all);
}

#[test]
fn what_octave_saved_has_the_values_in_its_script() {
    assert_holds("octave/v4.mat", &level4());
    let mut all = level5();
    all.push(Variable::new("shared", 7.0).with_global(true));
    assert_holds("octave/v6.mat", &all);
    assert_holds("octave/v7.mat", &all);
}

#[test]
fn octaves_char_matrix_of_utf8_bytes_is_read_by_rows() {
    // Octave padded the second row to as many bytes as the first.
    let rows = CharArray::from_rows(["été", "año "]);
    assert_holds(
        "octave/accented_rows.mat",
        &Workspace::from_iter([("accented_rows", rows)]),
    );
}

#[test]
fn a_logical_sparse_matrix_that_octave_labelled_as_full_is_read() {
    let matrix = sparse(2, 2, &[(1, 0, true), (0, 1, true)]);
    assert_holds(
        "octave/sparse_logical.mat",
        &Workspace::from_iter([("sparse_logical", matrix)]),
    );
}
