//! Every kind of field and directive.

use binrw::{BinRead, BinWrite, NullString, args, binread, binrw, helpers::until_eof};

type Id = u16;
const PAIR: usize = 1 + 1;

#[binrw]
#[derive(Debug)]
pub struct Numbers {
    pub small: u8,
    pub signed: [i8; PAIR],
    #[brw(big)]
    pub id: Id,
    #[brw(little)]
    pub wide: [[i16; 2]; 2],
    #[br(is_big = small > 1)]
    #[bw(is_big = *small > 1)]
    pub chosen: i32,
    #[br(is_little = small > 1)]
    #[bw(is_little = *small > 1)]
    pub other: i64,
    pub huge: [u128; 1],
    pub floats: [f32; 2],
    pub double: f64,
}

#[binrw]
#[brw(magic = 1u8)]
#[derive(Debug)]
pub struct Marker;

/// Names that generated code would like for itself.
#[binrw]
#[derive(Debug)]
pub struct Clashes {
    pub source: u8,
    pub endian: u8,
    pub field: u8,
    pub count: u8,
    pub r#type: u8,
    #[br(count = count + field)]
    pub sink: Vec<u16>,
}

#[binrw]
#[derive(Debug)]
pub struct Padded {
    pub gap: u8,
    #[br(pad_before = gap % 4)]
    #[bw(pad_before = gap % 4)]
    #[brw(align_after = 4)]
    pub first: u8,
    #[brw(pad_size_to = 6)]
    pub name: NullString,
    #[br(count = 3)]
    #[bw(pad_size_to = 3)]
    pub code: Vec<u8>,
    #[brw(magic = b'\0', align_before = 2, pad_after = 1)]
    pub last: u16,
}

#[binrw]
#[derive(Debug)]
pub struct Conditional {
    pub flags: u8,
    #[br(if(flags & 1 != 0))]
    pub optional: Option<u16>,
    #[brw(if(flags & 2 != 0))]
    pub zero: u16,
    #[br(if(flags & 4 != 0, 7))]
    #[bw(if(flags & 4 != 0))]
    pub seven: u8,
    #[br(if(flags & 1 == 0), count = 2)]
    pub bytes: Vec<u8>,
    #[brw(ignore)]
    pub note: String,
    #[br(calc = (0..flags).map(|step| u32::from(step) * 2).collect())]
    #[bw(ignore)]
    pub steps: Vec<u32>,
    #[br(temp, calc = flags / 2)]
    #[bw(ignore)]
    half: u8,
    #[br(assert(last != half || half == 0, "{last} is <half> of *the* flags | `{}`", flags))]
    #[bw(assert(*last != 255, "255 is never written"))]
    pub last: u8,
}

#[binrw]
#[br(import(width: u8))]
#[derive(Debug, Clone)]
pub struct Row {
    #[br(count = width)]
    pub cells: Vec<u8>,
}

#[binrw]
#[brw(import { scale: u8, bias: u8 = 3 })]
#[derive(Debug)]
pub struct Scaled {
    #[br(assert(raw <= scale + bias))]
    pub raw: u8,
}

#[binrw]
#[derive(Debug)]
pub struct Table {
    pub width: u8,
    pub height: u8,
    #[br(count = height, args { inner: (width / 2 + 1,) })]
    pub rows: Vec<Row>,
    #[br(args(width))]
    pub footers: [Row; 2],
    #[br(args { count: height.into(), inner: args! { count: 2 } })]
    pub pairs: Vec<Vec<i16>>,
    #[br(args { scale: width })]
    #[bw(args { scale: *width })]
    pub scaled: Box<Scaled>,
    #[br(parse_with = until_eof)]
    pub rest: Vec<u8>,
}

impl Table {
    pub fn first_row(&self) -> Option<&Row> {
        self.rows.first()
    }
}

/// Expressions that would panic or wrap if they were copied as they are.
#[binrw]
#[derive(Debug)]
pub struct Sums {
    pub a: u8,
    pub b: i8,
    #[br(count = b)]
    pub sizes: Vec<i8>,
    #[br(calc = [a - 1, 100 / a, 100 % a, 1 << a, 128 >> a, a.pow(2), a.next_multiple_of(3)])]
    #[bw(ignore)]
    pub results: [u8; 7],
    #[br(calc = -sizes[usize::from(a) - 1] + sizes.iter().product::<i8>())]
    #[bw(ignore)]
    pub picked: i8,
    #[br(assert(sizes.iter().fold(0, |a, size| a + size * 2) != i8::try_from(last).unwrap()))]
    pub last: u8,
}

/// Rules that look inside a payload.
#[binrw]
#[derive(Debug)]
#[br(assert(self.checksum() != 5 && !is_blank(&self)))]
pub struct Checked {
    #[br(count = 3)]
    #[br(assert(data[0] < 9 && data != [1, 1, 1], "bad data: {data:?}"))]
    pub data: Vec<u8>,
    #[br(parse_with = until_eof)]
    pub words: Vec<u16>,
}

impl Checked {
    pub fn new(word: u16) -> Self {
        Self {
            data: vec![1, 2, 3],
            words: vec![word],
        }
    }

    pub fn checksum(&self) -> u8 {
        self.data.iter().fold(0, |sum, byte| sum ^ byte)
    }
}

fn is_blank(checked: &Checked) -> bool {
    checked.data.as_slice() == [0; 3]
}

#[binread]
#[derive(Debug)]
pub struct OnlyRead {
    #[br(temp)]
    length: u8,
    #[br(temp, count = length)]
    letters: Vec<u8>,
    #[br(try_calc = String::from_utf8(letters))]
    pub text: String,
}

#[derive(BinWrite)]
pub struct OnlyWritten {
    pub values: Vec<u16>,
    #[bw(if(values.is_empty(), 9))]
    pub filler: u8,
}

#[derive(BinRead, BinWrite)]
pub struct Nothing {}

#[derive(BinRead, BinWrite)]
pub struct Nothings {
    pub count: u64,
    #[br(count = count)]
    pub items: Vec<Nothing>,
}

/// Uses of fields that only their types in the spec allow.
#[binrw]
#[derive(Debug)]
pub struct Idioms {
    #[br(assert(name.0.len() < Self::LONGEST, "{name} is too long"))]
    pub name: NullString,
    #[br(count = 2, assert(&code != b"\x01\x01"))]
    pub code: Vec<u8>,
    #[br(count = 1, assert(sizes != [0]))]
    pub sizes: Vec<u16>,
    #[br(calc = sizes.clone())]
    #[bw(ignore)]
    pub copy: Vec<u16>,
}

impl Idioms {
    const LONGEST: usize = 4;

    pub fn title(&self) -> String {
        format!("{}{}", self.name, Self::LONGEST) + &self.name.to_string()
    }
}

/// In Rust the bytes are field 0, since the length is left out.
#[binrw]
#[derive(Debug)]
pub struct Counted(
    #[bw(calc = self_1.len() as u8)] u8,
    #[br(count = self_0)] Vec<u8>,
);

#[binrw]
#[derive(Debug)]
pub struct Sorted(#[br(assert(self_0.0.is_sorted()))] Counted);
