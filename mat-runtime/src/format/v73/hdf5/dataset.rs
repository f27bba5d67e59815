//! The elements of a dataset.

use std::ops::Range;

use hdf5_reader::messages::dataspace::DataspaceType;
use hdf5_reader::messages::layout::DataLayout;
use smallvec::SmallVec;

use super::chunk_index::{Grid, Span};
use super::{File, Object, Source, StoredType};
use crate::base::{
    ElementType, Error, ErrorKind, LEAST_DISCARDED, Numbers, Pool, Result, SHARE, memory, pages,
    zlib,
};
use crate::format::{Context, Mode, as_damage};
use crate::generated::hdf5::NO_ADDRESS;
use crate::generated::hdf5_object::MAX_RANK;
use crate::value::{DenseArray, Dims, Part, Selection, Size};

/// What the error blames when a read decodes more than the file could inflate to. Everything but an
/// array's fill values counts towards that limit, which an intact file never reaches.
pub(crate) const UNSTORED: &str = "repeated references and unwritten parts";

pub(super) enum DataLocation {
    Compact(Vec<u8>),
    Contiguous(u64),
    Chunked(Box<Grid>),
    /// Every element has the fill value.
    Nowhere,
}

pub(crate) struct Dataset {
    address: u64,
    /// In MATLAB's order.
    pub(crate) dims: Dims,
    pub(crate) stored: StoredType,
    pub(super) place: DataLocation,
    /// One element, unless it is all zeros.
    pub(super) fill: Option<Vec<u8>>,
    /// Bytes in a decoded element, if this is an array that may have been preallocated.
    decoded_width: Option<usize>,
}

impl Dataset {
    /// Takes what it needs out of `object`.
    pub(crate) fn new(file: &File, object: &mut Object) -> Result<Self> {
        let address = object.address;
        let unsupported = |message: &str| Error::unsupported(message).at(file.offset(address));
        if object.is_external {
            return Err(unsupported(
                "the data is in an external file, which is never opened",
            ));
        }
        let (Some(space), Some(datatype), Some(layout)) =
            (&object.dataspace, &object.datatype, object.layout.take())
        else {
            return Err(file.damaged(address, "expected an HDF5 dataset"));
        };
        let stored = StoredType::of(datatype)
            .and_then(|stored| stored.packed(object.packing))
            .ok_or_else(|| unsupported("the HDF5 type of the data is none that MATLAB saves"))?;
        let sizes = space
            .dims
            .iter()
            .rev()
            .map(|size| file.size(address, *size));
        let sizes: SmallVec<[usize; 4]> = sizes.collect::<Result<_>>()?;
        let dims = match space.dataspace_type {
            DataspaceType::Null if sizes.is_empty() => Some(Dims::empty()),
            _ => Dims::new(&sizes).ok().filter(|_| sizes.len() <= MAX_RANK),
        };
        let length = dims
            .as_ref()
            .and_then(|dims| dims.exact_count().checked_mul(stored.width() as u64));
        let (Some(dims), Some(length)) = (dims, length) else {
            let message = format!("{} is too many elements to count", Size(&sizes));
            return Err(file.damaged(address, message));
        };
        let misfit = |found: u64| {
            let message = format!("a {} array takes {length} bytes, not {found}", Size(&dims));
            Err(file.damaged(address, message))
        };
        let place = match layout {
            DataLayout::Compact { data } if data.len() as u64 == length => {
                DataLocation::Compact(data)
            }
            DataLayout::Compact { data } => return misfit(data.len() as u64),
            DataLayout::Contiguous { address, .. } | DataLayout::Chunked { address, .. }
                if address == NO_ADDRESS =>
            {
                DataLocation::Nowhere
            }
            DataLayout::Contiguous { address, size } if [length, u64::MAX].contains(&size) => {
                DataLocation::Contiguous(address)
            }
            DataLayout::Contiguous { size, .. } => return misfit(size),
            DataLayout::Chunked {
                address,
                dims,
                chunk_indexing,
                ..
            } => {
                let grid = Grid::new(file, object, stored.width(), address, &dims, chunk_indexing);
                DataLocation::Chunked(grid?)
            }
        };
        let fill = object
            .fill
            .take()
            .filter(|fill| fill.iter().any(|byte| *byte != 0));
        if fill.iter().any(|fill| fill.len() != stored.width()) {
            return Err(file.damaged(address, "the HDF5 fill value is not one element"));
        }
        Ok(Self {
            address,
            dims,
            stored,
            place,
            fill,
            decoded_width: None,
        })
    }

    /// Has its fill values count as `element` against [`crate::Limits::max_fill`]. Those of
    /// references, indices and sizes count as unstored, since no real file has any.
    pub(crate) fn preallocated(self, element: ElementType) -> Self {
        let decoded = element.width() * (1 + usize::from(self.stored.is_complex()));
        Self {
            decoded_width: Some(decoded.max(self.stored.width())),
            ..self
        }
    }

    /// Counts a read that gives `filled` fill values, and decodes `stored` bytes for the rest.
    fn charge(&self, file: &File, filled: usize, stored: u64, cx: &mut Context<'_>) -> Result<()> {
        if filled > 0 {
            let offset = file.offset(self.address);
            let width = self.decoded_width.unwrap_or(self.stored.width());
            let bytes = (filled as u64).saturating_mul(width as u64);
            match self.decoded_width.is_some() && cx.is_first_fill(offset) {
                true => (file.container.fill).charge(self.address, bytes, cx.limits())?,
                false => cx.charge_unstored(bytes, UNSTORED)?,
            }
            let message = "some elements were never written, and read as the HDF5 fill value";
            cx.warn(offset, message);
        }
        cx.charge_unstored(stored, UNSTORED)
    }

    /// Counts a read of all the elements.
    pub(crate) fn charge_whole(&self, file: &File, cx: &mut Context<'_>) -> Result<()> {
        let count = self.dims.require_countable()?;
        let written = match &self.place {
            DataLocation::Chunked(grid) => {
                let spans = grid.everything();
                grid.elements_in(&grid.find(file, &spans)?, &spans)
            }
            DataLocation::Nowhere => 0,
            DataLocation::Compact(_) | DataLocation::Contiguous(_) => count,
        };
        let stored = written as u64 * self.stored.width() as u64;
        self.charge(file, count - written, stored, cx)
    }

    /// Where the elements are in the file, if they are in one run.
    pub(crate) fn extent(&self, file: &File) -> Result<Option<Range<u64>>> {
        let DataLocation::Contiguous(address) = self.place else {
            return Ok(None);
        };
        let length = self.dims.exact_count() * self.stored.width() as u64;
        file.require(address, length).map(Some)
    }

    /// The address and the length of each run of data that lies outside the header.
    #[cfg(feature = "inspect")]
    pub(crate) fn stored_runs(&self, file: &File) -> Result<Vec<(u64, u64)>> {
        Ok(match &self.place {
            DataLocation::Contiguous(address) => {
                vec![(*address, (self.dims.count() * self.stored.width()) as u64)]
            }
            DataLocation::Chunked(grid) => (grid.find(file, &grid.everything())?.iter())
                .map(|chunk| (chunk.address, chunk.length))
                .collect(),
            DataLocation::Compact(_) | DataLocation::Nowhere => Vec::new(),
        })
    }

    /// Fails if some of the data lies past the end of the file.
    pub(crate) fn require_present(&self, file: &File) -> Result<()> {
        match &self.place {
            DataLocation::Chunked(grid) => (grid.find(file, &grid.everything())?.iter())
                .try_for_each(|chunk| file.require(chunk.address, chunk.length).map(drop)),
            _ => self.extent(file).map(drop),
        }
    }

    /// All the elements, as `element`.
    pub(crate) fn read(
        &self,
        file: &File,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<DenseArray> {
        let raw = self.read_raw(file, cx)?;
        self.array(file, self.dims.clone(), raw, element, cx)
    }

    /// All the elements, as they are stored.
    pub(crate) fn read_raw(&self, file: &File, cx: &mut Context<'_>) -> Result<Numbers> {
        if let DataLocation::Chunked(grid) = &self.place {
            return self.read_box(file, grid, &grid.everything(), cx);
        }
        self.extent(file)?;
        self.charge_whole(file, cx)?;
        let mut raw = self.allocate(self.dims.count(), cx)?;
        self.read_run(file, 0, raw.bytes_mut(), cx.pool)?;
        Ok(raw)
    }

    /// The selected elements, as `element`, from only the chunks that hold them.
    pub(crate) fn select(
        self,
        file: &File,
        selection: &Selection,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<DenseArray> {
        let (rising, reorder) = selection.in_file_order();
        if let DataLocation::Chunked(grid) = &self.place
            && let Some(spans) = grid.spans(&rising)
        {
            let raw = self.read_box(file, grid, &spans, cx)?;
            let array = self.array(file, rising.dims, raw, element, cx)?;
            return match reorder {
                Some(reorder) => reorder.dense(&array),
                None => Ok(array),
            };
        }
        let count = selection.dims.count();
        // Listing every chunk would make a small slice slow, so this counts only the elements
        // that a file of this size cannot have stored.
        let storable = zlib::most_inflated(file.storage().len()) / self.stored.width() as u64;
        let filled = count.saturating_sub(usize::try_from(storable).unwrap_or(usize::MAX));
        self.charge(file, filled, (count - filled) as u64, cx)?;
        let mut source = Source::new(file, self, element, cx)?;
        cx.select(&mut source, selection)
    }

    fn allocate(&self, count: usize, cx: &mut Context<'_>) -> Result<Numbers> {
        let element = self.stored.number().element;
        let length = count as u64 * self.stored.width() as u64;
        // References are counted as the values that they lead to.
        let counted = !matches!(self.stored, StoredType::Reference | StoredType::Name);
        cx.charge(if counted { count as u64 } else { 0 }, length)?;
        let numbers = length.div_ceil(element.width() as u64);
        Numbers::zeroed(element, memory::count_of(numbers, element.width())?)
    }

    fn read_box(
        &self,
        file: &File,
        grid: &Grid,
        spans: &[Span],
        cx: &mut Context<'_>,
    ) -> Result<Numbers> {
        let sizes = Vec::from_iter(spans.iter().rev().map(|span| span.count));
        let count = Dims::new(&sizes)?.require_countable()?;
        let chunks = grid.find(file, spans)?;
        let inflated = (chunks.len() as u64).saturating_mul(grid.chunk_length as u64);
        cx.check_buffer(grid.chunk_length as u64)?;
        let filled = count - grid.elements_in(&chunks, spans);
        self.charge(file, filled, inflated, cx)?;
        let mut raw = self.allocate(count, cx)?;
        let out = &mut raw.bytes_mut()[..count * self.stored.width()];
        if filled > 0 {
            self.fill_zeros(out);
        }
        let salvage = cx.mode == Mode::Salvage;
        let faults = grid.read(file, &chunks, spans, out, cx.pool, salvage);
        let mut faults = faults.into_iter();
        match faults.next() {
            Some(fault) if salvage && fault.kind() == ErrorKind::Damaged => {
                let (bad, all) = (faults.len() + 1, chunks.len());
                cx.losses.push(fault.advise(format!(
                    "{bad} of {all} chunks are damaged, and their elements are zero or may be wrong"
                )));
            }
            Some(fault) => return Err(fault),
            None => {}
        }
        Ok(raw)
    }

    /// Puts the fill value in elements that are zero so far.
    pub(super) fn fill_zeros(&self, out: &mut [u8]) {
        if let Some(fill) = &self.fill {
            out.chunks_exact_mut(fill.len())
                .for_each(|slot| slot.copy_from_slice(fill));
        }
    }

    /// Reads from element `first` into `out`, which is zeros. Chunks are not read this way.
    pub(super) fn read_run(
        &self,
        file: &File,
        first: usize,
        out: &mut [u8],
        pool: Pool,
    ) -> Result<()> {
        /// A shorter run is likely to share a page with the next.
        const CACHED: usize = 2048;
        let (width, length) = (self.stored.width(), out.len());
        let (start, out) = (
            first as u64 * width as u64,
            &mut out[..length - length % width],
        );
        match self.place {
            DataLocation::Compact(ref data) => {
                out.copy_from_slice(&data[first * width..][..out.len()])
            }
            DataLocation::Contiguous(address) if out.len() <= CACHED => {
                out.copy_from_slice(&file.bytes(address + start, out.len() as u64)?);
            }
            DataLocation::Contiguous(address) => {
                file.storage()
                    .read_parallel(file.offset(address) + start, out, pool)?;
            }
            DataLocation::Chunked(_) | DataLocation::Nowhere => self.fill_zeros(out),
        }
        Ok(())
    }

    /// Splits, swaps and converts raw elements.
    fn array(
        &self,
        file: &File,
        dims: Dims,
        mut raw: Numbers,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<DenseArray> {
        let (number, count) = (self.stored.number(), dims.count());
        let parts = if self.stored.is_complex() {
            let [real, imaginary] = self.split(raw, count, cx.pool)?;
            (real, Some(imaginary))
        } else {
            number.make_native(raw.bytes_mut());
            (raw, None)
        };
        let mut convert = |part: Numbers| {
            let growth = element.width().saturating_sub(number.element.width());
            cx.charge(0, count as u64 * growth as u64)?;
            if number.element == element {
                return Ok(part);
            }
            let all = 0..part.bytes().len();
            (part.convert_away(all, number.element, element, cx.pool))
                .map_err(|error| self.misfit(file, error))
        };
        let (real, imaginary) = (convert(parts.0)?, parts.1.map(convert).transpose()?);
        Ok(DenseArray::from_parts(dims, real, imaginary))
    }

    /// The real and the imaginary parts. The memory of `raw` is given back as it is read.
    fn split(&self, mut raw: Numbers, count: usize, pool: Pool) -> Result<[Numbers; 2]> {
        let (stored, element) = (self.stored, self.stored.number().element);
        let is_large = raw.bytes().len() >= LEAST_DISCARDED;
        let mut imaginary = Numbers::zeroed(element, count)?;
        let shares = (raw.bytes_mut().chunks_mut(SHARE * stored.width()))
            .zip(imaginary.bytes_mut().chunks_mut(SHARE * element.width()));
        let real =
            Numbers::from_shares(element, count, shares, pool, |(raw, imaginary), _, real| {
                stored.extract(raw, Part::Real, real);
                stored.extract(raw, Part::Imaginary, imaginary);
                if is_large {
                    pages::discard(raw);
                }
                Ok(())
            })?;
        Ok([real, imaginary])
    }

    /// A number that its class cannot hold is the file's fault.
    pub(super) fn misfit(&self, file: &File, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Mismatch => as_damage(error).at(file.offset(self.address)),
            _ => error,
        }
    }
}
