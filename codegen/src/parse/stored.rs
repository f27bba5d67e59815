//! Works out how a field is stored, from its `map`, `parse_with` or `write_with`.

use syn::{Expr, FnArg, Pat, ReturnType, parse_quote};

use super::Context;
use super::directives::Parsed;
use super::ty::{pointer_offset, type_arguments};
use crate::binrw_names;
use crate::members::{Function, functions};
use crate::model::{Direction, Map, Number, Pointer, Ty, Value};
use crate::scope::{Definition, names_of};
use crate::syntax::{bare, last_name, plain_path, text_of};

impl Context<'_> {
    /// Turns `repr` into the `try_map` that it stands for, and gives the type that a map stores.
    pub fn mapped_type(
        &self,
        parsed: &mut Parsed,
        direction: Direction,
    ) -> syn::Result<Option<Ty>> {
        let module = self.current.module;
        if let Some(repr) = parsed.directives.repr.take() {
            parsed.directives.map = Some(Map {
                function: match direction {
                    Direction::Read => parse_quote!(<#repr as TryInto<_>>::try_into),
                    Direction::Write => parse_quote!(<#repr as TryFrom<_>>::try_from),
                },
                is_fallible: true,
            });
            return self.ty(module, &repr).map(Some);
        }
        let Some(map) = &parsed.directives.map else {
            return Ok(None);
        };
        let written = match direction {
            Direction::Read => self.input_of(&map.function),
            Direction::Write => self.output_of(&map.function, map.is_fallible),
        };
        let known = written.and_then(|(module, ty)| self.ty(module, &ty).ok());
        let is_counted = parsed.count.is_some() && matches!(parsed.directives.value, Value::Stored);
        Ok(Some(match known {
            Some(ty) => ty,
            None if is_counted => Ty::Vec(Box::new(Ty::inferred())),
            None => Ty::inferred(),
        }))
    }

    /// The type that a function takes, and the module that names it so, if that is plain to see.
    fn input_of(&self, function: &Expr) -> Option<(usize, syn::Type)> {
        let here = self.current.module;
        match bare(function) {
            Expr::Closure(closure) => match closure.inputs.first()? {
                Pat::Type(typed) => Some((here, (*typed.ty).clone())),
                _ => None,
            },
            function if text_of(function) == "String::from_utf8" => {
                Some((here, parse_quote!(Vec<u8>)))
            }
            function => {
                let (module, signature) = self.signature_of(function)?;
                match signature.inputs.first()? {
                    FnArg::Typed(typed) => Some((module, (*typed.ty).clone())),
                    FnArg::Receiver(_) => None,
                }
            }
        }
    }

    /// The same for the type that it gives, less the `Result` of one that can fail.
    fn output_of(&self, function: &Expr, is_fallible: bool) -> Option<(usize, syn::Type)> {
        let (module, ty) = match bare(function) {
            Expr::Closure(closure) => match &closure.output {
                ReturnType::Type(_, ty) => (self.current.module, (**ty).clone()),
                ReturnType::Default => self.type_of(&closure.body)?,
            },
            function => self.result_of(function)?,
        };
        match ty {
            syn::Type::Path(result) if is_fallible => {
                Some((module, (*type_arguments(&result.path).first()?).clone()))
            }
            ty => (!is_fallible).then_some((module, ty)),
        }
    }

    fn type_of(&self, expr: &Expr) -> Option<(usize, syn::Type)> {
        match bare(expr) {
            Expr::Cast(cast) => Some((self.current.module, (*cast.ty).clone())),
            Expr::Call(call) => self.result_of(&call.func),
            _ => None,
        }
    }

    fn result_of(&self, function: &Expr) -> Option<(usize, syn::Type)> {
        if let Expr::Path(path) = function
            && let [owner, method] = &names_of(&path.path)[..]
            && let Some(number) = Number::named(owner)
        {
            return match method.as_str() {
                "from" => Some((self.current.module, parse_quote!(#number))),
                "try_from" => Some((self.current.module, parse_quote!(Result<#number, _>))),
                _ => None,
            };
        }
        let (module, signature) = self.signature_of(function)?;
        match signature.output {
            ReturnType::Type(_, ty) => Some((module, *ty)),
            ReturnType::Default => None,
        }
    }

    /// The signature of a function or a method of the spec, unless it is generic.
    fn signature_of(&self, function: &Expr) -> Option<(usize, syn::Signature)> {
        let path = plain_path(function)?;
        let (module, signature) = match self.scopes.resolve(self.current.module, path) {
            Some(Definition::Function(module, signature)) => (module, *signature),
            _ => self.method_at(&names_of(path))?,
        };
        let is_plain =
            signature.generics.params.is_empty() && !text_of(&signature).contains("Self");
        is_plain.then_some((module, signature))
    }

    fn method_at(&self, path: &[String]) -> Option<(usize, syn::Signature)> {
        let (name, owner) = path.split_last()?;
        let own = [self.current.input.ident.to_string()];
        let owner = if owner == ["Self"] { &own } else { owner };
        let id = self
            .scopes
            .resolve_import(self.current.module, owner)?
            .layout()?;
        let home = self.declarations[id].module;
        let is_own = |block: &syn::ItemImpl| {
            let is_plain = block.trait_.is_none() && block.generics.params.is_empty();
            is_plain && self.scopes.owner_of(home, block) == Some(id)
        };
        let is_it = |it: &&Function<'_>| {
            it.module == home && it.signature.ident == name && it.block.is_some_and(is_own)
        };
        let mut signature = functions(self.modules)
            .iter()
            .find(is_it)?
            .signature
            .clone();
        // Only the type at one end is wanted, and the other end is often `Self`.
        if text_of(&signature.output).contains("Self") {
            signature.output = ReturnType::Default;
        }
        Some((home, signature))
    }

    /// Replaces one of binrw's helpers in `parse_with` by a form that the generator reads itself.
    /// Gives the stored type, if that is no longer `ty`.
    pub fn apply_helper(&self, parsed: &mut Parsed, ty: &Ty) -> Option<Ty> {
        let Value::Function(function) = &parsed.directives.value else {
            return None;
        };
        let (path, argument) = match bare(function) {
            Expr::Call(call) if call.args.len() == 1 => {
                (plain_path(&call.func)?, call.args.first().cloned())
            }
            function => (plain_path(function)?, None),
        };
        let name = match self.scopes.resolve(self.current.module, path) {
            Some(Definition::External(full)) => binrw_names::item_at(&full)?,
            Some(_) => return None,
            None => names_of(path).join("::"),
        };
        if let Some(owner) = name.strip_suffix("::parse") {
            let offset = pointer_offset(owner).or_else(|| {
                let mut owner = path.clone();
                owner.segments.pop();
                let offset = *type_arguments(&owner)
                    .first()
                    .filter(|_| last_name(&owner) == "FilePtr")?;
                Number::named(&text_of(offset))
            })?;
            parsed.directives.value = Value::Stored;
            return Some(Ty::Pointer(
                Pointer {
                    offset,
                    is_kept: false,
                },
                Box::new(ty.clone()),
            ));
        }
        parsed.directives.value = match (name.as_str(), argument) {
            _ if !matches!(ty, Ty::Vec(_)) => return None,
            ("until_eof", None) => Value::UntilEof,
            ("until" | "until_exclusive", Some(test)) => Value::Until {
                test,
                keeps_last: name == "until",
            },
            ("count", Some(count)) => {
                parsed.args = std::mem::take(&mut parsed.args).for_items(count);
                Value::Stored
            }
            _ => return None,
        };
        None
    }
}
