//! One example: some variables, and the MATLAB statements that stand for them.

use std::io::Cursor;

use anyhow::{Result, ensure};
use mat_runtime::{ByteOrder, Format, ReadOptions, Value, Workspace, WriteOptions, Writer};

#[derive(Clone)]
pub struct Example {
    pub title: &'static str,
    pub statements: &'static str,
    /// What to notice in the bytes.
    pub note: &'static str,
    pub variables: Workspace,
    pub byte_order: ByteOrder,
}

impl Example {
    /// An example with the one variable `x`.
    pub fn new(title: &'static str, statements: &'static str, value: impl Into<Value>) -> Self {
        Self {
            title,
            statements,
            note: "",
            variables: Workspace::from_iter([("x", value.into())]),
            byte_order: ByteOrder::Little,
        }
    }

    pub fn note(self, note: &'static str) -> Self {
        Self { note, ..self }
    }

    /// The file that the writer makes, once it is known to read back as the same values.
    pub fn file(&self, format: Format) -> Result<Vec<u8>> {
        let mut file = Cursor::new(Vec::new());
        let options = WriteOptions::new(format).byte_order(self.byte_order);
        let mut writer = Writer::new(&mut file, &options)?;
        for variable in self.variables.iter() {
            writer.write_variable(variable)?;
        }
        writer.finish()?;
        let file = file.into_inner();
        let loaded = ReadOptions::new().open_bytes(file.clone())?.load()?;
        ensure!(loaded == self.variables, "it does not read back the same");
        Ok(file)
    }
}
