//! The text and the tables of the report: how the run ended, its warnings, its loads and its
//! inputs.

use super::page::{Heading, Page};
use super::stored::StoredResults;
use crate::io::markup::{count, number, unit, vector};
use crate::results::{Loads, Opening, Status, Summary};

pub fn heading(stored: &StoredResults) -> Heading {
    let summary = &stored.summary;
    let folder = stored.folder.canonicalize().unwrap_or_default();
    let name = match &summary.case {
        Some(case) => case.name.clone(),
        None => folder
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into(),
    };
    let shape = match summary.dimension {
        2 if summary.axisymmetric => "axisymmetric",
        2 => "plane",
        1 => "1-D",
        _ => "3-D",
    };
    let cells = count(summary.cells);
    let description = match stored.is_transient() {
        true => format!(
            "Transient {shape} flow on {cells} cells, at t = {} s",
            number(summary.time, 6)
        ),
        false => format!("Steady {shape} flow on {cells} cells"),
    };
    let (status, alert) = status_and_alert(stored);
    Heading {
        name,
        description,
        status,
        alert,
        figures: figures(stored),
        footer: format!(
            "Solved by augks {}. Units are SI, or those of a Custom gas. The folder of results has \
             every number in full.",
            summary.version
        ),
    }
}

/// The status in a word or two, and an alert if the run did not converge or finish.
fn status_and_alert(stored: &StoredResults) -> (&'static str, Option<String>) {
    let summary = &stored.summary;
    let (done, residual) = (count(summary.iterations()), number(summary.residual, 3));
    let state = match stored.is_transient() {
        true => format!(
            "after {done} steps, before its end time. All that follows is at t = {} s",
            number(summary.time, 6)
        ),
        false => format!(
            "after {done} iterations, with a residual of {residual}. It did not converge, so the \
             loads and the pictures below are not the answer"
        ),
    };
    let (status, event) = match summary.status {
        Status::Converged => return ("converged", None),
        Status::Finished => return ("finished", None),
        Status::NotConverged => ("not converged", "reached its iteration limit"),
        Status::Interrupted => ("interrupted", "was interrupted"),
        Status::OutOfMemory => ("out of memory", "ran out of memory"),
        Status::Diverged => ("diverged", "diverged"),
    };
    (status, Some(format!("This run {event} {state}.")))
}

/// The key figures: the numbers of the flow and, if the run converged or finished, the loads of all
/// walls together.
fn figures(stored: &StoredResults) -> Vec<(String, String)> {
    let (summary, flow) = (&stored.summary, &stored.summary.flow);
    let mut figures = vec![("Knudsen number".to_owned(), flow.knudsen)];
    if stored.has_stream() {
        figures.insert(0, ("Mach number".into(), flow.mach));
        figures.push(("Reynolds number".into(), flow.reynolds));
    } else {
        figures.push(("Pressure [Pa]".into(), flow.pressure));
        figures.push(("Temperature [K]".into(), flow.temperature));
    }
    let mut figures: Vec<_> = figures
        .into_iter()
        .map(|(label, x)| (label, number(x, 4)))
        .collect();
    if summary.status.is_complete() && !stored.walls.each.is_empty() {
        let total = |of: fn(&Loads) -> Option<f64>| -> Option<f64> {
            let walls = stored.walls.each.iter();
            walls.map(|wall| of(&summary.boundaries[&wall.name])).sum()
        };
        let coefficients = [
            ("Drag", "cd", total(|of| of.cd)),
            ("Lift", "cl", total(|of| of.cl)),
        ];
        let largest = coefficients
            .iter()
            .filter_map(|all| all.2)
            .fold(0.0, |most, x| x.abs().max(most));
        for (load, symbol, value) in coefficients {
            // A lift that is negligible beside the drag is the numerical error of a symmetric flow.
            let value = value.filter(|value| value.abs() >= 1e-4 * largest);
            figures.extend(value.map(|x| (format!("{load} of the walls, {symbol}"), number(x, 4))));
        }
        let label = format!("Heat to the walls [{}]", unit(summary.units().heat));
        figures.extend(total(|of| Some(of.heat)).map(|heat| (label, number(heat, 4))));
    }
    figures
}

/// Adds the sections of the warnings and the loads.
pub fn add_results(page: &mut Page, stored: &StoredResults) {
    let summary = &stored.summary;
    page.section("Warnings");
    if summary.warnings.is_empty() {
        page.note("The run gave none.");
    }
    summary
        .warnings
        .iter()
        .for_each(|warning| page.warning(warning));

    page.section("Loads");
    if !summary.status.is_complete() {
        page.warning("These are the loads where the run stopped, and not its answer.");
    }
    let extent = match summary.dimension {
        1 => "per square metre",
        2 if summary.axisymmetric => "for the full revolution",
        2 => "per metre of depth",
        _ => "for the meshed part",
    };
    let coefficients = match stored.has_stream() {
        true => "Forces use the absolute pressure; cd and cl use p\u{a0}−\u{a0}p∞.",
        false => {
            "Forces use the absolute pressure. The reference flow is at rest, so there are no coefficients."
        }
    };
    page.note(&format!(
        "What the gas does to each boundary, {extent}. Heat and mass are positive out of the gas. {coefficients}"
    ));
    let mut boundaries: Vec<_> = summary.boundaries.iter().collect();
    boundaries.sort_by_key(|(name, _)| !stored.is_wall(name));
    let mut headings = vec!["boundary".to_owned()];
    let first = boundaries
        .iter()
        .take(1)
        .flat_map(|(_, loads)| columns(summary, loads));
    headings.extend(first.map(|(heading, _)| unit(&heading)));
    let row = |(name, loads): (&String, &Loads)| {
        let values = columns(summary, loads).map(|(_, value)| number(value, 5));
        [name.clone()].into_iter().chain(values).collect()
    };
    page.table(
        &headings,
        &boundaries.into_iter().map(row).collect::<Vec<_>>(),
    );
    add_throughput(page, summary);
}

/// Adds the throughput of each opening and the conductance, if the flow is an internal one.
fn add_throughput(page: &mut Page, summary: &Summary) {
    let Some(flow) = &summary.internal_flow else {
        return;
    };
    page.subsection("Throughput");
    let heading = |of: &str| unit(&format!("throughput [{}]", summary.per_extent(of)));
    let row = |(name, opening): (&String, &Opening)| {
        let figures = [
            opening.mbar_litres_per_second(),
            opening.sccm(),
            opening.temperature,
        ];
        [name.clone()]
            .into_iter()
            .chain(figures.map(|x| number(x, 5)))
            .collect()
    };
    page.table(
        &[
            "opening".into(),
            heading("mbar l/s"),
            heading("sccm"),
            "at [K]".into(),
        ],
        &flow.openings.iter().map(row).collect::<Vec<_>>(),
    );
    if let Some(conductance) = flow.conductance {
        let litres = unit(&summary.per_extent("l/s"));
        page.note(&format!(
            "The conductance between the openings is {} {litres}.",
            number(1e3 * conductance, 5)
        ));
    }
}

fn columns(summary: &Summary, loads: &Loads) -> impl Iterator<Item = (String, f64)> + use<> {
    let rest = [
        ("peak heat flux [W/m2]", Some(loads.peak_heat_flux)),
        ("cd", loads.cd),
        ("cl", loads.cl),
    ];
    let rest = rest
        .into_iter()
        .filter_map(|(heading, value)| Some((heading.into(), value?)));
    summary.tabulate(loads).into_iter().chain(rest)
}

fn property(label: &str, value: String) -> [String; 2] {
    [label.into(), value]
}

pub fn add_inputs(page: &mut Page, stored: &StoredResults) {
    let summary = &stored.summary;
    page.section("Inputs");
    let mut lists = vec![
        ("The reference flow", flow_properties(summary)),
        ("The run", run_properties(stored)),
    ];
    let Some(case) = &summary.case else {
        page.properties(&lists);
        return page
            .note("These results do not record their case. Solve it again to have it here.");
    };
    let area = match summary.dimension {
        1 => "",
        2 if !summary.axisymmetric => " m",
        _ => " m²",
    };
    let reference = vec![
        property("reference length", number(case.reference.length, 6) + " m"),
        property("reference area", number(case.reference.area, 6) + area),
        property(
            "centre of moments",
            vector(&case.reference.moment_center, summary.dimension.max(2)) + " m",
        ),
        property("mesh checksum", case.mesh_checksum.clone()),
    ];
    lists.insert(1, ("The geometry", reference));
    page.properties(&lists);
    page.subsection("The case as it was solved");
    page.listing(&case.inputs);
}

fn flow_properties(summary: &Summary) -> Vec<[String; 2]> {
    let flow = &summary.flow;
    vec![
        property("density", number(flow.density, 5) + " kg/m³"),
        property("temperature", number(flow.temperature, 5) + " K"),
        property("pressure", number(flow.pressure, 5) + " Pa"),
        property(
            "velocity",
            vector(&flow.velocity, summary.dimension.max(2)) + " m/s",
        ),
        property("Mach number", number(flow.mach, 5)),
        property("Knudsen number", number(flow.knudsen, 5)),
        property("Reynolds number", number(flow.reynolds, 5)),
    ]
}

fn run_properties(stored: &StoredResults) -> Vec<[String; 2]> {
    let summary = &stored.summary;
    let [continuum, kinetic] =
        [summary.continuum_iterations, summary.kinetic_iterations].map(count);
    let progress = match stored.is_transient() {
        true => [
            property("time steps", kinetic),
            property("time reached", number(summary.time, 6) + " s"),
        ],
        false => [
            property(
                "iterations",
                format!("{continuum} continuum, {kinetic} kinetic"),
            ),
            property("residual", number(summary.residual, 3)),
        ],
    };
    let sizes = [
        property("scheme", summary.scheme.to_uppercase()),
        property("cells", count(summary.cells)),
        property("kinetic cells", count(summary.kinetic_cells)),
        property("discrete velocities", count(summary.velocities)),
    ];
    let time = property("time to solve", number(summary.seconds, 3) + " s");
    let balance = summary
        .balance
        .filter(|_| !stored.is_transient())
        .map(|balance| {
            let [mass, energy] = [balance.mass, balance.energy].map(|share| number(share, 2));
            property("balance", format!("{mass} in mass, {energy} in energy"))
        });
    sizes
        .into_iter()
        .chain(progress)
        .chain(balance)
        .chain([time])
        .collect()
}
