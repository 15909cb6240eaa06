//! A velocity set as plain numbers, from which a resumed run rebuilds the same set however it was first
//! chosen.

use super::VelocitySet;
use super::revolved::add_rings;
use crate::base::checkpoint::{CheckpointError, Transfer, items};
use crate::base::{Vec3, sort};
use crate::mesh::Mesh;
use crate::velocity::auto::Ring;
use crate::velocity::quadrature::Node;
use crate::velocity::tile::{Tile, bearing};
use crate::velocity::{Rule, TILE, components};
use std::f64::consts::PI;

/// A velocity and its weight.
type Point = (Vec3, f64);

/// What a set is made of. Its velocities are the generators with their images in the mirrors.
#[derive(Debug)]
struct Recipe {
    /// In an axisymmetric set, each generator is a ring: (u, ζ, 0), with the weight of one radian.
    pub generators: Vec<Point>,
    /// For each run of generators that lie close together: its length, and the steps in ω of its rings.
    pub groups: Vec<(usize, usize)>,
    /// This field and the next three are as in [`VelocitySet`].
    pub count: usize,
    pub mirrors: Vec<usize>,
    pub even: Vec<usize>,
    pub axes: [Rule; 3],
}

/// The most velocities in a checkpoint.
const MOST_VELOCITIES: usize = 1 << 28;

/// Saves `set`. On loading, returns the saved set, which replaces it.
pub fn transfer_set<const D: usize>(
    transfer: &mut Transfer,
    set: &VelocitySet<D>,
    mesh: &Mesh,
) -> Result<Option<VelocitySet<D>>, CheckpointError> {
    let mut recipe = Recipe::of(set);
    transfer.list("set.generators", &mut recipe.generators)?;
    transfer.list("set.groups", &mut recipe.groups)?;
    transfer.value("set.count", &mut recipe.count)?;
    transfer.list("set.mirrors", &mut recipe.mirrors)?;
    transfer.list("set.even", &mut recipe.even)?;
    for (name, rule) in ["set.x", "set.y", "set.z"]
        .into_iter()
        .zip(&mut recipe.axes)
    {
        transfer.list(name, rule)?;
    }
    let Transfer::Load(saved) = transfer else {
        return Ok(None);
    };
    let listed = items::<(Vec3, f64)>(saved.source, "velocities", 1..=MOST_VELOCITIES)?;
    let set = recipe.build(set, mesh, listed.len());
    set.map(Some)
        .ok_or_else(|| CheckpointError::of("set.groups"))
}

impl Recipe {
    fn of<const D: usize>(set: &VelocitySet<D>) -> Self {
        let (mut generators, mut groups) = (Vec::new(), Vec::new());
        for tile in set.blocks.iter().map(|block| &set.tiles[block.start]) {
            let angle = tile.turn.as_ref().map(|turn| turn.angle);
            let steps = angle.map_or(0, |angle| (PI / angle).round() as usize);
            groups.push((tile.nodes().len(), steps));
            generators.extend(tile.nodes().map(|(u, weight)| match angle {
                Some(angle) => (Vec3::new(u.x, u.yz().norm(), 0.0), 0.5 * weight / angle),
                None => (u, weight),
            }));
        }
        Recipe {
            generators,
            groups,
            count: set.count,
            mirrors: set.mirrors.clone(),
            even: set.even.clone(),
            axes: std::array::from_fn(|axis| set.axes.get(axis).cloned().unwrap_or_default()),
        }
    }

    /// The set of this recipe, if it can stand in for `usual` on `mesh` and has at most `most` velocities.
    fn build<const D: usize>(
        &self,
        usual: &VelocitySet<D>,
        mesh: &Mesh,
        most: usize,
    ) -> Option<VelocitySet<D>> {
        let is_revolved = D == 3 && mesh.axisymmetric;
        let (mut generators, mut total) = (0usize, 0usize);
        for &(length, steps) in &self.groups {
            let copies = match is_revolved {
                true => (steps >= 4 && steps.is_multiple_of(2)).then_some(steps / 2)?,
                false => 1,
            };
            generators = generators.checked_add(length)?;
            total = total.checked_add(length.checked_mul(copies << usual.mirrors.len())?)?;
        }
        let axes = match self.axes[0].is_empty() {
            true => &[],
            false => &self.axes[..D],
        };
        let fits = generators == self.generators.len()
            && self.generators.iter().all(|&(_, weight)| weight > 0.0)
            && total <= most
            && (1..=total).contains(&self.count)
            && self.mirrors == usual.mirrors
            && self.even.is_sorted_by(|a, b| a < b)
            && self.even.iter().all(|axis| usual.even.contains(axis))
            && axes.iter().all(|rule| (1..=total).contains(&rule.len()));
        if !fits {
            return None;
        }

        let (mut set, mut rest) = (
            VelocitySet::empty(self.mirrors.clone()),
            &self.generators[..],
        );
        for &(length, steps) in &self.groups {
            for chunk in rest.split_off(..length)?.chunks(TILE) {
                match is_revolved {
                    true => add_rings(&mut set, &rings(chunk, steps)),
                    false => set.add_block([tile(chunk, mesh.dimension)]),
                }
            }
        }
        Some(VelocitySet {
            count: self.count,
            even: self.even.clone(),
            axes: axes.to_vec(),
            ..set
        })
    }
}

fn rings(generators: &[Point], steps: usize) -> Vec<Ring> {
    let ring = |&(velocity, weight): &Point| Ring {
        axial: velocity.x,
        radius: velocity.y,
        weight,
        points: 2.0 * steps as f64,
    };
    generators.iter().map(ring).collect()
}

fn tile<const D: usize>(generators: &[Point], dimension: usize) -> Tile<D> {
    let node = |&(velocity, weight): &Point| Node {
        velocity: components(&velocity),
        weight,
    };
    let mut nodes: Vec<Node<D>> = generators.iter().map(node).collect();
    if dimension == 3 {
        return Tile::in_a_cone(&nodes);
    }
    sort::by_real(&mut nodes, bearing);
    Tile::in_a_wedge(&nodes)
}
