//! Objects that JSON meets more than once: writing them again, or pointing to where they are.

use std::collections::HashMap;
use std::fmt::Write;

use super::json_shape::too_large;
use crate::base::Result;
use crate::value::{Object, ObjectId};

/// How many elements may be written a second time before shared objects become links.
const MOST_REPEATED: usize = 1 << 22;

/// How many elements those links may stand for. A reader that resolves them has to hold them all.
const MOST_LINKED: usize = 1 << 30;

/// Bytes in all pointers, kept or written. Objects that nest deep under long names could need more.
const MOST_POINTER_BYTES: usize = 256 << 20;

/// One step from the top of the document.
pub(super) enum Token {
    Index(usize),
    Key(String),
}

/// What to write for an object.
pub(super) enum Meeting {
    /// Its contents, after which it goes to [`Links::leave`].
    Enter,
    /// A JSON pointer to its contents, unless the budget for those is spent.
    Link(Option<String>),
}

/// An object is being written.
struct Visit {
    is_repeat: bool,
    cycles_before: usize,
    elements_before: usize,
}

struct Met {
    /// Keeps the identity from being used again.
    _object: Object,
    pointer: Option<String>,
    visit: Option<Visit>,
    /// Its elements, if it is complete and leads to no cycle. Repeating objects that lead to each
    /// other would take time exponential in their number.
    size: Option<usize>,
}

#[derive(Default)]
pub(super) struct Links {
    /// Where the writer is.
    pub(super) path: Vec<Token>,
    met: HashMap<ObjectId, Met>,
    /// Links that were written because of a cycle.
    cycles: usize,
    /// All so far, with those that links stand for.
    elements: usize,
    linked: usize,
    /// How many of the open objects are being written again.
    repeating: usize,
    repeated: usize,
    pointer_bytes: usize,
}

impl Links {
    /// Forgets the objects so far, so that the next variable gets its own copy of each.
    pub(super) fn forget(&mut self) {
        self.met.clear();
    }

    /// Counts elements that are written.
    pub(super) fn charge(&mut self, count: usize) {
        self.elements = self.elements.saturating_add(count);
        if self.repeating > 0 {
            self.repeated = self.repeated.saturating_add(count);
        }
    }

    pub(super) fn is_open(&self, object: &Object) -> bool {
        self.met
            .get(&object.id())
            .is_some_and(|met| met.visit.is_some())
    }

    pub(super) fn meet(&mut self, object: &Object) -> Result<Meeting> {
        let (id, may_point) = (object.id(), self.pointer_bytes < MOST_POINTER_BYTES);
        let is_repeat = self.met.contains_key(&id);
        let met = self.met.entry(id).or_insert_with(|| Met {
            _object: object.clone(),
            pointer: may_point.then(|| pointer(&self.path)),
            visit: None,
            size: Some(0),
        });
        let size = met.size.filter(|_| met.visit.is_none());
        let pointer = met.pointer.as_ref().filter(|_| may_point);
        let is_link = size.is_none() || is_repeat && self.repeated > MOST_REPEATED;
        if is_link || !is_repeat {
            self.pointer_bytes += pointer.map_or(0, String::len);
        }
        if is_link {
            self.cycles += usize::from(size.is_none());
            self.elements = self.elements.saturating_add(size.unwrap_or(0));
            self.linked = self.linked.saturating_add(size.unwrap_or(0));
            if self.linked > MOST_LINKED {
                return Err(too_large("objects that are shared so often"));
            }
            return Ok(Meeting::Link(pointer.cloned()));
        }
        self.repeating += usize::from(is_repeat);
        met.visit = Some(Visit {
            is_repeat,
            cycles_before: self.cycles,
            elements_before: self.elements,
        });
        Ok(Meeting::Enter)
    }

    pub(super) fn leave(&mut self, object: &Object) {
        if let Some(met) = self.met.get_mut(&object.id())
            && let Some(visit) = met.visit.take()
        {
            self.repeating -= usize::from(visit.is_repeat);
            let size = self.elements - visit.elements_before;
            met.size = (self.cycles == visit.cycles_before).then_some(size);
        }
    }
}

/// A JSON pointer as the fragment of a URI, by RFC 6901.
fn pointer(path: &[Token]) -> String {
    let mut text = "#".to_owned();
    for token in path {
        text.push('/');
        match token {
            Token::Index(index) => _ = write!(text, "{index}"),
            Token::Key(key) => key.bytes().for_each(|byte| match byte {
                b'~' => text.push_str("~0"),
                b'/' => text.push_str("~1"),
                b'-' | b'.' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
                    text.push(byte.into())
                }
                _ => _ = write!(text, "%{byte:02X}"),
            }),
        }
    }
    text
}
