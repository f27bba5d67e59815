//! zlib's state for inflating. It goes through zlib's C interface, since only that can copy a state.

use std::cell::Cell;
use std::ffi::c_int;

use libz_rs_sys::{self as zlib, z_stream};
use zlib_rs::{InflateFlush, Status};

thread_local! {
    /// Making a state takes longer than inflating the header of a variable.
    static SPARE: Cell<Option<Initialised>> = const { Cell::new(None) };
}

/// A stream that `inflateInit2_` or `inflateCopy` has set up. zlib asks that it does not move.
struct Initialised(Box<z_stream>);

// SAFETY: it alone owns zlib's allocation, and the buffers that it points to are used only in a call.
unsafe impl Send for Initialised {}

impl Drop for Initialised {
    fn drop(&mut self) {
        // SAFETY: the stream is initialised, and is not used again.
        unsafe { zlib::inflateEnd(&mut *self.0) };
    }
}

/// The input is no valid stream.
#[derive(Debug, PartialEq)]
pub(super) struct Invalid;

pub(super) struct InflateState {
    /// `None` only while it is dropped.
    stream: Option<Initialised>,
    // zlib's own totals have 32 bits on Windows.
    total_in: u64,
    total_out: u64,
}

impl InflateState {
    /// About the bytes that one takes: its window and its tables.
    pub(super) const SIZE: u64 = 48 << 10;

    /// For a zlib stream, whose header and checksum it verifies.
    pub(super) fn new() -> Self {
        Self::with_window(super::WINDOW_BITS.into())
    }

    /// For deflate blocks alone.
    pub(super) fn raw() -> Self {
        Self::with_window(-c_int::from(super::WINDOW_BITS))
    }

    fn with_window(bits: c_int) -> Self {
        let spare = SPARE.try_with(Cell::take).ok().flatten();
        let mut stream = spare.unwrap_or_else(|| {
            let (mut stream, size) = (Box::default(), size_of::<z_stream>() as c_int);
            // SAFETY: a default stream has an allocator, and the version and size are zlib's own.
            let code =
                unsafe { zlib::inflateInit2_(&mut *stream, bits, zlib::zlibVersion(), size) };
            assert_eq!(code, zlib::Z_OK, "there is memory for a window");
            Initialised(stream)
        });
        // SAFETY: the stream is initialised.
        unsafe { zlib::inflateReset2(&mut *stream.0, bits) };
        Self {
            stream: Some(stream),
            total_in: 0,
            total_out: 0,
        }
    }

    /// A state that goes on from the same place. `None` before the first call, or with no memory left.
    pub(super) fn try_clone(&self) -> Option<Self> {
        let (mut copy, source) = (Box::default(), self.stream.as_ref()?);
        // SAFETY: the source is initialised. A copy that failed may share its memory, so it is not ended.
        let code = unsafe { zlib::inflateCopy(&mut *copy, &*source.0) };
        (code == zlib::Z_OK).then(|| Self {
            stream: Some(Initialised(copy)),
            ..*self
        })
    }

    pub(super) fn total_in(&self) -> u64 {
        self.total_in
    }

    pub(super) fn total_out(&self) -> u64 {
        self.total_out
    }

    /// Takes and gives at most 4 GiB.
    pub(super) fn decompress(
        &mut self,
        input: &[u8],
        out: &mut [u8],
        flush: InflateFlush,
    ) -> Result<Status, Invalid> {
        let stream = &mut *self.stream.as_mut().ok_or(Invalid)?.0;
        let lengths = [input.len(), out.len()].map(|length| length.try_into().unwrap_or(u32::MAX));
        (stream.next_in, stream.next_out) = (input.as_ptr(), out.as_mut_ptr());
        [stream.avail_in, stream.avail_out] = lengths;
        // SAFETY: the stream is initialised, and was just given buffers of at least these lengths.
        let code = unsafe { zlib::inflate(stream, flush as c_int) };
        self.total_in += u64::from(lengths[0] - stream.avail_in);
        self.total_out += u64::from(lengths[1] - stream.avail_out);
        match code {
            zlib::Z_OK => Ok(Status::Ok),
            zlib::Z_STREAM_END => Ok(Status::StreamEnd),
            zlib::Z_BUF_ERROR => Ok(Status::BufError),
            _ => Err(Invalid),
        }
    }
}

impl Drop for InflateState {
    fn drop(&mut self) {
        // A thread that is ending keeps nothing.
        let _ = SPARE.try_with(|spare| spare.set(self.stream.take()));
    }
}
