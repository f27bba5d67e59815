//! The pieces of markup that the page is made of. All text from a file goes through [`text`].

use crate::inspect::printable;
use mat_draw::Escaped;

/// The most characters of a name, or of a text on a line.
pub(super) const LONGEST_IN_LINE: usize = 240;

const CUT_TAG: &str = "<p class=cut>";

/// Text as markup, with no character that could steer a terminal or reorder a line.
pub(super) fn text(text: &str) -> String {
    Escaped(&printable(text)).to_string()
}

/// As [`text`], ending in `…` if it is too long for a line.
pub(super) fn short(whole: &str) -> String {
    match whole.char_indices().nth(LONGEST_IN_LINE) {
        Some((end, _)) => text(&whole[..end]) + "…",
        None => text(whole),
    }
}

/// What shows of something while it is folded.
pub(super) struct Line(String);

impl Line {
    pub(super) fn new(name: &str, kind: &str) -> Self {
        Self(format!("<b>{}</b>", short(name))).with("i", "", kind)
    }

    pub(super) fn value(self, value: &str) -> Self {
        self.with("span", "", value)
    }

    pub(super) fn remark(self, remark: &str) -> Self {
        self.with("small", "", remark)
    }

    /// Something of the contents, to show only until they are unfolded.
    pub(super) fn hint(self, hint: &str) -> Self {
        self.with("small", " class=hint", hint)
    }

    pub(super) fn error(self, message: &str) -> Self {
        self.with("span", " class=error", message)
    }

    /// A sparkline.
    pub(super) fn bars(self, bars: &str) -> Self {
        self.with("span", " class=bars aria-hidden=true", bars)
    }

    fn with(mut self, tag: &str, attributes: &str, content: &str) -> Self {
        if !content.is_empty() {
            self.0 += &format!(" <{tag}{attributes}>{}</{tag}>", short(content));
        }
        self
    }

    /// With nothing to unfold.
    pub(super) fn row(&self) -> String {
        format!("<div class=row>{}</div>", self.0)
    }

    pub(super) fn fold(&self, body: &str, is_open: bool) -> String {
        let open = if is_open { " open" } else { "" };
        let line = &self.0;
        format!("<details{open}><summary>{line}</summary><div>{body}</div></details>")
    }

    /// The bytes that [`Self::fold`] adds to a body, at most.
    pub(super) fn fold_len(&self) -> usize {
        self.fold("", true).len()
    }
}

/// Says what is left out, and which `commands`, as markup, give it.
pub(super) fn cut(what: &str, commands: &str) -> String {
    format!("{CUT_TAG}Left out: {}. {commands}</p>", short(what))
}

/// How many notes from [`cut`] some markup has.
pub(super) fn count_cuts(markup: &str) -> usize {
    markup.matches(CUT_TAG).count()
}

/// A paragraph for each message, within `budget`.
pub(super) fn warnings(messages: &[String], budget: usize) -> String {
    let rest = |count| format!("<p class=warning>and {count} more</p>");
    let reserved = rest(messages.len()).len();
    let mut markup = String::new();
    for (index, message) in messages.iter().enumerate() {
        let next = format!("<p class=warning>{}</p>", short(message));
        if markup.len() + next.len() + reserved > budget {
            if reserved <= budget {
                markup += &rest(messages.len() - index);
            }
            break;
        }
        markup += &next;
    }
    markup
}
