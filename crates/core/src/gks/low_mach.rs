//! The low-Mach flux, which takes the place of the kinetic flux in slow, dense gas.
//!
//! A kinetic flux damps every jump between two reconstructions at the speed of sound. In gas that is much
//! slower than sound, on cells much wider than the mean free path, that damping swamps the viscous stress
//! (Guillard and Viozat, 1999). The low-Mach flux is the acoustic Riemann solution with the flow's own speed v
//! in the place of sound's:
//!
//! uₙ = ūₙ − [p]/(2ρw),  p = p̄ − ρv[uₙ]/2,
//!
//! where a bar is the mean of the two sides and brackets are their jump. The speed w is v plus a viscous
//! speed, which makes the first term that of Rhie and Chow (1983). All else is carried from upwind, so a jump
//! in temperature moves no mass.

use super::interface::{Interface, Opposite};
use super::surroundings::{Centre, Neighbour, Surroundings};
use crate::base::Vec3;
use crate::batch;
use crate::gas::{Conserved, LANES, Primitive, Reconstruction, Slowness, Variables};
use crate::mesh::{CellId, Mesh};

/// The flux is wholly kinetic from this speed over √(2RT), and from this ν/√(2RT) over the cell's size.
const FAST: f64 = 0.5;
const RAREFIED: f64 = 0.25;
/// It is wholly the low-Mach flux below this share of those limits.
const SLOW: f64 = 0.03;
/// Upwinding fades out smoothly where the normal velocity is below this share of the speed w.
const SMOOTHING: f64 = 0.05;

/// How slow and dense the gas is in each cell of a batch, given its viscosity.
///
/// The speed v is never below `least_speed`, or that of the gas next door. It also counts
/// the speed that a jump in pressure would give the gas, so a shock is never slow.
#[inline(always)]
pub(super) fn slowness(
    cells: &Surroundings,
    viscosities: &[f64; LANES],
    least_speed: f64,
    all: &mut batch!(Slowness),
) {
    let (mut shears, mut misfits) = ([0.0; LANES], [0.0; LANES]);
    for neighbours in cells.neighbours() {
        for lane in 0..LANES {
            let Neighbour {
                difference,
                displacement,
                ..
            } = neighbours.get(lane);
            shears[lane] += difference.velocity.norm_squared();
            misfits[lane] += (difference.pressure
                - cells.gradients.get(lane).pressure.dot(&displacement))
            .powi(2);
        }
    }
    for lane in 0..LANES {
        let Centre {
            value,
            links,
            scale,
            ..
        } = cells.centres.get(lane);
        let (density, thermal) = (value.primitive().density, value.probable_speed_squared());
        let viscous = (viscosities[lane] / (density * scale)).powi(2);
        let rarity = viscous / (RAREFIED * RAREFIED * thermal);
        let moving = least_speed.powi(2) + value.velocity.norm_squared();
        let per_link = 1.0 / links.max(1.0);
        let (shear, jumps) = (
            per_link * shears[lane],
            per_link * misfits[lane] / (density * density),
        );
        let least = moving + shear + SMOOTHING * SMOOTHING * viscous;
        let square = (least * least + 4.0 * jumps).sqrt();
        let nearness = rarity + square / (FAST * FAST * thermal);
        let is_fast = rarity + moving / (FAST * FAST * thermal) >= 1.0;
        let share = ((1.0 - nearness) / (1.0 - SLOW * SLOW))
            .clamp(0.0, 1.0)
            .powi(2);
        let slowness = Slowness {
            share: if is_fast { 0.0 } else { share },
            speed: if is_fast { 0.0 } else { square.sqrt() },
        };
        all.put(lane, slowness);
    }
}

/// Whether the cells of a face are all triangles or tetrahedra.
pub(super) fn are_simplices(mesh: &Mesh, face: &Interface) -> bool {
    let is_simplex = |cell: CellId| mesh[cell].faces.len() == mesh.dimension.max(2) + 1;
    is_simplex(face.owner) && !matches!(face.opposite, Opposite::Cell(other) if !is_simplex(other))
}

/// How strongly the low-Mach flux of one face answers the jumps across it.
#[derive(Clone, Copy)]
pub struct Impedances {
    /// ρv: the pressure that a jump in the normal velocity makes.
    pub velocity: f64,
    /// ρw: the jump in pressure that makes a unit of normal velocity.
    pub pressure: f64,
    /// The normal velocity below which upwinding fades out.
    smoothing: f64,
}

impl Impedances {
    /// The impedances of a steady run, given the means of two cells' densities, [speeds](Slowness::speed) and
    /// viscosities, and the [gap](Interface::gap) and the [scale](Interface::scale) of the face between them.
    #[inline(always)]
    pub fn of_means(density: f64, speed: f64, viscosity: f64, [gap, scale]: [f64; 2]) -> Self {
        Self {
            velocity: density * speed,
            pressure: density * speed + 0.5 * viscosity * gap / (scale * scale),
            smoothing: SMOOTHING * (speed + viscosity / (density * gap)),
        }
    }

    /// The impedances between two cells in any run. An explicit time step is stable only if w is the speed
    /// of sound. That lets the pressure on triangles and tetrahedra form a chessboard, so there v is the
    /// speed of sound too, which does slow flow on such cells no harm (Rieper and Bader, 2009).
    #[inline(always)]
    pub fn new(
        is_transient: bool,
        face: &Interface,
        cells: [&Reconstruction; 2],
        are_simplices: bool,
    ) -> Self {
        let [left, right] = [cells[0].value.primitive(), cells[1].value.primitive()];
        let mut impedances = Self::of_means(
            0.5 * (left.density + right.density),
            0.5 * (cells[0].slowness.speed + cells[1].slowness.speed),
            0.5 * (cells[0].viscosity + cells[1].viscosity),
            [face.gap, face.scale],
        );
        if is_transient {
            impedances.pressure =
                0.25 * (left.density + right.density) * (left.sound_speed() + right.sound_speed());
            if are_simplices {
                impedances.velocity = impedances.pressure;
            }
        }
        impedances
    }
}

/// The gas that crosses a face in the low-Mach flux.
pub struct Crossing {
    pub state: Primitive,
    /// The pressure on the face, less the datum.
    gauge: f64,
    normal: Vec3,
    /// From −1 where the gas comes from the right, to 1 where it comes from the left.
    upwind: f64,
    impedances: Impedances,
}

impl Crossing {
    /// Solves the Riemann problem between the left and the right side, each given as its state and its
    /// pressure less the datum.
    #[inline(always)]
    pub fn new(sides: [(Primitive, f64); 2], normal: &Vec3, impedances: Impedances) -> Self {
        let [(left, left_gauge), (right, right_gauge)] = sides;
        let (left, right) = (left.variables(), right.variables());
        let (mean, jump) = ((left + right) * 0.5, right - left);
        let speed =
            mean.velocity.dot(normal) - 0.5 * (right_gauge - left_gauge) / impedances.pressure;
        let upwind = speed / (speed * speed + impedances.smoothing.powi(2)).sqrt();
        let mut state = (mean - jump * (0.5 * upwind)).primitive();
        state.velocity += (speed - state.velocity.dot(normal)) * normal;
        Self {
            state,
            gauge: 0.5
                * (left_gauge + right_gauge - impedances.velocity * jump.velocity.dot(normal)),
            normal: *normal,
            upwind,
            impedances,
        }
    }

    /// The inviscid flux, with the pressure less the datum.
    #[inline(always)]
    pub fn flux(&self) -> Conserved {
        self.state.gauge_flux(&self.normal, self.gauge)
    }

    /// The change in [`Self::flux`] that a small change on the left makes, if the upwind side stays the
    /// same.
    #[inline(always)]
    pub fn flux_change(&self, change: &Variables) -> Conserved {
        let (state, normal) = (&self.state, &self.normal);
        let push = change.velocity.dot(normal);
        let speed = 0.5 * (push + change.pressure / self.impedances.pressure);
        let gauge = 0.5 * (change.pressure + self.impedances.velocity * push);
        let mut carried = *change * (0.5 * (1.0 + self.upwind));
        carried.velocity += (speed - carried.velocity.dot(normal)) * normal;
        let with_work = |mut content: Conserved, pressure: f64| {
            content.energy += pressure;
            content
        };
        let mut flux = with_work(state.conserved(), state.pressure()) * speed
            + with_work(
                state.variables().conserved_change(&carried),
                carried.pressure,
            ) * state.velocity.dot(normal);
        flux.momentum += gauge * normal;
        flux
    }
}
