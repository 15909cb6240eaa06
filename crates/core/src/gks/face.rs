//! The gas on the two sides of a face, from the reconstructions of its cells.

use super::interface::{Interface, Opposite};
use crate::boundary::StencilRule;
use crate::gas::{FaceGas, GasModel, Gradient, HalfRange, Reconstruction};
use crate::mesh::CellId;

/// The share of the two sides' mean state that is mixed into g₀, to keep it valid where the sides fly apart.
const TRACE: f64 = 1e-10;

/// The gas at a face. `reconstruction` gives the field in each of the face's cells.
#[inline(always)]
pub fn face_gas<'a>(
    gas: &GasModel,
    face: &Interface,
    reconstruction: impl Fn(CellId) -> &'a Reconstruction,
) -> FaceGas {
    let left = reconstruction(face.owner);
    let image;
    let right = match face.opposite {
        Opposite::Cell(cell) => reconstruction(cell),
        Opposite::Boundary(StencilRule::Mirror) => {
            image = left.mirrored(&face.normal);
            &image
        }
        Opposite::Boundary(_) => {
            let state = left.at(&face.from_left, face.lift[0]);
            let (gradient, unresolved) = (left.gradient, left.limiter.unresolved);
            return FaceGas {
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
    between(face, left, right)
}

/// The gradient and the viscosity at a face. Across the face, the difference of the two cells replaces the
/// mean of their gradients.
#[inline(always)]
pub(super) fn diffusion(
    face: &Interface,
    left: &Reconstruction,
    right: &Reconstruction,
) -> (Gradient, f64) {
    let mean = left.gradient * (1.0 - face.share) + right.gradient * face.share;
    let mut unexplained =
        right.value - left.value - mean.along(&(face.from_left - face.from_right));
    unexplained.velocity.y -= (face.lift[0] - face.lift[1]) * mean.velocity[(2, 2)];
    let gradient = mean + Gradient::outer(&unexplained, &(face.normal * (1.0 / face.gap)));
    let viscosity = left.viscosity + face.share * (right.viscosity - left.viscosity);
    (gradient, viscosity)
}

/// The gas at a face between two cells.
#[inline(always)]
pub fn between(face: &Interface, left: &Reconstruction, right: &Reconstruction) -> FaceGas {
    let (gradient, viscosity) = diffusion(face, left, right);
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
    FaceGas {
        left,
        right,
        equilibrium,
        arriving: Some(arriving),
        gradient,
        unresolved,
        viscosity,
    }
}
