//! What only the solver's insides can show: uniformity to round-off, and conservation.

use super::problems::{oblique, wall};
use crate::base::comm::Comm;
use crate::gas::testing::assert_close;
use crate::gas::{Conserved, Primitive};
use crate::steady::{KineticStage, State};
use crate::ugks::{KineticSolver, Task};
use crate::velocity::{Cpu, Precision, VelocityChoice};
use crate::{Problem, Scheme, Stage, Status, Steady, precision, solve};

#[track_caller]
fn assert_uniform(states: impl Iterator<Item = Primitive>, flow: &Primitive) {
    states.for_each(|state| assert_close(state.conserved(), flow.conserved(), 1e-12));
}

/// Makes the cells in some diagonal stripes kinetic.
fn stripe(run: &mut State, solver: &mut dyn KineticSolver) {
    run.evaluate();
    let stripes = run
        .problem
        .mesh
        .cells
        .iter()
        .map(|cell| (9.0 * cell.center.x - 6.0 * cell.center.y).sin() > 0.0);
    solver.remap(
        &run.discr,
        &run.stepper.gks.reconstructions,
        &stripes.collect::<Vec<_>>(),
    );
    assert!((10..80).contains(&solver.cells().list.len()));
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
            let solution = solve(&problem, Comm::serial(), &mut ());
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
        problem.gas.viscosity.reference = viscosity;
        let mut observer = ();
        let mut run = State::new(&problem, Comm::serial(), &mut observer);
        let mut kinetic = KineticStage::new(&mut run, Steady::default());
        stripe(&mut run, &mut *kinetic.distributions.solver);
        for _ in 0..8 {
            run.evaluate();
            kinetic.sweep(&mut run);
            assert_eq!(run.record(Stage::Kinetic, 0), None);
            for (&flux, face) in run.stepper.fluxes.iter().zip(&problem.mesh.faces) {
                let gauge = problem.flow.pressure() - run.discr.datum;
                assert_close(flux, problem.flow.gauge_flux(&face.normal, gauge), 1e-12);
            }
            kinetic.accelerate(&mut run);
        }
        assert_uniform(run.stepper.states.iter().copied(), &problem.flow);
    }
}

/// The fluxes after one sweep of a disturbed, partly kinetic flow with a wall.
fn disturbed_fluxes(cpu: Cpu, precision: Precision) -> Vec<Conserved> {
    let mut problem = oblique(1.0, Scheme::Augks);
    // The outer tiles are empty, so single precision leaves cells idle there.
    problem.velocities = VelocityChoice::GaussHermite {
        points: vec![44, 44],
    };
    problem.boundaries[2] = wall(1.4, 0.2, 1.0);
    let mut observer = ();
    let mut run = State::new(&problem, Comm::serial(), &mut observer);
    for (state, cell) in run.stepper.states.iter_mut().zip(&problem.mesh.cells) {
        state.temperature += 0.4 * cell.center.x * cell.center.y;
        state.velocity.x *= cell.center.y;
    }
    let solver = &mut *KineticStage::new(&mut run, Steady::default())
        .distributions
        .solver;
    solver.set_cpu(cpu);
    run.controller.controls.sweeps.precision = precision;
    stripe(&mut run, solver);
    solver.prepare(
        &run.discr,
        &run.stepper.gks,
        &run.stepper.gks,
        &run.controller.controls.sweeps,
    );
    solver.transport(Task::Relax);
    solver.write_fluxes(&run.discr, &mut run.stepper.fluxes);
    for flux in &run.stepper.fluxes[problem.mesh.patches[2].faces.clone()] {
        assert!(flux.mass.abs() < 1e-15, "a wall leaks {}", flux.mass);
    }
    run.stepper.fluxes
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
fn single_precision_is_kept_from_weak_flows_and_near_vacuums() {
    let single_until = |wall_speed: f64| {
        let mut problem = oblique(0.0, Scheme::Ugks);
        problem.gas.viscosity.reference = 1e-3;
        problem.boundaries[2] = wall(1.0, wall_speed, 1.0);
        let mut observer = ();
        let run = State::new(&problem, Comm::serial(), &mut observer);
        precision::steady_single_until(&problem, &run.discr.domain, &run.scales)
    };
    assert_eq!(
        [1.0, 1e-3, 0.125].map(single_until),
        [Some(0.0), None, Some(8e-5)]
    );
    let fits = |density| {
        precision::states_fit(&[Primitive {
            density,
            ..super::problems::AT_REST
        }])
    };
    assert!(fits(1.0) && !fits(1e-12));
}

#[test]
fn an_invalid_state_ends_the_run_with_the_last_valid_one() {
    let problem = oblique(2.0, Scheme::Gks);
    let mut observer = ();
    let mut run = State::new(&problem, Comm::serial(), &mut observer);
    run.stepper.states[0].temperature = f64::NAN;
    run.evaluate();
    let status = run.record(Stage::Continuum, 0).unwrap();
    assert_eq!(
        status,
        Status::Diverged {
            cell: crate::mesh::CellId(0)
        }
    );
    assert_uniform(run.log.states.iter().copied(), &problem.flow);
}
