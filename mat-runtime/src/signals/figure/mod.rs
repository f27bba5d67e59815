//! The curves of a figure, from its tree of structs or from its objects.

pub(crate) mod node;

use std::collections::{HashMap, HashSet};

pub(crate) use self::node::{Node, is_figure_variable, is_graphics, is_tree, saved_objects};
use super::find::Found;
use super::info::{Labels, SignalInfo, split_unit};
use super::samples::{Abscissa, Samples, numbers};
use super::structures::{add_extras, copied};
use crate::base::{Error, Result};
use crate::value::ObjectId;

/// The last part of the type or class of what has `XData` and `YData`, in lower case.
const CURVES: [&str; 14] = [
    "line",
    "lineseries",
    "stair",
    "stairseries",
    "scatter",
    "scattergroup",
    "errorbar",
    "errorbarseries",
    "stem",
    "stemseries",
    "bar",
    "barseries",
    "area",
    "areaseries",
];

#[derive(PartialEq)]
enum Role {
    Axes,
    Curve,
    Legend,
    /// A colour bar, an annotation or a chart of another kind, whose lines only draw it.
    Decoration,
    Group,
}

impl Node<'_> {
    /// Several lines are joined with blanks.
    fn text(self, name: &str) -> String {
        let texts = self.property(name).and_then(node::texts);
        let lines = texts.iter().flatten().flat_map(|text| text.lines());
        Vec::from_iter(lines.map(str::trim)).join(" ")
    }

    fn role(self) -> Role {
        let full = self.class().to_lowercase();
        let tag = self.text("Tag").to_lowercase();
        match full.rsplit('.').next().unwrap_or_default() {
            "legend" => Role::Legend,
            // Old releases draw these as axes.
            "axes" if tag == "legend" => Role::Legend,
            "axes" if tag == "colorbar" || tag == "scribeoverlay" => Role::Decoration,
            "colorbar" | "annotationpane" => Role::Decoration,
            _ if full.starts_with("scribe.") || full.contains(".shape.") => Role::Decoration,
            kind if kind.ends_with("axes") => Role::Axes,
            kind if CURVES.contains(&kind) => Role::Curve,
            _ if full.starts_with("specgraph.") => Role::Decoration,
            _ => Role::Group,
        }
    }

    /// The title of an axes, and the labels of x and y.
    fn captions(self) -> [String; 3] {
        self.caption_holders().map(|holders| {
            let mut texts = holders.into_iter().map(|holder| holder.text("String"));
            texts.find(|text| !text.is_empty()).unwrap_or_default()
        })
    }
}

/// The curves of one axes, each with the group that it is in, if that has a name, and whether it is
/// hidden.
#[derive(Default)]
struct Plot<'a> {
    captions: [String; 3],
    curves: Vec<(Node<'a>, Option<Node<'a>>, bool)>,
}

/// Adds the curves below `roots`, which are in the value called `prefix`, unless they were `seen`.
pub(super) fn curves(
    prefix: &str,
    roots: Vec<Node<'_>>,
    seen: &mut HashSet<ObjectId>,
    found: &mut Found,
) -> Result<()> {
    let (mut plots, mut legend) = (vec![Plot::default()], HashMap::new());
    let mut pending = Vec::from_iter(roots.into_iter().rev().map(|node| (node, 0, None, false)));
    while let Some((node, mut plot, mut group, mut is_hidden)) = pending.pop() {
        if matches!(node, Node::Object(object) if !seen.insert(object.id())) {
            continue;
        }
        let role = node.role();
        // Invisible axes still show their curves, and a window's state says nothing of its contents.
        is_hidden |= role != Role::Axes
            && !node.class().to_lowercase().ends_with("figure")
            && node.text("Visible").eq_ignore_ascii_case("off");
        match role {
            Role::Curve if node.property("YData").is_some() => {
                plots[plot].curves.push((node, group, is_hidden))
            }
            Role::Legend => legend.extend(node.entries().into_iter().flatten()),
            Role::Axes => {
                (plot, group) = (plots.len(), None);
                plots.push(Plot {
                    captions: node.captions(),
                    curves: Vec::new(),
                });
            }
            Role::Group if node.property("DisplayName").is_some() => group = Some(node),
            _ => {}
        }
        if matches!(role, Role::Axes | Role::Group) {
            pending.extend(
                node.children()
                    .into_iter()
                    .rev()
                    .map(|child| (child, plot, group, is_hidden)),
            );
        }
    }
    plots.retain(|plot| !plot.curves.is_empty());
    for (number, plot) in (1..).zip(&plots) {
        let axes = if plots.len() > 1 {
            format!("axes{number}")
        } else {
            String::new()
        };
        for (number, (curve, group, is_hidden)) in (1..).zip(&plot.curves) {
            let listed = curve
                .handle()
                .and_then(|handle| legend.get(&handle))
                .cloned();
            let names = [
                Some(curve.text("DisplayName")),
                listed,
                group.map(|group| group.text("DisplayName")),
            ];
            let label = names.into_iter().flatten().find(|name| !name.is_empty());
            let own = label.clone().unwrap_or_else(|| format!("curve{number}"));
            let parts = Vec::from_iter(
                [prefix, &axes, &own]
                    .into_iter()
                    .filter(|part| !part.is_empty()),
            );
            let signal = signal(
                *curve,
                label.unwrap_or_default(),
                &plot.captions,
                *is_hidden,
            );
            // A warning would give away the name of a hidden curve.
            let name = match signal.is_err() && *is_hidden {
                true => format!("curve{number}"),
                false => parts.join("."),
            };
            found.add(&name, signal)?;
        }
    }
    Ok(())
}

fn signal(
    curve: Node<'_>,
    label: String,
    [title, x_label, y_label]: &[String; 3],
    is_hidden: bool,
) -> Result<SignalInfo> {
    let y = numbers(
        curve
            .property("YData")
            .ok_or_else(|| Error::mismatch("it has no YData"))?,
    )?;
    let (x, x_unit) = match curve.property("XData") {
        Some(x) if x.len() == y.len() || curve.text("XDataMode") != "auto" => Abscissa::of(x)?,
        _ => (Abscissa::numbered(y.len())?, ""),
    };
    if x.numbers.len() != y.len() {
        return Err(Error::mismatch(format!(
            "{} values of y do not fit {} of x",
            y.len(),
            x.numbers.len()
        )));
    }
    let mut samples = Samples::new(x, y.clone().reshape(&[y.len(), 1])?);
    add_extras(&mut samples, |extra| match extra {
        "z" => curve.property("ZData"),
        "below" => curve
            .property("YNegativeDelta")
            .or_else(|| curve.property("LData")),
        "above" => curve
            .property("YPositiveDelta")
            .or_else(|| curve.property("UData")),
        "left" => curve.property("XNegativeDelta"),
        "right" => curve.property("XPositiveDelta"),
        _ => None,
    });
    // A label with several units does not say which is this curve's.
    let unit = |label: &str| match split_unit(label) {
        (rest, unit) if !rest.contains('[') => unit.to_owned(),
        _ => String::new(),
    };
    let labels = Labels {
        label,
        unit: unit(y_label),
        title: title.clone(),
        x_label: x_label.clone(),
        x_unit: if x_unit.is_empty() {
            unit(x_label)
        } else {
            x_unit.to_owned()
        },
        y_label: y_label.clone(),
        is_hidden,
        ..Labels::default()
    };
    Ok(copied("curve", samples, labels))
}
