//! The sizes against which a run judges "small", so that no default depends on the user's units,
//! reference length or Mach number.

use crate::base::{Vec3, threads};
use crate::boundary::BoundaryFace;
use crate::channels::Channels;
use crate::gas::{Conserved, Primitive, Scalars, Variables};
use crate::gks::{Discretisation, Interface};
use crate::problem::Problem;

/// Gas thinner than this share of the filling counts for less in the residual.
const THIN: f64 = 1e-3;

pub struct Scales {
    /// How far the boundaries and the initial state are from the free stream, up to 1: about the
    /// Mach number in a slow flow.
    pub disturbance: f64,
    /// Whether nothing disturbs the free stream. Then `disturbance` is 1.
    pub is_undisturbed: bool,
    /// About the radius of a body, or the gap of a channel.
    pub length: f64,
    /// The greatest speed that the free stream or the boundaries give the gas.
    pub speed: f64,
    /// The mean free path of [`Problem::filling`], over `length`.
    pub knudsen: f64,
    /// The density of [`Problem::filling`].
    pub density: f64,
    pub channels: Channels,
}

/// The size of a difference between two states, relative to the first.
pub fn distance(from: &Variables, to: &Variables) -> f64 {
    let change = from.relative_change(to);
    change.dot(&change).sqrt()
}

/// About the speed that the differences in the pressure outside can give the gas, up to √(2RT).
fn driven_speed(discr: &Discretisation) -> f64 {
    let pressures = discr
        .boundary_faces()
        .filter_map(|(_, boundary)| boundary.properties.outside_pressure);
    let (low, high) = pressures.fold((f64::INFINITY, 0.0), |(low, high), p| {
        (p.min(low), p.max(high))
    });
    if high > low {
        (1.0 - low / high).sqrt()
    } else {
        0.0
    }
}

impl Scales {
    pub fn new(problem: &Problem, discr: &Discretisation) -> Self {
        let flow = problem.flow.variables();
        let push = |(face, boundary): (&Interface, &BoundaryFace)| match boundary {
            _ if boundary.specular_share() == 1.0 => flow.velocity.dot(&face.normal).abs(),
            _ => boundary
                .properties
                .imposed(&flow)
                .map_or(0.0, |state| distance(&flow, &state)),
        };
        let initial = problem
            .initial
            .iter()
            .map(|state| distance(&flow, &state.variables()));
        let disturbance = discr
            .boundary_faces()
            .map(push)
            .chain(initial)
            .fold(0.0, f64::max);

        let mesh = discr.mesh;
        let volume: f64 = mesh.cells.iter().map(|cell| cell.volume).sum();
        let walls = || discr.walls().map(|(face, _)| face);
        let area: f64 = walls().map(|face| face.area).sum();
        let (length, channels) = if area > 0.0 && mesh.dimension > 1 {
            let position = |face: &Interface| mesh[face.owner].center + face.from_left;
            let middle =
                mesh.net(walls().map(|face| position(face) * face.area).sum::<Vec3>() / area);
            let farthest = walls()
                .map(|face| (position(face) - middle).norm() + face.size)
                .fold(0.0, f64::max);
            (
                farthest.min(2.0 * volume / area),
                Channels::new(discr, farthest),
            )
        } else {
            let (low, high) = mesh.bounds();
            (0.5 * (high - low).norm(), Channels::default())
        };
        let speed = discr.domain.faces[0]
            .stream
            .max(flow.velocity.norm())
            .max(driven_speed(discr));
        let is_undisturbed = disturbance < 1e-12;
        let filling = problem.filling();
        Self {
            knudsen: problem.gas.mean_free_path(&filling) / length,
            density: filling.density,
            speed,
            is_undisturbed,
            disturbance: if is_undisturbed {
                1.0
            } else {
                disturbance.min(1.0)
            },
            length,
            channels,
        }
    }

    /// The Reynolds number times the viscosity.
    pub fn inertia(&self) -> f64 {
        self.density * self.speed * self.length
    }

    /// How much a cell counts in the residual.
    pub fn weight(&self, state: &Primitive) -> f64 {
        state.density / (state.density + THIN * self.density)
    }

    /// The root mean square of a relative size over the cells, over the disturbance.
    fn mean(&self, states: &[Primitive], size: impl Fn(usize) -> f64 + Sync) -> f64 {
        let weighted = |cell: usize| (size(cell) * self.weight(&states[cell])).powi(2);
        (threads::sum(states.len(), weighted) / states.len() as f64).sqrt() / self.disturbance
    }

    /// How far the cells' fluxes are from balancing, against what passes through their surfaces.
    pub fn imbalance(
        &self,
        discr: &Discretisation,
        states: &[Primitive],
        outflows: &[Conserved],
    ) -> f64 {
        self.mean(states, |cell| {
            self.imbalance_of(discr, cell, &states[cell], &outflows[cell])
        })
    }

    /// How far the fluxes of one cell are from balancing.
    pub fn imbalance_of(
        &self,
        discr: &Discretisation,
        cell: usize,
        state: &Primitive,
        outflow: &Conserved,
    ) -> f64 {
        let square = state.velocity.norm_squared() + state.probable_speed_squared();
        // Where a scalar relaxes faster than sound crosses the cell, that sets its scale.
        let stiffness = match discr.sources.is_stiff() {
            true => {
                discr.sources.frequencies(
                    &discr.gas,
                    state.pressure(),
                    discr.gas.viscosity_at(state.temperature),
                ) * (discr.domain.size(cell) / square.sqrt())
            }
            false => Scalars::default(),
        };
        let scalars = outflow.scalars.zip(&stiffness, |flow, stiffness| {
            (flow / (square * (1.0 + stiffness))).powi(2)
        });
        let sum = scalars.sum()
            + outflow.mass.powi(2)
            + outflow.momentum.norm_squared() / square
            + (outflow.energy / square).powi(2);
        (sum / square).sqrt() / (0.5 * discr.domain.surfaces[cell] * state.density)
    }

    /// How far an iteration moved the state.
    pub fn change(&self, before: &[Primitive], after: &[Primitive]) -> f64 {
        self.mean(after, |cell| {
            distance(&after[cell].variables(), &before[cell].variables())
        })
    }
}
