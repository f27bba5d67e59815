//! Comparing what no value shows: streamed records that are not decoded, and other such parts.

use std::collections::BTreeSet;

use super::values::Comparison;
use crate::base::{ElementType, Error, Pool, Result};
use crate::file::MatFile;
use crate::generated::signal_stream::GROUP;

impl<'a> Comparison<'a> {
    /// Compares the bytes of the `wanted` records whose samples no variable has given.
    pub(super) fn records(&mut self, wanted: impl Fn(usize) -> bool) -> Result<()> {
        let [left, right] = self.files.map(|file| {
            let filled = (file.stream_records().iter()).filter(|record| record.sample_count > 0);
            let numbers = filled.map(|record| record.number);
            let is_compared = |number: &usize| wanted(*number) && !file.is_claimed(*number);
            BTreeSet::from_iter(numbers.filter(is_compared))
        });
        left.union(&right).try_for_each(|number| {
            self.within(&format!(" {GROUP}/{number}"), |this| {
                match [&left, &right].map(|all| all.contains(number)) {
                    [true, true] => this.record(*number),
                    [is_left, _] => this.only_in(usize::from(!is_left)),
                }
            })
        })
    }

    fn record(&mut self, number: usize) -> Result<()> {
        let open = |file: &'a MatFile| {
            file.with_context(|cx| file.open_record(number, ElementType::U8, cx))
        };
        let (mut a, mut b) = (open(self.files[0])?, open(self.files[1])?);
        let [left, right] =
            [&a, &b].map(|each| format!("{} samples of {} bytes", each.len(), each.width()));
        if left != right {
            return self.contrast(left, right);
        }
        for piece in a.pieces() {
            if a.read(piece.clone())?.bytes() != b.read(piece)?.bytes() {
                return self.report("the samples differ");
            }
        }
        Ok(())
    }
}

/// Fails if a file has a part that is not decoded, unless the two are the same byte for byte.
pub(super) fn require_all_decoded([a, b]: [&MatFile; 2]) -> Result<()> {
    const PART: u64 = 1 << 20;
    let Some(file) = [a, b].into_iter().find(|file| !file.undecoded().is_empty()) else {
        return Ok(());
    };
    let (length, part) = (a.storage.len(), &file.undecoded()[0]);
    let mut are_same = length == b.storage.len();
    for start in (0..length).step_by(PART as usize) {
        let range = || start..length.min(start + PART);
        are_same = are_same
            && a.storage.bytes(range(), Pool::SINGLE)? == b.storage.bytes(range(), Pool::SINGLE)?;
    }
    let message = format!("{part} is not decoded, and may differ; name the variables to compare");
    match are_same {
        true => Ok(()),
        false => Err(file.in_file(Error::unsupported(message))),
    }
}
