//! Rows and columns of text, cut or folded to fit.

use std::ops::Range;

use crate::base::Class;
use crate::format::VariableInfo;
use crate::inspect::console::{FAINT, PLAIN, Palette, counted};
use crate::inspect::elements::Lookup;
use crate::inspect::grid::{self, Align, GAP, TextColumn};
use crate::value::{PIECE, Selection, Step, Subscript, Value};
use crate::views;

/// Entries that are held as text at one time.
const MOST_ENTRIES: usize = 1 << 20;

/// The least that a column takes, with its gap.
const NARROWEST: usize = 1 + GAP;

/// The numbers that rows, columns and pages have in the array that a slice was taken from.
#[derive(Default)]
pub(crate) struct Numbering(Vec<Scale>);

/// As for a whole array.
pub(crate) static FROM_ONE: Numbering = Numbering(Vec::new());

#[derive(Clone, Copy)]
struct Scale {
    /// Whether `first` counts from an `end` that is not known.
    from_end: bool,
    first: i128,
    step: i128,
}

impl Scale {
    const WHOLE: Self = Self {
        from_end: false,
        first: 1,
        step: 1,
    };
}

impl Numbering {
    /// For the `value` that `steps` lead to in `variable`.
    pub(crate) fn of_part(variable: &VariableInfo, steps: &[Step], value: &Value) -> Self {
        let Some(Step::Parentheses(subscripts)) = steps.last() else {
            return Self::default();
        };
        let known = steps.len() == 1 && variable.class() != Class::Object;
        let selection = known.then(|| Selection::new(subscripts, variable.dims()));
        let mut scales: Vec<Scale> = match selection {
            Some(Ok(selection)) => (selection.axes.iter())
                .map(|axis| Scale {
                    from_end: false,
                    first: axis.first as i128 + 1,
                    step: axis.step as i128,
                })
                .collect(),
            _ => subscripts.iter().map(unresolved).collect(),
        };
        if scales.len() == 1 && views::true_dims(value)[0] == 1 {
            scales.insert(0, Scale::WHOLE);
        }
        Self(scales)
    }

    /// Whether it counts from 1, as for a whole array.
    pub(super) fn is_plain(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn label(&self, axis: usize, index: usize) -> String {
        let scale = self.0.get(axis).unwrap_or(&Scale::WHOLE);
        match (scale.from_end, scale.first + scale.step * index as i128) {
            (true, 0) => "end".to_owned(),
            (true, offset) => format!("end{offset:+}"),
            (false, number) => number.to_string(),
        }
    }

    /// Such as `2,3`, or `2` in a vector, for the element at `index`.
    pub(crate) fn position(&self, dims: &[usize], index: usize) -> String {
        match dims {
            [1, _] => self.label(1, index),
            [_, 1] => self.label(0, index),
            _ => self.subscripts(dims, 0, index),
        }
    }

    fn subscripts(&self, dims: &[usize], first_axis: usize, mut index: usize) -> String {
        let labels = (first_axis..dims.len()).map(|axis| {
            let size = dims[axis].max(1);
            let label = self.label(axis, index % size);
            index /= size;
            label
        });
        labels.collect::<Vec<_>>().join(",")
    }
}

fn unresolved(subscript: &Subscript) -> Scale {
    let (first, step) = match *subscript {
        Subscript::All => return Scale::WHOLE,
        Subscript::One(first) => (first, 1),
        Subscript::Range { first, step, .. } => (first, step),
    };
    Scale {
        from_end: first.from_end,
        first: first.offset.into(),
        step: step.into(),
    }
}

/// Pages of rows and columns, whose text is made only when it is shown.
pub(crate) struct Sheet<'a> {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) pages: usize,
    /// What a row is called, where some are left out.
    pub(crate) row_noun: &'static str,
    /// The heading of a page's row labels.
    pub(crate) corner: Lookup<'a>,
    pub(crate) row_label: Lookup<'a>,
    pub(crate) heading: Lookup<'a, (String, Align)>,
    /// By row, column and page.
    pub(crate) entry: Box<dyn Fn(usize, usize, usize) -> String + 'a>,
}

impl<'a> Sheet<'a> {
    /// An array that is not empty, with `text` for the element at each index.
    pub(super) fn of_array(
        dims: &[usize],
        numbering: &'a Numbering,
        align: Align,
        text: Lookup<'a>,
    ) -> Self {
        let (rows, columns, dims) = (dims[0], dims[1], dims.to_vec());
        Self {
            rows,
            columns,
            pages: dims[2..].iter().product(),
            row_noun: "row",
            corner: Box::new(move |page| match dims.len() {
                2 => String::new(),
                _ => format!("(:,:,{})", numbering.subscripts(&dims, 2, page)),
            }),
            row_label: Box::new(|row| numbering.label(0, row)),
            heading: Box::new(move |column| (numbering.label(1, column), align)),
            entry: Box::new(move |row, column, page| text(row + rows * (column + columns * page))),
        }
    }

    /// The most columns that [`Self::cut`] looks at.
    pub(super) fn most_columns(width: usize) -> usize {
        width / NARROWEST + 2
    }

    /// The rising indices of the elements in the first lines and columns of such an array.
    pub(super) fn visible(dims: &[usize], height: usize, most_columns: usize) -> Vec<usize> {
        let (rows, columns, pages) = (dims[0], dims[1], dims[2..].iter().product::<usize>());
        let shown_pages = 0..pages.min(height / rows.saturating_add(1) + 1);
        let in_page = |page| (0..columns.min(most_columns)).map(move |at| at + columns * page);
        shown_pages
            .flat_map(in_page)
            .flat_map(|column| (0..rows.min(height)).map(move |row| row + rows * column))
            .collect()
    }

    fn heading_lines(&self) -> usize {
        let headed = self.columns > 0 && !(self.heading)(0).0.is_empty();
        usize::from(headed || !(self.corner)(0).is_empty())
    }

    /// The lines of the first pages, rows and columns, and what is left out. With a line for that,
    /// they are no more than `height`, which is at least 3.
    pub(super) fn cut(
        &self,
        height: usize,
        width: usize,
        palette: Palette,
    ) -> (Vec<String>, String) {
        if let Some(lines) = self.folded(height, width, palette) {
            return (lines, String::new());
        }
        let page_height = self.rows.saturating_add(self.heading_lines()).max(1);
        let fits = page_height.saturating_mul(self.pages) <= height;
        let capacity = if fits { height } else { height - 1 };
        let (mut lines, mut shown) = self.first_lines(capacity, width, palette);
        if shown[1] < self.columns && lines.len() == height {
            (lines, shown) = self.first_lines(height - 1, width, palette);
        }
        (lines, self.left_out(shown).join(", "))
    }

    /// Such as `3 more rows`, for each of the rows, columns and pages of which not all are `shown`.
    pub(crate) fn left_out(&self, [rows, columns, pages]: [usize; 3]) -> Vec<String> {
        let missing = [
            (self.rows - rows, self.row_noun),
            (self.columns - columns, "column"),
            (self.pages - pages, "page"),
        ];
        let missing = missing.into_iter().filter(|(count, _)| *count > 0);
        Vec::from_iter(missing.map(|(count, noun)| counted(count, &format!("more {noun}"))))
    }

    /// Every line, if they are few enough.
    fn folded(&self, height: usize, width: usize, palette: Palette) -> Option<Vec<String>> {
        let columns = self.columns.saturating_mul(self.pages);
        let entries = columns.saturating_mul(self.rows.max(1));
        (entries <= (height * width / NARROWEST).min(PIECE)).then_some(())?;
        let mut lines = Vec::new();
        let add = |line: &str| {
            lines.push(line.to_owned());
            (lines.len() <= height).then_some(()).ok_or(())
        };
        self.whole(width, palette, add).ok().map(|()| lines)
    }

    /// Also tells how many rows, columns and pages they hold.
    fn first_lines(
        &self,
        height: usize,
        width: usize,
        palette: Palette,
    ) -> (Vec<String>, [usize; 3]) {
        let heading = self.heading_lines();
        let rows = self.rows.min(height - heading);
        let pages = self.pages.min(height / (rows + heading).max(1));
        let blocks = (0..pages).map(|page| self.block(page, 0..rows, 0, width));
        let mut blocks = Vec::from_iter(blocks);
        let columns = blocks.iter().map(Vec::len).min().unwrap_or(1);
        blocks.iter_mut().for_each(|block| block.truncate(columns));
        let lines = blocks.iter().flat_map(|block| grid::lines(block, palette));
        (lines.collect(), [rows, columns - 1, pages])
    }

    /// Every line. Columns that do not fit in `width` follow in further blocks.
    pub(super) fn whole<E>(
        &self,
        width: usize,
        palette: Palette,
        mut print: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        let block_height = (MOST_ENTRIES / self.columns.clamp(1, width / NARROWEST + 1)).max(1);
        for page in 0..self.pages {
            for first_row in (0..self.rows.max(1)).step_by(block_height) {
                let rows = first_row..self.rows.min(first_row.saturating_add(block_height));
                let mut first_column = 0;
                while first_column < self.columns {
                    let block = self.block(page, rows.clone(), first_column, width);
                    grid::lines(&block, palette).try_for_each(|line| print(&line))?;
                    first_column += block.len() - 1;
                }
            }
        }
        Ok(())
    }

    /// The row labels, then as many columns from `first` as fit, and at least one.
    fn block(
        &self,
        page: usize,
        rows: Range<usize>,
        first: usize,
        width: usize,
    ) -> Vec<TextColumn> {
        let mut labels = TextColumn::new((self.corner)(page), Align::Right);
        rows.clone()
            .for_each(|row| labels.push(FAINT, (self.row_label)(row)));
        let mut used = labels.width();
        let mut block = vec![labels];
        for index in first..self.columns {
            let (heading, align) = (self.heading)(index);
            let mut column = TextColumn::new(heading, align);
            rows.clone()
                .for_each(|row| column.push(PLAIN, (self.entry)(row, index, page)));
            used += (column.width() + GAP).max(NARROWEST);
            if used > width && index > first {
                break;
            }
            block.push(column);
        }
        block
    }
}
