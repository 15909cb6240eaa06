//! Reduced distributions on a tile, and their moments.

use super::{Cpu, Discrete, Isa, Kernel, Lanes, Row, Sum, VelocitySet, load_all, vector};
use crate::gas::Conserved;
use std::ops::{Add, AddAssign, Mul, Sub};

/// The two reduced distributions, h = ∫ f dw and b = ∫ w² f dw.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pair<T> {
    pub h: T,
    pub b: T,
}

/// One cell's distribution on one tile.
pub type Reduced = Pair<Row>;

impl Reduced {
    #[inline(always)]
    pub fn load<I: Isa>(&self, isa: I, at: usize) -> Pair<I::Lanes> {
        Pair {
            h: isa.load(&self.h, at),
            b: isa.load(&self.b, at),
        }
    }

    /// Sets every lane of `tile` to the value of `distribution`.
    #[inline(always)]
    pub fn fill<I: Isa, const D: usize>(
        &mut self,
        isa: I,
        velocity: &[Row; D],
        distribution: &Discrete<D>,
    ) {
        for at in isa.offsets() {
            distribution
                .at(isa, &load_all(isa, velocity, at))
                .store(self, at);
        }
    }

    /// Adds `factor` times `values`.
    #[inline(always)]
    pub fn add_scaled<I: Isa>(
        &mut self,
        isa: I,
        at: usize,
        values: Pair<I::Lanes>,
        factor: I::Lanes,
    ) {
        values.mul_add(factor, self.load(isa, at)).store(self, at);
    }
}

impl<L: Lanes> Pair<L> {
    #[inline(always)]
    pub fn store(self, into: &mut Reduced, at: usize) {
        self.h.store(&mut into.h, at);
        self.b.store(&mut into.b, at);
    }

    /// self · factor + addend.
    #[inline(always)]
    pub fn mul_add(self, factor: L, addend: Self) -> Self {
        Self {
            h: self.h.mul_add(factor, addend.h),
            b: self.b.mul_add(factor, addend.b),
        }
    }
}

impl<L: Lanes> Add for Pair<L> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            h: self.h + other.h,
            b: self.b + other.b,
        }
    }
}

impl<L: Lanes> Sub for Pair<L> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            h: self.h - other.h,
            b: self.b - other.b,
        }
    }
}

impl<L: Lanes> Mul<L> for Pair<L> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: L) -> Self {
        Self {
            h: self.h * factor,
            b: self.b * factor,
        }
    }
}

/// ∫ f, ∫ u f and ∫ |u|² f, for the `D` directions in use.
#[derive(Clone, Copy, Debug)]
pub struct Moments<const D: usize> {
    zeroth: f64,
    first: [f64; D],
    second: f64,
}

impl<const D: usize> Default for Moments<D> {
    fn default() -> Self {
        Self {
            zeroth: 0.0,
            first: [0.0; D],
            second: 0.0,
        }
    }
}

impl<const D: usize> AddAssign for Moments<D> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.zeroth += other.zeroth;
        for axis in 0..D {
            self.first[axis] += other.first[axis];
        }
        self.second += other.second;
    }
}

impl<const D: usize> Moments<D> {
    pub fn conserved(&self) -> Conserved {
        Conserved {
            mass: self.zeroth,
            momentum: vector(&self.first),
            energy: 0.5 * self.second,
        }
    }
}

/// [`Moments`] on their way, lane by lane.
pub struct MomentSums<I: Isa, const D: usize> {
    zeroth: I::Sum,
    first: [I::Sum; D],
    second: I::Sum,
}

impl<I: Isa, const D: usize> MomentSums<I, D> {
    #[inline(always)]
    pub fn new(isa: I) -> Self {
        Self {
            zeroth: isa.sum(),
            first: [isa.sum(); D],
            second: isa.sum(),
        }
    }

    /// Adds the moments of `weight` times `f`, and returns the terms of the second.
    #[inline(always)]
    pub fn add(
        &mut self,
        velocity: &[I::Lanes; D],
        weight: I::Lanes,
        f: Pair<I::Lanes>,
    ) -> I::Lanes {
        let Pair { h, b: mut second } = f * weight;
        self.zeroth.add(h);
        for (sum, &component) in self.first.iter_mut().zip(velocity) {
            let first = h * component;
            sum.add(first);
            second = first.mul_add(component, second);
        }
        self.second.add(second);
        second
    }

    #[inline(always)]
    pub fn total(self) -> Moments<D> {
        let mut first = [0.0; D];
        for (total, sum) in first.iter_mut().zip(self.first) {
            *total = sum.total();
        }
        Moments {
            zeroth: self.zeroth.total(),
            first,
            second: self.second.total(),
        }
    }
}

/// How far the distribution in `slot` of each tile is from `model`, which has the cell's state:
/// ½∫ |f − model| (1 + |ξ|²/3). That is a mass, weighted towards the fast molecules.
pub fn departure<const D: usize>(
    cpu: Cpu,
    set: &VelocitySet<D>,
    tiles: &[Vec<Reduced>],
    slot: usize,
    model: &Discrete<D>,
) -> f64 {
    cpu.run(Compare {
        set,
        tiles,
        slot,
        model,
    })
}

struct Compare<'a, const D: usize> {
    set: &'a VelocitySet<D>,
    tiles: &'a [Vec<Reduced>],
    slot: usize,
    model: &'a Discrete<D>,
}

impl<const D: usize> Kernel for Compare<'_, D> {
    type Output = f64;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> f64 {
        let mut sum = isa.sum();
        for (tile, values) in self.set.tiles.iter().zip(self.tiles) {
            for at in isa.offsets() {
                let velocity = load_all(isa, &tile.velocity, at);
                let (_, square, _) = self.model.gaussian(isa, &velocity);
                let excess = values[self.slot].load(isa, at) - self.model.at(isa, &velocity);
                let excess = excess
                    .h
                    .mul_add(square + isa.splat(3.0), excess.b * self.model.scale.powi(2));
                sum.add_product(excess.max(excess * -1.0), isa.load(&tile.weight, at));
            }
        }
        sum.total() / 6.0
    }
}
