//! Picks the form of the distributions: their velocity directions and their reduced parts.

use super::distributions::Distributions;
use super::solver::KineticSolver;
use crate::gks::Discretisation;
use crate::source::SourceSetup;
use crate::velocity::{Cpu, generate, on_lattice};

/// Makes the velocity set that `setup` asks for, in so many `directions`. No cell is kinetic yet.
pub fn kinetic_solver(
    discr: &Discretisation,
    setup: &SourceSetup,
    directions: usize,
) -> Box<dyn KineticSolver> {
    let build = match (directions, discr.gas.layout.parts(directions)) {
        (1, 2) => build::<1, 2>,
        (2, 2) => build::<2, 2>,
        (3, 1) => build::<3, 1>,
        (1, 3) => build::<1, 3>,
        (2, 3) => build::<2, 3>,
        (3, 2) => build::<3, 2>,
        form => unreachable!("no gas has distributions of the form {form:?}"),
    };
    build(discr, setup)
}

fn build<const D: usize, const M: usize>(
    discr: &Discretisation,
    setup: &SourceSetup,
) -> Box<dyn KineticSolver> {
    let source = discr.sources.kinetic_source(setup);
    let set = match &source {
        Some(source) => on_lattice(source.lattice(), setup.coverage),
        None => generate(setup.choice, setup.coverage),
    };
    Box::new(Distributions::<D, M>::new(
        Cpu::best(),
        discr,
        set,
        source,
        false,
    ))
}
