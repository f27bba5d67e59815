//! The flags that every command takes, and opening a file under them.

use std::io::{self, Read};
use std::path::Path;

use super::progress;
use crate::{Error, Limits, MatFile, ReadOptions, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Settings {
    /// The encoding of 8-bit text in versions 4 to 7, such as utf-8, windows-1252 or gbk
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding, help_heading = "Text")]
    encoding: Option<String>,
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
        let mut limits = Limits::new();
        limits = self.max_depth.map_or(limits, |n| limits.max_depth(n));
        limits = self.max_bytes.map_or(limits, |n| limits.max_bytes(n));
        limits = self.max_elements.map_or(limits, |n| limits.max_elements(n));
        limits = self.max_objects.map_or(limits, |n| limits.max_objects(n));
        self.max_fill.map_or(limits, |n| limits.max_fill(n))
    }

    pub(super) fn threads(&self) -> usize {
        self.threads.unwrap_or(0).into()
    }

    /// The options to read `path` with. Long reads show a progress bar.
    pub(super) fn read_options(&self, path: &Path) -> Result<ReadOptions> {
        let mut options = ReadOptions::new().limits(self.limits()).file_name(path);
        if let Some(encoding) = &self.encoding {
            options = options.encoding(encoding)?;
        }
        if let Some(progress) = progress::follow(path) {
            options = options.progress(progress);
        }
        // No command comes back to what it has read.
        Ok(options.threads(self.threads()).cache_size(0))
    }

    /// Opens a file, or standard input for `-`.
    pub(super) fn open(&self, path: &Path) -> Result<MatFile> {
        match is_standard_stream(path) {
            true => self.read_options(path)?.open_bytes(standard_input()?),
            false => self.read_options(path)?.open(path),
        }
    }
}

pub(super) fn standard_input() -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn encoding(label: &str) -> Result<String, Error> {
    ReadOptions::new().encoding(label).map(|_| label.to_owned())
}

fn depth(text: &str) -> Result<usize, String> {
    (text.parse().ok())
        .filter(|levels| *levels <= Limits::DEEPEST)
        .ok_or_else(|| format!("expected a whole number up to {}", Limits::DEEPEST))
}

/// A number with an optional unit: decimal, such as `k` or `MB`, or binary, such as `GiB`.
pub(super) fn quantity(text: &str) -> Result<u64, &'static str> {
    parse_size::parse_size(text).map_err(|_| "expected a number such as 4096, 500M or 2GiB")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_take_decimal_and_binary_units() {
        let parsed = ["7", "2k", "3 MB", "1.5M", "2GiB", "1Ti"].map(quantity);
        assert_eq!(
            parsed,
            [7, 2000, 3_000_000, 1_500_000, 2 << 30, 1 << 40].map(Ok)
        );
        assert!(
            ["", "1x", "-1", "M", "99999999T"]
                .iter()
                .all(|text| quantity(text).is_err())
        );
    }
}
