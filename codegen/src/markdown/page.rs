//! The page of one module, which is a chapter of the manual.

use syn::ext::IdentExt;
use syn::{Attribute, Expr};

use super::address;
use super::comments::{Comment, aliases, brief_status};
use super::items::{associated_constant, described_type};
use super::text::{self, code};
use super::words::Words;
use crate::model::{Item, LayoutId, Module, Spec};
use crate::scope::{Definition, names_of};
use crate::syntax::string_in;

/// Emits the page of one module, as a list of blocks.
#[derive(Clone)]
pub struct Page<'a> {
    pub spec: &'a Spec,
    pub id: usize,
    pub module: &'a Module,
    /// The type whose section is being written.
    pub owner: Option<String>,
}

/// A cell with the aliases of an item.
pub fn other_names(attrs: &[Attribute]) -> String {
    Vec::from_iter(aliases(attrs).iter().map(|name| code(name))).join(", ")
}

/// The title of a type's section: the heading of its comment, or else its name.
pub fn title_of(name: &syn::Ident, attrs: &[Attribute]) -> String {
    let title = Comment::of(attrs).title;
    title.unwrap_or_else(|| code(&name.unraw().to_string()))
}

/// The name and attributes of each type that has a section in a module's page.
pub fn sections(spec: &Spec, module: usize) -> impl Iterator<Item = (&syn::Ident, &[Attribute])> {
    let items = spec.modules[module].items.iter();
    items.filter_map(|item| match item {
        Item::Layout(id) => Some((spec.layouts[*id].name(), &*spec.layouts[*id].record.attrs)),
        Item::Plain(item) => described_type(item),
    })
}

impl<'a> Page<'a> {
    pub fn new(spec: &'a Spec, id: usize) -> Self {
        Self {
            spec,
            id,
            module: &spec.modules[id],
            owner: None,
        }
    }

    pub fn inside(&self, owner: &syn::Ident) -> Self {
        Self {
            owner: Some(owner.to_string()),
            ..self.clone()
        }
    }

    pub fn file_name(&self) -> String {
        format!("{}.md", self.module.name)
    }

    pub fn title(&self) -> String {
        let title = Comment::of(&self.module.attrs).title;
        title.unwrap_or_else(|| code(&self.module.name))
    }

    pub fn chapter_link(&self, label: Option<&str>) -> String {
        format!("[{}]({})", label.unwrap_or(&self.title()), self.file_name())
    }

    pub fn blocks(&self) -> Vec<String> {
        let comment = Comment::of(&self.module.attrs);
        let mut blocks = vec![self.text(&comment.lines, 1)];
        blocks.extend(comment.status.map(|status| self.status(&status)));
        let mut section = |title: &str, table: String| {
            if !table.is_empty() {
                blocks.extend([format!("## {title}"), table]);
            }
        };
        section("Structures", self.contents());
        section("Constants", self.constants());
        section("Definitions", self.definitions());
        for item in &self.module.items {
            blocks.extend(match item {
                Item::Layout(id) => self.inside(self.spec.layouts[*id].name()).layout(*id),
                Item::Plain(item) => self.plain_type(item),
            });
        }
        blocks
    }

    fn contents(&self) -> String {
        let rows = sections(self.spec, self.id).map(|(name, attrs)| {
            let title = title_of(name, attrs);
            let summary = self.inside(name).text(&[Comment::of(attrs).summary()], 0);
            let status = self.status_of(attrs).unwrap_or_default();
            [
                format!("[{title}](#{})", text::anchor(&title)),
                other_names(attrs),
                summary,
                brief_status(&status).to_owned(),
            ]
        });
        let headings = ["Structure", "Also called", "What it is", "Status"];
        text::table(headings, rows)
    }

    /// A type's own status, or else that of its module.
    fn status_of(&self, attrs: &[Attribute]) -> Option<String> {
        (Comment::of(attrs).status).or_else(|| Comment::of(&self.module.attrs).status)
    }

    pub fn status(&self, status: &str) -> String {
        format!("**Status:** {}", self.text(&[status.to_owned()], 0))
    }

    /// The start of a type's section: its title, other names, comment and status.
    pub fn opening(&self, name: &syn::Ident, attrs: &[Attribute]) -> Vec<String> {
        let comment = Comment::of(attrs);
        let mut blocks = vec![format!("## {}", title_of(name, attrs))];
        blocks.extend([self.text(&comment.lines, 2), also_called(attrs)]);
        let inherited = self.status_of(attrs);
        let inherited = inherited.map(|status| format!("{}.", brief_status(&status)));
        blocks.extend(comment.status.or(inherited).map(|it| self.status(&it)));
        blocks
    }

    pub fn link(&self, id: LayoutId) -> String {
        let layout = &self.spec.layouts[id];
        let name = layout.name().unraw().to_string();
        let to = address(self.spec, self.id, layout.module, &name);
        format!("[{}]({to})", code(&name))
    }

    /// A whole comment, for a cell of a table.
    pub fn cell(&self, attrs: &[Attribute]) -> String {
        let comment = Comment::of(attrs);
        let status = comment.status.map(|status| self.status(&status));
        let text = self.text(&comment.lines, 0) + " " + &status.unwrap_or_default();
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    /// Lines of a comment, under a heading of `level`.
    pub fn text(&self, lines: &[String], level: usize) -> String {
        text::docs(lines, level, &|path, label| self.reference(path, label))
    }

    /// What stands for a rustdoc link to `path`: a link to its section, or a constant's value.
    fn reference(&self, path: &str, label: Option<&str>) -> Option<String> {
        let path: syn::Path = syn::parse_str(path).ok()?;
        let names = names_of(&path);
        let name = names.last()?;
        let constant = |module: usize, owner: Option<String>, value: &Expr| {
            let number = || Words::new(self.spec, module, owner).constant_text(value);
            string_in(value).map(|text| code(&text)).or_else(number)
        };
        let module = match self.spec.scopes.resolve(self.id, &path) {
            Some(Definition::Module(id)) if self.spec.modules.get(id)?.is_emitted() => {
                return Some(Page::new(self.spec, id).chapter_link(label));
            }
            Some(Definition::Constant(module, value)) => return constant(module, None, &value),
            Some(Definition::Layout(id)) => self.spec.layouts[id].module,
            Some(_) => {
                let has_it = |id: &usize| sections(self.spec, *id).any(|(it, _)| it == name);
                let mut near_first = std::iter::once(self.id).chain(0..self.spec.modules.len());
                near_first.find(has_it)?
            }
            None => {
                let owner = match names.iter().nth_back(1)? {
                    owner if owner == "Self" => self.owner.as_ref()?,
                    owner => owner,
                };
                let found = associated_constant(self.spec, self.id, owner, name);
                let value = found.and_then(|(at, it)| constant(at, Some(owner.clone()), &it.expr));
                return value.or_else(|| Some(code(name)));
            }
        };
        let (own_name, attrs) = sections(self.spec, module).find(|(it, _)| *it == name)?;
        let to = address(self.spec, self.id, module, name);
        Some(format!(
            "[{}]({to})",
            label.unwrap_or(&title_of(own_name, attrs))
        ))
    }
}

/// A sentence with the aliases of an item, if it has any.
pub fn also_called(attrs: &[Attribute]) -> String {
    match other_names(attrs) {
        names if names.is_empty() => names,
        names => format!("**Also called:** {names}."),
    }
}
