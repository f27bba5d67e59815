//! Generics, nested modules and `cfg`, against binrw's derive on the same types.

#[allow(dead_code, unused_imports)]
#[path = "../specs/standalone/mod.rs"]
mod spec;
mod support;

use generated::wire::{self, Endian::Little, Slice};
// For the spec's macros, whose `$crate` is this test.
pub use spec::Weighed;
use support::agreement::{self, agree};
use support::sampling::{compare_on, random};
use wiregen_oracle::standalone as generated;

#[test]
fn generated_code_accepts_refuses_and_yields_what_binrw_does() {
    compare_on(random(), |bytes| {
        vec![
            agree!(bytes, generic::Instances),
            agree!(bytes, generic::Branch),
            agree!(bytes, generic::Chunks),
            agree!(bytes, outer::Trunk),
            agree!(bytes, switched::Holder),
        ]
    });
}

#[test]
fn nesting_through_a_generic_type_is_bounded() {
    let error =
        generated::generic::Branch::read(&mut Slice::new(&[1; 100_000]), Little).unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with("values are nested more than 200 deep")
    );
}

#[test]
fn an_error_inside_a_generic_type_has_its_whole_path() {
    let error =
        generated::generic::Instances::read(&mut Slice::new(&[0, 2, 0, 9]), Little).unwrap_err();
    assert_eq!(
        (error.field().as_str(), error.offset()),
        ("Instances.nested.items[1].count", 3)
    );
}

#[test]
fn traits_of_the_spec_are_copied_and_a_macro_can_export_them() {
    use generated::switched::Weighed;
    let bytes = [0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 4];
    let instances = generated::generic::Instances::read(&mut Slice::new(&bytes), Little).unwrap();
    assert_eq!(instances.weight(), 7);
}
