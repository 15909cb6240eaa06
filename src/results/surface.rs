//! The loads on each wall face. They feed `surface.csv`, `surface.vtu` and the library's arrays.

use super::fields::{PRESSURE, Quantity, SCALAR, VECTOR};
use super::scales::Scales;
use crate::case::Case;
use crate::mesh::{Face, Patch, PatchId};

use crate::solver::{BoundaryFluxes, Coefficients, face_loads};
use std::ops::Range;

pub const CENTER: Quantity = Quantity::new("center", "Centre", "m", VECTOR);
pub const NORMAL: Quantity = Quantity::new("normal", "Normal", "", VECTOR);
pub const SHEAR: Quantity = Quantity::new("shear", "Shear stress", "Pa", VECTOR);
pub const HEAT_FLUX: Quantity = Quantity::new("heat_flux", "Heat flux", "W/m2", SCALAR);

/// A case has these only if its free stream moves.
pub const COEFFICIENTS: [Quantity; 3] = [
    Quantity::new("cp", "Pressure coefficient, cp", "", SCALAR),
    Quantity::new("cf", "Friction coefficient, cf", "", SCALAR),
    Quantity::new("ch", "Heat transfer coefficient, ch", "", SCALAR),
];

/// The patches that are walls.
pub fn walls(case: &Case) -> impl Iterator<Item = PatchId> {
    (0..)
        .zip(&case.problem.boundaries)
        .filter(|(_, boundary)| boundary.properties().is_solid)
        .map(|(index, _)| PatchId(index))
}

/// The faces of all walls, wall after wall and in order along each, with their loads in SI units.
pub struct Surface {
    /// Each wall, and the positions of its faces in the arrays.
    pub walls: Vec<(PatchId, Range<usize>)>,
    /// Each quantity with its components, face after face, in the order of the columns of `surface.csv`.
    pub arrays: Vec<(Quantity, Vec<f64>)>,
}

impl Surface {
    pub fn new(case: &Case, fluxes: &BoundaryFluxes) -> Self {
        let (problem, si) = (&case.problem, Scales::of(case));
        // An area is per unit area in 1-D, and per metre of depth in a plane flow.
        let area = Quantity::new(
            "area",
            "Area",
            ["", "m", "m2"][problem.mesh.space() - 1],
            SCALAR,
        );
        let mut quantities = vec![CENTER, NORMAL, area, PRESSURE, SHEAR, HEAT_FLUX];
        let stream = Coefficients::new(&problem.flow);
        if stream.is_some() {
            quantities.extend(COEFFICIENTS);
        }
        let mut arrays: Vec<_> = quantities
            .into_iter()
            .map(|quantity| (quantity, Vec::new()))
            .collect();
        let (mut ranges, mut count) = (Vec::new(), 0);
        for wall in walls(case) {
            let start = count;
            for (face, load) in face_loads(problem, fluxes, wall) {
                let (center, shear) = (face.center * si.length, load.shear * si.pressure);
                let [cp, cf, ch] = stream.map_or([0.0; 3], |stream| {
                    [
                        stream.pressure(&load),
                        stream.friction(&load),
                        stream.heat(&load),
                    ]
                });
                let row: [&[f64]; 9] = [
                    center.as_slice(),
                    face.normal.as_slice(),
                    &[face.area * si.area],
                    &[load.pressure * si.pressure],
                    shear.as_slice(),
                    &[load.heat_flux * si.heat_flux],
                    &[cp],
                    &[cf],
                    &[ch],
                ];
                for ((_, values), components) in arrays.iter_mut().zip(row) {
                    values.extend_from_slice(components);
                }
                count += 1;
            }
            ranges.push((wall, start..count));
        }
        Self {
            walls: ranges,
            arrays,
        }
    }

    /// Each face of the mesh of `case` that the arrays describe, with its wall.
    pub fn faces<'a>(&self, case: &'a Case) -> impl Iterator<Item = (&'a Patch, &'a Face)> {
        let mesh = &case.problem.mesh;
        self.walls.iter().flat_map(move |(wall, _)| {
            let patch = &mesh.patches[wall.index()];
            mesh.faces[patch.faces.clone()]
                .iter()
                .map(move |face| (patch, face))
        })
    }
}
