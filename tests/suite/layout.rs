//! The source keeps to its layout: imports point down the layers only, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: [&str; 19] = [
    "error",
    "sorting",
    "file",
    "cube",
    "cnf",
    "model",
    "lower",
    "search",
    "preprocess",
    "compiled",
    "engine",
    "encode",
    "flatzinc",
    "problems",
    "format",
    "strategy",
    "api",
    "compare",
    "cli",
];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let below = entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] });
    below.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The paths that a file imports at its top level, each with whether it is exported again.
fn imports(file: &Path) -> Vec<(bool, Vec<String>)> {
    let text = fs::read_to_string(file).unwrap();
    let mut found = Vec::new();
    for (start, _) in text.match_indices("use ") {
        let before = text[..start].rsplit('\n').next().unwrap();
        if !["", "pub ", "pub(crate) ", "pub(super) "].contains(&before) {
            continue;
        }
        let tree = text[start + 4..].split(';').next().unwrap();
        let (stem, leaves) = tree.split_once('{').unwrap_or(("", tree));
        for leaf in leaves.split([',', '}']).filter_map(|leaf| leaf.split_whitespace().next()) {
            found.push((!before.is_empty(), format!("{stem}{leaf}").split("::").map(String::from).collect()));
        }
    }
    found
}

fn root_of(folder: &Path) -> PathBuf {
    folder.join(if folder == source() { "lib.rs" } else { "mod.rs" })
}

/// The file that defines what a path names, as seen from the module `folder`.
fn resolve(folder: &Path, path: &[String]) -> PathBuf {
    let Some((name, rest)) = path.split_first().filter(|(name, _)| *name != "self") else { return root_of(folder) };
    let module = folder.join(name);
    if name == "crate" {
        resolve(&source(), rest)
    } else if name == "super" {
        resolve(folder.parent().unwrap(), rest)
    } else if module.is_dir() {
        resolve(&module, rest)
    } else if module.with_extension("rs").is_file() {
        module.with_extension("rs")
    } else {
        let origin = imports(&root_of(folder)).into_iter().find(|(_, path)| path.last() == Some(name));
        origin.map_or_else(|| root_of(folder), |(_, path)| resolve(folder, &path))
    }
}

fn graph() -> BTreeMap<PathBuf, BTreeSet<PathBuf>> {
    let targets = |file: &PathBuf| {
        let is_root = file.ends_with("mod.rs") || file.ends_with("lib.rs");
        let module = if is_root { file.parent().unwrap().to_owned() } else { file.with_extension("") };
        let is_own = |name: &String| {
            name == "crate"
                || name == "super"
                || module.join(name).is_dir()
                || module.join(name).with_extension("rs").is_file()
        };
        let used = imports(file).into_iter().filter(|(is_exported, path)| !is_exported && is_own(&path[0]));
        used.map(|(_, path)| resolve(&module, &path)).filter(|target| target != file).collect()
    };
    files(&source()).into_iter().map(|file| (file.clone(), targets(&file))).collect()
}

#[test]
fn imports_point_down() {
    let layer = |file: &Path| {
        let top = file.strip_prefix(source()).unwrap().iter().next().unwrap();
        LAYERS.iter().position(|name| Path::new(top).file_stem().unwrap() == *name).unwrap_or(LAYERS.len())
    };
    let graph = graph();
    let edges: Vec<_> =
        graph.iter().flat_map(|(file, targets)| targets.iter().map(move |target| (file, target))).collect();
    let upward: Vec<_> = edges.iter().filter(|(file, target)| layer(target) > layer(file)).collect();
    assert!(edges.len() > 500 && upward.is_empty(), "{upward:#?}");
}

#[test]
fn no_files_import_each_other() {
    let graph = graph();
    let is_in_circle = |start: &&PathBuf| {
        let mut reached = BTreeSet::new();
        let mut waiting = vec![*start];
        while let Some(file) = waiting.pop() {
            waiting.extend(graph[file].iter().filter(|&target| reached.insert(target)));
        }
        reached.contains(start)
    };
    let circling: Vec<_> = graph.keys().filter(is_in_circle).collect();
    assert!(circling.is_empty(), "{circling:#?}");
}
