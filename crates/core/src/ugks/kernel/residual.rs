//! The UGKS residual of a distribution, V(f⁺ − f)/τ − Σ A·uₙ·f̄, and the moments of its fluxes.
//!
//! Each cell sends out the molecules that leave it, so its slopes are used as soon as they are
//! found, and neither they nor the face fluxes are ever stored.

use super::activity::{reset, survey};
use super::bundle::{Bundle, SIDES_AHEAD, Task, Visit};
use super::collision::{advance, collide, sum_content};
use super::slopes::{FindSlopes, Path};
use super::strip::Strip;
use super::sweep::mark;
use super::turning::{sum_turning, turn};
use crate::base::cache::prefetch_at;
use crate::ugks::region::Region;
use crate::ugks::slots::{Neighbour, ReflectingFace, Side};
use crate::velocity::{Chosen, Isa, Kernel, Lanes, MomentSums, Real, dot, load_all};

/// Finds the residual, sums the moments of the fluxes, and takes a time step if that is the task. Before a sweep, only
/// the collided part of each flux is summed, because the free-flight part depends on the distribution that the sweep will
/// change.
#[inline(always)]
pub(super) fn residual<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
) {
    let region = bundle.region;
    // A cell is surveyed and collides just before its first use, and is finished just after its last. So it comes
    // from memory only once.
    let (mut surveyed, mut collided, mut finished) = (0, 0, 0);
    reset(bundle);
    for strip in bundle.strips {
        let is_last = strip.places().end == bundle.tiles.len();
        fill_halo(bundle, isa, strip);
        let senders = isa.run_outlined(FindSenders(region, strip, bundle.first));
        for (slot, cell) in region.slots.iter().enumerate() {
            while collided <= cell.last_neighbour {
                while surveyed <= region.slots[collided].last_neighbour {
                    bundle.prefetch_cell(surveyed);
                    survey(bundle, isa, surveyed);
                    surveyed += 1;
                }
                bundle.prefetch_cell(collided);
                bundle.prefetch_residuals(collided);
                collide(bundle, isa, collided);
                collided += 1;
            }
            bundle.prefetch_geometry(slot, true);
            bundle.prefetch_stencil(strip, slot, true);
            let tiles = strip.of_blocks(bundle.work.active[slot]);
            if !tiles.is_empty() {
                exchange(bundle, isa, Visit { strip, tiles, slot }, senders);
            }
            while is_last && finished <= slot && region.slots[finished].last_reader <= slot {
                bundle.prefetch_residuals(finished);
                match bundle.task {
                    Task::Step(step) => advance(bundle, isa, finished, step),
                    _ => mark(bundle, isa, finished),
                }
                finished += 1;
            }
        }
    }
}

/// Moves the molecules that leave a cell, and those that enter it from outside the region.
#[inline(always)]
fn exchange<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    visit: Visit<D, T>,
    senders: &[Chosen],
) {
    let (region, cell) = (bundle.region, &bundle.region.slots[visit.slot]);
    isa.run_outlined(FindSlopes(bundle, visit));
    for side in cell.sides.clone() {
        let tiles = visit.tiles & senders[side];
        if !tiles.is_empty() {
            send(bundle, isa, Visit { tiles, ..visit }, side);
        }
        if let Neighbour::Continuum(inflow) | Neighbour::Emitter(inflow) =
            region.sides[side].neighbour
        {
            receive(bundle, isa, visit, &region.sides[side], inflow as usize);
        }
    }
    if const { D == 3 } {
        turn(bundle, isa, visit);
    }
    for reflector in cell.reflecting_faces.clone() {
        match bundle.task {
            Task::Step(_) => isa.run_outlined(Record(bundle, visit, reflector)),
            _ => receive_reflected(bundle, isa, visit, reflector),
        }
    }
}

/// After a sweep, sums the moments of the free-flight fluxes and of the distribution itself.
#[inline(always)]
pub(super) fn sum_free_flight<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
) {
    let (region, terms) = (bundle.region, bundle.terms);
    for strip in bundle.strips {
        fill_halo(bundle, isa, strip);
        let senders = isa.run_outlined(FindSenders(region, strip, bundle.first));
        for (slot, cell) in region.slots.iter().enumerate() {
            bundle.prefetch_geometry(slot, false);
            bundle.prefetch_stencil(strip, slot, false);
            let tiles = strip.of_blocks(bundle.work.active[slot]);
            if tiles.is_empty() {
                continue;
            }
            let visit = Visit { strip, tiles, slot };
            isa.run_outlined(FindSlopes(bundle, visit));
            for index in cell.sides.clone() {
                let side = &region.sides[index];
                let senders = tiles & senders[index];
                if senders.is_empty() {
                    continue;
                }
                let flight = terms.flights[side.face as usize];
                let (path, mut sums) = (Path::new(isa, side, flight), MomentSums::new(isa));
                let (nodes, slopes) = (&strip.nodes, &*bundle.work.slopes);
                for tile in senders {
                    for at in isa.offsets() {
                        let velocity = load_all(isa, &nodes.velocity[tile], at);
                        let flow = path.outflow(isa, &velocity) * isa.load(&nodes.weight[tile], at);
                        let face = path.upwind(isa, &slopes[tile], at, &velocity);
                        sums.add_with(&velocity, isa.load(&nodes.square[tile], at), flow, face);
                    }
                }
                bundle.work.moments.leaving[index] += sums.total().scaled(flight.free);
            }
            for reflector in cell.reflecting_faces.clone() {
                isa.run_outlined(Record(bundle, visit, reflector));
            }
            if const { D == 3 } {
                sum_turning(bundle, isa, visit);
            }
            sum_content(bundle, isa, strip, tiles, slot);
        }
    }
}

/// The kernel that gives, for each side, the tiles of a strip in which some of its flux comes from its own cell.
struct FindSenders<'a, 'b, const D: usize, T>(&'a Region<D>, &'b Strip<D, T>, usize);

impl<'a, const D: usize, T: Real> Kernel<T> for FindSenders<'a, '_, D, T> {
    type Output = &'a [Chosen];

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) -> &'a [Chosen] {
        let Self(region, strip, first) = self;
        let known = &region.senders[first + strip.first][size_of::<T>() / 8];
        if let Some(senders) = known.get() {
            return senders;
        }
        let mut senders = Vec::with_capacity(region.sides.len());
        for (index, side) in region.sides.iter().enumerate() {
            prefetch_at(&region.sides, index + SIDES_AHEAD);
            senders.push(match side.neighbour {
                Neighbour::Open => strip.all,
                _ => strip.nodes.crossing(isa, strip.all, &side.normal),
            });
        }
        known.get_or_init(|| senders.into())
    }
}

/// Moves the molecules that leave through a side, in the tiles of the `visit`, to whatever receives them.
#[inline(always)]
fn send<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    visit: Visit<D, T>,
    index: usize,
) {
    let (
        Visit {
            strip,
            tiles: senders,
            slot,
        },
        side,
    ) = (visit, &bundle.region.sides[index]);
    let (nodes, work) = (&strip.nodes, &mut *bundle.work);
    bundle.collided[side.face as usize].sample_strip(
        isa,
        &nodes.velocity,
        senders,
        &mut work.sample,
    );
    // The receiver is in this slot, and its tile's place differs by this bit.
    let slot = slot & work.window;
    let receiver = match side.neighbour {
        Neighbour::Slot(other) => Some((other as usize & work.window, 0)),
        Neighbour::Mirror(bit) => Some((slot, bit as usize)),
        _ => None,
    };
    let flight = bundle.terms.flights[side.face as usize];
    let (is_lost, whole) = (
        !matches!(side.neighbour, Neighbour::Itself),
        matches!(bundle.task, Task::Step(_)),
    );
    let (free, path, mut sums) = (
        isa.splat(flight.free),
        Path::new(isa, side, flight),
        MomentSums::new(isa),
    );
    let (stride, residuals, slopes) = (work.stride, &mut work.residuals[..], &*work.slopes);
    for tile in senders {
        let place = strip.first + tile;
        for at in isa.offsets() {
            let collided = work.sample[tile].load(isa, at);
            let velocity = load_all(isa, &nodes.velocity[tile], at);
            let flow = path.outflow(isa, &velocity);
            let face = path
                .upwind(isa, &slopes[tile], at, &velocity)
                .mul_add(free, collided);
            let (flux, weight) = (face * flow, flow * isa.load(&nodes.weight[tile], at));
            if is_lost {
                let own = &mut residuals[place * stride + slot];
                (own.load(isa, at) - flux).store(own, at);
            }
            if let Some((other, bit)) = receiver {
                let other = &mut residuals[(place ^ bit) * stride + other];
                (other.load(isa, at) + flux).store(other, at);
            }
            let square = isa.load(&nodes.square[tile], at);
            sums.add_with(
                &velocity,
                square,
                weight,
                if whole { face } else { collided },
            );
        }
    }
    work.moments.leaving[index] += sums.total();
}

/// Adds the molecules that enter from a boundary or a continuum cell.
#[inline(always)]
fn receive<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    Visit { strip, tiles, slot }: Visit<D, T>,
    side: &Side<D>,
    inflow: usize,
) {
    let (nodes, work) = (&strip.nodes, &mut *bundle.work);
    let tiles = nodes.crossing(isa, tiles, &side.normal.map(|part| -part));
    let parts = [
        &bundle.terms.inflows[inflow].to(),
        &bundle.collided[side.face as usize],
    ];
    let count = if let Neighbour::Continuum(_) = side.neighbour {
        2
    } else {
        1
    };
    let mut sums = MomentSums::new(isa);
    for part in &parts[..count] {
        part.sample_strip(isa, &nodes.velocity, tiles, &mut work.sample);
        for tile in tiles {
            let residual =
                &mut work.residuals[(strip.first + tile) * work.stride + (slot & work.window)];
            for at in isa.offsets() {
                let velocity = load_all(isa, &nodes.velocity[tile], at);
                let (f, flow) = (
                    work.sample[tile].load(isa, at),
                    dot(isa, &velocity, &side.normal).min(isa.splat(0.0)),
                );
                sums.add(&velocity, flow * isa.load(&nodes.weight[tile], at), f);
                residual.add_scaled(isa, at, f, flow * -1.0);
            }
        }
    }
    work.moments.entering[inflow] += sums.total();
}

/// The kernel that keeps the distribution that arrives at the reflecting face with this number.
struct Record<'a, 'b, const D: usize, const M: usize, T: Real>(
    &'a mut Bundle<'b, D, M, T>,
    Visit<'a, D, T>,
    usize,
);

impl<const D: usize, const M: usize, T: Real> Kernel<T> for Record<'_, '_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) {
        let Self(bundle, Visit { strip, tiles, .. }, reflector) = self;
        let side = &bundle.region.sides[bundle.region.reflecting_faces[reflector].side];
        let (flight, work) = (bundle.terms.flights[side.face as usize], &mut *bundle.work);
        let (velocities, path) = (&strip.nodes.velocity, Path::new(isa, side, flight));
        bundle.collided[side.face as usize].sample_strip(isa, velocities, tiles, &mut work.sample);
        for tile in tiles {
            for at in isa.offsets() {
                path.upwind(
                    isa,
                    &work.slopes[tile],
                    at,
                    &load_all(isa, &velocities[tile], at),
                )
                .mul_add(isa.splat(flight.free), work.sample[tile].load(isa, at))
                .store(&mut work.arriving[reflector][strip.first + tile], at);
            }
        }
    }
}

/// Adds the molecules that a reflecting face returns.
#[inline(always)]
fn receive_reflected<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    Visit { strip, tiles, .. }: Visit<D, T>,
    reflector: usize,
) {
    let ReflectingFace { slot, side, .. } = bundle.region.reflecting_faces[reflector];
    for tile in tiles {
        let (place, work) = (strip.first + tile, &mut *bundle.work);
        for at in isa.offsets() {
            let velocity = load_all(isa, &strip.nodes.velocity[tile], at);
            let flow = dot(isa, &velocity, &bundle.region.sides[side].normal).min(isa.splat(0.0));
            let f = bundle.returning[reflector][bundle.first + place].load(isa, at);
            work.residuals[place * work.stride + (slot & work.window)].add_scaled(
                isa,
                at,
                f,
                flow * -1.0,
            );
        }
    }
}

#[inline(always)]
fn fill_halo<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    strip: &Strip<D, T>,
) {
    let targets = &bundle.targets[bundle.region.slots.len()..];
    for (values, target) in bundle.work.halo.iter_mut().zip(targets) {
        target.sample_strip(isa, &strip.nodes.velocity, strip.all, values);
    }
}
