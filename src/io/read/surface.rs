//! Reads the walls: their faces and loads from `surface.vtu`, and their names from `surface.csv`.

use super::vtu::{Cells, Vtu};
use crate::base::Vec3;
use crate::io::csv::{each_row_of_file, guarded};
use crate::results::Summary;
use crate::results::fields::PRESSURE;
use crate::results::surface::{COEFFICIENTS, HEAT_FLUX, NORMAL, SHEAR};
use std::ops::Range;
use std::path::Path;

/// A boundary that is a wall.
pub struct Wall {
    pub name: String,
    /// The indices of its faces. In 2-D they are in order along the wall.
    pub faces: Range<usize>,
}

/// The faces of all walls.
pub struct Walls {
    pub faces: Cells,
    /// The unit normal of each face, pointing out of the gas.
    pub normals: Vec<Vec3>,
    /// cp, cf and ch on each face. If the free stream is at rest, they are replaced by the
    /// pressure, the magnitude of the shear stress and the heat flux.
    pub loads: [Vec<f64>; 3],
    pub each: Vec<Wall>,
}

impl Walls {
    /// Reads `surface.vtu`. Until [`Walls::name`] is called, each wall is named by its physical
    /// number.
    pub fn read(path: &Path, summary: &Summary) -> Result<Self, String> {
        let vtu = Vtu::open(path)?;
        let faces = vtu.cells()?;
        let corners = [1..=1, 2..=2, 3..=4][summary.dimension - 1].clone();
        if !(0..faces.count()).all(|face| corners.contains(&faces.corners(face).len())) {
            return Err(format!(
                "its faces are not those of a {}-D mesh",
                summary.dimension
            ));
        }
        let scalars = |name| faces.one_per_cell(name, vtu.numbers(name)?);
        let vectors = |name| faces.one_per_cell(name, vtu.vectors(name)?);
        let loads = if summary.flow.mach > 0.0 && faces.count() > 0 {
            let [cp, cf, ch] = COEFFICIENTS.map(|quantity| scalars(quantity.name));
            [cp?, cf?, ch?]
        } else {
            let shear = vectors(SHEAR.name)?.iter().map(Vec3::norm).collect();
            [scalars(PRESSURE.name)?, shear, scalars(HEAT_FLUX.name)?]
        };
        let tags = faces.one_per_cell("boundary", vtu.integers("boundary")?)?;
        let mut end = 0;
        let wall = |tags: &[i64]| {
            end += tags.len();
            Wall {
                name: tags[0].to_string(),
                faces: end - tags.len()..end,
            }
        };
        Ok(Self {
            each: tags.chunk_by(|a, b| a == b).map(wall).collect(),
            normals: vectors(NORMAL.name)?,
            loads,
            faces,
        })
    }

    /// Names the walls as `surface.csv` does.
    pub fn name(&mut self, path: &Path, summary: &Summary) -> Result<(), String> {
        let (mut walls, mut lines) = (self.each.iter_mut().peekable(), 0);
        each_row_of_file(path, &mut |fields| {
            if let Some(wall) = walls.next_if(|wall| wall.faces.start + 1 == lines) {
                let is_written = |name: &&String| guarded(name) == fields[0] || **name == fields[0];
                let name = summary.boundaries.keys().find(is_written);
                wall.name = name.ok_or("the boundary is not in summary.json")?.clone();
            }
            lines += 1;
            Ok(())
        })?;
        match (lines.max(1) - 1, self.faces.count()) {
            (rows, faces) if rows == faces => Ok(()),
            (rows, faces) => Err(format!(
                "it has {rows} rows, and surface.vtu has {faces} faces"
            )),
        }
    }
}
