//! Counts what is drawn and what is left out, and bounds the work that one variable can cause.

use std::collections::HashSet;

use super::super::label::Label;
use super::properties::reals;
use super::tex::{self, Markup};
use crate::base::memory;
use crate::signals::figure::Node;
use crate::signals::figure::node::texts;
use crate::value::{ObjectId, Value};

/// Objects can share their data, so a small file can ask for any amount.
const MOST_NUMBERS: usize = 100_000_000;
const MOST_PARTS: usize = 200_000;
const MOST_LEVELS: usize = 50;
const MOST_NUMBERS_AS_TEXT: usize = 1000;
const MOST_WARNINGS: usize = 30;
/// What parsing and keeping one byte of text costs, in numbers.
const TEXT_COST: usize = 8;

/// Why a part is not drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    Unsupported,
    InThreeDimensions,
    InPolarAxes,
    BehindTab,
    BadData,
    BadPosition,
    Repeated,
    TooDeep,
    TooLarge,
}

pub(super) type Drawn<T> = Result<T, Reason>;

impl Reason {
    fn phrase(self) -> &'static str {
        match self {
            Self::Unsupported => "",
            Self::InThreeDimensions => " in 3-D axes",
            Self::InPolarAxes => " in polar axes",
            Self::BehindTab => " behind the selected one",
            Self::BadData => " with missing or mismatched data",
            Self::BadPosition => " with no valid position",
            Self::Repeated => " already seen elsewhere in the figure",
            Self::TooDeep => " nested too deeply",
            Self::TooLarge => " beyond the limit on a figure's size",
        }
    }
}

/// How many parts of each kind are not drawn, in the order that they were met.
#[derive(Default)]
pub(super) struct Omissions(Vec<(String, Reason, usize)>);

impl Omissions {
    pub(super) fn add(&mut self, noun: &str, reason: Reason) {
        let is_full = self.0.len() >= MOST_WARNINGS;
        let position = |noun: &str, reason| {
            (self.0.iter()).position(|(other, why, _)| other == noun && *why == reason)
        };
        let (noun, reason) = match position(noun, reason) {
            None if is_full => ("other part", Reason::Unsupported),
            _ => (noun, reason),
        };
        match position(noun, reason) {
            Some(index) => self.0[index].2 += 1,
            None => self.0.push((noun.to_owned(), reason, 1)),
        }
    }

    pub(super) fn sentences(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(noun, reason, count)| {
            let (ending, verb) = match count {
                1 => ("", "is"),
                _ if noun.ends_with("ch") => ("es", "are"),
                _ => ("s", "are"),
            };
            format!("{count} {noun}{ending}{} {verb} not drawn", reason.phrase())
        })
    }
}

#[derive(Default)]
pub(super) struct Tally {
    /// Parts, captions and special axes. It says which of two stored forms is the fuller.
    pub(super) shown: usize,
    pub(super) omitted: usize,
    omissions: Omissions,
    remarks: Vec<&'static str>,
    seen: HashSet<ObjectId>,
    parts: usize,
    numbers: usize,
}

impl Tally {
    pub(super) fn omit(&mut self, noun: &str, reason: Reason) {
        self.omitted += 1;
        self.omissions.add(noun, reason);
    }

    /// Notes that something is drawn, but not as it is stored.
    pub(super) fn remark(&mut self, sentence: &'static str) {
        if !self.remarks.contains(&sentence) {
            self.remarks.push(sentence);
        }
    }

    /// Those since the last call.
    pub(super) fn take_warnings(&mut self) -> Vec<String> {
        let omissions = std::mem::take(&mut self.omissions);
        let remarks = self.remarks.drain(..).map(str::to_owned);
        omissions.sentences().chain(remarks).collect()
    }

    /// The parts that may be visited, `depth` levels down. The others are noted.
    pub(super) fn admit<'a>(&mut self, parts: Vec<Node<'a>>, depth: usize) -> Vec<Node<'a>> {
        let mut admitted = Vec::new();
        for part in parts {
            self.parts += 1;
            // Each look at a property goes through the name and the defaults of the class.
            if let Node::Object(object) = part {
                let size = object.class_name().len() + 4 * object.defaults().iter().len();
                self.parts += size / 1000;
            }
            let reason = match part {
                _ if self.parts > MOST_PARTS => {
                    self.remark("the figure has too many parts, and the last are not drawn");
                    break;
                }
                Node::Object(object) if !self.seen.insert(object.id()) => Reason::Repeated,
                _ if depth > MOST_LEVELS => Reason::TooDeep,
                _ => {
                    admitted.push(part);
                    continue;
                }
            };
            self.omit(&part.noun(), reason);
        }
        admitted
    }

    /// Whether any more parts would be admitted.
    pub(super) fn has_room(&self) -> bool {
        self.parts <= MOST_PARTS
    }

    /// Call it before making or reading `count` numbers, or what takes as much memory.
    pub(super) fn spend(&mut self, count: usize) -> Drawn<()> {
        let total = self.numbers.saturating_add(count);
        let bytes = (count as u64).saturating_mul(size_of::<f64>() as u64);
        if total > MOST_NUMBERS || memory::require_room(bytes).is_err() {
            return Err(Reason::TooLarge);
        }
        self.numbers = total;
        Ok(())
    }

    pub(super) fn reals(&mut self, value: Option<&Value>) -> Drawn<Vec<f64>> {
        let value = value.ok_or(Reason::BadData)?;
        let numbers = reals(value).ok_or(Reason::BadData)?;
        self.spend(value.len())?;
        Ok(numbers.collect())
    }

    /// The texts of a value, in which numbers stand for their digits.
    pub(super) fn texts(&mut self, value: &Value) -> Vec<String> {
        if self.spend(value.len().saturating_mul(TEXT_COST)).is_ok() {
            let digits = || {
                let numbers = reals(value)?.take(MOST_NUMBERS_AS_TEXT);
                Some(numbers.map(|number| number.to_string()).collect())
            };
            let all: Vec<String> = texts(value).or_else(digits).unwrap_or_default();
            let bytes: usize = all.iter().map(String::len).sum();
            if self.spend(bytes.saturating_mul(TEXT_COST)).is_ok() {
                return all;
            }
            // The size showed only once it was read, so that must not happen again and again.
            self.numbers = MOST_NUMBERS;
        }
        self.omit("text", Reason::TooLarge);
        Vec::new()
    }

    /// A property of `holder`, as its `Interpreter` reads it.
    pub(super) fn label(&mut self, holder: Node<'_>, name: &str) -> Label {
        let texts = holder.property(name).map(|value| self.texts(value));
        let markup = Markup::named(&holder.keyword("Interpreter"));
        tex::label(&texts.unwrap_or_default().join("\n"), markup)
    }

    /// The first of these texts that is visible and says something.
    pub(super) fn caption<'a>(&mut self, holders: impl IntoIterator<Item = Node<'a>>) -> Label {
        let visible = holders.into_iter().filter(|holder| !holder.is_hidden());
        let caption =
            (visible.map(|holder| self.label(holder, "String"))).find(|label| !label.is_empty());
        self.shown += usize::from(caption.is_some());
        caption.unwrap_or_default()
    }
}
