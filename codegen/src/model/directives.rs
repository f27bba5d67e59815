//! What the `#[br]`, `#[bw]` and `#[brw]` attributes say.

use std::collections::BTreeMap;

use syn::{Expr, Ident, Lit, LitStr};

use super::Ty;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Read,
    Write,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Read, Self::Write];

    pub fn pick<T>(self, read: T, write: T) -> T {
        if self == Self::Read { read } else { write }
    }
}

/// What `br` and `brw`, or `bw` and `brw`, say about one type, variant or field.
#[derive(Clone, Default)]
pub struct Directives {
    pub order: Option<Order>,
    pub magic: Option<Magic>,
    pub repr: Option<syn::Type>,
    pub imports: Vec<Import>,
    pub import_style: ImportStyle,
    pub pre_asserts: Vec<Rule>,
    pub asserts: Vec<Rule>,
    pub condition: Option<Condition>,
    pub value: Value,
    pub temp: bool,
    /// The count of each `Vec` in the field's type, the outermost first.
    pub counts: Vec<Expr>,
    /// What each pointer in the field's type counts from, the outermost first.
    pub bases: Vec<Expr>,
    /// A value for each import of the field's type, in order. A foreign type and a function take
    /// one value, which holds all their arguments.
    pub args: Vec<Expr>,
    pub padding: BTreeMap<Pad, Expr>,
    pub map: Option<Map>,
    /// The type of the bytes, if it is not the field's.
    pub stored: Option<Ty>,
    /// `try`: whether a failure gives the default value.
    pub is_attempt: bool,
    pub seek: Option<Expr>,
    pub restores_position: bool,
    /// The name by which expressions reach the reader or the writer.
    pub stream: Option<Ident>,
    pub map_stream: Option<Expr>,
}

impl Directives {
    /// Every expression in the directives.
    pub fn expressions(&self) -> Vec<&Expr> {
        let mut all: Vec<&Expr> = self.counts.iter().chain(&self.args).collect();
        all.extend(self.padding.values().chain(&self.bases));
        all.extend(self.seek.iter().chain(&self.map_stream));
        all.extend(self.map.iter().map(|map| &map.function));
        for rule in self.pre_asserts.iter().chain(&self.asserts) {
            all.push(&rule.condition);
            all.extend(&rule.arguments);
        }
        if let Some(Order::BigIf(test) | Order::LittleIf(test)) = &self.order {
            all.push(test);
        }
        if let Some(condition) = &self.condition {
            all.push(&condition.test);
            all.extend(&condition.otherwise);
        }
        all.extend(self.value.calculation());
        if let Value::Function(value) | Value::Until { test: value, .. } = &self.value {
            all.push(value);
        }
        all
    }

    pub fn magic_width(&self) -> u64 {
        self.magic.as_ref().map_or(0, |magic| magic.width)
    }

    /// The padding that comes before the value, or else that after it.
    pub fn pads(&self, before: bool) -> impl Iterator<Item = (&Pad, &Expr)> {
        let all = self.padding.iter();
        all.filter(move |(pad, _)| (**pad <= Pad::AlignBefore) == before)
    }

    /// Whether the directives may leave the path from front to back.
    pub fn seeks(&self) -> bool {
        let uses_stream = self.stream.is_some() || self.map_stream.is_some();
        let is_function = matches!(self.value, Value::Function(_));
        self.seek.is_some() || self.restores_position || uses_stream || is_function
    }
}

/// `map` or `try_map`.
#[derive(Clone)]
pub struct Map {
    pub function: Expr,
    pub is_fallible: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum ImportStyle {
    #[default]
    Tuple,
    Named,
    /// `import_raw`: the one import is all of the arguments.
    Raw,
}

#[derive(Clone)]
pub enum Order {
    Big,
    Little,
    BigIf(Expr),
    LittleIf(Expr),
}

#[derive(Clone)]
pub struct Magic {
    pub literal: Lit,
    pub width: u64,
}

impl Magic {
    /// Its bytes, unless it is a number, whose bytes depend on the order.
    pub fn bytes(&self) -> Option<syn::LitByteStr> {
        match &self.literal {
            Lit::ByteStr(bytes) => Some(bytes.clone()),
            Lit::Byte(byte) => Some(syn::LitByteStr::new(&[byte.value()], byte.span())),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Import {
    pub name: Ident,
    pub ty: syn::Type,
    pub default: Option<Expr>,
}

#[derive(Clone)]
pub struct Rule {
    pub condition: Expr,
    /// A format string.
    pub message: Option<LitStr>,
    pub arguments: Vec<Expr>,
}

#[derive(Clone)]
pub struct Condition {
    pub test: Expr,
    pub otherwise: Option<Expr>,
}

/// Where a field's value comes from.
#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Stored,
    UntilEof,
    /// Items up to the first for which the function `test` holds.
    Until {
        test: Expr,
        keeps_last: bool,
    },
    /// `parse_with` or `write_with`.
    Function(Expr),
    Calc(Expr),
    TryCalc(Expr),
    Ignored,
}

impl Value {
    pub fn calculation(&self) -> Option<&Expr> {
        match self {
            Self::Calc(value) | Self::TryCalc(value) => Some(value),
            _ => None,
        }
    }

    /// Whether reading the field consumes bytes.
    pub fn is_read(&self) -> bool {
        self.calculation().is_none() && self.is_written()
    }

    pub fn has_bytes(&self, direction: Direction) -> bool {
        direction.pick(self.is_read(), self.is_written())
    }

    /// Whether it is a list whose end is found by reading, not by a count.
    pub fn is_open_ended(&self) -> bool {
        matches!(self, Self::UntilEof | Self::Until { .. })
    }

    /// Whether writing the field produces bytes.
    pub fn is_written(&self) -> bool {
        !matches!(self, Self::Ignored)
    }
}

/// Kinds of padding, in the order in which they apply.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pad {
    Before,
    AlignBefore,
    SizeTo,
    After,
    AlignAfter,
}
