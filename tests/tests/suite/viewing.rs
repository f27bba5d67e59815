//! A viewer for tests, which takes and gives JSON.

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use mat_runtime::viewer::Viewer;
use mat_runtime::{ReadOptions, Result};
use serde_json::Value as Json;

pub struct Viewing {
    viewer: Viewer,
    bytes_read: Arc<AtomicU64>,
    /// What the last request wrote.
    pub download: Vec<u8>,
}

impl Viewing {
    /// The file is called `test.mat`.
    pub fn of(bytes: Vec<u8>) -> Self {
        let bytes_read = Arc::new(AtomicU64::new(0));
        let reader = Counted(Cursor::new(bytes), Arc::clone(&bytes_read));
        let options = ReadOptions::new().file_name("test.mat");
        Self {
            viewer: Viewer::open(reader, &options).unwrap(),
            bytes_read,
            download: Vec::new(),
        }
    }

    pub fn try_ask(&mut self, method: &str, arguments: Json) -> Result<Json> {
        self.download.clear();
        let out = &mut Cursor::new(&mut self.download);
        let answer = self.viewer.ask(method, &arguments.to_string(), out)?;
        Ok(serde_json::from_str(&answer).unwrap())
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, arguments: Json) -> Json {
        self.try_ask(method, arguments).unwrap()
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
    }
}

struct Counted(Cursor<Vec<u8>>, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

impl Seek for Counted {
    fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
        self.0.seek(to)
    }
}
