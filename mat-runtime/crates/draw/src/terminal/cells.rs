//! Lines of coloured characters.

use std::ops::Range;

use anstyle::{Ansi256Color, Style};
use mat_figure::Colour;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// One column of one line.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cell {
    /// `None` after a letter that is two columns wide.
    pub(super) letter: Option<char>,
    pub(super) style: Style,
}

impl Cell {
    pub(super) const BLANK: Self = Self::new(' ', Style::new());

    pub(super) const fn new(letter: char, style: Style) -> Self {
        Self {
            letter: Some(letter),
            style,
        }
    }
}

/// The nearest in the cube of colours that nearly every terminal has.
pub(super) fn nearest(Colour([red, green, blue, _]): Colour) -> anstyle::Color {
    let level = |channel: u8| match channel {
        ..48 => 0,
        48..115 => 1,
        _ => (channel - 35) / 40,
    };
    Ansi256Color(16 + 36 * level(red) + 6 * level(green) + level(blue)).into()
}

/// Black or white might be the terminal's background, so they become the colour of its text.
pub(super) fn ink(colour: Colour) -> Style {
    let [red, green, blue, _] = colour.0;
    let is_extreme = red.max(green).max(blue) < 80 || red.min(green).min(blue) > 200;
    Style::new().fg_color((!is_extreme).then(|| nearest(colour)))
}

/// No wider than `width`, with an ellipsis for its middle if need be.
pub(super) fn shortened(text: &str, width: usize) -> String {
    let take = |letters: &mut dyn Iterator<Item = char>, mut remaining: usize| {
        let fits = |letter: &char| {
            remaining
                .checked_sub(letter.width().unwrap_or(0))
                .map(|left| remaining = left)
                .is_some()
        };
        Vec::from_iter(letters.take_while(fits))
    };
    if text.width() <= width {
        return text.to_owned();
    }
    let start = take(&mut text.chars(), width.saturating_sub(1) / 2);
    let end = take(&mut text.chars().rev(), width / 2);
    start
        .into_iter()
        .chain(['…'])
        .chain(end.into_iter().rev())
        .collect()
}

#[derive(Clone, Default)]
pub(super) struct Row(Vec<Cell>);

impl Row {
    pub(super) fn centred(text: &str, columns: Range<usize>) -> Self {
        let (mut row, text) = (Self::default(), shortened(text, columns.len()));
        row.write(
            columns.start + columns.len().saturating_sub(text.width()) / 2,
            &text,
            Style::new(),
        );
        row
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn get(&self, column: usize) -> Cell {
        self.0.get(column).copied().unwrap_or(Cell::BLANK)
    }

    pub(super) fn set(&mut self, column: usize, cell: Cell) {
        if self.0.len() <= column {
            self.0.resize(column + 1, Cell::BLANK);
        }
        self.0[column] = cell;
    }

    /// Letters that take no column are left out.
    pub(super) fn write(&mut self, mut column: usize, text: &str, style: Style) {
        for letter in text.chars() {
            for part in 0..letter.width().unwrap_or(0) {
                let letter = (part == 0).then_some(letter);
                self.set(column, Cell { letter, style });
                column += 1;
            }
        }
    }

    pub(super) fn paste(&mut self, column: usize, other: Self) {
        (column..)
            .zip(other.0)
            .for_each(|(column, cell)| self.set(column, cell));
    }

    pub(super) fn text(&self, has_colour: bool) -> String {
        let end = self
            .0
            .iter()
            .rposition(|cell| *cell != Cell::BLANK)
            .map_or(0, |last| last + 1);
        let runs = self.0[..end]
            .chunk_by(|a, b| a.style == b.style)
            .map(|run| {
                let style = if has_colour {
                    run[0].style
                } else {
                    Style::new()
                };
                format!(
                    "{style}{}{style:#}",
                    String::from_iter(run.iter().filter_map(|cell| cell.letter))
                )
            });
        runs.collect()
    }
}
