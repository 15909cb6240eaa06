//! The entry point of `benches/residual.rs`.

use super::continuum::{self, Aim};
use super::kinetic::Kinetic;
use super::run::Run;
use super::{Observer, Progress};

use crate::scheme::{Order, Task};
use crate::velocity::{Cpu, Precision, flops};
use std::ops::ControlFlow;

struct Silent;

impl Observer for Silent {
    fn iteration(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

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

/// How to do it.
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

/// Takes a case through its GKS start with every cell kinetic, and calls `measure` with the number
/// of cells times velocities and with a function that does a job once, on the current rayon pool.
/// That returns the operations that it counted.
pub fn with_kernels(
    problem: &super::Problem,
    measure: impl FnOnce(usize, &mut (dyn FnMut(Job, Mode) -> usize + Send)),
) -> Result<(), String> {
    let mut silent = Silent;
    let mut run = Run::new(problem, &mut silent);
    continuum::converge(&mut run, Aim::Guess);
    let mut kinetic = Kinetic::<2, 2>::new(Cpu::best(), &run);
    run.march.evaluate(&run.domain, Order::Second);
    kinetic
        .adapt(&mut run)
        .map_err(|status| format!("{status:?}"))?;
    kinetic.relax(&mut run);

    let size = kinetic.cells() * kinetic.distributions.set.count;
    let (distributions, domain, profiles) = (
        &mut kinetic.distributions,
        &run.domain,
        &run.march.gks.profiles,
    );
    measure(size, &mut |job, mode| {
        (distributions.cpu, distributions.precision) = match mode {
            Mode::Scalar => (Cpu::portable(), Precision::Double),
            Mode::Double => (Cpu::best(), Precision::Double),
            Mode::Single => (Cpu::best(), Precision::Single),
            Mode::Counting => (Cpu::counting(), Precision::Single),
        };
        match job {
            Job::Peak => return flops::saturate::<f32>(Cpu::best()),
            Job::Equilibria => distributions.prepare(domain, profiles, profiles),
            Job::Transport => distributions.transport(Task::Relax),
            Job::Residual => {
                distributions.prepare(domain, profiles, profiles);
                distributions.transport(Task::Residual);
            }
        }
        flops::take()
    });
    Ok(())
}
