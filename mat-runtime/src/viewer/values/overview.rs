//! What is said of the file as a whole.

use serde::Serialize;

use super::save::{self, Format};
use crate::base::{ByteSize, Result};
use crate::format::VariableInfo;
use crate::inspect::console::counted;
use crate::inspect::printable;
use crate::signals::are_likely;
use crate::viewer::Opened;

#[derive(Default, Serialize)]
pub(super) struct Overview {
    summary: String,
    writer: String,
    start: &'static str,
    damage: Vec<String>,
    warnings: Vec<String>,
    formats: Vec<Format>,
}

pub(super) fn of(opened: &Opened) -> Result<Overview> {
    let size = ByteSize(opened.storage.len());
    let file = match opened.file() {
        Ok(file) => file,
        Err(error) => {
            return Ok(Overview {
                summary: size.to_string(),
                start: "bytes",
                damage: vec![error.to_string()],
                ..Overview::default()
            });
        }
    };
    let all = file.variables();
    let damage = Vec::from_iter(file.damage().map(ToString::to_string));
    // The matrices of a Modelica result and the objects of a streamed log say little.
    let is_log = !file.stream_records().is_empty()
        || !all.iter().any(VariableInfo::may_hold_objects) && are_likely(file);
    let start = match all.iter().all(|info| info.damage().is_some()) {
        true if !damage.is_empty() => "bytes",
        _ if is_log => "signals",
        _ => "values",
    };
    let undecoded = file.undecoded().iter();
    let undecoded = undecoded.map(|part| format!("{} is not decoded", printable(part)));
    let warnings = file
        .warnings()
        .into_iter()
        .map(|warning| warning.to_string());
    // A fault in the header is among the damage.
    let header = file.header_text().ok().flatten().unwrap_or_default();
    let variables = counted(all.len(), "variable");
    Ok(Overview {
        summary: format!("Version {}, {size}, {variables}", file.directory.format),
        writer: printable(String::from_utf8_lossy(&header).trim_end_matches([' ', '\0'])),
        start,
        damage,
        warnings: warnings.chain(undecoded).collect(),
        formats: save::formats_of_file(),
    })
}
