//! `mat show`: values as a readable tree.

pub(super) mod brief;
mod node;
mod sheet;
mod summary;
mod table;
mod tree;

use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use self::brief::Look;
use self::node::Node;
use self::sheet::{Numbering, Sheet};
use self::tree::{Budget, Tree};
use super::grid::Align;
use super::number::{self, Digits};
use super::screen::{FAINT, counted, printable, variable_name};
use super::settings::locate;
use super::{Outcome, Screen, Settings};
use crate::dense_source::{DenseSource, PIECE, Part};
use crate::error::{ErrorKind, Result};
use crate::path::Step;
use crate::read::{MatFile, VariableInfo};
use crate::value::{Class, Value};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat show run.mat
  mat show run.mat 'config.sensors(2)' --all
  mat show run.mat 'samples(1:5, end-2:end)'")]
pub(super) struct Args {
    /// The MAT-file, or - for standard input
    file: PathBuf,
    /// A variable or a part of one, in MATLAB's notation [default: every variable]
    path: Option<String>,
    /// Show everything, with every digit, instead of a screenful
    #[arg(short, long)]
    all: bool,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    /// Lines for the closing note and the shell's prompt.
    const MARGIN: usize = 3;
    let file = settings.open(&args.file)?;
    let (width, height) = screen.size();
    let unbounded = args.all && !io::stdout().is_terminal();
    let look = Look {
        all: args.all,
        width: if unbounded {
            usize::MAX / 2
        } else {
            width.max(40)
        },
    };
    let height = if args.all {
        usize::MAX
    } else {
        height.max(16) - MARGIN
    };
    let mut tree = Tree::new(screen, look);
    match &args.path {
        Some(path) => {
            let (index, steps) = locate(&file, path)?;
            let content = Content::read(&file, index, &steps, look, height)?;
            let numbering = content.numbering(&file.variables()[index], &steps);
            let label = if steps.is_empty() {
                variable_name(path)
            } else {
                printable(path)
            };
            content.print(&mut tree, &label, &numbering, height - 1)?;
        }
        None => every_variable(&file, &mut tree, look, height)?,
    }
    let was_cut = tree.finish()?;
    screen.warn_of(&args.file, &file.warnings());
    if args.path.is_none() {
        file.damage().for_each(|damage| screen.error(damage));
    }
    if was_cut {
        screen.note("cut to fit; add a path to see one part, or --all");
    }
    Ok(())
}

fn every_variable(file: &MatFile, tree: &mut Tree<'_>, look: Look, height: usize) -> Result<()> {
    let all = file.variables();
    let intact: Vec<usize> = (0..all.len())
        .filter(|index| all[*index].damage().is_none() && !file.is_hidden(*index))
        .collect();
    if all.is_empty() {
        let note = tree.screen.palette.paint(FAINT, "no variables");
        return Ok(writeln!(tree.screen, "{note}")?);
    }
    let shown = if intact.len() > height {
        height - 1
    } else {
        intact.len()
    };
    // A screenful is shared out among its variables; otherwise one at a time is in memory.
    for group in intact[..shown].chunks(if look.all { 1 } else { height }) {
        let mut contents = Vec::new();
        for index in group {
            match Content::read(file, *index, &[], look, height) {
                Ok(content) => contents.push((variable_name(all[*index].name()), content)),
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => tree.screen.error(error),
            }
        }
        let spare = height - intact.len().min(height);
        let wishes = contents
            .iter()
            .map(|(_, content)| content.wish(look, spare));
        let mut budget = Budget::new(spare, wishes, look);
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
    Glimpse(Glimpse),
}

/// What a screenful shows of an array that need not fit in memory.
struct Glimpse {
    kind: String,
    dims: Vec<usize>,
    align: Align,
    summary: String,
    /// By the index of the element.
    entries: HashMap<usize, String>,
}

impl Content {
    fn read(
        file: &MatFile,
        index: usize,
        steps: &[Step],
        look: Look,
        height: usize,
    ) -> Result<Self> {
        if !look.all
            && steps.is_empty()
            && file.variables()[index].dims.count() > PIECE
            && let Some(mut source) = file.dense_source(index)?
        {
            return Glimpse::take(&mut source, height, look.width).map(Self::Glimpse);
        }
        file.read_at(index, steps).map(Self::Value)
    }

    fn numbering(&self, variable: &VariableInfo, steps: &[Step]) -> Numbering {
        let (Self::Value(value), Some(Step::Parentheses(subscripts))) = (self, steps.last()) else {
            return Numbering::default();
        };
        let known = steps.len() == 1 && variable.class() != Class::Object;
        Numbering::of(
            subscripts,
            known.then(|| variable.dims()),
            &crate::views::true_dims(value),
        )
    }

    fn wish(&self, look: Look, most: usize) -> usize {
        match self {
            Self::Value(value) => node::wish(value, look, most),
            Self::Glimpse(glimpse) => node::array_wish(&glimpse.dims),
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
            Self::Glimpse(glimpse) => tree.root_node(label, glimpse.node(numbering), lines),
        }
    }
}

impl Glimpse {
    fn take(source: &mut dyn DenseSource, height: usize, width: usize) -> Result<Self> {
        let shape = source.shape().clone();
        let visible = Sheet::visible(&shape.dims, height, width);
        let mut entries: HashMap<usize, String> = HashMap::new();
        let summary = summary::summarise(source, |part, start, numbers| {
            let from = visible.partition_point(|index| *index < start);
            for index in &visible[from..] {
                let Some(number) = numbers.get(index - start) else {
                    break;
                };
                let text = number::entry(number, shape.element, Digits::Few);
                let entry = entries.entry(*index).or_default();
                *entry = match part {
                    Part::Real => text,
                    Part::Imaginary => number::complex(entry, &text),
                };
            }
        })?;
        Ok(Self {
            kind: brief::kind(&shape.dims, shape.complex, shape.element.class().name()),
            dims: shape.dims.to_vec(),
            align: number::align(shape.complex),
            summary,
            entries,
        })
    }

    fn node<'a>(&'a self, numbering: &'a Numbering) -> Node<'a> {
        let text = |index| self.entries.get(&index).cloned().unwrap_or_default();
        Node {
            summary: self.summary.clone(),
            sheet: Some(Sheet::of_array(
                &self.dims,
                numbering,
                self.align,
                Box::new(text),
            )),
            ..Node::new(self.kind.clone())
        }
    }
}
