//! Why a steady run has not converged, and what to change.

use super::run::Run;
use super::{Scheme, Warning};
use crate::mesh::CellId;
use crate::scheme::Boundary;

/// Fewer iterations than this show no trend.
const SHORTEST: usize = 40;
/// A residual is still falling if its last quarter of the run lies wholly below the second,
/// by this factor.
const FALLING: f64 = 0.9;
const ROUND_OFF: f64 = 1e-10;
/// Above this Reynolds number, on a body's radius, a subsonic wake may shed vortices.
const SHEDDING: f64 = 20.0;

pub fn explain(run: &Run) -> Warning {
    let (residuals, states) = (&run.log.residuals, &run.log.states);
    let least = |part: &[f64]| part.iter().copied().fold(f64::INFINITY, f64::min);
    let (earlier, later) = residuals.split_at(residuals.len() / 2);
    let (second, last) = (&earlier[earlier.len() / 2..], &later[later.len() / 2..]);
    if residuals.len() < SHORTEST || last.iter().all(|&late| late < FALLING * least(second)) {
        return Warning::new(format!(
            "The run stopped before its residual had finished falling. Allow more iterations, as with \
             `--set run.max_iterations={}`.",
            (2 * residuals.len()).max(1000)
        ));
    }

    let (domain, scales) = (&run.domain, &run.scales);
    let imbalances = (0..states.len())
        .map(|cell| scales.imbalance_of(domain, cell, &states[cell], &run.march.outflows[cell]));
    let worst = (0..)
        .map(CellId)
        .zip(imbalances)
        .max_by(|a, b| a.1.total_cmp(&b.1));
    let cell = worst.map_or(CellId(0), |(cell, _)| cell);
    let (mut open, mut slow) = (0.0, 0.0);
    for (face, _) in domain
        .boundaries()
        .filter(|(_, boundary)| **boundary == Boundary::Outflow)
    {
        let state = &states[face.owner.index()];
        open += face.area;
        slow += face.area * f64::from(u8::from(domain.gas.mach(state) < 1.0));
    }
    let cause = if least(later) * scales.disturbance < ROUND_OFF {
        "It has reached round-off. Raise `run.tolerance`."
    } else if run.problem.scheme == Scheme::Gks
        && domain.gas.mean_free_path(&states[cell.index()]) > 0.1 * scales.length
    {
        "Navier–Stokes has no sound solution in gas this rarefied. Use `scheme: Augks`."
    } else if slow > 0.5 * open {
        "Most of the `Outflow` is subsonic, and so nothing sets the pressure there. Use `Pressure` or `Freestream`."
    } else if run.march.shortened > 0 {
        "Its steps are being cut short, to keep the density and the temperature positive. Refine the mesh \
         at shocks and sharp corners."
    } else if scales.inertia() > SHEDDING * domain.gas.viscosity {
        "At this Reynolds number the flow may be unsteady. Follow it with `run: Transient`, or model half of \
         it with a `Symmetry`."
    } else {
        "The mesh may be too coarse or too skewed for the flow. Refine or smooth it."
    };
    Warning::at(
        cell,
        format!("The residual has stalled at {:.1e}. {cause}", least(later)),
    )
}
