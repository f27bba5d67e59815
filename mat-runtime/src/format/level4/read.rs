//! An open file.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::decode;
use super::directory::{self, Entry};
use crate::base::{ElementType, Result, Storage};
use crate::format::{
    Backend, Cache, Context, DenseReader, Extras, Mode, Opened, Stream, StreamedArray,
};
use crate::generated::level4::MatrixKind;
use crate::value::{DenseSource, Selection, Step, Value};

struct Level4 {
    storage: Arc<Storage>,
    entries: Vec<Entry>,
}

pub(crate) fn open(storage: &Arc<Storage>, cx: &mut Context<'_>) -> Result<Opened> {
    let (entries, directory) = directory::scan(storage, cx)?;
    let storage = Arc::clone(storage);
    Ok((Box::new(Level4 { storage, entries }), directory))
}

impl Level4 {
    fn streamed(&self, index: usize, cx: &Context<'_>) -> Result<Option<StreamedArray<'_>>> {
        let entry = &self.entries[index];
        if entry.shape.mopt.kind != MatrixKind::Numeric {
            return Ok(None);
        }
        let (storage, data) = entry.source(&self.storage);
        let (real, imaginary) = entry.parts(&self.storage)?;
        let parts = [real].into_iter().chain(imaginary);
        let parts = parts.map(|part| (part.start, entry.encoding())).collect();
        let shape = entry.dense_shape(ElementType::F64)?;
        let stream = Stream::plain(storage, data, cx.pool);
        Ok(Some(StreamedArray::new(shape, stream, parts)))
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
        _: &Arc<Cache>,
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)> {
        if let [Step::Parentheses(subscripts), ..] = steps
            && let Some(mut array) = self.streamed(index, cx)?
        {
            let selection = Selection::new(subscripts, &array.shape().dims)?;
            return Ok((cx.select(&mut array, &selection)?.into(), 1));
        }
        Ok((self.read(index, cx)?, 0))
    }

    fn dense(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<DenseReader<'_>>> {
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
}
