//! The commands that give what a page leaves out.

use super::html;

/// A longer path or name is in no command, since it would fill the page.
pub(super) const LONGEST_ARGUMENT: usize = 400;

/// Writes commands for one file, as markup.
pub(super) struct Commands {
    file: String,
}

impl Commands {
    pub(super) fn new(file_name: Option<&str>) -> Self {
        let file = match file_name.filter(|name| name.len() <= LONGEST_ARGUMENT) {
            Some(name) if name.starts_with('-') => quoted(&format!("./{name}")),
            Some(name) => quoted(name),
            None => "FILE".to_owned(),
        };
        Self { file }
    }

    /// Such as `mat show run.mat 'c{2}' --all`. An empty `path` stands for the whole file.
    pub(super) fn of(&self, verb: &str, path: &str, options: &str) -> String {
        let argument = match path.len() {
            0 => String::new(),
            1..=LONGEST_ARGUMENT => quoted(path),
            _ => "PATH".to_owned(),
        };
        let words: &[&str] = match path.starts_with('-') {
            true => &["mat", verb, &self.file, options, "--", &argument],
            false => &["mat", verb, &self.file, &argument, options],
        };
        let words = Vec::from_iter(words.iter().copied().filter(|word| !word.is_empty()));
        format!("<code>{}</code>", html::text(&words.join(" ")))
    }
}

/// One word for a POSIX shell, which then runs nothing of a name that a reader pastes.
fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_./-".contains(letter);
    match word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_one_word_and_no_option() {
        assert_eq!(quoted("a'; $(b)"), r"'a'\''; $(b)'");
        assert_eq!(
            Commands::new(Some("-f.mat")).of("show", "-x", "--all"),
            "<code>mat show ./-f.mat --all -- -x</code>"
        );
    }
}
