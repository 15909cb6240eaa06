//! What only the solver's insides can show: uniformity to round-off, and conservation.

use super::distributions::Distributions;
use super::kinetic::Kinetic;
use super::run::Run;
use super::*;
use crate::base::Vec3;
use crate::gas::testing::{GAS, assert_close};
use crate::gas::{Conserved, Gas, Primitive};
use crate::mesh::samples::{Fill, Rectangle};
use crate::scheme::{Boundary, Order, Task};
use crate::velocity::{Cpu, Precision, VelocityChoice};
use std::ops::ControlFlow;

impl Observer for () {
    fn iteration(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// A stream at 30° across a jittered mixed mesh, with a velocity set too coarse to be exact.
fn oblique(speed: f64, scheme: Scheme) -> Problem {
    let flow = Primitive {
        density: 1.0,
        velocity: speed * Vec3::new(0.75f64.sqrt(), 0.5, 0.0),
        temperature: 1.0,
        rotation: 0.0,
    };
    let mesh = Rectangle::new(9, 7, Fill::Mixed).jittered(0.25, 3).mesh();
    Problem {
        initial: vec![flow; mesh.cells.len()],
        mesh,
        collision: Collision::Relaxation,
        gas: Gas {
            rotation: None,
            ..GAS
        },
        flow,
        boundaries: vec![
            Boundary::Inflow(flow),
            Boundary::Outflow,
            Boundary::Inflow(flow),
            Boundary::Inflow(flow),
        ],
        scheme,
        adaptation: Adaptation::default(),
        velocities: VelocityChoice::Uniform {
            points: vec![11, 10],
            min: vec![-3.0; 2],
            max: vec![5.0; 2],
        },
        goal: Goal::Steady(Steady::default()),
        memory: f64::INFINITY,
    }
}

#[track_caller]
fn assert_uniform(states: impl Iterator<Item = Primitive>, flow: &Primitive) {
    states.for_each(|state| assert_close(state.conserved(), flow.conserved(), 1e-12));
}

/// Makes the cells in some diagonal stripes kinetic.
fn stripe(run: &mut Run, distributions: &mut Distributions<2, 2>) {
    run.march.evaluate(&run.domain, Order::Second);
    let stripes = run
        .problem
        .mesh
        .cells
        .iter()
        .map(|cell| (9.0 * cell.center.x - 6.0 * cell.center.y).sin() > 0.0);
    distributions.remap(
        &run.domain,
        &run.march.gks.profiles,
        &stripes.collect::<Vec<_>>(),
    );
    assert!((10..80).contains(&distributions.region.cells.len()));
}

#[test]
fn a_uniform_stream_stays_uniform_in_each_scheme() {
    for scheme in [Scheme::Gks, Scheme::Ugks, Scheme::Augks] {
        for (speed, velocities) in [
            (0.3, None),
            (2.0, None),
            (2.0, Some(VelocityChoice::Auto { refinement: 1.0 })),
        ] {
            let problem = oblique(speed, scheme);
            let problem = Problem {
                velocities: velocities.unwrap_or(problem.velocities.clone()),
                ..problem
            };
            let solution = solve(&problem, &mut ());
            assert_eq!(solution.status, Status::Converged);
            assert_uniform(solution.cells.iter().map(|cell| cell.state), &problem.flow);
            assert!(
                solution
                    .cells
                    .iter()
                    .all(|cell| cell.kinetic == (scheme == Scheme::Ugks))
            );
        }
    }
}

#[test]
fn a_uniform_stream_stays_uniform_across_an_adaptation_interface() {
    for viscosity in [1e-4, 0.01, 0.1] {
        let mut problem = oblique(2.0, Scheme::Augks);
        problem.gas.viscosity = viscosity;
        let mut observer = ();
        let mut run = Run::new(&problem, &mut observer);
        let mut kinetic = Kinetic::<2, 2>::new(Cpu::best(), &run);
        stripe(&mut run, &mut kinetic.distributions);
        for _ in 0..8 {
            run.march.evaluate(&run.domain, Order::Second);
            kinetic.relax(&mut run);
            assert_eq!(run.record(Stage::Kinetic, 0, None), None);
            for (&flux, face) in run.march.fluxes.iter().zip(&problem.mesh.faces) {
                assert_close(flux, problem.flow.flux(&face.normal), 1e-12);
            }
            kinetic.correct(&mut run);
        }
        assert_uniform(run.march.states.iter().copied(), &problem.flow);
    }
}

/// The fluxes after one sweep of a disturbed, partly kinetic flow with a wall.
fn disturbed_fluxes(cpu: Cpu, precision: Precision) -> Vec<Conserved> {
    let mut problem = oblique(1.0, Scheme::Augks);
    // The outer tiles are empty, so single precision leaves cells idle there.
    problem.velocities = VelocityChoice::GaussHermite {
        points: vec![44, 44],
    };
    problem.boundaries[2] = Boundary::Wall {
        temperature: 1.4,
        velocity: Vec3::new(0.2, 0.0, 0.0),
        accommodation: 1.0,
        rotation: 0.0,
    };
    let mut observer = ();
    let mut run = Run::new(&problem, &mut observer);
    for (state, cell) in run.march.states.iter_mut().zip(&problem.mesh.cells) {
        state.temperature += 0.4 * cell.center.x * cell.center.y;
        state.velocity.x *= cell.center.y;
    }
    let mut distributions = Kinetic::<2, 2>::new(cpu, &run).distributions;
    distributions.precision = precision;
    stripe(&mut run, &mut distributions);
    distributions.prepare(
        &run.domain,
        &run.march.gks.profiles,
        &run.march.gks.profiles,
    );
    distributions.transport(Task::Relax);
    distributions.write_fluxes(&run.domain, &mut run.march.fluxes);
    for flux in &run.march.fluxes[problem.mesh.patches[2].faces.clone()] {
        assert!(flux.mass.abs() < 1e-15, "a wall leaks {}", flux.mass);
    }
    run.march.fluxes
}

#[test]
fn simd_kernels_agree_with_the_portable_ones_to_their_precision() {
    let portable = disturbed_fluxes(Cpu::portable(), Precision::Double);
    for (precision, tolerance) in [(Precision::Double, 1e-12), (Precision::Single, 3e-6)] {
        for (simd, &portable) in disturbed_fluxes(Cpu::best(), precision)
            .into_iter()
            .zip(&portable)
        {
            assert_close(simd, portable, tolerance);
        }
    }
}

#[test]
fn single_precision_gives_way_to_weak_flows_near_vacuums_and_stalls() {
    let first_double = |wall_speed: f64, density: f64, rate: f64| {
        let mut problem = oblique(0.0, Scheme::Ugks);
        problem.gas.viscosity = 1e-3;
        problem.boundaries[2] = Boundary::Wall {
            temperature: 1.0,
            velocity: Vec3::new(wall_speed, 0.0, 0.0),
            accommodation: 1.0,
            rotation: 0.0,
        };
        let mut observer = ();
        let run = Run::new(&problem, &mut observer);
        let mut choice = precision::Choice::steady(&problem, &run.domain, &run.scales);
        let states = [Primitive {
            density,
            ..problem.flow
        }];
        (0..20).position(|iteration| {
            choice.next(9e-4 * rate.powi(iteration), &states) == Precision::Double
        })
    };
    assert_eq!(first_double(1.0, 1.0, 0.5), None);
    assert_eq!(first_double(1e-3, 1.0, 0.5), Some(0));
    assert_eq!(first_double(0.125, 1.0, 0.5), Some(4));
    assert_eq!(first_double(1.0, 1e-12, 0.5), Some(0));
    assert_eq!(first_double(1.0, 1.0, 1.0), Some(6));
}

#[test]
fn an_unsound_state_ends_the_run_with_the_last_sound_one() {
    let problem = oblique(2.0, Scheme::Gks);
    let mut observer = ();
    let mut run = Run::new(&problem, &mut observer);
    run.march.states[0].temperature = f64::NAN;
    run.march.evaluate(&run.domain, Order::Second);
    let status = run.record(Stage::Continuum, 0, None).unwrap();
    assert_eq!(
        status,
        Status::Diverged {
            cell: crate::mesh::CellId(0)
        }
    );
    assert_uniform(
        run.solution(status).cells.iter().map(|cell| cell.state),
        &problem.flow,
    );
}
