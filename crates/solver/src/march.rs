//! The macroscopic state, and its march through pseudo-time.

use super::closed::{self, Closed};
use super::jacobian::Damping;
use super::newton::{self, Newton, System};
use super::pace::Pace;
use crate::base::threads;
use crate::gas::{Conserved, Primitive, Variables};
use crate::scheme::{Domain, Gks, Order};
use rayon::prelude::*;

/// The most by which one step lowers, and raises, a cell's density, as a share of it.
const FALL: f64 = 0.6;
const RISE: f64 = 4.0;

/// The least temperature that a step leaves, over the square of the speed. It is Mach 350.
const COLDEST: f64 = 1e-5;

/// The state of every cell, with the fluxes last found for it.
pub struct March {
    pub states: Vec<Primitive>,
    pub gks: Gks,
    /// Per area, along each face's normal.
    pub fluxes: Vec<Conserved>,
    /// As in [`Gks`].
    pub exchanges: Vec<f64>,
    /// What those two take out of each cell.
    pub outflows: Vec<Conserved>,
    pub pace: Pace,
    /// The number of cells whose last change had to be cut short.
    pub shortened: usize,
    /// Made when a step needs it.
    newton: Option<Box<dyn Newton>>,
    closed: Vec<Closed>,
}

/// `state` after as much of a relative change as is safe, and whether that was all of it.
///
/// Density, momentum and pressure change linearly. If energy did, the square of a large change in
/// velocity would come out of the temperature.
fn stepped(state: &Primitive, change: &Variables) -> (Primitive, bool) {
    let compression = change.pressure - change.temperature;
    let kick = change.velocity.norm() / (1.0 + state.velocity.norm() / state.temperature.sqrt());
    let excess = [-compression / FALL, compression / RISE, kick]
        .into_iter()
        .fold(1.0, f64::max);
    let ratio = 1.0 + compression / excess;
    let velocity =
        state.velocity + change.velocity * (state.temperature.sqrt() / (excess * ratio.max(1.0)));
    // In cold, fast gas the pressure is a small remainder of the energy, and its change may be far
    // off. It is bounded alone, so that it does not hold back the rest.
    let heating = (1.0 + change.pressure / excess) / ratio;
    let temperature = (state.temperature * heating.clamp(1.0 - FALL, RISE * RISE))
        .max(COLDEST * velocity.norm_squared());
    // The rotation changes as the temperature does, so that where the two agree they stay so.
    let gain = (state.temperature + state.rotation) * change.rotation / (excess * ratio);
    let most = (RISE * RISE * state.rotation).max(RISE * state.temperature);
    let rotation = (state.rotation + gain)
        .min(most)
        .max((1.0 - FALL) * state.rotation);
    let whole = excess == 1.0 && temperature == state.temperature * heating;
    (
        Primitive {
            density: state.density * ratio,
            velocity,
            temperature,
            rotation,
        },
        whole,
    )
}

/// `state` moved as far towards `target` as keeps it well away from a vacuum.
pub fn towards(state: &Primitive, target: Conserved) -> Primitive {
    let start = state.conserved();
    let safe = |trial: &Primitive| {
        let ratios = [
            trial.density / state.density,
            trial.temperature / state.temperature,
        ];
        ratios
            .iter()
            .all(|ratio| (1.0 - FALL..=1.0 + RISE).contains(ratio))
            && trial.rotation >= (1.0 - FALL) * state.rotation
    };
    (0..60)
        .map(|cuts| (start + (target - start) * 0.6f64.powi(cuts)).primitive())
        .find(safe)
        .unwrap_or(*state)
}

impl March {
    pub fn new(domain: &Domain, states: Vec<Primitive>) -> Self {
        Self {
            pace: Pace::new(states.len()),
            closed: closed::parts(domain, &states),
            states,
            gks: Gks::default(),
            fluxes: Vec::new(),
            exchanges: Vec::new(),
            outflows: Vec::new(),
            shortened: 0,
            newton: None,
        }
    }

    /// Starts from `state` wherever gas can enter.
    pub fn refill(&mut self, domain: &Domain, state: Primitive) {
        self.states.fill(state);
        for part in &self.closed {
            part.restore(domain, &mut self.states);
        }
    }

    /// Frees the matrices, to make room for the results.
    pub fn rest(&mut self) {
        self.newton = None;
    }

    pub fn values(&self) -> Vec<Variables> {
        threads::each(self.states.len(), |cell| self.states[cell].variables())
    }

    /// Sets every flux to the GKS flux of the present state.
    pub fn evaluate(&mut self, domain: &Domain, order: Order) {
        self.gks.evaluate(domain, &self.values(), order);
        self.fluxes
            .resize(self.gks.fluxes.len(), Conserved::default());
        threads::update(&mut self.fluxes, |face, flux| *flux = self.gks.fluxes[face]);
        self.exchanges.clone_from(&self.gks.exchanges);
    }

    /// The relative change in each cell that would balance the outflows.
    pub fn predict(
        &mut self,
        domain: &Domain,
        order: Order,
        damping: &[Damping],
    ) -> Vec<Variables> {
        loop {
            let (refresh, exact) = (
                self.pace.take_stale() || self.newton.is_none(),
                self.pace.is_near(),
            );
            let (outflows, courant) = (&self.outflows, &self.pace.courant);
            let system = System {
                gks: &self.gks,
                order,
                outflows,
                courant,
                damping,
                refresh,
                exact,
                tolerance: self.pace.tolerance(),
            };
            let mut step = self
                .newton
                .get_or_insert_with(|| newton::of(domain))
                .step(domain, &system);
            let is_cut =
                |cell: usize| usize::from(!stepped(&self.states[cell], &step.changes[cell]).1);
            let cuts = threads::sum(self.states.len(), is_cut) as f64 / self.states.len() as f64;
            if !self.pace.rejects(&step, cuts) {
                self.pace.accept(&mut step, cuts);
                return step.changes;
            }
        }
    }

    /// Applies relative changes, and restores what each closed part holds.
    pub fn advance(&mut self, domain: &Domain, changes: &[Variables]) {
        let whole: Vec<bool>;
        let cells = self
            .states
            .par_iter()
            .zip(changes)
            .with_min_len(threads::BATCH);
        (self.states, whole) = cells.map(|(state, change)| stepped(state, change)).unzip();
        self.shortened = whole.iter().filter(|&&whole| !whole).count();
        self.pace.follow(domain.mesh, &whole);
        for part in &self.closed {
            part.restore(domain, &mut self.states);
        }
    }
}
