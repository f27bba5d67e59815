//! Runs the code generated for the test spec, against binrw's derive on the same types.

#[path = "support/agreement.rs"]
mod agreement;
#[path = "support/sampling.rs"]
mod sampling;
#[allow(dead_code)]
mod spec;

#[path = "../templates"]
mod templates {
    pub mod wire;
}

#[path = "snapshots"]
#[rustfmt::skip]
mod generated {
    pub use crate::templates::wire;

    #[path = "bmp.snap.rs"] pub mod bmp;
    #[path = "choices.snap.rs"] pub mod choices;
    #[path = "fields.snap.rs"] pub mod fields;
    #[path = "wav.snap.rs"] pub mod wav;
}

use agreement::agree;
use generated::wire::{self, Endian::Little, Fault, Slice, Source};
use generated::{bmp, choices, fields, wav};
use proptest::prelude::*;
use sampling::{byte, compare_on, random};

const WAVE: &[u8] =
    b"RIFF\x2a\0\0\0WAVEfmt \x12\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0\0\0\
    data\x03\0\0\0abc\0";

fn bitmap(width: i32, height: i32) -> Vec<u8> {
    let header = b"BM\x46\0\0\0\0\0\0\0\x3e\0\0\0\x28\0\0\0";
    let (width, height) = (width.to_le_bytes(), height.to_le_bytes());
    [
        &header[..],
        &width,
        &height,
        &[1, 0, 1, 0],
        &[0; 24],
        &[7; 16],
    ]
    .concat()
}

fn compare_all(bytes: &[u8]) -> Vec<(&'static str, bool)> {
    let version = bytes.last().map_or(0, |last| last % 3);
    vec![
        agree!(bytes, bmp::Bitmap),
        agree!(bytes, wav::Wave),
        agree!(bytes, choices::Step),
        agree!(bytes, choices::Word),
        agree!(bytes, choices::Switch),
        agree!(bytes, choices::Message, read(version => version), write(version => version)),
        agree!(bytes, choices::Log),
        agree!(bytes, choices::Tree),
        agree!(bytes, fields::Numbers),
        agree!(bytes, fields::Marker),
        agree!(bytes, fields::Clashes),
        agree!(bytes, fields::Padded),
        agree!(bytes, fields::Conditional),
        agree!(bytes, fields::Table),
        agree!(bytes, fields::Sums),
        agree!(bytes, fields::Checked),
        agree!(bytes, fields::Sorted),
        agree!(bytes, fields::Idioms),
    ]
}

#[test]
fn generated_code_accepts_refuses_and_yields_what_binrw_does() {
    let changes = prop::collection::vec((any::<prop::sample::Index>(), byte()), 0..3);
    let files = prop::sample::select(vec![WAVE.to_vec(), bitmap(3, -2)]);
    let mutated = (files, changes, 0..4usize).prop_map(|(mut bytes, changes, cut)| {
        changes
            .iter()
            .for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        bytes[..bytes.len() - cut].to_vec()
    });
    compare_on(prop_oneof![1 => mutated, 2 => random()], compare_all);
}

#[test]
fn payloads_borrow_from_the_input() {
    let wave = wav::Wave::read(&mut Slice::new(WAVE), Little).unwrap();
    let wav::Chunk::Other { body, .. } = wave.chunks[1] else {
        panic!("expected the data chunk");
    };
    assert!(std::ptr::eq(body, &WAVE[46..49]));
}

#[test]
fn fixed_lengths_include_magic_and_padding() {
    let lengths = [
        wav::Format::LENGTH,
        bmp::Colour::LENGTH,
        choices::Step::LENGTH,
    ];
    assert_eq!(lengths, [16, 4, 2]);
}

#[test]
fn one_way_types_and_copied_code_work() {
    let read = fields::OnlyRead::read(&mut Slice::new(b"\x02hi"), Little).unwrap();
    assert_eq!(read.text, "hi");
    let (values, mut sink) = (vec![1, 2].into(), wire::Writer::new(Vec::new()));
    fields::OnlyWritten { values, filler: 1 }
        .write(&mut sink, Little)
        .unwrap();
    fields::Checked::new(5).write(&mut sink, Little).unwrap();
    assert_eq!(sink.into_inner(), [1, 0, 2, 0, 9, 1, 2, 3, 5, 0]);
}

macro_rules! read_error {
    ($ty:ty, $bytes:expr $(, $import:expr)*) => {
        <$ty>::read(&mut Slice::new(&$bytes), Little $(, $import)*).err().unwrap().to_string()
    };
}

#[test]
fn read_errors_name_the_field_the_offset_and_the_rule() {
    let errors = [
        read_error!(wav::Wave<_>, b"RIFX"[..]),
        read_error!(wav::Format, [2, 0]),
        read_error!(wav::Format, [1, 0, 9, 0]),
        read_error!(
            wav::Format,
            [1, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 0, 16, 0]
        ),
        read_error!(bmp::Bitmap, bitmap(i32::MAX, 1)),
        read_error!(bmp::Bitmap, bitmap(-99, 1)),
        read_error!(bmp::Bitmap, bitmap(1, i32::MAX)),
        read_error!(bmp::Bitmap, bitmap(1, i32::MIN)),
        read_error!(choices::Word, [9, 9]),
        read_error!(choices::Message<_>, [2, 2, 1, 9], 0),
        read_error!(choices::Log<_>, [0, 0, 0, 0, 2, 3, 1, 1]),
        read_error!(fields::Checked<_>, [9, 0, 0]),
        read_error!(fields::Checked<_>, [5, 0, 0]),
        read_error!(fields::Sums, [0, 0]),
        read_error!(fields::Sums, [8, 0]),
        read_error!(fields::Sums, [2, 1, 0]),
        read_error!(fields::Sums, [1, 2, 1, 100, 0]),
        read_error!(fields::Sums, [1, 1, 1, 200]),
        read_error!(fields::Nothings, [255; 9]),
        read_error!(fields::Idioms<_>, b"Giraffe\0"[..]),
        read_error!(fields::OnlyRead, [1, 255]),
    ];
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn writers_refuse_what_could_not_be_read_back() {
    let conditional = |flags, optional, last| fields::Conditional {
        flags,
        optional,
        zero: 0,
        seven: 7,
        bytes: Vec::new(),
        note: String::new(),
        steps: Vec::new(),
        last,
    };
    let padded = |name: &[u8], code: &'static [u8]| fields::Padded {
        gap: 0,
        first: 0,
        name: name.to_vec(),
        code,
        last: 0,
    };
    assert!(padded(b"ab", b"a").write(&mut Vec::new(), Little).is_ok());
    let mut picture = bmp::Bitmap::read(&mut Slice::new(&bitmap(3, 2)), Little).unwrap();
    picture.height = 3;
    let wide = choices::Message::<&[u8]>::Wide { level: 0, value: 0 };
    let log = choices::Log {
        version: 1,
        entries: vec![
            choices::Entry(0, choices::Message::Stop),
            choices::Entry(0, wide),
        ],
    };
    let results = [
        conditional(1, None, 0).write(&mut Vec::new(), Little),
        conditional(0, Some(1), 0).write(&mut Vec::new(), Little),
        conditional(0, None, 0).write(&mut Vec::new(), Little),
        conditional(3, Some(1), 1).write(&mut Vec::new(), Little),
        conditional(1, Some(1), 255).write(&mut Vec::new(), Little),
        padded(b"a\0b", b"abc").write(&mut Vec::new(), Little),
        padded(b"ab", b"abcd").write(&mut Vec::new(), Little),
        picture.write(&mut Vec::new(), Little),
        log.write(&mut Vec::new(), Little),
    ];
    insta::assert_snapshot!(
        results
            .map(|result| result.unwrap_err().to_string())
            .join("\n")
    );
}

#[test]
fn recursion_is_bounded_both_ways() {
    let error = read_error!(choices::Tree, [1; 100_000]);
    assert!(
        error.ends_with("at offset 200: values are nested more than 200 deep"),
        "{error}"
    );
    let stem = |tree, _| choices::Tree::Stem(Box::new(tree));
    let tree = (0..wire::MAX_DEPTH).fold(choices::Tree::Leaf, stem);
    assert!(tree.write(&mut Vec::new(), Little).is_err());
}

#[test]
fn the_trace_reports_every_part() {
    let mut lines = Vec::new();
    let mut source = wire::Traced::new(Slice::new(WAVE), |event| lines.push(format!("{event:?}")));
    wav::Wave::read(&mut source, Little).unwrap();
    insta::assert_snapshot!(lines.join("\n"));
}

/// A stream that cannot go back, does not know its length, and fails at its end.
struct Pipe<'a>(Slice<'a>);

impl Source for Pipe<'_> {
    type Bytes = Vec<u8>;

    fn position(&self) -> u64 {
        self.0.position()
    }

    fn remaining(&self) -> u64 {
        u64::MAX
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        self.0
            .array()
            .map_err(|_| Fault::Other("broken pipe".into()))
    }

    fn bytes(&mut self, count: u64) -> Result<Vec<u8>, Fault> {
        self.0.bytes(count).map(Vec::from)
    }

    fn seek(&mut self, position: u64) {
        assert!(position > self.position(), "a needless seek");
        self.0.seek(position);
    }
}

#[test]
fn choosing_by_magic_needs_no_seek() {
    let mut pipe = Pipe(Slice::new(&[2, 2, 1, 0, 0]));
    let tree = choices::Tree::read(&mut pipe, Little).unwrap();
    assert_eq!(format!("{tree:?}"), "Fork(2, [Stem(Leaf), Leaf])");
}

#[test]
fn a_failure_of_the_source_ends_the_search_for_a_variant() {
    let error = wav::Chunk::read(&mut Pipe(Slice::new(b"fmt ")), Little).unwrap_err();
    assert_eq!(
        error.to_string(),
        "Chunk::Format.0 at offset 4: broken pipe"
    );
}

#[test]
fn an_error_is_one_pointer_wide() {
    assert_eq!(size_of::<wire::Error>(), size_of::<usize>());
}

#[test]
fn a_list_acts_as_a_vec_on_both_sides_of_its_inline_capacity() {
    for length in 0..8 {
        let numbers: Vec<u32> = (0..length).collect();
        let list: wire::List<u32> = numbers.iter().copied().collect();
        assert_eq!(*list, numbers);
        assert_eq!(list, numbers.as_slice().into());
        assert_eq!(format!("{list:?}"), format!("{numbers:?}"));
    }
}
