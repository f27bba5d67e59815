//! Copies a spec's ordinary Rust to the output, and adapts it to the generated types.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, parse_quote};

use super::names::Names;
use super::payloads::{Payloads, deref_bound};
use super::types;
use crate::binrw_calls::is_like_write;
use crate::members::member_name;
use crate::model::{LayoutId, Spec, Support, Ty};
use crate::parse::{conditions, plain_attributes};
use crate::scope::Definition;
use crate::syntax::{MacroArguments, string_in};

pub fn item(payloads: &Payloads<'_>, module: usize, item: &syn::Item) -> Vec<syn::Item> {
    let (spec, mut item) = (payloads.spec, item.clone());
    let mut conversion = None;
    match &mut item {
        // A plain type may be that of a field, and every field becomes public.
        syn::Item::Struct(syn::ItemStruct { vis, .. })
        | syn::Item::Trait(syn::ItemTrait { vis, .. }) => *vis = parse_quote!(pub),
        syn::Item::Enum(plain) => {
            plain.vis = parse_quote!(pub);
            let (attrs, integer) = plain_attributes(spec, &plain.attrs);
            let variants = plain.variants.iter().map(|variant| (&variant.ident, None));
            let result = super::result_in(spec, module);
            conversion =
                integer.map(|integer| types::conversion(&plain.ident, &integer, &result, variants));
            plain.attrs = attrs;
        }
        syn::Item::Fn(function) => {
            payloads.function(module, None, &mut function.sig, &mut function.block)
        }
        syn::Item::Impl(block) => return payloads.implementation(module, block),
        _ => {}
    }
    [item].into_iter().chain(conversion).collect()
}

/// Replaces each identifier for which `new_name`, given the tokens after it, returns a new one.
pub fn rename(
    tokens: TokenStream,
    new_name: &dyn Fn(&syn::Ident, &[TokenTree]) -> Option<syn::Ident>,
) -> TokenStream {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let renamed = tokens.iter().enumerate().map(|(index, token)| match token {
        TokenTree::Ident(name) => new_name(name, &tokens[index + 1..])
            .unwrap_or(name.clone())
            .into(),
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), rename(group.stream(), new_name)).into()
        }
        other => other.clone(),
    });
    renamed.collect::<TokenStream>()
}

impl Payloads<'_> {
    /// Splits an `impl` block in two. Read-only methods become generic over the payload type `B`,
    /// and the other members are implemented for `Vec<u8>` only.
    fn implementation(&self, module: usize, block: &syn::ItemImpl) -> Vec<syn::Item> {
        let owner = self.spec.scopes.owner_of(module, block);
        let is_generic = owner.is_some_and(|id| self.spec.is_generic(id));
        let is_shared = |member: &syn::ImplItem| {
            is_generic && block.trait_.is_none() && is_read_only_method(member)
        };
        let (mut shared, mut owned) = (block.clone(), block.clone());
        (shared.items, owned.items) = block.items.iter().cloned().partition(is_shared);
        for member in &mut shared.items {
            if let syn::ImplItem::Fn(method) = member {
                self.function(module, owner, &mut method.sig, &mut method.block);
            }
        }
        let mut adapter = Adapter::new(self.spec, module, owner, None, &quote!());
        adapter.names.keep_payloads_as_vecs();
        adapter.visit_item_impl_mut(&mut owned);
        if self.spec.support == Support::Binrw && block.trait_.is_none() {
            owned
                .items
                .extend(block.items.iter().filter_map(alias_of_write));
        }
        let Some(id) = owner.filter(|_| !shared.items.is_empty()) else {
            return vec![owned.into()];
        };
        let name = &block.self_ty;
        shared.self_ty = parse_quote!(#name<B>);
        shared.generics.params.push(parse_quote!(B: wire::Length));
        let owned = (!owned.items.is_empty()).then(|| owned.into());
        [qualify_self_paths(self.spec, id, quote!(#shared))]
            .into_iter()
            .chain(owned)
            .collect()
    }

    /// Makes a function generic over `B`, if it has a parameter that holds payloads.
    fn function(
        &self,
        module: usize,
        owner: Option<LayoutId>,
        signature: &mut syn::Signature,
        body: &mut syn::Block,
    ) {
        let mut adapter =
            Adapter::new(self.spec, module, owner, Some(quote!(B)), &signature.inputs);
        let reads_bytes = self.reads_payload_bytes(adapter.names.clone(), body);
        signature
            .inputs
            .iter_mut()
            .for_each(|input| adapter.visit_fn_arg_mut(input));
        let bound = reads_bytes.then(deref_bound).into_iter();
        let generics = &mut signature.generics;
        match (owner, adapter.added_payload) {
            (None, false) => adapter.payload = None,
            (None, true) => generics
                .params
                .push(parse_quote!(B: wire::Length #(+ #bound)*)),
            (Some(_), _) => {
                let bounds = bound.map(|bound| -> syn::WherePredicate { parse_quote!(B: #bound) });
                generics.make_where_clause().predicates.extend(bounds);
            }
        }
        adapter.visit_return_type_mut(&mut signature.output);
        adapter.visit_block_mut(body);
    }
}

/// In an `impl<B>`, turns `Self::X` into `Type::X` where `X` belongs to `Type<Vec<u8>>` alone.
pub fn qualify_self_paths(spec: &Spec, id: LayoutId, block: TokenStream) -> syn::Item {
    let mut owned = Vec::new();
    if !spec.is_generic(id) {
        return parse_quote!(#block);
    }
    for (module, block) in spec.implementations() {
        if spec.scopes.owner_of(module, block) == Some(id) {
            let members = block.items.iter().filter(|it| !is_read_only_method(it));
            owned.extend(members.filter_map(member_name));
        }
    }
    let renamed = rename(block, &|name, following| match following {
        [_, _, TokenTree::Ident(member), ..] if name == "Self" && owned.contains(&member) => {
            Some(spec.layouts[id].name().clone())
        }
        _ => None,
    });
    parse_quote!(#renamed)
}

/// A call that was taken for binrw's `write` may be one of the spec's own, which so gets both names.
fn alias_of_write(member: &syn::ImplItem) -> Option<syn::ImplItem> {
    let syn::ImplItem::Fn(method) = member else {
        return None;
    };
    let mut signature = Some(method.sig.clone()).filter(is_like_write)?;
    signature.ident = format_ident!("write_by_binrw");
    if let Some(syn::FnArg::Typed(writer)) = signature.inputs.last_mut() {
        writer.pat = parse_quote!(writer);
    }
    let attrs = conditions(&method.attrs);
    Some(parse_quote!(#(#attrs)* pub(crate) #signature { self.write(writer) }))
}

/// Whether this is a method that takes `&self` and does not return `Self`.
fn is_read_only_method(member: &syn::ImplItem) -> bool {
    let syn::ImplItem::Fn(method) = member else {
        return false;
    };
    let output = crate::syntax::names_in(&method.sig.output);
    let is_borrowed =
        |receiver: &syn::Receiver| receiver.reference.is_some() && receiver.mutability.is_none();
    method.sig.receiver().is_some_and(is_borrowed) && !output.contains("Self")
}

/// Fits code to the differences between a spec's types and the generated ones.
pub struct Adapter<'a> {
    spec: &'a Spec,
    module: usize,
    owner: Option<LayoutId>,
    /// The argument for `B`. Without one it is the default, `Vec<u8>`.
    payload: Option<TokenStream>,
    added_payload: bool,
    names: Names,
}

impl<'a> Adapter<'a> {
    /// For code that sees the fields of `owner`, and of the types that are named in `inputs`.
    pub fn new(
        spec: &'a Spec,
        module: usize,
        owner: Option<LayoutId>,
        payload: Option<TokenStream>,
        inputs: &impl ToTokens,
    ) -> Self {
        Self {
            spec,
            module,
            owner,
            payload,
            added_payload: false,
            names: Names::new(spec, module, owner, inputs),
        }
    }

    fn layout_at(&self, path: &syn::Path) -> Option<LayoutId> {
        match self.spec.scopes.resolve(self.module, path) {
            Some(Definition::Layout(id)) => Some(id),
            _ => self.owner.filter(|_| path.is_ident("Self")),
        }
    }
}

impl VisitMut for Adapter<'_> {
    fn visit_type_path_mut(&mut self, ty: &mut syn::TypePath) {
        visit_mut::visit_type_path_mut(self, ty);
        let layout = self
            .layout_at(&ty.path)
            .filter(|_| !ty.path.is_ident("Self"));
        if let Some(payload) = &self.payload
            && layout.is_some_and(|id| self.spec.is_generic(id))
        {
            *ty = parse_quote!(#ty<#payload>);
            self.added_payload = true;
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Some(adapted) = self.names.adapt(expr) {
            *expr = adapted;
        }
        // The generated `read` and `write` hide binrw's methods of the same names.
        match expr {
            Expr::Call(call) => {
                if let Some(ty) = self.spec.binrw_read_call(self.module, self.owner, call) {
                    call.func = parse_quote!(<#ty as binrw::BinRead>::read);
                }
            }
            Expr::MethodCall(call)
                if self.spec.support == Support::Binrw
                    && self.spec.is_binrw_write_call(self.module, call) =>
            {
                call.method = format_ident!("write_by_binrw");
            }
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let Some(mut arguments) = MacroArguments::of(call) else {
            return;
        };
        let mut follows_format = false;
        for value in &mut arguments.values {
            self.visit_expr_mut(value);
            follows_format |= string_in(value).is_some();
            if follows_format && let Some(shown) = self.names.format_argument(value) {
                *value = shown;
            }
        }
        call.tokens = arguments.tokens();
    }

    /// Where the spec builds a value from a `Vec`, the generated type may want a `List`.
    fn visit_expr_struct_mut(&mut self, literal: &mut syn::ExprStruct) {
        visit_mut::visit_expr_struct_mut(self, literal);
        let Some(id) = self.layout_at(&literal.path) else {
            return;
        };
        for given in &mut literal.fields {
            let is_list = self.spec.layouts[id].fields().any(|field| {
                matches!(field.ty, Ty::List(_)) && given.member == field.name.clone().into()
            });
            if is_list {
                let value = &given.expr;
                given.expr = parse_quote!(wire::List::from_iter(#value));
                given.colon_token = Some(Default::default());
            }
        }
    }
}
