//! The integration tests. They share one binary, which saves linking many.

mod cli;
mod library;
mod support;
