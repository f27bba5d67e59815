//! What has been read for a plot.

use mat_draw::Drawing;

use super::array::Array;
use super::signals::Chosen;
use super::{Subject, Zoom};
use crate::base::{Error, Result};
use crate::export::plot::composition::{Composition, Part};
use crate::export::plot::quantity::Quantity;
use crate::export::plot::values::Lines;
use crate::figure::{self, Figure};
use crate::model::{self, Meaning};
use crate::viewer::Opened;

pub(super) enum Source {
    Figure(Box<(Figure, Drawing)>),
    /// A table, a time series or another value that is in memory with every sample.
    Held(Composition),
    Array(Box<Array>),
    Signals(Chosen),
}

pub(super) enum Content<'a> {
    Figure(&'a Figure, &'a Drawing),
    Composition(&'a Composition),
}

impl Source {
    /// It takes over what it can from the `last`.
    pub(super) fn new(opened: &Opened, subject: &Subject, last: Option<Self>) -> Result<Self> {
        // Any other is dropped before the next takes its memory.
        let last = last.and_then(|last| match (last, subject) {
            (Self::Signals(chosen), Subject::Signals { .. }) => Some(chosen),
            _ => None,
        });
        let file = opened.file()?;
        match subject {
            Subject::Signals { names, apart } => {
                Chosen::new(opened.signals()?, names, *apart, last.unwrap_or_default())
                    .map(Self::Signals)
            }
            Subject::Figure { path: None } => Self::of_figures(figure::of_file(file)?),
            Subject::Figure { path: Some(path) } => {
                Self::of_figures(figure::of_value(&file.read_path(path)?))
            }
            Subject::Value { path, look } => {
                let of_array = |array| Self::Array(Box::new(array));
                if let Some(array) = Array::with_header(file, path, *look)? {
                    return Ok(of_array(array));
                }
                let (value, mut composition) = (file.read_path(path)?, Composition::default());
                match Meaning::of_array(&value)? {
                    Meaning::Array(model::Array::Numbers(numbers)) if !numbers.is_empty() => {
                        Array::of_numbers(file, path, numbers, *look).map(of_array)
                    }
                    _ if !Lines::default().add_value(path, &value, &mut composition)? => {
                        Err(Error::mismatch("it has no numbers to plot").within(path))
                    }
                    Meaning::Sparse(matrix) => {
                        Array::of_sparse(path, matrix, composition).map(of_array)
                    }
                    _ => Ok(Self::Held(composition)),
                }
            }
        }
    }

    fn of_figures(figures: Vec<Figure>) -> Result<Self> {
        let count = figures.len();
        let first = figures.into_iter().next();
        let mut figure = first.ok_or_else(|| Error::mismatch("there is no figure in it"))?;
        let others = (count > 1).then(|| format!("only the first of {count} figures is drawn"));
        figure.remarks.extend(others);
        let drawing = Drawing::new(figure.clone());
        Ok(Self::Figure(Box::new((figure, drawing))))
    }

    /// Reads again what is too long to be held with every sample.
    pub(super) fn refine(&mut self, opened: &Opened, zoom: &Zoom) -> Result<()> {
        let keys = self.keys(0);
        match self {
            Self::Figure(_) | Self::Held(_) => Ok(()),
            Self::Array(array) => {
                array.refine(opened.file()?, keys.map(|key| zoom.get(&key).copied()))
            }
            Self::Signals(chosen) => chosen.refine(opened.signals()?, zoom),
        }
    }

    pub(super) fn content(&self) -> Content<'_> {
        match self {
            Self::Figure(both) => Content::Figure(&both.0, &both.1),
            Self::Held(composition) => Content::Composition(composition),
            Self::Array(array) => Content::Composition(array.composition()),
            Self::Signals(chosen) => Content::Composition(&chosen.composition),
        }
    }

    /// Those of x, y and a second y in a [`Zoom`].
    pub(super) fn keys(&self, panel: usize) -> [String; 3] {
        let own = |panel| ["x", "y", "right"].map(|side| format!("{side}{panel}"));
        let part = match self.content() {
            Content::Composition(composition) => composition.parts.get(panel),
            Content::Figure(..) => None,
        };
        match (part, own(panel)) {
            (Some(Part::Lines(traces)), [_, y, right]) => [key_of(&traces[0].x), y, right],
            // The two parts of a complex matrix.
            _ if matches!(self, Self::Array(_)) => own(0),
            (_, own) => own,
        }
    }
}

/// Lines that could share their x axis are zoomed together.
pub(super) fn key_of(x: &Quantity) -> String {
    format!("{:?} {} {}", x.scale, x.categories.len(), x.unit)
}
