//! `cargo xtask gen`: readers, writers and format pages from a spec.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use binrw_wiregen::{Files, Plan};

use crate::{cargo, workspace};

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
    /// Leave the manual's worked examples as they are, since making them compiles mat-runtime
    #[arg(long, conflicts_with = "out")]
    skip_examples: bool,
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
    let mut count = carry_out(&plan, args.check)?;
    // The examples come from the writer, so its code must be up to date first.
    if args.out.is_none() && !args.skip_examples {
        let notice = output.docs["README.md"].lines().next().unwrap_or_default();
        let mut plan = Plan::default();
        let folder = root.join("mat-runtime/docs/format/examples");
        plan.compare(&folder, &worked_examples(&root, notice)?)?;
        count += carry_out(&plan, args.check)?;
    }
    match count {
        0 => eprintln!("The output is up to date."),
        1 => eprintln!("Updated 1 file."),
        count => eprintln!("Updated {count} files."),
    }
    Ok(())
}

/// Makes the changes and gives their number. With `check`, any change is an error instead.
fn carry_out(plan: &Plan, check: bool) -> Result<usize> {
    let changes = plan.changes();
    if check {
        changes.iter().for_each(|change| eprintln!("{change}"));
        ensure!(
            changes.is_empty(),
            "the output is out of date; run this again without --check"
        );
    }
    plan.apply()?;
    Ok(changes.len())
}

/// The pages that `xtask/worked-examples` makes, each under the line that marks it as generated.
fn worked_examples(root: &Path, notice: &str) -> Result<Files> {
    let folder = tempfile::tempdir()?;
    let status = cargo()
        .args(["run", "--quiet", "--package", "worked-examples", "--"])
        .arg(folder.path())
        .current_dir(root)
        .status()
        .context("cannot run cargo")?;
    ensure!(
        status.success(),
        "the code is up to date, but the manual's worked examples could not be made; \
         fix the error above, or pass --skip-examples"
    );
    let mut pages = Files::new();
    for entry in fs::read_dir(folder.path())? {
        let entry = entry?;
        let text = format!("{notice}\n\n{}", fs::read_to_string(entry.path())?);
        pages.insert(entry.file_name().to_string_lossy().into_owned(), text);
    }
    Ok(pages)
}
