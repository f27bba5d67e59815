//! Little-endian files built byte by byte, with no help from the library.

pub const INT8: u32 = 1;
pub const UINT8: u32 = 2;
pub const UINT16: u32 = 4;
pub const INT32: u32 = 5;
pub const UINT32: u32 = 6;
pub const DOUBLE: u32 = 9;
pub const UTF8: u32 = 16;
pub const UTF32: u32 = 18;

pub fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn doubles(numbers: &[f64]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

pub fn padded(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

pub fn element(data_type: u32, data: &[u8]) -> Vec<u8> {
    let tag = match data.len() as u32 {
        length @ 1..=4 => words(&[length << 16 | data_type]),
        length => words(&[data_type, length]),
    };
    padded([&tag, data].concat())
}

/// `flags` has the class in its low byte. An opaque value has no `dims`.
pub fn matrix(flags: u32, dims: &[u32], name: &str, parts: &[Vec<u8>]) -> Vec<u8> {
    let dims = if dims.is_empty() {
        Vec::new()
    } else {
        element(INT32, &words(dims))
    };
    element(
        14,
        &[
            element(UINT32, &words(&[flags, 0])),
            dims,
            element(INT8, name.as_bytes()),
            parts.concat(),
        ]
        .concat(),
    )
}

pub fn scalar(name: &str, number: f64) -> Vec<u8> {
    matrix(6, &[1, 1], name, &[element(DOUBLE, &doubles(&[number]))])
}

pub fn blank() -> Vec<u8> {
    words(&[14, 0])
}

pub fn cell(name: &str, cells: &[Vec<u8>]) -> Vec<u8> {
    matrix(1, &[cells.len() as u32, 1], name, cells)
}

pub fn structure(
    dims: &[u32],
    name: &str,
    width: usize,
    fields: &[&str],
    values: &[Vec<u8>],
) -> Vec<u8> {
    let names: Vec<u8> = fields
        .iter()
        .flat_map(|field| format!("{field:\0<width$}").into_bytes())
        .collect();
    matrix(
        2,
        dims,
        name,
        &[
            element(INT32, &words(&[width as u32])),
            element(INT8, &names),
            values.concat(),
        ],
    )
}

pub fn opaque(name: &str, type_system: &str, class: &str, payload: Vec<u8>) -> Vec<u8> {
    matrix(
        17,
        &[],
        name,
        &[
            element(INT8, type_system.as_bytes()),
            element(INT8, class.as_bytes()),
            payload,
        ],
    )
}

/// Changes the stated length of an element.
pub fn restated(mut element: Vec<u8>, change: i32) -> Vec<u8> {
    let length = u32::from_le_bytes(element[4..8].try_into().unwrap());
    element[4..8].copy_from_slice(&length.wrapping_add_signed(change).to_le_bytes());
    element
}

/// One stored block, with no end marker and no checksum unless `ended`.
pub fn compressed(matrix: &[u8], ended: bool) -> Vec<u8> {
    let length = matrix.len() as u16;
    let mut stream = [
        &[0x78, 1, ended.into()][..],
        &length.to_le_bytes(),
        &(!length).to_le_bytes(),
        matrix,
    ]
    .concat();
    if ended {
        stream.extend(zlib_rs::adler32::adler32(1, matrix).to_be_bytes());
    }
    [words(&[15, stream.len() as u32]), stream].concat()
}

pub fn level5(elements: &[Vec<u8>]) -> Vec<u8> {
    [
        format!("{:116}\0\0\0\0\0\0\0\0\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes(),
        elements.concat(),
    ]
    .concat()
}

pub fn byte_stream(elements: &[Vec<u8>]) -> Vec<u8> {
    [b"\0\x01IM\0\0\0\0".to_vec(), elements.concat()].concat()
}

/// The element that holds a struct of type systems.
pub fn subsystem(systems: Vec<u8>) -> Vec<u8> {
    let stream = byte_stream(&[systems]);
    matrix(9, &[1, stream.len() as u32], "", &[element(UINT8, &stream)])
}

pub fn with_subsystem(variables: &[Vec<u8>], subsystem: Vec<u8>) -> Vec<u8> {
    let mut file = level5(variables);
    let offset = file.len() as u64;
    file[116..124].copy_from_slice(&offset.to_le_bytes());
    [file, subsystem].concat()
}

/// A subsystem with one `Box`, whose property `item` is `value`, and then the streams in `inner`.
pub fn box_subsystem(value: Vec<u8>, inner: &[Vec<u8>]) -> Vec<u8> {
    let regions = [
        padded(b"Box\0item\0".to_vec()),
        words(&[0, 0, 0, 0, 0, 1, 0, 0]),
        words(&[0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0]),
        words(&[0, 0, 1, 2, 1, 0]),
    ];
    let metadata = [
        words(&[2, 2, 56, 88, 88, 136, 160, 160, 0, 0]),
        regions.concat(),
    ]
    .concat();
    let metadata = matrix(
        9,
        &[metadata.len() as u32, 1],
        "",
        &[element(UINT8, &metadata)],
    );
    let cells = cell("", &[metadata, blank(), value, cell("", &[])]);
    let wrapper = opaque("", "MCOS", "FileWrapper__", cells);
    subsystem(
        [
            structure(&[1, 1], "", 5, &["MCOS"], &[wrapper]),
            inner.concat(),
        ]
        .concat(),
    )
}

pub fn first_box(name: &str) -> Vec<u8> {
    let reference = words(&[0xDD00_0000, 2, 1, 1, 1, 1]);
    opaque(
        name,
        "MCOS",
        "Box",
        matrix(13, &[6, 1], "", &[element(UINT32, &reference)]),
    )
}
