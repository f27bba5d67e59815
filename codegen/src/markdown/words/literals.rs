//! Literals, constants and variants.

use syn::ext::IdentExt;
use syn::{Expr, Lit};

use super::Words;
use super::phrase::Phrase;
use crate::markdown::comments::aliases;
use crate::markdown::items::associated_constant;
use crate::markdown::text::code;
use crate::model::{Layout, Record};
use crate::scope::Definition;

pub fn literal(value: &Lit) -> Option<String> {
    Some(match value {
        Lit::Int(number) => {
            let written = number.to_string();
            match written.strip_suffix(number.suffix())? {
                hex if hex.starts_with("0x") => hex.replace('_', ""),
                _ => number.base10_digits().to_owned(),
            }
        }
        Lit::Float(number) => number.base10_digits().to_owned(),
        Lit::Bool(truth) => truth.value.to_string(),
        Lit::Str(text) => quoted(&text.value()),
        Lit::Char(letter) => quoted(&letter.value().to_string()),
        Lit::Byte(byte) => bytes(&[byte.value()]),
        Lit::ByteStr(text) => bytes(&text.value()),
        _ => return None,
    })
}

fn quoted(text: &str) -> String {
    code(&format!("\"{text}\""))
}

/// Bytes in hex, and as text too if most of them are letters.
fn bytes(bytes: &[u8]) -> String {
    let pairs: Vec<_> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    let is_shown = |byte: &&u8| byte.is_ascii_graphic() || **byte == b' ';
    let letters = bytes.iter().filter(is_shown).map(|byte| *byte as char);
    let letters: String = letters.collect();
    let unit = if bytes.len() == 1 { "byte" } else { "bytes" };
    let hex = format!("the {unit} {}", code(&pairs.join(" ")));
    match letters.trim() {
        "" => hex,
        _ if letters.len() == bytes.len() => format!("{hex} ({})", quoted(&letters)),
        shown if shown.len() >= 3 => format!("{hex} (with the letters {})", code(shown)),
        _ => hex,
    }
}

impl Words<'_> {
    pub(super) fn path(&self, path: &syn::Path) -> Option<Phrase> {
        let name = path.segments.last()?.ident.to_string();
        if let Some(local) = path.get_ident().and_then(|_| self.names.get(&name)) {
            return Some(local.clone());
        }
        if let Some(Definition::Constant(module, value)) =
            self.spec.scopes.resolve(self.module, path)
        {
            return self.inside(module, None)?.constant(&value);
        }
        if let Some((layout, variant)) = self.variant(path) {
            return Some(self.variant_name(layout, variant));
        }
        if let Some(owner) = self.owner_in(path)
            && let Some((module, constant)) =
                associated_constant(self.spec, self.module, &owner, &name)
        {
            return self.inside(module, Some(owner))?.constant(&constant.expr);
        }
        match name.as_str() {
            "None" => Some(Phrase::atom("nothing")),
            _ => self.constant(&syn::parse_quote!((#path))),
        }
    }

    /// The value of a constant. Large limits are easier to recognise in hex.
    pub(super) fn constant(&self, value: &Expr) -> Option<Phrase> {
        match (value, self.integer(value)) {
            (Expr::Lit(_), _) => self.value(value),
            (_, Some(large @ 0xFF_FFFF..)) => Some(Phrase::atom(format!("{large:#X}"))),
            (_, Some(number)) => Some(Phrase::atom(number)),
            (Expr::Paren(inner), None) if matches!(*inner.expr, Expr::Path(_)) => None,
            _ => self.value(value),
        }
    }

    /// The value of a constant, unless there are no words for it.
    pub fn constant_text(&self, value: &Expr) -> Option<String> {
        self.steps.set(0);
        self.constant(value).map(|phrase| phrase.text)
    }

    /// The name of the type in `Type::item`.
    pub(super) fn owner_in(&self, path: &syn::Path) -> Option<String> {
        match &path.segments.iter().nth_back(1)?.ident {
            name if name == "Self" => self.owner.clone(),
            name => Some(name.to_string()),
        }
    }

    fn variant(&self, path: &syn::Path) -> Option<(&Layout, &Record)> {
        let (owner, name) = (self.owner_in(path)?, &path.segments.last()?.ident);
        let layouts = self.spec.layouts.iter().filter(|it| *it.name() == owner);
        let layout = layouts.min_by_key(|layout| layout.module != self.module)?;
        let variant = layout.variants.iter().find(|it| it.name == *name)?;
        Some((layout, variant))
    }

    /// "`Pcm` (`WAVE_FORMAT_PCM`, 1)": the name, then any others, and the stored number.
    fn variant_name(&self, layout: &Layout, variant: &Record) -> Phrase {
        let mut details: Vec<_> = aliases(&variant.attrs).iter().map(|it| code(it)).collect();
        let words = self.inside(layout.module, None);
        let written = words.zip(variant.discriminant.as_ref());
        let written = written.and_then(|(words, value)| Some(words.constant(value)?.text));
        details.extend(written.or(variant.number.map(|number| number.to_string())));
        let name = code(&variant.name.unraw().to_string());
        match details.is_empty() {
            true => Phrase::atom(name),
            false => Phrase::atom(format!("{name} ({})", details.join(", "))),
        }
    }
}
