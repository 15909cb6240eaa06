//! Solves of small problems that need the solver's insides, or a condition or a source of their own.

mod boundaries;
mod invariants;
mod problems;
mod ranks;
mod sources;
