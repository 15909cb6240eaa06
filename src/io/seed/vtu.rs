//! The flow in a `flow.vtu` and its `summary.json`, for a folder that has no checkpoint.

use super::donor::Donor;
use crate::base::text::read_file;
use crate::gas::{ModeKind, Primitive, Scalars};
use crate::io::checkpoint::CaseSignature;
use crate::io::names::{FLOW_VTU, SUMMARY_JSON};
use crate::io::read::{SUMMARY_LIMIT_MB, VTU_LIMIT_MB, Vtu};
use crate::results::fields::{DENSITY, TEMPERATURE, VELOCITY};
use serde::Deserialize;
use std::path::Path;

#[derive(Deserialize)]
struct Summary {
    dimension: usize,
    axisymmetric: bool,
    residual: f64,
    time: f64,
    flow: Flow,
}

#[derive(Deserialize)]
struct Flow {
    density: f64,
    temperature: f64,
    pressure: f64,
    velocity: [f64; 3],
    knudsen: f64,
}

/// The state of each cell, in the units of `flow`, as [`Donor::states`] needs it.
fn states(vtu: &Vtu, flow: &Flow, cells: usize) -> Option<Vec<Primitive>> {
    let scalars = |name| vtu.numbers(name).ok();
    let (densities, temperatures) = (scalars(DENSITY.name)?, scalars(TEMPERATURE.name)?);
    let velocities = vtu.vectors(VELOCITY.name).ok()?;
    let modes: Vec<_> = ModeKind::ALL
        .iter()
        .filter_map(|kind| scalars(kind.temperature_name()))
        .collect();
    let speed = (2.0 * flow.pressure / flow.density).sqrt();
    let state = |cell: usize| {
        let mut scalars = Scalars::default();
        for (scalar, temperature) in scalars.0.iter_mut().enumerate() {
            *temperature = modes.get(scalar).unwrap_or(&temperatures).get(cell)? / flow.temperature;
        }
        Some(Primitive {
            density: densities.get(cell)? / flow.density,
            velocity: velocities.get(cell)? / speed,
            temperature: temperatures.get(cell)? / flow.temperature,
            scalars,
        })
    };
    (0..cells).map(state).collect()
}

/// Reads the flow in `folder`. The error is a phrase about `flow.vtu`.
pub(super) fn read(folder: &Path) -> Result<Donor, String> {
    let summary = read_file(&folder.join(SUMMARY_JSON), SUMMARY_LIMIT_MB)
        .and_then(|bytes| serde_json::from_slice(&bytes).map_err(|error| error.to_string()));
    let summary: Summary =
        summary.map_err(|cause| format!("the {SUMMARY_JSON} beside it is of no use: {cause}"))?;
    let bytes = read_file(&folder.join(FLOW_VTU), VTU_LIMIT_MB)?;
    let cells = Vtu::new(bytes).ok().and_then(|vtu| {
        let cells = vtu.cells().ok().filter(|cells| cells.count() > 0)?;
        let centers: Vec<_> = (0..cells.count()).map(|cell| cells.center(cell)).collect();
        Some((states(&vtu, &summary.flow, centers.len())?, centers))
    });
    let (states, centers) = cells.ok_or("it is damaged, or another program has written it")?;

    let (mut signature, flow) = (CaseSignature::default(), summary.flow);
    signature.add("mesh.dimension", [summary.dimension as f64]);
    signature.add_words("mesh.axisymmetric", summary.axisymmetric);
    signature.add_words(
        "run",
        if summary.time > 0.0 {
            "Transient"
        } else {
            "Steady"
        },
    );
    signature.add("flow.density", [flow.density]);
    signature.add("flow.temperature", [flow.temperature]);
    signature.add("flow.pressure", [flow.pressure]);
    signature.add("flow.velocity", flow.velocity);
    signature.add("flow.knudsen", [flow.knudsen]);
    Ok(Donor {
        signature,
        centers,
        states,
        residual: summary.residual,
    })
}
