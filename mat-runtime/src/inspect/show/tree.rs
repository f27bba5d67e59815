//! Printing nodes under one another, within a number of lines.

use std::collections::{HashMap, VecDeque};
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::child::Child;
use super::node::{self, TreeNode};
use super::sheet::{FROM_ONE, Numbering};
use crate::inspect::brief::{Detail, kind_of};
use crate::inspect::console::{CLASS, FAINT, NAME, PLAIN, Palette, counted};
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
        let wishes = wishes
            .take(if detail.all { 0 } else { usize::MAX })
            .collect();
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
    pub(super) out: &'a mut dyn Write,
    pub(super) palette: Palette,
    pub(super) detail: Detail,
    /// What stands before each line below the current node.
    margin: String,
    depth: usize,
    printed: usize,
    was_cut: bool,
    seen: HashMap<ObjectId, Seen>,
    postponed: VecDeque<Object>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(out: &'a mut dyn Write, palette: Palette, detail: Detail) -> Self {
        Self {
            out,
            palette,
            detail,
            margin: String::new(),
            depth: 0,
            printed: 0,
            was_cut: false,
            seen: HashMap::new(),
            postponed: VecDeque::new(),
        }
    }

    /// Prints the objects that were too deep, and tells whether anything was left out.
    pub(super) fn finish(mut self) -> io::Result<bool> {
        while let Some(object) = self.postponed.pop_front() {
            if let Some(seen) = self.seen.get(&object.id()).filter(|seen| !seen.shown) {
                let label = format!("#{}", seen.number);
                self.value("", &label, &object.into(), &FROM_ONE, usize::MAX)?;
            }
        }
        Ok(self.was_cut)
    }

    /// Prints a value with at most `lines` below it, and tells how many it took.
    pub(super) fn value(
        &mut self,
        branch: &str,
        label: &str,
        value: &Value,
        numbering: &Numbering,
        lines: usize,
    ) -> io::Result<usize> {
        // A default is shared by every object of its class, so even a table may be met often.
        if let Ok(object) = value.as_object()
            && let Some(seen) = self.seen.get(&object.id()).filter(|seen| seen.shown)
        {
            let kind = format!("{} #{}", kind_of(value), seen.number);
            return self.head(branch, label, &kind, "(shown above)").map(|()| 0);
        }
        let (mut detail, used) = (self.detail, branch.width() + label.width() + 2);
        detail.width = self.width().saturating_sub(used);
        let node = TreeNode::of(value, numbering, detail, lines);
        self.node(branch, label, &node, lines)
    }

    pub(super) fn node(
        &mut self,
        branch: &str,
        label: &str,
        node: &TreeNode<'_>,
        lines: usize,
    ) -> io::Result<usize> {
        if let Some(text) = &node.text {
            return self.head(branch, label, &node.kind, text).map(|()| 0);
        }
        let (mut kind, summary) = (node.kind.clone(), node.summary.as_str());
        let used = branch.width() + label.width();
        let too_deep = node.object.is_some() && self.depth > DEEPEST_OBJECT;
        if lines < node.fewest_lines().min(FEWEST_USEFUL) || too_deep && !self.detail.all {
            self.was_cut = true;
            let hint = match summary {
                _ if used + kind.width() + NARROWEST_TEXT >= self.width() => "",
                "" => &node.hint,
                _ => summary,
            };
            return self.head(branch, label, &kind, hint).map(|()| 0);
        }
        if let Some(object) = node.object {
            let number = self.seen.len() + 1;
            let seen = self.seen.entry(object.id()).or_insert_with(|| Seen {
                number,
                shown: false,
                _object: object.clone(),
            });
            seen.shown = !too_deep;
            kind += &format!(" #{}", seen.number);
            if too_deep {
                self.postponed.push_back(object.clone());
                return self.head(branch, label, &kind, "(shown below)").map(|()| 0);
            }
        }
        let first_line = self.margin.width() + used + kind.width() + summary.width() + 4;
        let beside = first_line <= self.detail.width || lines <= FEWEST_USEFUL;
        self.head(branch, label, &kind, if beside { summary } else { "" })?;
        let (outer, before) = (self.margin.len(), self.printed);
        self.margin.push_str(match branch {
            "" => "",
            "├─ " => "│  ",
            _ => "   ",
        });
        self.depth += 1;
        if !beside {
            self.line(&clip(summary.to_owned(), self.width().saturating_sub(2)))?;
        }
        self.body(node, lines - (self.printed - before))?;
        self.depth -= 1;
        self.margin.truncate(outer);
        Ok(self.printed - before)
    }

    fn body(&mut self, node: &TreeNode<'_>, lines: usize) -> io::Result<()> {
        let (width, palette) = (self.width().saturating_sub(2), self.palette);
        if let Some(prose) = &node.prose {
            let wrapped = prose.split('\n').flat_map(|line| wrap(line, width));
            let mut wrapped = wrapped.peekable();
            for shown in 1.. {
                let Some(line) = wrapped.next() else { break };
                if shown >= lines && wrapped.peek().is_some() {
                    return self.left_out("  ", &counted(wrapped.count() + 1, "more line"));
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
                    self.left_out("  ", &left_out)?;
                }
            }
            None => {}
        }
        self.children(node, lines)
    }

    fn children(&mut self, node: &TreeNode<'_>, lines: usize) -> io::Result<()> {
        let (detail, total) = (self.detail, node.child_count);
        let fitting = if total > lines { lines - 1 } else { total };
        let shown = node.children.len().min(fitting);
        let children = &node.children[..shown];
        let spare = lines - shown - usize::from(shown < total);
        let wish = |child: &Child<'_>| node::lines_wanted(&child.value, detail, spare);
        let mut budget = LineBudget::new(spare, children.iter().map(wish), detail);
        for (index, Child { label, value, .. }) in children.iter().enumerate() {
            let is_last = index + 1 == total;
            let branch = if is_last { "└─ " } else { "├─ " };
            let used = self.value(branch, label, value, &FROM_ONE, budget.next())?;
            budget.spend(used);
        }
        if shown < total {
            let rest = counted(total - shown, &format!("more {}", node.child_noun));
            self.left_out("└─ ", &rest)?;
        }
        Ok(())
    }

    /// Columns to the right of the margin, and never so few that nothing can be read.
    fn width(&self) -> usize {
        let width = self.detail.width.saturating_sub(self.margin.width());
        width.max(30)
    }

    fn head(&mut self, branch: &str, label: &str, kind: &str, text: &str) -> io::Result<()> {
        let palette = self.palette;
        let margin = palette.paint(FAINT, format!("{}{branch}", self.margin));
        write!(self.out, "{margin}{}:", palette.paint(NAME, label))?;
        let gap = if kind.is_empty() { " " } else { "  " };
        let used = branch.width() + label.width() + kind.width() + 2 * gap.len();
        let remaining = self.width().saturating_sub(used).max(NARROWEST_TEXT - 4);
        let text = self.detail.clip(text.to_owned(), remaining);
        for (gap, style, part) in [(" ", CLASS, kind), (gap, PLAIN, &text)] {
            if !part.is_empty() {
                write!(self.out, "{gap}{}", palette.paint(style, part))?;
            }
        }
        self.printed += 1;
        writeln!(self.out)
    }

    fn line(&mut self, text: &str) -> io::Result<()> {
        self.printed += 1;
        let margin = self.palette.paint(FAINT, &self.margin);
        writeln!(self.out, "{margin}  {text}")
    }

    pub(super) fn left_out(&mut self, branch: &str, what: &str) -> io::Result<()> {
        self.printed += 1;
        self.was_cut = true;
        let line = format!("{}{branch}… {what}", self.margin);
        writeln!(self.out, "{}", self.palette.paint(FAINT, line))
    }
}
