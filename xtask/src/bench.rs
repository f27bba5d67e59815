//! `cargo xtask bench`: times `load` and `save` beside other libraries.
//!
//! Each measurement is a process of one of the runners in `xtask/bench`, which times itself.

mod files;
mod jobs;
mod library;
mod measure;
mod results;
mod tables;
mod workload;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use self::library::{Library, Runner};
use self::measure::{Bench, Operation};
use self::results::Row;
use self::workload::Workload;
use crate::output_of;

/// Times `load` and `save`, from Rust, Python and JavaScript, beside scipy, libmatio, Octave,
/// mat-io, matrw, matfile and mat-for-js.
#[derive(clap::Args)]
pub struct Args {
    /// The workloads to run [default: all]
    #[arg(value_parser = Workload::named)]
    workloads: Vec<Workload>,
    /// Instead, loads each MAT-file in these folders once, beside libmatio and scipy
    #[arg(long, value_name = "FOLDER", num_args = 1..)]
    #[arg(conflicts_with_all = ["workloads", "scale", "only_ours", "operation"])]
    files: Vec<PathBuf>,
    /// Instead, times only slices and loops from Python, which a run of everything ends with
    #[arg(long, conflicts_with_all = ["workloads", "files", "only_ours", "peers", "operation"])]
    jobs: bool,
    /// Multiplies the size of the inputs
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// Measures the Rust library alone
    #[arg(long, conflicts_with = "peers")]
    only_ours: bool,
    /// What to measure beside mat-runtime, separated by commas [default: all]
    #[arg(long, value_delimiter = ',')]
    peers: Vec<Library>,
    /// Measures one operation alone
    #[arg(long)]
    operation: Option<Operation>,
    /// The most repeats of a measurement; the best one counts
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Rounds for mat-runtime and the fastest peers, to even out drift in the machine's speed.
    /// With --files, the median round counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Seconds after which a runner is stopped, times the scale if that is above 1
    #[arg(long, default_value_t = 45)]
    limit: u32,
    /// A Python with the packages of tests/interop/requirements.txt
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Where the inputs are kept, and made if missing [default: target/workloads]
    #[arg(long, value_name = "FOLDER")]
    inputs: Option<PathBuf>,
    /// Also writes the tables to this Markdown file
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
}

/// Runs the benchmark and prints its tables.
pub fn run(args: &Args) -> Result<()> {
    ensure!(
        args.scale.is_finite() && args.scale > 0.0,
        "--scale must be above 0"
    );
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("bench");
    if !args.files.is_empty() {
        return files::run(args, &sources);
    }
    if args.jobs {
        return args.report(&jobs::slices_and_growth(args, &sources)?);
    }
    let workloads = match args.workloads.as_slice() {
        [] => &Workload::ALL,
        chosen => chosen,
    };
    let inputs = make_inputs(args, workloads, &sources)?;
    let runners = args
        .libraries()
        .map(|library| Runner::build(library, &sources, &args.python))
        .collect::<Result<Vec<_>>>()?;
    let bench = Bench {
        args,
        runners,
        inputs,
    };
    let rows = workloads
        .iter()
        .map(|workload| bench.measure(*workload))
        .collect::<Result<Vec<Row>>>()?;

    let mut markdown = tables::markdown(&rows);
    let is_narrowed = args.only_ours || !args.peers.is_empty() || args.operation.is_some();
    if args.workloads.is_empty() && !is_narrowed {
        markdown = format!("{markdown}\n{}", jobs::slices_and_growth(args, &sources)?);
    }
    args.report(&markdown)?;
    ensure!(
        rows.iter().all(Row::ours_ran),
        "mat-runtime failed on a workload"
    );
    Ok(())
}

impl Args {
    /// Ours comes first.
    fn libraries(&self) -> impl Iterator<Item = Library> {
        let all = <Library as clap::ValueEnum>::value_variants().iter();
        let others = all.copied().filter(|library| {
            !self.only_ours && (self.peers.is_empty() || self.peers.contains(library))
        });
        [Library::Ours].into_iter().chain(others)
    }

    fn report(&self, markdown: &str) -> Result<()> {
        print!("{markdown}");
        let Some(path) = &self.markdown else {
            return Ok(());
        };
        fs::write(path, markdown).with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Gives the folder of the inputs at this scale.
fn make_inputs(args: &Args, workloads: &[Workload], sources: &Path) -> Result<PathBuf> {
    let default = || sources.join("../../target/workloads");
    let mut folder = args.inputs.clone().unwrap_or_else(default);
    if args.scale != 1.0 {
        folder.push(format!("scale-{}", args.scale));
    }
    // An interrupted run must not leave half an input to be found by the next.
    let unfinished = folder.join("unfinished.mat");
    fs::create_dir_all(&folder)?;
    for workload in workloads.iter().filter(|it| !it.file_in(&folder).exists()) {
        let mut python = Command::new(&args.python);
        python.arg(sources.join("workloads.py")).arg(&unfinished);
        python.args([workload.name, workload.format, &args.scale.to_string()]);
        output_of(&mut python).context("cannot make the inputs; see --python")?;
        fs::rename(&unfinished, workload.file_in(&folder))?;
    }
    Ok(folder)
}
