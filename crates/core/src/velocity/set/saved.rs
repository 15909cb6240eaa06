//! A velocity set as plain numbers, from which the same set is built whatever chose it.

use super::VelocitySet;
use crate::base::Vec3;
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
pub struct Recipe {
    /// Each in an axisymmetric set is a ring: (u, ζ, 0), with the weight of a radian.
    pub generators: Vec<Point>,
    /// For each run of generators that lie close together: its length, and the steps in ω of its rings.
    pub groups: Vec<(usize, usize)>,
    /// These four are as in [`VelocitySet`].
    pub count: usize,
    pub mirrors: Vec<usize>,
    pub even: Vec<usize>,
    pub axes: [Rule; 3],
}

/// The velocities of a tile, without the copies that fill it up.
fn points<const D: usize>(tile: &Tile<D>) -> impl ExactSizeIterator<Item = Point> {
    let last = tile.weight.0.iter().rposition(|&weight| weight != 0.0);
    (0..last.unwrap_or(0) + 1).map(|lane| (tile.at(lane), tile.weight.0[lane]))
}

impl<const D: usize> VelocitySet<D> {
    /// The number of velocities in each tile.
    pub fn widths(&self) -> impl Iterator<Item = usize> {
        self.tiles.iter().map(|tile| points(tile).len())
    }

    /// Those velocities with their weights, tile by tile.
    pub fn nodes(&self) -> Vec<Point> {
        self.tiles.iter().flat_map(points).collect()
    }

    pub fn recipe(&self) -> Recipe {
        let (mut generators, mut groups) = (Vec::new(), Vec::new());
        for tile in self.blocks.iter().map(|block| &self.tiles[block.start]) {
            let angle = tile.turn.as_ref().map(|turn| turn.angle);
            let steps = angle.map_or(0, |angle| (PI / angle).round() as usize);
            groups.push((points(tile).len(), steps));
            generators.extend(points(tile).map(|(u, weight)| match angle {
                Some(angle) => (Vec3::new(u.x, u.yz().norm(), 0.0), 0.5 * weight / angle),
                None => (u, weight),
            }));
        }
        Recipe {
            generators,
            groups,
            count: self.count,
            mirrors: self.mirrors.clone(),
            even: self.even.clone(),
            axes: std::array::from_fn(|axis| self.axes.get(axis).cloned().unwrap_or_default()),
        }
    }

    /// The set of `recipe`, if it can stand in for this one on `mesh` and has at most `most` velocities.
    pub fn rebuilt(&self, recipe: &Recipe, mesh: &Mesh, most: usize) -> Option<Self> {
        let is_revolved = D == 3 && mesh.axisymmetric;
        let (mut generators, mut total) = (0usize, 0usize);
        for &(length, steps) in &recipe.groups {
            let copies = match is_revolved {
                true => (steps >= 4 && steps.is_multiple_of(2)).then_some(steps / 2)?,
                false => 1,
            };
            generators = generators.checked_add(length)?;
            total = total.checked_add(length.checked_mul(copies << self.mirrors.len())?)?;
        }
        let axes = match recipe.axes[0].is_empty() {
            true => &[],
            false => &recipe.axes[..D],
        };
        let fits = generators == recipe.generators.len()
            && recipe.generators.iter().all(|&(_, weight)| weight > 0.0)
            && total <= most
            && (1..=total).contains(&recipe.count)
            && recipe.mirrors == self.mirrors
            && recipe.even.is_sorted_by(|a, b| a < b)
            && recipe.even.iter().all(|axis| self.even.contains(axis))
            && axes.iter().all(|rule| (1..=total).contains(&rule.len()));
        if !fits {
            return None;
        }

        let (mut set, mut rest) = (Self::empty(recipe.mirrors.clone()), &recipe.generators[..]);
        for &(length, steps) in &recipe.groups {
            for chunk in rest.split_off(..length)?.chunks(TILE) {
                match is_revolved {
                    true => set.add_rings(&rings(chunk, steps)),
                    false => set.add_block([tile(chunk, mesh.dimension)]),
                }
            }
        }
        Some(Self {
            count: recipe.count,
            even: recipe.even.clone(),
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
    nodes.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
    Tile::in_a_wedge(&nodes)
}
