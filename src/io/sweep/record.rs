//! What the table and the plot of a sweep know of each point.

use crate::results::{Inputs, Loads, Summary};

/// One point of a sweep, as the table and the plot show it.
pub struct PointRecord<'a> {
    /// The value of each varied key, as the user wrote it.
    pub values: &'a [String],
    pub folder: &'a str,
    pub inputs: &'a Inputs,
    /// Whether its results could not be written.
    pub has_failed: bool,
    /// The summary of the point's last run, if it has had one.
    pub summary: Option<&'a Summary>,
}

impl PointRecord<'_> {
    /// The summary, if the run converged or finished.
    pub(super) fn complete_summary(&self) -> Option<&Summary> {
        self.summary.filter(|summary| summary.status.is_complete())
    }

    /// The sum of a load over all walls, if there are any.
    fn of_walls(&self, load: impl Fn(&Loads) -> Option<f64>) -> Option<f64> {
        let (summary, walls) = (self.complete_summary()?, &self.inputs.walls);
        walls.first()?;
        walls
            .iter()
            .map(|wall| load(summary.boundaries.get(wall)?))
            .sum()
    }

    /// cd, cl and ch of all walls together. ch is their heat divided by qU and by the reference
    /// area.
    pub fn coefficients(&self) -> [Option<f64>; 3] {
        let heat = self
            .complete_summary()
            .zip(self.of_walls(|loads| loads.cd.and(Some(loads.heat))));
        let ch = heat.map(|(Summary { flow, .. }, heat)| {
            let speed = flow
                .velocity
                .iter()
                .fold(0.0, |speed: f64, part| speed.hypot(*part));
            heat / (0.5 * flow.density * speed.powi(3) * self.inputs.reference.area)
        });
        [
            self.of_walls(|loads| loads.cd),
            self.of_walls(|loads| loads.cl),
            ch,
        ]
    }
}

/// `value` as a number, if it is a single finite one.
pub fn as_number(value: &str) -> Option<f64> {
    value.parse().ok().filter(|number: &f64| number.is_finite())
}
