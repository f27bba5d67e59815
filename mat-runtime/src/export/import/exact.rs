//! Numbers from text, in a class that rounds no whole number.

use crate::base::{Element, Number, Numbers};

/// Why the digits of a number have no class.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unfit {
    NotNumber,
    /// It is a whole number that a double would round and 64 bits do not hold.
    TooLong,
    OutOfRange,
}

/// A double, unless that would round a whole number. `text` is spelled as Rust's parser takes it.
pub(super) fn number(text: &str) -> Result<Number, Unfit> {
    let double: f64 = text.parse().map_err(|_| Unfit::NotNumber)?;
    let digits = text.trim_start_matches(['+', '-']);
    let is_whole = digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_long = digits.len() > f64::DIGITS as usize;
    if is_whole && is_long && format!("{:.0}", double.abs()) != digits.trim_start_matches('0') {
        let signed = text.parse().map(Number::Signed);
        let integer = signed.or_else(|_| text.parse().map(Number::Unsigned));
        return integer.map_err(|_| Unfit::TooLong);
    }
    let mantissa = || {
        digits
            .bytes()
            .take_while(|byte| !byte.is_ascii_alphabetic())
    };
    if (double.is_infinite() || double == 0.0) && mantissa().any(|b| matches!(b, b'1'..=b'9')) {
        return Err(Unfit::OutOfRange);
    }
    Ok(Number::Float(double))
}

/// As doubles, or else as 64-bit integers, if either holds them all.
pub(super) fn numbers(all: impl Iterator<Item = Number> + Clone) -> Option<Numbers> {
    fn each<T: Element>(all: impl Iterator<Item = Number>) -> Option<Numbers> {
        let exact: Option<Vec<T>> = all.map(Number::exactly).collect();
        exact.map(Numbers::from)
    }
    (each::<f64>(all.clone()).or_else(|| each::<i64>(all.clone()))).or_else(|| each::<u64>(all))
}
