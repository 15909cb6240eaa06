//! The outputs of vacuum work: throughput, conductance and incident flux.

use crate::cells::Cells;
use crate::flows::{ARGON, Flow};
use crate::support::{Fill, Grid, assert_close};
use std::f64::consts::PI;

const BOLTZMANN: f64 = 1.380649e-23;

/// A slit 1 cm wide and with no length, between argon at 1e-4 Pa and a vacuum. Every scheme must report it alike.
#[test]
fn an_orifice_has_the_textbook_throughput_and_incident_flux() {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Argon,
        flow: (pressure: 1e-4, temperature: 300),
        boundaries: {"left": Inflow(pressure: 1e-4, temperature: 300), "right": Vacuum,
                     "bottom": Wall(temperature: 300, accommodation: 0), "top": Symmetry},
    )"#;
    let flow = Flow::new(
        CASE,
        &Grid::new(3, 3, Fill::Quadrilaterals).msh(|s, t| [0.01 * s, 0.01 * t]),
    );
    let (speed, molecules) = (
        (ARGON * 300.0 / (2.0 * PI)).sqrt(),
        1e-4 / (BOLTZMANN * 300.0),
    );
    for scheme in ["scheme=Augks", "scheme=Ugks"] {
        let outcome = flow.attempt(1, &[scheme]);
        let litres = 1e3 * speed * 0.01;
        assert_close(outcome.exits(0).figures("conductance:")[0], litres, 0.005);
        let table = outcome.stdout.split_once("\n\n").unwrap().1;
        let row = table
            .lines()
            .find_map(|line| line.strip_prefix("right"))
            .unwrap();
        let figures: Vec<f64> = row
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect();
        assert_close(figures[0], litres * 1e-6, 0.005);
        assert_close(
            figures[1],
            litres * 1e3 * 60.0 * (1e-4 / 101_325.0) * (273.15 / 300.0),
            0.005,
        );

        let [walls, openings] =
            ["surface", "openings"].map(|name| flow.sandbox.table(&format!("out/{name}.csv")));
        assert_eq!(
            openings.header,
            [&walls.header[..], &["mass_flux".into()]].concat()
        );
        assert_eq!(
            openings.texts("temperature"),
            ["300", "300", "300", "", "", ""]
        );
        assert_close(
            openings.numbers("incident_flux")[4],
            molecules * speed,
            0.01,
        );
        assert_close(
            openings.numbers("mass_flux")[1],
            -1e-4 / (ARGON * 300.0) * speed,
            0.01,
        );
        assert_close(
            walls.numbers("incident_flux")[1],
            0.5 * molecules * speed,
            0.01,
        );
        assert_close(
            Cells::last(&flow.sandbox).field("number_density")[4],
            0.5 * molecules,
            0.01,
        );
    }
    flow.sandbox.run(&["report", "out"]).exits(0);
    let page = flow.sandbox.read("out/report.html");
    assert!(page.contains("sccm") && page.contains("The conductance between the openings is"));

    // While the slit fills, what enters is not what leaves.
    let filling = flow.solve(&["run.end_time=1e-6"]);
    assert!(filling["internal_flow"]["conductance"].is_null());
    assert!(filling["internal_flow"]["openings"]["left"].is_object());
}

/// In dense gas at rest, the molecules strike a wall at the rate p/√(2πmkT).
#[test]
fn continuum_cells_report_their_incident_flux() {
    let flow = Flow::plates(
        "Wall(temperature: 273)",
        "Wall(temperature: 273)",
        "Symmetry",
        2,
        Fill::Mixed,
    );
    flow.solve(&["scheme=Gks"]);
    for flux in flow
        .sandbox
        .table("out/surface.csv")
        .numbers("incident_flux")
    {
        assert_close(flux, 1.2944e22 * (ARGON * 273.0 / (2.0 * PI)).sqrt(), 1e-6);
    }
}
