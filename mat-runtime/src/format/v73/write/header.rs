//! Object headers, with MATLAB's attributes.

use super::{File, checked};
use crate::base::Result;
use crate::format::Label;
use crate::generated::hdf5::SymbolTable;
use crate::generated::hdf5_matlab as matlab;
use crate::generated::hdf5_object::{
    Attribute, Dataspace, Datatype, HeaderPrefix, Message, MessageKind, NumberType,
};
use crate::generated::wire::{self, Endian::Little};

/// The attributes of one object.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks<'a> {
    pub(super) class: Option<&'a str>,
    pub(super) global: bool,
    pub(super) empty: bool,
    pub(super) int_decode: Option<u64>,
    pub(super) object_decode: Option<u64>,
    pub(super) sparse_rows: Option<u64>,
    pub(super) fields: Option<&'a FieldList>,
    pub(super) type_system: Option<&'a str>,
    /// Set only where no element shows it.
    pub(super) complex: bool,
}

impl<'a> Marks<'a> {
    pub(super) fn of(label: Label<'_>) -> Self {
        Self {
            global: label.global,
            ..Self::default()
        }
    }

    /// With this class, unless they are those of an object, which has its own.
    pub(super) fn or_class(self, class: &'a str) -> Self {
        Self {
            class: self.class.or(Some(class)),
            ..self
        }
    }
}

/// Where the names of a struct's fields are.
pub(super) enum FieldList {
    /// How many there are, and a reference to the global heap for each.
    Inline(u64, Vec<u8>),
    /// A dataset of such references.
    Dataset(u64),
}

/// The messages of one object so far.
#[derive(Default)]
pub(super) struct Header {
    messages: Vec<u8>,
    count: u16,
    // These are kept only for their allocations.
    body: Vec<u8>,
    attribute_form: Vec<u8>,
}

impl Header {
    pub(super) fn of_root(table: SymbolTable) -> Result<Vec<u8>> {
        let (mut header, mut bytes) = (Self::default(), Vec::new());
        header.add(MessageKind::SymbolTable, |body| table.write(body, Little))?;
        header.drain_into(&mut bytes)?;
        Ok(bytes)
    }

    pub(super) fn add(
        &mut self,
        kind: MessageKind,
        write: impl FnOnce(&mut Vec<u8>) -> Result<(), wire::Error>,
    ) -> Result<()> {
        self.body.clear();
        checked(write(&mut self.body))?;
        let message = Message {
            kind: kind as u16,
            shared: false,
            body: &self.body[..],
        };
        self.count += 1;
        checked(message.write(&mut self.messages, Little))
    }

    fn attribute(
        &mut self,
        name: &str,
        datatype: Datatype,
        sizes: &[u64],
        data: &[u8],
    ) -> Result<()> {
        let mut form = std::mem::take(&mut self.attribute_form);
        form.clear();
        checked(datatype.write(&mut form, Little))?;
        let split = form.len();
        let (sizes, max_sizes) = (sizes.into(), None);
        checked(Dataspace { sizes, max_sizes }.write(&mut form, Little))?;
        let attribute = Attribute {
            name: name.as_bytes(),
            datatype: &form[..split],
            dataspace: &form[split..],
            data,
        };
        self.add(MessageKind::Attribute, |body| attribute.write(body, Little))?;
        self.attribute_form = form;
        Ok(())
    }

    fn text(&mut self, name: &str, text: &str) -> Result<()> {
        // HDF5 has no text of length 0.
        let text = if text.is_empty() { "\0" } else { text };
        let width = text.len() as u32;
        self.attribute(name, Datatype::Text { width }, &[], text.as_bytes())
    }

    fn add_marks(&mut self, marks: &Marks<'_>) -> Result<()> {
        if let Some(class) = marks.class {
            self.text(matlab::CLASS, class)?;
        }
        if let Some(name) = marks.type_system {
            self.text(matlab::TYPE_SYSTEM, name)?;
        }
        let (uint8, int32, uint64) = ((1, false), (4, true), (8, false));
        let numbers = [
            (matlab::EMPTY, marks.empty.then_some(1), uint8),
            (matlab::GLOBAL, marks.global.then_some(1), uint8),
            (matlab::COMPLEX, marks.complex.then_some(1), uint8),
            (matlab::INT_DECODE, marks.int_decode, int32),
            (matlab::OBJECT_DECODE, marks.object_decode, int32),
            (matlab::SPARSE, marks.sparse_rows, uint64),
        ];
        for (name, value, (width, signed)) in numbers {
            if let Some(value) = value {
                let number = NumberType::integer(width, signed);
                let data = &value.to_le_bytes()[..width.into()];
                self.attribute(name, Datatype::Number { number }, &[], data)?;
            }
        }
        match marks.fields {
            Some(FieldList::Inline(count, names)) => {
                self.attribute(matlab::FIELDS, Datatype::NAME, &[*count], names)
            }
            Some(FieldList::Dataset(address)) => {
                let reference = address.to_le_bytes();
                self.attribute(matlab::FIELDS, Datatype::REFERENCE, &[], &reference)
            }
            None => Ok(()),
        }
    }

    /// Replaces `bytes` with the whole header, and starts afresh.
    fn drain_into(&mut self, bytes: &mut Vec<u8>) -> Result<()> {
        let prefix = HeaderPrefix {
            message_count: std::mem::take(&mut self.count),
            link_count: 1,
            length: self.messages.len() as u32,
        };
        bytes.clear();
        checked(prefix.write(bytes, Little))?;
        bytes.append(&mut self.messages);
        Ok(())
    }
}

impl File<'_, '_> {
    /// Writes a header with the messages that `describe` adds, and gives its address.
    pub(super) fn object(
        &mut self,
        marks: &Marks<'_>,
        describe: impl FnOnce(&mut Header) -> Result<()>,
    ) -> Result<u64> {
        let (address, mut header) = (self.address(), std::mem::take(&mut self.state.header));
        describe(&mut header)?;
        header.add_marks(marks)?;
        header.drain_into(&mut self.state.bytes)?;
        self.out.put(&self.state.bytes)?;
        self.state.header = header;
        Ok(address)
    }
}
