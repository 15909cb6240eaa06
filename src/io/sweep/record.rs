//! What the table and the plot of a sweep know of each point.

use crate::results::{Inputs, Loads, Summary};

/// One point, as the table and the plot show it.
pub struct PointRecord<'a> {
    /// One for each key, as the user wrote it.
    pub values: &'a [String],
    pub folder: &'a str,
    pub inputs: &'a Inputs,
    /// Whether its results could not be written.
    pub has_failed: bool,
    /// That of its last run, if it has had one.
    pub summary: Option<&'a Summary>,
}

impl PointRecord<'_> {
    /// The summary, if its loads are an answer.
    pub(super) fn answer(&self) -> Option<&Summary> {
        self.summary.filter(|summary| summary.status.is_complete())
    }

    /// The sum of a load over all walls, if there are any.
    fn of_walls(&self, load: impl Fn(&Loads) -> Option<f64>) -> Option<f64> {
        let (summary, walls) = (self.answer()?, &self.inputs.walls);
        walls.first()?;
        walls
            .iter()
            .map(|wall| load(summary.boundaries.get(wall)?))
            .sum()
    }

    /// cd, cl and ch of all walls together. The last is their heat over qU and the reference area.
    pub fn coefficients(&self) -> [Option<f64>; 3] {
        let heat = self
            .answer()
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

/// A value that is one finite number.
pub fn as_number(value: &str) -> Option<f64> {
    value.parse().ok().filter(|number: &f64| number.is_finite())
}
