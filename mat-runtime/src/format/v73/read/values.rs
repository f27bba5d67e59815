//! Whole values, and the values inside them.

use super::Reader;
use super::fields::Fields;
use super::node::{Form, Role, StoredValue};
use crate::base::{ElementType, Error, ErrorKind, Result, memory};
use crate::format::v73::hdf5::{Dataset, Member, Source, UNSTORED};
use crate::format::{Context, Mode};
use crate::generated::hdf5::NO_ADDRESS;
use crate::generated::hdf5_matlab as matlab;
use crate::value::{
    CellArray, DenseSource, Dims, FunctionHandle, Opaque, Part, StructArray, Value, cell_step,
    field_step, stand_in,
};

/// The step in a path to the child with this index.
pub(super) type StepTo<'a> = &'a (dyn Fn(usize) -> String + Sync);

fn needs_stand_in(dims: &Dims, cx: &Context<'_>) -> bool {
    cx.mode == Mode::SizesOnly && dims.count() > stand_in::MOST_ELEMENTS
}

impl Reader {
    /// The value whose header is at `address`.
    pub(super) fn value(
        &mut self,
        address: u64,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let node = self.descend(address, depth, cx)?;
        self.value_of(node, depth, cx)
    }

    /// The header at `address`, if a value may be there and so deep.
    pub(super) fn descend(
        &mut self,
        address: u64,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Box<StoredValue>> {
        if matches!(address, 0 | NO_ADDRESS) {
            return Err(Error::damaged("a reference leads nowhere"));
        }
        if self.ancestors.contains(&address) {
            let message = "a reference cycle: this value contains itself";
            return Err(self.file.damaged(address, message));
        }
        cx.check_depth(depth)?;
        self.node(address, cx)
    }

    pub(super) fn value_of(
        &mut self,
        mut node: Box<StoredValue>,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let address = node.object.address;
        // A function handle's description and a foreign payload are values of their own.
        let depth = match &node.role {
            Role::Opaque {
                type_system,
                boxed: false,
                ..
            } if type_system != matlab::MCOS => depth + 1,
            Role::Function => depth + 1,
            _ => depth,
        };
        self.ancestors.push(address);
        let inside = match node.form {
            Form::Cell => self.cell(&mut node, depth, cx),
            Form::Struct => self.structure(&mut node, depth, cx),
            _ => self.array(&mut node, cx),
        };
        self.ancestors.pop();
        self.wrap(&mut node, inside, cx)
            .map_err(|error| error.at(self.file.offset(address)))
    }

    #[inline(never)]
    fn wrap(
        &self,
        node: &mut StoredValue,
        inside: Result<Value>,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let inside = inside?;
        if !node.has_class {
            let attribute = matlab::CLASS;
            let message = format!("there is no {attribute}, so the class follows the HDF5 type");
            cx.warn(self.file.offset(node.object.address), message);
        }
        Ok(match std::mem::replace(&mut node.role, Role::Plain) {
            Role::Plain | Role::OldObject(_) => inside,
            Role::Function if inside.is_empty() => {
                FunctionHandle::empty(Dims::new(inside.dims())?).into()
            }
            Role::Function => FunctionHandle::from_description(inside).into(),
            Role::Opaque {
                type_system,
                class_name,
                boxed,
            } => {
                let payload = match inside {
                    Value::Cell(cell) if boxed && cell.cells().len() == 1 => {
                        cell.into_cells().remove(0)
                    }
                    other => other,
                };
                cx.met_opaque = true;
                Value::Opaque(Opaque::new(type_system, class_name, payload))
            }
        })
    }

    #[inline(never)]
    fn array(&self, node: &mut StoredValue, cx: &mut Context<'_>) -> Result<Value> {
        if let Form::Sparse(element) = node.form {
            if cx.mode == Mode::SizesOnly {
                let parts = self.sparse_parts(node, element, cx)?;
                return Ok(stand_in::new(&parts.dims, None));
            }
            return self.sparse(node, element, cx);
        }
        if node.is_size_only {
            return self.empty_array_of_size(node, cx);
        }
        let dataset = self.array_dataset(node)?;
        match (node.form, needs_stand_in(&dataset.dims, cx)) {
            (Form::Dense(element), false) => Ok(dataset.read(&self.file, element, cx)?.into()),
            (Form::Dense(element), true) => {
                let mut source = Source::new(&self.file, dataset, element, cx)?;
                let head = (source.read(Part::Real, 0..stand_in::KEPT_ELEMENTS)?).to_numbers()?;
                cx.charge_unstored(source.held_length() as u64, UNSTORED)?;
                Ok(stand_in::new(&source.shape().dims, Some(head)))
            }
            (_, false) => self.text(&dataset, cx),
            (_, true) => Ok(stand_in::new(&dataset.dims, None)),
        }
    }

    pub(super) fn references(&self, dataset: &Dataset, cx: &mut Context<'_>) -> Result<Vec<u64>> {
        dataset.read(&self.file, ElementType::U64, cx)?.into_vec()
    }

    /// The size of a cell array and its references, or no references if it gets a stand-in.
    #[inline(never)]
    fn cell_references(
        &self,
        node: &mut StoredValue,
        cx: &mut Context<'_>,
    ) -> Result<(Dims, Option<Vec<u64>>)> {
        if node.is_size_only {
            return Ok((self.stored_dims(node, cx)?, Some(Vec::new())));
        }
        let dataset = self.dataset(&mut node.object, Form::Cell)?;
        let addresses = (!needs_stand_in(&dataset.dims, cx)).then(|| self.references(&dataset, cx));
        Ok((dataset.dims, addresses.transpose()?))
    }

    fn cell(
        &mut self,
        node: &mut StoredValue,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let (dims, addresses) = self.cell_references(node, cx)?;
        let Some(addresses) = addresses else {
            return Ok(stand_in::new(&dims, None));
        };
        let cells = self.children(&addresses, &cell_step, depth + 1, cx)?;
        Ok(CellArray::from_parts(dims, cells).into())
    }

    fn structure(
        &mut self,
        node: &mut StoredValue,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let fields = self.fields(node, cx)?;
        if needs_stand_in(&fields.dims, cx) {
            return Ok(stand_in::new(&fields.dims, None));
        }
        let addresses = self.field_addresses(&fields, cx)?;
        let Fields { dims, layout, .. } = fields;
        let step = |index| field_step(&layout.fields, dims.count(), index);
        let values = self.children(&addresses, &step, depth + 1, cx)?;
        Ok(StructArray::from_parts(dims, layout, values).into())
    }

    /// Where every field of the first element is, then of the second.
    #[inline(never)]
    pub(super) fn field_addresses(
        &self,
        fields: &Fields,
        cx: &mut Context<'_>,
    ) -> Result<Vec<u64>> {
        if fields.layout.fields.is_empty() {
            let count = fields.dims.count() as u64;
            cx.charge_unstored(count, "the elements of structs without fields")?;
            cx.charge(count, 0)?;
        }
        if !fields.by_reference {
            let address = |member: &Member| {
                member
                    .address()
                    .map_err(|error| error.within(format!(".{}", member.name)))
            };
            return fields.members.iter().map(address).collect();
        }
        let column = |field| self.references(&self.column(fields, field, cx)?, cx);
        interleave((0..fields.members.len()).map(column))
    }

    /// The values at `addresses`, which are at `depth`.
    ///
    /// They are read in the order of the file, whichever order a writer chose.
    pub(super) fn children(
        &mut self,
        addresses: &[u64],
        step: StepTo<'_>,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Vec<Value>> {
        const LEAST_SHARED_FILE: u64 = 256 << 10;
        const LEAST_SHARED_COUNT: usize = 32;
        let (mut order, mut values) = prepare(addresses, cx)?;
        let batch = Batch {
            addresses,
            step,
            depth,
        };
        if self.may_share
            && addresses.len() >= LEAST_SHARED_COUNT
            && self.file.storage().len() >= LEAST_SHARED_FILE
        {
            self.share(&batch, &order, &mut values, cx)?;
        } else {
            self.fill(&batch, &order, &mut values, cx)?;
        }
        for slot in 0..order.len() {
            while order[slot] != slot {
                let home = order[slot];
                values.swap(slot, home);
                order.swap(slot, home);
            }
        }
        Ok(values)
    }

    /// As [`Self::fill`], on all threads.
    #[inline(never)]
    fn share(
        &self,
        batch: &Batch<'_>,
        order: &[usize],
        values: &mut [Value],
        cx: &mut Context<'_>,
    ) -> Result<()> {
        let length = order.len().div_ceil(16).min(2048);
        let jobs = Vec::from_iter(order.chunks(length).zip(values.chunks_mut(length)));
        let forks = cx.pool.map(jobs, |(order, values)| {
            let mut reader = Self::new(&self.file.container);
            (reader.may_share, reader.ancestors) = (false, self.ancestors.clone());
            let mut fork = cx.fork();
            reader.fill(batch, order, values, &mut fork).map(|()| fork)
        });
        forks.into_iter().try_for_each(|fork| cx.merge(fork?))
    }

    /// Puts the child with each index in `order` in the matching slot of `values`.
    fn fill(
        &mut self,
        batch: &Batch<'_>,
        order: &[usize],
        values: &mut [Value],
        cx: &mut Context<'_>,
    ) -> Result<()> {
        let mut blank: Option<(u64, Value)> = None;
        for (index, slot) in order.iter().zip(values) {
            let address = batch.addresses[*index];
            // Any number of cells may refer to one `[]`.
            if let Some((_, value)) = blank.as_ref().filter(|(known, _)| *known == address) {
                *slot = value.clone();
                continue;
            }
            let (step, losses) = (|| (batch.step)(*index), cx.losses.len());
            let read = |cx: &mut Context<'_>| {
                let value = self.value(address, batch.depth, cx);
                value.map(|value| *slot = value)
            };
            match cx.within(step, read) {
                Ok(()) if slot.is_blank() => blank = Some((address, slot.clone())),
                outcome => note_losses(outcome, losses, &step, cx)?,
            }
        }
        Ok(())
    }
}

struct Batch<'a> {
    addresses: &'a [u64],
    step: StepTo<'a>,
    depth: usize,
}

/// The indices of `addresses` in the order of the file, and an unset `[]` for each.
#[inline(never)]
fn prepare(addresses: &[u64], cx: &mut Context<'_>) -> Result<(Vec<usize>, Vec<Value>)> {
    let count = addresses.len();
    cx.charge_values(count as u64)?;
    let (mut order, mut values) = (memory::with_capacity(count)?, memory::with_capacity(count)?);
    order.extend(0..count);
    order.sort_unstable_by_key(|index: &usize| (addresses[*index], *index));
    values.resize_with(count, Value::unset);
    Ok((order, values))
}

/// In a salvage, a bad child is a loss, and the losses from `first` on are under `step`.
#[inline(never)]
fn note_losses(
    outcome: Result<()>,
    first: usize,
    step: &dyn Fn() -> String,
    cx: &mut Context<'_>,
) -> Result<()> {
    for loss in &mut cx.losses[first..] {
        loss.place_mut().prefix(step());
    }
    match outcome {
        Err(error)
            if cx.mode == Mode::Salvage
                && matches!(error.kind(), ErrorKind::Damaged | ErrorKind::Unsupported) =>
        {
            cx.charge_unstored(1024, "damaged references")?;
            cx.losses.push(error.advise("it was replaced by []"));
            Ok(())
        }
        other => other,
    }
}

/// The first item of each column, then the second.
pub(super) fn interleave(columns: impl Iterator<Item = Result<Vec<u64>>>) -> Result<Vec<u64>> {
    let columns = columns.collect::<Result<Vec<_>>>()?;
    let count = columns.first().map_or(0, Vec::len);
    let mut all = memory::with_capacity(count * columns.len())?;
    all.extend((0..count).flat_map(|row| columns.iter().map(move |column| column[row])));
    Ok(all)
}
