//! No files of the engine, or of the readers and writers, import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use syn::visit::Visit;

type Name = Vec<String>;

/// What one file imports and names, outside its tests.
#[derive(Default)]
struct Module {
    /// Each name that a `use` brings in, and its path. A glob has the name `*`.
    imports: Vec<(String, Name)>,
    /// The paths that count as a dependence: all but those of a `pub use`.
    paths: Vec<Name>,
    items: BTreeSet<String>,
}

fn leaves(tree: &syn::UseTree, prefix: &[String], found: &mut Vec<(String, Name)>) {
    let below =
        |name: &syn::Ident| [prefix, &Vec::from_iter((name != "self").then(|| name.to_string()))].concat();
    match tree {
        syn::UseTree::Path(path) => leaves(&path.tree, &[prefix, &[path.ident.to_string()]].concat(), found),
        syn::UseTree::Group(group) => group.items.iter().for_each(|tree| leaves(tree, prefix, found)),
        syn::UseTree::Name(name) => found.push((below(&name.ident).pop().unwrap(), below(&name.ident))),
        syn::UseTree::Rename(name) => found.push((name.rename.to_string(), below(&name.ident))),
        syn::UseTree::Glob(_) => found.push(("*".into(), prefix.to_vec())),
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let start = self.imports.len();
        leaves(&item.tree, &[], &mut self.imports);
        if matches!(item.vis, syn::Visibility::Inherited) {
            self.paths.extend(self.imports[start..].iter().map(|import| import.1.clone()));
        }
    }

    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    /// The path in `pub(super)` is no import.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }

    fn visit_signature(&mut self, function: &syn::Signature) {
        self.items.insert(function.ident.to_string());
        syn::visit::visit_signature(self, function);
    }
}

fn read(path: &Path, name: Name, modules: &mut BTreeMap<Name, Module>) {
    for entry in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = entry.file_stem().unwrap().to_str().unwrap();
        let own =
            if ["mod", "lib"].contains(&stem) { name.clone() } else { [&name[..], &[stem.into()]].concat() };
        if entry.is_dir() {
            read(&entry, own, modules);
        } else if entry.extension().is_some_and(|extension| extension == "rs") {
            let file = syn::parse_file(&std::fs::read_to_string(&entry).unwrap()).unwrap();
            modules.entry(own).or_default().visit_file(&file);
        }
    }
}

/// The file that defines what `path` names in the module `at`, if it is one of this crate.
fn definition(modules: &BTreeMap<Name, Module>, at: &[String], path: &[String]) -> Option<Name> {
    let Some((first, rest)) = path.split_first() else { return Some(at.to_vec()) };
    let (child, module) = ([at, std::slice::from_ref(first)].concat(), &modules[at]);
    let import = module.imports.iter().find(|import| import.0 == *first && import.1 != [first.clone()]);
    match first.as_str() {
        "crate" => definition(modules, &[], rest),
        "super" => definition(modules, &at[..at.len() - 1], rest),
        "self" => definition(modules, at, rest),
        // A function may have the name of its file.
        _ if modules.contains_key(&child) && !(rest.is_empty() && module.items.contains(first)) => {
            definition(modules, &child, rest)
        }
        _ => match import.filter(|import| import.1[0] != *first) {
            Some((_, source)) => definition(modules, at, &[source, rest].concat()),
            None => Some(at.to_vec()),
        },
    }
}

/// The files that lie on a circle of imports, or between two.
fn in_circles(modules: &BTreeMap<Name, Module>) -> Vec<String> {
    let edges = modules.iter().flat_map(|(name, module)| {
        let targets = module.paths.iter().filter_map(|path| definition(modules, name, path));
        targets.filter(move |target| target != name).map(move |target| (name.clone(), target))
    });
    let mut edges: BTreeSet<(Name, Name)> = edges.collect();
    loop {
        let (sources, targets): (BTreeSet<Name>, BTreeSet<Name>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(source, target)| targets.contains(source) && sources.contains(target));
        if edges.len() == before {
            return edges.iter().map(|(from, to)| format!("{} → {}", from.join("/"), to.join("/"))).collect();
        }
    }
}

fn circles_of(name: &str) -> Vec<String> {
    let mut modules = BTreeMap::new();
    read(
        &PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "../crates", name, "src"]),
        Vec::new(),
        &mut modules,
    );
    assert!(modules.len() > 10);
    in_circles(&modules)
}

#[test]
fn imports_flow_one_way() {
    for name in ["ldu-engine", "ldu-io"] {
        assert_eq!(circles_of(name), [""; 0], "{name}");
    }
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let mut modules = BTreeMap::<Name, Module>::new();
    for (name, text) in [("", "pub use a::A;"), ("a", "use super::b::B;"), ("b", "fn f(_: crate::A) {}")] {
        let name = Vec::from_iter((!name.is_empty()).then(|| name.to_owned()));
        modules.entry(name).or_default().visit_file(&syn::parse_file(text).unwrap());
    }
    assert_eq!(in_circles(&modules), ["a → b", "b → a"]);
}
