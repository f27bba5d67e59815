//! Where an export goes: a file that appears once it is complete, or a stream.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::cli::progress;
use crate::cli::settings::is_standard_stream;
use crate::error::{Error, Result};
use crate::write::pending::{self, PendingFile};

pub(super) struct Output(BufWriter<Sink>);

struct Sink {
    path: PathBuf,
    target: Target,
    is_terminal: bool,
}

enum Target {
    File(PendingFile),
    Stream(Box<dyn Write + Send>),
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
        let path = path.to_owned();
        Ok(Self(BufWriter::with_capacity(
            256 << 10,
            Sink {
                path,
                target,
                is_terminal,
            },
        )))
    }

    fn open(path: &Path, overwrite: bool) -> Result<(Target, bool)> {
        fn stream(stream: impl Write + IsTerminal + Send + 'static) -> (Target, bool) {
            let is_terminal = stream.is_terminal();
            (Target::Stream(Box::new(stream)), is_terminal)
        }
        if is_standard_stream(path) {
            return Ok(stream(io::stdout()));
        }
        Ok(match pending::open_stream(path)? {
            Some(pipe) => stream(pipe),
            None => (Target::File(PendingFile::create(path, overwrite)?), false),
        })
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.0.get_ref().is_terminal
    }

    pub(super) fn commit(mut self) -> Result<()> {
        self.0.flush()?;
        let Sink { path, target, .. } = self.0.into_parts().0;
        match target {
            Target::File(file) => file.commit().map_err(|error| error.in_file(path)),
            Target::Stream(_) => Ok(()),
        }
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
        if self.is_terminal {
            progress::clear();
        }
        let done = match &mut self.target {
            Target::File(file) => work(file),
            Target::Stream(stream) => work(stream),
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
