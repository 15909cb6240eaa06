//! A record of the case that was solved, which `summary.json` has under `case`.

use super::scales::Scales;
use super::surface::walls;
use crate::case::Case;
use crate::input::literal::Backslashes;
use crate::input::syntax;
use crate::mesh::Mesh;
use crate::solver::Goal;
use serde::{Deserialize, Serialize};

/// The inputs of a case, in the units of its file. Cases with equal inputs have the same results.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Inputs {
    /// The name of the case file, without its extension.
    pub name: String,
    /// The text of a case file, with every `--set` applied.
    pub inputs: String,
    /// The [`mesh_checksum`], in hexadecimal.
    pub mesh_checksum: String,
    /// The names of the boundaries that are walls.
    pub walls: Vec<String>,
    pub reference: Reference,
    /// The tolerance of a steady run.
    pub tolerance: Option<f64>,
    /// The end time of a transient run.
    pub end_time: Option<f64>,
}

/// The case's `reference`, with its defaults filled in.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Reference {
    pub length: f64,
    pub area: f64,
    pub moment_center: [f64; 3],
}

impl Inputs {
    pub fn of(case: &Case) -> Self {
        let (mesh, si) = (&case.problem.mesh, Scales::of(case));
        let (tolerance, end_time) = match case.problem.goal {
            Goal::Steady(run) => (Some(run.tolerance), None),
            Goal::Transient(run) => (None, Some(case.units.clock(run.end_time))),
        };
        Self {
            name: case.name.clone(),
            inputs: case.inputs.0.clone(),
            mesh_checksum: format!("{:08x}", mesh_checksum(mesh)),
            walls: walls(case)
                .map(|wall| mesh.patches[wall.index()].name.clone())
                .collect(),
            reference: Reference {
                length: si.length,
                area: case.reference.area * si.area,
                moment_center: (case.reference.moment_center * si.length).into(),
            },
            tolerance,
            end_time,
        }
    }

    /// Whether `other` differs in nothing but the key `run`.
    pub fn is_same_but_for_run(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|case| keys_but_run(&case.inputs));
        own.is_some() && own == others && self.mesh_checksum == other.mesh_checksum
    }
}

/// The name of the case file is left out of the comparison, because it does not affect the results.
impl PartialEq for Inputs {
    fn eq(&self, other: &Self) -> bool {
        self.inputs == other.inputs && self.mesh_checksum == other.mesh_checksum
    }
}

/// Each top-level key of a case's `text` except `run`, with its value in a standard spelling.
fn keys_but_run(text: &str) -> Option<Vec<(String, String)>> {
    let case = syntax::parse(text, 0, 0, Backslashes::Escapes).ok()?;
    let kept = case.entries().iter().filter(|entry| entry.key != "run");
    Some(
        kept.map(|entry| (entry.key.clone(), entry.value.written(1)))
            .collect(),
    )
}

/// The CRC-32 of the nodes, the cells, the boundaries and the regions of `mesh`.
pub fn mesh_checksum(mesh: &Mesh) -> u32 {
    let mut sum = crc32fast::Hasher::new();
    for coordinate in mesh.nodes.iter().flatten() {
        sum.update(&coordinate.to_le_bytes());
    }
    let mut add = |name: &str, numbers: &mut dyn Iterator<Item = u32>| {
        sum.update(name.as_bytes());
        numbers.for_each(|number| sum.update(&number.to_le_bytes()));
    };
    add(
        "",
        &mut mesh.cells.iter().flat_map(|cell| &cell.nodes).copied(),
    );
    for patch in &mesh.patches {
        let faces = mesh.faces[patch.faces.clone()].iter();
        let name = format!("{} {}", patch.tag, patch.name);
        add(&name, &mut faces.flat_map(|face| &face.nodes).copied());
    }
    for zone in &mesh.zones {
        let name = format!("{} {}", zone.tag, zone.name);
        add(&name, &mut zone.cells.iter().map(|cell| cell.0));
    }
    sum.finalize()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inputs(text: &str, mesh_checksum: &str) -> Inputs {
        Inputs {
            name: String::new(),
            inputs: text.into(),
            mesh_checksum: mesh_checksum.into(),
            walls: Vec::new(),
            reference: Reference {
                length: 1.0,
                area: 1.0,
                moment_center: [0.0; 3],
            },
            tolerance: None,
            end_time: None,
        }
    }

    #[test]
    fn only_the_top_level_run_may_differ_whatever_the_layout() {
        let own = inputs(
            "(gas: Argon, probes: {\"run\": Line(points: 2)}, run: Steady)",
            "a",
        );
        let is_same = |text: &str, checksum| own.is_same_but_for_run(&inputs(text, checksum));
        let other = "(\n\tgas: Argon,\n\trun: Steady(\ntolerance: 1),\n probes: {\"run\": Line(points: 2)})";
        assert!(is_same(other, "a"));
        assert!(!is_same(other, "b"));
        assert!(!is_same(&other.replace("Argon", "Neon"), "a"));
        assert!(!is_same(&other.replace('2', "3"), "a"));
        assert!(!is_same("(gas: ", "a"));
    }
}
