//! Adapts a spec's code to the fields whose types change: payloads, lists and `NullString`s.

use std::collections::BTreeSet;

use quote::{ToTokens, quote};
use syn::{Expr, UnOp, parse_quote};

use crate::model::{LayoutId, Spec, Style, Ty};
use crate::syntax::variable;

/// The names by which some piece of code can refer to fields of one kind.
#[derive(Default, Clone)]
pub struct NameSet {
    /// Names used as variables, as in `data`.
    pub variables: BTreeSet<String>,
    /// Names used in field access, as in `self.data`.
    pub members: BTreeSet<String>,
}

impl NameSet {
    fn new(spec: &Spec, owners: &[LayoutId], is_kind: fn(&Ty) -> bool) -> Self {
        let mut names = Self::default();
        for &id in owners {
            let own = spec.layouts[id].fields().filter(|field| is_kind(&field.ty));
            names
                .variables
                .extend(own.map(|field| field.name.to_string()));
            let all = spec.with_contained(id, |_| true).into_iter();
            for record in all.flat_map(|id| spec.layouts[id].records()) {
                let kept = record.fields.iter().filter(|field| !field.temp).enumerate();
                for (position, field) in kept.filter(|(_, field)| is_kind(&field.ty)) {
                    names.members.insert(match record.style {
                        Style::Tuple => position.to_string(),
                        _ => field.name.to_string(),
                    });
                }
            }
        }
        names
    }

    pub fn has(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Field(access) => self
                .members
                .contains(&access.member.to_token_stream().to_string()),
            _ => variable(expr).is_some_and(|name| self.variables.contains(&name)),
        }
    }
}

#[derive(Default, Clone)]
pub struct Names {
    /// Payloads, and the lists and options that hold them.
    pub payloads: NameSet,
    /// Payloads alone.
    bytes: NameSet,
    lists: NameSet,
    texts: NameSet,
    /// Lists of texts, and optional ones.
    text_holders: NameSet,
}

impl Names {
    /// The fields of `owner`, and of the types that are named in `syntax`.
    pub fn new(
        spec: &Spec,
        module: usize,
        owner: Option<LayoutId>,
        syntax: &impl ToTokens,
    ) -> Self {
        let mut owners = spec.scopes.layouts_in(module, syntax);
        owners.extend(owner);
        Self {
            payloads: NameSet::new(spec, &owners, |ty| matches!(ty.leaf(), Ty::Payload)),
            lists: NameSet::new(spec, &owners, |ty| matches!(ty, Ty::List(_))),
            texts: NameSet::new(spec, &owners, |ty| matches!(ty, Ty::Text)),
            text_holders: NameSet::new(spec, &owners, |ty| matches!(ty.inner(), Some(Ty::Text))),
            bytes: NameSet::new(spec, &owners, |ty| matches!(ty, Ty::Payload)),
        }
    }

    /// The fields in scope in the directives of a type.
    pub fn in_layout(spec: &Spec, id: LayoutId) -> Self {
        let types = spec.layouts[id].imports().map(|import| &import.ty);
        Self::new(spec, spec.layouts[id].module, Some(id), &quote!(#(#types)*))
    }

    /// For code in which `B` is `Vec<u8>`, as it is in the spec.
    pub fn keep_payloads_as_vecs(&mut self) {
        self.bytes = NameSet::default();
    }

    fn is_text(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Index(item) => self.text_holders.has(&item.expr),
            _ => self.texts.has(expr),
        }
    }

    fn was_vec(&self, expr: &Expr) -> bool {
        self.bytes.has(expr) || self.lists.has(expr)
    }

    /// Rewrites a use of a field that compiles with the spec's type but not with the generated one.
    pub fn adapt(&self, expr: &Expr) -> Option<Expr> {
        match expr {
            Expr::MethodCall(call) => {
                let field = &call.receiver;
                match call.method.to_string().as_str() {
                    "as_slice" if self.bytes.has(field) => Some(parse_quote!(wire::view(&#field))),
                    "clone" | "to_owned" if self.was_vec(field) => {
                        Some(parse_quote!(#field.to_vec()))
                    }
                    "to_string" if self.is_text(field) => Some(parse_quote!(wire::lossy(&#field))),
                    _ => None,
                }
            }
            Expr::Field(access) if access.member == 0.into() && self.is_text(&access.base) => {
                Some((*access.base).clone())
            }
            Expr::Binary(binary) if matches!(binary.op, syn::BinOp::Eq(_) | syn::BinOp::Ne(_)) => {
                let mut adapted = binary.clone();
                self.as_vec(&mut adapted.left);
                self.as_vec(&mut adapted.right);
                (adapted != *binary).then(|| adapted.into())
            }
            _ => None,
        }
    }

    fn as_vec(&self, side: &mut Expr) {
        match side {
            Expr::Reference(borrow) => self.as_vec(&mut borrow.expr),
            Expr::Unary(unary)
                if matches!(unary.op, UnOp::Deref(_)) && self.was_vec(&unary.expr) =>
            {
                let field = &unary.expr;
                *side = parse_quote!(#field.to_vec());
            }
            field if self.was_vec(field) => *field = parse_quote!(#field.to_vec()),
            _ => {}
        }
    }

    /// Rewrites a field that is a format argument, so that it prints as the spec's type would.
    pub fn format_argument(&self, field: &Expr) -> Option<Expr> {
        if self.bytes.has(field) {
            return Some(parse_quote!(&#field[..]));
        }
        self.is_text(field)
            .then(|| parse_quote!(wire::lossy(&#field)))
    }
}
