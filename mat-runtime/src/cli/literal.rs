//! Values as they are typed in MATLAB: `2.5`, `"text"`, `[1 2; 3 4]`, `{1, 'a'}`, `int8(3)`.

use crate::views::StringArray;
use crate::{CellArray, CharArray, Class, DenseArray, StructArray, Value};

/// The command line is short, but a range on it can stand for any number of elements.
const LONGEST_RANGE: f64 = 1e8;
const DEEPEST: usize = 64;

type Parsed<T> = Result<T, String>;

pub(super) struct Literal {
    pub(super) value: Value,
    /// Whether its class was named, as in `int8(3)`.
    pub(super) has_class: bool,
}

pub(super) fn parse(text: &str) -> Parsed<Literal> {
    let mut parser = Parser {
        text,
        rest: text,
        depth: 0,
        has_class: false,
    };
    let value = parser.range()?;
    match parser.rest.trim().is_empty() {
        true => Ok(Literal {
            value,
            has_class: parser.has_class,
        }),
        false => Err(parser.expected("the end")),
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
    has_class: bool,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, tokens: &[char]) -> bool {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\r']);
        self.rest
            .strip_prefix(tokens)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn require(&mut self, token: char) -> Parsed<()> {
        self.eat(&[token])
            .then_some(())
            .ok_or_else(|| self.expected(&token.to_string()))
    }

    fn expected(&self, what: &str) -> String {
        let column = self.text.chars().count() - self.rest.chars().count() + 1;
        format!(
            "expected {what} at character {column} of the value {:?}",
            self.text
        )
    }

    /// One value, or `first:last` or `first:step:last`.
    fn range(&mut self) -> Parsed<Value> {
        let mut parts = vec![self.value()?];
        while parts.len() < 3 && self.eat(&[':']) {
            parts.push(self.value()?);
        }
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let numbers: Vec<f64> = parts.iter().flat_map(Value::to_f64).collect();
        let (first, step, last) = match numbers[..] {
            [first, last] if parts.len() == 2 => (first, 1.0, last),
            [first, step, last] => (first, step, last),
            _ => return Err(self.expected("real numbers in the range that ends")),
        };
        // 0:0.1:0.3 has four elements, though the quotient is just under 3.
        let steps = ((last - first) / step * (1.0 + 4.0 * f64::EPSILON)).floor();
        if steps.is_nan() || steps > LONGEST_RANGE {
            return Err(format!("a range may have at most {LONGEST_RANGE} elements"));
        }
        let (low, high) = (first.min(last), first.max(last));
        let at = |index: usize| (first + index as f64 * step).clamp(low, high);
        Ok(Vec::from_iter((0..(steps + 1.0) as usize).map(at)).into())
    }

    fn value(&mut self) -> Parsed<Value> {
        self.depth += 1;
        let value = if self.depth > DEEPEST {
            Err(self.expected("less nesting"))
        } else if self.eat(&['"']) {
            self.quoted('"')
                .map(|text| StringArray::from(&*text).into())
        } else if self.eat(&['\'']) {
            self.quoted('\'').map(Value::from)
        } else if self.eat(&['[']) {
            self.rows(']').and_then(matrix)
        } else if self.eat(&['{']) {
            let (dims, cells) = by_columns(self.rows('}')?)?;
            shown(CellArray::new(&dims, cells))
        } else {
            self.word()
        };
        self.depth -= 1;
        value
    }

    /// A quote inside is written twice.
    fn quoted(&mut self, quote: char) -> Parsed<String> {
        let mut text = String::new();
        loop {
            let (part, rest) = self
                .rest
                .split_once(quote)
                .ok_or_else(|| self.expected("a closing quote for the text"))?;
            text.push_str(part);
            self.rest = rest;
            match rest.strip_prefix(quote) {
                Some(rest) => self.rest = rest,
                None => return Ok(text),
            }
            text.push(quote);
        }
    }

    fn rows(&mut self, close: char) -> Parsed<Vec<Vec<Value>>> {
        let (mut rows, mut row) = (Vec::new(), Vec::new());
        while !self.eat(&[close]) {
            if self.rest.is_empty() {
                return Err(self.expected(&close.to_string()));
            } else if self.eat(&[';', '\n']) {
                rows.push(std::mem::take(&mut row));
            } else {
                row.push(self.range()?);
                self.eat(&[',']);
            }
        }
        rows.push(row);
        rows.retain(|row| !row.is_empty());
        Ok(rows)
    }

    /// A number, a constant, or a call such as `int8(3)`.
    fn word(&mut self) -> Parsed<Value> {
        let is_part = |c: char| c.is_alphanumeric() || "._+-".contains(c);
        let (word, rest) = self
            .rest
            .split_at(self.rest.find(|c| !is_part(c)).unwrap_or(self.rest.len()));
        let unknown = self.expected("a number, true, false, [ ], { } or text in quotes");
        self.rest = rest;
        match word {
            _ if rest.starts_with('(') => self.call(word).unwrap_or(Err(unknown)),
            "true" | "false" => Ok((word == "true").into()),
            "pi" => Ok(std::f64::consts::PI.into()),
            "missing" => shown(StringArray::new(&[1, 1], [None::<&str>])),
            _ => number(word).ok_or(unknown),
        }
    }

    /// `None` if there is no such function.
    fn call(&mut self, name: &str) -> Option<Parsed<Value>> {
        let cast: fn(DenseArray) -> crate::Result<DenseArray> = match name {
            "double" => DenseArray::cast::<f64>,
            "single" => to_single,
            "logical" => DenseArray::cast::<bool>,
            "int8" => DenseArray::cast::<i8>,
            "int16" => DenseArray::cast::<i16>,
            "int32" => DenseArray::cast::<i32>,
            "int64" => DenseArray::cast::<i64>,
            "uint8" => DenseArray::cast::<u8>,
            "uint16" => DenseArray::cast::<u16>,
            "uint32" => DenseArray::cast::<u32>,
            "uint64" => DenseArray::cast::<u64>,
            "struct" => return Some(self.arguments().and_then(record)),
            "char" => Ok,
            _ => return None,
        };
        self.has_class |= self.depth == 1;
        Some(
            self.arguments()
                .and_then(|arguments| match (name, &arguments[..]) {
                    ("char", [text]) => shown(text.to_text().map(|text| Value::from(&*text))),
                    (_, [numbers]) => shown(numbers.as_dense().cloned().and_then(cast)),
                    _ => Err(format!("{name} takes one value")),
                }),
        )
    }

    fn arguments(&mut self) -> Parsed<Vec<Value>> {
        self.require('(')?;
        let mut arguments = Vec::new();
        while !self.eat(&[')']) {
            if !arguments.is_empty() {
                self.require(',')?;
            }
            arguments.push(self.range()?);
        }
        Ok(arguments)
    }
}

fn shown(value: crate::Result<impl Into<Value>>) -> Parsed<Value> {
    value.map(Into::into).map_err(|error| error.to_string())
}

/// A whole number that a double would round stays an integer.
fn number(word: &str) -> Option<Value> {
    // A number that is too large would parse as infinite.
    let real = |text: &str| {
        let is_named = !text.contains(|c: char| c.is_ascii_digit());
        text.parse::<f64>()
            .ok()
            .filter(|number| number.is_finite() || is_named)
    };
    if let Ok(whole) = word.parse::<i128>()
        && whole as f64 as i128 != whole
    {
        let exact = i64::try_from(whole)
            .map(Value::from)
            .or(u64::try_from(whole).map(Value::from));
        return Some(exact.unwrap_or((whole as f64).into()));
    }
    if let Some(number) = real(word) {
        return Some(number.into());
    }
    let both = word.strip_suffix(['i', 'j'])?;
    let split = |at: usize| {
        Some((
            if at == 0 { 0.0 } else { real(&both[..at])? },
            real(&both[at..])?,
        ))
    };
    let mut starts = std::iter::once(0).chain(both.match_indices(['+', '-']).map(|(at, _)| at));
    let (real, imag) = starts.find_map(split)?;
    DenseArray::complex(&[1, 1], vec![real], vec![imag])
        .ok()
        .map(Into::into)
}

/// Asking for a single is asking to round.
fn to_single(array: DenseArray) -> crate::Result<DenseArray> {
    let array = array.cast::<f64>()?;
    let round = |part: &[f64]| Vec::from_iter(part.iter().map(|number| *number as f32));
    match array.imag()? {
        Some(imag) => DenseArray::complex(array.dims(), round(array.real()?), round(imag)),
        None => DenseArray::new(array.dims(), round(array.real()?)),
    }
}

fn record(arguments: Vec<Value>) -> Parsed<Value> {
    let field = |pair: &[Value]| Some((pair[0].to_text().ok()?.into_owned(), pair.get(1)?.clone()));
    let fields: Option<StructArray> = arguments.chunks(2).map(field).collect();
    fields
        .map(Into::into)
        .ok_or("struct takes names and values, as in struct('gain', 2)".into())
}

/// The size of equally long rows, and their items in column-major order.
fn by_columns<T>(rows: Vec<Vec<T>>) -> Parsed<([usize; 2], Vec<T>)> {
    let dims = [rows.len(), rows.first().map_or(0, Vec::len)];
    if let Some(index) = rows.iter().position(|row| row.len() != dims[1]) {
        return Err(format!(
            "row {} has {} elements, and row 1 has {}",
            index + 1,
            rows[index].len(),
            dims[1]
        ));
    }
    let mut rows = Vec::from_iter(rows.into_iter().map(Vec::into_iter));
    let items = (0..dims[0] * dims[1]).flat_map(|index| rows[index % dims[0]].next());
    Ok((dims, items.collect()))
}

/// The rows that `elements` makes of the parts of each, joined.
fn joined<T>(
    rows: &[Vec<Value>],
    elements: impl Fn(&Value) -> crate::Result<Vec<T>>,
) -> Parsed<([usize; 2], Vec<T>)> {
    let row = |parts: &Vec<Value>| {
        let parts = parts
            .iter()
            .map(&elements)
            .collect::<crate::Result<Vec<_>>>();
        Ok(parts
            .map_err(|error| error.to_string())?
            .into_iter()
            .flatten()
            .collect())
    };
    by_columns(rows.iter().map(row).collect::<Parsed<_>>()?)
}

fn matrix(rows: Vec<Vec<Value>>) -> Parsed<Value> {
    fn of<T: crate::Element>(rows: &[Vec<Value>]) -> Parsed<Value> {
        let (dims, numbers) = joined(rows, Value::to_vec::<T>)?;
        shown(DenseArray::new(&dims, numbers))
    }
    let parts = || rows.iter().flatten();
    let has = |class: &str| parts().any(|part| part.class_name() == class);
    let has_only = |class: &str| has(class) && parts().all(|part| part.class_name() == class);
    if parts().any(|part| part.dims()[0] > 1) {
        return Err("write each row of a matrix out, with ; between rows".into());
    }
    if parts().any(|part| part.class() == Class::Object) {
        let (dims, texts) = joined(&rows, |part| match part {
            Value::Char(text) => Ok(vec![Some(text.to_text()?.into_owned())]),
            _ => Ok(StringArray::try_from(part)?
                .iter()
                .map(|text| text.map(str::to_owned))
                .collect()),
        })?;
        return shown(StringArray::new(&dims, texts));
    }
    if has("char") {
        let (dims, units) = joined(&rows, |part| Ok(part.as_char()?.units().collect()))?;
        return shown(CharArray::new(&dims, units));
    }
    if parts().any(|part| part.as_dense().is_ok_and(DenseArray::is_complex)) {
        let (dims, real) = joined(&rows, |part| Ok(part.as_dense()?.real::<f64>()?.to_vec()))?;
        let (_, imag) = joined(&rows, |part| {
            Ok(part
                .as_dense()?
                .imag()?
                .map_or(vec![0.0; part.len()], <[f64]>::to_vec))
        })?;
        return shown(DenseArray::complex(&dims, real, imag));
    }
    match parts()
        .find(|part| !["double", "logical", "int64", "uint64"].contains(&part.class_name()))
    {
        Some(other) => Err(format!(
            "[ ] takes numbers or texts, not a {}; for a class, write int8([1 2])",
            other.class_name()
        )),
        None if has_only("logical") => of::<bool>(&rows),
        None if has("uint64") => of::<u64>(&rows),
        None if has("int64") => of::<i64>(&rows),
        None => of::<f64>(&rows),
    }
}
