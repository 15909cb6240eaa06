//! Finds where parts of a mesh touch or overlap without sharing their nodes.
//!
//! The test is a probe point just outside each boundary face, which should be in no cell.

use super::connect::Side;
use super::{Cell, CellId, Defect, geometry, solid, tolerance};
use crate::base::{Vec3, sort};
use std::collections::{BTreeMap, HashMap};

/// The distance of a probe point from its face, over the face's width.
const PROBE_DISTANCE: f64 = 1e-6;

/// The distance used for a face in no group, when the mesh is in pieces. It spans the gaps that CAD
/// models leave.
const WIDE_PROBE_DISTANCE: f64 = 1e-2;

/// The mean number of probe points that the search may test for each cell. It bounds the time taken
/// on a degenerate file, and real meshes need far fewer.
const SEARCH_BUDGET: usize = 2000;

/// The cells of a mesh and their connectivity, in which contacts are sought.
pub struct ContactSearch<'a> {
    pub cells: &'a [Cell],
    pub nodes: &'a [Vec3],
    /// For each cell, the label of its connected component.
    pub pieces: &'a [usize],
    /// The sides that meet no other cell, each with the index of its group.
    pub owners: &'a HashMap<Side, Option<usize>>,
}

impl ContactSearch<'_> {
    /// One point of contact for each pair of groups at which separate pieces touch. Faces of the
    /// same piece may touch if they are in groups: they are the two sides of a thin plate.
    pub fn contacts(&self) -> Result<BTreeMap<[usize; 2], Vec3>, Defect> {
        let piece = |cell: CellId| self.pieces[cell.index()];
        let mut contacts = BTreeMap::new();
        for (side, (cell, point)) in self.covered_sides() {
            let at = side.facet(self.cells, self.nodes).center;
            match (self.owners[&side], self.facing(side, cell, point)) {
                (Some(_), _) if piece(side.cell) == piece(cell) => {}
                (Some(own), Some(Some(other))) => {
                    contacts
                        .entry([own.min(other), own.max(other)])
                        .or_insert(at);
                }
                (_, Some(_)) => return Err(Defect::Unjoined { at }),
                (_, None) => return Err(Defect::Overlap { at }),
            }
        }
        Ok(contacts)
    }

    /// The sides whose probe point lies in a cell, each with that cell and the point. In a
    /// connected mesh, only the sides in no group are probed.
    fn covered_sides(&self) -> BTreeMap<Side, (CellId, Vec3)> {
        let key = geometry::sweep_key;
        let is_whole = self.pieces.iter().all(|&piece| piece == self.pieces[0]);
        let probe = |(&side, owner): (&Side, &Option<usize>)| {
            let reach = match (owner, is_whole) {
                (Some(_), true) => return None,
                (None, false) => WIDE_PROBE_DISTANCE,
                _ => PROBE_DISTANCE,
            };
            let point = self.outside(side, reach);
            Some((key(&point), point, side))
        };
        let mut probes: Vec<_> = self.owners.iter().filter_map(probe).collect();
        sort::by_key(&mut probes, |(_, _, side)| {
            sort::pair_key(side.cell.0, side.place.into())
        });
        sort::by_key(&mut probes, |&(key, _, _)| sort::real_key(key));

        let mut covered = BTreeMap::new();
        if probes.is_empty() {
            return covered;
        }
        let mut budget = SEARCH_BUDGET * self.cells.len();
        for (id, cell) in (0..).map(CellId).zip(self.cells) {
            let corners = cell.nodes.iter().map(|&node| &self.nodes[node as usize]);
            let (low, high) = geometry::bounds(corners);
            let start = probes.partition_point(|probe| probe.0 < key(&low));
            let end = probes.partition_point(|probe| probe.0 <= key(&high));
            for &(_, point, side) in probes.get(start..end).unwrap_or_default() {
                let is_near = side.cell != id && low <= point && point <= high;
                if is_near && self.holds(cell, point) {
                    covered.entry(side).or_insert((id, point));
                }
                match budget.checked_sub(if is_near { 100 } else { 1 }) {
                    Some(left) => budget = left,
                    None => return covered,
                }
            }
        }
        covered
    }

    /// The length of a cell in 1-D, and otherwise about the width of its `side`.
    fn width(&self, side: Side) -> f64 {
        let cell = &self.cells[side.cell.index()];
        match cell.shape.dimension() {
            1 => cell.volume,
            dimension => geometry::width(side.facet(self.cells, self.nodes).area, dimension),
        }
    }

    /// The point `reach` widths outside `side`, measured from the mean of its corners. That mean
    /// lies on the side even if it is warped.
    fn outside(&self, side: Side, reach: f64) -> Vec3 {
        let corners = side.nodes(self.cells).map(|node| self.nodes[node as usize]);
        let middle = solid::mean(&corners.collect::<Vec<_>>());
        let distance = reach * self.width(side) + tolerance::resolution(0.0, middle);
        middle + distance * side.facet(self.cells, self.nodes).normal
    }

    fn holds(&self, cell: &Cell, point: Vec3) -> bool {
        if cell.shape.dimension() == 3 {
            return solid::holds(cell, self.nodes, point, 0.0);
        }
        (0..cell.shape.sides().len())
            .map(|place| geometry::facet(cell, place, self.nodes))
            .all(|facet| facet.normal.dot(&(point - facet.center)) <= 0.0)
    }

    /// The group of an open side of `cell` that lies against `side` near `point`. It is `None` if
    /// there is no such side, and `Some(None)` if that side is in no group.
    fn facing(&self, side: Side, cell: CellId, point: Vec3) -> Option<Option<usize>> {
        let normal = side.facet(self.cells, self.nodes).normal;
        let places = 0..self.cells[cell.index()].shape.sides().len() as u8;
        places.map(|place| Side { cell, place }).find_map(|other| {
            let facet = other.facet(self.cells, self.nodes);
            let depth = facet.normal.dot(&(facet.center - point));
            let is_against = facet.normal.dot(&normal) < -0.7 && depth < 0.2 * self.width(other);
            self.owners.get(&other).copied().filter(|_| is_against)
        })
    }
}
