//! Times the `matrw` crate.

use std::fs;
use std::io::Write;

use harness::{Job, Result, timed};
use matrw::{MatFile, MatVariable};

fn main() -> Result<()> {
    let job = Job::from_arguments()?;
    let input = with_matlab_header(&job)?;
    job.run(
        || Ok(matrw::load_matfile(&input)?),
        |file| Ok(file.iter().map(|(_, value)| count(value)).sum()),
        |file| {
            if job.format == "7.3" {
                return Err("matrw does not write version 7.3".into());
            }
            // Saving consumes the variables.
            let mut copy = MatFile::new();
            for (name, value) in file.iter() {
                copy.insert(name, value.clone());
            }
            Ok(timed(|| matrw::save_matfile_v7(&job.output, copy, job.format == "7"))?.1)
        },
    )
}

/// A copy of the input. matrw wants a comma in the header's text, where scipy has none.
fn with_matlab_header(job: &Job) -> Result<String> {
    let copy = format!("{}.input", job.output);
    fs::copy(&job.input, &copy)?;
    if !job.input.ends_with("73.mat") {
        let mut file = fs::File::options().write(true).open(&copy)?;
        file.write_all(b"MATLAB 5.0 MAT-file, ")?;
    }
    Ok(copy)
}

fn count(value: &MatVariable) -> usize {
    match value {
        MatVariable::NumericArray(array) => array.value.len(),
        MatVariable::SparseArray(matrix) => matrix.value.len(),
        MatVariable::CellArray(array) => array.value.iter().map(count).sum(),
        MatVariable::StructureArray(array) => array.value.iter().map(count).sum(),
        MatVariable::Structure(fields) => fields.value.values().map(count).sum(),
        MatVariable::Compressed(inner) => count(&inner.value),
        _ => 0,
    }
}
