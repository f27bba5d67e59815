//! JSON as a tree that keeps what `serde_json::Value` drops: the digits of numbers, the order of keys,
//! and halves of surrogate pairs.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer as _;
use serde::de::{self, MapAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::quoted;
use crate::base::{Error, Result, names};
use crate::format::Context;

pub(super) enum Node<'a> {
    Null,
    Truth(bool),
    /// As it is written.
    Number(&'a str),
    /// As it is written, with its quotes.
    Text(&'a str),
    List(Box<[Node<'a>]>),
    Record(Box<[(String, Node<'a>)]>),
}

pub(super) struct Document<'a> {
    text: &'a str,
    /// What is parsed. Python writes `NaN` and `Infinity`, which JSON lacks, so digits of the same
    /// length stand in for them. Each value is then taken from its place in `text`.
    parsed: Cow<'a, str>,
}

impl<'a> Document<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut parsed = Cow::Borrowed(text);
        for word in ["NaN", "Infinity"]
            .into_iter()
            .filter(|word| text.contains(word))
        {
            parsed = parsed.replace(word, &"1".repeat(word.len())).into();
        }
        Self { text, parsed }
    }

    /// Several documents in a row, as in JSON Lines, are a list.
    pub(super) fn root(&self, cx: &mut Context<'_>) -> Result<Node<'a>> {
        let documents = Deserializer::from_str(&self.parsed).into_iter::<&RawValue>();
        let documents = documents.map(|raw| self.node(raw.map_err(invalid)?, 0, cx));
        let mut all = documents.collect::<Result<Vec<_>>>()?;
        match all.len() {
            0 => Err(Error::damaged("it is empty")),
            1 => Ok(all.remove(0)),
            _ => Ok(Node::List(all.into())),
        }
    }

    fn original(&self, raw: &RawValue) -> &'a str {
        let start = raw.get().as_ptr().addr() - self.parsed.as_ptr().addr();
        &self.text[start..][..raw.get().len()]
    }

    fn node(&self, raw: &RawValue, depth: usize, cx: &mut Context<'_>) -> Result<Node<'a>> {
        /// A dump takes this many levels for one of a struct, and as many around its variables.
        const LEVELS: usize = 3;
        cx.check_depth((depth / LEVELS).saturating_sub(1))?;
        // The node, and its raw text in the list of its parent.
        cx.charge(0, (size_of::<Node<'_>>() + size_of::<&RawValue>()) as u64)?;
        Ok(match raw.get().as_bytes()[0] {
            b'n' => Node::Null,
            b't' => Node::Truth(true),
            b'f' => Node::Truth(false),
            b'"' => Node::Text(self.original(raw)),
            b'[' => {
                let items: Vec<&RawValue> = serde_json::from_str(raw.get()).map_err(invalid)?;
                let nodes = items.into_iter().map(|item| self.node(item, depth + 1, cx));
                Node::List(nodes.collect::<Result<_>>()?)
            }
            b'{' => {
                let members = Deserializer::from_str(raw.get()).deserialize_map(Members);
                let members = members.map_err(invalid)?.into_iter().map(|(key, value)| {
                    let key = Node::Text(self.original(key)).text()?;
                    Ok((key, self.node(value, depth + 1, cx)?))
                });
                let members = members.collect::<Result<Box<[(String, Node<'a>)]>>>()?;
                let keys = Vec::from_iter(members.iter().map(|(key, _)| key));
                if let Some(key) = names::first_repeated(&keys) {
                    let (line, key) = (self.line_of(raw), quoted(key));
                    let message = format!("the object on line {line} has the key {key} twice");
                    return Err(Error::damaged(message));
                }
                Node::Record(members)
            }
            _ => Node::Number(self.original(raw)),
        })
    }

    fn line_of(&self, raw: &RawValue) -> usize {
        let start = self.original(raw).as_ptr().addr() - self.text.as_ptr().addr();
        self.text[..start].split('\n').count()
    }
}

fn invalid(error: serde_json::Error) -> Error {
    Error::damaged(format!("it is not valid JSON: {error}"))
}

impl<'a> Node<'a> {
    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        let mut members = self.members().ok()?.iter();
        members.find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub(super) fn member(&self, key: &str) -> Result<&Self> {
        let missing = || Error::damaged(format!("expected an object with the key \"{key}\""));
        self.get(key).ok_or_else(missing)
    }

    pub(super) fn members(&self) -> Result<&[(String, Self)]> {
        match self {
            Self::Record(members) => Ok(members),
            _ => Err(self.unexpected("an object")),
        }
    }

    pub(super) fn items(&self) -> Result<&[Self]> {
        match self {
            Self::List(items) => Ok(items),
            _ => Err(self.unexpected("a list")),
        }
    }

    pub(super) fn count<T: std::str::FromStr>(&self) -> Result<T> {
        let count = match self {
            Self::Number(digits) => digits.parse().ok(),
            _ => None,
        };
        count.ok_or_else(|| self.unexpected("a count"))
    }

    pub(super) fn counts(&self) -> Result<Vec<usize>> {
        self.items()?.iter().map(Self::count).collect()
    }

    /// The text of a number, or of one of the names that stand for those that are not finite.
    pub(super) fn digits(&self) -> Option<&'a str> {
        match *self {
            Self::Number(digits) => Some(digits),
            Self::Text(name @ ("\"NaN\"" | "\"Inf\"" | "\"-Inf\"")) => Some(name.trim_matches('"')),
            _ => None,
        }
    }

    pub(super) fn text(&self) -> Result<String> {
        String::from_utf16(&self.units()?).map_err(|_| self.unexpected("whole characters"))
    }

    /// A string in UTF-16.
    pub(super) fn units(&self) -> Result<Vec<u16>> {
        let Self::Text(written) = self else {
            return Err(self.unexpected("a string"));
        };
        let units = Deserializer::from_str(written).deserialize_bytes(Units);
        units.map_err(|_| self.unexpected("a valid string"))
    }

    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let found = match self {
            Self::Null => "null".to_owned(),
            Self::Truth(truth) => truth.to_string(),
            Self::Number(written) | Self::Text(written) => quoted(written.trim_matches('"')),
            Self::List(_) => "a list".to_owned(),
            Self::Record(_) => "an object".to_owned(),
        };
        Error::damaged(format!("expected {expected}, and found {found}"))
    }
}

/// The keys and values of an object, in order and not yet parsed.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(&'de RawValue, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// serde_json gives a string's bytes as WTF-8, in which a lone surrogate is spelled as a character.
struct Units;

impl Visitor<'_> for Units {
    type Value = Vec<u16>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        let (mut units, mut surrogate) = (Vec::with_capacity(bytes.len()), 0u16);
        for chunk in bytes.utf8_chunks() {
            units.extend(chunk.valid().encode_utf16());
            // Its three bytes come one at a time. The first has the top four bits, which are 0xD.
            for byte in chunk.invalid() {
                surrogate = match surrogate {
                    0 => 0xD,
                    _ => surrogate << 6 | u16::from(byte & 0x3F),
                };
                if surrogate >= 0xD800 {
                    units.push(std::mem::take(&mut surrogate));
                }
            }
        }
        Ok(units)
    }
}
