//! The outcome of a run in SI units, which is also `summary.json`.

use super::inputs::Inputs;
use super::scales::Scales;
use super::throughput::InternalFlow;
use crate::case::Case;
use crate::gas::Conserved;
use crate::mesh::PatchId;
use crate::solver::{self, BoundaryFluxes, CellField, Coefficients, PatchLoad, Scheme, Solution};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::BTreeMap;

/// The outcome of a run, in SI units. It serialises to `summary.json`.
///
/// Totals and loads are for the meshed part as it stands: per unit area in 1-D, per unit depth in
/// a plane flow, and per full revolution in an axisymmetric one.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the layout of `summary.json`.
    pub format: u32,
    /// The version of augks.
    pub version: String,
    /// The scheme: `augks`, `ugks`, `gks` or `free_molecular`.
    pub scheme: String,
    /// Whether the flow was solved by rays, with no collisions. The default scheme does so where they do not matter.
    #[serde(default)]
    pub free_molecular: bool,
    /// How the run ended.
    pub status: Status,
    /// The iterations of the GKS start.
    pub continuum_iterations: usize,
    /// The iterations after the GKS start, or the steps of a transient run.
    pub kinetic_iterations: usize,
    /// The residual of the last iteration.
    #[serde(deserialize_with = "infinite_if_null")]
    pub residual: f64,
    /// How well the flows through the boundaries balance. Older result files do not record it.
    #[serde(default)]
    pub balance: Option<Balance>,
    /// The physical time reached, which is 0 for a steady run.
    pub time: f64,
    /// The dimension of the mesh.
    pub dimension: usize,
    /// Whether the mesh is the section of a body of revolution.
    pub axisymmetric: bool,
    /// The number of cells in the mesh.
    pub cells: usize,
    /// The number of cells that carried a distribution function at the end.
    pub kinetic_cells: usize,
    /// The size of the velocity set, or 0 when none was used.
    pub velocities: usize,
    /// The most memory that the cells' distribution functions took at once.
    #[serde(default)]
    pub distribution_bytes: usize,
    /// The wall-clock time of the solve.
    pub seconds: f64,
    /// The reference state, which is the case's `flow`.
    pub flow: Flow,
    /// The mass, the momentum and the energy in the whole domain.
    pub totals: Totals,
    /// The loads on every boundary, by name.
    pub boundaries: BTreeMap<String, Loads>,
    /// The throughput and the conductance, if this is an internal flow.
    #[serde(default)]
    pub internal_flow: Option<InternalFlow>,
    /// The warnings about the case, then those of the solver.
    pub warnings: Vec<String>,
    /// The phases of the solve, each with its wall-clock seconds. They are not in `summary.json`.
    #[serde(skip)]
    pub timings: Vec<(&'static str, f64)>,
    /// The case that was solved. Older result files do not record it.
    pub(crate) case: Option<Inputs>,
}

/// JSON has no infinity, which the residual of a diverging run may reach.
fn infinite_if_null<'de, D: Deserializer<'de>>(source: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(source)?.unwrap_or(f64::INFINITY))
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The flow is steady: its balance has closed and its loads have settled.
    Converged,
    /// The iteration limit was reached first.
    NotConverged,
    /// The observer stopped it.
    Interrupted,
    /// The state of a cell became unphysical. The results are those of the last valid state.
    Diverged,
    /// A transient run reached its `end_time`.
    Finished,
    /// More cells came to need a distribution function than the machine has room for.
    OutOfMemory,
}

/// Where a run diverged.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Divergence {
    /// The number of the cell in `flow.vtu`, counted from 0.
    pub cell: usize,
    /// The centre of the cell, in m.
    pub position: [f64; 3],
}

/// The net flows out through all boundaries, each over its through-flow. They lie between −1 and 1, and are
/// near 0 in a steady state.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Balance {
    /// That of mass.
    pub mass: f64,
    /// That of energy.
    pub energy: f64,
}

/// The free stream, or the gas that first fills an internal flow.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flow {
    /// The density, in kg/m³.
    pub density: f64,
    /// The temperature, in K.
    pub temperature: f64,
    /// The pressure, in Pa.
    pub pressure: f64,
    /// The velocity, in m/s.
    pub velocity: [f64; 3],
    /// The speed over the speed of sound.
    pub mach: f64,
    /// The variable-hard-sphere mean free path over the reference length.
    pub knudsen: f64,
    /// ρUL/μ, with the reference length L.
    pub reynolds: f64,
}

/// The conserved quantities, summed over all cells.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Totals {
    /// The mass, in kg.
    pub mass: f64,
    /// The momentum, in kg m/s.
    pub momentum: [f64; 3],
    /// The total energy in J: thermal, including rotation, and kinetic.
    pub energy: f64,
}

/// What the gas does to one boundary.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Loads {
    /// The area of the boundary, in m².
    pub area: f64,
    /// The force of the gas on the boundary, with the absolute pressure, in N.
    pub force: [f64; 3],
    /// The part of `force` that is normal to each face.
    pub pressure_force: [f64; 3],
    /// The moment about the case's `moment_center`, in N m.
    pub moment: [f64; 3],
    /// The energy that leaves the gas, in the frame of a moving wall, in W.
    pub heat: f64,
    /// The heat flux of the largest magnitude, with its sign, in W/m².
    pub peak_heat_flux: f64,
    /// The mass flow in kg/s, positive out of the gas.
    pub mass_flow: f64,
    /// The drag coefficient, with p − p∞. None when the flow is at rest.
    pub cd: Option<f64>,
    /// The lift coefficient, with p − p∞. None when the flow is at rest.
    pub cl: Option<f64>,
}

impl Summary {
    pub(crate) fn new(case: &Case, solution: &Solution, seconds: f64) -> Self {
        let scheme = match case.problem.scheme {
            Scheme::Augks => "augks",
            Scheme::Ugks => "ugks",
            Scheme::Gks => "gks",
            Scheme::FreeMolecular => "free_molecular",
        };
        let status = match solution.status {
            solver::Status::Converged => Status::Converged,
            solver::Status::Finished => Status::Finished,
            solver::Status::NotConverged => Status::NotConverged,
            solver::Status::Interrupted => Status::Interrupted,
            solver::Status::OutOfMemory(_) => Status::OutOfMemory,
            solver::Status::Diverged { .. } => Status::Diverged,
        };
        let names = case
            .problem
            .mesh
            .patches
            .iter()
            .map(|patch| patch.name.clone());
        let loads = Loads::of_patches(case, &solution.boundary_fluxes);
        Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            scheme: scheme.to_owned(),
            free_molecular: solution.is_free_molecular,
            status,
            continuum_iterations: solution.continuum_iterations,
            kinetic_iterations: solution.kinetic_iterations,
            residual: solution.residual,
            balance: Some(Balance {
                mass: solution.balance.mass.imbalance(),
                energy: solution.balance.energy.imbalance(),
            }),
            time: case.units.clock(solution.time),
            dimension: case.problem.mesh.dimension,
            axisymmetric: case.problem.mesh.axisymmetric,
            cells: solution.cells.len(),
            kinetic_cells: solution.cells.iter().filter(|cell| cell.kinetic).count(),
            velocities: solution.velocities,
            distribution_bytes: solution.distribution_bytes,
            seconds,
            flow: Flow::new(case),
            totals: Totals::new(case, &solution.cells),
            internal_flow: InternalFlow::new(case, loads.iter().map(|loads| loads.mass_flow)),
            boundaries: names.zip(loads).collect(),
            warnings: super::warnings::all(case, solution),
            timings: solution.timings.clone(),
            case: Some(Inputs::of(case)),
        }
    }

    /// The components of `loads` that a flow of this dimension can have, each under a heading with
    /// its unit: the forces, the moments, the heat and the mass flow.
    pub fn tabulate(&self, loads: &Loads) -> Vec<(String, f64)> {
        let (forces, moments): (&[usize], &[usize]) = match self.dimension {
            3 => (&[0, 1, 2], &[0, 1, 2]),
            _ if self.axisymmetric => (&[0], &[]),
            _ => (&[0, 1], &[2]),
        };
        let (unit, axes) = (self.units(), ["x", "y", "z"]);
        let force = |&axis: &usize| {
            (
                format!("F{} [{}]", axes[axis], unit.force),
                loads.force[axis],
            )
        };
        let moment = |&axis: &usize| {
            (
                format!("M{} [{}]", axes[axis], unit.moment),
                loads.moment[axis],
            )
        };
        let rest = [
            (format!("heat [{}]", unit.heat), loads.heat),
            (format!("mass [{}]", unit.mass_flow), loads.mass_flow),
        ];
        let vectors = forces.iter().map(force).chain(moments.iter().map(moment));
        vectors.chain(rest).collect()
    }

    /// `unit` with what the loads of this flow are per: a square metre in 1-D, and a metre of depth in a plane flow.
    pub fn per_extent(&self, unit: &str) -> String {
        let extent = ["/m2", "/m", ""][self.dimension + usize::from(self.axisymmetric) - 1];
        format!("{unit}{extent}")
    }

    /// The units of the loads, which are per unit area in 1-D, and per metre of depth in a plane
    /// flow.
    pub(crate) fn units(&self) -> LoadUnits {
        let [force, moment, heat, mass_flow] = match self.dimension + usize::from(self.axisymmetric)
        {
            1 => ["N/m2", "N/m", "W/m2", "kg/m2/s"],
            2 => ["N/m", "N", "W/m", "kg/m/s"],
            _ => ["N", "N m", "W", "kg/s"],
        };
        LoadUnits {
            force,
            moment,
            heat,
            mass_flow,
        }
    }

    /// The iterations of both stages together, or the number of time steps.
    pub(crate) fn iterations(&self) -> usize {
        self.continuum_iterations
            .saturating_add(self.kinetic_iterations)
    }
}

/// The units of a flow's [`Loads`].
pub(crate) struct LoadUnits {
    pub force: &'static str,
    pub moment: &'static str,
    pub heat: &'static str,
    pub mass_flow: &'static str,
}

impl Status {
    /// The name of the status in `summary.json`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::NotConverged => "not_converged",
            Self::Interrupted => "interrupted",
            Self::Diverged => "diverged",
            Self::Finished => "finished",
            Self::OutOfMemory => "out_of_memory",
        }
    }

    /// Whether the run converged or reached its end time, so that its loads can be used.
    pub fn is_complete(self) -> bool {
        matches!(self, Self::Converged | Self::Finished)
    }
}

impl Divergence {
    pub(crate) fn of(case: &Case, solution: &Solution) -> Option<Self> {
        let solver::Status::Diverged { cell } = solution.status else {
            return None;
        };
        let position = case.problem.mesh[cell].center * case.units.length;
        Some(Self {
            cell: cell.index(),
            position: position.into(),
        })
    }
}

impl Flow {
    fn new(case: &Case) -> Self {
        let (flow, gas, si) = (&case.problem.flow, &case.problem.gas, Scales::of(case));
        Self {
            density: flow.density * si.density,
            temperature: flow.temperature * si.temperature,
            pressure: flow.pressure() * si.pressure,
            velocity: (flow.velocity * si.speed).into(),
            mach: gas.mach(flow),
            knudsen: gas.mean_free_path(flow),
            reynolds: flow.density * flow.velocity.norm() / gas.viscosity_at(flow.temperature),
        }
    }
}

impl Totals {
    fn new(case: &Case, cells: &[CellField]) -> Self {
        let si = Scales::of(case);
        let mut sum = Conserved::default();
        for (field, cell) in cells.iter().zip(&case.problem.mesh.cells) {
            sum += field.state.conserved() * (cell.volume * si.volume);
        }
        Self {
            mass: sum.mass * si.density,
            momentum: (case.problem.mesh.net(sum.momentum) * si.density * si.speed).into(),
            energy: sum.energy * si.pressure,
        }
    }
}

impl Loads {
    /// The loads on each patch of the mesh, in its order.
    pub(crate) fn of_patches(case: &Case, fluxes: &BoundaryFluxes) -> Vec<Self> {
        let (problem, reference, si) = (&case.problem, &case.reference, Scales::of(case));
        let stream = Coefficients::new(&problem.flow);
        let force = si.pressure * si.area;
        let of_patch = |index| {
            let load = PatchLoad::new(problem, fluxes, PatchId(index), reference.moment_center);
            Self {
                area: load.area * si.area,
                force: (load.force * force).into(),
                pressure_force: (load.pressure_force * force).into(),
                moment: (load.moment * force * si.length).into(),
                heat: load.heat * si.heat_flux * si.area,
                peak_heat_flux: load.peak_heat_flux * si.heat_flux,
                mass_flow: load.mass_flow * si.density * si.speed * si.area,
                cd: stream.map(|stream| stream.drag(&load, reference.area)),
                cl: stream.map(|stream| stream.lift(&load, reference.area)),
            }
        };
        (0..problem.mesh.patches.len() as u32)
            .map(of_patch)
            .collect()
    }
}
