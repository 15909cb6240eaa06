//! The moments that the loops over velocities hand back to the macroscopic solver.

use super::domain::{Domain, Opposite};
use super::region::Beyond;
use super::{Boundary, Region};
use crate::base::team::Team;
use crate::gas::Conserved;
use crate::mesh::PeriodicPair;
use crate::velocity::{Content, Moments};
use std::ops::AddAssign;

/// Sums over some tiles.
#[derive(Default)]
pub struct Tally<const D: usize> {
    /// For each side, the flow out of its cell.
    pub(super) leaving: Vec<Moments<D>>,
    /// For each feed, the flow into the region. Its mass is negative.
    pub(super) entering: Vec<Moments<D>>,
    /// For each slot, the moments in the frame that moves with the cell's gas.
    pub content: Vec<Content<D>>,
    /// For each hoop, the radial momentum that the molecules gain by turning.
    pub(super) pushes: Vec<f64>,
}

impl<const D: usize> Tally<D> {
    pub(super) fn clear(&mut self, region: &Region<D>) {
        fn reset<T: Default + Clone>(list: &mut Vec<T>, length: usize) {
            list.clear();
            list.resize(length, T::default());
        }
        reset(&mut self.leaving, region.sides.len());
        reset(&mut self.entering, region.feeds.len());
        reset(&mut self.content, region.cells.len());
        reset(&mut self.pushes, region.hoops.len());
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
        drain(&mut self.pushes, &mut other.pushes);
    }

    /// Adds those of the other ranks.
    pub(super) fn pool(&mut self, team: Team) {
        team.sum(&mut self.leaving);
        team.sum(&mut self.entering);
        team.sum(&mut self.content);
        team.sum(&mut self.pushes);
    }

    /// Adds the half of velocity space that an even axis leaves out.
    pub(super) fn unfold(&mut self, axis: usize) {
        self.leaving
            .iter_mut()
            .chain(&mut self.entering)
            .for_each(|moments| moments.unfold(axis));
        self.content
            .iter_mut()
            .for_each(|content| content.unfold(axis));
    }

    /// Replaces the flux through each of the region's faces with the moments of its distribution.
    ///
    /// A wall must emit just the mass that it receives and does not mirror, and a metered face what
    /// makes up its flux. For each boundary face, `wall_factors` gets the factor by which its emission was scaled to make that so.
    pub fn write_fluxes(
        &self,
        domain: &Domain,
        region: &Region<D>,
        fluxes: &mut [Conserved],
        wall_factors: &mut [f64],
    ) {
        for face in &region.faces {
            fluxes[face.index()] = Conserved::default();
        }
        for ((hoop, _), push) in region.hoops.iter().zip(&self.pushes) {
            let id = region.faces[hoop.face as usize];
            fluxes[id.index()].momentum.y = push / domain.interface(id).area;
        }
        for (slot, &cell) in region.slots.iter().zip(&region.cells) {
            for (side, leaving) in region.sides[slot.sides.clone()]
                .iter()
                .zip(&self.leaving[slot.sides.clone()])
            {
                let id = region.faces[side.face as usize].index();
                let (face, leaving) = (&domain.faces[id], leaving.conserved());
                let outflow = match side.beyond {
                    Beyond::Slot(_) | Beyond::Open | Beyond::Void => leaving,
                    Beyond::Itself if side.is_periodic => leaving,
                    Beyond::Mirror(_) | Beyond::Itself => Conserved {
                        momentum: 2.0 * leaving.momentum.dot(&face.normal) * face.normal,
                        ..Conserved::default()
                    },
                    Beyond::Continuum(feed) | Beyond::Emitter(feed) => {
                        let mut entering = self.entering[feed as usize].conserved();
                        let due = match face.opposite {
                            Opposite::Boundary(Boundary::Wall { accommodation, .. }) => {
                                Some(-accommodation * leaving.mass)
                            }
                            _ => face.metered.map(|flux| flux * face.area - leaving.mass),
                        };
                        if let Some(due) = due {
                            let factor = due / entering.mass;
                            wall_factors[id - domain.mesh.interior_faces] = factor;
                            entering = entering * factor;
                        }
                        leaving + entering
                    }
                };
                fluxes[id] += outflow * (if face.owner == cell { 1.0 } else { -1.0 } / face.area);
            }
        }
        // What leaves a cell by one side of its own seam enters by the other.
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
