//! What a doc comment says besides its text: a title, other names and a status.

use syn::punctuated::Punctuated;
use syn::{Attribute, LitStr, Meta, Token};

use crate::model::{doc_lines, first_paragraph};
use crate::syntax::string_value;

/// Starts the paragraph that says how a structure is known.
const STATUS: &str = "Status:";

/// A doc comment, taken apart.
pub struct Comment {
    /// The heading that it starts with.
    pub title: Option<String>,
    /// The status paragraph, without its label.
    pub status: Option<String>,
    /// The other lines.
    pub lines: Vec<String>,
}

impl Comment {
    pub fn of(attrs: &[Attribute]) -> Self {
        let mut lines = doc_lines(attrs);
        let title = lines.first().and_then(|line| line.strip_prefix("# "));
        let title = title.map(str::to_owned);
        lines.drain(..usize::from(title.is_some()));
        let status = lines.iter().position(|line| line.starts_with(STATUS));
        let status = status.map(|start| {
            let length = lines[start..]
                .iter()
                .take_while(|it| !it.is_empty())
                .count();
            let end = lines.len().min(start + length + 1);
            let paragraph = Vec::from_iter(lines.drain(start..end)).join(" ");
            paragraph[STATUS.len()..].trim().to_owned()
        });
        Self {
            title,
            status,
            lines,
        }
    }

    /// The first sentence.
    pub fn summary(&self) -> String {
        let paragraph = first_paragraph(&self.lines);
        let end = paragraph.find(". ").map_or(paragraph.len(), |end| end + 1);
        paragraph[..end].to_owned()
    }
}

/// A status up to its first mark of punctuation, or to where it names a source.
pub fn brief_status(status: &str) -> &str {
    let clause = status.split(['.', ',', ';', ':']).next().unwrap_or(status);
    clause.split(" in ").next().unwrap_or(clause)
}

/// The entries of `#[doc(…)]`.
fn settings(attrs: &[Attribute]) -> impl Iterator<Item = Meta> {
    let lists = attrs.iter().filter(|attr| attr.path().is_ident("doc"));
    let parse = Punctuated::<Meta, Token![,]>::parse_terminated;
    lists.flat_map(move |attr| attr.parse_args_with(parse).unwrap_or_default())
}

/// The names in `#[doc(alias = "…")]` and `#[doc(alias("…", "…"))]`.
pub fn aliases(attrs: &[Attribute]) -> Vec<String> {
    let mut names = Vec::new();
    for setting in settings(attrs).filter(|it| it.path().is_ident("alias")) {
        names.extend(string_value(&setting));
        if let Meta::List(list) = setting {
            let all = list.parse_args_with(Punctuated::<LitStr, Token![,]>::parse_terminated);
            names.extend(all.unwrap_or_default().iter().map(LitStr::value));
        }
    }
    names
}

/// Whether `#[doc(hidden)]` keeps an item out of the manual.
pub fn is_hidden(attrs: &[Attribute]) -> bool {
    settings(attrs).any(|setting| setting.path().is_ident("hidden"))
}
