//! The macroscopic state inside each cell, and on the two sides of each face.
//!
//! Every limiter here is smooth, because one that switches keeps a steady residual from falling.

use super::Boundary;
use super::domain::{Domain, Interface, Opposite};
use super::stencil::{Link, Peer};
use crate::gas::{Gas, Gradient, HalfRange, Primitive, Variables};
use crate::mesh::{CellId, FaceId, Vec3};

/// Differences below this share of the local pressure, speed of sound or temperature are not limited.
const QUIET: f64 = 0.1;
/// The value of Δp/Σp between neighbours at which a cell counts as half inside a shock.
const SHOCK: f64 = 0.5;

/// The share of both sides' states that keeps g₀ sound where they fly apart.
const TRACE: f64 = 1e-10;

/// The order of accuracy in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    First,
    Second,
}

/// The linear field in one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Profile {
    pub value: Variables,
    /// Not limited.
    pub gradient: Gradient,
    /// The share of the gradient that reaches the faces, for pressure, velocity and temperature.
    limiter: [f64; 3],
    /// From 0 in smooth flow to 1 in a shock that the mesh does not resolve.
    pub shock: f64,
    /// The same for any jump that it does not resolve: a shock, a shear layer or a contact.
    unresolved: f64,
    pub viscosity: f64,
}

#[inline(always)]
fn difference(domain: &Domain, values: &[Variables], cell: CellId, peer: Peer) -> Variables {
    let value = values[cell.index()];
    match peer {
        Peer::Cell(other) => values[other.index()] - value,
        Peer::Mirror(face) => value.mirrored(&domain.faces[face.index()].normal) - value,
    }
}

/// The gradient of `values` in one cell.
#[inline(always)]
pub fn gradient(domain: &Domain, values: &[Variables], cell: CellId) -> Gradient {
    let term =
        |link: &Link| Gradient::outer(&difference(domain, values, cell, link.peer), &link.weight);
    domain
        .stencil
        .of(cell)
        .iter()
        .fold(Gradient::default(), |sum, link| sum + term(link))
}

impl Profile {
    pub fn new(domain: &Domain, values: &[Variables], cell: CellId, order: Order) -> Self {
        let (value, links) = (values[cell.index()], domain.stencil.of(cell));
        let viscosity = domain.gas.viscosity_at(value.temperature);
        if order == Order::First {
            return Self::flat(value, viscosity);
        }
        let gradient = gradient(domain, values, cell);
        let faces = &domain.mesh[cell].faces;
        // A wide stencil counts for no more than the faces would.
        let per_link = (faces.len() as f64 / links.len() as f64).min(1.0);
        // Below, a vector holds one number each for pressure, velocity and temperature.
        let squares = |v: &Variables| {
            Vec3::new(
                v.pressure.powi(2),
                v.velocity.norm_squared(),
                v.temperature.powi(2),
            )
        };
        let scales = Vec3::new(
            value.pressure.powi(2),
            value.temperature,
            value.temperature.powi(2),
        );

        // Roughness compares what the plane leaves unexplained with its slope, as van Albada's
        // limiter does in one dimension. The whole slope counts, not just that along the link, so
        // that a thin, curved wall layer is not taken for rough.
        let slopes = Vec3::new(
            gradient.pressure.norm_squared(),
            gradient.velocity.norm_squared(),
            gradient.temperature.norm_squared(),
        );
        let (mut jumps, mut roughness) = (0.0, Vec3::zeros());
        for link in links {
            let difference = difference(domain, values, cell, link.peer);
            let smooth = slopes * link.displacement.norm_squared() + QUIET * QUIET * scales;
            roughness += per_link
                * squares(&(difference - gradient.along(&link.displacement)))
                    .component_div(&smooth);
            jumps += per_link
                * (difference.pressure / (2.0 * value.pressure + difference.pressure)).powi(2);
        }
        let calm = 1.0 / (1.0 + (jumps / (SHOCK * SHOCK)).powi(2));

        // No face may get a change as large as the pressure or the temperature itself. Nor may the
        // velocity vary by much more than the speed of sound, as that energy comes out of the heat.
        let inverse = Vec3::new(1.0, 0.5, 1.0).component_div(&scales);
        let reach = |&face: &FaceId| {
            squares(&gradient.along(&domain.offset(cell, face)))
                .component_mul(&inverse)
                .map(|x| x * x)
        };
        let reach: Vec3 = faces.iter().map(reach).sum();
        let limiter = roughness.zip_map(&reach, |rough, reach| {
            calm / ((1.0 + 2.0 * rough * rough) * (1.0 + reach).sqrt().sqrt())
        });
        let unresolved = 1.0 - calm / (1.0 + (roughness.y + roughness.z).powi(2));
        Self {
            value,
            gradient,
            limiter: limiter.into(),
            shock: 1.0 - calm,
            unresolved,
            viscosity,
        }
    }

    /// The profile of other values, with the limiters and the viscosity of `self`.
    pub fn frozen(&self, domain: &Domain, values: &[Variables], cell: CellId) -> Self {
        Self {
            value: values[cell.index()],
            gradient: gradient(domain, values, cell),
            ..*self
        }
    }

    /// A uniform cell, all of whose molecules cross its faces in free flight. That is the first-order
    /// scheme: robust in a transient, and with a Jacobian that is safe to factorise on any mesh.
    pub fn flat(value: Variables, viscosity: f64) -> Self {
        Self {
            value,
            viscosity,
            shock: 1.0,
            unresolved: 1.0,
            ..Self::default()
        }
    }

    /// The greatest share of a slope that the limiters take away.
    pub fn limited(&self) -> f64 {
        1.0 - self.limiter.into_iter().fold(1.0, f64::min)
    }

    /// The part of the gradient that reaches the faces.
    pub fn limited_gradient(&self) -> Gradient {
        Gradient {
            pressure: self.gradient.pressure * self.limiter[0],
            velocity: self.gradient.velocity * self.limiter[1],
            temperature: self.gradient.temperature * self.limiter[2],
        }
    }

    fn mirrored(&self, normal: &Vec3) -> Self {
        Self {
            value: self.value.mirrored(normal),
            gradient: self.gradient.mirrored(normal),
            ..*self
        }
    }

    /// The limited state at an offset from the cell's centre. It is always a sound one.
    #[inline(always)]
    fn at(&self, offset: &Vec3) -> Primitive {
        // Round-off can leave nothing of a value that falls steeply.
        let positive = |value: f64, change: f64| (value + change).max(1e-6 * value);
        let change = self.gradient.along(offset);
        Variables {
            pressure: positive(self.value.pressure, self.limiter[0] * change.pressure),
            velocity: self.value.velocity + self.limiter[1] * change.velocity,
            temperature: positive(self.value.temperature, self.limiter[2] * change.temperature),
        }
        .primitive()
    }
}

/// The gas at a face.
pub struct FaceGas {
    pub left: Primitive,
    pub right: Primitive,
    /// The paper's g₀: the equilibrium that the molecules arriving from both sides collide into.
    pub equilibrium: Primitive,
    /// The halves of `left` and of `right` that move towards the face, where the two differ.
    pub arriving: Option<[HalfRange; 2]>,
    pub gradient: Gradient,
    pub unresolved: f64,
    pub viscosity: f64,
}

impl FaceGas {
    /// `profile` gives the field in each of the face's cells.
    #[inline(always)]
    pub fn new<'a>(gas: &Gas, face: &Interface, profile: impl Fn(CellId) -> &'a Profile) -> Self {
        let left = profile(face.owner);
        let image;
        let right = match face.opposite {
            Opposite::Cell(cell) => profile(cell),
            Opposite::Boundary(Boundary::Symmetry) => {
                image = left.mirrored(&face.normal);
                &image
            }
            Opposite::Boundary(_) => {
                let state = left.at(&face.from_left);
                let (gradient, unresolved) = (left.gradient, left.unresolved);
                return Self {
                    left: state,
                    right: state,
                    equilibrium: state,
                    arriving: None,
                    gradient,
                    unresolved,
                    viscosity: gas.viscosity_at(state.temperature),
                };
            }
        };
        Self::between(face, left, right)
    }

    #[inline(always)]
    fn between(face: &Interface, left: &Profile, right: &Profile) -> Self {
        // Across the face, the difference of the two cells replaces the mean of their gradients.
        let mean = left.gradient * (1.0 - face.share) + right.gradient * face.share;
        let unexplained =
            right.value - left.value - mean.along(&(face.from_left - face.from_right));
        let gradient = mean + Gradient::outer(&unexplained, &(face.normal * (1.0 / face.gap)));
        let viscosity = left.viscosity + face.share * (right.viscosity - left.viscosity);
        let unresolved = left.unresolved + right.unresolved - left.unresolved * right.unresolved;
        let (left, right) = (left.at(&face.from_left), right.at(&face.from_right));
        let arriving = [
            HalfRange::new(&left, &face.normal),
            HalfRange::new(&right, &-face.normal),
        ];
        let trace = (left.conserved() + right.conserved()) * (0.5 * TRACE);
        let equilibrium =
            ((arriving[0].content() + arriving[1].content()) * (1.0 - TRACE) + trace).primitive();
        Self {
            left,
            right,
            equilibrium,
            arriving: Some(arriving),
            gradient,
            unresolved,
            viscosity,
        }
    }
}
