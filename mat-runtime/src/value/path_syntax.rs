//! The syntax of paths such as `runs(3).name`, `c{2,1}` and `x(1:2:end, :)`.

use std::fmt::{self, Display};

use crate::base::{Error, Result};

/// One step into a value.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Step {
    Field(String),
    Parentheses(Vec<Subscript>),
    Braces(Vec<Subscript>),
}

impl Step {
    /// `{k}` for an index from 0.
    pub(crate) fn cell(index: usize) -> Self {
        let position = Position {
            from_end: false,
            offset: index as i64 + 1,
        };
        Self::Braces(vec![Subscript::One(position)])
    }

    pub(crate) fn field(name: &str) -> Self {
        Self::Field(name.to_owned())
    }
}

/// The positions along one dimension.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Subscript {
    All,
    One(Position),
    Range {
        first: Position,
        step: i64,
        last: Position,
    },
}

/// A position from 1, or relative to `end`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Position {
    pub(crate) from_end: bool,
    pub(crate) offset: i64,
}

/// The steps of a path into a value. A leading dot is optional.
pub(crate) fn parse(path: &str) -> Result<Vec<Step>> {
    let mut parser = Parser { path, rest: path };
    let mut steps = Vec::from_iter(parser.name().map(Step::Field));
    while !parser.rest.trim_start().is_empty() {
        steps.push(if parser.eat(".") {
            Step::Field(parser.field()?)
        } else if parser.eat("(") {
            Step::Parentheses(parser.subscripts(")")?)
        } else if parser.eat("{") {
            Step::Braces(parser.subscripts("}")?)
        } else {
            return Err(parser.expected("., ( or {"));
        });
    }
    Ok(steps)
}

/// The variable that a path starts with, and the steps into it. A name that `exists` is taken
/// whole, however odd.
pub(crate) fn parse_from_variable(
    path: &str,
    exists: impl Fn(&str) -> bool,
) -> Result<(String, Vec<Step>)> {
    if exists(path) {
        return Ok((path.to_owned(), Vec::new()));
    }
    let mut steps = parse(path)?.into_iter();
    match steps.next() {
        Some(Step::Field(name)) => Ok((name, steps.collect())),
        _ => Err(Parser { path, rest: path }.expected("the name of a variable")),
    }
}

/// The path of a variable, in a form that further steps can follow.
#[cfg(feature = "plot")]
pub(crate) fn of_variable(name: &str) -> String {
    let step = Step::field(name).to_string();
    if step[1..] == *name {
        name.to_owned()
    } else {
        step
    }
}

struct Parser<'a> {
    path: &'a str,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest.trim_start();
        let (token, after) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
        self.rest = after;
        token
    }

    fn expected(&self, what: &str) -> Error {
        let path = self.path;
        let column = path.chars().count() - self.rest.chars().count() + 1;
        Error::invalid(format!(
            "expected {what} at character {column} of the path {path}"
        ))
    }

    fn name(&mut self) -> Option<String> {
        let name = self.take_while(is_name_letter);
        (!name.is_empty()).then(|| name.to_owned())
    }

    /// A name, or any text as `('a b')`.
    fn field(&mut self) -> Result<String> {
        if !self.eat("(") {
            return self
                .name()
                .ok_or_else(|| self.expected("the name of a field"));
        }
        let quote = ["'", "\""].into_iter().find(|quote| self.eat(quote));
        let quote = quote.ok_or_else(|| self.expected("a name in quotes"))?;
        let mut name = String::new();
        loop {
            let (part, rest) = self
                .rest
                .split_once(quote)
                .ok_or_else(|| self.expected("a closing quote"))?;
            name.push_str(part);
            self.rest = rest;
            let Some(rest) = rest.strip_prefix(quote) else {
                break;
            };
            name.push_str(quote);
            self.rest = rest;
        }
        if self.eat(")") {
            Ok(name)
        } else {
            Err(self.expected(")"))
        }
    }

    fn subscripts(&mut self, close: &str) -> Result<Vec<Subscript>> {
        let mut subscripts = vec![self.subscript()?];
        while !self.eat(close) {
            if !self.eat(",") {
                return Err(self.expected(&format!(", or {close}")));
            }
            subscripts.push(self.subscript()?);
        }
        Ok(subscripts)
    }

    fn subscript(&mut self) -> Result<Subscript> {
        if self.eat(":") {
            return Ok(Subscript::All);
        }
        let first = self.position()?;
        if !self.eat(":") {
            return Ok(Subscript::One(first));
        }
        let second = self.position()?;
        let (step, last) = match !second.from_end && self.eat(":") {
            true => (second.offset, self.position()?),
            false => (1, second),
        };
        Ok(Subscript::Range { first, step, last })
    }

    fn position(&mut self) -> Result<Position> {
        let from_end = self.eat("end");
        let negative = self.eat("-");
        if !negative && !self.eat("+") && from_end {
            return Ok(Position {
                from_end,
                offset: 0,
            });
        }
        let before = self.rest;
        let number: i64 = self
            .take_while(|c| c.is_ascii_digit())
            .parse()
            .map_err(|_| {
                self.rest = before;
                self.expected("a whole number, end or :")
            })?;
        Ok(Position {
            from_end,
            offset: if negative { -number } else { number },
        })
    }
}

fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |subscripts: &[Subscript]| {
            Vec::from_iter(subscripts.iter().map(Subscript::to_string)).join(",")
        };
        match self {
            Self::Field(name) if !name.is_empty() && name.chars().all(is_name_letter) => {
                write!(f, ".{name}")
            }
            Self::Field(name) => write!(f, ".('{}')", name.replace('\'', "''")),
            Self::Parentheses(subscripts) => write!(f, "({})", list(subscripts)),
            Self::Braces(subscripts) => write!(f, "{{{}}}", list(subscripts)),
        }
    }
}

impl Display for Subscript {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => f.write_str(":"),
            Self::One(position) => position.fmt(f),
            Self::Range { first, step, last } if *step == 1 => write!(f, "{first}:{last}"),
            Self::Range { first, step, last } => write!(f, "{first}:{step}:{last}"),
        }
    }
}

impl Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.from_end, self.offset) {
            (true, 0) => f.write_str("end"),
            (true, offset) => write!(f, "end{offset:+}"),
            (false, offset) => write!(f, "{offset}"),
        }
    }
}
