//! The UGKS residual of a distribution, V(f⁺ − f)/τ − Σ A·uₙ·f̄, and the moments of its fluxes.
//!
//! Each cell sends out the molecules that leave it, so its slopes are used as soon as they are
//! found, and neither they nor the face fluxes are ever stored.

use super::region::{Beyond, Echo, Sample, Side};
use super::transport::{Block, Task};
use super::ugks::Flight;
use crate::kinetic::{Isa, Kernel, Lanes, MomentSums, Parts, Reduced, dot, load_all, vector};

/// How much more the limiter makes of a [lift](super::Interface::lift) than of a slope. A tile's
/// image across the axis may hold a beam where it holds nothing.
const LIFT_WEIGHT: f64 = 20.0;

/// More than the stencil of a pyramid among hexahedra has.
const MOST_LINKS: usize = 32;

/// The limited gradient of a cell's distribution on one tile.
pub(super) struct Slopes<const D: usize, const M: usize> {
    pub along: [Reduced<M>; D],
    /// In an axisymmetric flow, the part that is odd across the axis, over the radius.
    odd: Reduced<M>,
}

impl<const D: usize, const M: usize> Default for Slopes<D, M> {
    fn default() -> Self {
        Self {
            along: [Reduced::default(); D],
            odd: Reduced::default(),
        }
    }
}

impl<const D: usize, const M: usize> Block<'_, D, M> {
    /// Finds the residual, and tallies the fluxes. If the distribution is yet to be swept, that is
    /// only their part that does not depend on it.
    #[inline(always)]
    pub(super) fn residual<I: Isa>(&mut self, isa: I) {
        let region = self.region;
        let mut slopes = Slopes::default();
        // A cell collides just before its first use, so that it is still in the cache then.
        let mut collided = 0;
        for tile in 0..self.tiles.len() {
            self.fill_halo(isa, tile);
            for slot in 0..region.slots.len() {
                while collided <= region.slots[slot].last_neighbour {
                    self.collide(isa, collided);
                    collided += 1;
                }
                isa.apart(FindSlopes(self, [tile, slot], &mut slopes));
                for side in region.slots[slot].sides.clone() {
                    if self.sends(tile, side) {
                        self.send(isa, tile, slot, side, &slopes);
                    }
                    if let Beyond::Continuum(feed) | Beyond::Emitter(feed) =
                        region.sides[side].beyond
                    {
                        self.receive(isa, tile, slot, &region.sides[side], feed as usize);
                    }
                }
                self.turn(isa, tile, slot, &slopes);
                for echo in region.slots[slot].echoes.clone() {
                    match self.task {
                        Task::Step(_) => self.record(isa, tile, echo, &slopes),
                        _ => self.receive_echo(isa, tile, echo),
                    }
                }
            }
        }
    }

    /// Tallies the fluxes that do depend on the distribution, and its own moments.
    #[inline(always)]
    pub(super) fn tally_free_flight<I: Isa>(&mut self, isa: I) {
        let (region, terms) = (self.region, self.terms);
        let mut slopes = Slopes::default();
        for (tile, velocities) in self.tiles.iter().enumerate() {
            self.fill_halo(isa, tile);
            for slot in 0..region.slots.len() {
                isa.apart(FindSlopes(self, [tile, slot], &mut slopes));
                let f = &self.values[tile][slot];
                for index in region.slots[slot].sides.clone() {
                    if !self.sends(tile, index) {
                        continue;
                    }
                    let side = &region.sides[index];
                    let flight = terms.flights[side.face as usize];
                    let mut sums = MomentSums::new(isa);
                    for at in isa.offsets() {
                        let velocity = load_all(isa, &velocities.velocity, at);
                        let flow = outflow(isa, &velocity, side)
                            * flight.free
                            * isa.load(&velocities.weight, at);
                        sums.add(
                            &velocity,
                            flow,
                            upwind(isa, f, &slopes, at, &velocity, side, flight),
                        );
                    }
                    self.work.tally.leaving[index] += sums.total();
                }
                for echo in region.slots[slot].echoes.clone() {
                    self.record(isa, tile, echo, &slopes);
                }
                self.tally_turn(isa, tile, slot, &slopes);
                self.tally_content(isa, tile, slot);
            }
        }
    }

    /// Whether any of a tile's flux through a side comes from the side's own cell.
    #[inline(always)]
    fn sends(&self, tile: usize, side: usize) -> bool {
        let side = &self.region.sides[side];
        self.tiles[tile].crosses(&side.normal) || matches!(side.beyond, Beyond::Open)
    }

    /// Moves the molecules that leave through a side to whatever receives them.
    #[inline(always)]
    fn send<I: Isa>(
        &mut self,
        isa: I,
        tile: usize,
        slot: usize,
        index: usize,
        slopes: &Slopes<D, M>,
    ) {
        let (side, velocities) = (&self.region.sides[index], &self.tiles[tile]);
        let (collided, flight) = (
            &self.terms.collided[side.face as usize],
            self.terms.flights[side.face as usize],
        );
        self.work.sample.fill(isa, &velocities.velocity, collided);
        let (f, residuals) = (&self.values[tile][slot], &mut self.work.residuals);
        let (own, mut receiver) = match side.beyond {
            Beyond::Slot(other) => {
                let [own, other] = residuals[tile]
                    .get_disjoint_mut([slot, other as usize])
                    .expect("two cells");
                (own, Some(other))
            }
            Beyond::Mirror(bit) => {
                let [own, image] = residuals
                    .get_disjoint_mut([tile, tile ^ bit as usize])
                    .expect("two tiles");
                (&mut own[slot], Some(&mut image[slot]))
            }
            _ => (&mut residuals[tile][slot], None),
        };
        let (mut sums, whole) = (MomentSums::new(isa), matches!(self.task, Task::Step(_)));
        for at in isa.offsets() {
            let collided = self.work.sample.load(isa, at);
            let velocity = load_all(isa, &velocities.velocity, at);
            let flow = outflow(isa, &velocity, side);
            let collided = collided * flow;
            let flux = upwind(isa, f, slopes, at, &velocity, side, flight)
                .mul_add(flow * flight.free, collided);
            sums.add(
                &velocity,
                isa.load(&velocities.weight, at),
                if whole { flux } else { collided },
            );
            if !matches!(side.beyond, Beyond::Itself) {
                (own.load(isa, at) - flux).store(own, at);
            }
            if let Some(other) = &mut receiver {
                (other.load(isa, at) + flux).store(other, at);
            }
        }
        self.work.tally.leaving[index] += sums.total();
    }

    /// Adds the molecules that enter from a boundary or a continuum cell.
    #[inline(always)]
    fn receive<I: Isa>(&mut self, isa: I, tile: usize, slot: usize, side: &Side<D>, feed: usize) {
        let velocities = &self.tiles[tile];
        let parts = [
            &self.terms.feeds[feed],
            &self.terms.collided[side.face as usize],
        ];
        let count = if let Beyond::Continuum(_) = side.beyond {
            2
        } else {
            1
        };
        let mut sums = MomentSums::new(isa);
        for part in &parts[..count] {
            self.work.sample.fill(isa, &velocities.velocity, part);
            for at in isa.offsets() {
                let velocity = load_all(isa, &velocities.velocity, at);
                let (f, flow) = (
                    self.work.sample.load(isa, at),
                    dot(isa, &velocity, &side.normal).min(isa.splat(0.0)),
                );
                sums.add(&velocity, flow * isa.load(&velocities.weight, at), f);
                self.work.residuals[tile][slot].add_scaled(isa, at, f, flow * -1.0);
            }
        }
        self.work.tally.entering[feed] += sums.total();
    }

    /// Keeps the distribution that arrives at an echo.
    #[inline(always)]
    fn record<I: Isa>(&mut self, isa: I, tile: usize, echo: usize, slopes: &Slopes<D, M>) {
        let Echo { slot, side, .. } = self.region.echoes[echo];
        let (side, f) = (&self.region.sides[side], &self.values[tile][slot]);
        let flight = self.terms.flights[side.face as usize];
        self.work.sample.fill(
            isa,
            &self.tiles[tile].velocity,
            &self.terms.collided[side.face as usize],
        );
        for at in isa.offsets() {
            let velocity = load_all(isa, &self.tiles[tile].velocity, at);
            let collided = self.work.sample.load(isa, at);
            upwind(isa, f, slopes, at, &velocity, side, flight)
                .mul_add(isa.splat(flight.free), collided)
                .store(&mut self.work.arriving[echo][tile], at);
        }
    }

    /// Adds the molecules that it returns.
    #[inline(always)]
    fn receive_echo<I: Isa>(&mut self, isa: I, tile: usize, echo: usize) {
        let Echo { slot, side, .. } = self.region.echoes[echo];
        for at in isa.offsets() {
            let velocity = load_all(isa, &self.tiles[tile].velocity, at);
            let flow = dot(isa, &velocity, &self.region.sides[side].normal).min(isa.splat(0.0));
            let f = self.returning[echo][self.first + tile].load(isa, at);
            self.work.residuals[tile][slot].add_scaled(isa, at, f, flow * -1.0);
        }
    }

    #[inline(always)]
    fn fill_halo<I: Isa>(&mut self, isa: I, tile: usize) {
        for (values, cell) in self
            .work
            .halo
            .iter_mut()
            .zip(&self.terms.cells[self.region.slots.len()..])
        {
            values.fill(isa, &self.tiles[tile].velocity, &cell.target);
        }
    }

    /// Lowers the `share` of its slopes that a cell keeps, if it is beside an `Outflow`.
    #[inline(always)]
    pub(super) fn anchor<I: Isa>(
        &self,
        isa: I,
        [tile, slot, at]: [usize; 3],
        share: I::Lanes,
    ) -> I::Lanes {
        let cell = &self.region.slots[slot];
        let Some(normal) = &cell.open else {
            return share;
        };
        let velocity = load_all(isa, &self.tiles[tile].velocity, at);
        share
            * anchored(
                isa,
                &velocity,
                &self.region.sides[cell.sides.clone()],
                normal,
            )
    }

    /// The gradient of the distribution, times h²/(h² + 0.3δ²), where δ bounds its change out to the
    /// faces. That factor is smooth, keeps the faces' values positive, and is 1 to second order.
    #[inline(always)]
    fn find_slopes<I: Isa>(&self, isa: I, tile: usize, slot: usize, slopes: &mut Slopes<D, M>) {
        let (cell, zero) = (&self.region.slots[slot], isa.splat(0.0));
        let is_revolved = Self::turn_of(self.tiles, tile).is_some();
        let (values, links) = (
            &self.values[tile][..],
            &self.region.links[cell.links.clone()],
        );
        let own = &values[slot];
        let mut peers = [own; MOST_LINKS];
        for (peer, (sample, _)) in peers.iter_mut().zip(links) {
            *peer = match *sample {
                Sample::Slot(other) => &values[other as usize],
                Sample::Halo(place) => &self.work.halo[place as usize],
                Sample::Mirror(bit) => &self.values[tile ^ bit as usize][slot],
            };
        }
        let smoothness = self.terms.cells[slot].smoothness;
        for at in isa.offsets() {
            let f = own.load(isa, at);
            let mut gradient = [Parts::zero(isa); D];
            for (peer, (_, weight)) in peers.iter().zip(links) {
                let difference = peer.load(isa, at) - f;
                for axis in 0..D {
                    gradient[axis] = difference.mul_add(isa.splat(weight[axis]), gradient[axis]);
                }
            }
            let (mut odd, mut change) = (Parts::zero(isa), zero);
            if is_revolved {
                let ring = &self.region.hoops[slot].1;
                odd =
                    (f - self.values[tile ^ 1][slot].load(isa, at)) * isa.splat(0.5 / ring.radius);
                change = odd.h() * odd.h() * (LIFT_WEIGHT * ring.lift * ring.lift);
                for (axis, slope) in gradient[..D - 1].iter_mut().enumerate() {
                    *slope = odd.mul_add(isa.splat(-ring.skew[axis]), *slope);
                }
            }
            let mut along = [zero; D];
            for axis in 0..D {
                along[axis] = gradient[axis].h();
            }
            for axis in 0..D {
                change = dot(isa, &along, &cell.extent[axis]).mul_add(along[axis], change);
            }
            let square = f.h().max(zero).mul_add(f.h(), isa.splat(1e-200));
            let mut limiter = square * smoothness / change.mul_add(isa.splat(0.3), square);
            limiter = self.anchor(isa, [tile, slot, at], limiter);
            for (&slope, stored) in gradient.iter().zip(&mut slopes.along) {
                (slope * limiter).store(stored, at);
            }
            if is_revolved {
                (odd * limiter).store(&mut slopes.odd, at);
            }
        }
        self.slope_round(isa, tile, slot, &mut slopes.along[D - 1]);
    }
}

/// Finds the slopes of a tile and a slot.
struct FindSlopes<'a, 'b, const D: usize, const M: usize>(
    &'a Block<'b, D, M>,
    [usize; 2],
    &'a mut Slopes<D, M>,
);

impl<const D: usize, const M: usize> Kernel for FindSlopes<'_, '_, D, M> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self(block, [tile, slot], slopes) = self;
        block.find_slopes(isa, tile, slot, slopes);
    }
}

/// A·uₙ for the molecules whose state a side's own cell decides, and zero for the rest.
#[inline(always)]
fn outflow<I: Isa, const D: usize>(isa: I, velocity: &[I::Lanes; D], side: &Side<D>) -> I::Lanes {
    let least = if let Beyond::Open = side.beyond {
        f64::MIN
    } else {
        0.0
    };
    dot(isa, velocity, &side.normal).max(isa.splat(least))
}

/// The share of its slope that a cell may keep beside an `Outflow` with this unit normal.
///
/// Molecules that enter there copy the cell itself, so only those that enter by its other faces tie
/// it to anything. The slope along the boundary must not move more molecules than they bring.
#[inline(always)]
fn anchored<I: Isa, const D: usize>(
    isa: I,
    velocity: &[I::Lanes; D],
    sides: &[Side<D>],
    normal: &[f64; D],
) -> I::Lanes {
    let (zero, across) = (isa.splat(0.0), dot(isa, velocity, normal));
    let (mut brought, mut moved) = (zero, isa.splat(f64::MIN_POSITIVE));
    for side in sides {
        if !matches!(side.beyond, Beyond::Open) {
            let flow = dot(isa, velocity, &side.normal);
            brought = brought - flow.min(zero);
            moved = moved + (flow - across * vector(&side.normal).dot(&vector(normal))).max(zero);
        }
    }
    (brought / moved).min(isa.splat(1.0))
}

/// The distribution at the point from which molecules drift to the face.
#[inline(always)]
pub(super) fn upwind<I: Isa, const D: usize, const M: usize>(
    isa: I,
    f: &Reduced<M>,
    slopes: &Slopes<D, M>,
    at: usize,
    velocity: &[I::Lanes; D],
    side: &Side<D>,
    flight: Flight,
) -> Parts<I::Lanes, M> {
    let mut value = f.load(isa, at);
    for (axis, speed) in velocity.iter().enumerate() {
        let offset = speed.mul_add(isa.splat(-flight.drift), isa.splat(side.offset[axis]));
        value = slopes.along[axis].load(isa, at).mul_add(offset, value);
    }
    if D == 3 && side.lift != 0.0 {
        value = slopes
            .odd
            .load(isa, at)
            .mul_add(isa.splat(side.lift), value);
    }
    if D == 3 {
        floored(value, f.load(isa, at))
    } else {
        value
    }
}

/// Keeps a face's value above a tenth of its cell's. In three directions, changes that are each
/// limited can add up to more than the whole, and negative molecules would swamp a near vacuum.
#[inline(always)]
pub(super) fn floored<L: Lanes, const M: usize>(
    mut face: Parts<L, M>,
    cell: Parts<L, M>,
) -> Parts<L, M> {
    for (face, cell) in face.0.iter_mut().zip(cell.0) {
        *face = face.max(cell.min(cell * 0.1));
    }
    face
}
