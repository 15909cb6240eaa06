//! Writes meshes and cases, runs the `augks` binary on them, and reads its results.

use serde_json::Value;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

/// What fills a [`Grid`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fill {
    Quadrilaterals,
    /// Each quadrilateral is cut in two.
    Triangles,
    /// Quadrilaterals and pairs of triangles, as on a chessboard.
    Mixed,
}

/// A grid of `nx` by `ny` on the unit square of (s, t).
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub nx: usize,
    pub ny: usize,
    pub fill: Fill,
    /// The names of the sides s = 0, s = 1, t = 0 and t = 1. Sides with one name are one boundary.
    /// If the first is empty, the grid closes into a ring with no sides at s = 0 and s = 1.
    pub sides: [&'static str; 4],
}

impl Grid {
    /// A grid with the sides `left`, `right`, `bottom` and `top`.
    pub fn new(nx: usize, ny: usize, fill: Fill) -> Self {
        Self {
            nx,
            ny,
            fill,
            sides: ["left", "right", "bottom", "top"],
        }
    }

    /// The text of a Gmsh 2.2 file, with the node at (s, t) placed at `map(s, t)`.
    pub fn msh(&self, map: impl Fn(f64, f64) -> [f64; 2]) -> String {
        self.msh_with_names(map, |side, _| self.sides[side].to_owned())
    }

    /// Like [`Self::msh`], but `name(side, place)` gives the group of each face along each side.
    pub fn msh_with_names(
        &self,
        map: impl Fn(f64, f64) -> [f64; 2],
        name: impl FnMut(usize, usize) -> String,
    ) -> String {
        self.write(map, name, |_, _| "gas")
    }

    /// Like [`Self::msh`], but `zone(x, y)` gives the region of the cell whose centre is (x, y).
    pub fn msh_with_zones(
        &self,
        map: impl Fn(f64, f64) -> [f64; 2],
        zone: impl Fn(f64, f64) -> &'static str,
    ) -> String {
        self.write(map, |side, _| self.sides[side].to_owned(), zone)
    }

    fn write(
        &self,
        map: impl Fn(f64, f64) -> [f64; 2],
        mut name: impl FnMut(usize, usize) -> String,
        zone: impl Fn(f64, f64) -> &'static str,
    ) -> String {
        let Self { nx, ny, fill, .. } = *self;
        let ring = self.sides[0].is_empty();
        let node = |i: usize, j: usize| 1 + j * (nx + 1) + i;
        let corner = |i: usize, j: usize| node(if ring { i % nx } else { i }, j);

        let mut file = Msh::default();
        for j in 0..=ny {
            for i in 0..=nx {
                let [x, y] = map(i as f64 / nx as f64, j as f64 / ny as f64);
                file.nodes.push([x, y, 0.0]);
            }
        }
        for (side, i) in [(0, 0), (1, nx)].into_iter().filter(|_| !ring) {
            (0..ny).for_each(|j| file.add(&name(side, j), &[node(i, j), node(i, j + 1)]));
        }
        for (side, j) in [(2, 0), (3, ny)] {
            (0..nx).for_each(|i| file.add(&name(side, i), &[corner(i, j), corner(i + 1, j)]));
        }
        for (i, j) in (0..ny).flat_map(|j| (0..nx).map(move |i| (i, j))) {
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(p, q)| corner(i + p, j + q));
            let zone = |p: f64, q: f64| {
                let [x, y] = map((i as f64 + p) / nx as f64, (j as f64 + q) / ny as f64);
                zone(x, y)
            };
            if fill == Fill::Quadrilaterals || (fill == Fill::Mixed && (i + j) % 2 == 0) {
                file.add(zone(0.5, 0.5), &[a, b, c, d]);
            } else {
                file.add(zone(2.0 / 3.0, 1.0 / 3.0), &[a, b, c]);
                file.add(zone(1.0 / 3.0, 2.0 / 3.0), &[a, c, d]);
            }
        }
        file.text()
    }
}

/// The text of a 1-D Gmsh 2.2 file with cells between `nodes`. The first node and the last are the
/// boundaries `ends`, and the cell centred at x is in the region `zone(x)`.
pub fn line_msh(nodes: &[f64], ends: [&str; 2], zone: impl Fn(f64) -> &'static str) -> String {
    let mut file = Msh {
        nodes: nodes.iter().map(|&x| [x, 0.0, 0.0]).collect(),
        ..Msh::default()
    };
    file.add(ends[0], &[1]);
    file.add(ends[1], &[nodes.len()]);
    for (first, pair) in (1..).zip(nodes.windows(2)) {
        file.add(zone(0.5 * (pair[0] + pair[1])), &[first, first + 1]);
    }
    file.text()
}

/// The nodes of `cells` equal cells from `from` to `to`.
pub fn evenly(from: f64, to: f64, cells: usize) -> Vec<f64> {
    let node = |index| from + (to - from) * index as f64 / cells as f64;
    (0..=cells).map(node).collect()
}

/// A builder of a Gmsh 2.2 file. Its nodes and its physical groups are numbered from 1.
#[derive(Default)]
pub struct Msh {
    pub nodes: Vec<[f64; 3]>,
    /// The dimension and the name of each physical group.
    groups: Vec<(usize, String)>,
    elements: Vec<String>,
}

impl Msh {
    /// Adds a point, a line, a triangle or a quadrilateral to the group `name`.
    pub fn add(&mut self, name: &str, corners: &[usize]) {
        let (dimension, kind) = [(0, 15), (1, 1), (2, 2), (2, 3)][corners.len() - 1];
        self.add_element(name, dimension, kind, corners);
    }

    /// Adds a tetrahedron, a pyramid, a prism or a hexahedron to the group `name`.
    pub fn add_solid(&mut self, name: &str, corners: &[usize]) {
        self.add_element(name, 3, [4, 7, 6, 0, 5][corners.len() - 4], corners);
    }

    fn add_element(&mut self, name: &str, dimension: usize, kind: usize, corners: &[usize]) {
        let group = (dimension, name.to_owned());
        let known = self.groups.iter().position(|known| *known == group);
        let tag = 1 + known.unwrap_or_else(|| {
            self.groups.push(group);
            self.groups.len() - 1
        });
        let corners: Vec<String> = corners.iter().map(usize::to_string).collect();
        let (number, corners) = (self.elements.len() + 1, corners.join(" "));
        self.elements
            .push(format!("{number} {kind} 2 {tag} {tag} {corners}"));
    }

    pub fn text(self) -> String {
        let names = (1..).zip(self.groups);
        let names = names.map(|(tag, (dimension, name))| format!("{dimension} {tag} \"{name}\""));
        let nodes = (1..).zip(self.nodes);
        let nodes = nodes.map(|(tag, [x, y, z])| format!("{tag} {x:e} {y:e} {z:e}"));
        let section = |name: &str, lines: Vec<String>| {
            format!(
                "${name}\n{}\n{}\n$End{name}\n",
                lines.len(),
                lines.join("\n")
            )
        };
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".to_owned()
            + &section("PhysicalNames", names.collect())
            + &section("Nodes", nodes.collect())
            + &section("Elements", self.elements)
    }
}

/// A temporary folder that the binary runs in. Names are relative to it.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with `case.ron`, and `mesh.msh` for it to name.
    pub fn with_case(case: &str, mesh: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("case.ron", case);
        sandbox.write("mesh.msh", mesh);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The names in `folder`, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The binary with `arguments`, not yet started.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_augks"));
        command.args(arguments).current_dir(self.0.path());
        command.env("AUGKS_CACHE", self.path("cache"));
        command
    }

    /// Runs the binary to its end.
    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// Solves `case` into `out`, insists that it converges, and returns the summary.
    #[track_caller]
    pub fn solve(&self, case: &str, options: &[&str]) -> Value {
        self.run(&[&["solve", case, "--out", "out"], options].concat())
            .exits(0);
        self.summary("out")
    }

    /// The `summary.json` in `folder`.
    pub fn summary(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    pub fn table(&self, name: &str) -> Table {
        let mut rows: Vec<_> = self.read(name).lines().map(split_fields).collect();
        let header = rows.remove(0);
        assert!(
            rows.iter().all(|row| row.len() == header.len()),
            "{name} is ragged"
        );
        Table { header, rows }
    }
}

/// What a run of the binary did.
pub struct Outcome {
    /// The exit code, or `None` if a signal killed the process.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The numbers after `label`, on the line of the standard output that starts with it.
    #[track_caller]
    pub fn figures(&self, label: &str) -> Vec<f64> {
        let line = self
            .stdout
            .lines()
            .find_map(|line| line.strip_prefix(label));
        let line = line.unwrap_or_else(|| panic!("no `{label}` in:\n{}", self.stdout));
        let words = line.split([' ', ',']);
        words.filter_map(|word| word.parse().ok()).collect()
    }

    #[track_caller]
    pub fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "it said:\n{}", self.stderr);
        self
    }

    /// Asserts that the standard error contains `words`.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(
            self.stderr.contains(words),
            "no `{words}` in:\n{}",
            self.stderr
        );
        self
    }
}

/// The number at a JSON pointer such as `/boundaries/cylinder/force/0`.
#[track_caller]
pub fn number(summary: &Value, pointer: &str) -> f64 {
    let number = summary.pointer(pointer).and_then(Value::as_f64);
    number.unwrap_or_else(|| panic!("no number at {pointer} in {summary:#}"))
}

/// Asserts that `value` is within the fraction `tolerance` of `expected`.
#[track_caller]
pub fn assert_close(value: f64, expected: f64, tolerance: f64) {
    let error = (value / expected - 1.0).abs();
    assert!(
        error <= tolerance,
        "{value} is off {expected} by {error:.2e}, over {tolerance:e}"
    );
}

/// A CSV file.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn texts(&self, column: &str) -> Vec<&str> {
        let index = self.header.iter().position(|name| name == column);
        let index = index.unwrap_or_else(|| panic!("no `{column}` in {:?}", self.header));
        self.rows.iter().map(|row| row[index].as_str()).collect()
    }

    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.texts(column)
            .into_iter()
            .map(|text| text.parse().unwrap())
            .collect()
    }
}

fn split_fields(line: &str) -> Vec<String> {
    let (mut fields, mut field) = (Vec::new(), String::new());
    let mut quoted = false;
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' if quoted && characters.next_if_eq(&'"').is_some() => field.push('"'),
            '"' => quoted = !quoted,
            ',' if !quoted => fields.push(std::mem::take(&mut field)),
            _ => field.push(character),
        }
    }
    fields.push(field);
    fields
}

/// A stream over a flat plate, on a mesh so small that it solves in a moment.
pub fn tiny_plate(fill: Fill) -> Sandbox {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Argon,
        flow: (mach: 2, temperature: 273, knudsen: 0.1),
        reference: (length: 0.5),
        boundaries: {
            "plate, lower": Wall(temperature: 273),
            "far": Freestream,
        },
        probes: {"across": Line(from: [0.5, 0], to: [0.5, 0.75], points: 4)},
    )"#;
    let grid = Grid {
        sides: ["far", "far", "plate, lower", "far"],
        ..Grid::new(6, 4, fill)
    };
    Sandbox::with_case(CASE, &grid.msh(|s, t| [s, 0.5 * t]))
}
