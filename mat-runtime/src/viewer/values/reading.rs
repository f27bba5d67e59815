//! Decoding a value if it is small, and otherwise only its header.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use crate::base::{Class, ErrorKind, Result, Warning, zlib};
use crate::file::MatFile;
use crate::format::VariableInfo;
use crate::inspect::glance;
use crate::value::Value;
use crate::value::path_syntax::{self, Step};

/// A larger array, cell array or struct is read a part at a time.
const MOST_DECODED: u64 = 32 << 20;

/// A variable, and the steps into it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Address {
    pub(super) variable: usize,
    pub(super) steps: String,
}

impl Address {
    pub(super) fn then(&self, steps: &str) -> Self {
        let (variable, steps) = (self.variable, [&self.steps, steps].concat());
        Self { variable, steps }
    }

    fn steps(&self) -> Result<Vec<Step>> {
        path_syntax::parse(&self.steps)
    }
}

/// A value that is not decoded, but whose parts can be.
pub(super) struct Large {
    pub(super) address: Address,
    pub(super) header: VariableInfo,
    /// Of a struct.
    pub(super) fields: Vec<String>,
}

#[derive(Clone)]
pub(super) enum Read {
    Whole(Rc<Value>),
    Large(Rc<Large>),
}

pub(super) struct Reading {
    pub(super) file: Arc<MatFile>,
    /// The same file, with a limit that stops the read of a large value early.
    glance: MatFile,
    large: RefCell<HashMap<Address, Rc<Large>>>,
    /// The next request is most often about the same value.
    last: RefCell<Option<(Address, Rc<Value>)>>,
}

impl Reading {
    pub(super) fn new(file: &Arc<MatFile>) -> Result<Self> {
        Ok(Self {
            glance: glance::reopen(file, MOST_DECODED)?,
            file: Arc::clone(file),
            large: RefCell::default(),
            last: RefCell::default(),
        })
    }

    pub(super) fn has_met_large_container(&self) -> bool {
        (self.large.borrow().values()).any(|large| large.header.may_hold_objects())
    }

    /// How many large values the file can store.
    pub(super) fn most_large(&self) -> u64 {
        zlib::most_inflated(self.file.storage.len()) / MOST_DECODED
    }

    pub(super) fn path(&self, address: &Address) -> Option<String> {
        Some(glance::path_of_variable(&self.file, address.variable)? + &address.steps)
    }

    /// `None` if it has no header of its own.
    pub(super) fn header(&self, address: &Address) -> Result<Option<VariableInfo>> {
        match self.path(address) {
            _ if address.steps.is_empty() => {
                Ok(Some(self.file.variables()[address.variable].clone()))
            }
            Some(path) => self.file.variable_at(&path),
            None => Ok(None),
        }
    }

    /// `None` if it is large.
    pub(super) fn glance(&self, address: &Address) -> Result<Option<Value>> {
        match self
            .glance
            .read_to_print(address.variable, &address.steps()?)
        {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
            read => read.map(Some),
        }
    }

    /// Whatever its size.
    pub(super) fn whole(&self, address: &Address) -> Result<Value> {
        self.file.read_to_print(address.variable, &address.steps()?)
    }

    pub(super) fn read(&self, address: &Address) -> Result<Read> {
        if let Some(large) = self.large.borrow().get(address) {
            return Ok(Read::Large(Rc::clone(large)));
        }
        // Any other is dropped before the next takes its memory.
        let last = self.last.take().filter(|(known, _)| known == address);
        let value = match last {
            Some((_, value)) => value,
            None => match self.glance(address)? {
                Some(value) => value.into(),
                None => match self.in_parts(address)? {
                    Some(large) => return Ok(Read::Large(large)),
                    None => self.whole(address)?.into(),
                },
            },
        };
        self.last
            .replace(Some((address.clone(), Rc::clone(&value))));
        Ok(Read::Whole(value))
    }

    fn in_parts(&self, address: &Address) -> Result<Option<Rc<Large>>> {
        let Some(header) = self.header(address)?.filter(|header| !header.sparse) else {
            return Ok(None);
        };
        let fields = match header.class {
            Class::Struct => {
                let none = self.whole(&address.then("(1:0)"))?;
                none.as_struct()?.field_names().to_vec()
            }
            class if class == Class::Cell || class.element().is_some() => Vec::new(),
            _ => return Ok(None),
        };
        // A path leads only to the first field of a name.
        if HashSet::<&String>::from_iter(&fields).len() < fields.len() {
            return Ok(None);
        }
        let address = address.clone();
        let large = Rc::new(Large {
            address,
            header,
            fields,
        });
        (self.large.borrow_mut()).insert(large.address.clone(), Rc::clone(&large));
        Ok(Some(large))
    }

    /// Of all that has been read so far.
    pub(super) fn warnings(&self) -> Vec<Warning> {
        let mut all = self.glance.warnings();
        let others = self.file.warnings().into_iter();
        let others = Vec::from_iter(others.filter(|warning| !all.contains(warning)));
        all.extend(others);
        all
    }
}
