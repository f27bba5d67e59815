//! Other crates and hand-written parsers, against binrw's derive on the same types.

#[allow(dead_code)]
#[path = "../specs/with_binrw/mod.rs"]
mod spec;
mod support;

use generated::wire::{self, Endian::Little, Slice};
use support::agreement::{self, agree};
use support::sampling::{compare_on, random};
use wiregen_oracle::with_binrw as generated;

use generated::{crates, parsers};

#[test]
fn generated_code_accepts_refuses_and_yields_what_binrw_does() {
    compare_on(random(), |bytes| {
        vec![
            agree!(bytes, crates::Entry),
            agree!(bytes, parsers::Custom),
            agree!(bytes, parsers::Checked),
        ]
    });
}

#[test]
fn another_crates_derive_and_its_attributes_are_kept() {
    let entry = crates::Entry::read(&mut Slice::new(&[3, 1, 7, 8]), Little).unwrap();
    assert_eq!(
        serde_json::to_string(&entry).unwrap(),
        r#"{"style":1,"Name":[7,8]}"#
    );
}

#[test]
fn the_specs_own_calls_to_binrw_reach_the_generated_code() {
    assert_eq!(parsers::Plain::round_trip(&[1, 2]).unwrap(), [1, 2]);
    let error = parsers::Plain::round_trip(&[0, 9]).unwrap_err().to_string();
    assert!(error.contains("Plain.0 at offset 0: it is 9"), "{error}");
}

#[test]
fn an_error_inside_a_parser_has_its_field_and_offset() {
    let error = |bytes| {
        parsers::Custom::read(&mut Slice::new(bytes), Little)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error(&[0, 2, 0, 0, 9, 9]),
        "Custom.items.0 at offset 4: it is too large"
    );
    assert!(error(&[200]).starts_with("Custom.number at offset 0: the data ends too soon"));
}
