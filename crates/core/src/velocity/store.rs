//! How the distributions on one tile are kept between passes.

use super::{Isa, Kernel, Real, Reduced, Row, Sum};
use crate::base::cache::prefetch_at;
use std::any::Any;

/// The place of a slot that holds nothing.
const EMPTY: u32 = u32::MAX;

/// If no more than this share of its slots are empty, a packed store holds them all, so that a pass needs
/// no copy.
const FEW: f64 = 0.1;

/// One tile's distributions, by slot.
#[derive(Clone)]
pub enum TileStore<const M: usize> {
    Whole(Vec<Reduced<M>>),
    /// In single precision, and only where the cell has molecules on the tile. With no `places`,
    /// it holds every slot.
    Packed {
        places: Vec<u32>,
        values: Vec<Reduced<M, f32>>,
    },
}

impl<const M: usize> TileStore<M> {
    pub fn new(packed: bool) -> Self {
        match packed {
            true => Self::Packed {
                places: Vec::new(),
                values: Vec::new(),
            },
            false => Self::Whole(Vec::new()),
        }
    }

    /// The memory that the store fills, in bytes.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Whole(values) => size_of_val(&values[..]),
            Self::Packed { places, values } => size_of_val(&places[..]) + size_of_val(&values[..]),
        }
    }

    /// The distribution in one slot.
    #[inline(always)]
    pub fn get<T: Real>(&self, slot: usize) -> Reduced<M, T> {
        match self {
            Self::Whole(values) => values[slot].to(),
            Self::Packed { places, values } => {
                match values.get(places.get(slot).map_or(slot, |&place| place as usize)) {
                    Some(held) => held.to(),
                    None => Reduced::default(),
                }
            }
        }
    }

    /// Prefetches the distribution in one slot, if there is one.
    #[inline(always)]
    pub fn prefetch(&self, slot: usize) {
        match self {
            Self::Whole(values) => prefetch_at(values, slot),
            Self::Packed { places, values } => {
                prefetch_at(places, slot + 32);
                prefetch_at(
                    values,
                    places.get(slot).map_or(slot, |&place| place as usize),
                );
            }
        }
    }

    /// Puts every slot into `open`, which must later be handed back by [`Self::close`].
    #[inline(always)]
    pub fn open<I: Isa>(&mut self, isa: I, open: &mut Vec<Reduced<M, I::Real>>) {
        isa.run_outlined(Open(self, open));
    }

    #[inline(always)]
    fn unpack<T: Real>(&mut self, open: &mut Vec<Reduced<M, T>>) {
        match self {
            Self::Whole(values) => hand_over(values, open),
            Self::Packed { places, values } if places.is_empty() => hand_over(values, open),
            Self::Packed { places, .. } => {
                open.resize(places.len(), Reduced::default());
                for (slot, open) in open.iter_mut().enumerate() {
                    *open = self.get(slot);
                }
            }
        }
    }

    /// Stores the slots of `open`. A packed store may drop each slot whose mass is below its entry in
    /// `floors`.
    #[inline(always)]
    pub fn close<I: Isa>(
        &mut self,
        isa: I,
        open: &mut Vec<Reduced<M, I::Real>>,
        weight: &Row<I::Real>,
        floors: &[f64],
    ) {
        isa.run_outlined(Close(self, open, weight, floors));
    }

    #[inline(always)]
    fn pack<I: Isa>(
        &mut self,
        isa: I,
        open: &mut Vec<Reduced<M, I::Real>>,
        weight: &Row<I::Real>,
        floors: &[f64],
    ) {
        let (places, values) = match self {
            Self::Whole(values) => return hand_over(open, values),
            Self::Packed { places, values } => (places, values),
        };
        let (was_sparse, mut held) = (!places.is_empty(), 0);
        places.clear();
        for (slot, (whole, &floor)) in open.iter().zip(floors).enumerate() {
            if let Some(ahead) = open.get(slot + 32) {
                prefetch_at(&ahead.0, 0);
            }
            let is_empty = whole.mass(isa, weight).total() < floor;
            places.push(if is_empty { EMPTY } else { held });
            held += u32::from(!is_empty);
        }
        let held = held as usize;
        if (places.len() - held) as f64 <= FEW * open.len() as f64 {
            *places = Vec::new();
            if was_sparse {
                *values = Vec::new();
            }
            return hand_over(open, values);
        }
        clear_and_reserve(values, held);
        for (whole, &place) in open.iter().zip(&*places) {
            if place != EMPTY {
                values.push(whole.to());
            }
        }
    }
}

/// The kernel of [`TileStore::open`].
pub struct Open<'a, const M: usize, T>(pub &'a mut TileStore<M>, pub &'a mut Vec<Reduced<M, T>>);

impl<const M: usize, T: Real> Kernel<T> for Open<'_, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, _: I) {
        self.0.unpack(self.1);
    }
}

/// The kernel of [`TileStore::close`], with its arguments.
pub struct Close<'a, const M: usize, T>(
    pub &'a mut TileStore<M>,
    pub &'a mut Vec<Reduced<M, T>>,
    pub &'a Row<T>,
    pub &'a [f64],
);

impl<const M: usize, T: Real> Kernel<T> for Close<'_, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) {
        self.0.pack(isa, self.1, self.2, self.3);
    }
}

/// Puts the slots of `from` into `to`, by swapping the two lists if they have the same precision.
#[inline(always)]
fn hand_over<const M: usize, T: Real, U: Real>(
    from: &mut Vec<Reduced<M, T>>,
    to: &mut Vec<Reduced<M, U>>,
) {
    if let Some(from) = (from as &mut dyn Any).downcast_mut() {
        return std::mem::swap(from, to);
    }
    clear_and_reserve(to, from.len());
    for values in from {
        to.push(values.to());
    }
}

/// Empties `list`, and reserves `count` items and a few more. The old allocation is freed before the new
/// one is made, so that growing tile stores leave no holes in the heap.
#[inline(never)]
fn clear_and_reserve<T>(list: &mut Vec<T>, count: usize) {
    list.clear();
    if !(count..=count + count / 4).contains(&list.capacity()) {
        *list = Vec::new();
        list.reserve_exact(count + count / 32);
    }
}
