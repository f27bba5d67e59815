//! Object headers, with MATLAB's attributes.

use super::{File, State, checked};
use crate::base::Result;
use crate::format::Label;
use crate::generated::hdf5::SymbolTable;
use crate::generated::hdf5_matlab as matlab;
use crate::generated::hdf5_object::{
    Allocation, Attribute, Dataspace, Datatype, HeaderPrefix, Message, MessageKind, NumberType,
};
use crate::generated::wire::{self, Endian::Little};

/// The attributes of one object.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks<'a> {
    pub(super) place: Place<'a>,
    pub(super) class: Option<&'a str>,
    pub(super) global: bool,
    pub(super) empty: bool,
    pub(super) active: bool,
    pub(super) int_decode: Option<u64>,
    pub(super) object_decode: Option<u64>,
    pub(super) sparse_rows: Option<u64>,
    pub(super) fields: Option<&'a FieldList>,
    pub(super) type_system: Option<&'a str>,
    /// Set only where no element shows it.
    pub(super) complex: bool,
}

impl<'a> Marks<'a> {
    pub(super) fn of(label: Label<'a>) -> Self {
        Self {
            global: label.global,
            ..Self::at(Place::Variable(label.name))
        }
    }

    pub(super) fn at(place: Place<'a>) -> Self {
        Self {
            place,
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

    fn numbers(&self) -> [Option<u64>; NUMBERS.len()] {
        [
            self.empty.then_some(1),
            self.global.then_some(1),
            self.active.then_some(1),
            self.complex.then_some(1),
            self.int_decode,
            self.object_decode,
            self.sparse_rows,
        ]
    }
}

/// The name of each of [`Marks::numbers`], its width, and whether it is signed.
const NUMBERS: [(&str, u8, bool); 7] = [
    (matlab::EMPTY, 1, false),
    (matlab::GLOBAL, 1, false),
    (matlab::ACTIVE, 1, false),
    (matlab::COMPLEX, 1, false),
    (matlab::INT_DECODE, 4, true),
    (matlab::OBJECT_DECODE, 4, true),
    (matlab::SPARSE, 8, false),
];

/// Where a value is, as far as its [`matlab::PATH`] tells.
#[derive(Clone, Copy, Default)]
pub(super) enum Place<'a> {
    #[default]
    Unstated,
    Variable(&'a str),
    /// The member of `#refs#` with this index.
    Reference(usize),
    /// A member of a 1×1 struct, with the path that all its members have.
    Field {
        path: &'a [u8],
        name: &'a str,
    },
}

impl Place<'_> {
    /// Appends the attribute's text, if there is one.
    fn path(self, text: &mut Vec<u8>) {
        match self {
            Self::Unstated | Self::Variable(_) => {}
            Self::Reference(index) => {
                text.extend_from_slice(matlab::REFERENCES_PATH.as_bytes());
                text.extend(matlab::reference_name(index));
            }
            Self::Field { path, .. } if path.len() > matlab::LONGEST_PATH => {}
            Self::Field { path, .. } => text.extend_from_slice(path),
        }
    }

    /// The path of the members of a struct that is here: its own, and then its name.
    pub(super) fn path_of_fields(self) -> Vec<u8> {
        match self {
            Self::Unstated => Vec::new(),
            Self::Variable(name) => [b"/", name.as_bytes()].concat(),
            Self::Field { path, name } => [path, name.as_bytes()].concat(),
            Self::Reference(index) => {
                let mut text = Vec::with_capacity(32);
                self.path(&mut text);
                text.extend(matlab::reference_name(index));
                text
            }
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
        header.encode(&mut bytes)?;
        Ok(bytes)
    }

    /// Starts afresh.
    pub(super) fn cleared(&mut self) -> &mut Self {
        self.messages.clear();
        self.count = 0;
        self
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

    fn text(&mut self, name: &str, text: &[u8]) -> Result<()> {
        // HDF5 has no text of length 0.
        let text = if text.is_empty() { b"\0" } else { text };
        let width = text.len() as u32;
        self.attribute(name, Datatype::Text { width }, &[], text)
    }

    /// Adds all but the place.
    pub(super) fn add_marks(&mut self, marks: &Marks<'_>) -> Result<()> {
        if let Some(class) = marks.class {
            self.text(matlab::CLASS, class.as_bytes())?;
        }
        if let Some(name) = marks.type_system {
            self.text(matlab::TYPE_SYSTEM, name.as_bytes())?;
        }
        for ((name, width, signed), value) in NUMBERS.into_iter().zip(marks.numbers()) {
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

    /// Replaces `bytes` with the whole header.
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<()> {
        let prefix = HeaderPrefix {
            message_count: self.count,
            link_count: 1,
            length: self.messages.len() as u32,
        };
        bytes.clear();
        checked(prefix.write(bytes, Little))?;
        bytes.extend_from_slice(&self.messages);
        Ok(())
    }
}

/// The messages that recent datasets started with. In a long cell or struct array, most values
/// differ only in their elements and their place.
#[derive(Default)]
pub(super) struct Descriptions(Vec<Description>);

#[derive(Default)]
struct Description {
    form: Option<(Datatype, Allocation)>,
    dims: Vec<usize>,
    class: String,
    numbers: [Option<u64>; NUMBERS.len()],
    messages: Vec<u8>,
    count: u16,
}

impl Descriptions {
    /// Starts `header` with the messages that `describe` adds for such a dataset.
    pub(super) fn start(
        &mut self,
        header: &mut Header,
        form: (Datatype, Allocation),
        dims: &[usize],
        marks: &Marks<'_>,
        describe: impl FnOnce(&mut Header) -> Result<()>,
    ) -> Result<()> {
        const SLOTS: usize = 127;
        let header = header.cleared();
        let (Some(class), None, None) = (marks.class, marks.fields, marks.type_system) else {
            return describe(header);
        };
        // The greatest sizes of chunked data are not among what is compared.
        if form.1 == Allocation::Incremental {
            return describe(header);
        }
        let seed = class.len() + 8 * usize::from(marks.empty);
        let mix = |hash: usize, size: &usize| hash.wrapping_mul(31).wrapping_add(*size);
        self.0.resize_with(SLOTS, Description::default);
        let known = &mut self.0[dims.iter().fold(seed, mix) % SLOTS];
        let (form, numbers) = (Some(form), marks.numbers());
        if (known.form, &*known.dims, &*known.class, known.numbers) == (form, dims, class, numbers)
        {
            header.messages.extend_from_slice(&known.messages);
            header.count = known.count;
            return Ok(());
        }
        describe(header)?;
        (known.form, known.numbers, known.count) = (form, numbers, header.count);
        dims.clone_into(&mut known.dims);
        class.clone_into(&mut known.class);
        known.messages.clone_from(&header.messages);
        Ok(())
    }
}

impl File<'_, '_> {
    /// Completes the header that was started in the state, and gives its address.
    pub(super) fn put_header(&mut self, place: Place<'_>) -> Result<u64> {
        let (address, State { header, bytes, .. }) = (self.address(), &mut *self.state);
        bytes.clear();
        place.path(bytes);
        if !bytes.is_empty() {
            header.text(matlab::PATH, bytes)?;
        }
        header.encode(bytes)?;
        self.out.put(bytes).map(|()| address)
    }
}
