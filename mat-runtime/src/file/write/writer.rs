//! Writing variables one at a time.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::fs::OpenOptions;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::blocks::Blocks;
use super::{PendingFile, validate};
use crate::base::lock::WriteLock;
use crate::base::{Element, Error, ErrorKind, Meter, NumbersRef, Result, Warning, names, system};
use crate::file::MatFile;
use crate::file::read::streamed_datasets::records_of;
use crate::format::mcos::ObjectEncoder;
use crate::format::{
    Data, Encoder, Format, GrowingArray, Label, OpenRecord, Output, SignalStream, Target,
    WriteOptions, WriteSeek, level4, level5, v73,
};
use crate::generated::level5::MAX_PORTABLE_IDENTIFIER_LENGTH;
use crate::model::plain;
use crate::value::{Borrowed, DenseSource, Dims, Value, Variable, Workspace};

/// Writes a file one variable at a time, so that it need not fit in memory.
///
/// The file appears, or replaces the old one, only at [`finish`](Self::finish). A writer that is
/// dropped leaves nothing behind. After a variable is refused the writer can go on; after a
/// failure halfway through one, every call fails.
///
/// Writers of one file take turns; see [`WriteOptions::lock_timeout`].
///
/// ```
/// use mat_runtime::{Format, WriteOptions, Writer};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("run.mat");
/// let mut writer = Writer::create(&path, &WriteOptions::new(Format::V73))?;
/// writer.write("label", &"first run".into())?;
/// writer.write_slice("gains", &[2, 2], &[1.0, 0.0, 0.0, 1.0])?;
/// writer.write_blocks("counts", &[1000, 50], (0..50).map(|n| Ok(vec![n as u16; 1000])))?;
/// writer.finish()?;
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[must_use = "nothing is saved until `finish` is called"]
pub struct Writer<'a> {
    pub(super) out: Output<'a>,
    pub(super) encoder: Box<dyn Encoder>,
    pub(super) objects: ObjectEncoder,
    pub(super) names: HashSet<String>,
    pub(crate) options: WriteOptions,
    pub(crate) path: Option<PathBuf>,
    broken: bool,
    /// The first name that only recent releases of MATLAB load.
    long_name: Option<String>,
    /// What the plain forms of variables left out.
    losses: Vec<Warning>,
    /// Held from the start if the new file is made from the old one.
    pub(super) lock: Option<Arc<WriteLock>>,
}

impl Writer<'static> {
    /// Starts a new file.
    ///
    /// # Errors
    /// [`Io`](ErrorKind::Io) if the file cannot be created, or exists and may not be replaced.
    pub fn create(path: impl AsRef<Path>, options: &WriteOptions) -> Result<Self> {
        let path = path.as_ref();
        PendingFile::create(path, options.overwrite)
            .and_then(|file| Self::start(Box::new(file), Some(path.to_owned()), options))
            .map_err(|error| error.in_file(path))
    }
}

impl<'a> Writer<'a> {
    /// Starts a file at the position of `output`, such as a `&mut Cursor<Vec<u8>>`.
    ///
    /// After a failure, `output` holds part of a file.
    ///
    /// # Errors
    /// [`Io`](ErrorKind::Io) if the header cannot be written.
    pub fn new(output: impl Write + Seek + Send + 'a, options: &WriteOptions) -> Result<Self> {
        Self::start(Box::new(Caller(output)), None, options)
    }

    pub(super) fn start(
        target: Box<dyn Target + 'a>,
        path: Option<PathBuf>,
        options: &WriteOptions,
    ) -> Result<Self> {
        let mut out = Output::new(target, Meter::new(options.observer.clone(), None));
        let encoder = match options.format {
            Format::V4 => level4::encoder(options),
            Format::V6 | Format::V7 => level5::encoder(&mut out, options)?,
            Format::V73 => v73::encoder(&mut out, options)?,
        };
        Ok(Self {
            out,
            encoder,
            objects: match options.format {
                Format::V6 | Format::V7 => ObjectEncoder::with_inner(),
                Format::V4 | Format::V73 => ObjectEncoder::default(),
            },
            names: HashSet::new(),
            options: options.clone(),
            path,
            broken: false,
            long_name: None,
            losses: Vec::new(),
            lock: None,
        })
    }

    /// Writes a value. The objects in it are kept until [`finish`](Self::finish).
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if MATLAB would not load a name or the name is
    /// taken, [`Unsupported`](ErrorKind::Unsupported) if the version cannot hold the value,
    /// [`Limit`](ErrorKind::Limit) if it nests too deep, and [`Io`](ErrorKind::Io) if writing
    /// fails.
    pub fn write(&mut self, name: &str, value: &Value) -> Result<()> {
        self.write_value(Label::local(name), value)
    }

    /// Writes a variable, which may be global.
    ///
    /// # Errors
    /// As [`write`](Self::write).
    pub fn write_variable(&mut self, variable: &Variable) -> Result<()> {
        let label = Label::new(variable.name(), variable.is_global());
        self.write_value(label, variable.value())
    }

    /// Writes a real array from borrowed elements in column-major order, without copying them.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if `dims` asks for another number of elements, and
    /// as [`write`](Self::write).
    pub fn write_slice<T: Element>(
        &mut self,
        name: &str,
        dims: &[usize],
        elements: &[T],
    ) -> Result<()> {
        let dims = Dims::holding(dims, elements.len()).map_err(|error| error.within(name))?;
        let mut source = Borrowed::new(dims, NumbersRef::new(elements), None);
        self.write_dense(Label::local(name), &mut source)
    }

    /// Writes a real array from blocks of any length, which together are its elements in
    /// column-major order. They are seen only once, so they are not narrowed.
    ///
    /// # Errors
    /// The error of a block, and as [`write_slice`](Self::write_slice).
    pub fn write_blocks<T: Element, B: AsRef<[T]>>(
        &mut self,
        name: &str,
        dims: &[usize],
        blocks: impl IntoIterator<Item = Result<B>>,
    ) -> Result<()> {
        let dims = Dims::new(dims).map_err(|error| error.within(name))?;
        let mut source = Blocks::new(dims, blocks.into_iter());
        self.write_dense(Label::local(name), &mut source)
    }

    /// As [`write_blocks`](Self::write_blocks), for an array whose last dimension is not known in
    /// advance. Gives that dimension. Only version 7.3 can do this.
    ///
    /// `leading_dims` are all the others: `[3]` makes a matrix of three rows, and `[480, 640]` a stack
    /// of pictures. Memory does not grow with the array.
    ///
    /// ```
    /// use mat_runtime::{Format, WriteOptions, Writer};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("log.mat");
    /// let mut writer = Writer::create(&path, &WriteOptions::new(Format::V73))?;
    /// let readings = (0..).map(f64::from).take_while(|time| *time < 250.0);
    /// let columns = writer.write_growing("log", &[2], readings.map(|time| Ok([time, time.sin()])))?;
    /// assert_eq!(columns, 250);
    /// writer.finish()?;
    /// # Ok::<(), mat_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// The error of a block, [`InvalidInput`](ErrorKind::InvalidInput) if `leading_dims` is empty or
    /// has a 0, or if the blocks end inside a column or page, and as [`write`](Self::write).
    pub fn write_growing<T: Element, B: AsRef<[T]>>(
        &mut self,
        name: &str,
        leading_dims: &[usize],
        blocks: impl IntoIterator<Item = Result<B>>,
    ) -> Result<usize> {
        self.attempt(Label::local(name), |writer, label| {
            if leading_dims.is_empty() || leading_dims.contains(&0) {
                return Err(Error::invalid(
                    "a growing array needs a leading dimension, and none may be 0; [1] makes a row",
                ));
            }
            let mut blocks = Blocks::new(Dims::new(leading_dims)?, blocks.into_iter());
            let array = GrowingArray {
                element: T::TYPE,
                leading_dims,
                next: &mut |count, bytes| blocks.append_to(bytes, count),
            };
            writer.encoder.write_growing(&mut writer.out, label, array)
        })
    }

    /// Copies a variable from a file of any version. A numeric array streams through.
    ///
    /// # Errors
    /// As [`MatFile::read`] and [`write`](Self::write).
    pub fn copy(&mut self, file: &MatFile, name: &str) -> Result<()> {
        self.copy_as(file, file.find(name)?, name)
    }

    pub(crate) fn copy_as(&mut self, file: &MatFile, index: usize, name: &str) -> Result<()> {
        self.copy_with(file, index, name, || file.read_at(index, &[]))
    }

    /// As [`Self::copy_as`], but leaves streamed samples to [`Self::copy_signal_stream`]. Gives the
    /// numbers of their records, if the variable has a streamed dataset.
    pub(crate) fn copy_stored(
        &mut self,
        file: &MatFile,
        index: usize,
        name: &str,
    ) -> Result<Option<HashSet<usize>>> {
        let mut records = None;
        self.copy_with(file, index, name, || {
            let value = file.read_stored(index)?;
            records = file.signal_stream().and_then(|_| records_of(&value));
            Ok(value)
        })?;
        Ok(records)
    }

    /// A record that is not kept is written empty, since datasets refer to the others by number.
    pub(crate) fn copy_signal_stream(
        &mut self,
        file: &MatFile,
        is_kept: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let Some(stream) = file.signal_stream() else {
            return Ok(());
        };
        let open = |record: &_| file.with_context(|cx| file.record_bytes(record, cx));
        let written = self.write_signal_stream(&stream.with_only(is_kept), &open);
        written.map_err(|error| match error.kind() {
            ErrorKind::Io => self.in_file(error),
            _ => file.in_file(error),
        })
    }

    pub(crate) fn write_signal_stream(
        &mut self,
        stream: &SignalStream,
        open: OpenRecord<'_>,
    ) -> Result<()> {
        (self.encoder).write_signal_stream(&mut self.out, stream, open)
    }

    fn copy_with(
        &mut self,
        file: &MatFile,
        index: usize,
        name: &str,
        read: impl FnOnce() -> Result<Value>,
    ) -> Result<()> {
        /// An array of up to this many elements is quicker to decode whole.
        const DECODED_WHOLE: usize = 1 << 18;
        let info = &file.variables()[index];
        let label = Label::new(name, info.is_global());
        if info.dims.count() > DECODED_WHOLE
            && let Some(mut source) = file.dense_source(index)?
        {
            return self.write_dense(label, &mut source);
        }
        self.write_value(label, &read()?)
    }

    /// Completes the file, and puts it in place.
    ///
    /// # Errors
    /// [`Io`](ErrorKind::Io) if writing fails, [`Unsupported`](ErrorKind::Unsupported) if the
    /// version cannot hold the objects or an empty file, and
    /// [`InvalidInput`](ErrorKind::InvalidInput) after a write that failed halfway. An old file
    /// then stays as it was.
    pub fn finish(mut self) -> Result<()> {
        self.complete()?;
        self.commit()
    }

    /// The first half of [`Self::finish`].
    pub(crate) fn complete(&mut self) -> Result<()> {
        self.check_whole().map_err(|error| self.in_file(error))?;
        // Nothing was added to a Level 4 file in place, which leaves no empty file.
        if self.out.position() == 0 && !self.names.is_empty() {
            return Ok(());
        }
        self.encoder
            .finish(&mut self.out, &self.objects)
            .map_err(|error| self.in_file(error))
    }

    /// The second half of [`Self::finish`].
    pub(crate) fn commit(self) -> Result<()> {
        let lock = match &self.lock {
            Some(lock) => lock.require_unchanged().map(|()| None),
            None => self.lock_old_file(),
        };
        lock.and_then(|_lock| self.out.commit())
            .map_err(|error| self.path.iter().fold(error, Error::in_file))
    }

    fn lock_old_file(&self) -> Result<Option<WriteLock>> {
        let is_file = |path: &&Path| {
            system::is_stream(path).is_ok_and(|is_stream| !is_stream)
                && system::patiently(path, || path.metadata()).is_ok_and(|found| found.is_file())
        };
        let old = self.path.as_deref().filter(|_| self.options.overwrite);
        let Some(old) = old.filter(is_file) else {
            return Ok(None);
        };
        let wait = self.options.wait_for_lock();
        match WriteLock::acquire(old, OpenOptions::new().write(true), wait) {
            // It was deleted meanwhile, or is a descriptor of a file that has no name.
            Err(error)
                if error.io_error().map(io::Error::kind) == Some(io::ErrorKind::NotFound) =>
            {
                Ok(None)
            }
            lock => lock.map(Some),
        }
    }

    /// Whether the new file will replace `file`.
    pub(crate) fn replaces(&self, file: &MatFile) -> bool {
        let paths = file.path.as_ref().zip(self.path.as_ref());
        paths.is_some_and(|(input, output)| system::is_same_file(input, output))
    }

    /// If the new file will replace `file`, locks that now, and fails if it is out of date already.
    pub(crate) fn derive_from(&mut self, file: &MatFile) -> Result<()> {
        let is_needed = self.lock.is_none() && self.replaces(file);
        if let Some(stamp) = file.storage.stamp.filter(|_| is_needed)
            && let Some(lock) = self.lock_old_file().map_err(|error| file.in_file(error))?
        {
            (lock.require_state(&stamp)).map_err(|error| file.in_file(error))?;
            self.lock = Some(Arc::new(lock));
        }
        Ok(())
    }

    /// What [`plain`](WriteOptions::plain) has left out so far, and then the
    /// [`name_warning`](Self::name_warning).
    pub fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(self.losses.iter().cloned().chain(self.name_warning()))
    }

    /// A warning if a name so far is one that MATLAB does not load, or only its recent releases do.
    pub fn name_warning(&self) -> Option<Warning> {
        let unchecked = self.names.iter().filter(|_| self.options.like_scipy);
        let faults =
            unchecked.filter_map(|name| Some((name, names::check(name, "variable").err()?)));
        if let Some((_, fault)) = faults.min_by_key(|(name, _)| *name) {
            return Some(fault.into_warning());
        }
        let name = self.long_name.as_ref()?;
        let message = format!(
            "it needs MATLAB R2025a or later, for names of more than \
             {MAX_PORTABLE_IDENTIFIER_LENGTH} characters such as {name}"
        );
        Some(Error::unsupported(message).into_warning())
    }

    pub(crate) fn write_all(mut self, variables: &Workspace) -> Result<()> {
        variables
            .iter()
            .try_for_each(|variable| self.write_variable(variable))?;
        self.finish()
    }

    fn write_value(&mut self, label: Label<'_>, value: &Value) -> Result<()> {
        self.attempt(label, |writer, label| {
            let is_changed = writer.options.plain && !value.is_leaf();
            let plain = is_changed.then(|| plain::of(value, writer.options.limits));
            let plain = plain.transpose()?;
            let value = plain.as_ref().map_or(value, |(value, _)| value);
            let long_name = validate::prepare(value, &writer.options, &mut writer.objects)?;
            writer.long_name = writer.long_name.take().or(long_name.map(str::to_owned));
            let data = Data::Value(value, &writer.objects);
            writer.encoder.write(&mut writer.out, label, data)?;
            if let Some((_, left_out)) = plain.filter(|(_, left_out)| !left_out.is_empty()) {
                let left_out = Vec::from_iter(left_out).join("; ");
                let loss = Error::unsupported(format!("its plain form leaves out {left_out}"));
                writer.losses.push(loss.within(label.name).into_warning());
            }
            Ok(())
        })
    }

    fn write_dense(&mut self, label: Label<'_>, source: &mut dyn DenseSource) -> Result<()> {
        self.attempt(label, |writer, label| {
            writer
                .encoder
                .write(&mut writer.out, label, Data::dense(source))?;
            source.finish().inspect_err(|_| writer.broken = true)
        })
    }

    /// Writes a struct that is known to suit any version but Level 4, some of whose arrays stream.
    pub(crate) fn write_struct(&mut self, name: &str, data: Data<'_>) -> Result<()> {
        self.attempt(Label::local(name), |writer, label| {
            writer.encoder.write(&mut writer.out, label, data)
        })
    }

    fn attempt<T>(
        &mut self,
        label: Label<'_>,
        write: impl FnOnce(&mut Self, Label<'_>) -> Result<T>,
    ) -> Result<T> {
        let name = label.name;
        let stored_name = self.check_whole().and_then(|()| self.stored_name(name));
        let stored_name = &stored_name.map_err(|error| self.in_file(error))?;
        let (position, objects) = (self.out.position(), self.objects.checkpoint());
        let written = write(
            self,
            Label {
                stored_name,
                ..label
            },
        )
        .map_err(|error| {
            self.broken |= error.kind() == ErrorKind::Io || self.out.position() != position;
            self.objects.roll_back(objects);
            // An error of the file that is being copied names its variable already.
            match error.names_file() {
                true => error,
                false => self.in_file(error.within(name)),
            }
        })?;
        self.names.insert(name.to_owned());
        if !names::is_portable(name) {
            self.long_name.get_or_insert_with(|| name.to_owned());
        }
        Ok(written)
    }

    /// The bytes of a name that the file may have.
    fn stored_name<'n>(&self, name: &'n str) -> Result<Cow<'n, [u8]>> {
        if self.options.like_scipy && self.options.format != Format::V73 {
            return names::to_latin1(name).map(Cow::Owned);
        }
        names::check(name, "variable").map_err(|error| error.advise("rename it"))?;
        if self.names.contains(name) {
            return Err(Error::invalid(format!(
                "the file already has a variable \"{name}\"; rename one"
            )));
        }
        Ok(name.as_bytes().into())
    }

    fn in_file(&self, error: Error) -> Error {
        self.path.iter().fold(error, Error::in_file)
    }

    fn check_whole(&self) -> Result<()> {
        if self.broken {
            return Err(Error::invalid(
                "an earlier write failed halfway, so the file cannot be completed",
            ));
        }
        Ok(())
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("path", &self.path)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

/// An output that the caller owns.
struct Caller<W>(W);

impl<W: Write + Seek + Send> Target for Caller<W> {
    fn stream(&mut self) -> &mut dyn WriteSeek {
        &mut self.0
    }

    fn commit(mut self: Box<Self>) -> Result<()> {
        Ok(self.0.flush()?)
    }
}
