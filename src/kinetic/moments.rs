//! The moments of discrete distributions.

use super::{Isa, Lanes, Parts, Sum, vector};
use crate::gas::{Conserved, Deviation};
use crate::mesh::Vec3;
use std::ops::AddAssign;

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
    /// Adds the half of velocity space that an even axis leaves out.
    pub fn unfold(&mut self, axis: usize) {
        self.first[axis] = 0.0;
    }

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
    pub fn add<const M: usize>(
        &mut self,
        velocity: &[I::Lanes; D],
        weight: I::Lanes,
        f: Parts<I::Lanes, M>,
    ) -> I::Lanes {
        let f = f * weight;
        self.zeroth.add(f.h());
        let mut second = f.0[M - 1];
        for (axis, (sum, &component)) in self.first.iter_mut().zip(velocity).enumerate() {
            let first = f.h() * component;
            sum.add(first);
            second = if M == 1 && axis == 0 {
                first * component
            } else {
                first.mul_add(component, second)
            };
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

/// The moments of a cell's distribution, with c the velocity in some moving frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Content<const D: usize> {
    moments: Moments<D>,
    /// ∫ c c f and ½∫ c|c|² f, for the `D` directions in use.
    higher: Deviation,
}

impl<const D: usize> AddAssign for Content<D> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.moments += other.moments;
        self.higher += other.higher;
    }
}

impl<const D: usize> Content<D> {
    /// As [`Moments::unfold`].
    pub fn unfold(&mut self, axis: usize) {
        self.moments.unfold(axis);
        self.higher.heat_flux[axis] = 0.0;
        for other in (0..D).filter(|&other| other != axis) {
            self.higher.stress[(axis, other)] = 0.0;
            self.higher.stress[(other, axis)] = 0.0;
        }
    }

    /// The conserved state, stress and heat flux, given the frame's velocity.
    pub fn gas(&self, frame: &Vec3) -> (Conserved, Deviation) {
        let Conserved {
            mass,
            momentum,
            energy,
        } = self.moments.conserved();
        let conserved = Conserved {
            mass,
            momentum: momentum + mass * frame,
            energy: energy + frame.dot(&(momentum + 0.5 * mass * frame)),
        };
        let Deviation {
            mut stress,
            heat_flux,
        } = self.higher;
        let hidden = 2.0 * energy - stress.trace();
        for axis in D..3 {
            stress[(axis, axis)] = hidden / (3 - D) as f64;
        }
        // From the frame to the gas's own.
        let drift = momentum / mass;
        stress -= momentum * drift.transpose();
        let heat_flux = heat_flux - stress * drift - energy * drift;
        stress -= nalgebra::Matrix3::identity() * (stress.trace() / 3.0);
        (conserved, Deviation { stress, heat_flux })
    }
}

/// A [`Content`] on its way, lane by lane.
pub struct ContentSums<I: Isa, const D: usize> {
    frame: [I::Lanes; D],
    moments: MomentSums<I, D>,
    heat: [I::Sum; D],
    pressure: [[I::Sum; D]; D],
}

impl<I: Isa, const D: usize> ContentSums<I, D> {
    #[inline(always)]
    pub fn new(isa: I, velocity: &[f64; D]) -> Self {
        let mut frame = [isa.splat(0.0); D];
        for axis in 0..D {
            frame[axis] = isa.splat(velocity[axis]);
        }
        Self {
            frame,
            moments: MomentSums::new(isa),
            heat: [isa.sum(); D],
            pressure: [[isa.sum(); D]; D],
        }
    }

    /// Adds the moments of `weight` times `f`.
    #[inline(always)]
    pub fn add<const M: usize>(
        &mut self,
        velocity: &[I::Lanes; D],
        weight: I::Lanes,
        f: Parts<I::Lanes, M>,
    ) {
        let mut c = *velocity;
        for (c, &frame) in c.iter_mut().zip(&self.frame) {
            *c = *c - frame;
        }
        let energy = self.moments.add(&c, weight, f);
        for a in 0..D {
            self.heat[a].add_product(energy, c[a]);
            for b in 0..=a {
                self.pressure[a][b].add_product(f.h() * weight * c[a], c[b]);
            }
        }
    }

    #[inline(always)]
    pub fn total(self) -> Content<D> {
        let mut higher = Deviation::default();
        for a in 0..D {
            higher.heat_flux[a] = 0.5 * self.heat[a].total();
            for (b, sum) in self.pressure[a][..=a].iter().enumerate() {
                higher.stress[(a, b)] = sum.total();
                higher.stress[(b, a)] = higher.stress[(a, b)];
            }
        }
        Content {
            moments: self.moments.total(),
            higher,
        }
    }
}
