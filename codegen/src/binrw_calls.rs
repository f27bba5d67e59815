//! Finds the calls in a spec's own code to binrw's `read` and `write`, which the generated methods
//! of the same names would hide.

use crate::model::{LayoutId, Spec};
use crate::scope::{Definition, names_of};
use crate::syntax::{plain_path, variable};

/// Whether this is `fn write(&self, writer)`, which is called just as binrw's is.
pub fn is_like_write(signature: &syn::Signature) -> bool {
    signature.ident == "write" && signature.receiver().is_some() && signature.inputs.len() == 2
}

impl Spec {
    /// The type in `Type::read(reader)`, if that calls `BinRead::read` on a layout. `owner` is `Self`.
    pub fn binrw_read_call(
        &self,
        module: usize,
        owner: Option<LayoutId>,
        call: &syn::ExprCall,
    ) -> Option<syn::Path> {
        let path = plain_path(&call.func)?;
        let names = names_of(path);
        let (_, ty) = names
            .split_last()
            .filter(|(name, _)| *name == "read" && call.args.len() == 1)?;
        let id = match self.scopes.resolve_import(module, ty) {
            Some(Definition::Layout(id)) => id,
            Some(Definition::Alias(home, target)) => self.scopes.layout_of(home, &target)?,
            _ => owner.filter(|_| ty == ["Self"])?,
        };
        let steps = path.segments.iter().take(ty.len());
        (!self.has_member(id, "read")).then(|| syn::parse_quote!(#(#steps)::*))
    }

    /// Whether `value.write(writer)` seems to call `BinWrite::write`, and not the method of
    /// another trait. Only the look of the argument tells them apart.
    pub fn is_binrw_write_call(&self, module: usize, call: &syn::ExprMethodCall) -> bool {
        let is_writer = |argument: &syn::Expr| match argument {
            syn::Expr::Reference(borrow) => borrow.mutability.is_some(),
            _ => variable(argument).is_some_and(|name| {
                name == "w"
                    || ["writer", "cursor", "stream"]
                        .iter()
                        .any(|word| name.contains(word))
            }),
        };
        let declares_write = |(_, item): (usize, &syn::Item)| match item {
            syn::Item::Trait(own) => own.items.iter().any(
                |member| matches!(member, syn::TraitItem::Fn(method) if is_like_write(&method.sig)),
            ),
            _ => false,
        };
        call.method == "write"
            && call.args.len() == 1
            && is_writer(&call.args[0])
            && self.scopes.resolve_name(module, "BinWrite").is_some()
            && !self.plain_items().any(declares_write)
            && self.given_by_macros("write").is_empty()
    }
}
