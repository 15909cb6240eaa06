//! The orders in which a sweep takes the cells.

use super::slots::{Neighbour, Side, Slot};
use crate::base::{Vec3, sort};
use crate::velocity::{Tile, components, vector};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::HashMap;
use std::sync::OnceLock;

/// Directions are rounded to this many steps between an axis and a diagonal, in a plane and in space, so that tiles share
/// their routes. No rounded direction lies along an axis, so on a Cartesian mesh the order stays exact.
const STEPS: [f64; 2] = [100.0, 6.0];

/// How the molecules of this rank's tiles pass through the region.
pub struct Routes {
    /// Each rounded direction, with its route once a sweep has needed it.
    directions: Vec<(Vec3, OnceLock<Route>)>,
    /// For each tile, the places in `directions` of its [extreme velocities](Tile::extremes).
    of_tiles: Vec<Vec<usize>>,
    /// For each tile, how much it sends into mirrors, less what it gets from them.
    into_mirrors: Vec<f64>,
}

impl Routes {
    pub fn new<'a, const D: usize>(
        sides: &[Side<D>],
        tiles: impl Iterator<Item = &'a Tile<D>> + Clone,
    ) -> Self {
        let is_plane = sides.iter().all(|side| vector(&side.normal).z == 0.0);
        let (steps, mut places, mut directions) =
            (STEPS[usize::from(!is_plane)], HashMap::new(), Vec::new());
        let mut place = |mut velocity: Vec3| {
            velocity.z *= f64::from(!is_plane);
            let unit = velocity.amax().max(f64::MIN_POSITIVE) / (steps - 0.5);
            let rounded = velocity.map(|part| (part / unit).floor() as i8);
            *places.entry(rounded).or_insert_with(|| {
                directions.push((rounded.map(|part| f64::from(part) + 0.5), OnceLock::new()));
                directions.len() - 1
            })
        };
        let of_tile = |tile: &Tile<D>| tile.extremes().into_iter().map(&mut place).collect();
        let of_tiles = tiles.clone().map(of_tile).collect();
        let mirrors = sides
            .iter()
            .filter(|side| matches!(side.neighbour, Neighbour::Mirror(_)));
        let normal = components(&mirrors.map(|side| vector(&side.normal)).sum());
        Self {
            directions,
            of_tiles,
            into_mirrors: tiles.map(|tile| tile.drift(&normal)).collect(),
        }
    }

    /// The route of the tile at this `place` in the `sweep` with this number.
    pub fn of<const D: usize>(
        &self,
        slots: &[Slot<D>],
        sides: &[Side<D>],
        place: usize,
        sweep: usize,
    ) -> &Route {
        let own = &self.of_tiles[place];
        let (direction, route) = &self.directions[own[sweep % own.len()]];
        route.get_or_init(|| Route::new(slots, sides, direction))
    }

    pub fn flow_into_mirrors(&self, place: usize) -> f64 {
        self.into_mirrors[place]
    }
}

/// How molecules of one velocity pass through the region.
pub struct Route {
    /// The slots from upwind to downwind.
    pub order: Vec<u32>,
    /// Where each stretch of `order` ends. No molecule returns to a stretch that it has left, but in a
    /// periodic mesh it may circle within a stretch many times.
    pub ends: Vec<usize>,
    pub is_periodic: bool,
}

impl Route {
    fn new<const D: usize>(slots: &[Slot<D>], sides: &[Side<D>], velocity: &Vec3) -> Self {
        let drifts: Vec<_> = sides
            .iter()
            .map(|side| velocity.dot(&vector(&side.normal)))
            .collect();
        let neighbours = |slot: usize, sign: f64| {
            let drifts = &drifts;
            slots[slot]
                .sides
                .clone()
                .filter_map(move |side| match sides[side].neighbour {
                    Neighbour::Slot(other)
                        if sign * drifts[side] > 0.0 && !sides[side].is_periodic =>
                    {
                        Some(other as usize)
                    }
                    _ => None,
                })
        };
        // A topological sort. Concave cells can form a cycle, which is cut at its first slot.
        let mut waiting: Vec<isize> = (0..slots.len())
            .map(|slot| neighbours(slot, -1.0).count() as isize)
            .collect();
        let mut order: Vec<u32> = (0..slots.len() as u32)
            .filter(|&slot| waiting[slot as usize] == 0)
            .collect();
        let mut unplaced = 0;
        for done in 0..slots.len() {
            if done == order.len() {
                while waiting[unplaced] <= 0 {
                    unplaced += 1;
                }
                waiting[unplaced] = 0;
                order.push(unplaced as u32);
            }
            for downwind in neighbours(order[done] as usize, 1.0) {
                waiting[downwind] -= 1;
                if waiting[downwind] == 0 {
                    order.push(downwind as u32);
                }
            }
        }
        let is_periodic = sides
            .iter()
            .any(|side| side.is_periodic && matches!(side.neighbour, Neighbour::Slot(_)));
        let ends = match is_periodic {
            true => group_loops(slots, sides, &drifts, &mut order),
            false => vec![order.len()],
        };
        Self {
            order,
            ends,
            is_periodic,
        }
    }
}

/// Brings together in `order` the slots that lie on a common loop, and returns where each group ends.
fn group_loops<const D: usize>(
    slots: &[Slot<D>],
    sides: &[Side<D>],
    drifts: &[f64],
    order: &mut Vec<u32>,
) -> Vec<usize> {
    let mut graph = DiGraph::<usize, ()>::new();
    (0..slots.len()).for_each(|_| _ = graph.add_node(0));
    for (rank, &slot) in order.iter().enumerate() {
        graph[NodeIndex::from(slot)] = rank;
        for side in slots[slot as usize].sides.clone() {
            if let Neighbour::Slot(other) = sides[side].neighbour
                && drifts[side] > 0.0
            {
                graph.add_edge(slot.into(), other.into(), ());
            }
        }
    }
    order.clear();
    let append = |mut group: Vec<NodeIndex>| {
        sort::by_key(&mut group, |&slot| graph[slot] as u64);
        order.extend(group.iter().map(|slot| slot.index() as u32));
        order.len()
    };
    kosaraju_scc(&graph).into_iter().rev().map(append).collect()
}
