//! Writing `#sigstream#` as another file had it.

use super::File;
use super::header::Marks;
use crate::base::{NumbersRef, Result};
use crate::format::{Counters, OpenRecord, SignalStream};
use crate::generated::signal_stream as layout;
use crate::value::{Borrowed, Dims};

impl File<'_, '_> {
    pub(super) fn signal_stream(
        &mut self,
        stream: &SignalStream,
        open: OpenRecord<'_>,
    ) -> Result<u64> {
        let mut records = Vec::new();
        for record in &stream.records {
            let mut data = Vec::new();
            if let Some(mut bytes) = open(record)? {
                let length = bytes.shape().dims.count();
                let dataset = self.numbers(&mut *bytes, &[length], &Marks::default())?;
                data.push((layout::DATA.to_owned(), dataset));
            }
            let group = self.counted_group(&record.counters, data)?;
            records.push((record.number.to_string(), group));
        }
        self.counted_group(&stream.counters, records)
    }

    fn counted_group(
        &mut self,
        counters: &Counters,
        mut members: Vec<(String, u64)>,
    ) -> Result<u64> {
        for (name, number) in counters {
            let number = [*number];
            let mut source = Borrowed::new(Dims::row(1), NumbersRef::new(&number), None);
            let dataset = self.numbers(&mut source, &[1], &Marks::default())?;
            members.push((name.clone(), dataset));
        }
        self.group(super::group::by_bytes(&members), &Marks::default())
    }
}
