//! How each kind of value is presented.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::child::Child;
use super::sheet::{Numbering, Sheet};
use super::sheets::Sheets;
use super::summary::summarise;
use super::table::{self, Tabulation};
use crate::base::Numbers;
use crate::inspect::brief::{self, Detail, kind_of};
use crate::inspect::console::counted;
use crate::inspect::elements::{self, ElementTexts};
use crate::inspect::printable;
use crate::model::{Array, KeyValues, Meaning, Record};
use crate::value::{
    Borrowed, CellArray, CharArray, DenseArray, Dims, Object, ObjectArray, SparseMatrix, Step,
    StructArray, Value,
};
use crate::views::{self, Kind};

/// An array of more numbers is summed up.
const MOST_WITHOUT_SUMMARY: usize = 50;

/// A longer text is broken where it has line breaks, however wide the screen is.
const LONGEST_WITH_LINES: usize = 80;

/// A value, as a first line and what goes below it.
#[derive(Default)]
pub(crate) struct TreeNode<'a> {
    /// Such as `3×4 double`.
    pub(crate) kind: String,
    /// The whole value, if it needs no more lines.
    pub(crate) text: Option<String>,
    pub(crate) summary: String,
    /// What to say of the contents if there is no room for them.
    pub(crate) hint: String,
    /// Long text, to be wrapped.
    pub(crate) prose: Option<String>,
    pub(crate) sheet: Option<Sheet<'a>>,
    /// The first of `child_count`.
    pub(crate) children: Vec<Child<'a>>,
    pub(crate) child_count: usize,
    pub(crate) child_noun: &'static str,
    /// The object that it is, which is shown only once.
    pub(super) object: Option<&'a Object>,
}

impl<'a> TreeNode<'a> {
    /// `detail` has the width of the first line, and `lines` may go below that.
    pub(crate) fn of(
        value: &'a Value,
        numbering: &'a Numbering,
        detail: Detail,
        lines: usize,
    ) -> Self {
        let (mut node, is_scalar) = (Self::default(), brief::is_scalar(value));
        // One number can have every digit.
        let exact = is_scalar.then(|| Detail::new(true, detail.width));
        let text = brief::whole(value, exact.unwrap_or(detail));
        if let Some(text) = text.filter(|_| numbering.is_plain() || is_scalar) {
            if !brief::is_self_describing(value) {
                node.kind = kind_of(value);
            }
            let has_lines = text.len() > LONGEST_WITH_LINES
                && value.to_text().is_ok_and(|text| text.contains('\n'));
            let fits = !has_lines && node.kind.width() + text.width() + 2 <= detail.width;
            if fits || is_scalar && (lines == 0 || value.to_text().is_err()) {
                node.text = Some(text);
                return node;
            }
        }
        node.kind = kind_of(value);
        let builder = NodeBuilder {
            numbering,
            detail,
            lines,
        };
        builder.fill(&mut node, value);
        node
    }

    /// The lines that it needs below the first.
    pub(super) fn fewest_lines(&self) -> usize {
        match (&self.sheet, &self.prose) {
            (Some(sheet), _) => sheet.rows.saturating_mul(sheet.pages).saturating_add(2),
            (_, Some(_)) => 2,
            _ => self.child_count,
        }
    }
}

#[derive(Clone, Copy)]
struct NodeBuilder<'a> {
    numbering: &'a Numbering,
    detail: Detail,
    lines: usize,
}

impl<'a> NodeBuilder<'a> {
    fn fill(self, node: &mut TreeNode<'a>, value: &'a Value) {
        match Meaning::or_stored(value) {
            Meaning::Array(Array::Numbers(array)) => self.dense(node, array),
            Meaning::Array(Array::Characters(array)) => self.chars(node, array),
            Meaning::Array(Array::Values(array)) => self.cells(node, array),
            Meaning::Array(Array::Records(array)) => self.structs(node, array),
            Meaning::Array(Array::Objects(array)) => self.objects(node, array),
            Meaning::Array(Array::Functions(_)) if value.is_empty() => {}
            Meaning::Array(Array::Functions(handle)) => {
                // A path goes from a handle straight to the fields of its description.
                let parts = Cow::Borrowed(handle.description());
                let description = Child::new("description".to_owned(), String::new(), parts);
                self.children(node, "part", 1, [description].into_iter());
            }
            Meaning::Array(array) => self.texts(node, value, array),
            Meaning::Sparse(matrix) => self.sparse(node, matrix),
            Meaning::Table(frame) => self.table(node, value, Tabulation::of_frame(&frame)),
            Meaning::Signal(signal) => {
                self.table(node, value, Tabulation::of_signal(&signal, self.detail))
            }
            Meaning::Map(map) => self.map(node, value, &map),
            Meaning::Record(record) => self.record(node, &record),
            Meaning::Scalar(_) | Meaning::Text(_) => {}
        }
    }

    fn children(
        self,
        node: &mut TreeNode<'a>,
        noun: &'static str,
        count: usize,
        all: impl Iterator<Item = Child<'a>>,
    ) {
        // Of many that are alike, it is better to see into a few than to list a screenful.
        let is_list = matches!(noun, "cell" | "object" | "entry") && count > self.lines;
        let mut all = all.peekable();
        let is_deep = |child: &Child<'_>| brief::whole(&child.value, self.detail).is_none();
        let is_deep = is_list && all.peek().is_some_and(is_deep);
        let most = self.lines.div_ceil(if is_deep { 6 } else { 1 });
        node.children = all.take(most).collect();
        (node.child_count, node.child_noun) = (count, noun);
    }

    fn array(self, node: &mut TreeNode<'a>, elements: ElementTexts<'a>) {
        node.hint = brief::opening(&elements);
        node.sheet = self.sheets().of_elements(elements);
    }

    fn sheets(self) -> Sheets<'a> {
        let (numbering, detail) = (self.numbering, self.detail);
        Sheets { numbering, detail }
    }

    fn dense(self, node: &mut TreeNode<'a>, array: &'a DenseArray) {
        if array.len() > MOST_WITHOUT_SUMMARY {
            node.summary = summarise(&mut Borrowed::of(array), |_, _, _| ()).unwrap_or_default();
        }
        self.array(node, ElementTexts::of_numbers(array, self.detail.digits));
    }

    fn chars(self, node: &mut TreeNode<'a>, array: &'a CharArray) {
        if let [1, _] = array.dims() {
            let text = String::from_utf16_lossy(&array.units().collect::<Vec<u16>>());
            return prose(node, &text);
        }
        let quoted = |row| elements::quoted_units(array.row(row));
        let mut first = Vec::from_iter((0..array.dims()[0].min(8)).map(quoted));
        first.extend((array.row_units().len() > first.len()).then(|| "…".to_owned()));
        node.hint = format!("[{}]", first.join("; "));
        node.sheet = Some(self.sheets().of_characters(array));
    }

    fn sparse(self, node: &mut TreeNode<'a>, matrix: &'a SparseMatrix) {
        let (real, imag) = (&matrix.0.real, matrix.0.imag.as_ref());
        node.summary = counted(matrix.nnz(), "entry");
        if matrix.nnz() > MOST_WITHOUT_SUMMARY {
            let imag = imag.map(Numbers::as_ref);
            let mut values = Borrowed::new(Dims::row(matrix.nnz()), real.as_ref(), imag);
            let figures = summarise(&mut values, |_, _, _| ()).unwrap_or_default();
            node.summary = format!("{}, {figures}", node.summary);
        }
        node.sheet = self.sheets().of_sparse(matrix);
    }

    fn cells(self, node: &mut TreeNode<'a>, array: &'a CellArray) {
        let (cells, detail) = (array.cells(), self.detail);
        let first = cells.iter().take(8).map(|cell| brief::entry(cell, detail));
        let rest = if cells.len() > 8 { ", …" } else { "" };
        node.hint = format!("{{{}{rest}}}", Vec::from_iter(first).join(", "));
        let is_matrix = !array.dims().contains(&cells.len());
        if is_matrix && (self.are_brief(cells) || cells.len() > self.lines) {
            node.sheet = Some(self.sheets().of_cells(array));
            return;
        }
        let labelled = cells.iter().enumerate().map(|(index, cell)| {
            let label = format!("{{{}}}", self.numbering.position(array.dims(), index));
            Child::new(label, Step::cell(index).to_string(), Cow::Borrowed(cell))
        });
        self.children(node, "cell", cells.len(), labelled);
    }

    /// Whether a grid would hide nothing of the values that there is room for.
    fn are_brief(self, values: &[Value]) -> bool {
        let visible = self.lines.saturating_mul(self.detail.width);
        brief::are_brief(values, visible, self.detail)
    }

    fn structs(self, node: &mut TreeNode<'a>, array: &'a StructArray) {
        let fields = array.field_names();
        node.hint = listing(fields.iter().map(String::as_str));
        if array.values.is_empty() {
            node.text = Some(std::mem::take(&mut node.hint));
            return;
        }
        let element = move |index| format!("({})", self.numbering.position(array.dims(), index));
        if array.len() > 1 && (self.are_brief(&array.values) || array.values.len() > self.lines) {
            node.sheet = Some(self.sheets().of_structs(array));
            return;
        }
        let labelled = array.values.iter().enumerate().map(|(index, value)| {
            let mut child = Child::field(&fields[index % fields.len()], value);
            if array.len() > 1 {
                let index = index / fields.len();
                child.label = format!("{}.{}", element(index), child.label);
                child.steps = child.steps.map(|field| format!("({}){field}", index + 1));
            }
            child
        });
        self.children(node, "field", array.values.len(), labelled);
    }

    fn record(self, node: &mut TreeNode<'a>, record: &Record<'a>) {
        let Some(object) = record.object() else {
            return;
        };
        let all = Child::of_record(record, self.detail.all);
        node.hint = listing(all.iter().map(|child| child.label.as_str()));
        node.object = Some(object);
        self.children(node, "property", all.len(), all.into_iter());
    }

    fn objects(self, node: &mut TreeNode<'a>, array: &'a ObjectArray) {
        if let [Some(object)] = array.objects() {
            return self.record(node, &object.into());
        }
        let one = |index| Child::of_objects(array, index, self.numbering);
        let labelled = (0..array.objects().len()).map(one);
        self.children(node, "object", array.objects().len(), labelled);
    }

    fn texts(self, node: &mut TreeNode<'a>, value: &Value, array: Array<'a>) {
        if let Ok(text) = value.to_text() {
            return prose(node, &text);
        }
        node.summary = elements::remark(&array);
        self.array(node, ElementTexts::of(array));
    }

    /// What does not go into rows is shown by its properties.
    fn table(self, node: &mut TreeNode<'a>, value: &'a Value, found: Option<Tabulation<'a>>) {
        let Some(found) = found else {
            if let Value::Object(array) = value {
                self.objects(node, array);
            }
            return;
        };
        node.hint = listing(found.columns.iter().map(|(name, ..)| name.as_str()));
        node.summary = printable(&found.description);
        if self.detail.all {
            let hidden = (found.columns.iter())
                .filter(|(.., values)| !table::shows_whole(values, self.detail))
                .map(|(name, _, values)| Child::field(name, values));
            let hidden = Vec::from_iter(hidden);
            self.children(node, "column", hidden.len(), hidden.into_iter());
        }
        let has_columns = !found.columns.is_empty();
        node.sheet = table::sheet(found, self.numbering, self.detail);
        if has_columns && node.sheet.is_none() {
            node.summary = node.hint.clone();
        }
        self.guard_against_cycles(node, value);
    }

    fn map(self, node: &mut TreeNode<'a>, value: &'a Value, map: &KeyValues<'a>) {
        node.hint = counted(map.len(), "entry");
        let labelled =
            (map.iter()).map(|(key, value)| Child::keyed(&key, value.into_owned(), self.detail));
        self.children(node, "entry", map.len(), labelled);
        self.guard_against_cycles(node, value);
    }

    /// Has an object shown only once, if one of its children could lead back to it.
    fn guard_against_cycles(self, node: &mut TreeNode<'a>, value: &'a Value) {
        let mut children = node.children.iter().map(|child| &child.value);
        if children.any(|child| !child.is_leaf() && !brief::is_brief(child, self.detail)) {
            node.object = value.as_object().ok();
        }
    }
}

fn prose(node: &mut TreeNode<'_>, text: &str) {
    let lines: Vec<String> = text.lines().map(printable).collect();
    node.hint = elements::quoted(text, '\'');
    node.prose = Some(lines.join("\n"));
}

/// Such as `with gain, unit`.
fn listing<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names: Vec<String> = names.take(64).map(printable).collect();
    match names.is_empty() {
        true => "with no fields".to_owned(),
        false => format!("with {}", names.join(", ")),
    }
}

/// The lines that a full array takes, with its headings and a closing remark.
pub(super) fn array_lines(dims: &[usize]) -> usize {
    let product = |sizes: &[usize]| sizes.iter().copied().fold(1, usize::saturating_mul);
    let pages = product(&dims[2..]);
    let summed_up = product(dims) > MOST_WITHOUT_SUMMARY;
    let lines = dims[0].saturating_add(1).saturating_mul(pages);
    lines.saturating_add(1 + usize::from(summed_up))
}

/// About how many lines a value would take below its first, counted no further than `most`.
pub(super) fn lines_wanted(value: &Value, detail: Detail, most: usize) -> usize {
    let inside = |values: &mut dyn Iterator<Item = &Value>| {
        let mut lines = 0;
        for value in values {
            if lines >= most {
                break;
            }
            lines += 1 + lines_wanted(value, detail, most - lines - 1);
        }
        lines
    };
    let lines = match value {
        _ if brief::is_brief(value, detail) => 0,
        Value::Char(array) if array.dims()[0] == 1 => array.len() / detail.width + 2,
        Value::Sparse(matrix) => matrix.nnz() + 2,
        Value::Struct(array)
            if array.len() > 1 && brief::are_brief(&array.values, most, detail) =>
        {
            array.len() + 1
        }
        Value::Cell(_) | Value::Struct(_) => inside(&mut value.children().iter()),
        // Counting what is stored is near enough, and decodes nothing.
        Value::Object(array)
            if !views::has_own_size(array.class_name())
                || views::kind(value) == Some(Kind::Record) =>
        {
            let objects = array.objects().iter().flatten();
            array.objects().len()
                + inside(&mut objects.flat_map(Object::properties).map(|(_, value)| value))
        }
        _ => array_lines(&views::true_dims(value)),
    };
    lines.min(most)
}
