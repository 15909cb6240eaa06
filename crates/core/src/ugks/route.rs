//! The orders in which a sweep takes the cells.

use super::slots::{Neighbour, Side, Slot};
use crate::base::{Vec3, sort};
use crate::velocity::{Tile, vector};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// How one tile's molecules pass through the region.
pub struct Routes {
    /// One sweep order for each of the tile's [extreme velocities](Tile::extremes).
    pub all: Vec<Route>,
    /// How much the tile sends into mirrors, less what it gets from them.
    pub into_mirrors: f64,
}

impl Routes {
    pub fn new<const D: usize>(slots: &[Slot<D>], sides: &[Side<D>], tile: &Tile<D>) -> Self {
        let mirrors = sides
            .iter()
            .filter(|side| matches!(side.neighbour, Neighbour::Mirror(_)));
        let route = |velocity| Route::new(slots, sides, velocity);
        Self {
            all: tile.extremes().iter().map(route).collect(),
            into_mirrors: mirrors.map(|side| tile.drift(&side.normal)).sum(),
        }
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
