//! A mesh with its gas and boundaries, laid out for the flux loops.

use super::hoop::Ring;
use super::stencil::Stencil;
use super::{Boundary, Profile};
use crate::base::Vec3;
use crate::base::team::Team;
use crate::gas::{Conserved, Gas, Primitive};
use crate::mesh::{Across, CellId, FaceId, Mesh};
use rayon::prelude::*;

/// What a face's owner meets. On the sides of a seam that has no interior face, that is itself.
#[derive(Clone, Copy, Debug)]
pub enum Opposite {
    Cell(CellId),
    Boundary(Boundary),
}

/// What the fluxes need of a face. "Left" is its owner. Beyond a boundary, "right" is the owner's
/// mirror image.
#[derive(Clone, Copy, Debug)]
pub struct Interface {
    pub owner: CellId,
    pub opposite: Opposite,
    pub normal: Vec3,
    pub area: f64,
    /// From each cell's centre to the face's.
    pub from_left: Vec3,
    pub from_right: Vec3,
    /// In an axisymmetric mesh, how much further each of those rises from mean radius to mean radius.
    pub lift: [f64; 2],
    /// The distance between the two centres, along the normal.
    pub gap: f64,
    /// The right cell's share in a value interpolated to the face.
    pub share: f64,
    /// The length in the face's CFL condition: 2·volume/surface of the smaller cell.
    pub size: f64,
    /// The same, leaving out the sides of a mesh that is one cell thick. So that flow does not
    /// depend on the thickness.
    pub scale: f64,
    /// The greatest speed that any boundary gives the gas, which is also in that condition.
    pub stream: f64,
    /// The mass flux that an `Inflow` is held to, by scaling what enters.
    pub metered: Option<f64>,
}

impl Interface {
    /// The face's own CFL step, in which the fastest molecules that matter cross one cell: those of
    /// the gas here, at three times √(RT) or so, and those of the stream, which reach even the cold
    /// gas beside a wall.
    #[inline(always)]
    pub fn crossing_time(&self, state: &Primitive) -> f64 {
        self.scale
            / (2.0 * state.velocity.norm_squared() + 4.0 * state.temperature + self.stream.powi(2))
                .sqrt()
    }

    /// The greatest μΔt/ρ with which an explicit step of Navier–Stokes is stable here.
    #[inline(always)]
    pub fn explicit_limit(&self, gas: &Gas) -> f64 {
        0.3 * self.size * self.gap * (gas.prandtl / Gas::GAMMA).min(0.75)
    }
}

/// What the fluxes depend on, apart from the state of the gas.
pub struct Domain<'a> {
    pub mesh: &'a Mesh,
    pub gas: Gas,
    /// The ranks that share the loops over it.
    pub team: Team,
    /// The present time step of a transient run.
    pub step: Option<f64>,
    /// One for each face of the mesh.
    pub faces: Vec<Interface>,
    /// One for each cell of an axisymmetric mesh. In a list of fluxes, theirs follow the faces'.
    pub hoops: Vec<Interface>,
    pub(super) rings: Vec<Ring>,
    /// The surface of each cell.
    pub surfaces: Vec<f64>,
    /// The axes along which every cell lies between two mirrors, or two sides of a seam.
    pub(super) flat: Vec<usize>,
    pub(super) stencil: Stencil,
}

impl<'a> Domain<'a> {
    /// `boundaries` has one condition for each patch.
    pub fn new(mesh: &'a Mesh, gas: Gas, boundaries: &[Boundary]) -> Self {
        let surfaces: Vec<f64> = mesh
            .cells
            .iter()
            .map(|cell| cell.faces.iter().map(|&face| mesh[face].area).sum())
            .collect();
        let size = |cell: CellId| 2.0 * mesh[cell].volume / surfaces[cell.index()];
        let emitted = boundaries.iter().filter_map(Boundary::emitted);
        let stream = emitted
            .map(|state| state.velocity.norm())
            .fold(0.0, f64::max);
        let faces: Vec<Interface> = (0..)
            .map(FaceId)
            .zip(&mesh.faces)
            .map(|(id, face)| {
                let (normal, from_left) = (face.normal, face.center - mesh[face.owner].center);
                let (opposite, from_right, size) = match face.across {
                    Across::Cell(cell) => (
                        Opposite::Cell(cell),
                        face.center - mesh[cell].center - face.shift,
                        size(face.owner).min(size(cell)),
                    ),
                    Across::Boundary(_)
                        if face.shift != Vec3::zeros() && mesh[face.owner].faces.contains(&id) =>
                    {
                        (
                            Opposite::Cell(face.owner),
                            from_left - face.shift,
                            size(face.owner),
                        )
                    }
                    Across::Boundary(patch) => (
                        Opposite::Boundary(match face.area {
                            // The axis.
                            0.0 => Boundary::Symmetry,
                            _ => boundaries[patch.index()].on_face(&normal),
                        }),
                        from_left - 2.0 * from_left.dot(&normal) * normal,
                        size(face.owner),
                    ),
                };
                // The centre of a concave cell may lie on or beyond one of its faces.
                let [left, right] =
                    [from_left.dot(&normal), -from_right.dot(&normal)].map(|d| d.max(0.05 * size));
                let gap = left + right;
                let (owner, area) = (face.owner, face.area);
                Interface {
                    owner,
                    opposite,
                    normal,
                    area,
                    from_left,
                    from_right,
                    lift: [0.0; 2],
                    gap,
                    share: left / gap,
                    size,
                    scale: size,
                    stream,
                    metered: None,
                }
            })
            .collect();
        let stencil = Stencil::new(mesh, &faces);
        let mut domain = Self {
            mesh,
            gas,
            team: Team::ALONE,
            step: None,
            faces,
            hoops: Vec::new(),
            rings: Vec::new(),
            surfaces,
            flat: Vec::new(),
            stencil,
        };
        domain.find_flat_axes();
        if mesh.axisymmetric {
            domain.add_hoops();
        }
        domain
    }

    /// The faces of a cell that are normal to `axis`, and send its own gas back to it.
    fn returning(&self, cell: CellId, axis: usize) -> impl Iterator<Item = &Interface> {
        let faces = self.mesh[cell]
            .faces
            .iter()
            .map(|id| &self.faces[id.index()]);
        faces.filter(move |face| {
            let returns = match face.opposite {
                Opposite::Cell(other) => other == face.owner,
                Opposite::Boundary(boundary) => boundary == Boundary::Symmetry,
            };
            returns && Boundary::Symmetry.mirror_axis(&face.normal) == Some(axis)
        })
    }

    fn find_flat_axes(&mut self) {
        let cells = || (0..self.mesh.cells.len() as u32).map(CellId);
        // Along a radius the two sides differ.
        let axes = 0..self.mesh.dimension - usize::from(self.mesh.axisymmetric);
        let is_flat = |&axis: &usize| cells().all(|cell| self.returning(cell, axis).count() == 2);
        let flat: Vec<usize> = axes.filter(is_flat).collect();
        if flat.is_empty() || flat.len() == self.mesh.dimension {
            return;
        }
        self.flat = flat;
        let scales: Vec<f64> = cells().map(|cell| self.scale(cell)).collect();
        for face in &mut self.faces {
            face.scale = match face.opposite {
                Opposite::Cell(other) => scales[face.owner.index()].min(scales[other.index()]),
                Opposite::Boundary(_) => scales[face.owner.index()],
            };
        }
    }

    /// A cell's own [`Interface::scale`].
    pub(super) fn scale(&self, cell: CellId) -> f64 {
        let sides = self
            .flat
            .iter()
            .flat_map(|&axis| self.returning(cell, axis));
        let idle: f64 = sides.map(|face| face.area).sum();
        2.0 * self.mesh[cell].volume / (self.surfaces[cell.index()] - idle)
    }

    /// A cell's own [`Interface::size`].
    pub fn size(&self, cell: usize) -> f64 {
        2.0 * self.mesh.cells[cell].volume / self.surfaces[cell]
    }

    /// A face of the mesh, or beyond them a hoop.
    #[inline]
    pub fn interface(&self, id: FaceId) -> &Interface {
        let face = self.faces.get(id.index());
        face.unwrap_or_else(|| &self.hoops[id.index() - self.faces.len()])
    }

    /// The boundary faces with their conditions, in the mesh's order.
    pub fn boundaries(&self) -> impl Iterator<Item = (&Interface, &Boundary)> {
        self.faces[self.mesh.interior_faces..]
            .iter()
            .map(|face| match &face.opposite {
                Opposite::Boundary(boundary) => (face, boundary),
                Opposite::Cell(_) => (face, &Boundary::Periodic),
            })
    }

    /// The share of a cell's viscosity that an explicit step of Navier–Stokes can bear. It is 1
    /// unless the cell is about as thin as the mean free path, and in a steady run.
    pub fn bearable(&self, cell: CellId, profile: &Profile) -> f64 {
        let Some(step) = self.step else { return 1.0 };
        let limit = |id: &FaceId| self.faces[id.index()].explicit_limit(&self.gas);
        let limit = self.mesh[cell]
            .faces
            .iter()
            .map(limit)
            .fold(f64::INFINITY, f64::min);
        (limit * profile.value.primitive().density / (step * profile.viscosity)).min(1.0)
    }

    /// From a cell's centre to that of one of its faces.
    #[inline]
    pub fn offset(&self, cell: CellId, face: FaceId) -> Vec3 {
        let face = &self.faces[face.index()];
        if face.owner == cell {
            face.from_left
        } else {
            face.from_right
        }
    }

    /// What leaves each cell in unit time, given the flux per area along each face's normal.
    pub fn outflows(&self, fluxes: &[Conserved], outflows: &mut Vec<Conserved>) {
        let outflow = |(index, cell): (usize, &crate::mesh::Cell)| {
            let hoop = self.hoops.get(index);
            let pushed = hoop.map(|hoop| fluxes[self.faces.len() + index] * -hoop.area);
            cell.faces
                .iter()
                .fold(pushed.unwrap_or_default(), |sum, id| {
                    let face = &self.faces[id.index()];
                    sum + fluxes[id.index()]
                        * if face.owner.index() == index {
                            face.area
                        } else {
                            -face.area
                        }
                })
        };
        self.mesh
            .cells
            .par_iter()
            .enumerate()
            .with_min_len(512)
            .map(outflow)
            .collect_into_vec(outflows);
    }
}
