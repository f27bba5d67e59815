//! Counting the elements that were never written, which a file describes but does not store.

use std::collections::HashMap;
use std::sync::Mutex;

use crate::base::{ByteSize, Error, ErrorKind, Limits, Remedy, Result, locked};

/// The most bytes of fill values that were read from each array of a file, by its address.
#[derive(Default)]
pub(super) struct FillLedger(Mutex<(u64, HashMap<u64, u64>)>);

impl FillLedger {
    /// Reading an array again costs nothing more.
    pub(super) fn charge(&self, address: u64, bytes: u64, limits: &Limits) -> Result<()> {
        let (total, by_array) = &mut *locked(&self.0);
        let before = by_array.entry(address).or_default();
        let needed = total.saturating_add(bytes.saturating_sub(*before));
        if needed > limits.fill {
            let message = format!(
                "the file's fill values, for elements that were never written, would take {}, \
                 more than the limit of {}",
                ByteSize(needed),
                ByteSize(limits.fill)
            );
            let remedy = Remedy::RaiseLimits(match bytes > limits.bytes {
                true => vec!["max_fill", "max_bytes"],
                false => vec!["max_fill"],
            });
            return Err(Error::new(ErrorKind::Limit, message).with_remedy(remedy));
        }
        (*total, *before) = (needed, bytes.max(*before));
        Ok(())
    }
}
