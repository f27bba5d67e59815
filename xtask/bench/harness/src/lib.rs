//! The timing loop. The runners in other languages take the same arguments and print the same.
//!
//! ```text
//! RUNNER load|save FILE REPEATS SECONDS FORMAT OUTPUT
//! RUNNER once FILE...
//! ```
//!
//! The operation is repeated up to `REPEATS` times, or until they have taken `SECONDS` together.
//! Each save, as `FORMAT` 6, 7 or 7.3, is to an `OUTPUT` that does not exist. The lines printed are
//! `peak_kib N` after the first load, `elements N` for the numbers, characters and table cells that
//! it gave, and `seconds X` for each repeat. Freeing what was loaded is never timed.
//!
//! `once` loads each file one time, and prints a line for it: `loaded SECONDS ELEMENTS`, or `failed`.
//! Only the runners of mat-runtime, libmatio and scipy have it.

use std::time::{Duration, Instant};
use std::{env, fs};

/// Any failure.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What the command line asks for.
pub struct Job {
    /// The file to load.
    pub input: String,
    /// The file to save.
    pub output: String,
    /// `6`, `7` or `7.3`.
    pub format: String,
    saving: bool,
    repeats: usize,
    budget: Duration,
}

impl Job {
    /// Reads the command line.
    pub fn from_arguments() -> Result<Self> {
        let arguments = Vec::from_iter(env::args().skip(1)).try_into();
        let Ok::<[_; 6], _>([operation, input, repeats, seconds, format, output]) = arguments
        else {
            return Err("usage: load|save FILE REPEATS SECONDS FORMAT OUTPUT".into());
        };
        Ok(Self {
            input,
            output,
            format,
            saving: operation == "save",
            repeats: repeats.parse()?,
            budget: Duration::try_from_secs_f64(seconds.parse()?)?,
        })
    }

    /// Measures a library. `save` gives its own time, so that it can prepare untimed.
    pub fn run<T>(
        &self,
        load: impl Fn() -> Result<T>,
        count: impl Fn(&T) -> Result<usize>,
        save: impl Fn(&T) -> Result<Duration>,
    ) -> Result<()> {
        let (loaded, first) = timed(&load)?;
        if let Some(peak) = peak_kib() {
            println!("peak_kib {peak}");
        }
        println!("elements {}", count(&loaded)?);
        let kept = self.saving.then_some(loaded);
        let mut spent = Duration::ZERO;
        for repeat in 0..self.repeats {
            let time = match &kept {
                Some(variables) => {
                    if fs::exists(&self.output)? {
                        fs::remove_file(&self.output)?;
                    }
                    save(variables)?
                }
                None if repeat == 0 => first,
                None => timed(&load)?.1,
            };
            println!("seconds {:.6}", time.as_secs_f64());
            spent += time;
            if spent >= self.budget {
                break;
            }
        }
        Ok(())
    }
}

/// What `work` gives, and how long it took.
pub fn timed<T, E>(
    work: impl FnOnce() -> std::result::Result<T, E>,
) -> std::result::Result<(T, Duration), E> {
    let start = Instant::now();
    let result = std::hint::black_box(work()?);
    Ok((result, start.elapsed()))
}

/// Known on Linux only.
fn peak_kib() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let (_, rest) = status.split_once("VmHWM:")?;
    rest.split_whitespace().next()?.parse().ok()
}
