//! Slow, dense flow at full size.

use crate::checks::Check;
use crate::slow_checks::{self, Known, Regime};
use crate::solids::Solid;
use crate::support::Fill;

const FILLS: [Fill; 3] = [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed];
const SOLIDS: [Solid; 4] = [
    Solid::Hexahedra,
    Solid::Prisms,
    Solid::Tetrahedra,
    Solid::Mixed,
];
const CREEPING: Regime = Regime::new(1e-9, 0.01);
const LAMINAR: Regime = Regime::new(1e-7, 1.0);

/// One mesh and one Reynolds number, as Mach falls from 0.03 to 1e-7 and Kn from 0.01 to 1e-7. In faster
/// gas, the formula for a channel would miss the force that speeds up the expanding gas.
pub fn steady() -> Vec<Check> {
    let mut flows = Vec::new();
    for fill in FILLS {
        for knudsen in [1e-2, 1e-3, 1e-5, 1e-7] {
            flows.push(Known::sphere(Regime::new(0.01 * knudsen, 0.01), 32, fill));
        }
        for speed in [0.03, 1e-3, 1e-5, 1e-7] {
            flows.extend(
                [false, true]
                    .map(|is_round| Known::channel(Regime::new(speed, 20.0), 12, fill, is_round)),
            );
        }
    }
    flows.extend(SOLIDS.map(|solid| Known::duct(LAMINAR, 8, solid)));
    flows.extend(
        SOLIDS
            .iter()
            .zip([10, 8, 6])
            .map(|(&solid, across)| Known::whole_sphere(CREEPING, across, solid)),
    );
    let mut checks: Vec<Check> = flows
        .iter()
        .flat_map(|flow| flow.checks(&[], 0.03))
        .collect();
    checks.extend(slow_checks::cold_cylinder(40));
    checks.extend(FILLS.map(|fill| slow_checks::hot_pipe(10, fill, 1e-5)));
    checks
}

pub fn orders() -> Vec<Check> {
    let on = |fill| {
        [
            slow_checks::order(&|cells| Known::sphere(CREEPING, cells, fill), 24),
            slow_checks::order(&|cells| Known::channel(LAMINAR, cells, fill, false), 12),
            slow_checks::order(&|cells| Known::channel(LAMINAR, cells, fill, true), 12),
        ]
    };
    // On coarse hexahedra, two errors of opposite signs partly cancel and hide the order.
    let in_space = |solid| {
        let cells = if matches!(solid, Solid::Hexahedra) {
            18
        } else {
            6
        };
        slow_checks::order(&|cells| Known::duct(LAMINAR, cells, solid), cells)
    };
    FILLS
        .into_iter()
        .flat_map(on)
        .chain(SOLIDS.map(in_space))
        .collect()
}

pub fn transient() -> Vec<Check> {
    let at = |speed| {
        [Fill::Quadrilaterals, Fill::Triangles]
            .map(|fill| slow_checks::decaying_vortex(12, fill, speed))
    };
    [0.1, 0.01, 0.001].into_iter().flat_map(at).collect()
}
