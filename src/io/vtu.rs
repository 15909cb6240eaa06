//! VTK's unstructured grids, with the checks that vtkio leaves to its caller.

use crate::base::Vec3;
use std::io::{self, Write};
use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, IOBuffer, UnstructuredGridPiece,
    Version, VertexNumbers, Vtk,
};

/// Points, cells, and data on the cells.
#[derive(Default)]
pub struct Grid {
    coordinates: Vec<f64>,
    connectivity: Vec<u64>,
    offsets: Vec<u64>,
    types: Vec<CellType>,
    arrays: Vec<Attribute>,
}

impl Grid {
    /// Adds a point, and returns its number.
    pub fn add_point(&mut self, position: Vec3) -> u64 {
        self.coordinates.extend(position.iter());
        self.coordinates.len() as u64 / 3 - 1
    }

    pub fn add_cell(&mut self, kind: CellType, points: impl IntoIterator<Item = u64>) {
        self.connectivity.extend(points);
        self.offsets.push(self.connectivity.len() as u64);
        self.types.push(kind);
    }

    /// Adds `components` values for each of the cells, which must all be there already.
    pub fn add_array(
        &mut self,
        name: &'static str,
        components: usize,
        values: impl Into<IOBuffer>,
    ) -> io::Result<()> {
        let values = values.into();
        let (found, needed) = (values.len(), components * self.types.len());
        if found != needed {
            return Err(io::Error::other(format!(
                "`{name}` has {found} values, not {needed}"
            )));
        }
        self.arrays
            .push(Attribute::generic(name, components as u32).with_data(values));
        Ok(())
    }

    /// Writes the grid as XML with base64 data.
    pub fn write(self, file: &mut dyn Write) -> io::Result<()> {
        let cell_verts = VertexNumbers::XML {
            connectivity: self.connectivity,
            offsets: self.offsets,
        };
        let vtk = Vtk {
            version: Version::new_xml(1, 0),
            title: String::new(),
            byte_order: ByteOrder::LittleEndian,
            file_path: None,
            data: DataSet::inline(UnstructuredGridPiece {
                points: self.coordinates.into(),
                cells: Cells {
                    cell_verts,
                    types: self.types,
                },
                data: Attributes {
                    point: Vec::new(),
                    cell: self.arrays,
                },
            }),
        };
        // vtkio writes to memory only, so that it cannot swallow an error of the disk.
        let mut xml = Vec::new();
        vtk.write_xml(&mut xml)
            .map_err(|error| io::Error::other(error.to_string()))?;
        // vtkio leaves out counts that are zero, as in a case with no walls, but VTK needs them.
        let empty_piece = r#"<Piece NumberOfPoints="0" NumberOfCells="0">"#;
        let xml = String::from_utf8(xml).map_err(io::Error::other)?;
        // meshio turns unsigned node numbers into floats. The bytes are the same.
        let xml = xml.replace(r#"<DataArray type="UInt64""#, r#"<DataArray type="Int64""#);
        match xml.split_once("<Piece>") {
            Some((before, after)) => write!(file, "{before}{empty_piece}{after}"),
            None => file.write_all(xml.as_bytes()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_grid_states_its_counts() {
        let mut xml = Vec::new();
        Grid::default().write(&mut xml).unwrap();
        assert!(String::from_utf8_lossy(&xml).contains(r#"NumberOfCells="0""#));
    }

    #[test]
    fn an_array_of_the_wrong_length_is_refused() {
        let mut grid = Grid::default();
        let ends = [Vec3::zeros(), Vec3::x()].map(|end| grid.add_point(end));
        grid.add_cell(CellType::Line, ends);
        assert!(grid.add_array("shear", 3, vec![1.0, 2.0]).is_err());
        assert!(grid.add_array("shear", 3, vec![1.0, 2.0, 3.0]).is_ok());
    }
}
