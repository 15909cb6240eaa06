//! How the distributions on one tile are kept between passes.

use super::{Isa, Lanes, Reduced, Row, Sum, TILE};

/// The place of a slot that holds nothing.
const EMPTY: u32 = u32::MAX;

/// One tile's distributions, by slot.
#[derive(Clone)]
pub enum Sheet<const M: usize> {
    /// As the kernels use them.
    Whole(Vec<Reduced<M>>),
    /// In single precision, and only where the cell has molecules on the tile.
    Packed {
        places: Vec<u32>,
        values: Vec<[[f32; TILE]; M]>,
    },
}

impl<const M: usize> Sheet<M> {
    pub fn new(packed: bool) -> Self {
        match packed {
            true => Self::Packed {
                places: Vec::new(),
                values: Vec::new(),
            },
            false => Self::Whole(Vec::new()),
        }
    }

    /// The memory that it fills.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Whole(values) => size_of_val(&values[..]),
            Self::Packed { places, values } => size_of_val(&places[..]) + size_of_val(&values[..]),
        }
    }

    /// The distribution in one slot.
    #[inline(always)]
    pub fn get(&self, slot: usize) -> Reduced<M> {
        match self {
            Self::Whole(values) => values[slot],
            Self::Packed { places, values } => {
                let mut whole = Reduced::default();
                if let Some(packed) = values.get(places[slot] as usize) {
                    widen(packed, &mut whole);
                }
                whole
            }
        }
    }

    /// Puts every slot into `open`, which must later be handed back by [`Self::close`].
    #[inline(always)]
    pub fn open(&mut self, open: &mut Vec<Reduced<M>>) {
        match self {
            Self::Whole(values) => std::mem::swap(values, open),
            Self::Packed { places, values } => {
                open.resize(places.len(), Reduced::default());
                for (whole, &place) in open.iter_mut().zip(&*places) {
                    match values.get(place as usize) {
                        Some(packed) => widen(packed, whole),
                        None => *whole = Reduced::default(),
                    }
                }
            }
        }
    }

    /// Keeps the slots of `open`. Packed, it forgets each whose mass is below its floor.
    #[inline(always)]
    pub fn close<I: Isa>(
        &mut self,
        isa: I,
        open: &mut Vec<Reduced<M>>,
        weight: &Row,
        floors: &[f64],
    ) {
        let (places, values) = match self {
            Self::Whole(values) => return std::mem::swap(values, open),
            Self::Packed { places, values } => (places, values),
        };
        let room = values.len();
        places.clear();
        values.clear();
        for (slot, (whole, &floor)) in open.iter().zip(floors).enumerate() {
            let mut mass = isa.sum();
            for at in isa.offsets() {
                let h = isa.load(&whole.0[0], at);
                mass.add_product(h.max(h * -1.0), isa.load(weight, at));
            }
            if mass.total() < floor {
                places.push(EMPTY);
                continue;
            }
            if values.len() == values.capacity() {
                values.reserve_exact((open.len() - slot).min(64 + open.len() / 8));
            }
            places.push(values.len() as u32);
            let mut packed = [[0.0; TILE]; M];
            for (packed, row) in packed.iter_mut().zip(&whole.0) {
                for (packed, &value) in packed.iter_mut().zip(&row.0) {
                    *packed = value as f32;
                }
            }
            values.push(packed);
        }
        if 4 * values.len() < 3 * room {
            values.shrink_to_fit();
        }
    }
}

#[inline(always)]
fn widen<const M: usize>(packed: &[[f32; TILE]; M], whole: &mut Reduced<M>) {
    for (row, packed) in whole.0.iter_mut().zip(packed) {
        for (value, &packed) in row.0.iter_mut().zip(packed) {
            *value = f64::from(packed);
        }
    }
}
