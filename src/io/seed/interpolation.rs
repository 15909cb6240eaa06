//! Interpolates a flow to another mesh, and scales it to other conditions.

use super::donor::Donor;
use crate::base::{BoxTree, Vec3};
use crate::case::Case;
use crate::gas::{Primitive, Variables};
use crate::io::checkpoint::{CaseSignature, SignatureValue};
use crate::mesh::{CellId, Mesh};
use crate::solver::{Goal, Seed};

/// A donor flow counts as similar to the new one if its residual is below `SETTLED`, its
/// temperatures, pressures and speeds are within the factor `ALIKE`, and its Knudsen number is
/// within the factor `ALIKE_KNUDSEN`.
const SETTLED: f64 = 0.03;
const ALIKE: f64 = 1.6;
const ALIKE_KNUDSEN: f64 = 4.0;

/// The most that bringing a stream to rest adds to T, in units of U², and to p, in units of ρU².
const HEATING: f64 = 0.4;
const RAM: f64 = 1.0;

/// The `flow` of a case, in its own units.
struct Stream {
    density: f64,
    temperature: f64,
    /// The most probable thermal speed, √(2RT).
    speed: f64,
    /// The velocity, in units of `speed`.
    velocity: Vec3,
}

impl Stream {
    fn of(signature: &CaseSignature) -> Option<Self> {
        let [density] = signature.numbers("flow.density")?;
        let [temperature] = signature.numbers("flow.temperature")?;
        let [pressure] = signature.numbers("flow.pressure")?;
        let speed = (2.0 * pressure / density).sqrt();
        Some(Self {
            density,
            temperature,
            speed,
            velocity: Vec3::from(signature.numbers("flow.velocity")?) / speed,
        })
    }
}

/// The flow of `donor` on the mesh of `case`. For a steady case it is scaled to that case's `flow`.
/// For a transient case it keeps its SI values.
pub(super) fn onto(donor: &Donor, case: &Case) -> Option<Seed> {
    let (problem, signature) = (&case.problem, CaseSignature::of(case));
    let (old, new) = (Stream::of(&donor.signature)?, Stream::of(&signature)?);
    let spanned = Vec3::from_fn(|axis, _| f64::from(axis < problem.mesh.dimension.max(2)));
    let convert = |state: Primitive| {
        let state = match problem.goal {
            Goal::Steady(_) => in_stream(state, old.velocity, new.velocity),
            Goal::Transient(_) => Primitive {
                density: state.density * (old.density / new.density),
                velocity: state.velocity * (old.speed / new.speed),
                temperature: state.temperature * (old.temperature / new.temperature),
                scalars: state.scalars * (old.temperature / new.temperature),
            },
        };
        Primitive {
            velocity: state.velocity.component_mul(&spanned),
            scalars: problem
                .gas
                .layout
                .per_mode(|scalar, mode| state.scalars[scalar] * mode.capacity()),
            ..state
        }
    };
    Some(Seed {
        states: on_mesh(donor, case).into_iter().map(convert).collect(),
        is_alike: donor.residual < SETTLED
            && are_alike([(&donor.signature, &old), (&signature, &new)]),
    })
}

/// Gives each cell the state of the nearest donor cell, and smooths the states where neighbours
/// share a donor.
fn on_mesh(donor: &Donor, case: &Case) -> Vec<Primitive> {
    let (mesh, tree) = (&case.problem.mesh, BoxTree::of_points(&donor.centers));
    // The meshes are matched in metres or in reference lengths, whichever makes them nearer in size.
    let extent = |(low, high): (Vec3, Vec3)| (high - low).norm();
    let misfit = |unit: f64| {
        (unit * extent(mesh.bounds()) / extent(tree.bounds()))
            .ln()
            .abs()
    };
    let unit = match donor.signature.numbers("reference.length") {
        Some([theirs]) if misfit(theirs) + 0.25 < misfit(case.units.length) => theirs,
        _ => case.units.length,
    };
    let nearest = mesh
        .cells
        .iter()
        .map(|cell| tree.nearest(&(cell.center * unit)));
    let nearest: Vec<usize> = nearest.collect();
    let mut states: Vec<Primitive> = nearest.iter().map(|&cell| donor.states[cell]).collect();
    let finer =
        (mesh.cells.len() as f64 / donor.states.len() as f64).powf(1.0 / mesh.dimension as f64);
    for _ in 0..(0.5 * finer * finer).round().clamp(1.0, 20.0) as usize {
        states = smoothed(mesh, &nearest, &states);
    }
    states
}

fn smoothed(mesh: &Mesh, nearest: &[usize], states: &[Primitive]) -> Vec<Primitive> {
    let smooth = |(cell, state): (u32, &Primitive)| {
        let neighbours = || mesh.neighbours(CellId(cell)).map(CellId::index);
        if !neighbours().any(|other| nearest[other] == nearest[cell as usize]) {
            return *state;
        }
        let values = neighbours().map(|other| states[other].variables());
        let sum = values.fold(Variables::default(), |sum, value| sum + value);
        (state.variables() * 0.5 + sum * (0.5 / neighbours().count() as f64)).primitive()
    };
    (0..).zip(states).map(smooth).collect()
}

/// Estimates what `state`, from a flow with the free-stream velocity `old`, would be with the
/// velocity `new`. The free stream becomes the new one, gas at rest stays at rest, and what a shock
/// has added to T and p grows with U².
fn in_stream(state: Primitive, old: Vec3, new: Vec3) -> Primitive {
    let square = old.norm_squared();
    if square == 0.0 || old == new {
        return state;
    }
    let growth = new.norm_squared() / square;
    let carried = (state.velocity.dot(&old) / square).clamp(0.0, 1.0);
    let gained = |excess: f64, most: f64| excess.clamp(0.0, most * square) * (growth - 1.0);
    let temperature = state.temperature + gained(state.temperature - 1.0, HEATING);
    let pressure = state.pressure() + gained(state.pressure() - 0.5, RAM);
    Primitive {
        density: state.density * (pressure / state.pressure()) * (state.temperature / temperature),
        velocity: (state.velocity - old * carried) * growth.sqrt() + new * carried,
        temperature,
        scalars: state.scalars * (temperature / state.temperature),
    }
}

/// Whether two cases should have similar flows, when each is scaled by its own `flow`.
fn are_alike(cases: [(&CaseSignature, &Stream); 2]) -> bool {
    let [(old, old_stream), (new, _)] = cases;
    let is_within = |[a, b]: [Option<f64>; 2], factor: f64| {
        a.zip(b)
            .is_some_and(|(a, b)| a <= factor * b && b <= factor * a)
    };
    let agrees = |(name, value): (&String, &SignatureValue)| {
        let number =
            |signature: &CaseSignature, name: &str| signature.numbers(name).map(|[number]| number);
        match name.rsplit('.').next().unwrap_or_default() {
            "kind" | "axisymmetric" | "run" => old.0.get(name).is_none_or(|old| old == value),
            // A result with no checkpoint lacks most entries. They are assumed to agree, which
            // `is_known` allows only for a moving stream.
            _ if !old.0.contains_key(name) => true,
            "knudsen" => is_within(
                cases.map(|(signature, _)| number(signature, name)),
                ALIKE_KNUDSEN,
            ),
            quantity @ ("temperature" | "pressure") => {
                let unit = format!("flow.{quantity}");
                let relative = |signature: &CaseSignature| {
                    Some(number(signature, name)? / number(signature, &unit)?)
                };
                is_within(cases.map(|(signature, _)| relative(signature)), ALIKE)
            }
            "velocity" => {
                let velocity = |(signature, stream): (&CaseSignature, &Stream)| {
                    Vec3::from(signature.numbers(name).unwrap_or_default()) / stream.speed
                };
                let [a, b] = cases.map(velocity);
                (a - b).norm() <= (ALIKE - 1.0) * a.norm().min(b.norm())
            }
            _ => true,
        }
    };
    let is_known = old.0.contains_key("mesh.boundaries") || old_stream.velocity != Vec3::zeros();
    is_known && new.0.iter().all(agrees)
}
