//! Renumbering a mesh, turning it by quarters or rescaling it changes no coefficient.

use crate::mesh_files::assert_same_loads;
use crate::property::check;
use crate::support::{Msh, Sandbox};
use proptest::prelude::*;
use serde_json::Value;

/// The number of grid squares along and across the ramp.
const NX: usize = 5;
const NY: usize = 3;

/// A stream over a ramp, on an uneven mesh of quadrilaterals and triangles.
#[derive(Clone, Debug)]
struct Ramp {
    nodes: Vec<[f64; 3]>,
    /// The physical group of each element, and its corners counted from 0.
    elements: Vec<(&'static str, Vec<usize>)>,
    angle: usize,
    length: f64,
}

impl Ramp {
    /// For each node of the grid, `choices` has its shift along x and y in grid spacings, and whether
    /// the square above and to the right of it is cut into triangles.
    fn new(choices: Vec<([f64; 2], bool)>) -> Self {
        let node = |i: usize, j: usize| j * (NX + 1) + i;
        let (mut nodes, mut elements) = (Vec::new(), Vec::new());
        for (i, j) in (0..=NY).flat_map(|j| (0..=NX).map(move |i| (i, j))) {
            let ([dx, dy], is_cut) = choices[node(i, j)];
            let [x, y] = [0.2 * (i as f64 + dx), 0.2 * (j as f64 + dy)];
            nodes.push([x, y + 0.2 * x, 0.0]);
            if i < NX && j % NY == 0 {
                let group = if j == 0 { "ramp" } else { "far" };
                elements.push((group, vec![node(i, j), node(i + 1, j)]));
            }
            if j < NY && i % NX == 0 {
                elements.push(("far", vec![node(i, j), node(i, j + 1)]));
            }
            if i < NX && j < NY {
                let [a, b, c, d] = [
                    node(i, j),
                    node(i + 1, j),
                    node(i + 1, j + 1),
                    node(i, j + 1),
                ];
                match is_cut {
                    false => elements.push(("gas", vec![a, b, c, d])),
                    true => elements.extend([("gas", vec![a, b, c]), ("gas", vec![a, c, d])]),
                }
            }
        }
        Self {
            nodes,
            elements,
            angle: 0,
            length: 1.0,
        }
    }

    /// The same ramp with its nodes and elements in any order, and each element listed from any
    /// corner in either direction.
    fn renumbered(self) -> impl Strategy<Value = Self> {
        let numbers = Just(Vec::from_iter(0..self.nodes.len())).prop_shuffle();
        let elements = Just(self.elements.clone()).prop_shuffle();
        let listings =
            prop::collection::vec(any::<(prop::sample::Index, bool)>(), self.elements.len());
        (numbers, elements, listings).prop_map(move |(numbers, elements, listings)| {
            let mut ramp = Self {
                elements,
                ..self.clone()
            };
            for (&number, &node) in numbers.iter().zip(&self.nodes) {
                ramp.nodes[number] = node;
            }
            for ((_, corners), (first, is_reversed)) in ramp.elements.iter_mut().zip(listings) {
                corners.iter_mut().for_each(|node| *node = numbers[*node]);
                let first = first.index(corners.len());
                corners.rotate_left(first);
                if is_reversed {
                    corners.reverse();
                }
            }
            ramp
        })
    }

    fn turned(mut self, quarters: usize) -> Self {
        for [x, y, _] in &mut self.nodes {
            (0..quarters).for_each(|_| (*x, *y) = (-*y, *x));
        }
        self.angle += 90 * quarters;
        self
    }

    fn rescaled(mut self, factor: f64) -> Self {
        self.nodes.iter_mut().flatten().for_each(|x| *x *= factor);
        self.length *= factor;
        self
    }

    fn solve(self, scheme: &str) -> Value {
        let mut file = Msh::default();
        file.nodes = self.nodes;
        for (group, corners) in self.elements {
            file.add(
                group,
                &corners.iter().map(|node| node + 1).collect::<Vec<_>>(),
            );
        }
        let case = format!(
            r#"(mesh: "mesh.msh", gas: Argon, reference: (length: {:e}),
                flow: (mach: 1.5, angle_of_attack: {}, temperature: 273, knudsen: 0.05),
                boundaries: {{"ramp": Wall(temperature: 300), "far": Freestream}},
                velocities: GaussHermite(points: [12, 12]), run: Steady(tolerance: 1e-8))"#,
            self.length, self.angle
        );
        let options = ["--scheme", scheme, "--threads", "1"];
        Sandbox::with_case(&case, &file.text()).solve("case.ron", &options)
    }
}

#[test]
fn no_coefficient_depends_on_numbering_direction_or_size() {
    let choices = (prop::array::uniform2(0.0..0.2), any::<bool>());
    let ramps = prop::collection::vec(choices, (NX + 1) * (NY + 1)).prop_map(Ramp::new);
    let pairs = ramps.prop_flat_map(|ramp| (Just(ramp.clone()), ramp.renumbered()));
    let (mut schemes, mut quarters) = (
        ["gks", "gks", "gks", "ugks", "augks", "augks"]
            .into_iter()
            .cycle(),
        (1..=3).cycle(),
    );
    // Each case takes four solves, which is too slow to shrink.
    check(
        6,
        (pairs, -6.0..6.0).no_shrink(),
        |((ramp, renumbered), exponent)| {
            let scheme = schemes.next().unwrap();
            let expected = ramp.clone().solve(scheme);
            for (change, other) in [
                ("renumbered", renumbered),
                ("turned", ramp.clone().turned(quarters.next().unwrap())),
                ("rescaled", ramp.rescaled(10_f64.powf(exponent))),
            ] {
                println!("{scheme}, {change}");
                assert_same_loads(&other.solve(scheme), &expected, &["/cd", "/cl"], 1e-5);
            }
        },
    );
}
