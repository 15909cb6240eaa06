//! Writes 3-D meshes.

use crate::support::Msh;
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::FRAC_PI_4;

pub type Point = [f64; 3];

/// What fills each cube of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solid {
    Hexahedra,
    /// Two prisms, with their axes along the third direction.
    Prisms,
    /// Twelve tetrahedra round the cube's centre.
    Tetrahedra,
    /// Hexahedra, prisms, tetrahedra and pyramids. It can be used only in a mesh of one block.
    Mixed,
}

const CUBE: [[usize; 3]; 8] = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 1],
    [1, 1, 1],
    [0, 1, 1],
];
/// The corners of each side of a cube. The bottom and the top come first.
const SIDES: [[usize; 4]; 6] = [
    [0, 1, 2, 3],
    [4, 5, 6, 7],
    [0, 1, 5, 4],
    [1, 2, 6, 5],
    [2, 3, 7, 6],
    [3, 0, 4, 7],
];

/// Structured blocks of cells, whose coincident nodes are merged.
#[derive(Default)]
pub struct Blocks {
    file: Msh,
    numbers: HashMap<[i64; 3], usize>,
    /// The sides of cubes that no other cube has, with the faces that each is cut into.
    open: BTreeMap<[usize; 4], Vec<Vec<usize>>>,
}

/// The two triangles of a quadrilateral, which is cut through its lowest node.
fn halves(mut corners: [usize; 4]) -> Vec<Vec<usize>> {
    let lowest = (0..4).min_by_key(|&corner| corners[corner]).unwrap();
    corners.rotate_left(lowest);
    let [a, b, c, d] = corners;
    vec![vec![a, b, c], vec![a, c, d]]
}

impl Blocks {
    fn node(&mut self, point: Point) -> usize {
        let key = point.map(|part| (part * 1e9).round() as i64);
        *self.numbers.entry(key).or_insert_with(|| {
            self.file.nodes.push(point);
            self.file.nodes.len()
        })
    }

    fn mean(&self, corners: &[usize]) -> Point {
        let sum = |axis: usize| {
            corners
                .iter()
                .map(|&node| self.file.nodes[node - 1][axis])
                .sum::<f64>()
        };
        [0, 1, 2].map(|axis| sum(axis) / corners.len() as f64)
    }

    /// Adds a grid on the unit cube, placed by `map`, without the cubes whose centres are `hollow`.
    pub fn add(
        &mut self,
        counts: [usize; 3],
        solid: Solid,
        map: impl Fn(Point) -> Point,
        hollow: impl Fn(Point) -> bool,
    ) {
        let places = |[nx, ny, nz]: [usize; 3]| {
            (0..nx * ny * nz).map(move |n| [n % nx, n / nx % ny, n / (nx * ny)])
        };
        let point =
            |place: [usize; 3]| map([0, 1, 2].map(|axis| place[axis] as f64 / counts[axis] as f64));
        places(counts.map(|count| count + 1)).for_each(|place| _ = self.node(point(place)));
        for [i, j, k] in places(counts) {
            let cube = CUBE.map(|[p, q, r]| self.node(point([i + p, j + q, k + r])));
            let center = self.mean(&cube);
            // How many of the cube's sides are cut in two, and whether it has a node at its centre.
            let (cut, centred) = match (solid, (i + j) % 3, k % 2) {
                _ if hollow(center) => continue,
                (Solid::Hexahedra, ..) | (Solid::Mixed, 0, _) => (0, false),
                (Solid::Prisms, ..) | (Solid::Mixed, 1, 0) => (2, false),
                (Solid::Mixed, 1, _) => (2, true),
                (Solid::Mixed, ..) => (0, true),
                (Solid::Tetrahedra, ..) => (6, true),
            };
            self.fill(cube, cut, centred.then_some(center));
        }
    }

    fn fill(&mut self, cube: [usize; 8], cut: usize, center: Option<Point>) {
        let mut faces = Vec::new();
        for (place, side) in SIDES.into_iter().enumerate() {
            let mut corners = side.map(|corner| cube[corner]);
            let parts = if place < cut {
                halves(corners)
            } else {
                vec![corners.to_vec()]
            };
            faces.extend(parts.clone());
            corners.sort();
            if self.open.remove(&corners).is_none() {
                self.open.insert(corners, parts);
            }
        }
        let cells: Vec<Vec<usize>> = match center.map(|center| self.node(center)) {
            Some(apex) => faces
                .iter()
                .map(|face| [face, &[apex][..]].concat())
                .collect(),
            None if cut == 0 => vec![cube.to_vec()],
            None => (0..2)
                .map(|half| [&faces[half][..], &faces[2 + half]].concat())
                .collect(),
        };
        cells
            .iter()
            .for_each(|cell| self.file.add_solid("gas", cell));
    }

    /// The text of the mesh file. `name` gives the group of the boundary face at a point.
    pub fn msh(mut self, name: impl Fn(Point) -> &'static str) -> String {
        for (corners, faces) in std::mem::take(&mut self.open) {
            let name = name(self.mean(&corners));
            faces.iter().for_each(|face| self.file.add(name, face));
        }
        self.file.text()
    }
}

/// A box from the origin to `size`, with the sides `left`, `right`, `bottom`, `top`, `back` and
/// `front`. The nodes inside move by up to `warp` of its size, which warps the faces.
pub fn brick(counts: [usize; 3], solid: Solid, size: Point, warp: f64) -> String {
    let mut blocks = Blocks::default();
    let map = |at: Point| {
        let inside = at.iter().map(|t| 4.0 * t * (1.0 - t)).product::<f64>();
        let wave = |axis: usize| (17.0 * at[(axis + 1) % 3] + 29.0 * at[(axis + 2) % 3]).sin();
        [0, 1, 2].map(|axis| size[axis] * (at[axis] + warp * inside * wave(axis)))
    };
    blocks.add(counts, solid, map, |_| false);
    blocks.msh(|at| {
        let distance = |side: usize| (at[side / 2] / size[side / 2] - (side % 2) as f64).abs();
        let side = (0..6).find(|&side| distance(side) < 1e-9).unwrap();
        ["left", "right", "bottom", "top", "back", "front"][side]
    })
}

/// Six blocks between a `body` of radius 1 and a `farfield` that is set back from it, each with
/// `across` cells to a side and `outward` in depth.
pub fn round_a_sphere(across: usize, outward: usize, solid: Solid) -> String {
    let radius = |depth: f64, cosine: f64| {
        1.0 + (3.5 + 1.3 * cosine) * (3.3 * depth).exp_m1() / 3.3f64.exp_m1()
    };
    shell([across, outward], solid, radius)
}

/// Six blocks between a `body` of radius 1 and a `farfield`. `radius` is that of a node, given its depth from 0
/// to 1 and the cosine of its angle from the x axis.
pub fn shell(
    [across, outward]: [usize; 2],
    solid: Solid,
    radius: impl Fn(f64, f64) -> f64,
) -> String {
    let mut blocks = Blocks::default();
    for side in 0..6 {
        let map = |[s, t, depth]: Point| {
            let slope = |t: f64| (FRAC_PI_4 * (2.0 * t - 1.0)).tan();
            let mut way = [[-1.0, 1.0][side % 2], slope(s), slope(t)];
            way.rotate_right(side / 2);
            let length = way.iter().map(|part| part * part).sum::<f64>().sqrt();
            way.map(|part| part * radius(depth, way[0] / length) / length)
        };
        blocks.add([across, across, outward], solid, map, |_| false);
    }
    blocks.msh(|[x, y, z]| {
        if x.hypot(y).hypot(z) < 1.5 {
            "body"
        } else {
            "farfield"
        }
    })
}
