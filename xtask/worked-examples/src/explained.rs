//! Turns the output of `mat explain` into a listing that shows every byte.

use anyhow::{Context, Result, ensure};
use mat_runtime::ReadOptions;
use mat_runtime::inspect::{TextOptions, explain_bytes};

use crate::listing::{Line, Row, check_complete};

/// The characters that `mat explain` gives to the bytes of a row.
const BYTES_WIDTH: usize = 24;

pub fn text(file: &[u8]) -> Result<String> {
    let (mut text, options) = (Vec::new(), TextOptions::new());
    explain_bytes(file.to_vec(), &ReadOptions::new(), &options, &mut text)?;
    Ok(String::from_utf8(text)?)
}

/// The listing of a Level 4 or Level 5 file.
pub fn listing(file: &[u8]) -> Result<Vec<Line>> {
    let text = text(file)?;
    let (mut lines, mut abridged) = (Vec::new(), Vec::new());
    for section in text.split("\n\n").skip(1) {
        let mut rows = section.lines();
        lines.extend(rows.next().map(|title| Line::Heading(title.to_owned())));
        // A remark, such as that the checksum matches, has no offset.
        for row in rows.filter(|row| row.trim_start().starts_with(|it: char| it.is_ascii_digit())) {
            let (row, is_abridged) = parse(row).with_context(|| format!("cannot read {row:?}"))?;
            abridged.extend(is_abridged.then_some(lines.len()));
            lines.push(Line::Row(row));
        }
    }
    // A row reaches to the next one, so one that the next rows take apart is left with no bytes.
    let mut end = file.len();
    for (index, line) in lines.iter_mut().enumerate().rev() {
        match line {
            Line::Row(row) if row.is_inflated => {
                let is_whole = !abridged.contains(&index);
                ensure!(is_whole, "`{}` is too long to show inflated", row.field);
            }
            Line::Row(row) => {
                if abridged.contains(&index) || row.offset == end {
                    let bytes = file.get(row.offset..end);
                    row.bytes = bytes.context("the rows are out of order")?.to_vec();
                }
                end = row.offset;
            }
            Line::Heading(_) => {}
        }
    }
    let lines = with_whole_tags(lines);
    check_complete(&lines, file).map(|()| lines)
}

/// A row, and whether it gives only the first of its bytes.
fn parse(line: &str) -> Option<(Row, bool)> {
    let (place, rest) = line.trim_start().split_once("  ")?;
    let (pairs, rest) = rest.split_at(rest.char_indices().nth(BYTES_WIDTH)?.0);
    let rest = rest.split("  · ").next()?.trim();
    // The labels of the names in the metadata are the only ones with a blank.
    let end = match rest.strip_prefix("name ") {
        Some(number) if !number.starts_with(' ') => "name ".len() + number.find(' ')?,
        _ => rest.find(' ').unwrap_or(rest.len()),
    };
    let bytes = pairs.trim_end_matches([' ', '…']).split(' ');
    let bytes = bytes.map(|pair| u8::from_str_radix(pair, 16).ok());
    let row = Row {
        offset: place.rsplit(':').next()?.parse().ok()?,
        is_inflated: place.contains(':'),
        bytes: bytes.collect::<Option<_>>()?,
        field: rest[..end].to_owned(),
        value: rest[end..].trim().to_owned(),
    };
    Some((row, pairs.contains('…')))
}

/// Puts the two words of each tag on one line, which nearly halves a listing.
fn with_whole_tags(lines: Vec<Line>) -> Vec<Line> {
    let mut joined = Vec::new();
    for line in lines {
        if let (Some(Line::Row(first)), Line::Row(second)) = (joined.last_mut(), &line)
            && let Some(owner) = second.field.strip_suffix("length")
            && let Some("word" | "data_type") = first.field.strip_prefix(owner)
        {
            first.field = owner.strip_suffix('.').unwrap_or("tag").to_owned();
            first.value = format!("type {}, length {}", first.value, second.value);
            first.bytes.extend(&second.bytes);
        } else {
            joined.push(line);
        }
    }
    joined
}
