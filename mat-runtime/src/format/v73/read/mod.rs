//! MATLAB's values, from groups and datasets.

mod arrays;
mod directory;
mod extras;
mod fields;
mod node;
mod part;
mod pieces;
mod signal_stream;
mod values;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use hdf5_reader::global_heap::GlobalHeapCollection;

use self::node::{Form, Role};
#[cfg(feature = "inspect")]
pub(super) use self::node::{trimmed, whole_number};
use self::part::{KnownFields, Walk};
use self::pieces::Pieces;
use super::hdf5::{Container, File, Member, Members, Source, StoredType};
use crate::base::{NumbersRef, Result, Storage};
use crate::format::{
    Backend, Cache, Context, DenseReader, Extras, Mode, Opened, StoredTree, VariableInfo,
};
use crate::generated::hdf5_matlab as matlab;
use crate::value::{
    Borrowed, CellArray, DenseSource, Dims, Opaque, Step, StructArray, StructLayout, Value,
    cell_step,
};

/// Lists the variables of a file whose header says 7.3.
pub(crate) fn open(storage: &Arc<Storage>, cx: &mut Context<'_>) -> Result<Opened> {
    let (variables, directory) = directory::list(Container::open(storage)?, cx)?;
    Ok((Box::new(variables), directory))
}

struct Variables {
    container: Container,
    members: Vec<Member>,
    subsystem: Option<Member>,
    known_fields: KnownFields,
}

/// One thread's state during one read.
pub(super) struct Reader {
    pub(super) file: File,
    /// The headers of the values that are being read, the outermost first.
    ancestors: Vec<u64>,
    collections: HashMap<u64, GlobalHeapCollection>,
    /// Neighbouring structs mostly have the same fields, and then share them.
    last_layout: Arc<StructLayout>,
    /// False once the work is spread over the threads.
    may_share: bool,
}

impl Reader {
    pub(super) fn new(container: &Container) -> Self {
        Self {
            file: File::new(container.clone()),
            ancestors: Vec::new(),
            collections: HashMap::new(),
            last_layout: Arc::default(),
            may_share: true,
        }
    }

    /// The `MCOS` member of the subsystem, whose cells are at `depth`. Neither the column nor the
    /// metadata in its first cell is ever replaced by a stand-in.
    fn file_wrapper(&mut self, address: u64, depth: usize, cx: &mut Context<'_>) -> Result<Value> {
        let mut node = self.node(address, cx)?;
        if node.is_size_only {
            return Ok(Value::default());
        }
        let addresses = self.references(&self.dataset(&mut node.object, Form::Cell)?, cx)?;
        let (metadata, rest) = addresses.split_at(addresses.len().min(1));
        let mode = cx.mode;
        if mode == Mode::SizesOnly {
            cx.mode = Mode::Exact;
        }
        let cells = self.children(metadata, &cell_step, depth, cx);
        cx.mode = mode;
        let mut cells = cells?;
        cells.append(&mut self.children(rest, &|index| cell_step(index + 1), depth, cx)?);
        let cells = CellArray::from_parts(Dims::column(cells.len()), cells).into();
        Ok(Opaque::new(matlab::MCOS.into(), matlab::FILE_WRAPPER.into(), cells).into())
    }
}

impl Backend for Variables {
    fn read(&self, index: usize, cx: &mut Context<'_>) -> Result<Value> {
        Reader::new(&self.container).value(self.members[index].address()?, 0, cx)
    }

    fn read_part(
        &self,
        index: usize,
        steps: &[Step],
        cache: &Arc<Cache>,
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)> {
        let walk = Walk::new(self, cache);
        walk.read(self.members[index].address()?, steps, cx)
    }

    fn header_at(
        &self,
        index: usize,
        steps: &[Step],
        cache: &Arc<Cache>,
        cx: &mut Context<'_>,
    ) -> Result<Option<VariableInfo>> {
        let walk = Walk::new(self, cache);
        walk.header(self.members[index].address()?, steps, cx)
    }

    fn dense(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<DenseReader<'_>>> {
        let mut reader = Reader::new(&self.container);
        let mut node = reader.node(self.members[index].address()?, cx)?;
        let (Form::Dense(element), Role::Plain) = (node.form, &node.role) else {
            return Ok(None);
        };
        // An empty array has no dataset of elements, but is an array all the same.
        if node.is_size_only {
            let none = NumbersRef {
                element,
                bytes: &[],
            };
            let imaginary = node.is_complex().then_some(none);
            let dims = reader.stored_dims(&mut node, cx)?;
            return Ok(Some(Box::new(Borrowed::new(dims, none, imaginary))));
        }
        let dataset = reader.array_dataset(&mut node)?;
        dataset.charge_whole(&reader.file, cx)?;
        let source = Source::new(&reader.file, dataset, element, cx)?;
        Ok(Some(Box::new(source)))
    }

    fn plain_extent(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<Range<u64>>> {
        let mut reader = Reader::new(&self.container);
        let mut node = reader.node(self.members[index].address()?, cx)?;
        let (Form::Dense(element), Role::Plain, false) = (node.form, &node.role, node.is_size_only)
        else {
            return Ok(None);
        };
        let dataset = reader.array_dataset(&mut node)?;
        match dataset.stored {
            StoredType::Real(number) if number.is_native(element) => dataset.extent(&reader.file),
            _ => Ok(None),
        }
    }

    fn stored_tree(&self, index: usize) -> Option<Box<dyn StoredTree>> {
        let (reader, root) = (Reader::new(&self.container), self.members[index].header?);
        Some(Box::new(Pieces::new(reader, root)))
    }

    fn subsystem(&self, cx: &mut Context<'_>) -> Result<Option<(Vec<Value>, u64)>> {
        /// The struct, the opaque value and its cell column.
        const WRAPPING: usize = 3;
        /// A default value is in a struct, in a cell of that column.
        const DEFAULTS: usize = 2;
        let Some(member) = &self.subsystem else {
            return Ok(None);
        };
        cx.free_depth = WRAPPING + DEFAULTS;
        let mut reader = Reader::new(&self.container);
        let group = reader.object(member.address()?, cx)?;
        let mut fields = Vec::new();
        for member in Members::read(&reader.file, &group)?.list {
            let address = member.address()?;
            let value = match &*member.name {
                matlab::MCOS => reader.file_wrapper(address, WRAPPING, cx)?,
                _ => reader.value(address, 1, cx)?,
            };
            fields.push((member.name, value));
        }
        let systems = StructArray::from_iter(fields).into();
        Ok(Some((vec![systems], reader.file.offset(group.address))))
    }

    fn extras(&self, dropped: &HashSet<&str>, cx: &mut Context<'_>) -> Result<Extras> {
        Reader::new(&self.container).extras(dropped, cx)
    }

    fn record_bytes(&self, address: u64, cx: &mut Context<'_>) -> Result<Box<dyn DenseSource>> {
        let bytes = Reader::new(&self.container).record_bytes(address, cx)?;
        Ok(Box::new(bytes))
    }
}
