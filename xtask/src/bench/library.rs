//! What is measured, and how each runner is built and started.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::output_of;
use super::workload::Workload;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Library {
    #[value(skip)]
    Ours,
    Scipy,
    Libmatio,
    Octave,
    MatIo,
    Matrw,
    Matfile,
    /// Our Python package
    Python,
    /// Our replacement for `scipy.io`
    Compat,
}

impl Library {
    /// Each of our Python APIs, and the library that it replaces.
    pub const RIVALS: [(Self, Self); 2] =
        [(Self::Compat, Self::Scipy), (Self::Python, Self::MatIo)];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ours => "mat-runtime",
            Self::Scipy => "scipy",
            Self::Libmatio => "libmatio",
            Self::Octave => "Octave",
            Self::MatIo => "mat-io",
            Self::Matrw => "matrw",
            Self::Matfile => "matfile",
            Self::Python => "python",
            Self::Compat => "compat",
        }
    }

    pub fn is_peer(self) -> bool {
        self != Self::Ours && !self.is_binding()
    }

    /// Whether this is one of our Python APIs.
    pub fn is_binding(self) -> bool {
        matches!(self, Self::Python | Self::Compat)
    }

    /// `compat` is measured only where there is a time of scipy's to compare with.
    pub fn suits(self, workload: Workload) -> bool {
        self != Self::Compat || workload.suits_scipy()
    }
}

/// A program that is ready to time a library.
pub struct Runner {
    pub library: Library,
    /// The program, then its first arguments.
    words: Vec<OsString>,
}

impl Runner {
    /// Fails if the library is not installed, so that this is never reported as a failure to load.
    pub fn build(library: Library, sources: &Path, python: &Path) -> Result<Self> {
        let name = library.name();
        let in_python = || vec![python.into(), sources.join("runner.py").into(), name.into()];
        let words = match library {
            Library::Ours => build_rust(sources, "runner", "runner"),
            Library::Matrw | Library::Matfile => build_rust(sources, "peers", name),
            Library::Libmatio => build_c(sources),
            Library::Octave => output_of(Command::new("octave-cli").arg("--version")).map(|_| {
                let words = ["octave-cli", "--norc", "--no-history", "--quiet"].map(OsString::from);
                [&words[..], &[sources.join("runner.m").into()]].concat()
            }),
            Library::Scipy | Library::MatIo => {
                let import = format!("import {}", name.replace('-', ""));
                output_of(Command::new(python).args(["-c", &import])).map(|_| in_python())
            }
            Library::Python | Library::Compat => {
                build_package(sources, python).map(|_| in_python())
            }
        };
        let words = words.with_context(|| format!("{name} is not ready to run; see --peers"))?;
        Ok(Self { library, words })
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }
}

/// One package at a time, so that the peers' dependencies never change our features.
fn build_rust(sources: &Path, package: &str, binary: &str) -> Result<Vec<OsString>> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--release", "--quiet", "--target-dir", "target"]);
    output_of(cargo.args(["--package", package]).current_dir(sources))?;
    Ok(vec![sources.join("target/release").join(binary).into()])
}

/// Installs the Python package of this checkout where `runner.py` looks first.
pub fn build_package(sources: &Path, python: &Path) -> Result<String> {
    let mut pip = Command::new(python);
    pip.args("-m pip install --quiet --no-deps --upgrade --target".split(' '));
    output_of(pip.args(["target/python", "../.."].map(|path| sources.join(path))))
}

fn build_c(sources: &Path) -> Result<Vec<OsString>> {
    let flags = output_of(Command::new("pkg-config").args(["--cflags", "--libs", "matio"]))?;
    let binary = sources.join("target/release/libmatio");
    let mut cc = Command::new("cc");
    cc.args(["-O2", "-Wall", "-Wextra", "runner.c", "-o"])
        .arg(&binary);
    output_of(cc.args(flags.split_whitespace()).current_dir(sources))?;
    Ok(vec![binary.into()])
}
