//! The `gas` and `collision` keys.

use super::{Collision, GasModel, Mode, ModeKind, Primitive, Scalars, Species, Vhs};
use crate::base::Units;
use crate::input::item::{Fields, Item};

/// Boltzmann's constant, in J/K.
const BOLTZMANN: f64 = 1.380649e-23;

/// The molecules in a cubic metre of gas at the density of `units`.
pub fn number_density(units: &Units) -> f64 {
    0.5 * units.density * units.speed * units.speed / (BOLTZMANN * units.temperature)
}

const MONATOMIC_PRANDTL: f64 = 2.0 / 3.0;

/// The Prandtl number of nitrogen at room temperature.
const NITROGEN_PRANDTL: f64 = 0.72;
const DIATOMIC: Rotation = Rotation {
    dof: 2.0,
    collision_number: 5.0,
};

/// The rotational collision number that DSMC codes give nitrogen, and its viscosity exponent.
const NITROGEN_IN_DSMC: f64 = 5.0;
const NITROGEN_OMEGA: f64 = 0.74;

/// The collision number with which `Nitrogen` relaxes as it does in DSMC. There the number counts mean collision
/// times, which are (5 − 2ω)(7 − 2ω)/30 of μ/p. And an inelastic collision closes (5 − 2ω)/(7 − 2ω) of the gap between
/// the two temperatures' rotational energies, where ours closes 3/5.
pub const NITROGEN_COLLISION_NUMBER: f64 =
    NITROGEN_IN_DSMC * (7.0 - 2.0 * NITROGEN_OMEGA) * (7.0 - 2.0 * NITROGEN_OMEGA) / 50.0;

/// How far from 2/3 a Prandtl number may be written, as 0.66 or 0.67 is, and still mean it.
const PRANDTL_ROUNDING: f64 = 0.01;

/// A choice of `collision`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CollisionModel {
    Shakhov,
    Bgk,
    Boltzmann,
}

impl CollisionModel {
    pub fn read(item: Item) -> Option<Self> {
        let (model, keys) = match item.variant(&["Shakhov", "Bgk", "Boltzmann"])? {
            "Shakhov" => (CollisionModel::Shakhov, &[][..]),
            "Bgk" => (CollisionModel::Bgk, &[][..]),
            _ => (CollisionModel::Boltzmann, &["shortcut"][..]),
        };
        item.variant_fields(keys).and(Some(model))
    }

    pub fn collision(self) -> Collision {
        match self {
            CollisionModel::Shakhov | CollisionModel::Bgk => Collision::Relaxation,
            CollisionModel::Boltzmann => Collision::Boltzmann,
        }
    }
}

/// The `rotation` of a gas.
#[derive(Clone, Copy, Debug)]
struct Rotation {
    dof: f64,
    collision_number: f64,
}

impl Rotation {
    fn read(item: Item) -> Option<Self> {
        let fields = item.fields(&["dof", "collision_number"])?;
        let dof = fields.or("dof", DIATOMIC.dof, |item| item.within(1.0..=12.0));
        let collision_number = fields.or("collision_number", DIATOMIC.collision_number, |item| {
            item.within(1.0..=1e12)
        });
        Some(Self {
            dof: dof?,
            collision_number: collision_number?,
        })
    }

    /// Eucken's Prandtl number, 4γ/(9γ − 5).
    fn prandtl(self) -> f64 {
        (10.0 + 2.0 * self.dof) / (15.0 + 2.0 * self.dof)
    }
}

/// A gas in the case's units, with μ = viscosity · (T / temperature)^omega.
#[derive(Clone, Copy, Debug)]
pub struct Substance {
    pub gas_constant: f64,
    viscosity: f64,
    pub temperature: f64,
    pub omega: f64,
    prandtl: f64,
    rotation: Option<Rotation>,
}

impl Substance {
    /// Reads `gas` from the top level of a case, with the Prandtl number that `model` gives it.
    pub fn read(case: &Fields, model: Option<CollisionModel>) -> Option<Self> {
        let item = case.require("gas", "Argon")?;
        // Bird's variable-hard-sphere figures.
        let gas = match item.variant(&["Argon", "Helium", "Neon", "Nitrogen", "Custom"])? {
            "Argon" => Self::named(item, 6.63e-26, 2.117e-5, 0.81),
            "Helium" => Self::named(item, 6.65e-27, 1.865e-5, 0.66),
            "Neon" => Self::named(item, 3.35e-26, 2.975e-5, 0.66),
            "Nitrogen" => Self::named(item, 4.65e-26, 1.656e-5, NITROGEN_OMEGA).map(|gas| Self {
                prandtl: NITROGEN_PRANDTL,
                rotation: Some(Rotation {
                    collision_number: NITROGEN_COLLISION_NUMBER,
                    ..DIATOMIC
                }),
                ..gas
            }),
            _ => Self::custom(item, model),
        }?;
        if model == Some(CollisionModel::Boltzmann) && gas.rotation.is_some() {
            return item.refuse(
                "`collision: Boltzmann` is for monatomic gases, and this one has rotation",
                "use `collision: Shakhov`, or a gas such as `Argon`",
            );
        }
        let prandtl = match model {
            Some(CollisionModel::Bgk) => 1.0,
            Some(CollisionModel::Boltzmann) => MONATOMIC_PRANDTL,
            _ => gas.prandtl,
        };
        Some(Self { prandtl, ..gas })
    }

    /// A gas from its molecular mass in kg, and its viscosity in Pa s at 273 K.
    fn named(item: Item, mass: f64, viscosity: f64, omega: f64) -> Option<Self> {
        item.variant_fields(&[])?;
        let gas_constant = BOLTZMANN / mass;
        Some(Self {
            gas_constant,
            viscosity,
            temperature: 273.0,
            omega,
            prandtl: MONATOMIC_PRANDTL,
            rotation: None,
        })
    }

    fn custom(item: Item, model: Option<CollisionModel>) -> Option<Self> {
        let keys = [
            "gas_constant",
            "viscosity",
            "temperature",
            "omega",
            "prandtl",
            "rotation",
        ];
        let fields = item.variant_fields(&keys)?;
        let positive = |key, example| fields.require(key, example).and_then(Item::positive);
        let gas_constant = positive("gas_constant", "208.2");
        let viscosity = positive("viscosity", "2.117e-5");
        let temperature = positive("temperature", "273");
        let omega = fields
            .require("omega", "0.81")
            .and_then(|item| item.within(0.5..=1.0));
        let rotation = fields.or("rotation", None, |item| Rotation::read(item).map(Some));
        let usual = rotation
            .flatten()
            .map_or(MONATOMIC_PRANDTL, Rotation::prandtl);
        let prandtl = fields.or("prandtl", usual, |item| {
            let prandtl = item.within(0.5..=1.5)?;
            let is_monatomic = (prandtl - MONATOMIC_PRANDTL).abs() < PRANDTL_ROUNDING;
            if model == Some(CollisionModel::Boltzmann) && !is_monatomic {
                return item.refuse(
                    "the Boltzmann operator has a Prandtl number of 2/3, which cannot be set",
                    "remove `prandtl`, or use `collision: Shakhov`",
                );
            }
            Some(prandtl)
        });
        if model == Some(CollisionModel::Bgk)
            && fields.get("prandtl").is_some()
            && prandtl != Some(1.0)
        {
            item.report.warn(
                "The BGK model has a Prandtl number of 1, so the gas's `prandtl` has no effect. \
                 Use `collision: Shakhov` to keep it.",
            );
        }
        Some(Self {
            gas_constant: gas_constant?,
            viscosity: viscosity?,
            temperature: temperature?,
            omega: omega?,
            prandtl: prandtl?,
            rotation: rotation?,
        })
    }

    /// The rotational degrees of freedom.
    pub fn dof(&self) -> f64 {
        self.rotation.map_or(0.0, |rotation| rotation.dof)
    }

    /// √(γRT).
    pub fn sound_speed(&self, temperature: f64) -> f64 {
        ((5.0 + self.dof()) / (3.0 + self.dof()) * self.gas_constant * temperature).sqrt()
    }

    pub fn molecular_mass(&self) -> f64 {
        BOLTZMANN / self.gas_constant
    }

    /// The solver's units for a free stream of this gas.
    pub fn units(&self, length: f64, density: f64, temperature: f64) -> Units {
        let speed = (2.0 * self.gas_constant * temperature).sqrt();
        Units {
            length,
            density,
            temperature,
            speed,
        }
    }

    /// This gas in the solver's units.
    pub fn scaled(&self, units: &Units) -> GasModel {
        let viscosity = self.viscosity * (units.temperature / self.temperature).powf(self.omega);
        let [translation, internal] = Mode::prandtl_numbers(self.dof(), self.prandtl);
        let rotation = self.rotation.map(|rotation| Mode {
            kind: ModeKind::Rotation,
            dof: rotation.dof,
            collision_number: rotation.collision_number,
            prandtl: internal,
        });
        GasModel::pure(Species {
            viscosity: Vhs {
                reference: viscosity / (units.density * units.speed * units.length),
                omega: self.omega,
            },
            prandtl: if rotation.is_some() {
                translation
            } else {
                self.prandtl
            },
            modes: rotation.into_iter().collect(),
        })
    }

    /// The energy of a unit of mass in each internal mode, with the rotation at this temperature.
    pub(super) fn mode_energies(&self, rotational_temperature: f64) -> Scalars {
        let mut energies = Scalars::default();
        energies[0] = 0.5 * self.dof() * self.gas_constant * rotational_temperature;
        energies
    }

    /// λ / length at this density and temperature.
    pub fn knudsen(&self, length: f64, density: f64, temperature: f64) -> f64 {
        let unit_state = Primitive {
            density: 1.0,
            temperature: 1.0,
            ..Primitive::default()
        };
        self.scaled(&self.units(length, density, temperature))
            .mean_free_path(&unit_state)
    }
}
