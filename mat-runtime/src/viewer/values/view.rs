//! The ways of showing that suit a node.

use serde::Serialize;

use super::children::Children;
use super::grid::Shape;
use super::node::Content;
use super::reading::Reading;
use super::save::{self, Format};
use super::tree::{self, Located};
use super::{BRIEF, Selected, text};
use crate::base::Result;
use crate::export::plot::values::is_worth_plotting;
use crate::figure;
use crate::inspect::brief::kind_of;
use crate::inspect::glance::kind_of_header;
use crate::inspect::grid::clip;
use crate::inspect::show::{FROM_ONE, TreeNode};
use crate::model::Meaning;
use crate::value::Value;

#[derive(Serialize)]
pub(super) struct View {
    path: Option<String>,
    label: String,
    kind: String,
    summary: String,
    /// The best first.
    tabs: Vec<Tab>,
    formats: Vec<Format>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
#[serde(
    tag = "type",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
enum Tab {
    Grid(Shape),
    Text {
        parts: usize,
    },
    Plot {
        path: Option<String>,
        is_figure: bool,
    },
    Contents,
}

pub(super) fn of(reading: &Reading, selected: &Selected) -> Result<View> {
    tree::locate(reading, &selected.at, |node| {
        let (kind, summary) = match node.content {
            Content::Value(value) => (kind_of(value), summary(value)),
            Content::Large(large) => (kind_of_header(&large.header), String::new()),
            Content::Element(..) | Content::LargeElement(..) => ("struct".into(), String::new()),
            _ => Default::default(),
        };
        let shape = Shape::of(node.content, reading)?;
        let path = node
            .path
            .filter(|_| !matches!(node.content, Content::Group(..)));
        let node = Located { path, ..node };
        Ok(View {
            path: path.map(str::to_owned),
            label: node.label.to_owned(),
            kind,
            summary,
            formats: save::formats_of_node(node, shape.as_ref()),
            tabs: tabs(reading, node, shape, &selected.slice)?,
            warnings: reading.warnings().iter().map(ToString::to_string).collect(),
        })
    })
}

fn summary(value: &Value) -> String {
    const LONGEST: usize = 500;
    let summary = TreeNode::of(value, &FROM_ONE, BRIEF, 0).summary;
    // The plot takes the place of the sparkline.
    let figures = summary.trim_end_matches(|letter| matches!(letter, '▁'..='█' | ' '));
    clip(figures.to_owned(), LONGEST)
}

fn tabs(
    reading: &Reading,
    node: Located<'_>,
    shape: Option<Shape>,
    slice: &[usize],
) -> Result<Vec<Tab>> {
    /// A shorter vector is as plain to see in its grid.
    const FEWEST_PLOTTED_FIRST: usize = 50;
    let is_long_vector = shape.as_ref().is_some_and(|shape| {
        shape.rows.min(shape.columns) == 1 && shape.rows.max(shape.columns) >= FEWEST_PLOTTED_FIRST
    });
    let (is_figure, has_plot, is_plot_first) = match node.content {
        Content::Figure => {
            return Ok(vec![Tab::Plot {
                path: None,
                is_figure: true,
            }]);
        }
        Content::Value(value) if !figure::roots(value).is_empty() => (true, true, true),
        Content::Value(value) => {
            let is_signal = matches!(Meaning::or_stored(value), Meaning::Signal(_));
            let is_first = is_signal || is_long_vector && value.as_dense().is_ok();
            (false, is_worth_plotting(value), is_first)
        }
        // Its plot reads all of it, so that waits until it is asked for.
        Content::Large(large) => (false, large.header.class.element().is_some(), false),
        _ => (false, false, false),
    };
    let steps = shape
        .as_ref()
        .map(|shape| shape.steps_to(slice))
        .transpose()?;
    let plot = node.path.filter(|_| has_plot).map(|path| Tab::Plot {
        path: Some([path, &steps.unwrap_or_default()].concat()),
        is_figure,
    });
    let has_children = Children::of(node.content, reading).count > 0;
    let mut tabs = Vec::from_iter(shape.map(Tab::Grid));
    tabs.extend(has_children.then_some(Tab::Contents));
    if let Content::Value(value) = node.content
        && (tabs.is_empty() || matches!(**value, Value::FunctionHandle(_)))
    {
        tabs.insert(
            0,
            Tab::Text {
                parts: text::part_count(&text::of(value)),
            },
        );
    }
    if let Some(plot) = plot {
        tabs.insert(if is_plot_first { 0 } else { tabs.len().min(1) }, plot);
    }
    Ok(if tabs.is_empty() {
        vec![Tab::Contents]
    } else {
        tabs
    })
}
