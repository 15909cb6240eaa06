//! The acceleration of a rarefied flow in which molecules strike the walls many times.
//!
//! A sweep follows the molecules for one flight. The mass that it leaves out of balance is released at the nearest
//! walls, and the [exchange between the walls](WallExchange) says at once where all its later flights would take it.

use crate::base::threads;
use crate::boundary::BoundaryFace;
use crate::gas::{Conserved, Primitive};
use crate::gks::{Discretisation, Interface};
use crate::mesh::CellId;
use crate::rays::WallExchange;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

/// Sweeps need no help if a molecule strikes fewer walls than this after its first flights.
const FEW_BOUNCES: f64 = 2.0;
/// A cell takes full part if it sees walls in this share of all directions. The molecules of one in the open never
/// reach the nearest wall, which may be a narrow crevice.
const ENCLOSED: f64 = 0.8;
/// The passes that smooth the gains. A jump between two cells would leave an imbalance of its own, which can grow.
const SMOOTHING: usize = 10;
/// A boundary that holds its pressure can take twice the molecules that an opening would, so its flow gets this
/// share of the response.
const HELD_SHARE: f64 = 0.5;

pub struct Chamber {
    exchange: WallExchange,
    /// For each cell, the nearest face of a wall that accommodates molecules, unless the cell is in a closed part.
    nearest: Vec<Option<usize>>,
    share: f64,
    /// The most walls that a molecule strikes before it leaves, on average.
    pub bounces: f64,
}

/// For each cell, the nearest of the boundary faces that are `wanted`, by Dijkstra's search.
fn nearest_faces(discr: &Discretisation, wanted: &[bool]) -> Vec<Option<usize>> {
    let mut nearest = vec![None; discr.mesh.cells.len()];
    let mut queue = BinaryHeap::new();
    for (place, (face, _)) in discr
        .boundary_faces()
        .enumerate()
        .filter(|(place, _)| wanted[*place])
    {
        queue.push(Reverse((
            face.from_left.norm().to_bits(),
            face.owner.0,
            place,
        )));
    }
    while let Some(Reverse((distance, cell, place))) = queue.pop() {
        if nearest[cell as usize].is_none() {
            nearest[cell as usize] = Some(place);
            for (other, offset) in discr.mesh.around(CellId(cell)) {
                queue.push(Reverse((
                    (f64::from_bits(distance) + offset.norm()).to_bits(),
                    other.0,
                    place,
                )));
            }
        }
    }
    nearest
}

impl Chamber {
    /// None if the molecules leave too soon for it to help. The level of a part that `is_closed` is set elsewhere.
    pub fn new(
        discr: &Discretisation,
        flow: &Primitive,
        is_closed: &dyn Fn(CellId) -> bool,
    ) -> Option<Self> {
        let is_wall = |(face, boundary): (&Interface, &BoundaryFace)| {
            boundary.properties.is_solid
                && boundary.specular_share() < 1.0
                && face.area > 0.0
                && !is_closed(face.owner)
        };
        let walls: Vec<bool> = discr.boundary_faces().map(is_wall).collect();
        if !walls.contains(&true) {
            return None;
        }
        let faces = discr.boundaries.faces();
        let exchange = WallExchange::new(discr.mesh, faces, flow)?;
        let areas = discr
            .boundary_faces()
            .zip(&walls)
            .map(|((face, _), &is_wall)| face.area * f64::from(is_wall));
        let bounces = exchange
            .response(&areas.collect::<Vec<_>>())
            .into_iter()
            .fold(0.0, f64::max);
        let is_held = faces.iter().any(|face| face.properties.follows_velocity);
        (bounces > FEW_BOUNCES).then(|| Self {
            exchange,
            nearest: nearest_faces(discr, &walls),
            share: if is_held { HELD_SHARE } else { 1.0 },
            bounces,
        })
    }

    /// The density that each cell would gain, if the cells' net `outflows` went on flying from wall to wall.
    pub fn gains(&self, discr: &Discretisation, outflows: &[Conserved]) -> Vec<f64> {
        let faces = discr.boundaries.faces();
        let mut releases = vec![0.0; faces.len()];
        let share = |cell: usize| {
            (self.exchange.enclosures[cell] / ENCLOSED)
                .clamp(0.0, 1.0)
                .powi(2)
        };
        for (cell, outflow) in outflows.iter().enumerate() {
            self.nearest[cell]
                .inspect(|&face| releases[face] -= self.share * share(cell) * outflow.mass);
        }
        let fluxes = self.exchange.response(&releases);
        let gain = |face: usize| {
            Some(2.0 * PI.sqrt() * fluxes[face] / faces[face].properties.state?.probable_speed())
        };
        let mut gains = threads::each(outflows.len(), |cell| {
            share(cell) * self.nearest[cell].and_then(gain).unwrap_or(0.0)
        });
        for _ in 0..SMOOTHING {
            gains = threads::each(gains.len(), |cell| {
                let near = discr
                    .mesh
                    .neighbours(CellId(cell as u32))
                    .map(|other| gains[other.index()]);
                let (sum, count) = near.fold((gains[cell], 1.0), |(sum, count), gain| {
                    (sum + gain, count + 1.0)
                });
                sum / count
            });
        }
        gains
    }
}
