//! From values to matrices.

use std::borrow::Cow;
use std::sync::Arc;

use super::class_and_data_type;
use super::measure_and_emit::{Chunk, OpenMatrix, Pass};
use super::templates::{self, TemplateKey, Templates};
use crate::base::{Class, ElementType, Error, Exactness, Numbers, NumbersRef, Result, memory};
use crate::format::mcos::{self, ObjectEncoder};
use crate::format::{Data, Label, Origin, OutgoingNumbers, SharedSource};
use crate::generated::level5::{DataType, Element, Tag};
use crate::generated::level5_header::{
    ArrayClass, ArrayFlags, ArrayHeader, Dimensions, FieldNames, MAX_SIZE, Name, field_name_width,
    pack_field_names,
};
use crate::generated::level5_matrix::Contents;
use crate::generated::mcos::TYPE_SYSTEM;
use crate::generated::wire::{Endian, Length, Sink};
use crate::value::{CharArray, Part, Size, SparseMatrix, StructLayout, Units, Value};

pub(super) const NAMELESS: Label<'static> = Label::local("");

/// How values are encoded in one file.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    pub(super) endian: Endian,
    pub(super) narrowing: bool,
    pub(super) like_scipy: bool,
    /// scipy refuses a file whose sizes count UTF-16 units, as MATLAB's do, if a letter takes two.
    /// Such text is then UTF-32, which Octave reads too.
    pub(super) counts_code_points: bool,
    pub(super) objects: &'a ObjectEncoder,
}

/// Walks values, and hands each matrix to a [`Pass`].
pub(super) struct Walker<'a, W> {
    pub(super) pass: Pass<'a, W>,
    pub(super) style: Style<'a>,
    /// Inside the subsystem, an object is written as its bare payload.
    pub(super) bare: bool,
    /// The packed field names met last, which the structs in a large cell mostly share.
    packed: Option<(Arc<StructLayout>, u32, Vec<u8>)>,
    templates: Templates,
    children_met: usize,
}

#[inline]
pub(super) fn flags(class: ArrayClass, label: Label<'_>) -> ArrayFlags {
    ArrayFlags {
        class,
        logical: false,
        global: label.global,
        complex: false,
        marked_sparse: false,
        nzmax: 0,
    }
}

pub(super) fn header<'a>(
    flags: ArrayFlags,
    dims: &[usize],
    label: Label<'a>,
) -> Result<ArrayHeader<&'a [u8]>> {
    if dims.iter().any(|size| *size > MAX_SIZE as usize) {
        let message = format!("versions 6 and 7 cannot hold a {} array", Size(dims));
        return Err(Error::unsupported(message).with_remedy("save it as 7.3"));
    }
    let sizes = match *dims {
        [rows, columns] => [rows as u32, columns as u32].as_slice().into(),
        _ => dims.iter().map(|size| *size as u32).collect(),
    };
    let tag = Tag::of_sizes(dims.len());
    let dimensions = (flags.class != ArrayClass::Opaque).then_some(Dimensions { tag, sizes });
    let (tag, text) = (Tag::of_name(label.stored_name.len()), label.stored_name);
    Ok(ArrayHeader {
        flags,
        dimensions,
        name: Name { tag, text },
    })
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

impl<'a, W: Sink> Walker<'a, W> {
    pub(super) fn new(pass: Pass<'a, W>, style: Style<'a>) -> Self {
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
                let real = Origin::Memory(array.real.as_ref());
                let imag = array.imag.as_deref().map(Numbers::as_ref);
                self.dense(&array.dims, real, imag.map(Origin::Memory), label)
            }
            Value::Char(text) if self.counts_code_points(text) => {
                let (dims, points) = text.to_code_points();
                self.text(
                    &dims,
                    NumbersRef::new(&points),
                    (DataType::Utf32, ElementType::U32),
                    label,
                )
            }
            Value::Char(text) => {
                self.text(&text.dims, text.numbers().as_ref(), text_types(text), label)
            }
            other => self.compound(other, label),
        }
    }

    #[inline]
    fn counts_code_points(&self, text: &CharArray) -> bool {
        self.style.counts_code_points && text.has_surrogates()
    }

    /// `dims` is the size that is stated, which may count code points.
    #[inline(never)]
    fn text(
        &mut self,
        dims: &[usize],
        units: NumbersRef<'_>,
        (data_type, storage): (DataType, ElementType),
        label: Label<'_>,
    ) -> Result<()> {
        let units = self.stored(Origin::Memory(units), storage);
        let text = element(data_type, Chunk::Numbers(units));
        let flags = flags(ArrayClass::Char, label);
        self.leaf(flags, dims, label, &Contents::Char { text })
    }

    /// The type that elements are stored in.
    #[inline]
    fn storage(&mut self, origin: Origin<'_, '_>) -> Result<ElementType> {
        match origin.element() {
            ElementType::F64 if self.style.narrowing => self.pass.narrowed(origin),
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
        let &[rows, columns] = &dims[..] else {
            return Ok(false);
        };
        if rows.max(columns).max(rows * columns) > templates::MOST_ELEMENTS {
            return Ok(false);
        }
        let origin = Origin::Memory(numbers);
        let (class, (data_type, storage)) = match value {
            Value::Char(text) => (ArrayClass::Char, text_types(text)),
            _ => {
                let storage = self.storage(origin)?;
                let (class, _) = class_and_data_type(numbers.element);
                (class, (class_and_data_type(storage).1, storage))
            }
        };
        let kind = TemplateKey {
            class,
            logical: numbers.element == ElementType::Bool,
            data_type,
            dims: [rows as u8, columns as u8],
        };
        let (data, length) = (
            self.stored(origin, storage),
            rows * columns * storage.width(),
        );
        let template = self.templates.get(kind, length, self.style.endian)?;
        self.pass.templated(template, &data)?;
        Ok(true)
    }

    pub(super) fn data(&mut self, data: &Data<'_>, label: Label<'_>) -> Result<()> {
        match data {
            Data::Value(value, _) => self.value(value, label),
            Data::Dense(source) => self.source(source, label),
            Data::Struct(layout, fields) => {
                let matrix = self.open_struct(layout, &[1, 1], label)?;
                (fields.iter()).try_for_each(|field| self.data(field, NAMELESS))?;
                self.pass.close(matrix);
                Ok(())
            }
        }
    }

    fn source(&mut self, source: &SharedSource<'_>, label: Label<'_>) -> Result<()> {
        let shape = source.borrow().shape().clone();
        let real = Origin::Source(source, Part::Real);
        let imag = shape
            .complex
            .then_some(Origin::Source(source, Part::Imaginary));
        self.dense(&shape.dims, real, imag, label)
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
            let storage = self.storage(origin)?;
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
        self.leaf(flags, dims, label, &contents)
    }

    #[inline]
    fn stored<'o, 's>(
        &self,
        origin: Origin<'o, 's>,
        storage: ElementType,
    ) -> OutgoingNumbers<'o, 's> {
        let endian = self.style.endian;
        OutgoingNumbers {
            origin,
            storage,
            endian,
        }
    }

    #[inline]
    fn numbers<'o, 's>(
        &self,
        origin: Origin<'o, 's>,
        storage: ElementType,
    ) -> Element<Chunk<'o, 's>> {
        let data = Chunk::Numbers(self.stored(origin, storage));
        element(class_and_data_type(storage).1, data)
    }

    #[inline(never)]
    pub(super) fn leaf(
        &mut self,
        flags: ArrayFlags,
        dims: &[usize],
        label: Label<'_>,
        contents: &Contents<Chunk<'_, '_>>,
    ) -> Result<()> {
        let header = header(flags, dims, label)?;
        let matrix = self.pass.open(&header, contents, self.style.endian)?;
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
            Value::Cell(array) => self.open(&array.dims, label, &Contents::Cell)?,
            Value::FunctionHandle(_) => self.open(value.dims(), label, &Contents::Function)?,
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
        if value.is_unset() && !self.style.like_scipy {
            return self.pass.blank(self.style.endian);
        }
        // For a variable of few values, making templates costs more than it saves.
        self.children_met += 1;
        if self.children_met > 32 && self.templated(value)? {
            return Ok(());
        }
        self.value(value, NAMELESS)
    }

    /// Starts a matrix that holds others.
    #[inline(never)]
    pub(super) fn open(
        &mut self,
        dims: &[usize],
        label: Label<'_>,
        contents: &Contents<Chunk<'_, '_>>,
    ) -> Result<OpenMatrix> {
        let class = match contents {
            Contents::Struct { .. } => ArrayClass::Struct,
            Contents::Object { .. } => ArrayClass::Object,
            Contents::Function => ArrayClass::Function,
            Contents::Opaque { .. } => ArrayClass::Opaque,
            _ => ArrayClass::Cell,
        };
        let header = header(flags(class, label), dims, label)?;
        self.pass.open(&header, contents, self.style.endian)
    }

    pub(super) fn open_opaque(
        &mut self,
        type_system: &str,
        class_name: &str,
        label: Label<'_>,
    ) -> Result<OpenMatrix> {
        let contents = Contents::Opaque {
            type_system: name(type_system),
            class_name: name(class_name),
        };
        self.open(&[], label, &contents)
    }

    pub(super) fn open_struct(
        &mut self,
        layout: &Arc<StructLayout>,
        dims: &[usize],
        label: Label<'_>,
    ) -> Result<OpenMatrix> {
        let known = self.packed.take().filter(|(last, ..)| last == layout);
        let packed = known.unwrap_or_else(|| {
            let longest = layout.fields.iter().map(String::len).max().unwrap_or(0);
            let width = match self.style.like_scipy {
                true => longest + 1,
                false => field_name_width(longest, layout.fields.len()),
            };
            let names = pack_field_names(width, &layout.fields);
            (Arc::clone(layout), width as u32, names)
        });
        let fields = FieldNames {
            width_tag: Tag::of_sizes(1),
            width: packed.1,
            tag: Tag::of_name(packed.2.len()),
            names: Chunk::Bytes(&packed.2),
        };
        let contents = match layout.class_name.as_deref().map(name) {
            Some(class_name) => Contents::Object { class_name, fields },
            None => Contents::Struct { fields },
        };
        let matrix = self.open(dims, label, &contents);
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
        let mut storage = matrix.0.storage();
        if self.style.like_scipy {
            (storage.spare_rows, storage.is_mistagged) = (0, false);
        }
        let mut rows = Cow::Borrowed(matrix.row_indices());
        if storage.spare_rows > 0 {
            let capacity = rows.len() + storage.spare_rows as usize;
            let mut padded = memory::zeroed(capacity)?;
            padded[..rows.len()].copy_from_slice(&rows);
            rows = Cow::Owned(padded);
        }
        let indices = |indices| {
            let indices = Origin::Memory(NumbersRef::of_indices(indices));
            self.numbers(indices, ElementType::I32)
        };
        let values = |part| self.numbers(Origin::Memory(Numbers::as_ref(part)), part.element());
        let in_stored_type = |part: Option<&Numbers>| {
            let (part, stored) = part.zip(storage.element)?;
            Some(part.as_ref().convert(stored, Exactness::Stored))
        };
        let real = in_stored_type(Some(&matrix.0.real)).transpose()?;
        let imag = in_stored_type(matrix.0.imag.as_ref()).transpose()?;
        let mut real = values(real.as_ref().unwrap_or(&matrix.0.real));
        if storage.is_mistagged {
            real.tag.data_type = DataType::Double;
        }
        let contents = Contents::Sparse {
            rows: indices(&rows),
            column_starts: indices(matrix.column_starts()),
            real,
            imaginary: imag.as_ref().or(matrix.0.imag.as_ref()).map(values),
        };
        let flags = ArrayFlags {
            logical: matrix.class() == Class::Logical,
            complex: matrix.is_complex(),
            marked_sparse: !self.style.like_scipy,
            nzmax: u32::try_from(rows.len().max(1)).unwrap_or(u32::MAX),
            ..flags(ArrayClass::Sparse, label)
        };
        self.leaf(flags, matrix.dims(), label, &contents)
    }
}
