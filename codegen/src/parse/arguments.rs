//! Matches a field's `args`, `count` and `offset` with the parts of its type.

use proc_macro2::Span;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Ident, Token, parse_quote};

use super::Context;
use super::directives::Parsed;
use crate::error::{all, refuse, refuse_at};
use crate::model::{Direction, Directives, Import, ImportStyle, Pointer, Ty, Value};
use crate::syntax::{bare, last_name, text_of};

/// Arguments as they are written, before they are matched with imports.
#[derive(Clone, Default)]
pub enum Args {
    #[default]
    None,
    Tuple(Span, Vec<Expr>),
    Named(Span, Vec<(Ident, Expr)>),
    /// One value that holds them all.
    Raw(Box<Expr>),
}

impl Args {
    /// The value of `args_raw` or of `inner`, taken apart if it is spelled out.
    pub fn from_value(expr: &Expr) -> syn::Result<Self> {
        let span = expr.span();
        Ok(match bare(expr) {
            Expr::Tuple(tuple) => Self::Tuple(span, tuple.elems.iter().cloned().collect()),
            Expr::Macro(call) if last_name(&call.mac.path) == "args" => {
                Self::named(span, call.mac.tokens.clone())?
            }
            Expr::Struct(literal)
                if last_name(&literal.path) == "VecArgs" && literal.rest.is_none() =>
            {
                Self::named(span, quote::ToTokens::to_token_stream(&literal.fields))?
            }
            expr => Self::Raw(Box::new(expr.clone())),
        })
    }

    pub fn named(span: Span, tokens: proc_macro2::TokenStream) -> syn::Result<Self> {
        let pairs = Punctuated::<syn::FieldValue, Token![,]>::parse_terminated.parse2(tokens)?;
        let named = |pair: syn::FieldValue| match pair.member {
            syn::Member::Named(name) => Ok((name, pair.expr)),
            member => refuse(&member, "expected the name of an import"),
        };
        Ok(Self::Named(span, all(pairs.into_iter().map(named))?))
    }

    /// The arguments of a `Vec` of `count` items that each take these.
    pub fn for_items(self, count: Expr) -> Self {
        let span = count.span();
        let mut pairs = vec![(parse_quote!(count), count)];
        if !matches!(self, Self::None) {
            pairs.push((parse_quote!(inner), self.into_value()));
        }
        Self::Named(span, pairs)
    }

    /// A type's own imports, as arguments.
    pub fn passing_on(head: &Directives) -> Self {
        let names = head.imports.iter().map(|import| &import.name);
        let pairs = names.map(|name| -> (Ident, Expr) { (name.clone(), parse_quote!(#name)) });
        let mut values = pairs.clone().map(|(_, value)| value);
        match head.import_style {
            ImportStyle::Tuple => Self::Tuple(Span::call_site(), values.collect()),
            ImportStyle::Named => Self::Named(Span::call_site(), pairs.collect()),
            ImportStyle::Raw => values
                .next()
                .map_or(Self::None, |all| Self::Raw(Box::new(all))),
        }
    }

    /// The value that binrw's traits take.
    fn into_value(self) -> Expr {
        match self {
            Self::None => parse_quote!(Default::default()),
            Self::Tuple(_, values) => parse_quote!((#(#values,)*)),
            Self::Named(_, pairs) => {
                let (names, values): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
                parse_quote!(binrw::args! { #(#names: #values),* })
            }
            Self::Raw(value) => *value,
        }
    }

    /// Adds `count` or `offset`, which are short for named arguments.
    fn with(self, name: &str, value: Option<Expr>) -> syn::Result<Self> {
        let Some(value) = value else { return Ok(self) };
        let (span, mut pairs) = match self {
            Self::None => (value.span(), Vec::new()),
            Self::Named(span, pairs) => (span, pairs),
            Self::Tuple(span, _) => return refuse_at(span, inner_advice(name)),
            Self::Raw(all) => return refuse(&all, inner_advice(name)),
        };
        if let Some((again, _)) = pairs.iter().find(|(given, _)| given == name) {
            return refuse(again, format!("the {name} is given twice"));
        }
        pairs.push((Ident::new(name, value.span()), value));
        Ok(Self::Named(span, pairs))
    }

    /// The argument of a `Vec` or a pointer that is called `name`, and those for what it holds.
    fn split(self, name: &str) -> syn::Result<(Option<Expr>, Self)> {
        let (mut own, mut inner) = (None, Self::None);
        match self {
            Self::None => {}
            Self::Tuple(span, _) => return refuse_at(span, inner_advice(name)),
            Self::Raw(all) => {
                let name = Ident::new(name, Span::call_site());
                return Ok((
                    Some(parse_quote!(#all.#name)),
                    Self::Raw(parse_quote!(#all.inner)),
                ));
            }
            Self::Named(_, pairs) => {
                for (given, value) in pairs {
                    match &given {
                        given if given == name => own = Some(value),
                        given if given == "inner" => inner = Self::from_value(&value)?,
                        _ => return refuse(&given, inner_advice(name)),
                    }
                }
            }
        }
        Ok((own, inner))
    }

    /// Whether the arguments are one value that would have to be computed again for each part.
    fn are_opaque(&self) -> bool {
        fn is_place(expr: &Expr) -> bool {
            match expr {
                Expr::Field(access) => is_place(&access.base),
                expr => matches!(expr, Expr::Path(_)),
            }
        }
        matches!(self, Self::Raw(value) if !is_place(value))
    }
}

fn inner_advice(name: &str) -> String {
    let holder = if name == "count" {
        "a `Vec`"
    } else {
        "a pointer"
    };
    format!("{holder} passes arguments to what it holds with `args {{ inner: (…,) }}`")
}

/// Binds the arguments of one field, for one direction.
struct Binder<'a> {
    context: &'a Context<'a>,
    direction: Direction,
    /// What errors point at, where no argument is at fault.
    declared: &'a syn::Type,
    directives: Directives,
}

impl Context<'_> {
    /// Assigns the arguments to the parts of `ty`. A part that only binrw's traits can read or
    /// write becomes foreign.
    pub fn bind(
        &self,
        parsed: Parsed,
        direction: Direction,
        ty: &mut Ty,
        declared: &syn::Type,
    ) -> syn::Result<Directives> {
        let is_function = matches!(parsed.directives.value, Value::Function(_));
        let count = match is_function || matches!(ty.without_option(), Ty::Foreign(_)) {
            true => parsed
                .count
                .map(|count| parse_quote!(usize::try_from(#count)?)),
            false => parsed.count,
        };
        let args = parsed
            .args
            .with("count", count)?
            .with("offset", parsed.offset)?;
        let mut binder = Binder {
            context: self,
            direction,
            declared,
            directives: parsed.directives,
        };
        match ty {
            _ if is_function => binder.directives.args.push(args.into_value()),
            Ty::Vec(item) if binder.directives.value.is_open_ended() => binder.bind(item, args)?,
            ty => binder.bind(ty, args)?,
        }
        Ok(binder.directives)
    }
}

impl Binder<'_> {
    fn bind(&mut self, ty: &mut Ty, args: Args) -> syn::Result<()> {
        let is_read = self.direction == Direction::Read;
        let takes_parts = match &*ty {
            Ty::Layout(id, _) => self
                .head(*id)
                .is_none_or(|head| head.import_style != ImportStyle::Raw),
            Ty::Vec(_) | Ty::Pointer(Pointer { is_kept: true, .. }, _) => is_read,
            _ => false,
        };
        if takes_parts && args.are_opaque() || self.is_by_hand(ty)? {
            *ty = Ty::Foreign(Box::new(ty.as_written()));
        }
        match ty {
            Ty::Vec(item) if is_read => {
                let (Some(count), inner) = args.split("count")? else {
                    let message = "a `Vec` needs `count`, or a `parse_with` such as `until_eof`";
                    return refuse(self.declared, message);
                };
                self.directives.counts.push(count);
                self.bind(item, inner)
            }
            Ty::Pointer(_, target) if is_read => {
                let (base, inner) = args.split("offset")?;
                self.directives.bases.push(base.unwrap_or(parse_quote!(0)));
                self.bind(target, inner)
            }
            Ty::Pointer(..) => refuse(self.declared, "a `FilePtr` cannot be written"),
            Ty::Vec(item) | Ty::Array(item, _) | Ty::Option(item) | Ty::Box(item) => {
                self.bind(item, args)
            }
            Ty::Foreign(_) => {
                self.directives.args.push(args.into_value());
                Ok(())
            }
            Ty::Layout(id, _) => {
                if let Some(head) = self.head(*id) {
                    self.directives.args = match_imports(head, args, self.declared)?;
                }
                Ok(())
            }
            _ => match args {
                Args::Tuple(span, values) if !values.is_empty() => {
                    refuse_at(span, "this field takes no arguments")
                }
                Args::Named(span, pairs) => match pairs.iter().find(|(name, _)| name == "count") {
                    Some((_, count)) => {
                        refuse(count, "`count` is for a `Vec` that is read by count")
                    }
                    None => refuse_at(span, "this field takes no arguments"),
                },
                _ => Ok(()),
            },
        }
    }

    fn head(&self, id: usize) -> Option<&Directives> {
        self.context.declarations[id].heads[self.direction as usize].as_ref()
    }

    /// Whether this is a layout that binrw reads or writes only the other way.
    fn is_by_hand(&self, ty: &Ty) -> syn::Result<bool> {
        let Ty::Layout(id, _) = ty else {
            return Ok(false);
        };
        let target = &self.context.declarations[*id];
        let name = target.input.ident.to_string();
        if target.has(self.direction) || self.context.may_implement_traits(&name) {
            return Ok(!target.has(self.direction));
        }
        let way = self.direction.pick("read", "written");
        refuse(
            self.declared,
            format!("`{name}` cannot be {way}: give it `#[binrw]`"),
        )
    }
}

fn match_imports(head: &Directives, args: Args, declared: &syn::Type) -> syn::Result<Vec<Expr>> {
    let imports = &head.imports;
    let is_named = head.import_style == ImportStyle::Named;
    let (span, mut pairs) = match args {
        args if head.import_style == ImportStyle::Raw => {
            return Ok(vec![raw_value(&imports[0], args)?]);
        }
        Args::Tuple(_, values) if values.len() == imports.len() => return Ok(values),
        Args::Tuple(span, values) => {
            let (wanted, given) = (imports.len(), values.len());
            let message = format!("the type imports {wanted}, but `args` has {given}");
            return refuse_at(span, format!("wrong number of arguments: {message}"));
        }
        Args::Raw(all) => {
            let part = |(index, Import { name, .. }): (usize, &Import)| {
                let index = syn::Index::from(index);
                match is_named {
                    true => parse_quote!(#all.#name),
                    false => parse_quote!(#all.#index),
                }
            };
            return Ok(imports.iter().enumerate().map(part).collect());
        }
        // With no `args` at all, binrw gives each import its type's default, not the one declared.
        Args::None if !is_named || imports.iter().all(|import| import.default.is_some()) => {
            return Ok(vec![Args::None.into_value(); imports.len()]);
        }
        Args::None => (declared.span(), Vec::new()),
        Args::Named(span, pairs) => (span, pairs),
    };
    let mut value = |Import { name, default, .. }: &Import| {
        let given = pairs.iter().position(|(given, _)| given == name);
        match given.map(|index| pairs.remove(index).1).or(default.clone()) {
            Some(value) => Ok(value),
            None => refuse_at(span, format!("the import `{name}` needs a value in `args`")),
        }
    };
    let values = all(imports.iter().map(&mut value).collect::<Vec<_>>());
    let unknown =
        |(name, _): &(Ident, Expr)| refuse::<()>(name, format!("the type has no import `{name}`"));
    Ok(crate::error::both(values, all(pairs.iter().map(unknown)))?.0)
}

/// The value for `import_raw`. binrw's own two types of named arguments are built directly, since
/// `args!` needs that crate.
fn raw_value(import: &Import, args: Args) -> syn::Result<Expr> {
    let ty = text_of(&import.ty);
    let path = ty.split('<').next().unwrap_or_default();
    Ok(match args {
        Args::Named(span, _) if path.ends_with("VecArgs") => {
            let (Some(count), inner) = args.split("count")? else {
                return refuse_at(span, "these arguments need a `count`");
            };
            let inner = inner.into_value();
            parse_quote!(binrw::VecArgs { count: usize::try_from(#count)?, inner: #inner })
        }
        Args::Named(..) if path.ends_with("FilePtrArgs") => {
            let (offset, inner) = args.split("offset")?;
            let (offset, inner) = (offset.unwrap_or(parse_quote!(0)), inner.into_value());
            parse_quote!(binrw::file_ptr::FilePtrArgs { offset: #offset, inner: #inner })
        }
        args => args.into_value(),
    })
}
