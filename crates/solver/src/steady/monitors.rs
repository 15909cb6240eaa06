//! The figures by which a steady run is judged: its balance, its loads and its totals.

use crate::balance::{Balance, negligible};
use crate::base::{Vec3, threads};
use crate::boundary::StencilRule;
use crate::control::{Figure, Monitors};
use crate::gas::{Conserved, Primitive};
use crate::gks::Discretisation;
use crate::problem::Problem;
use crate::scales::Scales;

/// A load is measured against the largest of its kind on any wall, but against no more than this many times
/// its own size.
const MINOR: f64 = 50.0;
/// A load whose parts cancel is measured against this share of the sum of their sizes.
const CANCELLING: f64 = 0.1;
/// The peak heat flux is that of a single face, and may change this many times as much as a whole load.
const LOCAL: f64 = 5.0;
/// A force counts as none below this share of what the disturbance could cause.
const IDLE: f64 = 1e-2;
/// No boundary can give the gas this many times the greatest total enthalpy that is given.
const IMPOSSIBLE: f64 = 100.0;

/// One kind of load on one patch.
#[derive(Clone, Copy, Default)]
struct Load {
    sum: Vec3,
    /// The sum of the sizes of the faces' parts, and the load that counts as none.
    parts: f64,
    negligible: f64,
}

impl Load {
    fn size(&self) -> f64 {
        self.sum
            .norm()
            .max(CANCELLING * self.parts)
            .max(self.negligible)
    }
}

/// The flow of mass, the flow of energy, the force of the pressure and that of the shear on each patch, with
/// whether the patch is solid. `fluxes` are those through the boundary faces.
fn loads(
    problem: &Problem,
    discr: &Discretisation,
    scales: &Scales,
    states: &[Primitive],
    fluxes: &[Conserved],
) -> Vec<(bool, [Load; 4])> {
    let outside = problem
        .boundary_properties()
        .filter_map(|side| side.outside_pressure);
    let ambient = outside.fold(problem.flow.pressure(), f64::min);
    let mut loads = vec![(false, [Load::default(); 4]); problem.boundaries.len()];
    for ((face, boundary), flux) in discr.boundary_faces().zip(fluxes) {
        if matches!(
            boundary.properties.stencil,
            StencilRule::Mirror | StencilRule::Periodic
        ) {
            continue;
        }
        let (gas, normal) = (&states[face.owner.index()], face.normal);
        let [mass, energy] = negligible(discr, scales, face, gas);
        let force =
            IDLE * scales.amplitudes.velocity * scales.linear.velocity * gas.pressure() * face.area;
        let pressure = flux.momentum.dot(&normal);
        let parts = [
            (flux.mass * Vec3::x(), mass),
            (flux.energy * Vec3::x(), energy),
            ((pressure + (discr.datum - ambient)) * normal, force),
            (flux.momentum - pressure * normal, force),
        ];
        let (is_solid, own) = &mut loads[boundary.patch];
        *is_solid = boundary.properties.is_solid;
        for (load, (part, negligible)) in own.iter_mut().zip(parts) {
            load.sum += discr.mesh.net(part) * face.area;
            load.parts += part.norm() * face.area;
            load.negligible += negligible;
        }
    }
    loads
}

/// The monitors of these `states`, with the `fluxes` through all faces and the `gains` of the cells.
pub fn monitors(
    problem: &Problem,
    discr: &Discretisation,
    scales: &Scales,
    states: &[Primitive],
    (fluxes, gains): (&[Conserved], &[Conserved]),
) -> Monitors {
    let fluxes = &fluxes[discr.mesh.interior_faces..];
    let balance = Balance::new(discr, scales, states, fluxes).with_gains(gains);
    let loads = loads(problem, discr, scales, states, fluxes);
    let mut figures = Vec::new();
    for (is_solid, own) in &loads {
        for (kind, load) in own.iter().enumerate().skip(usize::from(*is_solid)) {
            let walls = loads.iter().filter(|(is_solid, _)| *is_solid);
            let largest = walls
                .map(|(_, other)| other[kind].size())
                .fold(load.size(), f64::max);
            let scale = largest.min(MINOR * load.size());
            let components = &load.sum.as_slice()[..if kind < 2 { 1 } else { 3 }];
            figures.extend(components.iter().map(|&value| Figure { value, scale }));
        }
    }

    let mut peaks = vec![(0.0_f64, 0.0_f64); loads.len()];
    for ((face, boundary), flux) in discr.boundary_faces().zip(fluxes) {
        if boundary.properties.is_solid && face.area > 0.0 {
            let (peak, least) = &mut peaks[boundary.patch];
            *peak = peak.max(flux.energy.abs());
            *least = least.max(
                negligible(discr, scales, face, &states[face.owner.index()])[1]
                    / (IDLE * face.area),
            );
        }
    }
    let highest = peaks
        .iter()
        .fold(0.0, |highest, (peak, least)| peak.max(*least).max(highest));
    figures.extend(peaks.iter().map(|&(value, _)| Figure {
        value,
        scale: LOCAL * highest,
    }));

    let most = IMPOSSIBLE * problem.greatest_enthalpy();
    let totals = threads::sum(states.len(), |cell| {
        let content = states[cell].conserved() * discr.mesh.cells[cell].volume;
        let impossible = f64::from(states[cell].total_enthalpy() > most);
        Vec3::new(content.mass, content.energy, impossible * content.energy)
    });
    figures.extend([totals.x, totals.y].map(|value| Figure {
        value,
        scale: value,
    }));
    Monitors {
        balance,
        figures,
        has_walls: loads.iter().any(|(is_solid, _)| *is_solid),
        impossible_share: totals.z / totals.y,
    }
}
