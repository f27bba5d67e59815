//! An open file.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::decode;
use super::directory::{self, Entry};
use crate::base::wire_glue::Skipping;
use crate::base::{ElementType, Result, Storage};
use crate::format::{
    Backend, ByteOrder, Context, Directory, Extras, Format, Mode, Stream, StreamedArray, byte_order,
};
use crate::generated::level4::{MatrixKind, Parts};
use crate::generated::wire::Endian;
use crate::value::{DenseShape, DenseSource, Selection, Step, Value, dense_source};

struct Level4 {
    storage: Arc<Storage>,
    entries: Vec<Entry>,
}

pub(crate) fn open(
    storage: &Arc<Storage>,
    cx: &mut Context<'_>,
) -> Result<(Box<dyn Backend>, Directory)> {
    let (entries, directory) = directory::scan(storage, cx)?;
    Ok((
        Box::new(Level4 {
            storage: Arc::clone(storage),
            entries,
        }),
        directory,
    ))
}

impl Level4 {
    fn streamed(&self, index: usize, cx: &Context<'_>) -> Result<Option<StreamedArray<'_>>> {
        let entry = &self.entries[index];
        if entry.shape.mopt.kind != MatrixKind::Numeric {
            return Ok(None);
        }
        let (storage, data) = entry.source(&self.storage);
        let mut stream = Stream::plain(storage, data, cx.pool);
        let Parts { real, imaginary } =
            Parts::read(&mut Skipping(&mut stream), entry.endian, entry.shape)?;
        let parts: Vec<_> = [real]
            .into_iter()
            .chain(imaginary)
            .map(|part| (part.0.start, entry.encoding()))
            .collect();
        let shape = DenseShape {
            element: ElementType::F64,
            dims: entry.dims()?,
            complex: entry.shape.complex,
        };
        Ok(Some(StreamedArray::new(shape, stream, &parts, None)))
    }
}

impl Backend for Level4 {
    fn read(&self, index: usize, cx: &mut Context<'_>) -> Result<Value> {
        let entry = &self.entries[index];
        if let Some(damage) = entry.damage.clone() {
            let (_, data) = entry.source(&self.storage);
            if cx.mode != Mode::Salvage || !entry.is_salvageable || data.is_empty() {
                return Err(damage);
            }
            cx.losses.push(damage.advise("those were kept"));
        }
        decode::value(&self.storage, entry, cx)
    }

    fn read_part(
        &self,
        index: usize,
        steps: &[Step],
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)> {
        if let [Step::Parentheses(subscripts), ..] = steps
            && let Some(mut array) = self.streamed(index, cx)?
        {
            let selection = Selection::new(subscripts, &array.shape().dims)?;
            let count = selection.dims.count();
            cx.charge(count as u64, array.shape().bytes(count))?;
            return Ok((dense_source::select(&mut array, &selection)?.into(), 1));
        }
        Ok((self.read(index, cx)?, 0))
    }

    fn dense(
        &self,
        index: usize,
        cx: &mut Context<'_>,
    ) -> Result<Option<Box<dyn DenseSource + Send + '_>>> {
        Ok(self.streamed(index, cx)?.map(|array| Box::new(array) as _))
    }

    fn plain_extent(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<Range<u64>>> {
        let array = self.streamed(index, cx)?;
        let array = array.filter(|_| self.entries[index].columns.is_none());
        Ok(array.and_then(|array| array.plain_extent()))
    }

    fn movable_extent(&self, index: usize) -> Option<Range<u64>> {
        Some(self.entries[index].offset..self.entries[index].data.end)
    }

    fn extensible_end(&self) -> Option<u64> {
        let last = self.entries.last()?;
        last.columns.is_none().then_some(last.data.end)
    }

    fn extras(&self, _: &HashSet<&str>, _: &mut Context<'_>) -> Result<Extras> {
        let has_records = self.entries.iter().any(|entry| entry.columns.is_some());
        let layout = has_records.then(|| "the layout in which PyFMI reads it".to_owned());
        Ok(Extras {
            lost: Vec::from_iter(layout),
            ..Extras::default()
        })
    }

    fn dialect(&self) -> (Format, ByteOrder) {
        let endian = self
            .entries
            .first()
            .map_or(Endian::Little, |entry| entry.endian);
        (Format::V4, byte_order(endian))
    }
}
