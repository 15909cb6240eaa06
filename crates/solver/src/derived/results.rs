//! Carries the results of a derived mesh back to the user's cells and faces.

use super::problem::DerivedProblem;
use crate::base::Vec3;
use crate::base::comm::Comm;
use crate::gas::{Conserved, HalfRange, Primitive};
use crate::gks::reconstruct_all;
use crate::loads::BoundaryFluxes;
use crate::mesh::{CellId, Face, FaceId, Mesh};
use crate::problem::Problem;
use crate::solution::{CellField, Solution, Status};
use nalgebra::Matrix3;
use std::f64::consts::TAU;

/// Two faces whose normals have a smaller scalar product than this meet at a corner.
const CORNER: f64 = 0.9;

/// A flux through a face of a 2-D mesh, with its momentum along the normal and along the face.
fn in_own_axes(flux: &Conserved, face: &Face) -> Conserved {
    let (normal, momentum) = (&face.normal, &flux.momentum);
    Conserved {
        momentum: Vec3::new(momentum.dot(normal), normal.cross(momentum).z, momentum.z),
        ..*flux
    }
}

/// The flux at `point` on a boundary face, [in the face's own axes](in_own_axes). It varies linearly along the
/// face, with the slope between the neighbouring faces.
fn flux_at(mesh: &Mesh, fluxes: &[Conserved], id: FaceId, point: &Vec3) -> Conserved {
    let (face, along) = (&mesh[id], Vec3::z().cross(&mesh[id].normal));
    let local =
        |index: usize| in_own_axes(&fluxes[index - mesh.interior_faces], &mesh.faces[index]);
    let [first, last] = [id.index() - 1, id.index() + 1].map(|index| {
        let is_next = |other: &Face| {
            other.across == face.across
                && other.normal.dot(&face.normal) > CORNER
                && other.nodes.iter().any(|node| face.nodes.contains(node))
        };
        if mesh.faces.get(index).is_some_and(is_next) {
            index
        } else {
            id.index()
        }
    });
    if first == last {
        return local(id.index());
    }
    let span = (mesh.faces[last].center - mesh.faces[first].center).dot(&along);
    local(id.index()) + (local(last) - local(first)) * ((point - face.center).dot(&along) / span)
}

/// The fluxes through the user's boundary faces. Each derived face's flows of mass and energy are shared out
/// whole. `mirror_stress` gives the normal stress, less the datum, on the mirrors of a wedge's cell.
pub fn boundary_fluxes(
    derived: &DerivedProblem,
    user: &Mesh,
    fluxes: &BoundaryFluxes,
    mirror_stress: &dyn Fn(usize) -> f64,
) -> BoundaryFluxes {
    let (mesh, faces) = (&derived.problem.mesh, &user.faces[user.interior_faces..]);
    let place = |face: &Face| {
        derived
            .wedge
            .map_or(face.center, |wedge| wedge.meridian(&face.center))
    };
    let mut covered = vec![(0.0, Vec3::zeros()); mesh.faces.len()];
    for (face, id) in faces
        .iter()
        .zip(&derived.faces)
        .filter_map(|(face, id)| Some((face, (*id)?)))
    {
        covered[id.index()].0 += face.area;
        covered[id.index()].1 += place(face) * face.area;
    }
    let share = derived.wedge.map_or(1.0, |wedge| wedge.angle / TAU);
    let round = derived.outwards().column(2).into_owned();
    let of_face = |(face, id): (&Face, &Option<FaceId>)| {
        let Some(id) = *id else {
            let stress = mirror_stress(derived.cells[face.owner.index()].0.index());
            return Conserved {
                momentum: stress * face.normal,
                ..Conserved::default()
            };
        };
        let (area, moment) = covered[id.index()];
        let (middle, stretch) = match area {
            0.0 => (place(face), 1.0),
            _ => (moment / area, share * mesh[id].area / area),
        };
        let local = flux_at(
            mesh,
            &fluxes.gauge,
            id,
            &(mesh[id].center + place(face) - middle),
        );
        let [pressure, shear, across] = local.momentum.into();
        Conserved {
            momentum: pressure * face.normal
                + stretch * (shear * round.cross(&face.normal) + across * round),
            ..local * stretch
        }
    };
    BoundaryFluxes {
        gauge: faces.iter().zip(&derived.faces).map(of_face).collect(),
        datum: fluxes.datum,
    }
}

/// The state of each of the user's cells, as that of the derived cell that holds it.
pub fn states(derived: &DerivedProblem, states: &[Primitive]) -> Vec<Primitive> {
    let turned = |state: &Primitive| Primitive {
        velocity: derived.outwards() * state.velocity,
        ..*state
    };
    derived
        .cells
        .iter()
        .map(|(cell, _)| turned(&states[cell.index()]))
        .collect()
}

/// The field in each of the user's cells. The state varies within a derived cell as its reconstruction does.
fn cells(derived: &DerivedProblem, fields: &[CellField]) -> Vec<CellField> {
    let (discr, turn): (_, Matrix3<f64>) = (
        derived.problem.discretise(Comm::serial().clone()),
        derived.outwards(),
    );
    let values: Vec<_> = fields.iter().map(|field| field.state.variables()).collect();
    let reconstructions = reconstruct_all(&discr, &values);
    let field = |&(cell, center): &(CellId, Vec3)| {
        let inside = &reconstructions[cell.index()];
        let field = &fields[cell.index()];
        // Each cell of a wedge is a whole derived cell.
        let state = match derived.wedge {
            Some(_) => field.state,
            None => inside.at(&(center - discr.mesh[cell].center), 0.0),
        };
        CellField {
            state: Primitive {
                velocity: turn * state.velocity,
                ..state
            },
            heat_flux: turn * field.heat_flux,
            stress: turn * field.stress * turn.transpose(),
            ..*field
        }
    };
    derived.cells.iter().map(field).collect()
}

/// `solution` as that of the `user`'s problem.
pub fn solution(derived: &DerivedProblem, user: &Problem, mut solution: Solution) -> Solution {
    let (fields, datum) = (&solution.cells, solution.boundary_fluxes.datum);
    let stress = |cell: usize| fields[cell].state.pressure() - datum + fields[cell].stress[(2, 2)];
    solution.boundary_fluxes =
        boundary_fluxes(derived, &user.mesh, &solution.boundary_fluxes, &stress);
    let incident = |(face, id): (&Face, &Option<FaceId>)| match id {
        Some(id) => solution.incident[id.index() - derived.problem.mesh.interior_faces],
        None => {
            let gas = &fields[derived.cells[face.owner.index()].0.index()].state;
            HalfRange::new(gas, &Vec3::z()).flux().mass
        }
    };
    let faces = user.mesh.faces[user.mesh.interior_faces..].iter();
    solution.incident = faces.zip(&derived.faces).map(incident).collect();
    solution.cells = cells(derived, &solution.cells);
    let named = solution
        .warnings
        .iter_mut()
        .filter_map(|warning| warning.cell.as_mut());
    let diverged = match &mut solution.status {
        Status::Diverged { cell } => Some(cell),
        _ => None,
    };
    for cell in named.chain(diverged) {
        *cell = derived.sources[cell.index()];
    }
    solution.notes.push(derived.note.clone());
    solution
}
