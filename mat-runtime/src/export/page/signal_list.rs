//! A line for each signal, which unfolds to its plot and its samples if those fit.

use std::collections::HashMap;

use super::commands::{Commands, LONGEST_ARGUMENT};
use super::html::{self, Line};
use super::{plots, samples};
use crate::base::Result;
use crate::export::plot::signals;
use crate::inspect::console::counted;
use crate::inspect::number::{self, Digits};
use crate::inspect::signals::{about, course, x_range};
use crate::signals::{Feed, Outline, SignalInfo, Signals};
use crate::value::Size;

/// A longer list is folded by the parts of its names.
const LONGEST_FLAT: usize = 40;
const DEEPEST_GROUP: usize = 6;

const FEWEST_FOR_BARS: usize = 16;

/// No signal's line takes fewer bytes.
const SHORTEST_LINE: usize = 40;

struct Item<'a> {
    info: &'a SignalInfo,
    line: Line,
    has_plot: bool,
    /// Whether there is more to it than its line says.
    has_body: bool,
    is_constant: bool,
    body: Option<String>,
    is_open: bool,
}

pub(super) struct SignalList<'a> {
    signals: &'a Signals,
    commands: &'a Commands,
    /// The first of them.
    items: Vec<Item<'a>>,
    /// Of a table of samples.
    most_rows: usize,
}

impl<'a> SignalList<'a> {
    /// Passes once through the samples of those that may fit in `budget`.
    pub(super) fn new(
        signals: &'a Signals,
        commands: &'a Commands,
        most_rows: usize,
        budget: usize,
    ) -> Result<Self> {
        let all = signals.list();
        let first = &all[..all.len().min(budget / SHORTEST_LINE)];
        let outlined = first.iter().zip(signals.outlines_of(first)?);
        let items = Vec::from_iter(outlined.map(|(info, outline)| Item::new(info, &outline)));
        Ok(Self {
            signals,
            commands,
            items,
            most_rows,
        })
    }

    /// What it takes of `spare`, which it shares with the values of the variables.
    ///
    /// That is most of it, since what else a log holds is mostly the same numbers again.
    pub(super) fn share_of(&self, spare: usize) -> usize {
        let lines = self.markup().len();
        let whole = lines.saturating_add(self.wish());
        (whole.min(spare - spare / 4)).max(lines.min(spare - spare / 16))
    }

    /// About the bytes of all plots and tables.
    fn wish(&self) -> usize {
        let each = self.items.iter().map(|item| item.wish(self.most_rows));
        each.fold(0, usize::saturating_add)
    }

    /// The lines that fit, then the bodies that fit. The first `open` of those start unfolded.
    pub(super) fn render(mut self, open: usize, budget: usize) -> Result<String> {
        let mut used = self.markup().len();
        while used > budget && !self.items.is_empty() {
            let fitting = self.items.len() as f64 * (budget as f64 / used as f64);
            self.items.truncate((fitting * 0.98) as usize);
            used = self.markup().len();
        }
        // The note on missing bodies names the first of them, whose name may be longer.
        self.add_bodies(budget.saturating_sub(used + LONGEST_ARGUMENT + 100))?;
        let filled = self.items.iter_mut().filter(|item| item.body.is_some());
        filled.take(open).for_each(|item| item.is_open = true);
        Ok(self.markup())
    }

    /// Each gets an equal share of `budget`, or more if the later ones will not need theirs.
    ///
    /// Reads them in batches, since each read may be a pass through the file.
    fn add_bodies(&mut self, mut budget: usize) -> Result<()> {
        let (mut later_wishes, most_rows, commands) = (self.wish(), self.most_rows, self.commands);
        let mut waiting = Vec::from_iter(self.items.iter_mut().filter(|item| item.has_body));
        let mut remaining = waiting.len();
        let (mut rest, mut usual, mut is_full) = (&mut waiting[..], plots::USUAL, false);
        while !rest.is_empty() && !is_full {
            let batch;
            (batch, rest) = rest.split_at_mut(rest.len().min(budget / usual + 8));
            let infos = Vec::from_iter(batch.iter().map(|item| item.info.clone()));
            let (mut items, before) = (batch.iter_mut(), budget);
            self.signals.for_each_of(&infos, |info, feed| {
                let Some(item) = items.next().filter(|_| !is_full) else {
                    return Ok(());
                };
                later_wishes = later_wishes.saturating_sub(item.wish(most_rows));
                let share = (budget / remaining).max(budget.saturating_sub(later_wishes));
                remaining -= 1;
                let frame = item.line.fold_len() - item.line.row().len();
                let left = budget.saturating_sub(frame);
                let mut body = item.plot(&feed)?;
                let least_table = samples::SMALLEST.min(samples::wish(info, most_rows));
                if !body.is_empty() && body.len() + least_table > left {
                    body = html::cut("its plot", &commands.plot_of_signal(info.name()));
                    is_full = true;
                }
                let for_table = share
                    .saturating_sub(frame + body.len())
                    .max(samples::SMALLEST);
                let for_table = for_table.min(left.saturating_sub(body.len()));
                body += &samples::table(info, &feed, commands, most_rows, for_table)?;
                match budget.checked_sub(frame + body.len()) {
                    Some(left) => (budget, item.body) = (left, Some(body)),
                    None => is_full = true,
                }
                Ok(())
            })?;
            usual = ((before - budget) / infos.len()).max(1);
        }
        Ok(())
    }

    fn markup(&self) -> String {
        let mut markup = String::new();
        let all_samples = self.commands.of_file("signals", "--to csv");
        let mut bare = (self.items.iter()).filter(|item| item.has_body && item.body.is_none());
        if let Some(first) = bare.next() {
            let count = counted(1 + bare.count(), "signal");
            let plot = self.commands.plot_of_signal(first.info.name());
            let commands = format!("{all_samples} or, to draw one: {plot}");
            markup += &html::cut(&format!("the samples and plots of {count}"), &commands);
        }
        write_group(&mut markup, &Vec::from_iter(&self.items), 0, 0);
        let unlisted = self.signals.list().len() - self.items.len();
        if unlisted > 0 {
            let command = [self.commands.of_file("signals", ""), all_samples].join(" ");
            markup += &html::cut(&counted(unlisted, "more signal"), &command);
        }
        markup
    }
}

impl<'a> Item<'a> {
    fn new(info: &'a SignalInfo, outline: &Outline) -> Self {
        let readable = |text: &str| signals::readable(info, text);
        let (unit, course) = (readable(info.unit().unwrap_or_default()), course(outline));
        let varies = outline.y.range.is_some() && outline.constant().is_none();
        let shape = match info.shape() {
            [] => String::new(),
            shape => format!(" of {}", Size(shape)),
        };
        let (size, x) = (counted(info.len(), "sample"), x_range(info, outline));
        let extent = format!("{size}{shape}, {}", readable(&x));
        let extent = extent.trim_end_matches(", ");
        // Means of a few samples, or across the numbers of each, would mislead.
        let has_course = info.shape().is_empty() && info.len() >= FEWEST_FOR_BARS;
        let line = match outline.constant() {
            Some(value) => {
                let value = number::float(value, Digits::All);
                let line = Line::new(info.name(), "").value(format!("= {value} {unit}").trim_end());
                line.remark(if info.kind() == "parameter" {
                    ""
                } else {
                    extent
                })
            }
            None => Line::new(info.name(), &unit)
                .remark(extent)
                .bars(if has_course { &course } else { "" }),
        };
        Self {
            info,
            line: line.remark(&readable(about(info).unwrap_or_default())),
            // The bytes of a record whose type is not known would only be noise.
            has_plot: varies && info.kind() != "record",
            // A level curve of a figure still has its x, and maybe a z.
            has_body: !info.is_empty() && (outline.constant().is_none() || info.is_of_figure()),
            is_constant: outline.constant().is_some(),
            body: None,
            is_open: false,
        }
    }

    /// About the bytes of its body.
    fn wish(&self, most_rows: usize) -> usize {
        let table = samples::wish(self.info, most_rows);
        match (self.has_body, self.has_plot) {
            (false, _) => 0,
            (true, false) => table,
            (true, true) => table.saturating_add(plots::USUAL),
        }
    }

    /// Empty if it has none.
    fn plot(&self, feed: &Feed<'_>) -> Result<String> {
        let of = |samples| plots::plot(signals::figure(&[(self.info, samples)]));
        match feed {
            _ if !self.has_plot => Ok(String::new()),
            Feed::Held(samples) => of(samples),
            Feed::Streamed(streamed) => of(&signals::drawn(Feed::Streamed(streamed.fork()))?),
        }
    }

    fn markup(&self) -> String {
        match &self.body {
            Some(body) => self.line.fold(body, self.is_open),
            None => self.line.row(),
        }
    }
}

/// Writes items whose names have their first `shared` bytes in common.
fn write_group(markup: &mut String, items: &[&Item<'_>], shared: usize, depth: usize) {
    if items.len() <= LONGEST_FLAT || depth == DEEPEST_GROUP {
        return markup.extend(items.iter().map(|item| item.markup()));
    }
    let mut groups: Vec<(&str, Vec<&Item<'_>>)> = Vec::new();
    let mut positions = HashMap::new();
    for item in items {
        let name = item.info.name();
        let prefix = name[shared..].find('.').map(|dot| &name[..=shared + dot]);
        // The dot of `der(tank.level)` parts nothing.
        let prefix =
            prefix.filter(|prefix| prefix.matches('(').count() == prefix.matches(')').count());
        let position = match prefix {
            Some(prefix) => *positions.entry(prefix).or_insert(groups.len()),
            None => groups.len(),
        };
        if position == groups.len() {
            groups.push((prefix.unwrap_or_default(), Vec::new()));
        }
        groups[position].1.push(item);
    }
    for (prefix, members) in &groups {
        match members.len() {
            1 => *markup += &members[0].markup(),
            _ if groups.len() == 1 => write_group(markup, members, prefix.len(), depth + 1),
            count => {
                let mut body = String::new();
                write_group(&mut body, members, prefix.len(), depth + 1);
                let line = Line::new(&prefix[..prefix.len() - 1], "");
                let constants = members.iter().filter(|item| item.is_constant).count();
                let remark = match constants {
                    0 => counted(count, "signal"),
                    _ => format!("{count} signals, {constants} constant"),
                };
                *markup += &line.remark(&remark).fold(&body, false);
            }
        }
    }
}
