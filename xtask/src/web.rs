//! `cargo xtask web`: the viewer and the npm package.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::{cargo, output_of, workspace};

const TARGET: &str = "wasm32-unknown-unknown";

const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

const NEEDS_NODE: &str = "this needs Node.js 20 or later, with npm. Install it from nodejs.org, \
    or with `conda install -c conda-forge nodejs`";

const NEEDS_PYTHON: &str = "this needs Python 3.9 or later, to gather the licences";

/// Without it, inflating is slower. Every browser that can run the viewer has it.
const SIMD: &str = "target.wasm32-unknown-unknown.rustflags=['-Ctarget-feature=+simd128']";

/// In bytes. It should load at once, and pass as an attachment.
const LARGEST_VIEWER: usize = 8_000_000;

/// Build the viewer and the npm package into target/web
#[derive(clap::Args, Default)]
pub struct Args {
    /// Leave the WebAssembly unoptimised: it builds sooner, and is larger and slower
    #[arg(long)]
    quick: bool,
}

pub fn run(args: &Args) -> Result<()> {
    build(args).map(drop)
}

/// Gives the tarball of the package.
pub fn build(args: &Args) -> Result<PathBuf> {
    let web = workspace().join("mat-runtime/web");
    let out = workspace().join("target/web");
    require_target()?;
    install_packages(&web)?;
    if out.exists() {
        fs::remove_dir_all(&out)?;
    }
    let package = out.join("package");
    let licences = gather_licences(&package)?;
    let module = build_module(&web, args.quick)?;

    finish(script(&web, "package/build.ts").arg(&package))?;
    let pack = ["pack", "--silent", "./package"];
    let tarball = out.join(output_of(npm().args(pack).current_dir(&out))?.trim());

    let viewer = out.join("mat-viewer.html");
    finish(script(&web, "viewer/build.ts").arg(&module).arg(&viewer))?;
    let page = fs::read_to_string(&viewer)? + &comment(&licences);
    fs::write(&viewer, &page)?;
    ensure!(
        args.quick || page.len() <= LARGEST_VIEWER,
        "the viewer has {} bytes, and may have {LARGEST_VIEWER}",
        page.len()
    );
    eprintln!("Built {}\n  and {}", viewer.display(), tarball.display());
    Ok(tarball)
}

/// Puts ours and those of the linked crates in `folder`, and gives them as one text.
fn gather_licences(folder: &Path) -> Result<String> {
    fs::create_dir_all(folder)?;
    for name in ["LICENSE-APACHE", "LICENSE-MIT"] {
        fs::copy(workspace().join(name), folder.join(name))?;
    }
    let mut python = Command::new(
        ["python3", "python"]
            .into_iter()
            .find(runs)
            .context(NEEDS_PYTHON)?,
    );
    python.arg(workspace().join(".ci/licences.py"));
    finish(python.arg("--web").arg(folder))?;
    let with_name = |name| {
        let name = format!("LICENSE-{name}");
        Ok(format!(
            "{name}\n\n{}\n",
            fs::read_to_string(folder.join(&name))?
        ))
    };
    ["MIT", "APACHE", "THIRD-PARTY.txt", "RUST.html"]
        .map(with_name)
        .into_iter()
        .collect()
}

/// An HTML comment, which nothing in `text` can end.
fn comment(text: &str) -> String {
    let text = text.replace("-->", "-- >").replace("--!>", "-- !>");
    format!("<!--\n{text}-->\n")
}

fn runs(program: &&str) -> bool {
    let answer = Command::new(program).arg("--version").output();
    answer.is_ok_and(|answer| answer.status.success())
}

pub fn npm() -> Command {
    Command::new(NPM)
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
    ensure!(["node", NPM].iter().all(runs), NEEDS_NODE);
    let changed = |name| fs::metadata(web.join(name)).and_then(|file| file.modified());
    if changed("node_modules/.package-lock.json").ok() >= Some(changed("package-lock.json")?) {
        return Ok(());
    }
    let arguments = ["ci", "--ignore-scripts", "--no-audit", "--no-fund"];
    finish(npm().args(arguments).current_dir(web))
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
    if !quick {
        build.args(["--release", "--config", SIMD]);
    }
    finish(&mut build)?;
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
