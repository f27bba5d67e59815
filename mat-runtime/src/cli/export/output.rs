//! Where an export goes: a file that appears once it is complete, or a stream.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

use crate::cli::progress;
use crate::cli::settings::is_standard_stream;
use crate::error::{Error, Result};
use crate::write::closing::close;
use crate::write::pending::{self, PendingFile};

pub(super) struct Output(BufWriter<Sink>);

struct Sink {
    path: PathBuf,
    target: Target,
    is_terminal: bool,
    /// What a stream gets only once all of it is there.
    held: Option<SpooledTempFile>,
}

enum Target {
    File(PendingFile),
    Pipe(File),
    Stdout(io::Stdout),
    Nowhere(io::Sink),
}

impl Output {
    pub(super) fn create(path: &Path, overwrite: bool) -> Result<Self> {
        let (target, is_terminal) = Self::open(path, overwrite).map_err(|error| {
            match error.io_error().map(io::Error::kind) {
                Some(io::ErrorKind::AlreadyExists) => error.advise("--force replaces it"),
                _ => error,
            }
            .in_file(path)
        })?;
        Ok(Self::new(path, target, is_terminal))
    }

    /// For trying whether a format holds a value.
    pub(super) fn nowhere() -> Self {
        Self::new(Path::new(""), Target::Nowhere(io::sink()), false)
    }

    fn new(path: &Path, target: Target, is_terminal: bool) -> Self {
        let sink = Sink {
            path: path.to_owned(),
            target,
            is_terminal,
            held: None,
        };
        Self(BufWriter::with_capacity(256 << 10, sink))
    }

    fn open(path: &Path, overwrite: bool) -> Result<(Target, bool)> {
        if is_standard_stream(path) {
            return Ok((Target::Stdout(io::stdout()), io::stdout().is_terminal()));
        }
        Ok(match pending::open_stream(path)? {
            Some(pipe) => {
                let is_terminal = pipe.is_terminal();
                (Target::Pipe(pipe), is_terminal)
            }
            None => (Target::File(PendingFile::create(path, overwrite)?), false),
        })
    }

    /// Has a stream get nothing before [`Self::commit`], as is so for a file.
    pub(super) fn hold_back(&mut self) {
        const IN_MEMORY: usize = 8 << 20;
        let sink = self.0.get_mut();
        if !matches!(sink.target, Target::File(_)) {
            sink.held = Some(SpooledTempFile::new(IN_MEMORY));
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.0.get_ref().is_terminal
    }

    pub(super) fn commit(mut self) -> Result<()> {
        self.0.flush()?;
        if let Some(mut held) = self.0.get_mut().held.take() {
            held.rewind()?;
            io::copy(&mut held, &mut self.0)?;
            self.0.flush()?;
        }
        let Sink { path, target, .. } = self.0.into_parts().0;
        match target {
            Target::File(file) => file.commit(),
            Target::Pipe(pipe) => close(pipe).map_err(Error::from),
            Target::Stdout(_) | Target::Nowhere(_) => Ok(()),
        }
        .map_err(|error| error.in_file(path))
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Sink {
    /// Runs one write, so that its error names the output.
    fn run<T>(&mut self, work: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        if let Some(held) = &mut self.held {
            let in_folder = |error| Error::from(error).in_file(std::env::temp_dir());
            return work(held).map_err(|error| io::Error::new(error.kind(), in_folder(error)));
        }
        if self.is_terminal {
            progress::clear();
        }
        let done = match &mut self.target {
            Target::File(file) => work(file),
            Target::Pipe(pipe) => work(pipe),
            Target::Stdout(stdout) => work(stdout),
            Target::Nowhere(sink) => work(sink),
        };
        done.map_err(|error| io::Error::new(error.kind(), Error::from(error).in_file(&self.path)))
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.run(|target| target.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.run(|target| target.flush())
    }
}
