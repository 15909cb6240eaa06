//! Pictures of a 2-D flow, or of a cut through a 3-D one.

use super::page::Page;
use super::palette::{Palette, WARM};
use super::quantities::{DENSITY, MACH, Plotted, adaptation_note, breakdown_axis};
use super::raster::Interpolant;
use super::slice::{Plane, Slice};
use super::stored::StoredResults;
use super::streamlines;
use super::view::View;
use crate::base::Vec3;
use crate::io::OutputError;
use crate::io::markup::number;
use crate::results::fields::{BREAKDOWN, KINETIC};

/// Streamlines stop in gas that is slower than `SLOW` times the greatest speed, or `STILL` times
/// √(p/ρ).
const SLOW: f64 = 1e-4;
const STILL: f64 = 1e-10;

/// The slice of the flow that is drawn, and the views of it.
struct FlowViews {
    slice: Slice,
    views: Vec<View>,
    plane: Option<Plane>,
}

pub fn add(page: &mut Page, stored: &StoredResults) -> Result<(), OutputError> {
    let flow = FlowViews::new(stored);
    let field = |name| Ok::<_, OutputError>(flow.slice.pick(&stored.field(name)?));
    page.section("Flow field");
    page.note(&match &flow.plane {
        Some(plane) => format!(
            "In the plane {plane}. The streamlines are those of the velocity in that plane."
        ),
        None => {
            "The colours run smoothly between the values of the cells. White is outside the gas."
                .into()
        }
    });
    let mut pictures = Vec::new();
    for plotted in Plotted::all(stored) {
        let values = field(plotted.quantity.name)?;
        let palette = Palette::new(plotted.colour_map, plotted.axis(values.iter().copied()));
        let interpolant = flow.interpolant(&palette, &values);
        let lines = match plotted.quantity.name == MACH.quantity.name {
            true => flow.streamlines(stored)?,
            false => vec![String::new(); flow.views.len()],
        };
        for (view, lines) in flow.views.iter().zip(lines) {
            pictures.push(view.picture(
                &plotted.title(),
                &palette,
                |hit| interpolant.at(hit),
                &lines,
            ));
        }
    }
    page.drawings(pictures);
    add_series(page, stored, &flow)?;

    page.section("Adaptation");
    page.note(&adaptation_note(stored));
    let (kinetic, breakdown) = (field(KINETIC.name)?, field(BREAKDOWN.name)?);
    let maps = [
        (KINETIC.title, Palette::of_adaptation(), kinetic),
        (
            BREAKDOWN.title,
            Palette::new(WARM, breakdown_axis(&breakdown)),
            breakdown,
        ),
    ];
    page.drawings(maps.iter().flat_map(|(title, palette, values)| {
        let draw = |view: &View| {
            view.picture(
                title,
                palette,
                |hit| palette.fraction(values[hit.polygon as usize]),
                "",
            )
        };
        flow.views.iter().map(draw).collect::<Vec<_>>()
    }));
    Ok(())
}

/// Adds pictures of the density in a transient run's snapshots.
fn add_series(
    page: &mut Page,
    stored: &StoredResults,
    flow: &FlowViews,
) -> Result<(), OutputError> {
    let mut series = Vec::new();
    for (time, file) in stored.snapshots()? {
        series.push((
            time,
            flow.slice
                .pick(&stored.snapshot(&file, [DENSITY.quantity.name])?[0]),
        ));
    }
    if series.len() < 2 {
        return Ok(());
    }
    page.subsection("Through time");
    let all = series.iter().flat_map(|(_, values)| values).copied();
    let palette = Palette::new(DENSITY.colour_map, DENSITY.axis(all));
    page.drawings(series.iter().map(|(time, values)| {
        let title = format!("{} at t = {} s", DENSITY.title(), number(*time, 4));
        let interpolant = flow.interpolant(&palette, values);
        flow.views[0].picture(&title, &palette, |hit| interpolant.at(hit), "")
    }));
    Ok(())
}

impl FlowViews {
    fn new(stored: &StoredResults) -> Self {
        let (plane, walls) = (
            (stored.summary.dimension == 3).then(|| Plane::through(stored)),
            &stored.walls.faces.points,
        );
        let (slice, walls, names) = match &plane {
            Some(plane) => (
                Slice::cut(&stored.cells, plane),
                walls.iter().map(|&point| plane.flatten(point)).collect(),
                plane.axes().map(|axis| ["x", "y", "z"][axis]),
            ),
            None => (
                Slice::whole(&stored.cells),
                walls.clone(),
                [
                    "x",
                    if stored.summary.axisymmetric {
                        "r"
                    } else {
                        "y"
                    },
                ],
            ),
        };
        Self {
            views: View::all(&slice, &walls, names),
            slice,
            plane,
        }
    }

    /// Interpolates the position on the colour bar of `palette`, given a value for each polygon.
    fn interpolant(&self, palette: &Palette, values: &[f64]) -> Interpolant {
        let fractions = values.iter().map(|&value| palette.fraction(value));
        Interpolant::new(&self.slice.polygons, fractions.collect())
    }

    /// The streamlines in each view, as SVG elements.
    fn streamlines(&self, stored: &StoredResults) -> Result<Vec<String>, OutputError> {
        let (velocities, flow) = (self.slice.pick(&stored.velocities()?), &stored.summary.flow);
        let fastest = velocities.iter().map(Vec3::norm).fold(0.0, f64::max);
        let least_speed = (SLOW * fastest).max(STILL * (flow.pressure / flow.density).sqrt());
        let velocity = self.plane.as_ref().map_or([0, 1], Plane::axes).map(|axis| {
            Interpolant::new(
                &self.slice.polygons,
                velocities.iter().map(|velocity| velocity[axis]).collect(),
            )
        });
        Ok(self
            .views
            .iter()
            .map(|view| streamlines::draw(view, &velocity, least_speed))
            .collect())
    }
}
