//! `cargo xtask web`: the viewer and the npm package.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::{cargo, workspace};

const TARGET: &str = "wasm32-unknown-unknown";

const NEEDS_NODE: &str = "this needs Node.js 20 or later, with npm. Install it from nodejs.org, \
    or with `conda install -c conda-forge nodejs`";

/// Build the viewer and the npm package into target/web
#[derive(clap::Args, Default)]
pub struct Args {
    /// Leave the WebAssembly unoptimised: it builds sooner, and is larger and slower
    #[arg(long)]
    quick: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let web = workspace().join("mat-runtime/web");
    let out = workspace().join("target/web");
    require_target()?;
    install_packages(&web)?;
    let module = build_module(&web, args.quick)?;
    fs::create_dir_all(&out)?;
    let viewer = out.join("mat-viewer.html");
    finish(script(&web, "viewer/build.ts").arg(&module).arg(&viewer))?;
    eprintln!("Built {}", viewer.display());
    Ok(())
}

fn require_target() -> Result<()> {
    let rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["--print", "target-libdir", "--target", TARGET])
        .output()
        .context("cannot run rustc")?;
    ensure!(
        Path::new(String::from_utf8_lossy(&rustc.stdout).trim()).is_dir(),
        "this needs Rust's {TARGET} target. Install it with `rustup target add {TARGET}`, \
         or with `conda install -c conda-forge rust rust-std-{TARGET}`"
    );
    Ok(())
}

/// Unless they were installed after the lock file last changed.
fn install_packages(web: &Path) -> Result<()> {
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
    for program in ["node", npm] {
        let found = Command::new(program).arg("--version").output();
        ensure!(found.is_ok(), NEEDS_NODE);
    }
    let changed = |name| fs::metadata(web.join(name)).and_then(|file| file.modified());
    if changed("node_modules/.package-lock.json").ok() >= Some(changed("package-lock.json")?) {
        return Ok(());
    }
    let arguments = ["ci", "--ignore-scripts", "--no-audit", "--no-fund"];
    finish(Command::new(npm).args(arguments).current_dir(web))
}

/// Puts the module and its glue where the TypeScript imports them from.
fn build_module(web: &Path, quick: bool) -> Result<PathBuf> {
    let shared = env::var_os("CARGO_TARGET_DIR").map_or(workspace().join("target"), PathBuf::from);
    let built = std::path::absolute(shared)?.join("wasm");
    let cargo = |task| {
        let mut cargo = cargo();
        cargo.args([task, "--locked", "--target-dir"]);
        cargo.arg(&built).current_dir(web);
        cargo
    };
    let mut build = cargo("build");
    build.args(["--target", TARGET]);
    finish(build.args((!quick).then_some("--release")))?;
    let profile = if quick { "debug" } else { "release" };
    let module = built.join(format!("{TARGET}/{profile}/mat_runtime_web.wasm"));
    let generated = web.join("package/generated");
    let mut bindgen = cargo("run");
    finish(
        bindgen
            .args(["--package", "bindgen"])
            .args([&module, &generated]),
    )?;
    Ok(generated.join("mat.wasm"))
}

fn script(web: &Path, name: &str) -> Command {
    let mut node = Command::new("node");
    node.args(["--import", "tsx", name]).current_dir(web);
    node
}

fn finish(command: &mut Command) -> Result<()> {
    let status = (command.status()).with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}
