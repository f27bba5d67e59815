//! Printing nodes under one another, within a number of lines.

use std::collections::{HashMap, VecDeque};
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::child::Child;
use super::node::{self, Node};
use super::sheet::Numbering;
use crate::inspect::brief::{Detail, kind_of};
use crate::inspect::console::{CLASS, Console, FAINT, NAME, PLAIN, counted};
use crate::inspect::grid::{clip, wrap};
use crate::value::{Object, ObjectId, Value};

/// An object that is deeper than this starts a tree of its own, so that a chain of handles
/// neither drifts off the screen nor overflows the stack.
const DEEPEST_OBJECT: usize = 12;

/// The fewest lines that show something of a value that needs more.
const FEWEST_USEFUL: usize = 3;

/// The fewest columns in which a text says something.
const NARROWEST_TEXT: usize = 20;

/// Lines to share among siblings. Those that need few get them, and the rest get equal parts.
pub(super) struct LineBudget {
    lines: usize,
    /// Of the siblings that are still to come.
    wishes: VecDeque<usize>,
}

impl LineBudget {
    pub(super) fn new(lines: usize, wishes: impl Iterator<Item = usize>, detail: Detail) -> Self {
        let wishes = if detail.all {
            VecDeque::new()
        } else {
            wishes.collect()
        };
        Self { lines, wishes }
    }

    /// The most that the next sibling may take.
    pub(super) fn next(&mut self) -> usize {
        let mut rising = Vec::from(self.wishes.clone());
        rising.sort_unstable();
        let Some(wish) = self.wishes.pop_front() else {
            return self.lines;
        };
        let mut left = self.lines;
        for (served, smallest) in rising.iter().enumerate() {
            let share = left / (rising.len() - served);
            if *smallest > share {
                return share.max(FEWEST_USEFUL + 1).min(self.lines);
            }
            left -= smallest;
        }
        wish + left
    }

    pub(super) fn spend(&mut self, lines: usize) {
        self.lines = self.lines.saturating_sub(lines);
    }
}

struct Seen {
    number: usize,
    shown: bool,
    /// Keeps the id from being used again.
    _object: Object,
}

pub(super) struct Tree<'a> {
    pub(super) console: Console<'a>,
    detail: Detail,
    /// What stands before each line below the current node.
    margin: String,
    depth: usize,
    printed: usize,
    was_cut: bool,
    seen: HashMap<ObjectId, Seen>,
    postponed: VecDeque<Object>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(console: Console<'a>, detail: Detail) -> Self {
        Self {
            console,
            detail,
            margin: String::new(),
            depth: 0,
            printed: 0,
            was_cut: false,
            seen: HashMap::new(),
            postponed: VecDeque::new(),
        }
    }

    /// Prints a value with at most `lines` below it, and tells how many it took.
    pub(super) fn root(
        &mut self,
        label: &str,
        value: &Value,
        numbering: &Numbering,
        lines: usize,
    ) -> io::Result<usize> {
        self.value("", label, value, numbering, lines)
    }

    pub(super) fn root_node(
        &mut self,
        label: &str,
        node: Node<'_>,
        lines: usize,
    ) -> io::Result<usize> {
        self.node("", label, node, lines)
    }

    /// Prints the objects that were too deep, and tells whether anything was left out.
    pub(super) fn finish(mut self) -> io::Result<bool> {
        while let Some(object) = self.postponed.pop_front() {
            if let Some(Seen {
                number,
                shown: false,
                ..
            }) = self.seen.get(&object.id())
            {
                let label = format!("#{number}");
                self.root(&label, &object.into(), &Numbering::default(), usize::MAX)?;
            }
        }
        Ok(self.was_cut)
    }

    fn value(
        &mut self,
        branch: &str,
        label: &str,
        value: &Value,
        numbering: &Numbering,
        lines: usize,
    ) -> io::Result<usize> {
        // A default is shared by every object of its class, so even a table may be met often.
        if let Ok(object) = value.as_object()
            && let Some(Seen {
                number,
                shown: true,
                ..
            }) = self.seen.get(&object.id())
        {
            let kind = format!("{} #{number}", kind_of(value));
            self.head(branch, label, &kind, "(shown above)")?;
            return Ok(0);
        }
        let width = self
            .width()
            .saturating_sub(branch.width() + label.width() + 2);
        let detail = Detail {
            width,
            ..self.detail
        };
        self.node(
            branch,
            label,
            Node::of(value, numbering, detail, lines),
            lines,
        )
    }

    fn node(
        &mut self,
        branch: &str,
        label: &str,
        mut node: Node<'_>,
        lines: usize,
    ) -> io::Result<usize> {
        if let Some(text) = &node.text {
            self.head(branch, label, &node.kind, text)?;
            return Ok(0);
        }
        let too_deep = node.object.is_some() && self.depth > DEEPEST_OBJECT;
        let collapsed =
            lines < node.fewest_lines().min(FEWEST_USEFUL) || too_deep && !self.detail.all;
        if collapsed {
            self.was_cut = true;
            let hint = if node.summary.is_empty() {
                &node.hint
            } else {
                &node.summary
            };
            let used = branch.width() + label.width() + node.kind.width();
            let hint = if used + NARROWEST_TEXT < self.width() {
                hint
            } else {
                ""
            };
            self.head(branch, label, &node.kind, hint)?;
            return Ok(0);
        }
        if let Some(object) = node.object {
            let number = self.seen.len() + 1;
            let seen = self.seen.entry(object.id()).or_insert_with(|| Seen {
                number,
                shown: false,
                _object: object.clone(),
            });
            seen.shown = !too_deep;
            node.kind = format!("{} #{}", node.kind, seen.number);
            if too_deep {
                self.postponed.push_back(object.clone());
                self.head(branch, label, &node.kind, "(shown below)")?;
                return Ok(0);
            }
        }
        let head = self.margin.width() + branch.width() + label.width() + node.kind.width();
        let summary_fits = head + node.summary.width() + 4 <= self.detail.width;
        let beside = summary_fits || lines <= FEWEST_USEFUL;
        self.head(
            branch,
            label,
            &node.kind,
            if beside { &node.summary } else { "" },
        )?;
        let (outer, before) = (self.margin.len(), self.printed);
        self.margin.push_str(match branch {
            "" => "",
            "├─ " => "│  ",
            _ => "   ",
        });
        self.depth += 1;
        if !beside {
            self.line(&clip(node.summary.clone(), self.width().saturating_sub(2)))?;
        }
        self.body(&node, lines - (self.printed - before))?;
        self.depth -= 1;
        self.margin.truncate(outer);
        Ok(self.printed - before)
    }

    fn body(&mut self, node: &Node<'_>, lines: usize) -> io::Result<()> {
        let (width, palette) = (self.width().saturating_sub(2), self.console.palette);
        if let Some(prose) = &node.prose {
            let mut wrapped = prose
                .split('\n')
                .flat_map(|line| wrap(line, width))
                .peekable();
            for shown in 1.. {
                let Some(line) = wrapped.next() else { break };
                if shown >= lines && wrapped.peek().is_some() {
                    return self.left_out_below(&counted(wrapped.count() + 1, "more line"));
                }
                self.line(line)?;
            }
        }
        match &node.sheet {
            Some(sheet) if self.detail.all => {
                sheet.whole(width, palette, |line| self.line(line))?
            }
            Some(sheet) => {
                let (shown, left_out) = sheet.cut(lines.max(FEWEST_USEFUL), width, palette);
                shown.iter().try_for_each(|line| self.line(line))?;
                if !left_out.is_empty() {
                    self.left_out_below(&left_out)?;
                }
            }
            None => {}
        }
        self.children(node, lines)
    }

    fn children(&mut self, node: &Node<'_>, lines: usize) -> io::Result<()> {
        let (detail, total) = (self.detail, node.child_count);
        let shown = node
            .children
            .len()
            .min(if total > lines { lines - 1 } else { total });
        let children = &node.children[..shown];
        let spare = lines - shown - usize::from(shown < total);
        let wishes = children
            .iter()
            .map(|child| node::lines_wanted(&child.value, detail, spare));
        let mut budget = LineBudget::new(spare, wishes, detail);
        for (index, Child { label, value, .. }) in children.iter().enumerate() {
            let branch = if index + 1 == total {
                "└─ "
            } else {
                "├─ "
            };
            let used = self.value(branch, label, value, &Numbering::default(), budget.next())?;
            budget.spend(used);
        }
        if shown < total {
            self.faint(
                "└─ ",
                &counted(total - shown, &format!("more {}", node.child_noun)),
            )?;
        }
        Ok(())
    }

    /// Columns to the right of the margin, and never so few that nothing can be read.
    fn width(&self) -> usize {
        self.detail
            .width
            .saturating_sub(self.margin.width())
            .max(30)
    }

    fn head(&mut self, branch: &str, label: &str, kind: &str, text: &str) -> io::Result<()> {
        let palette = self.console.palette;
        let margin = palette.paint(FAINT, format!("{}{branch}", self.margin));
        write!(self.console, "{margin}{}:", palette.paint(NAME, label))?;
        let used =
            branch.width() + label.width() + kind.width() + if kind.is_empty() { 2 } else { 4 };
        let room = if self.detail.all {
            usize::MAX
        } else {
            self.width().saturating_sub(used).max(NARROWEST_TEXT - 4)
        };
        let gap = if kind.is_empty() { " " } else { "  " };
        for (gap, style, part) in [
            (" ", CLASS, kind),
            (gap, PLAIN, &clip(text.to_owned(), room)),
        ] {
            if !part.is_empty() {
                write!(self.console, "{gap}{}", palette.paint(style, part))?;
            }
        }
        self.printed += 1;
        writeln!(self.console)
    }

    fn line(&mut self, text: &str) -> io::Result<()> {
        self.printed += 1;
        let margin = self.console.palette.paint(FAINT, &self.margin);
        writeln!(self.console, "{margin}  {text}")
    }

    pub(super) fn left_out(&mut self, what: &str) -> io::Result<()> {
        self.faint("", what)
    }

    fn left_out_below(&mut self, what: &str) -> io::Result<()> {
        self.faint("  ", what)
    }

    fn faint(&mut self, branch: &str, what: &str) -> io::Result<()> {
        self.printed += 1;
        self.was_cut = true;
        let line = format!("{}{branch}… {what}", self.margin);
        writeln!(self.console, "{}", self.console.palette.paint(FAINT, line))
    }
}
