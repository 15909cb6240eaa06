//! The loads on each wall face: `surface.csv` and `surface.vtu`.

use super::scales::Scales;
use crate::base::Vec3;
use crate::case::Case;
use crate::gas::Conserved;
use crate::io::csv::Row;
use crate::io::vtu::Grid;
use crate::mesh::{Mesh, Patch, PatchId};
use crate::scheme::Boundary;
use crate::solver::{Coefficients, face_loads};
use std::collections::HashMap;
use std::io::{self, Write};
use vtkio::model::CellType;

const HEADER: &str =
    "boundary,x,y,z,nx,ny,nz,area,pressure,shear_x,shear_y,shear_z,heat_flux,cp,cf,ch";

/// The patches that are walls.
pub fn walls(case: &Case) -> impl Iterator<Item = PatchId> {
    (0..)
        .zip(&case.problem.boundaries)
        .filter(|(_, boundary)| matches!(boundary, Boundary::Wall { .. }))
        .map(|(index, _)| PatchId(index))
}

/// One wall face in SI units.
struct WallFace<'a> {
    patch: &'a Patch,
    nodes: &'a [u32],
    center: Vec3,
    normal: Vec3,
    area: f64,
    pressure: f64,
    shear: Vec3,
    heat_flux: f64,
    /// cp, cf and ch, unless the free stream is at rest.
    coefficients: Option<[f64; 3]>,
}

/// All the wall faces, in order along each wall.
pub struct Surface<'a> {
    mesh: &'a Mesh,
    length: f64,
    faces: Vec<WallFace<'a>>,
}

impl<'a> Surface<'a> {
    pub fn new(case: &'a Case, fluxes: &'a [Conserved]) -> Self {
        let (problem, si) = (&case.problem, Scales::of(case));
        let stream = Coefficients::new(&problem.flow);
        let faces = walls(case).flat_map(|wall| {
            face_loads(problem, fluxes, wall).map(move |(face, load)| WallFace {
                patch: &problem.mesh.patches[wall.index()],
                nodes: &face.nodes,
                center: face.center * si.length,
                normal: face.normal,
                area: face.area * si.area,
                pressure: load.pressure * si.pressure,
                shear: load.shear * si.pressure,
                heat_flux: load.heat_flux * si.heat_flux,
                coefficients: stream.map(|c| [c.pressure(&load), c.friction(&load), c.heat(&load)]),
            })
        });
        Self {
            mesh: &problem.mesh,
            length: si.length,
            faces: faces.collect(),
        }
    }

    pub fn write_csv(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "{HEADER}")?;
        self.faces.iter().try_for_each(|face| {
            Row::default()
                .text(&face.patch.name)
                .numbers(face.center.iter().chain(&face.normal).copied())
                .numbers([face.area, face.pressure])
                .numbers(face.shear.iter().copied())
                .numbers([face.heat_flux])
                .numbers(
                    face.coefficients
                        .map_or([None; 3], |values| values.map(Some)),
                )
                .write(file)
        })
    }

    pub fn write_vtu(&self, file: &mut dyn Write) -> io::Result<()> {
        let mut grid = self.grid();
        grid.add_array("boundary", 1, self.gather(|face| [face.patch.tag]))?;
        grid.add_array(
            "normal",
            3,
            self.gather(|face| <[f64; 3]>::from(face.normal)),
        )?;
        grid.add_array("area", 1, self.gather(|face| [face.area]))?;
        grid.add_array("pressure", 1, self.gather(|face| [face.pressure]))?;
        grid.add_array("shear", 3, self.gather(|face| <[f64; 3]>::from(face.shear)))?;
        grid.add_array("heat_flux", 1, self.gather(|face| [face.heat_flux]))?;
        for (index, name) in ["cp", "cf", "ch"].into_iter().enumerate() {
            let values = self.gather(|face| face.coefficients.map(|values| values[index]));
            if !values.is_empty() {
                grid.add_array(name, 1, values)?;
            }
        }
        grid.write(file)
    }

    /// The faces as cells, on only the nodes that they use.
    fn grid(&self) -> Grid {
        let mut grid = Grid::default();
        let mut point_of_node = HashMap::new();
        for face in &self.faces {
            let point = |&node: &u32| {
                let position = self.mesh.nodes[node as usize] * self.length;
                *point_of_node
                    .entry(node)
                    .or_insert_with(|| grid.add_point(position))
            };
            let points: Vec<u64> = face.nodes.iter().map(point).collect();
            let kind = match points.len() {
                1 => CellType::Vertex,
                2 => CellType::Line,
                3 => CellType::Triangle,
                _ => CellType::Quad,
            };
            grid.add_cell(kind, points);
        }
        grid
    }

    fn gather<T: IntoIterator>(&self, values: impl Fn(&WallFace) -> T) -> Vec<T::Item> {
        self.faces.iter().flat_map(values).collect()
    }
}
