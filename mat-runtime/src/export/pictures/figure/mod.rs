//! Turns a MATLAB figure into a [`Chart`], from its tree of structs or from its objects.
//!
//! Both forms store only the properties that differ from their defaults, so the defaults are here.

mod annotations;
mod axes;
mod bars;
mod contents;
mod curves;
mod extents;
mod frame;
mod kind;
mod legends;
mod palette;
mod polar;
mod properties;
mod rasters;
mod ruler;
mod shapes;
mod symbols;
mod tally;
mod tex;
mod tiles;
mod window;

use self::kind::Kind;
use self::tally::Tally;
use self::window::Window;
use super::chart::Chart;
use crate::base::Result;
use crate::file::MatFile;
pub(super) use crate::signals::figure::is_figure_variable;
use crate::signals::figure::node::objects;
use crate::signals::figure::{Node, is_graphics, is_tree, saved_objects};
use crate::value::Value;

const MOST_FIGURES: usize = 100;

/// The figures of a `.fig` file, from whichever of its two forms shows more.
pub(super) fn of_file(file: &MatFile) -> Result<Vec<Chart>> {
    let (mut best, mut failure) = (Redrawn::default(), None);
    let variables = file.variables().iter().enumerate();
    for (index, info) in variables.filter(|(_, info)| is_figure_variable(info.name())) {
        match file.read_stored(index) {
            Ok(value) => {
                let other = Redrawn::of(&value);
                if other.merit() > best.merit() {
                    best = other;
                }
            }
            Err(error) => failure = Some((info.name(), error)),
        }
    }
    match (failure, best.charts.first_mut()) {
        (Some((_, error)), None) => return Err(file.suggest_salvage(error)),
        (Some((name, _)), Some(chart)) => chart.warnings.push(format!(
            "{} cannot be read, so the figure is drawn from its other form, which may hold less",
            crate::base::Printable(name)
        )),
        (None, _) => {}
    }
    Ok(best.charts)
}

/// The figures or axes that `value` is. There are none in any other value.
pub(super) fn of_value(value: &Value) -> Result<Vec<Chart>> {
    Ok(Redrawn::of(value).charts)
}

/// A label of a curve's axes, without its TeX or LaTeX. A signal does not say which it has.
pub(super) fn readable(text: &str) -> String {
    let markup = if text.matches('$').count() >= 2 {
        tex::Markup::Latex
    } else {
        tex::Markup::Tex
    };
    tex::label(text, markup).to_string()
}

/// What one stored form gives.
#[derive(Default)]
struct Redrawn {
    charts: Vec<Chart>,
    shown: usize,
    omitted: usize,
}

impl Redrawn {
    fn of(value: &Value) -> Self {
        let (mut tally, mut charts) = (Tally::default(), Vec::new());
        let roots = roots(value);
        let figures = Vec::from_iter(roots.iter().filter(|root| root.kind() == Kind::Figure));
        for (number, figure) in figures.iter().take(MOST_FIGURES).enumerate() {
            if number + 1 == MOST_FIGURES {
                for _ in MOST_FIGURES..figures.len() {
                    tally.omit("figure", tally::Reason::TooLarge);
                }
            }
            charts.push(Window::draw(Some(**figure), figure.children(), &mut tally));
        }
        let is_axes =
            |root: &Node<'_>| matches!(root.kind(), Kind::Axes | Kind::PolarAxes | Kind::Tiles);
        if figures.is_empty() && roots.iter().any(is_axes) {
            charts.push(Window::draw(None, roots, &mut tally));
        }
        Self {
            charts,
            shown: tally.shown,
            omitted: tally.omitted,
        }
    }

    /// Of two forms that show as much, the one that knows what is missing is the better.
    fn merit(&self) -> (bool, usize, usize) {
        (!self.charts.is_empty(), self.shown, self.omitted)
    }
}

fn roots(value: &Value) -> Vec<Node<'_>> {
    match value {
        Value::Struct(array) if is_tree(array) => (0..array.len())
            .map(|index| Node::Tree(array, index))
            .collect(),
        Value::Struct(array) if array.len() == 1 => (array.get_if_there(0, "GraphicsObjects"))
            .and_then(saved_objects)
            .unwrap_or_default(),
        Value::Object(array) if array.objects().iter().flatten().take(1).any(is_graphics) => {
            saved_objects(value).unwrap_or_else(|| objects(value).collect())
        }
        _ => Vec::new(),
    }
}
