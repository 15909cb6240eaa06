//! The flux through each boundary face, from the molecules that the links and the streams bring it.

use crate::base::Vec3;
use crate::gas::Conserved;
use crate::mesh::Mesh;
use crate::network::Network;
use crate::scene::Scene;
use crate::sources::Sources;
use crate::surface::Kind;
use std::f64::consts::PI;

/// What the links carry to one facet, or from it.
#[derive(Clone, Copy, Default)]
struct Traffic {
    /// The sum of the flows, with each momentum taken towards the facet.
    flow: Conserved,
    /// The sum of the sizes of the momenta.
    push: f64,
}

/// All the links of one facet.
#[derive(Clone, Copy, Default)]
struct Tally {
    weight: f64,
    /// The weighted sum of the directions towards the facet.
    heading: Vec3,
    arriving: Traffic,
    emitted: Traffic,
}

impl Tally {
    /// The flow of `traffic`. The mean of its momentum is put along the directions that an even spread of
    /// rays would have, so gas at rest exerts exactly its pressure and no shear.
    fn flow(&self, traffic: &Traffic, normal: &Vec3, area: f64) -> Conserved {
        let mean = traffic.push / self.weight.max(f64::MIN_POSITIVE);
        Conserved {
            momentum: traffic.flow.momentum + mean * (2.0 / 3.0 * area * normal - self.heading),
            ..traffic.flow
        }
    }
}

/// The flows at the boundary faces, each in unit time.
pub struct Loads {
    /// What leaves the gas.
    pub net: Vec<Conserved>,
    /// The mass that arrives.
    pub incident: Vec<f64>,
    /// For each facet, its half of Σ w (H − H′)² over its links, where H is the mass flux that an end emits. It is
    /// the rate at which the network dissipates, as resistors would.
    pub dissipation: Vec<f64>,
}

impl Loads {
    /// `strengths` are the factors on the facets' sources. `streamed` is what the fast streams bring each facet,
    /// and what they enter through it.
    pub fn new(
        mesh: &Mesh,
        (scene, network): (&Scene, &Network),
        (sources, strengths): (&Sources, &[f64]),
        streamed: &[[Conserved; 2]],
    ) -> Self {
        let (mut tallies, mut dissipation) = (
            vec![Tally::default(); scene.facets.len()],
            vec![0.0; scene.facets.len()],
        );
        let faces: Vec<usize> = scene.facets.iter().map(|facet| facet.face).collect();
        network.each_end(|end| {
            let (tally, towards) = (&mut tallies[end.facet], -end.leaves);
            tally.weight += end.weight;
            tally.heading += end.weight * towards;
            let add = |traffic: &mut Traffic, facet: usize, direction: &Vec3| {
                let beam = sources.beam(faces[facet], direction) * (PI * strengths[facet]);
                traffic.flow += beam.flux(&towards) * end.weight;
                traffic.push += beam.moments[2] * end.weight;
                beam.moments[1]
            };
            let drop = add(&mut tally.arriving, end.other, &end.other_leaves)
                - add(&mut tally.emitted, end.facet, &end.leaves);
            dissipation[end.facet] +=
                0.5 * end.weight * drop * drop * scene.surfaces[faces[end.facet]].accommodation;
        });

        let count = scene.surfaces.len();
        let (mut net, mut incident) = (vec![Conserved::default(); count], vec![0.0; count]);
        for ((facet, tally), [brought, entering]) in scene.facets.iter().zip(&tallies).zip(streamed)
        {
            let (surface, normal) = (&scene.surfaces[facet.face], &facet.normal);
            let mut arriving = tally.flow(&tally.arriving, normal, facet.area) + *brought;
            let mut emitted = tally.flow(&tally.emitted, normal, facet.area) * -1.0;
            emitted.momentum = -emitted.momentum;
            let mean = tally.arriving.flow.mass / tally.weight.max(f64::MIN_POSITIVE);
            incident[facet.face] += mean * facet.area + brought.mass;
            if !matches!(surface.kind, Kind::Periodic(_)) {
                let rebound = 2.0 * (1.0 - surface.accommodation) * arriving.momentum.dot(normal);
                arriving = (arriving + emitted - *entering) * surface.accommodation;
                arriving.momentum += rebound * normal;
            }
            if surface.kind == Kind::Wall {
                arriving.mass = 0.0;
            }
            arriving.momentum.component_mul_assign(&sources.free_axes);
            net[facet.face] += arriving;
        }
        for pair in &mesh.periodic_pairs {
            let [first, second] = pair.sides.map(|side| side.index() - mesh.interior_faces);
            let through = net[first] - net[second];
            (net[first], net[second]) = (through, through * -1.0);
        }
        Self {
            net,
            incident,
            dissipation,
        }
    }
}
