//! The flat or conical pieces of the boundary, and where a ray meets one.

use crate::base::Vec3;
use crate::mesh::Mesh;
use std::cmp::Ordering;
use std::f64::consts::TAU;

/// A ray may miss a facet by this share of its size and still hit it, so that none slips between two.
const OVERLAP: f64 = 1e-9;

/// How the facets extend from their corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Space {
    /// A facet is a whole plane normal to x.
    Line,
    /// A facet is a segment, extended along z.
    Plane,
    /// A facet is a segment, revolved about x.
    Revolved,
    /// A facet is a triangle.
    Solid,
}

impl Space {
    pub fn of(mesh: &Mesh) -> Self {
        match mesh.dimension {
            1 => Self::Line,
            2 if mesh.axisymmetric => Self::Revolved,
            2 => Self::Plane,
            _ => Self::Solid,
        }
    }

    /// Whether nothing varies along z.
    pub fn is_flat(self) -> bool {
        matches!(self, Self::Line | Self::Plane)
    }
}

/// A point and a unit direction. In a revolved space the point lies in the plane z = 0.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
}

impl Ray {
    /// The ray from `distance` further on. In a revolved space it is turned back into the plane z = 0.
    #[inline]
    pub fn advanced(&self, space: Space, distance: f64) -> Self {
        let (mut origin, mut direction) = (self.origin + distance * self.direction, self.direction);
        if space == Space::Revolved {
            let radius = (origin.y * origin.y + origin.z * origin.z).sqrt();
            if radius > 0.0 {
                let (cos, sin) = (origin.y / radius, origin.z / radius);
                direction.y = cos * self.direction.y + sin * self.direction.z;
                direction.z = cos * self.direction.z - sin * self.direction.y;
            }
            origin.y = radius;
        }
        if space != Space::Solid {
            origin.z = 0.0;
        }
        Self { origin, direction }
    }
}

/// A part of one boundary face.
#[derive(Clone, Copy, Debug)]
pub struct Facet {
    pub corner: Vec3,
    /// From the corner to the other corners. Those that the facet lacks are zero.
    pub edges: [Vec3; 2],
    /// The unit normal, out of the gas.
    pub normal: Vec3,
    pub area: f64,
    /// The place of its face among the boundary faces.
    pub face: usize,
}

impl Facet {
    /// The facets of every boundary face that has an area.
    pub fn all(mesh: &Mesh) -> Vec<Self> {
        let mut facets = Vec::new();
        for (place, face) in mesh.faces[mesh.interior_faces..].iter().enumerate() {
            let mut corners: Vec<Vec3> = face
                .nodes
                .iter()
                .map(|&node| mesh.nodes[node as usize])
                .collect();
            // The two sides of a thin wall must cut a warped quadrilateral along the same diagonal.
            let order = |a: &usize, b: &usize| {
                corners[*a]
                    .iter()
                    .partial_cmp(&corners[*b])
                    .unwrap_or(Ordering::Equal)
            };
            let first = (0..corners.len()).min_by(order).unwrap_or_default();
            corners.rotate_left(first);
            let node = |corner: usize| corners[corner];
            let whole = Self {
                corner: node(0),
                edges: [node(face.nodes.len() - 1) - node(0), Vec3::zeros()],
                normal: face.normal,
                area: face.area,
                face: place,
            };
            facets.extend((mesh.dimension < 3).then_some(whole));
            for last in 2..face.nodes.len() {
                let edges = [last - 1, last].map(|corner| node(corner) - node(0));
                let twice = edges[0].cross(&edges[1]);
                facets.push(Self {
                    edges,
                    normal: twice.normalize() * twice.dot(&face.normal).signum(),
                    area: 0.5 * twice.norm(),
                    ..whole
                });
            }
        }
        facets.retain(|facet| facet.area > 0.0);
        facets
    }

    pub fn corners(&self) -> [Vec3; 3] {
        [Vec3::zeros(), self.edges[0], self.edges[1]].map(|edge| self.corner + edge)
    }

    pub fn longest_edge(&self) -> f64 {
        let [first, second] = self.edges;
        first.norm().max(second.norm()).max((second - first).norm())
    }

    /// The two facets on either side of the middle of the longest edge.
    pub fn halves(&self, space: Space) -> [Self; 2] {
        let mut corners = self.corners();
        if space != Space::Solid {
            let half = 0.5 * self.edges[0];
            return [self.corner, self.corner + half].map(|corner| Self {
                corner,
                edges: [half, Vec3::zeros()],
                area: match space {
                    Space::Revolved => TAU * (corner.y + 0.5 * half.y) * half.norm(),
                    _ => 0.5 * self.area,
                },
                ..*self
            });
        }
        let opposite = |apex: usize| (corners[(apex + 1) % 3] - corners[(apex + 2) % 3]).norm();
        let apex = (0..3).max_by(|&a, &b| opposite(a).total_cmp(&opposite(b)));
        corners.rotate_left(apex.unwrap_or_default());
        let middle = 0.5 * (corners[1] + corners[2]);
        [corners[1], corners[2]].map(|end| Self {
            corner: corners[0],
            edges: [end - corners[0], middle - corners[0]],
            area: 0.5 * self.area,
            ..*self
        })
    }

    /// Maps the unit square evenly on to the facet.
    #[inline]
    pub fn point(&self, space: Space, [u, v]: [f64; 2]) -> Vec3 {
        let [first, second] = &self.edges;
        match space {
            Space::Line | Space::Plane => self.corner + u * first,
            Space::Revolved => {
                let (inner, outer) = (self.corner.y, self.corner.y + first.y);
                let radius = (inner * inner + u * (outer * outer - inner * inner)).sqrt();
                self.corner + first * (u * (inner + outer) / (inner + radius))
            }
            Space::Solid => self.corner + u.sqrt() * ((1.0 - v) * first + v * second),
        }
    }

    /// How far `ray` goes before it leaves the gas through this facet, if it does. The distance is negative if
    /// that is behind its origin. A ray that enters the gas does not count, so none meets the facet it starts on.
    #[inline(always)]
    pub fn distance(&self, space: Space, ray: &Ray) -> Option<f64> {
        let (offset, direction, normal) = (ray.origin - self.corner, &ray.direction, &self.normal);
        let [first, second] = &self.edges;
        let is_on_segment = |point: Vec3| {
            let (along, length) = (point.dot(first), first.norm_squared());
            along >= -OVERLAP * length && along <= (1.0 + OVERLAP) * length
        };
        if space == Space::Revolved && normal.y.abs() > OVERLAP {
            return self.distance_to_cone(ray).filter(|&distance| {
                let point = ray.origin + distance * direction;
                let radius = (point.y * point.y + point.z * point.z).sqrt();
                is_on_segment(Vec3::new(point.x, radius, 0.0) - self.corner)
            });
        }
        let approach = direction.dot(normal);
        if approach <= 0.0 {
            return None;
        }
        let distance = -offset.dot(normal) / approach;
        let point = offset + distance * direction;
        let is_inside = match space {
            Space::Line => true,
            Space::Plane => is_on_segment(point),
            Space::Revolved => is_on_segment(ray.advanced(space, distance).origin - self.corner),
            Space::Solid => {
                let whole = 1.0 / first.cross(second).dot(normal);
                let u = point.cross(second).dot(normal) * whole;
                let v = first.cross(&point).dot(normal) * whole;
                u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP
            }
        };
        is_inside.then_some(distance)
    }

    /// The cone is n_y·r = g, where g is linear in x. Its square is a quadratic in the distance, which rises
    /// through one root and falls through the other. The sign of n_y says which of them leaves the gas.
    #[inline(always)]
    fn distance_to_cone(&self, Ray { origin, direction }: &Ray) -> Option<f64> {
        let (normal, sign) = (&self.normal, self.normal.y.signum());
        let level = normal.y * self.corner.y - normal.x * (origin.x - self.corner.x);
        let slope = -normal.x * direction.x;
        let (radius, outwards, round) = (
            normal.y * origin.y,
            normal.y * direction.y,
            normal.y * direction.z,
        );
        let a = outwards * outwards + round * round - slope * slope;
        let b = radius * outwards - level * slope;
        let c = (radius - level) * (radius + level);
        // This form of b² − ac keeps its digits on a cone that is nearly a disc.
        let discriminant = (radius * slope - level * outwards).powi(2) - round * round * c;
        if discriminant <= 0.0 {
            return None;
        }
        let root = sign * discriminant.sqrt();
        let distance = match b * sign > 0.0 {
            true => -c / (b + root),
            false => (root - b) / a,
        };
        (sign * (level + slope * distance) >= 0.0).then_some(distance)
    }
}
