//! Making damaged files, for the tests of limits and of damage.

use mat_runtime::{Format, MatFile, Value, Workspace, WriteOptions};

pub use crate::built::{doubles, element, level5, scalar, words};

pub const CELL: u32 = 1;
pub const STRUCT: u32 = 2;
pub const CHAR: u32 = 4;
pub const SPARSE: u32 = 5;
pub const DOUBLE: u32 = 6;
pub const UINT8: u32 = 9;

/// Where the first variable of a Level 5 file starts.
pub const FIRST: usize = 128;

pub fn integers(numbers: &[u32]) -> Vec<u8> {
    element(5, &words(numbers))
}

pub fn matrix(class: u32, dims: &[u32], name: &str, contents: &[u8]) -> Vec<u8> {
    crate::built::matrix(class, dims, name, &[contents.to_vec()])
}

/// With deflate, so that a small element can hold a large matrix.
pub fn compressed(matrix: &[u8]) -> Vec<u8> {
    let mut room = vec![0; zlib_rs::compress_bound(matrix.len())];
    let (data, _) = zlib_rs::compress_slice(&mut room, matrix, zlib_rs::DeflateConfig::new(6));
    [&words(&[15, data.len() as u32]), &*data].concat()
}

/// A Level 4 matrix of doubles. `kind` is 0 for numbers and 2 for a sparse matrix.
pub fn level4(kind: u32, [rows, columns]: [u32; 2], name: &str, data: &[f64]) -> Vec<u8> {
    let header = words(&[kind, rows, columns, 0, name.len() as u32 + 1]);
    [&header, name.as_bytes(), &[0], &doubles(data)].concat()
}

pub fn open(bytes: &[u8]) -> MatFile {
    MatFile::from_bytes(bytes.to_vec()).unwrap()
}

pub fn saved(all: &Workspace, format: Format) -> Vec<u8> {
    mat_tests::encode(all, &WriteOptions::new(format)).unwrap()
}

pub fn only(value: impl Into<Value>) -> Workspace {
    Workspace::from_iter([("x", value.into())])
}

/// The formats that hold cells and objects.
pub const RICH_FORMATS: &[Format] = &[
    Format::V6,
    Format::V7,
    #[cfg(feature = "v73")]
    Format::V73,
];

pub fn position(bytes: &[u8], part: &[u8]) -> usize {
    let found = bytes.windows(part.len()).position(|bytes| bytes == part);
    found.expect("the part is in the file")
}

/// `bytes` with the first `old` words replaced.
pub fn replaced(bytes: &[u8], old: &[u32], new: &[u32]) -> Vec<u8> {
    overwritten(bytes, position(bytes, &words(old)), new)
}

pub fn overwritten(bytes: &[u8], offset: usize, new: &[u32]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[offset..][..new.len() * 4].copy_from_slice(&words(new));
    bytes
}
