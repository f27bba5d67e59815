//! The names of columns, rows, dimensions and categories.

use std::collections::HashSet;

use crate::base::{Error, Result, names};
use crate::generated::level5::{
    MAX_IDENTIFIER_LENGTH as LONG_NAME, MAX_PORTABLE_IDENTIFIER_LENGTH as SHORT_NAME,
};

const KEYWORDS: [&str; 20] = [
    "break",
    "case",
    "catch",
    "classdef",
    "continue",
    "else",
    "elseif",
    "end",
    "for",
    "function",
    "global",
    "if",
    "otherwise",
    "parfor",
    "persistent",
    "return",
    "spmd",
    "switch",
    "try",
    "while",
];

/// Refuses an empty or repeated name of a `what`, such as "category".
pub(super) fn check_distinct<'a>(
    names: impl IntoIterator<Item = &'a str>,
    what: &str,
) -> Result<()> {
    let mut seen = HashSet::new();
    names.into_iter().try_for_each(|name| match name {
        "" => Err(Error::invalid(format!("a {what} needs a name"))),
        _ if seen.insert(name) => Ok(()),
        _ => Err(Error::invalid(format!(
            "more than one {what} is named \"{name}\""
        ))),
    })
}

/// Refuses what MATLAB takes for no column or dimension.
pub(super) fn check_allowed(name: &str) -> Result<()> {
    let fault = if ["Properties", "RowNames", "VariableNames", ":"].contains(&name) {
        "it is reserved".to_owned()
    } else if name.encode_utf16().count() > LONG_NAME {
        format!("it may be at most {LONG_NAME} characters long")
    } else {
        return Ok(());
    };
    Err(Error::invalid(format!(
        "MATLAB would not load a table that uses the name \"{name}\": {fault}"
    )))
}

/// `name`, or the first of `name_1`, `name_2`, … that is not taken.
pub(crate) fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    std::iter::once(name.to_owned())
        .chain((1..).map(|number: usize| format!("{name}_{number}")))
        .find(|name| !is_taken(name))
        .expect("only so many names are taken")
}

/// Names that releases before R2019b accept, or `None` if these already are.
pub(crate) fn as_identifiers(names: &[&str]) -> Option<Vec<String>> {
    let is_valid = |name: &str| {
        names::check(name, "column").is_ok()
            && names::is_portable(name)
            && !KEYWORDS.contains(&name)
    };
    substitute(names, is_valid, |name| {
        let letters = name
            .chars()
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
        let starts_well = name.starts_with(|c: char| c.is_ascii_alphabetic());
        let prefix = (!starts_well || KEYWORDS.contains(&name)).then_some('x');
        prefix.into_iter().chain(letters).collect()
    })
}

/// Names that releases before R2025a accept, or `None` if these already are.
pub(super) fn as_short(names: &[&str]) -> Option<Vec<String>> {
    substitute(
        names,
        |name| name.encode_utf16().count() <= SHORT_NAME,
        str::to_owned,
    )
}

fn substitute(
    names: &[&str],
    is_valid: impl Fn(&str) -> bool,
    mend: impl Fn(&str) -> String,
) -> Option<Vec<String>> {
    if names.iter().all(|name| is_valid(name)) {
        return None;
    }
    let valid = names.iter().filter(|name| is_valid(name));
    let mut taken: HashSet<String> = valid.map(|name| (*name).to_owned()).collect();
    let substitutes = names.iter().enumerate().map(|(index, name)| {
        if is_valid(name) {
            return (*name).to_owned();
        }
        let mut mended = mend(name);
        if !is_valid(&mended) || taken.contains(&mended) {
            // Leaves space for the column's number, even if each character is two units.
            let start: String = mended.chars().take(SHORT_NAME / 3).collect();
            mended = unused(&format!("{start}_{}", index + 1), |name| {
                taken.contains(name)
            });
        }
        taken.insert(mended.clone());
        mended
    });
    Some(substitutes.collect())
}
