//! Packed words: finds the bits that a type takes out of a number, and draws them.

use std::collections::BTreeMap;

use syn::visit::{self, Visit};
use syn::{BinOp, Expr};

use super::items::functions;
use super::text::{self, code};
use crate::model::{Field, LayoutId, Record, Spec, Ty};
use crate::scope::range_of;
use crate::syntax::text_of;

/// The most bits in a row of a diagram.
const ROW_BITS: u32 = 32;

/// Characters across a row.
const ROW_WIDTH: u32 = 64;

/// Adjacent bits of a number, taken out by shifts, masks and casts.
pub struct BitRange<'a> {
    pub word: &'a Expr,
    low: u32,
    /// `None` for all the rest of a number whose width is not known.
    pub count: Option<u32>,
    /// Whether they have been shifted down, so that the value is the number that they hold.
    pub is_at_bit_zero: bool,
}

impl<'a> BitRange<'a> {
    pub fn of(
        expr: &'a Expr,
        integer: &dyn Fn(&Expr) -> Option<i128>,
        width: &dyn Fn(&Expr) -> Option<u32>,
    ) -> Option<Self> {
        let operand = |word: &'a Expr| match Self::of(word, integer, width) {
            Some(range) => Some(range).filter(|range| range.is_at_bit_zero),
            None => integer(word).is_none().then(|| Self {
                word,
                low: 0,
                count: width(word),
                is_at_bit_zero: true,
            }),
        };
        match expr {
            Expr::Paren(inner) => Self::of(&inner.expr, integer, width),
            Expr::Cast(cast) => {
                let (least, most) = range_of(&text_of(&cast.ty))?;
                let (range, kept) = (operand(&cast.expr)?, (most - least).count_ones());
                match range.count? > kept {
                    true => range.part(0, Some(kept)).filter(|_| least == 0),
                    false => Self::of(&cast.expr, integer, width),
                }
            }
            Expr::Binary(binary) if matches!(binary.op, BinOp::Shr(_)) => {
                let shift = integer(&binary.right)?.try_into().ok()?;
                operand(&binary.left)?.part(shift, None)
            }
            Expr::Binary(binary) if matches!(binary.op, BinOp::BitAnd(_)) => {
                let mask = integer(&binary.right).filter(|mask| *mask > 0)?;
                let (skipped, count) = (mask.trailing_zeros(), mask.count_ones());
                let is_unbroken = (mask >> skipped).trailing_ones() == count;
                let range = operand(&binary.left)?.part(skipped, Some(count))?;
                is_unbroken.then_some(Self {
                    is_at_bit_zero: skipped == 0,
                    ..range
                })
            }
            _ => None,
        }
    }

    fn part(self, skipped: u32, most: Option<u32>) -> Option<Self> {
        let rest = self.count.map(|count| count.saturating_sub(skipped));
        let count = rest.into_iter().chain(most).min();
        let low = self.low.checked_add(skipped)?;
        (count != Some(0) && low < u128::BITS).then_some(Self { low, count, ..self })
    }

    pub fn in_words(&self) -> String {
        match self.count {
            Some(1) => format!("bit {}", self.low),
            Some(count) => format!("bits {} to {}", self.low, self.low + count - 1),
            None => format!("bits {} and up", self.low),
        }
    }
}

/// A field of which a type uses the bits separately.
pub struct PackedWord<'a> {
    spec: &'a Spec,
    module: usize,
    field: &'a Field,
    width: u32,
    /// By their lowest bit and their count, bits of the word and the names of what is taken from them.
    parts: BTreeMap<(u32, u32), Vec<String>>,
    /// What the expression that is being visited gives.
    name: String,
}

impl<'a> PackedWord<'a> {
    pub fn of(spec: &'a Spec, id: LayoutId, record: &Record, field: &'a Field) -> Option<Self> {
        let (Ty::Number(number), layout) = (&field.ty, &spec.layouts[id]) else {
            return None;
        };
        let mut word = Self {
            spec,
            module: layout.module,
            field,
            width: number.width as u32 * 8,
            parts: BTreeMap::new(),
            name: String::new(),
        };
        for other in &record.fields {
            let (side, label) = (&other.read, &other.label);
            if let Some(value) = side.value.calculation() {
                word.search(label.clone(), value);
            }
            if let Some(condition) = &side.condition {
                word.search(format!("has {label}"), &condition.test);
                (condition.otherwise.iter()).for_each(|value| word.search(label.clone(), value));
            }
            (side.counts.iter()).for_each(|count| word.search(format!("size of {label}"), count));
        }
        let owner = Some(layout.name().to_string());
        for method in functions(spec).filter(|it| it.owner() == owner && it.module == layout.module)
        {
            if method.signature.receiver().is_some() {
                word.name = method.title();
                word.visit_block(method.body);
            }
        }
        (!word.parts.is_empty()).then_some(word)
    }

    fn search(&mut self, name: String, expr: &Expr) {
        self.name = name;
        self.visit_expr(expr);
    }

    /// A line that names the word, its diagram, and a table of its parts.
    pub fn blocks(&self) -> [String; 3] {
        let digits = self.width as usize / 4;
        let rows = self
            .parts
            .iter()
            .enumerate()
            .map(|(index, (&(low, count), names))| {
                let mask = u128::MAX >> (u128::BITS - count) << low;
                let bits = match count {
                    1 => low.to_string(),
                    _ => format!("{low} to {}", low + count - 1),
                };
                let mask = format!("0x{mask:0digits$X}");
                [key(index), bits, mask, names.join(", ")]
            });
        let starts = (0..self.width).step_by(ROW_BITS as usize).rev();
        let diagram: Vec<_> = starts.map(|low| self.row(low)).collect();
        [
            format!("The bits of {}:", code(&self.field.label)),
            text::code_block("text", &diagram.join("\n")),
            text::table(["Key", "Bits", "Mask", "Used for"], rows),
        ]
    }

    /// Up to [`ROW_BITS`] bits from `low` on, the most significant at the left.
    fn row(&self, low: u32) -> String {
        let count = self.width.min(ROW_BITS);
        let scale = (ROW_WIDTH / count) as usize;
        let holder = |bit: &u32| {
            let mut parts = self.parts.iter().enumerate();
            parts.find(|(_, ((low, count), _))| (*low..low + count).contains(bit))
        };
        let bits: Vec<u32> = (low..low + count).rev().collect();
        let (mut border, mut boxes) = ("+".to_owned(), "|".to_owned());
        for run in bits.chunk_by(|left, right| holder(left) == holder(right)) {
            let width = run.len() * scale - 1;
            let label = holder(&run[0]).map_or(String::new(), |(index, (_, names))| {
                let whole = format!("{}: {}", key(index), names.join(", "));
                if whole.len() <= width {
                    whole
                } else {
                    key(index)
                }
            });
            border += &format!("{}+", "-".repeat(width));
            boxes += &format!("{label:^width$}|");
        }
        let ruler = |digit: fn(u32) -> u32| {
            let digits = bits
                .iter()
                .map(|bit| format!(" {:^1$}", digit(*bit), scale - 1));
            digits.collect::<String>().trim_end().to_owned()
        };
        let tens = (self.width > 10).then(|| ruler(|bit| bit / 10 % 10));
        let lines = [ruler(|bit| bit % 10), border.clone(), boxes, border];
        Vec::from_iter(tens.into_iter().chain(lines)).join("\n")
    }
}

fn key(index: usize) -> String {
    char::from(b'a' + (index % 26) as u8).to_string()
}

impl<'e> Visit<'e> for PackedWord<'_> {
    fn visit_expr(&mut self, expr: &'e Expr) {
        let name = self.field.name.to_string();
        let is_word = |word: &Expr| text_of(word).trim_start_matches("self.") == name;
        let integer = |expr: &Expr| self.spec.scopes.evaluate(self.module, expr);
        let range = BitRange::of(expr, &integer, &|word| is_word(word).then_some(self.width));
        let range = range.filter(|range| is_word(range.word));
        let Some((low, count)) = range.and_then(|range| Some((range.low, range.count?))) else {
            return visit::visit_expr(self, expr);
        };
        let names = self.parts.entry((low, count)).or_default();
        if !names.contains(&self.name) {
            names.push(self.name.clone());
        }
    }

    fn visit_field_value(&mut self, value: &'e syn::FieldValue) {
        let outer = std::mem::replace(&mut self.name, text_of(&value.member));
        self.visit_expr(&value.expr);
        self.name = outer;
    }
}
