//! A 1-D flow, as curves against x.

use super::page::Page;
use super::quantities::{
    BREAKDOWN_TITLE, DENSITY, PRESSURE, Quantity, TEMPERATURE, adaptation_remark, breakdown_axis,
};
use super::stored::Stored;
use crate::io::OutputError;
use crate::io::chart::{Axis, Chart, Curve, coordinates};
use crate::io::markup::number;

const X_TITLE: &str = "x [m]";

pub fn add(page: &mut Page, stored: &Stored) -> Result<(), OutputError> {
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
    let mut charts = vec![Chart::new("Velocity [m/s]", X_TITLE, components)];
    for quantity in Quantity::all(stored) {
        charts.push(chart(
            &quantity,
            vec![Curve::line("", &x, &stored.field(quantity.name)?)],
        ));
    }
    page.drawings(charts.iter().map(Chart::svg));
    add_series(page, stored, &x)?;

    page.section("Adaptation");
    page.note(&adaptation_remark(stored));
    let (kinetic, breakdown) = (stored.field("kinetic")?, stored.field("breakdown")?);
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
        profile(BREAKDOWN_TITLE, &breakdown, breakdown_axis(&breakdown)),
    ]);
    Ok(())
}

fn chart(quantity: &Quantity, curves: Vec<Curve>) -> Chart {
    Chart {
        y: quantity.axis(coordinates(&curves, 1)),
        ..Chart::new(quantity.title, X_TITLE, curves)
    }
}

/// A curve for each of a transient run's snapshots.
fn add_series(page: &mut Page, stored: &Stored, x: &[f64]) -> Result<(), OutputError> {
    let (quantities, snapshots) = ([DENSITY, TEMPERATURE, PRESSURE], stored.snapshots()?);
    if snapshots.len() < 2 {
        return Ok(());
    }
    let mut curves = [(); 3].map(|()| Vec::new());
    for (time, file) in snapshots {
        let fields = stored.snapshot(&file, quantities.each_ref().map(|quantity| quantity.name))?;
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
            .map(|(quantity, curves)| chart(quantity, curves).svg()),
    );
    Ok(())
}
