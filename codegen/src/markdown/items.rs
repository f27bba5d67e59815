//! The ordinary Rust of a spec in the manual: constants, functions and types that have no layout.

use syn::ext::IdentExt;
use syn::{Attribute, Expr, ImplItem, Item};

use super::comments::{Comment, is_hidden};
use super::page::{Page, other_names};
use super::text::{self, code};
use super::words::Words;
use crate::members::{self, Function};
use crate::model::Spec;
use crate::syntax::{string_in, text_of};

/// The name of the type that an `impl` block is for.
pub fn owner_name(block: &syn::ItemImpl) -> String {
    let path = text_of(&block.self_ty);
    path.rsplit("::").next().unwrap_or_default().to_owned()
}

/// The functions and methods of a spec, less those that implement a trait.
pub fn functions(spec: &Spec) -> impl Iterator<Item = Function<'_>> {
    let all = members::functions(&spec.modules).into_iter();
    all.filter(|it| it.block.is_none_or(|block| block.trait_.is_none()))
}

/// The constant `owner::name` and its module. Of two types with one name, that in `near` counts.
pub fn associated_constant<'a>(
    spec: &'a Spec,
    near: usize,
    owner: &str,
    name: &str,
) -> Option<(usize, &'a syn::ImplItemConst)> {
    let found = spec
        .members()
        .filter_map(|(module, block, member)| match member {
            ImplItem::Const(it) if it.ident == name && owner_name(block) == owner => {
                Some((module, it))
            }
            _ => None,
        });
    found.min_by_key(|(module, _)| *module != near)
}

/// The name and attributes of a type that has no layout, if the manual describes it.
pub fn described_type(item: &Item) -> Option<(&syn::Ident, &[Attribute])> {
    let (name, attrs) = match item {
        Item::Struct(item) => (&item.ident, &item.attrs),
        Item::Enum(item) => (&item.ident, &item.attrs),
        _ => return None,
    };
    (!is_hidden(attrs) && !Comment::of(attrs).lines.is_empty()).then_some((name, attrs))
}

type Constant<'a> = (&'a syn::Ident, &'a Expr, &'a [Attribute]);

impl Page<'_> {
    /// The section about a type that has no layout.
    pub(super) fn plain_type(&self, item: &Item) -> Vec<String> {
        let Some((name, attrs)) = described_type(item) else {
            return Vec::new();
        };
        let page = &self.inside(name);
        let row = |name: &syn::Ident, attrs: &[Attribute]| {
            [code(&name.unraw().to_string()), page.cell(attrs)]
        };
        let rows: Vec<_> = match item {
            Item::Struct(item) => (item.fields.iter())
                .filter_map(|field| Some(row(field.ident.as_ref()?, &field.attrs)))
                .collect(),
            Item::Enum(item) => (item.variants.iter())
                .map(|variant| row(&variant.ident, &variant.attrs))
                .collect(),
            _ => Vec::new(),
        };
        let mut blocks = page.opening(name, attrs);
        blocks.push(text::table(["Name", "Meaning"], rows));
        blocks.extend([page.constants(), page.definitions()]);
        blocks
    }

    /// A table of the constants of the current type, or else of the module.
    pub(super) fn constants(&self) -> String {
        let mut all: Vec<Constant<'_>> = Vec::new();
        for item in self.module.plain_items().filter(|_| self.owner.is_none()) {
            if let Item::Const(it) = item {
                all.push((&it.ident, &it.expr, &it.attrs));
            }
        }
        for (module, block, member) in self.spec.members() {
            if let ImplItem::Const(it) = member
                && (module, Some(owner_name(block))) == (self.id, self.owner.clone())
            {
                all.push((&it.ident, &it.expr, &it.attrs));
            }
        }
        all.retain(|(name, _, attrs)| *name != "_" && !is_hidden(attrs));
        // A type's texts are the names that a file holds, so our names for them add nothing.
        let is_text =
            |(_, value, _): &Constant<'_>| self.owner.is_some() && string_in(value).is_some();
        let (texts, others): (Vec<_>, Vec<_>) = all.into_iter().partition(is_text);
        let texts = texts
            .iter()
            .filter_map(|(_, value, attrs)| Some([code(&string_in(value)?), self.cell(attrs)]));
        let words = Words::new(self.spec, self.id, self.owner.clone());
        let others = others.iter().map(|(name, value, attrs)| {
            let known = words.constant_text(value);
            let value = known.unwrap_or_else(|| words.value_or_code(value));
            let name = code(&name.to_string());
            [name, other_names(attrs), value, self.cell(attrs)]
        });
        let tables = [
            text::table(["Stored name", "Meaning"], texts),
            text::table(["Name", "Also called", "Value", "Meaning"], others),
        ];
        tables.join("\n\n").trim().to_owned()
    }

    /// A table of the methods of the current type, or else of the module's functions.
    pub(super) fn definitions(&self) -> String {
        let words = Words::new(self.spec, self.id, self.owner.clone());
        let is_own = |it: &Function<'_>| it.module == self.id && it.owner() == self.owner;
        let rows = functions(self.spec).filter(is_own).filter_map(|function| {
            // A constructor says nothing about the format, unless a directive uses it.
            let is_constructor =
                function.block.is_some() && function.signature.receiver().is_none();
            if (is_constructor || is_hidden(function.attrs)) && !self.is_used(&function) {
                return None;
            }
            let names = function
                .parameters()
                .map(|(name, _)| code(&name.to_string()));
            let given = text::series(&names.collect::<Vec<_>>(), "and");
            let (meaning, formula) = (self.cell(function.attrs), words.formula(&function));
            let formula = formula.or_else(|| {
                let body = code(&text_of(function.body));
                (meaning.is_empty()).then(|| format!("the Rust expression {body}"))
            });
            let title = format!("*{}*", function.title());
            Some([title, given, meaning, formula.unwrap_or_default()])
        });
        let headings = ["Definition", "Given", "Meaning", "Value"];
        text::table(headings, rows)
    }

    fn is_used(&self, function: &Function<'_>) -> bool {
        let dot = function.signature.receiver().map_or("", |_| ".");
        let call = format!("{dot}{}(", function.signature.ident);
        let mut expressions = self.spec.layouts.iter().flat_map(|it| it.expressions());
        expressions.any(|expr| text_of(expr).contains(&call))
    }
}
