//! Parses the files of a spec into the model. Anything that the emitters do not support is an
//! error, and parsing goes on after one, so that all are reported.

mod arguments;
mod attributes;
mod conditions;
mod directives;
mod field;
mod flags;
mod layout;
mod modules;
mod needs;
mod plain;
mod specialise;
mod stored;
mod ty;

use std::path::PathBuf;

pub use attributes::{conditions, derives, of_item as attributes_of};
pub use modules::Load;
use syn::{Attribute, DeriveInput, Ident};

use crate::error::{Error, Faults};
use crate::model::{Direction, Directives, ImportStyle, Module, Spec, Support};
use crate::scope::Scopes;
use directives::Place;

/// What is collected about each type before its fields are parsed, since they may name types that
/// come later.
struct Declaration {
    module: usize,
    input: DeriveInput,
    attributes: attributes::TypeAttributes,
    /// The type's own directives, for reading and for writing. `None` if they have a fault.
    heads: [Option<Directives>; 2],
    is_in_macro: bool,
}

impl Declaration {
    fn heads(attrs: &[Attribute]) -> [Option<Directives>; 2] {
        Direction::BOTH.map(|direction| {
            let parsed = directives::parse(attrs, Place::Type, direction);
            parsed.ok().map(|parsed| parsed.directives)
        })
    }

    fn has_named_imports(attrs: &[Attribute]) -> bool {
        let mut heads = Self::heads(attrs).into_iter().flatten();
        heads.any(|head| head.import_style == ImportStyle::Named)
    }

    fn has(&self, direction: Direction) -> bool {
        direction.pick(self.attributes.readable, self.attributes.writable)
    }
}

struct Context<'a> {
    scopes: &'a Scopes,
    modules: &'a [Module],
    declarations: &'a [Declaration],
    /// The type being parsed.
    current: &'a Declaration,
}

/// Parses files, given as their paths and contents, and those that their `mod` items name.
pub fn parse(files: &[(PathBuf, String)], load: Load<'_>) -> Result<Spec, Error> {
    let mut faults = Faults::default();
    let mut collector = modules::Collector::new(load, &mut faults);
    collector.collect(files);
    let scopes = collector.link();
    let (modules, types) = (collector.modules, collector.types);
    let keeps_num_enum = needs::needs_num_enum(&modules, types.iter().map(|(_, input, _)| input));

    let declare = |(module, input, is_in_macro): (usize, DeriveInput, bool)| {
        let attributes = attributes::of_type(&input.attrs, keeps_num_enum);
        let attributes = faults.take(&modules[module].path, attributes);
        Declaration {
            module,
            attributes: attributes.unwrap_or_default(),
            heads: Declaration::heads(&input.attrs),
            input,
            is_in_macro,
        }
    };
    let declarations: Vec<_> = types.into_iter().map(declare).collect();
    for (index, module) in modules.iter().enumerate() {
        faults.take(&module.path, plain::check(module, index, &scopes));
    }
    let mut layouts = Vec::new();
    for current in &declarations {
        let context = Context {
            scopes: &scopes,
            modules: &modules,
            declarations: &declarations,
            current,
        };
        layouts.extend(faults.take(&modules[current.module].path, context.layout()));
    }
    faults.finish()?;

    let mut spec = Spec {
        modules,
        layouts,
        scopes,
        support: Support::Basic,
        keeps_num_enum,
    };
    let (support, keeps_types) = needs::of_code(&spec);
    specialise::apply(&mut spec, keeps_types);
    spec.support = support.max(needs::of_fields(&spec));
    Ok(spec)
}

/// `derive(TryFromPrimitive)` on a type that is not a layout, and the attributes that remain.
pub fn plain_attributes(spec: &Spec, attrs: &[Attribute]) -> (Vec<Attribute>, Option<Ident>) {
    match attributes::of_type(attrs, spec.keeps_num_enum) {
        Ok(found) if found.try_from.is_some() => (found.copied, found.try_from),
        _ => (attrs.to_vec(), None),
    }
}
