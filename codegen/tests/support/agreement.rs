//! Compares a generated type with binrw's own derive on the same spec.
//!
//! The module that includes this one must have `wire` in scope.

use std::io::Cursor;

use super::wire::{Endian, Error, Event, ExpressionError, Fault, MAX_DEPTH, MAX_EMPTY_ITEMS};

/// Both byte orders, as each side names them.
pub const ORDERS: [(Endian, binrw::Endian); 2] = [
    (Endian::Little, binrw::Endian::Little),
    (Endian::Big, binrw::Endian::Big),
];

/// The result of reading some bytes with one of the two implementations.
#[derive(Debug)]
pub struct Outcome {
    /// The value's `Debug` text.
    pub shown: String,
    /// Where reading stopped.
    pub end: u64,
    /// The value written again, unless that was refused.
    pub written: Option<Vec<u8>>,
}

/// Whether the generated reader hit a limit that binrw lacks. On such input binrw would panic or
/// exhaust the stack or memory, so it is not run.
pub fn is_beyond_binrw(error: &Error) -> bool {
    let limits = [
        format!("nested more than {MAX_DEPTH} deep"),
        format!("at most {MAX_EMPTY_ITEMS} items"),
        ExpressionError::Overflow.to_string(),
        ExpressionError::DivisionByZero.to_string(),
        ExpressionError::OutOfRange.to_string(),
        ExpressionError::Missing.to_string(),
    ];
    match error.fault() {
        Fault::End { needed, .. } => *needed > 1 << 20,
        Fault::Rule(rule) => limits.iter().any(|limit| rule.contains(limit)),
        Fault::Other(error) => error.to_string().starts_with("offsets lead over the data"),
    }
}

/// Reads with binrw, and writes the value again.
pub fn by_binrw<T: std::fmt::Debug>(
    bytes: &[u8],
    read: impl Fn(&mut Cursor<&[u8]>) -> binrw::BinResult<T>,
    write: impl Fn(&T, &mut Cursor<Vec<u8>>) -> binrw::BinResult<()>,
) -> Option<Outcome> {
    let (mut source, mut sink) = (Cursor::new(bytes), Cursor::default());
    let value = read(&mut source).ok()?;
    Some(Outcome {
        shown: format!("{value:?}"),
        end: source.position(),
        written: write(&value, &mut sink).ok().map(|()| sink.into_inner()),
    })
}

/// Panics unless both sides did the same. `theirs` runs binrw on any bytes.
pub fn check(
    context: &dyn std::fmt::Display,
    bytes: &[u8],
    ours: &Result<Outcome, Error>,
    theirs: impl Fn(&[u8]) -> Option<Outcome>,
) {
    if ours.as_ref().is_err_and(is_beyond_binrw) {
        return;
    }
    let (ours, expected) = match (ours, theirs(bytes)) {
        (Err(_), None) => return,
        (Ok(ours), Some(expected)) => (ours, expected),
        (ours, expected) => panic!("{context} on {bytes:?}: {ours:?}, but binrw: {expected:?}"),
    };
    // binrw shows a `NullString` in its own way; the written bytes still compare it.
    if !expected.shown.contains("NullString(") {
        assert_eq!(ours.shown, expected.shown, "{context} on {bytes:?}");
    }
    assert_eq!(ours.end, expected.end, "{context} on {bytes:?}");
    // A writer may refuse what binrw writes only if binrw cannot read that back.
    let is_unreadable =
        |written: &Vec<u8>| theirs(written).is_none_or(|again| again.shown != expected.shown);
    if ours.written.is_some() || !expected.written.as_ref().is_some_and(is_unreadable) {
        assert_eq!(ours.written, expected.written, "{context} on {bytes:?}");
    }
}

/// Follows a trace, to check that it accounts for every byte once.
#[derive(Debug, Default)]
pub struct Coverage {
    /// Where the bytes that are accounted for end.
    pub end: u64,
    /// Whether any byte was left out or reported twice.
    pub is_broken: bool,
}

impl Coverage {
    /// Takes the next event.
    pub fn add(&mut self, event: Event<'_>) {
        match event {
            Event::Field { length: 0, .. } => {}
            Event::Field { offset, length, .. }
            | Event::Payload { offset, length, .. }
            | Event::Variant { offset, length, .. }
            | Event::Padding { offset, length } => {
                self.is_broken |= offset != self.end;
                self.end = offset + length;
            }
            Event::Backtrack { offset } => self.end = offset,
            Event::Enter { .. } | Event::Leave { .. } | Event::Item { .. } => {}
        }
    }
}

/// Compares `spec::module::Type` with `generated::module::Type` in both byte orders, and gives
/// whether either accepted the bytes. Each argument is a pair: binrw's, then ours.
macro_rules! agree {
    (
        $bytes:expr, $module:ident::$name:ident
        $(, read($($their_read:expr => $our_read:expr),*))?
        $(, write($($their_write:expr => $our_write:expr),*))?
    ) => {{
        use binrw::{BinRead as _, BinWrite as _};
        use wire::Source as _;
        let bytes: &[u8] = $bytes;
        let name = concat!(stringify!($module), "::", stringify!($name));
        let accepted = agreement::ORDERS.map(|(endian, their_endian)| {
            let mut source = wire::Slice::new(bytes);
            let value = generated::$module::$name::read(&mut source, endian $($(, $our_read)*)?);
            let ours = value.map(|value| {
                let mut sink = Vec::new();
                let written = value.write(&mut sink, endian $($(, $our_write)*)?).ok();
                if written.is_some() {
                    let length = value.encoded_len($($($our_write),*)?);
                    assert_eq!(length, sink.len() as u64, "length of {name} on {bytes:?}");
                }
                agreement::Outcome {
                    shown: format!("{value:?}"),
                    end: source.position(),
                    written: written.map(|()| sink),
                }
            });

            let mut coverage = agreement::Coverage::default();
            let mut traced = wire::Traced::new(wire::Slice::new(bytes), |event| coverage.add(event));
            let again = generated::$module::$name::read(&mut traced, endian $($(, $our_read)*)?);
            assert_eq!(again.is_ok(), ours.is_ok(), "traced {name} on {bytes:?}");
            // A bare `repr` enum is traced only as a field of something else.
            if let (Ok(ours), 1..) = (&ours, coverage.end) {
                let is_whole = !coverage.is_broken && coverage.end == ours.end;
                let is_bare = ours.shown.chars().all(char::is_alphanumeric);
                assert!(is_whole || is_bare, "trace of {name} on {bytes:?}");
            }

            agreement::check(&format_args!("{name}, {endian:?},"), bytes, &ours, |bytes| {
                agreement::by_binrw(
                    bytes,
                    |source| spec::$module::$name::read_options(source, their_endian, ($($($their_read,)*)?)),
                    |value, sink| value.write_options(sink, their_endian, ($($($their_write,)*)?)),
                )
            });
            ours.is_ok()
        });
        (name, accepted.contains(&true))
    }};
}

pub(crate) use agree;
