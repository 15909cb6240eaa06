//! The first-order upwind operator that the sweeps invert, in as few bytes as will hold it. A sweep jumps about the
//! mesh, so its time goes on fetching them.

use crate::base::threads;
use crate::ugks::region::Region;
use crate::ugks::slots::Neighbour;
use crate::ugks::terms::Terms;

/// The reconstruction gain (`Slot::gain`) of a quadrilateral at a boundary. A cell with a larger gain has
/// its diagonal factor raised in proportion.
const USUAL_GAIN: f64 = 2.0;

/// A side by which molecules may leave a cell.
#[derive(Clone, Copy)]
pub(super) struct Outlet<const D: usize> {
    /// The outward normal, times the area, the share of free flight and the diagonal factor.
    pub normal: [f32; D],
    /// The slot that receives the molecules, or else [`MIRROR`] plus the mirror's bit, [`SINK`] or [`OPEN`].
    pub to: u32,
}

pub(super) const MIRROR: u32 = 1 << 31;
/// Molecules leave the region by such a side.
pub(super) const SINK: u32 = u32::MAX - 1;
/// They also enter by it, as copies of the cell's own.
pub(super) const OPEN: u32 = u32::MAX;

/// How a cell loses its molecules.
#[derive(Clone, Copy)]
pub(super) struct Drain {
    /// Volume/τ.
    pub rate: f64,
    /// The area of the meridian section, with the factors of [`Outlet::normal`].
    pub section: f32,
    /// Where its outlets start.
    pub first: u32,
}

pub struct Outlets<const D: usize> {
    /// One for each slot, and one more that marks the end of the outlets.
    pub(super) drains: Vec<Drain>,
    pub(super) outlets: Vec<Outlet<D>>,
}

impl<const D: usize> Outlets<D> {
    pub fn new(region: &Region<D>, terms: &Terms<D>) -> Self {
        let factor = |slot: usize, face: u32| {
            terms.diagonal_factor
                * (region.slots[slot].gain / USUAL_GAIN).max(1.0)
                * terms.flights[face as usize].free
        };
        let mut drains = threads::each(region.slots.len(), |slot| Drain {
            rate: terms.cells[slot].rate,
            section: region.sections.get(slot).map_or(0.0, |(side, _)| {
                (side.normal[1 % D] * factor(slot, side.face)) as f32
            }),
            first: region.slots[slot].sides.start as u32,
        });
        drains.push(Drain {
            rate: 0.0,
            section: 0.0,
            first: region.sides.len() as u32,
        });
        let mut outlets = Vec::with_capacity(region.sides.len());
        for (slot, cell) in region.slots.iter().enumerate() {
            outlets.extend(region.sides[cell.sides.clone()].iter().map(|side| {
                let (factor, to) = match (factor(slot, side.face), side.neighbour) {
                    (factor, Neighbour::Slot(other)) => (factor, other),
                    (factor, Neighbour::Mirror(bit)) => (factor, MIRROR + bit),
                    (factor, Neighbour::Open) => (factor, OPEN),
                    (_, Neighbour::Itself) => (0.0, SINK),
                    (factor, _) => (factor, SINK),
                };
                Outlet {
                    normal: side.normal.map(|part| (part * factor) as f32),
                    to,
                }
            }));
        }
        Self { drains, outlets }
    }
}
