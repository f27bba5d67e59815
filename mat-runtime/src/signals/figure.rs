//! The curves of a figure, from its tree of structs or from its objects.

use std::collections::{HashMap, HashSet};

use super::find::Found;
use super::info::{Labels, SignalInfo, split_unit};
use super::samples::{Abscissa, Samples, numbers};
use super::structures::{add_extras, copied, text};
use crate::base::{Error, Result};
use crate::value::{Object, ObjectId, StructArray, Value};
use crate::views;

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

/// Whether it is one of the two variables of a `.fig` file.
pub(super) fn is_figure_variable(name: &str) -> bool {
    name.starts_with("hgS_") || name.starts_with("hgM_")
}

pub(super) fn is_tree(array: &StructArray) -> bool {
    let fields = ["type", "handle", "properties", "children"];
    fields.iter().all(|name| array.position(name).is_some())
}

pub(super) fn is_graphics(object: &Object) -> bool {
    let class = object.class_name();
    class.starts_with("matlab.graphics.") || class.starts_with("matlab.ui.")
}

/// The figures in the field `GraphicsObjects` of a `.fig` file.
pub(super) fn saved_objects(holder: &Value) -> Option<Vec<Node<'_>>> {
    Some(objects(holder.field("Format3Data").ok()?).collect())
}

fn objects(value: &Value) -> impl DoubleEndedIterator<Item = Node<'_>> {
    let all = match value {
        Value::Object(array) => array.objects(),
        _ => &[],
    };
    all.iter().flatten().map(Node::Object)
}

/// A part of a figure, in either form.
#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    /// The element at an index.
    Tree(&'a StructArray, usize),
    Object(&'a Object),
}

#[derive(PartialEq)]
enum Role {
    Axes,
    Curve,
    Legend,
    /// A colour bar, an annotation or a chart of another kind, whose lines only draw it.
    Decoration,
    Group,
}

impl<'a> Node<'a> {
    fn field(self, name: &str) -> Option<&'a Value> {
        match self {
            Self::Tree(array, index) => array.get_if_there(index, name),
            Self::Object(_) => None,
        }
    }

    /// Unless it is empty.
    fn property(self, name: &str) -> Option<&'a Value> {
        let found = match self {
            Self::Tree(..) => self
                .field("properties")?
                .as_struct()
                .ok()?
                .get_if_there(0, name),
            Self::Object(object) => {
                (["_I", "_IS", ""].iter()).find_map(|suffix| object.get(&format!("{name}{suffix}")))
            }
        };
        found.filter(|value| !value.is_empty())
    }

    /// Several lines are joined with blanks.
    fn text(self, name: &str) -> String {
        let lines = self.property(name).and_then(|text| match text {
            Value::Char(rows) => rows.rows().ok(),
            Value::Symbol(text) => Some(vec![text.clone()]),
            other => views::texts(other).ok(),
        });
        Vec::from_iter(
            lines
                .iter()
                .flatten()
                .flat_map(|text| text.lines())
                .map(str::trim),
        )
        .join(" ")
    }

    fn role(self) -> Role {
        let full = match self {
            Self::Tree(..) => text(self.field("type")),
            Self::Object(object) => object.class_name().to_owned(),
        };
        let (full, tag) = (full.to_lowercase(), self.text("Tag").to_lowercase());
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

    /// In the order that they were drawn.
    fn children(self) -> Vec<Self> {
        match self {
            Self::Tree(..) => match self.field("children") {
                Some(Value::Struct(array)) if is_tree(array) => (0..array.len())
                    .map(|index| Self::Tree(array, index))
                    .collect(),
                _ => Vec::new(),
            },
            // Other properties, such as a legend's entries, lead back in cycles.
            Self::Object(object) => (object.record().properties.iter())
                .filter(|(name, _)| name.ends_with(".SerializableChildren"))
                .flat_map(|(_, children)| objects(children).rev())
                .collect(),
        }
    }

    /// The title of an axes, and the labels of x and y.
    fn captions(self) -> [String; 3] {
        let first = |value| objects(value).next();
        let ruled = |ruler| first(first(self.property(ruler)?)?.property("Label")?);
        let special = self
            .field("special")
            .and_then(|indices| indices.to_vec::<u32>().ok());
        let children = self.children();
        [
            (0, "Title", ""),
            (1, "XLabel", "XRuler"),
            (2, "YLabel", "YRuler"),
        ]
        .map(|(position, name, ruler)| {
            let in_tree = || {
                children
                    .get((*special.as_ref()?.get(position)? as usize).checked_sub(1)?)
                    .copied()
            };
            let holders = [in_tree(), self.property(name).and_then(first), ruled(ruler)];
            let mut texts = holders
                .into_iter()
                .flatten()
                .map(|holder| holder.text("String"));
            texts.find(|text| !text.is_empty()).unwrap_or_default()
        })
    }

    /// The bits of the number that stands for it in a tree.
    fn handle(self) -> Option<u64> {
        Some(self.field("handle")?.to_f64().ok()?.to_bits())
    }

    /// The entries of a legend in a tree, by the handles of their curves.
    fn entries(self) -> Option<impl Iterator<Item = (u64, String)>> {
        let part = |holder, name| self.property(holder)?.field(name).ok();
        let handles =
            part("ApplicationData", "PlotChildren").or_else(|| part("UserData", "handles"))?;
        let texts = match self
            .property("String")
            .or_else(|| part("UserData", "lstrings"))?
        {
            Value::Char(rows) => rows.rows().ok()?,
            other => views::texts(other).ok()?,
        };
        let texts = texts.into_iter().map(|text| text.trim().to_owned());
        Some(
            handles
                .to_vec::<f64>()
                .ok()?
                .into_iter()
                .map(f64::to_bits)
                .zip(texts),
        )
    }
}

/// The curves of one axes, each with the group that it is in, if that has a name.
#[derive(Default)]
struct Plot<'a> {
    captions: [String; 3],
    curves: Vec<(Node<'a>, Option<Node<'a>>)>,
}

/// Adds the curves below `roots`, which are in the value called `prefix`, unless they were `seen`.
pub(super) fn curves(
    prefix: &str,
    roots: Vec<Node<'_>>,
    seen: &mut HashSet<ObjectId>,
    found: &mut Found,
) -> Result<()> {
    let (mut plots, mut legend) = (vec![Plot::default()], HashMap::new());
    let mut pending = Vec::from_iter(roots.into_iter().rev().map(|node| (node, 0, None)));
    while let Some((node, mut plot, mut group)) = pending.pop() {
        if matches!(node, Node::Object(object) if !seen.insert(object.id())) {
            continue;
        }
        let role = node.role();
        match role {
            Role::Curve if node.property("YData").is_some() => {
                plots[plot].curves.push((node, group))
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
                    .map(|child| (child, plot, group)),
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
        for (number, (curve, group)) in (1..).zip(&plot.curves) {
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
            found.add(
                &parts.join("."),
                signal(*curve, label.unwrap_or_default(), &plot.captions),
            )?;
        }
    }
    Ok(())
}

fn signal(
    curve: Node<'_>,
    label: String,
    [title, x_label, y_label]: &[String; 3],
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
        ..Labels::default()
    };
    Ok(copied("curve", samples, labels))
}
