//! The `wiregen` command.

use std::path::PathBuf;
use std::process::ExitCode;

use binrw_wiregen::{Error, Plan};
use clap::Parser;

/// Generate validating readers, writers and Markdown from binrw types
#[derive(Parser)]
#[command(name = "wiregen", version)]
struct Args {
    /// The folder of .rs files to read
    #[arg(long, value_name = "DIR")]
    spec: PathBuf,
    /// The folder to write mod.rs, its modules and the Markdown into
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write nothing, and fail if any output is stale, missing or left over
    #[arg(long)]
    check: bool,
}

fn main() -> ExitCode {
    run(&Args::parse()).unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::FAILURE
    })
}

fn run(args: &Args) -> Result<ExitCode, Error> {
    let mut output = binrw_wiregen::generate(&args.spec)?;
    output.code.append(&mut output.docs);
    let mut plan = Plan::default();
    plan.compare(&args.out, &output.code)?;
    let changes = plan.changes();
    if args.check && !changes.is_empty() {
        changes.iter().for_each(|change| eprintln!("{change}"));
        eprintln!("The output is out of date; run this again without --check.");
        return Ok(ExitCode::FAILURE);
    }
    plan.apply()?;
    match changes.len() {
        0 => eprintln!("The output is up to date."),
        1 => eprintln!("Updated 1 file."),
        count => eprintln!("Updated {count} files."),
    }
    Ok(ExitCode::SUCCESS)
}
