//! Meshes for tests.

use super::{Element, Group, Mesh, RawMesh, Shape};
use crate::base::Vec3;

/// What fills a [`Rectangle`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fill {
    Quadrilaterals,
    /// Each square is cut in two, along alternating diagonals.
    Triangles,
    /// Quadrilaterals and pairs of triangles, as on a chessboard.
    Mixed,
}

/// A grid from the origin to (`width`, `height`), with the patches `left`, `right`, `bottom` and
/// `top` in that order.
#[derive(Clone, Copy, Debug)]
pub struct Rectangle {
    pub nx: usize,
    pub ny: usize,
    pub fill: Fill,
    pub width: f64,
    pub height: f64,
    /// The farthest that an interior node moves along each axis, in grid spacings. It must be below
    /// 0.25.
    pub jitter: f64,
    pub seed: u64,
}

impl Rectangle {
    /// A regular grid on the unit square.
    pub fn new(nx: usize, ny: usize, fill: Fill) -> Self {
        Self {
            nx,
            ny,
            fill,
            width: 1.0,
            height: 1.0,
            jitter: 0.0,
            seed: 0,
        }
    }

    pub fn sized(self, width: f64, height: f64) -> Self {
        Self {
            width,
            height,
            ..self
        }
    }

    pub fn jittered(self, jitter: f64, seed: u64) -> Self {
        Self {
            jitter,
            seed,
            ..self
        }
    }

    pub fn mesh(self) -> Mesh {
        self.raw()
            .build(&mut Vec::new())
            .expect("a rectangle is a valid mesh")
    }

    /// The grid before it is built, with its nodes row by row from the bottom left. Move them to
    /// stretch or bend it.
    pub fn raw(self) -> RawMesh {
        let Self { nx, ny, .. } = self;
        let node = |i: usize, j: usize| (j * (nx + 1) + i) as u32;
        let mut random = Random(self.seed);
        let mut raw = RawMesh::default();
        for j in 0..=ny {
            for i in 0..=nx {
                let is_interior = i % nx != 0 && j % ny != 0;
                let reach = if is_interior { self.jitter } else { 0.0 };
                let x = (i as f64 + reach * random.signed()) / nx as f64;
                let y = (j as f64 + reach * random.signed()) / ny as f64;
                raw.nodes
                    .push(Vec3::new(x * self.width, y * self.height, 0.0));
            }
        }

        let triangle = |nodes| Element {
            shape: Shape::Triangle,
            nodes,
        };
        for j in 0..ny {
            for i in 0..nx {
                let [a, b, c, d] = [
                    node(i, j),
                    node(i + 1, j),
                    node(i + 1, j + 1),
                    node(i, j + 1),
                ];
                raw.cells.extend(match (self.fill, (i + j) % 2) {
                    (Fill::Quadrilaterals, _) | (Fill::Mixed, 0) => {
                        vec![Element {
                            shape: Shape::Quadrilateral,
                            nodes: [a, b, c, d].into(),
                        }]
                    }
                    (_, 0) => vec![triangle([a, b, c].into()), triangle([a, c, d].into())],
                    _ => vec![triangle([a, b, d].into()), triangle([b, c, d].into())],
                });
            }
        }

        let column = |i| (0..ny).map(|j| vec![node(i, j), node(i, j + 1)]).collect();
        let row = |j| (0..nx).map(|i| vec![node(i, j), node(i + 1, j)]).collect();
        let sides = [
            ("left", column(0)),
            ("right", column(nx)),
            ("bottom", row(0)),
            ("top", row(ny)),
        ];
        for (tag, (name, faces)) in (1..).zip(sides) {
            raw.groups.push(Group {
                name: name.into(),
                tag,
                faces,
            });
        }
        raw
    }
}

/// A 1-D mesh with nodes at these x, and the patches `left` and `right` in that order.
pub fn line(nodes: &[f64]) -> Mesh {
    raw_line(nodes)
        .build(&mut Vec::new())
        .expect("a line is a valid mesh")
}

/// The mesh of [`line`] before it is built. The first node is `left`, and the last `right`.
pub fn raw_line(nodes: &[f64]) -> RawMesh {
    let last = nodes.len() as u32 - 1;
    let cell = |first| Element {
        shape: Shape::Line,
        nodes: [first, first + 1].into(),
    };
    let end = |name: &str, tag, node| Group {
        name: name.into(),
        tag,
        faces: vec![vec![node]],
    };
    RawMesh {
        nodes: nodes.iter().map(|&x| Vec3::new(x, 0.0, 0.0)).collect(),
        cells: (0..last).map(cell).collect(),
        groups: vec![end("left", 1, 0), end("right", 2, last)],
        ..RawMesh::default()
    }
}

/// The SplitMix64 sequence from a seed, which jitters the nodes.
struct Random(u64);

impl Random {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A number from −1 to 1.
    fn signed(&mut self) -> f64 {
        self.bits() as i64 as f64 / i64::MAX as f64
    }
}
