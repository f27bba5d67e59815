//! Code that is written against binrw.

use binrw::io::{Cursor, Read, Seek, SeekFrom, Write};
use binrw::{BinRead, BinResult, BinWrite, Endian, binrw};

/// Seven bits to a byte, in at most two bytes.
#[derive(Debug)]
pub struct Varint(pub u16);

impl BinRead for Varint {
    type Args<'a> = ();

    fn read_options<R: Read + Seek>(reader: &mut R, _: Endian, (): ()) -> BinResult<Self> {
        Ok(Self(match u8::read(reader)? {
            low @ ..128 => low.into(),
            low => u16::from(low - 128) | u16::from(u8::read(reader)?) << 7,
        }))
    }
}

impl BinWrite for Varint {
    type Args<'a> = ();

    fn write_options<W: Write + Seek>(&self, writer: &mut W, _: Endian, (): ()) -> BinResult<()> {
        match self.0 {
            small @ ..128 => (small as u8).write(writer),
            large => [large as u8 | 128, (large >> 7) as u8].write(writer),
        }
    }
}

/// A number below a limit.
#[binrw]
#[brw(big)]
#[br(import { limit: u16 = 768 })]
#[derive(Debug)]
pub struct Small(#[br(assert(self_0 < limit, "it is too large"))] pub u16);

#[binrw::parser(reader, endian)]
fn read_reversed(count: u8) -> BinResult<Vec<Small>> {
    let each = (0..count).map(|_| Small::read_options(reader, endian, binrw::args! { limit: 770 }));
    let mut items = each.collect::<BinResult<Vec<_>>>()?;
    items.reverse();
    Ok(items)
}

#[binrw::writer(writer)]
#[allow(clippy::ptr_arg, reason = "binrw passes the field itself")]
fn write_reversed(items: &Vec<Small>) -> BinResult<()> {
    items.iter().rev().try_for_each(|item| item.write(writer))
}

/// Fields that the spec's own code reads and writes.
#[binrw]
#[derive(Debug)]
pub struct Custom {
    pub number: Varint,
    pub count: u8,
    #[br(parse_with = read_reversed, args(count))]
    #[bw(write_with = write_reversed)]
    pub items: Vec<Small>,
    #[br(parse_with = |reader, _, (): ()| Ok(Seek::stream_position(reader)?))]
    #[bw(ignore)]
    pub end: u64,
    #[br(parse_with = binrw::helpers::until_eof_with(Small::read_options))]
    #[br(args { limit: u16::MAX - u16::from(count) })]
    pub rest: Vec<Small>,
}

/// A number that is not 9.
#[binrw]
#[brw(big)]
pub struct Plain(#[br(assert(self_0 != 9, "it is 9"))] pub u16);

impl Plain {
    /// Uses binrw's methods, which have the names of generated ones.
    pub fn round_trip(bytes: &[u8]) -> BinResult<Vec<u8>> {
        let mut cursor = Cursor::new(Vec::new());
        Self::read(&mut Cursor::new(bytes))?.write(&mut cursor)?;
        Ok(cursor.into_inner())
    }
}

/// A stream that adds up the bytes that pass through it.
pub struct Summed<T> {
    inner: T,
    sum: u8,
}

impl<T> Summed<T> {
    fn new(inner: T) -> Self {
        Self { inner, sum: 0 }
    }

    fn add(&mut self, bytes: &[u8]) -> usize {
        self.sum = bytes
            .iter()
            .fold(self.sum, |sum, byte| sum.wrapping_add(*byte));
        bytes.len()
    }
}

impl<T: Read> Read for Summed<T> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.inner.read(buffer)?;
        Ok(self.add(&buffer[..length]))
    }
}

impl<T: Write> Write for Summed<T> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let length = self.inner.write(bytes)?;
        Ok(self.add(&bytes[..length]))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.inner.flush()
    }
}

impl<T: Seek> Seek for Summed<T> {
    fn seek(&mut self, target: SeekFrom) -> std::io::Result<u64> {
        self.inner.seek(target)
    }
}

/// Two bytes and their sum.
#[binrw]
#[brw(stream = stream, map_stream = Summed::new)]
#[derive(Debug)]
pub struct Checked {
    pub bytes: [u8; 2],
    #[br(assert(sum == stream.sum.wrapping_sub(sum)))]
    #[bw(calc = stream.sum)]
    sum: u8,
}
