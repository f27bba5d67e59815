//! Finding a format that holds what another has refused.

use super::json_shape::MOST_DIMENSIONS;
use super::{Chosen, ExportFormat, Item, Notes, Output, Style};
use crate::base::{Error, ErrorKind, Remedy};
use crate::signals::holds_signals;
use crate::value::{DenseShape, Value};

/// The value that a format has refused.
#[derive(Clone, Copy)]
pub(super) enum Refused<'a> {
    Dense(&'a DenseShape),
    Other(&'a Value),
}

impl Refused<'_> {
    /// Gives the refusal a remedy that works. An error in reading or writing stays as it is.
    pub(super) fn advise(self, error: Error, chosen: &Chosen<'_>) -> Error {
        const TYPED: [ExportFormat; 5] = [
            ExportFormat::Parquet,
            ExportFormat::Csv,
            ExportFormat::MatrixMarket,
            ExportFormat::Npy,
            ExportFormat::Npz,
        ];
        if error.names_file() || error.kind() == ErrorKind::Io {
            return error;
        }
        let holds = |format: &ExportFormat| self.fits(*format, chosen.name());
        let typed = TYPED
            .into_iter()
            .filter(|_| !chosen.is_one_of_several)
            .find(holds);
        let formats = typed
            .into_iter()
            .chain(Some(ExportFormat::Json).filter(holds));
        let names = Vec::from_iter(formats.map(ExportFormat::extension));
        let advice = format!("export it as {}", names.join(" or "));
        match self {
            _ if names.is_empty() => error.with_remedy(Remedy::Dump),
            Self::Other(value) if holds_signals(chosen.file, value) => {
                error.advise(advice).with_remedy(Remedy::ReadSignals)
            }
            _ => error.with_remedy(&*advice),
        }
    }

    fn fits(self, format: ExportFormat, name: &str) -> bool {
        match self {
            // It may be far too large to try.
            Self::Dense(shape) => {
                matches!(format, ExportFormat::Npy | ExportFormat::Json)
                    && shape.dims.len() <= MOST_DIMENSIONS
            }
            // JSON would hold only a marker.
            Self::Other(Value::Opaque(_)) => false,
            Self::Other(value) => {
                let (nowhere, notes) = (&mut std::io::sink(), &mut Notes::default());
                let out = &mut Output::stream(nowhere, false);
                format
                    .write(out, name, Item::Other(value), Style::default(), notes)
                    .is_ok()
            }
        }
    }
}
