//! What is damaged and what is intact.

use std::collections::HashSet;

use serde::Serialize;

use crate::base::{Error, ErrorKind, Result, Warning};
use crate::file::{MatFile, Report};
use crate::inspect::console::counted;
use crate::inspect::explain::Spot;
use crate::inspect::printable;
use crate::viewer::Opened;

const MOST_FINDINGS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "camelCase")]
enum Severity {
    Damage,
    /// It is not decoded, or is too large to be, so it is neither damaged nor known to be intact.
    Unread,
    Warning,
}

#[derive(Serialize)]
struct Finding {
    severity: Severity,
    message: String,
    spot: Option<Spot>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
enum State {
    Intact,
    Damaged,
    Unread,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Checked {
    summary: String,
    is_complete: bool,
    states: Vec<Option<State>>,
    findings: Vec<Finding>,
}

impl Checked {
    /// No variable is intact by its header alone.
    pub(super) fn by_headers(opened: &Opened) -> Result<Self> {
        let mut checked = Self::default();
        let file = match opened.file() {
            Ok(file) => file,
            Err(error) => {
                checked.add(vec![error], Vec::new())?;
                checked.is_complete = true;
                return Ok(checked.summed_up("No variable can be read."));
            }
        };
        let Report { errors, warnings } = file.header_report();
        checked.add(errors, warnings)?;
        for info in file.variables() {
            let errors = Vec::from_iter(info.damage().cloned());
            checked.states.push(state(&errors));
            checked.add(errors, Vec::new())?;
        }
        Ok(checked.summed_up("Only the headers have been checked."))
    }

    pub(super) fn whole(file: &MatFile) -> Result<Self> {
        let (mut checked, count) = (Self::default(), file.variables().len());
        checked.states.resize(count, None);
        // What the headers show comes first, since other faults may follow from it.
        let Report { errors, warnings } = file.header_report();
        let has_gaps = !errors.is_empty();
        checked.add(errors, warnings)?;
        let mut indices = Vec::from_iter(0..count);
        indices.sort_by_key(|index| file.variables()[*index].damage().is_none());
        let mut intact = 0;
        for index in indices {
            let mut report = Report::default();
            // An object that two variables share counts against both.
            file.check_at(index, &mut HashSet::new(), &mut report);
            intact += usize::from(report.errors.is_empty());
            checked.states[index] = state(&report.errors).or(Some(State::Intact));
            checked.add(report.errors, report.warnings)?;
        }
        let mut shared = Report::default();
        file.check_shared(&mut shared);
        // Each variable with objects has told of a fault in the subsystem.
        let is_new = |error: &Error| !checked.findings.iter().any(|told| told.repeats(error));
        shared.errors.retain(is_new);
        checked.add(shared.errors, shared.warnings)?;
        checked.is_complete = true;
        let variables = counted(count, "variable");
        let more = if has_gaps {
            " The damage may hide more."
        } else {
            ""
        };
        let summary = format!("Checked all data: {intact} of {variables} intact.{more}");
        Ok(checked.summed_up(&summary))
    }

    fn add(&mut self, errors: Vec<Error>, warnings: Vec<Warning>) -> Result<()> {
        if let Some(error) = errors.iter().find(|error| error.kind() == ErrorKind::Io) {
            return Err(error.clone());
        }
        let errors = errors.into_iter().map(|error| (severity(&error), error));
        let warnings =
            (warnings.into_iter()).map(|warning| (Severity::Warning, warning.into_error()));
        self.findings
            .extend(errors.chain(warnings).map(|(severity, error)| {
                Finding {
                    severity,
                    // What is no MAT-file is none from its first byte.
                    spot: Spot::of(&error)
                        .or((error.kind() == ErrorKind::NotMatFile).then(|| Spot::in_file(0))),
                    // A warning does not name the file.
                    message: printable(&error.into_warning().to_string()),
                }
            }));
        Ok(())
    }

    fn summed_up(mut self, summary: &str) -> Self {
        self.findings.sort_by_key(|found| found.severity);
        self.summary = match self.findings.len() {
            ..=MOST_FINDINGS => summary.to_owned(),
            all => format!("{summary} These are the first {MOST_FINDINGS} of {all} findings."),
        };
        self.findings.truncate(MOST_FINDINGS);
        self
    }
}

impl Finding {
    fn repeats(&self, error: &Error) -> bool {
        self.severity == severity(error) && self.message.contains(error.message())
    }
}

fn state(errors: &[Error]) -> Option<State> {
    errors.iter().map(severity).min().map(|worst| match worst {
        Severity::Damage => State::Damaged,
        _ => State::Unread,
    })
}

fn severity(error: &Error) -> Severity {
    match error.kind() {
        ErrorKind::Unsupported | ErrorKind::Limit | ErrorKind::NotMatFile => Severity::Unread,
        _ => Severity::Damage,
    }
}
