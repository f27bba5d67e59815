//! `cfg` and `cfg_attr` on binrw types.
//!
//! The generator cannot know which conditions will hold. One that only switches binrw on is taken
//! to hold. For any other that changes the bytes, the type is generated once for each case.

use syn::punctuated::Punctuated;
use syn::visit_mut::VisitMut;
use syn::{Attribute, Data, DeriveInput, Fields, Meta, Token, parse_quote};

use super::attributes::{derived_paths, makes_layout};
use super::directives::is_directive;
use crate::error::refuse;

/// Each condition doubles the copies of a type.
const MAX_CONDITIONS: usize = 4;

/// The condition of a `cfg_attr`, and the attributes that it adds.
pub fn conditional(attr: &Attribute) -> Option<(Meta, Vec<Attribute>)> {
    let parser = Punctuated::<Meta, Token![,]>::parse_terminated;
    let list = Some(attr).filter(|attr| attr.path().is_ident("cfg_attr"))?;
    let mut parts = list.parse_args_with(parser).ok()?.into_iter();
    let condition = parts.next()?;
    let added = parts.map(|meta| Attribute {
        meta,
        ..attr.clone()
    });
    Some((condition, added.collect()))
}

fn is_for_binrw(attr: &Attribute) -> bool {
    is_directive(attr) || makes_layout(attr)
}

/// Whether the attributes make a binrw type, under some condition or none.
pub fn may_make_layout(attrs: &[Attribute]) -> bool {
    let makes = |attr: &Attribute| match conditional(attr) {
        Some((_, added)) => added.iter().any(makes_layout),
        None => makes_layout(attr),
    };
    attrs.iter().any(makes)
}

/// A copy of the type for each case, with no condition left that matters to binrw.
pub fn cases(mut input: DeriveInput) -> syn::Result<Vec<DeriveInput>> {
    let switches = input.attrs.iter().filter_map(conditional);
    let switches = switches.filter(|(_, added)| added.iter().any(makes_layout));
    for (condition, _) in switches.collect::<Vec<_>>() {
        let (condition, holds) = (&condition, true);
        Decide { condition, holds }.visit_derive_input_mut(&mut input);
    }
    let mut found = Undecided(Vec::new());
    found.visit_data_mut(&mut input.data);
    let own = input.attrs.iter_mut();
    own.filter(|attr| !attr.path().is_ident("cfg"))
        .for_each(|attr| found.visit_attribute_mut(attr));
    if found.0.len() > MAX_CONDITIONS {
        let message = format!("a layout may depend on at most {MAX_CONDITIONS} `cfg` conditions");
        return refuse(&input.ident, message);
    }
    let mut cases = vec![input];
    for condition in &found.0 {
        let split = |case: DeriveInput| [true, false].map(|holds| decided(&case, condition, holds));
        cases = cases.into_iter().flat_map(split).collect();
    }
    Ok(cases)
}

fn decided(input: &DeriveInput, condition: &Meta, holds: bool) -> DeriveInput {
    let mut case = input.clone();
    let test: Attribute = parse_quote!(#[cfg(#condition)]);
    let keep = |attrs: &mut Vec<Attribute>| {
        let is_conditional = attrs.contains(&test);
        attrs.retain(|attr| *attr != test);
        holds || !is_conditional
    };
    let filter = |fields: &mut Fields| {
        let list = match fields {
            Fields::Named(fields) => &mut fields.named,
            Fields::Unnamed(fields) => &mut fields.unnamed,
            Fields::Unit => return,
        };
        let all = std::mem::take(list).into_iter();
        list.extend(all.filter_map(|mut field| keep(&mut field.attrs).then_some(field)));
    };
    match &mut case.data {
        Data::Struct(data) => filter(&mut data.fields),
        Data::Enum(data) => {
            for mut variant in std::mem::take(&mut data.variants) {
                filter(&mut variant.fields);
                data.variants
                    .extend(keep(&mut variant.attrs).then_some(variant));
            }
        }
        Data::Union(_) => {}
    }
    Decide { condition, holds }.visit_derive_input_mut(&mut case);
    let own = match holds {
        true => test,
        false => parse_quote!(#[cfg(not(#condition))]),
    };
    case.attrs.insert(0, own);
    case
}

/// Collects the conditions that change a layout.
struct Undecided(Vec<Meta>);

impl VisitMut for Undecided {
    fn visit_attribute_mut(&mut self, attr: &mut Attribute) {
        let condition = match conditional(attr) {
            Some((condition, added)) => added.iter().any(is_for_binrw).then_some(condition),
            None if attr.path().is_ident("cfg") => attr.parse_args().ok(),
            None => None,
        };
        self.0
            .extend(condition.filter(|condition| !self.0.contains(condition)));
    }
}

/// Adds or drops binrw's attributes under one condition. Others stay under it.
struct Decide<'a> {
    condition: &'a Meta,
    holds: bool,
}

impl VisitMut for Decide<'_> {
    fn visit_attributes_mut(&mut self, attrs: &mut Vec<Attribute>) {
        for attr in std::mem::take(attrs) {
            let Some((condition, added)) =
                conditional(&attr).filter(|(own, _)| own == self.condition)
            else {
                attrs.push(attr);
                continue;
            };
            for added in added.iter().flat_map(one_derive_each) {
                let meta = &added.meta;
                match is_for_binrw(&added) {
                    true => attrs.extend(self.holds.then_some(added)),
                    false => attrs.push(parse_quote!(#[cfg_attr(#condition, #meta)])),
                }
            }
        }
    }
}

fn one_derive_each(attr: &Attribute) -> Vec<Attribute> {
    match derived_paths(attr) {
        Ok(paths) if !paths.is_empty() && makes_layout(attr) => {
            let each = paths.iter().map(|path| parse_quote!(#[derive(#path)]));
            each.collect()
        }
        _ => vec![attr.clone()],
    }
}
