//! `cargo xtask gen`: readers, writers and format pages from a spec.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use binrw_wiregen::Plan;

/// Generate readers, writers and Markdown from binrw types
#[derive(clap::Args)]
pub struct Args {
    /// The folder of .rs files to read [default: the MAT-file spec]
    #[arg(long, value_name = "DIR", requires = "out")]
    spec: Option<PathBuf>,
    /// The folder to write mod.rs, its modules and the Markdown into [default: mat-runtime]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write nothing, and fail if any output is stale, missing or left over
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let root = workspace();
    let spec = args.spec.clone().unwrap_or(root.join("spec/src"));
    let mut output = binrw_wiregen::generate(&spec)?;
    let mut plan = Plan::default();
    if let Some(out) = &args.out {
        output.code.append(&mut output.docs);
        plan.compare(out, &output.code)?;
    } else {
        plan.compare(&root.join("mat-runtime/src/generated"), &output.code)?;
        plan.compare(&root.join("mat-runtime/docs/format"), &output.docs)?;
    }
    let changes = plan.changes();
    if args.check {
        changes.iter().for_each(|change| eprintln!("{change}"));
        ensure!(
            changes.is_empty(),
            "the output is out of date; run this again without --check"
        );
    }
    plan.apply()?;
    match changes.len() {
        0 => eprintln!("The output is up to date."),
        1 => eprintln!("Updated 1 file."),
        count => eprintln!("Updated {count} files."),
    }
    Ok(())
}

/// The top of the checkout. The run-time variable comes first, since a shared target folder may
/// hold a binary that was built in another checkout.
fn workspace() -> PathBuf {
    let built_in = env!("CARGO_MANIFEST_DIR").into();
    let xtask = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or(built_in));
    xtask.parent().unwrap_or(Path::new(".")).into()
}
