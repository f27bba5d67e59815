//! Labelled bytes, as lines of text.

use std::fmt::Write;

use anyhow::{Result, ensure};

const BYTES_PER_LINE: usize = 8;

/// Zeros or blanks beyond this many are counted instead of shown.
const LONGEST_SHOWN_RUN: usize = 24;

pub enum Line {
    Heading(String),
    Row(Row),
}

pub struct Row {
    pub offset: usize,
    /// Whether the offset is in inflated data, instead of in the file.
    pub is_inflated: bool,
    /// None if the rows that follow take it apart.
    pub bytes: Vec<u8>,
    pub field: String,
    pub value: String,
}

impl Row {
    pub fn end(&self) -> usize {
        self.offset + self.bytes.len()
    }
}

pub fn hex(bytes: &[u8]) -> String {
    Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02x}"))).join(" ")
}

/// Fails unless the rows hold each byte of the file once, in order.
pub fn check_complete(lines: &[Line], file: &[u8]) -> Result<()> {
    let mut position = 0;
    for line in lines {
        if let Line::Row(
            row @ Row {
                is_inflated: false, ..
            },
        ) = line
        {
            let is_next = row.offset == position && file[position..].starts_with(&row.bytes);
            ensure!(is_next, "`{}` is not what lies at {position}", row.field);
            position = row.end();
        }
    }
    ensure!(position == file.len(), "nothing labels byte {position}");
    Ok(())
}

pub fn render(lines: &[Line]) -> String {
    let fields = lines.iter().map(|line| match line {
        Line::Row(row) => row.field.len(),
        Line::Heading(_) => 0,
    });
    let (width, mut text) = (fields.max().unwrap_or(0), String::new());
    let mut add = |offset: &str, bytes: &str, field: &str, value: &str| {
        let line = match offset {
            "" => field.to_owned(),
            _ => format!("{offset:>5}  {bytes:23}  {field:width$}  {value}"),
        };
        writeln!(text, "{}", line.trim_end()).expect("a string takes any text");
    };
    for line in lines {
        let row = match line {
            Line::Heading(title) => {
                add("", "", &format!("\n{title}"), "");
                continue;
            }
            Line::Row(row) => row,
        };
        let sign = if row.is_inflated { "+" } else { "" };
        let (shown, run) = row.bytes.split_at(shown_length(&row.bytes));
        let mut parts = Vec::from_iter(shown.chunks(BYTES_PER_LINE).map(hex));
        parts.extend((run.first()).map(|byte| format!("{byte:02x} × {}", run.len())));
        parts.resize(parts.len().max(1), String::new());
        for (index, part) in parts.iter().enumerate() {
            let offset = format!("{sign}{}", row.offset + index * BYTES_PER_LINE);
            match index {
                0 => add(&offset, part, &row.field, &row.value),
                _ => add(&offset, part, "", ""),
            }
        }
    }
    text.trim_matches('\n').to_owned()
}

/// The bytes before a long last run of zeros or blanks, in whole lines.
fn shown_length(bytes: &[u8]) -> usize {
    let filler = bytes.last().filter(|byte| b"\0 ".contains(byte));
    let run = bytes.iter().rev().take_while(|it| Some(*it) == filler);
    let before = (bytes.len() - run.count()).next_multiple_of(BYTES_PER_LINE);
    match bytes.len() > before + LONGEST_SHOWN_RUN {
        true => before,
        false => bytes.len(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(offset: usize, bytes: &[u8]) -> Line {
        Line::Row(Row {
            offset,
            is_inflated: false,
            bytes: bytes.to_vec(),
            field: "f".into(),
            value: "v".into(),
        })
    }

    #[test]
    fn a_gap_an_overlap_or_a_wrong_byte_is_refused() {
        let check = |lines: &[Line]| check_complete(lines, b"abc").is_ok();
        assert!(check(&[row(0, b"a"), row(1, b""), row(1, b"bc")]));
        assert!(!check(&[row(0, b"a"), row(2, b"c")]));
        assert!(!check(&[row(0, b"ab"), row(1, b"bc")]));
        assert!(!check(&[row(0, b"abd")]));
        assert!(!check(&[row(0, b"ab")]));
    }

    #[test]
    fn a_long_run_of_zeros_is_counted() {
        let bytes = [&[1; 9][..], &[0; 39]].concat();
        let expected = [
            "   16  01 01 01 01 01 01 01 01  f  v",
            "   24  01 00 00 00 00 00 00 00",
            "   32  00 × 32",
        ];
        assert_eq!(render(&[row(16, &bytes)]), expected.join("\n"));
    }
}
