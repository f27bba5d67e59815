//! Numbers as spreadsheets show them.

use super::super::exact::{self, Unfit};
use super::DecimalMark;
use crate::base::Number;

const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', '₽'];
const MINUS_SIGNS: [char; 2] = ['-', '\u{2212}'];

/// Besides the mark that is not the decimal one.
const THOUSANDS_MARKS: [char; 6] = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '\u{2019}'];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Amount {
    pub(super) number: Number,
    pub(super) currency: Option<char>,
}

/// Digits that are a label: as a number, `007` would lose its zeros and `+4712345678` its plus.
pub(super) fn is_code(text: &str) -> bool {
    const SHORTEST_PHONE_NUMBER: usize = 8;
    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    match text.as_bytes() {
        [b'0', _, ..] => are_digits(text),
        [b'+', rest @ ..] => rest.len() >= SHORTEST_PHONE_NUMBER && are_digits(&text[1..]),
        _ => false,
    }
}

/// A number that is no code.
pub(super) fn amount(text: &str, mark: DecimalMark) -> Option<Amount> {
    parse(text, mark).ok().filter(|_| !is_code(text))
}

pub(super) fn parse(text: &str, mark: DecimalMark) -> Result<Amount, Unfit> {
    if (mark == DecimalMark::Point || !text.contains('.'))
        && let plain @ (Ok(_) | Err(Unfit::TooLong | Unfit::OutOfRange)) = exact::number(text)
    {
        let currency = None;
        return plain.map(|number| Amount { number, currency });
    }
    let (digits, currency) = plainly(text, mark).ok_or(Unfit::NotNumber)?;
    exact::number(&digits).map(|number| Amount { number, currency })
}

/// East Asian keyboards type a full-width form of each ASCII character.
fn narrow(letter: char) -> char {
    match letter {
        '！'..='～' => char::from((u32::from(letter) - u32::from('！')) as u8 + b'!'),
        _ => letter,
    }
}

/// The number as Rust spells it, and its currency.
fn plainly(text: &str, mark: DecimalMark) -> Option<(String, Option<char>)> {
    let currency = text.chars().find(|letter| CURRENCIES.contains(letter));
    let mut text = String::from_iter(text.chars().map(narrow));
    if let Some(sign) = currency {
        text = text.replacen(sign, "", 1);
    }
    let text = text.trim();
    // Accountants write a negative amount as (5) or 5-.
    let negated = (text
        .strip_prefix('(')
        .and_then(|text| text.strip_suffix(')')))
    .or_else(|| text.strip_prefix(MINUS_SIGNS))
    .or_else(|| text.strip_suffix('-'));
    let text = negated
        .unwrap_or(text.strip_prefix('+').unwrap_or(text))
        .trim();
    let (text, exponent) = match (text.strip_suffix('%'), text.split_once(['e', 'E'])) {
        (Some(percent), _) => (percent.trim_end(), Some("-2")),
        (_, Some((mantissa, exponent))) => (mantissa, Some(exponent)),
        _ => (text, None),
    };
    let (point, thousands) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let (whole, fraction) = text
        .split_once(point)
        .map_or((text, None), |(a, b)| (a, Some(b)));
    let separator = whole
        .chars()
        .find(|c| *c == thousands || THOUSANDS_MARKS.contains(c));
    let groups = Vec::from_iter(whole.split(|letter| Some(letter) == separator));
    let is_grouped_well = match &groups[..] {
        [first, middle @ .., last] => {
            // India groups all but the last three digits in twos.
            let are_all = |length| middle.iter().all(|group| group.len() == length);
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && (are_all(3) || separator == Some(',') && first.len() < 3 && are_all(2))
                && last.len() == 3
        }
        _ => true,
    };
    let mut digits = groups
        .iter()
        .chain(&fraction)
        .flat_map(|group| group.bytes());
    if !is_grouped_well || !digits.all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let mut plain = String::from(if negated.is_some() { "-" } else { "" });
    plain.extend(groups);
    plain.extend(fraction.into_iter().flat_map(|fraction| [".", fraction]));
    plain.extend(exponent.into_iter().flat_map(|exponent| ["e", exponent]));
    Some((plain, currency))
}
