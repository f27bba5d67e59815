//! Reads a file that JavaScript holds.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};

use wasm_bindgen::prelude::*;

use crate::errors::io_error;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "import('../sources.ts').Source")]
    pub type Source;

    #[wasm_bindgen(method, getter)]
    fn size(this: &Source) -> f64;

    #[wasm_bindgen(method, catch)]
    fn read(this: &Source, offset: f64, into: &mut [u8]) -> Result<(), JsValue>;
}

/// Reading this much of a `File` takes about as long as reading one byte.
const BLOCK: usize = 64 << 10;
const MOST_BLOCKS: usize = 256;
/// A read of a `File` makes a buffer of its own, which should not be huge.
const LONGEST_READ: usize = 16 << 20;

pub(crate) struct Reader {
    source: Source,
    size: u64,
    position: u64,
    /// With their offsets. The one that was used last comes first.
    blocks: VecDeque<(u64, Vec<u8>)>,
}

impl Reader {
    pub(crate) fn new(source: Source) -> Self {
        Self {
            size: source.size() as u64,
            source,
            position: 0,
            blocks: VecDeque::new(),
        }
    }

    fn fill(&self, offset: u64, into: &mut [u8]) -> io::Result<()> {
        self.source.read(offset as f64, into).map_err(io_error)
    }

    fn block(&mut self, start: u64) -> io::Result<&[u8]> {
        let found = self.blocks.iter().position(|block| block.0 == start);
        if found != Some(0) {
            let block = match found.and_then(|index| self.blocks.remove(index)) {
                Some(block) => block,
                None => {
                    let mut bytes = vec![0; (self.size - start).min(BLOCK as u64) as usize];
                    self.fill(start, &mut bytes)?;
                    (start, bytes)
                }
            };
            self.blocks.truncate(MOST_BLOCKS - 1);
            self.blocks.push_front(block);
        }
        Ok(&self.blocks[0].1)
    }
}

impl Read for Reader {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let position = self.position;
        let left = self.size.saturating_sub(position);
        let wanted = left.min(out.len().min(LONGEST_READ) as u64) as usize;
        let count = match wanted {
            0 => 0,
            BLOCK.. => self.fill(position, &mut out[..wanted]).map(|()| wanted)?,
            _ => {
                let skipped = position % BLOCK as u64;
                (&self.block(position - skipped)?[skipped as usize..]).read(out)?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = sought(to, self.position, self.size)?;
        Ok(self.position)
    }
}

pub(crate) fn sought(to: SeekFrom, position: u64, size: u64) -> io::Result<u64> {
    let sought = match to {
        SeekFrom::Start(offset) => Some(offset),
        SeekFrom::Current(step) => position.checked_add_signed(step),
        SeekFrom::End(step) => size.checked_add_signed(step),
    };
    sought.ok_or(io::ErrorKind::InvalidInput.into())
}
