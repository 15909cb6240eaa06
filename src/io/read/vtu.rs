//! Reads the `.vtu` files that augks wrote, but not VTK files in general. Only the arrays asked for
//! are decoded.

use crate::base::Vec3;
use crate::base::text::read_file;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

pub const VTU_LIMIT_MB: u64 = 16_384;

const FOREIGN: &str = "it is cut short, or another program has written it";

/// A point further from the origin than this, in metres, is a sign of a damaged file.
const FARTHEST: f64 = 1e100;

/// The text of a file, and where its arrays of eight-byte items are.
pub struct Vtu {
    xml: String,
    arrays: HashMap<String, Range<usize>>,
}

/// Points, and cells as lists of them.
#[derive(Clone, Default)]
pub struct Cells {
    pub points: Vec<Vec3>,
    corners: Vec<u32>,
    /// Where each cell's corners end.
    ends: Vec<usize>,
}

impl Vtu {
    pub fn open(path: &Path) -> Result<Self, String> {
        Self::new(read_file(path, VTU_LIMIT_MB)?)
    }

    pub fn new(bytes: Vec<u8>) -> Result<Self, String> {
        let xml = String::from_utf8(bytes).map_err(|_| FOREIGN)?;
        if !xml.trim_end().ends_with("</VTKFile>") {
            return Err(FOREIGN.into());
        }
        let (mut arrays, mut end) = (HashMap::new(), 0);
        for element in xml.split('<') {
            end += element.len();
            if let Some((tag, text)) = element.split_once('>')
                && let Some((_, rest)) = tag.split_once("64\" Name=\"")
                && let Some((name, _)) = rest.split_once('"')
            {
                arrays.insert(name.to_owned(), end - text.len()..end);
            }
            end += 1;
        }
        Ok(Self { xml, arrays })
    }

    pub fn has(&self, name: &str) -> bool {
        self.arrays.contains_key(name)
    }

    /// The items of the array `name`, which follow a count of their bytes.
    fn items<T>(&self, name: &str, item: impl Fn([u8; 8]) -> T) -> Result<Vec<T>, String> {
        let index = self.arrays.get(name);
        let index = index.ok_or_else(|| format!("it has no array `{name}` as augks writes it"))?;
        let bytes = BASE64_STANDARD.decode(self.xml[index.clone()].trim());
        match bytes.as_ref().ok().and_then(|all| all.split_first_chunk()) {
            Some((count, items)) if u64::from_le_bytes(*count) == items.len() as u64 => {
                Ok(items.as_chunks().0.iter().copied().map(item).collect())
            }
            _ => Err(format!("its array `{name}` is damaged")),
        }
    }

    pub fn numbers(&self, name: &str) -> Result<Vec<f64>, String> {
        self.items(name, f64::from_le_bytes)
    }

    pub fn integers(&self, name: &str) -> Result<Vec<i64>, String> {
        self.items(name, i64::from_le_bytes)
    }

    pub fn vectors(&self, name: &str) -> Result<Vec<Vec3>, String> {
        let numbers = self.numbers(name)?;
        Ok(numbers
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(Vec3::from)
            .collect())
    }

    /// The mesh, in which every cell has one to eight corners and every corner is a point.
    pub fn cells(&self) -> Result<Cells, String> {
        let index = |bytes| u32::try_from(u64::from_le_bytes(bytes)).unwrap_or(u32::MAX);
        let cells = Cells {
            points: self.vectors("Points")?,
            corners: self.items("connectivity", index)?,
            ends: self.items("offsets", |bytes| u64::from_le_bytes(bytes) as usize)?,
        };
        let is_sized =
            |(start, end): (&usize, &usize)| (1..=8).contains(&end.saturating_sub(*start));
        let is_valid = [0].iter().chain(&cells.ends).zip(&cells.ends).all(is_sized)
            && cells.ends.last().unwrap_or(&0) == &cells.corners.len()
            && cells
                .corners
                .iter()
                .all(|&corner| (corner as usize) < cells.points.len())
            && cells.points.iter().all(|point| point.norm() < FARTHEST);
        is_valid
            .then(|| cells.with_prisms())
            .ok_or("its mesh is damaged".into())
    }
}

impl Cells {
    /// The same cells, with each collapsed hexahedron as the prism that it stands for.
    fn with_prisms(self) -> Self {
        let mut cells = Self::default();
        for cell in 0..self.count() {
            match *self.corners(cell) {
                [a, b, c, c2, d, e, f, f2] if (c, f) == (c2, f2) => cells.add([a, b, c, d, e, f]),
                ref corners => cells.add(corners.iter().copied()),
            }
        }
        Self {
            points: self.points,
            ..cells
        }
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn add(&mut self, corners: impl IntoIterator<Item = u32>) {
        self.corners.extend(corners);
        self.ends.push(self.corners.len());
    }

    /// The corners of `cell`, as indices into `points`.
    pub fn corners(&self, cell: usize) -> &[u32] {
        let start = cell.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.corners[start..self.ends[cell]]
    }

    /// The positions of a cell's corners.
    pub fn outline(&self, cell: usize) -> impl Iterator<Item = Vec3> {
        self.corners(cell)
            .iter()
            .map(|&corner| self.points[corner as usize])
    }

    /// The mean of a cell's corners.
    pub fn center(&self, cell: usize) -> Vec3 {
        self.outline(cell).sum::<Vec3>() / self.corners(cell).len() as f64
    }

    /// Checks that the array `name` has one of its `values` for each cell, and returns them.
    pub fn one_per_cell<T>(&self, name: &str, values: Vec<T>) -> Result<Vec<T>, String> {
        let (found, cells) = (values.len(), self.count());
        let misfit = || format!("its array `{name}` has {found} values for {cells} cells");
        (found == cells).then_some(values).ok_or_else(misfit)
    }
}
