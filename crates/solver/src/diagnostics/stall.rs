//! Why a steady run has not converged, and what to change.

use crate::boundary::StencilRule;
use crate::mesh::CellId;
use crate::problem::Scheme;
use crate::solution::Warning;
use crate::steady::State;

const ROUND_OFF: f64 = 1e-10;
/// Above this Reynolds number, on a body's radius, a subsonic wake may shed vortices.
const SHEDDING: f64 = 20.0;

pub fn explain_stall(run: &State) -> Warning {
    let (history, states) = (&run.controller.history, &run.log.states);
    let Some(least) = history.stalled_at() else {
        return Warning::new(format!(
            "The run stopped before its residual had finished falling. Allow more iterations, as with \
             `--set run.max_iterations={}`.",
            (2 * history.residuals.len()).max(1000)
        ));
    };

    let (discr, scales) = (&run.discr, &run.scales);
    let imbalances = (0..states.len())
        .map(|cell| scales.imbalance_of(discr, cell, &states[cell], &run.stepper.outflows[cell]));
    let worst = (0..)
        .map(CellId)
        .zip(imbalances)
        .max_by(|a, b| a.1.total_cmp(&b.1));
    let cell = worst.map_or(CellId(0), |(cell, _)| cell);
    let (mut open, mut slow) = (0.0, 0.0);
    for (face, _) in discr
        .boundary_faces()
        .filter(|(_, boundary)| boundary.properties.stencil == StencilRule::ZeroGradient)
    {
        let state = &states[face.owner.index()];
        open += face.area;
        slow += face.area * f64::from(u8::from(discr.gas.mach(state) < 1.0));
    }
    let cause = if least * scales.disturbance < ROUND_OFF {
        "It has reached round-off. Raise `run.tolerance`."
    } else if run.problem.scheme == Scheme::Gks
        && discr.gas.mean_free_path(&states[cell.index()]) > 0.1 * scales.length
    {
        "Navier–Stokes has no sound solution in gas this rarefied. Use `scheme: Augks`."
    } else if slow > 0.5 * open {
        "Most of the `Outflow` is subsonic, and so nothing sets the pressure there. Use `Pressure` or `Freestream`."
    } else if run.stepper.shortened > 0 {
        "Its steps are being cut short, to keep the density and the temperature positive. Refine the mesh \
         at shocks and sharp corners."
    } else if scales.inertia() > SHEDDING * discr.gas.viscosity.reference {
        "At this Reynolds number the flow may be unsteady. Follow it with `run: Transient`, or model half of \
         it with a `Symmetry`."
    } else {
        "The mesh may be too coarse or too skewed for the flow. Refine or smooth it."
    };
    Warning::at(
        cell,
        format!("The residual has stalled at {least:.1e}. {cause}"),
    )
}
