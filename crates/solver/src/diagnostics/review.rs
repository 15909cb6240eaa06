//! Looks over a finished run for signs that its answer is wrong.

use crate::base::Vec3;
use crate::boundary::{Boundary, Properties, StencilRule};
use crate::gas::{HalfRange, Primitive};
use crate::gks::{Discretisation, Interface};
use crate::mesh::{CellId, Patch};
use crate::problem::{Problem, Scheme};
use crate::scales::Scales;
use crate::solution::{CellField, Solution, Status, Warning};

/// The share of the flow's greatest disturbance that a `Freestream` may send back to the body.
const FELT: f64 = 0.1;
/// The most wall faces that are searched for the nearest.
const WALL_SAMPLES: usize = 256;

/// The share of the gas's greatest difference from the wall's temperature that may lie in one cell.
const STEEPEST: f64 = 0.5;
/// Below this relative difference, a flow is not about heat.
const ISOTHERMAL: f64 = 0.02;

/// Navier–Stokes fails where B is over this share of the disturbance, or the mean free path over this
/// share of a gap. A `Gks` run is warned if that holds in more than `MANY` of the cells.
const RAREFIED: f64 = 0.1;
const MANY: f64 = 0.1;

/// The net flow through a `Pressure` inlet, over its one-way flux, above which it differs much from an `Inflow`.
const TRANSMITTED: f64 = 0.05;

pub(super) const SUBSONIC_OUTFLOW: &str = "Most of the `Outflow` is subsonic, and so nothing sets the pressure there. Use `Pressure` or `Freestream`.";

/// Whether the gas is subsonic on most of the area of the zero-gradient faces.
pub(super) fn is_outflow_subsonic(
    discr: &Discretisation,
    state: &dyn Fn(CellId) -> Primitive,
) -> bool {
    let open = discr
        .boundary_faces()
        .filter(|(_, boundary)| boundary.properties.stencil == StencilRule::ZeroGradient);
    let votes =
        open.map(|(face, _)| face.area * (1.0 - discr.gas.mach(&state(face.owner))).signum());
    votes.sum::<f64>() > 0.0
}

pub fn review(problem: &Problem, discr: &Discretisation, scales: &Scales, solution: &mut Solution) {
    let cells = &solution.cells;
    let mut warnings = Vec::new();
    if matches!(solution.status, Status::Converged | Status::Finished) {
        warnings.extend(far_field(problem, discr, cells));
    }
    // The layer that a transient starts at a wall is always thinner than a cell at first.
    if solution.status == Status::Converged {
        warnings.extend(wall_cells(discr, solution));
        if problem.scheme != Scheme::FreeMolecular {
            warnings.extend(rarefied_pressure_inlet(discr, solution));
        }
        // Between one held pressure and a subsonic `Outflow`, any rate of flow is steady.
        if scales.drop == 0.0
            && problem
                .boundary_properties()
                .any(|side| side.follows_velocity)
            && is_outflow_subsonic(discr, &|cell| cells[cell.index()].state)
        {
            warnings.push(Warning::new(SUBSONIC_OUTFLOW));
        }
    }
    if let Status::OutOfMemory(need) = solution.status {
        let (excess, remedy) = (need.excess(problem), need.remedy(problem));
        warnings.push(Warning::new(format!(
            "It stopped because {excess}. To fit, {remedy}."
        )));
    }
    if problem.scheme == Scheme::Gks {
        warnings.extend(rarefaction(discr, scales, cells));
    }
    solution.warnings.extend(warnings);
}

/// The greatest of some sizes, with its cell.
fn worst(sizes: impl Iterator<Item = (CellId, f64)>) -> Option<(CellId, f64)> {
    sizes.max_by(|a, b| a.1.total_cmp(&b.1))
}

/// A `Freestream` is wrong where the gas beside it is disturbed. The error matters to the extent that
/// molecules enter there, can get back to the body, and would have collided outside.
fn far_field(problem: &Problem, discr: &Discretisation, cells: &[CellField]) -> Option<Warning> {
    let flow = problem.flow;
    let drives = |side: Properties| !side.is_freestream && side.outside_pressure.is_some();
    if flow.velocity == Vec3::zeros() && problem.boundary_properties().any(drives) {
        // The `Freestream` is then a reservoir, and not a far field.
        return None;
    }
    let change = |state: &Primitive| {
        let change = flow.variables().relative_change(&state.variables());
        Vec3::new(change.pressure, change.velocity.norm(), change.temperature).abs()
    };
    let most = cells
        .iter()
        .fold(Vec3::zeros(), |most, cell| most.sup(&change(&cell.state)));
    // A change that is far smaller than the others is only their by-product, or round-off.
    let most = most.map(|own| own.max(0.02 * most.max()).max(1e-9));

    let place = |face: &Interface| discr.mesh[face.owner].center + face.from_left;

    let walls: Vec<Vec3> = discr.walls().map(|(face, _)| place(face)).collect();
    let felt = |face: &Interface| {
        let state = &cells[face.owner.index()].state;
        let to_walls = walls
            .iter()
            .step_by(1 + walls.len() / WALL_SAMPLES)
            .map(|wall| wall - place(face));
        let way = to_walls.min_by(|a, b| a.norm().total_cmp(&b.norm()));
        let moving =
            |direction: Vec3| (2.0 * HalfRange::new(state, &direction).fraction()).min(1.0);
        let back = way.map_or(1.0, |way| {
            moving(way.normalize()) * -(-way.norm() / discr.gas.mean_free_path(&flow)).exp_m1()
        });
        (
            face.owner,
            change(state).component_div(&most).max() * moving(-face.normal) * back,
        )
    };
    let far = discr
        .boundary_faces()
        .filter(|(_, boundary)| boundary.properties.is_freestream);
    let (cell, share) = worst(far.map(|(face, _)| felt(face)))?;
    (share > FELT).then(|| {
        Warning::at(cell, format!(
            "The disturbance reaches a `Freestream` boundary, with {:.0}% of its strength, so the results \
             depend on where that boundary is. Move it further away, or use `Outflow` where the gas \
             leaves faster than sound.",
            100.0 * share
        ))
    })
}

/// Warns if the wall cells are too thick. It compares the fall in temperature across each wall cell,
/// which its heat flux implies, with the whole difference in the flow. Faces are weighted by the heat
/// that they take.
fn wall_cells(discr: &Discretisation, solution: &Solution) -> Option<Warning> {
    let temperatures = || solution.cells.iter().map(|cell| cell.state.temperature);
    let (low, high) = (
        temperatures().fold(f64::INFINITY, f64::min),
        temperatures().fold(0.0, f64::max),
    );
    let (mut total, mut shares) = (0.0, Vec::new());
    for ((face, boundary), flux) in discr.boundary_faces().zip(&solution.boundary_fluxes.gauge) {
        let Some(Primitive {
            temperature,
            velocity,
            ..
        }) = boundary
            .properties
            .state
            .filter(|_| boundary.properties.is_solid)
        else {
            continue;
        };
        let whole = (high - temperature).max(temperature - low);
        if whole > ISOTHERMAL * temperature {
            let heat = (flux.energy - flux.scalars.sum() - velocity.dot(&flux.momentum)).abs();
            let gas = solution.cells[face.owner.index()].state.temperature;
            let fall = heat * face.gap / discr.gas.conductivity(discr.gas.viscosity_at(gas));
            total += heat * face.area;
            shares.push((face.owner, heat * face.area * fall / whole));
        }
    }
    let share = shares.iter().map(|(_, share)| share).sum::<f64>() / total;
    let (cell, _) = worst(shares.into_iter())?;
    (share > STEEPEST).then(|| {
        Warning::at(cell, format!(
            "The wall cells are too thick for the heat flux: one of them spans about {:.0}% of the \
             thermal boundary layer. Make the first layer at least {:.0} times thinner, and compare the heat.",
            100.0 * share.min(1.0),
            (2.0 * share / STEEPEST).ceil()
        ))
    })
}

/// A `Pressure` inlet returns the molecules that fail to come back out, as the duct before it would. In rarefied gas
/// that raises the flow by at least half of the share of its molecules that get through.
fn rarefied_pressure_inlet(discr: &Discretisation, solution: &Solution) -> Option<Warning> {
    let (mesh, fluxes) = (discr.mesh, &solution.boundary_fluxes.gauge);
    let transmission = |(patch, condition): (&Patch, &Boundary)| {
        let state = condition
            .properties()
            .state
            .filter(|_| condition.properties().follows_velocity)?;
        let faces = &mesh.faces[patch.faces.clone()];
        let area: f64 = faces.iter().map(|face| face.area).sum();
        let width = area.powf(1.0 / (mesh.space().max(2) - 1) as f64);
        let entering = faces
            .iter()
            .zip(&fluxes[patch.faces.start - mesh.interior_faces..]);
        let entering: f64 = entering.map(|(face, flux)| -flux.mass * face.area).sum();
        let effusion = HalfRange::new(&state, &Vec3::x()).flux().mass * area;
        (discr.gas.mean_free_path(&state) > RAREFIED * width)
            .then(|| (faces[faces.len() / 2].owner, entering / effusion))
    };
    let (cell, share) = worst(
        mesh.patches
            .iter()
            .zip(discr.boundaries.conditions())
            .filter_map(transmission),
    )?;
    (share > TRANSMITTED).then(|| {
        Warning::at(cell,
            "Rarefied gas enters through a `Pressure` boundary, which acts as a cut through a longer duct. Here it \
             may let in up to twice as much as the opening to a vessel would. For a vessel, use `Inflow` with the same \
             pressure and temperature.",
        )
    })
}

fn rarefaction(discr: &Discretisation, scales: &Scales, cells: &[CellField]) -> Option<Warning> {
    let rarities = (0..).map(CellId).zip(cells).map(|(id, cell)| {
        let confined = discr.gas.mean_free_path(&cell.state) / scales.channels.gap(id);
        (id, (cell.breakdown / scales.disturbance).max(confined))
    });
    let share = rarities
        .clone()
        .filter(|&(_, rarity)| rarity > RAREFIED)
        .count() as f64
        / cells.len() as f64;
    let (cell, _) = worst(rarities)?;
    (share > MANY).then(|| {
        Warning::at(cell, format!(
            "`Gks` is Navier–Stokes, but the gas is too rarefied for that in {:.0}% of the cells. \
             Use `scheme: Augks`.",
            100.0 * share
        ))
    })
}
