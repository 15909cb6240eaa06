//! The sizes against which a run judges "small", so that no default depends on the user's units,
//! reference length or Mach number.

use crate::base::{Vec3, threads};
use crate::boundary::{Boundaries, BoundaryFace};
use crate::channels::Channels;
use crate::gas::{Conserved, Primitive, Scalars, Variables};
use crate::gks::Discretisation;
use crate::mesh::Face;
use crate::problem::Problem;

/// Gas thinner than this share of the filling counts for less in the residual.
const THIN: f64 = 1e-3;

/// Gas with a higher Knudsen number than this moves as fast as it is disturbed. Denser gas that is heated, or
/// pushed against its viscosity, moves in proportion to its Knudsen number.
const MOBILE: f64 = 0.1;
/// Temperatures are not compared more finely than this, which keeps their round-off out of the residual.
const LEAST_AMPLITUDE: f64 = 1e-7;

const ROUGH_SAMPLES: usize = 100;

/// Typical sizes of the parts of a [relative change](Variables::relative_change).
#[derive(Clone, Copy, Debug)]
pub struct Amplitudes {
    pub pressure: f64,
    pub velocity: f64,
    /// That of the temperature, and of each scalar.
    pub thermal: f64,
}

impl Amplitudes {
    /// The sum of the squares of the parts of a relative change, each over its amplitude.
    #[inline]
    pub fn squared_size(&self, change: &Variables) -> f64 {
        let scaled = Variables {
            pressure: change.pressure / self.pressure,
            velocity: change.velocity / self.velocity,
            ..*change * (1.0 / self.thermal)
        };
        scaled.dot(&scaled)
    }
}

pub struct Scales {
    /// How far the boundaries and the initial state are from the free stream, up to 1: about the
    /// Mach number in a slow flow.
    pub disturbance: f64,
    /// Whether nothing disturbs the free stream. Then `disturbance` is 1.
    pub is_undisturbed: bool,
    /// The amplitudes against which the residual is measured. In a dense gas the velocity's may be far below
    /// the disturbance, as in a slow stream past a hot body.
    pub amplitudes: Amplitudes,
    /// The amplitude of the velocity that the boundaries suggest.
    pub expected_velocity: f64,
    /// The changes within which the equations are about linear.
    pub linear: Amplitudes,
    /// The greatest difference in the pressure outside, over the higher pressure.
    pub drop: f64,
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

/// [`Scales::drop`].
fn pressure_drop(boundaries: &Boundaries) -> f64 {
    let pressures = boundaries
        .with_faces()
        .filter_map(|(_, boundary)| boundary.properties.outside_pressure);
    let (low, high) = pressures.fold((f64::INFINITY, 0.0), |(low, high), p| {
        (p.min(low), p.max(high))
    });
    if high > low { 1.0 - low / high } else { 0.0 }
}

impl Scales {
    pub fn new(problem: &Problem, boundaries: &Boundaries) -> Self {
        Self::from_samples(problem, boundaries, usize::MAX)
    }

    /// The scales for an estimate. They do not know the gap at each cell, and so are soon found on a large mesh.
    pub fn rough(problem: &Problem, boundaries: &Boundaries) -> Self {
        Self::from_samples(problem, boundaries, ROUGH_SAMPLES)
    }

    /// Looks for channels from about so many `samples` of the wall faces.
    fn from_samples(problem: &Problem, boundaries: &Boundaries, samples: usize) -> Self {
        let flow = problem.flow.variables();
        let push = |(face, boundary): (&Face, &BoundaryFace)| match boundary {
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
        let disturbance = boundaries
            .with_faces()
            .map(push)
            .chain(initial)
            .fold(0.0, f64::max);

        let mesh = &problem.mesh;
        let volume: f64 = mesh.cells.iter().map(|cell| cell.volume).sum();
        let walls = || {
            boundaries
                .with_faces()
                .filter(|(_, side)| side.properties.is_solid)
                .map(|(face, _)| face)
        };
        let area: f64 = walls().map(|face| face.area).sum();
        let (length, channels) = if area > 0.0 && mesh.dimension > 1 {
            let size =
                |face: &Face| 2.0 * mesh[face.owner].volume / mesh.surface(&mesh[face.owner]);
            let middle = mesh.net(walls().map(|face| face.center * face.area).sum::<Vec3>() / area);
            let farthest = walls()
                .map(|face| (face.center - middle).norm() + size(face))
                .fold(0.0, f64::max);
            (
                farthest.min(2.0 * volume / area),
                Channels::new(mesh, boundaries, farthest, samples),
            )
        } else {
            let (low, high) = mesh.bounds();
            (0.5 * (high - low).norm(), Channels::default())
        };
        let (stream, drop) = (
            boundaries.greatest_speed().max(flow.velocity.norm()),
            pressure_drop(boundaries),
        );
        let speed = stream.max(drop.sqrt());
        let filling = problem.filling();
        let knudsen = problem.gas.mean_free_path(&filling) / length;
        let mobility = (knudsen / MOBILE).min(1.0);
        // Either inertia or viscosity limits the speed that a drop in pressure gives the gas.
        let driven = drop.sqrt().min(drop / mobility);
        let is_undisturbed = disturbance.max(driven) < 1e-12;
        let disturbance = match is_undisturbed {
            true => 1.0,
            false => disturbance.max(driven).min(1.0),
        };
        let velocity = stream
            .max(driven)
            .max(disturbance * mobility)
            .min(disturbance);
        let (thermal, inertial) = (disturbance.max(LEAST_AMPLITUDE), velocity.max(mobility));
        Self {
            amplitudes: Amplitudes {
                pressure: thermal,
                velocity,
                thermal,
            },
            linear: Amplitudes {
                pressure: (inertial * inertial).max(drop),
                velocity: inertial,
                thermal: 1.0,
            },
            expected_velocity: velocity,
            knudsen,
            density: filling.density,
            speed,
            drop,
            is_undisturbed,
            disturbance,
            length,
            channels,
        }
    }

    /// Raises the velocity's amplitude to the root mean square of these `states`, if that is more than was
    /// expected. A diffuser can draw gas far faster than its drop in pressure would.
    pub fn follow(&mut self, states: &[Primitive]) {
        let squares = threads::sum(states.len(), |cell| {
            states[cell].velocity.norm_squared() / states[cell].probable_speed_squared()
        });
        let speed = (squares / states.len() as f64).sqrt().min(1.0);
        self.amplitudes.velocity = self.expected_velocity.max(speed);
    }

    /// The Reynolds number times the viscosity.
    pub fn inertia(&self) -> f64 {
        self.density * self.speed * self.length
    }

    /// How much a cell counts in the residual.
    pub fn weight(&self, state: &Primitive) -> f64 {
        state.density / (state.density + THIN * self.density)
    }

    /// The root mean square of a relative size over the cells.
    fn mean(&self, states: &[Primitive], size: impl Fn(usize) -> f64 + Sync) -> f64 {
        let weighted = |cell: usize| (size(cell) * self.weight(&states[cell])).powi(2);
        (threads::sum(states.len(), weighted) / states.len() as f64).sqrt()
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
        // In slow, dense gas a force changes the velocity far more than it would a sound wave's.
        let viscous = || discr.gas.mean_free_path(state) / (MOBILE * discr.domain.size(cell));
        let mach = match self.linear.velocity {
            1.0 => 1.0,
            inertial => inertial.max(viscous()).min(1.0),
        };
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
            + outflow.momentum.norm_squared() / (square * mach * mach)
            + (outflow.energy / square).powi(2);
        (sum / square).sqrt()
            / (0.5 * discr.domain.surfaces[cell] * state.density * self.amplitudes.velocity)
    }

    /// How far an iteration moved the state.
    pub fn change(&self, before: &[Primitive], after: &[Primitive]) -> f64 {
        self.mean(after, |cell| {
            let change = after[cell]
                .variables()
                .relative_change(&before[cell].variables());
            self.amplitudes.squared_size(&change).sqrt()
        })
    }
}
