//! The boundary conditions of one run, and their data face by face.

use super::condition::{Boundary, BoundaryCondition, PatchFluxes};
use super::kinds::Symmetry;
use super::properties::{Incoming, PatchSummary, Properties};
use super::standing_shock;

use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{Conserved, GasModel, Variables};
use crate::mesh::{Face, FaceId, Mesh};

/// A condition at one face, as plain data. Loops over velocities read this, and call no trait.
#[derive(Clone, Copy, Debug)]
pub struct BoundaryFace {
    /// The index of the face's patch.
    pub patch: usize,
    /// The patch's properties, with the state that this very face emits.
    pub properties: Properties,
    pub incoming: Incoming,
}

impl BoundaryFace {
    /// The share of the arriving molecules that rebound as from a mirror.
    pub fn specular_share(&self) -> f64 {
        self.incoming.reflect.specular_share()
    }
}

/// The condition of each patch of a mesh.
pub struct Boundaries<'a> {
    mesh: &'a Mesh,
    conditions: Vec<Boundary>,
    faces: Vec<BoundaryFace>,
}

impl<'a> Boundaries<'a> {
    /// Copies `conditions`, which has one condition for each patch of the mesh.
    pub fn new(mesh: &'a Mesh, conditions: &[Boundary]) -> Self {
        let mut boundaries = Self {
            mesh,
            conditions: conditions.to_vec(),
            faces: Vec::new(),
        };
        boundaries.flatten();
        boundaries
    }

    /// Fixes the mass flow through both ends, if the conditions are those of a standing normal shock.
    pub fn hold_standing_shock(&mut self, gas: &GasModel) {
        standing_shock::hold(self.mesh, gas, &mut self.conditions);
        self.flatten();
    }

    fn flatten(&mut self) {
        self.faces.clear();
        for (patch, faces) in self
            .mesh
            .patches
            .iter()
            .map(|patch| patch.faces.clone())
            .enumerate()
        {
            for face in &self.mesh.faces[faces] {
                let condition = self.condition_at(patch, face);
                let (mut properties, incoming) = (condition.properties(), condition.incoming(face));
                properties.state = incoming.emit.or(properties.state);
                self.faces.push(BoundaryFace {
                    patch,
                    properties,
                    incoming,
                });
            }
        }
    }

    /// A face with no area lies on the axis, which is a mirror whatever its patch is.
    fn condition_at(&self, patch: usize, face: &Face) -> &dyn BoundaryCondition {
        match face.area {
            0.0 => &Symmetry,
            _ => &*self.conditions[patch],
        }
    }

    /// The condition of each patch.
    pub fn conditions(&self) -> &[Boundary] {
        &self.conditions
    }

    /// The data of every boundary face, in the mesh's order.
    pub fn faces(&self) -> &[BoundaryFace] {
        &self.faces
    }

    /// Every boundary face of the mesh, with its data.
    pub fn with_faces(&self) -> impl Iterator<Item = (&'a Face, &BoundaryFace)> {
        self.mesh.faces[self.mesh.interior_faces..]
            .iter()
            .zip(&self.faces)
    }

    /// The greatest speed that any condition gives the gas.
    pub fn greatest_speed(&self) -> f64 {
        let states = self
            .conditions
            .iter()
            .filter_map(|condition| condition.properties().state);
        states
            .map(|state| state.velocity.norm())
            .fold(0.0, f64::max)
    }

    /// The data of one boundary face.
    #[inline]
    pub fn face(&self, id: FaceId) -> &BoundaryFace {
        &self.faces[id.index() - self.mesh.interior_faces]
    }

    /// The condition of one boundary face.
    #[inline]
    pub fn condition(&self, id: FaceId) -> &dyn BoundaryCondition {
        self.condition_at(self.face(id).patch, &self.mesh[id])
    }

    /// [`BoundaryCondition::summarise`] for each patch.
    pub fn summarise(
        &self,
        gas: &GasModel,
        beside: &dyn Fn(&Face) -> Variables,
    ) -> Vec<PatchSummary> {
        let patches = self.conditions.iter().zip(&self.mesh.patches);
        patches
            .map(|(condition, patch)| {
                condition.summarise(
                    gas,
                    self.mesh,
                    &self.mesh.faces[patch.faces.clone()],
                    beside,
                )
            })
            .collect()
    }

    /// [`BoundaryCondition::update`] for each patch, given the flux through every boundary face.
    /// Returns the greatest change.
    pub fn update(&mut self, fluxes: &[Conserved]) -> f64 {
        let mut change: f64 = 0.0;
        for (condition, patch) in self.conditions.iter_mut().zip(&self.mesh.patches) {
            let faces = &self.mesh.faces[patch.faces.clone()];
            let fluxes = &fluxes[patch.faces.start - self.mesh.interior_faces..][..faces.len()];
            change = change.max(condition.update(&PatchFluxes { faces, fluxes }));
        }
        if change > 0.0 {
            self.flatten();
        }
        change
    }

    /// Saves or loads the state of every condition.
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        for (condition, patch) in self.conditions.iter_mut().zip(&self.mesh.patches) {
            // Section names must be short, so a patch is identified by its index in alphabetical order.
            let place = self
                .mesh
                .patches
                .iter()
                .filter(|other| other.name < patch.name)
                .count();
            condition.transfer(transfer, &format!("boundary.{place}"))?;
        }
        if transfer.is_loading() {
            self.flatten();
        }
        Ok(())
    }
}
