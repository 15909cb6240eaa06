//! Collects the nodes and elements of a file in either format, and picks the mesh's cells and faces
//! from them.

use super::element::{ElementKind, ElementType};
use super::limits::Size;
use super::node_places::NodePlaces;
use super::partition;
use super::scanner::Scanner;
use crate::base::Vec3;
use crate::mesh::error::ReadError;
use crate::mesh::{CellId, Corners, Defect, Element, Group, Mesh, RawMesh, Zone};
use std::collections::{BTreeMap, HashMap};

/// The nodes, elements and names read so far.
#[derive(Default)]
pub struct Contents {
    nodes: Vec<Vec3>,
    places: NodePlaces,
    /// The elements of each dimension. An element is listed once for each of its groups.
    elements: [Vec<FileElement>; 4],
    /// The names of the groups, by dimension and physical number.
    names: HashMap<(usize, i64), String>,
    has_high_order: bool,
    pub is_partitioned: bool,
    size: Size,
    /// The memory that the mesh may take, in bytes.
    memory: f64,
}

struct FileElement {
    kind: ElementKind,
    corners: Corners,
    group: Option<i64>,
}

/// The group that a physical number refers to. The number's sign is an orientation.
fn group(tag: i64) -> Option<i64> {
    Some(tag.saturating_abs())
}

impl Contents {
    pub fn new(memory: f64) -> Self {
        Self {
            memory,
            ..Self::default()
        }
    }

    /// Checks that there is room for `count` more nodes.
    pub fn expect_nodes(&self, scanner: &Scanner, count: usize) -> Result<(), ReadError> {
        let mut size = self.size;
        size.nodes += count;
        size.check_at(scanner, self.memory)
    }

    /// Checks that there is room for `count` more elements, each in this many `groups`.
    pub fn expect_elements(
        &self,
        scanner: &Scanner,
        count: usize,
        groups: usize,
    ) -> Result<(), ReadError> {
        let mut size = self.size;
        size.elements += count;
        size.repeats += count * groups.saturating_sub(1);
        size.check_at(scanner, self.memory)
    }

    pub fn name_group(&mut self, dimension: usize, tag: i64, name: &str) {
        if !name.is_empty() {
            self.names.insert((dimension, tag), name.to_string());
        }
    }

    /// Reads the position of the node `tag`.
    pub fn read_node(&mut self, scanner: &mut Scanner, tag: u64) -> Result<(), ReadError> {
        let point = scanner.point()?;
        let place = self.places.get_or_add(tag, self.nodes.len() as u32);
        match self.nodes.get(place as usize) {
            None => self.nodes.push(point),
            Some(earlier) if *earlier == point => {}
            Some(_) => return Err(scanner.damaged(format!("node {tag} has two positions"))),
        }
        self.size.nodes = self.nodes.len();
        Ok(())
    }

    /// Reads the nodes of an element that is in the physical `groups`, each by `read_tag`.
    pub fn read_element<'a>(
        &mut self,
        scanner: &mut Scanner<'a>,
        element_type: ElementType,
        groups: &[i64],
        read_tag: fn(&mut Scanner<'a>) -> Result<u64, ReadError>,
    ) -> Result<(), ReadError> {
        let mut corners = Corners::new();
        for _ in 0..element_type.corners {
            let tag = read_tag(scanner)?;
            corners.push(self.places.get(tag).ok_or_else(|| {
                scanner.damaged(format!(
                    "an element uses node {tag}, which is not in $Nodes"
                ))
            })?);
        }
        for _ in element_type.corners..element_type.nodes {
            read_tag(scanner)?;
            self.has_high_order = true;
        }
        self.size.elements += 1;
        self.size.repeats += groups.len().saturating_sub(1);
        let kind = element_type.kind;
        let saved = &mut self.elements[kind.dimension()];
        for tag in groups.iter().skip(1) {
            saved.push(FileElement {
                kind,
                corners: corners.clone(),
                group: group(*tag),
            });
        }
        saved.push(FileElement {
            kind,
            corners,
            group: groups.first().copied().and_then(group),
        });
        Ok(())
    }

    /// Settles what the physical number 0 means in format 2.2, which writes it both for a group 0 and for no group.
    /// It is a group if it has a name, or if it is on faces and other elements have other numbers.
    pub fn resolve_group_zero(&mut self) {
        let has_others = self
            .elements
            .iter()
            .flatten()
            .any(|saved| saved.group != Some(0));
        let faces = self.dimension() - 1;
        for (dimension, elements) in self.elements.iter_mut().enumerate() {
            if !(has_others && (dimension == faces || self.names.contains_key(&(dimension, 0)))) {
                for saved in elements {
                    saved.group.take_if(|tag| *tag == 0);
                }
            }
        }
    }

    /// Builds the mesh. If an option that Gmsh saved the file with explains a defect, the error
    /// names it.
    pub fn into_mesh(
        mut self,
        precedence: &[&str],
        notes: &mut Vec<String>,
    ) -> Result<Mesh, ReadError> {
        self.merge_partitions();
        let (dimension, is_partitioned) = (self.dimension(), self.is_partitioned);
        let is_ungrouped = self
            .elements
            .iter()
            .flatten()
            .all(|saved| saved.group.is_none());
        let has_names = !self.names.is_empty();
        let mut raw = self.into_raw_mesh(notes);
        raw.precedence = precedence.iter().map(|key| key.to_string()).collect();
        raw.build(notes).map_err(|defect| {
            let lacks_group = matches!(defect, Defect::NoGroup { .. });
            let mut error = ReadError::of(defect, dimension);
            if lacks_group && is_ungrouped && has_names {
                error.cause += ": the file names groups, but puts no element in any";
                error.remedy =
                    "Gmsh drops the groups when it saves all elements in format 2.2. Set \
                                `Mesh.SaveAll = 0;`, or save with `-format msh41`"
                        .into();
            } else if lacks_group && is_ungrouped {
                error.remedy +=
                    ". In format 2.2 also set `Mesh.SaveAll = 0;`, or Gmsh drops the groups";
            } else if lacks_group && is_partitioned {
                error.remedy += ". If this file is one partition of several, save them as one with \
                                 `Mesh.PartitionSplitMeshFiles = 0;`";
            }
            error
        })
    }

    /// Puts the elements of each partition's own groups back into the user's.
    fn merge_partitions(&mut self) {
        let original =
            |(key, name): (&(usize, i64), &String)| Some((*key, partition::original_group(name)?));
        let originals: HashMap<_, _> = self.names.iter().filter_map(original).collect();
        for (dimension, elements) in self.elements.iter_mut().enumerate() {
            for saved in elements {
                if let Some(&tag) = saved.group.and_then(|tag| originals.get(&(dimension, tag))) {
                    saved.group = group(tag).filter(|&tag| tag != 0);
                }
            }
        }
    }

    /// The highest dimension of the elements, and at least 1.
    fn dimension(&self) -> usize {
        let highest = self.elements.iter().rposition(|saved| !saved.is_empty());
        highest.unwrap_or(0).max(1)
    }

    /// Takes the elements of the highest dimension as cells, and those of the next as faces.
    fn into_raw_mesh(mut self, notes: &mut Vec<String>) -> RawMesh {
        let dimension = self.dimension();
        if self.has_high_order {
            notes.push(
                "The mesh has high-order elements, of which only the corners are used, so its \
                 faces are straight. `Mesh.ElementOrder = 1;` gives the same result."
                    .into(),
            );
        }
        let faces = std::mem::take(&mut self.elements[dimension - 1]);
        let faces = faces
            .into_iter()
            .map(|face| (face.group, face.corners.to_vec()));
        let groups = self.gather(dimension - 1, faces).into_iter();
        let groups = groups.map(|(name, tag, faces)| Group { name, tag, faces });

        // With Mesh.SaveAll a file also has the surfaces that were left out of the gas.
        let mut saved = std::mem::take(&mut self.elements[dimension]);
        if saved.iter().any(|element| element.group.is_some()) {
            saved.retain(|element| element.group.is_some());
        }
        let places = saved.iter().zip(0..);
        let places = places.map(|(cell, place)| (cell.group, CellId(place)));
        let zones = self.gather(dimension, places).into_iter();
        let zones = zones.map(|(name, tag, cells)| Zone { name, tag, cells });
        let mut cells = Vec::with_capacity(saved.len());
        cells.extend(saved.into_iter().filter_map(|element| match element.kind {
            ElementKind::Cell(shape) => Some(Element {
                shape,
                nodes: element.corners,
            }),
            ElementKind::Point => None,
        }));
        RawMesh {
            nodes: self.nodes,
            cells,
            groups: groups.collect(),
            zones: zones.collect(),
            precedence: Vec::new(),
        }
    }

    /// The name, number and `members` of each group of one dimension, by rising number. Groups with
    /// the same name are one.
    fn gather<T>(
        &self,
        dimension: usize,
        members: impl Iterator<Item = (Option<i64>, T)>,
    ) -> Vec<(String, i64, Vec<T>)> {
        let mut by_tag: BTreeMap<i64, Vec<T>> = BTreeMap::new();
        for (group, member) in members {
            if let Some(tag) = group {
                by_tag.entry(tag).or_default().push(member);
            }
        }
        let mut groups: Vec<(String, i64, Vec<T>)> = Vec::new();
        let mut places = HashMap::new();
        for (tag, members) in by_tag {
            let name = self.names.get(&(dimension, tag)).cloned();
            let name = name.unwrap_or_else(|| tag.to_string());
            let place = *places.entry(name.clone()).or_insert(groups.len());
            match groups.get_mut(place) {
                Some((_, _, earlier)) => earlier.extend(members),
                None => groups.push((name, tag, members)),
            }
        }
        groups
    }
}
