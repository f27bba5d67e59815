//! An outline as lines of text.

use std::io::Write;

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::outline::{Detail, Outline};
use super::trace::{SHOWN_BYTES, TracedField};
use crate::base::{Error, Result, Warning};
use crate::inspect::console::{BAD, CLASS, FAINT, NAME, ODD, PLAIN, Palette};
use crate::inspect::grid::clip;
use crate::inspect::{TextOptions, printable};

/// Two digits and a blank for each byte, the last blank being room for `…`.
const BYTES_WIDTH: usize = SHOWN_BYTES * 3;
const FIELD_WIDTH: usize = 22;

pub(super) struct Page<'a> {
    out: &'a mut dyn Write,
    palette: Palette,
    /// Where lines are cut, on a terminal.
    width: usize,
    offset_width: usize,
}

impl<'a> Page<'a> {
    pub(super) fn start(
        out: &'a mut dyn Write,
        options: &TextOptions,
        file_length: u64,
    ) -> Result<Self> {
        let mut page = Self {
            width: options.terminal.map_or(usize::MAX, |(columns, _)| columns),
            out,
            palette: options.palette,
            offset_width: (file_length.to_string().len() * 2 + 1).clamp(7, 15),
        };
        page.line("Offset", "Bytes", (FAINT, "Field"), (FAINT, "Meaning"), "")?;
        Ok(page)
    }

    fn line(
        &mut self,
        offset: &str,
        bytes: &str,
        field: (Style, &str),
        value: (Style, &str),
        doc: &str,
    ) -> Result<()> {
        let (palette, width) = (self.palette, self.offset_width);
        let place = format!("{offset:>width$}  {bytes:<BYTES_WIDTH$}");
        let mut line = palette.paint(FAINT, &place) + " " + &palette.paint(field.0, field.1);
        let gap = FIELD_WIDTH.saturating_sub(field.1.len()) + 1;
        if !value.1.is_empty() {
            line += &format!("{:gap$}{}", "", palette.paint(value.0, value.1));
        }
        let used = place.width() + 1 + field.1.len() + gap + value.1.width() + 2;
        if !doc.is_empty() && used + 12 < self.width {
            let doc = format!("· {}", doc.replace(['`', '[', ']'], ""));
            line += &format!("  {}", palette.paint(FAINT, clip(doc, self.width - used)));
        }
        Ok(writeln!(self.out, "{line}")?)
    }
}

impl Outline for Page<'_> {
    fn detail(&self) -> Detail {
        Detail::Bytes
    }

    fn heading(&mut self, title: &str, detail: &str) -> Result<()> {
        let mut line = self.palette.paint(NAME, printable(title));
        if !detail.is_empty() {
            line += &format!(": {}", self.palette.paint(CLASS, printable(detail)));
        }
        Ok(writeln!(self.out, "\n{line}")?)
    }

    fn field(&mut self, inside: Option<u64>, row: TracedField) -> Result<()> {
        let offset = match (inside, row.offset) {
            (Some(element), inner) => format!("{element}:{inner}"),
            (None, offset) => offset.to_string(),
        };
        let pairs: Vec<String> = row.bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        let is_cut = row.length > row.bytes.len() as u64;
        let bytes = pairs.join(" ") + if is_cut { "…" } else { "" };
        let value = (CLASS, &*printable(&row.value));
        self.line(&offset, &bytes, (PLAIN, &row.field), value, row.doc)
    }

    fn remark(&mut self, subject: &str, remark: &str) -> Result<()> {
        self.line("", "", (PLAIN, subject), (CLASS, remark), "")
    }

    fn entry(&mut self, depth: usize, offset: u64, name: &str, description: &str) -> Result<()> {
        let (palette, width) = (self.palette, self.offset_width);
        let address = palette.paint(FAINT, format!("{offset:>width$}"));
        let (name, indent) = (palette.paint(NAME, printable(name)), "  ".repeat(depth));
        let description = printable(description);
        Ok(writeln!(
            self.out,
            "{address}  {indent}{name}  {description}"
        )?)
    }

    fn warning(&mut self, warning: &Warning) -> Result<()> {
        self.line("", "", (ODD, "warning"), (PLAIN, &warning.to_string()), "")
    }

    fn fault(&mut self, error: &Error) {
        let pointer = (self.palette).paint(BAD, format!("{:<BYTES_WIDTH$} fault", "^^"));
        let (indent, message) = (self.offset_width, printable(error.message()));
        // The fault matters more than a failure to point at it.
        let _ = writeln!(self.out, "{:indent$}  {pointer}: {message}", "");
    }
}
