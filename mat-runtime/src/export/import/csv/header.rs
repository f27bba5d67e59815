//! Telling the header of a CSV file from a title above it, and from the data below.

use super::cells::{is_missing, is_value};
use super::layout::commonest;
use super::rows::Row;
use super::{ambiguous, quoted};
use crate::base::{Remedy, Result};

fn is_name(text: &str) -> bool {
    !is_missing(text) && !is_value(text)
}

pub(super) fn has_only_names(row: &Row<'_>) -> bool {
    !row.filled().any(is_value)
}

fn is_comment(row: &Row<'_>) -> bool {
    row.text(0).len() > 1 && row.text(0).starts_with('#')
}

/// The columns in which the first of `rows` has a word, and the others mostly values.
fn words_over_values(rows: &[Row<'_>]) -> usize {
    let is_over_values = |column: &usize| {
        let cells = rows[1..].iter().map(|row| row.text(*column));
        let (values, words): (Vec<_>, Vec<_>) = cells
            .filter(|text| !is_missing(text))
            .partition(|text| is_value(text));
        values.len() > words.len()
    };
    let words = (0..rows[0].fields.len()).filter(|column| is_name(rows[0].text(*column)));
    words.filter(is_over_values).count()
}

/// Whether the first of `rows` is above the table, whose rows have `width` fields and fill `extent`.
fn starts_with_title(rows: &[Row<'_>], width: usize, extent: usize) -> bool {
    let [row, next, ..] = rows else {
        return false;
    };
    let heads = |rows: &[Row<'_>]| has_only_names(&rows[0]) && words_over_values(rows) > 0;
    if row.extent() >= extent {
        let is_set_apart = (next.follows_gap || is_comment(row)) && heads(&rows[1..]);
        return has_only_names(row) && (is_set_apart || is_comment(row) && is_comment(next));
    }
    // A spreadsheet pads a title to the width of the table. It is then like a header whose last
    // columns have no names, but that has the data right below it.
    let is_partial_header = || row.extent() > 1 && heads(rows);
    row.fields.len() < width
        || heads(&rows[1..])
        || !row.text(0).is_empty() && has_only_names(row) && !is_partial_header()
}

/// The position of the table's first row in `sample`, and whether that is a header.
pub(super) fn locate(sample: &[Row<'_>], is_data_located: bool) -> Result<(usize, bool)> {
    let (width, _) = commonest(sample.iter().map(|row| row.fields.len()));
    let full = sample.iter().filter(|row| row.fields.len() >= width);
    let (extent, _) = commonest(full.map(Row::extent));
    let is_title = |index: &usize| starts_with_title(&sample[*index..], width, extent);
    let start = (0..sample.len()).take_while(is_title).count();
    let (above, table) = sample.split_at(start);
    let top = &table[0];
    let has_header = has_only_names(top) || words_over_values(table) > 0 || has_numbered_names(top);
    match has_header {
        true if is_data_located => {}
        true => refuse_second_header(table)?,
        false => refuse_doubtful_data(top, above)?,
    }
    Ok((start, has_header))
}

fn refuse_doubtful_data(top: &Row<'_>, above: &[Row<'_>]) -> Result<()> {
    let (line, width) = (top.line, top.fields.len());
    let value = quoted(top.filled().find(|text| is_value(text)).unwrap_or_default());
    if top.filled().any(is_name) {
        let message = format!(
            "line {line} has the value {value} among words, so it may be the header or a row"
        );
        return Err(ambiguous(message, Remedy::LocateTable));
    }
    let Some(title) = above.iter().rfind(|row| !is_comment(row)) else {
        return Ok(());
    };
    let (other, names) = (title.line, title.extent());
    let message = format!(
        "line {line} has {width} fields of data, such as {value}, and line {other} names only {names}"
    );
    Err(match (title.fields.len(), width) {
        (1, 2) => ambiguous(message, Remedy::NameDelimiter),
        _ => ambiguous(message, Remedy::LocateTable),
    })
}

/// Units, a second header or a second table would turn every column into text.
fn refuse_second_header(table: &[Row<'_>]) -> Result<()> {
    let is_header = |index: &usize| {
        let row = &table[*index];
        let (words, names) = (
            words_over_values(&table[*index..]),
            row.filled().filter(|text| is_name(text)).count(),
        );
        let is_ruled =
            row.fields.len() > 1 && row.filled().all(|text| text.trim_matches('-').is_empty());
        has_only_names(row)
            && !row.filled().eq(table[0].filled())
            && (words > 1
                || words == 1 && (row.follows_gap || names == 1)
                || is_ruled && *index == 1)
    };
    let mut suspects = (1..table.len()).filter(|index| *index == 1 || table[*index].follows_gap);
    let Some(row) = suspects.find(is_header).map(|index| &table[index]) else {
        return Ok(());
    };
    let (line, word, header) = (
        row.line,
        quoted(row.filled().next().unwrap_or_default()),
        table[0].line,
    );
    let message = format!(
        "line {line} has no values, only words such as {word}, so line {header} may not be the only header"
    );
    Err(ambiguous(message, Remedy::LocateTable))
}

/// Years after a label, or pandas' 0, 1, 2 after the nameless index.
fn has_numbered_names(row: &Row<'_>) -> bool {
    let numbers = row
        .filled()
        .filter(|text| is_value(text))
        .map(str::parse::<u16>);
    let Ok(numbers) = numbers.collect::<Result<Vec<_>, _>>() else {
        return false;
    };
    let are_years = numbers.iter().all(|year| (1800..2200).contains(year))
        && numbers.len() > 1
        && numbers.is_sorted_by(|a, b| a < b);
    let are_positions =
        row.text(0).is_empty() && numbers.iter().copied().eq(0..numbers.len() as u16);
    !is_value(row.text(0)) && (are_years || are_positions)
}
