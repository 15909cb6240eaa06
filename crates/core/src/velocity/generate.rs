//! Makes the velocity set that a case asks for.

use super::auto::{self, rule};
use super::revolved::revolved;
use super::{Coverage, Lattice, SetView, VelocityChoice, VelocitySet};

/// The set that `choice` names. `Auto` is fitted to `coverage`.
pub fn generate<const D: usize>(choice: &VelocityChoice, coverage: &Coverage) -> VelocitySet<D> {
    match (choice, coverage.dimension) {
        _ if D == 3 && coverage.axisymmetric => revolved(choice, coverage),
        (&VelocityChoice::Auto { refinement }, 2) => {
            VelocitySet::tiled(auto::rings(coverage, refinement), coverage)
        }
        (&VelocityChoice::Auto { refinement }, 3) => {
            VelocitySet::tiled(auto::shells(coverage, refinement), coverage)
        }
        _ => VelocitySet::product(|axis| rule(choice, coverage, axis), Vec::new(), coverage),
    }
}

/// The set that [`generate`] gives in so many `directions`.
pub fn preview(
    choice: &VelocityChoice,
    coverage: &Coverage,
    directions: usize,
) -> Box<dyn SetView> {
    match directions {
        1 => Box::new(generate::<1>(choice, coverage)),
        2 => Box::new(generate::<2>(choice, coverage)),
        _ => Box::new(generate::<3>(choice, coverage)),
    }
}

/// The set that has the velocities of `lattice`.
pub fn on_lattice<const D: usize>(lattice: &Lattice, coverage: &Coverage) -> VelocitySet<D> {
    let rule = |axis: usize| {
        let axis = &lattice.0[axis];
        axis.nodes().map(|node| (node, axis.step)).collect()
    };
    let even = (0..D).filter(|&axis| lattice.0[axis].even).collect();
    VelocitySet::product(rule, even, coverage)
}
