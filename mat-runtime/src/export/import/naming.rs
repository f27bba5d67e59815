//! Names that MATLAB loads, for variables and columns that have others.

use std::collections::HashSet;
use std::path::Path;

use super::{quoted, warn};
use crate::base::{Error, Remedy, Result, names};
use crate::format::Context;
use crate::views::{self, Column, Table};

/// The names for variables that have these in `file`. One that has none is named after the file.
pub(super) fn variables(own: &[&str], file: &Path, cx: &mut Context<'_>) -> Result<Vec<String>> {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    if own == [""] {
        return Ok(vec![identifier(&stem)?]);
    }
    let name = |(own, given): (&&str, String)| {
        if names::check(own, "variable").is_ok() {
            return Ok(given);
        }
        let mended = identifier(&given)?;
        warn(
            cx,
            format!("the variable {} is now \"{mended}\"", quoted(own)),
        );
        Ok(mended)
    };
    own.iter().zip(numbered(own, &stem)).map(name).collect()
}

/// With `prefix` and its position in place of each empty name.
pub(super) fn numbered(names: &[&str], prefix: &str) -> Vec<String> {
    let name = |(name, number): (&&str, usize)| match *name {
        "" => format!("{prefix}{number}"),
        _ => (*name).to_owned(),
    };
    names.iter().zip(1..).map(name).collect()
}

fn identifier(given: &str) -> Result<String> {
    let Some(mended) = views::as_identifiers(&[given]).and_then(|mut all| all.pop()) else {
        return Ok(given.to_owned());
    };
    // Only punctuation is replaced: without its letters, or its end, it would be another word.
    let letters = || given.chars().filter(|letter| letter.is_alphanumeric());
    let is_recognisable = letters().next().is_some()
        && letters().all(|letter| letter.is_ascii())
        && mended.len() >= given.chars().count();
    if !is_recognisable {
        let message = format!("{} gives no name for a variable", quoted(given));
        return Err(Error::invalid(message).with_remedy(Remedy::NameVariable));
    }
    Ok(mended)
}

/// A table takes any text for a column, unless it is empty, repeated or reserved.
pub(super) fn columns(given: &[&str], cx: &mut Context<'_>) -> Vec<String> {
    let own: HashSet<&str> = given.iter().copied().collect();
    let mut taken = HashSet::new();
    let is_allowed = |name: &str| Table::new([Column::from_vec::<f64>(name, Vec::new())]).is_ok();
    let name = |(name, number): (&&str, usize)| {
        if is_allowed(name) && taken.insert((*name).to_owned()) {
            return (*name).to_owned();
        }
        let base = match *name {
            "" => format!("Var{number}"),
            _ => format!("{name}_{number}"),
        };
        let new = views::unused_name(&base, |new| own.contains(new) || taken.contains(new));
        if !name.is_empty() {
            let name = quoted(name);
            warn(
                cx,
                format!(
                    "the name {name} is taken, so column {number} is {}",
                    quoted(&new)
                ),
            );
        }
        taken.insert(new.clone());
        new
    };
    given.iter().zip(1..).map(name).collect()
}
