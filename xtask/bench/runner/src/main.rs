//! Times mat-runtime with its default features and options.

use harness::{Job, Result, timed};
use mat_runtime::views::{Column, StringArray, Table};
use mat_runtime::{Format, Value, Variable, Workspace, WriteOptions};

fn main() -> Result<()> {
    let count_all = |all: &Workspace| all.iter().map(Variable::value).map(count).sum::<usize>();
    if std::env::args().nth(1).is_some_and(|mode| mode == "once") {
        for file in std::env::args().skip(2) {
            match timed(|| mat_runtime::load(&file)) {
                Ok((all, time)) => println!("loaded {:.9} {}", time.as_secs_f64(), count_all(&all)),
                Err(_) => println!("failed"),
            }
        }
        return Ok(());
    }
    let job = Job::from_arguments()?;
    let options = WriteOptions::new(match job.format.as_str() {
        "6" => Format::V6,
        "7.3" => Format::V73,
        _ => Format::V7,
    });
    job.run(
        || load(&job.input),
        |(all, _)| Ok(count_all(all)),
        |(all, _)| Ok(timed(|| mat_runtime::save_with(&job.output, all, &options))?.1),
    )
}

/// A table's strings stay packed until its view is opened. That is timed too, since the peer that
/// reads tables gives them as text.
fn load(path: &str) -> Result<(Workspace, Vec<StringArray>)> {
    let all = mat_runtime::load(path)?;
    let mut strings = Vec::new();
    for value in all.iter().map(Variable::value) {
        if value.class_name() == "table" {
            for values in Table::try_from(value)?.columns().iter().map(Column::values) {
                if values.class_name() == "string" {
                    strings.push(values.try_into()?);
                }
            }
        }
    }
    Ok((all, strings))
}

fn count(value: &Value) -> usize {
    match value {
        Value::Cell(array) => array.cells().iter().map(count).sum(),
        Value::Struct(array) => array.elements().flatten().map(count).sum(),
        Value::Sparse(matrix) => matrix.nnz(),
        // Any other object counts too, so that a peer which passes over it is found out.
        Value::Object(_) => Table::try_from(value).map_or(1, |table| table.dims().iter().product()),
        other => other.len(),
    }
}
