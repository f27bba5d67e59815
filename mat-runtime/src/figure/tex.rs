//! Text with TeX or LaTeX in it, as a label. Fonts, sizes and colours are dropped.

use super::symbols::{accent, symbol};
use mat_figure::{Label, Level};

/// More would not fit a label, even if most is markup.
const MOST_CHARACTERS: usize = 4000;
const MOST_LEVELS: usize = 30;
const LONGEST_COMMAND: usize = 20;

/// Commands that change only the look of what follows.
const STYLES: [&str; 31] = [
    "bf",
    "it",
    "sl",
    "rm",
    "sf",
    "tt",
    "em",
    "cal",
    "mathrm",
    "mathbf",
    "mathit",
    "mathsf",
    "mathtt",
    "mathcal",
    "mathbb",
    "boldmath",
    "boldsymbol",
    "bm",
    "text",
    "textrm",
    "textbf",
    "textit",
    "textsf",
    "texttt",
    "emph",
    "mbox",
    "operatorname",
    "displaystyle",
    "underline",
    "small",
    "large",
];
/// Commands of that kind with an argument that is not shown.
const SETTINGS: [&str; 3] = ["color", "fontsize", "fontname"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Markup {
    None,
    Tex,
    Latex,
}

impl Markup {
    /// By the value of `Interpreter`.
    pub(super) fn named(interpreter: &str) -> Self {
        match interpreter {
            "none" => Self::None,
            "latex" => Self::Latex,
            _ => Self::Tex,
        }
    }
}

type Letters = Vec<(char, Level)>;

pub(super) fn label(text: &str, markup: Markup) -> Label {
    let end = text
        .char_indices()
        .nth(MOST_CHARACTERS)
        .map_or(text.len(), |(end, _)| end);
    let text = text[..end].replace('\t', " ");
    let mut label = Label::default();
    for line in text.trim_end().lines().map(str::trim_end) {
        let mut parser = Parser {
            rest: line,
            markup,
            is_math: false,
        };
        // What is not valid, such as a Windows path, is shown as it is.
        let parsed = (markup != Markup::None)
            .then(|| parser.sequence(0))
            .flatten();
        let letters = parsed.unwrap_or_else(|| plain(line));
        label = label.with_break();
        for run in letters.chunk_by(|a, b| a.1 == b.1 && a.0 != '\n' && b.0 != '\n') {
            label = match run[0] {
                ('\n', _) => label.with_break(),
                (_, level) => label.with(
                    &String::from_iter(run.iter().map(|(letter, _)| letter)),
                    level,
                ),
            };
        }
    }
    label
}

fn plain(text: &str) -> Letters {
    text.chars().map(|letter| (letter, Level::Normal)).collect()
}

struct Parser<'t> {
    rest: &'t str,
    markup: Markup,
    /// Whether it is between dollar signs.
    is_math: bool,
}

impl<'t> Parser<'t> {
    fn next(&mut self) -> Option<char> {
        let letter = self.rest.chars().next()?;
        self.rest = &self.rest[letter.len_utf8()..];
        Some(letter)
    }

    fn skip(&mut self, prefix: &str) -> bool {
        self.rest
            .strip_prefix(prefix)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    /// Up to the end, or below the top level up to the closing brace.
    fn sequence(&mut self, depth: usize) -> Option<Letters> {
        let mut letters = Vec::new();
        while !(self.rest.is_empty() || depth > 0 && self.skip("}")) {
            letters.extend(self.atom(depth)?);
        }
        Some(letters)
    }

    /// One character, command or group.
    fn atom(&mut self, depth: usize) -> Option<Letters> {
        let (depth, is_latex) = (depth + 1, self.markup == Markup::Latex);
        match self.next().filter(|_| depth <= MOST_LEVELS)? {
            '{' => self.sequence(depth),
            '}' => None,
            '\\' => self.command(depth),
            mark @ ('^' | '_') => {
                let level = if mark == '^' {
                    Level::Superscript
                } else {
                    Level::Subscript
                };
                Some(shifted(self.argument(depth)?, level))
            }
            '$' if is_latex => {
                self.skip("$");
                self.is_math = !self.is_math;
                Some(Vec::new())
            }
            '~' if is_latex => Some(plain(" ")),
            letter => Some(vec![(letter, Level::Normal)]),
        }
    }

    fn argument(&mut self, depth: usize) -> Option<Letters> {
        if self.markup == Markup::Latex {
            self.rest = self.rest.trim_start();
        }
        match self.atom(depth)? {
            // As in `x_\mathrm{max}`.
            style if style.is_empty() && self.rest.starts_with('{') => self.atom(depth),
            letters => Some(letters),
        }
    }

    /// In MATLAB's TeX a name needs nothing after it, so `\mus` is μs.
    fn name(&mut self) -> Option<&'t str> {
        let letters = self
            .rest
            .bytes()
            .take_while(u8::is_ascii_alphabetic)
            .count();
        let is_known = |name: &str| {
            name == "newline"
                || name == "frac"
                || name == "sqrt"
                || symbol(name).is_some() && (name.len() > 1 || letters == 1)
                || accent(name).is_some()
                || STYLES.contains(&name)
                || SETTINGS.contains(&name)
        };
        let length = match (letters, self.markup) {
            (0, _) => self.rest.chars().next()?.len_utf8(),
            (_, Markup::Latex) => letters,
            _ => (1..=letters.min(LONGEST_COMMAND))
                .rev()
                .find(|length| is_known(&self.rest[..*length]))?,
        };
        let (name, rest) = self.rest.split_at(length);
        self.rest = rest;
        Some(name)
    }

    /// On one line, where it must stay clear what is divided by what.
    fn fraction(&self, above: Letters, below: Letters) -> Letters {
        let factors = below
            .iter()
            .filter(|(letter, level)| *level == Level::Normal && letter.is_alphanumeric());
        let is_product = factors.clone().count() > 1
            && factors.clone().any(|(letter, _)| letter.is_alphabetic());
        let below = if is_product {
            in_brackets(below)
        } else {
            bracketed(below)
        };
        let whole = [bracketed(above), plain("/"), below].concat();
        let next = self.rest.trim_start().trim_start_matches('\\');
        match next.starts_with(|letter: char| letter.is_alphanumeric() || letter == '(') {
            true => in_brackets(whole),
            false => whole,
        }
    }

    fn command(&mut self, depth: usize) -> Option<Letters> {
        let (name, is_latex) = (self.name()?, self.markup == Markup::Latex);
        if let Some(text) = symbol(name) {
            // In `\Delta t` the blank only ends the name.
            let next = self
                .rest
                .strip_prefix(' ')
                .and_then(|rest| rest.chars().next());
            if self.is_math
                && text.chars().all(char::is_alphabetic)
                && next.is_some_and(char::is_alphabetic)
            {
                self.skip(" ");
            }
            return Some(plain(text));
        }
        if let Some(mark) = accent(name) {
            let mut letters = self.argument(depth)?;
            letters.insert(letters.len().min(1), (mark, Level::Normal));
            return Some(letters);
        }
        Some(match name {
            "newline" => plain("\n"),
            "\\" if is_latex => plain("\n"),
            "," | ";" | ":" | " " | "quad" | "qquad" => plain(" "),
            "|" => plain("‖"),
            "!" | "left" | "right" | "big" | "Big" | "limits" => Vec::new(),
            "(" | ")" | "[" | "]" if is_latex => Vec::new(),
            "frac" | "dfrac" | "tfrac" => {
                let (above, below) = (self.argument(depth)?, self.argument(depth)?);
                self.fraction(above, below)
            }
            "sqrt" => [plain("√"), bracketed(self.argument(depth)?)].concat(),
            _ if SETTINGS.contains(&name) => {
                self.rest = self.rest.split_once('}')?.1;
                Vec::new()
            }
            _ if STYLES.contains(&name) => {
                self.skip(" ");
                Vec::new()
            }
            // Such as `\sin`, or an escaped character.
            _ => plain(name),
        })
    }
}

/// A label has one level above and one below, so a second is marked as it is in the source.
fn shifted(letters: Letters, level: Level) -> Letters {
    if letters == plain("∘") && level == Level::Superscript {
        return plain("°");
    }
    let runs = letters.chunk_by(|a, b| a.1 == b.1).flat_map(|run| {
        let mark = match run[0].1 {
            Level::Normal => None,
            Level::Subscript => Some('_'),
            Level::Superscript => Some('^'),
        };
        mark.into_iter()
            .chain(run.iter().map(|(letter, _)| *letter))
    });
    runs.map(|letter| (letter, level)).collect()
}

/// In brackets if it has several terms.
fn bracketed(letters: Letters) -> Letters {
    let divides =
        |(letter, level): &(char, Level)| *level == Level::Normal && "+-±/·× ".contains(*letter);
    match letters.iter().any(divides) {
        true => in_brackets(letters),
        false => letters,
    }
}

fn in_brackets(letters: Letters) -> Letters {
    [plain("("), letters, plain(")")].concat()
}

/// A text of a signal, without its TeX or LaTeX. A signal does not say which it has.
#[cfg(feature = "plot")]
pub(crate) fn readable(text: &str) -> String {
    match text.matches('$').count() {
        0 | 1 => label(text, Markup::Tex).to_string(),
        _ => label(text, Markup::Latex).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With brackets around what is raised or lowered, and a bar between lines.
    fn shown(text: &str, markup: Markup) -> String {
        let label = label(text, markup);
        let lines = label.lines().iter().map(|line| {
            String::from_iter(line.iter().map(|span| match span.level {
                Level::Normal => span.text.clone(),
                Level::Subscript => format!("↓[{}]", span.text),
                Level::Superscript => format!("↑[{}]", span.text),
            }))
        });
        Vec::from_iter(lines).join("|")
    }

    #[test]
    fn tex_gives_symbols_and_levels() {
        for (text, expected) in [
            (r"\alpha^2 + x_{max}y_ab", "α↑[2] + x↓[max]y↓[a]b"),
            (r"t (\mus), \Deltat, \infty\in\int", "t (μs), Δt, ∞∈∫"),
            (
                r"\bfBold {\it\color[rgb]{1 0 0}\fontsize{14}red}",
                "Bold red",
            ),
            (r"20 ^\circC, 5^{\circ}", "20 °C, 5°"),
            (r"a\_b \{c\} \\ $5", r"a_b {c} \ $5"),
            (r"e^{-x^2}", "e↑[-x^2]"),
            ("one\\newlinetwo\nthree", "one|two|three"),
        ] {
            assert_eq!(shown(text, Markup::Tex), expected);
        }
    }

    #[test]
    fn latex_is_written_on_one_line() {
        for (text, expected) in [
            (r"z [$\textrm{\AA}$]", "z [Å]"),
            (r"$\frac{a+b}{2}\,\sqrt{x}$", "(a+b)/2 √x"),
            (
                r"$$\Delta t_\mathrm{max} \leq \sin\left(x\right)$$",
                "Δt↓[max] ≤ sin(x)",
            ),
            (r"$\frac{1}{2\pi} = \frac{1}{10}x$", "1/(2π) = (1/10)x"),
            (r"$\dot{x}_1$ 5\%", "x\u{307}↓[1] 5%"),
        ] {
            assert_eq!(shown(text, Markup::Latex), expected);
        }
    }

    #[test]
    fn what_is_not_markup_stays_as_it_is() {
        assert_eq!(shown(r"a_b \mu", Markup::None), r"a_b \mu");
        for text in [r"C:\data\run_1", "x_", "a}b", "end\\"] {
            assert_eq!(shown(text, Markup::Tex), text);
        }
    }

    #[test]
    fn deep_nesting_is_not_followed() {
        for opening in ["{", "^", r"\frac", r"\hat"] {
            let text = opening.repeat(100_000);
            assert!(shown(&text, Markup::Latex).starts_with(&opening.repeat(50)));
        }
    }
}
