//! Building values and taking them apart.

use mat_runtime::{
    CellArray, CharArray, DenseArray, SparseMatrix, StructArray, Value, Variable, Workspace,
};

pub fn sample() -> Workspace {
    let runs = ["first", "second", "third"]
        .into_iter()
        .zip(1..)
        .flat_map(|(name, id)| [name.into(), vec![f64::from(id); 3].into()]);
    let grid = CellArray::new(
        &[2, 2],
        vec![1.0.into(), "two".into(), [3u8, 4].into(), Value::default()],
    )
    .unwrap();
    let counting: Vec<f64> = (1..=24).map(f64::from).collect();
    let negated = counting.iter().map(|x| -x).collect();
    Workspace::from_iter([
        ("c", Value::from(grid.clone())),
        (
            "runs",
            StructArray::new(&[1, 3], ["name", "data"], runs.collect())
                .unwrap()
                .into(),
        ),
        (
            "s",
            StructArray::from_iter([
                ("cells", Value::from(grid)),
                ("text", CharArray::from_rows(["abc", "dé"]).into()),
            ])
            .into(),
        ),
        (
            "sparse",
            SparseMatrix::from_triplets(3, 3, [(0, 0, 1.0), (2, 1, 2.0), (1, 2, 3.0)])
                .unwrap()
                .into(),
        ),
        (
            "x",
            DenseArray::new(&[2, 3, 4], counting.clone())
                .unwrap()
                .into(),
        ),
        (
            "z",
            DenseArray::complex(&[4, 6], counting, negated)
                .unwrap()
                .into(),
        ),
    ])
}

pub const PATHS: [&str; 34] = [
    "runs(3).name",
    "runs(end).data(2:end)",
    "runs.name",
    "runs(3:-2:1).name",
    "runs(2)",
    "runs(2:1)",
    "c{2,1}",
    "c{3}(2)",
    "c{:,1}",
    "c(1,2)",
    "s.cells{1,2}",
    "s.('text')(2,:)",
    "s(1).text(:,end)",
    "x(2,3,4)",
    "x(:,2,end-1)",
    "x(2,:)",
    "x(1:5:end)",
    "x(end:-1:1,1,1)",
    "x(:,:,1,1)",
    "x(3:2,:,1)",
    "z(1:2:3,end:-4:1)",
    "sparse(2:3,:)",
    "sparse(6)",
    "run",
    "runs(2).nmae",
    "runs(4)",
    "x(0)",
    "x(1,4,1)",
    "x{1}",
    "c{1}.a",
    "s.cells{9}",
    "x(1",
    "x(1:)",
    "(1)",
];

#[test]
fn paths_follow_matlab() {
    let variables = sample();
    let lines = PATHS.map(|path| match variables.path(path) {
        Ok(value) => format!("{path} = {value:?}"),
        Err(error) => format!("{path} fails with {error:?}"),
    });
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn conversions_lose_nothing_or_fail() {
    assert_eq!(Value::from(3.0).to_scalar::<u8>().unwrap(), 3);
    assert_eq!(
        Value::from(vec![0.0, 1.0]).to_vec::<bool>().unwrap(),
        [false, true]
    );
    assert_eq!(Value::from(i64::MIN).to_f64().unwrap(), -(2f64.powi(63)));
    assert!(Value::from(f64::NAN).to_scalar::<f32>().unwrap().is_nan());
    let errors = [
        Value::from(3.5).to_scalar::<u8>().err(),
        Value::from(0.1).to_scalar::<f32>().err(),
        Value::from(2f64.powi(63)).to_scalar::<i64>().err(),
        Value::from(u64::MAX).to_f64().err(),
        Value::from(vec![1, -1]).to_vec::<u32>().err(),
        Value::from(2u8).to_scalar::<bool>().err(),
        Value::from(1u8).as_slice::<f64>().err(),
        Value::from(vec![1.0, 2.0]).to_f64().err(),
        Value::from("text").to_f64().err(),
        Value::from(CharArray::from_rows(["ab", "cd"]))
            .to_text()
            .err(),
        Value::from(CharArray::new(&[1, 1], vec![0xD800]).unwrap())
            .to_text()
            .err(),
        sample().get("z").unwrap().to_vec::<f64>().err(),
        DenseArray::new(&[2, 2], vec![1.0]).err(),
        SparseMatrix::from_triplets(2, 2, [(2, 0, 1.0)]).err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.unwrap().to_string()).join("\n"));
}

#[test]
fn a_vector_keeps_its_allocation_through_a_value() {
    let numbers = vec![1.5f32; 100];
    let address = numbers.as_ptr();
    let back = Value::from(numbers).into_vec::<f32>().unwrap();
    assert_eq!(back.as_ptr(), address);
}

#[test]
fn repeated_sparse_entries_are_added_up() {
    let matrix =
        SparseMatrix::from_triplets(2, 1, [(1, 0, 1.0), (0, 0, 5.0), (1, 0, 2.0)]).unwrap();
    assert_eq!(
        (matrix.row_indices(), matrix.real().unwrap()),
        (&[0, 1][..], &[5.0, 3.0][..])
    );
}

#[test]
fn a_new_field_is_empty_in_the_other_elements() {
    let mut array = StructArray::new(&[1, 2], ["a"], vec![1.0.into(), 2.0.into()]).unwrap();
    array.set(1, "b", "new").unwrap();
    assert_eq!(
        array.into_values(),
        [1.0.into(), Value::default(), 2.0.into(), "new".into()]
    );
}

#[test]
fn the_last_of_a_repeated_name_is_found() {
    let mut variables = Workspace::from_iter([("x", 1.0)]);
    variables.push(Variable::new("x", 2.0));
    assert_eq!(variables.insert("x", 3.0), Some(2.0.into()));
    assert_eq!(
        (variables.len(), variables.get("x").unwrap()),
        (2, &3.0.into())
    );
}

#[test]
fn values_are_small_and_can_cross_threads() {
    fn size_of_shareable<T: Send + Sync + 'static>() -> usize {
        size_of::<T>()
    }
    assert!(size_of_shareable::<Value>() <= 64);
    assert_eq!(
        size_of_shareable::<mat_runtime::Error>(),
        size_of::<usize>()
    );
    assert!(size_of_shareable::<mat_runtime::MatFile>() <= 1024);
}

#[test]
fn a_complex_array_of_any_length_becomes_pairs() {
    for count in [0, 3, 600_001] {
        let part = |sign: i32| Vec::from_iter((1..=count).map(|number| number * sign));
        let array = DenseArray::complex(&[count as usize, 1], part(1), part(-1)).unwrap();
        assert!(array.clone().into_pairs::<f64>().is_err());
        let expected = (1..=count).map(|number| [number, -number]);
        assert!(array.into_pairs::<i32>().unwrap().into_iter().eq(expected));
    }
    let real = DenseArray::new(&[1, 1], vec![1.5]).unwrap();
    assert!(real.into_pairs::<f64>().is_err());
}
