//! Where an export goes: a file that appears once it is complete, or a stream.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

use super::Notes;
use crate::base::{Error, Result, system};
use crate::file::write::closing::close;
use crate::file::write::pending::{self, PendingFile};

const BUFFER: usize = 256 << 10;

pub(super) struct Output<'a> {
    writer: BufWriter<Sink<'a>>,
    pub(super) notes: Notes,
    is_terminal: bool,
    /// Whether CSV guards against formulas.
    pub(super) formula_guard: bool,
}

struct Sink<'a> {
    path: Option<PathBuf>,
    target: Destination<'a>,
    /// What a stream gets only once all of it is there.
    held: Option<SpooledTempFile>,
}

enum Destination<'a> {
    File(PendingFile),
    Pipe(File),
    Stream(&'a mut (dyn Write + Send)),
}

impl<'a> Output<'a> {
    pub(super) fn create(path: &Path, overwrite: bool) -> Result<Self> {
        let target = pending::open_stream(path).and_then(|pipe| match pipe {
            Some(pipe) => Ok(Destination::Pipe(pipe)),
            None => PendingFile::create(path, overwrite).map(Destination::File),
        });
        let target = target.map_err(|error| error.in_file(path))?;
        let is_terminal = matches!(&target, Destination::Pipe(pipe) if pipe.is_terminal());
        Ok(Self::new(Some(path.to_owned()), target, is_terminal))
    }

    pub(super) fn stream(out: &'a mut (dyn Write + Send), is_terminal: bool) -> Self {
        Self::new(None, Destination::Stream(out), is_terminal)
    }

    fn new(path: Option<PathBuf>, target: Destination<'a>, is_terminal: bool) -> Self {
        let held = None;
        Self {
            writer: BufWriter::with_capacity(BUFFER, Sink { path, target, held }),
            notes: Notes::default(),
            is_terminal,
            formula_guard: false,
        }
    }

    /// Buffers the output for a stream until [`Self::commit`]. A file appears only then anyway.
    pub(super) fn hold_back(&mut self) {
        const IN_MEMORY: usize = 8 << 20;
        let sink = self.writer.get_mut();
        if !matches!(sink.target, Destination::File(_)) {
            sink.held = Some(system::spool(IN_MEMORY));
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// For a writer that keeps the stream while it adds notes.
    pub(super) fn split(&mut self) -> (&mut dyn Write, &mut Notes) {
        (&mut self.writer, &mut self.notes)
    }

    pub(super) fn commit(mut self) -> Result<()> {
        self.flush()?;
        if let Some(mut held) = self.writer.get_mut().held.take() {
            held.rewind()?;
            io::copy(&mut held, &mut self.writer)?;
            self.flush()?;
        }
        let Sink { path, target, .. } = self.writer.into_parts().0;
        match target {
            Destination::File(file) => file.commit(),
            Destination::Pipe(pipe) => close(pipe).map_err(Error::from),
            Destination::Stream(_) => Ok(()),
        }
        .map_err(|error| path.iter().fold(error, Error::in_file))
    }
}

impl Write for Output<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Sink<'_> {
    /// Runs one write, so that its error names the output.
    fn run<T>(&mut self, work: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        let done = match (&mut self.held, &mut self.target) {
            (Some(held), _) => work(held),
            (_, Destination::File(file)) => work(file),
            (_, Destination::Pipe(pipe)) => work(pipe),
            (_, Destination::Stream(out)) => work(out),
        };
        done.map_err(|error| {
            let folder = self.held.as_ref().map(|_| std::env::temp_dir());
            let path = folder.iter().chain(&self.path);
            io::Error::new(error.kind(), path.fold(error.into(), Error::in_file))
        })
    }
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.run(|target| target.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.run(|target| target.flush())
    }
}
