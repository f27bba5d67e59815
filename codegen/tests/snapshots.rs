//! What the generator gives for the test spec. `oracle.rs` compiles and runs these very snapshots.

use std::path::Path;

#[test]
fn output_matches_its_snapshots() {
    let spec = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/spec");
    let output = binrw_wiregen::generate(&spec).unwrap();
    insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
        for (name, text) in output.docs {
            insta::assert_snapshot!(name, text);
        }
        for (name, text) in output.code {
            if !name.starts_with("wire") {
                insta::assert_binary_snapshot!(&name, text.into_bytes());
            }
        }
    });
}
