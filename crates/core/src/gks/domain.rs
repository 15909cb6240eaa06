//! A mesh with the stencil rules of its boundaries, laid out for the flux loops. It never changes.
//!
//! In an axisymmetric mesh a cell is a ring. The kinetic scheme treats its meridian *section* as one
//! more face, between the cell and itself. The distribution there is built as that of any other face is,
//! so that next to the axis the two large terms, radial flux and turning, cancel as they should.
//!
//! For that, r and r² must be reconstructed exactly. Gradients are taken between the centres of the
//! sections, which is exact for r², and keeps a thin, curved layer level. A quantity that is odd across
//! the axis is located at the cell's mean radius, a little further out, and is corrected for the
//! difference.

use super::interface::{Interface, Opposite};
use super::stencil::{Link, Peer, Stencil};
use crate::base::cache::prefetch;
use crate::base::{Vec3, threads};
use crate::boundary::{Boundaries, StencilRule, normal_axis};
use crate::gas::Conserved;
use crate::mesh::{Across, CellId, FaceId, Mesh};
use crate::source::Section;

/// The geometry of an axisymmetric cell that is needed to reconstruct a quantity that is odd across the
/// axis, such as the radial velocity.
#[derive(Clone, Copy)]
pub struct Ring {
    /// The mean radius of the cell's gas.
    pub radius: f64,
    /// The error in the gradient of r.
    pub skew: Vec3,
    /// The largest [`Interface::lift`] to any of its faces.
    pub lift: f64,
}

/// A face as one of its cells sees it.
#[derive(Clone, Copy)]
pub struct Border {
    pub face: FaceId,
    /// The cell on the other side. At a boundary it is the cell itself.
    pub across: CellId,
    /// The area, which is negative unless the cell owns the face.
    pub area: f64,
    /// From the cell's centre to the face's.
    pub offset: Vec3,
}

/// The geometry that the fluxes depend on.
pub struct Domain<'a> {
    pub mesh: &'a Mesh,

    /// One for each face of the mesh.
    pub faces: Vec<Interface>,
    /// The meridian section of each cell of an axisymmetric mesh. Their ids follow those of the faces.
    pub sections: Vec<Interface>,
    pub rings: Vec<Ring>,
    /// The surface area of each cell.
    pub surfaces: Vec<f64>,
    sizes: Vec<f64>,
    /// Each cell's own [`Interface::scale`].
    pub scales: Vec<f64>,
    /// For each cell, the least [`Interface::diffusion_limit`] of its faces.
    pub diffusion_limits: Vec<f64>,
    /// The axes along which every cell lies between two mirrors, or the two sides of a periodic pair.
    pub flat: Vec<usize>,
    pub stencil: Stencil,
    /// The faces of each cell in turn, and where each cell's start.
    borders: Vec<Border>,
    border_starts: Vec<u32>,
}

impl<'a> Domain<'a> {
    pub fn new(mesh: &'a Mesh, boundaries: &Boundaries) -> Self {
        let surfaces: Vec<f64> = mesh.cells.iter().map(|cell| mesh.surface(cell)).collect();
        let size = |cell: CellId| 2.0 * mesh[cell].volume / surfaces[cell.index()];
        let stream = boundaries.greatest_speed();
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
                    Across::Boundary(_) => (
                        Opposite::Boundary(boundaries.face(id).properties.stencil),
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
                    id,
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
                }
            })
            .collect();
        let stencil = Stencil::new(mesh, &faces);
        let least = |ids: &[FaceId]| {
            ids.iter()
                .map(|id| faces[id.index()].diffusion_limit())
                .fold(f64::INFINITY, f64::min)
        };
        let diffusion_limits = mesh.cells.iter().map(|cell| least(&cell.faces)).collect();
        let (mut borders, mut border_starts) = (Vec::with_capacity(2 * faces.len()), vec![0]);
        for (cell, own) in mesh.cells.iter().enumerate() {
            borders.extend(own.faces.iter().map(|&id| {
                let face = &faces[id.index()];
                let (area, offset) = match face.owner.index() == cell {
                    true => (face.area, face.from_left),
                    false => (-face.area, face.from_right),
                };
                Border {
                    face: id,
                    across: mesh
                        .neighbour_across(CellId(cell as u32), id)
                        .map_or(CellId(cell as u32), |other| other.0),
                    area,
                    offset,
                }
            }));
            border_starts.push(borders.len() as u32);
        }
        let sizes: Vec<f64> = (0..mesh.cells.len() as u32).map(CellId).map(size).collect();
        let mut domain = Self {
            borders,
            border_starts,
            mesh,
            diffusion_limits,
            faces,
            sections: Vec::new(),
            rings: Vec::new(),
            scales: sizes.clone(),
            sizes,
            surfaces,
            flat: Vec::new(),
            stencil,
        };
        domain.find_flat_axes();
        if mesh.axisymmetric {
            domain.add_sections();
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
                Opposite::Boundary(rule) => rule == StencilRule::Mirror,
            };
            returns && normal_axis(&face.normal) == Some(axis)
        })
    }

    fn find_flat_axes(&mut self) {
        let cells = || (0..self.mesh.cells.len() as u32).map(CellId);
        // The radial direction is never flat, because a cell's inner and outer faces differ.
        let axes = 0..self.mesh.dimension - usize::from(self.mesh.axisymmetric);
        let is_flat = |&axis: &usize| cells().all(|cell| self.returning(cell, axis).count() == 2);
        let flat: Vec<usize> = axes.filter(is_flat).collect();
        if flat.is_empty() || flat.len() == self.mesh.dimension {
            return;
        }
        self.flat = flat;
        self.scales = cells().map(|cell| self.scale(cell)).collect();
        let scales = &self.scales;
        for face in &mut self.faces {
            face.scale = match face.opposite {
                Opposite::Cell(other) => scales[face.owner.index()].min(scales[other.index()]),
                Opposite::Boundary(_) => scales[face.owner.index()],
            };
        }
    }

    /// Finds [`Self::sections`], [`Self::rings`] and each [`Interface::lift`].
    fn add_sections(&mut self) {
        let mesh = self.mesh;
        let bulges: Vec<Vec3> = mesh.cells.iter().map(|cell| mesh.bulge(cell)).collect();
        for (face, place) in self.faces.iter_mut().zip(&mesh.faces) {
            let lift = |cell: CellId| mesh.face_bulge(place) - bulges[cell.index()].y;
            face.lift = match face.opposite {
                Opposite::Cell(other) => [lift(face.owner), lift(other)],
                Opposite::Boundary(_) => [lift(face.owner); 2],
            };
        }
        for ((id, cell), bulge) in (0..).map(CellId).zip(&mesh.cells).zip(&bulges) {
            let term = |link: &Link| match link.peer {
                Peer::Cell(other) => link.weight * (bulges[other.index()].y - bulge.y),
                Peer::Mirror(face) => link.weight * (-2.0 * bulge.y * mesh[face].normal.y.powi(2)),
            };
            let lift = |&face: &FaceId| (mesh.face_bulge(&mesh[face]) - bulge.y).abs();
            let section = Section::of(mesh, id);
            self.rings.push(Ring {
                lift: cell.faces.iter().map(lift).fold(0.0, f64::max),
                radius: section.radius,
                skew: self.stencil.of(id).iter().map(term).sum(),
            });
            let size = self.size(id.index());

            self.sections.push(Interface {
                id: FaceId(self.faces.len() as u32 + id.0),
                owner: id,
                opposite: Opposite::Cell(id),
                normal: Vec3::y(),
                area: section.area,
                from_left: section.offset,
                from_right: section.offset,
                lift: [0.0; 2],
                gap: size,
                share: 0.5,
                size,
                scale: self.scales[id.index()],
                ..self.faces[0]
            });
        }
    }

    /// A cell's size, without the faces that are normal to a flat axis.
    fn scale(&self, cell: CellId) -> f64 {
        let sides = self
            .flat
            .iter()
            .flat_map(|&axis| self.returning(cell, axis));
        let idle: f64 = sides.map(|face| face.area).sum();
        2.0 * self.mesh[cell].volume / (self.surfaces[cell.index()] - idle)
    }

    /// A cell's own [`Interface::size`].
    #[inline(always)]
    pub fn size(&self, cell: usize) -> f64 {
        self.sizes[cell]
    }

    /// A face of the mesh, or the section of a cell.
    #[inline]
    pub fn interface(&self, id: FaceId) -> &Interface {
        let face = self.faces.get(id.index());
        face.unwrap_or_else(|| &self.sections[id.index() - self.faces.len()])
    }

    #[inline(always)]
    pub fn borders(&self, cell: CellId) -> &[Border] {
        let starts = &self.border_starts[cell.index()..];
        &self.borders[starts[0] as usize..starts[1] as usize]
    }

    /// Prefetches the links and the faces of the cell with this number, if there is one.
    #[inline(always)]
    pub fn prefetch(&self, cell: usize) {
        if cell < self.scales.len() {
            self.stencil
                .of(CellId(cell as u32))
                .iter()
                .for_each(prefetch);
            self.borders(CellId(cell as u32)).iter().for_each(prefetch);
        }
    }

    /// What each cell loses in unit time, given the flux per area along each face's normal, and the
    /// `gains` from source terms. `gains` has an entry for each cell, or is empty.
    pub fn outflows(
        &self,
        fluxes: &[Conserved],
        gains: &[Conserved],
        outflows: &mut Vec<Conserved>,
    ) {
        threads::fill(outflows, 0..self.mesh.cells.len(), threads::BATCH, |cell| {
            let start = gains.get(cell).map(|&gain| gain * -1.0).unwrap_or_default();
            let borders = self.borders(CellId(cell as u32)).iter();
            borders.fold(start, |sum, border| {
                sum + fluxes[border.face.index()] * border.area
            })
        });
    }
}
