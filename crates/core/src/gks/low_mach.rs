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

use super::discretisation::Discretisation;
use super::interface::{Interface, Opposite};
use super::limiter::difference;
use crate::base::Vec3;
use crate::gas::{Conserved, Gradient, Primitive, Reconstruction, Slowness, Variables};
use crate::mesh::CellId;

/// The flux is wholly kinetic from this speed over √(2RT), and from this ν/√(2RT) over the cell's size.
const FAST: f64 = 0.5;
const RAREFIED: f64 = 0.25;
/// It is wholly the low-Mach flux below this share of those limits.
const SLOW: f64 = 0.03;
/// Upwinding fades out smoothly where the normal velocity is below this share of the speed w.
const SMOOTHING: f64 = 0.05;

/// How slow and dense the gas in a cell is. `gradient` is that of the reconstruction.
///
/// The speed v is never below [`Discretisation::least_speed`], or that of the gas next door. It also counts
/// the speed that a jump in pressure would give the gas, so a shock is never slow.
#[inline(always)]
pub(super) fn slowness(
    discr: &Discretisation,
    values: &[Variables],
    cell: CellId,
    gradient: &Gradient,
    viscosity: f64,
) -> Slowness {
    let (domain, value) = (&discr.domain, &values[cell.index()]);
    let (density, thermal) = (value.primitive().density, value.probable_speed_squared());
    let viscous = (viscosity / (density * domain.scales[cell.index()])).powi(2);
    let rarity = viscous / (RAREFIED * RAREFIED * thermal);
    let moving = discr.least_speed.powi(2) + value.velocity.norm_squared();
    if rarity + moving / (FAST * FAST * thermal) >= 1.0 {
        return Slowness::default();
    }
    let links = domain.stencil.of(cell);
    let (mut shear, mut jumps) = (0.0, 0.0);
    for link in links {
        let difference = difference(domain, values, cell, link.peer);
        shear += difference.velocity.norm_squared();
        jumps += (difference.pressure - gradient.pressure.dot(&link.displacement)).powi(2);
    }
    let per_link = 1.0 / links.len().max(1) as f64;
    let (shear, jumps) = (per_link * shear, per_link * jumps / (density * density));
    let least = moving + shear + SMOOTHING * SMOOTHING * viscous;
    let square = (least * least + 4.0 * jumps).sqrt();
    let nearness = rarity + square / (FAST * FAST * thermal);
    Slowness {
        share: ((1.0 - nearness) / (1.0 - SLOW * SLOW))
            .clamp(0.0, 1.0)
            .powi(2),
        speed: square.sqrt(),
    }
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
    /// The impedances between two cells in a steady run.
    #[inline(always)]
    pub fn steady(face: &Interface, cells: [&Reconstruction; 2]) -> Self {
        let mean = |of: &dyn Fn(&Reconstruction) -> f64| 0.5 * (of(cells[0]) + of(cells[1]));
        let density = mean(&|cell| cell.value.primitive().density);
        let (speed, viscosity) = (
            mean(&|cell| cell.slowness.speed),
            mean(&|cell| cell.viscosity),
        );
        Self {
            velocity: density * speed,
            pressure: density * speed + 0.5 * viscosity * face.gap / (face.scale * face.scale),
            smoothing: SMOOTHING * (speed + viscosity / (density * face.gap)),
        }
    }

    /// The impedances between two cells in any run. An explicit time step is stable only if w is the speed
    /// of sound. That lets the pressure on triangles and tetrahedra form a chessboard, so there v is the
    /// speed of sound too, which does slow flow on such cells no harm (Rieper and Bader, 2009).
    #[inline(always)]
    pub fn new(discr: &Discretisation, face: &Interface, cells: [&Reconstruction; 2]) -> Self {
        let mut impedances = Self::steady(face, cells);
        if discr.step.is_some() {
            let [left, right] = cells.map(|cell| cell.value.primitive());
            impedances.pressure =
                0.25 * (left.density + right.density) * (left.sound_speed() + right.sound_speed());
            let is_simplex =
                |cell: CellId| discr.mesh[cell].faces.len() == discr.mesh.dimension.max(2) + 1;
            let other = match face.opposite {
                Opposite::Cell(other) => other,
                Opposite::Boundary(_) => face.owner,
            };
            if [face.owner, other].into_iter().all(is_simplex) {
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

    /// The change in [`Self::flux`] that a small change on one side makes, if the upwind side stays the
    /// same. `side` is 1 for the left, and −1 for the right.
    #[inline(always)]
    pub fn flux_change(&self, side: f64, change: &Variables) -> Conserved {
        let (state, normal) = (&self.state, &self.normal);
        let push = change.velocity.dot(normal);
        let speed = 0.5 * (push + side * change.pressure / self.impedances.pressure);
        let gauge = 0.5 * (change.pressure + side * self.impedances.velocity * push);
        let mut carried = *change * (0.5 * (1.0 + side * self.upwind));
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
