//! A face, as the flux loops see it.

use crate::base::Vec3;
use crate::boundary::StencilRule;
use crate::gas::Primitive;
use crate::mesh::{CellId, FaceId};

/// What a face's owner meets. Across a periodic pair that has no interior face, it meets itself.
#[derive(Clone, Copy, Debug)]
pub enum Opposite {
    Cell(CellId),
    Boundary(StencilRule),
}

/// What the fluxes need of a face. "Left" is its owner. Beyond a boundary, "right" is the owner's
/// mirror image.
#[derive(Clone, Copy, Debug)]
pub struct Interface {
    pub id: FaceId,
    pub owner: CellId,
    pub opposite: Opposite,
    pub normal: Vec3,
    pub area: f64,
    /// From each cell's centre to the face's.
    pub from_left: Vec3,
    pub from_right: Vec3,
    /// In an axisymmetric mesh, what to add to the radial part of `from_left` and of `from_right` to get
    /// the distance from the cell's mean radius to the face's.
    pub lift: [f64; 2],
    /// The distance between the two centres, along the normal.
    pub gap: f64,
    /// The right cell's share in a value interpolated to the face.
    pub share: f64,
    /// The length in the face's CFL condition: 2·volume/surface of the smaller cell.
    pub size: f64,
    /// `size` without the side faces of a mesh that is one cell thick, so that the flow does not depend
    /// on the thickness.
    pub scale: f64,
    /// The greatest speed that any boundary gives the gas. It also enters the face's CFL condition.
    pub stream: f64,
}

impl Interface {
    /// The face's own CFL step, in which the fastest molecules that matter cross one cell: those of
    /// the gas here, at three times √(RT) or so, and those of the stream, which reach even the cold
    /// gas beside a wall.
    #[inline(always)]
    pub fn crossing_time(&self, state: &Primitive) -> f64 {
        self.scale
            / (2.0 * state.velocity.norm_squared()
                + 4.0 * state.probable_speed_squared()
                + self.stream.powi(2))
            .sqrt()
    }

    /// The greatest DΔt with which an explicit step of diffusion, of diffusivity D, is stable here.
    #[inline(always)]
    pub fn diffusion_limit(&self) -> f64 {
        0.3 * self.size * self.gap
    }
}
