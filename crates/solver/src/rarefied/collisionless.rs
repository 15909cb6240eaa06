//! The flow that a problem would have if no molecules collided.

use crate::balance::Balance;
use crate::closed::{self, Closed};
use crate::control::allowed_imbalance;
use crate::gas::{Conserved, Primitive};
use crate::gks::Discretisation;
use crate::problem::{Problem, Steady};
use crate::rays::FreeFlow;
use crate::scales::Scales;
use crate::solution::{CellField, Warning};

/// The walls' balance has converged if it keeps less than this share of its residual.
const BALANCED: f64 = 1e-9;
/// The rays are doubted if the size of their facets adds more than this share to the flow.
const TOO_COARSE: f64 = 0.01;

/// A free-molecular flow, with the reasons to doubt it.
pub struct Collisionless {
    pub flow: FreeFlow,
    pub warnings: Vec<Warning>,
}

impl Collisionless {
    /// Solves by rays. Each of the `closed` parts keeps the mass that it starts with.
    pub fn new(problem: &Problem, discr: &Discretisation, closed: &[Closed]) -> Self {
        let (mesh, faces) = (&problem.mesh, discr.boundaries.faces());
        let part_of = closed::places(closed, mesh.cells.len());
        let geometry = problem.geometry.get(mesh, faces);
        let mut flow = FreeFlow::new(&geometry, mesh, faces, &problem.flow, &part_of);

        let factor = |part: &Closed| {
            let mass = |&cell: &usize| flow.cells[cell].state.density * mesh.cells[cell].volume;
            part.mass() / part.cells.iter().map(mass).sum::<f64>()
        };
        let factors: Vec<f64> = closed.iter().map(factor).collect();
        let factor = |cell: usize| part_of[cell].map_or(1.0, |part| factors[part]);
        for (cell, gas) in flow.cells.iter_mut().enumerate() {
            gas.state.density *= factor(cell);
            gas.disturbed_density *= factor(cell);
            gas.stress *= factor(cell);
            gas.heat_flux *= factor(cell);
        }
        for (place, (face, _)) in discr.boundary_faces().enumerate() {
            flow.fluxes[place] = flow.fluxes[place] * factor(face.owner.index());
            flow.incident[place] *= factor(face.owner.index());
        }

        let mut warnings = Vec::new();
        if flow.facet_error > TOO_COARSE {
            warnings.push(Warning::new(
                "The gaps between the walls are too narrow, beside their extent, for the rays to resolve, so the \
                 flow through them may be more than 1% too high. Solve a shorter piece, or a part with `Symmetry`.",
            ));
        }
        if faces.iter().any(|face| face.properties.follows_velocity) {
            warnings.push(Warning::new(
                "`FreeMolecular` takes a `Pressure` boundary as the opening to a vessel at that pressure, and not as \
                 a cut through the gas. Use `Inflow` if that is what you mean, and otherwise `scheme: Augks`.",
            ));
        }
        Self { flow, warnings }
    }

    /// Whether the walls' exchange and the flows through the boundaries balance, and every state has a meaning.
    pub fn is_sound(&self, discr: &Discretisation, scales: &Scales) -> bool {
        let (states, fluxes) = (self.states(), &self.flow.fluxes);
        let is_finite =
            |flux: &Conserved| (flux.mass + flux.momentum.sum() + flux.energy).is_finite();
        self.flow.residual < BALANCED
            && fluxes.iter().all(is_finite)
            && states.iter().all(Primitive::is_valid)
            && Balance::new(discr, scales, &states, fluxes).worst()
                < allowed_imbalance(&Steady::default())
    }

    pub fn states(&self) -> Vec<Primitive> {
        self.flow.cells.iter().map(|gas| gas.state).collect()
    }

    /// The flux through every face, for a [`Log`](crate::log::Log). Those inside the mesh are not known, but for
    /// the ones that join periodic sides.
    pub fn fluxes(&self, discr: &Discretisation) -> Vec<Conserved> {
        let mesh = discr.mesh;
        let mut fluxes = vec![Conserved::default(); mesh.interior_faces];
        fluxes.extend_from_slice(&self.flow.fluxes);
        for pair in &mesh.periodic_pairs {
            fluxes[pair.joined.unwrap_or(pair.sides[0]).index()] = fluxes[pair.sides[0].index()];
        }
        fluxes
    }

    /// Puts the stress and the heat flux of the molecules into `fields`.
    pub fn describe(&self, fields: &mut [CellField]) {
        for (field, gas) in fields.iter_mut().zip(&self.flow.cells) {
            (field.stress, field.heat_flux, field.kinetic) = (gas.stress, gas.heat_flux, true);
        }
    }
}
