//! The section about one type: its diagram, fields, variants and rules.

use syn::ext::IdentExt;

use super::Page;
use super::diagram::{self, Part};
use super::text::{self, code};
use crate::model::{Directives, Field, Kind, LayoutId, Magic, Order, Pad, Record, Rule, Ty, Value};
use crate::syntax::text_of;

/// A line of a field table, and a box of a diagram unless it has no bytes.
struct Entry {
    part: Part,
    /// Whether the name is that of a field.
    is_field: bool,
    ty: String,
    notes: Vec<String>,
}

impl Entry {
    fn filler(name: &str, length: Option<u64>, note: String) -> Self {
        let name = name.to_owned();
        Self {
            part: Part {
                name,
                length,
                length_if_present: None,
            },
            is_field: false,
            ty: String::new(),
            notes: vec![note],
        }
    }

    fn magic(magic: &Magic) -> Self {
        let note = format!("Always {}.", code(&text_of(&magic.literal)));
        Self::filler("magic", Some(magic.width), note)
    }
}

impl Page<'_> {
    pub(super) fn layout(&self, id: LayoutId) -> Vec<String> {
        let layout = &self.spec.layouts[id];
        let record = &layout.record;
        let mut blocks = vec![format!("## {}", code(&record.name.unraw().to_string()))];
        blocks.push(self.docs(&record.attrs, 2));
        let mut facts = vec![match self.spec.length_of(id) {
            Some(length) => format!("It takes {}.", text::bytes(length)),
            None => "Its length varies.".to_owned(),
        }];
        facts.extend(match layout.kind {
            Kind::Struct => None,
            Kind::Repr(number) => Some(format!("It is stored as {}.", code(number.name))),
            Kind::Enum => {
                Some("It is the first of its variants that applies and can be read.".into())
            }
        });
        blocks.extend(self.record(id, record, facts, Some(0)));
        let start = self.side(id, &record.read, &record.write).magic.as_ref();
        let start = start.map_or(0, |magic| magic.width);
        if layout.has_only_unit_variants() {
            blocks.push(self.values(id));
        } else {
            for variant in &layout.variants {
                let name = format!("{}::{}", record.name.unraw(), variant.name.unraw());
                blocks.extend([format!("### {}", code(&name)), self.docs(&variant.attrs, 3)]);
                blocks.extend(self.record(id, variant, Vec::new(), Some(start)));
            }
        }
        blocks.push(self.helpers(Some(id)));
        blocks
    }

    /// The pages describe what is read, unless a type is only ever written.
    fn side<'d>(
        &self,
        id: LayoutId,
        read: &'d Directives,
        write: &'d Directives,
    ) -> &'d Directives {
        if self.spec.layouts[id].readable {
            read
        } else {
            write
        }
    }

    fn record(
        &self,
        id: LayoutId,
        record: &Record,
        mut facts: Vec<String>,
        start: Option<u64>,
    ) -> Vec<String> {
        let side = self.side(id, &record.read, &record.write);
        facts.extend(side.order.as_ref().map(|order| self.order(order)));
        if !side.imports.is_empty() {
            let imports = side.imports.iter().map(|import| {
                let declared = code(&format!("{}: {}", import.name, text_of(&import.ty)));
                let default = import.default.as_ref().map(|value| self.expression(value));
                declared
                    + &default
                        .map(|value| format!(" (by default {value})"))
                        .unwrap_or_default()
            });
            facts.push(format!(
                "It is given {}.",
                imports.collect::<Vec<_>>().join(", ")
            ));
        }
        facts.extend(self.applies(side));
        let mut entries: Vec<_> = side.magic.iter().map(Entry::magic).collect();
        entries.extend(
            record
                .fields
                .iter()
                .flat_map(|field| self.entries(id, field)),
        );
        let mut blocks = vec![facts.join(" ")];
        if !entries.is_empty() {
            let table = field_table(&entries, start);
            let parts = entries.into_iter().map(|entry| entry.part);
            let parts: Vec<_> = parts.filter(|part| part.length != Some(0)).collect();
            if !parts.is_empty() {
                blocks.push(text::code_block("text", &diagram::draw(&parts, start)));
            }
            blocks.push(table);
        }
        blocks.push(self.rules(record));
        blocks
    }

    fn applies(&self, side: &Directives) -> Option<String> {
        let tests = side
            .pre_asserts
            .iter()
            .map(|rule| self.expression(&rule.condition));
        let tests = tests.collect::<Vec<_>>().join(" and ");
        (!tests.is_empty()).then(|| format!("It applies if {tests}."))
    }

    fn order(&self, order: &Order) -> String {
        match order {
            Order::Big => "Big-endian.".into(),
            Order::Little => "Little-endian.".into(),
            Order::BigIf(test) => {
                format!("Big-endian if {}, or else little.", self.expression(test))
            }
            Order::LittleIf(test) => {
                format!("Little-endian if {}, or else big.", self.expression(test))
            }
        }
    }

    /// The table of an enum whose variants have no fields.
    fn values(&self, id: LayoutId) -> String {
        let rows = self.spec.layouts[id].variants.iter().map(|variant| {
            let side = self.side(id, &variant.read, &variant.write);
            let value = match (&side.magic, &variant.discriminant, variant.number) {
                (Some(magic), ..) => code(&text_of(&magic.literal)),
                (_, Some(value), _) => self.expression(value),
                (_, _, Some(number)) => code(&number.to_string()),
                _ if matches!(self.spec.layouts[id].kind, Kind::Repr(_)) => "the next".into(),
                _ => "any other".into(),
            };
            let notes = [self.docs(&variant.attrs, 0)]
                .into_iter()
                .chain(self.applies(side));
            let name = code(&variant.name.unraw().to_string());
            [value, name, notes.collect::<Vec<_>>().join(" ")]
        });
        text::table(["Value", "Name", "Meaning"], &rows.collect::<Vec<_>>())
    }

    /// A field, with the magic and padding around it.
    fn entries(&self, id: LayoutId, field: &Field) -> Vec<Entry> {
        let side = self.side(id, &field.read, &field.write);
        let has_bytes = match self.spec.layouts[id].readable {
            true => side.value.is_read(),
            false => side.value.is_written(),
        };
        let length = if has_bytes {
            self.stored_length(field, side)
        } else {
            Some(0)
        };
        let is_certain = side.condition.is_none();
        let own = Entry {
            part: Part {
                name: field.label.clone(),
                length: length.filter(|_| is_certain || !has_bytes),
                length_if_present: length,
            },
            is_field: true,
            ty: self.type_name(&field.ty),
            notes: self.notes(field, side),
        };
        let padding = |before: bool| {
            let pads = side
                .padding
                .iter()
                .filter(move |(pad, _)| pad.precedes_value() == before);
            pads.map(move |(pad, amount)| {
                let (fixed, amount) = (self.constant(amount), self.expression(amount));
                let (length, note) = match pad {
                    Pad::Before | Pad::After => (fixed, format!("Length {amount}.")),
                    Pad::SizeTo => (
                        fixed
                            .zip(length)
                            .map(|(size, length)| size.saturating_sub(length)),
                        format!("Until {} has taken {amount} bytes.", code(&field.label)),
                    ),
                    _ => (None, format!("Up to a multiple of {amount}.")),
                };
                Entry::filler("padding", length.filter(|_| is_certain), note)
            })
        };
        let magic = side.magic.iter().map(Entry::magic);
        magic
            .chain(padding(true))
            .chain([own])
            .chain(padding(false))
            .collect()
    }

    fn constant(&self, expr: &syn::Expr) -> Option<u64> {
        self.spec.scopes.evaluate(self.id, expr)?.try_into().ok()
    }

    fn stored_length(&self, field: &Field, side: &Directives) -> Option<u64> {
        let item = match field.ty.without_option() {
            Ty::Payload => 1,
            Ty::List(number) => number.width,
            Ty::Vec(item) => self.spec.ty_length(item)?,
            ty => return self.spec.ty_length(ty),
        };
        self.constant(side.counts.first()?)?.checked_mul(item)
    }

    fn type_name(&self, ty: &Ty) -> String {
        match ty {
            Ty::Number(number) => code(number.name),
            Ty::Payload => "bytes".into(),
            Ty::List(number) => format!("list of {}", code(number.name)),
            Ty::Text => "text, then a NUL".into(),
            Ty::Layout(id, _) => self.link(*id),
            Ty::Array(item, length) => format!("{length} × {}", self.type_name(item)),
            Ty::Vec(item) => format!("list of {}", self.type_name(item)),
            Ty::Option(item) | Ty::Box(item) => self.type_name(item),
            Ty::Other(ty) => code(&text_of(ty)),
        }
    }

    fn notes(&self, field: &Field, side: &Directives) -> Vec<String> {
        let list = |all: &[syn::Expr], separator: &str| {
            let all: Vec<_> = all.iter().map(|expr| self.expression(expr)).collect();
            Some(all.join(separator)).filter(|text| !text.is_empty())
        };
        let mut notes = vec![self.docs(&field.attrs, 0)];
        if let Some(condition) = &side.condition {
            let test = self.expression(&condition.test);
            notes.push(match &condition.otherwise {
                Some(value) => format!(
                    "Present if {test}, or else taken as {}.",
                    self.expression(value)
                ),
                None => format!("Present if {test}."),
            });
        }
        notes.extend(match &field.read.value {
            Value::Stored => None,
            Value::UntilEof => Some("Runs to the end of the data.".into()),
            Value::Ignored => Some("Not stored.".into()),
            Value::Calc(value) | Value::TryCalc(value) => {
                Some(format!("Calculated as {}.", self.expression(value)))
            }
        });
        notes.extend(list(&side.counts, ", each of ").map(|counts| format!("Count {counts}.")));
        notes.extend(list(&side.args, ", ").map(|args| format!("Given {args}.")));
        notes.extend(side.order.as_ref().map(|order| self.order(order)));
        if let Value::Calc(value) | Value::TryCalc(value) = &field.write.value {
            notes.push(format!("Written as {}.", self.expression(value)));
        }
        notes
    }

    fn rules(&self, record: &Record) -> String {
        let fields = record
            .fields
            .iter()
            .map(|field| (&field.read, &field.write));
        let mut rows = Vec::new();
        for (read, write) in fields.chain([(&record.read, &record.write)]) {
            let is_own = |rule: &&Rule| read.asserts.iter().all(|r| r.condition != rule.condition);
            rows.extend(read.asserts.iter().map(|rule| self.rule(rule, "")));
            let own = write.asserts.iter().filter(is_own);
            rows.extend(own.map(|rule| self.rule(rule, "When writing, ")));
        }
        match rows.is_empty() {
            true => String::new(),
            false => text::table(["Rule", "Error if it is broken"], &rows),
        }
    }

    fn rule(&self, rule: &Rule, when: &str) -> [String; 2] {
        let mut message = rule
            .message
            .as_ref()
            .map(syn::LitStr::value)
            .unwrap_or_default();
        for argument in &rule.arguments {
            let blank = ["{}", "{:"]
                .iter()
                .filter_map(|blank| message.find(blank))
                .min();
            if let Some(blank) = blank {
                message.insert_str(blank + 1, &text_of(argument));
            }
        }
        let message = text::escape(&message.replace(":?}", "}"));
        [when.to_owned() + &self.expression(&rule.condition), message]
    }
}

fn field_table(entries: &[Entry], mut offset: Option<u64>) -> String {
    let mut rows = Vec::new();
    for entry in entries {
        let Part { name, length, .. } = &entry.part;
        let (place, size) = match length {
            Some(0) => (None, "–".to_owned()),
            _ => (offset, entry.part.extent()),
        };
        rows.push([
            place.map(|place| place.to_string()).unwrap_or_default(),
            size,
            if entry.is_field {
                code(name)
            } else {
                format!("*{name}*")
            },
            entry.ty.clone(),
            entry.notes.join(" ").trim().to_owned(),
        ]);
        offset = offset
            .zip(*length)
            .and_then(|(offset, length)| offset.checked_add(length));
    }
    text::table(["Offset", "Length", "Field", "Type", "Meaning"], &rows)
}
