//! Making and reading NumPy arrays.
//!
//! The safe API of the `numpy` crate needs the dtype at compile time, allocates an owner for each
//! array, and lends memory that another thread may change. So this file calls NumPy's C API.

use std::borrow::Cow;
use std::ffi::{c_int, c_void};
use std::ptr;

use bytemuck::{NoUninit, Pod};
use mat_runtime::{Class, DenseArray};
use numpy::npyffi::{self, NPY_ARRAY_F_CONTIGUOUS, NPY_ARRAY_WRITEABLE, NpyTypes};
use numpy::prelude::*;
use numpy::{PY_ARRAY_API, PyArrayDescr, PyUntypedArray};
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyType};

use crate::Any;
use crate::errors::Raise;

pub type Dtype<'py> = Bound<'py, PyArrayDescr>;
pub type Array<'py> = Bound<'py, PyUntypedArray>;

/// Evaluates `$body` with `$T` as the Rust type of a numeric or logical class.
macro_rules! with_class {
    ($class:expr, $T:ident => $body:expr) => {
        $crate::arrays::with_class!($class, $T => $body, Single f32, Int8 i8, UInt8 u8, Int16 i16,
            UInt16 u16, Int32 i32, UInt32 u32, Int64 i64, UInt64 u64, Logical bool)
    };
    ($class:expr, $T:ident => $body:expr, $($name:ident $type:ty),*) => {
        match $class {
            $(mat_runtime::Class::$name => { type $T = $type; $body })*
            _ => { type $T = f64; $body }
        }
    };
}
pub(crate) use with_class;

/// Whether NumPy takes an array of this size, whatever its dtype.
#[inline]
pub fn can_hold(dims: &[usize]) -> bool {
    const MOST_DIMENSIONS: usize = 64;
    const WIDEST: isize = 16;
    let bytes = |bytes: isize, size: &usize| bytes.checked_mul((*size.max(&1)).try_into().ok()?);
    dims.len() <= MOST_DIMENSIONS && dims.iter().try_fold(WIDEST, bytes).is_some()
}

/// An array in column-major order: over `data`, or with memory of its own if that is null.
///
/// # Safety
/// `data` is null, or holds that many elements of `dtype` for as long as the array lives. `subclass`
/// is one of `ndarray`.
unsafe fn create<'py>(
    subclass: Option<&Bound<'py, PyType>>,
    dtype: Dtype<'py>,
    shape: &[usize],
    data: *mut c_void,
) -> PyResult<Array<'py>> {
    let py = dtype.py();
    let writeable = NPY_ARRAY_WRITEABLE * c_int::from(!data.is_null());
    // SAFETY: NumPy takes over the dtype, copies the shape, and refuses sizes that are negative as
    // `isize`. It returns a new array, or null with an exception set.
    unsafe {
        let array = PY_ARRAY_API.PyArray_NewFromDescr(
            py,
            subclass.map_or_else(
                || npyffi::get_type_object(py, NpyTypes::PyArray_Type),
                PyTypeMethods::as_type_ptr,
            ),
            dtype.into_dtype_ptr(),
            shape.len() as c_int,
            shape.as_ptr().cast_mut().cast(),
            ptr::null_mut(),
            data,
            NPY_ARRAY_F_CONTIGUOUS | writeable,
            ptr::null_mut(),
        );
        Ok(Bound::from_owned_ptr_or_err(py, array)?.cast_into_unchecked())
    }
}

fn data(array: &Array<'_>) -> *mut u8 {
    // SAFETY: the pointer is to a live array object.
    unsafe { (*array.as_array_ptr()).fields.data.cast() }
}

/// A new array whose memory is a copy of `items`, which fill it exactly.
///
/// # Safety
/// If `dtype` holds objects, `items` are owned references, and the array takes them over.
/// `subclass` is one of `ndarray`.
#[inline]
unsafe fn filled<'py, T>(
    subclass: Option<&Bound<'py, PyType>>,
    dtype: Dtype<'py>,
    shape: &[usize],
    items: &[T],
) -> PyResult<Any<'py>> {
    let length = size_of_val(items);
    assert_eq!(shape.iter().product::<usize>() * dtype.itemsize(), length);
    // SAFETY: the new array is contiguous and of that length, and nobody else has it yet.
    unsafe {
        let array = create(subclass, dtype, shape, ptr::null_mut())?;
        ptr::copy_nonoverlapping(items.as_ptr().cast(), data(&array), length);
        Ok(array.into_any())
    }
}

/// A copy of numbers or code points, which are in column-major order.
#[inline]
pub fn from_items<'py, T: NoUninit>(
    dtype: Dtype<'py>,
    shape: &[usize],
    items: &[T],
) -> PyResult<Any<'py>> {
    assert!(!dtype.has_object());
    // SAFETY: the dtype holds no objects.
    unsafe { filled(None, dtype, shape, items) }
}

/// An array of objects, or of records whose fields are all objects, in column-major order.
pub fn from_objects<'py>(
    subclass: Option<&Bound<'py, PyType>>,
    dtype: Dtype<'py>,
    shape: &[usize],
    mut items: Vec<Any<'py>>,
) -> PyResult<Any<'py>> {
    assert!(dtype.has_object() || items.is_empty());
    assert!(subclass.map_or(Ok(true), |class| class.is_subclass_of::<PyUntypedArray>())?);
    // SAFETY: a `Bound` is an owned pointer to an object. Once the array has them, they are
    // forgotten here.
    unsafe {
        let array = filled(subclass, dtype, shape, &items)?;
        items.set_len(0);
        Ok(array)
    }
}

/// An array of objects, in column-major order.
pub fn of_objects<'py>(py: Python<'py>, shape: &[usize], all: Vec<Any<'py>>) -> PyResult<Any<'py>> {
    from_objects(None, PyArrayDescr::object(py), shape, all)
}

/// A shorter array is quicker to copy than to give an owner.
const SHORTEST_KEPT: usize = 512;

/// An array over the elements that `elements` finds in `owner`, which becomes its base.
fn over<'py, O: Send + 'static, T: NoUninit>(
    dtype: Dtype<'py>,
    shape: &[usize],
    mut owner: O,
    elements: impl FnOnce(&mut O) -> PyResult<&mut [T]>,
) -> PyResult<Any<'py>> {
    let py = dtype.py();
    let items = elements(&mut owner)?;
    if items.len() < SHORTEST_KEPT {
        return from_items(dtype, shape, items);
    }
    assert!(!dtype.has_object());
    let length = size_of_val(items);
    assert_eq!(shape.iter().product::<usize>() * dtype.itemsize(), length);
    let start = items.as_mut_ptr().cast();
    let owner = PyCapsule::new_with_value(py, owner, c"mat_runtime.buffer")?;
    // SAFETY: so many elements are on the heap, where moving their owner leaves them. Only the new
    // array reaches them, and its base keeps them alive.
    unsafe {
        let array = create(None, dtype, shape, start)?;
        match PY_ARRAY_API.PyArray_SetBaseObject(py, array.as_array_ptr(), owner.into_ptr()) {
            0 => Ok(array.into_any()),
            _ => Err(PyErr::fetch(py)),
        }
    }
}

/// As [`from_items`], but a long vector gives NumPy its buffer.
pub fn from_vec<'py, T: NoUninit + Send>(
    dtype: Dtype<'py>,
    shape: &[usize],
    items: Vec<T>,
) -> PyResult<Any<'py>> {
    over(dtype, shape, items, |items| Ok(items))
}

/// The real parts of `array`. A large one that is owned gives NumPy its buffer.
#[inline]
pub fn from_real<'py>(
    py: Python<'py>,
    array: Cow<'_, DenseArray>,
    shape: &[usize],
) -> PyResult<Any<'py>> {
    with_class!(array.class(), T => {
        let dtype = numpy::dtype::<T>(py);
        match array {
            Cow::Owned(array) => over(dtype, shape, array, |array| array.real_mut::<T>().raise(py)),
            Cow::Borrowed(array) => from_items(dtype, shape, array.real::<T>().raise(py)?),
        }
    })
}

/// The first real part of `array`, as a NumPy scalar.
#[inline]
pub fn scalar<'py>(py: Python<'py>, array: &DenseArray) -> PyResult<Any<'py>> {
    with_class!(array.class(), T => {
        let (mut number, dtype) = (array.real::<T>().raise(py)?[0], numpy::dtype::<T>(py));
        // SAFETY: NumPy copies one number of this dtype, and returns a new object or null.
        unsafe {
            let number = (&raw mut number).cast();
            let scalar = PY_ARRAY_API.PyArray_Scalar(py, number, dtype.as_dtype_ptr(), ptr::null_mut());
            Bound::from_owned_ptr_or_err(py, scalar)
        }
    })
}

/// A copy of a `datetime64` or a `timedelta64` as `subclass`, which their constructors ignore.
#[pyfunction]
pub fn time_as<'py>(time: &Any<'py>, subclass: &Bound<'py, PyType>) -> PyResult<Any<'py>> {
    let (py, class) = (time.py(), time.get_type());
    let numpy = py.import("numpy")?;
    let is_time = class.is(numpy.getattr("datetime64")?) || class.is(numpy.getattr("timedelta64")?);
    // SAFETY: both are live type objects.
    let is_subclass = unsafe { ffi::PyType_IsSubtype(subclass.as_type_ptr(), class.as_type_ptr()) };
    if !is_time || is_subclass == 0 {
        return Err(PyTypeError::new_err(
            "expected a time and a subclass of its type",
        ));
    }
    let (start, end) = (
        size_of::<ffi::PyObject>(),
        class.getattr("__basicsize__")?.extract::<usize>()?,
    );
    // SAFETY: an instance of the subclass starts as one of the class does. After the header, that
    // is only a count and a unit, which refer to nothing.
    unsafe {
        let copy = ffi::PyType_GenericAlloc(subclass.as_type_ptr(), 0);
        let copy = Bound::from_owned_ptr_or_err(py, copy)?;
        let [from, to] = [time, &copy].map(|object| object.as_ptr().cast::<u8>().add(start));
        ptr::copy_nonoverlapping(from, to, end - start);
        Ok(copy)
    }
}

/// An empty vector with capacity for `count` items, or a `MemoryError`.
#[inline]
pub fn with_capacity<T>(count: usize) -> PyResult<Vec<T>> {
    let mut items = Vec::new();
    let refusal = |_| PyMemoryError::new_err(format!("no memory for {count} elements"));
    items.try_reserve_exact(count).map_err(refusal)?;
    Ok(items)
}

/// A copy of the memory of an array that holds no objects, in column-major and native byte order.
///
/// Whatever another thread does to the array meanwhile, the result is some numbers.
pub fn to_items<T: Pod>(array: &Array<'_>) -> PyResult<Vec<T>> {
    let (mut array, dtype) = (array.clone(), array.dtype());
    if !array.is_fortran_contiguous() || dtype.is_native_byteorder() == Some(false) {
        let native = dtype.call_method1("newbyteorder", ("=",))?;
        array = array.call_method1("astype", (native, "F"))?.cast_into()?;
    }
    // No Python code runs from here on, so the array cannot be resized.
    let length = array.len() * array.dtype().itemsize();
    if dtype.has_object()
        || !array.is_fortran_contiguous()
        || !length.is_multiple_of(size_of::<T>())
    {
        return Err(PyTypeError::new_err(format!(
            "cannot take plain numbers from {dtype}"
        )));
    }
    let mut items = with_capacity::<T>(length / size_of::<T>())?;
    // SAFETY: the array has `length` bytes, the vector has room for them, and any bytes are a `T`.
    unsafe {
        ptr::copy_nonoverlapping(data(&array), items.as_mut_ptr().cast(), length);
        items.set_len(length / size_of::<T>());
    }
    Ok(items)
}

pub fn dtype_of(py: Python<'_>, class: Class) -> Dtype<'_> {
    with_class!(class, T => numpy::dtype::<T>(py))
}

/// The MATLAB class of a dtype of real numbers or truth values.
pub fn class_of(dtype: &Dtype<'_>) -> Option<Class> {
    Some(match (dtype.kind(), dtype.itemsize()) {
        (b'f', 8) => Class::Double,
        (b'f', 4) => Class::Single,
        (b'i', 1) => Class::Int8,
        (b'u', 1) => Class::UInt8,
        (b'i', 2) => Class::Int16,
        (b'u', 2) => Class::UInt16,
        (b'i', 4) => Class::Int32,
        (b'u', 4) => Class::UInt32,
        (b'i', 8) => Class::Int64,
        (b'u', 8) => Class::UInt64,
        (b'b', 1) => Class::Logical,
        _ => return None,
    })
}

/// An element that can be copied out of an array of its own dtype.
pub trait FromArray: mat_runtime::Element {
    fn copy(array: &Array<'_>) -> PyResult<Vec<Self>>;
}

macro_rules! plain_numbers {
    ($($type:ty),*) => {$(
        impl FromArray for $type {
            fn copy(array: &Array<'_>) -> PyResult<Vec<Self>> {
                to_items(array)
            }
        }
    )*};
}
plain_numbers!(f64, f32, i8, u8, i16, u16, i32, u32, i64, u64);

/// NumPy's truth values may be any byte.
impl FromArray for bool {
    fn copy(array: &Array<'_>) -> PyResult<Vec<Self>> {
        let bytes = to_items::<u8>(array)?;
        Ok(bytes.into_iter().map(|byte| byte != 0).collect())
    }
}
