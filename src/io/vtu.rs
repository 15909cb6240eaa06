//! Writes VTK unstructured grids, as XML with base64 data.
//!
//! vtkio writes the XML around the arrays. The arrays themselves are encoded here, straight into
//! the file, so that vtkio handles no large data and can be compiled without optimisation.

use crate::results::Topology;
use crate::results::fields::Quantity;
use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;
use std::io::{self, Write};
use vtkio::model::{
    Attribute, Attributes, ByteOrder, Cells, DataSet, IOBuffer, UnstructuredGridPiece, Version,
    VertexNumbers, Vtk,
};
use vtkio::xml::Compressor;

/// The values of an array, under VTK's name for their type.
#[derive(Clone, Copy)]
pub enum Values<'a> {
    Float64(&'a [f64]),
    Int64(&'a [i64]),
}

/// A named array with `components` values for each cell.
pub struct Array<'a> {
    pub name: &'a str,
    pub components: usize,
    pub values: Values<'a>,
}

impl<'a> Array<'a> {
    pub fn of(quantity: &Quantity, values: &'a [f64]) -> Self {
        Self {
            name: quantity.name,
            components: quantity.components(),
            values: Values::Float64(values),
        }
    }
}

impl Values<'_> {
    fn len(self) -> usize {
        match self {
            Self::Float64(values) => values.len(),
            Self::Int64(values) => values.len(),
        }
    }

    /// The least and the greatest value, which give vtkio the array's type and its range.
    fn extremes(self) -> IOBuffer {
        match self {
            Self::Float64(values) => extremes(values).into(),
            Self::Int64(values) => extremes(values).into(),
        }
    }

    fn little_endian_bytes(self) -> Vec<u8> {
        let words: Vec<[u8; 8]> = match self {
            Self::Float64(values) => values.iter().map(|value| value.to_le_bytes()).collect(),
            Self::Int64(values) => values.iter().map(|value| value.to_le_bytes()).collect(),
        };
        words.into_flattened()
    }
}

/// The least and the greatest of `values`, or nothing if there are none.
fn extremes<T: Copy + PartialOrd>(values: &[T]) -> Vec<T> {
    let Some(&first) = values.first() else {
        return Vec::new();
    };
    let (mut least, mut greatest) = (first, first);
    for &value in values {
        least = if value < least { value } else { least };
        greatest = if value >= greatest { value } else { greatest };
    }
    vec![least, greatest]
}

/// Writes the cells of `topology`, with `arrays` as their data.
pub fn write(file: &mut dyn Write, topology: &Topology, arrays: &[Array]) -> io::Result<()> {
    for Array {
        name,
        components,
        values,
    } in arrays
    {
        let (found, needed) = (values.len(), components * topology.types.len());
        if found != needed {
            return Err(io::Error::other(format!(
                "`{name}` has {found} values, not {needed}"
            )));
        }
    }
    let of_topology = [
        Values::Float64(&topology.points),
        Values::Int64(&topology.connectivity),
        Values::Int64(&topology.offsets),
    ];
    // This is the order of the arrays in the XML.
    let all = arrays.iter().map(|array| array.values).chain(of_topology);
    let mut contents = all
        .map(Values::little_endian_bytes)
        .chain([topology.types.clone()]);
    for part in skeleton(topology, arrays)?.split_inclusive("</DataArray>") {
        let Some(bytes) = contents.next() else {
            return file.write_all(part.as_bytes());
        };
        let start_tag_end = part
            .trim_end_matches("</DataArray>")
            .rfind('>')
            .map_or(0, |at| at + 1);
        file.write_all(&part.as_bytes()[..start_tag_end])?;
        let mut encoder = EncoderWriter::new(&mut *file, &BASE64_STANDARD);
        encoder.write_all(&(bytes.len() as u64).to_le_bytes())?;
        encoder.write_all(&bytes)?;
        encoder.finish()?.write_all(b"</DataArray>")?;
    }
    Err(io::Error::other("vtkio has left out an array"))
}

/// The XML of the file, but with only the two extremes of each array as its data.
fn skeleton(topology: &Topology, arrays: &[Array]) -> io::Result<String> {
    let indices = |values: &[i64]| {
        extremes(values)
            .into_iter()
            .map(|index| index as u64)
            .collect()
    };
    let attribute = |array: &Array| {
        Attribute::generic(array.name, array.components as u32).with_data(array.values.extremes())
    };
    let piece = UnstructuredGridPiece {
        points: Values::Float64(&topology.points).extremes(),
        cells: Cells {
            cell_verts: VertexNumbers::XML {
                connectivity: indices(&topology.connectivity),
                offsets: indices(&topology.offsets),
            },
            types: topology.shapes.clone(),
        },
        data: Attributes {
            point: Vec::new(),
            cell: arrays.iter().map(attribute).collect(),
        },
    };
    let vtk = Vtk {
        version: Version::new_xml(1, 0),
        title: String::new(),
        byte_order: ByteOrder::LittleEndian,
        file_path: None,
        data: DataSet::inline(piece),
    };
    let xml = vtk.try_into_xml_format(Compressor::None, 0);
    let xml = xml
        .map_err(|error| io::Error::other(error.to_string()))?
        .to_string();
    // meshio turns unsigned node numbers into floats. The bytes are the same.
    let xml = xml.replace(r#"<DataArray type="UInt64""#, r#"<DataArray type="Int64""#);
    // vtkio has counted the extremes, and it leaves out a count that is zero, which VTK needs.
    let (before, after) = xml
        .split_once("<Piece")
        .and_then(|(before, rest)| Some((before, rest.split_once('>')?.1)))
        .ok_or_else(|| io::Error::other("vtkio has left out the piece"))?;
    let (points, cells) = (topology.points.len() / 3, topology.types.len());
    Ok(format!(
        r#"{before}<Piece NumberOfPoints="{points}" NumberOfCells="{cells}">{after}"#
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use vtkio::model::CellType;

    fn written(topology: &Topology, shear: &[f64]) -> io::Result<String> {
        let mut xml = Vec::new();
        let array = Array {
            name: "shear",
            components: 3,
            values: Values::Float64(shear),
        };
        write(&mut xml, topology, &[array])?;
        Ok(String::from_utf8(xml).unwrap())
    }

    fn segment() -> Topology {
        Topology {
            points: vec![0.0, 0.0, 0.0, 1.0, 0.0, 0.0],
            connectivity: vec![0, 1],
            offsets: vec![2],
            types: vec![CellType::Line as u8],
            shapes: vec![CellType::Line],
        }
    }

    #[test]
    fn an_empty_grid_states_its_counts() {
        let xml = written(&Topology::default(), &[]).unwrap();
        assert!(xml.contains(r#"NumberOfCells="0""#));
    }

    #[test]
    fn an_array_of_the_wrong_length_is_refused() {
        assert!(written(&segment(), &[1.0, 2.0]).is_err());
        assert!(written(&segment(), &[1.0, 2.0, 3.0]).is_ok());
    }

    #[test]
    fn the_bytes_are_those_that_vtkio_writes_from_the_whole_arrays() {
        let xml = written(&segment(), &[2.5, -1e-9, 0.0]).unwrap();
        assert!(xml.contains(r#"RangeMin="-0.000000001" RangeMax="2.5""#));
        let mut again = Vec::new();
        Vtk::parse_xml(xml.as_bytes())
            .unwrap()
            .write_xml(&mut again)
            .unwrap();
        let again = String::from_utf8(again).unwrap();
        assert_eq!(xml, again.replace(r#" type="UInt64""#, r#" type="Int64""#));
    }
}
