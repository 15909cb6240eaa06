//! The distributions at the reflecting faces of the kinetic cells.
//!
//! A reflection couples all the tiles, so it is computed between passes. A steady run uses the reflected
//! distribution in the next pass, and a transient adds it to the cell after the step.

use super::equation::Equation;
use crate::boundary::Images;
use crate::gas::Conserved;
use crate::mesh::FaceId;
use crate::velocity::{Cpu, Reduced};
use std::collections::HashMap;
use std::mem::take;

/// The distribution at a face, by tile.
pub(super) type AtFace<const M: usize> = Vec<Reduced<M>>;

/// The distributions at a region's reflecting faces, on this rank's tiles.
#[derive(Default)]
pub(super) struct Reflections<const M: usize> {
    pub faces: Vec<FaceId>,
    pub arriving: Vec<AtFace<M>>,
    pub returning: Vec<AtFace<M>>,
    /// The moments of the returning molecules' flux, per area and along the outward normal.
    pub fluxes: Vec<Conserved>,
    images: Images,
}

/// The place of each face in a list.
fn places(faces: &[FaceId]) -> HashMap<FaceId, usize> {
    faces.iter().copied().zip(0..).collect()
}

impl<const M: usize> Reflections<M> {
    /// Updates the list of faces to match the region. A new face starts with its reference Maxwellian as
    /// the arriving distribution.
    pub fn fit<const D: usize>(&mut self, cpu: Cpu, equation: &Equation<D>) {
        let (set, partition, reflecting_faces) = (
            &equation.set,
            &equation.partition,
            &equation.region.reflecting_faces,
        );
        if reflecting_faces
            .iter()
            .map(|reflector| &reflector.face)
            .eq(&self.faces)
        {
            return;
        }
        let earlier = places(&take(&mut self.faces));
        let mut known = take(&mut self.arriving);
        for (reflector, reference) in reflecting_faces.iter().zip(&equation.terms.references) {
            let on_tile = |&tile: &usize| reference.arriving.on_tile(cpu, &set.tiles[tile]);
            self.faces.push(reflector.face);
            self.arriving.push(match earlier.get(&reflector.face) {
                Some(&place) => take(&mut known[place]),
                None => partition.own().iter().map(on_tile).collect(),
            });
        }
        let normals: Vec<_> = partition
            .assigned(reflecting_faces)
            .map(|face| face.normal)
            .collect();
        self.images.add(set, &normals);
    }

    /// Finds what returns from each face, given what arrives.
    pub fn reflect<const D: usize>(&mut self, cpu: Cpu, equation: &Equation<D>) {
        let (set, reflecting_faces) = (&equation.set, &equation.region.reflecting_faces);
        let answer = |&place: &usize, arriving: &[Reduced<M>]| {
            let (reflector, reference) =
                (&reflecting_faces[place], &equation.terms.references[place]);
            let face = self.images.reflector(set, reflector.normal);
            let references = [&reference.arriving, &reference.returning]
                .map(|g| set.tiles.iter().map(|tile| g.on_tile(cpu, tile)).collect());
            match reflector.specular_share {
                Some(share) => face.specular(arriving, references, share),
                None => face.anti_bounce_back(arriving, references),
            }
        };
        self.returning.resize(reflecting_faces.len(), Vec::new());
        self.fluxes
            .resize(reflecting_faces.len(), Conserved::default());
        equation.partition.across(
            &mut (0..reflecting_faces.len()).collect::<Vec<_>>(),
            &|&reflector, place| self.arriving[reflector][place],
            &answer,
            &mut |&mut reflector, returning, flux| {
                (self.returning[reflector], self.fluxes[reflector]) = (returning, flux)
            },
        );
    }
}
