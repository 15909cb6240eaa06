//! Flows drawn from the whole plane of Mach and Knudsen numbers, solved on the defaults. Each must converge
//! soon, and must have its exact answer where there is one.

use crate::boundary_checks::POISEUILLE;
use crate::channels::{Channel, PERTURBATION};
use crate::checks::{Check, Criterion};
use crate::flows::Flow;
use crate::free_molecular::Stream;
use crate::shape_checks::revolved_sphere;
use crate::slow_checks::{Known, Regime, iterations};
use crate::support::{Fill, number};
use serde_json::Value;
use std::f64::consts::PI;

const DRAWS: usize = 14;

/// A point of the unit cube. The points of an additive recurrence fill it evenly, and always in one order.
#[derive(Clone, Copy)]
struct Draw([f64; 3]);

impl Draw {
    fn new(index: usize) -> Self {
        Self([2.0_f64, 3.0, 5.0].map(|prime| (index as f64 * prime.sqrt()).fract()))
    }

    /// A number between two others, evenly in its logarithm.
    fn between(self, axis: usize, [low, high]: [f64; 2]) -> f64 {
        low * (high / low).powf(self.0[axis])
    }

    fn fill(self) -> Fill {
        [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed][(3.0 * self.0[2]) as usize]
    }
}

/// A solved flow: its name, its summary, and its answer beside the exact one if that is known.
type Outcome = (String, Value, Option<[f64; 2]>);

fn known(known: Known) -> Outcome {
    let (error, summary) = known.error(&[]);
    (
        known.label,
        summary,
        Some([known.exact * (1.0 + error), known.exact]),
    )
}

fn creeping_sphere(draw: Draw) -> Outcome {
    let (knudsen, reynolds) = (draw.between(0, [1e-7, 3e-3]), draw.between(1, [1e-2, 0.1]));
    known(Known::sphere(
        Regime::new(knudsen * reynolds, reynolds),
        24,
        draw.fill(),
    ))
}

fn laminar_pipe(draw: Draw) -> Outcome {
    let regime = Regime::new(draw.between(0, [1e-7, 0.01]), draw.between(1, [2.0, 40.0]));
    known(Known::channel(regime, 10, draw.fill(), true))
}

fn rarefied_channel(draw: Draw) -> Outcome {
    let [delta, rate] = POISEUILLE[(POISEUILLE.len() as f64 * draw.0[0]) as usize];
    let channel = Channel::new(draw.between(1, [10.0, 100.0]), 10, 20).filled(draw.fill());
    let summary = channel.poiseuille(delta, 1.0).solve(&[]);
    let ours = number(&summary, "/boundaries/right/mass_flow") * channel.length / PERTURBATION;
    (
        format!(
            "channel, δ {delta}, {:?}, L/H {:.0}",
            draw.fill(),
            channel.length
        ),
        summary,
        Some([ours, rate]),
    )
}

/// Solves a body's flow at a Mach and a Knudsen number from these ranges.
fn body(
    name: &str,
    flow: &Flow,
    draw: Draw,
    machs: [f64; 2],
    knudsens: [f64; 2],
) -> (String, Value) {
    let (mach, knudsen) = (draw.between(0, machs), draw.between(1, knudsens));
    let summary = flow.solve(&[
        &format!("flow.mach={mach}"),
        &format!("flow.knudsen={knudsen}"),
    ]);
    (
        format!(
            "{name}, {:?}, Mach {mach:.1e}, Kn {knudsen:.0e}",
            draw.fill()
        ),
        summary,
    )
}

fn free_molecular_sphere(draw: Draw) -> Outcome {
    let flow = revolved_sphere(32, 10, draw.fill());
    let (label, summary) = body("sphere", &flow, draw, [1e-4, 10.0], [1e3, 1e6]);
    let drag = [
        number(&summary, "/boundaries/body/force/0"),
        Stream::of(&summary).on_sphere(400.0, 1.0)[0],
    ];
    (label, summary, Some(drag))
}

/// The pressure on the nose is Rayleigh's pitot pressure, here for γ = 5/3.
fn dense_supersonic_cylinder(draw: Draw) -> Outcome {
    let flow = Flow::half_cylinder(40, 40, draw.fill());
    let (label, summary) = body("cylinder", &flow, draw, [3.0, 25.0], [1e-5, 1e-3]);
    let square = number(&summary, "/flow/mach").powi(2);
    let pitot = (16.0 * square / (15.0 * square - 3.0)).powf(2.5) * (5.0 * square - 1.0) / 4.0;
    let surface = flow.sandbox.table("out/surface.csv");
    let nose = surface
        .numbers("x")
        .into_iter()
        .zip(surface.numbers("pressure"));
    let (_, pressure) = nose.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let ratio = pressure / number(&summary, "/flow/pressure") / (0.5 * PI / 40.0).cos().powi(2);
    (label, summary, Some([ratio, pitot]))
}

/// No answer is known for most of the plane, but the flow must converge and balance.
fn any_cylinder(draw: Draw) -> Outcome {
    let flow = Flow::half_cylinder(24, 24, draw.fill());
    // Below this Knudsen number a subsonic wake would not be steady.
    let least = (draw.between(0, [1e-3, 25.0]) / 300.0).min(1e-3);
    let (label, summary) = body("cylinder", &flow, draw, [1e-3, 25.0], [least, 1e2]);
    (label, summary, None)
}

pub fn all() -> Vec<Check> {
    let kinds: [fn(Draw) -> Outcome; 7] = [
        creeping_sphere,
        laminar_pipe,
        rarefied_channel,
        free_molecular_sphere,
        dense_supersonic_cylinder,
        any_cylinder,
        any_cylinder,
    ];
    let (mut checks, mut counts, mut worst) = (Vec::new(), Vec::new(), 0.0_f64);
    for index in 0..DRAWS * kinds.len() {
        let (label, summary, answer) = kinds[index / DRAWS](Draw::new(1 + index));
        counts.push(iterations(&summary));
        worst = ["/balance/mass", "/balance/energy"]
            .iter()
            .fold(worst, |worst, key| worst.max(number(&summary, key).abs()));
        checks.push(match answer {
            Some([ours, exact]) => Check::new(label, ours, Criterion::Near(exact, 0.03)),
            None => Check::new(
                format!("{label}: iterations"),
                iterations(&summary),
                Criterion::AtMost(150.0),
            ),
        });
    }
    counts.sort_by(f64::total_cmp);
    checks.extend([
        Check::new(
            "campaign: median iterations",
            counts[counts.len() / 2],
            Criterion::AtMost(40.0),
        ),
        Check::new(
            "campaign: most iterations",
            counts[counts.len() - 1],
            Criterion::AtMost(150.0),
        ),
        Check::new("campaign: worst balance", worst, Criterion::AtMost(1e-3)),
    ]);
    checks
}
