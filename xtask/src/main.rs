//! The project's own tasks, run as `cargo xtask`.

mod bench;
mod generate;

use std::process::ExitCode;

use clap::Parser;

/// Tasks for working on the project
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Gen(generate::Args),
    Bench(bench::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Gen(args) => generate::run(&args),
        Task::Bench(args) => bench::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
