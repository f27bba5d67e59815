//! Where two files differ, whatever their versions.

mod meanings;
mod numbers;
mod records;
mod text;
mod values;

use std::collections::HashSet;
use std::io;

pub use self::numbers::Tolerance;
use self::values::Comparison;
use super::console::variable_name;
use super::printable;
use crate::base::{Error, ErrorKind, Result};
use crate::file::MatFile;
use crate::file::read::streamed_datasets::records_of;
use crate::value::path_syntax::parse_from_variable;
use crate::value::{PIECE, Step};

/// One place where two files differ. Its texts are safe for a terminal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Difference {
    path: String,
    description: String,
}

impl Difference {
    /// Where it is, such as `runs(3).name`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What differs, such as `1.5 vs 2`.
    pub fn description(&self) -> &str {
        &self.description
    }
}

/// Compares two files by meaning, whatever their versions: every variable, or only `paths`.
///
/// `found` gets each difference, and an error for each value that cannot be read. The comparison
/// goes on after both.
///
/// ```
/// use mat_runtime::MatFile;
/// use mat_runtime::inspect::{Tolerance, diff};
///
/// let file = MatFile::open("examples/experiment.mat")?;
/// let mut differences = Vec::new();
/// diff([&file, &file], &[], Tolerance::default(), |found| Ok(differences.push(found)))?;
/// assert!(differences.is_empty());
/// # Ok::<(), mat_runtime::Error>(())
/// ```
///
/// # Errors
/// [`InvalidInput`](ErrorKind::InvalidInput) if a path is malformed, and [`Io`](ErrorKind::Io) if
/// reading or `found` fails.
pub fn diff(
    files: [&MatFile; 2],
    paths: &[&str],
    tolerance: Tolerance,
    mut found: impl FnMut(Result<Difference>) -> io::Result<()>,
) -> Result<()> {
    let wanted = wanted(paths, files)?;
    if paths.is_empty() {
        let mut damage = files.into_iter().flat_map(MatFile::damage);
        damage.try_for_each(|damage| found(Err(damage.clone())))?;
    }
    let mut attempt = |path, compare: &dyn Fn(&mut Comparison<'_>) -> Result<()>| match compare(
        &mut Comparison::new(&mut found, tolerance, files, path),
    ) {
        Err(error) if error.kind() != ErrorKind::Io => Ok(found(Err(error))?),
        compared => compared,
    };
    for (name, steps) in wanted {
        let path = String::from_iter(steps.iter().map(Step::to_string));
        attempt(variable_name(&name) + &printable(&path), &|comparison| {
            compare(&name, &steps, !paths.is_empty(), comparison)
        })?;
    }
    if paths.is_empty() {
        attempt("record".to_owned(), &|comparison| {
            comparison.records(|_| true)?;
            records::require_all_decoded(files)
        })?;
    }
    Ok(())
}

/// Each variable to compare, with the steps into it.
fn wanted(paths: &[&str], files: [&MatFile; 2]) -> Result<Vec<(String, Vec<Step>)>> {
    if !paths.is_empty() {
        let exists = |name: &str| files.iter().any(|file| file.find(name).is_ok());
        let parse = |path: &&str| parse_from_variable(path, exists);
        return paths.iter().map(parse).collect();
    }
    let all = || files.into_iter().flat_map(MatFile::variables);
    // These have been reported already.
    let damaged = all().filter(|info| info.damage().is_some());
    let mut seen: HashSet<&str> = damaged.map(|info| info.name()).collect();
    let distinct = all().filter(|info| seen.insert(info.name()));
    let whole = distinct.map(|info| (info.name().to_owned(), Vec::new()));
    Ok(whole.collect())
}

/// With `has_records`, also those records of the value that are not decoded.
fn compare(
    name: &str,
    steps: &[Step],
    has_records: bool,
    comparison: &mut Comparison<'_>,
) -> Result<()> {
    let files @ [a, b] = comparison.files;
    let (in_a, in_b) = match (a.find(name), b.find(name)) {
        (Ok(in_a), Ok(in_b)) => (in_a, in_b),
        (Err(error), Err(_)) => return Err(error),
        (in_a, _) => return comparison.only_in(usize::from(in_a.is_err())),
    };
    let (left, right) = (&a.variables()[in_a], &b.variables()[in_b]);
    if left.is_global() != right.is_global() {
        let scope = |global| if global { "global" } else { "not global" };
        comparison.contrast(scope(left.is_global()), scope(right.is_global()))?;
    }
    if steps.is_empty()
        && left.dims.count() > PIECE
        && let Some(mut left) = a.dense_source(in_a)?
        && let Some(mut right) = b.dense_source(in_b)?
    {
        return comparison.dense(&mut left, &mut right);
    }
    let missing = |error: &Error| error.kind() == ErrorKind::NotFound;
    match (a.read_to_print(in_a, steps), b.read_to_print(in_b, steps)) {
        (Ok(left), Ok(right)) => {
            let has_records =
                has_records && files.iter().any(|file| file.signal_stream().is_some());
            let values = [&left, &right].into_iter().filter(|_| has_records);
            let records: HashSet<usize> = values.filter_map(records_of).flatten().collect();
            comparison.records(|number| records.contains(&number))?;
            comparison.run(left, right)
        }
        (Ok(_), Err(error)) if missing(&error) => comparison.only_in(0),
        (Err(error), Ok(_)) if missing(&error) => comparison.only_in(1),
        (Err(error), _) | (_, Err(error)) => Err(error),
    }
}
