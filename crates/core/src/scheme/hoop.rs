//! What axisymmetry adds: the push of the hoop stress, and the turning of the molecules.
//!
//! A cell is a ring. Its *hoop* is the section through it, and is treated as one more face, between
//! the cell and itself. Its distribution is built as that of any other face is, so that next to the
//! axis the two large terms, radial flux and turning, cancel as they should.
//!
//! For that, r and r² must be reconstructed exactly. Gradients are taken between the centres of the
//! sections, which does it for r², and keeps a thin, curved layer level. What is odd across the axis
//! belongs at the mean radius, a little further out, and is corrected for the difference.

use super::Profile;
use super::domain::{Domain, Interface, Opposite};
use super::region::Side;
use super::residual::{Path, Slopes, floored};
use super::stencil::{Link, Peer};
use super::transport::{Block, Task};
use crate::base::Vec3;
use crate::gas::{Conserved, Deviation};
use crate::mesh::{CellId, FaceId};
use crate::velocity::{Isa, Lanes, Parts, Real, Reduced, Sum, Turn, load_all};

/// The most tiles over which molecules are traced back. A steady run's steps would pass it beside
/// the axis, and the sweeps would then swing.
const FURTHEST_DRIFT: f64 = 0.25;

/// The square of a relative change from tile to tile that is too small to limit.
const QUIET: f64 = 1.0;

/// What a quantity that is odd across the axis, as the radial velocity is, needs of a cell.
#[derive(Clone, Copy)]
pub(super) struct Ring {
    /// The mean radius of its gas.
    pub radius: f64,
    /// The error in the gradient of r.
    pub skew: Vec3,
    /// The largest [`Interface::lift`] to any of its faces.
    pub lift: f64,
}

impl Domain<'_> {
    /// Finds [`Self::hoops`], [`Self::rings`] and each [`Interface::lift`].
    pub(super) fn add_hoops(&mut self) {
        let mesh = self.mesh;
        let bulges: Vec<Vec3> = mesh.cells.iter().map(|cell| mesh.bulge(cell)).collect();
        for (face, place) in self.faces.iter_mut().zip(&mesh.faces) {
            let lift = |cell: CellId| mesh.face_bulge(place) - bulges[cell.index()].y;
            face.lift = match face.opposite {
                Opposite::Cell(other) => [lift(face.owner), lift(other)],
                Opposite::Boundary(_) => [lift(face.owner); 2],
            };
        }
        for ((id, cell), bulge) in (0..).map(CellId).zip(&mesh.cells).zip(&bulges) {
            let term = |link: &Link| match link.peer {
                Peer::Cell(other) => link.weight * (bulges[other.index()].y - bulge.y),
                Peer::Mirror(face) => link.weight * (-2.0 * bulge.y * mesh[face].normal.y.powi(2)),
            };
            let lift = |&face: &FaceId| (mesh.face_bulge(&mesh[face]) - bulge.y).abs();
            self.rings.push(Ring {
                lift: cell.faces.iter().map(lift).fold(0.0, f64::max),
                radius: cell.center.y + bulge.y,
                skew: self.stencil.of(id).iter().map(term).sum(),
            });
            let size = self.size(id.index());
            let outward = |face: &FaceId| {
                let face = &self.faces[face.index()];
                face.area * face.normal.y * if face.owner == id { 1.0 } else { -1.0 }
            };
            self.hoops.push(Interface {
                owner: id,
                opposite: Opposite::Cell(id),
                normal: Vec3::y(),
                // That is 2π times the section, and cancels the faces to round-off.
                area: cell.faces.iter().map(outward).sum(),
                from_left: -bulge,
                from_right: -bulge,
                lift: [0.0; 2],
                gap: size,
                share: 0.5,
                size,
                scale: self.scale(id),
                ..self.faces[0]
            });
        }
    }

    /// The outward push of a continuum cell's hoop stress, per area.
    pub fn hoop_stress(&self, cell: CellId, profile: &Profile) -> Conserved {
        let mut gradient = profile.gradient;
        gradient.velocity[(2, 2)] = profile.value.velocity.y / self.rings[cell.index()].radius;
        let viscosity = profile.viscosity * self.bearable(cell, profile);
        let stress = Deviation::navier_stokes(&self.gas, viscosity, &gradient).stress;
        let hoop = &self.hoops[cell.index()];
        let pressure = profile.at(&hoop.from_left, 0.0).pressure();
        Conserved {
            momentum: (pressure + stress[(2, 2)]) * Vec3::y(),
            ..Conserved::default()
        }
    }
}

impl<const D: usize, const M: usize, T: Real> Block<'_, D, M, T> {
    /// The turn of a tile, if the set has any.
    #[inline(always)]
    pub(super) fn turn_of(
        tiles: &[crate::velocity::Tile<D, T>],
        tile: usize,
    ) -> Option<&Turn<D, T>> {
        if D == 3 {
            tiles[tile].turn.as_deref()
        } else {
            None
        }
    }

    /// A cell's changes from the tile before and to the tile after. They are limited as van Albada
    /// does, unless they are small beside the distribution itself.
    #[inline(always)]
    fn changes<I: Isa<Real = T>>(
        &self,
        isa: I,
        [tile, slot, at]: [usize; 3],
        turn: &Turn<D, T>,
    ) -> [Parts<I::Lanes, M>; 2] {
        let f = self.values[tile][slot].load(isa, at);
        let behind = f - self.values[turn.previous][slot].load(isa, at);
        let ahead = self.values[turn.next][slot].load(isa, at) - f;
        let (a, b) = (ahead.h(), behind.h());
        let quiet = (f.h().max(isa.splat(0.0)) * QUIET).mul_add(f.h(), isa.splat(T::TINY));
        let agreement = (a + a).mul_add(b, quiet).max(quiet);
        let share = agreement / a.mul_add(a, b.mul_add(b, quiet));
        let share = share * share * isa.splat(self.terms.cells[slot].smoothness);
        let share = self.anchor(isa, [tile, slot, at], share);
        [behind * share, ahead * share]
    }

    /// Sets the slope round the axis. A molecule that moves by r·Δω along z has turned by one tile.
    #[inline(always)]
    pub(super) fn slope_round<I: Isa<Real = T>>(
        &self,
        isa: I,
        tile: usize,
        slot: usize,
        slope: &mut Reduced<M, T>,
    ) {
        let Some(turn) = Self::turn_of(self.tiles, tile) else {
            return;
        };
        let drift = self.terms.flights[self.region.hoops[slot].0.face as usize].drift;
        let per_length = 1.0 / (self.region.hoops[slot].1.radius * turn.angle);
        for at in isa.offsets() {
            let [behind, ahead] = self.changes(isa, [tile, slot, at], turn);
            let tiles =
                isa.load(&self.tiles[tile].velocity[D - 1], at) * (per_length * f64::from(drift));
            let share = (isa.splat(FURTHEST_DRIFT) / tiles).min(isa.splat(1.0));
            ((behind + ahead) * (share * (0.5 * per_length))).store(slope, at);
        }
    }

    /// The distribution that turns in free flight. In angle it is a parabola through three tiles.
    #[inline(always)]
    fn turning<I: Isa<Real = T>>(
        &self,
        isa: I,
        [tile, slot, at]: [usize; 3],
        turn: &Turn<D, T>,
        slopes: &Slopes<D, M, T>,
    ) -> Parts<I::Lanes, M> {
        let side: &Side<D> = &self.region.hoops[slot].0;
        let (own, flight) = (
            &self.values[tile][slot],
            self.terms.flights[side.face as usize],
        );
        let [behind, ahead] = self.changes(isa, [tile, slot, at], turn);
        let change = ahead.mul_add(isa.splat(0.375), behind * isa.splat(0.125));
        let velocity = load_all(isa, &turn.velocity, at);
        floored(
            Path::new(isa, side, flight).upwind(isa, own, slopes, at, &velocity) + change,
            own.load(isa, at),
        ) * isa.splat(flight.free)
    }

    /// The radial momentum that unit mass gains by a turn, times the weight.
    #[inline(always)]
    fn gain<I: Isa<Real = T>>(
        &self,
        isa: I,
        tile: usize,
        turn: &Turn<D, T>,
        at: usize,
    ) -> I::Lanes {
        let (own, next) = (&self.tiles[tile], &self.tiles[turn.next]);
        (isa.load(&next.velocity[1 % D], at) - isa.load(&own.velocity[1 % D], at))
            * isa.load(&own.weight, at)
    }

    /// As `send`, for the molecules that turn to the next tile.
    #[inline(always)]
    pub(super) fn turn<I: Isa<Real = T>>(
        &mut self,
        isa: I,
        tile: usize,
        slot: usize,
        slopes: &Slopes<D, M, T>,
    ) {
        let Some(turn) = Self::turn_of(self.tiles, tile).filter(|turn| turn.next != tile) else {
            return;
        };
        let side = &self.region.hoops[slot].0;
        self.work
            .sample
            .fill(isa, &turn.velocity, &self.collided[side.face as usize]);
        let (mut push, whole) = (isa.sum(), matches!(self.task, Task::Step(_)));
        for at in isa.offsets() {
            let flow = isa.load(&turn.rate, at) * side.normal[1 % D];
            let collided = self.work.sample.load(isa, at) * flow;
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
    pub(super) fn tally_turn<I: Isa<Real = T>>(
        &mut self,
        isa: I,
        tile: usize,
        slot: usize,
        slopes: &Slopes<D, M, T>,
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
