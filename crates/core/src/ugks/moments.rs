//! The moments that the loops over velocities hand back to the macroscopic solver.

use super::region::Region;
use super::slots::Neighbour;
use crate::base::comm::Comm;
use crate::boundary::MassRule;
use crate::gas::Conserved;
use crate::gks::Discretisation;
use crate::mesh::PeriodicPair;
use crate::velocity::{Content, Moments};
use std::ops::AddAssign;

/// The moments of the fluxes and of the distributions, summed over some tiles.
#[derive(Default)]
pub struct TransportMoments<const D: usize> {
    /// For each side, the flow out of its cell.
    pub(super) leaving: Vec<Moments<D>>,
    /// For each inflow face, the flow into the region. Its mass is negative.
    pub(super) entering: Vec<Moments<D>>,
    /// For each slot, the moments in the frame that moves with the cell's gas.
    pub content: Vec<Content<D>>,
    /// For each slot of an axisymmetric mesh, the radial momentum that its molecules gain by turning.
    pub turning_forces: Vec<f64>,
}

impl<const D: usize> TransportMoments<D> {
    pub(super) fn clear(&mut self, region: &Region<D>) {
        fn reset<T: Default + Clone>(list: &mut Vec<T>, length: usize) {
            list.clear();
            list.resize(length, T::default());
        }
        reset(&mut self.leaving, region.sides.len());
        reset(&mut self.entering, region.inflow_faces.len());
        reset(&mut self.content, region.cells.len());
        reset(&mut self.turning_forces, region.sections.len());
    }

    /// Moves the sums of `other` into `self`.
    pub(super) fn absorb(&mut self, other: &mut Self) {
        fn drain<T: AddAssign + Default>(into: &mut [T], from: &mut [T]) {
            into.iter_mut()
                .zip(from)
                .for_each(|(sum, term)| *sum += std::mem::take(term));
        }
        drain(&mut self.leaving, &mut other.leaving);
        drain(&mut self.entering, &mut other.entering);
        drain(&mut self.content, &mut other.content);
        drain(&mut self.turning_forces, &mut other.turning_forces);
    }

    /// Adds the sums of the other ranks.
    pub(super) fn sum_over_ranks(&mut self, comm: &Comm) {
        comm.sum(&mut self.leaving);
        comm.sum(&mut self.entering);
        comm.sum(&mut self.content);
        comm.sum(&mut self.turning_forces);
    }

    /// Completes the moments for the half of velocity space that an even axis leaves out.
    pub(super) fn unfold(&mut self, axis: usize) {
        self.leaving
            .iter_mut()
            .chain(&mut self.entering)
            .for_each(|moments| moments.unfold(axis));
        self.content
            .iter_mut()
            .for_each(|content| content.unfold(axis));
    }

    /// Sets the flux of the mass that arrives at each boundary face of the region, and −1 at the others.
    pub(super) fn write_incident(
        &self,
        discr: &Discretisation,
        region: &Region<D>,
        incident: &mut [f64],
    ) {
        incident.fill(-1.0);
        for (side, leaving) in region.sides.iter().zip(&self.leaving) {
            let id = region.faces[side.face as usize];
            // Across an open side the moments are those of both directions.
            if let Some(place) = id.index().checked_sub(discr.mesh.interior_faces)
                && !matches!(side.neighbour, Neighbour::Open)
            {
                incident[place] = leaving.conserved().mass.max(0.0) / discr.mesh[id].area;
            }
        }
    }

    /// Replaces the flux through each of the region's faces with the moments of its distribution.
    ///
    /// Each emission is scaled to keep its face's [`MassRule`], and `emission_factors` gets that factor
    /// for each boundary face.
    pub fn write_fluxes(
        &self,
        discr: &Discretisation,
        region: &Region<D>,
        fluxes: &mut [Conserved],
        emission_factors: &mut [f64],
    ) {
        let domain = &discr.domain;
        for face in &region.faces {
            // A meridian section has no flux.
            if let Some(flux) = fluxes.get_mut(face.index()) {
                *flux = Conserved::default();
            }
        }
        for (slot, &cell) in region.slots.iter().zip(&region.cells) {
            for (side, leaving) in region.sides[slot.sides.clone()]
                .iter()
                .zip(&self.leaving[slot.sides.clone()])
            {
                let id = region.faces[side.face as usize].index();
                let (face, leaving) = (&domain.faces[id], leaving.conserved());
                let outflow = match side.neighbour {
                    Neighbour::Slot(_) | Neighbour::Open | Neighbour::Void => leaving,
                    Neighbour::Itself if side.is_periodic => leaving,
                    Neighbour::Mirror(_) | Neighbour::Itself => Conserved {
                        momentum: 2.0 * leaving.momentum.dot(&face.normal) * face.normal,
                        ..Conserved::default()
                    },
                    Neighbour::Continuum(inflow) | Neighbour::Emitter(inflow) => {
                        let mut entering = self.entering[inflow as usize].conserved();
                        let rule = match side.neighbour {
                            Neighbour::Emitter(_) => discr.boundaries.face(face.id).incoming.mass,
                            _ => MassRule::Free,
                        };
                        let due = match rule {
                            MassRule::Free => None,
                            MassRule::Returned(share) => Some(-share * leaving.mass),
                            MassRule::NetFlux(flux) => Some(flux * face.area - leaving.mass),
                        };
                        if let Some(due) = due {
                            let factor = due / entering.mass;
                            emission_factors[id - domain.mesh.interior_faces] = factor;
                            entering = entering * factor;
                        }
                        leaving + entering
                    }
                };
                fluxes[id] += outflow * (if face.owner == cell { 1.0 } else { -1.0 } / face.area);
            }
        }
        // Where a periodic pair joins a cell to itself, what leaves by one side enters by the other.
        for &PeriodicPair {
            sides: [first, second],
            joined,
        } in &domain.mesh.periodic_pairs
        {
            if joined.is_none() && region.slot(domain.mesh[first].owner).is_some() {
                let net = fluxes[first.index()] - fluxes[second.index()];
                (fluxes[first.index()], fluxes[second.index()]) = (net, net * -1.0);
            }
        }
    }
}
