//! Finding a format that holds what another has refused.

use clap::ValueEnum;

use super::json_shape::MOST_DIMENSIONS;
use super::{Chosen, Format, Item, Notes, Output};
use crate::dense_source::DenseShape;
use crate::error::{Error, ErrorKind};
use crate::value::Value;

/// The value that a format has refused.
#[derive(Clone, Copy)]
pub(super) enum Refused<'a> {
    Dense(&'a DenseShape),
    Other(&'a Value),
}

impl Refused<'_> {
    /// Gives the refusal a remedy that works. An error in reading or writing stays as it is.
    pub(super) fn advise(self, error: Error, chosen: &Chosen<'_>) -> Error {
        const TYPED: [Format; 5] = [
            Format::Parquet,
            Format::Csv,
            Format::Mtx,
            Format::Npy,
            Format::Npz,
        ];
        if error.names_file() || error.kind() == ErrorKind::Io {
            return error;
        }
        let holds = |format: &Format| self.fits(*format, chosen.name());
        let typed = TYPED
            .into_iter()
            .filter(|_| !chosen.has_company)
            .find(holds);
        let formats = typed.into_iter().chain(Some(Format::Json).filter(holds));
        let names = formats.filter_map(|format| format.to_possible_value());
        let names = Vec::from_iter(names.map(|name| format!(".{}", name.get_name())));
        match names[..] {
            [] => error.with_remedy("`mat dump` prints it"),
            _ => error.with_remedy(format_args!("export it as {}", names.join(" or "))),
        }
    }

    fn fits(self, format: Format, name: &str) -> bool {
        match self {
            // It may be far too large to try.
            Self::Dense(shape) => {
                matches!(format, Format::Npy | Format::Json) && shape.dims.len() <= MOST_DIMENSIONS
            }
            // JSON would hold only a marker.
            Self::Other(Value::Opaque(_)) => false,
            Self::Other(value) => {
                let (out, notes) = (&mut Output::nowhere(), &mut Notes::default());
                format
                    .write(out, name, Item::Other(value), false, notes)
                    .is_ok()
            }
        }
    }
}
