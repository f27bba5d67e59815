//! MATLAB's built-in classes, such as strings, dates and tables.

use mat_runtime::views::{
    CalendarDuration, CalendarDurationArray, Categorical, Column, DateTimeArray, DurationArray,
    StringArray, Table, Timetable, template,
};
use mat_runtime::{EnumerationArray, Value};

use super::Saver;
use crate::errors::Outcome;
use crate::tape::Tag;

impl Saver {
    pub(super) fn elements(&mut self, tag: Tag) -> Outcome<Value> {
        if let Tag::FixedPoint = tag {
            let numbers = self.dense()?.into();
            return self.restored(numbers);
        }
        let tape = &mut self.tape;
        let dims = tape.size();
        let each = 0..dims.iter().product::<usize>();
        Ok(match tag {
            Tag::Strings => {
                let texts = each.map(|_| tape.optional_text());
                StringArray::new(&dims, texts.collect::<Outcome<Vec<_>>>()?)?.into()
            }
            Tag::Categories => {
                let (names, codes) = (tape.texts()?, tape.array::<i32>().into_iter());
                let array = Categorical::new(&dims, names, codes.map(|code| code.try_into().ok()))?;
                array
                    .with_ordinal(tape.flag())
                    .with_protected(tape.flag())
                    .into()
            }
            Tag::Names => {
                let names = EnumerationArray::new(&tape.text()?, &dims, tape.texts()?)?;
                self.restored(names.into())?
            }
            Tag::Times => {
                let mut times = DateTimeArray::new(&dims, tape.array())?;
                if let Some(sub_millis) = tape.optional_array() {
                    times = times.with_sub_millis(sub_millis)?;
                }
                times
                    .with_time_zone(tape.text()?)
                    .with_format(tape.text()?)
                    .into()
            }
            Tag::Durations => {
                let array = DurationArray::new(&dims, tape.array())?;
                tape.optional_text()?
                    .into_iter()
                    .fold(array, DurationArray::with_format)
                    .into()
            }
            Tag::Periods => {
                let each = each
                    .map(|_| CalendarDuration::new(tape.number(), tape.number(), tape.number()));
                let array = CalendarDurationArray::new(&dims, each)?;
                tape.optional_text()?
                    .into_iter()
                    .fold(array, CalendarDurationArray::with_format)
                    .into()
            }
            _ => unreachable!("only loading has this tag"),
        })
    }

    /// With all that applies to it of the template that follows.
    fn restored(&mut self, edited: Value) -> Outcome<Value> {
        Ok(match self.tape.template()? {
            Some(model) => template::restore(edited, &model, None, false)?,
            None => edited,
        })
    }

    pub(super) fn table(&mut self) -> Outcome<Value> {
        let handles_met = self.handles_met;
        let tape = &mut self.tape;
        let (size, description, label_name) = (tape.size(), tape.text()?, tape.optional_text()?);
        let model = tape.template()?;
        let (mut columns, mut former_names) = (Vec::new(), Vec::new());
        for _ in 0..size[1] {
            let tape = &mut self.tape;
            let (name, unit, description) = (tape.text()?, tape.text()?, tape.text()?);
            former_names.push(tape.optional_text()?);
            let column = Column::new(name, self.value()?);
            columns.push(column.with_unit(unit).with_description(description));
        }
        let mut table = Table::with_height(size[0], columns)?.with_description(description);
        if let Some(name) = &label_name {
            let across = table.dimension_names()[1].to_owned();
            table = table.with_dimension_names(name, &across)?;
        }
        if self.tape.flag() {
            table = table.with_row_names(self.tape.texts()?)?;
        }
        let times = self.optional_value()?;
        if let Some(user_data) = self.optional_value()? {
            table = table.with_user_data(user_data);
        }
        self.has_enclosed_handles |= self.handles_met > handles_met;
        Ok(match (model, times) {
            (Some(model), times) => {
                template::restore_table(table, times, label_name.is_some(), &model, &former_names)?
            }
            (None, Some(times)) => Timetable::new(times, table)?.into(),
            (None, None) => table.into(),
        })
    }
}
