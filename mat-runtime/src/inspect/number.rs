//! Numbers for people to read.

use std::fmt::{Display, LowerExp};

use super::grid::Align;
use crate::base::{ElementType, Number, Numbers};

/// How many digits a fraction gets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Digits {
    /// About five. A rounded number keeps its trailing zeros, so `1.0000` is not `1`.
    Few,
    /// As many as tell it from every other number of its type.
    All,
}

impl Digits {
    /// Few, unless that would make neighbours among these numbers look the same.
    pub(super) fn to_tell_apart(numbers: &[f64]) -> Self {
        let are_close =
            |pair: &[f64]| pair[0] != pair[1] && (pair[0] - pair[1]).abs() <= pair[0].abs() * 2e-4;
        match numbers.windows(2).any(are_close) {
            true => Self::All,
            false => Self::Few,
        }
    }
}

/// One number, where a logical one is 0 or 1.
pub(super) fn entry(number: Number, element: ElementType, digits: Digits) -> String {
    match (number, element) {
        (Number::Float(x), ElementType::F32) => float(x as f32, digits),
        (Number::Float(x), _) => float(x, digits),
        (whole, _) => whole.to_string(),
    }
}

/// The element at `index`, such as `1.5` or `1.5-2i`.
pub(crate) fn element(
    real: &Numbers,
    imag: Option<&Numbers>,
    index: usize,
    digits: Digits,
) -> String {
    let part = |part: &Numbers| Some(entry(part.as_ref().get(index)?, part.element(), digits));
    let real = part(real).unwrap_or_default();
    match imag.and_then(part) {
        Some(imag) => complex(&real, &imag),
        None => real,
    }
}

pub(super) fn complex(real: &str, imag: &str) -> String {
    let plus = if imag.starts_with('-') { "" } else { "+" };
    format!("{real}{plus}{imag}i")
}

pub(super) fn align(complex: bool) -> Align {
    if complex { Align::Right } else { Align::Point }
}

pub(crate) fn float<T: Copy + Display + LowerExp + Into<f64>>(number: T, digits: Digits) -> String {
    const SIGNIFICANT: usize = 5;
    let x: f64 = number.into();
    if x.is_nan() {
        return "NaN".to_owned();
    }
    if x.is_infinite() {
        return if x < 0.0 { "-Inf" } else { "Inf" }.to_owned();
    }
    let whole = x.fract() == 0.0 && x.abs() < 1e16;
    let plain = whole || (1e-4..1e10).contains(&x.abs());
    let scientific = format!("{number:e}");
    let needed = (scientific.bytes().take_while(|byte| *byte != b'e'))
        .filter(u8::is_ascii_digit)
        .count();
    let is_exact = whole || digits == Digits::All || needed <= SIGNIFICANT + 1;
    match (plain, is_exact) {
        (true, true) => number.to_string(),
        (false, true) => scientific,
        (true, false) => {
            let decimals = SIGNIFICANT as i32 - 1 - x.abs().log10().floor() as i32;
            format!("{x:.0$}", decimals.max(1) as usize)
        }
        (false, false) => format!("{x:.0$e}", SIGNIFICANT - 1),
    }
}
