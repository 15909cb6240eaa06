//! The values that decide a flow, by name and in the case's units. A checkpoint records them, so
//! that a run is resumed only by the same case.

use super::{GasModel, ModeKind, Primitive};
use crate::base::Units;

/// Named values in the case's units.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signature(pub Vec<(String, Vec<f64>)>);

impl Signature {
    pub fn add(&mut self, name: &str, numbers: impl IntoIterator<Item = f64>) {
        self.0.push((name.into(), numbers.into_iter().collect()));
    }

    /// Adds the pressure of a state, and all that [`Self::add_maxwellian`] adds.
    pub fn add_state(&mut self, state: &Primitive, gas: &GasModel, units: &Units) {
        self.add(
            "pressure",
            [state.pressure() * (units.density * units.speed * units.speed)],
        );
        self.add_maxwellian(state, gas, units);
    }

    /// Adds the temperature of a state, its velocity and the energy of each internal mode.
    pub fn add_maxwellian(&mut self, state: &Primitive, gas: &GasModel, units: &Units) {
        self.add("temperature", [state.temperature * units.temperature]);
        self.add("velocity", (state.velocity * units.speed).iter().copied());
        for (scalar, mode) in gas.layout.modes() {
            self.add(
                mode.kind.energy_name(),
                [state.scalars[scalar] * units.speed * units.speed],
            );
        }
    }

    /// The signature of a gas.
    pub fn of_gas(gas: &GasModel, units: &Units) -> Self {
        let mut signature = Self::default();
        let viscosity = gas.viscosity_at(273.0 / units.temperature);
        signature.add(
            "gas_constant",
            [0.5 * units.speed * units.speed / units.temperature],
        );
        signature.add(
            "viscosity_at_273",
            [viscosity * units.density * units.speed * units.length],
        );
        signature.add("omega", [gas.viscosity.omega]);
        signature.add("prandtl_of_translation", [gas.prandtl]);
        for kind in ModeKind::ALL {
            let modes = gas.species().iter().flat_map(|species| &species.modes);
            let (modes, name) = (modes.filter(|mode| mode.kind == kind), kind.name());
            signature.add(&format!("{name}.dof"), modes.clone().map(|mode| mode.dof));
            signature.add(
                &format!("{name}.collision_number"),
                modes.map(|mode| mode.collision_number),
            );
        }
        signature
    }
}
