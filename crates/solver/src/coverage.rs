//! What the boundaries, the initial state and a GKS run ask of the velocity set.

use crate::base::Vec3;
use crate::boundary::Boundaries;
use crate::gas::Primitive;
use crate::mesh::Cell;
use crate::problem::{Goal, Problem};
use crate::scales::Scales;
use crate::velocity::Coverage;
use std::f64::consts::TAU;

/// Navier–Stokes says nothing reliable about gas thinner than this share of the thinnest inflow.
const THIN: f64 = 0.02;
/// The set holds no gas colder than this share of the coldest that is given.
const COOLEST: f64 = 0.05;
/// A moving shock may heat the gas to this many times the stagnation temperature.
const UNSTEADY_HEATING: f64 = 20.0;

/// A fan may break into steps `STAIR` cells wide. An initial jump flies apart freely for `LIFETIME`
/// collision times.
const STAIR: f64 = 2.5;
const LIFETIME: f64 = 2.0;

/// A beam is followed through `REBOUNDS` specular reflections. Faces count as parallel within
/// `SAME_ANGLE`, which has a value for each dimension of the mesh.
const REBOUNDS: usize = 4;
const SAME_ANGLE: [f64; 3] = [0.01, 0.01, 0.1];
const FEW_PLANES: usize = 4;
/// Where a wall reflects only part of a beam, the set holds that part with this spread, over its speed. Each
/// reflection still gives it exactly its mass, momentum and energy, and the loads depend on little else.
const BLUR: f64 = 0.3;

/// What the velocity set must cover. `states` are those that GKS found.
pub fn of(
    problem: &Problem,
    boundaries: &Boundaries,
    states: &[Primitive],
    scales: &Scales,
) -> Coverage {
    let filling = problem.filling();
    let mut emitted = vec![filling];
    let entering = boundaries
        .with_faces()
        .filter_map(|(_, boundary)| boundary.properties.emitted());
    let (initial, heating, fan) = match problem.goal {
        Goal::Steady(_) => (&[][..], 1.0, 0.0),
        Goal::Transient(transient) => (
            &problem.initial[..],
            UNSTEADY_HEATING,
            fan(problem, transient.end_time),
        ),
    };
    for state in entering.chain(initial.iter().copied()) {
        if !emitted.iter().rev().take(16).any(|known| *known == state) {
            emitted.push(state);
        }
    }
    let starts = match filling == problem.flow {
        true => &problem.initial[..],
        false => &[],
    };
    let given = || emitted.iter().chain(starts);
    let thinnest = given()
        .map(|state| state.density)
        .fold(f64::INFINITY, f64::min);
    let coldest = given()
        .map(|state| state.temperature)
        .fold(f64::INFINITY, f64::min);

    let hottest = heating
        * given()
            .map(Primitive::frozen_stagnation_temperature)
            .fold(0.0, f64::max);

    // Gas cools only as it expands, and only while it still collides.
    let densest = given().map(|state| state.density).fold(0.0, f64::max);
    let cooling = |state: &Primitive| {
        let expansion = 0.7 * (state.density / densest).powf(2.0 / 3.0);
        expansion
            .min(0.7)
            .max(scales.knudsen.sqrt())
            .clamp(COOLEST, 1.0)
    };
    let reliable = states
        .iter()
        .filter(|state| state.density > THIN * thinnest);
    let mut interior = reliable
        .map(|state| Primitive {
            temperature: state.temperature.clamp(coldest * cooling(state), hottest),
            velocity: state
                .velocity
                .cap_magnitude(Primitive::limiting_speed(hottest)),
            ..*state
        })
        .collect();

    let (mut blurred, mut sharp) = (emitted.iter().map(blur).collect(), emitted.clone());
    add_rebounds(
        boundaries,
        |share| share > 0.0 && share < 1.0,
        &mut blurred,
        &mut interior,
    );
    interior.extend(blurred.drain(emitted.len()..));
    add_rebounds(boundaries, |share| share == 1.0, &mut sharp, &mut interior);

    let dimension = problem.mesh.dimension;
    let mirrors = (0..dimension)
        .filter(|&axis| {
            boundaries
                .with_faces()
                .any(|(face, boundary)| boundary.incoming.mirror_axis(&face.normal) == Some(axis))
        })
        .collect();
    Coverage {
        dimension,
        axisymmetric: problem.mesh.axisymmetric,
        emitted: sharp,
        interior,
        knudsen: scales.knudsen,
        fan,
        mirrors,
        grazing: scales.channels.grazing(&problem.gas, |cell| {
            *starts.get(cell.index()).unwrap_or(&filling)
        }),
    }
}

/// The coverage that the case alone suggests: its states, at rest and moving.
pub fn expected(problem: &Problem, boundaries: &Boundaries, scales: &Scales) -> Coverage {
    let stopped = problem.boundary_states().map(|state| Primitive {
        velocity: Default::default(),
        temperature: problem.gas.stagnation_temperature(&state),
        ..state
    });
    of(problem, boundaries, &stopped.collect::<Vec<_>>(), scales)
}

/// `state`, warmed until its spread is at least [`BLUR`] times its speed.
fn blur(state: &Primitive) -> Primitive {
    state.heated_by(
        (BLUR * state.velocity.norm() / state.thermal_speed())
            .max(1.0)
            .powi(2),
    )
}

/// Adds the images of the states in the faces whose specular share `is_wanted`, where the set is not its own image.
fn add_rebounds(
    boundaries: &Boundaries,
    is_wanted: fn(f64) -> bool,
    emitted: &mut Vec<Primitive>,
    interior: &mut Vec<Primitive>,
) {
    let mut normals: Vec<Vec3> = Vec::new();
    for (face, boundary) in boundaries.with_faces() {
        if is_wanted(boundary.specular_share())
            && boundary.incoming.mirror_axis(&face.normal).is_none()
            && !normals.iter().any(|known| {
                known.cross(&face.normal).norm() < SAME_ANGLE[face.nodes.len().min(3) - 1]
            })
        {
            normals.push(face.normal);
        }
    }
    let images = |states: &[Primitive]| -> Vec<Primitive> {
        let image = |state: &Primitive, normal| state.variables().mirrored(normal).primitive();
        let images = states
            .iter()
            .flat_map(|state| normals.iter().map(move |normal| image(state, normal)));
        images.collect()
    };
    for _ in 0..REBOUNDS {
        for image in images(emitted) {
            let is_near = |known: &Primitive| {
                known.temperature == image.temperature
                    && (known.velocity - image.velocity).norm() < 0.5 * image.thermal_speed()
            };
            if !emitted.iter().any(is_near) {
                emitted.push(image);
            }
        }
    }
    // Round a curved wall, the images of the beams cover every direction already.
    if normals.len() <= FEW_PLANES {
        interior.extend(images(interior));
    }
}

/// The time for which an initial jump flies apart freely.
pub fn free_flight(problem: &Problem) -> f64 {
    let collision_times = problem
        .initial
        .iter()
        .map(|state| problem.gas.collision_time(state));
    LIFETIME * collision_times.fold(0.0, f64::max)
}

/// [`Coverage::fan`]: in time t, molecules whose speeds differ by δu part by t·δu.
fn fan(problem: &Problem, end_time: f64) -> f64 {
    let mesh = &problem.mesh;
    let flight = end_time.min(free_flight(problem));
    let section = |cell: &Cell| match mesh.axisymmetric {
        true => cell.volume / (TAU * cell.center.y),
        false => cell.volume,
    };
    let volume: f64 = mesh.cells.iter().map(section).sum();
    flight / (STAIR * (volume / mesh.cells.len() as f64).powf(1.0 / mesh.dimension as f64))
}
