//! The public face of the crate. It keeps the solver's dimensionless types out of sight.

mod case;
mod results;
mod run;

pub use case::{Case, CaseError};
pub use results::Results;
pub use run::Run;
