//! The lattice that a case asks for, or that its flow needs.

use crate::gas::Primitive;
use crate::velocity::{Axis, Coverage, Lattice, VelocityChoice};

/// How far out a Maxwellian is kept, in its √T.
const EXTENT: f64 = 3.5;
/// [`Speeds::reach`], in √T of the hottest gas.
const REACH: f64 = 4.2;
/// Expanded gas may ask for a lattice this many times finer than the given states do.
const MOST_COOLING: f64 = 2.0;

/// The spacing of a lattice axis, in √T of the coldest gas: the finest that `points` allow, between
/// `finest` and `COARSEST`. Along the mesh, the error in a wall's half-range flux is step²/12. Across the
/// mesh the distribution is smooth, so the spacing can be coarser.
struct Grade {
    finest: f64,
    points: f64,
}

const ALONG_A_LINE: Grade = Grade {
    finest: 0.15,
    points: 64.0,
};
const ALONG_A_PLANE: Grade = Grade {
    finest: 0.25,
    points: 28.0,
};
const ACROSS: Grade = Grade {
    finest: 0.6,
    points: 24.0,
};
const COARSEST: f64 = 0.9;
/// In a 1-D transient, the spacing is at most `FAN_STEP`/[`Coverage::fan`], which is finer than on other
/// sets because a lattice has no points crowded towards 0. That may raise the points to `FAN_POINTS` at
/// most.
const FAN_STEP: f64 = 0.42;
const FAN_POINTS: f64 = 192.0;

/// The speeds that the Boltzmann operator must cope with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speeds {
    /// √T of the coldest gas.
    pub coldest: f64,
    /// The greatest change of velocity in a collision that matters: 4.2√T keeps all but 0.2% of
    /// the viscosity's collisions.
    pub reach: f64,
}

impl Speeds {
    pub fn of(coverage: &Coverage) -> Self {
        let widths = |states: &[Primitive]| {
            let widths = states.iter().map(|state| state.probable_speed());
            widths.fold((f64::INFINITY, 0.0), |(low, high), width| {
                (width.min(low), width.max(high))
            })
        };
        let (given, found) = (widths(&coverage.emitted), widths(&coverage.interior));
        // Streams that cross before they have collided meet at their whole relative speed.
        let pairs = coverage.emitted.iter().take(64).flat_map(|a| {
            coverage
                .emitted
                .iter()
                .map(|b| (a.velocity - b.velocity).norm())
        });
        Self {
            coldest: found.0.clamp(given.0 / MOST_COOLING, given.0),
            reach: (REACH * given.1.max(found.1)).max(pairs.fold(0.0, f64::max) + 2.0 * given.1),
        }
    }
}

/// The lattice that `choice` names. `Auto` is fitted to `coverage`, and so is any axis that
/// `choice` leaves out.
pub fn lattice(choice: &VelocityChoice, coverage: &Coverage) -> Lattice {
    Lattice(std::array::from_fn(|axis| {
        let still = |state: &Primitive| state.velocity[axis] == 0.0;
        let even = axis >= coverage.dimension && coverage.emitted.iter().all(still);
        match choice {
            VelocityChoice::Auto { refinement } => fitted(coverage, axis, even, *refinement),
            VelocityChoice::Uniform { points, min, max } if axis < points.len() => Axis {
                count: points[axis],
                first: min[axis],
                step: (max[axis] - min[axis]) / (points[axis] - 1) as f64,
                even: even && points[axis].is_multiple_of(2) && min[axis] == -max[axis],
            },
            _ => fitted(coverage, axis, even, 1.0),
        }
    }))
}

/// An axis with its points at half steps from 0, so that none lies in a wall.
fn fitted(coverage: &Coverage, axis: usize, even: bool, refinement: f64) -> Axis {
    let end = |sign: f64| {
        let states = coverage.emitted.iter().chain(&coverage.interior);
        let ends =
            states.map(|state| sign * state.velocity[axis] + EXTENT * state.probable_speed());
        ends.fold(0.0, f64::max)
    };
    let (mut below, mut above) = (end(-1.0), end(1.0));
    if even || coverage.mirrors.contains(&axis) {
        (below, above) = (below.max(above), below.max(above));
    }
    let (coldest, width) = (Speeds::of(coverage).coldest, below + above);
    let grade = match coverage.dimension {
        dimension if axis >= dimension => ACROSS,
        1 => ALONG_A_LINE,
        _ => ALONG_A_PLANE,
    };
    let mut step = (width / grade.points).clamp(grade.finest * coldest, COARSEST * coldest);
    if coverage.dimension == 1 && axis == 0 {
        step = step.min((FAN_STEP / coverage.fan).max(width / FAN_POINTS));
    }
    step /= refinement;
    let [below, above] = [below, above].map(|end| (end / step).round().max(2.0));
    Axis {
        count: (below + above) as usize,
        first: (0.5 - below) * step,
        step,
        even,
    }
}
