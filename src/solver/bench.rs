//! The entry point of `benches/residual.rs`.

use super::continuum::{self, Aim};
use super::kinetic::Kinetic;
use super::run::Run;
use super::{Observer, Progress};
use crate::case::Case;
use crate::kinetic::Cpu;
use crate::scheme::{Order, Task};
use std::ops::ControlFlow;
use std::path::Path;

struct Silent;

impl Observer for Silent {
    fn iteration(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Takes a case through its GKS start with every cell kinetic, and calls `measure` with the number
/// of cells times velocities and with a function that finds the kinetic residual once: with SIMD if
/// its argument is true, and on the current rayon pool.
pub fn with_residual(
    case: &Path,
    measure: impl FnOnce(usize, &mut (dyn FnMut(bool) + Send)),
) -> Result<(), String> {
    let problem = Case::load(case, &["scheme=Ugks".into()])
        .map_err(|error| error.to_string())?
        .problem;
    let mut silent = Silent;
    let mut run = Run::new(&problem, &mut silent);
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
    measure(size, &mut |simd| {
        distributions.cpu = if simd { Cpu::best() } else { Cpu::portable() };
        distributions.prepare(domain, profiles, profiles);
        distributions.transport(Task::Residual);
    });
    Ok(())
}
