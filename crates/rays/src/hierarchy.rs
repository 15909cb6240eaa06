//! The bounding volume hierarchy (BVH) that finds the first facet on a ray.
//!
//! `obvhs` builds a binary tree of boxes. Here each node takes four of those boxes, to test them at once. In a
//! revolved space a box stands for the ring that it sweeps, which no library traces.

use crate::base::Vec3;
use crate::facet::{Facet, Ray, Space};
use glam::{Vec3A, Vec4};
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::Bvh2;
use obvhs::bvh2::builder::build_bvh2;
use smallvec::SmallVec;
use std::time::Duration;

/// The boxes are in single precision, so each is widened by this share of the whole.
const MARGIN: f32 = 2e-6;
/// A facet nearer to a ray's origin than this share of the coordinates is not in its way. It is the other side of a
/// thin wall.
const TOUCHING: f64 = 1e-11;
/// The mark of a child that is a facet, and not a node.
const LEAF: u32 = 1 << 31;

/// Four boxes, by axis.
#[derive(Clone, Copy)]
struct Node {
    low: [Vec4; 3],
    high: [Vec4; 3],
    children: [u32; 4],
    /// One bit for each child that exists.
    used: u32,
}

/// The tree. Its lengths are measured from `center`, in units of `size`.
pub struct Hierarchy {
    space: Space,
    nodes: Vec<Node>,
    center: Vec3,
    pub size: f64,
    touching: f64,
}

impl Hierarchy {
    pub fn new(space: Space, facets: &[Facet]) -> Self {
        let corners = || facets.iter().flat_map(Facet::corners);
        let low = corners().fold(Vec3::repeat(f64::INFINITY), |low, point| low.inf(&point));
        let high = corners().fold(low, |high, point| high.sup(&point));
        let mut center = 0.5 * (low + high);
        if space == Space::Revolved {
            center.y = 0.0;
        }
        let mut hierarchy = Self {
            space,
            nodes: Vec::new(),
            center,
            size: (high - center).norm(),
            touching: TOUCHING * low.amax().max(high.amax()),
        };
        let bounds = |facet: &Facet| {
            let corners = facet.corners().map(|corner| hierarchy.scaled(&corner));
            let tight = Aabb::from_points(&corners);
            Aabb::new(tight.min - MARGIN, tight.max + MARGIN)
        };
        let boxes: Vec<Aabb> = facets.iter().map(bounds).collect();
        let effort = BvhBuildParams {
            max_prims_per_leaf: 1,
            ..BvhBuildParams::fast_build()
        };
        hierarchy.add(&build_bvh2(&boxes, effort, &mut Duration::default()), 0);
        hierarchy
    }

    #[inline]
    fn scaled(&self, point: &Vec3) -> Vec3A {
        Vec3A::from_array(((point - self.center) / self.size).cast::<f32>().into())
    }

    /// Adds the node that stands for `top` and its largest descendants, and returns its place.
    fn add(&mut self, tree: &Bvh2, top: usize) -> u32 {
        let mut group = vec![top];
        while group.len() < 4 {
            let area = |place: &usize| tree.nodes[group[*place]].aabb().half_area();
            let inner = (0..group.len()).filter(|&place| !tree.nodes[group[place]].is_leaf());
            let Some(largest) = inner.max_by(|a, b| area(a).total_cmp(&area(b))) else {
                break;
            };
            let first = tree.nodes[group.swap_remove(largest)].first_index as usize;
            group.extend([first, first + 1]);
        }
        let mut node = Node {
            low: [Vec4::ZERO; 3],
            high: [Vec4::ZERO; 3],
            children: [0; 4],
            used: (1 << group.len()) - 1,
        };
        let place = self.nodes.len();
        self.nodes.push(node);
        for (lane, member) in group.into_iter().enumerate() {
            let child = &tree.nodes[member];
            for axis in 0..3 {
                node.low[axis][lane] = child.aabb().min[axis];
                node.high[axis][lane] = child.aabb().max[axis];
            }
            node.children[lane] = match child.is_leaf() {
                true => LEAF | tree.primitive_indices[child.first_index as usize],
                false => self.add(tree, member),
            };
        }
        self.nodes[place] = node;
        place as u32
    }

    /// The first of `facets` through which `ray` leaves the gas, and the distance to it.
    pub fn first(&self, facets: &[Facet], ray: &Ray) -> Option<(usize, f64)> {
        let origin = self.scaled(&ray.origin).to_array();
        let direction: [f32; 3] = ray.direction.cast::<f32>().into();
        let inverse = direction.map(|part| Vec4::splat((1.0 / part).clamp(-1e30, 1e30)));
        let start = origin.map(Vec4::splat);
        let slabs = |node: &Node, axes: usize, limit: f32| {
            let (mut near, mut far) = (Vec4::ZERO, Vec4::splat(limit));
            for axis in 0..axes {
                let low = (node.low[axis] - start[axis]) * inverse[axis];
                let high = (node.high[axis] - start[axis]) * inverse[axis];
                (near, far) = (near.max(low.min(high)), far.min(low.max(high)));
            }
            (near, far)
        };
        match self.space {
            Space::Line => self.search(Space::Line, facets, ray, |node, limit| {
                slabs(node, 1, limit)
            }),
            Space::Plane => self.search(Space::Plane, facets, ray, |node, limit| {
                slabs(node, 2, limit)
            }),
            Space::Solid => self.search(Space::Solid, facets, ray, |node, limit| {
                slabs(node, 3, limit)
            }),
            Space::Revolved => {
                // The ray passes the axis at the distance `nearest`, with the radius `miss`.
                let across = (direction[1].powi(2) + direction[2].powi(2)).max(1e-30);
                let nearest = Vec4::splat(-origin[1] * direction[1] / across);
                let miss = Vec4::splat((origin[1] * direction[2]).powi(2) / across);
                let reach =
                    |radius: Vec4| ((radius * radius - miss).max(Vec4::ZERO) / across).sqrt();
                self.search(Space::Revolved, facets, ray, |node, limit| {
                    let (near, far) = slabs(node, 1, limit);
                    let (inner, outer) = (reach(node.low[1].max(Vec4::ZERO)), reach(node.high[1]));
                    let (near, far) = (near.max(nearest - outer), far.min(nearest + outer));
                    let is_in_hole = (near - nearest).abs().cmplt(inner);
                    (Vec4::select(is_in_hole, nearest + inner, near), far)
                })
            }
        }
    }

    /// Searches depth first, and the nearer boxes first. `span` gives the distances at which the ray enters and
    /// leaves each box of a node, up to a limit.
    #[inline(always)]
    fn search(
        &self,
        space: Space,
        facets: &[Facet],
        ray: &Ray,
        span: impl Fn(&Node, f32) -> (Vec4, Vec4),
    ) -> Option<(usize, f64)> {
        let (mut found, mut nearest, mut limit) = (None, f64::INFINITY, f32::MAX);
        let (mut waiting, mut child) = (SmallVec::<(u32, f32), 64>::new(), 0);
        loop {
            if child & LEAF != 0 {
                let facet = (child ^ LEAF) as usize;
                if let Some(distance) = facets[facet].distance(space, ray)
                    && distance > self.touching
                    && distance < nearest
                {
                    (found, nearest) = (Some(facet), distance);
                    limit = (distance / self.size) as f32 * (1.0 + MARGIN) + MARGIN;
                }
            } else {
                let node = &self.nodes[child as usize];
                let (near, far) = span(node, limit);
                let (mut met, near) = (near.cmple(far).bitmask() & node.used, near.to_array());
                if met != 0 {
                    let mut first = met.trailing_zeros() as usize % 4;
                    met &= met - 1;
                    while met != 0 {
                        let mut other = met.trailing_zeros() as usize % 4;
                        met &= met - 1;
                        if near[other] < near[first] {
                            std::mem::swap(&mut first, &mut other);
                        }
                        waiting.push((node.children[other], near[other]));
                    }
                    child = node.children[first];
                    continue;
                }
            }
            child = loop {
                match waiting.pop() {
                    Some((child, near)) if near <= limit => break child,
                    Some(_) => {}
                    None => return found.map(|facet| (facet, nearest)),
                }
            };
        }
    }
}
