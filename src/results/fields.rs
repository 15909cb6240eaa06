//! The flow fields, as `flow.vtu` and the probes name and order them.

use super::scales::Scales;
use crate::case::Case;
use crate::gas::Gas;
use crate::io::vtu::Grid;
use crate::mesh::Shape;
use crate::solver::CellField;
use std::io::{self, Write};
use vtkio::model::CellType;

/// One named quantity of the gas.
pub struct Field {
    pub name: &'static str,
    /// What a CSV header adds to the name, for each component.
    pub suffixes: &'static [&'static str],
    /// Its components in SI units.
    pub values: fn(&CellField, &Gas, &Scales) -> Vec<f64>,
}

const SCALAR: &[&str] = &[""];
const VECTOR: &[&str] = &["_x", "_y", "_z"];
/// VTK's order for a symmetric tensor.
const TENSOR: &[&str] = &["_xx", "_yy", "_zz", "_xy", "_yz", "_xz"];
const TENSOR_ENTRIES: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)];

/// The fields that a gas has.
pub fn fields(gas: &Gas) -> &'static [Field] {
    &FIELDS[..FIELDS.len() - usize::from(gas.rotation.is_none())]
}

/// The last is for a gas with rotation.
const FIELDS: [Field; 11] = [
    Field {
        name: "density",
        suffixes: SCALAR,
        values: |cell, _, si| vec![cell.state.density * si.density],
    },
    Field {
        name: "velocity",
        suffixes: VECTOR,
        values: |cell, _, si| (cell.state.velocity * si.speed).as_slice().to_vec(),
    },
    Field {
        name: "temperature",
        suffixes: SCALAR,
        values: |cell, _, si| vec![cell.state.temperature * si.temperature],
    },
    Field {
        name: "pressure",
        suffixes: SCALAR,
        values: |cell, _, si| vec![cell.state.pressure() * si.pressure],
    },
    Field {
        name: "mach",
        suffixes: SCALAR,
        values: |cell, gas, _| vec![gas.mach(&cell.state)],
    },
    Field {
        name: "heat_flux",
        suffixes: VECTOR,
        values: |cell, _, si| (cell.heat_flux * si.heat_flux).as_slice().to_vec(),
    },
    Field {
        name: "stress",
        suffixes: TENSOR,
        values: |cell, _, si| {
            TENSOR_ENTRIES
                .map(|entry| cell.stress[entry] * si.pressure)
                .to_vec()
        },
    },
    Field {
        name: "mean_free_path",
        suffixes: SCALAR,
        values: |cell, gas, si| vec![gas.mean_free_path(&cell.state) * si.length],
    },
    Field {
        name: "breakdown",
        suffixes: SCALAR,
        values: |cell, _, _| vec![cell.breakdown],
    },
    Field {
        name: "kinetic",
        suffixes: SCALAR,
        values: |cell, _, _| vec![cell.kinetic.into()],
    },
    Field {
        name: "rotational_temperature",
        suffixes: SCALAR,
        values: |cell, gas, si| {
            vec![cell.state.rotation / gas.rotational_capacity() * si.temperature]
        },
    },
];

/// Writes the mesh with every field as cell data.
pub fn write_vtu(file: &mut dyn Write, case: &Case, cells: &[CellField]) -> io::Result<()> {
    let (mesh, gas, si) = (&case.problem.mesh, &case.problem.gas, Scales::of(case));
    let mut grid = Grid::default();
    for node in &mesh.nodes {
        grid.add_point(node * si.length);
    }
    for cell in &mesh.cells {
        let kind = match cell.shape {
            Shape::Line => CellType::Line,
            Shape::Triangle => CellType::Triangle,
            Shape::Quadrilateral => CellType::Quad,
            Shape::Tetrahedron => CellType::Tetra,
            Shape::Pyramid => CellType::Pyramid,
            Shape::Prism => CellType::Wedge,
            Shape::Hexahedron => CellType::Hexahedron,
        };
        grid.add_cell(kind, cell.nodes.iter().map(|&node| node.into()));
    }
    for field in fields(gas) {
        let values: Vec<f64> = cells
            .iter()
            .flat_map(|cell| (field.values)(cell, gas, &si))
            .collect();
        grid.add_array(field.name, field.suffixes.len(), values)?;
    }
    grid.write(file)
}
