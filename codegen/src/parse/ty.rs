//! Works out what the type of a field is made of.

use syn::{GenericArgument, PathArguments, parse_quote};

use super::Context;
use crate::error::refuse;
use crate::model::{Number, Pointer, Ty};
use crate::scope::{Definition, MAX_INDIRECTION, Scope, is_primitive, is_standard_crate, names_of};
use crate::syntax::{last_name, text_of};

impl Context<'_> {
    /// A type that has bytes, as `module` names it. The result is valid in the current module.
    pub fn ty(&self, module: usize, ty: &syn::Type) -> syn::Result<Ty> {
        self.ty_at_depth(module, ty, 0)
    }

    fn ty_at_depth(&self, module: usize, ty: &syn::Type, depth: usize) -> syn::Result<Ty> {
        match ty {
            syn::Type::Paren(inner) => self.ty_at_depth(module, &inner.elem, depth),
            syn::Type::Array(array) => {
                let item = self.ty_at_depth(module, &array.elem, depth)?;
                let length = self.scopes.evaluate(module, &array.len);
                match length.and_then(|length| u32::try_from(length).ok()) {
                    Some(length) => Ok(Ty::Array(Box::new(item), length.into())),
                    None => self.foreign(module, ty),
                }
            }
            syn::Type::Tuple(tuple) => {
                let items = tuple.elems.iter();
                crate::error::all(items.map(|item| self.ty_at_depth(module, item, depth)))?;
                self.foreign(module, ty)
            }
            syn::Type::Path(path) if path.qself.is_none() => {
                self.named(module, ty, &path.path, depth)
            }
            syn::Type::Path(_) | syn::Type::Macro(_) | syn::Type::Infer(_) => {
                self.foreign(module, ty)
            }
            // These can be written, though never read.
            syn::Type::Reference(_) => self.foreign(module, ty),
            _ => no_layout(ty),
        }
    }

    /// The names in a type from another module may mean nothing in this one.
    fn foreign(&self, module: usize, ty: &syn::Type) -> syn::Result<Ty> {
        match module == self.current.module {
            true => Ok(Ty::Foreign(Box::new(ty.clone()))),
            false => no_layout(ty),
        }
    }

    fn named(
        &self,
        module: usize,
        ty: &syn::Type,
        path: &syn::Path,
        depth: usize,
    ) -> syn::Result<Ty> {
        let (input, first) = (&self.current.input, &path.segments[0].ident);
        if path.is_ident("Self") {
            let (name, arguments) = (&input.ident, input.generics.split_for_impl().1);
            return self.ty_at_depth(self.current.module, &parse_quote!(#name #arguments), depth);
        }
        if first == "Self" || input.generics.type_params().any(|own| own.ident == *first) {
            return self.foreign(module, ty);
        }
        let is_known = match self.scopes.resolve(module, path) {
            Some(Definition::Layout(id)) if module == self.current.module => {
                return Ok(Ty::Layout(id, path.clone()));
            }
            Some(Definition::Layout(id))
                if path.segments.iter().all(|step| step.arguments.is_none()) =>
            {
                return Ok(Ty::Layout(id, self.path_to(id)));
            }
            Some(Definition::Alias(home, target)) if depth < MAX_INDIRECTION => {
                return self.ty_at_depth(home, &target, depth + 1).or_else(|_| {
                    match home == module {
                        true => no_layout(ty),
                        false => self.foreign(module, ty),
                    }
                });
            }
            Some(Definition::External(full))
                if is_standard_crate(&full[0]) || full[0] == "binrw" =>
            {
                let name = &full[full.len() - 1];
                if let Some(found) = self.built_in(module, name, path, depth) {
                    return found;
                }
                full[0] == "binrw" || name.starts_with("NonZero") || name == "PhantomData"
            }
            Some(Definition::External(_) | Definition::Layout(_)) => true,
            Some(Definition::Plain) if self.may_implement_traits(&last_name(path)) => true,
            Some(Definition::Plain) => {
                let message = format!("`{}` has no layout: give it `#[binrw]`", text_of(ty));
                return refuse(ty, message);
            }
            Some(_) => false,
            None => {
                let name = last_name(path);
                if let Some(found) = self.built_in(module, &name, path, depth) {
                    return found;
                }
                if is_primitive(&name) || name == "String" {
                    return no_layout(ty);
                }
                if self.scopes.first_missing(module, &names_of(path)).is_some() {
                    return refuse(ty, format!("the type `{}` is not defined", text_of(ty)));
                }
                true
            }
        };
        if is_known {
            self.foreign(module, ty)
        } else {
            no_layout(ty)
        }
    }

    fn built_in(
        &self,
        module: usize,
        name: &str,
        path: &syn::Path,
        depth: usize,
    ) -> Option<syn::Result<Ty>> {
        let inner = |ty| self.ty_at_depth(module, ty, depth).map(Box::new);
        let pointer = |offset, target| {
            let pointer = Pointer {
                offset,
                is_kept: true,
            };
            inner(target).map(|target| Ty::Pointer(pointer, target))
        };
        Some(match (name, &type_arguments(path)[..]) {
            ("Vec", [item]) => inner(item).map(Ty::Vec),
            ("Option", [item]) => inner(item).map(Ty::Option),
            ("Box", [item]) => inner(item).map(Ty::Box),
            ("NullString", []) => Ok(Ty::Text),
            ("NullWideString", []) => Ok(Ty::Foreign(parse_quote!(binrw::NullWideString))),
            ("FilePtr", [offset, target]) => match *inner(offset).ok()? {
                Ty::Number(offset) => pointer(offset, target),
                _ => return None,
            },
            (name, [target]) => pointer(pointer_offset(name)?, target),
            (name, []) => Ok(Ty::Number(Number::named(name)?)),
            _ => return None,
        })
    }

    /// Whether a plain item may have `BinRead` or `BinWrite`: by hand, from a macro, or as an alias.
    pub fn may_implement_traits(&self, name: &str) -> bool {
        let mut items = self.modules.iter().flat_map(|module| module.plain_items());
        let has_macro =
            |scope: &Scope| scope.is_open || scope.decorated.iter().any(|item| item == name);
        self.scopes.scopes.iter().any(has_macro)
            || items.any(|item| match item {
                syn::Item::Impl(block) => block.trait_.as_ref().is_some_and(|(_, path, _)| {
                    matches!(last_name(path).as_str(), "BinRead" | "BinWrite")
                }),
                syn::Item::Type(alias) => alias.ident == name,
                _ => false,
            })
    }

    /// A path to a type that is valid from any module.
    fn path_to(&self, id: usize) -> syn::Path {
        let target = &self.declarations[id];
        let (name, home) = (
            &target.input.ident,
            crate::model::path_of(self.modules, target.module),
        );
        parse_quote!(crate::#(#home::)*#name)
    }
}

fn no_layout<T>(ty: &syn::Type) -> syn::Result<T> {
    let advice = "store it as another type, with `map`";
    refuse(
        ty,
        format!("the type `{}` has no layout; {advice}", text_of(ty)),
    )
}

/// The type of the offset in a `FilePtr8`, a `FilePtr16` and so on.
pub fn pointer_offset(name: &str) -> Option<Number> {
    Number::named(&format!("u{}", name.strip_prefix("FilePtr")?))
}

pub fn type_arguments(path: &syn::Path) -> Vec<&syn::Type> {
    let Some(PathArguments::AngleBracketed(list)) =
        path.segments.last().map(|last| &last.arguments)
    else {
        return Vec::new();
    };
    let types = list.args.iter().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    });
    types.collect()
}
