//! Starts the runners, and discards the time of one that skipped data.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::library::{Library, Runner};
use super::results::{Failure, Measurement, Outcome, Row};
use super::workload::Workload;
use super::{Args, output_of};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Operation {
    Load,
    Save,
}

impl Operation {
    pub const ALL: [Self; 2] = [Self::Load, Self::Save];

    pub fn name(self) -> &'static str {
        match self {
            Self::Load => "load",
            Self::Save => "save",
        }
    }
}

/// Repeats end once they have taken this many seconds together, so slow libraries get fewer.
const BUDGET: f64 = 1.5;

pub struct Bench<'a> {
    pub args: &'a Args,
    /// Ours is the first.
    pub runners: Vec<Runner>,
    pub inputs: PathBuf,
}

/// One process of a runner.
#[derive(Clone, Copy)]
struct Job<'a> {
    operation: Operation,
    input: &'a Path,
    /// Of the workload's own file, even if `input` is a copy.
    input_size: u64,
    repeats: u32,
    format: &'a str,
    scratch: &'a Path,
}

impl Job<'_> {
    fn output(&self) -> PathBuf {
        self.scratch.join("saved.mat")
    }
}

impl Bench<'_> {
    pub fn measure(&self, workload: Workload) -> Result<Row> {
        let input = workload.file_in(&self.inputs);
        let scratch = tempfile::tempdir_in(&self.inputs)?;
        let mut row = Row::new(workload);
        let chosen =
            |operation: &Operation| self.args.operation.is_none_or(|only| only == *operation);
        for operation in Operation::ALL.into_iter().filter(chosen) {
            let job = Job {
                operation,
                input: &input,
                input_size: input.metadata()?.len(),
                repeats: self.args.repeats,
                format: workload.format,
                scratch: scratch.path(),
            };
            for round in 0..self.args.rounds {
                for runner in self
                    .runners
                    .iter()
                    .filter(|runner| runner.library.suits(workload))
                {
                    if round == 0 || row.is_contender(operation, runner.library) {
                        let outcome = self.attempt(runner, job, &row)?;
                        tell(workload, operation, runner.library, &outcome);
                        row.record(operation, runner.library, outcome);
                    }
                }
            }
        }
        Ok(row)
    }

    /// Runs one process, unless the results so far in `row` show that it would fail.
    fn attempt(&self, runner: &Runner, job: Job, row: &Row) -> Result<Outcome> {
        let ours = row.get(job.operation, Library::Ours);
        match row.outcome(Operation::Load, runner.library) {
            Some(Err(stopped @ Failure::Stopped(_))) => Ok(Err(stopped.clone())),
            // It may yet save what it cannot load, as libmatio does with mat-io's 7.3.
            Some(Err(_)) if runner.library.is_peer() && ours.is_some() => {
                let input = &self.plain_copy(job)?;
                self.checked(runner, Job { input, ..job }, ours)
            }
            _ => self.checked(runner, job, ours),
        }
    }

    /// The variables of the input as version 6, saved by us.
    fn plain_copy(&self, job: Job) -> Result<PathBuf> {
        let copy = job.scratch.join("version6.mat");
        if !copy.exists() {
            let mut ours = self.runners[0].command();
            output_of(
                ours.arg("save")
                    .arg(job.input)
                    .args(["1", "0", "6"])
                    .arg(&copy),
            )?;
        }
        Ok(copy)
    }

    /// A library must load as many elements as we do, and we must find as many in what it saves.
    fn checked(&self, runner: &Runner, job: Job, ours: Option<&Measurement>) -> Result<Outcome> {
        let mut measurement = match self.run(runner, job)? {
            Ok(measurement) => measurement,
            failure => return Ok(failure),
        };
        let elements = measurement.elements;
        if elements == 0 || ours.is_some_and(|ours| ours.elements != elements) {
            return Ok(Err(Failure::SkipsData));
        }
        if job.operation == Operation::Save {
            let (mut reload, input) = (job, &job.output());
            (reload.operation, reload.input, reload.repeats) = (Operation::Load, input, 1);
            match self.run(&self.runners[0], reload)? {
                Ok(again) if again.elements == elements => {}
                Ok(_) => return Ok(Err(Failure::SkipsData)),
                Err(_) => return Ok(Err(Failure::Unreadable)),
            }
            measurement.size_ratio = Some(input.metadata()?.len() as f64 / job.input_size as f64);
        }
        Ok(Ok(measurement))
    }

    fn run(&self, runner: &Runner, job: Job) -> Result<Outcome> {
        let scale = self.args.scale.max(1.0);
        let limit = Duration::from_secs(self.args.limit.into()).mul_f64(scale);
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| job.scratch.join(name));
        let mut child = runner
            .command()
            .arg(job.operation.name())
            .arg(job.input)
            .arg(job.repeats.to_string())
            .arg((BUDGET * scale).to_string())
            .arg(job.format)
            .arg(job.output())
            .stdin(Stdio::null())
            .stdout(File::create(&stdout)?)
            .stderr(File::create(&stderr)?)
            .spawn()?;
        let start = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if start.elapsed() > limit {
                child.kill()?;
                child.wait()?;
                return Ok(Err(Failure::Stopped(limit)));
            }
            thread::sleep(Duration::from_millis(50));
        };
        let measurement = Measurement::parse(&fs::read_to_string(stdout)?);
        let messages = String::from_utf8_lossy(&fs::read(stderr)?).into_owned();
        Ok(measurement.filter(|_| status.success()).ok_or_else(|| {
            let is_cause = |line: &&str| !line.starts_with(' ') && !line.ends_with("called from");
            let last = messages.lines().rfind(is_cause);
            Failure::Error(last.map_or_else(|| status.to_string(), str::to_owned))
        }))
    }
}

fn tell(workload: Workload, operation: Operation, library: Library, outcome: &Outcome) {
    let said = match outcome {
        Ok(measurement) => format!("{:.4} s", measurement.seconds),
        Err(Failure::Error(message)) => format!("cannot: {message}"),
        Err(failure) => failure.to_string(),
    };
    let (operation, library) = (operation.name(), library.name());
    eprintln!("{:<10}{operation} {library:<12}{said}", workload.name);
}
