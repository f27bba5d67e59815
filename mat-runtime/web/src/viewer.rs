//! The viewer's requests.

use std::io::Write;

use mat_runtime::{Error, ReadOptions};
use wasm_bindgen::prelude::*;

use crate::errors::Failure;
use crate::sink::{self, Sink};
use crate::source::{Reader, Source};

#[wasm_bindgen]
pub struct Viewer(mat_runtime::viewer::Viewer);

#[wasm_bindgen]
impl Viewer {
    #[wasm_bindgen(constructor)]
    pub fn new(source: Source, name: &str) -> Result<Self, Failure> {
        let options = ReadOptions::new().file_name(name);
        let viewer = mat_runtime::viewer::Viewer::open(Reader::new(source), &options);
        viewer.map(Self).map_err(|error| Failure::unworded(&error))
    }

    pub fn ask(&mut self, method: &str, json: &str, sink: Sink) -> Result<String, Failure> {
        let mut download = sink::buffered(sink);
        let answer = self.0.ask(method, json, &mut download);
        let answer = answer.map_err(|error| Failure::unworded(&error))?;
        download.flush().map_err(Error::from)?;
        Ok(answer)
    }
}
