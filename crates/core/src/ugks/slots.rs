//! A kinetic cell and its faces, as the loops over velocities see them.

use crate::base::Vec3;
use crate::mesh::FaceId;
use std::ops::Range;

/// Where the gradient of a distribution takes a value from.
#[derive(Clone, Copy, Debug)]
pub enum Sample {
    Slot(u32),
    /// A continuum cell's Chapman–Enskog distribution, by its place in `Region::halo`.
    Halo(u32),
    /// The cell itself, in the tile whose place in the block differs by this bit.
    Mirror(u32),
}

/// What lies beyond a kinetic cell's face.
#[derive(Clone, Copy, Debug)]
pub enum Neighbour {
    Slot(u32),
    /// A continuum cell: the adaptation interface. The number is a place in `Region::inflow_faces`.
    Continuum(u32),
    /// A boundary that emits a Maxwellian. The number is a place in `Region::inflow_faces`.
    Emitter(u32),
    /// A mirror: the cell itself, in the tile whose place in the block differs by this bit.
    Mirror(u32),
    /// A zero-gradient boundary: the entering molecules copy the cell's own distribution.
    Open,
    /// The cell itself, across a periodic pair or between two mirrors.
    Itself,
    /// A boundary that emits nothing. A [`ReflectingFace`] may still return molecules.
    Void,
}

/// A boundary face whose entering molecules depend on the arriving ones, velocity by velocity.
#[derive(Clone, Copy, Debug)]
pub struct ReflectingFace {
    pub face: FaceId,
    pub normal: Vec3,
    pub slot: usize,
    /// The face's place in `Region::sides`.
    pub side: usize,
    /// The share of the molecules that are reflected specularly, or `None` for anti-bounce-back.
    pub specular_share: Option<f64>,
}

/// A face as one of its kinetic cells sees it.
#[derive(Clone, Copy, Debug)]
pub struct Side<const D: usize> {
    /// The outward normal times the area.
    pub normal: [f64; D],
    /// From the cell's centre to the face's.
    pub offset: [f32; D],
    /// The axisymmetric correction to `offset`: see [`Interface::lift`](crate::gks::Interface::lift).
    pub lift: f32,
    /// The face's place in `Region::faces`.
    pub face: u32,
    pub neighbour: Neighbour,
    pub is_periodic: bool,
}

/// A kinetic cell.
pub struct Slot<const D: usize> {
    pub links: Range<usize>,
    pub sides: Range<usize>,
    pub reflecting_faces: Range<usize>,
    /// A matrix E such that ∇fᵀ·E·∇f bounds the squared change of f from the centre to any face.
    pub extent: [[f32; D]; D],
    /// The gain of the reconstruction: the largest change of a face value, if no cell value changes by
    /// more than 1.
    pub gain: f64,
    /// The highest slot that is in its stencil or in that of an earlier slot, or is its own.
    pub last_neighbour: usize,
    /// The highest slot that has it or an earlier slot in its stencil, or is its own.
    pub last_reader: usize,
    /// Its places in `Region::cold`.
    pub cold: Range<usize>,
    /// The unit normal of its zero-gradient face, if it has one.
    pub open: Option<[f64; D]>,
}

/// A slot that a cell uses, and that the cells just before it have not, so that it may have left the cache.
#[derive(Clone, Copy)]
pub struct Cold {
    pub slot: u32,
    /// Whether its residual is used, and not its distribution.
    pub is_receiver: bool,
}
