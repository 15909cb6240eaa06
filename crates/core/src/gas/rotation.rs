//! Molecules that rotate: the second temperature, and its exchange with the first.
//!
//! One collision in Z shares the energy out evenly. So the rotational energy e of a unit of mass
//! obeys De/Dt = (e_even − e)/(Zτ), which is the equation of Jeans.

use super::{Gas, Primitive};

#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    /// The degrees of freedom, δ.
    pub dof: f64,
    /// Z, which is at least 1.
    pub collision_number: f64,
    /// The rotational heat flux is −(μ/prandtl)∇e.
    pub prandtl: f64,
}

impl Rotation {
    /// The Prandtl numbers of translation and of rotation that give a gas the Prandtl number `whole`.
    ///
    /// Kinetic theory has them near 1/1.5 and 1/1.3, the second being the Schmidt number. Their
    /// excesses over BGK's 1 are scaled together.
    pub fn prandtl_numbers(dof: f64, whole: f64) -> [f64; 2] {
        let (moving, turning) = (2.5, 0.5 * dof);
        let scale = (moving + turning) * (1.0 / whole - 1.0) / (0.5 * moving + 0.3 * turning);
        [0.5, 0.3].map(|excess| 1.0 / (1.0 + excess * scale))
    }
}

impl Gas {
    /// The rotational energy of a unit of mass at unit temperature, δR/2.
    #[inline(always)]
    pub fn rotational_capacity(&self) -> f64 {
        self.rotation.map_or(0.0, |rotation| 0.25 * rotation.dof)
    }

    /// The ratio of specific heats, with the rotation in equilibrium.
    pub fn gamma(&self) -> f64 {
        (1.25 + self.rotational_capacity()) / (0.75 + self.rotational_capacity())
    }

    /// The speed over √(γRT).
    pub fn mach(&self, state: &Primitive) -> f64 {
        state.velocity.norm() / (0.5 * self.gamma() * state.temperature).sqrt()
    }

    /// e_even − e: the energy that the rotation would gain on the way to one temperature.
    #[inline(always)]
    pub fn deficit(&self, state: &Primitive) -> f64 {
        let capacity = self.rotational_capacity();
        (capacity * state.temperature - state.rotation) * (0.75 / (0.75 + capacity))
    }

    /// 1/(Zτ), which is 0 for a monatomic gas.
    #[inline(always)]
    pub fn exchange_frequency(&self, pressure: f64, viscosity: f64) -> f64 {
        self.rotation.map_or(0.0, |rotation| {
            pressure / (viscosity * rotation.collision_number)
        })
    }

    /// The energy that goes into rotation, per volume and time.
    pub fn exchange(&self, state: &Primitive, viscosity: f64) -> f64 {
        state.density * self.deficit(state) * self.exchange_frequency(state.pressure(), viscosity)
    }

    /// The state of the molecules that have had this share of a collision.
    #[inline(always)]
    pub fn collided(&self, state: &Primitive, share: f64) -> Primitive {
        let Some(rotation) = self.rotation else {
            return *state;
        };
        let gain = self.deficit(state) * share / rotation.collision_number;
        Primitive {
            temperature: state.temperature - gain / 0.75,
            rotation: state.rotation + gain,
            ..*state
        }
    }

    /// The difference between the two temperatures, over the translational one.
    pub fn split(&self, state: &Primitive) -> f64 {
        match self.rotation {
            Some(_) => {
                (state.rotation / (self.rotational_capacity() * state.temperature) - 1.0).abs()
            }
            None => 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::testing::{GAS, state};

    #[test]
    fn z_collisions_leave_one_temperature_and_the_same_energy() {
        let after = GAS.collided(&state(), 5.0);
        assert!(GAS.split(&state()) > 0.1 && GAS.split(&after) < 1e-14);
        assert!((after.conserved().energy - state().conserved().energy).abs() < 1e-14);
    }

    #[test]
    fn the_two_conductivities_add_up_to_that_of_the_gas() {
        for (dof, whole) in [(2.0, 0.72), (3.0, 0.5), (2.0, 1.0), (3.0, 1.5)] {
            let [moving, turning] = Rotation::prandtl_numbers(dof, whole);
            let conductivity = 2.5 / moving + 0.5 * dof / turning;
            assert!((conductivity * whole / (2.5 + 0.5 * dof) - 1.0).abs() < 1e-14);
        }
    }
}
