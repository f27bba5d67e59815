//! From values to matrices.

use std::sync::Arc;

use super::class_and_data_type;
use super::measure_and_emit::{Chunk, Pass};
use super::templates::{self, TemplateKey, Templates};
use crate::base::{Class, ElementType, Error, Exactness, Numbers, NumbersRef, Result};
use crate::format::mcos::{self, ObjectEncoder};
use crate::format::{Label, Origin, OutgoingNumbers, SharedSource};
use crate::generated::level5::{DataType, Element, Tag};
use crate::generated::level5_header::{
    ArrayClass, ArrayFlags, ArrayHeader, Dimensions, FieldNames, MAX_SIZE, Name, pack_field_names,
};
use crate::generated::level5_matrix::Contents;
use crate::generated::mcos::TYPE_SYSTEM;
use crate::generated::wire::{Endian, Length};
use crate::value::{CharArray, Size, SparseMatrix, StructLayout, Units, Value};

pub(super) const NAMELESS: Label<'static> = Label::local("");

/// How values are encoded in one file.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    pub(super) endian: Endian,
    pub(super) narrowing: bool,
    pub(super) like_scipy: bool,
    pub(super) objects: &'a ObjectEncoder,
}

/// Walks values, and hands each matrix to a [`Pass`].
pub(super) struct Walker<'a, P> {
    pub(super) pass: P,
    pub(super) style: Style<'a>,
    /// Inside the subsystem, an object is written as its bare payload.
    pub(super) bare: bool,
    /// The packed field names met last, which the structs in a large cell mostly share.
    packed: Option<(Arc<StructLayout>, u32, Vec<u8>)>,
    templates: Templates,
    children_met: usize,
}

#[inline]
fn flags(class: ArrayClass, label: Label<'_>) -> ArrayFlags {
    ArrayFlags {
        class,
        logical: false,
        global: label.global,
        complex: false,
        nzmax: 0,
    }
}

pub(super) fn header<'a>(
    flags: ArrayFlags,
    dims: &[usize],
    label: Label<'a>,
) -> Result<ArrayHeader<&'a [u8]>> {
    if dims.iter().any(|size| *size > MAX_SIZE as usize) {
        return Err(too_wide(dims));
    }
    let sizes = match *dims {
        [rows, columns] => [rows as u32, columns as u32].as_slice().into(),
        _ => dims.iter().map(|size| *size as u32).collect(),
    };
    let tag = Tag::of_sizes(dims.len());
    let dimensions = (flags.class != ArrayClass::Opaque).then_some(Dimensions { tag, sizes });
    Ok(ArrayHeader {
        flags,
        dimensions,
        name: Name {
            tag: Tag::of_name(label.stored_name.len()),
            text: label.stored_name,
        },
    })
}

#[cold]
fn too_wide(dims: &[usize]) -> Error {
    let message = format!("versions 6 and 7 cannot hold a {} array", Size(dims));
    Error::unsupported(message).with_remedy("save it as 7.3")
}

#[inline]
pub(super) fn element<'a, 's>(data_type: DataType, data: Chunk<'a, 's>) -> Element<Chunk<'a, 's>> {
    Element {
        tag: Tag::fitting(data_type, u32::try_from(data.len()).unwrap_or(u32::MAX)),
        data,
    }
}

/// How characters are tagged and stored.
#[inline]
fn text_types(text: &CharArray) -> (DataType, ElementType) {
    match text.held() {
        Units::Ascii(_) => (DataType::Utf8, ElementType::U8),
        Units::Utf16(_) => (DataType::Utf16, ElementType::U16),
    }
}

fn name(text: &str) -> Name<Chunk<'_, 'static>> {
    Name {
        tag: Tag::of_name(text.len()),
        text: Chunk::Bytes(text.as_bytes()),
    }
}

impl<'a, P: Pass> Walker<'a, P> {
    pub(super) fn new(pass: P, style: Style<'a>) -> Self {
        Self {
            pass,
            style,
            bare: false,
            packed: None,
            templates: Templates::default(),
            children_met: 0,
        }
    }

    pub(super) fn value(&mut self, value: &Value, label: Label<'_>) -> Result<()> {
        match value {
            Value::Dense(array) => {
                let imag = array
                    .imag
                    .as_ref()
                    .map(|imag| Origin::Memory(imag.as_ref().as_ref()));
                self.dense(
                    &array.dims,
                    Origin::Memory(array.real.as_ref()),
                    imag,
                    label,
                )
            }
            Value::Char(array) if self.counts_code_points(array) => self.code_points(array, label),
            Value::Char(array) => {
                let (data_type, storage) = text_types(array);
                let text = element(
                    data_type,
                    self.stored(Origin::Memory(array.numbers().as_ref()), storage),
                );
                self.leaf(
                    &header(flags(ArrayClass::Char, label), &array.dims, label)?,
                    &Contents::Char { text },
                )
            }
            other => self.compound(other, label),
        }
    }

    #[inline]
    fn counts_code_points(&self, text: &CharArray) -> bool {
        self.style.like_scipy && text.has_surrogates()
    }

    /// Text whose dimensions count code points.
    #[cold]
    fn code_points(&mut self, text: &CharArray, label: Label<'_>) -> Result<()> {
        let (dims, points) = text.to_code_points();
        let row = CharArray::from_code_points(&[1, points.len()], &points)?;
        let units = self.stored(Origin::Memory(row.numbers().as_ref()), ElementType::U16);
        let text = element(DataType::Utf16, units);
        self.leaf(
            &header(flags(ArrayClass::Char, label), &dims, label)?,
            &Contents::Char { text },
        )
    }

    /// The type that the elements of an array of size `dims` are stored in.
    #[inline]
    fn storage(&mut self, origin: Origin<'_, '_>, dims: &[usize]) -> Result<ElementType> {
        match origin.element() {
            ElementType::F64 if self.style.narrowing && !dims.contains(&0) => {
                self.pass.narrowed(origin)
            }
            own => Ok(own),
        }
    }

    /// Writes a nameless value with a cached template, if it is small and real. Returns whether it
    /// did.
    #[inline(never)]
    fn templated(&mut self, value: &Value) -> Result<bool> {
        let (dims, numbers) = match value {
            Value::Dense(array) if array.imag.is_none() => (&array.dims, array.real.as_ref()),
            Value::Char(array) if !self.counts_code_points(array) => {
                (&array.dims, array.numbers().as_ref())
            }
            _ => return Ok(false),
        };
        let &[
            rows @ ..=templates::MOST_ELEMENTS,
            columns @ ..=templates::MOST_ELEMENTS,
        ] = &dims[..]
        else {
            return Ok(false);
        };
        if rows * columns > templates::MOST_ELEMENTS {
            return Ok(false);
        }
        let origin = Origin::Memory(numbers);
        let (class, (data_type, storage)) = match value {
            Value::Char(text) => (ArrayClass::Char, text_types(text)),
            _ => {
                let storage = self.storage(origin, &[rows, columns])?;
                (
                    class_and_data_type(numbers.element).0,
                    (class_and_data_type(storage).1, storage),
                )
            }
        };
        let kind = TemplateKey {
            class,
            logical: numbers.element == ElementType::Bool,
            data_type,
            dims: [rows as u8, columns as u8],
        };
        let template =
            self.templates
                .get(kind, rows * columns * storage.width(), self.style.endian)?;
        self.pass.templated(
            template,
            &OutgoingNumbers {
                origin,
                storage,
                endian: self.style.endian,
            },
        )?;
        Ok(true)
    }

    pub(super) fn source(&mut self, source: &SharedSource<'_>, label: Label<'_>) -> Result<()> {
        let shape = source.borrow().shape().clone();
        let mut parts = shape
            .parts()
            .iter()
            .map(|part| Origin::Source(source, *part));
        let real = parts.next().expect("every array has a real part");
        self.dense(&shape.dims, real, parts.next(), label)
    }

    #[inline(never)]
    fn dense<'o, 's>(
        &mut self,
        dims: &[usize],
        real: Origin<'o, 's>,
        imag: Option<Origin<'o, 's>>,
        label: Label<'_>,
    ) -> Result<()> {
        let own = real.element();
        let mut part = |origin| {
            let storage = self.storage(origin, dims)?;
            Ok::<_, Error>(self.numbers(origin, storage))
        };
        let contents = Contents::Numeric {
            real: part(real)?,
            imaginary: imag.map(part).transpose()?,
        };
        let flags = ArrayFlags {
            logical: own == ElementType::Bool,
            complex: imag.is_some(),
            ..flags(class_and_data_type(own).0, label)
        };
        self.leaf(&header(flags, dims, label)?, &contents)
    }

    #[inline]
    fn stored<'o, 's>(&self, origin: Origin<'o, 's>, storage: ElementType) -> Chunk<'o, 's> {
        Chunk::Numbers(OutgoingNumbers {
            origin,
            storage,
            endian: self.style.endian,
        })
    }

    #[inline]
    fn numbers<'o, 's>(
        &self,
        origin: Origin<'o, 's>,
        storage: ElementType,
    ) -> Element<Chunk<'o, 's>> {
        element(class_and_data_type(storage).1, self.stored(origin, storage))
    }

    #[inline(never)]
    fn leaf(
        &mut self,
        header: &ArrayHeader<&[u8]>,
        contents: &Contents<Chunk<'_, '_>>,
    ) -> Result<()> {
        let matrix = self.pass.open(header, contents)?;
        self.pass.close(matrix);
        Ok(())
    }

    #[inline(never)]
    fn compound(&mut self, value: &Value, label: Label<'_>) -> Result<()> {
        if self.bare
            && let Some(cell) = mcos::handle_as_property(value)
        {
            return self.compound(&cell, label);
        }
        let matrix = match value {
            Value::Sparse(matrix) => return self.sparse(matrix, label),
            Value::Object(_) | Value::Enumeration(_) => return self.object(value, label),
            Value::Struct(array) => self.open_struct(&array.layout, &array.dims, label)?,
            Value::Cell(array) => {
                self.open(ArrayClass::Cell, &array.dims, label, &Contents::Cell)?
            }
            Value::FunctionHandle(_) => self.open(
                ArrayClass::Function,
                value.dims(),
                label,
                &Contents::Function,
            )?,
            Value::Opaque(opaque) => {
                self.open_opaque(opaque.type_system(), opaque.class_name(), label)?
            }
            other => return Err(other.unexpected("a value that a file can hold here")),
        };
        let outer = (self.bare, self.style.objects);
        if self.bare && matches!(value, Value::Opaque(_)) {
            self.bare = false;
            self.style.objects = outer.1.inner().unwrap_or(outer.1);
        }
        for (index, child) in value.children().iter().enumerate() {
            self.child(child)
                .map_err(|error| error.within(value.child_step(index)))?;
        }
        (self.bare, self.style.objects) = outer;
        self.pass.close(matrix);
        Ok(())
    }

    #[inline]
    pub(super) fn child(&mut self, value: &Value) -> Result<()> {
        // For a variable of few values, making templates costs more than it saves.
        self.children_met += 1;
        if self.children_met > 32 && self.templated(value)? {
            return Ok(());
        }
        self.value(value, NAMELESS)
    }

    #[inline(never)]
    pub(super) fn open(
        &mut self,
        class: ArrayClass,
        dims: &[usize],
        label: Label<'_>,
        contents: &Contents<Chunk<'_, '_>>,
    ) -> Result<P::Open> {
        self.pass
            .open(&header(flags(class, label), dims, label)?, contents)
    }

    pub(super) fn open_opaque(
        &mut self,
        type_system: &str,
        class_name: &str,
        label: Label<'_>,
    ) -> Result<P::Open> {
        let contents = Contents::Opaque {
            type_system: name(type_system),
            class_name: name(class_name),
        };
        self.open(ArrayClass::Opaque, &[], label, &contents)
    }

    pub(super) fn open_struct(
        &mut self,
        layout: &Arc<StructLayout>,
        dims: &[usize],
        label: Label<'_>,
    ) -> Result<P::Open> {
        let known = self.packed.take().filter(|(last, ..)| last == layout);
        let packed = known.unwrap_or_else(|| {
            let (width, names) =
                pack_field_names(&layout.fields.iter().map(String::as_str).collect::<Vec<_>>());
            (Arc::clone(layout), width, names)
        });
        let fields = FieldNames {
            width_tag: Tag::of_sizes(1),
            width: packed.1,
            tag: Tag::of_name(packed.2.len()),
            names: Chunk::Bytes(&packed.2),
        };
        let matrix = match &layout.class_name {
            Some(class) => self.open(
                ArrayClass::Object,
                dims,
                label,
                &Contents::Object {
                    class_name: name(class),
                    fields,
                },
            ),
            None => self.open(
                ArrayClass::Struct,
                dims,
                label,
                &Contents::Struct { fields },
            ),
        };
        self.packed = Some(packed);
        matrix
    }

    fn object(&mut self, value: &Value, label: Label<'_>) -> Result<()> {
        let payload = self.style.objects.payload(value)?;
        if self.bare {
            return self.child(&payload);
        }
        let matrix = self.open_opaque(TYPE_SYSTEM, value.class_name(), label)?;
        self.bare = true;
        self.child(&payload)?;
        self.bare = false;
        self.pass.close(matrix);
        Ok(())
    }

    #[inline(never)]
    fn sparse(&mut self, matrix: &SparseMatrix, label: Label<'_>) -> Result<()> {
        let indices = |indices| {
            self.numbers(
                Origin::Memory(NumbersRef::of_indices(indices)),
                ElementType::I32,
            )
        };
        let values = |part| {
            self.numbers(
                Origin::Memory(Numbers::as_ref(part)),
                Numbers::element(part),
            )
        };
        let in_stored_type = |part: &Numbers| {
            (matrix.0.stored).map(|stored| part.as_ref().convert(stored, Exactness::Stored))
        };
        let real = in_stored_type(&matrix.0.real).transpose()?;
        let imag = matrix
            .0
            .imag
            .as_ref()
            .and_then(in_stored_type)
            .transpose()?;
        let contents = Contents::Sparse {
            rows: indices(matrix.row_indices()),
            column_starts: indices(matrix.column_starts()),
            real: values(real.as_ref().unwrap_or(&matrix.0.real)),
            imaginary: imag.as_ref().or(matrix.0.imag.as_ref()).map(values),
        };
        let flags = ArrayFlags {
            logical: matrix.class() == Class::Logical,
            complex: matrix.is_complex(),
            nzmax: u32::try_from(matrix.nnz().max(1)).unwrap_or(u32::MAX),
            ..flags(ArrayClass::Sparse, label)
        };
        self.leaf(&header(flags, matrix.dims(), label)?, &contents)
    }
}
