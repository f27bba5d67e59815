//! The variables at the top of the tree, which are read one at a time.

use std::sync::Arc;

use super::commands::Commands;
use super::document::{Findings, Form};
use super::html::{self, Line};
use super::sharing::{self, Claim};
use super::sheet;
use super::tree::{Place, Tree};
use crate::base::{Class, ErrorKind, Result};
use crate::export::plot::arrays::Sketch;
use crate::figure::is_figure_variable;
use crate::file::MatFile;
use crate::format::VariableInfo;
use crate::inspect::console::{counted, variable_name};
use crate::inspect::glance;
use crate::inspect::number::Digits;
use crate::inspect::show::{Numbering, preview};
use crate::value::{DenseSource, PIECE, Step};

/// The most bytes of one variable that a fragment reads.
pub(super) const GLANCE: u64 = 16 << 20;

/// A variable, or a part of one.
#[derive(Debug)]
pub(super) struct Root {
    label: String,
    /// In a form that further steps can follow. Empty if none leads to it.
    path: String,
    index: usize,
    steps: Vec<Step>,
}

impl Root {
    pub(super) fn at(file: &MatFile, path: &str) -> Result<Self> {
        let (index, steps) = file.locate_path(path)?;
        let mut root = Self::variable(file, index);
        if !steps.is_empty() {
            (root.label, root.path, root.steps) = (path.to_owned(), path.to_owned(), steps);
        }
        Ok(root)
    }

    /// Whether its steps lead to a value, though that may be one that cannot be read.
    pub(super) fn exists_in(&self, file: &MatFile) -> bool {
        use ErrorKind::{InvalidInput, Mismatch, NotFound};
        let is_slice = matches!(self.steps[..], [] | [Step::Parentheses(_)]);
        let look = || glance::reopen(file, GLANCE)?.read_at(self.index, &self.steps);
        is_slice
            || !look()
                .is_err_and(|error| matches!(error.kind(), NotFound | InvalidInput | Mismatch))
    }

    /// Those of a `.fig` are drawn instead, since they also hold what the figure does not show.
    pub(super) fn all(file: &MatFile) -> Vec<Self> {
        let all = file.variables().iter().enumerate();
        let listed =
            all.filter(|(index, info)| !file.is_hidden(*index) && !is_figure_variable(info.name()));
        Vec::from_iter(listed.map(|(index, _)| Self::variable(file, index)))
    }

    fn variable(file: &MatFile, index: usize) -> Self {
        Self {
            label: variable_name(file.variables()[index].name()),
            path: glance::path_of_variable(file, index).unwrap_or_default(),
            index,
            steps: Vec::new(),
        }
    }
}

/// The same file without the samples of its long streamed signals, if it has any. The list of signals
/// draws those in little memory.
pub(super) fn reopen_without_streams(file: &MatFile) -> Result<Option<MatFile>> {
    let records = file.stream_records();
    let lengths = records
        .iter()
        .map(|each| each.offset(each.sample_count) as u64);
    if lengths.fold(0, u64::saturating_add) <= GLANCE {
        return Ok(None);
    }
    let mut options = file.options.clone();
    options.longest_streamed = Some(GLANCE / records.len() as u64);
    MatFile::new(Arc::clone(&file.storage), file.path.clone(), &options).map(Some)
}

pub(super) struct Variables<'a> {
    file: &'a MatFile,
    roots: &'a [Root],
    commands: &'a Commands,
    tree: Tree<'a>,
    /// How many more bytes a fragment may read.
    allowance: Option<u64>,
}

impl<'a> Variables<'a> {
    pub(super) fn new(
        file: &'a MatFile,
        roots: &'a [Root],
        commands: &'a Commands,
        form: Form,
        limit: usize,
    ) -> Self {
        Self {
            file,
            roots,
            commands,
            tree: Tree::new(commands, limit),
            allowance: (form == Form::Fragment).then_some(4 * GLANCE),
        }
    }

    /// The bytes in which each has its line.
    pub(super) fn least_budget(&self) -> usize {
        self.roots.iter().map(|root| self.least(root).len()).sum()
    }

    /// With `is_open`, each starts unfolded.
    pub(super) fn render(
        mut self,
        is_open: bool,
        budget: usize,
        found: &mut Findings,
    ) -> Result<String> {
        if self.least_budget() > budget {
            return Ok(self.bare_lines(budget));
        }
        let roots = self.roots;
        let claims = Vec::from_iter(roots.iter().map(|root| Claim {
            least: self.least(root),
            wish: self.wish(root),
        }));
        let markup = sharing::share(claims, budget, |index, budget| {
            let root = &roots[index];
            match self.expand(root, is_open, budget) {
                Err(error) if error.kind() == ErrorKind::Limit && self.allowance.is_some() => {
                    Ok(None)
                }
                // A variable that cannot be read gets its error as its line.
                Err(error) if error.kind() != ErrorKind::Io && root.steps.is_empty() => {
                    found.unreadable.push(error.clone());
                    let message = error.into_warning().to_string();
                    Ok(Some(self.line(root).error(&message).row()))
                }
                other => other,
            }
        });
        found.warnings.extend(self.tree.warnings);
        found.omitted.extend(self.tree.omitted);
        markup
    }

    fn info(&self, root: &Root) -> &'a VariableInfo {
        &self.file.variables()[root.index]
    }

    /// What is known without reading it.
    fn line(&self, root: &Root) -> Line {
        match root.steps.is_empty() {
            true => Line::new(&root.label, &glance::kind_of_header(self.info(root))),
            false => Line::new(&root.label, ""),
        }
    }

    fn least(&self, root: &Root) -> String {
        self.tree.unexpanded(&self.line(root), &root.path)
    }

    /// As many lines as fit, with one note for all.
    fn bare_lines(&self, budget: usize) -> String {
        let commands = [self.commands.of_file("ls", ""), self.commands.show("")];
        let note = |count| {
            let what = match count {
                0 => "their values".to_owned(),
                _ => format!("their values, and {}", counted(count, "more variable")),
            };
            html::cut(&what, &commands.join(" "))
        };
        let mut left = budget.saturating_sub(note(self.roots.len()).len());
        let rows = self.roots.iter().map_while(|root| {
            let row = self.line(root).row();
            left = left.checked_sub(row.len())?;
            Some(row)
        });
        let rows = Vec::from_iter(rows);
        rows.concat() + &note(self.roots.len() - rows.len())
    }

    fn wish(&self, root: &Root) -> usize {
        let info = self.info(root);
        // The header of an object does not tell its size, but it is decoded only once.
        if info.class() == Class::Object && self.allowance.is_none() {
            return (self.file.read_stored(root.index)).map_or(1, |value| sharing::wish_of(&value));
        }
        match info.stored_size() {
            _ if !info.may_hold_objects() => sharing::wish_of_numbers(info.dims.count()),
            Some(size) => usize::try_from(size.saturating_mul(10).max(1)).unwrap_or(usize::MAX),
            None => usize::MAX,
        }
    }

    fn may_read(&mut self, root: &Root) -> bool {
        let info = self.info(root);
        let Some(allowance) = self.allowance.filter(|_| root.steps.is_empty()) else {
            return true;
        };
        let even_share = self.file.storage.len() / self.roots.len() as u64;
        let numbers = (info.class().element().filter(|_| !info.sparse))
            .map(|element| (info.dims.count() as u64).saturating_mul(element.width() as u64));
        let cost = (numbers.or(info.stored_size())).unwrap_or(even_share.min(GLANCE));
        let is_allowed = cost <= allowance.min(GLANCE);
        if is_allowed {
            self.allowance = Some(allowance - cost);
        }
        is_allowed || info.damage().is_some()
    }

    fn expand(&mut self, root: &Root, is_open: bool, budget: usize) -> Result<Option<String>> {
        if !self.may_read(root) {
            return Ok(None);
        }
        let place = Place {
            label: &root.label,
            path: &root.path,
            is_exact: !root.path.is_empty(),
            other_steps: None,
            depth: 0,
            is_open,
        };
        let info = self.info(root);
        if root.steps.is_empty()
            && info.dims.count() > PIECE
            && let Some(mut source) = self.file.dense_source(root.index)?
        {
            let dims = &source.shape().dims;
            let corner = sheet::corner_of_numbers(dims[0], dims[1]);
            let mut sketch = Sketch::new(&root.label, source.shape());
            let node = preview(&mut source, corner, Digits::All, |part, start, numbers| {
                (sketch.iter_mut()).for_each(|sketch| sketch.add(part, start, numbers));
            })?;
            let figure = sketch.map(Sketch::finish);
            return Ok(self.tree.preview(place, &node, figure, budget));
        }
        let value = self.file.read_to_print(root.index, &root.steps)?;
        let numbering = Numbering::of_part(info, &root.steps, &value);
        Ok(self.tree.root(place, &value, &numbering, budget))
    }
}
