//! The size of text.
//!
//! Text is measured in DejaVu Sans, which is built in. Other sans-serif fonts are narrower, so an SVG
//! viewer that lacks it still has enough space.

use std::sync::{Arc, LazyLock};

use ab_glyph::{Font, FontRef, GlyphId};
use mat_figure::{Label, Level, Span};
use resvg::usvg::fontdb::{Database, Source};

pub(crate) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

/// In pixels, unless the picture is crowded.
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

fn glyph(letter: char) -> Option<GlyphId> {
    Some(BUILT_IN.glyph_id(letter)).filter(|glyph| glyph.0 != 0)
}

/// In sizes of the font. A letter that it lacks is most often Chinese, Japanese or Korean, and square.
pub(crate) fn advance(letter: char) -> f64 {
    let em = BUILT_IN.units_per_em().map_or(1000.0, f64::from);
    glyph(letter).map_or(1.0, |glyph| {
        f64::from(BUILT_IN.h_advance_unscaled(glyph)) / em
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

fn line_width(line: &[Span], size: f64) -> f64 {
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
    let available = width / size;
    let fitting = |letters: &mut dyn Iterator<Item = &Letter>, available: f64| {
        let ends = letters.scan(0.0, |used, letter| {
            *used += letter_width(letter);
            Some(*used)
        });
        ends.take_while(|end| *end <= available + 1e-6).count()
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
            let count = fitting(&mut rest.iter(), available);
            fitted = fitted.with_break();
            if count == rest.len() {
                fitted = add(fitted, rest);
                break;
            } else if lines_left == 0 {
                let half = (available - advance('…')) / 2.0;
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

/// The built-in font. Those of the system are slow to find, and come only if it lacks one of `letters`.
pub(crate) fn database(mut letters: impl Iterator<Item = char>) -> Database {
    let mut fonts = Database::new();
    fonts.load_font_source(Source::Binary(Arc::new(dejavu::sans::regular())));
    if letters.any(|letter| glyph(letter).is_none()) {
        fonts.load_system_fonts();
    }
    fonts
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
