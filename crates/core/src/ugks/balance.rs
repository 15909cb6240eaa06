//! What the distributions contribute to the balance of mass, momentum and energy.
//!
//! Where a kinetic cell is slow and dense, its balance takes a share of the
//! [low-Mach flux](crate::gks::Gks::slow_flux) and of the continuum's source terms, as a continuum cell's
//! does. The distribution keeps its own flux, and collisions hold it to the state that the balance gives.

use super::solver::KineticSolver;
use crate::gas::{Conserved, Primitive, Reconstruction};
use crate::gks::{Discretisation, Gks, Opposite};
use crate::mesh::CellId;

/// What the cell in `slot` gains in unit time by its distribution, whose moments are `state`, and by the
/// continuum's source terms.
fn gains(
    solver: &dyn KineticSolver,
    discr: &Discretisation,
    reconstruction: &Reconstruction,
    slot: usize,
    state: &Primitive,
) -> [Conserved; 2] {
    let cell = solver.cells().list[slot].index();
    let inside = discr.cell_state(cell, reconstruction);
    let rate = |state| discr.sources.rate(&inside, discr.step.is_some(), state);
    let mut kinetic = rate(Some(state));
    if let Some(section) = discr.domain.sections.get(cell) {
        kinetic.momentum.y += solver.turning_force(slot) - discr.datum * section.area;
    }
    match reconstruction.slowness.share {
        0.0 => [kinetic; 2],
        _ => [kinetic, rate(None)],
    }
}

/// Blends the low-Mach flux into the `fluxes` that the distributions have written. Returns, by slot, what
/// each distribution loses in unit time beyond what its cell's balance does.
pub fn blend_fluxes(
    solver: &dyn KineticSolver,
    discr: &Discretisation,
    gks: &Gks,
    fluxes: &mut [Conserved],
) -> Vec<Conserved> {
    let cells = solver.cells();
    let mut excesses = vec![Conserved::default(); cells.list.len()];
    for (slot, &cell) in cells.list.iter().enumerate() {
        let reconstruction = &gks.reconstructions[cell.index()];
        if reconstruction.slowness.share == 0.0 {
            continue;
        }
        let state = &reconstruction.value.primitive();
        let [kinetic, continuum] = gains(solver, discr, reconstruction, slot, state);
        excesses[slot] -= (kinetic - continuum) * reconstruction.slowness.share;
        for id in &discr.mesh[cell].faces {
            let face = &discr.domain.faces[id.index()];
            let other = match face.opposite {
                Opposite::Cell(other) => cells.slot(other),
                Opposite::Boundary(_) => None,
            };
            let owner = cells.slot(face.owner);
            // A face between two kinetic cells is blended once, by its owner.
            if face.owner != cell && owner.is_some() {
                continue;
            }
            let Some((share, slow)) = gks.slow_flux(discr, face) else {
                continue;
            };
            let excess = (fluxes[id.index()] - slow) * share;
            fluxes[id.index()] = fluxes[id.index()] * (1.0 - share) + slow * share;
            // Across a periodic pair a cell may meet itself, and then has a face on each side.
            for (slot, sign) in [(owner, 1.0), (other.filter(|_| other != owner), -1.0)] {
                if let Some(slot) = slot {
                    excesses[slot] += excess * (sign * face.area);
                }
            }
        }
    }
    excesses
}

/// Replaces what each kinetic cell gains from source terms. `state_of` gives the moments of a
/// distribution, from its slot and its cell.
pub fn write_gains(
    solver: &dyn KineticSolver,
    discr: &Discretisation,
    reconstructions: &[Reconstruction],
    state_of: &dyn Fn(usize, CellId) -> Primitive,
    all: &mut [Conserved],
) {
    if discr.sources.is_empty() {
        return;
    }
    for (slot, &cell) in solver.cells().list.iter().enumerate() {
        let reconstruction = &reconstructions[cell.index()];
        let [kinetic, continuum] =
            gains(solver, discr, reconstruction, slot, &state_of(slot, cell));
        let share = reconstruction.slowness.share;
        all[cell.index()] = kinetic * (1.0 - share) + continuum * share;
    }
}
