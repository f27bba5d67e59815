//! Finding a format that holds what another has refused.

use super::ExportFormat::{self, Csv, Json, MatrixMarket, Npy, Npz, Parquet};
use super::json_shape::MOST_DIMENSIONS;
use super::{Chosen, Item, Output};
use crate::base::{Error, ErrorKind, Remedy, Result};
use crate::signals::holds_signals;
use crate::value::Value;

/// Whether a format has refused a value, as opposed to a failure to read or write.
pub(super) fn is_refusal(error: &Error) -> bool {
    !error.names_file() && error.kind() != ErrorKind::Io
}

impl Chosen<'_> {
    /// Gives `item` to `write`, and gives a refusal a remedy that works.
    pub(super) fn offer(
        &self,
        item: Item<'_>,
        write: impl FnOnce(Item<'_>) -> Result<()>,
    ) -> Result<()> {
        let (value, dimensions) = match &item {
            Item::Dense(source) => (None, source.shape().dims.len()),
            Item::Other(value) => (Some(*value), 0),
        };
        let error = match write(item) {
            Err(error) if is_refusal(&error) => error,
            written => return written,
        };
        let holds = |format: &ExportFormat| match value {
            // A numeric array may be far too large to try.
            None => matches!(format, Npy | Json) && dimensions <= MOST_DIMENSIONS,
            // JSON would hold only a marker.
            Some(Value::Opaque(_)) => false,
            Some(value) => {
                let nowhere = &mut std::io::sink();
                let out = &mut Output::stream(nowhere, false);
                format.write(out, self.name(), Item::Other(value)).is_ok()
            }
        };
        let mut typed = [Parquet, Csv, MatrixMarket, Npy, Npz].into_iter();
        let typed = typed.find(|format| !self.is_one_of_several && holds(format));
        let formats = typed.into_iter().chain(Some(Json).filter(holds));
        let names = Vec::from_iter(formats.map(ExportFormat::extension));
        let advice = format!("export it as {}", names.join(" or "));
        Err(match value {
            _ if names.is_empty() => error.with_remedy(Remedy::Dump),
            Some(value) if holds_signals(self.file, value) => {
                error.advise(advice).with_remedy(Remedy::ReadSignals)
            }
            _ => error.with_remedy(&*advice),
        })
    }
}
