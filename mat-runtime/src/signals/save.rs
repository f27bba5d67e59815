//! Signals as variables of a MAT-file.

use std::sync::Arc;

use super::{Abscissa, Samples, SignalInfo, Signals};
use crate::base::Result;
use crate::file::Writer;
use crate::value::{DenseArray, Dims, StructArray, Value};
use crate::views;

impl Signals {
    /// Writes a variable for each signal, in the form that Simulink calls a structure with time. That
    /// needs no class, so any program reads it. Characters that a variable's name cannot have become
    /// `_`, and the field `signals.label` has the name as it was.
    ///
    /// # Errors
    /// As [`read_all`](Self::read_all) and [`Writer::write`].
    pub fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        let names = Vec::from_iter(self.list.iter().map(SignalInfo::name));
        let mut identifiers = views::as_identifiers(&names).into_iter().flatten();
        self.for_each(|info, samples| {
            let name = identifiers.next().unwrap_or_else(|| info.name.clone());
            writer.write(&name, &structure_with_time(info, samples)?)
        })
    }
}

fn structure_with_time(info: &SignalInfo, Samples { x, y, extras }: Samples) -> Result<Value> {
    let Abscissa { numbers, dates } = Arc::unwrap_or_clone(x);
    let time = dates.unwrap_or_else(|| {
        DenseArray::from_parts(Dims::column(info.len), numbers.into(), None).into()
    });
    let (values, dimensions) = match &info.shape[..] {
        [] => (y, &[1][..]),
        vector @ [_] => (y, vector),
        matrix => {
            let count = Some(info.len).filter(|count| *count != 1);
            let dims = Vec::from_iter(matrix.iter().copied().chain(count));
            (y.transposed(info.len, Dims::new(&dims)?)?, matrix)
        }
    };
    let dimensions = Vec::from_iter(dimensions.iter().map(|size| *size as f64));
    let mut fields = vec![
        ("values", Value::from(values)),
        ("dimensions", dimensions.into()),
        ("label", info.name().into()),
    ];
    let kept = ["unit", "title", "start_date", "interpolation"];
    let details = info.details().filter(|(key, _)| kept.contains(key));
    fields.extend(details.map(|(key, text)| (key, text.into())));
    if !info.is_timed() || info.x_unit() != Some("s") {
        fields.push(("x_label", info.labels.x_label.as_str().into()));
        fields.push(("x_unit", info.labels.x_unit.as_str().into()));
    }
    fields.extend(extras.into_iter().map(|(name, array)| (name, array.into())));
    let signals = StructArray::from_iter(fields);
    Ok(StructArray::from_iter([("time", time), ("signals", signals.into())]).into())
}
