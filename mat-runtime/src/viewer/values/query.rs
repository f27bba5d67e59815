//! What counts as a match. Letter case never does.

use std::ops::Range;

use crate::inspect::printable;
use crate::value::{Selection, Step, path_syntax};

pub(super) struct Query {
    text: String,
    /// Without the blanks that a path may be typed with.
    path: String,
}

/// Each letter stays one letter, so that a match can be found again in the original.
fn folded(text: &str) -> String {
    let lower = |letter: char| letter.to_lowercase().next().unwrap_or(letter);
    text.chars().map(lower).collect()
}

fn folded_path(path: &str) -> String {
    folded(path).replace(' ', "")
}

impl Query {
    /// `None` if it is blank.
    pub(super) fn new(typed: &str) -> Option<Self> {
        let (text, path) = (folded(typed.trim()), folded_path(typed.trim()));
        (!text.is_empty()).then_some(Self { text, path })
    }

    /// The bytes of the first match.
    pub(super) fn find(&self, text: &str) -> Option<Range<usize>> {
        let lower = folded(text);
        let before = lower[..lower.find(&self.text)?].chars().count();
        let byte = |letters| {
            text.char_indices()
                .nth(letters)
                .map_or(text.len(), |(at, _)| at)
        };
        Some(byte(before)..byte(before + self.text.chars().count()))
    }

    /// Whether a match reaches into the last step, which starts at `last`. Otherwise all that is inside
    /// a match would match too. A subscript counts only if it is typed whole.
    pub(super) fn fits_path(&self, path: &str, last: usize) -> bool {
        let (whole, step) = (folded_path(path), folded_path(&path[last..]));
        if step.starts_with(['(', '{']) {
            return whole.ends_with(&self.path) && self.path.len() >= step.len();
        }
        let end = whole.rfind(&self.path).map(|start| start + self.path.len());
        end.is_some_and(|end| end > whole.len() - step.len() + usize::from(step.starts_with('.')))
    }

    /// What follows `path`, if the query starts with that.
    pub(super) fn rest_after(&self, path: &str) -> Option<&str> {
        self.path.strip_prefix(&folded_path(path))
    }

    /// The index of the element that it names in the array at `path`.
    pub(super) fn element(&self, path: &str, dims: &[usize]) -> Option<usize> {
        self.path.ends_with(')').then_some(())?;
        let (index, rest) = self.subscripted(path, dims)?;
        rest.is_empty().then_some(index)
    }

    /// The same query, with the subscripts after `path` as the tree writes them: `c{3}` may be `c{1,2}`.
    pub(super) fn respelled(
        &self,
        path: &str,
        dims: &[usize],
        steps_to: impl FnOnce(usize) -> Option<String>,
    ) -> Option<Self> {
        let (index, rest) = self.subscripted(path, dims)?;
        Some(Self {
            text: self.text.clone(),
            path: [&folded_path(path), &steps_to(index)?, rest].concat(),
        })
    }

    /// The index of the one element that the subscripts after `path` select, and what follows them.
    fn subscripted(&self, path: &str, dims: &[usize]) -> Option<(usize, &str)> {
        self.path.contains([')', '}']).then_some(())?;
        let rest = self.rest_after(path)?;
        let (step, rest) = rest.split_at(rest.find([')', '}'])? + 1);
        match &path_syntax::parse(step).ok()?[..] {
            [Step::Parentheses(subscripts) | Step::Braces(subscripts)] => {
                Some((Selection::new(subscripts, dims).ok()?.single()?, rest))
            }
            _ => None,
        }
    }

    /// A match with some of the text around it, on one line.
    pub(super) fn excerpt(text: &str, found: Range<usize>) -> String {
        const AROUND: usize = 30;
        let start = text[..found.start]
            .char_indices()
            .nth_back(AROUND)
            .map_or(0, |(at, _)| at);
        let after = text[found.end..].char_indices().nth(2 * AROUND);
        let end = after.map_or(text.len(), |(at, _)| found.end + at);
        let dots = |is_cut| if is_cut { "…" } else { "" };
        let words = Vec::from_iter(text[start..end].split_whitespace()).join(" ");
        [dots(start > 0), &printable(&words), dots(end < text.len())].concat()
    }
}
