//! The loads on each boundary face. They feed `surface.csv`, `surface.vtu`, `openings.csv` and the library's arrays.

use super::fields::{PRESSURE, Quantity, SCALAR, TEMPERATURE, VECTOR};
use super::scales::Scales;
use crate::boundary::{Properties, StencilRule};
use crate::case::Case;
use crate::mesh::{Face, Patch, PatchId};
use crate::solver::{Coefficients, Solution, face_loads};
use std::ops::Range;

pub const CENTER: Quantity = Quantity::new("center", "Centre", "m", VECTOR);
pub const NORMAL: Quantity = Quantity::new("normal", "Normal", "", VECTOR);
pub const SHEAR: Quantity = Quantity::new("shear", "Shear stress", "Pa", VECTOR);
pub const HEAT_FLUX: Quantity = Quantity::new("heat_flux", "Heat flux", "W/m2", SCALAR);
const INCIDENT_FLUX: Quantity = Quantity::new("incident_flux", "Incident flux", "1/m2/s", SCALAR);
const MASS_FLUX: Quantity = Quantity::new("mass_flux", "Mass flux", "kg/m2/s", SCALAR);

/// A case has these only if its free stream moves.
pub const COEFFICIENTS: [Quantity; 3] = [
    Quantity::new("cp", "Pressure coefficient, cp", "", SCALAR),
    Quantity::new("cf", "Friction coefficient, cf", "", SCALAR),
    Quantity::new("ch", "Heat transfer coefficient, ch", "", SCALAR),
];

pub fn is_coefficient(quantity: &Quantity) -> bool {
    COEFFICIENTS.iter().any(|own| own.name == quantity.name)
}

/// The patches that are walls.
pub fn walls(case: &Case) -> impl Iterator<Item = PatchId> {
    patches(case, |side| side.is_solid)
}

fn patches(case: &Case, is_wanted: fn(&Properties) -> bool) -> impl Iterator<Item = PatchId> {
    (0..)
        .zip(case.problem.boundary_properties())
        .filter(move |(_, side)| is_wanted(side))
        .map(|(index, _)| PatchId(index))
}

/// The faces of some patches, patch after patch and in order along each, with their loads in SI units.
pub struct Surface {
    /// Each patch, and the positions of its faces in the arrays.
    pub patches: Vec<(PatchId, Range<usize>)>,
    /// Each quantity with its components, face after face, in the order of the columns of the CSV file.
    pub arrays: Vec<(Quantity, Vec<f64>)>,
}

impl Surface {
    /// The faces of all walls.
    pub fn of_walls(case: &Case, solution: &Solution) -> Self {
        let mut surface = Self::new(case, solution, walls(case));
        surface
            .arrays
            .retain(|(quantity, _)| quantity.name != MASS_FLUX.name);
        surface
    }

    /// The faces that gas can cross. One that emits nothing has no temperature, and holds NaN for it.
    pub fn of_openings(case: &Case, solution: &Solution) -> Self {
        let is_crossed =
            |side: &Properties| side.is_open() || side.stencil == StencilRule::Periodic;
        Self::new(case, solution, patches(case, is_crossed))
    }

    fn new(case: &Case, solution: &Solution, patches: impl Iterator<Item = PatchId>) -> Self {
        let (problem, si) = (&case.problem, Scales::of(case));
        let (mesh, stream) = (&problem.mesh, Coefficients::new(&problem.flow));
        // An area is per unit area in 1-D, and per metre of depth in a plane flow.
        let area = Quantity::new("area", "Area", ["", "m", "m2"][mesh.space() - 1], SCALAR);
        let [cp, cf, ch] = COEFFICIENTS;
        let quantities = [
            CENTER,
            NORMAL,
            area,
            PRESSURE,
            SHEAR,
            HEAT_FLUX,
            cp,
            cf,
            ch,
            INCIDENT_FLUX,
            TEMPERATURE,
            MASS_FLUX,
        ];
        let mut arrays = Vec::from(quantities.map(|quantity| (quantity, Vec::new())));
        let (mut ranges, mut count) = (Vec::new(), 0);
        for patch in patches {
            let first = mesh.patches[patch.index()].faces.start - mesh.interior_faces;
            let (start, state) = (count, problem.boundaries[patch.index()].properties().state);
            let loads = face_loads(problem, &solution.boundary_fluxes, patch);
            for ((face, load), incident) in loads.zip(&solution.incident[first..]) {
                let (center, shear) = (face.center * si.length, load.shear * si.pressure);
                let [cp, cf, ch] = stream.map_or([0.0; 3], |stream| {
                    [
                        stream.pressure(&load),
                        stream.friction(&load),
                        stream.heat(&load),
                    ]
                });
                let row: [&[f64]; 12] = [
                    center.as_slice(),
                    face.normal.as_slice(),
                    &[face.area * si.area],
                    &[load.pressure * si.pressure],
                    shear.as_slice(),
                    &[load.heat_flux * si.heat_flux],
                    &[cp],
                    &[cf],
                    &[ch],
                    &[incident * si.number_density * si.speed],
                    &[state.map_or(f64::NAN, |state| state.temperature * si.temperature)],
                    &[load.mass_flux * si.density * si.speed],
                ];
                for ((_, values), components) in arrays.iter_mut().zip(row) {
                    values.extend_from_slice(components);
                }
                count += 1;
            }
            ranges.push((patch, start..count));
        }
        arrays.retain(|(quantity, _)| stream.is_some() || !is_coefficient(quantity));
        Self {
            patches: ranges,
            arrays,
        }
    }

    /// Each face of the mesh of `case` that the arrays describe, with its patch.
    pub fn faces<'a>(&self, case: &'a Case) -> impl Iterator<Item = (&'a Patch, &'a Face)> {
        let mesh = &case.problem.mesh;
        self.patches.iter().flat_map(move |(wall, _)| {
            let patch = &mesh.patches[wall.index()];
            mesh.faces[patch.faces.clone()]
                .iter()
                .map(move |face| (patch, face))
        })
    }
}
