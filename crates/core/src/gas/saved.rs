//! Gas states in a checkpoint.

use super::{Conserved, Primitive, StressAndHeatFlux, Variables};
use crate::base::checkpoint::{CheckpointError, Plain, Transfer};

macro_rules! by_field {
    ($($name:ty: $($field:ident),*;)*) => {$(
        impl Plain for $name {
            fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
                $(self.$field.each(visit);)*
            }
        }
    )*};
}

by_field! {
    Primitive: density, velocity, temperature, scalars;
    Variables: pressure, velocity, temperature, scalars;
    Conserved: mass, momentum, energy, scalars;
    StressAndHeatFlux: stress, heat_flux, scalars;
}

/// Saves or loads the state of each cell, and refuses a loaded one that is not valid.
pub fn transfer_states(
    transfer: &mut Transfer,
    name: &str,
    states: &mut [Primitive],
) -> Result<(), CheckpointError> {
    transfer.cells(name, states)?;
    transfer.validate(|| states.iter().all(Primitive::is_valid), name)
}
