//! The molecules that a face returns, velocity by velocity, for those that arrive at it: at a wall
//! that is not fully diffuse, at an oblique mirror, and at a `Pressure` face.
//!
//! Only the departure from a reference Maxwellian is interpolated, so a uniform stream comes back
//! exactly as it is.

use super::image::Image;
use crate::base::{Vec3, threads};
use crate::gas::{Conserved, Layout, Scalars};
use crate::velocity::{Reduced, SetView, TILE};
use nalgebra::{Matrix5, Vector5};
use std::collections::{HashMap, HashSet};

/// A distribution at a face, by tile.
type AtFace<const M: usize> = Vec<Reduced<M>>;

/// The interpolation weights of the mirror image, for each direction that a face has had.
#[derive(Default)]
pub struct Images(HashMap<[i64; 3], Image>);

fn direction(normal: &Vec3) -> [i64; 3] {
    normal.map(|part| (part * 1e9).round() as i64).into()
}

impl Images {
    /// Finds the weights for each of these `normals` that has none yet.
    pub fn add(&mut self, set: &dyn SetView, normals: &[Vec3]) {
        let mut seen = HashSet::new();
        let is_missing = |normal: &&Vec3| {
            !self.0.contains_key(&direction(normal)) && seen.insert(direction(normal))
        };
        let missing: Vec<&Vec3> = normals.iter().rev().filter(is_missing).collect();
        let images = threads::each_heavy(missing.len(), &|place| Image::new(set, missing[place]));
        self.0
            .extend(missing.into_iter().map(direction).zip(images));
    }

    /// The face with this normal, which must have been [added](Self::add).
    pub fn reflector<'a>(&'a self, set: &'a dyn SetView, normal: Vec3) -> Reflector<'a> {
        Reflector {
            set,
            normal,
            image: &self.0[&direction(&normal)],
        }
    }
}

/// Replaces each value g of `reference` with f − share · g.
fn subtract_from<const M: usize>(f: &[Reduced<M>], share: f64, reference: &mut [Reduced<M>]) {
    for (f, g) in f.iter().zip(reference) {
        for part in 0..M {
            for lane in 0..TILE {
                g.0[part].0[lane] = f.0[part].0[lane] - share * g.0[part].0[lane];
            }
        }
    }
}

/// One velocity that crosses a face.
struct Crossing {
    /// The number of velocity directions of its set.
    directions: usize,
    tile: usize,
    lane: usize,
    velocity: Vec3,
    /// The velocity's quadrature weight times uₙ.
    flow: f64,
}

impl Crossing {
    #[inline(always)]
    fn of<const M: usize>(&self, f: &[Reduced<M>]) -> [f64; M] {
        f[self.tile].0.each_ref().map(|row| row.0[self.lane])
    }

    /// The flux that this velocity's molecules carry, with velocities measured from `frame`.
    #[inline(always)]
    fn flux<const M: usize>(&self, parts: [f64; M], frame: &Vec3) -> Conserved {
        let (mass, velocity) = (self.flow * parts[0], self.velocity - frame);
        let hidden: f64 = parts[1..].iter().sum();
        Conserved {
            mass,
            momentum: mass * velocity,
            energy: 0.5 * (mass * velocity.norm_squared() + self.flow * hidden),
            scalars: Scalars::from_fn(|scalar| {
                parts
                    .get(Layout::part_of(scalar, self.directions))
                    .map_or(0.0, |part| 0.5 * self.flow * part)
            }),
        }
    }
}

#[inline(never)]
fn solve(matrix: Matrix5<f64>, right: &Vector5<f64>) -> Option<Vector5<f64>> {
    matrix.lu().solve(right)
}

/// One face that reflects.
pub struct Reflector<'a> {
    set: &'a dyn SetView,
    normal: Vec3,
    image: &'a Image,
}

impl Reflector<'_> {
    /// The velocities that leave the gas, and those that enter it.
    fn halves(&self) -> [Vec<Crossing>; 2] {
        let (lanes, directions) = (self.set.lanes(), self.set.directions());
        let mut halves = [(); 2].map(|()| Vec::with_capacity(lanes.len()));
        for (place, (velocity, weight)) in lanes.into_iter().enumerate() {
            let across = velocity.dot(&self.normal);
            halves[usize::from(across < 0.0)].push(Crossing {
                directions,
                tile: place / TILE,
                lane: place % TILE,
                velocity,
                flow: across * weight,
            });
        }
        halves
    }

    /// The moments of the flux of `f` through one half.
    fn flux<const M: usize>(&self, half: &[Crossing], f: &[Reduced<M>]) -> Conserved {
        let mut flux = Conserved::default();
        half.iter()
            .for_each(|u| flux += u.flux(u.of(f), &Vec3::zeros()));
        self.set
            .even_axes()
            .iter()
            .for_each(|&axis| flux.momentum[axis] = 0.0);
        flux
    }

    /// What anti-bounce-back returns, with its flux: g less the image of f − g, which is kept within ±g.
    /// The two arrays are the reference Maxwellian g of the arriving and of the returning molecules.
    pub fn anti_bounce_back<const M: usize>(
        &self,
        arriving: &[Reduced<M>],
        [mut excess, mut returning]: [AtFace<M>; 2],
    ) -> (AtFace<M>, Conserved) {
        subtract_from(arriving, 1.0, &mut excess);
        let [_, entering] = self.halves();
        for u in &entering {
            for (row, excess) in returning[u.tile]
                .0
                .iter_mut()
                .zip(self.image.at(&excess, u.tile, u.lane))
            {
                let most = row.0[u.lane].abs();
                row.0[u.lane] -= excess.max(-most).min(most);
            }
        }
        let flux = self.flux(&entering, &returning);
        (returning, flux)
    }

    /// The image of a `share` of the arriving molecules, with exactly their mass, energy and mirrored momentum.
    /// The arguments and the result are as in [`Self::anti_bounce_back`].
    pub fn specular<const M: usize>(
        &self,
        arriving: &[Reduced<M>],
        [mut excess, mut returning]: [AtFace<M>; 2],
        share: f64,
    ) -> (AtFace<M>, Conserved) {
        let [leaving, entering] = self.halves();
        // The reference Maxwellian is subtracted only as far as it resembles f. A beam is better
        // interpolated directly.
        let (mut both, mut of_f, mut of_g) = (0.0, 0.0, 0.0);
        for u in &leaving {
            let (f, g) = (u.of(arriving)[0], u.of(&excess)[0]);
            (both, of_f, of_g) = (
                both + u.flow * f * g,
                of_f + u.flow * f * f,
                of_g + u.flow * g * g,
            );
        }
        let likeness = (both * both / (of_f * of_g).max(f64::MIN_POSITIVE)).powi(2);

        // The two halves of the set integrate a Maxwellian slightly differently, which must not change
        // its pressure.
        let unevenness = self.flux(&entering, &returning) - self.flux(&leaving, &excess);
        let mut flux = self.flux(&leaving, arriving) * -1.0;
        flux.momentum +=
            (likeness * unevenness.momentum - 2.0 * flux.momentum).dot(&self.normal) * self.normal;

        subtract_from(arriving, likeness, &mut excess);
        for u in &entering {
            for (row, excess) in returning[u.tile]
                .0
                .iter_mut()
                .zip(self.image.at(&excess, u.tile, u.lane))
            {
                row.0[u.lane] = share * (likeness * row.0[u.lane] + excess);
            }
        }
        self.correct(&entering, &mut returning, flux * share);
        (returning, flux * share)
    }

    /// Adds |f|·(a + b·c + d|c|²), so that the flux of f is `target`. Here c is a molecule's
    /// velocity less the mean one.
    fn correct<const M: usize>(&self, half: &[Crossing], f: &mut [Reduced<M>], target: Conserved) {
        let mean = target.momentum / target.mass;
        let spread = (2.0 * target.energy / target.mass - mean.norm_squared()).sqrt();
        if !spread.is_normal() {
            return;
        }
        let mut free = Vec3::from_fn(|axis, _| {
            if axis < self.set.directions() {
                1.0 / spread
            } else {
                0.0
            }
        });
        self.set
            .even_axes()
            .iter()
            .for_each(|&axis| free[axis] = 0.0);
        let moments = |flux: Conserved| {
            let momentum = flux.momentum.component_mul(&free);
            Vector5::new(
                flux.mass,
                momentum.x,
                momentum.y,
                momentum.z,
                flux.energy / (spread * spread),
            )
        };
        let basis = |u: &Crossing| {
            let c = (u.velocity - mean).component_mul(&free);
            Vector5::new(1.0, c.x, c.y, c.z, c.norm_squared())
        };
        // In the moving frame the target has no momentum, and an energy of half its mass.
        let mut missing = Vector5::new(target.mass, 0.0, 0.0, 0.0, 0.5 * target.mass);
        let mut matrix = Matrix5::zeros();
        for u in half {
            missing -= moments(u.flux(u.of(f), &mean));
            matrix += moments(u.flux(u.of(f).map(f64::abs), &mean)) * basis(u).transpose();
        }
        for axis in (0..3).filter(|&axis| free[axis] == 0.0) {
            matrix[(1 + axis, 1 + axis)] = target.mass;
        }
        // A set that holds the beam on too few velocities can match only its mass.
        let mass_only = Vector5::x() * (missing[0] / matrix[(0, 0)].min(-f64::MIN_POSITIVE));
        let amounts = solve(matrix, &missing)
            .filter(|amounts| amounts.norm() < 10.0)
            .unwrap_or(mass_only);
        for u in half {
            let factor = amounts.dot(&basis(u));
            for row in &mut f[u.tile].0 {
                row.0[u.lane] += factor * row.0[u.lane].abs();
            }
        }
    }
}
