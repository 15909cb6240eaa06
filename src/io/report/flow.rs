//! Pictures of a 2-D flow, or of a cut through a 3-D one.

use super::page::Page;
use super::palette::{Palette, WARM};
use super::quantities::{DENSITY, MACH, Plotted, adaptation_remark, breakdown_axis};
use super::raster::Smooth;
use super::sheet::{Plane, Sheet};
use super::stored::StoredResults;
use super::streamlines;
use super::view::View;
use crate::base::Vec3;
use crate::io::OutputError;
use crate::io::markup::number;
use crate::results::fields::{BREAKDOWN, KINETIC};

/// Streamlines leave out gas that is slower than this, over the fastest or over √(p/ρ).
const SLOW: f64 = 1e-4;
const STILL: f64 = 1e-10;

/// A sheet, and the views of it.
struct Gallery {
    sheet: Sheet,
    views: Vec<View>,
    plane: Option<Plane>,
}

pub fn add(page: &mut Page, stored: &StoredResults) -> Result<(), OutputError> {
    let gallery = Gallery::new(stored);
    let field = |name| Ok::<_, OutputError>(gallery.sheet.pick(&stored.field(name)?));
    page.section("Flow field");
    page.note(&match &gallery.plane {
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
        let palette = Palette::new(plotted.ramp, plotted.axis(values.iter().copied()));
        let smooth = gallery.smooth(&palette, &values);
        let lines = match plotted.quantity.name == MACH.quantity.name {
            true => gallery.streamlines(stored)?,
            false => vec![String::new(); gallery.views.len()],
        };
        for (view, lines) in gallery.views.iter().zip(lines) {
            pictures.push(view.picture(&plotted.title(), &palette, |hit| smooth.at(hit), &lines));
        }
    }
    page.drawings(pictures);
    add_series(page, stored, &gallery)?;

    page.section("Adaptation");
    page.note(&adaptation_remark(stored));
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
        gallery.views.iter().map(draw).collect::<Vec<_>>()
    }));
    Ok(())
}

/// The density in a transient run's snapshots.
fn add_series(
    page: &mut Page,
    stored: &StoredResults,
    gallery: &Gallery,
) -> Result<(), OutputError> {
    let mut series = Vec::new();
    for (time, file) in stored.snapshots()? {
        series.push((
            time,
            gallery
                .sheet
                .pick(&stored.snapshot(&file, [DENSITY.quantity.name])?[0]),
        ));
    }
    if series.len() < 2 {
        return Ok(());
    }
    page.subsection("Through time");
    let all = series.iter().flat_map(|(_, values)| values).copied();
    let palette = Palette::new(DENSITY.ramp, DENSITY.axis(all));
    page.drawings(series.iter().map(|(time, values)| {
        let title = format!("{} at t = {} s", DENSITY.title(), number(*time, 4));
        let smooth = gallery.smooth(&palette, values);
        gallery.views[0].picture(&title, &palette, |hit| smooth.at(hit), "")
    }));
    Ok(())
}

impl Gallery {
    fn new(stored: &StoredResults) -> Self {
        let (plane, walls) = (
            (stored.summary.dimension == 3).then(|| Plane::through(stored)),
            &stored.walls.faces.points,
        );
        let (sheet, walls, names) = match &plane {
            Some(plane) => (
                Sheet::cut(&stored.cells, plane),
                walls.iter().map(|&point| plane.flatten(point)).collect(),
                plane.axes().map(|axis| ["x", "y", "z"][axis]),
            ),
            None => (
                Sheet::whole(&stored.cells),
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
            views: View::all(&sheet, &walls, names),
            sheet,
            plane,
        }
    }

    /// How far up the bar of `palette` the `values` of the polygons are.
    fn smooth(&self, palette: &Palette, values: &[f64]) -> Smooth {
        let fractions = values.iter().map(|&value| palette.fraction(value));
        Smooth::new(&self.sheet.polygons, fractions.collect())
    }

    /// Their SVG for each view.
    fn streamlines(&self, stored: &StoredResults) -> Result<Vec<String>, OutputError> {
        let (velocities, flow) = (self.sheet.pick(&stored.velocities()?), &stored.summary.flow);
        let fastest = velocities.iter().map(Vec3::norm).fold(0.0, f64::max);
        let stillness = (SLOW * fastest).max(STILL * (flow.pressure / flow.density).sqrt());
        let velocity = self.plane.as_ref().map_or([0, 1], Plane::axes).map(|axis| {
            Smooth::new(
                &self.sheet.polygons,
                velocities.iter().map(|velocity| velocity[axis]).collect(),
            )
        });
        Ok(self
            .views
            .iter()
            .map(|view| streamlines::draw(view, &velocity, stillness))
            .collect())
    }
}
