//! The exchange of energy between translation and each internal mode, by the equation of Jeans:
//! De/Dt = (e_even − e)/(Zτ).

use super::term::{CellState, Collisions, Physics, SourceTerm};
use crate::gas::{Conserved, GasModel, Primitive, Scalars, explicit_share};
use std::sync::Arc;

#[derive(Debug)]
struct ModeExchange;

pub fn select(physics: &Physics) -> Option<Arc<dyn SourceTerm>> {
    physics.gas.layout.modes().next()?;
    Some(Arc::new(ModeExchange))
}

impl SourceTerm for ModeExchange {
    fn rate(&self, cell: &CellState) -> Conserved {
        self.kinetic_rate(cell, &cell.reconstruction.value.primitive())
    }

    fn kinetic_rate(&self, cell: &CellState, state: &Primitive) -> Conserved {
        let frequencies =
            self.frequencies(cell.gas, state.pressure(), cell.reconstruction.viscosity);
        let deficits = cell.gas.mode_deficits(state) * state.density;
        Conserved {
            scalars: deficits.zip(&frequencies, |deficit, frequency| deficit * frequency)
                * cell.volume,
            ..Conserved::default()
        }
    }

    fn shift_target(&self, collisions: &Collisions, target: &mut Primitive) {
        let (gas, share) = (collisions.gas, collisions.share);
        let deficits = gas.mode_deficits(target);
        let gains = gas
            .layout
            .per_mode(|scalar, mode| deficits[scalar] * share / mode.collision_number);
        *target = target.with_energy_moved(gains);
    }

    fn is_stiff(&self) -> bool {
        true
    }

    /// The relaxation frequency 1/(Zτ) of each mode.
    fn frequencies(&self, gas: &GasModel, pressure: f64, viscosity: f64) -> Scalars {
        gas.layout
            .per_mode(|_, mode| pressure / (viscosity * mode.collision_number))
    }

    /// A θ-method, with the weight that makes the deficit decay exactly.
    fn integrate(&self, cell: &CellState, start: &Primitive, next: &mut Conserved, time: f64) {
        let (gas, during) = (cell.gas, cell.reconstruction);
        let exchanges = self.frequencies(gas, during.value.pressure, during.viscosity) * time;
        let [before, after] =
            [start, &next.primitive()].map(|state| gas.mode_deficits(state) * state.density);
        next.scalars += Scalars::from_fn(|scalar| {
            let explicit = exchanges[scalar] * explicit_share(exchanges[scalar]);
            let implicit = exchanges[scalar] - explicit;
            (explicit * before[scalar] + implicit * after[scalar]) / (1.0 + implicit)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::Reconstruction;
    use crate::gas::testing::{assert_close, gas, state};
    use crate::mesh::CellId;

    #[test]
    fn z_collisions_leave_one_temperature_and_the_same_energy() {
        let (gas, mut after) = (gas(2.0 / 3.0, 0.8), state());
        ModeExchange.shift_target(
            &Collisions {
                cell: CellId(0),
                gas: &gas,
                time: 1.0,
                share: 5.0,
            },
            &mut after,
        );
        assert!(
            gas.thermal_nonequilibrium(&state()) > 0.1
                && gas.thermal_nonequilibrium(&after) < 1e-14
        );
        assert!((after.conserved().energy - state().conserved().energy).abs() < 1e-14);
    }

    #[test]
    fn the_shifted_target_and_a_time_step_agree_with_the_rate() {
        let (gas, state) = (&gas(2.0 / 3.0, 0.8), state());
        let reconstruction = &Reconstruction::flat(state.variables(), 0.3);
        let cell = CellState {
            id: CellId(0),
            volume: 2.0,
            gas,
            reconstruction,
            datum: 0.0,
            stable_share: 1.0,
        };
        let (time, mut target) = (0.3 / state.pressure(), state);
        ModeExchange.shift_target(
            &Collisions {
                cell: cell.id,
                gas,
                time,
                share: 1.0,
            },
            &mut target,
        );
        assert_close(
            target.conserved() - state.conserved(),
            ModeExchange.rate(&cell) * (time / 2.0),
            1e-14,
        );

        // Z is 5, so this step is three relaxation times.
        let mut next = state.conserved();
        ModeExchange.integrate(&cell, &state, &mut next, 15.0 * time);
        let left = gas.mode_deficits(&next.primitive())[0] / gas.mode_deficits(&state)[0];
        assert!((left - (-3f64).exp()).abs() < 1e-13);
    }
}
