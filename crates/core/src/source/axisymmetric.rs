//! The axisymmetric source: the radial force of the hoop stress, (p + σ_θθ) times 2π times the cell's section.

use super::term::{CellState, Physics, SourceTerm};
use crate::base::Vec3;
use crate::gas::{Conserved, Primitive, StressAndHeatFlux};
use crate::mesh::{CellId, FaceId, Mesh};
use std::sync::Arc;

/// The meridian section of a cell of an axisymmetric mesh, which is a ring.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    /// 2π times the section's area. It is summed from the cell's faces, so that a uniform pressure
    /// cancels to round-off.
    pub area: f64,
    /// The mean radius of the cell's gas.
    pub radius: f64,
    /// From the cell's centre to the point at which the stress is taken.
    pub offset: Vec3,
}

impl Section {
    pub fn of(mesh: &Mesh, cell: CellId) -> Self {
        let bulge = mesh.bulge(&mesh[cell]);
        let outward = |&id: &FaceId| {
            let face = &mesh[id];
            face.area * face.normal.y * if face.owner == cell { 1.0 } else { -1.0 }
        };
        Self {
            area: mesh[cell].faces.iter().map(outward).sum(),
            radius: mesh[cell].center.y + bulge.y,
            offset: -bulge,
        }
    }
}

/// The axisymmetric source term, with the meridian section of each cell.
#[derive(Debug)]
struct Axisymmetric(Vec<Section>);

pub fn select(physics: &Physics) -> Option<Arc<dyn SourceTerm>> {
    let mesh = physics.mesh;
    let sections = (0..mesh.cells.len() as u32).map(|cell| Section::of(mesh, CellId(cell)));
    mesh.axisymmetric
        .then(|| Arc::new(Axisymmetric(sections.collect())) as _)
}

impl SourceTerm for Axisymmetric {
    fn rate(&self, cell: &CellState) -> Conserved {
        let (section, inside) = (&self.0[cell.id.index()], cell.reconstruction);
        let mut gradient = inside.gradient;
        gradient.velocity[(2, 2)] = inside.value.velocity.y / section.radius;
        let viscosity = inside.viscosity * cell.stable_share;
        let stress = StressAndHeatFlux::navier_stokes(cell.gas, viscosity, &gradient).stress;
        let pressure = inside.gauge_at(&section.offset, cell.datum);
        Conserved {
            momentum: (pressure + stress[(2, 2)]) * section.area * Vec3::y(),
            ..Conserved::default()
        }
    }

    /// A distribution gains this momentum as its molecules turn in velocity space, which is transport.
    fn kinetic_rate(&self, _: &CellState, _: &Primitive) -> Conserved {
        Conserved::default()
    }
}
