//! What was measured.

use std::fmt;
use std::time::Duration;

use super::library::Library;
use super::measure::Operation;
use super::workload::Workload;

pub type Outcome = Result<Measurement, Failure>;

pub struct Measurement {
    /// The best of the repeats.
    pub seconds: f64,
    pub elements: u64,
    /// The peak resident memory of the whole process, after its first load.
    pub peak_megabytes: Option<f64>,
    /// The size of the saved file over that of the input.
    pub size_ratio: Option<f64>,
}

impl Measurement {
    /// From the lines that a runner prints.
    pub fn parse(text: &str) -> Option<Self> {
        let numbers = |key: &'static str| {
            text.lines()
                .filter_map(move |line| line.strip_prefix(key)?.trim().parse::<f64>().ok())
        };
        Some(Self {
            seconds: numbers("seconds").min_by(f64::total_cmp)?,
            elements: numbers("elements").next()? as u64,
            peak_megabytes: numbers("peak_kib").next().map(|kib| kib * 1024.0 / 1e6),
            size_ratio: None,
        })
    }
}

/// Why there is no time.
#[derive(Clone)]
pub enum Failure {
    Error(String),
    SkipsData,
    /// We cannot load what it saved.
    Unreadable,
    /// The whole process, with its start and its first load, exceeded the time limit.
    Stopped(Duration),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Error(_) => write!(f, "cannot"),
            Self::SkipsData => write!(f, "skips data"),
            Self::Unreadable => write!(f, "unreadable"),
            Self::Stopped(limit) => write!(f, "stopped at {limit:.0?}"),
        }
    }
}

/// Every outcome on one workload.
pub struct Row {
    pub workload: Workload,
    outcomes: Vec<(Operation, Library, Outcome)>,
}

impl Row {
    pub fn new(workload: Workload) -> Self {
        Self {
            workload,
            outcomes: Vec::new(),
        }
    }

    /// Keeps the faster of this and an earlier round. A failure of ours always replaces a time.
    pub fn record(&mut self, operation: Operation, library: Library, outcome: Outcome) {
        let mut entries = self.outcomes.iter_mut();
        match entries.find(|entry| (entry.0, entry.1) == (operation, library)) {
            None => self.outcomes.push((operation, library, outcome)),
            Some((.., earlier)) => match (&*earlier, &outcome) {
                (Ok(old), Ok(new)) if old.seconds <= new.seconds => {}
                (_, Err(_)) if library.is_peer() => {}
                _ => *earlier = outcome,
            },
        }
    }

    /// Whether it gets another round: it succeeded, and is not a peer that is far behind.
    pub fn is_contender(&self, operation: Operation, library: Library) -> bool {
        const FAR_BEHIND: f64 = 1.5;
        let fastest = self
            .fastest_peer(operation)
            .filter(|_| library.is_peer() && library.has_column());
        let own = self.get(operation, library);
        own.is_some_and(|own| fastest.is_none_or(|fastest| own.seconds < fastest * FAR_BEHIND))
    }

    pub fn outcomes(&self, operation: Operation) -> impl Iterator<Item = (Library, &Outcome)> {
        let chosen = self
            .outcomes
            .iter()
            .filter(move |entry| entry.0 == operation);
        chosen.map(|(_, library, outcome)| (*library, outcome))
    }

    pub fn outcome(&self, operation: Operation, library: Library) -> Option<&Outcome> {
        Some(self.outcomes(operation).find(|entry| entry.0 == library)?.1)
    }

    pub fn get(&self, operation: Operation, library: Library) -> Option<&Measurement> {
        self.outcome(operation, library)?.as_ref().ok()
    }

    pub fn ours_ran(&self) -> bool {
        (self.outcomes.iter()).all(|(_, library, outcome)| library.is_peer() || outcome.is_ok())
    }

    /// The seconds of the fastest peer.
    fn fastest_peer(&self, operation: Operation) -> Option<f64> {
        let peers = (self.outcomes(operation)).filter(|(it, _)| it.is_peer() && it.has_column());
        let times = peers.filter_map(|(_, outcome)| Some(outcome.as_ref().ok()?.seconds));
        times.min_by(f64::total_cmp)
    }

    /// How many times faster mat-runtime is than the fastest peer.
    pub fn speedup(&self, operation: Operation) -> Option<f64> {
        Some(self.fastest_peer(operation)? / self.get(operation, Library::Ours)?.seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn we_are_compared_with_the_best_repeat_of_the_fastest_peer_that_succeeded() {
        let timed = |times| Ok(Measurement::parse(&format!("elements 9\n{times}")).unwrap());
        let mut row = Row::new(Workload::ALL[0]);
        for (library, outcome) in [
            (Library::Ours, timed("seconds 1")),
            (Library::Scipy, timed("seconds 5\nseconds 3\nseconds 6")),
            (Library::Scipy, timed("seconds 7")),
            (Library::Octave, timed("seconds 9")),
            (Library::Octave, timed("seconds 4")),
            (Library::Matrw, timed("seconds 5")),
            (Library::Matfile, Err(Failure::SkipsData)),
            (Library::Python, timed("seconds 0.5")),
        ] {
            row.record(Operation::Load, library, outcome);
        }
        assert_eq!(row.speedup(Operation::Load), Some(3.0));
        assert_eq!(row.speedup(Operation::Save), None);
        let contenders = [
            Library::Ours,
            Library::Octave,
            Library::Matrw,
            Library::Matfile,
        ]
        .map(|library| row.is_contender(Operation::Load, library));
        assert_eq!(contenders, [true, true, false, false]);
    }
}
