//! Reduced distributions on a tile.

use super::unroll::unroll;
use super::{Isa, Lanes, Real, Row, Sum};
use crate::base::comm::Wire;
use std::ops::{Add, Mul, Sub};

/// The `M` reduced distributions that [`Layout`](crate::gas::Layout) lists. The first, h, carries
/// the mass, and all the others carry energy alone.
#[derive(Clone, Copy, Debug)]
pub struct Parts<T, const M: usize>(pub [T; M]);

augks_mesh::wire!([T: Wire, const M: usize] Parts<T, M> { 0 });

/// One cell's distribution on one tile.
pub type Reduced<const M: usize, T = f64> = Parts<Row<T>, M>;

impl<const M: usize, T: Real> Default for Reduced<M, T> {
    #[inline(always)]
    fn default() -> Self {
        Self([Row::default(); M])
    }
}

impl<const M: usize, T: Real> Reduced<M, T> {
    /// These distributions in the precision `U`.
    #[inline(always)]
    pub fn to<U: Real>(&self) -> Reduced<M, U> {
        let mut converted = Reduced::default();
        unroll!(for part in 0..M {
            converted.0[part] = self.0[part].to();
        });
        converted
    }

    #[inline(always)]
    pub fn load<I: Isa>(&self, isa: I, at: usize) -> Parts<I::Lanes, M> {
        let mut lanes = Parts::zero(isa);
        unroll!(for part in 0..M {
            lanes.0[part] = isa.load(&self.0[part], at);
        });
        lanes
    }

    /// The integral of |h|.
    #[inline(always)]
    pub fn mass<I: Isa>(&self, isa: I, weight: &Row<T>) -> I::Sum {
        let mut mass = isa.sum();
        self.add_mass(isa, weight, &mut mass);
        mass
    }

    #[inline(always)]
    pub fn add_mass<I: Isa>(&self, isa: I, weight: &Row<T>, mass: &mut I::Sum) {
        for at in isa.offsets() {
            let h = isa.load(&self.0[0], at);
            mass.add_product(h.max(h * -1.0), isa.load(weight, at));
        }
    }

    /// Adds `factor` times `values`.
    #[inline(always)]
    pub fn add_scaled<I: Isa>(
        &mut self,
        isa: I,
        at: usize,
        values: Parts<I::Lanes, M>,
        factor: I::Lanes,
    ) {
        values.mul_add(factor, self.load(isa, at)).store(self, at);
    }
}

impl<L: Lanes, const M: usize> Parts<L, M> {
    #[inline(always)]
    pub fn zero<I: Isa<Lanes = L>>(isa: I) -> Self {
        Self([isa.splat(0.0); M])
    }

    #[inline(always)]
    pub fn h(&self) -> L {
        self.0[0]
    }

    #[inline(always)]
    pub fn store(self, into: &mut Reduced<M, impl Real>, at: usize) {
        unroll!(for part in 0..M {
            self.0[part].store(&mut into.0[part], at);
        });
    }

    /// self · factor + addend.
    #[inline(always)]
    pub fn mul_add(mut self, factor: L, addend: Self) -> Self {
        unroll!(for part in 0..M {
            self.0[part] = self.0[part].mul_add(factor, addend.0[part]);
        });
        self
    }
}

impl<L: Lanes, const M: usize> Add for Parts<L, M> {
    type Output = Self;

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        unroll!(for part in 0..M {
            self.0[part] = self.0[part] + other.0[part];
        });
        self
    }
}

impl<L: Lanes, const M: usize> Sub for Parts<L, M> {
    type Output = Self;

    #[inline(always)]
    fn sub(mut self, other: Self) -> Self {
        unroll!(for part in 0..M {
            self.0[part] = self.0[part] - other.0[part];
        });
        self
    }
}

impl<L: Lanes, const M: usize> Mul<L> for Parts<L, M> {
    type Output = Self;

    #[inline(always)]
    fn mul(mut self, factor: L) -> Self {
        unroll!(for part in 0..M {
            self.0[part] = self.0[part] * factor;
        });
        self
    }
}
