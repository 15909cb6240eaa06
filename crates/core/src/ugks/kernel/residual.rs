//! The UGKS residual of a distribution, V(f⁺ − f)/τ − Σ A·uₙ·f̄, and the moments of its fluxes.
//!
//! Each cell sends out the molecules that leave it, so its slopes are used as soon as they are
//! found, and neither they nor the face fluxes are ever stored.

use super::block::{Block, Task};
use super::collision::{collide, sum_content};
use super::slopes::{FindSlopes, Path, Slopes};
use super::turning::{sum_turning, turn};
use crate::ugks::slots::{Neighbour, ReflectingFace, Side};
use crate::velocity::{Isa, Lanes, MomentSums, Real, dot, load_all};

/// Finds the residual, and sums the moments of the fluxes. Before a sweep, only the collided part of each
/// flux is summed, because the free-flight part depends on the distribution that the sweep will change.
#[inline(always)]
pub(super) fn residual<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
) {
    let region = block.region;
    let mut slopes = Slopes::default();
    // A cell collides just before its first use, so that it is still in the cache then.
    let mut collided = 0;
    for tile in 0..block.tiles.len() {
        fill_halo(block, isa, tile);
        for slot in 0..region.slots.len() {
            while collided <= region.slots[slot].last_neighbour {
                collide(block, isa, collided);
                collided += 1;
            }
            if !block.work.active[slot] {
                continue;
            }
            isa.run_outlined(FindSlopes(block, [tile, slot], &mut slopes));
            for side in region.slots[slot].sides.clone() {
                if sends(block, tile, side) {
                    send(block, isa, tile, slot, side, &slopes);
                }
                if let Neighbour::Continuum(inflow) | Neighbour::Emitter(inflow) =
                    region.sides[side].neighbour
                {
                    receive(block, isa, tile, slot, &region.sides[side], inflow as usize);
                }
            }
            if const { D == 3 } {
                turn(block, isa, tile, slot, &slopes);
            }
            for reflector in region.slots[slot].reflecting_faces.clone() {
                match block.task {
                    Task::Step(_) => record(block, isa, tile, reflector, &slopes),
                    _ => receive_reflected(block, isa, tile, reflector),
                }
            }
        }
    }
}

/// After a sweep, sums the moments of the free-flight fluxes and of the distribution itself.
#[inline(always)]
pub(super) fn sum_free_flight<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
) {
    let (region, terms) = (block.region, block.terms);
    let mut slopes = Slopes::default();
    for (tile, velocities) in block.tiles.iter().enumerate() {
        fill_halo(block, isa, tile);
        for slot in 0..region.slots.len() {
            if !block.work.active[slot] {
                continue;
            }
            isa.run_outlined(FindSlopes(block, [tile, slot], &mut slopes));
            let f = &block.values[tile][slot];
            for index in region.slots[slot].sides.clone() {
                if !sends(block, tile, index) {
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
                block.work.moments.leaving[index] += sums.total();
            }
            for reflector in region.slots[slot].reflecting_faces.clone() {
                record(block, isa, tile, reflector, &slopes);
            }
            if const { D == 3 } {
                sum_turning(block, isa, tile, slot, &slopes);
            }
            sum_content(block, isa, tile, slot);
        }
    }
}

/// Whether any of a tile's flux through a side comes from the side's own cell.
#[inline(always)]
fn sends<T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    tile: usize,
    side: usize,
) -> bool {
    let side = &block.region.sides[side];
    block.tiles[tile].crosses(&side.normal) || matches!(side.neighbour, Neighbour::Open)
}

/// Moves the molecules that leave through a side to whatever receives them.
#[inline(always)]
fn send<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
    index: usize,
    slopes: &Slopes<D, M, T>,
) {
    let (side, velocities) = (&block.region.sides[index], &block.tiles[tile]);
    let (collided, flight) = (
        &block.collided[side.face as usize],
        block.terms.flights[side.face as usize],
    );
    collided.sample(isa, &velocities.velocity, &mut block.work.sample);
    let (f, residuals) = (&block.values[tile][slot], &mut block.work.residuals);
    let (own, receiver) = match side.neighbour {
        Neighbour::Slot(other) => {
            let [own, other] = residuals[tile]
                .get_disjoint_mut([slot, other as usize])
                .expect("two cells");
            (own, Some(other))
        }
        Neighbour::Mirror(bit) => {
            let [own, image] = residuals
                .get_disjoint_mut([tile, tile ^ bit as usize])
                .expect("two tiles");
            (&mut own[slot], Some(&mut image[slot]))
        }
        _ => (&mut residuals[tile][slot], None),
    };
    let (whole, flux) = (matches!(block.task, Task::Step(_)), &mut block.work.flux);
    let (free, mut sums) = (isa.splat(flight.free), MomentSums::new(isa));
    let path = Path::new(isa, side, flight);
    for at in isa.offsets() {
        let collided = block.work.sample.load(isa, at);
        let velocity = load_all(isa, &velocities.velocity, at);
        let flow = path.outflow(isa, &velocity);
        let face = path
            .upwind(isa, f, slopes, at, &velocity)
            .mul_add(free, collided);
        (face * flow).store(flux, at);
        let weight = flow * isa.load(&velocities.weight, at);
        sums.add(&velocity, weight, if whole { face } else { collided });
    }
    if !matches!(side.neighbour, Neighbour::Itself) {
        for at in isa.offsets() {
            (own.load(isa, at) - flux.load(isa, at)).store(own, at);
        }
    }
    if let Some(other) = receiver {
        for at in isa.offsets() {
            (other.load(isa, at) + flux.load(isa, at)).store(other, at);
        }
    }
    block.work.moments.leaving[index] += sums.total();
}

/// Adds the molecules that enter from a boundary or a continuum cell.
#[inline(always)]
fn receive<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
    side: &Side<D>,
    inflow: usize,
) {
    let velocities = &block.tiles[tile];
    let parts = [
        &block.terms.inflows[inflow].to(),
        &block.collided[side.face as usize],
    ];
    let count = if let Neighbour::Continuum(_) = side.neighbour {
        2
    } else {
        1
    };
    let mut sums = MomentSums::new(isa);
    for part in &parts[..count] {
        part.sample(isa, &velocities.velocity, &mut block.work.sample);
        for at in isa.offsets() {
            let velocity = load_all(isa, &velocities.velocity, at);
            let (f, flow) = (
                block.work.sample.load(isa, at),
                dot(isa, &velocity, &side.normal).min(isa.splat(0.0)),
            );
            sums.add(&velocity, flow * isa.load(&velocities.weight, at), f);
            block.work.residuals[tile][slot].add_scaled(isa, at, f, flow * -1.0);
        }
    }
    block.work.moments.entering[inflow] += sums.total();
}

/// Keeps the distribution that arrives at a reflecting face.
#[inline(always)]
fn record<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    reflector: usize,
    slopes: &Slopes<D, M, T>,
) {
    let ReflectingFace { slot, side, .. } = block.region.reflecting_faces[reflector];
    let (side, f) = (&block.region.sides[side], &block.values[tile][slot]);
    let flight = block.terms.flights[side.face as usize];
    block.collided[side.face as usize].sample(
        isa,
        &block.tiles[tile].velocity,
        &mut block.work.sample,
    );
    for at in isa.offsets() {
        let velocity = load_all(isa, &block.tiles[tile].velocity, at);
        let collided = block.work.sample.load(isa, at);
        Path::new(isa, side, flight)
            .upwind(isa, f, slopes, at, &velocity)
            .mul_add(isa.splat(flight.free), collided)
            .store(&mut block.work.arriving[reflector][tile], at);
    }
}

/// Adds the molecules that a reflecting face returns.
#[inline(always)]
fn receive_reflected<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    reflector: usize,
) {
    let ReflectingFace { slot, side, .. } = block.region.reflecting_faces[reflector];
    for at in isa.offsets() {
        let velocity = load_all(isa, &block.tiles[tile].velocity, at);
        let flow = dot(isa, &velocity, &block.region.sides[side].normal).min(isa.splat(0.0));
        let f = block.returning[reflector][block.first + tile].load(isa, at);
        block.work.residuals[tile][slot].add_scaled(isa, at, f, flow * -1.0);
    }
}

#[inline(always)]
fn fill_halo<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
) {
    for (values, target) in block
        .work
        .halo
        .iter_mut()
        .zip(&block.targets[block.region.slots.len()..])
    {
        target.sample(isa, &block.tiles[tile].velocity, values);
    }
}
