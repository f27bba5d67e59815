//! The names that MATLAB loads.

use super::{Charset, Error, Result};
use crate::generated::level5::{MAX_IDENTIFIER_LENGTH, MAX_PORTABLE_IDENTIFIER_LENGTH};

/// Roughly the memory that a name takes besides its letters.
pub(crate) const OVERHEAD: u64 = 64;

#[inline]
pub(crate) fn before_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|byte| *byte == 0).next().unwrap_or_default()
}

/// A stored name, up to any NUL: UTF-8 if it is that, and otherwise a character a byte.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let bytes = before_nul(bytes);
    (Charset::default().decode(bytes)).map_or_else(
        || bytes.iter().copied().map(char::from).collect(),
        String::from,
    )
}

/// Any name that can be stored as a character a byte.
pub(crate) fn to_latin1(name: &str) -> Result<Vec<u8>> {
    let bytes = name
        .chars()
        .map(|letter| u8::try_from(letter).ok().filter(|byte| *byte != 0));
    bytes
        .collect::<Option<Vec<u8>>>()
        .filter(|bytes| !bytes.is_empty())
        .ok_or_else(|| {
            Error::invalid(format!(
                "a variable cannot be named \"{name}\": it needs Latin-1 characters, and no NUL"
            ))
        })
}

/// A name that stands twice.
#[inline]
pub(crate) fn first_repeated<S: AsRef<str> + PartialEq>(names: &[S]) -> Option<&str> {
    /// So few are quicker to compare than to hash.
    const FEW: usize = 48;
    if names.len() <= FEW {
        let mut all = names.iter().enumerate();
        return (all.find(|(index, name)| names[..*index].contains(name)))
            .map(|(_, name)| name.as_ref());
    }
    let mut seen = std::collections::HashSet::new();
    names.iter().map(S::as_ref).find(|name| !seen.insert(*name))
}

/// Refuses a name that is not an identifier. `what` is "variable" or "field".
pub(crate) fn check(name: &str, what: &str) -> Result<()> {
    match spelling_fault(name) {
        Some(fault) => Err(refusal(name, what, fault)),
        None => check_length(name, what),
    }
}

/// Why a name is not an identifier, whatever its length.
fn spelling_fault(name: &str) -> Option<&'static str> {
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return Some("it must start with a letter");
    }
    (name.contains(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_'))
        .then_some("it may hold only ASCII letters, digits and underscores")
}

fn check_length(name: &str, what: &str) -> Result<()> {
    if name.chars().count() <= MAX_IDENTIFIER_LENGTH {
        return Ok(());
    }
    let fault = format!("it may be at most {MAX_IDENTIFIER_LENGTH} characters long");
    Err(refusal(name, what, &fault))
}

fn refusal(name: &str, what: &str, fault: &str) -> Error {
    let message = format!("MATLAB would not load a {what} named \"{name}\": {fault}");
    Error::invalid(message)
}

/// Whether every release of MATLAB loads a name of this length.
pub(crate) fn is_portable(name: &str) -> bool {
    name.chars().count() <= MAX_PORTABLE_IDENTIFIER_LENGTH
}

/// Refuses a field name that no file holds. One that is not an identifier, such as `T [K]`, loads.
pub(crate) fn check_field(name: &str) -> Result<()> {
    match name.contains('\0') {
        true => Err(refusal(name, "field", "it holds a NUL")),
        false => check_length(name, "field"),
    }
}

/// Refuses the name of a class or a property that is not identifiers joined by dots.
pub(crate) fn check_dotted(name: &str, what: &str) -> Result<()> {
    if name.split('.').all(|part| spelling_fault(part).is_none()) {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "MATLAB would not load a {what} named \"{name}\"; use ASCII letters, digits and underscores"
    )))
}
