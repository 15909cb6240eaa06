//! The moments of discrete distributions.

use super::unroll::unroll;
use super::{Isa, Lanes, Parts, Sum, vector};
use crate::base::Vec3;
use crate::gas::{Conserved, Layout, SCALARS, Scalars, StressAndHeatFlux};
use nalgebra::Matrix3;
use std::ops::AddAssign;

/// ∫ f, ∫ u f and ∫ |u|² f, for the `D` directions in use, and twice the energy of each internal mode.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Moments<const D: usize> {
    zeroth: f64,
    first: [f64; D],
    second: f64,
    modes: Scalars,
}

augks_mesh::wire!([const D: usize] Moments<D> { zeroth, first, second, modes });
augks_mesh::wire!([const D: usize] Content<D> { moments, pressure, heat });

impl<const D: usize> Default for Moments<D> {
    fn default() -> Self {
        Self {
            zeroth: 0.0,
            first: [0.0; D],
            second: 0.0,
            modes: Scalars::default(),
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
        self.modes += other.modes;
    }
}

impl<const D: usize> Moments<D> {
    /// Completes the moments for the half of velocity space that an even axis leaves out: odd moments cancel.
    pub fn unfold(&mut self, axis: usize) {
        self.first[axis] = 0.0;
    }

    #[inline(always)]
    pub fn scaled(mut self, factor: f64) -> Self {
        self.zeroth *= factor;
        self.first = self.first.map(|first| first * factor);
        self.second *= factor;
        self.modes = self.modes * factor;
        self
    }

    pub fn conserved(&self) -> Conserved {
        Conserved {
            mass: self.zeroth,
            momentum: vector(&self.first),
            energy: 0.5 * (self.second + self.modes.sum()),
            scalars: self.modes * 0.5,
        }
    }
}

/// The running sums, lane by lane, from which [`Moments`] are totalled.
pub struct MomentSums<I: Isa, const D: usize, const M: usize> {
    zeroth: I::Sum,
    first: [I::Sum; D],
    second: I::Sum,
    modes: [I::Sum; SCALARS],
}

impl<I: Isa, const D: usize, const M: usize> MomentSums<I, D, M> {
    #[inline(always)]
    pub fn new(isa: I) -> Self {
        Self {
            zeroth: isa.sum(),
            first: [isa.sum(); D],
            second: isa.sum(),
            modes: [isa.sum(); SCALARS],
        }
    }

    /// Adds the moments of `weight` times `f`, and returns the terms of the second moment.
    #[inline(always)]
    pub fn add(
        &mut self,
        velocity: &[I::Lanes; D],
        weight: I::Lanes,
        f: Parts<I::Lanes, M>,
    ) -> I::Lanes {
        let f = f * weight;
        self.zeroth.add(f.h());
        unroll!(for scalar in 0..(Layout::scalars_in(D, M)) {
            self.modes[scalar].add(f.0[Layout::part_of(scalar, D)]);
        });
        let mut second = f.0[1 % M];
        unroll!(for axis in 0..D {
            let (sum, component) = (&mut self.first[axis], velocity[axis]);
            let first = f.h() * component;
            sum.add(first);
            second = if D == 3 && axis == 0 {
                first * component
            } else {
                first.mul_add(component, second)
            };
        });
        self.second.add(second);
        second
    }

    /// As [`Self::add`], in fewer operations, given the `square` of the velocity.
    #[inline(always)]
    pub fn add_with(
        &mut self,
        velocity: &[I::Lanes; D],
        square: I::Lanes,
        weight: I::Lanes,
        f: Parts<I::Lanes, M>,
    ) {
        let mass = f.h() * weight;
        self.zeroth.add(mass);
        unroll!(for axis in 0..D {
            self.first[axis].add_product(mass, velocity[axis]);
        });
        self.second.add(match D {
            3 => mass * square,
            _ => mass.mul_add(square, f.0[1 % M] * weight),
        });
        unroll!(for scalar in 0..(Layout::scalars_in(D, M)) {
            self.modes[scalar].add_product(f.0[Layout::part_of(scalar, D)], weight);
        });
    }

    #[inline(always)]
    pub fn total(self) -> Moments<D> {
        let last = if D == 3 {
            self.first[D - 1]
        } else {
            self.second
        };
        let [zeroth, x, y, last] =
            Sum::totals([self.zeroth, self.first[0], self.first[1 % D], last]);
        let mut first = [x; D];
        unroll!(for axis in 1..D {
            first[axis] = if axis == 1 { y } else { last };
        });
        let mut modes = Scalars::default();
        unroll!(for scalar in 0..(Layout::scalars_in(D, M)) {
            modes[scalar] = self.modes[scalar].total();
        });
        Moments {
            zeroth,
            first,
            second: if D == 3 { self.second.total() } else { last },
            modes,
        }
    }
}

/// The moments of a cell's distribution, with c the velocity in some moving frame.
#[derive(Clone, Copy, Debug)]
pub struct Content<const D: usize> {
    moments: Moments<D>,
    /// ∫ c c f, for the `D` directions in use. Only the lower triangle is kept.
    pressure: [[f64; D]; D],
    /// Twice the flux of translational energy, and then of the energy in each internal mode.
    heat: [[f64; D]; 1 + SCALARS],
}

impl<const D: usize> Default for Content<D> {
    fn default() -> Self {
        Self {
            moments: Moments::default(),
            pressure: [[0.0; D]; D],
            heat: [[0.0; D]; 1 + SCALARS],
        }
    }
}

impl<const D: usize> AddAssign for Content<D> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.moments += other.moments;
        unroll!(for a in 0..D {
            unroll!(for b in 0..D {
                self.pressure[a][b] += other.pressure[a][b];
            });
            for kind in 0..=SCALARS {
                self.heat[kind][a] += other.heat[kind][a];
            }
        });
    }
}

impl<const D: usize> Content<D> {
    /// Sets to zero the moments that are odd along an even axis, as [`Moments::unfold`] does.
    pub fn unfold(&mut self, axis: usize) {
        self.moments.unfold(axis);
        self.heat.iter_mut().for_each(|heat| heat[axis] = 0.0);
        for other in (0..D).filter(|&other| other != axis) {
            self.pressure[axis.max(other)][axis.min(other)] = 0.0;
        }
    }

    /// The conserved state, stress and heat flux, given the frame's velocity.
    pub fn gas(&self, frame: &Vec3) -> (Conserved, StressAndHeatFlux) {
        let Conserved {
            mass,
            momentum,
            energy,
            scalars,
        } = self.moments.conserved();
        let conserved = Conserved {
            mass,
            momentum: momentum + mass * frame,
            energy: energy + frame.dot(&(momentum + 0.5 * mass * frame)),
            scalars,
        };
        let mut stress = Matrix3::from_fn(|a, b| {
            if a.max(b) < D {
                self.pressure[a.max(b)][a.min(b)]
            } else {
                0.0
            }
        });
        let energy = energy - scalars.sum();
        let hidden = 2.0 * energy - stress.trace();
        for axis in D..3 {
            stress[(axis, axis)] = hidden / (3 - D) as f64;
        }
        // Shift the moments from the given frame to the one that moves with the gas.
        let drift = momentum / mass;
        stress -= momentum * drift.transpose();
        let stress_heat = StressAndHeatFlux {
            stress: stress - Matrix3::identity() * (stress.trace() / 3.0),
            heat_flux: 0.5 * vector(&self.heat[0]) - stress * drift - energy * drift,
            scalars: Scalars::from_fn(|scalar| {
                0.5 * vector(&self.heat[1 + scalar]) - scalars[scalar] * drift
            }),
        };
        (conserved, stress_heat)
    }
}

/// The running sums, lane by lane, from which a [`Content`] is totalled.
pub struct ContentSums<I: Isa, const D: usize, const M: usize> {
    frame: [I::Lanes; D],
    moments: MomentSums<I, D, M>,
    heat: [[I::Sum; D]; 1 + SCALARS],
    pressure: [[I::Sum; D]; D],
}

impl<I: Isa, const D: usize, const M: usize> ContentSums<I, D, M> {
    #[inline(always)]
    pub fn new(isa: I, velocity: &[f64; D]) -> Self {
        let mut frame = [isa.splat(0.0); D];
        unroll!(for axis in 0..D {
            frame[axis] = isa.splat(velocity[axis]);
        });
        Self {
            frame,
            moments: MomentSums::new(isa),
            heat: [[isa.sum(); D]; 1 + SCALARS],
            pressure: [[isa.sum(); D]; D],
        }
    }

    /// Adds the moments of `weight` times `f`.
    #[inline(always)]
    pub fn add(&mut self, velocity: &[I::Lanes; D], weight: I::Lanes, f: Parts<I::Lanes, M>) {
        let mut c = *velocity;
        unroll!(for axis in 0..D {
            c[axis] = c[axis] - self.frame[axis];
        });
        let energy = self.moments.add(&c, weight, f);
        unroll!(for a in 0..D {
            self.heat[0][a].add_product(energy, c[a]);
            unroll!(for scalar in 0..(Layout::scalars_in(D, M)) {
                self.heat[1 + scalar][a]
                    .add_product(f.0[Layout::part_of(scalar, D)] * weight, c[a]);
            });
            unroll!(for b in 0..D {
                if b <= a {
                    self.pressure[a][b].add_product(f.h() * weight * c[a], c[b]);
                }
            });
        });
    }

    #[inline(always)]
    pub fn total(self) -> Content<D> {
        let mut content = Content {
            moments: self.moments.total(),
            ..Content::default()
        };
        unroll!(for a in 0..D {
            content.heat[0][a] = self.heat[0][a].total();
            unroll!(for scalar in 0..(Layout::scalars_in(D, M)) {
                content.heat[1 + scalar][a] = self.heat[1 + scalar][a].total();
            });
            unroll!(for b in 0..D {
                if b <= a {
                    content.pressure[a][b] = self.pressure[a][b].total();
                }
            });
        });
        content
    }
}
