//! # An unfinished append
//!
//! The mark of an append that is under way, in a Level 4 or Level 5 file.
//!
//! This is mat-runtime's own, and no finished file has it. An append in place first writes the mark
//! where its first bytes belong, then the rest, and last those first bytes. So if it is killed, a
//! reader finds the mark after the last variable, and knows that nothing from there on counts.
//!
//! Status: our own.

/// Starts neither a Level 4 matrix nor a Level 5 element, and is shorter than either.
pub const MARK: &[u8] = b"\xFF unfinished append";

/// Whether a file that goes on with `rest` has the mark there, or was cut short inside it.
pub fn is_marked(rest: &[u8]) -> bool {
    /// Fewer bytes could be any damage.
    const LEAST_LENGTH: usize = 2;
    rest.starts_with(MARK) || (rest.len() >= LEAST_LENGTH && MARK.starts_with(rest))
}
