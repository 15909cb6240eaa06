//! The properties of one kind of molecule.

use super::constants::R;

/// The viscosity of variable hard spheres, μ = reference · T^omega.
#[derive(Clone, Copy, Debug)]
pub struct Vhs {
    /// The viscosity at T = 1.
    pub reference: f64,
    pub omega: f64,
}

/// One kind of molecule.
#[derive(Clone, Debug)]
pub struct Species {
    pub viscosity: Vhs,
    /// The Prandtl number of translation: 1 gives the BGK model, and anything else Shakhov's.
    pub prandtl: f64,
    /// Its internal modes. An atom has none.
    pub modes: Vec<Mode>,
}

/// A way in which a molecule stores energy inside itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeKind {
    Rotation,
}

/// An internal mode, which has a temperature of its own.
///
/// One collision in Z shares the energy evenly between the mode and translation. So the mode's
/// energy e per unit mass obeys the equation of Jeans, De/Dt = (e_even − e)/(Zτ).
#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub kind: ModeKind,
    /// The degrees of freedom, δ.
    pub dof: f64,
    /// The collision number Z, which is at least 1.
    pub collision_number: f64,
    /// The mode's heat flux is −(μ/prandtl)∇e.
    pub prandtl: f64,
}

impl ModeKind {
    pub const ALL: [Self; 1] = [Self::Rotation];

    /// The mode's key in a `Custom` gas.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rotation => "rotation",
        }
    }

    /// The name of the mode's temperature, in a case and in the results.
    pub const fn temperature_name(self) -> &'static str {
        match self {
            Self::Rotation => "rotational_temperature",
        }
    }

    /// The name of the mode's temperature in the title of a chart.
    pub const fn temperature_title(self) -> &'static str {
        match self {
            Self::Rotation => "Rotational temperature",
        }
    }

    /// The name of the mode's energy in a case's signature.
    pub fn energy_name(self) -> &'static str {
        match self {
            Self::Rotation => "rotational_energy",
        }
    }
}

impl Mode {
    /// The heat capacity of a mode with δ degrees of freedom, δR/2.
    #[inline(always)]
    pub fn capacity_of(dof: f64) -> f64 {
        0.5 * R * dof
    }

    /// The energy of a unit of mass at unit temperature.
    #[inline(always)]
    pub fn capacity(&self) -> f64 {
        Self::capacity_of(self.dof)
    }

    /// The Prandtl numbers of translation and of a mode that give a gas the Prandtl number `whole`.
    ///
    /// Kinetic theory has them near 1/1.5 and 1/1.3, the second being the Schmidt number. The
    /// amounts by which their inverses exceed BGK's 1 are scaled together.
    pub fn prandtl_numbers(dof: f64, whole: f64) -> [f64; 2] {
        let (translation, mode) = (2.5, 0.5 * dof);
        let scale = (translation + mode) * (1.0 / whole - 1.0) / (0.5 * translation + 0.3 * mode);
        [0.5, 0.3].map(|excess| 1.0 / (1.0 + excess * scale))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_conductivities_add_up_to_that_of_the_gas() {
        for (dof, whole) in [(2.0, 0.72), (3.0, 0.5), (2.0, 1.0), (3.0, 1.5)] {
            let [translation, mode] = Mode::prandtl_numbers(dof, whole);
            let conductivity = 2.5 / translation + 0.5 * dof / mode;
            assert!((conductivity * whole / (2.5 + 0.5 * dof) - 1.0).abs() < 1e-14);
        }
    }
}
