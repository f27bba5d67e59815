//! Expressions in words and plain arithmetic, for readers who know no Rust.
//!
//! Each function gives `None` for what it has no words for. A wrong sentence would be worse than
//! none, so nothing is guessed.

mod calls;
mod conditions;
mod literals;
mod phrase;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use syn::ext::IdentExt;
use syn::{BinOp, Expr, Pat, Stmt, UnOp};

use super::bits::BitRange;
use super::text::{self, code};
use crate::model::{Field, LayoutId, Record, Spec};
use crate::scope::Definition;
use crate::syntax::text_of;
pub use literals::literal;
use phrase::{Binding, Phrase, Shape};

/// Bounds the chain of constants and functions that are spelled out, which may be circular.
const MAX_DEPTH: usize = 6;

/// Bounds the work on one expression. Each link of a chain of calls is tried in several ways.
const MAX_STEPS: usize = 20_000;

/// Puts the expressions of one type or function into words.
#[derive(Clone)]
pub struct Words<'a> {
    spec: &'a Spec,
    /// The module whose page the words are for.
    page: usize,
    /// The module whose names are in scope.
    module: usize,
    /// What `Self` is.
    owner: Option<String>,
    names: BTreeMap<String, Phrase>,
    depth: usize,
    steps: Rc<Cell<usize>>,
}

impl<'a> Words<'a> {
    pub fn new(spec: &'a Spec, module: usize, owner: Option<String>) -> Self {
        Self {
            spec,
            page: module,
            module,
            owner,
            names: BTreeMap::new(),
            depth: 0,
            steps: Rc::default(),
        }
    }

    /// For the directives of a type, or of one of its variants.
    pub fn of_record(spec: &'a Spec, id: LayoutId, record: &Record) -> Self {
        let layout = &spec.layouts[id];
        let mut words = Self::new(spec, layout.module, Some(layout.name().to_string()));
        for import in layout.imports() {
            words.declare(&import.name, &import.ty);
        }
        // A rule of an enum may name a field that all its variants have.
        for field in layout.fields().chain(&record.fields) {
            let phrase = Phrase::name(&field.label, Shape::of(&field.ty));
            words.names.insert(field.name.to_string(), phrase);
        }
        let own = Phrase::name("", Shape::Layout(id));
        words.names.insert("self".into(), own);
        words
    }

    /// A value, or the Rust itself if there are no words for it.
    pub fn value_or_code(&self, expr: &Expr) -> String {
        self.steps.set(0);
        self.value(expr).map_or_else(|| as_rust(expr), |it| it.text)
    }

    /// A condition as a clause, or the Rust itself if there are no words for it.
    pub fn condition_or_code(&self, expr: &Expr) -> String {
        self.steps.set(0);
        let clause = self.condition(expr, true).map(|phrase| phrase.text);
        clause.unwrap_or_else(|| as_rust(expr) + " is true")
    }

    /// For the body of a closure: its parameter's name, the words that know it, and the body.
    pub fn of_closure<'e>(&self, function: &'e Expr) -> Option<(String, Self, &'e Expr)> {
        let Expr::Closure(closure) = crate::syntax::bare(function) else {
            return None;
        };
        let ty = match closure.inputs.first()? {
            Pat::Type(typed) => (*typed.ty).clone(),
            _ => syn::parse_quote!(_),
        };
        let (name, mut words) = (calls::binding(&closure.inputs[0])?, self.clone());
        words.declare(name, &ty);
        Some((name.unraw().to_string(), words, &closure.body))
    }

    fn declare(&mut self, name: &syn::Ident, ty: &syn::Type) {
        let phrase = Phrase::name(&name.unraw().to_string(), self.shape_of(ty));
        self.names.insert(name.to_string(), phrase);
    }

    fn shape_of(&self, ty: &syn::Type) -> Shape {
        match ty {
            syn::Type::Reference(inner) => self.shape_of(&inner.elem),
            syn::Type::Path(ty) => match self.spec.scopes.resolve(self.module, &ty.path) {
                Some(Definition::Layout(id)) => Shape::Layout(id),
                _ => Shape::named(&text_of(ty)),
            },
            syn::Type::Slice(list) => match self.shape_of(&list.elem) {
                Shape::Layout(id) => Shape::List(id),
                Shape::Number(number) if number.name == "u8" => Shape::Bytes,
                Shape::Number(number) => Shape::Numbers(number),
                _ => Shape::Unknown,
            },
            _ => Shape::Unknown,
        }
    }

    /// The words for what stands in another module or type, with none of these names.
    fn inside(&self, module: usize, owner: Option<String>) -> Option<Self> {
        (self.depth < MAX_DEPTH).then(|| Self {
            page: self.page,
            depth: self.depth + 1,
            steps: Rc::clone(&self.steps),
            ..Self::new(self.spec, module, owner)
        })
    }

    fn integer(&self, expr: &Expr) -> Option<i128> {
        self.spec.scopes.evaluate(self.module, expr)
    }

    fn value(&self, expr: &Expr) -> Option<Phrase> {
        if self.steps.replace(self.steps.get() + 1) > MAX_STEPS {
            return None;
        }
        if let Some(range) = self.bit_range(expr).filter(|range| range.is_at_bit_zero) {
            return self.bits(&range);
        }
        match expr {
            Expr::Lit(value) => literal(&value.lit).map(Phrase::atom),
            Expr::Paren(inner) => self.value(&inner.expr),
            Expr::Reference(inner) => self.value(&inner.expr),
            Expr::Try(inner) => self.value(&inner.expr),
            Expr::Path(path) => self.path(&path.path),
            _ if conditions::is_condition(expr) => self.whether(expr),
            _ if self.integer(expr).is_some() => Some(Phrase::atom(self.integer(expr)?)),
            Expr::Cast(cast) => self.value(&cast.expr),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => self.value(&unary.expr),
            Expr::Unary(unary) => {
                let operand = self.value(&unary.expr)?.within(Binding::Atom);
                Some(Phrase::new(format!("−{operand}"), Binding::Sum))
            }
            Expr::Binary(binary) => self.arithmetic(binary),
            Expr::Field(access) => self.member(access),
            Expr::Index(index) => self.item(index),
            Expr::Array(array) => self.list(array.elems.iter()),
            Expr::Tuple(tuple) => self.list(tuple.elems.iter()),
            Expr::Repeat(repeat) => {
                let (item, count) = (self.value(&repeat.expr)?, self.integer(&repeat.len)?);
                let item = item.within(Binding::Atom);
                Some(Phrase::noun(format!("{item} in all {count} places")))
            }
            Expr::Struct(value) => self.structure(value),
            Expr::Block(block) => self.block(&block.block),
            Expr::If(choice) => {
                let otherwise = self.value(&choice.else_branch.as_ref()?.1)?;
                let test = self.condition(&choice.cond, true)?;
                let then = self.block(&choice.then_branch)?;
                Some(Phrase::choice(vec![(then, test)], Some(otherwise)))
            }
            Expr::Match(choice) => self.cases(choice),
            Expr::Call(_) | Expr::MethodCall(_) => self.call(expr).or_else(|| self.whether(expr)),
            _ => None,
        }
    }

    fn whether(&self, expr: &Expr) -> Option<Phrase> {
        let test = self.condition(expr, true)?.text;
        Some(Phrase::new(format!("whether {test}"), Binding::Choice))
    }

    fn bit_range<'e>(&self, expr: &'e Expr) -> Option<BitRange<'e>> {
        let width = |word: &Expr| self.value(word)?.shape.bit_count();
        BitRange::of(expr, &|expr| self.integer(expr), &width)
    }

    fn bits(&self, range: &BitRange<'_>) -> Option<Phrase> {
        let word = self.value(range.word)?.within(Binding::Atom);
        Some(Phrase::noun(format!("{} of {word}", range.in_words())))
    }

    fn arithmetic(&self, binary: &syn::ExprBinary) -> Option<Phrase> {
        // `a.wrapping_neg() % 8` is the usual way to write the padding after `a`.
        if let (Expr::MethodCall(call), BinOp::Rem(_)) = (&*binary.left, binary.op)
            && call.method == "wrapping_neg"
            && self.integer(&binary.right)?.count_ones() == 1
        {
            let (length, unit) = (self.value(&call.receiver)?, self.value(&binary.right)?);
            let gap = unit.plus("−", &length.times("mod", &unit));
            return Some(gap.times("mod", &unit));
        }
        let (left, right) = (self.value(&binary.left)?, self.value(&binary.right)?);
        let power = || match self.integer(&binary.right) {
            Some(shift @ 0..64) => Phrase::atom(1u64 << shift),
            _ => Phrase::atom(2).to_the_power(&right),
        };
        let bitwise = |name: &str| {
            let (left, right) = (left.within(Binding::Atom), right.within(Binding::Atom));
            Phrase::noun(format!("the bitwise {name} of {left} and {right}"))
        };
        Some(match binary.op {
            BinOp::Add(_) => left.plus("+", &right),
            BinOp::Sub(_) => left.plus("−", &right),
            BinOp::Mul(_) => left.times("×", &right),
            BinOp::Div(_) => left.times("÷", &right),
            BinOp::Rem(_) => left.times("mod", &right),
            BinOp::Shl(_) if self.integer(&binary.left) == Some(1) => power(),
            BinOp::Shl(_) => left.times("×", &power()),
            BinOp::Shr(_) => left.times("÷", &power()),
            BinOp::BitAnd(_) => bitwise("AND"),
            BinOp::BitOr(_) => bitwise("OR"),
            BinOp::BitXor(_) => bitwise("XOR"),
            _ => return None,
        })
    }

    fn member(&self, access: &syn::ExprField) -> Option<Phrase> {
        let label = match &access.member {
            syn::Member::Named(name) => name.unraw().to_string(),
            syn::Member::Unnamed(place) => place.index.to_string(),
        };
        let whole = self.value(&access.base)?;
        Some(whole.member(&label, self.shape_in(whole.shape, &label)))
    }

    fn shape_in(&self, whole: Shape, label: &str) -> Shape {
        let Shape::Layout(id) = whole else {
            return Shape::Unknown;
        };
        let is_it = |field: &&Field| field.label == label;
        let field = self.spec.layouts[id].fields().find(is_it);
        field.map_or(Shape::Unknown, |field| Shape::of(&field.ty))
    }

    fn item(&self, index: &syn::ExprIndex) -> Option<Phrase> {
        let whole = self.value(&index.expr)?;
        let (unit, list) = (whole.shape.unit(), whole.within(Binding::Atom));
        let (text, shape) = match &*index.index {
            Expr::Range(range) => {
                let start = range
                    .start
                    .as_ref()
                    .map_or(Some(0), |it| self.integer(it))?;
                let is_open = matches!(range.limits, syn::RangeLimits::HalfOpen(_));
                let last = self.integer(range.end.as_ref()?)? - i128::from(is_open);
                (format!("{unit}s {start} to {last} of {list}"), whole.shape)
            }
            place => {
                let place = self.value(place)?.within(Binding::Atom);
                (format!("{unit} {place} of {list}"), whole.shape.item())
            }
        };
        Some(Phrase::noun(text).or_shaped(shape))
    }

    fn list<'e>(&self, items: impl Iterator<Item = &'e Expr>) -> Option<Phrase> {
        let items = items.map(|item| Some(self.value(item)?.within(Binding::Noun)));
        let items = items.collect::<Option<Vec<_>>>()?;
        Some(Phrase::atom(format!("({})", items.join(", "))))
    }

    fn structure(&self, value: &syn::ExprStruct) -> Option<Phrase> {
        let mut parts = Vec::new();
        for field in value.rest.is_none().then_some(&value.fields)? {
            let name = code(&text_of(&field.member));
            let given = self.value(&field.expr)?.within(Binding::Noun);
            parts.extend((given != name).then(|| format!("{name} = {given}")));
        }
        let mut text = text::series(&parts, "and");
        if value.path.segments.len() > 1 {
            text = format!("{} with {text}", self.path(&value.path)?.text);
        }
        Some(Phrase::new(text, Binding::Choice))
    }

    /// The last expression of a block, and words in which each `let` before it is spelled out.
    fn open<'b>(&self, block: &'b syn::Block) -> Option<(Self, &'b Expr)> {
        let (Stmt::Expr(result, None), before) = block.stmts.split_last()? else {
            return None;
        };
        let mut words = self.clone();
        for statement in before {
            let Stmt::Local(local) = statement else {
                return None;
            };
            let name = match &local.pat {
                Pat::Ident(name) if name.mutability.is_none() => name.ident.to_string(),
                _ => return None,
            };
            let value = words.value(&local.init.as_ref()?.expr)?;
            words.names.insert(name, value);
        }
        Some((words, result))
    }

    fn block(&self, block: &syn::Block) -> Option<Phrase> {
        let (words, result) = self.open(block)?;
        words.value(result)
    }

    fn cases(&self, choice: &syn::ExprMatch) -> Option<Phrase> {
        let subject = self.compared(&choice.expr)?;
        let mut cases = Vec::new();
        for arm in &choice.arms {
            let mut words = arm.guard.is_none().then(|| self.clone())?;
            if matches!(arm.pat, Pat::Wild(_)) {
                return Some(Phrase::choice(cases, Some(self.value(&arm.body)?)));
            }
            // Where the argument of a function decides the case, only that case is given.
            if let (Some(known), Pat::Lit(case)) = (subject.number(), &arm.pat) {
                match self.integer(&Expr::Lit(case.clone()))? == known {
                    true if cases.is_empty() => return self.value(&arm.body),
                    true => {}
                    false => continue,
                }
            }
            let test = words.matching(&subject, &arm.pat, true)?;
            cases.push((words.value(&arm.body)?, test));
        }
        Some(Phrase::choice(cases, None))
    }
}

fn as_rust(expr: &Expr) -> String {
    format!("the Rust expression {}", code(&text_of(expr)))
}
