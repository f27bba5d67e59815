//! The first pass: finds the modules of a spec, and the names that each defines.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use syn::ext::IdentExt;
use syn::{Attribute, DeriveInput, Ident};

use super::{Declaration, attributes, conditions, flags};
use crate::error::{Faults, refuse};
use crate::model::{Item, Module};
use crate::scope::{Definition, Scope, Scopes};
use crate::syntax::{last_name, string_value};

/// Names that generated code needs for itself.
const RESERVED: [&str; 6] = ["Box", "Option", "Vec", "Ok", "Err", "wire"];

/// Gives the text of a file that a `mod` names, if there is one.
pub type Load<'a> = &'a dyn Fn(&Path) -> Option<String>;

pub struct Collector<'a> {
    load: Load<'a>,
    faults: &'a mut Faults,
    /// The files that a module has been made of, or that only tests use.
    claimed: BTreeSet<PathBuf>,
    scopes: Vec<Scope>,
    pub modules: Vec<Module>,
    /// The binrw types, each with its module and whether a macro defines it.
    pub types: Vec<(usize, DeriveInput, bool)>,
}

fn is_root_name(file: &Path) -> bool {
    file.ends_with("lib.rs") || file.ends_with("mod.rs")
}

impl<'a> Collector<'a> {
    pub fn new(load: Load<'a>, faults: &'a mut Faults) -> Self {
        Self {
            load,
            faults,
            claimed: BTreeSet::new(),
            scopes: Vec::new(),
            modules: Vec::new(),
            types: Vec::new(),
        }
    }

    /// Takes in the files. Each that no `mod` names becomes a module at the top.
    pub fn collect(&mut self, files: &[(PathBuf, String)]) {
        let depth = |path: &Path| path.components().count();
        let top = files.iter().map(|(path, _)| depth(path)).min();
        let is_root = |path: &Path| is_root_name(path) && Some(depth(path)) == top;
        let mut files: Vec<_> = files.iter().collect();
        files.sort_by_key(|(path, _)| (!is_root(path), depth(path), !is_root_name(path)));
        for (path, text) in files {
            let root = self.modules.iter().find(|module| module.is_root);
            let is_program =
                root.is_some() && path.ends_with("main.rs") && text.contains("fn main");
            if self.claimed.contains(path) || is_program {
                continue;
            }
            let named = match path.parent() {
                Some(folder) if path.ends_with("mod.rs") && !is_root(path) => folder,
                _ => path,
            };
            let stem = named.file_stem().unwrap_or_default().to_string_lossy();
            let name = if stem == "mod" { "root" } else { &stem };
            match syn::parse_str::<Ident>(name) {
                Ok(ident) if name != "wire" => {
                    let index = self.add_module(ident, None, path, is_root(path));
                    self.fill_from_file(index, text);
                }
                _ => self.faults.in_file(
                    path,
                    format!("`{name}` cannot be the name of a generated module; rename the file"),
                ),
            }
        }
    }

    fn add_module(
        &mut self,
        ident: Ident,
        parent: Option<usize>,
        path: &Path,
        is_root: bool,
    ) -> usize {
        let parent = parent.filter(|parent| !self.modules[*parent].is_root);
        let name = match parent {
            Some(parent) => format!("{}.{}", self.modules[parent].name, ident.unraw()),
            None => ident.unraw().to_string(),
        };
        let clashes = |other: &&Module| other.name == name || other.is_root && is_root;
        if let Some(other) = self.modules.iter().find(clashes) {
            let message = format!(
                "module `{name}` clashes with {}; rename one",
                other.file_name()
            );
            self.faults.in_file(path, message);
        }
        let mut scope = Scope::default();
        scope.parent = parent;
        self.scopes.push(scope);
        self.modules.push(Module {
            name,
            ident,
            parent,
            path: path.into(),
            is_root,
            attrs: Vec::new(),
            items: Vec::new(),
        });
        self.modules.len() - 1
    }

    fn fill_from_file(&mut self, module: usize, text: &str) {
        let path = self.modules[module].path.clone();
        self.claimed.insert(path.clone());
        let Some(file) = self.faults.take(&path, syn::parse_file(text)) else {
            self.scopes[module].is_open = true;
            return;
        };
        let folder = match is_root_name(&path) {
            true => path.with_file_name(""),
            false => path.with_extension(""),
        };
        if !attributes::is_test_only(&file.attrs) {
            self.fill(module, &folder, &file.attrs, file.items);
        }
    }

    /// `folder` is where the files of the module's own modules are.
    fn fill(&mut self, module: usize, folder: &Path, attrs: &[Attribute], items: Vec<syn::Item>) {
        self.modules[module].attrs = attributes::of_module(attrs);
        for item in items {
            let added = match item {
                syn::Item::Mod(child) => self.add_child(module, folder, child),
                item => self.add_item(module, item),
            };
            self.faults.take(&self.modules[module].path, added);
        }
    }

    fn add_item(&mut self, module: usize, mut item: syn::Item) -> syn::Result<()> {
        let attrs = attributes::of_item(&mut item).cloned().unwrap_or_default();
        if attributes::is_test_only(&attrs) {
            return Ok(());
        }
        let mut inside = Vec::new();
        match &mut item {
            syn::Item::Struct(_) | syn::Item::Enum(_) => {
                let input: DeriveInput = syn::parse_quote!(#item);
                if attrs.iter().any(attributes::is_foreign)
                    || Declaration::has_named_imports(&attrs)
                {
                    self.scopes[module].decorated.push(input.ident.to_string());
                }
                if conditions::may_make_layout(&attrs) {
                    return self.add_types(module, conditions::cases(input)?, false);
                }
            }
            syn::Item::Macro(call) if call.ident.is_none() => {
                inside = flags::extract(&mut call.mac)?;
                self.scopes[module].is_open |= last_name(&call.mac.path) != "bitflags";
                for input in &mut inside {
                    input.attrs.extend(attributes::conditions(&attrs).cloned());
                }
            }
            syn::Item::Use(import) => self.scopes[module].add_use(&import.tree),
            _ => {}
        }
        let defined = self.define_plain(module, &item, &attrs);
        self.modules[module].items.push(Item::Plain(Box::new(item)));
        self.add_types(module, inside, true).and(defined)
    }

    fn define_plain(
        &mut self,
        module: usize,
        item: &syn::Item,
        attrs: &[Attribute],
    ) -> syn::Result<()> {
        use syn::Item;
        let (name, definition) = match item {
            Item::Const(item) if item.ident != "_" => {
                (&item.ident, Definition::Constant(module, item.expr.clone()))
            }
            Item::Type(item) if item.generics.params.is_empty() => {
                (&item.ident, Definition::Alias(module, item.ty.clone()))
            }
            Item::Type(syn::ItemType { ident, .. })
            | Item::Struct(syn::ItemStruct { ident, .. })
            | Item::Enum(syn::ItemEnum { ident, .. })
            | Item::Union(syn::ItemUnion { ident, .. })
            | Item::Trait(syn::ItemTrait { ident, .. })
            | Item::Static(syn::ItemStatic { ident, .. }) => (ident, Definition::Plain),
            Item::ExternCrate(item) => {
                let name = item.rename.as_ref().map_or(&item.ident, |(_, name)| name);
                (name, Definition::External(vec![item.ident.to_string()]))
            }
            Item::Fn(syn::ItemFn { sig, .. }) => (
                &sig.ident,
                Definition::Function(module, Box::new(sig.clone())),
            ),
            Item::Macro(syn::ItemMacro {
                ident: Some(name), ..
            }) => (name, Definition::Plain),
            _ => return Ok(()),
        };
        // These have namespaces of their own, so a module may have the same name.
        if matches!(item, Item::Fn(_) | Item::Macro(_)) {
            let definitions = &mut self.scopes[module].definitions;
            definitions.entry(name.to_string()).or_insert(definition);
            return Ok(());
        }
        self.define(module, name, definition, attrs)
    }

    fn define(
        &mut self,
        module: usize,
        name: &Ident,
        definition: Definition,
        attrs: &[Attribute],
    ) -> syn::Result<()> {
        if RESERVED.iter().any(|reserved| name == reserved) {
            let message = format!("generated code needs the name `{name}`; rename this");
            return refuse(name, message);
        }
        let definitions = &mut self.scopes[module].definitions;
        let is_module = matches!(definition, Definition::Module(_));
        match definitions.insert(name.to_string(), definition) {
            None | Some(Definition::Function(..)) => Ok(()),
            Some(_) if is_module => Ok(()),
            // Which of the two it is depends on `cfg`, so nothing is known about it.
            Some(_) if attributes::conditions(attrs).next().is_some() => {
                definitions.insert(name.to_string(), Definition::Plain);
                self.scopes[module].is_open = true;
                Ok(())
            }
            Some(_) => refuse(name, format!("`{name}` is defined twice")),
        }
    }

    fn add_types(
        &mut self,
        module: usize,
        types: Vec<DeriveInput>,
        in_macro: bool,
    ) -> syn::Result<()> {
        for input in types {
            if !conditions::may_make_layout(&input.attrs) {
                self.define(module, &input.ident, Definition::Plain, &input.attrs)?;
                continue;
            }
            let id = self.types.len();
            self.define(module, &input.ident, Definition::Layout(id), &input.attrs)?;
            self.modules[module].items.push(Item::Layout(id));
            self.types.push((module, input, in_macro));
        }
        Ok(())
    }

    fn add_child(
        &mut self,
        parent: usize,
        folder: &Path,
        mut child: syn::ItemMod,
    ) -> syn::Result<()> {
        let (name, own_file) = (
            child.ident.unraw().to_string(),
            self.modules[parent].path.clone(),
        );
        let path = child.attrs.iter().find(|attr| attr.path().is_ident("path"));
        let candidates = match path.and_then(|attr| string_value(&attr.meta)) {
            Some(path) => vec![own_file.with_file_name(path)],
            None => [format!("{name}.rs"), format!("{name}/mod.rs")]
                .map(|file| folder.join(file))
                .into(),
        };
        if attributes::is_test_only(&child.attrs) {
            self.claimed
                .extend(candidates.into_iter().filter(|_| child.content.is_none()));
            return Ok(());
        }
        // Until it is loaded the name stands for an unknown module, so that one fault stays one.
        let unknown = Definition::External(vec![name.clone()]);
        self.define(parent, &child.ident, unknown, &[])
            .or_else(|error| if name == "wire" { Err(error) } else { Ok(()) })?;
        let index = self.modules.len();
        let is_outer = |attr: &Attribute| attr.style == syn::AttrStyle::Outer;
        let (outer, inner): (Vec<_>, Vec<_>) = child.attrs.drain(..).partition(is_outer);
        if let Some((_, items)) = child.content.take() {
            self.add_module(child.ident.clone(), Some(parent), &own_file, false);
            self.fill(index, &folder.join(&name), &inner, items);
        } else {
            let mut loaded = candidates
                .iter()
                .filter_map(|file| Some((file, (self.load)(file)?)));
            let Some((file, text)) = loaded
                .next()
                .filter(|(file, _)| !self.claimed.contains(*file))
            else {
                let file = candidates[0].display();
                return refuse(
                    &child.ident,
                    format!("the module `{name}` needs a file {file} of its own"),
                );
            };
            self.add_module(child.ident.clone(), Some(parent), file, false);
            self.fill_from_file(index, &text);
        }
        self.define(parent, &child.ident, Definition::Module(index), &[])?;
        child.attrs = attributes::of_module(&outer);
        child.semi = Some(Default::default());
        self.modules[parent]
            .items
            .push(Item::Plain(Box::new(child.into())));
        Ok(())
    }

    /// Makes the modules at the top children of the root, which is added if the spec has none.
    pub fn link(&mut self) -> Scopes {
        let mut scopes = std::mem::take(&mut self.scopes);
        let root = self.modules.iter().position(|module| module.is_root);
        let root = root.unwrap_or_else(|| {
            scopes.push(Scope::default());
            self.modules.len()
        });
        for (index, module) in self.modules.iter().enumerate() {
            let definitions = &mut scopes[root].definitions;
            if module.parent.is_none() && index != root {
                definitions.insert(module.ident.to_string(), Definition::Module(index));
            }
            for name in module.exported_macros() {
                definitions
                    .entry(name.to_string())
                    .or_insert(Definition::Plain);
            }
        }
        Scopes { scopes, root }
    }
}
