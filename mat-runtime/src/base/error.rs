//! Errors and warnings: what is wrong, and where.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{error, io};

use super::{Printable, Remedy};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The broad reason for an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused a read or a write.
    Io,
    /// The input is some other kind of file.
    NotMatFile,
    /// The file breaks the format, or is cut short.
    Damaged,
    /// The file holds something that is not decoded, or a version cannot hold a value.
    Unsupported,
    /// One of the [`Limits`](crate::Limits) was exceeded, or memory ran out.
    Limit,
    /// There is no such variable, field or element.
    NotFound,
    /// A value does not have the class or shape that was asked for, or does not fit in it.
    Mismatch,
    /// An argument is wrong, such as a name that MATLAB would not load or a malformed path.
    InvalidInput,
}

/// Where something was found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Place {
    path: String,
    offset: Option<u64>,
    /// The offset in the inflated data of the compressed element at `offset`.
    inflated_offset: Option<u64>,
}

impl Place {
    pub(crate) fn prefix(&mut self, step: impl Display) {
        self.path.insert_str(0, &step.to_string());
    }

    pub(crate) fn inside_compressed(&mut self, element_offset: u64) {
        self.inflated_offset = self.inflated_offset.or(self.offset);
        self.offset = Some(element_offset);
    }

    pub(crate) fn shift(&mut self, base: u64) {
        self.offset = Some(base.saturating_add(self.offset.unwrap_or(0)));
    }

    fn path(&self) -> Option<&str> {
        Some(self.path.trim_start_matches('.')).filter(|path| !path.is_empty())
    }

    fn describe(
        &self,
        message: &str,
        remedy: Option<&Remedy>,
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        if let Some(path) = self.path() {
            match shortened(path) {
                Some([start, end]) => write!(f, "{}…{}: ", Printable(start), Printable(end))?,
                None => write!(f, "{}: ", Printable(path))?,
            }
        }
        write!(f, "{}", Printable(message))?;
        if let Some(remedy) = remedy {
            write!(f, "; {}", Printable(&remedy.to_string()))?;
        }
        match (self.offset, self.inflated_offset) {
            (Some(outer), Some(inner)) => write!(
                f,
                " (at offset {inner} inside the compressed element at offset {outer})"
            ),
            (Some(offset), None) => write!(f, " (at offset {offset})"),
            (None, _) => Ok(()),
        }
    }
}

/// The two ends of a path that is so long that it would bury the message.
fn shortened(path: &str) -> Option<[&str; 2]> {
    const KEPT: usize = 100;
    let (start, _) = path.char_indices().nth(KEPT)?;
    let (end, _) = path.char_indices().nth_back(KEPT - 1)?;
    (start < end).then(|| [&path[..start], &path[end..]])
}

/// What went wrong, in which file and value, and at which offset.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    remedy: Option<Remedy>,
    file: Option<PathBuf>,
    place: Place,
    io: Option<Arc<io::Error>>,
}

impl Error {
    /// The broad reason.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The value concerned, such as `runs(3).name`.
    pub fn path(&self) -> Option<&str> {
        self.0.place.path()
    }

    /// The offset in the file of the fault, or of the compressed element that holds it.
    pub fn offset(&self) -> Option<u64> {
        self.0.place.offset
    }

    /// The operating system's error, for [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_deref()
    }

    /// What to do about it, which the error's text also says.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.0.remedy.as_ref()
    }

    /// Says what to do about it, in place of any earlier remedy.
    #[must_use]
    pub fn with_remedy(mut self, remedy: impl Into<Remedy>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.to_string(),
            remedy: None,
            file: None,
            place: Place::default(),
            io: None,
        }))
    }

    pub(crate) fn damaged(message: impl Display) -> Self {
        Self::new(ErrorKind::Damaged, message)
    }

    pub(crate) fn unsupported(message: impl Display) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn mismatch(message: impl Display) -> Self {
        Self::new(ErrorKind::Mismatch, message)
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    /// No `what` (such as "field") is called `name`; suggests the nearest of `known`.
    pub(crate) fn no_such<'a>(
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        const LISTED: usize = 8;
        let known: Vec<&str> = known.into_iter().collect();
        let wanted = name.to_lowercase();
        let nearest = known
            .iter()
            .map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other))
            .min()
            .filter(|(distance, _)| *distance <= name.len().div_ceil(3) && *distance < name.len());
        let hint = match nearest {
            Some((_, other)) => format!("did you mean \"{other}\"?"),
            None if known.is_empty() => "there are none".to_owned(),
            None if known.len() <= LISTED => format!("choose from {}", known.join(", ")),
            None => format!("choose from {}, …", known[..LISTED].join(", ")),
        };
        Self::new(ErrorKind::NotFound, format!("no {what} \"{name}\"; {hint}"))
    }

    /// Puts a step in front of the path: a variable's name, `.field`, `(3)` or `{2}`.
    #[cold]
    pub(crate) fn within(mut self, step: impl Display) -> Self {
        self.0.place.prefix(step);
        self
    }

    /// Sets the offset, unless a more exact one is known.
    #[cold]
    pub(crate) fn at(mut self, offset: u64) -> Self {
        self.0.place.offset.get_or_insert(offset);
        self
    }

    /// Names the file that the error is about, unless it names one already.
    #[must_use]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.0.file.get_or_insert_with(|| file.as_ref().to_owned());
        self
    }

    /// The offset in the inflated data of the compressed element at [`Self::offset`].
    #[cfg(feature = "inspect")]
    pub(crate) fn inflated_offset(&self) -> Option<u64> {
        self.0.place.inflated_offset
    }

    pub(crate) fn names_file(&self) -> bool {
        self.0.file.is_some()
    }

    /// Says first what the error is about. The path, which is within that, becomes part of the text.
    pub(crate) fn about(mut self, subject: &str) -> Self {
        let inner = self
            .path()
            .map_or_else(String::new, |path| format!("{path}: "));
        self.0.message = format!("{subject}: {inner}{}", self.0.message);
        self.0.place.path.clear();
        self
    }

    /// Adds a remark to the message.
    pub(crate) fn advise(mut self, advice: impl Display) -> Self {
        self.0.message = format!("{}; {advice}", self.0.message);
        self
    }

    pub(crate) fn into_warning(self) -> Warning {
        Warning {
            message: self.0.message,
            remedy: self.0.remedy,
            place: self.0.place,
            repaired: false,
        }
    }

    pub(crate) fn without_remedy(mut self) -> Self {
        self.0.remedy = None;
        self
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn place_mut(&mut self) -> &mut Place {
        &mut self.0.place
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{}: ", Printable(&file.to_string_lossy()))?;
        }
        self.0.place.describe(&self.0.message, self.remedy(), f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)
    }
}

impl error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // Our own errors pass through `Read` and `Write` unchanged.
        error.downcast::<Self>().unwrap_or_else(|error| {
            let mut wrapped = Self::new(ErrorKind::Io, &error);
            wrapped.0.io = Some(Arc::new(error));
            wrapped
        })
    }
}

/// An oddity that a read tolerated, a guess that it made, or data that it left behind.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    message: String,
    remedy: Option<Remedy>,
    place: Place,
    /// The value breaks the format as stored, and was repaired to its most likely meaning.
    repaired: bool,
}

impl Warning {
    /// The value concerned, such as `runs(3).name`.
    pub fn path(&self) -> Option<&str> {
        self.place.path()
    }

    /// The offset in the file of the oddity, or of the compressed element that holds it.
    pub fn offset(&self) -> Option<u64> {
        self.place.offset
    }

    /// What to do about it, which the warning's text also says.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.remedy.as_ref()
    }

    /// Says what to do about it, in place of any earlier remedy.
    #[must_use]
    pub fn with_remedy(mut self, remedy: impl Into<Remedy>) -> Self {
        self.remedy = Some(remedy.into());
        self
    }

    pub(crate) fn new(message: impl Display, offset: u64) -> Self {
        Error::damaged(message).at(offset).into_warning()
    }

    pub(crate) fn repaired(message: impl Display, offset: u64) -> Self {
        Self {
            repaired: true,
            ..Self::new(message, offset)
        }
    }

    /// Whether both say the same, apart from their numbers, paths and offsets.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_wording = |byte: &u8| !byte.is_ascii_digit();
        let own = self.message.bytes().filter(is_wording);
        own.eq(other.message.bytes().filter(is_wording))
    }

    /// Puts a step in front of the path.
    pub(crate) fn within(mut self, step: impl Display) -> Self {
        self.place.prefix(step);
        self
    }

    pub(crate) fn is_repaired(&self) -> bool {
        self.repaired
    }

    pub(crate) fn into_error(self) -> Error {
        let mut error = Error::damaged(self.message);
        (error.0.remedy, error.0.place) = (self.remedy, self.place);
        error
    }

    pub(crate) fn place_mut(&mut self) -> &mut Place {
        &mut self.place
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place.describe(&self.message, self.remedy(), f)
    }
}
