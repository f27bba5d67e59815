//! MATLAB's built-in classes, such as strings, dates and tables.

use mat_runtime::model::{Array, DataFrame, Meaning};
use mat_runtime::views::template;
use mat_runtime::{ErrorKind, Value};

use super::Loader;
use crate::errors::{Outcome, require_few};
use crate::tape::Tag;

/// A table that lies deeper in others stays an object, which takes no stack.
const DEEPEST_TABLE: usize = 32;

impl Loader {
    /// An object that cannot be decoded stays an object, and is saved as it was.
    pub(super) fn view(&mut self, value: &Value) -> Outcome {
        match Meaning::of_array(value) {
            Ok(Meaning::Array(array)) => return self.elements(value, &array),
            Ok(Meaning::Table(table)) if self.may_open(value)? => return self.table(value, &table),
            Ok(Meaning::Map(_)) => return self.map(value),
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error.into()),
            Err(error) => {
                let class = value.class_name();
                (self.warnings).push(format!("a {class} stays a MatObject: {error}"));
            }
            Ok(_) => {}
        }
        self.objects(value)
    }

    fn elements(&mut self, value: &Value, array: &Array<'_>) -> Outcome {
        let (tape, dims) = (&mut self.tape, array.dims());
        match array {
            Array::Numbers(numbers) => {
                self.dense(Tag::FixedPoint, numbers)?;
                self.tape.template(Some(value));
            }
            Array::Texts(texts) => {
                (texts.iter()).fold(tape.tag(Tag::Strings).size(&dims), |tape, text| {
                    tape.text(text)
                });
            }
            Array::Categories(array) => {
                let code = |index: Option<usize>| index.map_or(-1, |index| index as i32);
                let codes = Vec::from_iter(array.indices().map(code));
                (tape
                    .tag(Tag::Categories)
                    .size(&dims)
                    .texts(array.categories())
                    .array(&codes[..]))
                .number(array.is_ordinal())
                .number(array.is_protected());
            }
            Array::Names(names) => {
                tape.tag(Tag::Names).size(&dims).text(names.class_name());
                (names.members().fold(tape, |tape, name| tape.text(name)))
                    .template(template::of(value).as_ref());
            }
            Array::Times(times) => {
                (tape
                    .tag(Tag::Times)
                    .size(&dims)
                    .array(times.millis())
                    .array(times.sub_millis()))
                .text(times.time_zone())
                .text(times.format());
            }
            Array::Durations(array) => {
                tape.tag(Tag::Durations)
                    .size(&dims)
                    .array(array.millis())
                    .text(array.format());
            }
            Array::Periods(array) => {
                tape.tag(Tag::Periods).size(&dims);
                for one in array.iter() {
                    tape.number(one.months())
                        .number(one.days())
                        .number(one.millis());
                }
                tape.text(array.format());
            }
            _ => return self.objects(value),
        }
        Ok(())
    }

    /// A file can put a table in itself, or one table in others very often.
    fn may_open(&mut self, table: &Value) -> Outcome<bool> {
        let id = table.as_object()?.id();
        if !self.open_tables.is_empty() && !self.nested_tables.insert(id) {
            self.repeated_tables += 1;
            require_few(
                self.repeated_tables,
                1 << 16,
                "copies of tables within tables",
            )?;
        }
        Ok(self.open_tables.len() < DEEPEST_TABLE && !self.open_tables.contains(&id))
    }

    fn table(&mut self, value: &Value, table: &DataFrame<'_>) -> Outcome {
        let [template, user_data] = template::of_table(value)?;
        self.open_tables.push(value.as_object()?.id());
        (self
            .tape
            .tag(Tag::Table)
            .count(table.height())
            .text(table.description()))
        .text(table.label_name())
        .template(template.as_ref())
        .count(table.columns().len());
        for column in table.columns() {
            self.tape
                .text(column.name())
                .text(column.unit())
                .text(column.description());
            self.array(column.values())?;
        }
        let labels = table.labels()?;
        self.tape.number(labels.is_some());
        if let Some(labels) = labels {
            self.elements(value, &labels)?;
        }
        self.tape.number(user_data.is_some());
        if let Some(user_data) = user_data {
            self.value(&user_data)?;
        }
        self.open_tables.pop();
        Ok(())
    }
}
