//! Gas states in a checkpoint.

use super::{Conserved, Deviation, Primitive, Variables};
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
    Primitive: density, velocity, temperature, rotation;
    Variables: pressure, velocity, temperature, rotation;
    Conserved: mass, momentum, energy, rotation;
    Deviation: stress, heat_flux, rotation;
}

/// Saves or loads the state of each cell, and refuses a loaded one that is not valid.
pub fn transfer_states(
    transfer: &mut Transfer,
    name: &str,
    states: &mut [Primitive],
) -> Result<(), CheckpointError> {
    transfer.cells(name, states)?;
    transfer.insist(|| states.iter().all(Primitive::is_valid), name)
}
