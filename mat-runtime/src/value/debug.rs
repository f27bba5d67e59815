//! `Debug` for values: bounded in depth, and each object once.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt::{self, Debug, Formatter};

use super::{
    CellArray, CharArray, DenseArray, EnumerationArray, FunctionHandle, Object, ObjectArray,
    ObjectId, Opaque, Size, SparseMatrix, StructArray, Value,
};
use crate::base::{Numbers, Sealed, with_element};

const MAX_DEPTH: usize = 32;

/// Formats through a closure.
struct With<F: Fn(&mut Formatter<'_>) -> fmt::Result>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Debug for With<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

#[derive(Default)]
struct Printer {
    depth: Cell<usize>,
    numbers: RefCell<HashMap<ObjectId, usize>>,
}

impl Printer {
    fn nested<'a>(&'a self, value: &'a Value) -> impl Debug + 'a {
        With(move |f| {
            if self.depth.get() >= MAX_DEPTH {
                return f.write_str("..");
            }
            self.depth.set(self.depth.get() + 1);
            let done = self.value(value, f);
            self.depth.set(self.depth.get() - 1);
            done
        })
    }

    fn value(&self, value: &Value, f: &mut Formatter<'_>) -> fmt::Result {
        match value {
            Value::Dense(array) => array.fmt(f),
            Value::Char(array) => array.fmt(f),
            Value::Sparse(matrix) => matrix.fmt(f),
            Value::Enumeration(array) => array.fmt(f),
            Value::Symbol(text) => write!(f, "symbol {text:?}"),
            Value::Literal(number) => write!(f, "literal {number}"),
            Value::Cell(array) => self.cells(array, f),
            Value::Struct(array) => self.structs(array, f),
            Value::FunctionHandle(handle) => self.function(handle, f),
            Value::Opaque(opaque) => self.opaque(opaque, f),
            Value::Object(array) => self.array(array, f),
        }
    }

    fn cells(&self, array: &CellArray, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} cell ", array.dims)?;
        f.debug_list()
            .entries(array.cells().iter().map(|cell| self.nested(cell)))
            .finish()
    }

    fn structs(&self, array: &StructArray, f: &mut Formatter<'_>) -> fmt::Result {
        let (names, class) = (array.field_names(), array.class_name().unwrap_or("struct"));
        write!(f, "{:?} {} ", array.dims, class.escape_debug())?;
        if array.values.is_empty() {
            return write!(f, "with fields {names:?}");
        }
        let elements = array.elements().map(|values| {
            With(move |f| {
                let values = values.iter().map(|value| self.nested(value));
                f.debug_map().entries(names.iter().zip(values)).finish()
            })
        });
        f.debug_list().entries(elements).finish()
    }

    fn function(&self, handle: &FunctionHandle, f: &mut Formatter<'_>) -> fmt::Result {
        if handle.description.is_empty() {
            return write!(f, "{:?} function_handle", handle.dims);
        }
        f.debug_tuple("function_handle")
            .field(&self.nested(handle.description()))
            .finish()
    }

    fn opaque(&self, opaque: &Opaque, f: &mut Formatter<'_>) -> fmt::Result {
        let (type_system, class) = (opaque.type_system(), opaque.class_name());
        write!(f, "opaque {type_system:?} {class:?} ")?;
        self.nested(opaque.payload()).fmt(f)
    }

    fn array(&self, array: &ObjectArray, f: &mut Formatter<'_>) -> fmt::Result {
        let class = array.class_name().escape_debug();
        write!(f, "{} {class} ", Size(array.dims()))?;
        let objects = array.objects().iter().map(|handle| {
            With(move |f| match handle {
                Some(object) => self.object(object, f),
                None => f.write_str("deleted"),
            })
        });
        f.debug_list().entries(objects).finish()
    }

    fn object(&self, object: &Object, f: &mut Formatter<'_>) -> fmt::Result {
        let next = self.numbers.borrow().len() + 1;
        let number = *self.numbers.borrow_mut().entry(object.id()).or_insert(next);
        write!(f, "{}#{number}", object.class_name().escape_debug())?;
        if number != next {
            return Ok(());
        }
        f.write_str(" ")?;
        let own = object.properties().map(|(name, v)| (name.into(), v));
        let all = own.chain(object.dynamic_properties());
        let entries = all.map(|(name, value)| (name, self.nested(value)));
        f.debug_map().entries(entries).finish()
    }
}

macro_rules! debug_by {
    ($($type:ty => $method:ident),*) => {$(
        impl Debug for $type {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Printer::default().$method(self, f)
            }
        }
    )*};
}

debug_by!(
    Value => value,
    CellArray => cells,
    StructArray => structs,
    FunctionHandle => function,
    Opaque => opaque,
    ObjectArray => array,
    Object => object
);

// Lists of numbers stay on one line under `{:#?}`, which `write!` does not pass on.

impl Debug for Numbers {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        with_element!(self.element(), T => write!(f, "{:?}", T::slice(self).unwrap_or_default()))
    }
}

fn parts(real: &Numbers, imag: Option<&Numbers>, f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, "{real:?}")?;
    imag.map_or(Ok(()), |imag| write!(f, " + {imag:?}i"))
}

impl Debug for DenseArray {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {} ", self.dims, self.class())?;
        parts(&self.real, self.imag.as_deref(), f)
    }
}

impl Debug for SparseMatrix {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let positions: Vec<_> = self.positions().collect();
        let (size, class) = (Size(self.dims()), self.class());
        write!(f, "{size} sparse {class} at {positions:?} ")?;
        parts(&self.0.real, self.0.imag.as_ref(), f)
    }
}

impl Debug for CharArray {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.rows() {
            Ok(rows) => write!(f, "{:?} char {rows:?}", self.dims),
            Err(_) => write!(f, "{:?} char {:?}", self.dims, self.numbers()),
        }
    }
}

impl Debug for EnumerationArray {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let members: Vec<_> = self.members().collect();
        let class = self.class_name().escape_debug();
        write!(f, "{} {class} {members:?}", Size(self.dims()))
    }
}
