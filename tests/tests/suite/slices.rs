//! Many parts of one open file: restart points, cached chunks, and the headers inside a variable.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use mat_runtime::{
    ByteOrder, CellArray, Class, DenseArray, ErrorKind, Format, MatFile, ReadOptions, SliceCache,
    Value, Workspace, WriteOptions,
};
use mat_tests::encode;
use mat_tests::logs::{cells, fields};

use crate::arbitrary::full_formats;
use crate::round_trip::noise;

const ROWS: usize = 500;
const COLUMNS: usize = 2000;

/// Numbers that compress a little, with matches that reach far back.
fn samples(count: usize) -> Vec<f64> {
    let each = noise(count).into_iter();
    each.map(|bits| (bits >> 7) as u8 as f64 / 3.0).collect()
}

fn recording() -> Value {
    let array = DenseArray::new(&[ROWS, COLUMNS], samples(ROWS * COLUMNS));
    array.unwrap().into()
}

fn run() -> Workspace {
    let (real, imag) = (samples(90_000), samples(90_001)[1..].to_vec());
    let spectrum = DenseArray::complex(&[300, 300], real, imag).unwrap();
    let trials = (0..3000).map(|trial| fields([("n", (f64::from(trial) + 0.5).into())]));
    let run = fields([
        ("spectrum", spectrum.into()),
        ("volts", recording()),
        ("trials", CellArray::from_iter(trials).into()),
        ("notes", cells(["dry".into(), [1_u8, 2].into()])),
    ]);
    Workspace::from_iter([("run", run), ("x", recording())])
}

struct Counting(Cursor<Vec<u8>>, Arc<AtomicUsize>);

impl Read for Counting {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(out)?;
        self.1.fetch_add(length, Ordering::Relaxed);
        Ok(length)
    }
}

impl Seek for Counting {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

/// A file, and a function that tells how many bytes were read since it was last called.
fn counted(bytes: &[u8], options: &ReadOptions) -> (MatFile, impl Fn() -> usize + use<>) {
    let count = Arc::new(AtomicUsize::new(0));
    let reader = Counting(Cursor::new(bytes.to_vec()), Arc::clone(&count));
    let file = options.open_reader(reader).unwrap();
    (file, move || count.swap(0, Ordering::Relaxed))
}

fn scattered_paths() -> Vec<String> {
    let path = |bits: u64| {
        let number = |size: usize| (bits >> 20) as usize % size + 1;
        match (bits >> 8) % 6 {
            0 => format!("x(:, {})", number(COLUMNS)),
            1 => format!("x({0}:-700:1, {0}:600:end)", number(ROWS)),
            2 => format!("run.volts({})", number(ROWS * COLUMNS)),
            3 => format!("run.spectrum(2:5, {})", number(300)),
            4 => format!("run.trials{{{}}}.n", number(3000)),
            _ => format!("run.trials({}:999:end)", number(3000)),
        }
    };
    noise(60).into_iter().map(path).collect()
}

#[test]
fn parts_in_any_order_are_those_of_the_whole_whatever_the_cache_holds() {
    let (variables, paths) = (run(), scattered_paths());
    let stored = WriteOptions::new(Format::V7).compression_level(0);
    let swapped = WriteOptions::new(Format::V7).byte_order(ByteOrder::Big);
    let usual = full_formats().into_iter().map(WriteOptions::new);
    for options in usual.chain([stored, swapped]) {
        let bytes: Arc<[u8]> = encode(&variables, &options).unwrap().into();
        for size in [300_000, 32 << 20] {
            let reading = ReadOptions::new().cache_size(size);
            let file = reading.open_bytes(Arc::clone(&bytes)).unwrap();
            let compare = |path: &String| {
                let expected = variables.path(path).unwrap();
                assert!(
                    file.read_path(path).unwrap() == *expected,
                    "{path} in {options:?}"
                );
            };
            std::thread::scope(|scope| {
                scope.spawn(|| paths.iter().rev().for_each(compare));
                paths.iter().for_each(compare);
            });
        }
    }
}

#[test]
fn after_one_pass_a_slice_inflates_only_its_neighbourhood() {
    let bytes = encode(&run(), &WriteOptions::new(Format::V7)).unwrap();
    let (file, bytes_read) = counted(&bytes, &ReadOptions::new());
    for (index, array) in ["run.volts", "x"].into_iter().enumerate() {
        let stored = file.variables()[index].stored_size().unwrap() as usize;
        file.read_path(&format!("{array}(1)")).unwrap();
        assert!(bytes_read() > stored - 100);
        for column in [1999, 7, 1200, 1199] {
            file.read_path(&format!("{array}(:, {column})")).unwrap();
            assert!(bytes_read() < stored / 6, "column {column} of {array}");
        }
    }
    let (file, bytes_read) = counted(&bytes, &ReadOptions::new().cache_size(0));
    file.read_path("x(1)").unwrap();
    bytes_read();
    file.read_path("x(end)").unwrap();
    assert!(bytes_read() > bytes.len() / 3);
}

#[test]
fn no_slice_is_given_of_a_variable_that_is_damaged_anywhere() {
    let variables = Workspace::from_iter([("x", recording())]);
    let stored = WriteOptions::new(Format::V7).compression_level(0);
    let intact = encode(&variables, &stored).unwrap();
    for place in [1000, intact.len() / 2 + 1000, intact.len() - 1] {
        let mut bytes = intact.clone();
        bytes[place] ^= 1;
        let file = MatFile::from_bytes(bytes).unwrap();
        for path in ["x(:, 700)", "x(:, 700)", "x(end)", "x(1)"] {
            let error = file.read_path(path).unwrap_err();
            assert!(error.to_string().contains("checksum"), "{error}");
        }
    }
}

#[test]
fn a_cache_serves_another_opening_of_the_same_file_alone() {
    let options = WriteOptions::new(Format::V7);
    let bytes = encode(&Workspace::from_iter([("x", recording())]), &options).unwrap();
    let shared = SliceCache::new();
    let read_by_one_opening = || {
        let (file, bytes_read) = counted(&bytes, &ReadOptions::new());
        assert!(file.share_cache(&shared).unwrap());
        bytes_read();
        assert!(file.read_path("x(:, 900)").unwrap() == *recording().path("(:, 900)").unwrap());
        bytes_read()
    };
    assert!(read_by_one_opening() > 10 * read_by_one_opening());

    let other = Workspace::from_iter([("x", vec![0.5; ROWS * COLUMNS])]);
    let (file, _) = counted(&encode(&other, &options).unwrap(), &ReadOptions::new());
    assert!(!file.share_cache(&shared).unwrap());
    assert_eq!(file.read_path("x(450000)").unwrap(), 0.5.into());
}

#[cfg(feature = "v73")]
#[test]
fn rows_and_columns_of_version_7_3_each_read_a_part_and_their_neighbours_no_chunk() {
    let variables = Workspace::from_iter([("x", recording())]);
    let bytes = encode(&variables, &WriteOptions::new(Format::V73)).unwrap();
    for [first, next] in [["x(:, 3)", "x(:, 4)"], ["x(3, :)", "x(4, :)"]] {
        let (file, bytes_read) = counted(&bytes, &ReadOptions::new());
        bytes_read();
        file.read_path(first).unwrap();
        assert!(bytes_read() < bytes.len() / 4, "{first}");
        assert!(file.read_path(next).unwrap() == *variables.path(next).unwrap());
        // That is a page with the header.
        assert!(bytes_read() <= 32 << 10, "{next}");
    }
}

#[cfg(feature = "v73")]
#[test]
fn arrays_that_end_inside_their_chunks_are_written_whole() {
    for dims in [
        &[997, 331][..],
        &[67, 5003],
        &[3, 41, 53, 47],
        &[70_001, 5],
        &[1, 311, 307],
    ] {
        let count = dims.iter().product::<usize>();
        let numbers = Vec::from_iter((0..count).map(|index| index as f32));
        let array = DenseArray::complex(dims, numbers.clone(), numbers).unwrap();
        let variables = Workspace::from_iter([("x", array)]);
        let bytes = encode(&variables, &WriteOptions::new(Format::V73)).unwrap();
        assert!(mat_tests::decode(&bytes).unwrap() == variables, "{dims:?}");
    }
}

#[test]
fn a_path_through_single_cells_and_fields_has_a_header() {
    let variables = run();
    for format in full_formats() {
        let bytes = encode(&variables, &WriteOptions::new(format)).unwrap();
        let file = MatFile::from_bytes(bytes).unwrap();
        let header = |path| {
            let info = file.variable_at(path).unwrap()?;
            assert_eq!(info.name(), path);
            Some((info.class(), info.dims().to_vec(), info.is_complex()))
        };
        assert_eq!(
            header("x"),
            Some((Class::Double, vec![ROWS, COLUMNS], false))
        );
        assert_eq!(
            header("run(1).spectrum"),
            Some((Class::Double, vec![300, 300], true))
        );
        assert_eq!(
            header("run.notes{2}"),
            Some((Class::UInt8, vec![1, 2], false))
        );
        assert_eq!(
            header("run.trials{end}"),
            Some((Class::Struct, vec![1, 1], false))
        );
        for path in ["x(1)", "run.volts(:, 2)", "run.trials(1:2)", "run(1)"] {
            assert_eq!(header(path), None, "{path}");
        }
        let error = file.variable_at("run.volt").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotFound);
        assert_eq!(
            error.to_string(),
            file.read_path("run.volt").unwrap_err().to_string()
        );
    }
}

#[test]
fn new_warnings_gives_each_once() {
    let messages =
        |file: &MatFile| Vec::from_iter(file.new_warnings().iter().map(ToString::to_string));
    let file = MatFile::open(mat_tests::fixture("faults/variable_twice.mat")).unwrap();
    assert!(messages(&file).concat().contains("same name"));
    assert_eq!(messages(&file), [""; 0]);
    let file = MatFile::open(mat_tests::fixture("faults/checksum_without_tag.mat")).unwrap();
    let path = format!("{}(1)", file.variables()[0].name());
    assert_eq!(messages(&file), [""; 0]);
    for expected in [1, 0] {
        file.read_path(&path).unwrap();
        assert_eq!(messages(&file).len(), expected);
    }
    assert_eq!(file.warnings().len(), 1);
}
