//! The flags that every command takes, and opening a file under them.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::{Failure, progress};
use crate::charset::Charset;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::path::{self, Step};
use crate::progress::Callback;
use crate::read::{MatFile, ReadOptions, Storage};

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Settings {
    /// The encoding of 8-bit text in versions 4 to 7, such as utf-8, windows-1252 or gbk
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding, help_heading = "Text")]
    encoding: Option<Charset>,
    /// How deep cells and structs may nest, up to 1000 [default: 256]
    #[arg(long, global = true, value_name = "LEVELS", value_parser = depth)]
    max_depth: Option<usize>,
    /// Memory for one variable's values, such as 500M or 2GiB [default: 1TiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = quantity)]
    max_bytes: Option<u64>,
    /// Numbers, characters, cells and fields in one variable [default: 1Ti]
    #[arg(long, global = true, value_name = "COUNT", value_parser = quantity)]
    max_elements: Option<u64>,
    /// Objects in one file [default: 64Mi]
    #[arg(long, global = true, value_name = "COUNT", value_parser = quantity)]
    max_objects: Option<u64>,
    /// Never-written elements of one file's preallocated arrays [default: 32GiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = quantity)]
    max_fill: Option<u64>,
    /// Threads to work with [default: one for each core]
    #[arg(long, global = true, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
}

impl Settings {
    pub(super) fn limits(&self) -> Limits {
        let defaults = Limits::new();
        defaults
            .max_depth(self.max_depth.unwrap_or(defaults.depth))
            .max_bytes(self.max_bytes.unwrap_or(defaults.bytes))
            .max_elements(self.max_elements.unwrap_or(defaults.elements))
            .max_objects(self.max_objects.unwrap_or(defaults.objects))
            .max_fill(self.max_fill.unwrap_or(defaults.fill))
    }

    pub(super) fn threads(&self) -> usize {
        self.threads.unwrap_or(0).into()
    }

    pub(super) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        options.charset = self.encoding.unwrap_or_default();
        options.limits(self.limits()).threads(self.threads())
    }

    /// Opens a file, or standard input for `-`. Long reads from it show a progress bar.
    pub(super) fn open(&self, path: &Path) -> Result<MatFile> {
        MatFile::new(storage(path)?, Some(path.to_owned()), &self.read_options())
            .map_err(|error| error.in_file(path))
    }
}

/// The bytes of a file, or of standard input for `-`.
pub(super) fn storage(path: &Path) -> Result<Arc<Storage>> {
    let progress = progress::follow(path).map(|callback| Callback(Arc::new(callback)));
    if !is_standard_stream(path) {
        return Storage::open(path, progress)
            .map(Arc::new)
            .map_err(|error| error.in_file(path));
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(Arc::new(Storage::from_bytes(bytes, progress)))
}

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The index of the variable that a path from the command line starts with, and the steps into it.
pub(super) fn locate(file: &MatFile, path: &str) -> Result<(usize, Vec<Step>), Failure> {
    let (name, steps) =
        path::parse_from_variable(path, |name| file.find(name).is_ok()).map_err(Failure::Usage)?;
    Ok((file.find(&name)?, steps))
}

/// Says how to get at the rest of a damaged file, if there is a way.
pub(super) fn suggest_salvage(file: &MatFile, error: Error) -> Error {
    file.suggest_salvage(error, "`mat convert --salvage` recovers whatever is intact")
}

fn encoding(label: &str) -> Result<Charset, String> {
    Charset::named(label).map_err(|error| error.to_string())
}

fn depth(text: &str) -> Result<usize, String> {
    (text.parse().ok())
        .filter(|levels| *levels <= Limits::DEEPEST)
        .ok_or_else(|| format!("expected a whole number up to {}", Limits::DEEPEST))
}

/// A whole number, with an optional unit such as `k`, `MB` or `GiB`.
fn quantity(text: &str) -> Result<u64, &'static str> {
    let unit = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let number = text[..text.len() - unit.len()].parse::<u64>().ok();
    let unit = unit.trim().to_ascii_lowercase();
    let unit = unit.strip_suffix('b').unwrap_or(&unit);
    let (base, prefix) = match unit.strip_suffix('i') {
        Some(prefix) if !prefix.is_empty() => (1024u64, prefix),
        _ => (1000, unit),
    };
    let power = ["", "k", "m", "g", "t"].iter().position(|p| *p == prefix);
    number
        .zip(power)
        .and_then(|(number, power)| number.checked_mul(base.pow(power as u32)))
        .ok_or("expected a whole number such as 4096, 500M or 2GiB")
}
