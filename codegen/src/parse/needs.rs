//! Finds what the output of a spec needs: nothing, stand-ins for parts of binrw, or binrw itself.

use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Attribute, DeriveInput};

use super::attributes::{is_foreign, makes_layout};
use super::directives::is_directive;
use crate::binrw_names;
use crate::model::{Layout, Module, Spec, Support, Ty, Value};
use crate::scope::{Definition, Imported, Scope, is_primitive, is_standard_crate};
use crate::syntax::{MacroArguments, is_among, last_name, names_in, plain_path};

/// Whether the spec uses more of num_enum than a plain `derive(TryFromPrimitive)`.
pub fn needs_num_enum<'a>(
    modules: &[Module],
    types: impl Iterator<Item = &'a DeriveInput>,
) -> bool {
    let items = modules.iter().flat_map(Module::plain_items);
    let code = items.map(ToTokens::to_token_stream);
    let signs = "IntoPrimitive FromPrimitive TryFromPrimitiveError try_from_primitive";
    code.chain(types.map(ToTokens::to_token_stream))
        .any(|tokens| {
            let names = names_in(&tokens);
            signs.split(' ').any(|sign| names.contains(sign))
                || tokens.to_string().contains("[num_enum")
        })
}

/// What the spec's own code needs: its plain items, and the expressions in its directives. Also
/// gives [`Search::keeps_types`].
pub fn of_code(spec: &Spec) -> (Support, bool) {
    let mut search = Search {
        spec,
        module: 0,
        support: Support::Basic,
        keeps_types: false,
    };
    for (module, item) in spec.plain_items() {
        search.module = module;
        match item {
            syn::Item::Use(import) => search.visit_import(import),
            item => search.visit_item(item),
        }
    }
    for layout in &spec.layouts {
        search.module = layout.module;
        search.visit_layout(layout);
    }
    // `B` is the name of the payload parameter.
    let defines_b = |module| spec.scopes.resolve_name(module, "B").is_some();
    search.keeps_types |=
        search.support == Support::Binrw || (0..spec.modules.len()).any(defines_b);
    (search.support, search.keeps_types)
}

/// What it takes to read and write the fields.
pub fn of_fields(spec: &Spec) -> Support {
    let level = |layout: &Layout| {
        let calls = |side: &crate::model::Directives| matches!(side.value, Value::Function(_));
        if layout.types().any(Ty::is_foreign) || layout.directives().any(calls) {
            Support::Traits
        } else if layout
            .types()
            .any(|ty| ty.has_pointer() || matches!(ty.leaf(), Ty::NullString))
            || layout.directives().any(|side| side.seeks())
        {
            Support::StandIns
        } else {
            Support::Basic
        }
    };
    let levels = spec.layouts.iter().map(level);
    levels.max().unwrap_or(Support::Basic)
}

struct Search<'a> {
    spec: &'a Spec,
    module: usize,
    support: Support,
    /// Whether the spec has code that cannot be adapted to payloads and lists: macros, traits,
    /// generic layouts, or anything from another crate.
    keeps_types: bool,
}

impl Search<'_> {
    fn need(&mut self, support: Support) {
        self.support = self.support.max(support);
    }

    fn visit_import(&mut self, import: &syn::ItemUse) {
        for imported in Imported::all(&import.tree) {
            let source = self
                .spec
                .scopes
                .resolve_import(self.module, &imported.names());
            if let Some(Definition::External(path)) = source {
                let is_replaced = path[0] == "num_enum" && !self.spec.keeps_num_enum;
                self.keeps_types |=
                    !is_standard_crate(&path[0]) && path[0] != "binrw" && !is_replaced;
            }
        }
    }

    fn visit_layout(&mut self, layout: &Layout) {
        self.keeps_types |= !layout.generics.params.is_empty();
        self.visit_generics(&layout.generics);
        let attrs = layout.records().flat_map(|record| &record.attrs);
        for attr in attrs.chain(layout.fields().flat_map(|field| &field.attrs)) {
            self.visit_attribute(attr);
        }
        for import in layout.imports() {
            self.visit_type(&import.ty);
            import
                .default
                .iter()
                .for_each(|value| self.visit_expr(value));
        }
        for side in layout.directives() {
            if matches!(&side.value, Value::Function(function) if !self.is_from_binrw(function)) {
                self.need(Support::Binrw);
            }
        }
        for expr in layout.expressions() {
            self.visit_expr(expr);
        }
        for ty in layout.types() {
            match ty.leaf() {
                Ty::Foreign(ty) => {
                    self.visit_type(ty);
                    self.visit_foreign(ty, &layout.generics);
                }
                Ty::Other(ty) => self.visit_type(ty),
                Ty::Layout(_, path) => {
                    self.visit_path(path);
                    self.visit_foreign(&ty.leaf().as_written(), &layout.generics);
                }
                _ => {}
            }
        }
    }

    /// A type from another crate, or from its macro, has binrw's own traits and not the stand-ins.
    fn has_only_binrw_traits(&self, path: &syn::Path) -> bool {
        let (scopes, name) = (&self.spec.scopes, last_name(path));
        let is_decorated = |scope: &Scope| scope.decorated.contains(&name);
        match scopes.resolve(self.module, path) {
            Some(Definition::External(full)) => !is_standard_crate(&full[0]) && full[0] != "binrw",
            Some(Definition::Plain) => scopes.scopes.iter().any(is_decorated),
            Some(_) => false,
            None => {
                !is_primitive(&name) && !matches!(name.as_str(), "Box" | "Option" | "Vec" | "Self")
            }
        }
    }

    fn visit_foreign(&mut self, ty: &syn::Type, generics: &syn::Generics) {
        struct Paths(Vec<syn::Path>);
        impl Visit<'_> for Paths {
            fn visit_type_path(&mut self, ty: &syn::TypePath) {
                self.0.push(ty.path.clone());
                if last_name(&ty.path) != "PhantomData" {
                    visit::visit_type_path(self, ty);
                }
            }
        }
        let mut paths = Paths(Vec::new());
        paths.visit_type(ty);
        let own = names_in(&generics.params);
        paths
            .0
            .retain(|path| !own.contains(&path.segments[0].ident.to_string()));
        if paths.0.iter().any(|path| self.has_only_binrw_traits(path)) {
            self.need(Support::Binrw);
        }
    }

    /// Whether a function is one of binrw's helpers, or is made by one.
    fn is_from_binrw(&self, function: &syn::Expr) -> bool {
        if let syn::Expr::Call(call) = function {
            return self.is_from_binrw(&call.func);
        }
        let found = plain_path(function).and_then(|it| self.spec.scopes.resolve(self.module, it));
        matches!(found, Some(Definition::External(path)) if path[0] == "binrw")
    }

    fn visit_method_name(&mut self, name: &str) {
        if binrw_names::is_method(name) && !self.spec.has_function(name) {
            self.need(Support::Binrw);
        }
    }
}

impl Visit<'_> for Search<'_> {
    fn visit_item(&mut self, item: &syn::Item) {
        match item {
            syn::Item::Macro(_) | syn::Item::Trait(_) | syn::Item::ExternCrate(_) => {
                self.keeps_types = true;
            }
            // One inside a function, where it is copied as it is.
            syn::Item::Use(import) if names_in(&import.tree).contains("binrw") => {
                self.need(Support::Binrw);
            }
            syn::Item::Impl(syn::ItemImpl {
                trait_: Some((_, path, _)),
                ..
            }) if matches!(last_name(path).as_str(), "BinRead" | "BinWrite") => {
                self.need(Support::Binrw);
            }
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_attribute(&mut self, attr: &Attribute) {
        self.keeps_types |= is_foreign(attr);
        let is_own_macro = ["parser", "writer"].contains(&last_name(attr.path()).as_str())
            || attr.path().is_ident("derive") && names_in(attr).contains("NamedArgs");
        if is_directive(attr) || makes_layout(attr) || is_own_macro {
            self.need(Support::Binrw);
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        match MacroArguments::of(call) {
            Some(arguments) => arguments.values.iter().for_each(|it| self.visit_expr(it)),
            None if binrw_names::are_among(&names_in(&call.tokens)) => self.need(Support::Binrw),
            None => {
                let names = names_in(&call.tokens).into_iter();
                let paths = names.filter_map(|name| syn::parse_str(&name).ok());
                let types = paths.filter(|path| last_name(path).starts_with(char::is_uppercase));
                types.for_each(|path| self.visit_path(&path));
            }
        }
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.visit_method_name(&call.method.to_string());
        if self.spec.is_binrw_write_call(self.module, call) && !self.spec.has_function("write") {
            self.need(Support::Binrw);
        }
        visit::visit_expr_method_call(self, call);
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        if self.spec.binrw_read_call(self.module, None, call).is_some() {
            self.need(Support::Binrw);
        }
        visit::visit_expr_call(self, call);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 || path.leading_colon.is_some() {
            self.visit_method_name(&last_name(path));
        }
        if let Some(Definition::External(full)) = self.spec.scopes.resolve(self.module, path) {
            // A variable may have the name of one of binrw's functions.
            let common = "args count endian error io meta parser writer";
            let is_variable = path.get_ident().is_some_and(|name| is_among(common, name));
            match binrw_names::item_at(&full) {
                Some(item) if !is_variable && !binrw_names::has_stand_in(&item) => {
                    self.need(Support::Binrw);
                }
                Some(item) if item.starts_with("Bin") => self.need(Support::Traits),
                Some(_) if !is_variable => self.need(Support::StandIns),
                _ => {}
            }
        }
        visit::visit_path(self, path);
    }
}
