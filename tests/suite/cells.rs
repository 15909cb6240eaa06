//! The cell data of a `.vtu` file of results.

use crate::profile::range;
use crate::support::Sandbox;
use vtkio::model::{Attribute, DataSet, Piece, UnstructuredGridPiece, VertexNumbers, Vtk};

pub struct Cells(UnstructuredGridPiece);

impl Cells {
    /// The last state of the run in `out`.
    pub fn last(sandbox: &Sandbox) -> Self {
        Self::read(sandbox, "out/flow.vtu")
    }

    pub fn read(sandbox: &Sandbox, name: &str) -> Self {
        let vtk = Vtk::parse_xml(sandbox.read(name).as_bytes()).unwrap();
        match vtk.data {
            DataSet::UnstructuredGrid { mut pieces, .. } => match pieces.remove(0) {
                Piece::Inline(piece) => Self(*piece),
                _ => panic!("{name} does not hold its own data"),
            },
            _ => panic!("{name} is not an unstructured grid"),
        }
    }

    /// The values of a scalar such as `density`, or of a component such as `velocity_x`.
    pub fn field(&self, name: &str) -> Vec<f64> {
        let (name, component) = match name.rsplit_once('_') {
            Some((vector, "x")) => (vector, 0),
            Some((vector, "y")) => (vector, 1),
            _ => (name, 0),
        };
        let (values, components) = self.array(name);
        values
            .into_iter()
            .skip(component)
            .step_by(components)
            .collect()
    }

    /// All the values of the array `name`, and its number of components.
    pub fn array(&self, name: &str) -> (Vec<f64>, usize) {
        let Some(Attribute::DataArray(array)) =
            self.0.data.cell.iter().find(|array| array.name() == name)
        else {
            panic!("there is no field {name}");
        };
        (array.data.cast_into().unwrap(), array.num_comp())
    }

    /// The mean x of each cell's corners.
    pub fn x(&self) -> Vec<f64> {
        self.places(0)
    }

    /// The mean coordinate of each cell's corners along an axis.
    pub fn places(&self, axis: usize) -> Vec<f64> {
        let VertexNumbers::XML {
            connectivity,
            offsets,
        } = &self.0.cells.cell_verts
        else {
            panic!("the cells are not in the XML layout");
        };
        let points = self.0.points.cast_into::<f64>().unwrap();
        let centre = |(&start, &end): (&u64, &u64)| {
            let corners = connectivity[start as usize..end as usize].iter();
            corners
                .map(|&at| points[3 * at as usize + axis])
                .sum::<f64>()
                / (end - start) as f64
        };
        [0].iter().chain(offsets).zip(offsets).map(centre).collect()
    }

    /// The largest difference from `reference` in any cell, over the field's range in `reference`.
    pub fn distance(&self, reference: &Self, name: &str) -> f64 {
        let (ours, theirs) = (self.field(name), reference.field(name));
        assert_eq!(ours.len(), theirs.len());
        let differences = ours.iter().zip(&theirs).map(|(a, b)| (a - b).abs());
        differences.max_by(f64::total_cmp).unwrap() / range(theirs.iter().copied())
    }
}
