//! The walls: their faces and loads from `surface.vtu`, and their names from `surface.csv`.

use super::{Cells, Vtu, each_row};
use crate::base::Vec3;
use crate::io::Summary;
use crate::io::csv::guarded;
use std::ops::Range;
use std::path::Path;

/// One boundary.
pub struct Wall {
    pub name: String,
    /// In 2-D they are in order along it.
    pub faces: Range<usize>,
}

/// The faces of all walls.
pub struct Walls {
    pub faces: Cells,
    /// Out of the gas.
    pub normals: Vec<Vec3>,
    /// cp, cf and ch. If `flow` is at rest: the pressure, the size of the shear, and the heat flux.
    pub loads: [Vec<f64>; 3],
    pub each: Vec<Wall>,
}

impl Walls {
    /// From `surface.vtu`. The walls have their physical numbers for names.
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
        let scalars = |name| faces.fitting(name, vtu.numbers(name)?);
        let vectors = |name| faces.fitting(name, vtu.vectors(name)?);
        let loads = if summary.flow.mach > 0.0 && faces.count() > 0 {
            [scalars("cp")?, scalars("cf")?, scalars("ch")?]
        } else {
            let shear = vectors("shear")?.iter().map(Vec3::norm).collect();
            [scalars("pressure")?, shear, scalars("heat_flux")?]
        };
        let tags = faces.fitting("boundary", vtu.integers("boundary")?)?;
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
            normals: vectors("normal")?,
            loads,
            faces,
        })
    }

    /// Names the walls as `surface.csv` does.
    pub fn name(&mut self, path: &Path, summary: &Summary) -> Result<(), String> {
        let (mut walls, mut lines) = (self.each.iter_mut().peekable(), 0);
        each_row(path, |fields| {
            if let Some(wall) = walls.next_if(|wall| wall.faces.start + 1 == lines) {
                let is_written = |name: &&String| guarded(name) == fields[0] || **name == fields[0];
                let name = summary.boundaries.keys().find(is_written);
                wall.name = name.ok_or("the boundary is not in summary.json")?.clone();
            }
            lines += 1;
            Ok(())
        })?;
        match (lines - 1, self.faces.count()) {
            (rows, faces) if rows == faces => Ok(()),
            (rows, faces) => Err(format!(
                "it has {rows} rows, and surface.vtu has {faces} faces"
            )),
        }
    }
}
