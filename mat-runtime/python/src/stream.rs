//! A Python file object as a source of bytes.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::work::Control;

/// It keeps a position of its own.
pub struct Stream {
    object: Py<PyAny>,
    control: Arc<Control>,
    position: u64,
}

impl Stream {
    pub fn new(object: Py<PyAny>, control: Arc<Control>) -> Self {
        Self {
            object,
            control,
            position: 0,
        }
    }
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        /// Each read makes a `bytes` of this length beside the buffer.
        const LONGEST: usize = 4 << 20;
        let count = self.control.call(|py| {
            let object = self.object.bind(py);
            object.call_method1("seek", (self.position,))?;
            let bytes = object.call_method1("read", (out.len().min(LONGEST),))?;
            let bytes: PyBackedBytes = bytes.extract()?;
            let part = out.get_mut(..bytes.len());
            part.ok_or_else(|| PyOSError::new_err("read gave more bytes than were asked for"))?
                .copy_from_slice(&bytes);
            Ok(bytes.len())
        })?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Stream {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.control.call(|py| {
                self.object.call_method1(py, "seek", (offset, 2))?;
                self.object.call_method0(py, "tell")?.extract(py)
            })?,
        };
        Ok(self.position)
    }
}
