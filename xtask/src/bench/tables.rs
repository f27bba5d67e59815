//! The results as Markdown tables, aligned so that they also read well in a terminal.

use super::library::Library;
use super::measure::Operation;
use super::results::{Measurement, Row};

pub fn markdown(rows: &[Row]) -> String {
    let seconds = |measurement: &Measurement| Some(figure(measurement.seconds));
    let memory = |measurement: &Measurement| Some(format!("{:.0}", measurement.peak_megabytes?));
    let size = |measurement: &Measurement| Some(format!("{:.2}", measurement.size_ratio?));
    let sections = [
        (
            "Seconds to load",
            by_library(rows, Operation::Load, true, seconds),
        ),
        (
            "Seconds to save",
            by_library(rows, Operation::Save, true, seconds),
        ),
        (
            "Peak memory of a process that loads, in MB",
            by_library(rows, Operation::Load, false, memory),
        ),
        (
            "Size saved, relative to the input",
            by_library(rows, Operation::Save, false, size),
        ),
        ("From Python", from_python(rows)),
    ];
    let filled = sections.iter().filter(|(_, lines)| lines.len() > 1);
    let texts = filled.map(|(title, lines)| format!("### {title}\n\n{}", table(lines)));
    texts.collect::<Vec<_>>().join("\n")
}

/// Three significant digits.
pub fn figure(number: f64) -> String {
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{number:.decimals$}")
}

/// Each of our Python APIs beside the library that it replaces.
fn from_python(rows: &[Row]) -> Vec<Vec<String>> {
    let head = [
        "workload",
        "through",
        "against",
        "load",
        "times faster",
        "save",
        "times faster",
    ];
    let line = |(ours, row): (Library, &Row)| {
        let rival = ours.rival()?;
        let cells = Operation::ALL.map(|operation| {
            let seconds = row.get(operation, ours)?.seconds;
            let ratio = (row.get(operation, rival)).map(|rival| times(rival.seconds / seconds));
            Some([
                format!("{} s", figure(seconds)),
                ratio.unwrap_or_else(missing),
            ])
        });
        cells.iter().any(Option::is_some).then(|| {
            let cells = cells
                .into_iter()
                .flat_map(|pair| pair.unwrap_or_else(|| [missing(), missing()]));
            let names = [row.workload.name, ours.name(), rival.name()].map(str::to_owned);
            names.into_iter().chain(cells).collect()
        })
    };
    let pairs = [Library::Compat, Library::Python]
        .into_iter()
        .flat_map(|ours| rows.iter().map(move |row| (ours, row)));
    [head.map(str::to_owned).into()]
        .into_iter()
        .chain(pairs.filter_map(line))
        .collect()
}

pub fn times(ratio: f64) -> String {
    format!("{}×", figure(ratio))
}

fn missing() -> String {
    "–".to_owned()
}

/// A column for each library. A table of times also has our lead over the fastest peer, and
/// says why a cell is empty.
fn by_library(
    rows: &[Row],
    operation: Operation,
    of_times: bool,
    cell: impl Fn(&Measurement) -> Option<String>,
) -> Vec<Vec<String>> {
    let mut lines = Vec::new();
    for row in rows {
        let (mut head, mut line) = (
            vec!["workload".to_owned()],
            vec![row.workload.name.to_owned()],
        );
        for (library, outcome) in row.outcomes(operation) {
            if library.rival().is_none() {
                let text = match outcome {
                    Ok(measurement) => cell(measurement),
                    Err(failure) => of_times.then(|| failure.to_string()),
                };
                head.push(library.name().to_owned());
                line.push(text.unwrap_or_else(missing));
            }
        }
        if line.len() > 1 {
            if of_times {
                let lead = row.comparison(operation).map(|found| times(found.speedup));
                head.push("times faster".to_owned());
                line.push(lead.unwrap_or_else(missing));
            }
            lines.extend(lines.is_empty().then_some(head));
            lines.push(line);
        }
    }
    lines
}

/// The first line is the head. Columns after the first are set to the right.
pub fn table(lines: &[Vec<String>]) -> String {
    let mut text = vec![String::new(); lines.len() + 1];
    for column in 0..lines[0].len() {
        let cells = || lines.iter().map(|line| &line[column]);
        let width = cells().map(|cell| cell.chars().count()).fold(3, usize::max);
        let rule = format!("{:->width$}", if column == 0 { "" } else { ":" });
        let ruled = cells().take(1).chain([&rule]).chain(cells().skip(1));
        for (line, cell) in text.iter_mut().zip(ruled) {
            *line += &match column {
                0 => format!("| {cell:<width$} |"),
                _ => format!(" {cell:>width$} |"),
            };
        }
    }
    text.join("\n") + "\n"
}
