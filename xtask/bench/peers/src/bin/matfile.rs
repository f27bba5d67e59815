//! Times the `matfile` crate, which only reads.

use std::fs::File;

use harness::{Job, Result};
use matfile::{Array, MatFile};

fn main() -> Result<()> {
    let job = Job::from_arguments()?;
    let count = |array: &Array| array.size().iter().product::<usize>();
    job.run(
        || Ok(MatFile::parse(File::open(&job.input)?)?),
        |file| Ok(file.arrays().iter().map(count).sum()),
        |_| Err("matfile does not write".into()),
    )
}
