//! Riemann problems in both limits of the Knudsen number.

use crate::checks::Check;
use crate::exact::State;
use crate::transient_checks::{Riemann, SOD};

const PROBLEMS: [Riemann; 5] = [
    SOD,
    Riemann {
        name: "Lax",
        states: [State::new(0.445, 0.698, 3.528), State::new(0.5, 0.0, 0.571)],
        time: 0.12,
    },
    Riemann {
        name: "sonic fan",
        states: [State::new(1.0, 0.75, 1.0), State::new(0.125, 0.0, 0.1)],
        time: 0.18,
    },
    Riemann {
        name: "two fans",
        states: [State::new(1.0, -2.0, 0.4), State::new(1.0, 2.0, 0.4)],
        time: 0.15,
    },
    Riemann {
        name: "two shocks",
        states: [State::new(1.0, 1.0, 1.0), State::new(1.0, -1.0, 1.0)],
        time: 0.2,
    },
];

/// The three schemes' curves look alike, so only those of AUGKS are drawn.
pub fn euler() -> Vec<Check> {
    let mut all = Vec::new();
    for scheme in ["Augks", "Ugks", "Gks"] {
        for problem in PROBLEMS {
            let mut check = problem.against_euler(scheme);
            check.profile.take_if(|_| scheme != "Augks");
            all.push(check);
        }
    }
    all
}

pub fn collisionless() -> Vec<Check> {
    PROBLEMS
        .map(|problem| problem.against_collisionless())
        .into()
}
