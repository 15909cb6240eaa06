//! The list of source terms.

use crate::source::{self, Physics, SourceTerm, Sources};
use std::sync::Arc;

/// Makes a term, if a problem with these physics has it.
type Select = fn(&Physics) -> Option<Arc<dyn SourceTerm>>;

/// Every kind of source term.
const TERMS: &[Select] = &[
    source::axisymmetric::select,  // The hoop stress.
    source::mode_exchange::select, // Energy between translation and the internal modes.
    augks_boltzmann::select,       // The full collision integral.
];

/// The source terms of a problem with these physics.
pub fn select_sources(physics: &Physics) -> Sources {
    Sources(TERMS.iter().filter_map(|select| select(physics)).collect())
}
