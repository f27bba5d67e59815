//! The WebAssembly part of the npm package.

use std::io::Cursor;

use mat_runtime::ReadOptions;
use wasm_bindgen::prelude::*;

/// The answer to one of the viewer's requests about a file in memory.
#[wasm_bindgen]
pub fn ask(bytes: Vec<u8>, method: &str, arguments: &str) -> Result<String, JsError> {
    let mut viewer = mat_runtime::viewer::Viewer::open(Cursor::new(bytes), &ReadOptions::new())?;
    Ok(viewer.ask(method, arguments, &mut Cursor::new(Vec::new()))?)
}
