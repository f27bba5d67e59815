//! The sections of a page, the bytes that each gets, and the frame around them.

use std::sync::Arc;

use super::commands::Commands;
use super::signal_list::SignalList;
use super::variables::{GLANCE, Root, Variables};
use super::{html, plots};
use crate::base::{ByteSize, Error, ErrorKind, Result, Warning};
use crate::figure;
use crate::file::MatFile;
use crate::format::Version;
use crate::inspect::console::counted;
use crate::signals::{self, Signals};

const TREE_STYLE: &str = include_str!("tree.css");
const PAGE_STYLE: &str = concat!(include_str!("colours.css"), include_str!("page.css"));
const SCRIPT: &str = include_str!("page.js");

/// The only script that may run. After a change, a browser's console tells the new hash.
const SCRIPT_HASH: &str = "sha256-UhtglT4JNP1wGp/Bs6Tgk+bqll+RYBpO0pO0hfkkp0o=";

/// For the headings of the sections, and for the sentence on what is left out.
const BUDGET_FOR_HEADINGS: usize = 1000;

/// For each of the file's warnings, a note on the figures and one on the signals.
const BUDGET_FOR_NOTES: usize = 2000;

const NO_SIGNALS: &str = "the signals are not listed";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Page,
    /// To go inside another page.
    Fragment,
}

#[derive(Default)]
pub(super) struct Findings {
    pub(super) warnings: Vec<Warning>,
    /// Of the variables that show an error in their place.
    pub(super) unreadable: Vec<Error>,
}

/// The markup of the `chosen` values or of the whole file, in at most `limit` bytes.
pub(super) fn render(
    file: &Arc<MatFile>,
    chosen: &[Root],
    form: Form,
    limit: usize,
) -> Result<(String, Findings)> {
    let name = file.path.as_ref().and_then(|path| path.file_name());
    let name = (name.filter(|name| *name != "-")).map(|name| name.to_string_lossy());
    let mut document = Document {
        file,
        title: html::short(name.as_deref().unwrap_or("MAT-file")),
        commands: &Commands::new(name.as_deref()),
        form,
        limit,
        found: Findings::default(),
    };
    let frame = document.frame("", "").len() + BUDGET_FOR_HEADINGS;
    let budget = limit.saturating_sub(frame);
    let mut body = document.sections(chosen, budget.saturating_sub(BUDGET_FOR_NOTES))?;
    body.insert_str(
        0,
        &document.file_warnings(budget.saturating_sub(body.len())),
    );
    let size = ByteSize(limit as u64);
    let status = match html::count_cuts(&body) {
        0 => format!("Nothing is cut. The size limit is {size}."),
        cuts => {
            let places = counted(cuts, "place");
            let message =
                format!("the page is cut in {places}, and says where; its limit is {size}");
            document.warn(Error::unsupported(message));
            format!("Cut in {places}, marked “Left out”. The size limit is {size}.")
        }
    };
    Ok((document.frame(&status, &body), document.found))
}

struct Document<'a> {
    file: &'a Arc<MatFile>,
    /// As markup.
    title: String,
    commands: &'a Commands,
    form: Form,
    limit: usize,
    found: Findings,
}

impl Document<'_> {
    /// The lines of the variables come first, then figures. Signals and values share the rest.
    fn sections(&mut self, chosen: &[Root], budget: usize) -> Result<String> {
        /// More variables than this start folded.
        const MOST_OPEN: usize = 8;
        let roots = match chosen {
            [] => &Root::all(self.file),
            _ => chosen,
        };
        if self.file.variables().is_empty() && self.file.stream_records().is_empty() {
            return Ok("<p class=empty>No variables.</p>".to_owned());
        }
        let variables = Variables::new(self.file, roots, self.commands, self.form, self.limit);
        let lines = variables.least_budget().min(budget - 2 * BUDGET_FOR_NOTES);
        let (mut figures, mut signals) = (String::new(), None);
        if chosen.is_empty() {
            figures = self.figures(budget - lines - BUDGET_FOR_NOTES)?;
            signals = self.signals()?;
        }
        let budget = budget.saturating_sub(figures.len());
        let spare = budget.saturating_sub(lines);
        let list = (signals.as_ref()).map(|all| SignalList::new(all, self.commands, spare));
        let list = self.or_warn(list.transpose(), NO_SIGNALS)?.flatten();
        let for_signals =
            (list.as_ref()).map_or(0, |list| list.share_of(spare).max(BUDGET_FOR_NOTES));
        let is_alone = figures.is_empty() && list.is_none();
        let is_open = self.form == Form::Page && is_alone && roots.len() <= MOST_OPEN;
        let for_variables = budget.saturating_sub(for_signals);
        let tree = variables.render(is_open, for_variables, &mut self.found)?;

        let open_plots = match self.form {
            Form::Page if figures.is_empty() => 3,
            _ => 0,
        };
        let listed = list.map(|list| list.render(open_plots, budget.saturating_sub(tree.len())));
        let listed = self.or_warn(listed.transpose(), NO_SIGNALS)?;
        let listed = (listed.flatten().zip(signals))
            .map(|(markup, all)| section("Signals", all.list().len(), &markup));
        let tree = (!roots.is_empty()).then(|| section("Variables", roots.len(), &tree));
        Ok(figures + &listed.unwrap_or_default() + &tree.unwrap_or_default())
    }

    fn figures(&mut self, budget: usize) -> Result<String> {
        let drawn = figure::of_file(self.file).and_then(|figures| {
            let (count, each) = (figures.len(), figures.into_iter().map(plots::saved));
            Ok((count, each.collect::<Result<String>>()?))
        });
        let drawn = match drawn {
            Err(error) if error.kind() != ErrorKind::Io && self.form == Form::Page => {
                self.found.unreadable.push(error);
                None
            }
            drawn => self.or_warn(drawn, "the figure is not drawn")?,
        };
        Ok(match drawn {
            None | Some((0, _)) => String::new(),
            Some((count, markup)) if markup.len() <= budget => section("Figures", count, &markup),
            Some((count, _)) => {
                let note = html::cut(&counted(count, "figure"), &self.commands.of("plot", "", ""));
                section("Figures", count, &note)
            }
        })
    }

    fn signals(&mut self) -> Result<Option<Signals>> {
        // The search reads every struct and cell array.
        if self.form == Form::Fragment && self.file.storage.len() > GLANCE {
            if signals::are_likely(self.file) {
                self.warn_of_size(NO_SIGNALS);
            }
            return Ok(None);
        }
        let found = match Signals::new(Arc::clone(self.file)) {
            // The variable at fault shows the error.
            Err(_) if !signals::are_likely(self.file) => None,
            found => self.or_warn(found, NO_SIGNALS)?,
        };
        let own = found.iter().flat_map(Signals::warnings);
        (self.found.warnings).extend(own.skip(self.file.warnings().len()));
        let found = found.map(Signals::without_hidden);
        Ok(found.filter(|found| !found.list().is_empty()))
    }

    /// Makes a warning of any error but a failure to read.
    fn or_warn<T>(&mut self, result: Result<T>, consequence: &str) -> Result<Option<T>> {
        match result {
            Err(error) if error.kind() == ErrorKind::Limit && self.form == Form::Fragment => {
                self.warn_of_size(consequence)
            }
            Err(error) if error.kind() != ErrorKind::Io => self.warn(error.about(consequence)),
            other => return other.map(Some),
        }
        Ok(None)
    }

    fn warn(&mut self, error: Error) {
        self.found.warnings.push(error.into_warning());
    }

    fn warn_of_size(&mut self, consequence: &str) {
        let error = Error::unsupported("the file is too large to read at a glance");
        self.warn(error.about(consequence));
    }

    /// A section with one of each kind of warning so far.
    fn file_warnings(&mut self, budget: usize) -> String {
        const MOST_KINDS: usize = 200;
        let found = &mut self.found;
        let of_variables = self.file.variables().iter().flat_map(|info| info.damage());
        let of_file = self.file.damage().skip(of_variables.count());
        found.unreadable.extend(of_file.cloned());
        let errors = Vec::from_iter(found.unreadable.iter().cloned().map(Error::into_warning));
        let all = [errors, found.warnings.clone(), self.file.warnings()].concat();
        let mut kinds: Vec<(&Warning, usize)> = Vec::new();
        for warning in &all {
            match kinds.iter().position(|(first, _)| first.is_like(warning)) {
                Some(kind) => kinds[kind].1 += 1,
                None if kinds.len() < MOST_KINDS => kinds.push((warning, 0)),
                None => {}
            }
        }
        let messages = Vec::from_iter(kinds.iter().map(|(first, more)| match more {
            0 => first.to_string(),
            _ => format!("{first}, and {more} more like it"),
        }));
        match all.len() {
            0 => String::new(),
            count => section("Warnings", count, &html::warnings(&messages, budget)),
        }
    }

    fn frame(&self, status: &str, body: &str) -> String {
        let title = &self.title;
        let version = match self.file.version() {
            Version::V73 => "Version 7.3".to_owned(),
            level => format!("Level {level}"),
        };
        let size = ByteSize(self.file.storage.len());
        let facts = format!("{version} MAT-file, {size}. {status}");
        if self.form == Form::Fragment {
            // These classes keep a notebook from typesetting text between dollar signs.
            return format!(
                "<div class=\"mat-tree tex2jax_ignore mathjax_ignore\"><style>{TREE_STYLE}</style>\
                 <p class=facts><b>{title}</b> {facts}</p>{body}</div>"
            );
        }
        format!(
            r#"<!doctype html>
<html lang=en>
<meta charset=utf-8>
<meta http-equiv=Content-Security-Policy content="default-src 'none'; script-src '{SCRIPT_HASH}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name=viewport content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel=icon href="data:,">
<style>{TREE_STYLE}{PAGE_STYLE}</style>
<header><h1>{title}</h1><p>{facts}</p></header>
<search hidden>
<input type=search aria-label=Search aria-keyshortcuts=/ placeholder="Search names, paths and text ( / )" autocomplete=off spellcheck=false>
<output aria-live=polite></output>
<button>Fold all</button>
</search>
<main class=mat-tree>{body}</main>
<script>{SCRIPT}</script>
</html>
"#
        )
    }
}

fn section(heading: &str, count: usize, body: &str) -> String {
    format!(
        "<details class=section open><summary><h2>{heading}</h2> <small>{count}</small></summary>\
         <div>{body}</div></details>"
    )
}
