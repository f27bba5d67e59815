//! Loading all of a file, for a caller that wants nothing but its variables.
//!
//! Most files are small, and have neither objects nor faults. Listing the variables of such a file takes
//! longer than decoding them, so it is first tried in one pass. If that meets anything unusual, a
//! [`MatFile`] starts again, and finds the objects or says what is wrong.

use std::path::Path;

use super::{MatFile, ReadOptions};
use crate::base::wire_glue::BYTE_ORDERS;
use crate::base::{Observer, Result, Storage, names};
use crate::format::{Budget, Context, Mode, level4, level5};
use crate::generated::level4::may_start_file;
use crate::generated::level5::{FileHeader, Version};
use crate::generated::wire::Slice;
use crate::value::{Variable, Workspace};

/// In a longer file, listing is too small a part of the work to risk starting again.
const LONGEST_IN_ONE_PASS: u64 = 4 << 20;

pub(crate) fn load(path: &Path) -> Result<Workspace> {
    let storage = Storage::open(path, Observer::default()).map_err(|error| error.in_file(path))?;
    let options = ReadOptions::new();
    if let Some(variables) = in_one_pass(&storage, &options)
        && !storage.was_written_to().unwrap_or(true)
    {
        return Ok(variables);
    }
    // A pipe cannot be opened again.
    let file = match storage.stamp {
        Some(_) => options.open(path),
        None => MatFile::new(storage, Some(path.to_owned()), &options),
    };
    file.map_err(|error| error.in_file(path))?.load()
}

/// Every variable, unless there is anything to warn of.
fn in_one_pass(storage: &Storage, options: &ReadOptions) -> Option<Workspace> {
    let budget = Budget::new(options.limits, storage.len());
    let mut cx = options.context(&budget, Mode::Exact);
    let all = decode(storage, &mut cx).filter(|_| cx.warnings.is_empty())?;
    let names = Vec::from_iter(all.iter().map(Variable::name));
    let are_valid = (names.iter()).all(|name| names::check(name, "variable").is_ok());
    (are_valid && names::first_repeated(&names).is_none()).then_some(all)
}

fn decode(storage: &Storage, cx: &mut Context<'_>) -> Option<Workspace> {
    if storage.len() > LONGEST_IN_ONE_PASS {
        return None;
    }
    let start = storage.peek(0, FileHeader::LENGTH).ok()?;
    if may_start_file(&start) {
        return level4::ordinary::load(storage, cx);
    }
    let (header, endian) = BYTE_ORDERS.into_iter().find_map(|endian| {
        Some((
            FileHeader::read(&mut Slice::new(&start), endian).ok()?,
            endian,
        ))
    })?;
    if header.version != Version::Level5 || header.subsystem().is_some() {
        return None;
    }
    level5::ordinary::load(storage, endian, cx)
}
