//! Calls: of the spec's own functions, which are spelled out or linked, and of the standard library.

use syn::{Expr, ExprMethodCall, FnArg, Pat};

use super::Words;
use super::phrase::{Binding, Phrase, Shape};
use crate::markdown::items::{functions, owner_name};
use crate::markdown::text::{self, code};
use crate::members::Function;
use crate::model::Number;
use crate::syntax::{is_among, plain_path, text_of};

/// A function whose words, without markup, are longer than this is linked instead of spelled out.
const LONGEST_INLINED: usize = 130;

/// Methods that change only the Rust type of a value.
const CONVERSIONS: &str = "as_ref as_slice clone cloned copied expect into into_iter iter ok \
    to_owned to_vec try_into unwrap";

impl Function<'_> {
    /// The name of the type whose `impl` holds it.
    pub fn owner(&self) -> Option<String> {
        self.block.map(owner_name)
    }

    /// Its parameters, apart from `self`.
    pub fn parameters(&self) -> impl Iterator<Item = (&syn::Ident, &syn::Type)> {
        let inputs = self.signature.inputs.iter();
        inputs.filter_map(|input| match input {
            FnArg::Typed(typed) => Some((binding(&typed.pat)?, &*typed.ty)),
            FnArg::Receiver(_) => None,
        })
    }

    /// Its name on a page.
    pub fn title(&self) -> String {
        self.signature.ident.to_string().replace('_', " ")
    }
}

/// A call of a [`Function`].
pub struct Call<'a> {
    function: Function<'a>,
    /// The words inside it, where its parameters stand for the arguments.
    words: Words<'a>,
}

impl Call<'_> {
    fn value(&self) -> Phrase {
        let spelled = self.words.block(self.function.body);
        let value = spelled.filter(is_brief).unwrap_or_else(|| self.link());
        match &self.function.signature.output {
            syn::ReturnType::Type(_, ty) => value.or_shaped(self.words.shape_of(ty)),
            syn::ReturnType::Default => value,
        }
    }

    pub fn condition(&self, holds: bool) -> Option<Phrase> {
        let body = self.words.open(self.function.body);
        let spelled = body.and_then(|(words, result)| words.condition(result, holds));
        let linked = || Phrase::clause(format!("{} is {holds}", self.link().text));
        Some(spelled.filter(is_brief).unwrap_or_else(linked))
    }

    /// "*padding* of `tag`", with a link to where it is defined.
    fn link(&self) -> Phrase {
        let (function, words) = (&self.function, &self.words);
        let anchor = &function.owner().unwrap_or("definitions".into());
        let address = crate::markdown::address(words.spec, words.page, function.module, anchor);
        let mut text = format!("[*{}*]({address})", function.title());
        let receiver = words.names.get("self");
        if let Some(receiver) = receiver.filter(|it| it.path.as_deref() != Some("")) {
            text += &format!(" of {}", receiver.within(Binding::Atom));
        }
        let given = function.parameters().filter_map(|(name, _)| {
            let value = words.names.get(&name.to_string())?.within(Binding::Noun);
            Some(match code(&name.to_string()) {
                name if name == value => name,
                name => format!("{name} = {value}"),
            })
        });
        match given.collect::<Vec<_>>() {
            given if given.is_empty() && text.ends_with(&format!("({address})")) => {
                Phrase::atom(text)
            }
            given if given.is_empty() => Phrase::noun(text),
            given => Phrase::noun(format!("{text} for {}", text::series(&given, "and"))),
        }
    }
}

fn is_brief(phrase: &Phrase) -> bool {
    let letters = phrase.text.chars().filter(|letter| *letter != '`');
    let has_cases = phrase.binding == Binding::Choice || phrase.text.contains("; ");
    !has_cases && letters.count() <= LONGEST_INLINED
}

impl<'a> Words<'a> {
    /// What a function of the spec gives, unless there are no words for its body.
    pub fn formula(&self, function: &Function<'_>) -> Option<String> {
        self.steps.set(0);
        let mut words = self.inside(function.module, function.owner())?;
        if let Some(owner) = &function.owner() {
            let shape = words.shape_of(&syn::parse_str(owner).ok()?);
            words.names.insert("self".into(), Phrase::name("", shape));
        }
        (function.parameters()).for_each(|(name, ty)| words.declare(name, ty));
        let (words, result) = words.open(function.body)?;
        let is_test = matches!(&function.signature.output, syn::ReturnType::Type(_, ty) if text_of(ty) == "bool");
        let phrase = match is_test {
            true if !matches!(result, Expr::If(_) | Expr::Match(_)) => words.whether(result),
            _ => words.value(result),
        };
        phrase.map(|phrase| phrase.text)
    }

    pub(super) fn call(&self, expr: &Expr) -> Option<Phrase> {
        match (self.own_call(expr), expr) {
            (Some(call), _) => Some(call.value()),
            (None, Expr::MethodCall(call)) => self.standard_method(call),
            (None, Expr::Call(call)) => self.conversion(call),
            _ => None,
        }
    }

    pub(super) fn own_call(&self, expr: &Expr) -> Option<Call<'a>> {
        let (name, owner, receiver, arguments) = match expr {
            Expr::MethodCall(call) => {
                let receiver = self.value(&call.receiver)?;
                let Shape::Layout(id) = receiver.shape else {
                    return None;
                };
                let owner = self.spec.layouts[id].name().to_string();
                (&call.method, Some(owner), Some(receiver), &call.args)
            }
            Expr::Call(call) => {
                let path = plain_path(&call.func)?;
                let is_type = |name: &String| name.starts_with(char::is_uppercase);
                let owner = self.owner_in(path).filter(is_type);
                (&path.segments.last()?.ident, owner, None, &call.args)
            }
            _ => return None,
        };
        let home = match receiver.as_ref().map(|receiver| receiver.shape) {
            Some(Shape::Layout(id)) => self.spec.layouts[id].module,
            _ => self.module,
        };
        let is_it = |it: &Function<'_>| it.signature.ident == *name && it.owner() == owner;
        let function = (functions(self.spec).filter(is_it)).min_by_key(|it| it.module != home)?;
        let mut words = self.inside(function.module, owner)?;
        let mut arguments = arguments.iter().map(|argument| self.value(argument));
        if function.signature.receiver().is_some() {
            let receiver = receiver.or_else(|| arguments.next()?)?;
            words.names.insert("self".into(), receiver);
        }
        for (name, ty) in function.parameters() {
            let argument = arguments.next()??.or_shaped(words.shape_of(ty));
            words.names.insert(name.to_string(), argument);
        }
        Some(Call { function, words })
    }

    /// `u32::from(a)`, `Kind::try_from(a)` or `Some(a)`, which are all `a` to a reader.
    fn conversion(&self, call: &syn::ExprCall) -> Option<Phrase> {
        let path = plain_path(&call.func)?;
        let keeps_value = match &*path.segments.last()?.ident.to_string() {
            "Some" | "Ok" => true,
            "from" | "try_from" => {
                let owner = self.owner_in(path)?;
                let mut layouts = self.spec.layouts.iter();
                let is_numbered = layouts.any(|it| *it.name() == owner && it.try_from.is_some());
                is_numbered || Number::named(&owner).is_some() || owner.ends_with("size")
            }
            _ => false,
        };
        self.value(call.args.first().filter(|_| keeps_value)?)
    }

    fn standard_method(&self, call: &ExprMethodCall) -> Option<Phrase> {
        let method = call.method.to_string();
        let subject = self.value(&call.receiver)?;
        let argument = || self.value(call.args.first()?);
        let whole = subject.within(Binding::Noun);
        let of_both = |name: &str, left: &Phrase, right: &Phrase| {
            let (left, right) = (left.within(Binding::Noun), right.within(Binding::Noun));
            Phrase::atom(format!("{name}({left}, {right})"))
        };
        let unchecked = method.strip_prefix("checked_");
        Some(match unchecked.unwrap_or(&method) {
            name if is_among(CONVERSIONS, name) => subject,
            "add" | "saturating_add" => subject.plus("+", &argument()?),
            "sub" => subject.plus("−", &argument()?),
            "saturating_sub" => {
                let (difference, other) = (subject.plus("−", &argument()?), argument()?.shape);
                match subject.shape.is_unsigned().or(other.is_unsigned())? {
                    true => of_both("max", &difference, &Phrase::atom(0)),
                    false => difference,
                }
            }
            "mul" | "saturating_mul" => subject.times("×", &argument()?),
            "div" => subject.times("÷", &argument()?),
            "pow" => subject.to_the_power(&argument()?),
            name @ ("min" | "max") => of_both(name, &subject, &argument()?),
            "abs" | "unsigned_abs" => Phrase::noun(format!("the absolute value of {whole}")),
            "div_ceil" => {
                let quotient = subject.times("÷", &argument()?).text;
                Phrase::noun(format!("{quotient} rounded up"))
            }
            "next_multiple_of" => {
                let factor = argument()?.within(Binding::Atom);
                let number = subject.within(Binding::Atom);
                Phrase::noun(format!("{number} rounded up to a multiple of {factor}"))
            }
            "len" => Phrase::noun(format!(
                "the number of {}s in {whole}",
                subject.shape.unit()
            )),
            name @ ("sum" | "product") => Phrase::noun(format!("the {name} of {whole}")),
            "fold" => self.fold(call, &whole)?,
            "unwrap_or" => or_else(&subject, &argument()?),
            "map" => self.mapped(&subject, call.args.first()?, &call.receiver)?,
            "map_or" => {
                let value = self.mapped(&subject, call.args.last()?, &call.receiver)?;
                let absent = Phrase::clause(format!("{whole} is absent"));
                Phrase::choice(vec![(argument()?, absent)], Some(value))
            }
            _ => return None,
        })
    }

    /// A function applied to each item of a list, to an optional value or to a result.
    fn mapped(&self, subject: &Phrase, function: &Expr, receiver: &Expr) -> Option<Phrase> {
        let is_list =
            matches!(receiver, Expr::MethodCall(call) if call.method.to_string().ends_with("iter"));
        if is_list {
            let list = subject.within(Binding::Atom);
            let item = Phrase::atom(format!("each {} of {list}", subject.shape.unit()));
            let item = item.or_shaped(subject.shape.item());
            let (words, body) = self.closure(function, &[&item])?;
            return words
                .value(body)
                .filter(|it| it.text.matches(&item.text).count() == 1);
        }
        if let Some((words, body)) = self.closure(function, &[subject]) {
            return words.value(body);
        }
        let mut words = self.clone();
        words.names.insert("mapped".into(), subject.clone());
        let function = Some(function).filter(|it| matches!(it, Expr::Path(_)))?;
        words.call(&syn::parse_quote!(#function(mapped)))
    }

    /// A fold that is a sum or a product.
    fn fold(&self, call: &ExprMethodCall, list: &str) -> Option<Phrase> {
        let (so_far, item) = (Phrase::atom("a"), Phrase::atom("b"));
        let (words, body) = self.closure(call.args.last()?, &[&so_far, &item])?;
        let name = match (self.integer(call.args.first()?)?, &*words.value(body)?.text) {
            (0, "a + b") => "sum",
            (1, "a × b") => "product",
            _ => return None,
        };
        Some(Phrase::noun(format!("the {name} of {list}")))
    }

    /// The body of a closure, and words in which its parameters stand for `values`.
    pub(super) fn closure<'e>(
        &self,
        expr: &'e Expr,
        values: &[&Phrase],
    ) -> Option<(Self, &'e Expr)> {
        let Expr::Closure(closure) = expr else {
            return None;
        };
        let mut words = self.clone();
        for (input, value) in closure.inputs.iter().zip(values) {
            words
                .names
                .insert(binding(input)?.to_string(), (*value).clone());
        }
        Some((words, &closure.body))
    }
}

/// The one name that a parameter binds.
pub fn binding(pattern: &Pat) -> Option<&syn::Ident> {
    match pattern {
        Pat::Ident(name) => Some(&name.ident),
        Pat::Type(typed) => binding(&typed.pat),
        Pat::Reference(reference) => binding(&reference.pat),
        _ => None,
    }
}

fn or_else(value: &Phrase, default: &Phrase) -> Phrase {
    let (value, default) = (value.within(Binding::Noun), default.within(Binding::Noun));
    Phrase::new(
        format!("{value}, or {default} if there is none"),
        Binding::Choice,
    )
}
