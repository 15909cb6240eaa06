//! Gives each boundary face its physical group.

use super::connect::{FaceKey, Side};
use super::{Cell, Defect, Group, Shape, Vec3, geometry};
use std::collections::{HashMap, HashSet};

/// The groups that lie on the boundary, each with its sides in order along it.
pub fn sort_sides<'a>(
    open_sides: &[Side],
    groups: &'a [Group],
    cells: &[Cell],
    nodes: &[Vec3],
    notes: &mut Vec<String>,
) -> Result<Vec<(&'a Group, Vec<Side>)>, Defect> {
    let key = |side: Side| FaceKey::new(side.nodes(cells));
    let mut claims: HashMap<FaceKey, (Side, Option<usize>)> = open_sides
        .iter()
        .map(|&side| (key(side), (side, None)))
        .collect();

    let mut boundaries = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let mut sides = Vec::new();
        let mut elsewhere = 0;
        for face in &group.faces {
            match claims.get_mut(&FaceKey::new(face.iter().copied())) {
                None => elsewhere += 1,
                Some((side, claim @ None)) => {
                    *claim = Some(index);
                    sides.push(*side);
                }
                Some((_, Some(earlier))) if *earlier == index => {}
                Some((side, Some(earlier))) => {
                    return Err(Defect::TwoGroups {
                        at: side.facet(cells, nodes).center,
                        names: [groups[*earlier].name.clone(), group.name.clone()],
                    });
                }
            }
        }
        if elsewhere > 0 && cells[0].shape == Shape::Line {
            notes.push(format!(
                "{elsewhere} of the {} points of the physical point \"{}\" are not at an end of \
                 the mesh, and have no effect.",
                group.faces.len(),
                group.name
            ));
        } else if elsewhere > 0 {
            let (parts, kind) = match cells[0].shape.dimension() {
                2 => ("edges", "curve"),
                _ => ("faces", "surface"),
            };
            notes.push(format!(
                "{elsewhere} of the {} {parts} of the physical {kind} \"{}\" are not on the boundary \
                 of the mesh, and have no effect. To be a wall, a {kind} must bound a hole.",
                group.faces.len(),
                group.name
            ));
        }
        if !sides.is_empty() {
            boundaries.push((group, in_sequence(&sides, cells, nodes)));
        }
    }

    let mut unclaimed = open_sides
        .iter()
        .filter(|&&side| claims[&key(side)].1.is_none());
    match unclaimed.next() {
        None => Ok(boundaries),
        Some(&side) => {
            let at = side.facet(cells, nodes).center;
            Err(if touches_another(side, open_sides, cells, nodes) {
                Defect::Unjoined { at }
            } else {
                Defect::NoGroup {
                    at,
                    faces: 1 + unclaimed.count(),
                }
            })
        }
    }
}

/// Whether another open side lies against `side`, facing it.
fn touches_another(side: Side, open_sides: &[Side], cells: &[Cell], nodes: &[Vec3]) -> bool {
    let face = side.facet(cells, nodes);
    let cell = &cells[side.cell.index()];
    open_sides
        .iter()
        .map(|other| other.facet(cells, nodes))
        .any(|other| {
            let offset = face.center - other.center;
            let size = match cell.shape {
                Shape::Line => cell.volume,
                Shape::Triangle | Shape::Quadrilateral => other.area,
                _ => 2.0 * geometry::width(other.area, 3),
            };
            face.normal.dot(&other.normal) < -0.99
                && offset.norm() <= 0.501 * size
                && offset.dot(&other.normal).abs() < 1e-6 * size
        })
}

/// Chains edges end to end, with the gas on the left. A closed loop starts at its lowest x.
fn in_sequence(sides: &[Side], cells: &[Cell], nodes: &[Vec3]) -> Vec<Side> {
    if cells[0].shape == Shape::Line {
        let x = |side: &Side| side.facet(cells, nodes).center.x;
        let mut points = sides.to_vec();
        points.sort_by(|a, b| x(a).total_cmp(&x(b)));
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
    starts.sort_by(|&a, &b| {
        let (a, b) = (edges[a][0], edges[b][0]);
        let (p, q) = (nodes[a as usize], nodes[b as usize]);
        let open_ends_first = arrivals.contains(&a).cmp(&arrivals.contains(&b));
        open_ends_first
            .then(p.x.total_cmp(&q.x))
            .then(p.y.total_cmp(&q.y))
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
