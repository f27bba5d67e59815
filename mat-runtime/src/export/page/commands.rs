//! The commands that give what a page leaves out.

use super::html;
use crate::inspect::shell_word;

/// A longer path or name is in no command, since it would fill the page.
pub(super) const LONGEST_ARGUMENT: usize = 400;

/// Writes commands for one file, as markup.
pub(super) struct Commands {
    file: String,
}

impl Commands {
    pub(super) fn new(file_name: Option<&str>) -> Self {
        let file = file_name.and_then(|name| match name.starts_with('-') {
            true => shell_word(&format!("./{name}")),
            false => shell_word(name),
        });
        // Escaping can make a name several times as long.
        let file = file.filter(|file| html::text(file).len() <= LONGEST_ARGUMENT);
        Self {
            file: file.unwrap_or_else(|| "FILE".to_owned()),
        }
    }

    /// Such as `mat show run.mat "c{2}" --all`. An empty `path` stands for the whole file.
    pub(super) fn of(&self, verb: &str, path: &str, options: &str) -> String {
        let argument = match path.len() {
            0 => Some(String::new()),
            1..=LONGEST_ARGUMENT => shell_word(path),
            _ => None,
        };
        let argument = argument.unwrap_or_else(|| "PATH".to_owned());
        let words: &[&str] = match path.starts_with('-') {
            true => &["mat", verb, &self.file, options, "--", &argument],
            false => &["mat", verb, &self.file, &argument, options],
        };
        let words = Vec::from_iter(words.iter().copied().filter(|word| !word.is_empty()));
        format!("<code>{}</code>", html::text(&words.join(" ")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_one_word_and_no_option() {
        assert_eq!(
            Commands::new(Some("$(a).mat")).of("show", "s.('$b')", ""),
            "<code>mat show FILE PATH</code>"
        );
        assert_eq!(
            Commands::new(Some("-f.mat")).of("show", "-x", "--all"),
            "<code>mat show ./-f.mat --all -- -x</code>"
        );
    }

    #[test]
    fn a_file_name_that_escapes_to_a_great_length_is_left_out() {
        let commands = Commands::new(Some(&"'".repeat(100)));
        assert_eq!(commands.of("ls", "", ""), "<code>mat ls FILE</code>");
    }
}
