//! The boundaries that answer the molecules arriving at them, velocity by velocity: a wall that is
//! not fully diffuse, an oblique mirror, and a `Pressure` face.
//!
//! Their answer couples all the tiles, so it is found between passes. A steady run uses it in the
//! next pass, and a transient pays it into the cell after the step. Only the departure from a
//! Maxwellian is interpolated, so a uniform stream comes back exactly as it is.

use super::Equation;
use super::image::Image;
use crate::base::Vec3;
use crate::gas::Conserved;
use crate::mesh::FaceId;
use crate::velocity::{Cpu, Discrete, Isa, Kernel, Reduced, TILE, VelocitySet, rotates};
use nalgebra::{Matrix5, Vector5};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};

/// The distribution at a face, by tile.
pub(super) type AtFace<const M: usize> = Vec<Reduced<M>>;

/// The Maxwellian that the molecules arriving at a face are compared with, and its image.
#[derive(Clone, Copy)]
pub(super) struct Reference<const D: usize> {
    pub arriving: Discrete<D>,
    pub returning: Discrete<D>,
}

/// The distributions at the faces of a region's echoes, on this rank's tiles.
#[derive(Default)]
pub(super) struct Echoes<const M: usize> {
    pub faces: Vec<FaceId>,
    pub arriving: Vec<AtFace<M>>,
    pub returning: Vec<AtFace<M>>,
    /// The moments of the returning molecules' flux, per area and along the outward normal.
    pub fluxes: Vec<Conserved>,
    /// One for each direction that a face has had which this rank answers for.
    images: HashMap<[i64; 3], Image>,
}

fn direction(normal: &Vec3) -> [i64; 3] {
    normal.map(|part| (part * 1e9).round() as i64).into()
}

impl<const M: usize> Echoes<M> {
    /// Follows the region. At a face that is new to it, the reference arrives.
    pub fn fit<const D: usize>(&mut self, cpu: Cpu, equation: Equation<D>) {
        let (set, division, echoes) = (equation.set, equation.division, &equation.region.echoes);
        if echoes.iter().map(|echo| &echo.face).eq(&self.faces) {
            return;
        }
        let mut known: BTreeMap<_, _> = self.faces.drain(..).zip(self.arriving.drain(..)).collect();
        for (echo, reference) in echoes.iter().zip(&equation.terms.references) {
            let sample = || {
                let whole = cpu.run(Sample(set, &reference.arriving));
                division.own().iter().map(|&tile| whole[tile]).collect()
            };
            self.faces.push(echo.face);
            self.arriving
                .push(known.remove(&echo.face).unwrap_or_else(sample));
        }
        let mut missing = BTreeMap::new();
        for echo in division.dealt(echoes) {
            if !self.images.contains_key(&direction(&echo.normal)) {
                missing.insert(direction(&echo.normal), echo.normal);
            }
        }
        let image = |(direction, normal)| (direction, Image::new(set, &normal));
        self.images.par_extend(missing.into_par_iter().map(image));
    }

    /// Finds what returns from each face, given what arrives.
    pub fn answer<const D: usize>(&mut self, cpu: Cpu, equation: Equation<D>) {
        let (set, echoes) = (equation.set, &equation.region.echoes);
        let answer = |&place: &usize, arriving: &[Reduced<M>]| {
            let (echo, reference) = (&echoes[place], &equation.terms.references[place]);
            let face = Face {
                set,
                normal: echo.normal,
                image: &self.images[&direction(&echo.normal)],
            };
            let references =
                [&reference.arriving, &reference.returning].map(|g| cpu.run(Sample(set, g)));
            match echo.specular {
                Some(share) => face.mirror(arriving, references, share),
                None => face.invert(arriving, references),
            }
        };
        self.returning.resize(echoes.len(), Vec::new());
        self.fluxes.resize(echoes.len(), Conserved::default());
        equation.division.across(
            &mut (0..echoes.len()).collect::<Vec<_>>(),
            |&echo, place| self.arriving[echo][place],
            answer,
            |&mut echo, returning, flux| {
                (self.returning[echo], self.fluxes[echo]) = (returning, flux)
            },
        );
    }
}

fn values<const M: usize>(f: &[Reduced<M>]) -> impl Iterator<Item = &f64> {
    f.iter().flat_map(|tile| &tile.0).flat_map(|row| &row.0)
}

fn values_mut<const M: usize>(f: &mut [Reduced<M>]) -> impl Iterator<Item = &mut f64> {
    f.iter_mut()
        .flat_map(|tile| &mut tile.0)
        .flat_map(|row| &mut row.0)
}

/// A distribution's values on the whole set.
struct Sample<'a, const D: usize, const M: usize>(&'a VelocitySet<D>, &'a Discrete<D>);

impl<const D: usize, const M: usize> Kernel for Sample<'_, D, M> {
    type Output = AtFace<M>;

    #[inline(always)]
    fn run<I: Isa<Real = f64>>(self, isa: I) -> AtFace<M> {
        let mut values = vec![Reduced::default(); self.0.tiles.len()];
        for (values, tile) in values.iter_mut().zip(&self.0.tiles) {
            values.fill(isa, &tile.velocity, self.1);
        }
        values
    }
}

/// One velocity that crosses a face.
struct Crossing<const D: usize> {
    tile: usize,
    lane: usize,
    velocity: Vec3,
    /// Its weight times uₙ.
    flow: f64,
}

impl<const D: usize> Crossing<D> {
    #[inline(always)]
    fn of<const M: usize>(&self, f: &[Reduced<M>]) -> [f64; M] {
        f[self.tile].0.each_ref().map(|row| row.0[self.lane])
    }

    /// What its molecules carry, with velocities measured from `frame`.
    #[inline(always)]
    fn flux<const M: usize>(&self, parts: [f64; M], frame: &Vec3) -> Conserved {
        let (mass, velocity) = (self.flow * parts[0], self.velocity - frame);
        let hidden: f64 = parts[1..].iter().sum();
        Conserved {
            mass,
            momentum: mass * velocity,
            energy: 0.5 * (mass * velocity.norm_squared() + self.flow * hidden),
            rotation: if rotates(D, M) {
                0.5 * self.flow * parts[M - 1]
            } else {
                0.0
            },
        }
    }
}

struct Face<'a, const D: usize> {
    set: &'a VelocitySet<D>,
    normal: Vec3,
    image: &'a Image,
}

impl<const D: usize> Face<'_, D> {
    /// The velocities that leave the gas, and those that enter it.
    fn halves(&self) -> [Vec<Crossing<D>>; 2] {
        let mut halves = [(); 2].map(|()| Vec::with_capacity(self.set.tiles.len() * TILE));
        for (tile, velocities) in self.set.tiles.iter().enumerate() {
            for lane in 0..TILE {
                let velocity = velocities.at(lane);
                let across = velocity.dot(&self.normal);
                let flow = across * velocities.weight.0[lane];
                halves[usize::from(across < 0.0)].push(Crossing {
                    tile,
                    lane,
                    velocity,
                    flow,
                });
            }
        }
        halves
    }

    /// The moments of the flux of `f` through one half.
    fn flux<const M: usize>(&self, half: &[Crossing<D>], f: &[Reduced<M>]) -> Conserved {
        let mut flux = Conserved::default();
        half.iter()
            .for_each(|u| flux += u.flux(u.of(f), &Vec3::zeros()));
        self.set
            .even
            .iter()
            .for_each(|&axis| flux.momentum[axis] = 0.0);
        flux
    }

    /// The answer of a `Pressure` face: g less the image of f − g, which is kept from passing ±g.
    fn invert<const M: usize>(
        &self,
        arriving: &[Reduced<M>],
        [mut excess, mut returning]: [AtFace<M>; 2],
    ) -> (AtFace<M>, Conserved) {
        values_mut(&mut excess)
            .zip(values(arriving))
            .for_each(|(g, f)| *g = f - *g);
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
    fn mirror<const M: usize>(
        &self,
        arriving: &[Reduced<M>],
        [mut excess, mut returning]: [AtFace<M>; 2],
        share: f64,
    ) -> (AtFace<M>, Conserved) {
        let [leaving, entering] = self.halves();
        // The reference counts only as far as it is like f. A beam is better interpolated as it is.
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

        // The two halves of the set differ a little. That must not change a Maxwellian's pressure.
        let unevenness = self.flux(&entering, &returning) - self.flux(&leaving, &excess);
        let mut flux = self.flux(&leaving, arriving) * -1.0;
        flux.momentum +=
            (likeness * unevenness.momentum - 2.0 * flux.momentum).dot(&self.normal) * self.normal;

        values_mut(&mut excess)
            .zip(values(arriving))
            .for_each(|(g, f)| *g = f - likeness * *g);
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
    fn correct<const M: usize>(
        &self,
        half: &[Crossing<D>],
        f: &mut [Reduced<M>],
        target: Conserved,
    ) {
        let mean = target.momentum / target.mass;
        let spread = (2.0 * target.energy / target.mass - mean.norm_squared()).sqrt();
        if !spread.is_normal() {
            return;
        }
        let mut free = Vec3::from_fn(|axis, _| if axis < D { 1.0 / spread } else { 0.0 });
        self.set.even.iter().for_each(|&axis| free[axis] = 0.0);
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
        let basis = |u: &Crossing<D>| {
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
        let amounts = matrix
            .lu()
            .solve(&missing)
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
