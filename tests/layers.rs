//! Holds the imports of `src/` to the layers that docs/architecture.md lists, and free of circles.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

type Module = Vec<String>;

/// The folders in the table of layers, the lowest first.
fn layers() -> Vec<String> {
    let page = fs::read_to_string(format!("{ROOT}/docs/architecture.md")).unwrap();
    let table = page.split("\n## ").find(|section| section.starts_with("Layers")).unwrap();
    let cells = table.lines().filter_map(|line| line.strip_prefix('|')?.split('|').next());
    let names = cells.flat_map(|cell| cell.split('`').filter_map(|name| name.strip_suffix('/')));
    names.map(String::from).collect()
}

/// The code of each module of the library, without comments and tests.
fn read(folder: &Path, module: Module, sources: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = [&module[..], &[name.to_owned()]].concat();
        if path.is_dir() && name != "bin" {
            read(&path, inner, sources);
        } else if path.is_file() && !module.is_empty() && !["tests", "laws"].contains(&name) {
            let text = fs::read_to_string(&path).unwrap();
            let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let code = text.lines().map(|line| line.split("//").next().unwrap());
            let code = code.collect::<Vec<_>>().join("\n");
            sources.insert(if name == "mod" { module.clone() } else { inner }, code);
        }
    }
}

/// The paths of a tree such as `a::{b, c::d}` at the start of `text`, and the text after it.
fn paths(text: &str) -> (Vec<Module>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        loop {
            let (some, after) = paths(rest);
            all.extend(some);
            let end = after.find([',', '}']).unwrap();
            rest = &after[end + 1..];
            if after[end..].starts_with('}') {
                return (all, rest);
            }
        }
    }
    let (name, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap());
    let (tails, rest) = rest.strip_prefix("::").map_or((vec![vec![]], rest), paths);
    (tails.into_iter().map(|tail| [vec![name.to_owned()], tail].concat()).collect(), rest)
}

/// The module that defines what `path` names, as seen from `module`.
fn resolve(sources: &BTreeMap<Module, String>, mut module: Module, path: &[String]) -> Module {
    for (index, name) in path.iter().enumerate() {
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" | "" => {}
            _ if sources.contains_key(&[&module[..], &path[index..=index]].concat()) => {
                module.push(name.clone());
            }
            _ => {
                let is_folder = sources.keys().any(|inner| inner[..inner.len() - 1] == module);
                let code = sources.get(&module).filter(|_| is_folder).map_or("", String::as_str);
                let uses = code.match_indices("use ").flat_map(|(at, _)| paths(&code[at + 4..]).0);
                let mut exports = uses.filter(|used| used.len() > 1 && used.last() == Some(name));
                return match exports.next() {
                    Some(used) => resolve(sources, module, &used),
                    None => module,
                };
            }
        }
    }
    module
}

fn imports(sources: &BTreeMap<Module, String>) -> BTreeMap<&Module, BTreeSet<Module>> {
    let of = |module: &Module, code: &str| {
        let starts = ["crate::", "super::"].into_iter().flat_map(|root| code.match_indices(root));
        let whole = starts.filter(|(at, _)| !code[..*at].ends_with("::"));
        let named = whole.flat_map(|(at, _)| paths(&code[at..]).0);
        named.map(|path| resolve(sources, module.clone(), &path)).collect()
    };
    sources.iter().map(|(module, code)| (module, of(module, code))).collect()
}

fn against_the_layers(sources: &BTreeMap<Module, String>) -> Vec<String> {
    let layers = layers();
    let rank = |module: &Module| layers.iter().position(|layer| Some(layer) == module.first());
    let mut faults = Vec::new();
    for (module, used) in imports(sources) {
        assert!(rank(module).is_some(), "docs/architecture.md does not list {}/", module[0]);
        let higher = used.iter().filter(|used| rank(used) > rank(module));
        faults.extend(higher.map(|used| format!("{} uses {}", module.join("/"), used.join("/"))));
    }
    faults
}

/// A `mod.rs` and the files below it are one module, so only other files make a circle.
fn in_circles(sources: &BTreeMap<Module, String>) -> Vec<String> {
    let imports = imports(sources);
    let reaches_itself = |start: &Module| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(module) = pending.pop() {
            let used = imports.get(module).into_iter().flatten();
            pending.extend(used.filter(|used| !module.starts_with(used) && seen.insert(*used)));
        }
        seen.contains(start)
    };
    sources.keys().filter(|module| reaches_itself(module)).map(|module| module.join("/")).collect()
}

fn library() -> BTreeMap<Module, String> {
    let mut sources = BTreeMap::new();
    read(&Path::new(ROOT).join("src"), Vec::new(), &mut sources);
    sources
}

fn library_with(module: [&str; 2], line: &str) -> BTreeMap<Module, String> {
    let mut sources = library();
    *sources.get_mut(&module.map(String::from)[..]).unwrap() += line;
    sources
}

#[test]
fn each_folder_uses_only_lower_layers() {
    assert_eq!(against_the_layers(&library()), [""; 0]);
    let spoiled = library_with(["sparse", "poly"], "use crate::{control::Error, engine::Center};");
    assert_eq!(against_the_layers(&spoiled), ["sparse/poly uses engine/source"]);
}

#[test]
fn no_files_import_each_other() {
    assert_eq!(in_circles(&library()), [""; 0]);
    let spoiled = library_with(["sparse", "layout"], "use super::Poly;");
    assert!(in_circles(&spoiled).contains(&"sparse/layout".to_owned()));
}
