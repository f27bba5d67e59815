//! A piece of a sentence, which knows when it needs brackets.

use crate::markdown::text::code;
use crate::model::{LayoutId, Number, Ty};

/// How tightly a phrase holds together, the loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    /// "a if b, otherwise c", and anything else with clauses of its own.
    Choice,
    Or,
    And,
    /// "a is b".
    Clause,
    /// "the length of a".
    Noun,
    Sum,
    /// A division drops its remainder, so it gets brackets inside a product.
    Quotient,
    Product,
    Atom,
}

/// As much of a value's type as the words depend on.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Layout(LayoutId),
    List(LayoutId),
    Number(Number),
    Numbers(Number),
    Bytes,
    Unknown,
}

impl Shape {
    pub fn of(ty: &Ty) -> Self {
        match ty {
            Ty::Layout(id, _) => Self::Layout(*id),
            Ty::Number(number) => Self::Number(*number),
            Ty::Option(inner) | Ty::Box(inner) => Self::of(inner),
            Ty::List(number) => Self::Numbers(*number),
            Ty::Payload | Ty::Text | Ty::NullString => Self::Bytes,

            _ => match ty.inner() {
                Some(Ty::Layout(id, _)) => Self::List(*id),
                Some(item) if item.is_byte() => Self::Bytes,
                Some(Ty::Number(number)) => Self::Numbers(*number),
                _ => Self::Unknown,
            },
        }
    }

    pub fn named(name: &str) -> Self {
        Number::named(name).map_or(Self::Unknown, Self::Number)
    }

    pub fn bit_count(self) -> Option<u32> {
        match self {
            Self::Number(number) if number.name.starts_with('u') => Some(number.width as u32 * 8),
            _ => None,
        }
    }

    /// Whether it is unsigned, if it is known to be a number.
    pub fn is_unsigned(self) -> Option<bool> {
        match self {
            Self::Number(number) => Some(number.name.starts_with('u')),
            _ => None,
        }
    }

    /// The shape of an item, in a list of this shape.
    pub fn item(self) -> Self {
        match self {
            Self::List(id) => Self::Layout(id),
            Self::Numbers(number) => Self::Number(number),
            Self::Bytes => Self::named("u8"),
            _ => Self::Unknown,
        }
    }

    /// What a list of this shape is made of.
    pub fn unit(self) -> &'static str {
        if self == Self::Bytes { "byte" } else { "item" }
    }
}

#[derive(Clone)]
pub struct Phrase {
    pub text: String,
    pub binding: Binding,
    pub shape: Shape,
    /// The names that lead to it, joined by dots. It is empty for the structure itself.
    pub path: Option<String>,
}

impl Phrase {
    pub fn new(text: String, binding: Binding) -> Self {
        Self {
            text,
            binding,
            shape: Shape::Unknown,
            path: None,
        }
    }

    pub fn atom(text: impl ToString) -> Self {
        Self::new(text.to_string(), Binding::Atom)
    }

    pub fn noun(text: String) -> Self {
        Self::new(text, Binding::Noun)
    }

    pub fn clause(text: String) -> Self {
        Self::new(text, Binding::Clause)
    }

    pub fn name(path: &str, shape: Shape) -> Self {
        let text = match path {
            "" => "it".to_owned(),
            _ => code(path),
        };
        Self {
            shape,
            path: Some(path.to_owned()),
            ..Self::atom(text)
        }
    }

    /// The same words, for a value of this shape unless its own is known.
    pub fn or_shaped(self, shape: Shape) -> Self {
        match self.shape {
            Shape::Unknown => Self { shape, ..self },
            _ => self,
        }
    }

    pub fn member(&self, label: &str, shape: Shape) -> Self {
        match self.path.as_deref() {
            Some("") => Self::name(label, shape),
            Some(path) => Self::name(&format!("{path}.{label}"), shape),
            None => Self::noun(format!("{} of {}", code(label), self.within(Binding::Atom)))
                .or_shaped(shape),
        }
    }

    /// Its text, in brackets unless it binds at least as tightly as `least`.
    pub fn within(&self, least: Binding) -> String {
        match self.binding < least {
            true => format!("({})", self.text),
            false => self.text.clone(),
        }
    }

    /// Its value, if it is a whole number in decimal.
    pub fn number(&self) -> Option<i128> {
        self.text.parse().ok()
    }

    pub fn plus(&self, sign: &str, other: &Self) -> Self {
        let known = self.number().zip(other.number());
        let result = known.and_then(|(left, right)| match sign {
            "+" => left.checked_add(right),
            _ => left.checked_sub(right),
        });
        if let Some(result) = result {
            return Self::atom(result);
        }
        let (left, right) = (self.within(Binding::Sum), other.within(Binding::Quotient));
        Self::new(format!("{left} {sign} {right}"), Binding::Sum)
    }

    pub fn times(&self, sign: &str, other: &Self) -> Self {
        // Readers disagree on how tightly `mod` binds, so it always gets brackets.
        let (least, binding) = match sign {
            "mod" => (Binding::Atom, Binding::Noun),
            "÷" => (Binding::Product, Binding::Quotient),
            _ => (Binding::Product, Binding::Product),
        };
        let (left, right) = (self.within(least), other.within(Binding::Atom));
        Self::new(format!("{left} {sign} {right}"), binding)
    }

    pub fn to_the_power(&self, other: &Self) -> Self {
        let (base, power) = (self.within(Binding::Atom), other.within(Binding::Atom));
        Self::noun(format!("{base} to the power {power}"))
    }

    /// Values, each with its condition.
    pub fn choice(cases: Vec<(Self, Self)>, otherwise: Option<Self>) -> Self {
        if let ([], Some(only)) | ([(only, _)], None) = (&*cases, &otherwise) {
            return only.clone();
        }
        let case = |(value, test): &(Self, Self)| {
            let (value, test) = (value.within(Binding::Noun), test.within(Binding::Or));
            format!("{value} if {test}")
        };
        let last = otherwise.map(|value| format!("otherwise {}", value.within(Binding::Noun)));
        let all: Vec<_> = cases.iter().map(case).chain(last).collect();
        Self::new(all.join("; "), Binding::Choice)
    }
}
