//! The library reads matrices and subsystems a step at a time. These tests hold it to the spec's
//! readers, which take each whole: both accept the same bytes, and find the same parts in them.
//!
//! They differ on purpose in these ways, each of which is marked below:
//!
//! 1. The library also refuses data that does not make a value, such as too few numbers.
//! 2. It refuses a compressed element in which anything but zeros follows the matrix.
//! 3. It refuses a subsystem whose stream is cut short, without reading the start of it, and a matrix
//!    that is cut short in what may be a further part.
//! 4. It lets zeros follow the last Level 4 matrix, unless they may be more columns of it.
//! 5. If the length of an uncompressed array of numbers or text takes in the next variable, it
//!    lists both.
//!
//! It also has limits of its own. Inputs that reach one are left out.

use std::collections::BTreeMap;
use std::path::PathBuf;

use mat_runtime::{ErrorKind, Limits, MatFile, ReadOptions, Result, Value};
use mat_tests::oracle::generated::level5::{DataType, FileHeader, VariableTag};
use mat_tests::oracle::generated::level5_header::ArrayClass;
use mat_tests::oracle::generated::level5_matrix::{Body, Matrix, OutermostMatrix, Unused};
use mat_tests::oracle::generated::subsystem::Subsystem;
use mat_tests::oracle::generated::wire::{Endian, Slice, Source};
use mat_tests::oracle::generated::{level4, level5};

use crate::built::*;
use crate::described_inputs::Inputs;
use crate::described_values::*;

const ROUNDS: usize = 6000;

/// How often each outcome was met, so that a test cannot pass by meeting none.
#[derive(Default)]
struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    fn add(&mut self, outcome: &'static str) {
        *self.0.entry(outcome).or_default() += 1;
    }

    fn add_leniencies(&mut self, described: Described<'_>) {
        let Some(array) = described else { return };
        match array.body {
            Body::Absent => self.add("no contents"),
            Body::HiddenSparse { .. } => self.add("hidden sparse"),
            Body::Stated { .. } => {}
        }
        match array.unused {
            Unused::Skipped { .. } => self.add("unused bytes"),
            Unused::Nothing if array.room > 0 => self.add("too long"),
            Unused::Nothing if array.room < 0 => self.add("too short"),
            Unused::Nothing => {}
        }
        children(array).for_each(|child| self.add_leniencies(child));
    }

    fn assert_met(&self, outcomes: &[&str]) {
        let is_common = |outcome| self.0.get(outcome).is_some_and(|count| *count >= 25);
        assert!(outcomes.iter().all(is_common), "{:?}", self.0);
    }
}

const LENIENCIES: [&str; 5] = [
    "no contents",
    "hidden sparse",
    "unused bytes",
    "too long",
    "too short",
];

fn open(bytes: Vec<u8>) -> Result<MatFile> {
    let limits = Limits::new().max_bytes(1 << 20).max_elements(1 << 16);
    let options = ReadOptions::new().limits(limits).threads(1);
    options.open_bytes(bytes)
}

fn is_limit<T>(result: &Result<T>) -> bool {
    (result.as_ref()).is_err_and(|error| error.kind() == ErrorKind::Limit)
}

fn only_value(file: Vec<u8>) -> Result<Value> {
    let all = open(file)?.load()?;
    assert_eq!(all.len(), 1);
    Ok(all.iter().next().unwrap().value().clone())
}

fn is_zero_from(bytes: &[u8], start: u64) -> bool {
    bytes.iter().skip(start as usize).all(|byte| *byte == 0)
}

/// Whether a matrix that holds no others is followed, within its stated length, by a variable's tag.
/// Difference 5.
fn takes_in_next(bytes: &[u8]) -> bool {
    let mut source = Slice::new(bytes);
    let array = Matrix::read(&mut source, Endian::Little).map(|matrix| matrix.array);
    matches!(array, Ok(Some(array)) if !array.header.flags.class.is_container())
        && VariableTag::read(&mut source, Endian::Little).is_ok()
}

#[test]
fn a_variable_is_read_as_it_is_described() {
    let (mut inputs, mut tally) = (Inputs::new(), Tally::default());
    for round in 0..ROUNDS {
        let bytes = inputs.matrix("x", round % 4);
        let bytes = inputs.perhaps_mutated(bytes);
        let mut source = Slice::new(&bytes);
        let described = OutermostMatrix::read(&mut source, Endian::Little).ok();
        let end = described.as_ref().map(|matrix| matrix.tag.length);
        let end = end.map_or(0, |length| source.position().max(8 + u64::from(length)));
        let array = described.as_ref().and_then(|matrix| matrix.array.as_ref());
        let array = array.filter(|_| is_zero_from(&bytes, end)); // Difference 2.

        let mut files = vec![level5(&[compressed(&bytes, true)])];
        // Other lengths are a matter of where top-level elements end, which `framing` tests.
        if bytes.starts_with(&words(&[14, (bytes.len() as u32).wrapping_sub(8)]))
            && !takes_in_next(&bytes)
        {
            files.push(level5(std::slice::from_ref(&bytes)));
        }
        for file in files {
            let is_plain = file[128] == 14;
            let value = only_value(file);
            match (array, &value) {
                _ if is_limit(&value) => {}
                (Some(_), Ok(value)) => {
                    assert_same(array, value, Endian::Little);
                    tally.add_leniencies(array);
                    tally.add(if is_plain { "plain" } else { "compressed" });
                }
                (None, Err(_)) => tally.add("refused"),
                (Some(_), Err(_)) if !has_valid_data(array) => {} // Difference 1.
                // Difference 3.
                (Some(_), Err(_)) if source.remaining() > 0 && end > bytes.len() as u64 => {}
                _ => panic!("round {round}: {bytes:?} is {described:?}, but {value:?}"),
            }
        }
    }
    tally.assert_met(&["plain", "compressed", "refused"]);
    tally.assert_met(&LENIENCIES);
}

#[test]
fn a_matrix_that_is_passed_over_ends_where_it_is_described_to() {
    let (mut inputs, mut tally) = (Inputs::new(), Tally::default());
    let next = scalar("", -1.0);
    for round in 0..ROUNDS {
        let first = inputs.matrix("", round % 4);
        let cells = [inputs.perhaps_mutated(first), next.clone()];
        let both = cells.concat();
        let mut source = Slice::new(&both);
        let [first, second] = [(); 2].map(|()| Matrix::read(&mut source, Endian::Little));
        let file = open(level5(&[compressed(&cell("c", &cells), true)])).unwrap();
        let value = file.read_path("c{2}");
        match (&first, &second, &value) {
            _ if is_limit(&value) => {}
            (Ok(first), Ok(second), Ok(value)) => {
                assert_same(second.array.as_ref(), value, Endian::Little);
                tally.add_leniencies(first.array.as_ref());
            }
            (Err(_), _, Err(_)) | (_, Err(_), Err(_)) => tally.add("refused"),
            // Difference 1.
            (_, Ok(second), Err(_)) if !has_valid_data(second.array.as_ref()) => {}
            _ => panic!("round {round}: {first:?} and {second:?}, but {value:?}"),
        }
    }
    tally.assert_met(&["refused"]);
    tally.assert_met(&LENIENCIES);
}

/// What a matrix holds, apart from its stated lengths.
fn parts(described: Described<'_>) -> String {
    described.map_or(String::new(), |array| {
        let inside = Vec::from_iter(children(array).map(parts)).join(",");
        format!("{:?} {:?} [{inside}]", array.header, array.body)
    })
}

/// The parts of each subsystem, the outermost first.
fn levels(subsystem: &Subsystem<&[u8]>) -> Vec<String> {
    std::iter::successors(Some(&subsystem.contents), |outer| outer.inner.as_deref())
        .map(|level| parts(level.systems.array.as_ref()))
        .collect()
}

#[test]
fn subsystems_nest_as_they_are_described() {
    let empty = [14, 64, 6, 8, 2, 0, 5, 8, 1, 1, 1, 0, 0x4_0005, 2, 0x2_0001];
    let empty = [&empty[..], &[0x6100_0000, 14, 0]].concat();
    let mut big = b"\x01\0MI\0\0\0\0".to_vec();
    big.extend(empty.into_iter().flat_map(u32::to_be_bytes));
    let big = matrix(9, &[1, big.len() as u32], "", &[element(UINT8, &big)]);
    let holder = opaque("", "handle", "Holder", cell("", &[first_box("")]));
    let sound = box_subsystem(holder, &[box_subsystem(scalar("", 7.0), &[big])]);
    let expected = levels(&Subsystem::read(&mut Slice::new(&sound), Endian::Little).unwrap());
    assert_eq!(expected.len(), 3);

    let tags = (0..sound.len()).step_by(8);
    let tags = Vec::from_iter(tags.filter(|at| matches!(sound[*at..][..4], [2 | 14, 0, 0, 0])));
    let (mut inputs, mut tally) = (Inputs::new(), Tally::default());
    for round in 0..ROUNDS {
        let mut bytes = sound.clone();
        if round % 2 == 1 {
            // The outermost length is left, since listing the file deals with that.
            let tail = bytes.split_off(tags[1 + inputs.below(tags.len() - 1)]);
            let change = match round % 4 {
                1 => inputs.error(),
                // This can end a stream before the one inside it.
                _ => -8 * inputs.below(tail.len() / 8) as i32,
            };
            bytes.extend(restated(tail, change));
        }
        let rest = bytes.split_off(48);
        bytes.extend(inputs.perhaps_mutated(rest));
        let described = Subsystem::read(&mut Slice::new(&bytes), Endian::Little);
        let file = with_subsystem(&[first_box("b")], compressed(&bytes, true));
        let item = open(file).and_then(|file| file.read_path("b.item"));
        let number = item.as_ref().map(|item| match item {
            Value::Opaque(holder) => holder.payload().path("{1}.item").ok()?.to_f64().ok(),
            _ => None,
        });
        let is_cut_short = |length| 56 + length as usize > bytes.len();
        match (described.as_ref().map(levels), number) {
            _ if is_limit(&item) => {}
            (Err(_), Err(_)) => tally.add("refused"),
            // Difference 3.
            (Ok(_), Err(_)) if is_cut_short(described.as_ref().unwrap().head.data.length) => {}
            (Ok(found), Ok(Some(7.0))) if found == expected => tally.add("same"),
            (Ok(found), Ok(None)) if found == expected[..1] => tally.add("no inner one"),
            (Ok(found), Ok(Some(7.0))) if found == expected[..2] => tally.add("no innermost one"),
            // Something else is stored, which may or may not make objects: difference 1.
            (Ok(found), _) if !expected.starts_with(&found) => {}
            (found, number) => panic!("round {round}: {found:?}, but {number:?}"),
        }
    }
    tally.assert_met(&["refused", "same", "no inner one", "no innermost one"]);
}

/// The described matrices that `bytes` start with, and where they end.
fn level4_matrices(bytes: &[u8]) -> (Vec<level4::Matrix<&[u8]>>, u64) {
    let (mut source, mut all, mut end) = (Slice::new(bytes), Vec::new(), 0);
    while let Ok(matrix) = level4::Matrix::read(&mut source, Endian::Little) {
        all.push(matrix);
        end = source.position();
    }
    (all, end)
}

fn assert_same_level4(matrix: &level4::Matrix<&[u8]>, name: &str, value: &Value) {
    use level4::{MatrixKind, NumberFormat, OrderedHeader, Storage};
    let (header, endian) = match &matrix.header {
        OrderedHeader::Little { header } => (header, Endian::Little),
        OrderedHeader::Big { header } => (header, Endian::Big),
    };
    let stored = [header.name, &[header.last_byte]].concat();
    assert!(is_name(&stored, name));
    let (shape, mopt) = (header.shape, header.shape.mopt);
    match (mopt.kind, value) {
        (MatrixKind::Numeric, Value::Dense(array)) => {
            assert_eq!(array.dims(), [shape.rows as usize, shape.columns as usize]);
            let is_ieee = mopt.number_format as u32 <= NumberFormat::IeeeBig as u32;
            if is_ieee && mopt.storage == Storage::Double {
                let found = [Some(array.real().unwrap()), array.imag().unwrap()];
                let parts = [Some(matrix.parts.real), matrix.parts.imaginary];
                let parts = parts.map(|part| part.map(|part| bits(part, endian)));
                assert_eq!(parts, found.map(|part| part.map(bits_of)));
            }
        }
        (MatrixKind::Text, Value::Char(_)) | (MatrixKind::Sparse, Value::Sparse(_)) => {}
        _ => panic!("{matrix:?} was read as {value:?}"),
    }
}

#[test]
fn level_4_is_read_as_it_is_described() {
    let (mut inputs, mut tally) = (Inputs::new(), Tally::default());
    for round in 0..ROUNDS {
        let sound = [inputs.level4_matrix("one"), inputs.level4_matrix("second")].concat();
        let bytes = inputs.perhaps_mutated(sound.clone());
        let (described, end) = level4_matrices(&bytes);
        let is_whole = !described.is_empty() && end == bytes.len() as u64;
        let has_valid_data = |matrix: &level4::Matrix<&[u8]>| {
            let mopt = matrix.header.shape().mopt;
            bytes == sound || mopt.kind as u32 == 0 && mopt.number_format as u32 <= 1
        };
        let loaded = open(bytes.clone()).and_then(|file| file.load());
        match &loaded {
            _ if is_limit(&loaded) || bytes.is_empty() => {}
            // Difference 4.
            Ok(all) if is_whole || is_zero_from(&bytes, end) => {
                assert_eq!(all.len(), described.len(), "round {round}");
                for (matrix, variable) in described.iter().zip(all) {
                    assert_same_level4(matrix, variable.name(), variable.value());
                }
                tally.add("same");
            }
            Err(_) if !is_whole => tally.add("refused"),
            Err(_) if !described.iter().all(has_valid_data) => {} // Difference 1.
            _ => panic!("round {round}: {described:?} to {end}, but {loaded:?}"),
        }
    }
    tally.assert_met(&["same", "refused"]);
}

fn inflated(data: &[u8]) -> Option<Vec<u8>> {
    let mut room = vec![0; (data.len() * 1032).min(1 << 28)];
    let (found, code) = zlib_rs::decompress_slice(&mut room, data, Default::default());
    (code == zlib_rs::ReturnCode::Ok).then(|| found.to_vec())
}

/// Compares each variable of a file that loads, as far as its stated lengths and checksums hold.
fn compare_file(bytes: &[u8], tally: &mut Tally) -> Option<()> {
    let file = MatFile::from_bytes(bytes.to_vec()).ok()?;
    let all = file.load().ok()?;
    if file.version() == mat_runtime::Version::Level4 {
        let described = level4_matrices(bytes).0;
        assert_eq!(described.len(), all.len());
        for (matrix, variable) in described.iter().zip(&all) {
            assert_same_level4(matrix, variable.name(), variable.value());
            tally.add("level 4");
        }
        return Some(());
    }
    let (header, endian) = [Endian::Little, Endian::Big]
        .into_iter()
        .find_map(|endian| {
            Some((
                FileHeader::read(&mut Slice::new(bytes), endian).ok()?,
                endian,
            ))
        })
        .filter(|(header, _)| header.version == level5::Version::Level5)?;
    let matrix_at = |offset: u64| {
        let mut source = Slice::new(bytes.get(offset as usize..)?);
        let tag = VariableTag::read(&mut source, endian).ok()?;
        let data = source.bytes(tag.length.into()).ok()?;
        match tag.data_type {
            DataType::Compressed => inflated(data),
            _ => Some(bytes[offset as usize..][..8 + data.len()].to_vec()),
        }
    };
    for info in file.variables() {
        let is_repeated = all.iter().filter(|other| other.name() == info.name());
        let (1, Some(matrix)) = (is_repeated.count(), matrix_at(info.offset())) else {
            continue;
        };
        let described = OutermostMatrix::read(&mut Slice::new(&matrix), endian).unwrap();
        let value = all.get(info.name()).unwrap();
        assert_same(described.array.as_ref(), value, endian);
        tally.add("level 5");
    }
    let matrix = matrix_at(header.subsystem()?)?;
    let subsystem = Subsystem::read(&mut Slice::new(&matrix), endian).unwrap();
    let systems = subsystem.contents.systems.array.unwrap();
    assert_eq!(systems.header.flags.class, ArrayClass::Struct);
    tally.add("subsystem");
    Some(())
}

fn compare_folder(folder: PathBuf) -> Tally {
    let (mut paths, mut tally) = (vec![folder], Tally::default());
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|ending| ending == "mat") {
            println!("{}", path.display());
            compare_file(&std::fs::read(path).unwrap(), &mut tally);
        }
    }
    tally
}

#[test]
fn the_fixtures_are_read_as_they_are_described() {
    let folders = ["octave", "scipy", "released"];
    let tallies = folders.map(|name| compare_folder(mat_tests::fixture(name)).0);
    let has_both = |tally: &BTreeMap<_, _>| tally["level 4"] > 1 && tally["level 5"] > 1;
    assert!(tallies.iter().all(has_both), "{tallies:?}");
    assert!(tallies[2].contains_key("subsystem"));
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_is_read_as_it_is_described() {
    let tally = compare_folder(mat_tests::corpus());
    println!("{:?}", tally.0);
    tally.assert_met(&["level 4", "level 5", "subsystem"]);
}
