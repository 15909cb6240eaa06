//! A 1-D flow, as curves against x.

use super::page::Page;
use super::quantities::{
    DENSITY, PRESSURE, Plotted, TEMPERATURE, adaptation_note, breakdown_axis, title,
};
use super::stored::StoredResults;
use crate::io::OutputError;
use crate::io::chart::{Axis, Chart, Curve, coordinates};
use crate::io::markup::number;
use crate::results::fields::{BREAKDOWN, KINETIC, VELOCITY};

const X_TITLE: &str = "x [m]";

pub fn add(page: &mut Page, stored: &StoredResults) -> Result<(), OutputError> {
    let cells = &stored.cells;
    let x: Vec<f64> = (0..cells.count())
        .map(|cell| cells.center(cell).x)
        .collect();
    page.section("Flow field");
    let velocities = stored.velocities()?;
    let component = |axis: usize| {
        let values: Vec<f64> = velocities.iter().map(|velocity| velocity[axis]).collect();
        Curve::line(["along x", "along y"][axis], &x, &values)
    };
    let is_sheared = velocities.iter().any(|velocity| velocity.y != 0.0);
    let components = (0..=usize::from(is_sheared)).map(component).collect();
    let mut charts = vec![Chart::new(&title(VELOCITY), X_TITLE, components)];
    for plotted in Plotted::all(stored) {
        charts.push(chart(
            &plotted,
            vec![Curve::line("", &x, &stored.field(plotted.quantity.name)?)],
        ));
    }
    page.drawings(charts.iter().map(Chart::svg));
    add_series(page, stored, &x)?;

    page.section("Adaptation");
    page.note(&adaptation_note(stored));
    let (kinetic, breakdown) = (stored.field(KINETIC.name)?, stored.field(BREAKDOWN.name)?);
    let profile = |title, values: &[f64], y| {
        Chart {
            y,
            ..Chart::new(title, X_TITLE, vec![Curve::line("", &x, values)])
        }
        .svg()
    };
    page.drawings([
        profile(
            "Kinetic cells: 1, and continuum: 0",
            &kinetic,
            Axis::linear([0.0, 1.0]),
        ),
        profile(BREAKDOWN.title, &breakdown, breakdown_axis(&breakdown)),
    ]);
    Ok(())
}

fn chart(plotted: &Plotted, curves: Vec<Curve>) -> Chart {
    Chart {
        y: plotted.axis(coordinates(&curves, 1)),
        ..Chart::new(&plotted.title(), X_TITLE, curves)
    }
}

/// Adds charts with a curve for each snapshot of a transient run.
fn add_series(page: &mut Page, stored: &StoredResults, x: &[f64]) -> Result<(), OutputError> {
    let (quantities, snapshots) = ([DENSITY, TEMPERATURE, PRESSURE], stored.snapshots()?);
    if snapshots.len() < 2 {
        return Ok(());
    }
    let mut curves = [(); 3].map(|()| Vec::new());
    for (time, file) in snapshots {
        let fields = stored.snapshot(
            &file,
            quantities.each_ref().map(|plotted| plotted.quantity.name),
        )?;
        for (curves, values) in curves.iter_mut().zip(fields) {
            curves.push(Curve::line(
                &format!("t = {} s", number(time, 4)),
                x,
                &values,
            ));
        }
    }
    page.subsection("Through time");
    page.drawings(
        quantities
            .iter()
            .zip(curves)
            .map(|(plotted, curves)| chart(plotted, curves).svg()),
    );
    Ok(())
}
