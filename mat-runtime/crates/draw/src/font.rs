//! The size and the shape of letters.
//!
//! Text is measured in DejaVu Sans, which is built in. Other sans-serif fonts are narrower, so an SVG
//! viewer that lacks it still has room.

use std::collections::HashMap;
use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId, Outline};
use mat_figure::{Label, Level, Span};

pub(crate) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

/// In pixels, where there is room.
pub(crate) const USUAL_SIZE: f64 = 13.0;

/// These are in sizes of the font.
pub(crate) const LINE_HEIGHT: f64 = 1.25;
pub(crate) const ASCENT: f64 = 0.98;
pub(crate) const SCRIPT_SIZE: f64 = 0.75;

static BUILT_IN: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid")
});

/// The size of text, and how far down it is moved, in sizes of the font.
pub(crate) fn size_and_drop(level: Level) -> (f64, f64) {
    match level {
        Level::Normal => (1.0, 0.0),
        Level::Subscript => (SCRIPT_SIZE, 0.2),
        Level::Superscript => (SCRIPT_SIZE, -0.38),
    }
}

fn glyph_in(font: &FontRef<'_>, letter: char) -> Option<GlyphId> {
    Some(font.glyph_id(letter)).filter(|glyph| glyph.0 != 0)
}

fn em(font: &FontRef<'_>) -> f64 {
    font.units_per_em().map_or(1000.0, f64::from)
}

/// In sizes of the font. A letter that it lacks is most often Chinese, Japanese or Korean, and square.
pub(crate) fn advance(letter: char) -> f64 {
    glyph_in(&BUILT_IN, letter).map_or(1.0, |glyph| {
        f64::from(BUILT_IN.h_advance_unscaled(glyph)) / em(&BUILT_IN)
    })
}

type Letter = (char, Level);

fn letters(line: &[Span]) -> impl Iterator<Item = Letter> {
    line.iter()
        .flat_map(|span| span.text.chars().map(|letter| (letter, span.level)))
}

fn letter_width((letter, level): &Letter) -> f64 {
    advance(*letter) * size_and_drop(*level).0
}

pub(crate) fn line_width(line: &[Span], size: f64) -> f64 {
    letters(line)
        .map(|letter| letter_width(&letter))
        .sum::<f64>()
        * size
}

/// The width and the height.
pub(crate) fn measure(label: &Label, size: f64) -> [f64; 2] {
    if label.is_empty() {
        return [0.0; 2];
    }
    let widths = label.lines().iter().map(|line| line_width(line, size));
    [
        widths.fold(0.0, f64::max),
        label.lines().len() as f64 * LINE_HEIGHT * size,
    ]
}

/// No wider than `width`. Each line breaks into at most `most_lines`, of which the last loses its middle.
pub(crate) fn fit(label: &Label, size: f64, width: f64, most_lines: usize) -> Label {
    let room = width / size;
    let fitting = |letters: &mut dyn Iterator<Item = &Letter>, room: f64| {
        let ends = letters.scan(0.0, |used, letter| {
            *used += letter_width(letter);
            Some(*used)
        });
        ends.take_while(|end| *end <= room + 1e-6).count()
    };
    let add = |label: Label, letters: &[Letter]| {
        let runs = letters.chunk_by(|a, b| a.1 == b.1);
        runs.fold(label, |label, run| {
            label.with(&String::from_iter(run.iter().map(|l| l.0)), run[0].1)
        })
    };
    let mut fitted = Label::default();
    for line in label.lines() {
        let all = Vec::from_iter(letters(line));
        let mut rest = &all[..];
        for lines_left in (0..most_lines).rev() {
            let count = fitting(&mut rest.iter(), room);
            fitted = fitted.with_break();
            if count == rest.len() {
                fitted = add(fitted, rest);
                break;
            } else if lines_left == 0 {
                let half = (room - advance('…')) / 2.0;
                let (start, end) = (
                    fitting(&mut rest.iter(), half),
                    fitting(&mut rest.iter().rev(), half),
                );
                fitted = add(
                    add(fitted, &rest[..start]).with("…", Level::Normal),
                    &rest[rest.len() - end..],
                );
            } else {
                let blank = rest[..count]
                    .iter()
                    .rposition(|(letter, _)| matches!(letter, ' ' | '.'));
                let (first, others) = rest.split_at(
                    blank
                        .filter(|at| *at > count / 3)
                        .map_or(count, |at| at + 1),
                );
                (fitted, rest) = (add(fitted, first), others);
            }
        }
    }
    fitted
}

/// The outlines of letters. The system's fonts are looked at only for one that the built-in font lacks.
#[derive(Default)]
pub(crate) struct Outlines {
    known: HashMap<char, Option<(Outline, f64)>>,
    /// The fonts of the system, with the one that last had a letter first.
    system: Option<(fontdb::Database, Vec<fontdb::ID>)>,
    misses: usize,
}

impl Outlines {
    /// With the length in its units of one size of the font. `None` for a blank.
    pub(crate) fn of(&mut self, letter: char) -> Option<&(Outline, f64)> {
        if !self.known.contains_key(&letter) {
            let built_in = |glyph| Some((BUILT_IN.outline(glyph)?, em(&BUILT_IN)));
            let found = match glyph_in(&BUILT_IN, letter) {
                Some(glyph) => built_in(glyph),
                None => self.in_system(letter).or_else(|| built_in(GlyphId(0))),
            };
            self.known.insert(letter, found);
        }
        self.known[&letter].as_ref()
    }

    fn in_system(&mut self, letter: char) -> Option<(Outline, f64)> {
        /// A search that fails has read every font.
        const MOST_MISSES: usize = 4;
        let (fonts, order) = self.system.get_or_insert_with(|| {
            let mut fonts = fontdb::Database::new();
            fonts.load_system_fonts();
            let mut faces = Vec::from_iter(fonts.faces());
            faces.sort_by_key(|face| {
                (
                    face.style != fontdb::Style::Normal,
                    face.weight.0.abs_diff(400),
                )
            });
            let order = faces.iter().map(|face| face.id).collect();
            (fonts, order)
        });
        let outline = |bytes: &[u8], index| {
            let font = FontRef::try_from_slice_and_index(bytes, index).ok()?;
            Some((font.outline(glyph_in(&font, letter)?)?, em(&font)))
        };
        let searched = if self.misses < MOST_MISSES {
            order.len()
        } else {
            1
        };
        let mut each = order.iter().take(searched).enumerate();
        let found =
            each.find_map(|(position, id)| Some((position, fonts.with_face_data(*id, outline)??)));
        self.misses += usize::from(found.is_none());
        let (position, found) = found?;
        order[..=position].rotate_right(1);
        Some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str, digits: f64, most_lines: usize) -> Vec<String> {
        let fitted = fit(
            &Label::plain(text),
            10.0,
            digits * advance('0') * 10.0,
            most_lines,
        );
        fitted
            .lines()
            .iter()
            .map(|line| line[0].text.clone())
            .collect()
    }

    #[test]
    fn long_text_breaks_at_a_blank_and_then_loses_its_middle() {
        assert_eq!(lines("12345 67890", 8.0, 2), ["12345 ", "67890"]);
        assert_eq!(lines("1234567890", 8.0, 1), ["123…890"]);
        assert_eq!(lines("12345678", 8.0, 1), ["12345678"]);
    }
}
