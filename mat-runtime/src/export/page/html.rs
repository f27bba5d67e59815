//! The pieces of markup that the page is made of. All text from a file goes through [`text`].

use crate::inspect::printable;
use mat_draw::Escaped;

/// The most characters of a name, or of a text on a line.
pub(super) const LONGEST_IN_LINE: usize = 240;

const CUT_TAG: &str = "<p class=cut>";

/// Ends a name or a remark that is too long for its line. No text of a file escapes to this.
const CLIPPED: &str = "&hellip;";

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

/// As [`short`], for text that has no note of its own to say so. It may have been clipped before.
fn noticeably_short(whole: &str) -> String {
    let markup = short(whole);
    match markup.strip_suffix('…') {
        Some(start) => [start, CLIPPED].concat(),
        None => markup,
    }
}

/// Whether a line in the markup lacks the end of its name or of a remark.
pub(super) fn has_clipped_line(markup: &str) -> bool {
    markup.contains(CLIPPED)
}

/// What shows of something while it is folded.
pub(super) struct Line(String);

impl Line {
    pub(super) fn new(name: &str, kind: &str) -> Self {
        Self(format!("<b>{}</b>", noticeably_short(name))).with("i", "", &noticeably_short(kind))
    }

    /// For a search by path, the `steps` that a name such as `{2,3}` also stands for.
    pub(super) fn also_at(self, steps: Option<&str>) -> Self {
        match steps {
            Some(steps) => Self(format!("<b data-steps=\"{}\"{}", text(steps), &self.0[2..])),
            None => self,
        }
    }

    pub(super) fn value(self, value: &str) -> Self {
        self.with("span", "", &short(value))
    }

    pub(super) fn remark(self, remark: &str) -> Self {
        self.with("small", "", &noticeably_short(remark))
    }

    /// Something of the contents, to show only until they are unfolded.
    pub(super) fn hint(self, hint: &str) -> Self {
        self.with("small", " class=hint", &short(hint))
    }

    pub(super) fn error(self, message: &str) -> Self {
        self.with("span", " class=error", &short(message))
    }

    /// A sparkline.
    pub(super) fn bars(self, bars: &str) -> Self {
        self.with("span", " class=bars aria-hidden=true", &short(bars))
    }

    fn with(mut self, tag: &str, attributes: &str, markup: &str) -> Self {
        if !markup.is_empty() {
            self.0 += &format!(" <{tag}{attributes}>{markup}</{tag}>");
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
