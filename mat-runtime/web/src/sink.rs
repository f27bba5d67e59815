//! Writes a file that JavaScript holds, so that it need not fit in the module's memory.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use wasm_bindgen::prelude::*;

use crate::errors::io_error;
use crate::source::sought;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "import('../sinks.ts').Sink")]
    pub type Sink;

    #[wasm_bindgen(method, catch)]
    fn write(this: &Sink, offset: f64, bytes: &[u8]) -> Result<(), JsValue>;
}

pub(crate) struct Output {
    sink: Sink,
    size: u64,
    position: u64,
}

pub(crate) fn buffered(sink: Sink) -> BufWriter<Output> {
    let output = Output {
        sink,
        size: 0,
        position: 0,
    };
    BufWriter::with_capacity(64 << 10, output)
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let offset = self.position as f64;
        self.sink.write(offset, bytes).map_err(io_error)?;
        self.position += bytes.len() as u64;
        self.size = self.size.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = sought(to, self.position, self.size)?;
        Ok(self.position)
    }
}
