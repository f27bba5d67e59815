//! The commands that give what a page leaves out. Each works as it is pasted, in the file's folder.

use std::cell::RefCell;
use std::collections::HashMap;

use super::html;
use crate::inspect::shell_word;
use crate::value::path_syntax;

/// A longer path or name is in no command, since it would fill the page.
pub(super) const LONGEST_ARGUMENT: usize = 300;

/// Writes commands for one file, as markup.
pub(super) struct Commands {
    /// `None` if it has no name that can be written safely.
    file: Option<String>,
    /// For each stem of an output file, the names that it was made from.
    outputs: RefCell<HashMap<String, Vec<String>>>,
}

impl Commands {
    pub(super) fn new(file_name: Option<&str>) -> Self {
        let file = file_name.and_then(|name| {
            let folder = if name.starts_with('-') { "./" } else { "" };
            let name = format!("{folder}{name}");
            shell_word(&name).or_else(|| in_single_quotes(&name))
        });
        let file = file.filter(|file| is_short(file));
        Self {
            file,
            outputs: RefCell::default(),
        }
    }

    /// How to run them.
    pub(super) fn advice(&self) -> &'static str {
        match self.file {
            Some(_) => "Run the commands there in the file’s folder.",
            None => "In the commands there, put the file’s path for FILE.",
        }
    }

    /// Such as `mat ls run.mat`.
    pub(super) fn of_file(&self, verb: &str, options: &str) -> String {
        self.write(verb, "", options)
    }

    /// Prints all that `path` leads to, or else the nearest value around it whose path is one word.
    /// An empty path stands for the whole file.
    pub(super) fn show(&self, path: &str) -> String {
        let word = word(path).or_else(|| {
            let (name, steps) = path_syntax::parse_from_variable(path, |_| false).ok()?;
            let mut outer = path_syntax::of_variable(&name);
            let mut nearest = word(&outer)?;
            for step in steps {
                outer += &step.to_string();
                let Some(nearer) = word(&outer) else { break };
                nearest = nearer;
            }
            Some(nearest)
        });
        self.write("show", &word.unwrap_or_default(), "--all")
    }

    /// Draws what `path` leads to. `None` if the path cannot be written.
    pub(super) fn plot(&self, path: &str) -> Option<String> {
        Some(self.write("plot", &word(path)?, &self.output(path, "svg")))
    }

    /// Draws the figure of a `.fig`.
    pub(super) fn plot_file(&self) -> String {
        let name = self.file.as_deref().unwrap_or("figure");
        self.of_file("plot", &self.output(name, "svg"))
    }

    /// Makes a page with `more` bytes of room than this one, which has `limit`.
    pub(super) fn larger_page(&self, path: &str, limit: usize, more: usize) -> String {
        let megabytes = limit.saturating_add(more).div_ceil(1_000_000);
        let name = format!("{} {path} {megabytes}M", self.file.as_deref().unwrap_or(""));
        let options = format!("{} --max-size {megabytes}M", self.output(&name, "html"));
        self.write("export", &word(path).unwrap_or_default(), &options)
    }

    /// Prints every sample of a signal.
    pub(super) fn samples(&self, name: &str) -> String {
        self.write("signals", &pattern(name), "--to csv")
    }

    pub(super) fn plot_of_signal(&self, name: &str) -> String {
        self.write("plot", &pattern(name), &self.output(name, "svg"))
    }

    /// Such as `-o runs-2-trace.svg`, and another file for each name. Without `--force`, it replaces
    /// no file of the reader's.
    fn output(&self, name: &str, extension: &str) -> String {
        const MOST_LETTERS: usize = 50;
        let skipped = name.chars().count().saturating_sub(MOST_LETTERS);
        let end = String::from_iter(name.chars().skip(skipped));
        let parts = end.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let stem = Vec::from_iter(parts.filter(|part| !part.is_empty())).join("-");
        let stem = if stem.is_empty() { "part" } else { &stem };
        let mut outputs = self.outputs.borrow_mut();
        let names = outputs.entry(stem.to_lowercase()).or_default();
        let number = names
            .iter()
            .position(|known| known == name)
            .unwrap_or_else(|| {
                names.push(name.to_owned());
                names.len() - 1
            });
        let file = match number {
            0 => format!("{stem}.{extension}"),
            _ => format!("{stem}.{}.{extension}", number + 1),
        };
        format!("-o {}", shell_word(&file).unwrap_or(file))
    }

    fn write(&self, verb: &str, argument: &str, options: &str) -> String {
        let file = self.file.as_deref().unwrap_or("FILE");
        let words: &[&str] = match argument.trim_start_matches('"').starts_with('-') {
            true => &["mat", verb, file, options, "--", argument],
            false => &["mat", verb, file, argument, options],
        };
        let words = Vec::from_iter(words.iter().copied().filter(|word| !word.is_empty()));
        format!("<code>{}</code>", html::text(&words.join(" ")))
    }
}

/// Escaping can make a word several times as long.
fn is_short(word: &str) -> bool {
    html::text(word).len() <= LONGEST_ARGUMENT
}

fn word(text: &str) -> Option<String> {
    shell_word(text).filter(|word| !text.is_empty() && is_short(word))
}

/// A word for sh and PowerShell. cmd does not take these quotes, so it must find nothing to run inside.
fn in_single_quotes(text: &str) -> Option<String> {
    let is_active =
        |letter| "'‘’‚‛\\&|<>^".contains(letter) || crate::base::steers_terminal(letter);
    (!text.contains(is_active) && text.matches('%').count() < 2).then(|| format!("'{text}'"))
}

/// A word that selects the signal, with wildcards for what no shell should see of its name.
fn pattern(name: &str) -> String {
    const MOST_LETTERS: usize = 50;
    word(name).unwrap_or_else(|| {
        let is_inert = |letter: &char| letter.is_alphanumeric() || " ._".contains(*letter);
        let letters = name.chars().take(MOST_LETTERS);
        let start = letters.map(|letter| Some(letter).filter(is_inert).unwrap_or('?'));
        let end = name.chars().nth(MOST_LETTERS).map_or("", |_| "*");
        format!("\"{}{end}\"", String::from_iter(start))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_one_word_and_no_option() {
        assert_eq!(
            Commands::new(Some("$(a).mat")).show("s.t.('$b').c"),
            "<code>mat show &#39;$(a).mat&#39; s.t --all</code>"
        );
        assert_eq!(
            Commands::new(Some("-f.mat")).samples("-x y"),
            "<code>mat signals ./-f.mat --to csv -- &quot;-x y&quot;</code>"
        );
    }

    #[test]
    fn a_file_name_that_some_shell_would_act_on_or_that_is_very_long_is_left_out() {
        for name in ["$a&b", "$a';b", "%a%", &"'".repeat(100)] {
            let command = Commands::new(Some(name)).of_file("ls", "");
            assert_eq!(command, "<code>mat ls FILE</code>");
        }
    }
}
