//! The macroscopic state inside each cell, and on the two sides of each face.

mod limiter;

use super::Boundary;
use super::domain::{Domain, Interface, Opposite};
use super::inlet::Inlet;
use super::stencil::{Link, Peer};
use crate::base::Vec3;
use crate::gas::{Gas, Gradient, HalfRange, Primitive, Variables};
use crate::mesh::CellId;
use limiter::Limiter;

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
    limiter: Limiter,
    pub inlet: Inlet,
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
    let links = domain.stencil.of(cell).iter();
    let mut gradient = links.fold(Gradient::default(), |sum, link| sum + term(link));
    if let Some(ring) = domain.rings.get(cell.index()) {
        let spreading = values[cell.index()].velocity.y / ring.radius;
        gradient.velocity -= Vec3::y() * (spreading * ring.skew).transpose();
        gradient.velocity[(2, 2)] = spreading;
    }
    gradient
}

impl Profile {
    pub fn new(domain: &Domain, values: &[Variables], cell: CellId, order: Order) -> Self {
        let value = values[cell.index()];
        let viscosity = domain.gas.viscosity_at(value.temperature);
        if order == Order::First {
            return Self::flat(value, viscosity);
        }
        let gradient = gradient(domain, values, cell);
        let limiter = Limiter::new(domain, values, cell, &gradient);
        Self {
            value,
            gradient,
            limiter,
            inlet: Inlet::default(),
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
            limiter: Limiter::FLAT,
            ..Self::default()
        }
    }

    /// From 0 in smooth flow to 1 in a shock that the mesh does not resolve.
    pub fn shock(&self) -> f64 {
        self.limiter.shock
    }

    /// The greatest share of a slope that the limiters take away.
    pub fn limited(&self) -> f64 {
        1.0 - self.limiter.shares.into_iter().fold(1.0, f64::min)
    }

    /// The part of the gradient that reaches the faces.
    pub fn limited_gradient(&self) -> Gradient {
        let (value, shares) = (&self.value, &self.limiter.shares);
        let pressure = self.gradient.pressure * shares[0];
        let temperature = match self.limiter.density {
            Some(density) => {
                value.temperature
                    * (pressure / value.pressure - density / value.primitive().density)
            }
            None => self.gradient.temperature * shares[2],
        };
        Gradient {
            pressure,
            velocity: self.gradient.velocity * shares[1],
            temperature,
            rotation: self.gradient.rotation * shares[2].min(1.0)
                + (temperature - self.gradient.temperature * shares[2].min(1.0))
                    * (value.rotation / value.temperature),
        }
    }

    fn mirrored(&self, normal: &Vec3) -> Self {
        Self {
            value: self.value.mirrored(normal),
            gradient: self.gradient.mirrored(normal),
            limiter: Limiter {
                density: self
                    .limiter
                    .density
                    .map(|slope| slope - 2.0 * slope.dot(normal) * normal),
                ..self.limiter
            },
            ..*self
        }
    }

    /// The limited state at an offset from the cell's centre. It is always a sound one.
    /// `lift` is as in [`Interface::lift`].
    #[inline(always)]
    pub(super) fn at(&self, offset: &Vec3, lift: f64) -> Primitive {
        // Round-off can leave nothing of a value that falls steeply.
        let positive = |value: f64, change: f64| (value + change).max(1e-6 * value);
        let change = self.gradient.along(offset);
        let shares = &self.limiter.shares;
        let pressure = positive(self.value.pressure, shares[0] * change.pressure);
        let temperature = match self.limiter.density {
            Some(slope) => {
                2.0 * pressure / positive(self.value.primitive().density, slope.dot(offset))
            }
            None => positive(self.value.temperature, shares[2] * change.temperature),
        };
        // The rotation follows the temperature, but for the change in their ratio. So where the
        // cells have one temperature, the faces do too.
        let mut rotation = self.value.rotation;
        if rotation > 0.0 {
            let parting = shares[2].min(1.0)
                * (change.rotation / rotation - change.temperature / self.value.temperature);
            rotation *= temperature / self.value.temperature
                * (1.0 + parting / (1.0 + parting * parting).sqrt()).max(1e-6);
        }
        let mut velocity = self.value.velocity + shares[1] * change.velocity;
        velocity.y += shares[1] * lift * self.gradient.velocity[(2, 2)];
        Variables {
            pressure,
            velocity,
            temperature,
            rotation,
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
                let state = left.at(&face.from_left, face.lift[0]);
                let (gradient, unresolved) = (left.gradient, left.limiter.unresolved);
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
        let mut unexplained =
            right.value - left.value - mean.along(&(face.from_left - face.from_right));
        unexplained.velocity.y -= (face.lift[0] - face.lift[1]) * mean.velocity[(2, 2)];
        let gradient = mean + Gradient::outer(&unexplained, &(face.normal * (1.0 / face.gap)));
        let viscosity = left.viscosity + face.share * (right.viscosity - left.viscosity);
        let unresolved = left.limiter.unresolved + right.limiter.unresolved
            - left.limiter.unresolved * right.limiter.unresolved;
        let (left, right) = (
            left.at(&face.from_left, face.lift[0]),
            right.at(&face.from_right, face.lift[1]),
        );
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
