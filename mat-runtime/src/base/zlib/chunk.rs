//! Whole zlib streams in memory, through libdeflate if it is there.

/// Inflates an intact stream that is all of `input` and fits in `out`, and gives its length.
#[cfg(feature = "libdeflate")]
#[inline]
pub(crate) fn inflate_alone(input: &[u8], out: &mut [u8]) -> Option<usize> {
    // Its own zlib reader does not tell where a stream ends. A checksum in the last bytes does.
    let (_, rest) = input
        .split_first_chunk()
        .filter(|(header, _)| super::is_header(**header))?;
    let (blocks, checksum) = rest.split_last_chunk()?;
    let length = inflate_blocks(blocks, out)?;
    (libdeflater::adler32(&out[..length]) == u32::from_be_bytes(*checksum)).then_some(length)
}

/// Inflates raw deflate blocks up to the last, and gives their length.
#[cfg(feature = "libdeflate")]
#[inline]
pub(super) fn inflate_blocks(blocks: &[u8], out: &mut [u8]) -> Option<usize> {
    use libdeflater::Decompressor;
    use std::cell::RefCell;
    thread_local! {
        static INFLATER: RefCell<Option<Decompressor>> = const { RefCell::new(None) };
    }
    INFLATER.with_borrow_mut(|inflater| {
        let inflater = inflater.get_or_insert_with(Decompressor::new);
        inflater.deflate_decompress(blocks, out).ok()
    })
}

/// Inflates an intact stream that is all of `input` and fits in `out`, and gives its length.
#[cfg(not(feature = "libdeflate"))]
#[inline]
pub(crate) fn inflate_alone(input: &[u8], out: &mut [u8]) -> Option<usize> {
    inflate_first(input, out)
        .filter(|(read, _)| *read == input.len())
        .map(|(_, written)| written)
}

/// Inflates an intact stream at the start of `input`, and gives the bytes read and written.
#[cfg(any(feature = "v73", not(feature = "libdeflate")))]
fn inflate_first(input: &[u8], out: &mut [u8]) -> Option<(usize, usize)> {
    use zlib_rs::{InflateFlush, Status};
    let mut inflater = super::state::InflateState::new();
    let mut status = Ok(Status::Ok);
    // One call takes at most 4 GiB.
    while status == Ok(Status::Ok) {
        let (read, written) = (inflater.total_in() as usize, inflater.total_out() as usize);
        status = inflater.decompress(&input[read..], &mut out[written..], InflateFlush::NoFlush);
    }
    (status == Ok(Status::StreamEnd))
        .then(|| (inflater.total_in() as usize, inflater.total_out() as usize))
}

/// Inflates a stream that must fill `out`.
#[cfg(feature = "v73")]
pub(crate) fn inflate_exact(input: &[u8], out: &mut [u8]) -> crate::base::Result<()> {
    let length = inflate_alone(input, out).or_else(|| Some(inflate_first(input, out)?.1));
    if length == Some(out.len()) {
        return Ok(());
    }
    let length = out.len();
    Err(crate::base::Error::damaged(format!(
        "the compressed data is damaged, or does not hold {length} bytes"
    )))
}

/// One zlib stream, at a level from 0 to 9.
#[cfg(feature = "libdeflate")]
pub(crate) fn deflate(input: &[u8], level: u8) -> Vec<u8> {
    use libdeflater::{CompressionLvl, Compressor};
    use std::cell::RefCell;
    thread_local! {
        static DEFLATERS: RefCell<[Option<Compressor>; 10]> = RefCell::default();
    }
    DEFLATERS.with_borrow_mut(|deflaters| {
        let deflater = deflaters[usize::from(level)].get_or_insert_with(|| {
            Compressor::new(CompressionLvl::new(level.into()).unwrap_or_default())
        });
        let mut out = vec![0; deflater.zlib_compress_bound(input.len())];
        let length = deflater
            .zlib_compress(input, &mut out)
            .expect("the bound leaves room");
        out.truncate(length);
        out
    })
}

/// One zlib stream, at a level from 0 to 9.
#[cfg(not(feature = "libdeflate"))]
pub(crate) fn deflate(input: &[u8], level: u8) -> Vec<u8> {
    let mut out = vec![0; zlib_rs::compress_bound(input.len())];
    let length =
        zlib_rs::compress_slice(&mut out, input, zlib_rs::DeflateConfig::new(level.into()))
            .0
            .len();
    out.truncate(length);
    out
}
