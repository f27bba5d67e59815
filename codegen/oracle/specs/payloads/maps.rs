//! `map`, `try_map`, `repr` and `try`.

use binrw::{NullString, binrw};

fn halve(stored: u16) -> u8 {
    (stored / 2) as u8
}

fn double(value: &u8) -> u16 {
    u16::from(*value) * 2
}

/// A `map` of each form, beside a payload.
#[binrw]
#[derive(Debug)]
pub struct Mapped {
    #[br(map = |flag: u8| flag != 0)]
    #[bw(map = |flag| u8::from(*flag))]
    pub flag: bool,
    #[br(map = halve)]
    #[bw(map = double)]
    pub half: u8,
    #[br(try_map = |digit: u8| char::from_digit(digit.into(), 3).ok_or("not a digit"))]
    #[bw(try_map = |digit| digit.to_digit(3).ok_or("not a digit").map(|digit| digit as u8))]
    pub digit: char,
    pub length: u8,
    #[br(if(flag), map = |less: u8| Some(length - less))]
    #[bw(map = |rest| rest.map(|rest| length - rest))]
    pub rest: Option<u8>,
    #[br(count = length)]
    pub data: Vec<u8>,
}

/// Text of two kinds.
#[binrw]
#[derive(Debug)]
pub struct Named {
    pub length: u8,
    #[br(count = length, try_map = String::from_utf8)]
    #[bw(map = |name| name.as_bytes())]
    pub name: String,
    #[br(map = |text: NullString| text.to_string())]
    #[bw(map = |text| NullString::from(text.as_str()))]
    pub note: String,
}

/// The compiler alone knows what is stored, and a later field sees what was written.
#[binrw]
#[derive(Debug)]
pub struct Inferred {
    #[br(map = u16::from_be_bytes)]
    #[bw(map = |number| number.to_be_bytes())]
    pub number: u16,
    #[bw(map = |small| *small + 1)]
    #[br(map = |stored: u8| stored - 1)]
    pub small: u8,
    #[bw(calc = small)]
    pub echo: u8,
}

/// A whole type that is stored as a byte.
#[binrw]
#[br(map = |byte: u8| Self { low: byte & 15, high: byte >> 4 }, assert(*low != 1))]
#[bw(map = |nibbles: &Self| nibbles.low | nibbles.high << 4)]
#[derive(Debug)]
pub struct Nibbles {
    pub low: u8,
    pub high: u8,
}

/// An enum that converts from its `repr`.
#[binrw]
#[brw(repr = u8)]
#[derive(Debug)]
pub enum Level {
    Off,
    On(u8),
}

impl TryFrom<u8> for Level {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        match number {
            0 => Ok(Self::Off),
            1 => Err("1 is reserved"),
            _ => Ok(Self::On(number)),
        }
    }
}

impl From<&Level> for u8 {
    fn from(level: &Level) -> Self {
        match level {
            Level::Off => 0,
            Level::On(number) => *number,
        }
    }
}

/// One byte, which is not 0.
#[binrw]
#[derive(Debug)]
pub struct Marked(#[br(assert(self_0 > 0))] pub u8);

/// Fields that may fail.
#[binrw]
#[derive(Debug)]
pub struct Attempts {
    #[br(repr = u8)]
    #[bw(repr = u8)]
    pub level: Level,
    #[br(try)]
    pub marked: Option<Marked>,
    pub between: u8,
    #[br(try)]
    pub last: u32,
}

/// It has a payload, and a `Debug` of its own.
#[binrw]
pub struct Secret(#[br(count = 2)] pub Vec<u8>);

impl std::fmt::Debug for Secret {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Secret of {}", self.0.len())
    }
}

/// It derives `Debug` around one that does not.
#[binrw]
#[derive(Debug)]
pub struct Envelope {
    pub secret: Secret,
    #[br(count = 1)]
    pub stamp: Vec<u8>,
}
