//! The integration tests. They share one binary, which saves linking many.

mod boltzmann;
mod boltzmann_checks;
mod boundaries;
mod boundary_checks;
mod cells;
mod channels;
mod checks;
mod cli;
mod continuum_checks;
mod exact;
mod flows;
mod free_molecular;
mod library;
mod nitrogen;
mod nitrogen_checks;
mod physics;
mod profile;
mod shape_checks;
mod shapes;
mod solids;
mod support;
mod transient;
mod transient_checks;
mod warnings;
