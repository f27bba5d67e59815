//! The variables of a file, from their headers.

use std::io::Write;

use super::console::{BAD, CLASS, FAINT, NAME, PLAIN, variable_name};
use super::grid::{self, Align, TextColumn};
use super::{TextOptions, printable};
use crate::base::{ByteSize, Class, Error, Result};
use crate::file::MatFile;
use crate::value::Size;

/// Writes a line for each variable, without reading its data. Returns the damage that it found.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if writing fails.
pub fn list(file: &MatFile, options: &TextOptions, mut out: impl Write) -> Result<Vec<Error>> {
    let mut faults = Vec::from_iter(file.damage().cloned());
    if file.variables().is_empty() {
        writeln!(out, "{}", options.palette.paint(FAINT, "no variables"))?;
        return Ok(faults);
    }
    let mut columns =
        ["Name", "Size", "Stored", "Class", "Attributes"].map(|heading| match heading {
            "Stored" => TextColumn::new(heading, Align::Right),
            _ => TextColumn::new(heading, Align::Left),
        });
    let [name, size, stored, class, attributes] = &mut columns;
    for (index, info) in file.variables().iter().enumerate() {
        let dims = info.damage().is_none().then(|| file.true_dims(index));
        let dims = dims.and_then(|dims| dims.map_err(|error| faults.push(error)).ok());
        name.push(NAME, variable_name(info.name()));
        let shown = dims.as_deref().unwrap_or(info.dims());
        size.push(PLAIN, Size(shown).to_string());
        // An object's data is in the subsystem, so the size of its own element would mislead.
        let bytes = info.stored_size().filter(|_| info.class() != Class::Object);
        stored.push(PLAIN, bytes.map_or("-".into(), |n| ByteSize(n).to_string()));
        class.push(CLASS, printable(info.class_name()));
        let flags = [
            ("global", info.global),
            ("sparse", info.sparse),
            ("complex", info.complex),
            ("damaged", dims.is_none()),
        ];
        let set = Vec::from_iter(flags.iter().filter(|flag| flag.1).map(|flag| flag.0));
        attributes.push(if dims.is_none() { BAD } else { PLAIN }, set.join(", "));
    }
    grid::lines(&columns, options.palette).try_for_each(|line| writeln!(out, "{line}"))?;
    Ok(faults)
}
