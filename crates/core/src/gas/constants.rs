//! The gas constant and the heat capacities of translation, in the solver's units.
//!
//! The free stream has ρ = T = 1, and the unit of speed is its √(2RT), so R = ½. No other folder
//! knows these values: it asks a state or the [`GasModel`](super::GasModel).

/// The gas constant.
pub const R: f64 = 0.5;
/// The heat capacity of translation at constant volume.
pub const CV: f64 = 1.5 * R;
/// The heat capacity of translation at constant pressure.
pub const CP: f64 = 2.5 * R;
/// The ratio of specific heats with the internal modes frozen.
pub const GAMMA: f64 = 5.0 / 3.0;
