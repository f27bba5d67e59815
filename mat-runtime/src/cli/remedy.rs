//! The library's remedies, worded with the flags and commands of `mat`.

use crate::inspect::shell_word;
use crate::{Error, Remedy, Warning};

pub(super) fn error_text(error: &Error) -> String {
    match error.remedy().and_then(words) {
        Some(words) => error.clone().with_remedy(&*words).to_string(),
        None => error.to_string(),
    }
}

pub(super) fn warning_text(warning: &Warning) -> String {
    match warning.remedy().and_then(words) {
        Some(words) => warning.clone().with_remedy(&*words).to_string(),
        None => warning.to_string(),
    }
}

fn words(remedy: &Remedy) -> Option<String> {
    Some(match remedy {
        Remedy::Salvage => "`mat convert --salvage` recovers whatever is intact".into(),
        Remedy::RaiseLimits(names) => {
            let flags = names.join(" and --").replace('_', "-");
            format!("raise --{flags} if that is intended")
        }
        Remedy::NameEncoding => format!("{remedy} with --encoding"),
        Remedy::Rename(names) => format!("add {}", rename_flags(names)),
        Remedy::ConvertTo(version) => format!("{remedy} (--format {version})"),
        Remedy::ReadSignals => "`mat signals` gives its signals".into(),
        Remedy::ReadStreamedBytes => "`mat signals` gives the bytes".into(),
        Remedy::Dump => "`mat dump` prints all that is stored".into(),
        Remedy::Show => "`mat show` shows it".into(),
        Remedy::NoFormulaGuard => "--no-formula-guard keeps it as it is".into(),
        Remedy::LongLayout => "--long has no gaps".into(),
        Remedy::NameFormat => format!("{remedy} with --from; save a workbook as CSV first"),
        Remedy::NameVariable => format!("{remedy} with NAME=FILE"),
        Remedy::NameTextEncoding => format!("{remedy}, as in --encoding windows-1252"),
        Remedy::NameDelimiter => {
            "if its commas are decimal ones, add --delimiter \";\", and otherwise --header-line"
                .into()
        }
        Remedy::NameDecimalMark => "add --decimal point or --decimal comma".into(),
        Remedy::NameDateOrder => "add --dates dmy, --dates mdy or --dates ymd".into(),
        Remedy::LocateTable => {
            "--header-line (0 for none) and --data-line say where the table is".into()
        }
        Remedy::ReadAsText(name) => format!(
            "if that is intended, add --text {}",
            for_shell(name, "COLUMN")
        ),
        Remedy::ReadAsDates(name) => {
            format!("if it is, add --serial-dates {}", for_shell(name, "COLUMN"))
        }
        _ => return None,
    })
}

/// With a different new name for each variable.
fn rename_flags(names: &[String]) -> String {
    let flags = names.iter().zip(1..).map(|(name, number)| {
        let renaming = match names.len() {
            1 => format!("{name}=NEW"),
            _ => format!("{name}=NEW{number}"),
        };
        format!("--rename {}", for_shell(&renaming, "OLD=NEW"))
    });
    Vec::from_iter(flags).join(" ")
}

/// On Windows it is not known which shell is in use, so an awkward word is left to the user.
fn for_shell(text: &str, placeholder: &str) -> String {
    shell_word(text).unwrap_or_else(|| match cfg!(windows) {
        true => placeholder.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    })
}
