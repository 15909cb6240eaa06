//! The GKS flux: the face distribution of [`super::weights`] with f₀ in the Chapman–Enskog form,
//! integrated exactly over continuous velocities. In slow, dense gas it is blended with the
//! [low-Mach flux](super::low_mach).

use super::discretisation::Discretisation;
use super::face::{diffusion, face_gas};
use super::interface::{Interface, Opposite};
use super::low_mach::{Crossing, Impedances};
use super::reconstruction::{Order, gradient, reconstruct};
use super::weights::Weights;
use crate::base::comm::Wire;
use crate::base::threads;
use crate::boundary::{Adjacent, NavierStokes, PatchSummary, SlowGas, StencilRule};
use crate::gas::{
    Conserved, FaceGas, GasModel, HalfRange, Reconstruction, StressAndHeatFlux, Variables,
};
use crate::mesh::CellId;

/// The largest stress and heat flux, over p and p√(2RT), that a Chapman–Enskog *distribution* is given.
/// The Navier–Stokes values exceed this only where they have lost their meaning, as in a near-vacuum
/// wake.
const LARGEST_STRESS: f64 = 1.0;

/// The GKS fluxes and the source terms of one state of the whole mesh.
#[derive(Default)]
pub struct Gks {
    /// The reconstruction in each cell.
    pub reconstructions: Vec<Reconstruction>,
    /// The summary of the gas beside each boundary patch.
    summaries: Vec<PatchSummary>,
    /// The flux per area along the normal of each face, with the pressure less the datum.
    pub fluxes: Vec<Conserved>,
    /// What each cell gains from source terms in unit time. It is empty if there are no such terms.
    pub gains: Vec<Conserved>,
}

/// Makes `list` hold `item` of each number below `count`, sharing the work among ranks and threads.
fn fill<T: Wire>(
    discr: &Discretisation,
    list: &mut Vec<T>,
    count: usize,
    item: impl Fn(usize) -> T + Sync,
) {
    let comm = discr.comm.for_light_loop(count);
    threads::fill(list, comm.part(count), 256, item);
    comm.complete(list, count);
}

/// The `slow` flux at its share, and for the rest the `kinetic` flux, which has the absolute pressure.
#[inline(always)]
fn blend(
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

impl Gks {
    /// Reconstructs `values`, and finds every flux and source.
    pub fn evaluate(&mut self, discr: &Discretisation, values: &[Variables], order: Order) {
        self.reconstruct(discr, values, order);
        self.find_fluxes(discr);
    }

    /// Finds the reconstructions of `values`.
    pub fn reconstruct(&mut self, discr: &Discretisation, values: &[Variables], order: Order) {
        let of_cell = |cell: usize| reconstruct(discr, values, CellId(cell as u32), order);
        fill(discr, &mut self.reconstructions, values.len(), of_cell);
        self.summarise(discr, values);
    }

    /// As [`Self::evaluate`] at second order, but with the limiters and the viscosities of `base`.
    pub fn evaluate_near(&mut self, discr: &Discretisation, values: &[Variables], base: &Self) {
        fill(discr, &mut self.reconstructions, values.len(), |cell| {
            Reconstruction {
                value: values[cell],
                gradient: gradient(&discr.domain, values, CellId(cell as u32)),
                ..base.reconstructions[cell]
            }
        });
        self.summarise(discr, values);
        self.find_fluxes(discr);
    }

    fn summarise(&mut self, discr: &Discretisation, values: &[Variables]) {
        self.summaries = discr
            .boundaries
            .summarise(&discr.gas, &|face| values[face.owner.index()]);
    }

    /// Finds every flux and source of the present reconstructions.
    pub fn find_fluxes(&mut self, discr: &Discretisation) {
        let (mut fluxes, faces) = (std::mem::take(&mut self.fluxes), &discr.domain.faces);
        let reconstructions = &self.reconstructions;
        fill(discr, &mut fluxes, faces.len(), |id| {
            let face = &faces[id];
            match face.opposite {
                Opposite::Cell(other) => {
                    let cells = [face.owner, other].map(|cell| &reconstructions[cell.index()]);
                    blend(discr, face, Self::slow_between(discr, face, cells), || {
                        Self::flux(discr, face, |cell| &reconstructions[cell.index()]).2
                    })
                }
                Opposite::Boundary(_) => {
                    self.boundary_flux(discr, face, &reconstructions[face.owner.index()])
                }
            }
        });
        self.fluxes = fluxes;
        if !discr.sources.is_empty() {
            threads::fill(
                &mut self.gains,
                0..reconstructions.len(),
                threads::BATCH,
                |cell| {
                    discr.sources.rate(
                        &discr.cell_state(cell, &reconstructions[cell]),
                        discr.step.is_some(),
                        None,
                    )
                },
            );
        }
    }

    /// The flux through a boundary face, if its cell had this `reconstruction`.
    #[inline(never)]
    pub fn boundary_flux(
        &self,
        discr: &Discretisation,
        face: &Interface,
        reconstruction: &Reconstruction,
    ) -> Conserved {
        let slow = self.slow_at_boundary(discr, face, reconstruction);
        blend(discr, face, slow, || {
            let (at, stress_heat, flux) = Self::flux(discr, face, |_| reconstruction);
            let adjacent = self.adjacent(discr, face, &at, &reconstruction.value);
            let inside = NavierStokes {
                stress_heat: stress_heat.bounded(&at.equilibrium, LARGEST_STRESS),
                flux,
            };
            let condition = discr.boundaries.condition(face.id);
            condition.flux(&discr.mesh[face.id], &adjacent, &inside)
        })
    }

    /// The low-Mach flux through a face with its share of the whole flux, unless that share is zero.
    pub fn slow_flux(&self, discr: &Discretisation, face: &Interface) -> Option<(f64, Conserved)> {
        let own = &self.reconstructions[face.owner.index()];
        match face.opposite {
            Opposite::Cell(other) => {
                Self::slow_between(discr, face, [own, &self.reconstructions[other.index()]])
            }
            Opposite::Boundary(_) => self.slow_at_boundary(discr, face, own),
        }
    }

    /// [`Self::slow_flux`] between two cells.
    #[inline(always)]
    fn slow_between(
        discr: &Discretisation,
        face: &Interface,
        cells: [&Reconstruction; 2],
    ) -> Option<(f64, Conserved)> {
        let share = cells[0].slowness.share * cells[1].slowness.share;
        (share > 0.0).then(|| (share, Self::low_mach_flux(discr, face, cells)))
    }

    /// The low-Mach flux between two cells, with the Navier–Stokes flux.
    #[inline(never)]
    fn low_mach_flux(
        discr: &Discretisation,
        face: &Interface,
        cells: [&Reconstruction; 2],
    ) -> Conserved {
        let side = |side: usize, offset| {
            let cell = cells[side];
            (
                cell.at(offset, face.lift[side]),
                cell.gauge_at(offset, discr.datum),
            )
        };
        let crossing = Crossing::new(
            [side(0, &face.from_left), side(1, &face.from_right)],
            &face.normal,
            Impedances::new(discr, face, cells),
        );
        let (gradient, mut viscosity) = diffusion(face, cells[0], cells[1]);
        if let Some(step) = discr.step {
            let of = |cell| cells[usize::from(cell != face.owner)];
            viscosity = viscosity.min(Self::stable_diffusion(&discr.gas, face, of) / step);
        }
        let stress_heat = StressAndHeatFlux::navier_stokes(&discr.gas, viscosity, &gradient);
        crossing.flux() + stress_heat.flux(&crossing.state.velocity, &face.normal)
    }

    /// [`Self::slow_flux`] at a boundary, if its cell had this `reconstruction`.
    fn slow_at_boundary(
        &self,
        discr: &Discretisation,
        face: &Interface,
        reconstruction: &Reconstruction,
    ) -> Option<(f64, Conserved)> {
        let (inside, normal) = (reconstruction, &face.normal);
        if inside.slowness.share == 0.0 {
            return None;
        }
        let (state, gauge) = (
            inside.at(&face.from_left, face.lift[0]),
            inside.gauge_at(&face.from_left, discr.datum),
        );
        let stable_share = discr.stable_share(face.owner, inside);
        let flux = match face.opposite {
            Opposite::Boundary(StencilRule::Mirror) => {
                Self::low_mach_flux(discr, face, [inside, &inside.mirrored(normal)])
            }
            _ => {
                let viscosity = stable_share * inside.viscosity;
                state.gauge_flux(normal, gauge)
                    + StressAndHeatFlux::navier_stokes(&discr.gas, viscosity, &inside.gradient)
                        .flux(&state.velocity, normal)
            }
        };
        let mut linear = inside.value + inside.gradient.along(&face.from_left);
        linear.velocity.y += face.lift[0] * inside.gradient.velocity[(2, 2)];
        let impedances = Impedances::new(discr, face, [inside; 2]);
        let gas = SlowGas {
            model: &discr.gas,
            normal: *normal,
            cell: &inside.value,
            state,
            gauge,
            datum: discr.datum,
            linear,
            gradient: &inside.gradient,
            depth: 0.5 * face.gap,
            velocity_impedance: impedances.velocity,
            pressure_impedance: impedances.pressure,
            stable_share,
            flux,
            summary: self.summaries[discr.boundaries.face(face.id).patch],
        };
        let flux = discr
            .boundaries
            .condition(face.id)
            .slow_flux(&discr.mesh[face.id], &gas)?;
        Some((inside.slowness.share.powi(2), flux))
    }

    /// F = equilibrium·F(g₀) + free·(F⁺(g_left) + F⁻(g_right)) + the Navier–Stokes flux.
    ///
    /// The slopes of both sides are taken as those of g₀, so that their terms add up to the
    /// viscous flux whatever Δt/τ is.
    /// The flux comes with the gas at the face, and with its stress and heat flux.
    #[inline(always)]
    fn flux<'a>(
        discr: &Discretisation,
        face: &Interface,
        reconstruction: impl Fn(CellId) -> &'a Reconstruction,
    ) -> (FaceGas, StressAndHeatFlux, Conserved) {
        let gas = &discr.gas;
        let at = face_gas(gas, face, &reconstruction);
        let state = &at.equilibrium;
        let viscosity = discr.step.map_or(at.viscosity, |step| {
            at.viscosity
                .min(Self::stable_diffusion(gas, face, &reconstruction) / step)
        });
        let stress_heat = StressAndHeatFlux::navier_stokes(gas, viscosity, &at.gradient);
        let inviscid = match &at.arriving {
            Some([left, right]) => {
                let weights = Weights::at(discr.step, face, &at);
                state.flux(&face.normal) * weights.equilibrium
                    + (left.flux() - right.flux()) * weights.free
            }
            None => state.flux(&face.normal),
        };
        let flux = inviscid + stress_heat.flux(&state.velocity, &face.normal);
        (at, stress_heat, flux)
    }

    /// What the condition of a boundary face is told of the `gas` at it and in its `cell`.
    pub fn adjacent<'a>(
        &self,
        discr: &Discretisation,
        face: &Interface,
        gas: &'a FaceGas,
        cell: &'a Variables,
    ) -> Adjacent<'a> {
        Adjacent {
            gas,
            cell,
            gap: face.gap,
            summary: self.summaries[discr.boundaries.face(face.id).patch],
        }
    }

    /// The greatest μΔt with which an explicit step is stable at a face.
    #[inline(always)]
    pub fn stable_diffusion<'a>(
        gas: &GasModel,
        face: &Interface,
        reconstruction: impl Fn(CellId) -> &'a Reconstruction,
    ) -> f64 {
        let density = |cell| reconstruction(cell).value.primitive().density;
        let thinner = match face.opposite {
            Opposite::Cell(other) => density(face.owner).min(density(other)),
            Opposite::Boundary(_) => density(face.owner),
        };
        thinner * (face.diffusion_limit() * gas.diffusion_ratio())
    }

    /// The mass flux that the Maxwellian of the gas at a boundary face sends through it.
    pub fn arriving_mass(discr: &Discretisation, values: &[Variables], face: &Interface) -> f64 {
        let reconstruction = reconstruct(discr, values, face.owner, Order::Second);
        let state = face_gas(&discr.gas, face, |_| &reconstruction).equilibrium;
        HalfRange::new(&state, &face.normal).flux().mass
    }

    /// The Navier–Stokes stress and heat flux in a cell, bounded.
    pub fn stress_heat(gas: &GasModel, reconstruction: &Reconstruction) -> StressAndHeatFlux {
        StressAndHeatFlux::navier_stokes(gas, reconstruction.viscosity, &reconstruction.gradient)
            .bounded(&reconstruction.value.primitive(), LARGEST_STRESS)
    }
}
