//! A Parquet column whose dictionary is a categorical's own list of categories.
//!
//! The `parquet` crate lists the values that occur, as they first do. Readers take that list as the
//! categories, so an ordinal array would come back in another order.

use std::ops::Range;

use bytes::Bytes;
use parquet::basic::Encoding;
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use crate::value::pieces;
use crate::views::Categorical;

/// The pages of some rows of a top-level, optional column, and what the footer says of them.
pub(super) fn chunk(
    array: &Categorical<'_>,
    rows: Range<usize>,
    column: ColumnDescPtr,
) -> Result<(Bytes, ColumnCloseResult)> {
    let mut sink = TrackedWrite::new(Vec::new());
    let mut writer = SerializedPageWriter::new(&mut sink);
    let mut write = |page: Page| {
        let length = page.buffer().len();
        writer.write_page(CompressedPage::new(page, length))
    };
    let dictionary = write(dictionary_page(array.categories())?)?;
    for piece in pieces(rows.clone()) {
        write(data_page(array, piece)?)?;
    }
    let bytes = sink.into_inner()?;
    let encodings = vec![Encoding::PLAIN, Encoding::RLE, Encoding::RLE_DICTIONARY];
    let metadata = ColumnChunkMetaData::builder(column)
        .set_encodings(encodings)
        .set_num_values(rows.len().try_into()?)
        .set_total_compressed_size(bytes.len().try_into()?)
        .set_total_uncompressed_size(bytes.len().try_into()?)
        .set_dictionary_page_offset(Some(0))
        .set_data_page_offset(dictionary.bytes_written.try_into()?);
    let summary = ColumnCloseResult {
        bytes_written: bytes.len() as u64,
        rows_written: rows.len() as u64,
        metadata: metadata.build()?,
        bloom_filter: None,
        column_index: None,
        offset_index: None,
    };
    Ok((bytes.into(), summary))
}

fn dictionary_page(categories: &[String]) -> Result<Page> {
    let mut bytes = Vec::new();
    for name in categories {
        bytes.extend(u32::try_from(name.len())?.to_le_bytes());
        bytes.extend(name.as_bytes());
    }
    Ok(Page::DictionaryPage {
        buf: bytes.into(),
        num_values: categories.len().try_into()?,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    })
}

/// Whether each row is defined, and then the indices of those that are.
fn data_page(array: &Categorical<'_>, rows: Range<usize>) -> Result<Page> {
    let indices = Vec::from_iter(rows.map(|row| array.index(row)));
    let levels = bit_packed(indices.iter().map(|index| index.is_some().into()), 1);
    let width = array.categories().len().max(2).next_power_of_two().ilog2();
    let mut bytes = Vec::from(u32::try_from(levels.len())?.to_le_bytes());
    bytes.extend(levels);
    bytes.push(width as u8);
    bytes.extend(bit_packed(indices.iter().flatten().copied(), width));
    Ok(Page::DataPage {
        buf: bytes.into(),
        num_values: indices.len().try_into()?,
        encoding: Encoding::RLE_DICTIONARY,
        def_level_encoding: Encoding::RLE,
        rep_level_encoding: Encoding::RLE,
        statistics: None,
    })
}

/// Numbers of `width` bits in Parquet's hybrid encoding, as packed runs with one-byte headers.
fn bit_packed(numbers: impl IntoIterator<Item = usize>, width: u32) -> Vec<u8> {
    const GROUP: usize = 8;
    const MOST_GROUPS: usize = 63;
    let mut numbers = Vec::from_iter(numbers);
    numbers.resize(numbers.len().next_multiple_of(GROUP), 0);
    let mut bytes = Vec::new();
    for run in numbers.chunks(GROUP * MOST_GROUPS) {
        bytes.push(((run.len() / GROUP) << 1 | 1) as u8);
        let (mut pending, mut bits) = (0u64, 0);
        for number in run {
            pending |= (*number as u64) << bits;
            bits += width;
            while bits >= u8::BITS {
                bytes.push(pending as u8);
                (pending, bits) = (pending >> u8::BITS, bits - u8::BITS);
            }
        }
    }
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_pack_from_the_low_end_in_groups_of_eight() {
        assert_eq!(bit_packed(0..8, 3), [3, 0x88, 0xC6, 0xFA]);
        assert_eq!(bit_packed([1, 0, 1], 1), [3, 0b101]);
    }
}
