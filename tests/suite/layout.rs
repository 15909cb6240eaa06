//! Imports run one way: down the list of layers, and never in a cycle between files.
//!
//! This file depends on nothing but the standard library, so `rustc --test` can build it alone.

#[path = "layout/imports.rs"]
mod imports;
#[path = "layout/tokens.rs"]
mod tokens;

use imports::{Import, Sources, imports};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

/// Each layer imports only from itself and from the layers before it.
const LAYERS: &[&str] = &[
    "base",
    "input",
    "mesh",
    "gas",
    "velocity",
    "boundary",
    "source",
    "gks",
    "ugks",
    "boltzmann",
    "rays",
    "solver",
    "case",
    "results",
    "io",
    "api",
    "cli",
];

/// The layer of a file: its crate if that is a layer, and otherwise its top folder.
/// The `lib.rs` of a crate with several layers is in none.
fn layer(file: &str) -> Option<&str> {
    match file.split('/').collect::<Vec<_>>()[..] {
        ["crates", name @ ("boltzmann" | "rays" | "solver"), ..] => Some(name),
        ["src", "main.rs"] => Some("cli"),
        [.., "src", "lib.rs"] => None,
        ["src", folder, ..] | ["crates", _, "src", folder, ..] => {
            Some(folder.trim_end_matches(".rs"))
        }
        _ => None,
    }
}

/// A message for each breach of the rules in `sources`.
fn violations(sources: &Sources) -> Vec<String> {
    let rank = |file| layer(file).and_then(|layer| LAYERS.iter().position(|&it| it == layer));
    let mut found = Vec::new();
    for file in sources.keys() {
        if layer(file).is_some() && rank(file).is_none() {
            found.push(format!("{file} is in none of the layers"));
        }
    }
    let imports = imports(sources);
    let mut graph = Graph::new();
    for import in &imports {
        let (file, from) = (import.file, import.defined_in);
        if import.is_impl {
            found.push(format!(
                "an impl block away from its type: {}",
                describe(import)
            ));
        }
        let edges = graph.entry(file).or_default();
        if !edges.contains_key(from) {
            edges.insert(from, import);
            if rank(file).is_some_and(|own| rank(from) > Some(own)) {
                found.push(format!(
                    "an import from a later layer: {}",
                    describe(import)
                ));
            }
        }
    }
    let mut in_a_cycle = BTreeSet::new();
    for &file in graph.keys() {
        if let Some(cycle) = shortest_cycle(&graph, file).filter(|_| !in_a_cycle.contains(file)) {
            in_a_cycle.extend(cycle.iter().map(|import| import.file));
            let lines: Vec<_> = cycle.into_iter().map(describe).collect();
            found.push(format!("an import cycle:\n  {}", lines.join("\n  ")));
        }
    }
    found
}

fn describe(import: &Import) -> String {
    let Import {
        file,
        line,
        name,
        defined_in,
        ..
    } = import;
    format!("{file}:{line} uses `{name}` of {defined_in}")
}

/// For each file, its first import from each other file.
type Graph<'a> = BTreeMap<&'a str, BTreeMap<&'a str, &'a Import<'a>>>;

/// The shortest chain of imports that leads from `start` back to it, by breadth-first search.
fn shortest_cycle<'a>(graph: &Graph<'a>, start: &'a str) -> Option<Vec<&'a Import<'a>>> {
    let mut seen = BTreeSet::new();
    let mut queue = VecDeque::from([(start, Vec::new())]);
    while let Some((file, chain)) = queue.pop_front() {
        for (&next, &import) in graph.get(file).into_iter().flatten() {
            if seen.insert(next) {
                let chain = [&chain[..], &[import]].concat();
                if next == start {
                    return Some(chain);
                }
                queue.push_back((next, chain));
            }
        }
    }
    None
}

/// Adds the Rust files under `folder`, which is relative to the workspace's `root`.
fn collect(root: &Path, folder: &str, sources: &mut Sources) {
    for entry in fs::read_dir(root.join(folder)).unwrap() {
        let entry = entry.unwrap();
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            collect(root, &path, sources);
        } else if path.ends_with(".rs") {
            sources.insert(path, fs::read_to_string(entry.path()).unwrap());
        }
    }
}

#[test]
fn imports_run_one_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut sources = Sources::new();
    collect(root, "src", &mut sources);
    // A published package holds only the root crate.
    for entry in fs::read_dir(root.join("crates")).into_iter().flatten() {
        let folder = format!("crates/{}/src", entry.unwrap().file_name().display());
        if root.join(&folder).is_dir() {
            collect(root, &folder, &mut sources);
        }
    }
    assert!(imports(&sources).len() > 100, "the sources were not read");
    let found = violations(&sources);
    assert!(found.is_empty(), "\n{}\n", found.join("\n"));
}

/// The violations in a made-up workspace.
fn check(files: &[(&str, &str)]) -> Vec<String> {
    let sources = files.iter().map(|&(path, text)| (path.into(), text.into()));
    violations(&sources.collect())
}

/// The violations in a layer where `a.rs` imports from `b.rs`, which has the given text.
fn check_second_file(text: &str) -> Vec<String> {
    check(&[
        ("src/lib.rs", "mod case;"),
        (
            "src/case/mod.rs",
            "mod a; mod b; #[cfg(test)] mod tests; pub use a::{A, A as Alias}; pub use b::*;",
        ),
        ("src/case/a.rs", "use super::B;\npub struct A<T>(B, T);"),
        ("src/case/b.rs", &format!("pub struct B;\n{text}")),
        ("src/case/tests.rs", "impl super::A<u8> {}"),
    ])
}

#[test]
fn a_cycle_is_found_however_the_import_is_written() {
    for (text, name) in [
        ("use super::a::A;", "super::a::A"),
        ("use crate::{case::{self, A as C,}};", "crate::case::A"),
        ("use super::Alias;", "super::Alias"),
        ("use super::a; fn f(_: a::A<u8>) {}", "a::A"),
        ("use super::*; fn f(_: A<u8>) {}", "A"),
        ("fn f() { crate::case::A::new(); }", "crate::case::A::new"),
        ("mod inner { use super::super::A; }", "super::super::A"),
        ("fn f<'a>(_: &'a super::A<u8>) -> char { '\"' }", "super::A"),
        ("#[cfg(test)] fn f<T, U>() {} use super::A;", "super::A"),
        (
            "struct C { #[cfg(test)] x: u8, y: super::A<u8> }",
            "super::A",
        ),
        ("impl Clone for super::A<u8> {}", "super::A"),
    ] {
        let cycle = format!(
            "an import cycle:\n  src/case/a.rs:1 uses `super::B` of src/case/b.rs\n  \
             src/case/b.rs:2 uses `{name}` of src/case/a.rs"
        );
        assert_eq!(check_second_file(text), [cycle], "{text}");
    }
}

#[test]
fn comments_strings_tests_and_re_exports_are_not_imports() {
    for text in [
        "/// [`super::A`]",
        "/* /* nested */ super::A */",
        r#"const T: &str = "\" super::A";"#,
        r##"const T: &str = r#"" super::A"#;"##,
        "#[cfg(test)] use super::{A, Alias};",
        "#[cfg(test)] mod tests { fn f() {} use crate::case::A; }",
        "#[cfg(test)] impl<T, U> super::A<(T, U)> {}",
        "pub use super::A;",
        "pub(crate) use super::A;",
        "use std::fmt::A; fn f(_: A) {}",
    ] {
        assert_eq!(check_second_file(text), [""; 0], "{text}");
    }
}

#[test]
fn methods_stand_beside_their_type() {
    for text in [
        "impl super::A<u8> {}",
        "use super::A; impl<T: Fn() -> u8> A<T> where for<'a> T: Copy {}",
    ] {
        let found = check_second_file(text);
        let start = "an impl block away from its type: src/case/b.rs:2";
        assert!(found[0].starts_with(start), "{found:?}");
    }
    assert_eq!(
        check_second_file("impl B { fn f(_: impl Copy) {} }"),
        [""; 0]
    );
}

#[test]
fn layers_import_only_from_earlier_layers() {
    let found = check(&[
        ("crates/mesh/src/lib.rs", "pub mod base; pub mod mesh;"),
        ("crates/mesh/src/base.rs", "pub struct Point;"),
        ("crates/mesh/src/mesh.rs", "use crate::base::Point;"),
        ("crates/solver/src/lib.rs", "pub fn solve() {}"),
        (
            "src/lib.rs",
            "mod gas; mod misc; use augks_mesh::{base}; use augks_solver as solver;",
        ),
        (
            "src/gas.rs",
            "use crate::base::Point;\nuse crate::solver::solve;",
        ),
        ("src/misc.rs", ""),
    ]);
    let upward = "an import from a later layer: src/gas.rs:2 uses `crate::solver::solve` of \
                  crates/solver/src/lib.rs";
    assert_eq!(found, ["src/misc.rs is in none of the layers", upward]);
}

#[test]
fn a_cycle_through_a_type_in_mod_rs_is_found() {
    let found = check(&[
        ("src/lib.rs", "mod io;"),
        (
            "src/io/mod.rs",
            "mod a; mod b; struct Shared; fn f() { a::g() }",
        ),
        ("src/io/a.rs", "pub fn g() { super::b::h() }"),
        ("src/io/b.rs", "use super::Shared; pub fn h() {}"),
    ]);
    assert_eq!(found.len(), 1);
    assert_eq!(found[0].lines().count(), 4, "{}", found[0]);
}
