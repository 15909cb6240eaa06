//! A test-particle count of the free-molecular loads on a body made of boxes. It shares nothing with the solver:
//! single molecules with random velocities are followed until they leave.

use crate::solids::Point;
use std::f64::consts::{PI, TAU};

/// The lowest and the highest corner of a box.
pub type Cuboid = [Point; 2];

/// Xorshift random numbers, from a fixed seed.
struct Random(u64);

impl Random {
    /// Uniform between 0 and 1, which are both left out.
    fn uniform(&mut self) -> f64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        ((self.0 >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
    }

    fn rayleigh(&mut self) -> f64 {
        (-2.0 * self.uniform().ln()).sqrt()
    }

    fn normal(&mut self) -> f64 {
        self.rayleigh() * (TAU * self.uniform()).cos()
    }
}

/// A stream of monatomic gas of unit density, past walls at one temperature.
pub struct Exposure {
    pub velocity: Point,
    /// √(RT) of the stream, and of the walls.
    pub spread: f64,
    pub wall_spread: f64,
    pub accommodation: f64,
}

/// The time until a molecule enters `cuboid`, and the axis of the side that it strikes.
fn entry([low, high]: &Cuboid, at: Point, velocity: Point) -> Option<(f64, usize)> {
    let (mut first, mut last) = ((f64::MIN, 0), f64::MAX);
    for axis in 0..3 {
        let [a, b] = [low, high].map(|side| (side[axis] - at[axis]) / velocity[axis]);
        if a.min(b) > first.0 {
            first = (a.min(b), axis);
        }
        last = last.min(a.max(b));
    }
    (first.0 > 1e-15 && first.0 < last).then_some(first)
}

impl Exposure {
    /// The three components of the force on `body`, and then the heat, from so many `molecules`.
    ///
    /// Each molecule takes its velocity from the Maxwellian, and crosses at random the disc that the body's
    /// bounding ball shows it. It counts in proportion to its speed.
    pub fn loads(&self, body: &[Cuboid], molecules: usize) -> [f64; 4] {
        let length = |point: &Point| point.iter().map(|part| part * part).sum::<f64>().sqrt();
        let farthest =
            |[low, high]: &Cuboid| length(&[0, 1, 2].map(|a| low[a].abs().max(high[a].abs())));
        let radius = body.iter().map(farthest).fold(0.0, f64::max);
        let (mut random, mut loads) = (Random(0x9e37_79b9_7f4a_7c15), [0.0; 4]);
        for _ in 0..molecules {
            let first = self
                .velocity
                .map(|mean| mean + self.spread * random.normal());
            let (speed, any) = (length(&first), [0; 3].map(|_| random.normal()));
            let along: f64 = (0..3).map(|axis| any[axis] * first[axis] / speed).sum();
            let aside = [0, 1, 2].map(|axis| any[axis] - along * first[axis] / speed);
            let offset = radius * random.uniform().sqrt() / length(&aside);
            let start =
                [0, 1, 2].map(|axis| offset * aside[axis] - 2.0 * radius * first[axis] / speed);
            let last = self.follow(body, start, first, &mut random);
            let weight = speed * PI * radius * radius / molecules as f64;
            (0..3).for_each(|axis| loads[axis] += weight * (first[axis] - last[axis]));
            loads[3] += 0.5 * weight * (speed.powi(2) - length(&last).powi(2));
        }
        loads
    }

    /// The velocity with which a molecule leaves the body.
    fn follow(
        &self,
        body: &[Cuboid],
        mut at: Point,
        mut velocity: Point,
        random: &mut Random,
    ) -> Point {
        loop {
            let entries = body.iter().filter_map(|cuboid| entry(cuboid, at, velocity));
            let Some((time, axis)) = entries.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return velocity;
            };
            at = [0, 1, 2].map(|axis| at[axis] + time * velocity[axis]);
            velocity[axis] *= -1.0;
            if random.uniform() < self.accommodation {
                let away = velocity[axis].signum() * self.wall_spread * random.rayleigh();
                velocity = [0; 3].map(|_| self.wall_spread * random.normal());
                velocity[axis] = away;
            }
        }
    }
}
