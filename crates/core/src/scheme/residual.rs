//! The UGKS residual of a distribution, V(f⁺ − f)/τ − Σ A·uₙ·f̄, and the moments of its fluxes.
//!
//! Each cell sends out the molecules that leave it, so its slopes are used as soon as they are
//! found, and neither they nor the face fluxes are ever stored.

use super::region::{Beyond, Echo, Sample, Side};
use super::transport::{Block, Task};
use super::ugks::Flight;
use crate::velocity::{
    Isa, Kernel, Lanes, MomentSums, Parts, Real, Reduced, dot, load_all, vector,
};

/// How much more the limiter makes of a [lift](super::Interface::lift) than of a slope. A tile's
/// image across the axis may hold a beam where it holds nothing.
const LIFT_WEIGHT: f64 = 20.0;

/// The limited gradient of a cell's distribution on one tile.
pub(super) struct Slopes<const D: usize, const M: usize, T> {
    pub along: [Reduced<M, T>; D],
    /// In an axisymmetric flow, the part that is odd across the axis, over the radius.
    odd: Reduced<M, T>,
}

impl<const D: usize, const M: usize, T: Real> Default for Slopes<D, M, T> {
    fn default() -> Self {
        Self {
            along: [Reduced::default(); D],
            odd: Reduced::default(),
        }
    }
}

impl<const D: usize, const M: usize, T: Real> Block<'_, D, M, T> {
    /// Finds the residual, and tallies the fluxes. If the distribution is yet to be swept, that is
    /// only their part that does not depend on it.
    #[inline(always)]
    pub(super) fn residual<I: Isa<Real = T>>(&mut self, isa: I) {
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
                if !self.work.awake[slot] {
                    continue;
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
    pub(super) fn tally_free_flight<I: Isa<Real = T>>(&mut self, isa: I) {
        let (region, terms) = (self.region, self.terms);
        let mut slopes = Slopes::default();
        for (tile, velocities) in self.tiles.iter().enumerate() {
            self.fill_halo(isa, tile);
            for slot in 0..region.slots.len() {
                if !self.work.awake[slot] {
                    continue;
                }
                isa.apart(FindSlopes(self, [tile, slot], &mut slopes));
                let f = &self.values[tile][slot];
                for index in region.slots[slot].sides.clone() {
                    if !self.sends(tile, index) {
                        continue;
                    }
                    let side = &region.sides[index];
                    let flight = terms.flights[side.face as usize];
                    let (path, mut sums) = (Path::new(isa, side, flight), MomentSums::new(isa));
                    for at in isa.offsets() {
                        let velocity = load_all(isa, &velocities.velocity, at);
                        let flow = path.outflow(isa, &velocity)
                            * flight.free
                            * isa.load(&velocities.weight, at);
                        sums.add(&velocity, flow, path.upwind(isa, f, &slopes, at, &velocity));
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
    fn send<I: Isa<Real = T>>(
        &mut self,
        isa: I,
        tile: usize,
        slot: usize,
        index: usize,
        slopes: &Slopes<D, M, T>,
    ) {
        let (side, velocities) = (&self.region.sides[index], &self.tiles[tile]);
        let (collided, flight) = (
            &self.collided[side.face as usize],
            self.terms.flights[side.face as usize],
        );
        self.work.sample.fill(isa, &velocities.velocity, collided);
        let (f, residuals) = (&self.values[tile][slot], &mut self.work.residuals);
        let (own, receiver) = match side.beyond {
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
        let (whole, flux) = (matches!(self.task, Task::Step(_)), &mut self.work.flux);
        let (free, mut sums) = (isa.splat(flight.free), MomentSums::new(isa));
        let path = Path::new(isa, side, flight);
        for at in isa.offsets() {
            let collided = self.work.sample.load(isa, at);
            let velocity = load_all(isa, &velocities.velocity, at);
            let flow = path.outflow(isa, &velocity);
            let face = path
                .upwind(isa, f, slopes, at, &velocity)
                .mul_add(free, collided);
            (face * flow).store(flux, at);
            let weight = flow * isa.load(&velocities.weight, at);
            sums.add(&velocity, weight, if whole { face } else { collided });
        }
        if !matches!(side.beyond, Beyond::Itself) {
            for at in isa.offsets() {
                (own.load(isa, at) - flux.load(isa, at)).store(own, at);
            }
        }
        if let Some(other) = receiver {
            for at in isa.offsets() {
                (other.load(isa, at) + flux.load(isa, at)).store(other, at);
            }
        }
        self.work.tally.leaving[index] += sums.total();
    }

    /// Adds the molecules that enter from a boundary or a continuum cell.
    #[inline(always)]
    fn receive<I: Isa<Real = T>>(
        &mut self,
        isa: I,
        tile: usize,
        slot: usize,
        side: &Side<D>,
        feed: usize,
    ) {
        let velocities = &self.tiles[tile];
        let parts = [
            &self.terms.feeds[feed].to(),
            &self.collided[side.face as usize],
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
    fn record<I: Isa<Real = T>>(
        &mut self,
        isa: I,
        tile: usize,
        echo: usize,
        slopes: &Slopes<D, M, T>,
    ) {
        let Echo { slot, side, .. } = self.region.echoes[echo];
        let (side, f) = (&self.region.sides[side], &self.values[tile][slot]);
        let flight = self.terms.flights[side.face as usize];
        self.work.sample.fill(
            isa,
            &self.tiles[tile].velocity,
            &self.collided[side.face as usize],
        );
        for at in isa.offsets() {
            let velocity = load_all(isa, &self.tiles[tile].velocity, at);
            let collided = self.work.sample.load(isa, at);
            Path::new(isa, side, flight)
                .upwind(isa, f, slopes, at, &velocity)
                .mul_add(isa.splat(flight.free), collided)
                .store(&mut self.work.arriving[echo][tile], at);
        }
    }

    /// Adds the molecules that it returns.
    #[inline(always)]
    fn receive_echo<I: Isa<Real = T>>(&mut self, isa: I, tile: usize, echo: usize) {
        let Echo { slot, side, .. } = self.region.echoes[echo];
        for at in isa.offsets() {
            let velocity = load_all(isa, &self.tiles[tile].velocity, at);
            let flow = dot(isa, &velocity, &self.region.sides[side].normal).min(isa.splat(0.0));
            let f = self.returning[echo][self.first + tile].load(isa, at);
            self.work.residuals[tile][slot].add_scaled(isa, at, f, flow * -1.0);
        }
    }

    #[inline(always)]
    fn fill_halo<I: Isa<Real = T>>(&mut self, isa: I, tile: usize) {
        for (values, target) in self
            .work
            .halo
            .iter_mut()
            .zip(&self.targets[self.region.slots.len()..])
        {
            values.fill(isa, &self.tiles[tile].velocity, target);
        }
    }

    /// Lowers the `share` of its slopes that a cell keeps, if it is beside an `Outflow`.
    #[inline(always)]
    pub(super) fn anchor<I: Isa<Real = T>>(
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
    fn find_slopes<I: Isa<Real = T>>(
        &self,
        isa: I,
        tile: usize,
        slot: usize,
        slopes: &mut Slopes<D, M, T>,
    ) {
        let (cell, wide) = (&self.region.slots[slot], isa.wide());
        let is_revolved = Self::turn_of(self.tiles, tile).is_some();
        let (values, links) = (
            &self.values[tile][..],
            &self.region.links[cell.links.clone()],
        );
        let (zero, smoothness) = (wide.splat(0.0), self.terms.cells[slot].smoothness);
        for at in wide.offsets() {
            let mut limiter = zero;
            for part in 0..M {
                let f = wide.load(&values[slot].0[part], at);
                let (mut gradient, mut odd) = ([zero; D], zero);
                for (sample, weight) in links {
                    let peer = match *sample {
                        Sample::Slot(other) => &values[other as usize],
                        Sample::Halo(place) => &self.work.halo[place as usize],
                        Sample::Mirror(bit) => &self.values[tile ^ bit as usize][slot],
                    };
                    let difference = wide.load(&peer.0[part], at) - f;
                    for axis in 0..D {
                        gradient[axis] =
                            difference.mul_add(wide.splat(weight[axis]), gradient[axis]);
                    }
                }
                let mut change = wide.splat(1e-3 * T::TINY);
                if is_revolved {
                    let ring = &self.region.hoops[slot].1;
                    odd = (f - wide.load(&self.values[tile ^ 1][slot].0[part], at))
                        * (0.5 / ring.radius);
                    change = (odd * (LIFT_WEIGHT * ring.lift * ring.lift)).mul_add(odd, change);
                    for (axis, slope) in gradient[..D - 1].iter_mut().enumerate() {
                        *slope = odd.mul_add(wide.splat(-ring.skew[axis]), *slope);
                    }
                }
                if part == 0 {
                    for axis in 0..D {
                        change = dot(wide, &gradient, &cell.extent[axis])
                            .mul_add(gradient[axis], change);
                    }
                    let square = f.max(zero).mul_add(f, wide.splat(T::TINY));
                    limiter =
                        square / change.mul_add(wide.splat(0.3), square) * wide.splat(smoothness);
                    limiter = self.anchor(wide, [tile, slot, at], limiter);
                }
                for (&slope, stored) in gradient.iter().zip(&mut slopes.along) {
                    (slope * limiter).store(&mut stored.0[part], at);
                }
                if is_revolved {
                    (odd * limiter).store(&mut slopes.odd.0[part], at);
                }
            }
        }
        self.slope_round(isa, tile, slot, &mut slopes.along[D - 1]);
    }
}

/// Finds the slopes of a tile and a slot.
struct FindSlopes<'a, 'b, const D: usize, const M: usize, T: Real>(
    &'a Block<'b, D, M, T>,
    [usize; 2],
    &'a mut Slopes<D, M, T>,
);

impl<const D: usize, const M: usize, T: Real> Kernel<T> for FindSlopes<'_, '_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) {
        let Self(block, [tile, slot], slopes) = self;
        block.find_slopes(isa, tile, slot, slopes);
    }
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
    let (mut brought, mut moved) = (zero, isa.splat(I::Real::TINY));
    for side in sides {
        if !matches!(side.beyond, Beyond::Open) {
            let flow = dot(isa, velocity, &side.normal);
            brought = brought - flow.min(zero);
            moved = moved + (flow - across * vector(&side.normal).dot(&vector(normal))).max(zero);
        }
    }
    (brought / moved).min(isa.splat(1.0))
}

/// The way from a cell's centre to one of its sides.
pub(super) struct Path<I: Isa, const D: usize> {
    normal: [I::Real; D],
    /// The least A·uₙ that counts.
    least: f32,
    offset: [f32; D],
    lift: f32,
    drift: f32,
}

impl<I: Isa, const D: usize> Path<I, D> {
    #[inline(always)]
    pub fn new(_: I, side: &Side<D>, flight: Flight) -> Self {
        let mut normal = [I::Real::default(); D];
        for (converted, &part) in normal.iter_mut().zip(&side.normal) {
            *converted = I::Real::of(part);
        }
        Self {
            normal,
            least: if let Beyond::Open = side.beyond {
                f32::MIN
            } else {
                0.0
            },
            offset: side.offset,
            lift: side.lift,
            drift: flight.drift,
        }
    }

    /// A·uₙ for the molecules whose state the side's own cell decides, and zero for the rest.
    #[inline(always)]
    fn outflow(&self, isa: I, velocity: &[I::Lanes; D]) -> I::Lanes {
        dot(isa, velocity, &self.normal).max(isa.splat(self.least))
    }

    /// The distribution at the point from which molecules drift to the face.
    #[inline(always)]
    pub fn upwind<const M: usize>(
        &self,
        isa: I,
        f: &Reduced<M, I::Real>,
        slopes: &Slopes<D, M, I::Real>,
        at: usize,
        velocity: &[I::Lanes; D],
    ) -> Parts<I::Lanes, M> {
        let mut value = f.load(isa, at);
        for (axis, speed) in velocity.iter().enumerate() {
            let offset = speed.mul_add(isa.splat(-self.drift), isa.splat(self.offset[axis]));
            value = slopes.along[axis].load(isa, at).mul_add(offset, value);
        }
        if D == 3 && self.lift != 0.0 {
            value = slopes
                .odd
                .load(isa, at)
                .mul_add(isa.splat(self.lift), value);
        }
        if D == 3 {
            floored(value, f.load(isa, at))
        } else {
            value
        }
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
