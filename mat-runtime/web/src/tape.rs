//! How values pass to JavaScript and back.
//!
//! A call across the boundary costs as much as decoding a small value, so values go all at once: as
//! a list of numbers, one long text and a list of typed arrays. A value is a [`Tag`] and then its
//! parts. The text is UTF-8 towards JavaScript, and UTF-16 from it.
//!
//! `package/tape.ts` is the other side.

use std::io::Cursor;

use js_sys::WebAssembly::Memory;
use js_sys::{Array, Float64Array, Uint8Array};
use mat_runtime::{CharArray, Class, Element, Format, MatFile, Value, WriteOptions, Writer};
use wasm_bindgen::prelude::*;

use crate::errors::{Failure, Outcome};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "import('../tape.ts').Tape")]
    pub type Tape;
}

/// In the order of `Tag` in `package/tape.ts`.
#[derive(Clone, Copy)]
pub(crate) enum Tag {
    Double,
    Boolean,
    Text,
    /// One real number of another class than `double`. Like the next four, it becomes a primitive
    /// that does not tell its class.
    Scalar,
    String,
    EmptyRow,
    Symbol,
    Literal,
    Dense,
    Chars,
    Sparse,
    Cell,
    /// One struct.
    Record,
    Struct,
    Function,
    Opaque,
    FixedPoint,
    Strings,
    Categories,
    Names,
    Times,
    Durations,
    Periods,
    Table,
    /// Its number. Its contents follow the values that lead to it, so cycles need no recursion.
    Object,
    Map,
    Objects,
    /// Before a value that an object's member may stand for.
    Remembered,
    /// The number of such a value.
    Recalled,
    /// Real doubles that are among the numbers, since an array of their own would take longer.
    FewDoubles,
}

/// In the order of `CLASSES` in `package/tape.ts`.
pub(crate) const CLASSES: [Class; 11] = {
    use Class::*;
    [
        Double, Single, Int8, UInt8, Int16, UInt16, Int32, UInt32, Int64, UInt64, Logical,
    ]
};

/// Evaluates `$body` with `$type` as the element of a numeric or logical class.
macro_rules! with_class {
    ($class:expr, $type:ident => $body:expr) => {
        with_class!(@arms $class, $type, $body, Single f32, Int8 i8, UInt8 u8, Int16 i16,
            UInt16 u16, Int32 i32, UInt32 u32, Int64 i64, UInt64 u64, Logical bool)
    };
    (@arms $class:expr, $type:ident, $body:expr, $($name:ident $element:ty),*) => {
        match $class {
            $(mat_runtime::Class::$name => { type $type = $element; $body })*
            _ => { type $type = f64; $body }
        }
    };
}
pub(crate) use with_class;

/// An element of a typed array.
pub(crate) trait Typed: Element {
    fn to_js(items: &[Self]) -> JsValue;
    fn from_js(array: JsValue) -> Vec<Self>;
}

macro_rules! typed {
    ($($element:ty: $array:ident),*) => {$(
        impl Typed for $element {
            fn to_js(items: &[Self]) -> JsValue {
                js_sys::$array::from(items).into()
            }

            fn from_js(array: JsValue) -> Vec<Self> {
                js_sys::$array::unchecked_from_js(array).to_vec()
            }
        }
    )*};
}

typed!(f64: Float64Array, f32: Float32Array, i8: Int8Array, u8: Uint8Array, i16: Int16Array,
    u16: Uint16Array, i32: Int32Array, u32: Uint32Array, i64: BigInt64Array, u64: BigUint64Array);

impl Typed for bool {
    fn to_js(items: &[Self]) -> JsValue {
        u8::to_js(bytemuck::cast_slice(items))
    }

    fn from_js(array: JsValue) -> Vec<Self> {
        u8::from_js(array)
            .into_iter()
            .map(|byte| byte != 0)
            .collect()
    }
}

/// The name under which a template is saved.
const TEMPLATE: &str = "template";

#[wasm_bindgen]
#[derive(Default)]
pub struct Recorder {
    numbers: Vec<f64>,
    text: Vec<u8>,
    arrays: Array,
}

#[wasm_bindgen]
impl Recorder {
    /// Its numbers and text lie in the module's memory, so it is valid only until the next call.
    pub fn tape(&self) -> Tape {
        let memory = Memory::unchecked_from_js(wasm_bindgen::memory()).buffer();
        let (numbers, text) = (&self.numbers, &self.text);
        let numbers = Float64Array::new_with_byte_offset_and_length(
            &memory,
            numbers.as_ptr() as u32,
            numbers.len() as u32,
        );
        let text = Uint8Array::new_with_byte_offset_and_length(
            &memory,
            text.as_ptr() as u32,
            text.len() as u32,
        );
        Array::of3(&numbers, &text, &self.arrays).unchecked_into()
    }
}

impl Recorder {
    pub(crate) fn number(&mut self, number: impl Into<f64>) -> &mut Self {
        self.numbers.push(number.into());
        self
    }

    /// Spares the copies of growing, before so many values.
    pub(crate) fn reserve(&mut self, values: usize) {
        // Without the room, it grows as it is filled.
        let _ = self.numbers.try_reserve(values.saturating_mul(3));
    }

    pub(crate) fn tag(&mut self, tag: Tag) -> &mut Self {
        self.number(tag as u8)
    }

    pub(crate) fn count(&mut self, count: usize) -> &mut Self {
        self.number(count as f64)
    }

    pub(crate) fn class(&mut self, class: Class) -> &mut Self {
        self.count(CLASSES.iter().take_while(|other| **other != class).count())
    }

    pub(crate) fn size(&mut self, dims: &[usize]) -> &mut Self {
        self.count(dims.len());
        self.numbers.extend(dims.iter().map(|size| *size as f64));
        self
    }

    /// Half of a surrogate pair cannot go as text, so some go as an array.
    pub(crate) fn chars(&mut self, chars: &CharArray) -> &mut Self {
        if let Some(ascii) = chars.as_ascii() {
            self.text.extend(ascii);
            return self.count(ascii.len());
        }
        match chars.to_text() {
            Ok(text) => self.text(&*text),
            Err(_) => self.number(-2).array(&Vec::from_iter(chars.units())[..]),
        }
    }

    /// `None` becomes `null`. The length is as JavaScript counts it.
    pub(crate) fn text<'a>(&mut self, text: impl Into<Option<&'a str>>) -> &mut Self {
        let Some(text) = text.into() else {
            return self.number(-1);
        };
        self.text.extend(text.as_bytes());
        self.count(match text.is_ascii() {
            true => text.len(),
            false => text.encode_utf16().count(),
        })
    }

    pub(crate) fn texts(&mut self, texts: &[String]) -> &mut Self {
        self.count(texts.len());
        texts.iter().fold(self, |tape, text| tape.text(&**text))
    }

    /// `None` becomes `null`.
    pub(crate) fn array<'a, T: Typed>(&mut self, items: impl Into<Option<&'a [T]>>) -> &mut Self {
        self.arrays
            .push(&items.into().map_or(JsValue::NULL, T::to_js));
        self
    }

    /// What JavaScript only has to give back, as a small MAT-file. So it holds none of our memory,
    /// and outlives a trap. It has no bytes if it cannot be saved.
    pub(crate) fn template(&mut self, template: Option<&Value>) -> &mut Self {
        let saved = |template| {
            let mut bytes = Cursor::new(Vec::new());
            let mut writer = Writer::new(&mut bytes, &WriteOptions::new(Format::V6)).ok()?;
            writer.write(TEMPLATE, template).ok()?;
            writer.finish().ok().map(|()| bytes.into_inner())
        };
        self.array(
            template
                .map(|one| saved(one).unwrap_or_default())
                .as_deref(),
        )
    }
}

pub(crate) struct Player {
    numbers: std::vec::IntoIter<f64>,
    text: Vec<u16>,
    text_used: usize,
    arrays: js_sys::ArrayIntoIter,
}

impl Player {
    pub(crate) fn new(tape: Tape) -> Self {
        let parts: Array = tape.unchecked_into();
        Self {
            numbers: f64::from_js(parts.get(0)).into_iter(),
            text: u16::from_js(parts.get(1)),
            text_used: 0,
            arrays: Array::unchecked_from_js(parts.get(2)).into_iter(),
        }
    }

    pub(crate) fn number(&mut self) -> f64 {
        self.numbers.next().expect("the tape is complete")
    }

    pub(crate) fn tag(&mut self) -> Tag {
        use Tag::*;
        const ALL: [Tag; 27] = [
            Double, Boolean, Text, Scalar, String, EmptyRow, Symbol, Literal, Dense, Chars, Sparse,
            Cell, Record, Struct, Function, Opaque, FixedPoint, Strings, Categories, Names, Times,
            Durations, Periods, Table, Object, Map, Objects,
        ];
        ALL[self.count()]
    }

    pub(crate) fn count(&mut self) -> usize {
        self.number() as usize
    }

    pub(crate) fn flag(&mut self) -> bool {
        self.number() != 0.0
    }

    pub(crate) fn size(&mut self) -> Vec<usize> {
        (0..self.count()).map(|_| self.count()).collect()
    }

    /// `None` for `null`.
    pub(crate) fn units(&mut self) -> Option<&[u16]> {
        let length = usize::try_from(self.number() as i64).ok()?;
        self.text_used += length;
        Some(&self.text[self.text_used - length..self.text_used])
    }

    pub(crate) fn optional_text(&mut self) -> Outcome<Option<String>> {
        let text = self.units().map(String::from_utf16).transpose();
        text.map_err(|_| Failure::mismatch("only char can hold half of a surrogate pair"))
    }

    pub(crate) fn text(&mut self) -> Outcome<String> {
        Ok(self.optional_text()?.unwrap_or_default())
    }

    pub(crate) fn texts(&mut self) -> Outcome<Vec<String>> {
        (0..self.count()).map(|_| self.text()).collect()
    }

    pub(crate) fn optional_array<T: Typed>(&mut self) -> Option<Vec<T>> {
        self.arrays
            .next()
            .filter(|array| !array.is_null())
            .map(T::from_js)
    }

    pub(crate) fn array<T: Typed>(&mut self) -> Vec<T> {
        self.optional_array().unwrap_or_default()
    }

    pub(crate) fn template(&mut self) -> Outcome<Option<Value>> {
        match self.optional_array::<u8>() {
            Some(bytes) if bytes.is_empty() => Err(Failure::mismatch(
                "this value can be loaded, but not saved again",
            )),
            Some(bytes) => Ok(Some(MatFile::from_bytes(bytes)?.read(TEMPLATE)?)),
            None => Ok(None),
        }
    }
}
