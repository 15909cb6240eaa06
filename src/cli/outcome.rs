//! How a run ended, as an exit code and in words.

use super::exit::Exit;
use super::files::for_shell;
use augks::{Divergence, Results, Status};
use std::path::Path;

/// The exit code, and the final message that explains it. Only a transient run has an `end_time`.
pub fn exit_and_message(results: &Results, end_time: Option<f64>, folder: &Path) -> (Exit, String) {
    let go_on = match folder.join("checkpoint.bin").exists() {
        true => "--resume".into(),
        false => format!("--start-from {}", for_shell(folder)),
    };
    let (summary, folder) = (results.summary(), folder.display());
    let iterations = summary.continuum_iterations + summary.kinetic_iterations;
    let (done, smaller_steps, unfinished) = match end_time {
        Some(end) => (
            format!(
                "{iterations} steps, at t = {:.4e} s of {end:e} s",
                summary.time
            ),
            " A smaller run.cfl may help too.",
            "",
        ),
        None => (
            format!("{iterations} iterations"),
            "",
            ", which are not converged,",
        ),
    };
    if let Some(divergence) = results.divergence() {
        let message = format!(
            "error: diverged after {done}, {}.\nThe last valid state is in {folder}. Look at that \
             cell in flow.vtu: make the mesh finer and smoother there, and check the nearest \
             boundary condition.{smaller_steps}",
            place(&divergence, summary.dimension)
        );
        return (Exit::Diverged, message);
    }
    match summary.status {
        Status::NotConverged => (
            Exit::NotConverged,
            format!(
                "warning: not converged: the residual is {:.2e} after {iterations} iterations, \
                 so the loads may still change.\nThe results so far are in {folder}. {}",
                summary.residual,
                match results.has_stalled() {
                    true => "The run has stalled, so more iterations are unlikely to help.".into(),
                    false => format!("To go on, raise run.max_iterations and add {go_on}."),
                }
            ),
        ),
        Status::Interrupted => (
            Exit::Interrupted,
            format!(
                "Interrupted after {done}. The results so far{unfinished} are in {folder}. \
                 To go on, add {go_on}"
            ),
        ),
        Status::OutOfMemory => (
            Exit::System,
            format!(
                "error: out of memory after {done}. The results so far{unfinished} are in {folder}"
            ),
        ),
        Status::Finished => (
            Exit::Success,
            format!(
                "Reached t = {:e} s in {iterations} steps, {:.1} s. The results are in {folder}, \
                 and flow.pvd lists the snapshots",
                summary.time, summary.seconds
            ),
        ),
        _ if summary.free_molecular => (
            Exit::Success,
            format!(
                "Solved by rays in {:.1} s. The results are in {folder}",
                summary.seconds
            ),
        ),
        _ => (
            Exit::Success,
            format!(
                "Converged in {} continuum and {} kinetic iterations, {:.1} s. \
                 The results are in {folder}",
                summary.continuum_iterations, summary.kinetic_iterations, summary.seconds
            ),
        ),
    }
}

/// The cell where a run diverged, and its position, as a phrase.
pub fn place(divergence: &Divergence, dimension: usize) -> String {
    let [x, y, z] = divergence.position;
    let z = match dimension {
        3 => format!(", z = {z:.5e} m"),
        _ => String::new(),
    };
    format!(
        "in cell {} at x = {x:.5e} m, y = {y:.5e} m{z}",
        divergence.cell
    )
}
