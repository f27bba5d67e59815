//! WAV: a RIFF file of sound.

use binrw::{binrw, helpers::until_eof};

/// The most channels that are accepted.
pub const MAX_CHANNELS: u16 = 1 << 3;

/// How samples are stored.
#[binrw]
#[brw(repr = u16)]
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Encoding {
    /// Integers.
    Pcm = 1,
    /// IEEE 754.
    Float = 3,
}

/// What the samples of a [`Chunk`] mean.
#[binrw]
#[derive(Debug, Clone, PartialEq)]
#[br(assert(frame_length == channels * (bits / 8), "a frame is {} bytes long", channels * (bits / 8)))]
pub struct Format {
    /// Integers or floats.
    pub encoding: Encoding,
    /// Samples in a frame.
    #[br(assert((1..=MAX_CHANNELS).contains(&channels), "there cannot be {channels} channels"))]
    pub channels: u16,
    /// Frames a second.
    pub rate: u32,
    /// Bytes a second.
    pub byte_rate: u32,
    /// Bytes in a frame.
    pub frame_length: u16,
    /// Bits in a sample.
    pub bits: u16,
}

/// A part of the file.
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub enum Chunk {
    /// The format.
    #[brw(magic = b"fmt ")]
    Format(u32, #[brw(pad_size_to = 18)] Format),
    /// Anything else, such as `data`.
    Other {
        /// Four letters.
        id: [u8; 4],
        /// Bytes in the body.
        #[bw(try_calc = u16::try_from(body.len()).map(u32::from))]
        #[br(assert(length < 1 << 16))]
        length: u32,
        /// The body.
        #[br(count = length)]
        #[brw(align_after = 2)]
        body: Vec<u8>,
    },
}

/// A whole file.
#[binrw]
#[brw(little, magic = b"RIFF")]
#[derive(Debug, Clone, PartialEq)]
pub struct Wave {
    /// Bytes that follow.
    pub length: u32,
    /// The chunks.
    #[brw(magic = b"WAVE")]
    #[br(parse_with = until_eof)]
    pub chunks: Vec<Chunk>,
}
