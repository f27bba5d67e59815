//! Writing front to back: each object after the ones that it points to.
//!
//! Only the superblock, the root group and the heap of field names are filled in afterwards.

mod carry;
mod check;
mod chunks;
mod containers;
mod dataset;
mod group;
mod growing;
mod header;
mod names;
mod signal_stream;
mod tiling;
mod tree;
mod values;

use self::header::{Descriptions, Header, Marks};
use self::names::NameHeap;
use self::values::Values;
use crate::base::names::before_nul;
use crate::base::zlib::Sampler;
use crate::base::{Error, Pool, Result, memory};
use crate::format::mcos::ObjectEncoder;
use crate::format::{
    Carried, Data, Encoder, Extensible, GrowingArray, Label, OpenRecord, Output, SignalStream,
    WriteOptions,
};
use crate::generated::hdf5::{NO_ADDRESS, Superblock, Symbol, SymbolKind, USER_BLOCK_LENGTH};
use crate::generated::hdf5_matlab as matlab;
use crate::generated::level5::{FileHeader, Version};
use crate::generated::signal_stream::GROUP;
use crate::generated::wire::{self, Endian};
use crate::value::Dims;

/// Room at the front for the superblock and a root group of about 140 variables. A file that is
/// later cut short then still lists them.
const FRONT: usize = 8 << 10;

/// Starts a file.
pub(crate) fn encoder(out: &mut Output<'_>, options: &WriteOptions) -> Result<Box<dyn Encoder>> {
    let mut front = Vec::new();
    let header = FileHeader::new(&options.description(), Version::Hdf5, None);
    checked(header.write(&mut front, Endian::Little))?;
    front.resize(USER_BLOCK_LENGTH as usize + FRONT, 0);
    out.put(&front)?;
    Ok(Box::new(State {
        level: options.compression_level,
        pool: options.pool,
        ..State::default()
    }))
}

/// A generated writer refuses only what is too long for its field.
fn checked(written: Result<(), wire::Error>) -> Result<()> {
    written.map_err(|error| {
        Error::unsupported(format!("version 7.3 cannot hold this ({error})"))
            .with_remedy("save it as version 7")
    })
}

#[derive(Default)]
struct State {
    level: Option<u8>,
    sampler: Sampler,
    pool: Pool,
    /// The members of the root group.
    variables: Vec<(String, u64)>,
    /// The members of `#refs#`, in the order of [`matlab::reference_name`].
    references: Vec<u64>,
    /// How many members of `#refs#` are an assigned `[]`, and the header of the last.
    blanks: (usize, u64),
    names: NameHeap,
    extensible: Extensible,
    descriptions: Descriptions,
    // These are kept only for their allocations.
    header: Header,
    bytes: Vec<u8>,
    elements: Vec<u8>,
}

/// The file, during one call.
struct File<'a, 'o> {
    out: &'a mut Output<'o>,
    state: &'a mut State,
}

impl File<'_, '_> {
    /// The address of the next byte.
    fn address(&self) -> u64 {
        self.out.position() - USER_BLOCK_LENGTH
    }

    /// Appends bytes, and gives their address.
    fn put(&mut self, bytes: &[u8]) -> Result<u64> {
        let address = self.address();
        self.out.put(bytes)?;
        Ok(address)
    }

    fn patch(&mut self, address: u64, bytes: &[u8]) -> Result<()> {
        self.out.patch(USER_BLOCK_LENGTH + address, bytes)
    }

    /// Gives the address of its header.
    fn data(&mut self, data: &Data<'_>, marks: Marks<'_>) -> Result<u64> {
        match data {
            Data::Value(value, objects) => {
                check::fits(value)?;
                Values::new(objects).value(self, value, marks)
            }
            Data::Dense(source) => {
                check::rank(&source.borrow().shape().dims)?;
                self.dense(*source.borrow_mut(), marks)
            }
            Data::Struct(layout, fields) => {
                let field = &mut |file: &mut File<'_, '_>, index: usize, marks: Marks<'_>| {
                    file.data(&fields[index], marks)
                };
                self.structure(&Dims::row(1), layout, marks, field)
            }
        }
    }

    fn reference_group(&mut self) -> Result<u64> {
        // Eight letters are enough for more references than fit in memory.
        let named = |(index, header)| {
            let mut letters = matlab::reference_name(index);
            (std::array::from_fn(|_| letters.next().unwrap_or(0)), header)
        };
        let references = std::mem::take(&mut self.state.references);
        // The lists below, and each one's symbol and name in the group.
        memory::require_each(references.len(), 160)?;
        let mut members: Vec<([u8; 8], u64)> =
            references.into_iter().enumerate().map(named).collect();
        members.sort_unstable_by_key(|(name, _)| u64::from_be_bytes(*name));
        let members = members
            .iter()
            .map(|(name, header)| (before_nul(name), *header));
        self.group(members.collect(), &Marks::default())
    }

    /// Writes the root group and the superblock.
    fn complete(&mut self) -> Result<()> {
        let variables = std::mem::take(&mut self.state.variables);
        let members = || group::by_bytes(&variables);
        let header = Superblock::LENGTH as u64;
        let listing_at = header + Header::of_root(Default::default())?.len() as u64;
        let (mut listing, mut table) = group::encode(listing_at, members())?;
        if listing_at as usize + listing.len() > FRONT {
            (listing, table) = group::encode(self.address(), members())?;
            self.put(&std::mem::take(&mut listing))?;
        }
        let superblock = Superblock {
            base: USER_BLOCK_LENGTH,
            free_space: NO_ADDRESS,
            file_length: self.out.position(),
            driver: NO_ADDRESS,
            root: Symbol {
                name_offset: 0,
                header,
                kind: SymbolKind::Group,
                table,
            },
        };
        let mut front = Vec::new();
        checked(superblock.write(&mut front, Endian::Little))?;
        self.patch(0, &[front, Header::of_root(table)?, listing].concat())
    }
}

impl Encoder for State {
    fn write(&mut self, out: &mut Output<'_>, label: Label<'_>, data: Data<'_>) -> Result<()> {
        let header = File { out, state: self }.data(&data, Marks::of(label))?;
        self.variables.push((label.name.to_owned(), header));
        Ok(())
    }

    fn write_growing(
        &mut self,
        out: &mut Output<'_>,
        label: Label<'_>,
        array: GrowingArray<'_>,
    ) -> Result<usize> {
        let (header, last_dim) = File { out, state: self }.growing(array, Marks::of(label))?;
        self.variables.push((label.name.to_owned(), header));
        Ok(last_dim)
    }

    fn carry(
        &mut self,
        out: &mut Output<'_>,
        label: Label<'_>,
        mut old: Carried<'_>,
    ) -> Result<()> {
        check::variable_name(label.name)?;
        let (mut file, root) = (File { out, state: self }, old.root);
        let header = file.carry(&mut old, root, 0, Marks::of(label))?;
        self.variables.push((label.name.to_owned(), header));
        Ok(())
    }

    fn keep_extensible(&mut self, extensible: Extensible) {
        self.extensible = extensible;
    }

    fn write_signal_stream(
        &mut self,
        out: &mut Output<'_>,
        stream: &SignalStream,
        open: OpenRecord<'_>,
    ) -> Result<()> {
        let header = File { out, state: self }.signal_stream(stream, open)?;
        self.variables.push((GROUP.to_owned(), header));
        Ok(())
    }

    fn finish(&mut self, out: &mut Output<'_>, objects: &ObjectEncoder) -> Result<()> {
        if let Some(parts) = objects.subsystem(Endian::Little)? {
            let header = Values::new(objects).subsystem(&mut File { out, state: self }, &parts)?;
            self.variables.push((matlab::SUBSYSTEM.to_owned(), header));
        }
        let mut file = File { out, state: self };
        if !file.state.references.is_empty() {
            let header = file.reference_group()?;
            file.state
                .variables
                .push((matlab::REFERENCES.to_owned(), header));
        }
        file.close_collection()?;
        file.complete()
    }
}
