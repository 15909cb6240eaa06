//! A batch of faces, each with its two cells.

use super::discretisation::{Discretisation, Setting};
use super::interface::{Interface, Opposite};
use crate::base::Vec3;
use crate::gas::{DensitySlope, GasModel, Layout, Numbers, Reconstruction};
use crate::mesh::{CellId, FaceId};
use crate::{batch, numbers};

// In a batch, a face lies between the cells 0 and 1.
numbers!(
    Interface {
        normal,
        from_left,
        from_right,
        lift,
        gap,
        share,
        size,
        scale,
        stream
    } = Self {
        id: FaceId(0),
        owner: CellId(0),
        opposite: Opposite::Cell(CellId(1)),
        normal: Vec3::zero(),
        area: 0.0,
        from_left: Vec3::zero(),
        from_right: Vec3::zero(),
        lift: [0.0; 2],
        gap: 0.0,
        share: 0.0,
        size: 0.0,
        scale: 0.0,
        stream: 0.0,
    }
);

/// Calls a function that has the constants of a [`FaceBatch`] with those that suit a [`Discretisation`].
macro_rules! in_form {
    ($discr:expr, $($function:ident)::+($($argument:expr),*)) => {
        match ($discr.step.is_some(), $discr.gas.layout.scalars() > 0) {
            (false, false) => $($function)::+::<false, false>($($argument),*),
            (false, true) => $($function)::+::<false, true>($($argument),*),
            (true, false) => $($function)::+::<true, false>($($argument),*),
            (true, true) => $($function)::+::<true, true>($($argument),*),
        }
    };
}
pub(crate) use in_form;

/// Faces between two cells. The constants say whether the run is a transient and whether its gas has internal modes, so
/// that the formulas leave out what it does not need.
pub struct FaceBatch<const TRANSIENT: bool, const MODES: bool> {
    gas: GasModel,
    step: f64,
    datum: f64,
    faces: batch!(Interface),
    cells: [batch!(Reconstruction, MODES); 2],
    /// A cell without a density slope has a negative `fall`.
    slopes: [batch!(DensitySlope); 2],
}

impl<const TRANSIENT: bool, const MODES: bool> FaceBatch<TRANSIENT, MODES> {
    #[inline(always)]
    pub fn new(discr: &Discretisation) -> Self {
        let mut gas = discr.gas.clone();
        if !MODES {
            gas.layout = Layout::NONE;
        }
        Self {
            gas,
            step: discr.step.unwrap_or_default(),
            datum: discr.datum,
            faces: Default::default(),
            cells: [Default::default(), Default::default()],
            slopes: [Default::default(), Default::default()],
        }
    }

    #[inline(always)]
    pub fn setting(&self) -> Setting<'_> {
        Setting {
            gas: &self.gas,
            step: TRANSIENT.then_some(self.step),
            datum: self.datum,
        }
    }

    #[inline(always)]
    pub fn put(&mut self, lane: usize, face: &Interface, cells: [&Reconstruction; 2]) {
        self.faces.put(lane, *face);
        for (side, cell) in cells.into_iter().enumerate() {
            self.cells[side].put(lane, *cell);
            if TRANSIENT {
                let none = DensitySlope {
                    fall: -1.0,
                    ..DensitySlope::zero()
                };
                self.slopes[side].put(lane, cell.limiter.density.unwrap_or(none));
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> (Interface, [Reconstruction; 2]) {
        (
            self.faces.get(lane),
            [self.cell(0, lane), self.cell(1, lane)],
        )
    }

    #[inline(always)]
    fn cell(&self, side: usize, lane: usize) -> Reconstruction {
        let (mut cell, slope) = (self.cells[side].get(lane), self.slopes[side].get(lane));
        if TRANSIENT && slope.fall >= 0.0 {
            cell.limiter.density = Some(slope);
        }
        cell
    }
}
