//! The results as Markdown tables, aligned so that they also read well in a terminal.

use super::library::Library;
use super::measure::Operation;
use super::results::{Outcome, Row};

pub fn markdown(rows: &[Row]) -> String {
    use Operation::{Load, Save};
    let seconds = |outcome: &Outcome| match outcome {
        Ok(measurement) => Some(figure(measurement.seconds)),
        Err(failure) => Some(failure.to_string()),
    };
    let timed = |operation| {
        let lead = |row: &Row| row.speedup(operation).map_or_else(missing, times);
        let leads = ["times faster".into()]
            .into_iter()
            .chain(rows.iter().map(lead));
        let mut lines = by_library(rows, operation, seconds);
        lines
            .iter_mut()
            .zip(leads)
            .for_each(|(line, lead)| line.push(lead));
        lines
    };
    let memory = |it: &Outcome| Some(format!("{:.0}", it.as_ref().ok()?.peak_megabytes?));
    let size = |it: &Outcome| Some(format!("{:.2}", it.as_ref().ok()?.size_ratio?));
    let (peaks, sizes) = (by_library(rows, Load, memory), by_library(rows, Save, size));
    let sections = [
        ("Seconds to load", timed(Load)),
        ("Seconds to save", timed(Save)),
        ("Peak memory of a process that loads, in MB", peaks),
        ("Size saved, relative to the input", sizes),
        ("From Python and JavaScript", bindings(rows)),
    ];
    let filled = sections.iter().filter(|(_, lines)| lines.len() > 1);
    let texts = filled.map(|(title, lines)| format!("### {title}\n\n{}", table(lines)));
    texts.collect::<Vec<_>>().join("\n")
}

/// Three significant digits.
fn figure(number: f64) -> String {
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{number:.decimals$}")
}

/// Each of our bindings beside the library that it replaces.
fn bindings(rows: &[Row]) -> Vec<Vec<String>> {
    let mut head = vec!["workload", "through", "against"];
    head.extend(
        Operation::ALL
            .iter()
            .flat_map(|it| [it.name(), "times faster"]),
    );
    let mut lines = vec![head.into_iter().map(str::to_owned).collect()];
    for (ours, rival) in Library::RIVALS {
        let has_time = |row: &&Row| Operation::ALL.iter().any(|it| row.get(*it, ours).is_some());
        for row in rows.iter().filter(has_time) {
            let mut line =
                Vec::from([row.workload.name, ours.name(), rival.name()].map(String::from));
            for operation in Operation::ALL {
                let [own, other] = [ours, rival].map(|it| Some(row.get(operation, it)?.seconds));
                line.push(own.map_or_else(missing, |own| format!("{} s", figure(own))));
                line.push(
                    own.zip(other)
                        .map_or_else(missing, |(own, other)| times(other / own)),
                );
            }
            lines.push(line);
        }
    }
    lines
}

pub fn times(ratio: f64) -> String {
    format!("{}×", figure(ratio))
}

fn missing() -> String {
    "–".to_owned()
}

/// A column for each library that has one. It is empty if the operation was not measured.
fn by_library(
    rows: &[Row],
    operation: Operation,
    cell: impl Fn(&Outcome) -> Option<String>,
) -> Vec<Vec<String>> {
    let mut lines = Vec::new();
    for row in rows
        .iter()
        .filter(|row| row.outcome(operation, Library::Ours).is_some())
    {
        let (mut head, mut line) = (vec!["workload".into()], vec![row.workload.name.into()]);
        for (library, outcome) in row.outcomes(operation).filter(|(it, _)| it.has_column()) {
            head.push(library.name().into());
            line.push(cell(outcome).unwrap_or_else(missing));
        }
        lines.extend(lines.is_empty().then_some(head));
        lines.push(line);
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
