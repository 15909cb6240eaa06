//! What each boundary of a mesh is likely to be, from its name or else from its shape.

use super::names::{Role, named};
use crate::base::Vec3;
use crate::case::boundaries::faces_of;
use crate::mesh::{Across, Face, Mesh, PatchId, periodic};
use std::collections::HashSet;

/// The approximate number of a boundary's faces that are sampled to judge its shape.
const SAMPLES: usize = 64;

/// A distance below this fraction of the mesh's size counts as zero, as does a smaller component of
/// a unit normal.
const TOLERANCE: f64 = 1e-6;

/// How far the mesh may reach beyond a face of its outline, as a fraction of its size. The flat
/// faces of a curved far field are not quite convex.
const NEARLY_CONVEX: f64 = 0.02;

/// A role, and why it may be wrong if neither the name nor the shape settles it.
#[derive(Clone, Copy)]
pub struct Guess {
    pub role: Role,
    pub doubt: Option<&'static str>,
}

const UNNAMED: &str = "the name says nothing, so this follows from the shape.";

/// The guess for each patch.
pub fn guess(mesh: &Mesh) -> Vec<Guess> {
    let (low, high) = mesh.bounds();
    let size = (high - low).norm();
    let faces = |patch: usize| faces_of(mesh, &mesh.patches[patch]);
    let patches = || 0..mesh.patches.len();
    let mut roles: Vec<_> = mesh.patches.iter().map(|p| named(&p.name)).collect();
    for side in mesh.contacts.iter().flat_map(|contact| contact.groups) {
        if let Some(patch) = mesh.groups[side].patch {
            roles[patch.index()] = Some(Role::Wall);
        }
    }
    pair_up(mesh, &mut roles);
    let is_slab_side = slab_sides(mesh);

    // Unnamed sides are a far field if they surround something, and otherwise a container.
    let is_outline: Vec<bool> = patches()
        .map(|patch| is_outline(mesh, faces(patch), size))
        .collect();
    let is_body = |patch: usize| {
        !is_outline[patch]
            && !is_slab_side[patch]
            && matches!(roles[patch], None | Some(Role::Wall))
    };
    let has_body = patches().any(is_body);
    // A flat side that a named wall runs into is an end of a duct.
    let named_walls = patches().filter(|&patch| roles[patch] == Some(Role::Wall) && is_body(patch));
    let wall_nodes: HashSet<&u32> = named_walls
        .flat_map(faces)
        .flat_map(|face| &face.nodes)
        .collect();
    let is_opening = |patch: usize| {
        let mut nodes = faces(patch).iter().flat_map(|face| &face.nodes);
        !roles.contains(&Some(Role::FarField))
            && is_flat(faces(patch))
            && nodes.any(|node| wall_nodes.contains(node))
    };
    let mut has_inlet = roles.contains(&Some(Role::Inlet));
    let tolerance = mesh.axis_tolerance();
    let guess = |patch: usize| {
        let is_on_axis = mesh.dimension == 2
            && low.y >= -tolerance
            && faces(patch).iter().all(|f| mesh.is_on_axis(f, tolerance));
        let is_middle = |axis: usize| {
            faces(patch)
                .iter()
                .all(|f| f.center[axis].abs() < TOLERANCE * size)
        };
        let (role, doubt) = match roles[patch] {
            Some(Role::Axis) if !is_on_axis => (
                Role::Symmetry,
                Some("an axis must be on y = 0, under a 2-D mesh."),
            ),
            Some(Role::Symmetry) if is_on_axis => (
                Role::Symmetry,
                Some("for a round shape, make it the `Axis` of an axisymmetric case."),
            ),
            Some(Role::MovingWall) if sliding_axis(mesh, faces(patch)).is_none() => {
                (Role::Wall, Some("only a flat wall can slide."))
            }
            Some(Role::Wall) if is_slab_side[patch] => (
                Role::Wall,
                Some(
                    "the mesh is one cell thick here. For a flow that does not vary across it, use `Symmetry`.",
                ),
            ),
            Some(role) => (role, None),
            None if is_slab_side[patch] => (
                Role::Symmetry,
                Some(
                    "the mesh is one cell thick here, so the flow is taken not to vary across it.",
                ),
            ),
            None if !has_body => (Role::Wall, Some(UNNAMED)),
            None if is_outline[patch] && (1..mesh.dimension).any(is_middle) => {
                (Role::Symmetry, Some(UNNAMED))
            }
            None if is_opening(patch) && !std::mem::replace(&mut has_inlet, true) => {
                (Role::Inlet, Some(UNNAMED))
            }
            None if is_opening(patch) => (Role::Outlet, Some(UNNAMED)),
            None if !is_outline[patch] => (Role::Wall, Some(UNNAMED)),
            None => (Role::FarField, Some(UNNAMED)),
        };
        Guess { role, doubt }
    };
    patches().map(guess).collect()
}

/// For each patch, whether it has faces on the front or the back of a mesh that is one cell thick. Those are the sides
/// that every cell has two of, which do not touch.
fn slab_sides(mesh: &Mesh) -> Vec<bool> {
    let (mut counts, mut pairs) = (vec![0; mesh.patches.len()], 0);
    for cell in mesh
        .cells
        .iter()
        .filter(|_| mesh.dimension > 1 && mesh.cells.len() > 1)
    {
        let open = || {
            cell.faces.iter().filter_map(|&id| match mesh[id].across {
                Across::Boundary(patch) => Some((&mesh[id], patch)),
                Across::Cell(_) => None,
            })
        };
        let before = pairs;
        for (face, patch) in open() {
            if open().any(|(other, _)| other.nodes.iter().all(|node| !face.nodes.contains(node))) {
                counts[patch.index()] += 1;
                pairs = before + 1;
            }
        }
    }
    let is_slab = pairs == mesh.cells.len();
    counts
        .into_iter()
        .map(|count| is_slab && 2 * count > mesh.cells.len())
        .collect()
}

/// Whether all of `faces` face the same way.
pub fn is_flat(faces: &[Face]) -> bool {
    faces
        .iter()
        .all(|face| (face.normal - faces[0].normal).norm() < 1e3 * TOLERANCE)
}

/// Pairs each periodic side with the first later one that matches it. A side with no match loses
/// its role, which is then guessed from its shape.
fn pair_up(mesh: &Mesh, roles: &mut [Option<Role>]) {
    let single = Some(Role::Periodic(None));
    for own in 0..roles.len() {
        if roles[own] != single {
            continue;
        }
        let id = |patch: usize| PatchId(patch as u32);
        let matches = |&other: &usize| {
            roles[other] == single && periodic::are_translates(mesh, id(own), id(other))
        };
        let partner = (own + 1..roles.len()).find(matches);
        roles[own] = partner.map(|partner| Role::Periodic(Some(partner)));
        partner.inspect(|&partner| roles[partner] = Some(Role::Partner));
    }
}

/// Whether the whole mesh lies behind each of `faces`, as it does for a box or a far field.
fn is_outline(mesh: &Mesh, faces: &[Face], size: f64) -> bool {
    let boundary = &mesh.faces[mesh.interior_faces..];
    let others = || boundary.iter().step_by(1 + boundary.len() / SAMPLES.pow(2));
    let mut samples = faces.iter().step_by(1 + faces.len() / SAMPLES);
    samples.all(|face| {
        others().all(|other| (other.center - face.center).dot(&face.normal) < NEARLY_CONVEX * size)
    })
}

/// The first axis that is tangent to all of `faces`.
pub fn sliding_axis(mesh: &Mesh, faces: &[Face]) -> Option<usize> {
    let lies_in = |&axis: &usize| faces.iter().all(|face| face.normal[axis].abs() < TOLERANCE);
    (0..mesh.dimension.max(2)).find(lies_in)
}

/// The greatest extent of `faces` along an axis.
pub fn extent<'a>(mesh: &Mesh, faces: impl Iterator<Item = &'a Face>) -> Option<f64> {
    let corners = faces.flat_map(|face| &face.nodes);
    let boxes = corners.map(|&node| (mesh.nodes[node as usize], mesh.nodes[node as usize]));
    let (low, high): (Vec3, Vec3) = boxes.reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))?;
    Some((high - low).amax()).filter(|&extent| extent > 0.0)
}
