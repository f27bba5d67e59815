//! Going through a whole file without stopping at its faults.

use std::collections::HashSet;

use super::MatFile;
use super::check_views::check_views;
use super::streamed_datasets::Samples;
use crate::base::{Error, ErrorKind, Remedy, Result, Warning, names};
use crate::format::mcos::Subsystem;
use crate::format::{Context, Mode, VariableInfo};
use crate::value::{ObjectId, Value, Variable, Workspace, pieces};

/// A numeric array of more elements is checked in pieces, so that it need not fit in memory.
const CHECKED_IN_PIECES: usize = 1 << 20;

/// What [`MatFile::check`] or [`MatFile::salvage`] found.
#[derive(Debug, Clone, Default)]
pub struct Report {
    pub(crate) errors: Vec<Error>,
    pub(crate) warnings: Vec<Warning>,
}

impl Report {
    /// Whatever makes a value wrong, doubtful or missing.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The oddities that were tolerated.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl MatFile {
    /// Decodes everything, keeps nothing, and tells what is wrong or odd.
    pub fn check(&self) -> Report {
        let mut report = self.header_report();
        let mut seen = HashSet::new();
        for index in 0..self.variables().len() {
            self.check_at(index, &mut seen, &mut report);
        }
        self.check_shared(&mut report);
        report
    }

    /// Checks one variable, but for the objects that were `seen` already.
    pub(crate) fn check_at(&self, index: usize, seen: &mut HashSet<ObjectId>, report: &mut Report) {
        let name = &self.variables()[index].name;
        let checked = self.with_variable(index, Mode::Exact, |cx| {
            let checked = self.check_variable(index, seen, cx);
            self.note(report, under(name, &mut cx.warnings));
            checked
        });
        report.errors.extend(checked.err());
    }

    /// Checks what belongs to no variable, once they all have been checked.
    pub(crate) fn check_shared(&self, report: &mut Report) {
        match self.subsystem(Mode::Exact) {
            Ok(subsystem) => self.note(report, subsystem.warnings().iter().cloned()),
            Err(error)
                if report
                    .errors
                    .iter()
                    .any(|other| other.message() == error.message()) => {}
            Err(error) => report.errors.push(self.in_file(error)),
        }
        report.errors.extend(self.check_records());
        report.warnings.extend(self.unclaimed_warning());
    }

    /// A read goes on after repairing a value, but a report counts that as an error.
    fn note(&self, report: &mut Report, warnings: impl Iterator<Item = Warning>) {
        for warning in warnings {
            match warning.is_repaired() {
                true => report.errors.push(self.in_file(warning.into_error())),
                false => report.warnings.push(warning),
            }
        }
    }

    fn check_variable(
        &self,
        index: usize,
        seen: &mut HashSet<ObjectId>,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        let info = &self.variables()[index];
        let count = info.dims.count();
        if count > CHECKED_IN_PIECES
            && let Some(mut source) = self.backend.dense(index, cx)?
        {
            cx.charge(count as u64, source.shape().bytes(count))?;
            for part in source.shape().parts() {
                pieces(0..count).try_for_each(|piece| source.read(*part, piece).map(drop))?;
            }
            source.finish()?;
            cx.warnings.extend(source.take_warning());
            return Ok(());
        }
        let mut value = self.read_whole(index, cx)?;
        self.resolve(&mut value, cx)?;
        self.complete_datasets(index, &value, Samples::Check, cx)?;
        self.note_read_whole(index);
        match cx.met_opaque {
            true => check_views(&value, info.offset, seen, cx),
            false => Ok(()),
        }
    }

    /// Decodes whatever can be recovered from a damaged file.
    ///
    /// That includes the whole columns of an unfinished Level 4 matrix, and data under a wrong
    /// checksum. The report has an error for each variable that is left out, shortened or doubtful.
    pub fn salvage(&self) -> (Workspace, Report) {
        let mut all = Workspace::new();
        let report = self.salvage_each(
            |index| Some(self.variables()[index].name()),
            |variable| {
                all.push(variable);
                Ok(())
            },
        );
        (all, report.unwrap_or_default())
    }

    /// Fails with the first damage that the headers show.
    pub(crate) fn refuse_damage(&self) -> Result<()> {
        self.damage()
            .next()
            .map_or(Ok(()), |error| Err(self.suggest_salvage(error.clone())))
    }

    /// Advises a salvage for an error about damage, if one would recover some variable.
    pub(crate) fn suggest_salvage(&self, error: Error) -> Error {
        if error.kind() != ErrorKind::Damaged {
            return error;
        }
        let mut smallest_first = Vec::from_iter(self.variables().iter().enumerate());
        smallest_first.sort_by_key(|(_, info)| (info.damage.is_some(), info.dims.count()));
        // Decoding a large variable only to word a message would take too long.
        let is_likely = |info: &VariableInfo| {
            info.dims.count() > CHECKED_IN_PIECES
                && info.damage.is_none()
                && error.path() != Some(info.name())
        };
        let mut doubtful_subsystem = None;
        let mut recovers = |(index, info): (usize, &VariableInfo)| {
            let mut report = Report::default();
            names::check(info.name(), "variable").is_ok()
                && (is_likely(info)
                    || (self.salvage_at(index, &mut doubtful_subsystem, &mut report)).is_ok())
        };
        match smallest_first.into_iter().any(&mut recovers) {
            true => error.with_remedy(Remedy::Salvage),
            false => error,
        }
    }

    /// Salvages, one at a time, the variables for whose index `wanted` gives a name to keep them
    /// under. Fails only if `keep` does.
    pub(crate) fn salvage_each<'a>(
        &self,
        wanted: impl Fn(usize) -> Option<&'a str>,
        mut keep: impl FnMut(Variable) -> Result<()>,
    ) -> Result<Report> {
        let mut report = self.header_report();
        let mut doubtful_subsystem = None;
        for (index, info) in self.variables().iter().enumerate() {
            let Some(name) = wanted(index) else { continue };
            match self.salvage_at(index, &mut doubtful_subsystem, &mut report) {
                Ok(value) => keep(Variable::new(name, value).with_global(info.global))?,
                Err(error) => report
                    .errors
                    .push(error.advise("the variable was left out")),
            }
        }
        Ok(report)
    }

    /// `doubtful_subsystem` keeps what was salvaged of a damaged subsystem, for the next variable.
    fn salvage_at(
        &self,
        index: usize,
        doubtful_subsystem: &mut Option<Result<Subsystem>>,
        report: &mut Report,
    ) -> Result<Value> {
        let info = &self.variables()[index];
        self.with_variable(index, Mode::Salvage, |cx| {
            let mut value = self.read_whole(index, cx)?;
            if cx.met_opaque {
                let subsystem = match self.subsystem(Mode::Exact) {
                    Ok(intact) => intact,
                    Err(error) => {
                        cx.losses
                            .push(error.advise("they were kept, and may be wrong"));
                        let salvage = || self.decode_subsystem(Mode::Salvage);
                        let doubtful = doubtful_subsystem.get_or_insert_with(salvage);
                        doubtful.as_ref().map_err(Error::clone)?
                    }
                };
                subsystem.resolve(&mut value)?;
                self.complete_datasets(index, &value, Samples::Read, cx)?;
            }
            self.note_read_whole(index);
            let losses = cx.losses.drain(..).map(|loss| self.locate(loss, info));
            report.errors.extend(losses);
            self.note(report, under(&info.name, &mut cx.warnings));
            Ok(value)
        })
    }

    pub(crate) fn header_report(&self) -> Report {
        let mut warnings = self.header_warnings(|index| self.is_hidden(index));
        warnings.extend(self.name_warnings());
        Report {
            errors: self.directory.damage.clone(),
            warnings,
        }
    }
}

/// Takes the warnings, and puts the variable's name before their paths.
fn under<'a>(name: &'a str, warnings: &'a mut Vec<Warning>) -> impl Iterator<Item = Warning> + 'a {
    warnings.drain(..).map(move |warning| warning.within(name))
}
