//! Parses the directives in `#[br]`, `#[bw]` and `#[brw]`.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, Ident, Lit, Token, parse_quote};

use super::arguments::Args;
use crate::error::{all, refuse};
use crate::model::{
    Condition, Direction, Directives, Import, ImportStyle, Magic, Map, Number, Order, Pad, Rule,
    Value,
};
use crate::syntax::is_among;

const READ_ONLY: &str = "count dbg default err_context offset parse_with pre_assert temp try";

/// The kind of item that an attribute is attached to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Type,
    Variant,
    Field,
}

#[derive(Default)]
pub struct Parsed {
    pub directives: Directives,
    pub args: Args,
    pub count: Option<Expr>,
    pub offset: Option<Expr>,
}

pub fn is_directive(attr: &Attribute) -> bool {
    ["br", "bw", "brw"]
        .iter()
        .any(|name| attr.path().is_ident(name))
}

pub fn parse(attrs: &[Attribute], place: Place, direction: Direction) -> syn::Result<Parsed> {
    let own = direction.pick("br", "bw");
    let mut parsed = Parsed::default();
    let (mut seen, mut results) = (BTreeMap::new(), Vec::new());
    for attr in attrs {
        if !attr.path().is_ident(own) && !attr.path().is_ident("brw") {
            continue;
        }
        let result = attr.parse_args_with(|input: ParseStream| {
            while !input.is_empty() {
                let keyword = Ident::parse_any(input)?;
                let checked = check(&keyword, place, direction, &mut seen);
                match checked {
                    Ok(()) => parsed.add(&keyword, input)?,
                    Err(_) => skip_value(input)?,
                }
                results.push(checked);
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(())
        });
        results.push(result);
    }
    all(results).map(|_| parsed)
}

/// Passes the value of a directive that is refused, to go on with the next.
fn skip_value(input: ParseStream) -> syn::Result<()> {
    if input.peek(Token![=]) {
        return value::<Expr>(input).map(drop);
    }
    while !input.is_empty() && !input.peek(Token![,]) {
        input.parse::<proc_macro2::TokenTree>()?;
    }
    Ok(())
}

/// Checks that a directive is supported here, and that none of its group is among those `seen`.
/// A group holds mutually exclusive directives, such as `big` and `little`.
fn check(
    keyword: &Ident,
    place: Place,
    direction: Direction,
    seen: &mut BTreeMap<String, Ident>,
) -> syn::Result<()> {
    use Place::{Field, Type, Variant};
    let name = keyword.to_string();
    let (places, group): (&[Place], _) = match name.as_str() {
        "big" | "little" | "is_big" | "is_little" => (&[Type, Variant, Field], Some("order")),
        "magic" => (&[Type, Variant, Field], Some("magic")),
        "assert" => (&[Type, Variant, Field], None),
        "pre_assert" => (&[Type, Variant], None),
        "map" | "try_map" | "repr" => (&[Type, Field], Some("map")),
        "map_stream" => (&[Type, Field], Some("map_stream")),
        "import" | "import_raw" => (&[Type], Some("import")),
        "stream" => (&[Type], Some("stream")),
        "return_all_errors" | "return_unexpected_error" => (&[Type], Some("errors")),
        "calc" | "try_calc" | "ignore" | "default" => (&[Field], Some("value")),
        "parse_with" | "write_with" => (&[Field], Some("value")),
        "args" | "args_raw" => (&[Field], Some("args")),
        "if" | "temp" | "count" | "offset" | "try" | "seek_before" | "restore_position"
        | "pad_before" | "pad_after" | "align_before" | "align_after" | "pad_size_to" | "dbg"
        | "err_context" => (&[Field], Some(name.as_str())),
        _ => return refuse(keyword, format!("binrw has no directive `{name}`")),
    };
    if !places.contains(&place) {
        let place = format!("{place:?}").to_lowercase();
        return refuse(keyword, format!("`{name}` is not supported on a {place}"));
    }
    let (others, advice) = match direction {
        Direction::Read => ("write_with", "writing: put it in `#[bw(…)]`"),
        Direction::Write => (READ_ONLY, "reading: put it in `#[br(…)]`"),
    };
    if is_among(others, &name) {
        return refuse(keyword, format!("`{name}` is for {advice}"));
    }
    let Some(group) = group else { return Ok(()) };
    if let Some(earlier) = seen.get(group) {
        return refuse(keyword, format!("`{keyword}` clashes with `{earlier}`"));
    }
    seen.insert(group.into(), keyword.clone());
    Ok(())
}

impl Parsed {
    fn add(&mut self, keyword: &Ident, input: ParseStream) -> syn::Result<()> {
        let to = &mut self.directives;
        let mut pad = |pad| value(input).map(|amount| drop(to.padding.insert(pad, amount)));
        match keyword.to_string().as_str() {
            "pad_before" => pad(Pad::Before)?,
            "align_before" => pad(Pad::AlignBefore)?,
            "pad_size_to" => pad(Pad::SizeTo)?,
            "pad_after" => pad(Pad::After)?,
            "align_after" => pad(Pad::AlignAfter)?,
            "big" => to.order = Some(Order::Big),
            "little" => to.order = Some(Order::Little),
            "is_big" => to.order = Some(Order::BigIf(value(input)?)),
            "is_little" => to.order = Some(Order::LittleIf(value(input)?)),
            "magic" => to.magic = Some(magic(value(input)?)?),
            "repr" => to.repr = Some(value(input)?),
            "map" | "try_map" => {
                to.map = Some(Map {
                    function: value(input)?,
                    is_fallible: keyword == "try_map",
                });
            }
            "import" => {
                let (is_named, tokens) = group(input)?;
                to.imports = list(tokens)?;
                if is_named {
                    to.import_style = ImportStyle::Named;
                }
            }
            "import_raw" => {
                (to.imports, to.import_style) = (vec![value(input)?], ImportStyle::Raw);
            }
            "assert" => to.asserts.push(rule(keyword, input)?),
            "pre_assert" => to.pre_asserts.push(rule(keyword, input)?),
            "if" => to.condition = Some(condition(keyword, input)?),
            "calc" => to.value = Value::Calc(value(input)?),
            "try_calc" => to.value = Value::TryCalc(value(input)?),
            "ignore" | "default" => to.value = Value::Ignored,
            "parse_with" | "write_with" => to.value = Value::Function(value(input)?),
            "temp" => to.temp = true,
            "try" => to.is_attempt = true,
            "seek_before" => to.seek = Some(value(input)?),
            "restore_position" => to.restores_position = true,
            "stream" => to.stream = Some(value(input)?),
            "map_stream" => to.map_stream = Some(value(input)?),
            "count" => self.count = Some(value(input)?),
            "offset" => self.offset = Some(value(input)?),
            "args" if !input.peek(Token![=]) => {
                self.args = match group(input)? {
                    (true, tokens) => Args::named(keyword.span(), tokens)?,
                    (false, tokens) => Args::Tuple(keyword.span(), list(tokens)?),
                }
            }
            "args" | "args_raw" => self.args = Args::from_value(&value(input)?)?,
            // The rest only shape binrw's own errors and logs.
            _ => skip_value(input)?,
        }
        Ok(())
    }
}

/// `= value` or `(value)`.
fn value<T: Parse>(input: ParseStream) -> syn::Result<T> {
    if input.peek(syn::token::Paren) {
        let with_comma = |input: ParseStream| {
            let value = input.parse()?;
            input.parse::<Option<Token![,]>>().map(|_| value)
        };
        return with_comma.parse2(group(input)?.1);
    }
    input.parse::<Token![=]>()?;
    input.parse()
}

/// Whether a group is in braces, and what is in it.
fn group(input: ParseStream) -> syn::Result<(bool, TokenStream)> {
    let content;
    let braced = input.peek(syn::token::Brace);
    if braced {
        syn::braced!(content in input);
    } else {
        syn::parenthesized!(content in input);
    }
    Ok((braced, content.parse()?))
}

fn list<T: Parse>(tokens: TokenStream) -> syn::Result<Vec<T>> {
    let items = Punctuated::<T, Token![,]>::parse_terminated.parse2(tokens)?;
    Ok(items.into_iter().collect())
}

impl Parse for Import {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        input.call(Attribute::parse_outer)?;
        input.parse::<Option<Token![mut]>>()?;
        let name = match input.parse::<Option<Token![_]>>()? {
            Some(blank) => {
                let place = blank.span.start();
                quote::format_ident!("_unused_{}_{}", place.line, place.column)
            }
            None => input.parse()?,
        };
        input.parse::<Token![:]>()?;
        let ty = input.parse()?;
        let equals: Option<Token![=]> = input.parse()?;
        let default = equals.map(|_| input.parse()).transpose()?;
        Ok(Self { name, ty, default })
    }
}

fn rule(keyword: &Ident, input: ParseStream) -> syn::Result<Rule> {
    let mut parts = list::<Expr>(group(input)?.1)?.into_iter();
    let Some(condition) = parts.next() else {
        return refuse(keyword, format!("`{keyword}` needs a condition"));
    };
    let (message, arguments) = match parts.next() {
        None => (None, Vec::new()),
        Some(Expr::Lit(syn::ExprLit {
            lit: Lit::Str(message),
            ..
        })) => (Some(message), parts.collect()),
        Some(error) if parts.len() == 0 => (Some(parse_quote!("{}")), vec![error]),
        Some(other) => return refuse(&other, "expected a format string"),
    };
    Ok(Rule {
        condition,
        message,
        arguments,
    })
}

fn condition(keyword: &Ident, input: ParseStream) -> syn::Result<Condition> {
    let mut parts = list::<Expr>(group(input)?.1)?.into_iter();
    match (parts.next(), parts.next(), parts.next()) {
        (Some(test), otherwise, None) => Ok(Condition { test, otherwise }),
        _ => refuse(
            keyword,
            "`if` takes a condition and, at most, one other value",
        ),
    }
}

fn magic(literal: Lit) -> syn::Result<Magic> {
    let width = match &literal {
        Lit::ByteStr(bytes) => Some(bytes.value().len() as u64),
        Lit::Byte(_) => Some(1),
        Lit::Int(_) | Lit::Float(_) => Number::named(literal.suffix()).map(|number| number.width),
        _ => None,
    };
    match width {
        Some(width) => Ok(Magic { literal, width }),
        None => refuse(
            &literal,
            "a magic is a byte, a byte string, or a number with a suffix such as `1u16`",
        ),
    }
}
