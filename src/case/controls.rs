//! The `scheme`, `adaptation` and `run` keys.

use crate::base::{Units, rough, short};
use crate::gas::given::plausible;
use crate::input::item::Item;
use crate::solver::{Adaptation, Goal, Problem, Scheme, Steady, Transient, expected_steps};
use std::ops::RangeInclusive;

const ITERATIONS: RangeInclusive<usize> = 1..=1_000_000_000;

const TRANSIENT_KEYS: [&str; 3] = ["end_time", "cfl", "write_every"];

/// The plausible range of times, in the solver's unit. Outside it, a unit or an exponent is wrong.
const TIMES: RangeInclusive<f64> = 1e-15..=1e9;

/// The largest number of snapshots after the one at the start.
const MOST_INTERVALS: f64 = 5000.0;

/// The most time steps. Even on a few cells they would take many hours.
const MOST_STEPS: f64 = 1e9;

pub fn scheme(item: Item) -> Option<Scheme> {
    Some(
        match item.word(&["Augks", "Ugks", "Gks", "FreeMolecular"])? {
            "Augks" => Scheme::Augks,
            "Ugks" => Scheme::Ugks,
            "Gks" => Scheme::Gks,
            _ => Scheme::FreeMolecular,
        },
    )
}

/// Refuses `FreeMolecular`, which `item` gives, for a `problem` that rays cannot solve.
pub fn check_scheme(item: Item, problem: &Problem) -> Option<()> {
    if problem.scheme != Scheme::FreeMolecular {
        Some(())
    } else if matches!(problem.goal, Goal::Transient(_)) {
        item.refuse(
            "`FreeMolecular` finds only steady flows, and this run is `Transient`",
            "use `scheme: Augks`, which is right without collisions too",
        )
    } else if problem.boundary_states().next().is_none() {
        item.refuse(
            "`FreeMolecular` needs a boundary that emits molecules, and this case has none",
            "add an `Inflow` or a wall whose `accommodation` is above 0, or use `scheme: Augks`",
        )
    } else {
        Some(())
    }
}

/// Refuses a transient `problem` that would never end. `item` is its `run`.
pub fn check_steps(item: Item, problem: &Problem) -> Option<()> {
    let Goal::Transient(run) = problem.goal else {
        return Some(());
    };
    let steps = expected_steps(problem, run);
    if steps <= MOST_STEPS {
        return Some(());
    }
    let cause = format!(
        "this run would take about {} time steps, and the most is {MOST_STEPS:e}",
        rough(steps)
    );
    match item.get("cfl").filter(|_| steps * run.cfl <= MOST_STEPS) {
        Some(cfl) => cfl.refuse(cause, format!("raise `cfl`, whose default is {}", Transient::DEFAULT_CFL)),
        None => item.get("end_time").unwrap_or(item).refuse(
            cause,
            "a step is about the time in which a molecule crosses the smallest cell. Check `end_time`, which is in \
             seconds, and `mesh_scale`. Or make that cell larger, or find the final flow with `run: Steady`",
        ),
    }
}

/// Reads the `shortcut` of `collision`, which `item` is.
pub fn shortcut(item: Item) -> Option<bool> {
    let given = item.get("shortcut").filter(|_| item.is_named("Boltzmann"));
    given.map_or(Some(true), |item| {
        Some(item.word(&["false", "true"])? == "true")
    })
}

/// The default of `adaptation`. A transient run adapts at every step.
pub fn default_adaptation(goal: Option<Goal>) -> Adaptation {
    match goal {
        Some(Goal::Transient(_)) => Adaptation {
            every: 1,
            ..Adaptation::default()
        },
        _ => Adaptation::default(),
    }
}

pub fn adaptation(item: Item, default: Adaptation) -> Option<Adaptation> {
    let fields = item.fields(&["threshold", "every"])?;
    let threshold = fields.or("threshold", default.threshold, |b| {
        b.within(0.0..=f64::INFINITY).map(Some)
    });
    let every = fields.or("every", default.every, |item| item.count(ITERATIONS));
    Some(Adaptation {
        threshold: threshold?,
        every: every?,
        ..default
    })
}

pub fn run(item: Item, units: Option<Units>) -> Option<Goal> {
    let is_transient = item.is_nameless_with(&TRANSIENT_KEYS)
        || item.variant_or_first(&["Steady", "Transient"])? == "Transient";
    if is_transient {
        transient(item, units).map(Goal::Transient)
    } else {
        steady(item).map(Goal::Steady)
    }
}

fn transient(item: Item, units: Option<Units>) -> Option<Transient> {
    let fields = item.variant_fields(&TRANSIENT_KEYS)?;
    let time = |item: Item| {
        let time = item.positive()? / units?.time();
        let what = "this time over the reference length's crossing time at √(2RT)";
        plausible(item, what, time, TIMES)
    };
    let end_time = fields.require("end_time", "1e-3").and_then(time);
    let cfl = fields.or("cfl", Transient::DEFAULT_CFL, fraction);
    let write_every = fields.or("write_every", None, |item| {
        let (every, end_time) = (time(item)?, end_time?);
        if end_time > MOST_INTERVALS * every * (1.0 + 1e-9) {
            let least = short(end_time * units?.time() / MOST_INTERVALS);
            return item.refuse(
                format!(
                    "`write_every` asks for {} snapshots after the start, and the most is \
                     {MOST_INTERVALS}",
                    short((end_time / every).ceil())
                ),
                format!("it is a time, like `end_time`: give {least} or more"),
            );
        }
        Some(Some(every))
    });
    Some(Transient {
        end_time: end_time?,
        cfl: cfl?,
        write_every: write_every?,
    })
}

fn steady(item: Item) -> Option<Steady> {
    let fields = item.variant_fields(&["tolerance", "max_iterations"])?;
    let default = Steady::default();
    let tolerance = fields.or("tolerance", None, |item| fraction(item).map(Some));
    let iterations = fields.or("max_iterations", default.max_iterations, |n| {
        n.count(ITERATIONS)
    });
    Some(Steady {
        tolerance: tolerance?.unwrap_or(default.tolerance),
        may_end_early: tolerance?.is_none(),
        ends_at_once: false,
        max_iterations: iterations?,
    })
}

/// A number above 0 and at most 1.
fn fraction(item: Item) -> Option<f64> {
    item.positive().and_then(|_| item.within(0.0..=1.0))
}
