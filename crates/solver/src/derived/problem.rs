//! A problem, posed again on a derived mesh.

use crate::base::Vec3;
use crate::boundary::{Boundary, StencilRule, Symmetry};
use crate::gas::{Collision, Conserved, Primitive};
use crate::mesh::derived::{self, Derived, Wedge};
use crate::mesh::{CellId, FaceId, PatchId};
use crate::problem::Problem;
use crate::source::Physics;
use crate::source_terms::select_sources;
use nalgebra::Matrix3;

/// A shock is about this many mean free paths of the stream thick.
const SHOCK_THICKNESS: f64 = 4.0;
/// A velocity lies along the axis of a wedge if less than this share of it points any other way.
const ALONG_AXIS: f64 = 1e-6;

pub struct DerivedProblem {
    pub problem: Problem,
    /// As in [`Derived`].
    pub cells: Vec<(CellId, Vec3)>,
    pub sources: Vec<CellId>,
    pub faces: Vec<Option<FaceId>>,
    /// The wedge whose section the derived mesh is, if it is one.
    pub wedge: Option<Wedge>,
    /// What was done to the mesh, in a sentence for the user.
    pub note: String,
}

impl DerivedProblem {
    /// `user` on a derived mesh, if there is one that serves it better than its own.
    pub fn of(user: &Problem) -> Option<Self> {
        Self::of_wedge(user).or_else(|| Self::mended(user))
    }

    fn of_wedge(user: &Problem) -> Option<Self> {
        let is_mirror = |patch: PatchId| {
            user.boundaries[patch.index()].properties().stencil == StencilRule::Mirror
        };
        if user.velocities.axes() > 0 || user.collision != Collision::Relaxation {
            return None;
        }
        let (derived, wedge) = Wedge::section(&user.mesh, &is_mirror)?;
        let note = format!(
            "The mesh is a wedge of {:.3}°, one cell thick, so its section was solved as an axisymmetric flow.",
            wedge.angle.to_degrees()
        );
        let mut posed = Self::new(user, derived, Some(wedge), note)?;
        let problem = &mut posed.problem;
        let is_axial =
            |state: &Primitive| state.velocity.yz().norm() <= ALONG_AXIS * state.velocity.norm();
        let is_symmetric = problem
            .boundary_states()
            .chain([problem.flow])
            .all(|state| is_axial(&state));
        for state in problem.initial.iter_mut().chain([&mut problem.flow]) {
            state.velocity.z = 0.0;
        }
        is_symmetric.then_some(posed)
    }

    fn mended(user: &Problem) -> Option<Self> {
        let is_wall = |patch: PatchId| user.boundaries[patch.index()].properties().is_solid;
        let streams = user
            .boundary_properties()
            .filter(|side| !side.is_solid)
            .filter_map(|side| side.state);
        let supersonic = streams.filter(|state| user.gas.mach(state) > 1.0);
        let thickness = supersonic
            .map(|state| SHOCK_THICKNESS * user.gas.mean_free_path(&state))
            .reduce(f64::min);
        let (derived, mended) = derived::mend(&user.mesh, &is_wall, thickness)?;
        let changes = [
            (
                mended.dropped_nodes,
                "nodes of a wall that is far finer than the cells beside it were left out",
            ),
            (
                mended.joined_pairs,
                "pairs of stretched triangles were solved as quadrilaterals",
            ),
        ];
        let made = changes.iter().filter(|(count, _)| *count > 0);
        let made: Vec<String> = made
            .map(|(count, change)| format!("{count} {change}"))
            .collect();
        let note = format!(
            "To keep the wall's loads right, {}. The results are on your own mesh.",
            made.join(", and ")
        );
        Self::new(user, derived, None, note)
    }

    fn new(user: &Problem, derived: Derived, wedge: Option<Wedge>, note: String) -> Option<Self> {
        let Derived {
            mesh,
            cells,
            sources,
            faces,
        } = derived;
        let inwards = wedge.map_or(Matrix3::identity(), |wedge| wedge.frame.transpose());
        let condition = |name: &str| -> Option<Boundary> {
            if name == Wedge::AXIS {
                return Some(Box::new(Symmetry));
            }
            let place = user
                .mesh
                .patches
                .iter()
                .position(|patch| patch.name == name)?;
            let mut condition = user.boundaries[place].clone();
            condition.turn(&inwards);
            Some(condition)
        };
        let boundaries = mesh
            .patches
            .iter()
            .map(|patch| condition(&patch.name))
            .collect::<Option<_>>()?;
        let physics = Physics {
            mesh: &mesh,
            gas: &user.gas,
            collision: user.collision,
        };
        let problem = Problem {
            sources: select_sources(&physics),
            flow: Primitive {
                velocity: inwards * user.flow.velocity,
                ..user.flow
            },
            gas: user.gas.clone(),
            velocities: user.velocities.clone(),
            initial: Vec::new(),
            geometry: user.geometry.clone(),
            mesh,
            boundaries,
            ..*user
        };
        let mut posed = Self {
            problem,
            cells,
            sources,
            faces,
            wedge,
            note,
        };
        posed.problem.initial = posed.gather(user, &user.initial);
        Some(posed)
    }

    /// The rotation from the derived mesh's axes to the user's.
    pub fn outwards(&self) -> Matrix3<f64> {
        self.wedge.map_or(Matrix3::identity(), |wedge| wedge.frame)
    }

    /// The state of each derived cell, given those of the user's cells. Equal states stay exactly equal.
    pub fn gather(&self, user: &Problem, states: &[Primitive]) -> Vec<Primitive> {
        let mut excesses = vec![(Conserved::default(), 0.0); self.sources.len()];
        for ((&(cell, _), state), own) in self.cells.iter().zip(states).zip(&user.mesh.cells) {
            let (excess, volume) = &mut excesses[cell.index()];
            *excess += (state.conserved() - states[self.sources[cell.index()].index()].conserved())
                * own.volume;
            *volume += own.volume;
        }
        let mean = |(source, (excess, volume)): (&CellId, (Conserved, f64))| {
            let mut state = states[source.index()];
            if excess != Conserved::default() {
                state = (state.conserved() + excess * (1.0 / volume)).primitive();
            }
            state.velocity = self.outwards().tr_mul(&state.velocity);
            state
        };
        self.sources.iter().zip(excesses).map(mean).collect()
    }
}
