//! Values as a readable tree.

mod child;
mod node;
mod preview;
mod sheet;
mod summary;
mod table;
mod tree;

use std::io::{self, Write};

#[cfg(feature = "plot")]
pub(crate) use self::node::Node;
pub(crate) use self::preview::Preview;
pub(crate) use self::sheet::{Numbering, Sheet};
use self::tree::{LineBudget, Tree};
use super::brief::Detail;
use super::console::{Console, FAINT, counted, variable_name};
use super::number::Digits;
use super::{TextOptions, printable};
use crate::base::{Error, ErrorKind, Result};
use crate::file::MatFile;
use crate::format::VariableInfo;
use crate::value::{PIECE, Step, Value};

/// Writes what `path` leads to, or without one every intact variable, as a tree. Returns whether
/// anything was left out to fit the screen.
///
/// Without a path, a variable that cannot be read goes to `unreadable`, after `out` is flushed.
///
/// # Errors
/// As [`MatFile::read_path`], and [`Io`](ErrorKind::Io) if writing fails.
pub fn show(
    file: &MatFile,
    path: Option<&str>,
    options: &TextOptions,
    mut out: impl Write,
    mut unreadable: impl FnMut(Error),
) -> Result<bool> {
    /// Lines for the closing note and the shell's prompt.
    const MARGIN: usize = 3;
    let (width, height) = options.terminal.unwrap_or((100, 50));
    let unbounded = options.all && options.terminal.is_none();
    let width = if unbounded {
        usize::MAX / 2
    } else {
        width.max(40)
    };
    let detail = Detail::new(options.all, width);
    let height = if options.all {
        usize::MAX
    } else {
        height.max(16) - MARGIN
    };
    let mut tree = Tree::new(Console::new(&mut out, options), detail);
    match path {
        Some(path) => {
            let (index, steps) = file.locate_path(path)?;
            let content = Content::read(file, index, &steps, detail, height)?;
            let numbering = content.numbering(&file.variables()[index], &steps);
            let label = if steps.is_empty() {
                variable_name(path)
            } else {
                printable(path)
            };
            content.print(&mut tree, &label, &numbering, height - 1)?;
        }
        None => every_variable(file, &mut tree, detail, height, &mut unreadable)?,
    }
    Ok(tree.finish()?)
}

fn every_variable(
    file: &MatFile,
    tree: &mut Tree<'_>,
    detail: Detail,
    height: usize,
    unreadable: &mut dyn FnMut(Error),
) -> Result<()> {
    let all = file.variables();
    let intact: Vec<usize> = (0..all.len())
        .filter(|index| all[*index].damage().is_none() && !file.is_hidden(*index))
        .collect();
    if all.is_empty() {
        let note = tree.console.palette.paint(FAINT, "no variables");
        return Ok(writeln!(tree.console, "{note}")?);
    }
    let shown = if intact.len() > height {
        height - 1
    } else {
        intact.len()
    };
    // A screenful is shared out among its variables; otherwise one at a time is in memory.
    for group in intact[..shown].chunks(if detail.all { 1 } else { height }) {
        let mut contents = Vec::new();
        for index in group {
            match Content::read(file, *index, &[], detail, height) {
                Ok(content) => contents.push((variable_name(all[*index].name()), content)),
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => {
                    let flushed = tree.console.flush();
                    unreadable(error);
                    flushed?;
                }
            }
        }
        let spare = height - intact.len().min(height);
        let wishes = contents
            .iter()
            .map(|(_, content)| content.lines_wanted(detail, spare));
        let mut budget = LineBudget::new(spare, wishes, detail);
        for (name, content) in &contents {
            let used = content.print(tree, name, &Numbering::default(), budget.next())?;
            budget.spend(used);
        }
    }
    if shown < intact.len() {
        tree.left_out(&counted(intact.len() - shown, "more variable"))?;
    }
    Ok(())
}

enum Content {
    Value(Value),
    Preview(Preview),
}

impl Content {
    fn read(
        file: &MatFile,
        index: usize,
        steps: &[Step],
        detail: Detail,
        height: usize,
    ) -> Result<Self> {
        if !detail.all
            && steps.is_empty()
            && file.variables()[index].dims.count() > PIECE
            && let Some(mut source) = file.dense_source(index)?
        {
            let columns = Sheet::most_columns(detail.width);
            return Preview::take(&mut source, height, columns, Digits::Few, |_, _, _| ())
                .map(Self::Preview);
        }
        file.read_to_print(index, steps).map(Self::Value)
    }

    fn numbering(&self, variable: &VariableInfo, steps: &[Step]) -> Numbering {
        match self {
            Self::Value(value) => Numbering::of_part(variable, steps, value),
            Self::Preview(_) => Numbering::default(),
        }
    }

    fn lines_wanted(&self, detail: Detail, most: usize) -> usize {
        match self {
            Self::Value(value) => node::lines_wanted(value, detail, most),
            Self::Preview(preview) => node::array_lines(&preview.dims),
        }
    }

    /// Tells how many of `lines` it took, beyond the first.
    fn print(
        &self,
        tree: &mut Tree<'_>,
        label: &str,
        numbering: &Numbering,
        lines: usize,
    ) -> io::Result<usize> {
        match self {
            Self::Value(value) => tree.root(label, value, numbering, lines),
            Self::Preview(preview) => tree.root_node(label, preview.node(numbering), lines),
        }
    }
}
