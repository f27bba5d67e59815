//! What the names that a page is asked for stand for: values, signals or both.

use std::sync::Arc;

use super::variables::Root;
use crate::base::{Error, ErrorKind, Result};
use crate::file::MatFile;
use crate::format::VariableInfo;
use crate::signals::{self, Signals};

#[derive(Debug)]
pub(super) struct Selection {
    pub(super) roots: Vec<Root>,
    pub(super) signals: Option<Signals>,
}

impl Selection {
    /// A name is a pattern of signals only if it is no path, so that it means what it does to the
    /// other formats.
    pub(super) fn of(file: &Arc<MatFile>, names: &[&str]) -> Result<Self> {
        let (mut roots, mut patterns) = (Vec::new(), Vec::new());
        let (mut searched, mut are_likely) = (None, None);
        let search = || Signals::new(Arc::clone(file)).map(Signals::without_hidden);
        for name in names {
            let root = Root::at(file, name);
            let is_path = root.as_ref().is_ok_and(|root| root.exists_in(file));
            if is_path && !*are_likely.get_or_insert_with(|| signals::are_likely(file)) {
                roots.push(root?);
                continue;
            }
            let all = searched.get_or_insert_with(search).as_ref().ok();
            let all = all.filter(|all| !all.list().is_empty());
            match (all.map(|all| all.select([name])), root) {
                (Some(Ok(found)), root) if is_path => {
                    roots.push(root?);
                    patterns.extend((found.list()[0].name() == *name).then_some(name));
                }
                (Some(Ok(_)), _) => patterns.push(name),
                (Some(Err(no_signal)), Err(no_path)) => {
                    return Err(clearer(file, no_path, no_signal));
                }
                // If it leads nowhere, writing the page says so.
                (_, root) => roots.push(root?),
            }
        }
        let all = searched.filter(|_| !patterns.is_empty());
        let signals = all.map(|all| all?.select(patterns)).transpose()?;
        Ok(Self { roots, signals })
    }
}

/// `tank.h[3]` is no malformed path but a missing signal, and so is any name in a Modelica result.
fn clearer(file: &MatFile, no_path: Error, no_signal: Error) -> Error {
    let has_members = file.variables().iter().any(VariableInfo::may_hold_objects);
    match no_path.kind() == ErrorKind::NotFound && has_members {
        true => no_path,
        false => no_signal,
    }
}
