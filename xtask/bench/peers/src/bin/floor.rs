//! Times the bare work, on one core and with no parsing.
//!
//! A load reads the file and inflates its zlib streams with libdeflate. A save writes its bytes.

use std::ops::Range;
use std::{fs, io};

use flate2::bufread::ZlibDecoder;
use harness::{Job, Result, timed};
use libdeflater::Decompressor;

/// Where a zlib stream lies, and the length that it inflates to.
type Stream = (Range<usize>, usize);

fn main() -> Result<()> {
    let job = Job::from_arguments()?;
    let streams = match job.format.as_str() {
        "6" => Vec::new(),
        _ => find_streams(&fs::read(&job.input)?),
    };
    let load = || {
        let bytes = fs::read(&job.input)?;
        let mut decompressor = Decompressor::new();
        let mut inflated = Vec::new();
        for (range, length) in &streams {
            let mut data = vec![0; *length];
            decompressor.zlib_decompress(&bytes[range.clone()], &mut data)?;
            inflated.push(data);
        }
        Ok((bytes, inflated))
    };
    job.run(
        load,
        |_| Ok(0),
        |(bytes, _)| Ok(timed(|| fs::write(&job.output, bytes))?.1),
    )
}

/// Tries every zlib header, so Level 5 and HDF5 are treated alike. Checksums rule out false finds.
fn find_streams(bytes: &[u8]) -> Vec<Stream> {
    let mut streams = Vec::new();
    let mut start = 0;
    while let [method, flags, ..] = bytes[start..] {
        let mut length = 1;
        if method == 0x78 && u16::from_be_bytes([method, flags]).is_multiple_of(31) {
            let mut decoder = ZlibDecoder::new(&bytes[start..]);
            if let Ok(inflated) = io::copy(&mut decoder, &mut io::sink()) {
                length = decoder.total_in() as usize;
                streams.push((start..start + length, inflated as usize));
            }
        }
        start += length;
    }
    streams
}
