//! The integration tests. They share one binary, which saves linking many.

mod checks;
mod cli;
mod flows;
mod library;
mod physics;
mod support;
