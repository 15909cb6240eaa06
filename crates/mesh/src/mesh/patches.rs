//! Gives each boundary face its physical group.

use super::connect::{FaceKey, Side};
use super::{Cell, Directory, FaceGroup, Group, PatchId, Shape, Shared};
use crate::base::{Vec3, position, sort};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Which group each open side belongs to.
pub struct Assignment {
    /// For each open side, the index of its group.
    pub owners: HashMap<Side, Option<usize>>,
    pub groups: Vec<FaceGroup>,
    /// For each patch, the index of its group, and its sides in order along the boundary.
    pub patches: Vec<(usize, Vec<Side>)>,
}

/// Assigns each open side to a group. A side that is in several groups goes to the first of them in
/// `precedence`, or failing that to the first in `groups`. The `unused` nodes are numbered after the others.
pub fn assign(
    open_sides: &[Side],
    groups: &[Group],
    precedence: &[String],
    cells: &[Cell],
    [nodes, unused]: [&[Vec3]; 2],
    notes: &mut Vec<String>,
) -> Assignment {
    let keyed = |&side: &Side| (FaceKey::new(side.nodes(cells)), side);
    let by_key: HashMap<FaceKey, Side> = open_sides.iter().map(keyed).collect();
    let members = |group: &Group| {
        let side = |face: &Vec<u32>| by_key.get(&FaceKey::new(face.iter().copied())).copied();
        let mut sides: Vec<Side> = group.faces.iter().filter_map(side).collect();
        // Some writers give the number 0 to all the faces that are in no group.
        let stray = group.faces.iter().find(|face| side(face).is_none());
        if let Some(stray) = stray.filter(|_| group.name != "0") {
            let point = |&node: &u32| match nodes.get(node as usize) {
                Some(&point) => point,
                None => unused[node as usize - nodes.len()],
            };
            let at = stray.iter().map(point).sum::<Vec3>() / stray.len() as f64;
            notes.push(off_the_boundary(
                group,
                sides.len(),
                at,
                cells[0].shape.dimension(),
            ));
        }
        let mut seen = HashSet::new();
        sides.retain(|&side| seen.insert(side));
        sides
    };
    let mut members: Vec<Vec<Side>> = groups.iter().map(members).collect();

    let directory = Directory::new(groups.iter().map(|group| (&*group.name, group.tag)));
    let preferred = precedence.iter().filter_map(|key| directory.find(key));
    let mut assignment = Assignment {
        owners: open_sides.iter().map(|&side| (side, None)).collect(),
        groups: Vec::new(),
        patches: Vec::new(),
    };
    let mut is_done = vec![false; groups.len()];
    for index in preferred.chain(0..groups.len()) {
        if !std::mem::replace(&mut is_done[index], true) {
            for &side in &members[index] {
                assignment
                    .owners
                    .entry(side)
                    .or_default()
                    .get_or_insert(index);
            }
        }
    }

    for (index, (group, sides)) in groups.iter().zip(&mut members).enumerate() {
        let mut shared = BTreeMap::new();
        sides.retain(|side| {
            let Some(with) = assignment.owners[side].filter(|&owner| owner != index) else {
                return true;
            };
            let first = || Shared {
                with,
                faces: 0,
                at: side.facet(cells, nodes).center,
            };
            shared.entry(with).or_insert_with(first).faces += 1;
            false
        });
        assignment.groups.push(FaceGroup {
            name: group.name.clone(),
            tag: group.tag,
            patch: (!sides.is_empty()).then_some(PatchId(assignment.patches.len() as u32)),
            shared: shared.into_values().collect(),
        });
        if !sides.is_empty() {
            assignment
                .patches
                .push((index, in_sequence(sides, cells, nodes)));
        }
    }
    assignment
}

/// The warning about a `group` of which only `kept` faces are on the boundary. Another is `at` this point.
fn off_the_boundary(group: &Group, kept: usize, at: Vec3, dimension: usize) -> String {
    let (name, all) = (&group.name, group.faces.len());
    let (elsewhere, at) = (all - kept, position(&at, dimension));
    let (parts, kind) = match dimension {
        1 => {
            return format!(
                "{elsewhere} of the {all} points of the physical point \"{name}\" are not at an \
                 end of the mesh, and have no effect. One is at {at}."
            );
        }
        2 => ("edges", "curve"),
        _ => ("faces", "surface"),
    };
    format!(
        "{elsewhere} of the {all} {parts} of the physical {kind} \"{name}\" are not on the boundary \
         of the mesh, and have no effect. One is at {at}. To be a wall, a {kind} must bound a hole."
    )
}

/// Chains edges end to end, with the gas on the left. A closed loop starts at its lowest x.
fn in_sequence(sides: &[Side], cells: &[Cell], nodes: &[Vec3]) -> Vec<Side> {
    if cells[0].shape == Shape::Line {
        let x = |side: &Side| side.facet(cells, nodes).center.x;
        let mut points = sides.to_vec();
        sort::by_key(&mut points, |side| sort::real_key(x(side)));
        return points;
    }
    if cells[0].shape.dimension() == 3 {
        return sides.to_vec();
    }
    let edges: Vec<Vec<u32>> = sides
        .iter()
        .map(|side| side.nodes(cells).collect())
        .collect();
    let leaving: HashMap<u32, usize> = edges
        .iter()
        .enumerate()
        .map(|(index, edge)| (edge[0], index))
        .collect();
    let arrivals: HashSet<u32> = edges.iter().map(|edge| edge[1]).collect();

    let mut starts: Vec<usize> = (0..edges.len()).collect();
    // Start at the open ends first, and then by rising x and y.
    for axis in [1, 0] {
        sort::by_key(&mut starts, |&edge| {
            sort::real_key(nodes[edges[edge][0] as usize][axis])
        });
    }
    sort::by_key(&mut starts, |&edge| {
        arrivals.contains(&edges[edge][0]).into()
    });

    let mut taken = vec![false; edges.len()];
    let mut sequence = Vec::with_capacity(edges.len());
    for start in starts {
        let mut next = Some(start);
        while let Some(edge) = next.filter(|&edge| !taken[edge]) {
            taken[edge] = true;
            sequence.push(sides[edge]);
            next = leaving.get(&edges[edge][1]).copied();
        }
    }
    sequence
}
