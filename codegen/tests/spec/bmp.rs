//! BMP: an uncompressed picture.

use binrw::{BinRead, BinWrite};

/// A colour.
#[derive(BinRead, BinWrite, Debug, Clone, Copy, PartialEq)]
pub struct Colour(pub u8, pub u8, #[brw(pad_after = 1)] pub u8);

/// A whole file.
#[derive(BinRead, BinWrite, Debug, Clone, PartialEq)]
#[brw(little, magic = b"BM")]
pub struct Bitmap {
    /// Bytes in the file.
    pub length: u32,
    /// Where the pixels start.
    #[brw(pad_before = 4)]
    pub start: u32,
    /// Pixels across.
    #[brw(magic = 40u32)]
    pub width: i32,
    /// Rows; negative if the top one is first.
    pub height: i32,
    /// Bits in a pixel.
    #[brw(magic = 1u16, pad_after = 24)]
    #[br(assert(matches!(depth, 1 | 4 | 8 | 24)))]
    pub depth: u16,
    /// The colours of pixels of up to 8 bits.
    #[br(if(depth <= 8), count = 1 << depth)]
    pub palette: Vec<Colour>,
    /// Rows, each padded to 4 bytes.
    #[br(count = (width * i32::from(depth) + 31) / 32 * height.abs())]
    pub pixels: Vec<u32>,
}
