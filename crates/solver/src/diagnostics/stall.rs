//! Why a steady run has not converged, and what to change. A cause is named only where the run shows it.

use super::review::{SUBSONIC_OUTFLOW, is_outflow_subsonic};
use crate::balance::Balance;
use crate::boundary::StencilRule;
use crate::control::allowed_imbalance;
use crate::mesh::CellId;
use crate::problem::{Scheme, Steady};
use crate::solution::Warning;
use crate::steady::State;

const ROUND_OFF: f64 = 1e-10;
/// The Reynolds numbers, on a body's radius or a channel's gap, above which a flow may be unsteady: a
/// subsonic wake that is free to swing from side to side, and any other flow.
const SHEDDING: f64 = 23.0;
const UNSTABLE: f64 = 1000.0;
/// A residual this small has found a state that changes only slowly.
const QUIET: f64 = 1e-4;

/// The warning of a run that has reached its limit, and whether more iterations would be in vain.
pub fn explain_stall(run: &State, limits: &Steady, balance: &Balance) -> (Warning, bool) {
    let (history, imbalance) = (&run.controller.history, balance.mass.imbalance());
    let is_stalled = history.has_stalled();
    if history.residual <= limits.tolerance.max(QUIET)
        && imbalance.abs() > allowed_imbalance(limits)
    {
        let (trend, way) = match imbalance > 0.0 {
            true => ("emptying", "lower"),
            false => ("filling", "higher"),
        };
        let text = format!(
            "The residual is small, but the gas is still {trend}: the flows of mass in and out differ by \
             {:.1}%, so the pressure is not yet the steady one. Start nearer to it, with a {way} pressure \
             in `flow`.",
            100.0 * imbalance.abs()
        );
        return (Warning::new(text), is_stalled);
    }
    if !is_stalled {
        let text = format!(
            "The run stopped before its residual had finished falling. Allow more iterations, as with \
             `--set run.max_iterations={}`.",
            (2 * history.residuals.len()).max(1000)
        );
        return (Warning::new(text), false);
    }
    let (discr, states) = (&run.discr, &run.log.states);
    let imbalances = (0..states.len()).map(|cell| {
        run.scales
            .imbalance_of(discr, cell, &states[cell], &run.stepper.outflows[cell])
    });
    let worst = (0..)
        .map(CellId)
        .zip(imbalances)
        .max_by(|a, b| a.1.total_cmp(&b.1));
    let cell = worst.map_or(CellId(0), |(cell, _)| cell);
    let text = format!(
        "The residual has stalled at {:.2e}. {}",
        history.residual,
        cause(run, cell)
    );
    (Warning::at(cell, text), true)
}

/// The cause of a stall whose largest imbalance is in `cell`, with a remedy.
fn cause(run: &State, cell: CellId) -> &'static str {
    let (discr, scales, states) = (&run.discr, &run.scales, &run.log.states);
    let sides = || run.problem.boundary_properties();
    let has_mirror = sides().any(|side| side.stencil == StencilRule::Mirror);
    let has_stream = sides().any(|side| side.is_freestream);
    let per_length = states.iter().map(|gas| {
        gas.density * gas.velocity.norm() / run.problem.gas.viscosity_at(gas.temperature)
    });
    let reynolds = scales.length * per_length.sum::<f64>() / states.len() as f64;
    let can_swing = has_stream && !has_mirror && discr.gas.mach(&run.problem.flow) < 1.0;
    if run.controller.history.residual * scales.amplitudes.thermal < ROUND_OFF
        && run.controller.history.residual < Steady::default().tolerance
    {
        "It has reached round-off. Raise `run.tolerance`."
    } else if run.controller.has_final_loads {
        "The loads are final all the same. Leave `run.tolerance` out, and the run will end once they are."
    } else if run.problem.scheme == Scheme::Gks
        && discr.gas.mean_free_path(&states[cell.index()]) > 0.1 * scales.length
    {
        "The gas is too rarefied there for Navier–Stokes. Use `scheme: Augks`."
    } else if is_outflow_subsonic(discr, &|cell| states[cell.index()]) {
        SUBSONIC_OUTFLOW
    } else if run.stepper.shortened > 0 {
        "Its steps are being cut short, to keep the density and the temperature positive. Refine the mesh \
         at shocks and sharp corners."
    } else if can_swing && reynolds > SHEDDING {
        "At this Reynolds number the wake may be unsteady. Follow it with `run: Transient`, or, if the body \
         is symmetric, model half of it with a `Symmetry`."
    } else if reynolds > UNSTABLE {
        "At this Reynolds number the flow may be unsteady. Follow it with `run: Transient`."
    } else {
        "The run shows no cause. Look at the flow and at the mesh where the imbalance is largest."
    }
}
