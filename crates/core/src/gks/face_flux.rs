//! The GKS flux: the face distribution of [`super::weights`] with f₀ in the Chapman–Enskog form,
//! integrated exactly over continuous velocities. In slow, dense gas it is blended with the
//! [low-Mach flux](super::low_mach).

use super::discretisation::{Discretisation, Setting};
use super::face::{between, diffusion};
use super::interface::Interface;
use super::low_mach::{Crossing, Impedances};
use super::weights::Weights;
use crate::gas::{Conserved, FaceGas, GasModel, Reconstruction, StressAndHeatFlux};

/// The `slow` flux at its share, and for the rest the `kinetic` flux, which has the absolute pressure.
#[inline(always)]
pub(super) fn blend(
    discr: &Discretisation,
    face: &Interface,
    slow: Option<(f64, Conserved)>,
    kinetic: impl FnOnce() -> Conserved,
) -> Conserved {
    if let Some((1.0, slow)) = slow {
        return slow;
    }
    let mut kinetic = kinetic();
    kinetic.momentum -= discr.datum * face.normal;
    slow.map_or(kinetic, |(share, slow)| {
        kinetic * (1.0 - share) + slow * share
    })
}

/// The low-Mach flux between two cells, with the Navier–Stokes flux.
#[inline(always)]
pub(super) fn low_mach_flux(
    Setting { gas, step, datum }: Setting,
    face: &Interface,
    cells @ [left, right]: [&Reconstruction; 2],
    are_simplices: bool,
) -> Conserved {
    let crossing = Crossing::new(
        [
            (
                left.at(&face.from_left, face.lift[0]),
                left.gauge_at(&face.from_left, datum),
            ),
            (
                right.at(&face.from_right, face.lift[1]),
                right.gauge_at(&face.from_right, datum),
            ),
        ],
        &face.normal,
        Impedances::new(step.is_some(), face, cells, are_simplices),
    );
    let (gradient, mut viscosity) = diffusion(face, left, right);
    if let Some(step) = step {
        viscosity = viscosity.min(diffusion_between(gas, face, cells) / step);
    }
    let stress_heat = StressAndHeatFlux::navier_stokes(gas, viscosity, &gradient);
    crossing.flux() + stress_heat.flux(&crossing.state.velocity, &face.normal)
}

/// F = equilibrium·F(g₀) + free·(F⁺(g_left) + F⁻(g_right)) + the Navier–Stokes flux.
///
/// The slopes of both sides are taken as those of g₀, so that their terms add up to the
/// viscous flux whatever Δt/τ is.
/// The flux comes with the stress and heat flux of the gas `at` the face.
#[inline(always)]
pub(super) fn kinetic_flux(
    Setting { gas, step, .. }: Setting,
    face: &Interface,
    at: &FaceGas,
    cells: [&Reconstruction; 2],
) -> (StressAndHeatFlux, Conserved) {
    let state = &at.equilibrium;
    let viscosity = match step {
        Some(step) => at.viscosity.min(diffusion_between(gas, face, cells) / step),
        None => at.viscosity,
    };
    let stress_heat = StressAndHeatFlux::navier_stokes(gas, viscosity, &at.gradient);
    let inviscid = match &at.arriving {
        Some([left, right]) => {
            let weights = Weights::at(step, face, at);
            state.flux(&face.normal) * weights.equilibrium
                + (left.flux() - right.flux()) * weights.free
        }
        None => state.flux(&face.normal),
    };
    let flux = inviscid + stress_heat.flux(&state.velocity, &face.normal);
    (stress_heat, flux)
}

/// [`kinetic_flux`] between two cells.
#[inline(always)]
pub(super) fn flux_between(
    setting: Setting,
    face: &Interface,
    cells: [&Reconstruction; 2],
) -> Conserved {
    kinetic_flux(setting, face, &between(face, cells[0], cells[1]), cells).1
}

/// The greatest μΔt with which an explicit step is stable between two cells.
#[inline(always)]
pub(super) fn diffusion_between(
    gas: &GasModel,
    face: &Interface,
    [left, right]: [&Reconstruction; 2],
) -> f64 {
    let thinner = (left.value.primitive().density).min(right.value.primitive().density);
    thinner * (face.diffusion_limit() * gas.diffusion_ratio())
}
