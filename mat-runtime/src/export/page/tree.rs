//! A value as a line that unfolds to its plot, its table, its text or its children.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::convert::Infallible;

use super::commands::{Commands, LONGEST_ARGUMENT};
use super::document::Omitted;
use super::html::{self, Line};
use super::plots;
use super::sharing::{self, Claim};
use super::sheet::{self, Corner};
use crate::base::{Error, ErrorKind, Result, Warning};
use crate::export::plot::values;
use crate::figure::{self, Figure};
use crate::inspect::brief::{Detail, kind_of};
use crate::inspect::console::counted;
use crate::inspect::grid::clip;
use crate::inspect::number::Digits;
use crate::inspect::show::child::Child;
use crate::inspect::show::{FROM_ONE, Numbering, Sheet, TreeNode};
use crate::model::{Array, DataFrame, Meaning};
use crate::value::{Object, ObjectId, Value};

const DETAIL: Detail = Detail {
    all: false,
    digits: Digits::All,
    width: 160,
    widest_entry: 160,
};

/// Bounds the recursion, and keeps within the nesting that browsers allow.
const DEEPEST: usize = 32;

/// About the bytes of a child's line and its note.
const LINE_BYTES: usize = 200;

/// What a table may need to say what it leaves out, apart from its commands.
const LONGEST_NOTE: usize = 180;

/// Where a value is.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) label: &'a str,
    /// Leads to the value, or else to the nearest one around it.
    pub(super) path: &'a str,
    /// Whether `path` leads to the value itself.
    pub(super) is_exact: bool,
    /// What it adds to the path, if its label has other subscripts.
    pub(super) other_steps: Option<&'a str>,
    pub(super) depth: usize,
    pub(super) is_open: bool,
}

pub(super) struct Tree<'a> {
    commands: &'a Commands,
    /// Of the page. A larger page has longer tables and lists.
    limit: usize,
    /// The path at which each object is shown. Holding the object keeps its id from being reused.
    shown: HashMap<ObjectId, (String, Object)>,
    /// The bytes of the last plot of each kind of value, which spare drawing what cannot fit.
    plot_sizes: HashMap<String, usize>,
    pub(super) warnings: Vec<Warning>,
    pub(super) omitted: BTreeSet<Omitted>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(commands: &'a Commands, limit: usize) -> Self {
        Self {
            commands,
            limit,
            shown: HashMap::new(),
            plot_sizes: HashMap::new(),
            warnings: Vec::new(),
            omitted: BTreeSet::new(),
        }
    }

    /// A variable, or what a path leads to. `None` if not even its line fits.
    pub(super) fn root(
        &mut self,
        place: Place<'_>,
        value: &Value,
        numbering: &Numbering,
        budget: usize,
    ) -> Option<String> {
        let node = TreeNode::of(value, numbering, DETAIL, self.lines(budget));
        self.note_shown(place, value, &node);
        self.value(place, value, &node, budget)
    }

    /// An array that was streamed, and so is only a node and a figure.
    pub(super) fn preview(
        &mut self,
        place: Place<'_>,
        node: &TreeNode<'_>,
        figure: Option<Figure>,
        budget: usize,
    ) -> Option<String> {
        let line = line_of(place, node);
        let budget = budget.checked_sub(line.fold_len())?;
        let figure = figure.map(|figure| || Ok(Some(figure)));
        let sheet = node.sheet.as_ref()?;
        let corner = sheet::corner_of_numbers(sheet.rows, sheet.columns);
        let body = self.plot_and_sheet(place, node, figure, corner, budget)?;
        Some(line.fold(&body, place.is_open))
    }

    /// A line that unfolds to the command which shows its value.
    pub(super) fn unexpanded(&self, line: &Line, path: &str) -> String {
        line.fold(&html::cut("its contents", &self.commands.show(path)), false)
    }

    fn leaf(&self, place: Place<'_>, line: &Line, value: &Value, node: &TreeNode<'_>) -> String {
        let Some(text) = &node.text else {
            // No column of this table has a form that goes into rows.
            let is_table =
                |frame: &DataFrame<'_>| frame.height() > 0 && !frame.columns().is_empty();
            return match Meaning::or_stored(value) {
                Meaning::Table(frame) if is_table(&frame) => self.unexpanded(line, place.path),
                _ => line.row(),
            };
        };
        if text.chars().nth(html::LONGEST_IN_LINE).is_none() {
            return line.row();
        }
        let command = self.commands.show(place.path);
        line.fold(&html::cut("the rest of its text", &command), false)
    }

    /// Where no path leads, the numbers are the nearest that a command can give.
    fn plot_command(&self, place: Place<'_>) -> String {
        let plot = self.commands.plot(place.path).filter(|_| place.is_exact);
        plot.unwrap_or_else(|| self.commands.show(place.path))
    }

    fn lines(&self, budget: usize) -> usize {
        (budget / LINE_BYTES).clamp(1, self.longest_list())
    }

    fn longest_list(&self) -> usize {
        (self.limit / 2000).max(100)
    }

    fn note_shown(&mut self, place: Place<'_>, value: &Value, node: &TreeNode<'_>) {
        if let Ok(object) = value.as_object()
            && has_body(node)
        {
            let path = match place.is_exact {
                true => place.path.to_owned(),
                false => format!("{} in {}", place.label, place.path),
            };
            (self.shown.entry(object.id())).or_insert_with(|| (path, object.clone()));
        }
    }

    fn value(
        &mut self,
        mut place: Place<'_>,
        value: &Value,
        node: &TreeNode<'_>,
        budget: usize,
    ) -> Option<String> {
        let line = line_of(place, node);
        if !has_body(node) {
            return Some(self.leaf(place, &line, value, node));
        }
        let budget = budget.checked_sub(line.fold_len())?;
        let figures = figure::of_value(value);
        let body = if !figures.is_empty() {
            // Its properties hold what the figure hides, such as `UserData` and the author's path.
            place.is_open |= place.depth == 0;
            self.omitted.insert(Omitted::BehindFigures);
            self.figures(place, figures, budget)?
        } else if let Some(prose) = &node.prose {
            self.prose(place, prose, budget)?
        } else if let Some(sheet) = &node.sheet {
            let corner = match Meaning::as_stored(value) {
                Meaning::Array(Array::Numbers(_)) | Meaning::Sparse(_) => {
                    sheet::corner_of_numbers(sheet.rows, sheet.columns)
                }
                _ => [self.longest_list() / 2, self.longest_list() / 10],
            };
            let figure = has_plot(value, sheet).then_some(|| values::figure(place.label, value));
            self.plot_and_sheet(place, node, figure, corner, budget)?
        } else {
            if let Meaning::Record(record) = Meaning::or_stored(value)
                && Child::of_record(&record, true).len() > node.child_count
            {
                self.omitted.insert(Omitted::StoredProperties);
            }
            self.children(place, node, budget)?
        };
        Some(line.fold(&body, place.is_open))
    }

    fn prose(&self, place: Place<'_>, prose: &str, budget: usize) -> Option<String> {
        /// Of the limit, so that one text does not bury the page.
        const LARGEST_SHARE: usize = 20;
        let command = self.commands.show(place.path);
        let budget = budget.checked_sub(LONGEST_NOTE + command.len())?;
        let budget = budget.min((self.limit / LARGEST_SHARE).max(10_000));
        let (mut markup, mut letters) = (String::new(), prose.chars());
        // No escape is longer than this.
        while markup.len() + 10 <= budget {
            match letters.next() {
                Some('\n') => markup.push('\n'),
                Some(letter) => markup += &html::text(letter.encode_utf8(&mut [0; 4])),
                None => break,
            }
        }
        let note = match letters.count() {
            0 => String::new(),
            count => html::cut(&counted(count, "more character"), &command),
        };
        Some(format!("<pre tabindex=0>{markup}</pre>{note}"))
    }

    fn plot_and_sheet(
        &mut self,
        place: Place<'_>,
        node: &TreeNode<'_>,
        figure: Option<impl FnOnce() -> Result<Option<Figure>>>,
        corner: Corner,
        budget: usize,
    ) -> Option<String> {
        /// Beside a plot, and in place of one that does not fit, which leaves more for the next.
        const SMALL_SHEET: usize = 1500;
        let sheet = node.sheet.as_ref()?;
        let no_plot = html::cut("its plot", &self.plot_command(place));
        let plot_budget = budget.saturating_sub(SMALL_SHEET);
        let plot = figure.map(|figure| self.plot(place, &node.kind, figure, plot_budget));
        let (above, sheet_budget) = match plot {
            None => (String::new(), usize::MAX),
            Some(Some(plot)) => (plot, usize::MAX),
            Some(None) => (no_plot, SMALL_SHEET),
        };
        let budget = budget.checked_sub(above.len())?.min(sheet_budget);
        let command = self.commands.show(place.path);
        let (mut table, mut left_out) = sheet::table(sheet, corner, budget);
        if left_out.is_empty() {
            return Some(above + &table);
        }
        let for_table = budget.checked_sub(LONGEST_NOTE + command.len())?;
        if table.len() > for_table {
            (table, left_out) = sheet::table(sheet, corner, for_table);
        }
        Some(above + &table + &html::cut(&left_out, &command))
    }

    /// Empty if there is nothing to plot, and `None` if the plot does not fit.
    fn plot(
        &mut self,
        place: Place<'_>,
        kind: &str,
        figure: impl FnOnce() -> Result<Option<Figure>>,
        budget: usize,
    ) -> Option<String> {
        if budget < *self.plot_sizes.get(kind).unwrap_or(&plots::SMALLEST) {
            return None;
        }
        let plot = match figure() {
            Ok(Some(figure)) => plots::plot(figure),
            // Nobody asked for this plot by name, so its absence needs no warning.
            Err(error) if error.kind() != ErrorKind::Unsupported => Err(error),
            _ => return Some(String::new()),
        };
        let plot = plot.unwrap_or_else(|error| self.not_drawn(place, error));
        self.plot_sizes.insert(kind.to_owned(), plot.len());
        (plot.len() <= budget).then_some(plot)
    }

    /// The figures that a value is. `None` if not even a note fits.
    fn figures(&mut self, place: Place<'_>, figures: Vec<Figure>, budget: usize) -> Option<String> {
        let count = figures.len();
        let all = figures.into_iter().map(plots::saved).collect::<Result<_>>();
        let markup: String = all.unwrap_or_else(|error| self.not_drawn(place, error));
        // `mat plot` draws only the first.
        let command = match count {
            1 => self.plot_command(place),
            _ => (self.commands).larger_page(place.path, self.limit, markup.len()),
        };
        let note = html::cut(&counted(count, "figure"), &command);
        [markup, note]
            .into_iter()
            .find(|markup| markup.len() <= budget)
    }

    fn not_drawn(&mut self, place: Place<'_>, error: Error) -> String {
        let warning = error.about("it is not drawn").into_warning();
        let markup = html::warnings(&[warning.to_string()], usize::MAX);
        self.warnings.push(warning.within(place.path));
        markup
    }

    /// Every child gets its line, as far as they fit, before any gets more.
    fn children(
        &mut self,
        parent: Place<'_>,
        node: &TreeNode<'_>,
        budget: usize,
    ) -> Option<String> {
        let command = self.commands.show(parent.path);
        let noun = format!("more {}", node.child_noun);
        let rest = |count| html::cut(&counted(count, &noun), &command);
        let reserved = rest(node.child_count).len();
        let mut left = budget.checked_sub(reserved)?;
        // A path leads only to the first field of a name.
        let mut taken = HashSet::new();
        let paths = Vec::from_iter(node.children.iter().map(|child| {
            let steps =
                (child.steps.as_deref()).filter(|steps| parent.is_exact && taken.insert(*steps))?;
            Some([parent.path, steps].concat()).filter(|path| path.len() <= LONGEST_ARGUMENT)
        }));
        let place = |index: usize| Place {
            label: &node.children[index].label,
            path: paths[index].as_deref().unwrap_or(parent.path),
            is_exact: paths[index].is_some(),
            other_steps: other_steps(&node.children[index]),
            depth: parent.depth + 1,
            is_open: false,
        };
        let (mut claims, mut kept) = (Vec::new(), Vec::new());
        for (index, child) in node.children.iter().enumerate() {
            let (claim, node) = self.claim(place(index), &child.value);
            let Some(after) = left.checked_sub(claim.least.len()) else {
                break;
            };
            left = after;
            node.iter()
                .for_each(|node| self.note_shown(place(index), &child.value, node));
            claims.push(claim);
            // It holds little, and its summary took a pass through the numbers.
            kept.push(node.filter(|_| child.value.as_dense().is_ok()));
        }
        let note = match node.child_count - claims.len() {
            0 => String::new(),
            count => rest(count),
        };
        let Ok(markup) = sharing::share(claims, budget - note.len(), |index, budget| {
            let value = &node.children[index].value;
            let node = (kept[index].take())
                .unwrap_or_else(|| TreeNode::of(value, &FROM_ONE, DETAIL, self.lines(budget)));
            Ok::<_, Infallible>(self.value(place(index), value, &node, budget))
        });
        Some(markup + &note)
    }

    /// Also gives the node, unless the value is an object that is shown elsewhere.
    fn claim<'v>(&self, place: Place<'_>, value: &'v Value) -> (Claim, Option<TreeNode<'v>>) {
        let object = value.as_object().ok();
        if let Some((path, _)) = object.and_then(|object| self.shown.get(&object.id())) {
            let line = Line::new(place.label, &kind_of(value)).also_at(place.other_steps);
            let least = line.remark(&format!("same as {path}")).row();
            return (Claim { least, wish: 0 }, None);
        }
        let node = TreeNode::of(value, &FROM_ONE, DETAIL, 1);
        let line = line_of(place, &node);
        let (least, wish) = match has_body(&node) {
            false => (self.leaf(place, &line, value, &node), 0),
            true if place.depth >= DEEPEST => (self.unexpanded(&line, place.path), 0),
            true => (self.unexpanded(&line, place.path), sharing::wish_of(value)),
        };
        (Claim { least, wish }, Some(node))
    }
}

fn has_plot(value: &Value, sheet: &Sheet<'_>) -> bool {
    /// A smaller matrix is as plain to see in its table.
    const FEWEST_IN_MATRIX: usize = 50;
    let is_small = value.as_dense().is_ok() && is_matrix(sheet) && value.len() < FEWEST_IN_MATRIX;
    !is_small && values::is_worth_plotting(value)
}

fn is_matrix(sheet: &Sheet<'_>) -> bool {
    let sizes = [sheet.rows, sheet.columns, sheet.pages];
    sizes.iter().filter(|size| **size > 1).count() > 1
}

fn has_body(node: &TreeNode<'_>) -> bool {
    node.sheet.is_some() || node.prose.is_some() || node.child_count > 0
}

fn other_steps<'a>(child: &'a Child<'_>) -> Option<&'a str> {
    let steps = child.steps.as_deref()?;
    (steps.starts_with(['(', '{']) && steps != child.label).then_some(steps)
}

fn line_of(place: Place<'_>, node: &TreeNode<'_>) -> Line {
    const LONGEST_HINT: usize = 80;
    let line = Line::new(place.label, &node.kind).also_at(place.other_steps);
    match &node.text {
        Some(text) => line.value(text),
        None if node.summary.is_empty() => line.hint(&clip(node.hint.clone(), LONGEST_HINT)),
        None => {
            let (figures, bars) = split_sparkline(&node.summary);
            // One that runs through column after column would mislead.
            let is_matrix = node.sheet.as_ref().is_some_and(is_matrix);
            line.remark(figures).bars(if is_matrix { "" } else { bars })
        }
    }
}

fn split_sparkline(summary: &str) -> (&str, &str) {
    let is_bar = |letter| matches!(letter, '▁'..='█' | ' ');
    let parts = (summary.split_once("  ")).filter(|(_, bars)| bars.chars().all(is_bar));
    parts.unwrap_or((summary, ""))
}
