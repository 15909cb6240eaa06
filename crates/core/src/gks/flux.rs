//! The GKS fluxes through all the faces of a mesh, with those at its boundaries.

use super::discretisation::Discretisation;
use super::face::face_gas;
use super::face_flux::{blend, diffusion_between, kinetic_flux, low_mach_flux};
use super::interface::{Interface, Opposite};
use super::interior;
use super::low_mach::{Impedances, are_simplices};
use super::reconstruction::{Order, gradient, reconstruct_each};
use crate::base::cache::prefetch_at;
use crate::base::comm::Wire;
use crate::base::threads;
use crate::boundary::{Adjacent, NavierStokes, PatchSummary, SlowGas, StencilRule};
use crate::gas::{
    Conserved, FaceGas, GasModel, HalfRange, LANES, Reconstruction, StressAndHeatFlux, Variables,
};
use crate::mesh::CellId;
use std::ops::Range;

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

/// Makes `list` hold `count` items, sharing the work among ranks and threads. `set` sets the items at some places.
fn fill<T: Wire + Default>(
    discr: &Discretisation,
    list: &mut Vec<T>,
    count: usize,
    set: &(dyn Fn(Range<usize>, &mut [T]) + Sync),
) {
    let comm = discr.comm.for_light_loop(count);
    let own = comm.part(count);
    list.reserve_exact(count.saturating_sub(list.len()));
    list.resize(own.len(), T::default());
    threads::update_chunks(list, threads::BATCH, &|places, items| {
        set(own.start + places.start..own.start + places.end, items)
    });
    comm.complete(list, count);
}

impl Gks {
    /// Reconstructs `values`, and finds every flux and source.
    pub fn evaluate(&mut self, discr: &Discretisation, values: &[Variables], order: Order) {
        self.reconstruct(discr, values, order);
        self.find_fluxes(discr);
    }

    /// Finds the reconstructions of `values`.
    pub fn reconstruct(&mut self, discr: &Discretisation, values: &[Variables], order: Order) {
        fill(
            discr,
            &mut self.reconstructions,
            values.len(),
            &|cells, found| {
                reconstruct_each(
                    discr,
                    values,
                    &|place| CellId((cells.start + place) as u32),
                    order,
                    found,
                )
            },
        );
        self.summarise(discr, values);
    }

    /// As [`Self::evaluate`] at second order, but with the limiters and the viscosities of `base`.
    pub fn evaluate_near(&mut self, discr: &Discretisation, values: &[Variables], base: &Self) {
        fill(
            discr,
            &mut self.reconstructions,
            values.len(),
            &|cells, found| {
                discr.cpu.compiled(
                    #[inline(always)]
                    || {
                        for (cell, found) in cells.zip(found) {
                            discr.domain.prefetch(cell + LANES);
                            prefetch_at(&base.reconstructions, cell + LANES);
                            *found = Reconstruction {
                                value: values[cell],
                                gradient: gradient(&discr.domain, values, CellId(cell as u32)),
                                ..base.reconstructions[cell]
                            };
                        }
                    },
                )
            },
        );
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
        fill(discr, &mut fluxes, faces.len(), &|ids, fluxes| {
            let faces = &faces[ids];
            interior::find_fluxes(discr, reconstructions, faces, fluxes);
            for (face, flux) in faces.iter().zip(fluxes).rev() {
                if face.id.index() < discr.mesh.interior_faces {
                    break;
                } else if let Opposite::Boundary(_) = face.opposite {
                    *flux = self.boundary_flux(discr, face, &reconstructions[face.owner.index()]);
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
            let at = face_gas(&discr.gas, face, |_| reconstruction);
            let (stress_heat, flux) = kinetic_flux(discr.setting(), face, &at, [reconstruction; 2]);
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
    fn slow_between(
        discr: &Discretisation,
        face: &Interface,
        cells: [&Reconstruction; 2],
    ) -> Option<(f64, Conserved)> {
        let share = cells[0].slowness.share * cells[1].slowness.share;
        (share > 0.0).then(|| (share, Self::one_low_mach_flux(discr, face, cells)))
    }

    #[inline(never)]
    fn one_low_mach_flux(
        discr: &Discretisation,
        face: &Interface,
        cells: [&Reconstruction; 2],
    ) -> Conserved {
        let are_simplices = discr.step.is_some() && are_simplices(discr.mesh, face);
        low_mach_flux(discr.setting(), face, cells, are_simplices)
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
                Self::one_low_mach_flux(discr, face, [inside, &inside.mirrored(normal)])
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
        let impedances = Impedances::new(
            discr.step.is_some(),
            face,
            [inside; 2],
            are_simplices(discr.mesh, face),
        );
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
        let other = match face.opposite {
            Opposite::Cell(other) => other,
            Opposite::Boundary(_) => face.owner,
        };
        diffusion_between(gas, face, [face.owner, other].map(reconstruction))
    }

    /// The mass flux that the Maxwellian of the gas at each of some boundary `faces` sends through it.
    pub fn arriving_masses(
        discr: &Discretisation,
        values: &[Variables],
        faces: &[&Interface],
    ) -> Vec<f64> {
        let mut cells = vec![Reconstruction::default(); faces.len()];
        reconstruct_each(
            discr,
            values,
            &|place| faces[place].owner,
            Order::Second,
            &mut cells,
        );
        let arriving = |(face, cell): (&&Interface, &Reconstruction)| {
            let state = face_gas(&discr.gas, face, |_| cell).equilibrium;
            HalfRange::new(&state, &face.normal).flux().mass
        };
        faces.iter().zip(&cells).map(arriving).collect()
    }

    /// The Navier–Stokes stress and heat flux in a cell, bounded.
    pub fn stress_heat(gas: &GasModel, reconstruction: &Reconstruction) -> StressAndHeatFlux {
        StressAndHeatFlux::navier_stokes(gas, reconstruction.viscosity, &reconstruction.gradient)
            .bounded(&reconstruction.value.primitive(), LARGEST_STRESS)
    }
}
