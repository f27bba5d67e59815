//! Conditions as clauses. Each takes `holds`, which is false for the opposite clause.

use syn::{BinOp, Expr, ExprMethodCall, Pat, UnOp};

use super::Words;
use super::literals::literal;
use super::phrase::{Binding, Phrase, Shape};
use crate::markdown::text::series;
use crate::syntax::{MacroArguments, bare, text_of};

/// Whether its syntax alone shows that an expression is true or false.
pub fn is_condition(expr: &Expr) -> bool {
    match expr {
        Expr::Binary(binary) => {
            matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) || relation(binary.op).is_some()
        }
        Expr::Unary(unary) => matches!(unary.op, UnOp::Not(_)),
        Expr::Macro(call) => call.mac.path.is_ident("matches"),
        _ => false,
    }
}

/// The words for a comparison, and for its opposite.
fn relation(operator: BinOp) -> Option<[&'static str; 2]> {
    Some(match operator {
        BinOp::Eq(_) => ["is", "is not"],
        BinOp::Ne(_) => ["is not", "is"],
        BinOp::Lt(_) => ["is less than", "is at least"],
        BinOp::Le(_) => ["is at most", "is more than"],
        BinOp::Gt(_) => ["is more than", "is at most"],
        BinOp::Ge(_) => ["is at least", "is less than"],
        _ => return None,
    })
}

fn is(subject: &Phrase, holds: bool, what: &str) -> Phrase {
    let verb = if holds { "is" } else { "is not" };
    Phrase::clause(format!("{} {verb} {what}", subject.within(Binding::Noun)))
}

impl Words<'_> {
    pub(super) fn condition(&self, expr: &Expr, holds: bool) -> Option<Phrase> {
        match expr {
            Expr::Paren(inner) => self.condition(&inner.expr, holds),
            Expr::Unary(unary) => {
                self.condition(&unary.expr, holds != matches!(unary.op, UnOp::Not(_)))
            }
            Expr::Binary(binary) => match binary.op {
                BinOp::And(_) => self.joined(binary, holds, holds),
                BinOp::Or(_) => self.joined(binary, !holds, holds),
                _ => self.comparison(binary, holds),
            },
            Expr::Macro(call) if is_condition(expr) => {
                let arguments = MacroArguments::of(&call.mac).filter(|it| it.guard.is_none())?;
                let subject = self.compared(&arguments.values[0])?;
                self.clone().matching(&subject, &arguments.pattern?, holds)
            }
            Expr::Call(_) | Expr::MethodCall(_) => match (self.own_call(expr), expr) {
                (Some(call), _) => call.condition(holds),
                (None, Expr::MethodCall(call)) => self.standard_test(call, holds),
                _ => None,
            },
            _ => {
                // On a number, `!` is bitwise.
                let flag = self.value(expr).filter(|_| self.integer(expr).is_none())?;
                let is_number = matches!(flag.shape, Shape::Number(_));
                let flag = (!is_number).then(|| flag.within(Binding::Noun))?;
                Some(Phrase::clause(format!("{flag} is {holds}")))
            }
        }
    }

    fn joined(&self, binary: &syn::ExprBinary, needs_both: bool, holds: bool) -> Option<Phrase> {
        let left = self.condition(&binary.left, holds)?;
        let right = self.condition(&binary.right, holds)?;
        let (word, binding) = match needs_both {
            true => ("and", Binding::And),
            false => ("or", Binding::Or),
        };
        // English gives neither word precedence, so a mixture gets brackets.
        let [left, right] = [left, right].map(|side| match side.binding == binding {
            true => side.text,
            false => side.within(Binding::Clause),
        });
        Some(Phrase::new(format!("{left}, {word} {right}"), binding))
    }

    fn comparison(&self, binary: &syn::ExprBinary, holds: bool) -> Option<Phrase> {
        let verb = relation(binary.op)?[usize::from(!holds)];
        if let Some(range) = self.bit_range(&binary.left)
            && self.integer(&binary.right) == Some(0)
            && matches!(verb, "is" | "is not")
            && (range.count == Some(1) || !range.is_at_bit_zero)
        {
            let state = match (range.count == Some(1), verb == "is") {
                (true, true) => "is clear",
                (true, false) => "is set",
                (false, true) => "are all clear",
                (false, false) => "are not all clear",
            };
            return Some(Phrase::clause(format!(
                "{} {state}",
                self.bits(&range)?.text
            )));
        }
        let left = self.compared(&binary.left)?.within(Binding::Noun);
        let right = self.value(&binary.right)?.within(Binding::Noun);
        Some(Phrase::clause(format!("{left} {verb} {right}")))
    }

    /// A value as the subject of "is".
    pub(super) fn compared(&self, expr: &Expr) -> Option<Phrase> {
        let value = self.value(expr)?;
        Some(match self.bit_range(expr) {
            Some(range) if range.is_at_bit_zero && range.count != Some(1) => {
                Phrase::noun(format!("the number in {}", value.text))
            }
            _ => value,
        })
    }

    /// That `subject` matches a pattern. The names that the pattern binds come into scope.
    pub(super) fn matching(&mut self, subject: &Phrase, pat: &Pat, holds: bool) -> Option<Phrase> {
        let cases = match pat {
            Pat::Or(any) => any.cases.iter().collect(),
            _ => vec![pat],
        };
        let cases = cases.into_iter().map(|case| self.pattern(subject, case));
        let cases = cases.collect::<Option<Vec<_>>>()?;
        Some(is(subject, holds, &series(&cases, "or")))
    }

    fn pattern(&mut self, subject: &Phrase, pattern: &Pat) -> Option<String> {
        match pattern {
            Pat::Lit(value) => literal(&value.lit),
            Pat::Range(range) => self.range(range),
            Pat::Path(path) => Some(self.path(&path.path)?.text),
            Pat::Ident(name) if !self.names.contains_key(&name.ident.to_string()) => {
                Some(self.path(&name.ident.clone().into())?.text)
            }
            Pat::Struct(variant) => {
                for field in &variant.fields {
                    let Pat::Ident(name) = &*field.pat else {
                        return None;
                    };
                    let label = text_of(&field.member);
                    let member = subject.member(&label, self.shape_in(subject.shape, &label));
                    // In `A { x: it } | B { y: it }`, one name stands for two fields.
                    let earlier = self.names.insert(name.ident.to_string(), member.clone());
                    if earlier.is_some_and(|earlier| earlier.text != member.text) {
                        return None;
                    }
                }
                Some(self.path(&variant.path)?.text)
            }
            _ => None,
        }
    }

    fn range(&self, range: &syn::ExprRange) -> Option<String> {
        let bound = |expr: &Option<Box<Expr>>| match expr {
            Some(expr) => Some(Some(self.value(expr)?.within(Binding::Noun))),
            None => Some(None),
        };
        let is_closed = matches!(range.limits, syn::RangeLimits::Closed(_));
        Some(match (bound(&range.start)?, bound(&range.end)?) {
            (Some(first), Some(last)) if is_closed => format!("from {first} to {last}"),
            (Some(first), Some(end)) => format!("from {first} up to but not including {end}"),
            (None, Some(last)) if is_closed => format!("at most {last}"),
            (None, Some(end)) => format!("less than {end}"),
            (first, None) => format!("at least {}", first?),
        })
    }

    /// A method of the standard library that gives true or false.
    fn standard_test(&self, call: &ExprMethodCall, holds: bool) -> Option<Phrase> {
        let method = call.method.to_string();
        let argument = || self.value(call.args.first()?);
        let receiver = bare(&call.receiver);
        if let ("contains", Expr::Range(range)) = (&*method, receiver) {
            return Some(is(&argument()?, holds, &self.range(range)?));
        }
        let subject = self.value(receiver)?;
        let list = subject.within(Binding::Noun);
        Some(match &*method {
            "contains" => {
                let verb = if holds { "occurs" } else { "does not occur" };
                let item = argument()?.within(Binding::Noun);
                Phrase::clause(format!("{item} {verb} in {list}"))
            }
            "is_empty" => is(&subject, holds, "empty"),
            "is_some" => is(&subject, holds, "present"),
            "is_none" => is(&subject, !holds, "present"),
            "is_power_of_two" => is(&subject, holds, "a power of two"),
            "is_ascii" => is(&subject, holds, "ASCII"),
            "is_ascii_digit" => is(&subject, holds, "an ASCII digit"),
            "is_ascii_alphabetic" => is(&subject, holds, "an ASCII letter"),
            "is_ascii_alphanumeric" => is(&subject, holds, "an ASCII letter or digit"),
            "is_multiple_of" => {
                let factor = argument()?.within(Binding::Noun);
                is(&subject, holds, &format!("a multiple of {factor}"))
            }
            "is_sorted" if holds => Phrase::clause(format!("the numbers in {list} never decrease")),
            "starts_with" | "ends_with" if holds => {
                let (verb, part) = (method.replace('_', " "), argument()?.text);
                Phrase::clause(format!("{list} {verb} {part}"))
            }
            "all" | "any" => {
                let which = if (method == "all") == holds {
                    "each"
                } else {
                    "some"
                };
                let item = Phrase::noun(format!("{which} {} of {list}", subject.shape.unit()));
                let (words, body) = self.closure(call.args.first()?, &[&item])?;
                // "Each item is a, or each item is b" would say something else.
                let clause = words.condition(body, holds)?;
                (clause.text.matches(&item.text).count() == 1).then_some(clause)?
            }
            _ => return None,
        })
    }
}
