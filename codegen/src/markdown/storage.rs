//! Sentences about a field that is not simply the next value of its own type: one that lies
//! elsewhere, is converted, or is read by a function.

use syn::Expr;

use super::text::code;
use super::words::Words;
use crate::model::{Directives, Map, Value};
use crate::syntax::{bare, text_of};

/// Where the field lies.
pub fn place(words: &Words<'_>, side: &Directives) -> Vec<String> {
    let mut notes = Vec::from_iter(side.seek.as_ref().map(|target| seek(words, target)));
    let bases = side.bases.iter().filter(|base| text_of(base) != "0");
    notes
        .extend(bases.map(|base| format!("The offset counts from {}.", words.value_or_code(base))));
    if side.restores_position {
        notes.push("Reading then goes on from where it was before this field.".into());
    }
    if let Some(function) = &side.map_stream {
        notes.push(format!(
            "Its bytes pass through {}.",
            code(&text_of(function))
        ));
    }
    notes
}

fn seek(words: &Words<'_>, target: &Expr) -> String {
    let parts = match bare(target) {
        Expr::Call(call) if call.args.len() == 1 => Some((text_of(&call.func), &call.args[0])),
        _ => None,
    };
    let step = |step| words.value_or_code(step);
    match parts {
        Some((from, offset)) if from.ends_with("Start") => format!("At offset {}.", step(offset)),
        Some((from, by)) if from.ends_with("Current") => {
            format!("After a move of {} bytes.", step(by))
        }
        Some((from, by)) if from.ends_with("End") => format!("At {} bytes from the end.", step(by)),
        _ => format!("At {}.", code(&text_of(target))),
    }
}

/// How the value comes from the bytes.
pub fn value(words: &Words<'_>, side: &Directives) -> Vec<String> {
    let mut notes = Vec::from_iter(match &side.value {
        Value::Stored => None,
        Value::UntilEof => Some("Runs to the end of the data.".into()),
        Value::Until { test, keeps_last } => {
            let test = match words.of_closure(test) {
                Some((name, words, body)) => format!(
                    "{} for which {}",
                    code(&name),
                    words.condition_or_code(body)
                ),
                None => format!("that {} accepts", code(&text_of(test))),
            };
            let fate = if *keeps_last {
                "is the last"
            } else {
                "only marks the end"
            };
            Some(format!("Runs to the first item {test}, which {fate}."))
        }
        Value::Function(function) => Some(format!("Read by {}.", code(&text_of(function)))),
        Value::Ignored => Some("Not stored.".into()),
        Value::Calc(value) | Value::TryCalc(value) => {
            Some(format!("Value: {}.", words.value_or_code(value)))
        }
    });
    if side.is_attempt {
        notes.push("If it cannot be read, it takes no bytes and has its default value.".into());
    }
    if let Some(Map { function, .. }) = &side.map {
        let value = match words.of_closure(function) {
            Some((name, words, body)) => {
                let value = words.value_or_code(body);
                format!("{value}, where `{name}` is what is stored")
            }
            None => format!("what {} makes of what is stored", code(&text_of(function))),
        };
        notes.push(format!("Value: {value}."));
    }
    notes
}
