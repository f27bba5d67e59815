//! Text in a plot.

use std::fmt;

use crate::base::Printable;

/// Lines of text, with no character that could control a terminal or break an SVG file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Label(Vec<Vec<Span>>);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Span {
    pub(super) text: String,
    pub(super) level: Level,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Level {
    #[default]
    Normal,
    Subscript,
    Superscript,
}

/// No picture has room for more.
const MOST_LINES: usize = 40;
const LONGEST_LINE: usize = 400;

impl Label {
    /// One line, exactly as it is.
    pub(super) fn plain(text: &str) -> Self {
        Self::default().with(text, Level::Normal)
    }

    /// Adds to the last line.
    pub(super) fn with(mut self, text: &str, level: Level) -> Self {
        if text.is_empty() {
            return self;
        }
        if self.0.is_empty() {
            self.0.push(Vec::new());
        }
        let is_full = self.0.len() > MOST_LINES;
        let line = self.0.last_mut().expect("there is a line");
        let used: usize = line.iter().map(|span| span.text.chars().count()).sum();
        let Some(room) = LONGEST_LINE.checked_sub(used).filter(|_| !is_full) else {
            return self;
        };
        let text = match text.char_indices().nth(room) {
            Some((end, _)) => format!("{}…", Printable(&text[..end])),
            None => Printable(text).to_string(),
        };
        // XML has no way to write these two.
        let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        match line.last_mut() {
            Some(last) if last.level == level => last.text.push_str(&text),
            _ => line.push(Span { text, level }),
        }
        self
    }

    /// Starts another line.
    pub(super) fn with_break(mut self) -> Self {
        if (1..=MOST_LINES).contains(&self.0.len()) {
            self.0.push(Vec::new());
        }
        self
    }

    pub(super) fn lines(&self) -> &[Vec<Span>] {
        &self.0
    }

    pub(super) fn is_empty(&self) -> bool {
        (self.0.iter().flatten()).all(|span| span.text.trim().is_empty())
    }
}

impl FromIterator<Vec<Span>> for Label {
    fn from_iter<I: IntoIterator<Item = Vec<Span>>>(lines: I) -> Self {
        Self(lines.into_iter().collect())
    }
}

/// On one line, with `^` and `_` before what is raised and lowered.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.0.iter().filter(|line| !line.is_empty());
        for (index, line) in lines.enumerate() {
            f.write_str(if index > 0 { " " } else { "" })?;
            for Span { text, level } in line {
                match level {
                    Level::Normal => f.write_str(text),
                    Level::Subscript => write!(f, "_{text}"),
                    Level::Superscript => write!(f, "^{text}"),
                }?;
            }
        }
        Ok(())
    }
}
