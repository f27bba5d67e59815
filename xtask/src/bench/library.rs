//! What is measured, and how each runner is built and started.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use super::output_of;
use super::workload::Workload;
use crate::web;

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
    /// Our npm package
    Javascript,
    MatForJs,
}

impl Library {
    /// Each of our bindings, and the library that it replaces.
    pub const RIVALS: [(Self, Self); 3] = [
        (Self::Compat, Self::Scipy),
        (Self::Python, Self::MatIo),
        (Self::Javascript, Self::MatForJs),
    ];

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
            Self::Javascript => "javascript",
            Self::MatForJs => "mat-for-js",
        }
    }

    pub fn is_peer(self) -> bool {
        self != Self::Ours && !self.is_binding()
    }

    /// Whether this is one of our APIs for another language.
    pub fn is_binding(self) -> bool {
        matches!(self, Self::Python | Self::Compat | Self::Javascript)
    }

    /// Whether the main tables show it. The others are shown only beside their rivals.
    pub fn has_column(self) -> bool {
        !self.is_binding() && self != Self::MatForJs
    }

    /// `compat` is measured only where there is a time of scipy's to compare with, and JavaScript on
    /// one workload each of numbers, structs and text.
    pub fn suits(self, workload: Workload) -> bool {
        match self {
            Self::Compat => workload.suits_scipy(),
            Self::Javascript | Self::MatForJs => {
                ["signal", "records", "words"].contains(&workload.name)
            }
            _ => true,
        }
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
            Library::Javascript => web::build(&web::Args::default())
                .and_then(|tarball| install_for_node(sources, name, tarball.as_ref())),
            Library::MatForJs => install_for_node(sources, name, "mat-for-js@1.1.0".as_ref()),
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

/// Installs an npm package in a folder of its own, beside a copy of the runner that imports it.
fn install_for_node(sources: &Path, name: &str, package: &OsStr) -> Result<Vec<OsString>> {
    let folder = sources.join("target").join(name);
    fs::create_dir_all(&folder)?;
    let mut npm = web::npm();
    npm.args("install --silent --no-save --ignore-scripts --no-audit --prefix".split(' '));
    output_of(npm.arg(&folder).arg(package))?;
    let runner = folder.join("runner.mjs");
    fs::copy(sources.join("runner.mjs"), &runner)?;
    Ok(vec![
        "node".into(),
        "--expose-gc".into(),
        runner.into(),
        name.into(),
    ])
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
