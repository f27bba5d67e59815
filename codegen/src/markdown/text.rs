//! Escaping, and doc comments as Markdown that stands on its own.

/// Plain text that must not be taken for markup.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        if "\\`*_[]<>&~".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(if letter.is_control() { ' ' } else { letter });
    }
    escaped
}

/// A run of at least `least` backticks that `text` does not hold.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max();
    "`".repeat(least.max(longest.unwrap_or(0) + 1))
}

pub fn code(text: &str) -> String {
    let fence = fence(text, 1);
    let gap = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{gap}{text}{gap}{fence}")
}

pub fn code_block(language: &str, text: &str) -> String {
    let fence = fence(text, 3);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end())
}

/// A table without the columns that are blank in every row. With no rows it is empty.
pub fn table<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows = Vec::from_iter(rows);
    if rows.is_empty() {
        return String::new();
    }
    let is_used = |column: &usize| rows.iter().any(|row| !row[*column].is_empty());
    let columns: Vec<_> = (0..N).filter(is_used).collect();
    let line = |cells: [&str; N]| {
        let cell = |column: &usize| cells[*column].replace('|', "\\|").replace('\n', " ");
        format!(
            "| {} |",
            Vec::from_iter(columns.iter().map(cell)).join(" | ")
        )
    };
    let mut lines = vec![line(headings), "|---".repeat(columns.len()) + "|"];
    lines.extend(rows.iter().map(|row| line(row.each_ref().map(|it| &**it))));
    lines.join("\n")
}

/// "a, b and c", with `word` for the "and".
pub fn series(items: &[String], word: &str) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} {word} {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// The anchor that GitHub gives a heading.
pub fn anchor(title: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    let kept: String = title.chars().filter(is_kept).collect();
    kept.to_lowercase().replace(' ', "-")
}

pub fn bytes(count: u64) -> String {
    format!("{count} {}", if count == 1 { "byte" } else { "bytes" })
}

/// Gives the Markdown for a rustdoc link, from its path and its own text if it has one.
type Link<'a> = &'a dyn Fn(&str, Option<&str>) -> Option<String>;

/// A doc comment under a heading of `level`.
pub fn docs(lines: &[String], level: usize, link: Link<'_>) -> String {
    let mut in_block = false;
    let converted = lines.iter().map(|line| {
        let is_fence = line.trim_start().starts_with("```");
        in_block ^= is_fence;
        if in_block || is_fence {
            line.clone()
        } else if line.starts_with('#') && line.trim_start_matches('#').starts_with(' ') {
            "#".repeat(level) + &inline(line, link)
        } else {
            inline(line, link)
        }
    });
    converted.collect::<Vec<_>>().join("\n").trim().to_owned()
}

/// Resolves rustdoc's links, and keeps `<` outside code from opening a tag.
fn inline(line: &str, link: Link<'_>) -> String {
    let (mut text, mut rest) = (String::new(), line);
    while let Some(letter) = rest.chars().next() {
        let mut length = letter.len_utf8();
        if let Some((name, after)) = rest.strip_prefix("[`").and_then(|r| r.split_once("`]"))
            && !after.starts_with(['(', '['])
 // At the start of a line, a colon makes it the definition of a link.
 && !(text.is_empty() && after.starts_with(':'))
        {
            text += &link(name, None).unwrap_or_else(|| code(name));
            rest = after;
            continue;
        } else if let Some((label, after)) = rest.strip_prefix('[').and_then(|r| r.split_once(']'))
            && let Some((path, after)) = after.strip_prefix('(').and_then(|r| r.split_once(')'))
            && let Some(linked) = link(path, Some(label))
        {
            text += &linked;
            rest = after;
            continue;
        } else if letter == '`' {
            let ticks = &rest[..rest.len() - rest.trim_start_matches('`').len()];
            let end = rest[ticks.len()..].find(ticks);
            length = ticks.len() + end.map_or(0, |end| end + ticks.len());
        } else if letter == '\\' {
            length += rest[1..].chars().next().map_or(0, char::len_utf8);
        } else if letter == '<' && !rest.starts_with("<http") {
            text.push('\\');
        }
        text += &rest[..length];
        rest = &rest[length..];
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn convert(line: &str) -> String {
        inline(line, &|path, label| {
            (path == "Tag").then(|| format!("[{}](#tag)", label.unwrap_or("`Tag`")))
        })
    }

    #[test]
    fn tags_are_escaped_outside_code_only() {
        assert_eq!(convert("a <b> `<c>` \\<d"), "a \\<b> `<c>` \\<d");
    }

    #[test]
    fn links_resolve_or_become_plain_code() {
        assert_eq!(convert("[`Tag`], [`Other`]"), "[`Tag`](#tag), `Other`");
        assert_eq!(convert("A [`Tag`]: this"), "A [`Tag`](#tag): this");
        assert_eq!(convert("[a tag](Tag)"), "[a tag](#tag)");
        assert_eq!(convert("[`Tag`](x.md)"), "[`Tag`](x.md)");
    }

    #[test]
    fn code_may_hold_backticks() {
        assert_eq!(code("b'`'"), "`` b'`' ``");
    }

    #[test]
    fn a_bar_does_not_end_a_cell() {
        let table = table(["Rule"], [[code("a || b")]]);
        assert_eq!(table.lines().last(), Some("| `a \\|\\| b` |"));
    }
}
