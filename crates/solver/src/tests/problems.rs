//! Small problems, and a checkpoint in memory.

use crate::base::Vec3;
use crate::base::checkpoint::{CheckpointError, CheckpointWriter, Numbers, Saved, Sink, Source};
use crate::base::comm::Comm;
use crate::boundary::{Boundary, Inflow, Outflow, Wall};
use crate::gas::testing::monatomic;
use crate::gas::{Collision, Primitive};
use crate::mesh::Mesh;
use crate::mesh::samples::{Fill, Rectangle};
use crate::source::Sources;
use crate::velocity::VelocityChoice;
use crate::{
    Adaptation, Goal, Observer, Problem, Progress, Scheme, Solution, Start, Status, Steady,
    solve_from,
};
use std::collections::HashMap;
use std::ops::ControlFlow;

pub const AT_REST: Primitive = Primitive {
    density: 1.0,
    velocity: Vec3::new(0.0, 0.0, 0.0),
    temperature: 1.0,
    scalars: crate::gas::Scalars([0.0]),
};

/// A steady problem of a monatomic gas that starts as `flow`.
pub fn problem(mesh: Mesh, flow: Primitive, boundaries: Vec<Boundary>, scheme: Scheme) -> Problem {
    Problem {
        initial: vec![flow; mesh.cells.len()],
        mesh,
        collision: Collision::Relaxation,
        gas: monatomic(0.02, 0.81),
        flow,
        boundaries,
        sources: Sources::default(),
        scheme,
        adaptation: Adaptation::default(),
        velocities: VelocityChoice::Auto { refinement: 1.0 },
        goal: Goal::Steady(Steady::default()),
        memory: f64::INFINITY,
        geometry: Default::default(),
    }
}

pub fn inflow(state: Primitive) -> Boundary {
    Box::new(Inflow {
        state,
        is_freestream: false,
    })
}

pub fn wall(temperature: f64, speed: f64, accommodation: f64) -> Boundary {
    let state = Primitive {
        temperature,
        velocity: Vec3::x() * speed,
        ..AT_REST
    };
    Box::new(Wall {
        state,
        accommodation,
    })
}

/// A stream at 30° across a jittered mixed mesh, with a velocity set too coarse to be exact.
pub fn oblique(speed: f64, scheme: Scheme) -> Problem {
    let flow = Primitive {
        velocity: speed * Vec3::new(0.75f64.sqrt(), 0.5, 0.0),
        ..AT_REST
    };
    let mesh = Rectangle::new(9, 7, Fill::Mixed).jittered(0.25, 3).mesh();
    Problem {
        velocities: VelocityChoice::Uniform {
            points: vec![11, 10],
            min: vec![-3.0; 2],
            max: vec![5.0; 2],
        },
        ..problem(
            mesh,
            flow,
            vec![inflow(flow), Box::new(Outflow), inflow(flow), inflow(flow)],
            scheme,
        )
    }
}

/// The sections of the last checkpoint of a run.
#[derive(Default)]
struct Sections(HashMap<String, Vec<f64>>);

impl Sink for Sections {
    fn put(&mut self, name: &str, numbers: Numbers) {
        let numbers = match numbers {
            Numbers::Whole(numbers) => numbers.iter().map(|&number| number.into()).collect(),
            Numbers::Single(numbers) => numbers.iter().map(|&number| number.into()).collect(),
            Numbers::Double(numbers) => numbers.to_vec(),
        };
        self.0.insert(name.into(), numbers);
    }
}

impl Source for Sections {
    fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    fn get(&self, name: &str, _: usize) -> Result<Vec<f64>, CheckpointError> {
        self.0
            .get(name)
            .cloned()
            .ok_or_else(|| CheckpointError::of(name))
    }
}

impl CheckpointWriter for Sections {
    fn wants(&self, is_last: bool) -> bool {
        is_last
    }

    fn keep(&mut self, save: &mut dyn FnMut(&mut dyn Sink)) -> ControlFlow<()> {
        save(self);
        ControlFlow::Continue(())
    }
}

/// Stops a run at this iteration.
struct StopAt(usize);

impl Observer for StopAt {
    fn iteration(&mut self, progress: &Progress) -> ControlFlow<()> {
        if progress.iteration == self.0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// Solves `problem` up to an `iteration`, and then from the checkpoint of that to the end.
pub fn solve_with_a_break(problem: &Problem, iteration: usize) -> Solution {
    let mut sections = Sections::default();
    let first = solve_from(
        problem,
        Comm::serial(),
        Start::Afresh,
        &mut StopAt(iteration),
        &mut sections,
    );
    assert_eq!(first.unwrap().status, Status::Interrupted);
    let mesh = &problem.mesh;
    let [cells, faces] = [mesh.cells.len(), mesh.faces.len() - mesh.interior_faces]
        .map(|count| Vec::from_iter(0..count as u32));
    let saved = Saved {
        source: &sections,
        cells: &cells,
        faces: &faces,
    };
    solve_from(
        problem,
        Comm::serial(),
        Start::Resumed(saved),
        &mut (),
        &mut (),
    )
    .unwrap()
}
