//! Writes an array and sums it again, one column at a time, so it never has to fit in memory.
//!
//! `cargo run --release --example large_array -- OUT.mat`

use mat_runtime::{MatFile, WriteOptions, Writer};

const ROWS: usize = 100_000;
const COLUMNS: usize = 100;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name the file to write")?;

    // For 2 GiB or more, use `WriteOptions::new(Format::V73)`.
    let mut writer = Writer::create(&path, &WriteOptions::default())?;
    let columns = (0..COLUMNS).map(|column| Ok(vec![column as f64; ROWS]));
    writer.write_blocks("x", &[ROWS, COLUMNS], columns)?;
    writer.finish()?;

    let mut sum = 0.0;
    for block in MatFile::open(&path)?.column_blocks("x", 1)? {
        sum += block?.real::<f64>()?.iter().sum::<f64>();
    }
    println!("the mean is {}", sum / (ROWS * COLUMNS) as f64);
    Ok(())
}
