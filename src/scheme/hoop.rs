//! What axisymmetry adds: the push of the hoop stress, and the turning of the molecules.
//!
//! A cell is a ring. Its *hoop* is the section through it, and is treated as one more face, between
//! the cell and itself. Its distribution is built as that of any other face is, so that next to the
//! axis the two large terms, radial flux and turning, cancel as they should.

use super::Profile;
use super::domain::{Domain, Interface, Opposite};
use super::region::Side;
use super::residual::upwind;
use super::transport::{Block, Task};
use crate::gas::{Conserved, Deviation};
use crate::kinetic::{Isa, Lanes, Parts, Reduced, Sum, Turn, load_all};
use crate::mesh::{CellId, Vec3};

impl Domain<'_> {
    /// Finds [`Self::hoops`]. A hoop's area is 2π times that of the section, and its centre is the
    /// section's. Both follow from the cell's faces by the divergence theorem.
    pub(super) fn add_hoops(&mut self) {
        let hoop = |id: CellId| {
            let (cell, mut area, mut moment) = (&self.mesh[id], 0.0, 0.0);
            for &face in &cell.faces {
                let side = &self.faces[face.index()];
                let outward = side.area * side.normal.y * if side.owner == id { 1.0 } else { -1.0 };
                area += outward;
                moment += outward * self.offset(id, face).x;
            }
            let offset = Vec3::new(moment / area, cell.volume / area - cell.center.y, 0.0);
            let size = 2.0 * cell.volume / self.surfaces[id.index()];
            Interface {
                owner: id,
                opposite: Opposite::Cell(id),
                normal: Vec3::y(),
                area,
                from_left: offset,
                from_right: offset,
                gap: size,
                share: 0.5,
                size,
                scale: self.scale(id),
                ..self.faces[0]
            }
        };
        self.hoops = (0..self.mesh.cells.len() as u32)
            .map(CellId)
            .map(hoop)
            .collect();
    }

    /// The outward push of a continuum cell's hoop stress, per area.
    pub fn hoop_stress(&self, cell: CellId, profile: &Profile) -> Conserved {
        let mut gradient = profile.gradient;
        gradient.velocity[(2, 2)] = profile.value.velocity.y / self.mesh[cell].center.y;
        let viscosity = profile.viscosity * self.bearable(cell, profile);
        let stress = Deviation::navier_stokes(&self.gas, viscosity, &gradient).stress;
        let pressure = profile.at(&self.hoops[cell.index()].from_left).pressure();
        Conserved {
            momentum: (pressure + stress[(2, 2)]) * Vec3::y(),
            ..Conserved::default()
        }
    }
}

/// h⁴/(h⁴ + 0.12δ⁴), the share of a change δ that keeps h positive. It is 1 to fourth order.
#[inline(always)]
fn gently<I: Isa, const M: usize>(
    isa: I,
    f: Parts<I::Lanes, M>,
    change: Parts<I::Lanes, M>,
) -> Parts<I::Lanes, M> {
    let (value, step) = (f.h() * f.h(), change.h() * change.h());
    let fourth = value.mul_add(value, isa.splat(1e-280));
    change * (fourth / (step * step).mul_add(isa.splat(0.12), fourth))
}

impl<const D: usize, const M: usize> Block<'_, D, M> {
    /// The turn of a tile, if the set has any.
    #[inline(always)]
    pub(super) fn turn_of<'t>(
        tiles: &'t [crate::kinetic::Tile<D>],
        tile: usize,
    ) -> Option<&'t Turn<D>> {
        if D == 3 {
            tiles[tile].turn.as_deref()
        } else {
            None
        }
    }

    /// Sets the slope round the axis. A molecule that moves by r·Δω along z has turned by one tile.
    #[inline(always)]
    pub(super) fn slope_round<I: Isa>(
        &self,
        isa: I,
        tile: usize,
        slot: usize,
        slope: &mut Reduced<M>,
    ) {
        let Some(turn) = Self::turn_of(self.tiles, tile) else {
            return;
        };
        let per_length = isa.splat(2.0 / (self.region.hoops[slot].1 * turn.angle));
        for at in isa.offsets() {
            let change = self.values[turn.next][slot].load(isa, at)
                - self.values[turn.previous][slot].load(isa, at);
            let f = self.values[tile][slot].load(isa, at);
            (gently(isa, f, change * isa.splat(0.25)) * per_length).store(slope, at);
        }
    }

    /// The distribution that turns in free flight. In angle it is a parabola through three tiles.
    #[inline(always)]
    fn turning<I: Isa>(
        &self,
        isa: I,
        [tile, slot, at]: [usize; 3],
        turn: &Turn<D>,
        slopes: &[Reduced<M>; D],
    ) -> Parts<I::Lanes, M> {
        let side: &Side<D> = &self.region.hoops[slot].0;
        let (own, flight) = (
            &self.values[tile][slot],
            self.terms.flights[side.face as usize],
        );
        let f = own.load(isa, at);
        let ahead = (self.values[turn.next][slot].load(isa, at) - f) * isa.splat(0.375);
        let change =
            (f - self.values[turn.previous][slot].load(isa, at)).mul_add(isa.splat(0.125), ahead);
        let velocity = load_all(isa, &turn.velocity, at);
        (upwind(isa, own, slopes, at, &velocity, side, flight) + gently(isa, f, change))
            * isa.splat(flight.free)
    }

    /// The radial momentum that unit mass gains by a turn, times the weight.
    #[inline(always)]
    fn gain<I: Isa>(&self, isa: I, tile: usize, turn: &Turn<D>, at: usize) -> I::Lanes {
        let (own, next) = (&self.tiles[tile], &self.tiles[turn.next]);
        (isa.load(&next.velocity[1 % D], at) - isa.load(&own.velocity[1 % D], at))
            * isa.load(&own.weight, at)
    }

    /// As `send`, for the molecules that turn to the next tile.
    #[inline(always)]
    pub(super) fn turn<I: Isa>(
        &mut self,
        isa: I,
        tile: usize,
        slot: usize,
        slopes: &[Reduced<M>; D],
    ) {
        let Some(turn) = Self::turn_of(self.tiles, tile).filter(|turn| turn.next != tile) else {
            return;
        };
        let side = &self.region.hoops[slot].0;
        let (mut push, whole) = (isa.sum(), matches!(self.task, Task::Step(_)));
        for at in isa.offsets() {
            let flow = isa.load(&turn.rate, at) * side.normal[1 % D];
            let collided = self.terms.collided[side.face as usize]
                .at(isa, &load_all(isa, &turn.velocity, at))
                * flow;
            let flux = self
                .turning(isa, [tile, slot, at], turn, slopes)
                .mul_add(flow, collided);
            push.add_product(
                if whole { flux.h() } else { collided.h() },
                self.gain(isa, tile, turn, at),
            );
            self.work.residuals[tile][slot].add_scaled(isa, at, flux, isa.splat(-1.0));
            self.work.residuals[turn.next][slot].add_scaled(isa, at, flux, isa.splat(1.0));
        }
        self.work.tally.pushes[slot] += push.total();
    }

    /// Tallies the push of those that turn in free flight.
    #[inline(always)]
    pub(super) fn tally_turn<I: Isa>(
        &mut self,
        isa: I,
        tile: usize,
        slot: usize,
        slopes: &[Reduced<M>; D],
    ) {
        let Some(turn) = Self::turn_of(self.tiles, tile).filter(|turn| turn.next != tile) else {
            return;
        };
        let mut push = isa.sum();
        for at in isa.offsets() {
            let flux =
                self.turning(isa, [tile, slot, at], turn, slopes).h() * isa.load(&turn.rate, at);
            push.add_product(flux, self.gain(isa, tile, turn, at));
        }
        self.work.tally.pushes[slot] += push.total() * self.region.hoops[slot].0.normal[1 % D];
    }
}
