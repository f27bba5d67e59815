//! The section about one type: its diagram, fields, variants and rules.

use syn::ext::IdentExt;

use super::bits::PackedWord;
use super::comments::Comment;
use super::diagram::{self, Part};
use super::page::{Page, also_called, other_names};
use super::storage;
use super::text::{self, code};
use super::words::{Words, literal};
use crate::model::{
    Direction, Directives, Field, Kind, Layout, LayoutId, Magic, Number, Order, Pad, Record, Rule,
    Ty,
};
use crate::syntax::text_of;

fn filler(name: &str, length: Option<u64>, note: String) -> Part {
    Part {
        name: name.to_owned(),
        length,
        notes: vec![note],
        ..Part::default()
    }
}

fn magic_part(magic: &Magic) -> Part {
    filler(
        "magic",
        Some(magic.width),
        format!("Always {}.", magic_value(magic)),
    )
}

/// The pages describe what is read, unless a type is only ever written.
fn described(layout: &Layout) -> Direction {
    match layout.readable {
        true => Direction::Read,
        false => Direction::Write,
    }
}

impl Page<'_> {
    pub(super) fn layout(&self, id: LayoutId) -> Vec<String> {
        let layout = &self.spec.layouts[id];
        let record = &layout.record;
        let mut blocks = self.opening(&record.name, &record.attrs);
        let mut facts = vec![match self.spec.length_of(id) {
            Some(length) => format!("It takes {}.", text::bytes(length)),
            None => "Its length varies.".to_owned(),
        }];
        if let Some(stored) = layout.stored_as(described(layout)) {
            let fields = std::slice::from_ref(stored);
            blocks.extend(self.record(id, record, fields, Vec::new(), 0));
            blocks.extend([self.constants(), self.definitions()]);
            return blocks;
        }
        facts.extend(match layout.kind {
            Kind::Struct => None,
            Kind::Repr(number) => Some(format!("It is stored as {}.", number_name(number))),
            Kind::Enum => {
                Some("It is the first of its variants that applies and can be read.".into())
            }
        });
        blocks.extend(self.record(id, record, &record.fields, facts, 0));
        let start = record.side(described(layout)).magic_width();
        if layout.has_only_unit_variants() {
            blocks.push(self.values(id));
        } else {
            for variant in &layout.variants {
                let [whole, name] = [record, variant].map(|it| code(&it.name.unraw().to_string()));
                let comment = Comment::of(&variant.attrs);
                blocks.extend([format!("### {whole}: {name}"), self.text(&comment.lines, 3)]);
                blocks.push(also_called(&variant.attrs));
                blocks.extend(comment.status.map(|status| self.status(&status)));
                blocks.extend(self.record(id, variant, &variant.fields, Vec::new(), start));
            }
        }
        let tables = [self.constants(), self.definitions()];
        let follows_a_variant = !layout.variants.is_empty() && !layout.has_only_unit_variants();
        if follows_a_variant && tables.iter().any(|table| !table.is_empty()) {
            let name = code(&record.name.unraw().to_string());
            blocks.push(format!("### {name}: all variants"));
        }
        blocks.extend(tables);
        blocks
    }

    fn record(
        &self,
        id: LayoutId,
        record: &Record,
        fields: &[Field],
        mut facts: Vec<String>,
        start: u64,
    ) -> Vec<String> {
        let side = record.side(described(&self.spec.layouts[id]));
        let words = &Words::of_record(self.spec, id, record);
        facts.extend(side.order.as_ref().map(|it| order(words, it)));
        facts.extend(self.imports(words, side));
        facts.extend(applies(words, side));
        facts.extend(storage::place(words, side));
        let mut parts = Vec::from_iter(side.magic.iter().map(magic_part));
        parts.extend(
            fields
                .iter()
                .flat_map(|field| self.parts(words, id, record, field)),
        );
        let mut offset = Some(start);
        for part in &mut parts {
            part.offset = offset;
            offset = offset.and_then(|offset| offset.checked_add(part.length?));
        }
        let mut blocks = vec![facts.join(" ")];
        let drawn = Vec::from_iter(parts.iter().filter(|part| part.length != Some(0)));
        if !drawn.is_empty() {
            blocks.push(text::code_block("text", &diagram::draw(&drawn)));
        }
        blocks.push(field_table(parts));
        let packed = |field| PackedWord::of(self.spec, id, record, field);
        blocks.extend((record.fields.iter().filter_map(packed)).flat_map(|word| word.blocks()));
        blocks.push(rules(words, record));
        blocks
    }

    fn imports(&self, words: &Words<'_>, side: &Directives) -> Option<String> {
        let imports = side.imports.iter().map(|import| {
            let (name, ty) = (
                code(&import.name.to_string()),
                self.plain_type_name(&import.ty),
            );
            match &import.default {
                Some(value) => format!("{name} ({ty}, by default {})", words.value_or_code(value)),
                None => format!("{name} ({ty})"),
            }
        });
        let imports = text::series(&imports.collect::<Vec<_>>(), "and");
        (!imports.is_empty())
            .then(|| format!("It depends on {imports}, which the structure around it supplies."))
    }

    /// The table of an enum whose variants have no fields.
    fn values(&self, id: LayoutId) -> String {
        let rows = self.spec.layouts[id].variants.iter().map(|variant| {
            let side = variant.side(described(&self.spec.layouts[id]));
            let words = &Words::of_record(self.spec, id, variant);
            let value = match (&side.magic, &variant.discriminant, variant.number) {
                (Some(magic), ..) => magic_value(magic),
                (_, Some(value), _) => words.value_or_code(value),
                (_, _, Some(number)) => number.to_string(),
                _ if matches!(self.spec.layouts[id].kind, Kind::Repr(_)) => "the next".into(),
                _ => "any other".into(),
            };
            let notes = [self.cell(&variant.attrs)]
                .into_iter()
                .chain(applies(words, side));
            let name = code(&variant.name.unraw().to_string());
            let notes = notes.collect::<Vec<_>>().join(" ");
            [value, name, other_names(&variant.attrs), notes]
        });
        text::table(["Value", "Name", "Also called", "Meaning"], rows)
    }

    /// A field, with the magic and padding around it.
    fn parts(&self, words: &Words<'_>, id: LayoutId, record: &Record, field: &Field) -> Vec<Part> {
        let direction = described(&self.spec.layouts[id]);
        let side = field.side(direction);
        let has_bytes = side.value.has_bytes(direction);
        let length = match has_bytes {
            true => self.stored_length(field, side),
            false => Some(0),
        };
        let is_certain = side.condition.is_none();
        let mut notes = self.notes(words, field, side);
        // The diagram of a packed word says how it is put together.
        if let Some(value) = field.write.value.calculation()
            && PackedWord::of(self.spec, id, record, field).is_none()
        {
            notes.push(format!("Written as {}.", words.value_or_code(value)));
        }
        let own = Part {
            name: field.label.clone(),
            offset: None,
            length: length.filter(|_| is_certain || !has_bytes),
            length_if_present: length,
            is_field: true,
            other_names: other_names(&field.attrs),
            ty: self.type_name(stored_type(field, side)),
            notes,
        };
        let padding = |(pad, amount): (&Pad, &syn::Expr)| {
            let (fixed, amount) = (self.constant(amount), words.value_or_code(amount));
            let (length, note) = match pad {
                Pad::Before | Pad::After if fixed.is_some() => (fixed, String::new()),
                Pad::Before | Pad::After => (None, format!("Length: {amount}.")),
                Pad::SizeTo => (
                    fixed.and_then(|size| Some(size.saturating_sub(length?))),
                    format!("Until {} has taken {amount} bytes.", code(&field.label)),
                ),
                _ => (
                    None,
                    format!("Up to an offset that is a multiple of {amount}."),
                ),
            };
            filler("padding", length.filter(|_| is_certain), note)
        };
        let mut parts = Vec::from_iter(side.magic.iter().map(magic_part));
        parts.extend(side.pads(true).map(padding));
        parts.push(own);
        parts.extend(side.pads(false).map(padding));
        parts
    }

    fn constant(&self, expr: &syn::Expr) -> Option<u64> {
        self.spec.scopes.evaluate(self.id, expr)?.try_into().ok()
    }

    fn stored_length(&self, field: &Field, side: &Directives) -> Option<u64> {
        if side.seeks() || side.is_attempt || side.value.is_open_ended() {
            return None;
        }
        let item = match stored_type(field, side).without_option() {
            Ty::Payload => 1,
            Ty::List(number) => number.width,
            Ty::Vec(item) => self.spec.ty_length(item)?,
            ty => return self.spec.ty_length(ty),
        };
        self.constant(side.counts.first()?)?.checked_mul(item)
    }

    fn type_name(&self, ty: &Ty) -> String {
        match ty {
            Ty::Number(number) => number_name(*number),
            Ty::Payload => "bytes".into(),
            Ty::List(number) => format!("list of {}", number_name(*number)),
            Ty::Text | Ty::NullString => "NUL-terminated text".into(),
            Ty::Layout(id, _) => self.link(*id),
            Ty::Array(item, length) => format!("{length} × {}", self.type_name(item)),
            Ty::Vec(item) => format!("list of {}", self.type_name(item)),
            Ty::Option(item) | Ty::Box(item) => self.type_name(item),
            Ty::Pointer(pointer, target) => {
                format!(
                    "{} offset of {}",
                    number_name(pointer.offset),
                    self.type_name(target)
                )
            }
            Ty::Foreign(ty) | Ty::Other(ty) => self.plain_type_name(ty),
        }
    }

    /// A type as the spec writes it, where the model has not resolved it.
    fn plain_type_name(&self, ty: &syn::Type) -> String {
        if let Some(id) = self.spec.scopes.layout_of(self.id, ty) {
            return self.link(id);
        }
        match &*text_of(ty) {
            "bool" => "true or false".into(),
            "usize" | "isize" => "integer".into(),
            "String" => "text".into(),
            "binrw::NullWideString" => "NUL-terminated UTF-16 text".into(),
            "_" => "what its function takes".into(),
            name => Number::named(name).map_or_else(|| code(name), number_name),
        }
    }

    fn notes(&self, words: &Words<'_>, field: &Field, side: &Directives) -> Vec<String> {
        let mut notes = vec![self.cell(&field.attrs)];
        if let Some(condition) = &side.condition {
            notes.push(format!(
                "Present if {}.",
                words.condition_or_code(&condition.test)
            ));
            let otherwise = condition.otherwise.iter().map(|it| words.value_or_code(it));
            notes.extend(otherwise.map(|value| format!("Otherwise its value is {value}.")));
        }
        notes.extend(storage::place(words, side));
        notes.extend(storage::value(words, &field.read));
        let label = match stored_type(field, side).without_option() {
            Ty::Payload => "Length",
            _ => "Count",
        };
        let counts = Vec::from_iter(side.counts.iter().map(|it| words.value_or_code(it)));
        notes.extend(
            (!counts.is_empty()).then(|| format!("{label}: {}.", counts.join(", each of "))),
        );
        if let Some(id) = stored_type(field, side).layout() {
            let inner = &self.spec.layouts[id];
            let imports = &inner.record.side(described(inner)).imports;
            for (import, value) in imports.iter().zip(&side.args) {
                let name = code(&import.name.to_string());
                notes.push(format!("Its {name} is {}.", words.value_or_code(value)));
            }
        }
        notes.extend(side.order.as_ref().map(|it| order(words, it)));
        notes
    }
}

/// The type of a field's bytes, or of its value if it has none.
fn stored_type<'f>(field: &'f Field, side: &'f Directives) -> &'f Ty {
    let stored = side.stored.as_ref().filter(|_| side.value.is_read());
    stored.unwrap_or(&field.ty)
}

fn number_name(number: Number) -> String {
    let kind = match &number.name[..1] {
        "u" => "uint",
        "i" => "int",
        _ => "float",
    };
    code(&format!("{kind}{}", number.width * 8))
}

fn magic_value(magic: &Magic) -> String {
    literal(&magic.literal).unwrap_or_else(|| code(&text_of(&magic.literal)))
}

fn applies(words: &Words<'_>, side: &Directives) -> Option<String> {
    let tests = (side.pre_asserts.iter()).map(|rule| words.condition_or_code(&rule.condition));
    let tests = tests.collect::<Vec<_>>().join("; and if ");
    (!tests.is_empty()).then(|| format!("It applies if {tests}."))
}

fn order(words: &Words<'_>, order: &Order) -> String {
    let either = |first: &str, test, second: &str| {
        let test = words.condition_or_code(test);
        format!("{first}-endian if {test}, and otherwise {second}-endian.")
    };
    match order {
        Order::Big => "Big-endian.".into(),
        Order::Little => "Little-endian.".into(),
        Order::BigIf(test) => either("Big", test, "little"),
        Order::LittleIf(test) => either("Little", test, "big"),
    }
}

fn rules(words: &Words<'_>, record: &Record) -> String {
    let row = |rule: &Rule, when: &str| {
        let message = rule.message.as_ref().map(syn::LitStr::value);
        [
            when.to_owned() + &words.condition_or_code(&rule.condition),
            text::escape(&without_blanks(&message.unwrap_or_default())),
        ]
    };
    let fields = (record.fields.iter()).map(|field| (&field.read, &field.write));
    let mut rows = Vec::new();
    for (read, write) in fields.chain([(&record.read, &record.write)]) {
        let is_own = |rule: &&Rule| read.asserts.iter().all(|r| r.condition != rule.condition);
        rows.extend(read.asserts.iter().map(|rule| row(rule, "")));
        let own = write.asserts.iter().filter(is_own);
        rows.extend(own.map(|rule| row(rule, "when writing, ")));
    }
    text::table(["Rule", "Error if it is broken"], rows)
}

/// A format string with an ellipsis for each value.
fn without_blanks(format: &str) -> String {
    let (mut text, mut letters) = (String::new(), format.chars().peekable());
    while let Some(letter) = letters.next() {
        let is_doubled = "{}".contains(letter) && letters.next_if_eq(&letter).is_some();
        if letter == '{' && !is_doubled {
            letters.find(|letter| *letter == '}');
            text.push('…');
        } else {
            text.push(letter);
        }
    }
    text
}

fn field_table(parts: Vec<Part>) -> String {
    let rows = parts.into_iter().map(|part| {
        let (offset, size) = match part.length {
            Some(0) => (None, "–".to_owned()),
            _ => (part.offset, part.extent()),
        };
        let name = match part.is_field {
            true => code(&part.name),
            false => format!("*{}*", part.name),
        };
        let offset = offset.map(|it| it.to_string()).unwrap_or_default();
        let notes = part.notes.join(" ").trim().to_owned();
        [offset, size, name, part.other_names, part.ty, notes]
    });
    text::table(
        [
            "Offset",
            "Length",
            "Field",
            "Also called",
            "Type",
            "Meaning",
        ],
        rows,
    )
}
