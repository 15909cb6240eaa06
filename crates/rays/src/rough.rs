//! A rough exchange between the walls, which accelerates a solver that follows one flight at a time.

use crate::base::threads;
use crate::boundary::BoundaryFace;
use crate::exchange::Exchange;
use crate::facet::{Facet, Space};
use crate::gas::Primitive;
use crate::mesh::Mesh;
use crate::network::Network;
use crate::refinement::Survey;
use crate::scene::Scene;
use crate::sights::sights;
use crate::sources::Sources;
use crate::surface::{Kind, Surface};
use std::f64::consts::PI;

/// The rays of all the facets together, and the fewest of one facet.
const RAYS: [f64; 2] = [3e4, 32.0];
/// The rays with which a cell looks round.
const SIGHTS: usize = 16;
/// The share of the residual that a response may keep.
const TOLERANCE: f64 = 1e-6;
/// A response leaves out the first flights, which the solver follows by itself. What is left is smooth.
const SKIPPED_FLIGHTS: usize = 2;

/// How the walls of a mesh pass molecules to one another, and to the openings, if none collide.
pub struct WallExchange {
    exchange: Exchange,
    /// For each facet, its face, and its share of that face's area if it accommodates molecules.
    facets: Vec<(usize, f64)>,
    /// For each cell, about the share of all directions in which it sees walls.
    pub enclosures: Vec<f64>,
}

impl WallExchange {
    /// None if no wall sees anything but the far field.
    pub fn new(mesh: &Mesh, faces: &[BoundaryFace], flow: &Primitive) -> Option<Self> {
        let scene = Scene::new(Space::of(mesh), Facet::all(mesh), Surface::all(mesh, faces));
        let mut surfaces = scene.surfaces.iter().zip(Survey::new(&scene).is_exposed);
        if surfaces.all(|(surface, is_exposed)| is_exposed || surface.kind != Kind::Wall) {
            return None;
        }
        let rays = (RAYS[0] / scene.facets.len() as f64).max(RAYS[1]);
        let network = Network::new(&scene, &|_| rays);
        // Walls that are taken to be at rest make the equations symmetric.
        let mut still = faces.to_vec();
        for state in still
            .iter_mut()
            .filter_map(|face| face.properties.state.as_mut())
        {
            state.velocity = Default::default();
        }
        let share = |facet: &Facet| {
            let surface = &scene.surfaces[facet.face];
            let accommodates = surface.kind == Kind::Wall && surface.accommodation > 0.0;
            f64::from(accommodates) * facet.area / mesh.faces[mesh.interior_faces + facet.face].area
        };
        let enclosure = |cell: usize| {
            let sights = sights(&scene, &[], cell, mesh.cells[cell].center, SIGHTS);
            let open = sights
                .iter()
                .filter(|sight| scene.surface(sight.facet as usize).is_opening());
            1.0 - open.map(|sight| f64::from(sight.weight)).sum::<f64>() / (4.0 * PI)
        };
        Some(Self {
            enclosures: threads::each_by(mesh.cells.len(), 64, &enclosure),
            exchange: Exchange::new(&scene, &network, &Sources::new(&scene, &still, flow)),
            facets: scene
                .facets
                .iter()
                .map(|facet| (facet.face, share(facet)))
                .collect(),
        })
    }

    /// If each boundary face released this mass in unit time, the flux that its later flights would bring each wall
    /// face. Nothing may be released in a closed vessel.
    pub fn response(&self, releases: &[f64]) -> Vec<f64> {
        let supplies: Vec<f64> = self
            .facets
            .iter()
            .map(|&(face, share)| share * releases[face])
            .collect();
        let (fluxes, _) = self.exchange.solve(&supplies, true, TOLERANCE);
        let mut response = vec![0.0; releases.len()];
        let arriving =
            (0..SKIPPED_FLIGHTS).fold(fluxes, |fluxes, _| self.exchange.after_a_flight(&fluxes));
        for (&(face, share), flux) in self.facets.iter().zip(arriving) {
            response[face] += share * flux;
        }
        response
    }
}
