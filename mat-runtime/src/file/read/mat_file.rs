//! An open file of any version.

use std::fmt;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use super::ReadOptions;
use super::detect;
use super::streamed_datasets::{Claims, Samples};
use super::warnings::Log;
use crate::base::{Class, Error, ErrorKind, Pool, Result, Storage, Warning, memory, zlib};
use crate::format::mcos::Subsystem;
use crate::format::{
    Backend, Budget, Cache, Context, Directory, Format, Mode, ReadStyle, UnstoredLedger,
    VariableInfo, Version,
};
use crate::value::{Value, Variable, Workspace};
use crate::views;

/// A MAT-file whose variables are listed, and decoded only when asked for.
///
/// It keeps giving what the file held when it was opened, also after a save or an append has changed
/// that. If another program rewrites the file itself, reads fail with [`Io`](ErrorKind::Io).
///
/// ```
/// use mat_runtime::MatFile;
///
/// let file = MatFile::open("examples/experiment.mat")?;
/// for variable in file.variables() {
///     println!("{} {} {:?}", variable.name(), variable.class(), variable.dims());
/// }
/// let gain = file.read_path("config.sensors(2).gain")?.to_f64()?;
/// # Ok::<(), mat_runtime::Error>(())
/// ```
pub struct MatFile {
    pub(crate) storage: Arc<Storage>,
    pub(crate) backend: Box<dyn Backend>,
    pub(crate) directory: Directory,
    /// The indices of the variables, by name and then in file order.
    by_name: Vec<usize>,
    pub(crate) path: Option<PathBuf>,
    pub(crate) options: ReadOptions,
    unstored: UnstoredLedger,
    pub(super) log: Mutex<Log>,
    /// Made at the first read of a part.
    pub(super) cache: OnceLock<Arc<Cache>>,
    pub(super) claims: Mutex<Claims>,
    pub(super) subsystem: OnceLock<Result<Subsystem>>,
    sizes_only_subsystem: OnceLock<Result<Subsystem>>,
}

impl MatFile {
    /// Opens a file and reads the headers of its variables.
    ///
    /// A damaged file opens if it starts like a MAT-file; see [`damage`](Self::damage).
    ///
    /// # Errors
    /// [`Io`](ErrorKind::Io) if it cannot be read, [`NotMatFile`](ErrorKind::NotMatFile) if it is
    /// another kind of file, [`Damaged`](ErrorKind::Damaged) if its header is, and
    /// [`Unsupported`](ErrorKind::Unsupported) for version 7.3 without the `v73` feature.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        ReadOptions::new().open(path)
    }

    /// Opens bytes in memory, such as a `Vec<u8>`, an `Arc<[u8]>` or a memory map.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self> {
        ReadOptions::new().open_bytes(bytes)
    }

    /// Opens a reader whose first byte is the file's first.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_reader(reader: impl Read + Seek + Send + 'static) -> Result<Self> {
        ReadOptions::new().open_reader(reader)
    }

    pub(crate) fn new(
        storage: impl Into<Arc<Storage>>,
        path: Option<PathBuf>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let storage = storage.into();
        let budget = Budget::new(options.limits, storage.len());
        let mut cx = options.context(&budget, Mode::Exact);
        let (backend, mut directory) = detect::open(&storage, &mut cx)?;
        directory.warnings.append(&mut cx.warnings);
        let located = |error: Error| path.iter().fold(error, Error::in_file);
        directory.damage = directory.damage.into_iter().map(located).collect();
        for info in &mut directory.variables {
            let damage = info.damage.take();
            info.damage = damage.map(|error| located(error.at(info.offset).within(&info.name)));
        }
        let mut by_name = Vec::from_iter(0..directory.variables.len());
        by_name.sort_by_key(|index| &directory.variables[*index].name);
        Ok(Self {
            storage,
            backend,
            by_name,
            directory,
            path,
            options: options.clone(),
            unstored: UnstoredLedger::default(),
            log: Mutex::default(),
            cache: OnceLock::new(),
            claims: Mutex::default(),
            subsystem: OnceLock::new(),
            sizes_only_subsystem: OnceLock::new(),
        })
    }

    /// The layout of the file.
    pub fn version(&self) -> Version {
        match self.directory.format {
            Format::V4 => Version::Level4,
            Format::V6 | Format::V7 => Version::Level5,
            Format::V73 => Version::V73,
        }
    }

    /// The text at the start of the file, which says what wrote it, with any padding. Level 4 has
    /// none.
    ///
    /// # Errors
    /// [`Io`](ErrorKind::Io) if reading fails.
    pub fn header_text(&self) -> Result<Option<Vec<u8>>> {
        match detect::identify(&self.storage).map_err(|error| self.in_file(error))? {
            detect::Start::File(header, _) => Ok(Some(header.text.into())),
            _ => Ok(None),
        }
    }

    /// The undecoded bytes in which a Level 5 file keeps its objects, if it has any. Other readers
    /// call them `__function_workspace__`.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn subsystem_bytes(&self) -> Result<Option<Vec<u8>>> {
        self.with_context(|cx| {
            let stored = self.backend.stored_subsystem(cx)?;
            stored.map(Value::into_vec).transpose()
        })
    }

    /// The variables, in file order.
    pub fn variables(&self) -> &[VariableInfo] {
        &self.directory.variables
    }

    /// The variable of this name, or the last of them. The error suggests the nearest name.
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) if there is none.
    pub fn variable(&self, name: &str) -> Result<&VariableInfo> {
        Ok(&self.variables()[self.find(name)?])
    }

    /// What the headers show to be wrong, such as a file that is cut short.
    ///
    /// The other variables can still be read. [`check`](Self::check) looks at the data too.
    pub fn damage(&self) -> impl Iterator<Item = &Error> {
        let of_variables = self.variables().iter().filter_map(VariableInfo::damage);
        of_variables.chain(&self.directory.damage)
    }

    /// Parts of the file that hold data which this crate does not decode. No read includes them.
    pub fn undecoded(&self) -> &[String] {
        &self.directory.undecoded
    }

    /// The length of the file without what an unfinished append has put there.
    pub(crate) fn data_end(&self) -> u64 {
        (self.directory.unfinished_append).unwrap_or(self.storage.len())
    }

    /// The size that MATLAB shows for a variable: rows by columns for a `table`, for instance.
    ///
    /// For such an object this passes once through the subsystem, keeping none of its large arrays.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn true_dims(&self, variable: impl VariableKey) -> Result<Vec<usize>> {
        let index = variable.index_in(self)?;
        let info = &self.variables()[index];
        if info.class != Class::Object || !views::has_own_size(info.class_name()) {
            return Ok(info.dims.to_vec());
        }
        let value = self.with_variable(index, Mode::Exact, |cx| {
            let mut value = self.backend.read(index, cx)?;
            self.link_objects(&mut value, Mode::SizesOnly)?;
            Ok(value)
        })?;
        Ok(views::true_dims(&value))
    }

    /// Decodes one variable, by its name or index, and leaves the others alone.
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) if there is no such variable,
    /// [`Damaged`](ErrorKind::Damaged) if its bytes break the format,
    /// [`Unsupported`](ErrorKind::Unsupported) if it holds something that is not decoded,
    /// [`Limit`](ErrorKind::Limit) if it exceeds the [`Limits`](crate::Limits), and
    /// [`Io`](ErrorKind::Io) if reading fails.
    pub fn read(&self, variable: impl VariableKey) -> Result<Value> {
        self.read_at(variable.index_in(self)?, &[])
    }

    /// A variable whose streamed datasets still refer to their records.
    pub(crate) fn read_stored(&self, index: usize) -> Result<Value> {
        self.with_variable(index, Mode::Exact, |cx| {
            let mut value = self.read_whole(index, cx)?;
            self.resolve(&mut value, cx).map(|()| value)
        })
    }

    /// A variable whose objects are still the references that the file stores.
    pub(crate) fn read_unlinked(&self, index: usize) -> Result<Value> {
        self.with_variable(index, Mode::Exact, |cx| self.read_whole(index, cx))
    }

    /// Decodes every variable.
    ///
    /// # Errors
    /// As [`read`](Self::read), for any variable, and [`Damaged`](ErrorKind::Damaged) for
    /// [`damage`](Self::damage) anywhere. See [`salvage`](Self::salvage).
    pub fn load(&self) -> Result<Workspace> {
        let all = (self.load_all()).map_err(|error| self.suggest_salvage(error))?;
        Ok(all.with_warnings(self.warnings()))
    }

    fn load_all(&self) -> Result<Workspace> {
        if let Some(error) = self.damage().next() {
            return Err(error.clone());
        }
        let infos = self.variables();
        // Headers tell the class of numbers, but not the type that they are stored in.
        if !self.options.keeps_stored_type {
            let sizes = infos.iter().filter_map(|info| self.bytes_of(info));
            memory::require_free(sizes.fold(0, u64::saturating_add))
                .map_err(|error| self.in_file(error))?;
        }
        let (budget, pool) = (self.budget(), self.pool_for_all());
        let decoded = pool.map((0..infos.len()).collect(), |index| {
            let mut cx = self.options.context(&budget, Mode::Exact);
            let value = self.read_whole(index, &mut cx)?;
            cx.settle()?;
            self.record(index, cx.warnings);
            Ok((value, cx.met_opaque))
        });
        // Objects are looked up out here: a thread of the pool must not wait for the subsystem.
        let variables = decoded.into_iter().enumerate().map(|(index, decoded)| {
            let info = &infos[index];
            let located = |error| self.locate(error, info);
            let (mut value, met_opaque) = decoded.map_err(located)?;
            if met_opaque {
                let warning = self.link_objects(&mut value, Mode::Exact);
                self.record(index, warning.map_err(located)?);
            }
            if self.signal_stream().is_some() {
                self.with_variable(index, Mode::Exact, |cx| {
                    self.complete_datasets(index, &value, Samples::Read, cx)
                })?;
                self.note_read_whole(index);
            }
            Ok(Variable::new(&info.name, value).with_global(info.global))
        });
        variables.collect()
    }

    /// The threads that share out the variables. Waking them costs more than a small file does.
    fn pool_for_all(&self) -> Pool {
        /// Compressed bytes that take about half a millisecond to load.
        const LEAST_SHARED: u64 = 64 << 10;
        /// About this many plain bytes load in the time of one compressed byte.
        const PLAIN_RATIO: u64 = 16;
        let work = self.variables().iter().map(|info| {
            info.stored_size.unwrap_or(0) / if info.sequential { 1 } else { PLAIN_RATIO }
        });
        let (total, largest) = (work.clone().fold(0, u64::saturating_add), work.max());
        let shared = match self.version() {
            // The size of a variable is not known before it is read.
            Version::V73 => self.storage.len(),
            _ => (total - largest.unwrap_or(0)).min(total / 2),
        };
        match shared {
            ..LEAST_SHARED => Pool::SINGLE,
            _ => self.options.pool,
        }
    }

    /// A variable as stored. One whose header shows that it exceeds a limit is not inflated first.
    pub(super) fn read_whole(&self, index: usize, cx: &mut Context<'_>) -> Result<Value> {
        // The bytes of a small file may be used with no read that would notice a request to stop.
        self.storage.meter.check()?;
        let info = &self.variables()[index];
        if let Some(bytes) = self.bytes_of(info) {
            cx.limits().check_elements(info.dims.count() as u64)?;
            cx.check_buffer(bytes)?;
        }
        self.backend.read(index, cx)
    }

    /// The least memory that a variable takes, if it is a full array of numbers.
    fn bytes_of(&self, info: &VariableInfo) -> Option<u64> {
        let (element, count) = (info.class.element()?, info.dims.count() as u64);
        // More than this is damage, and the reader says so.
        let is_possible = count <= zlib::most_inflated(self.storage.len());
        (is_possible && !info.sparse && info.damage.is_none())
            .then(|| count.saturating_mul(element.width() as u64))
    }

    pub(super) fn last_named(&self, name: &str) -> Option<usize> {
        let name_at = |index: &usize| self.variables()[*index].name();
        let end = self.by_name.partition_point(|index| name_at(index) <= name);
        let last = self.by_name[..end].last().copied();
        last.filter(|index| name_at(index) == name)
    }

    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        self.last_named(name).ok_or_else(|| {
            let names = self.variables().iter().map(VariableInfo::name);
            let error = Error::no_such("variable", name, names);
            self.in_file(match self.directory.damage.is_empty() {
                true => error,
                false => error.advise("part of the file is damaged, and it may be there"),
            })
        })
    }

    pub(super) fn budget(&self) -> Budget {
        Budget::new(self.options.limits, self.storage.len())
    }

    /// Runs one read of a variable, and tells in its errors where they are.
    pub(crate) fn with_variable<T>(
        &self,
        index: usize,
        mode: Mode,
        work: impl FnOnce(&mut Context<'_>) -> Result<T>,
    ) -> Result<T> {
        let info = &self.variables()[index];
        if let Some(error) = info.damage().filter(|_| mode != Mode::Salvage) {
            return Err(error.clone());
        }
        let result = self.unstored.spend(index, self.budget(), |budget| {
            let mut cx = self.options.context(budget, mode);
            let done = work(&mut cx)?;
            cx.settle()?;
            self.record(index, cx.warnings);
            Ok(done)
        });
        result.map_err(|error| self.locate(error, info))
    }

    pub(crate) fn locate(&self, error: Error, info: &VariableInfo) -> Error {
        let error = match error.kind() {
            ErrorKind::Damaged | ErrorKind::Limit | ErrorKind::Unsupported => error.at(info.offset),
            _ => error,
        };
        self.in_file(error.within(&info.name))
    }

    pub(crate) fn in_file(&self, error: Error) -> Error {
        self.path.iter().fold(error, Error::in_file)
    }

    pub(crate) fn resolve(&self, value: &mut Value, cx: &mut Context<'_>) -> Result<()> {
        if cx.met_opaque {
            cx.warnings.extend(self.link_objects(value, Mode::Exact)?);
        }
        Ok(())
    }

    /// scipy decodes no objects, so a read like scipy's does without them if it has to, and warns.
    fn link_objects(&self, value: &mut Value, mode: Mode) -> Result<Option<Warning>> {
        let linked = (self.subsystem(mode)).and_then(|objects| objects.resolve(value));
        match linked {
            Err(error)
                if self.options.like_scipy
                    && matches!(error.kind(), ErrorKind::Damaged | ErrorKind::Unsupported) =>
            {
                let error = error.advise("its objects are not decoded");
                Ok(Some(error.into_warning()))
            }
            linked => linked.map(|()| None),
        }
    }

    pub(crate) fn subsystem(&self, mode: Mode) -> Result<&Subsystem> {
        let cache = match mode {
            Mode::SizesOnly if self.subsystem.get().is_none() => &self.sizes_only_subsystem,
            _ => &self.subsystem,
        };
        let decoded = cache.get_or_init(|| self.decode_subsystem(mode));
        decoded.as_ref().map_err(Error::clone)
    }

    pub(super) fn decode_subsystem(&self, mode: Mode) -> Result<Subsystem> {
        let budget = self.budget();
        let mut cx = self.options.context(&budget, mode);
        // Views expect each property in its class.
        cx.style = ReadStyle::default();
        Subsystem::read(&*self.backend, cx)
    }
}

/// The name of a variable, or its index in [`MatFile::variables`], which tells apart those of one name.
pub trait VariableKey {
    #[doc(hidden)]
    fn index_in(self, file: &MatFile) -> Result<usize>;
}

impl<S: AsRef<str> + ?Sized> VariableKey for &S {
    fn index_in(self, file: &MatFile) -> Result<usize> {
        file.find(self.as_ref())
    }
}

impl VariableKey for usize {
    fn index_in(self, file: &MatFile) -> Result<usize> {
        let missing = || Error::new(ErrorKind::NotFound, format!("no variable at index {self}"));
        file.variables().get(self).map(|_| self).ok_or_else(missing)
    }
}

impl fmt::Debug for MatFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MatFile")
            .field("path", &self.path)
            .field("version", &self.version())
            .field("variables", &self.variables())
            .finish_non_exhaustive()
    }
}
