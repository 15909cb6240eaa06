//! Results as flat arrays in SI units, which are computed when they are first asked for.

use super::fields::{self, Quantity};
use super::scales::Scales;
use super::surface::Surface;
use super::topology::Topology;
use crate::case::Case;
use crate::solver::Solution;
use std::sync::OnceLock;

/// One quantity in each cell of the mesh, or on each face of a wall.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Array<'a> {
    /// The components of the first cell or face, then those of the second, and so on.
    pub values: &'a [f64],
    /// 1 for a scalar, 3 for a vector, and 6 for a symmetric tensor: xx, yy, zz, xy, yz and xz.
    pub components: usize,
    /// The SI unit in plain ASCII, such as `W/m2`. It is empty for a dimensionless quantity.
    pub unit: &'a str,
}

impl<'a> Array<'a> {
    fn new(quantity: &Quantity, values: &'a [f64]) -> Self {
        Self {
            values,
            components: quantity.components(),
            unit: quantity.unit,
        }
    }
}

/// The mesh in the layout of a VTK unstructured grid, with the cells in the order of `flow.vtu`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshArrays<'a> {
    /// x, y and z of each point, in m.
    pub points: &'a [f64],
    /// The indices of the points of each cell, cell after cell, counted from 0.
    pub connectivity: &'a [i64],
    /// The end of each cell's indices in `connectivity`.
    pub offsets: &'a [i64],
    /// VTK's code for the shape of each cell, such as 5 for a triangle or 9 for a quadrilateral.
    pub cell_types: &'a [u8],
    /// x, y and z of each cell's centroid, in m.
    pub centers: &'a [f64],
    /// The volume of each cell in m³: per unit area in 1-D, per metre of depth in a plane flow, and
    /// for the full revolution in an axisymmetric one.
    pub volumes: &'a [f64],
}

/// Owns the values that an [`Array`] or [`MeshArrays`] borrows. Every call must pass the same case
/// and solution.
pub struct ArrayCache {
    fields: Vec<(Quantity, OnceLock<Vec<f64>>)>,
    surface: OnceLock<Surface>,
    /// The topology, the centres and the volumes of the cells.
    mesh: OnceLock<(Topology, Vec<f64>, Vec<f64>)>,
}

impl ArrayCache {
    pub fn new(case: &Case) -> Self {
        let fields = fields::of(case).into_iter();
        Self {
            fields: fields
                .map(|field| (field.quantity, OnceLock::new()))
                .collect(),
            surface: OnceLock::new(),
            mesh: OnceLock::new(),
        }
    }

    pub fn field_names(&self) -> Vec<&str> {
        self.fields
            .iter()
            .map(|(quantity, _)| quantity.name)
            .collect()
    }

    pub fn field(&self, case: &Case, solution: &Solution, name: &str) -> Option<Array<'_>> {
        let index = self
            .fields
            .iter()
            .position(|(quantity, _)| quantity.name == name)?;
        let (quantity, values) = &self.fields[index];
        let values = values.get_or_init(|| fields::of(case)[index].values(&solution.cells));
        Some(Array::new(quantity, values))
    }

    /// The loads on the faces of all walls.
    pub fn surface(&self, case: &Case, solution: &Solution) -> &Surface {
        self.surface
            .get_or_init(|| Surface::of_walls(case, solution))
    }

    /// The quantity `name` on the faces of the wall `boundary`.
    pub fn on_wall(
        &self,
        case: &Case,
        solution: &Solution,
        boundary: &str,
        name: &str,
    ) -> Option<Array<'_>> {
        let (surface, patches) = (self.surface(case, solution), &case.problem.mesh.patches);
        let (_, faces) = surface
            .patches
            .iter()
            .find(|(wall, _)| patches[wall.index()].name == boundary)?;
        let (quantity, values) = surface
            .arrays
            .iter()
            .find(|(quantity, _)| quantity.name == name)?;
        let width = quantity.components();
        Some(Array::new(
            quantity,
            &values[width * faces.start..width * faces.end],
        ))
    }

    pub fn mesh(&self, case: &Case) -> MeshArrays<'_> {
        let (topology, centers, volumes) = self.mesh.get_or_init(|| {
            let (si, mut centers, mut volumes) = (Scales::of(case), Vec::new(), Vec::new());
            for cell in &case.problem.mesh.cells {
                centers.extend_from_slice((cell.center * si.length).as_slice());
                volumes.push(cell.volume * si.volume);
            }
            (Topology::of_cells(case), centers, volumes)
        });
        MeshArrays {
            points: &topology.points,
            connectivity: &topology.connectivity,
            offsets: &topology.offsets,
            cell_types: &topology.types,
            centers,
            volumes,
        }
    }
}
