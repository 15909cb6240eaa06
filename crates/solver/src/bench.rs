//! The entry point of `benches/residual.rs`.

use crate::base::comm::Comm;
use crate::control::Aim;
use crate::problem::{Problem, Steady};
use crate::steady::{GksStage, KineticStage, State};
use crate::ugks::{SweepControls, Task};
use crate::velocity::{Cpu, Precision, flops};

/// Something to time.
#[derive(Clone, Copy, PartialEq)]
pub enum Job {
    /// The kinetic residual, with its equilibria.
    Residual,
    /// The equilibria alone.
    Equilibria,
    /// The loops of a steady iteration, with the last equilibria: residual, sweeps and moments.
    Transport,
    /// Nothing but multiply-adds.
    Peak,
}

/// The instruction set and the precision of a job.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// The portable path, which has only double precision.
    Scalar,
    /// SIMD in double precision.
    Double,
    /// SIMD in single precision.
    Single,
    /// Slowly, counting the operations of single precision.
    Counting,
}

/// Takes a case through its GKS start with every cell kinetic, and calls `measure` with the number of
/// cells times velocities and with a function that does a job once, on the current rayon pool. That
/// function returns the operations that it counted.
pub fn with_kernels(
    problem: &Problem,
    measure: impl FnOnce(usize, &mut (dyn FnMut(Job, Mode) -> usize + Send)),
) -> Result<(), String> {
    let mut silent = ();
    let state = &mut State::new(problem, Comm::serial(), &mut silent);
    GksStage::fresh(state, Aim::Guess).converge(state, &mut ());
    let mut stage = KineticStage::new(state, Steady::default());
    state.evaluate();
    stage.adapt(state).map_err(|status| format!("{status:?}"))?;
    stage.sweep(state);
    let size = stage.distributions.count() * stage.distributions.solver.set().count();
    let (solver, discr, gks) = (
        &mut stage.distributions.solver,
        &state.discr,
        &state.stepper.gks,
    );
    let mut controls = SweepControls::default();
    measure(size, &mut |job, mode| {
        let cpu;
        (cpu, controls.precision) = match mode {
            Mode::Scalar => (Cpu::portable(), Precision::Double),
            Mode::Double => (Cpu::best(), Precision::Double),
            Mode::Single => (Cpu::best(), Precision::Single),
            Mode::Counting => (Cpu::counting(), Precision::Single),
        };
        solver.set_cpu(cpu);
        match job {
            Job::Peak => return flops::saturate::<f32>(Cpu::best()),
            Job::Equilibria => solver.prepare(discr, gks, gks, &controls),
            Job::Transport => solver.transport(Task::Relax),
            Job::Residual => {
                solver.prepare(discr, gks, gks, &controls);
                solver.transport(Task::Residual);
            }
        }
        flops::take()
    });
    Ok(())
}
