//! `string`.

use std::borrow::Cow;
use std::fmt;

use super::properties::PropertyReader;
use super::{Array, BuiltIn, Kind, View};
use crate::base::{Error, Result, memory};
use crate::generated::classes::StringArray as Layout;
use crate::generated::packed_string::{MISSING, PackedStrings, StringShape};
use crate::generated::wire::{Endian, Slice};
use crate::value::{Dims, Object, Selection, Size, Value, stand_in};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Text,
    read: |value| Ok(View::Array(Array::Texts(value.try_into()?))),
    dims: Some(stored_dims),
};

/// A `string` array, in column-major order. `None` is `<missing>`.
///
/// Collecting an iterator gives a column.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::StringArray;
///
/// let value = Value::from(StringArray::new(&[1, 2], [Some("north"), None])?);
/// let strings = StringArray::try_from(&value)?;
/// assert_eq!(strings.iter().collect::<Vec<_>>(), [Some("north"), None]);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct StringArray {
    dims: Dims,
    /// All the strings, back to back.
    text: String,
    /// Where each string starts in `text`, and then where the last ends.
    bounds: Vec<usize>,
    missing: Vec<bool>,
}

impl StringArray {
    /// An array of `strings`.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of
    /// strings.
    pub fn new(
        dims: &[usize],
        strings: impl IntoIterator<Item = Option<impl AsRef<str>>>,
    ) -> Result<Self> {
        let column = Self::column(strings);
        let dims = Dims::holding(dims, column.len())?;
        Ok(Self { dims, ..column })
    }

    fn column(strings: impl IntoIterator<Item = Option<impl AsRef<str>>>) -> Self {
        let (mut text, mut bounds, mut missing) = (String::new(), vec![0], Vec::new());
        for string in strings {
            text.push_str(string.as_ref().map_or("", AsRef::as_ref));
            bounds.push(text.len());
            missing.push(string.is_none());
        }
        Self {
            dims: Dims::column(missing.len()),
            text,
            bounds,
            missing,
        }
    }

    /// Rows, columns and any further dimensions.
    pub fn dims(&self) -> &[usize] {
        &self.dims
    }

    /// The number of strings.
    pub fn len(&self) -> usize {
        self.missing.len()
    }

    /// Whether there are no strings.
    pub fn is_empty(&self) -> bool {
        self.missing.is_empty()
    }

    /// The string at `index`, from 0. `None` if it is missing or past the end.
    pub fn get(&self, index: usize) -> Option<&str> {
        (!*self.missing.get(index)?).then(|| &self.text[self.bounds[index]..self.bounds[index + 1]])
    }

    /// Each string.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(super) fn select(&self, selection: &Selection) -> Result<Self> {
        Self::new(&selection.dims, selection.indices().map(|i| self.get(i)))
    }

    fn unpack(payload: &Value) -> Result<Self> {
        let bytes = little_endian(payload.as_slice()?);
        let packed = PackedStrings::read(&mut Slice::new(&bytes), Endian::Little)
            .map_err(Error::mismatch)?;
        let (dims, lengths, mut rest) = (to_dims(&packed.shape)?, &*packed.lengths, packed.text);
        let mut strings = Self {
            dims,
            text: String::with_capacity(rest.len() / 2),
            bounds: memory::with_capacity(lengths.len() + 1)?,
            missing: memory::with_capacity(lengths.len())?,
        };
        // ASCII, which most is, converts many times as fast all at once.
        let pairs = rest.as_chunks().0.iter().copied();
        let is_ascii = pairs
            .clone()
            .fold(0, |bits, pair| bits | u16::from_le_bytes(pair))
            < 0x80;
        if is_ascii {
            strings.text =
                String::from_utf8(pairs.map(|[low, _]| low).collect()).map_err(Error::mismatch)?;
        }
        let mut end = 0;
        strings.bounds.push(end);
        for (index, length) in lengths.iter().copied().enumerate() {
            // The reader checked that the lengths add up to the text.
            if length != MISSING && is_ascii {
                end += length as usize;
            } else if length != MISSING {
                let units;
                (units, rest) = rest.split_at(length as usize * size_of::<u16>());
                let units = units.as_chunks().0.iter().copied().map(u16::from_le_bytes);
                for letter in char::decode_utf16(units) {
                    strings.text.push(letter.map_err(|_| {
                        let number = index + 1;
                        Error::mismatch(format!("string {number} holds half a surrogate pair"))
                    })?);
                }
                end = strings.text.len();
            }
            strings.bounds.push(end);
            strings.missing.push(length == MISSING);
        }
        Ok(strings)
    }

    fn pack(&self) -> Value {
        let mut text = Vec::with_capacity(self.text.len() * size_of::<u16>());
        let lengths = self.iter().map(|string| {
            string.map_or(MISSING, |string| {
                let units = string.encode_utf16();
                units.map(|unit| text.extend(unit.to_le_bytes())).count() as u64
            })
        });
        let lengths = lengths.collect();
        let dimensions = self.dims.iter().map(|size| *size as u64).collect();
        let packed = PackedStrings {
            shape: StringShape { dimensions },
            lengths,
            text,
        };
        let mut bytes = Vec::with_capacity(packed.encoded_len() as usize);
        packed
            .write(&mut bytes, Endian::Little)
            .expect("the lengths are those of the text");
        // A long column would otherwise be held three times.
        drop(packed);
        let words = bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes);
        words.collect::<Vec<u64>>().into()
    }
}

fn little_endian(words: &[u64]) -> Cow<'_, [u8]> {
    if cfg!(target_endian = "little") {
        return bytemuck::cast_slice(words).into();
    }
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn to_dims(shape: &StringShape) -> Result<Dims> {
    let sizes = shape.dimensions.iter().map(|size| usize::try_from(*size));
    Dims::new(&Result::<Vec<_>, _>::from_iter(sizes).map_err(Error::mismatch)?)
}

/// The size of a `string` array whose payload may be a stand-in.
fn stored_dims(stored: PropertyReader<'_>) -> Result<Vec<usize>> {
    stored.read(Object::SAVED_FORM, |payload| {
        let bytes = little_endian(stand_in::head(payload).as_slice()?);
        let shape = StringShape::read(&mut Slice::new(&bytes), Endian::Little);
        Ok(to_dims(&shape.map_err(Error::mismatch)?)?.to_vec())
    })
}

impl<S: AsRef<str>> FromIterator<S> for StringArray {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        Self::column(strings.into_iter().map(Some))
    }
}

/// A single string.
impl From<&str> for StringArray {
    fn from(text: &str) -> Self {
        Self::from_iter([text])
    }
}

impl TryFrom<&Value> for StringArray {
    type Error = Error;

    fn try_from(value: &Value) -> Result<Self> {
        PropertyReader::of(value, Layout::CLASS)?.read(Object::SAVED_FORM, Self::unpack)
    }
}

impl From<StringArray> for Value {
    fn from(strings: StringArray) -> Self {
        Object::from_saved_form(Layout::CLASS, strings.pack()).into()
    }
}

impl fmt::Debug for StringArray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} string ", self.dims)?;
        f.debug_list().entries(self.iter()).finish()
    }
}

impl Value {
    /// The text of a row of characters, or of a single `string`.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) for any other value, for a missing string, and for
    /// half of a surrogate pair.
    pub fn to_text(&self) -> Result<Cow<'_, str>> {
        let strings = match self {
            Self::Char(array) => return array.to_text(),
            Self::Symbol(text) => return Ok(text.into()),
            _ if self.class_name() == Layout::CLASS => StringArray::try_from(self)?,
            _ => return Err(self.unexpected("text")),
        };
        match (strings.len(), strings.get(0)) {
            (1, Some(text)) => Ok(text.to_owned().into()),
            (1, None) => Err(Error::mismatch("expected text, found a missing string")),
            _ => Err(Error::mismatch(format!(
                "expected one string, found {} strings",
                Size(strings.dims())
            ))),
        }
    }
}
