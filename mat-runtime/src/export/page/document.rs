//! The sections of a page, the bytes that each gets, and the frame around them.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::commands::Commands;
use super::selection::Selection;
use super::signal_list::SignalList;
use super::variables::{GLANCE, Root, Variables};
use super::{html, plots};
use crate::base::{ByteSize, Error, ErrorKind, Result, Warning};
use crate::figure::{self, is_figure_variable};
use crate::file::MatFile;
use crate::format::Version;
use crate::inspect::console::counted;
use crate::signals::{self, Signals};

const TREE_STYLE: &str = include_str!("tree.css");
const PAGE_STYLE: &str = concat!(include_str!("colours.css"), include_str!("page.css"));
const SCRIPT: &str = include_str!("page.js");

/// The only script that may run. After a change, a browser's console tells the new hash.
const SCRIPT_HASH: &str = "sha256-wgTycR+D8iMUpGHLQ8D7p5G2JO0qltPIDUKbuo7dnQI=";

/// For the headings of the sections, and for the sentence on what is left out.
const BUDGET_FOR_HEADINGS: usize = 800;

/// For each of the file's warnings, a note on the figures and one on the signals.
const BUDGET_FOR_NOTES: usize = 2000;

const NO_SIGNALS: &str = "the signals are not listed";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Page,
    /// To go inside another page.
    Fragment,
}

/// What a page of any size leaves out. One note at its end names all of these.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Omitted {
    BehindFigures,
    StoredProperties,
    EndsOfLines,
    EndsOfSignalLines,
}

impl Omitted {
    const ALL: [Self; 4] = [
        Self::BehindFigures,
        Self::StoredProperties,
        Self::EndsOfLines,
        Self::EndsOfSignalLines,
    ];

    fn note(all: &BTreeSet<Self>, commands: &Commands) -> String {
        let (mut words, mut offered) = (Vec::new(), Vec::new());
        for omitted in all {
            words.push(match omitted {
                Self::BehindFigures => "what figures store but do not draw, such as hidden curves",
                Self::StoredProperties => {
                    "the stored properties that MATLAB does not show of objects"
                }
                Self::EndsOfLines | Self::EndsOfSignalLines => "the ends of long names and remarks",
            });
            offered.push(match omitted {
                Self::EndsOfSignalLines => commands.of_file("signals", "--to json"),
                _ => commands.show(""),
            });
        }
        words.dedup();
        offered.dedup();
        match all.is_empty() {
            true => String::new(),
            false => html::cut(&words.join("; "), &offered.join(" ")),
        }
    }
}

#[derive(Default)]
pub(super) struct Findings {
    pub(super) omitted: BTreeSet<Omitted>,
    pub(super) warnings: Vec<Warning>,
    /// Of the variables that show an error in their place.
    pub(super) unreadable: Vec<Error>,
}

/// The markup of the `chosen` values or of the whole file, in at most `limit` bytes.
pub(super) fn render(
    file: &Arc<MatFile>,
    chosen: Option<&Selection>,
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
    let longest_note = Omitted::note(&Omitted::ALL.into(), document.commands);
    let frame = document.frame("", &longest_note).len() + BUDGET_FOR_HEADINGS;
    let budget = limit.saturating_sub(frame);
    let mut body = document.sections(chosen, budget.saturating_sub(BUDGET_FOR_NOTES))?;
    let warnings = document.file_warnings(budget.saturating_sub(body.len()));
    body.insert_str(0, &warnings);
    let is_cut = html::count_cuts(&body) > 0;
    body += &Omitted::note(&document.found.omitted, document.commands);
    let (size, cuts) = (ByteSize(limit as u64), html::count_cuts(&body));
    let places = counted(cuts, "place");
    if is_cut {
        let message = format!("the page is cut in {places}, and says where; its limit is {size}");
        document.warn(Error::unsupported(message));
    }
    let scope = chosen.map_or("", |_| "This is only a part of it. ");
    let extent = match (cuts, !warnings.is_empty()) {
        (0, false) if chosen.is_some() => "Nothing of that is cut.".to_owned(),
        (0, false) => "Nothing is cut.".to_owned(),
        (0, true) => "The warnings say what is missing or in doubt.".to_owned(),
        _ => format!(
            "Cut in {places}, marked “Left out”. {}",
            document.commands.advice()
        ),
    };
    let status = format!("{scope}{extent} The size limit is {size}.");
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
    fn sections(&mut self, chosen: Option<&Selection>, budget: usize) -> Result<String> {
        /// More variables than this start folded.
        const MOST_OPEN: usize = 8;
        /// Of the limit, for each row of a signal that was not asked for by name.
        const BYTES_FOR_A_ROW: usize = 200;
        let roots = match chosen {
            Some(chosen) => &chosen.roots,
            None => &Root::all(self.file),
        };
        if self.file.variables().is_empty() && self.file.stream_records().is_empty() {
            return Ok("<p class=empty>No variables.</p>".to_owned());
        }
        let variables = Variables::new(self.file, roots, self.commands, self.form, self.limit);
        let lines = (variables.least_budget()).min(budget.saturating_sub(2 * BUDGET_FOR_NOTES));
        let (figures, signals, most_rows) = match chosen {
            Some(chosen) => (String::new(), chosen.signals.clone(), usize::MAX),
            None => (
                self.figures((budget - lines).saturating_sub(BUDGET_FOR_NOTES))?,
                self.signals()?,
                self.limit / BYTES_FOR_A_ROW,
            ),
        };
        let budget = budget.saturating_sub(figures.len());
        let spare = budget.saturating_sub(lines);
        let list =
            (signals.as_ref()).map(|all| SignalList::new(all, self.commands, most_rows, spare));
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
        let listed = listed.flatten();
        let clipped = [
            (Omitted::EndsOfLines, &*tree),
            (Omitted::EndsOfSignalLines, listed.as_deref().unwrap_or("")),
        ];
        let clipped = clipped
            .into_iter()
            .filter(|(_, markup)| html::has_clipped_line(markup));
        (self.found.omitted).extend(clipped.map(|(omitted, _)| omitted));
        let listed = (listed.zip(signals))
            .map(|(markup, all)| section("Signals", all.list().len(), &markup));
        let tree = (!roots.is_empty()).then(|| section("Variables", roots.len(), &tree));
        Ok(figures + &listed.unwrap_or_default() + &tree.unwrap_or_default())
    }

    fn figures(&mut self, budget: usize) -> Result<String> {
        if (self.file.variables().iter()).any(|info| is_figure_variable(info.name())) {
            self.found.omitted.insert(Omitted::BehindFigures);
        }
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
            Some((count, markup)) => {
                // `mat plot` draws only the first.
                let command = match count {
                    1 => self.commands.plot_file(),
                    _ => self.commands.larger_page("", self.limit, markup.len()),
                };
                let note = html::cut(&counted(count, "figure"), &command);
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
        let tree_style = compact(TREE_STYLE);
        if self.form == Form::Fragment {
            // These classes keep a notebook from typesetting text between dollar signs.
            return format!(
                "<div class=\"mat-tree tex2jax_ignore mathjax_ignore\"><style>{tree_style}</style>\
                 <p class=facts><b>{title}</b> {facts}</p>{body}</div>"
            );
        }
        let (page_style, script) = (compact(PAGE_STYLE), compact(SCRIPT));
        format!(
            r#"<!doctype html>
<html lang=en>
<meta charset=utf-8>
<meta http-equiv=Content-Security-Policy content="default-src 'none'; script-src '{SCRIPT_HASH}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name=viewport content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel=icon href="data:,">
<style>{tree_style}
{page_style}</style>
<header><h1>{title}</h1><p>{facts}</p></header>
<search hidden>
<input type=search aria-label=Search aria-keyshortcuts=/ placeholder="Search names, paths and text ( / )" autocomplete=off spellcheck=false>
<output aria-live=polite></output>
<button>Fold all</button>
<small aria-live=polite></small>
</search>
<main class=mat-tree>{body}</main>
<script>{script}</script>
</html>
"#
        )
    }
}

/// A script or styles without their indents, and without the lines that are only a comment.
fn compact(source: &str) -> String {
    let is_code =
        |line: &&str| !line.is_empty() && !line.starts_with("//") && !line.starts_with("/*");
    Vec::from_iter(source.lines().map(str::trim).filter(is_code)).join("\n")
}

fn section(heading: &str, count: usize, body: &str) -> String {
    format!(
        "<details class=section open><summary><h2>{heading}</h2> <small>{count}</small></summary>\
         <div>{body}</div></details>"
    )
}
