//! Colours, and words that every listing uses.

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

use super::printable;

pub(super) const PLAIN: Style = Style::new();
pub(super) const NAME: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const CLASS: Style = AnsiColor::Cyan.on_default();
pub(super) const ODD: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();

/// Whether styles are shown.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Palette(pub(super) bool);

impl Palette {
    pub(super) fn paint(self, style: Style, text: impl Display) -> String {
        let style = if self.0 { style } else { PLAIN };
        format!("{style}{text}{style:#}")
    }
}

/// The name of a variable, which a byte stream leaves empty.
pub(crate) fn variable_name(name: &str) -> String {
    match name {
        "" => "''".to_owned(),
        _ => printable(name),
    }
}

/// Such as `1 row` or `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) if !stem.ends_with(['a', 'e']) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}
