//! Maps, helpers and seeking, against binrw's derive on the same types.

#[allow(dead_code)]
#[path = "../specs/payloads/mod.rs"]
mod spec;
mod support;

use generated::wire::{self, Endian::Little, Slice};
use support::agreement::{self, agree};
use support::sampling::{compare_on, random};
use wiregen_oracle::payloads as generated;

use generated::{lists, maps, seeks};

/// As `agree!`, for a type that cannot be written and whose trace need not be in order.
macro_rules! read_alike {
    ($bytes:expr, $module:ident::$name:ident) => {{
        let name = concat!(stringify!($module), "::", stringify!($name));
        let accepted = agreement::ORDERS.map(|(endian, their_endian)| {
            let mut source = Slice::new($bytes);
            let ours = $module::$name::read(&mut source, endian).map(|value| agreement::Outcome {
                shown: format!("{value:?}"),
                end: wire::Source::position(&source),
                written: None,
            });
            agreement::check(&name, $bytes, &ours, |bytes| {
                agreement::by_binrw::<spec::$module::$name>(
                    bytes,
                    |source| binrw::BinRead::read_options(source, their_endian, ()),
                    |_, _| Err(std::io::Error::other("it is only read").into()),
                )
            });
            ours.is_ok()
        });
        (name, accepted.contains(&true))
    }};
}

#[test]
fn generated_code_accepts_refuses_and_yields_what_binrw_does() {
    compare_on(random(), |bytes| {
        vec![
            agree!(bytes, maps::Mapped),
            agree!(bytes, maps::Named),
            agree!(bytes, maps::Inferred),
            agree!(bytes, maps::Nibbles),
            agree!(bytes, maps::Attempts),
            agree!(bytes, maps::Envelope),
            agree!(bytes, lists::Ended),
            agree!(bytes, lists::Assorted),
            agree!(bytes, lists::Raw),
            agree!(bytes, seeks::Patched),
            agree!(bytes, seeks::Filled),
            read_alike!(bytes, lists::Collected),
            read_alike!(bytes, seeks::Scattered),
            read_alike!(bytes, seeks::Pointers),
            read_alike!(bytes, seeks::Node),
            read_alike!(bytes, seeks::Window),
        ]
    });
}

#[test]
fn payloads_still_borrow_beside_maps_and_seeks() {
    let bytes = [1, 0, 0, 1, 1, 0, 7];
    let mapped = maps::Mapped::read(&mut Slice::new(&bytes), Little).unwrap();
    assert!(std::ptr::eq(mapped.data, &bytes[6..]));
    let bytes = [1, 2, 0];
    let scattered = seeks::Scattered::read(&mut Slice::new(&bytes), Little).unwrap();
    assert!(std::ptr::eq(scattered.data, &bytes[1..]));
}

macro_rules! read_error {
    ($ty:ty, $bytes:expr) => {
        <$ty>::read(&mut Slice::new(&$bytes), Little)
            .err()
            .unwrap()
            .to_string()
    };
}

#[test]
fn errors_name_the_field_and_the_offset() {
    let named = |length, name: &str| maps::Named {
        length,
        name: name.into(),
        note: String::new(),
    };
    let assorted = |wide: &str, three| lists::Assorted {
        pair: (0, 0),
        pairs: [(0, 0); 2],
        wide: wide.into(),
        positive: std::num::NonZeroU8::MIN,
        three,
    };
    let writes = [
        named(1, "ab").write(&mut Vec::new(), Little),
        assorted("a\0b", 0).write(&mut Vec::new(), Little),
        assorted("", 1 << 24).write(&mut Vec::new(), Little),
    ];
    let reads = [
        read_error!(maps::Mapped<_>, [0, 0, 0, 9]),
        read_error!(maps::Mapped<_>, [1, 0, 0, 0, 1, 2]),
        read_error!(maps::Named, [1, 255]),
        read_error!(maps::Nibbles, [1]),
        read_error!(lists::Ended, [0, 0]),
        read_error!(lists::Assorted, [0, 0]),
        read_error!(seeks::Scattered<_>, [9, 0]),
        read_error!(seeks::Scattered<_>, [0, 128, 0]),
        read_error!(seeks::Pointers<_>, [200]),
        read_error!(seeks::Pointers<_>, [0, 0, 255]),
        read_error!(seeks::Window, [1, 1, 0, 1]),
    ];
    let errors = [
        &reads[..],
        &writes.map(|result| result.unwrap_err().to_string()),
    ]
    .concat();
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn pointers_in_a_circle_are_an_error() {
    assert!(read_error!(seeks::Node, [1, 0]).ends_with("values are nested more than 200 deep"));
}

#[test]
fn pointers_that_double_the_work_at_each_step_are_an_error() {
    // Both children of each node are the next node, which makes 2^80 nodes of 241 bytes.
    let nodes = (1..=80).flat_map(|next| [2, next * 3, next * 3]);
    let bytes: Vec<u8> = nodes.chain([0]).collect();
    let error = read_error!(seeks::Node, bytes);
    assert!(error.starts_with("Node.children[0]"), "{error}");
    assert!(
        error.ends_with("offsets lead over the data more than 64 times"),
        "{error}"
    );
}

#[test]
fn a_writer_that_seeks_works_on_a_sink_that_cannot() {
    let patched = seeks::Patched {
        data: &b"ab"[..],
        after: 7,
    };
    let mut sink = wire::Writer::at(Vec::new(), 100);
    patched.write(&mut sink, Little).unwrap();
    assert_eq!(sink.into_inner(), b"\x02ab\x07");
}

#[test]
fn the_trace_follows_a_pointer() {
    let mut parts = Vec::new();
    let mut source = wire::Traced::new(Slice::new(&[2, 0, 5, 0]), |event| {
        if let wire::Event::Field {
            name: "number",
            offset,
            value,
            ..
        } = event
        {
            parts.push(format!("{value:?} at {offset}"));
        }
    });
    seeks::Pointers::read(&mut source, Little).unwrap_err();
    assert_eq!(parts, ["2 at 0", "5 at 2"]);
}

#[test]
fn a_reader_that_seeks_works_on_any_stream_that_can() {
    let mut file = std::io::Cursor::new([2, 2, 0, 9]);
    let scattered = seeks::Scattered::read(&mut wire::Stream::new(&mut file), Little).unwrap();
    assert_eq!((scattered.data, scattered.last), (vec![0, 9], Some(9)));
}
