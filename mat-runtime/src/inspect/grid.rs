//! Text in aligned columns.

use anstyle::Style;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::inspect::console::{FAINT, Palette};

/// Blanks between two columns.
pub(super) const GAP: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Align {
    Left,
    Right,
    /// Numbers, with their units under one another.
    Point,
}

/// A heading and the entries under it.
pub(super) struct TextColumn {
    align: Align,
    heading: String,
    entries: Vec<(Style, String)>,
    /// The widest that entries are before and after the place where they line up.
    reach: (usize, usize),
}

impl TextColumn {
    pub(super) fn new(heading: impl Into<String>, align: Align) -> Self {
        Self {
            align,
            heading: heading.into(),
            entries: Vec::new(),
            reach: (0, 0),
        }
    }

    pub(super) fn push(&mut self, style: Style, text: impl Into<String>) {
        let text = text.into();
        let (before, after) = self.split(&text);
        self.reach = (self.reach.0.max(before), self.reach.1.max(after));
        self.entries.push((style, text));
    }

    pub(super) fn width(&self) -> usize {
        self.heading.width().max(self.reach.0 + self.reach.1)
    }

    fn split(&self, text: &str) -> (usize, usize) {
        let (before, after) = text.split_at(match self.align {
            Align::Left => 0,
            Align::Right => text.len(),
            Align::Point => text.find(['.', 'e']).unwrap_or(text.len()),
        });
        (before.width(), after.width())
    }

    /// The blanks before the text on a line, where line 0 is the heading.
    fn line(&self, line: usize) -> (usize, Style, &str) {
        let (style, text) = match line {
            0 => (FAINT, &self.heading),
            _ => (self.entries[line - 1].0, &self.entries[line - 1].1),
        };
        let indent = match self.align {
            Align::Left => 0,
            _ if line == 0 => self.width() - text.width(),
            _ => self.width() - self.reach.1 - self.split(text).0,
        };
        (indent, style, text)
    }
}

/// The lines of columns that stand side by side, with their headings first if they have any.
pub(super) fn lines(columns: &[TextColumn], palette: Palette) -> impl Iterator<Item = String> {
    let height = columns.iter().map(|column| column.entries.len()).min();
    let headed = columns.iter().any(|column| !column.heading.is_empty());
    (usize::from(!headed)..=height.unwrap_or(0)).map(move |number| {
        let (mut line, mut blanks) = (String::new(), 0);
        for column in columns {
            let (indent, style, text) = column.line(number);
            blanks += indent;
            if !text.is_empty() {
                line.extend(std::iter::repeat_n(' ', std::mem::take(&mut blanks)));
                line.push_str(&palette.paint(style, text));
            }
            blanks += column.width() - indent - text.width() + GAP;
        }
        line
    })
}

/// `text`, ending in `…` if it had to be cut to `width` columns.
pub(crate) fn clip(mut text: String, width: usize) -> String {
    if text.len() > width && text.width() > width {
        let mut used = 0;
        let end = text.char_indices().find(|(_, letter)| {
            used += letter.width().unwrap_or(0);
            used >= width
        });
        text.truncate(end.map_or(text.len(), |(index, _)| index));
        text.push('…');
    }
    text
}

/// `text` in pieces of at most `width` columns.
pub(super) fn wrap(text: &str, width: usize) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let (text, mut used) = (rest?, 0);
        let end = text.char_indices().find(|(index, letter)| {
            used += letter.width().unwrap_or(0);
            used > width && *index > 0
        });
        let (piece, after) = text.split_at(end.map_or(text.len(), |(index, _)| index));
        rest = end.map(|_| after);
        Some(piece)
    })
}
