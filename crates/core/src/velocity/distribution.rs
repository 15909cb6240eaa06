//! Reduced distributions on a tile.

use super::discrete::Fill;
use super::{Cpu, Discrete, Isa, Kernel, Lanes, Real, Row, Sheet, Sum, VelocitySet, load_all};
use std::ops::{Add, Mul, Sub};

/// Whether `parts` reduced distributions, in so many velocity `directions`, are those of a gas with rotation.
#[inline(always)]
pub const fn rotates(directions: usize, parts: usize) -> bool {
    parts == if directions < 3 { 3 } else { 2 }
}

/// The `M` reduced distributions: h = ∫ f dw; where any directions w are integrated out,
/// b = ∫ w² f dw; and for a gas with rotation, twice the rotational energy. All after the first carry energy alone.
#[derive(Clone, Copy, Debug)]
pub struct Parts<T, const M: usize>(pub [T; M]);

/// One cell's distribution on one tile.
pub type Reduced<const M: usize, T = f64> = Parts<Row<T>, M>;

impl<const M: usize, T: Real> Default for Reduced<M, T> {
    #[inline(always)]
    fn default() -> Self {
        Self([Row::default(); M])
    }
}

impl<const M: usize, T: Real> Reduced<M, T> {
    /// The same in another precision.
    #[inline(always)]
    pub fn to<U: Real>(&self) -> Reduced<M, U> {
        let mut converted = Reduced::default();
        for part in 0..M {
            converted.0[part] = self.0[part].to();
        }
        converted
    }

    #[inline(always)]
    pub fn load<I: Isa>(&self, isa: I, at: usize) -> Parts<I::Lanes, M> {
        let mut lanes = Parts::zero(isa);
        for part in 0..M {
            lanes.0[part] = isa.load(&self.0[part], at);
        }
        lanes
    }

    /// Sets every lane of `tile` to the value of `distribution`.
    #[inline(always)]
    pub fn fill<I: Isa<Real = T>, const D: usize>(
        &mut self,
        isa: I,
        velocity: &[Row<T>; D],
        distribution: &Discrete<D, T>,
    ) {
        isa.apart(Fill {
            distribution,
            velocity,
            values: self,
        });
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
        for part in 0..M {
            self.0[part].store(&mut into.0[part], at);
        }
    }

    /// self · factor + addend.
    #[inline(always)]
    pub fn mul_add(mut self, factor: L, addend: Self) -> Self {
        for part in 0..M {
            self.0[part] = self.0[part].mul_add(factor, addend.0[part]);
        }
        self
    }
}

impl<L: Lanes, const M: usize> Add for Parts<L, M> {
    type Output = Self;

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        for part in 0..M {
            self.0[part] = self.0[part] + other.0[part];
        }
        self
    }
}

impl<L: Lanes, const M: usize> Sub for Parts<L, M> {
    type Output = Self;

    #[inline(always)]
    fn sub(mut self, other: Self) -> Self {
        for part in 0..M {
            self.0[part] = self.0[part] - other.0[part];
        }
        self
    }
}

impl<L: Lanes, const M: usize> Mul<L> for Parts<L, M> {
    type Output = Self;

    #[inline(always)]
    fn mul(mut self, factor: L) -> Self {
        for part in 0..M {
            self.0[part] = self.0[part] * factor;
        }
        self
    }
}

/// How far the distribution in `slot` of each tile is from `model`, which has the cell's state:
/// ½∫ |f − model| (1 + |ξ|²/3). That is a mass, weighted towards the fast molecules.
/// `tiles` are the `own` ones of the set, and it is their share.
pub fn departure<const D: usize, const M: usize>(
    cpu: Cpu,
    (set, own): (&VelocitySet<D>, &[usize]),
    tiles: &[Sheet<M>],
    slot: usize,
    model: &Discrete<D>,
) -> f64 {
    cpu.run(Compare {
        set,
        own,
        tiles,
        slot,
        model,
    })
}

struct Compare<'a, const D: usize, const M: usize> {
    set: &'a VelocitySet<D>,
    own: &'a [usize],
    tiles: &'a [Sheet<M>],
    slot: usize,
    model: &'a Discrete<D>,
}

impl<const D: usize, const M: usize> Kernel for Compare<'_, D, M> {
    type Output = f64;

    #[inline(always)]
    fn run<I: Isa<Real = f64>>(self, isa: I) -> f64 {
        let (mut sum, mut model) = (isa.sum(), Reduced::default());
        for (&tile, values) in self.own.iter().zip(self.tiles) {
            let (tile, values) = (&self.set.tiles[tile], values.get::<f64>(self.slot));
            model.fill(isa, &tile.velocity, self.model);
            for at in isa.offsets() {
                let velocity = load_all(isa, &tile.velocity, at);
                let (_, square) = self.model.peculiar(isa, &velocity);
                let parts = values.load(isa, at) - model.load(isa, at);
                let mut excess = parts.h() * (square + isa.splat(3.0));
                for &energy in &parts.0[1..] {
                    excess = energy.mul_add(isa.splat(self.model.scale.powi(2)), excess);
                }
                sum.add_product(excess.max(excess * -1.0), isa.load(&tile.weight, at));
            }
        }
        sum.total() / 6.0
    }
}
