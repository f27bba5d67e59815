//! What a writer checks, so that it refuses whatever could not be read back.
//!
//! A reader's rule is left out only if it needs a name that a writer lacks, such as a `br(import)`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Expr;

use super::{AS_WRITTEN, Pass, Subject};
use crate::model::{Direction, Directives, Field, Rule, Ty};
use crate::syntax::{names_in, text_of};

impl Pass<'_> {
    /// Whether a reader's expression can be checked here.
    pub(super) fn can_check(&self, syntax: &impl ToTokens) -> bool {
        !self.measuring
            && !self.emitter.layout.is_mapped()
            && names_in(syntax).is_disjoint(&self.missing)
    }

    pub(super) fn reader_rules<'r>(
        &self,
        rules: impl IntoIterator<Item = &'r Rule>,
        own: &[Rule],
    ) -> TokenStream {
        let is_new = |rule: &&Rule| own.iter().all(|own| own.condition != rule.condition);
        let rules = rules
            .into_iter()
            .filter(is_new)
            .filter(|rule| self.can_check(&rule.condition));
        let checks = rules.map(|rule| {
            let (message, arguments) = (&rule.message, &rule.arguments);
            let mut rule = rule.clone();
            if !self.can_check(&quote!(#message #(#arguments),*)) {
                rule.message = None;
            }
            self.emitter.rule(&rule, &self.references)
        });
        checks.collect()
    }

    pub(super) fn own_rules(&self, rules: &[Rule]) -> TokenStream {
        let rules = rules.iter().filter(|_| !self.measuring);
        rules
            .map(|rule| self.emitter.rule(rule, AS_WRITTEN))
            .collect()
    }

    /// Checks that a field is written exactly when a reader will look for it.
    pub(super) fn check_presence(
        &self,
        member: &Field,
        test: Option<&Expr>,
    ) -> Option<TokenStream> {
        let emitter = self.emitter;
        let has_bytes = emitter.layout.readable && member.read.value.is_read();
        if self.measuring || !has_bytes || !member.write.value.is_written() || is_converted(member)
        {
            return None;
        }
        let name = &member.name;
        let is_optional = matches!(member.ty, Ty::Option(_)) && !member.temp;
        let Some(condition) = &member.read.condition else {
            let present = is_optional.then(|| quote!(#name.is_some()))?;
            return Some(quote!(ENSURE_(__field, #present, "it is absent, but is always read");));
        };
        if !self.can_check(&condition.test) {
            return None;
        }
        let (expected, text) = (
            emitter.dereferenced(&condition.test, &self.references),
            text_of(&condition.test),
        );
        let check = |present| quote!(__field.check_presence(#present, #expected, #text)?;);
        let own_test = member.write.condition.as_ref().map(|own| &own.test);
        let agrees = own_test == Some(&condition.test) && test.is_some();
        Some(match (is_optional, test) {
            (true, Some(test)) if condition.otherwise.is_some() => {
                check(quote!((#test) && #name.is_some()))
            }
            (true, Some(test)) if !agrees => {
                TokenStream::from_iter([quote!(#name.is_some()), quote!(#test)].map(check))
            }
            (true, _) => check(quote!(#name.is_some())),
            (false, Some(_)) if agrees => return None,
            (false, Some(test)) => check(quote!(#test)),
            (false, None) => match member.ty {
                Ty::Payload | Ty::List(_) | Ty::Vec(_) => {
                    check(quote!(!#name.is_empty() || #expected))
                }
                Ty::Option(_) => return None,
                _ => check(quote!(true)),
            },
        })
    }

    pub(super) fn check_padded_count(&self, member: &Field) -> Option<TokenStream> {
        let count = member.read.counts.first()?;
        if !(reads_its_padding(member) || is_counted_in_bytes(member)) || !self.can_check(count) {
            return None;
        }
        let end = self.position();
        let count = self.emitter.size(count, &self.references);
        Some(quote!(__field.check_padded_count(#end, #count)?;))
    }

    /// Checks the length of each `Vec` against the count that a reader will use.
    pub(super) fn check_counts(&self, member: &Field, subject: &Subject) -> TokenStream {
        if reads_its_padding(member)
            || is_converted(member)
            || !member.read.counts.iter().all(|count| self.can_check(count))
        {
            return quote!();
        }
        let skip_outer = member.read.value.is_open_ended();
        let checks = self.counts(&member.ty, subject, &member.read.counts, skip_outer);
        match &member.read.condition {
            Some(_) if checks.is_empty() || matches!(member.ty, Ty::Option(_)) => checks,
            Some(condition) if self.can_check(&condition.test) => {
                let test = self.emitter.dereferenced(&condition.test, &self.references);
                quote!(if #test { #checks })
            }
            Some(_) => quote!(),
            None => checks,
        }
    }

    fn counts(&self, ty: &Ty, subject: &Subject, counts: &[Expr], skip: bool) -> TokenStream {
        let Some((first, rest)) = counts.split_first() else {
            return quote!();
        };
        let (name, reference) = (&subject.name, &subject.reference);
        let is_counted = !skip && ty.is_list();
        let own = is_counted.then(|| {
            let count = self.emitter.size(first, &self.references);
            quote!(__field.check_count(#name.len(), #count)?;)
        });
        let rest = if is_counted { rest } else { counts };
        let inner = ty
            .inner()
            .map(|ty| self.counts(ty, &Subject::item(), rest, false));
        let inner = inner
            .filter(|checks| !checks.is_empty())
            .map(|checks| match ty {
                Ty::Option(_) => quote!(if let Some(__item) = #reference { #checks }),
                Ty::Box(_) => quote!(let __item = #name.as_ref(); #checks),
                _ => quote!(for __item in #reference { #checks }),
            });
        quote!(#own #inner)
    }
}

/// Whether the field's value says too little about its bytes for them to be checked from it.
fn is_converted(member: &Field) -> bool {
    member.read.stored.is_some() || member.write.stored.is_some() || member.read.is_attempt
}

fn pads_after(side: &Directives) -> bool {
    side.pads(false).next().is_some()
}

fn is_bytes(ty: &Ty) -> bool {
    matches!(ty, Ty::Payload) || matches!(ty, Ty::Vec(item) if item.is_byte())
}

/// Whether a reader maps a counted run of bytes, so that the count can be checked by what is written.
fn is_counted_in_bytes(member: &Field) -> bool {
    let (read, write) = (&member.read, &member.write);
    let is_plain = read.condition.is_none() && !read.is_attempt && !pads_after(read);
    read.map.is_some()
        && is_bytes(member.stored_ty(Direction::Read))
        && is_plain
        && write.map.is_some()
        && !write.seeks()
}

/// Whether only the writer pads a payload, so that a reader counts the padding as part of it.
fn reads_its_padding(member: &Field) -> bool {
    is_bytes(&member.ty)
        && !is_converted(member)
        && member.read.condition.is_none()
        && pads_after(&member.write)
        && !pads_after(&member.read)
}
