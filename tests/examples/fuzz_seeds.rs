//! Writes each target's seeds into its corpus folder.

use std::path::Path;
use std::{fs, io};

use mat_tests::fuzz::TARGETS;

fn main() -> io::Result<()> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/corpus");
    let targets = TARGETS.iter().map(|target| (target.name, target.seeds()));
    for (name, seeds) in targets.chain([("commands", mat_tests::fuzz_commands::seeds())]) {
        let folder = corpus.join(name);
        fs::create_dir_all(&folder)?;
        for (index, seed) in seeds.iter().enumerate() {
            fs::write(folder.join(format!("seed-{index}")), seed)?;
        }
    }
    Ok(())
}
