//! Finds the file that defines each name which a source file uses.

use super::tokens::{Token, is_word, production_tokens};
use std::collections::{BTreeMap, BTreeSet};

/// The text of each source file, by its path from the workspace's root.
pub type Sources = BTreeMap<String, String>;

/// A name that one file uses and another defines.
pub struct Import<'a> {
    pub file: &'a str,
    pub line: usize,
    pub name: String,
    pub defined_in: &'a str,
    /// Whether the name is the subject of an inherent `impl` block.
    pub is_impl: bool,
}

/// Every import between two files of `sources`. Files that no `mod` line reaches are left out.
pub fn imports(sources: &Sources) -> Vec<Import<'_>> {
    let mut tree = Tree {
        sources,
        crates: BTreeMap::new(),
        modules: Vec::new(),
        mentions: Vec::new(),
    };
    for file in sources.keys() {
        let name = match file.split('/').collect::<Vec<_>>()[..] {
            ["src", "lib.rs"] => "augks".into(),
            ["src", "main.rs"] => "the program".into(),
            ["crates", name, "src", "lib.rs"] => format!("augks_{name}"),
            _ => continue,
        };
        let root = tree.add_module(None, file, file.rsplit_once('/').unwrap().0.into());
        tree.crates.insert(name, root);
        tree.read(root, &production_tokens(&sources[file]));
    }
    let import = |mention: &Mention| {
        let file = tree.modules[mention.module].file;
        match tree.resolve(mention.module, &mention.path, false, 0)? {
            Target::Item(defined_in) if defined_in != file => Some(Import {
                file,
                line: mention.line,
                name: mention.path.join("::"),
                defined_in,
                is_impl: mention.is_impl,
            }),
            _ => None,
        }
    };
    tree.mentions.iter().filter_map(import).collect()
}

#[derive(Default)]
struct Module<'a> {
    file: &'a str,
    /// The folder that holds the files of its submodules.
    folder: String,
    parent: Option<usize>,
    children: BTreeMap<&'a str, usize>,
    items: BTreeSet<&'a str>,
    /// The name and the path of each `use`, public or not. A glob has the name `*`.
    uses: Vec<(&'a str, Vec<&'a str>)>,
}

/// A path that is written in a module.
struct Mention<'a> {
    module: usize,
    line: usize,
    path: Vec<&'a str>,
    is_impl: bool,
}

#[derive(Clone, Copy)]
enum Target<'a> {
    Module(usize),
    /// An item, by the file that defines it.
    Item(&'a str),
    /// Something in a crate outside the workspace.
    Foreign,
}

struct Tree<'a> {
    sources: &'a Sources,
    /// The root module of each crate, as an index into `modules`.
    crates: BTreeMap<String, usize>,
    modules: Vec<Module<'a>>,
    mentions: Vec<Mention<'a>>,
}

impl<'a> Tree<'a> {
    fn add_module(&mut self, parent: Option<usize>, file: &'a str, folder: String) -> usize {
        self.modules.push(Module {
            file,
            folder,
            parent,
            ..Module::default()
        });
        self.modules.len() - 1
    }

    /// Records the contents of `module`, and returns the number of tokens up to its closing brace.
    fn read(&mut self, module: usize, tokens: &[Token<'a>]) -> usize {
        let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
        let (mut at, mut depth) = (0, 0);
        while at < tokens.len() {
            let (line, before) = (tokens[at].line, text(at.wrapping_sub(1)));
            let mut mention = |path, is_impl| {
                self.mentions.push(Mention {
                    module,
                    line,
                    path,
                    is_impl,
                });
            };
            at += 1;
            match text(at - 1) {
                "{" => depth += 1,
                "}" if depth == 0 => break,
                "}" => depth -= 1,
                "mod" => at += self.read_submodule(module, &tokens[at..]),
                "use" if text(at) != "<" => {
                    let mut uses = Vec::new();
                    at += use_tree(&tokens[at..], Vec::new(), &mut uses);
                    if !matches!(before, "pub" | ")") {
                        uses.iter()
                            .for_each(|(_, path)| mention(path.clone(), false));
                    }
                    self.modules[module].uses.extend(uses);
                }
                "impl" if matches!(before, "" | "{" | "}" | ";" | "]") => {
                    if let Some(path) = inherent_subject(&tokens[at..]) {
                        mention(path, true);
                    }
                }
                "struct" | "enum" | "trait" | "type" | "fn" | "const" | "static" if depth == 0 => {
                    self.modules[module].items.insert(text(at));
                }
                "macro_rules" => _ = self.modules[module].items.insert(text(at + 1)),
                // A word before a single colon names a field or a parameter.
                _ if matches!(before, "." | "::" | "fn" | "$") || text(at) == ":" => {}
                word if is_word(word) => mention(path(&tokens[at - 1..]), false),
                _ => {}
            }
        }
        at
    }

    /// Reads the module that `tokens` declare after `mod`, and returns the number of tokens used.
    fn read_submodule(&mut self, parent: usize, tokens: &[Token<'a>]) -> usize {
        let name = tokens[0].text;
        let folder = format!("{}/{name}", self.modules[parent].folder);
        let is_inline = tokens[1].text == "{";
        let file = if is_inline {
            self.modules[parent].file
        } else {
            let candidates = [format!("{folder}.rs"), format!("{folder}/mod.rs")];
            let found = self.sources.keys().find(|file| candidates.contains(file));
            found.unwrap_or_else(|| panic!("the module {folder} has no file"))
        };
        let child = self.add_module(Some(parent), file, folder);
        self.modules[parent].children.insert(name, child);
        if is_inline {
            return 2 + self.read(child, &tokens[2..]);
        }
        self.read(child, &production_tokens(&self.sources[file]));
        2
    }

    /// What `path` means in `module`. `is_prefix` is set if more segments follow it, and `hops`
    /// counts the `use` lines followed so far.
    fn resolve(
        &self,
        module: usize,
        path: &[&str],
        is_prefix: bool,
        hops: usize,
    ) -> Option<Target<'a>> {
        let (name, prefix) = path.split_last()?;
        if prefix.is_empty() {
            let root = self.crates.get(*name).copied().map(Target::Module);
            return root.or_else(|| self.look_up(module, name, is_prefix, hops));
        }
        match self.resolve(module, prefix, true, hops)? {
            // A name that cannot be found there comes from a macro of that module.
            Target::Module(inner) => (self.look_up(inner, name, is_prefix, hops))
                .or(Some(Target::Item(self.modules[inner].file))),
            other => Some(other),
        }
    }

    fn look_up(&self, id: usize, name: &str, is_prefix: bool, hops: usize) -> Option<Target<'a>> {
        // Globs may import from one another, so the search needs an end.
        const MOST_HOPS: usize = 10;
        let module = &self.modules[id];
        match (name, module.parent) {
            _ if hops > MOST_HOPS => return None,
            ("self", _) | ("crate", None) => return Some(Target::Module(id)),
            ("crate", Some(parent)) => return self.look_up(parent, name, is_prefix, hops),
            ("super", parent) => return parent.map(Target::Module),
            _ => {}
        }
        // A function may have the name of a module. Only the module can be a prefix.
        let child = module.children.get(name).copied().map(Target::Module);
        if is_prefix && child.is_some() {
            return child;
        }
        let item = (module.items.contains(name)).then_some(Target::Item(module.file));
        let paths = |bound| module.uses.iter().filter(move |(name, _)| *name == bound);
        let used = paths(name).next().map(|(_, path)| {
            (self.resolve(id, path, is_prefix, hops + 1)).unwrap_or(Target::Foreign)
        });
        let named = match used {
            Some(Target::Module(_)) if is_prefix => used,
            _ => item.or(used).or(child),
        };
        named.or_else(|| {
            paths("*").find_map(|(_, path)| {
                // A glob's own path does not come from a glob.
                if path[0] == name {
                    return None;
                }
                match self.resolve(id, path, true, hops + 1)? {
                    Target::Module(inner) => self.look_up(inner, name, is_prefix, hops + 1),
                    _ => None,
                }
            })
        })
    }
}

/// The segments of the path at the start of `tokens`.
fn path<'a>(tokens: &[Token<'a>]) -> Vec<&'a str> {
    let mut path = Vec::new();
    for pair in tokens.chunks(2).take_while(|pair| is_word(pair[0].text)) {
        path.push(pair[0].text);
        if pair.get(1).is_none_or(|next| next.text != "::") {
            break;
        }
    }
    path
}

/// Adds the names that a `use` tree binds to `uses`, and returns the number of tokens in the tree.
fn use_tree<'a>(
    tokens: &[Token<'a>],
    mut path: Vec<&'a str>,
    uses: &mut Vec<(&'a str, Vec<&'a str>)>,
) -> usize {
    let (mut at, mut name) = (0, None);
    loop {
        match tokens[at].text {
            "," | "}" | ";" => break,
            "{" => {
                while tokens[at].text != "}" {
                    at += 1 + use_tree(&tokens[at + 1..], path.clone(), uses);
                }
                return at + 1;
            }
            "::" | "$" => {}
            "*" => name = Some("*"),
            "as" => (name, at) = (Some(tokens[at + 1].text), at + 1),
            "self" if !path.is_empty() => name = path.last().copied(),
            word => {
                path.push(word);
                name = Some(word);
            }
        }
        at += 1;
    }
    uses.extend(name.map(|name| (name, path)));
    at
}

/// The type that the `tokens` after `impl` give methods to, unless they implement a trait.
fn inherent_subject<'a>(tokens: &[Token<'a>]) -> Option<Vec<&'a str>> {
    let (mut depth, mut subject) = (0, None);
    for (at, token) in tokens.iter().enumerate() {
        match (token.text, depth) {
            ("<", _) => depth += 1,
            (">", _) => depth -= 1,
            ("for", 0) => return None,
            ("{" | "where", 0) => break,
            ("dyn", 0) => {}
            (_, 0) => _ = subject.get_or_insert_with(|| path(&tokens[at..])),
            _ => {}
        }
    }
    subject
}
