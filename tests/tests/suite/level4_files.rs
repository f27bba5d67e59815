//! Level 4 from every machine.

use mat_runtime::{SparseMatrix, Value};
use mat_tests::decode;

use crate::built::{doubles, words};

fn read(mopt: u32, dims: [u32; 2], complex: bool, data: &[u8]) -> mat_runtime::Result<Value> {
    let mut header = words(&[mopt, dims[0], dims[1], complex.into(), 2]);
    if matches!(mopt / 1000, 1 | 4) {
        header.chunks_mut(4).for_each(<[u8]>::reverse);
    }
    decode(&[&header[..], b"x\0", data].concat())?.remove("x")
}

fn in_file_order(numbers: &[u64]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_be_bytes())
        .collect()
}

#[test]
fn vax_and_cray_doubles_are_converted() {
    for (mopt, numbers, tolerance) in [
        (
            2000,
            [
                0x80C0_0000_0000_0000,
                0xCC3E_CCCC_CCCC_CDCC,
                0x833B_6E12_8D97_DF4F,
                0,
            ],
            0.0,
        ),
        (
            3000,
            [
                0x10C0_0000_0000_0000,
                0xD93F_9999_9999_9A99,
                0x703F_4D62_F1D2_FCA9,
                0,
            ],
            0.0,
        ),
        (
            4000,
            [
                0xC001_8000_0000_0000,
                0x3FFD_CCCC_CCCC_CCCD,
                0x3FF7_8312_6E97_8D50,
                0,
            ],
            1e-14,
        ),
    ] {
        let found = read(mopt, [1, 4], false, &in_file_order(&numbers)).unwrap();
        for (found, wanted) in found
            .as_slice::<f64>()
            .unwrap()
            .iter()
            .zip([-1.0, 0.1, 0.001, 0.0f64])
        {
            assert!(
                (found - wanted).abs() <= tolerance * wanted.abs(),
                "{mopt}: {found} for {wanted}"
            );
        }
    }
}

#[test]
fn vax_singles_are_converted() {
    assert_eq!(
        read(2010, [1, 2], false, b"\x80\xC0\0\0\xC0\x40\0\0").unwrap(),
        [-1.0, 1.5].into()
    );
}

#[test]
fn numbers_that_no_double_holds_are_errors() {
    for (mopt, number) in [(2000, 0x0080_0000_0000_0000), (4000, 0x5FFF_8000_0000_0000)] {
        let error = read(mopt, [1, 1], false, &in_file_order(&[number])).unwrap_err();
        assert!(
            error
                .to_string()
                .starts_with("x: a number is reserved, or too large"),
            "{error}"
        );
    }
}

#[test]
fn every_storage_type_reads_as_double_in_both_byte_orders() {
    let little: [(&[u8], f64); 6] = [
        (&(-2.5f64).to_le_bytes(), -2.5),
        (&(-2.5f32).to_le_bytes(), -2.5),
        (&(-70000i32).to_le_bytes(), -70000.0),
        (&(-300i16).to_le_bytes(), -300.0),
        (&40000u16.to_le_bytes(), 40000.0),
        (&[200], 200.0),
    ];
    for (storage, (bytes, wanted)) in (0..).zip(little) {
        let big: Vec<u8> = bytes.iter().rev().copied().collect();
        assert_eq!(
            read(storage * 10, [1, 1], false, bytes).unwrap(),
            wanted.into()
        );
        assert_eq!(
            read(1000 + storage * 10, [1, 1], false, &big).unwrap(),
            wanted.into()
        );
    }
    assert_eq!(
        read(2030, [1, 1], false, &(-300i16).to_le_bytes()).unwrap(),
        (-300.0).into()
    );
    assert_eq!(
        read(4030, [1, 1], false, &(-300i16).to_be_bytes()).unwrap(),
        (-300.0).into()
    );
}

#[test]
fn text_complex_and_sparse_are_read() {
    assert_eq!(
        read(51, [2, 2], false, b"ac\0d")
            .unwrap()
            .as_char()
            .unwrap()
            .rows()
            .unwrap(),
        ["a\0", "cd"]
    );
    assert_eq!(
        format!(
            "{:?}",
            read(0, [1, 1], true, &doubles(&[1.0, 2.0])).unwrap()
        ),
        "1×1 double [1.0] + [2.0]i"
    );
    let table = doubles(&[3.0, 1.0, 4.0, 2.0, 1.0, 5.0, 7.0, 8.0, 0.0]);
    assert_eq!(
        read(2, [3, 3], false, &table).unwrap(),
        SparseMatrix::from_triplets(4, 5, [(2, 1, 7.0), (0, 0, 8.0)])
            .unwrap()
            .into()
    );
    assert_eq!(
        read(2, [1, 3], false, &doubles(&[4.0, 5.0, 0.0])).unwrap(),
        SparseMatrix::from_triplets::<f64>(4, 5, []).unwrap().into()
    );
}
