//! Conversions to and from ndarray, nalgebra, sprs and num-complex.

use mat_runtime::{DenseArray, ErrorKind, SparseMatrix, Value};
use nalgebra::{
    DMatrix, DMatrixView, DVector, DVectorView, Matrix2x3, Matrix3, RowDVector, Vector3,
};
use ndarray::{
    Array, Array0, Array1, Array2, Array3, ArrayD, ArrayView2, Axis, ShapeBuilder, array, s,
};
use num_complex::{Complex, Complex64};
use sprs::{CsMat, CsMatView, TriMat};

fn doubles(dims: &[usize], elements: &[f64]) -> Value {
    DenseArray::new(dims, elements.to_vec()).unwrap().into()
}

/// `[1 2 3; 4 5 6]`.
fn matrix() -> Value {
    doubles(&[2, 3], &[1.0, 4.0, 2.0, 5.0, 3.0, 6.0])
}

fn address(value: &Value) -> *const f64 {
    value.as_slice().unwrap().as_ptr()
}

#[test]
fn ndarray_indices_are_matlabs_in_any_memory_order() {
    let rows = array![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]];
    assert_eq!(Value::from(&rows), matrix());
    assert_eq!(Array2::<f64>::try_from(&matrix()).unwrap(), rows);
    let strided = rows.slice(s![..;-1, ..;2]);
    assert_eq!(
        Value::from(strided),
        doubles(&[2, 2], &[4.0, 1.0, 6.0, 3.0])
    );

    let cube = Array::from_shape_fn((2, 3, 4), |(i, j, k)| (100 * i + 10 * j + k) as i16);
    let value = Value::from(cube.clone());
    assert_eq!(value.path("(2,3,4)").unwrap().to_f64().unwrap(), 123.0);
    assert_eq!(ArrayD::<i16>::try_from(value).unwrap(), cube.into_dyn());
}

#[test]
fn an_ndarray_changed_in_place_gives_only_what_it_shows() {
    let whole = Array2::<f64>::try_from(matrix()).unwrap();
    let middle = whole.clone().slice_move(s![.., 1..2]);
    assert_eq!(Value::from(middle), doubles(&[2, 1], &[2.0, 5.0]));
    let none = whole.clone().slice_move(s![.., 2..2]);
    assert_eq!(Value::from(none), doubles(&[2, 0], &[]));
    let mut mirrored = whole;
    mirrored.invert_axis(Axis(1));
    assert_eq!(
        Value::from(mirrored),
        doubles(&[2, 3], &[3.0, 6.0, 2.0, 5.0, 1.0, 4.0])
    );
}

#[test]
fn column_major_arrays_are_never_copied() {
    let array = Array2::<f64>::ones((20, 30).f());
    let first = array.as_ptr();
    let value = Value::from(array);
    assert_eq!(address(&value), first);
    assert_eq!(ArrayView2::try_from(&value).unwrap().as_ptr(), first);
    assert_eq!(DMatrixView::try_from(&value).unwrap().as_ptr(), first);
    let value = Value::from(DMatrix::<f64>::try_from(value).unwrap());
    assert_eq!(address(&value), first);
    assert_eq!(Array2::try_from(value).unwrap().as_ptr(), first);
}

#[test]
fn the_number_of_axes_adapts_only_where_nothing_is_lost() {
    let row = Value::from(array![1.0, 2.0, 3.0]);
    assert_eq!(row.dims(), [1, 3]);
    assert_eq!(Array1::<u8>::try_from(&row).unwrap(), array![1, 2, 3]);
    assert_eq!(
        Array3::<f64>::try_from(&matrix()).unwrap().shape(),
        [2, 3, 1]
    );
    assert_eq!(Array0::<f64>::try_from(Value::from(7.0)).unwrap()[()], 7.0);
    let error = Array1::<f64>::try_from(matrix()).unwrap_err();
    assert_eq!(error.to_string(), "expected a vector, found 2×3 double");
    let cube = doubles(&[1, 2, 2], &[0.0; 4]);
    assert!(Array2::<f64>::try_from(&cube).is_err());
    assert!(DMatrix::<f64>::try_from(&cube).is_err());
}

#[test]
fn elements_that_would_change_are_refused() {
    let half = Value::from([0.5]);
    assert_eq!(
        Array2::<i32>::try_from(&half).unwrap_err().kind(),
        ErrorKind::Mismatch
    );
    assert!(DMatrix::<i32>::try_from(&half).is_err());
    assert!(ArrayView2::<f32>::try_from(&half).is_err());
    assert!(Array2::<f64>::try_from(Value::from(Complex::new(1.0, 1.0))).is_err());
    assert!(Array2::<u16>::try_from(Value::from("text")).is_err());
}

#[test]
fn nalgebra_matrices_convert_whether_fixed_dynamic_or_strided() {
    let fixed = Matrix2x3::new(1.0, 2.0, 3.0, 4.0, 5.0, 6.0);
    assert_eq!(Value::from(fixed), matrix());
    assert_eq!(Matrix2x3::<f64>::try_from(&matrix()).unwrap(), fixed);
    assert_eq!(DMatrix::<f64>::try_from(matrix()).unwrap(), fixed);
    assert_eq!(Value::from(fixed.row(1)), Value::from([4.0, 5.0, 6.0]));
    let error = Matrix3::<f64>::try_from(&matrix()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "expected a matrix of size 3×3, found 2×3 double"
    );
}

#[test]
fn nalgebra_vectors_take_rows_and_columns() {
    let vector = Vector3::new(1.0, 2.0, 3.0);
    for value in [Value::from(vector), Value::from(vector.transpose())] {
        assert_eq!(Vector3::<f64>::try_from(&value).unwrap(), vector);
        assert_eq!(DVectorView::<f64>::try_from(&value).unwrap(), vector);
        assert_eq!(DVector::<f64>::try_from(&value).unwrap(), vector);
        assert_eq!(
            RowDVector::<f64>::try_from(value).unwrap(),
            vector.transpose()
        );
    }
}

#[test]
fn complex_elements_are_split_and_joined() {
    let (a, b) = (Complex::new(1.0, -2.0), Complex::new(3.0, 4.0));
    let value = Value::from(DenseArray::complex(&[2, 1], vec![1.0, 3.0], vec![-2.0, 4.0]).unwrap());
    assert_eq!(Value::from(array![[a], [b]]), value);
    assert_eq!(Value::from(DVector::from_vec(vec![a, b])), value);
    assert_eq!(Vec::<Complex64>::try_from(&value).unwrap(), [a, b]);
    assert_eq!(
        Array2::<Complex64>::try_from(&value).unwrap(),
        array![[a], [b]]
    );
    assert_eq!(
        DMatrix::<Complex<i8>>::try_from(&value).unwrap()[0],
        Complex::new(1, -2)
    );
    assert!(Vec::<Complex<u8>>::try_from(&value).is_err());
    assert!(Complex64::try_from(&value).is_err());
    assert_eq!(
        Complex64::try_from(&Value::from(5.0)).unwrap(),
        Complex::new(5.0, 0.0)
    );
}

fn sparse(rows: usize, columns: usize, entries: &[(usize, usize, f64)]) -> Value {
    SparseMatrix::from_triplets(rows, columns, entries.to_vec())
        .unwrap()
        .into()
}

#[test]
fn sprs_matrices_convert_from_rows_columns_and_slices() {
    let triplets = TriMat::from_triplets((2, 3), vec![0, 1, 0], vec![0, 1, 2], vec![1.0, 2.0, 3.0]);
    let (by_rows, by_columns): (CsMat<f64>, CsMat<f64>) = (triplets.to_csr(), triplets.to_csc());
    let value = sparse(2, 3, &[(0, 0, 1.0), (1, 1, 2.0), (0, 2, 3.0)]);
    assert_eq!(Value::try_from(by_rows).unwrap(), value);
    assert_eq!(CsMat::<f64>::try_from(&value).unwrap(), by_columns);
    let slice = Value::try_from(by_columns.slice_outer(1..3)).unwrap();
    assert_eq!(slice, sparse(2, 2, &[(1, 0, 2.0), (0, 1, 3.0)]));

    let first = by_columns.data().as_ptr();
    let value = Value::try_from(by_columns).unwrap();
    assert_eq!(CsMatView::try_from(&value).unwrap().data().as_ptr(), first);
    assert_eq!(CsMat::try_from(value).unwrap().data().as_ptr(), first);
}

#[test]
fn a_complex_sparse_matrix_keeps_both_parts() {
    let matrix = CsMat::new_csc((2, 1), vec![0, 1], vec![1], vec![Complex::new(1.0, 2.0)]);
    let value = Value::try_from(matrix.clone()).unwrap();
    assert_eq!(value.as_sparse().unwrap().imag(), Some(&[2.0][..]));
    assert_eq!(CsMat::<Complex64>::try_from(&value).unwrap(), matrix);
    assert!(CsMat::<f64>::try_from(&value).is_err());
    assert!(CsMatView::<f64>::try_from(&value).is_err());
}
