//! The balance of the molecules that the walls exchange, solved directly.
//!
//! The unknown of a wall facet is the mass flux H that arrives at it. Each link lets H flow to the other end,
//! as a resistor lets charge. The equations are those of a resistor network, whose openings are held at their own
//! H, so the work does not depend on how often a molecule bounces.

use crate::base::threads;
use crate::network::Network;
use crate::scene::Scene;
use crate::sources::Sources;
use crate::surface::Kind;
use std::f64::consts::PI;

/// The iterations that a solve may take, beyond one for each unknown.
const SPARE_ITERATIONS: usize = 1000;

/// The sparse matrix of the exchange. The row of a facet that is no wall is empty.
pub struct Exchange {
    /// For each facet, the mass that it loses for a unit of its own H.
    losses: Vec<f64>,
    /// For each facet, the walls that it gains mass from, for a unit of their H.
    gains: Vec<Vec<(u32, f64)>>,
    /// For each facet, the mass that it accommodates from openings, but for fast streams.
    pub supplies: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Exchange {
    pub fn new(scene: &Scene, network: &Network, sources: &Sources) -> Self {
        let count = scene.facets.len();
        let (mut losses, mut supplies) = (vec![0.0; count], vec![0.0; count]);
        let mut gains = vec![Vec::new(); count];
        let walls: Vec<_> = (0..count)
            .map(|facet| {
                let surface = scene.surface(facet);
                let share = surface.accommodation * f64::from(surface.kind == Kind::Wall);
                (scene.facets[facet].face, share)
            })
            .collect();
        network.each_end(|end| {
            let ((face, share), (other, other_share)) = (walls[end.facet], walls[end.other]);
            if share > 0.0 {
                let weight = PI * share * end.weight;
                losses[end.facet] += weight * sources.beam(face, &end.leaves).moments[1];
                let gain = weight * sources.beam(other, &end.other_leaves).moments[1];
                match other_share > 0.0 {
                    true => gains[end.facet].push((end.other as u32, gain)),
                    false => supplies[end.facet] += gain,
                }
            }
        });
        threads::update_chunks(&mut gains, 256, &|_, rows| {
            let mut places = vec![u32::MAX; count];
            for row in rows {
                let mut merged: Vec<(u32, f64)> = Vec::new();
                for &(other, gain) in &*row {
                    match merged.get_mut(places[other as usize] as usize) {
                        Some(entry) if entry.0 == other => entry.1 += gain,
                        _ => {
                            places[other as usize] = merged.len() as u32;
                            merged.push((other, gain));
                        }
                    }
                }
                merged.shrink_to_fit();
                *row = merged;
            }
        });
        Self {
            losses,
            gains,
            supplies,
        }
    }

    /// The net loss of each facet.
    fn net_losses(&self, fluxes: &[f64]) -> Vec<f64> {
        threads::each_by(fluxes.len(), 256, &|facet| {
            let gains = self.gains[facet].iter();
            let gain: f64 = gains
                .map(|&(other, gain)| gain * fluxes[other as usize])
                .sum();
            self.losses[facet] * fluxes[facet] - gain
        })
    }

    /// The flux that arrives at each facet from walls that have these `fluxes`.
    pub fn after_a_flight(&self, fluxes: &[f64]) -> Vec<f64> {
        let facets = fluxes.iter().zip(self.net_losses(fluxes)).zip(&self.losses);
        facets
            .map(|((flux, net), loss)| flux - net / loss.max(f64::MIN_POSITIVE))
            .collect()
    }

    /// As [`Self::net_losses`], with the matrix transposed.
    fn transposed(&self, fluxes: &[f64]) -> Vec<f64> {
        let mut product: Vec<f64> = fluxes
            .iter()
            .zip(&self.losses)
            .map(|(a, b)| a * b)
            .collect();
        for (row, flux) in self.gains.iter().zip(fluxes) {
            row.iter()
                .for_each(|&(other, gain)| product[other as usize] -= gain * flux);
        }
        product
    }

    /// Holds one of these `facets`, which are those of a closed vessel, at a unit flux. The level would be free
    /// otherwise. No mass can pass through that one link, because the vessel has no other.
    pub fn hold_level(&mut self, facets: impl Iterator<Item = usize>) {
        if let Some(facet) = facets.max_by(|&a, &b| self.losses[a].total_cmp(&self.losses[b])) {
            self.supplies[facet] += self.losses[facet];
            self.losses[facet] *= 2.0;
        }
    }

    /// The fluxes at which each facet loses its supply, and their residual over the terms of the equations.
    ///
    /// It is the method of biconjugate gradients, which is that of conjugate gradients unless a wall slides.
    pub fn solve(&self, supplies: &[f64], is_symmetric: bool, tolerance: f64) -> (Vec<f64>, f64) {
        let scaled = |vector: &[f64]| -> Vec<f64> {
            let parts = vector.iter().zip(&self.losses);
            parts
                .map(|(part, &loss)| if loss > 0.0 { part / loss } else { 0.0 })
                .collect()
        };
        let add = |sum: &mut [f64], factor: f64, term: &[f64]| {
            sum.iter_mut()
                .zip(term)
                .for_each(|(sum, term)| *sum += factor * term)
        };
        let size = |vector: &[f64]| dot(vector, &scaled(vector)).sqrt();
        let (mut fluxes, mut residual) = (vec![0.0; supplies.len()], supplies.to_vec());
        let enough = tolerance * size(supplies);
        let mut shadow = residual.clone();
        let (mut way, mut shadow_way, mut before) = (Vec::new(), Vec::new(), 1.0);
        for _ in 0..fluxes.len() + SPARE_ITERATIONS {
            if size(&residual) <= enough {
                break;
            }
            let (mut next, mut shadow_next) = (scaled(&residual), scaled(&shadow));
            let product = dot(&shadow, &next);
            add(&mut next, product / before, &way);
            add(&mut shadow_next, product / before, &shadow_way);
            (way, shadow_way, before) = (next, shadow_next, product);
            let change = self.net_losses(&way);
            let step = product / dot(&shadow_way, &change);
            if !step.is_finite() {
                break;
            }
            add(&mut fluxes, step, &way);
            add(&mut residual, -step, &change);
            match is_symmetric {
                true => shadow.clone_from(&residual),
                false => add(&mut shadow, -step, &self.transposed(&shadow_way)),
            }
        }
        // The residual of the recurrence may have drifted from the true one.
        let mut left = self.net_losses(&fluxes);
        add(&mut left, -1.0, supplies);
        let terms: Vec<f64> = fluxes
            .iter()
            .zip(&self.losses)
            .map(|(flux, loss)| flux * loss)
            .collect();
        (
            fluxes,
            size(&left) / (size(&terms) + size(supplies)).max(f64::MIN_POSITIVE),
        )
    }
}
