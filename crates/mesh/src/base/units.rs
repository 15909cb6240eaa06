//! The solver's dimensionless units.

/// The size of each of the solver's units, in the case's own.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    /// The reference length.
    pub length: f64,
    /// The density of `flow`.
    pub density: f64,
    /// The temperature of `flow`.
    pub temperature: f64,
    /// √(2RT) of `flow`.
    pub speed: f64,
}

impl Units {
    /// The time that `speed` takes to cross `length`.
    pub fn time(&self) -> f64 {
        self.length / self.speed
    }

    /// A `time` of the solver in the case's unit. It is rounded to 14 digits, so that the times that
    /// the case gave come back as they were written.
    pub fn clock(&self, time: f64) -> f64 {
        let time = time * self.time();
        format!("{time:.13e}").parse().unwrap_or(time)
    }
}
