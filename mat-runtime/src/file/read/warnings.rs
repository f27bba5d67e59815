//! The warnings that reading a file has given.

use std::collections::BTreeMap;
use std::mem;

use super::MatFile;
use crate::base::{Error, Remedy, Warning, locked, names};

/// The warnings of the reads so far.
#[derive(Default)]
pub(super) struct Log {
    /// By the index of their variable.
    all: BTreeMap<usize, Vec<Warning>>,
    /// Where those are that [`MatFile::new_warnings`] has not given.
    untold: Vec<(usize, usize)>,
    told_of_headers: bool,
    told_of_objects: bool,
    told_of_records: bool,
}

impl MatFile {
    /// What the reads so far have guessed at, tolerated or left behind, each told once.
    ///
    /// ```
    /// let file = mat_runtime::MatFile::open("examples/experiment.mat")?;
    /// let all = file.load()?;
    /// for warning in file.warnings() {
    ///     eprintln!("warning: {warning}");
    /// }
    /// # Ok::<(), mat_runtime::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<Warning> {
        let mut all = self.warnings_hiding(|index| self.is_hidden(index));
        all.extend(self.name_warnings());
        all
    }

    /// The [`warnings`](Self::warnings) that no earlier call of this has given. Unlike that, it is quick
    /// enough to call after each read of a file with very many variables.
    pub fn new_warnings(&self) -> Vec<Warning> {
        let unclaimed = self.unclaimed_warning();
        let objects = self.subsystem.get().and_then(|read| read.as_ref().ok());
        let log = &mut *locked(&self.log);
        let is_first = |told: &mut bool| !mem::replace(told, true);
        let mut new = Vec::new();
        if is_first(&mut log.told_of_headers) {
            new = self.header_warnings(|index| self.is_hidden(index));
            new.extend(self.name_warnings());
        }
        new.extend((log.untold.drain(..)).map(|(index, nth)| log.all[&index][nth].clone()));
        if let Some(objects) = objects.filter(|_| is_first(&mut log.told_of_objects)) {
            new.extend_from_slice(objects.warnings());
        }
        new.extend(unclaimed.filter(|_| is_first(&mut log.told_of_records)));
        new
    }

    /// For each variable that MATLAB would not load under its name.
    pub(super) fn name_warnings(&self) -> impl Iterator<Item = Warning> {
        self.variables().iter().filter_map(|info| {
            let needs_name = !self.directory.is_byte_stream || !info.name.is_empty();
            let error = names::check(&info.name, "variable").err()?;
            needs_name.then(|| error.at(info.offset).within(&info.name).into_warning())
        })
    }

    /// As [`Self::warnings`], for a caller that keeps some variables under other names.
    pub(crate) fn warnings_hiding(&self, is_hidden: impl Fn(usize) -> bool) -> Vec<Warning> {
        let mut all = self.header_warnings(is_hidden);
        all.extend(locked(&self.log).all.values().flatten().cloned());
        if let Some(Ok(subsystem)) = self.subsystem.get() {
            all.extend_from_slice(subsystem.warnings());
        }
        all.extend(self.unclaimed_warning());
        all
    }

    pub(super) fn unclaimed_warning(&self) -> Option<Warning> {
        let error = self.unclaimed_records()?;
        Some(error.with_remedy(Remedy::ReadStreamedBytes).into_warning())
    }

    /// Whether a later variable has the name of the one at `index`, and so counts in its place.
    pub(crate) fn is_hidden(&self, index: usize) -> bool {
        let name = self.variables()[index].name();
        !name.is_empty() && self.find(name).is_ok_and(|last| last != index)
    }

    pub(super) fn header_warnings(&self, is_hidden: impl Fn(usize) -> bool) -> Vec<Warning> {
        let hidden = (0..self.variables().len()).filter(|index| is_hidden(*index));
        let hidden = hidden.map(|index| {
            let info = &self.variables()[index];
            let message = "a later variable has the same name, and hides this one";
            Warning::new(message, info.offset).within(&info.name)
        });
        let undecoded = self.undecoded().iter().map(|part| {
            Error::unsupported(format!("{part} is not decoded, and is left out")).into_warning()
        });
        let own = self.directory.warnings.iter().cloned();
        own.chain(hidden).chain(undecoded).collect()
    }

    /// Keeps the warnings of a read of the variable at `index`.
    pub(super) fn record(&self, index: usize, warnings: impl IntoIterator<Item = Warning>) {
        /// Reading part after part could otherwise grow the list without end.
        const MOST_KEPT: usize = 1000;
        for warning in warnings {
            let warning = warning.within(self.variables()[index].name());
            let Log { all, untold, .. } = &mut *locked(&self.log);
            let kept = all.entry(index).or_default();
            if kept.len() < MOST_KEPT && !kept.contains(&warning) {
                untold.push((index, kept.len()));
                kept.push(warning);
            }
        }
    }
}
