//! Telling, from what follows a variable, whether bytes were added to it or taken from it.
//!
//! Uncompressed data has no checksum, so this is the only sign that its numbers are shifted.

use std::ops::Range;

use super::Directory;
use crate::base::{Error, Result, Storage, Warning};

pub(crate) const COPIED_AS_TEXT: &str =
    "the file may have been copied as text, which changes its line ends";

/// The bytes that are searched at a time.
const PART: usize = 64 << 10;

/// Where a variable of a Level 4 or Level 5 file is.
pub(crate) struct Placement {
    pub(crate) offset: u64,
    pub(crate) end: u64,
    /// Where the next variable should start, after any padding or empty elements.
    pub(crate) next: u64,
    pub(crate) has_checksum: bool,
}

/// What follows a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Follows {
    /// Another variable or the end of the file, after nothing but zeros.
    InOrder,
    /// Damage, which may have nothing to do with this variable.
    Damage,
    /// A sign that the variable's own bytes have moved. Not even a salvage reads it.
    Shifted,
}

/// Tells what follows each variable of `directory`, and marks the shifted ones as damaged.
///
/// `placements` has one for each variable. None can be shorter than `least_length`.
pub(crate) fn judge(
    storage: &Storage,
    directory: &mut Directory,
    placements: &[Placement],
    least_length: u64,
) -> Result<Vec<Follows>> {
    let mut is_text_copy = None;
    let mut is_text_copy = || match is_text_copy {
        Some(known) => Ok(known),
        None => looks_copied_as_text(storage).inspect(|found| is_text_copy = Some(*found)),
    };
    let data_end = directory.unfinished_append.unwrap_or(storage.len());
    let mut what_follows = vec![Follows::InOrder; placements.len()];
    for (index, (placement, info)) in placements.iter().zip(&mut directory.variables).enumerate() {
        let follower = placements.get(index + 1).map(|follower| follower.offset);
        let end = follower.unwrap_or(data_end);
        let gap = end.saturating_sub(placement.end);
        if gap == 0 && info.damage.is_none() {
            continue;
        }
        let is_padding = info.damage.is_none() && is_zero(storage, placement.next..end)?;
        let line_ends = match is_text_copy()? {
            true => count_crlf(storage, placement.offset..end)?.unwrap_or(0),
            false => 0,
        };
        // Each line end adds one byte at most, so a longer run of zeros is padding all the same.
        let shift = if line_ends > 0 && !(is_padding && gap > line_ends) {
            format!("the variable does not end where it should; {COPIED_AS_TEXT}")
        } else if is_padding {
            continue;
        } else if placement.has_checksum || info.damage.is_some() {
            what_follows[index] = Follows::Damage;
            continue;
        } else if follower.is_some() && gap < least_length {
            format!("the variable is {gap} bytes longer than it should be")
        } else {
            let message =
                "damage follows this variable, and it has no checksum to show that it is intact";
            let warning = Warning::new(message, placement.next).within(&info.name);
            directory.warnings.push(warning);
            what_follows[index] = Follows::Damage;
            continue;
        };
        info.damage = Some(Error::damaged(shift).at(placement.offset));
        what_follows[index] = Follows::Shifted;
    }
    if !directory.damage.is_empty() && !what_follows.contains(&Follows::Shifted) && is_text_copy()?
    {
        directory.damage[0] = directory.damage[0].clone().advise(COPIED_AS_TEXT);
    }
    Ok(what_follows)
}

/// Whether the file has line ends, all of them CR LF. Few binary files do by chance.
pub(crate) fn looks_copied_as_text(storage: &Storage) -> Result<bool> {
    Ok(count_crlf(storage, 0..storage.len())?.is_some_and(|count| count > 0))
}

/// How many LF bytes are in `range`, or `None` if one does not follow a CR.
fn count_crlf(storage: &Storage, range: Range<u64>) -> Result<Option<u64>> {
    let (mut count, mut previous) = (0, 0);
    for part in storage.parts(range, PART) {
        for byte in part?.iter() {
            match (previous, *byte) {
                (b'\r', b'\n') => count += 1,
                (_, b'\n') => return Ok(None),
                _ => {}
            }
            previous = *byte;
        }
    }
    Ok(Some(count))
}

fn is_zero(storage: &Storage, range: Range<u64>) -> Result<bool> {
    for part in storage.parts(range, PART) {
        if part?.iter().any(|byte| *byte != 0) {
            return Ok(false);
        }
    }
    Ok(true)
}
