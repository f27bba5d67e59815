//! Generates from each spec, as a user's crate would.

fn main() -> Result<(), binrw_wiregen::Error> {
    binrw_wiregen::build("specs/payloads", "payloads.rs")?;
    binrw_wiregen::build("specs/standalone", "standalone.rs")?;
    binrw_wiregen::build("specs/with_binrw", "with_binrw.rs")
}
