//! The variables at the top of the tree, which are read one at a time.

use std::sync::Arc;

use super::commands::Commands;
use super::document::{Form, Rendered};
use super::html::{self, Line};
use super::sharing::{self, Claim};
use super::sheet::Corner;
use super::tree::{Place, Tree};
use crate::base::{Class, Error, ErrorKind, Result};
use crate::export::plot::arrays::Sketch;
use crate::figure::is_figure_variable;
use crate::file::MatFile;
use crate::format::VariableInfo;
use crate::inspect::brief;
use crate::inspect::console::{counted, variable_name};
use crate::inspect::number::Digits;
use crate::inspect::show::{Numbering, Preview};
use crate::value::{DenseSource, PIECE, Step};

/// The most bytes of one variable that a fragment reads.
pub(super) const GLANCE: u64 = 16 << 20;

/// A variable, or a part of one.
#[derive(Clone)]
pub(super) struct Root {
    label: String,
    /// In a form that further steps can follow.
    path: String,
    index: usize,
    steps: Vec<Step>,
}

impl Root {
    pub(super) fn at(file: &MatFile, path: &str) -> Result<Self> {
        let (index, steps) = file.locate_path(path)?;
        Ok(match steps.is_empty() {
            true => Self::variable(file, index),
            false => Self {
                label: path.to_owned(),
                path: path.to_owned(),
                index,
                steps,
            },
        })
    }

    /// Those of a `.fig` are drawn instead, since they also hold what the figure does not show.
    pub(super) fn all(file: &MatFile) -> Vec<Self> {
        let all = file.variables().iter().enumerate();
        let listed =
            all.filter(|(index, info)| !file.is_hidden(*index) && !is_figure_variable(info.name()));
        listed
            .map(|(index, _)| Self::variable(file, index))
            .collect()
    }

    fn variable(file: &MatFile, index: usize) -> Self {
        let name = file.variables()[index].name();
        let step = Step::field(name).to_string();
        Self {
            label: variable_name(name),
            path: if step[1..] == *name { name } else { &step }.to_owned(),
            index,
            steps: Vec::new(),
        }
    }
}

/// The same file, with a limit that stops a long read early, and with warnings of its own.
pub(super) fn reopen_for_a_glance(file: &MatFile) -> Result<MatFile> {
    let limits = file.options.limits;
    let limits = limits.max_bytes(limits.bytes.min(GLANCE));
    let options = file.options.clone().limits(limits);
    MatFile::new(Arc::clone(&file.storage), file.path.clone(), &options)
}

pub(super) struct Variables<'a> {
    file: &'a MatFile,
    roots: &'a [Root],
    commands: &'a Commands,
    tree: Tree<'a>,
    /// How many more bytes a fragment may read.
    allowance: Option<u64>,
    unreadable: Vec<Error>,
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
            unreadable: Vec::new(),
        }
    }

    /// The bytes in which each has its line.
    pub(super) fn least_room(&self) -> usize {
        self.roots.iter().map(|root| self.least(root).len()).sum()
    }

    /// With `is_open`, each starts unfolded.
    pub(super) fn render(mut self, is_open: bool, room: usize) -> Result<Rendered> {
        if self.least_room() > room {
            return Ok(Rendered {
                markup: self.bare_lines(room),
                ..Rendered::default()
            });
        }
        let roots = self.roots;
        let claims = Vec::from_iter(roots.iter().map(|root| Claim {
            least: self.least(root),
            wish: self.wish(root),
        }));
        let markup = sharing::share(claims, room, |index, room| {
            self.expand(&roots[index], is_open, room)
        })?;
        Ok(Rendered {
            markup,
            warnings: self.tree.warnings,
            unreadable: self.unreadable,
        })
    }

    fn info(&self, root: &Root) -> &'a VariableInfo {
        &self.file.variables()[root.index]
    }

    /// What is known without reading it.
    fn line(&self, root: &Root) -> Line {
        let info = self.info(root);
        let sparse = if info.sparse { "sparse " } else { "" };
        let class = format!("{sparse}{}", info.class_name());
        match root.steps.is_empty() {
            true => Line::new(&root.label, &brief::kind(info.dims(), info.complex, &class)),
            false => Line::new(&root.label, ""),
        }
    }

    fn least(&self, root: &Root) -> String {
        self.tree.unexpanded(&self.line(root), &root.path)
    }

    /// As many lines as fit, with one note for all.
    fn bare_lines(&self, room: usize) -> String {
        let commands = ["ls", "show"].map(|verb| self.commands.of(verb, "", ""));
        let note = |count| {
            let what = match count {
                0 => "their values".to_owned(),
                _ => format!("their values, and {}", counted(count, "more variable")),
            };
            html::cut(&what, &commands.join(" "))
        };
        let mut left = room.saturating_sub(note(self.roots.len()).len());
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

    /// A variable that cannot be read gets its error as its line.
    fn expand(&mut self, root: &Root, is_open: bool, room: usize) -> Result<Option<String>> {
        if !self.may_read(root) {
            return Ok(None);
        }
        let place = Place {
            label: &root.label,
            path: &root.path,
            is_exact: true,
            depth: 0,
            is_open,
        };
        match self.read(root, place, room) {
            Err(error) if error.kind() == ErrorKind::Limit && self.allowance.is_some() => Ok(None),
            Err(error) if error.kind() != ErrorKind::Io && root.steps.is_empty() => {
                let row = self
                    .line(root)
                    .error(&error.clone().into_warning().to_string())
                    .row();
                self.unreadable.push(error);
                Ok(Some(row))
            }
            other => other,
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

    fn read(&mut self, root: &Root, place: Place<'_>, room: usize) -> Result<Option<String>> {
        let info = self.info(root);
        if root.steps.is_empty()
            && info.dims.count() > PIECE
            && let Some(mut source) = self.file.dense_source(root.index)?
        {
            let dims = &source.shape().dims;
            let Corner { rows, columns } = Corner::of_numbers(dims[0], dims[1]);
            let mut sketch = Sketch::new(&root.label, source.shape());
            let preview = Preview::take(
                &mut source,
                rows,
                columns,
                Digits::All,
                |part, start, numbers| {
                    if let Some(sketch) = &mut sketch {
                        sketch.add(part, start, numbers);
                    }
                },
            )?;
            let (plain, figure) = (Numbering::default(), sketch.map(Sketch::finish));
            return Ok(self
                .tree
                .preview(place, &preview.node(&plain), figure, room));
        }
        let value = self.file.read_to_print(root.index, &root.steps)?;
        let numbering = Numbering::of_part(info, &root.steps, &value);
        Ok(self.tree.root(place, &value, &numbering, room))
    }
}
