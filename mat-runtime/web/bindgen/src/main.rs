//! Writes the JavaScript side of a WebAssembly module: `bindgen MODULE FOLDER`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        bail!("give a module, and a folder to write to");
    };
    let folder = Path::new(folder);
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).no_modules(true)?;
    bindgen.remove_name_section(true);
    let mut output = bindgen.typescript(true).generate_output()?;
    fs::create_dir_all(folder)?;
    fs::write(folder.join("mat.wasm"), output.wasm_mut().emit_wasm())?;
    // The glue serves one instance. Inside a function, it can be made anew after a trap.
    let (script, types) = (output.js(), output.ts().context("there are no types")?);
    let script = format!("export function newGlue() {{\n{script}\nreturn wasm_bindgen;\n}}\n");
    let types = format!("{types}\nexport {{ wasm_bindgen as Glue }};\n{NEW_GLUE}\n");
    fs::write(folder.join("glue.js"), script)?;
    Ok(fs::write(folder.join("glue.d.ts"), types)?)
}

const NEW_GLUE: &str = "export declare function newGlue(): typeof wasm_bindgen;";
