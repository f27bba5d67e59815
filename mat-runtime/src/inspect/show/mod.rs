//! Values as a readable tree.

pub(crate) mod child;
mod node;
mod preview;
mod sheet;
pub(crate) mod sheets;
mod summary;
pub(crate) mod table;
mod tree;

use std::io::{self, Write};

pub(crate) use self::node::TreeNode;
pub(crate) use self::preview::preview;
pub(crate) use self::sheet::{FROM_ONE, Numbering, Sheet};
use self::tree::{LineBudget, Tree};
use super::brief::Detail;
use super::console::{FAINT, counted, variable_name};
use super::number::Digits;
use super::{TextOptions, printable};
use crate::base::{Error, ErrorKind, Result};
use crate::file::MatFile;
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
    let (width, height) = match (options.all, options.terminal) {
        (true, None) => (usize::MAX / 2, usize::MAX),
        (true, Some((width, _))) => (width, usize::MAX),
        (false, None) => (100, 50 - MARGIN),
        (false, Some((width, height))) => (width, height.max(16) - MARGIN),
    };
    let detail = Detail::new(options.all, width.max(40));
    let mut tree = Tree::new(&mut out, options.palette, detail);
    match path {
        Some(path) => {
            let (index, steps) = file.locate_path(path)?;
            let content = Content::read(file, index, &steps, detail, height)?;
            let label = match steps[..] {
                [] => variable_name(path),
                _ => printable(path),
            };
            content.print(&mut tree, &label, height - 1)?;
        }
        None => every_variable(file, &mut tree, height, &mut unreadable)?,
    }
    Ok(tree.finish()?)
}

fn every_variable(
    file: &MatFile,
    tree: &mut Tree<'_>,
    height: usize,
    unreadable: &mut dyn FnMut(Error),
) -> Result<()> {
    let (all, detail) = (file.variables(), tree.detail);
    let is_intact = |index: &usize| all[*index].damage().is_none() && !file.is_hidden(*index);
    let intact = Vec::from_iter((0..all.len()).filter(is_intact));
    if all.is_empty() {
        let note = tree.palette.paint(FAINT, "no variables");
        return Ok(writeln!(tree.out, "{note}")?);
    }
    // If not all fit, the last line says so.
    let shown = intact.len().min(height) - usize::from(intact.len() > height);
    // A screenful is shared out among its variables; otherwise one at a time is in memory.
    for group in intact[..shown].chunks(if detail.all { 1 } else { height }) {
        let mut contents = Vec::new();
        for index in group {
            match Content::read(file, *index, &[], detail, height) {
                Ok(content) => contents.push((variable_name(all[*index].name()), content)),
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => {
                    let flushed = tree.out.flush();
                    unreadable(error);
                    flushed?;
                }
            }
        }
        let spare = height - intact.len().min(height);
        let wishes = contents.iter().map(|(_, content)| match content {
            Content::Value(value, _) => node::lines_wanted(value, detail, spare),
            Content::Preview(_, lines) => *lines,
        });
        let mut budget = LineBudget::new(spare, wishes, detail);
        for (name, content) in &contents {
            let used = content.print(tree, name, budget.next())?;
            budget.spend(used);
        }
    }
    if shown < intact.len() {
        tree.left_out("", &counted(intact.len() - shown, "more variable"))?;
    }
    Ok(())
}

enum Content {
    Value(Value, Numbering),
    /// With the lines that all of the array would take.
    Preview(Box<TreeNode<'static>>, usize),
}

impl Content {
    fn read(
        file: &MatFile,
        index: usize,
        steps: &[Step],
        detail: Detail,
        height: usize,
    ) -> Result<Self> {
        let info = &file.variables()[index];
        if !detail.all
            && steps.is_empty()
            && info.dims.count() > PIECE
            && let Some(mut source) = file.dense_source(index)?
        {
            let corner = [height, Sheet::most_columns(detail.width)];
            let node = preview(&mut source, corner, Digits::Few, |_, _, _| ())?;
            return Ok(Self::Preview(node.into(), node::array_lines(info.dims())));
        }
        let value = file.read_to_print(index, steps)?;
        let numbering = Numbering::of_part(info, steps, &value);
        Ok(Self::Value(value, numbering))
    }

    /// Tells how many of `lines` it took, beyond the first.
    fn print(&self, tree: &mut Tree<'_>, label: &str, lines: usize) -> io::Result<usize> {
        match self {
            Self::Value(value, numbering) => tree.value("", label, value, numbering, lines),
            Self::Preview(node, _) => tree.node("", label, node, lines),
        }
    }
}
