//! What each boundary of a mesh is likely to be, from its name or else from its shape.

use crate::base::Vec3;
use crate::case::boundaries::faces_of;
use crate::mesh::{Face, Mesh, PatchId, periodic};

/// The approximate number of a boundary's faces that are sampled to judge its shape.
const SAMPLES: usize = 64;

/// A distance below this fraction of the mesh's size counts as zero, as does a smaller component of
/// a unit normal.
const TOLERANCE: f64 = 1e-6;

/// How far the mesh may reach beyond a face of its outline, as a fraction of its size. The flat
/// faces of a curved far field are not quite convex.
const NEARLY_CONVEX: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Wall,
    /// A wall that slides.
    MovingWall,
    FarField,
    Inlet,
    Outlet,
    Vacuum,
    Symmetry,
    Axis,
    /// A periodic side, with the index of its partner once that has been found.
    Periodic(Option<usize>),
    /// The other side of a `Periodic`.
    Partner,
}

/// The words in a name that suggest each role. One that ends in `-` is a prefix. The first role
/// that matches is taken, so that an "inlet wall" is a wall.
const KEYWORDS: [(Role, &str); 9] = [
    (Role::MovingWall, "lid moving sliding"),
    (Role::Periodic(None), "periodic- cyclic-"),
    (Role::Symmetry, "sym- mirror-"),
    (Role::Wall, "wall- body plate- solid paroi- wand pared-"),
    (Role::Axis, "axis axe achse centreline centerline"),
    (Role::Vacuum, "vacuum space"),
    (
        Role::FarField,
        "far farfield- freestream- free ambient infinity open",
    ),
    (
        Role::Inlet,
        "in inlet- inflow- entry entrance upstream reservoir",
    ),
    (Role::Outlet, "out outlet- outflow- exit downstream"),
];

/// The role that a name such as `far_field`, `InletWall` or `sym1` suggests.
fn named(name: &str) -> Option<Role> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for character in name.chars() {
        if character.is_uppercase() && last.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        last = character;
    }
    let is_in_name = |keyword: &str| {
        let mut words = spaced.split(|character: char| !character.is_alphabetic());
        words.any(|word| match keyword.strip_suffix('-') {
            Some(start) => word.starts_with(start),
            None => word == keyword,
        })
    };
    let mut roles = KEYWORDS.into_iter();
    Some(
        roles
            .find(|(_, keywords)| keywords.split(' ').any(is_in_name))?
            .0,
    )
}

/// The role of each patch.
pub fn guess(mesh: &Mesh) -> Vec<Role> {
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

    // Unnamed sides are a far field if they surround something, and otherwise a container.
    let is_outline: Vec<bool> = patches()
        .map(|patch| is_outline(mesh, faces(patch), size))
        .collect();
    let is_body =
        |patch: usize| !is_outline[patch] && matches!(roles[patch], None | Some(Role::Wall));
    let has_body = patches().any(is_body);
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
        match roles[patch] {
            Some(Role::Axis) if !is_on_axis => Role::Symmetry,
            Some(Role::MovingWall) if sliding_axis(mesh, faces(patch)).is_none() => Role::Wall,
            Some(role) => role,
            None if !has_body || !is_outline[patch] => Role::Wall,
            None if (1..mesh.dimension).any(is_middle) => Role::Symmetry,
            None => Role::FarField,
        }
    };
    patches().map(guess).collect()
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
