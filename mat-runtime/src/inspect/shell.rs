//! Words for the commands that messages and pages suggest.

/// `text` as one word that sh, PowerShell and cmd all pass on unchanged, if it can be written so.
///
/// A name from a file that is quoted for the wrong shell could run a program when it is pasted.
///
/// ```
/// use mat_runtime::inspect::shell_word;
///
/// assert_eq!(shell_word("runs(2).name").unwrap(), r#""runs(2).name""#);
/// assert_eq!(shell_word("$HOME"), None);
/// ```
pub fn shell_word(text: &str) -> Option<String> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_./-".contains(letter);
    if !text.is_empty() && text.chars().all(is_plain) {
        return Some(text.to_owned());
    }
    let following = text.chars().skip(1).map(Some).chain([None]);
    let is_inert = |(letter, next): (char, Option<char>)| match letter {
        // PowerShell takes the typographic quotes for plain ones.
        '"' | '“' | '”' | '„' | '$' | '`' => false,
        // Before anything else, it recalls an earlier command of bash.
        '!' => matches!(next, Some(' ' | '=')),
        '\\' => !matches!(next, None | Some('\\')),
        // Before anything else, it could start a variable of cmd.
        '%' => matches!(next, None | Some(' ' | ')' | ']')),
        _ => !crate::base::steers_terminal(letter),
    };
    (text.chars().zip(following).all(is_inert)).then(|| format!("\"{text}\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_quoted_only_if_no_shell_would_act_on_it() {
        assert_eq!(shell_word("run-2.mat").unwrap(), "run-2.mat");
        for text in ["", "s.('a & b')", "Load (%)", r"\alpha", "温度! c{2}"] {
            assert_eq!(shell_word(text), Some(format!("\"{text}\"")));
        }
        for text in [
            "a\"b", "a”b", "$(b)", "`b`", "!!", "%PATH%", "a\\", "a\\\\b", "a\nb",
        ] {
            assert_eq!(shell_word(text), None, "{text}");
        }
    }
}
