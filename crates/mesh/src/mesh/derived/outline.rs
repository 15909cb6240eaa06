//! Finds the walls that are drawn far more finely than the cells beside them, as one from a table of points
//! is, and chooses the nodes that they keep.

use super::draft::Draft;
use super::triangulation::Triangulation;
use crate::mesh::{Face, Mesh, PatchId};

/// A wall face is far too fine if a cell within two layers is this many times as wide as the face is long, and
/// has this many times the area of the face's own cell.
const WIDER: f64 = 5.0;
const LARGER: f64 = 20.0;
/// A stretch of wall with fewer such faces than this is left alone.
const FEW: usize = 8;
/// A new face is this share of the width of the largest cell within three layers, but spans no more of a
/// curve than `TURN` radians. A stretch ends where that is less than `GAIN` times the length of the old face.
const SPACING: f64 = 0.5;
const TURN: f64 = 0.09;
const GAIN: f64 = 1.5;
/// A node at which the wall turns by more than this is a corner.
const CORNER: f64 = 0.3;

/// A smooth stretch of wall that is too fine.
pub struct Stretch {
    /// Its nodes in order, with the gas on their left.
    pub nodes: Vec<u32>,
    /// The length that a face should have, at each of its present faces.
    pub spacings: Vec<f64>,
}

impl Stretch {
    /// The places in [`Self::nodes`] of those that are kept: both ends, and others at the right spacing.
    pub fn kept(&self, draft: &Draft) -> Vec<usize> {
        let steps = self.nodes.array_windows().zip(&self.spacings);
        let mut marks = vec![0.0];
        for (&ends, spacing) in steps {
            marks.push(marks[marks.len() - 1] + draft.length(ends) / spacing);
        }
        let total = marks[marks.len() - 1];
        let faces = total.ceil() as usize;
        let nearest = |face: usize| {
            let wanted = total * face as f64 / faces as f64;
            let above = marks
                .partition_point(|&mark| mark < wanted)
                .clamp(1, marks.len() - 1);
            above - usize::from(wanted - marks[above - 1] < marks[above] - wanted)
        };
        let mut kept: Vec<usize> = (0..=faces).map(nearest).collect();
        kept.dedup();
        kept
    }
}

/// The length that a face should have, and whether it is far finer than that. `turn` is the angle by which
/// the wall turns along it.
fn spacing(cells: &Triangulation, mesh: &Mesh, face: &Face, turn: f64) -> (f64, bool) {
    let draft = &*cells.draft;
    let largest = |nodes: &[u32]| {
        cells
            .cells(nodes)
            .map(|corners| draft.area(corners))
            .fold(0.0, f64::max)
    };
    let width = |area: f64| (area * 4.0 / 3_f64.sqrt()).sqrt();
    let (ring, length) = (
        cells.ring(&face.nodes),
        draft.length([face.nodes[0], face.nodes[1]]),
    );
    let area = largest(&ring);
    (
        (SPACING * width(largest(&cells.ring(&ring)))).min(length * TURN / turn),
        width(area) > WIDER * length && area > LARGER * draft.area(&mesh[face.owner].nodes),
    )
}

/// The stretches of the walls of `mesh` that are too fine. `cells` is its draft, as it stands.
pub fn stretches(
    cells: &Triangulation,
    mesh: &Mesh,
    is_wall: &dyn Fn(PatchId) -> bool,
) -> Vec<Stretch> {
    let mut meeting = vec![0; mesh.nodes.len()];
    for face in &mesh.faces[mesh.interior_faces..] {
        face.nodes
            .iter()
            .for_each(|&node| meeting[node as usize] += 1);
    }
    let turn = |one: &Face, other: &Face| one.normal.angle(&other.normal);
    let mut stretches = Vec::new();
    for (_, patch) in (0..)
        .map(PatchId)
        .zip(&mesh.patches)
        .filter(|(id, _)| is_wall(*id))
    {
        let mut faces: Vec<&Face> = mesh.faces[patch.faces.clone()].iter().collect();
        let mut chains = Vec::new();
        // A patch may list a chain of faces in either direction.
        for [this, next] in [[1, 0], [0, 1]] {
            let follows = |one: &&Face, other: &&Face| {
                one.nodes[this] == other.nodes[next]
                    && meeting[one.nodes[this] as usize] == 2
                    && turn(one, other) < CORNER
            };
            let (long, single): (Vec<_>, Vec<_>) =
                faces.chunk_by(follows).partition(|chain| chain.len() > 1);
            chains.extend(long.into_iter().map(|chain| match this {
                1 => chain.to_vec(),
                _ => chain.iter().rev().copied().collect(),
            }));
            faces = single.concat();
        }
        for chain in chains {
            let measure = |(place, face): (usize, &&Face)| {
                let (before, after) = (place.saturating_sub(2), (place + 2).min(chain.len() - 1));
                let (spacing, is_far_finer) = spacing(
                    cells,
                    mesh,
                    face,
                    turn(chain[before], chain[after]) / (after - before) as f64,
                );
                let ends = [face.nodes[0], face.nodes[1]];
                (
                    ends,
                    spacing,
                    spacing > GAIN * cells.draft.length(ends),
                    is_far_finer,
                )
            };
            let measured: Vec<_> = chain.iter().enumerate().map(measure).collect();
            for run in measured.chunk_by(|one, other| one.2 == other.2) {
                if run[0].2 && run.iter().filter(|face| face.3).count() >= FEW {
                    stretches.push(Stretch {
                        nodes: run
                            .iter()
                            .map(|face| face.0[0])
                            .chain([run[run.len() - 1].0[1]])
                            .collect(),
                        spacings: run.iter().map(|face| face.1).collect(),
                    });
                }
            }
        }
    }
    stretches
}
