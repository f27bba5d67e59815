//! Comparing what no value shows: streamed records that are not decoded, and other such parts.

use std::collections::BTreeSet;

use super::values::Comparison;
use crate::base::{ElementType, Error, Pool, Result};
use crate::file::MatFile;
use crate::generated::signal_stream::GROUP;

impl Comparison<'_> {
    /// Compares the bytes of the `wanted` records whose samples no variable has given.
    pub(super) fn records(
        &mut self,
        files: [&MatFile; 2],
        wanted: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let [left, right] = files.map(|file| {
            let filled = (file.stream_records().iter()).filter(|record| record.sample_count > 0);
            let numbers = filled.map(|record| record.number);
            BTreeSet::from_iter(
                numbers.filter(|number| wanted(*number) && !file.is_claimed(*number)),
            )
        });
        left.union(&right).try_for_each(|number| {
            self.within(&format!(" {GROUP}/{number}"), |this| {
                match [&left, &right].map(|all| all.contains(number)) {
                    [true, true] => this.record(files, *number),
                    [is_left, _] => this.only_in(usize::from(!is_left)),
                }
            })
        })
    }

    fn record(&mut self, files: [&MatFile; 2], number: usize) -> Result<()> {
        let [a, b] =
            files.map(|file| file.with_context(|cx| file.open_record(number, ElementType::U8, cx)));
        let (mut a, mut b) = (a?, b?);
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
    let undecoded = [a, b].into_iter();
    let Some((file, part)) = undecoded
        .filter_map(|file| Some((file, file.undecoded().first()?)))
        .next()
    else {
        return Ok(());
    };
    let length = a.storage.len();
    let mut are_same = length == b.storage.len();
    for start in (0..length).step_by(PART as usize) {
        let bytes = |file: &MatFile| {
            Ok::<_, Error>(
                file.storage
                    .bytes(start..length.min(start + PART), Pool::SINGLE)?
                    .into_owned(),
            )
        };
        are_same = are_same && bytes(a)? == bytes(b)?;
    }
    match are_same {
        true => Ok(()),
        false => Err(file.in_file(Error::unsupported(format!(
            "{part} is not decoded, and may differ; name the variables to compare"
        )))),
    }
}
