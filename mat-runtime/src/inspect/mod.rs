//! Files as text for people: what `mat ls`, `show`, `signals`, `diff` and `explain` print.
//!
//! The wording and layout may improve between releases. Programs should use the values instead.
//!
//! ```
//! use mat_runtime::MatFile;
//! use mat_runtime::inspect::{self, TextOptions};
//!
//! let file = MatFile::open("examples/experiment.mat")?;
//! let mut text = Vec::new();
//! inspect::show(&file, Some("config"), &TextOptions::new(), &mut text, drop)?;
//! assert!(text.starts_with(b"config: struct"));
//! # Ok::<(), mat_runtime::Error>(())
//! ```

pub(crate) mod brief;
pub(crate) mod console;
mod diff;
pub(crate) mod elements;
pub(crate) mod explain;
#[cfg(feature = "plot")]
pub(crate) mod glance;
pub(crate) mod grid;
mod list;
pub(crate) mod number;
mod shell;
pub(crate) mod show;
pub(crate) mod signals;
mod sparkline;

use self::console::Palette;
pub use self::diff::{Difference, Tolerance, diff};
pub use self::explain::{explain, explain_bytes};
pub use self::list::list;
pub use self::shell::shell_word;
pub use self::show::show;
pub use self::signals::list_signals;
use crate::base::Printable;

/// How text is laid out.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct TextOptions {
    terminal: Option<(usize, usize)>,
    palette: Palette,
    all: bool,
}

impl TextOptions {
    /// Plain text, in which [`show`] fills at most 100 columns and 50 lines.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fits the text to a terminal of this size.
    pub fn terminal(self, columns: usize, lines: usize) -> Self {
        let most = u16::MAX.into();
        let terminal = Some((columns.min(most), lines.min(most)));
        Self { terminal, ..self }
    }

    /// Sets whether the text has ANSI colours.
    pub fn colour(self, colour: bool) -> Self {
        let palette = Palette(colour);
        Self { palette, ..self }
    }

    /// Sets whether [`show`] gives everything, with every digit, instead of one screenful.
    pub fn all(self, all: bool) -> Self {
        Self { all, ..self }
    }
}

/// `text` with an escape for each character that could control a terminal or reorder a line.
///
/// Use it on names and other text from a file before you print them.
pub fn printable(text: &str) -> String {
    Printable(text).to_string()
}
