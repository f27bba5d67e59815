//! The curves of a figure as they are stored, in their own class. Signals are made of these.

use std::collections::HashMap;

use super::contents::{self, Item};
use super::curves::{ERROR_BARS, stored_points};
use super::graphic::{Graphic, texts};
use super::kind::Kind;
use super::tally::Tally;
use crate::value::Value;

/// The curves of one axes, or those that are in none.
#[derive(Default)]
pub(crate) struct ListedAxes<'a> {
    pub(crate) title: String,
    pub(crate) x_label: String,
    /// On the left and on the right.
    pub(crate) y_labels: [String; 2],
    pub(crate) curves: Vec<StoredCurve<'a>>,
}

pub(crate) struct StoredCurve<'a> {
    /// Its own, or that in a legend, or that of its group.
    pub(crate) name: Option<String>,
    /// Without one, the points are numbered from 1.
    pub(crate) x: Option<&'a Value>,
    pub(crate) y: &'a Value,
    /// Its z, and the lengths of its error bars below, above, to the left and to the right.
    pub(crate) extras: [Option<&'a Value>; 5],
    pub(crate) is_on_right: bool,
    pub(crate) is_hidden: bool,
    item: Item<'a>,
}

#[derive(Default)]
pub(super) struct Listing<'a> {
    loose: ListedAxes<'a>,
    axes: Vec<ListedAxes<'a>>,
    /// The entries of the legends in a tree, by the handles of their curves.
    entries: HashMap<u64, String>,
}

impl<'a> Listing<'a> {
    /// Lists the curves of `axes`, and gives all in them that is drawn.
    pub(super) fn add_axes(
        &mut self,
        axes: Graphic<'a>,
        is_hidden: bool,
        tally: &mut Tally,
        depth: usize,
    ) -> Vec<Item<'a>> {
        let is_hidden = is_hidden || axes.is("ContentsVisible", "off");
        let mut items = contents::of(axes, is_hidden, tally, depth);
        let curves = Vec::from_iter(items.iter().filter_map(stored_curve));
        if !curves.is_empty() {
            let [title, x_label, y_label, _] = axes.caption_holders().map(caption);
            let of_side = |side: Graphic<'_>| {
                caption(side.part("AxisB").and_then(|ruler| ruler.part("Label")))
            };
            let y_labels =
                contents::sides(axes).map_or([y_label, String::new()], |sides| sides.map(of_side));
            self.axes.push(ListedAxes {
                title,
                x_label,
                y_labels,
                curves,
            });
        }
        items.retain(|item| !item.is_hidden && !item.is_in_unknown);
        items
    }

    pub(super) fn add_legend(&mut self, legend: Graphic<'_>) {
        self.entries.extend(legend.entries().into_iter().flatten());
    }

    /// Lists the curves in a part that is not drawn.
    pub(super) fn search(
        &mut self,
        part: Graphic<'a>,
        is_hidden: bool,
        tally: &mut Tally,
        depth: usize,
    ) {
        match part.kind() {
            Kind::Axes | Kind::PolarAxes => drop(self.add_axes(part, is_hidden, tally, depth + 1)),
            Kind::Legend => self.add_legend(part),
            Kind::ColourBar | Kind::AnnotationPane => {}
            kind if kind.is_curve() || kind == Kind::Group => {
                let items = contents::of_loose(part, is_hidden, tally, depth + 1);
                self.loose
                    .curves
                    .extend(items.iter().filter_map(stored_curve));
            }
            _ if part.is_composite() => {}
            kind => {
                // Whether a window was on the screen says nothing of its contents.
                let is_hidden = is_hidden || kind != Kind::Figure && part.is_hidden();
                for child in tally.children(part, depth + 1) {
                    self.search(child, is_hidden, tally, depth + 1);
                }
            }
        }
    }

    /// Only axes that have curves.
    pub(super) fn finish(mut self) -> Vec<ListedAxes<'a>> {
        if !self.loose.curves.is_empty() {
            self.axes.insert(0, self.loose);
        }
        for curve in self.axes.iter_mut().flat_map(|axes| &mut axes.curves) {
            let Item {
                graphic,
                named_group,
                ..
            } = curve.item;
            let names = [
                Some(one_line(graphic, "DisplayName")),
                (graphic.handle()).and_then(|handle| self.entries.get(&handle).cloned()),
                named_group.map(|group| one_line(group, "DisplayName")),
            ];
            curve.name = names.into_iter().flatten().find(|name| !name.is_empty());
        }
        self.axes
    }
}

fn stored_curve<'a>(item: &Item<'a>) -> Option<StoredCurve<'a>> {
    let (x, y) =
        stored_points(item.graphic).filter(|_| item.kind.is_curve() && !item.is_in_composite)?;
    let [below, above, left, right] = ERROR_BARS.map(|names| item.graphic.any_property(names));
    (!y.is_empty()).then_some(StoredCurve {
        name: None,
        x,
        y,
        extras: [item.graphic.property("ZData"), below, above, left, right],
        is_on_right: item.is_on_right,
        is_hidden: item.is_hidden,
        item: *item,
    })
}

fn caption<'a>(holders: impl IntoIterator<Item = Graphic<'a>>) -> String {
    let mut texts = holders.into_iter().map(|holder| one_line(holder, "String"));
    texts.find(|text| !text.is_empty()).unwrap_or_default()
}

fn one_line(part: Graphic<'_>, name: &str) -> String {
    let texts = part.property(name).and_then(texts);
    let lines = texts.iter().flatten().flat_map(|text| text.lines());
    Vec::from_iter(lines.map(str::trim)).join(" ")
}
