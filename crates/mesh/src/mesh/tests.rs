//! Meshes built in memory: their geometry, numbering and defects.

use super::samples::{Fill, Rectangle, line, raw_line};
use super::*;
use crate::base::{Vec3, position};
use crate::property::check;
use proptest::prelude::*;
use std::assert_matches;

fn defect(raw: RawMesh) -> Defect {
    raw.build(&mut Vec::new()).unwrap_err()
}

fn point(x: f64, y: f64) -> Vec3 {
    Vec3::new(x, y, 0.0)
}

/// Checks the invariants of [`Mesh`], and the divergence theorem in each cell.
pub fn assert_valid(mesh: &Mesh) {
    for (index, cell) in mesh.cells.iter().enumerate() {
        let id = CellId(index as u32);
        let (mut closure, mut volume, mut perimeter) = (Vec3::zeros(), 0.0, 0.0);
        for face in cell.faces.iter().map(|&face| &mesh[face]) {
            assert!(face.owner == id || face.across == Across::Cell(id));
            let outward = if face.owner == id {
                face.normal
            } else {
                -face.normal
            };
            closure += face.area * outward;
            volume += face.area * outward.dot(&(face.center - cell.center)) / mesh.dimension as f64;
            perimeter += face.area;
        }
        assert!(closure.norm() < 1e-12 * perimeter);
        assert!((volume / cell.volume - 1.0).abs() < 1e-8);
    }
    let interior = &mesh.faces[..mesh.interior_faces];
    assert!(interior.is_sorted_by_key(|face| face.owner));
    assert!(
        interior
            .iter()
            .all(|face| matches!(face.across, Across::Cell(c) if c > face.owner))
    );
    let mut next = mesh.interior_faces;
    for (index, patch) in mesh.patches.iter().enumerate() {
        assert_eq!(patch.faces.start, next);
        next = patch.faces.end;
        let across = Across::Boundary(PatchId(index as u32));
        assert!(
            mesh.faces[patch.faces.clone()]
                .iter()
                .all(|face| face.across == across)
        );
    }
    assert_eq!(next, mesh.faces.len());
}

#[test]
fn a_scaled_rectangle_has_its_area_centroid_and_sides() {
    for fill in [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed] {
        let mesh = Rectangle::new(7, 5, fill)
            .sized(1.5, 1.0)
            .jittered(0.24, 1)
            .mesh()
            .scaled(2.0);
        assert_valid(&mesh);
        let area: f64 = mesh.cells.iter().map(|cell| cell.volume).sum();
        let moment: Vec3 = mesh
            .cells
            .iter()
            .map(|cell| cell.volume * cell.center)
            .sum();
        assert!((area - 6.0).abs() < 1e-13);
        assert!((moment / area - point(1.5, 1.0)).norm() < 1e-13);
        let outward = [
            point(-2.0, 0.0),
            point(2.0, 0.0),
            point(0.0, -3.0),
            point(0.0, 3.0),
        ];
        for (patch, expected) in mesh.patches.iter().zip(outward) {
            let faces = &mesh.faces[patch.faces.clone()];
            let sum: Vec3 = faces.iter().map(|face| face.area * face.normal).sum();
            assert!((sum - expected).norm() < 1e-13);
            assert!(
                faces
                    .windows(2)
                    .all(|pair| pair[0].nodes[1] == pair[1].nodes[0])
            );
        }
    }
}

#[test]
fn shuffled_reversed_and_repeated_cells_give_a_narrow_band() {
    let strip = Rectangle::new(40, 5, Fill::Quadrilaterals).raw();
    check(10, Just(strip.cells.clone()).prop_shuffle(), |cells| {
        let mut raw = RawMesh {
            cells,
            ..strip.clone()
        };
        raw.cells.extend_from_within(..20);
        raw.cells
            .iter_mut()
            .step_by(3)
            .for_each(|cell| cell.nodes.reverse());
        let mesh = raw.build(&mut Vec::new()).unwrap();
        assert_valid(&mesh);
        assert_eq!(mesh.cells.len(), 200);
        for face in &mesh.faces {
            if let Across::Cell(neighbour) = face.across {
                assert!(neighbour.0 - face.owner.0 <= 6);
            }
        }
    });
}

#[test]
fn thin_cells_far_from_the_origin_keep_their_size() {
    let mut raw = Rectangle::new(4, 4, Fill::Mixed).sized(1.0, 1e-5).raw();
    raw.nodes
        .iter_mut()
        .for_each(|node| *node += Vec3::new(1e4, 1e4, 3.0));
    let mesh = raw.build(&mut Vec::new()).unwrap();
    let area: f64 = mesh.cells.iter().map(|cell| cell.volume).sum();
    assert!((area / 1e-5 - 1.0).abs() < 1e-6);
    assert!(
        mesh.cells
            .iter()
            .all(|cell| (cell.center.y - 1e4 - 5e-6).abs() < 5e-6)
    );
    assert!(mesh.nodes.iter().all(|node| node.z == 0.0));
}

#[test]
fn bad_cells_are_located() {
    let with_middle = |fill, middle| {
        let mut raw = Rectangle::new(2, 2, fill).sized(2.0, 2.0).raw();
        raw.nodes[4] = middle;
        defect(raw)
    };
    let flat = with_middle(Fill::Triangles, point(0.5, 0.0));
    assert_eq!(
        flat,
        Defect::FlatCell {
            at: point(0.5, 0.0)
        }
    );
    for fill in [Fill::Triangles, Fill::Quadrilaterals] {
        assert_matches!(
            with_middle(fill, point(2.7, 1.1)),
            Defect::TangledCell { .. }
        );
    }
    let lifted = with_middle(Fill::Mixed, Vec3::new(1.0, 1.0, 0.1));
    assert_matches!(lifted, Defect::OnlySurface { .. });

    let mut raw = Rectangle::new(2, 1, Fill::Quadrilaterals).raw();
    raw.nodes.push(point(0.7, 0.5));
    raw.cells.push(Element {
        shape: Shape::Triangle,
        nodes: vec![1, 6, 4].into(),
    });
    assert_eq!(
        defect(raw),
        Defect::NonManifoldFace {
            at: point(0.5, 0.5),
            cells: 3
        }
    );
}

#[test]
fn each_boundary_face_gets_exactly_one_group() {
    let valid = Rectangle::new(2, 1, Fill::Quadrilaterals).raw();

    let mut raw = valid.clone();
    raw.groups.pop();
    assert_eq!(
        defect(raw),
        Defect::NoGroup {
            at: point(0.25, 1.0),
            faces: 2
        }
    );

    let mut raw = valid.clone();
    raw.groups[1].faces.push(vec![3, 0]);
    for (precedence, sizes) in [
        (vec![], vec![1, 1, 2, 2]),
        (vec!["2".into()], vec![2, 2, 2]),
    ] {
        raw.precedence = precedence;
        let mesh = raw.clone().build(&mut Vec::new()).unwrap();
        assert_valid(&mesh);
        assert!(mesh.patches.iter().map(|patch| patch.faces.len()).eq(sizes));
        let shared: Vec<_> = mesh.groups.iter().flat_map(|group| &group.shared).collect();
        assert_matches!(shared[..], [Shared { faces: 1, at, .. }] if *at == point(0.0, 0.5));
    }

    let mut raw = valid;
    raw.nodes.push(raw.nodes[4]);
    raw.cells[1].nodes[3] = 6;
    raw.groups[3].faces[1][0] = 6;
    assert_eq!(
        defect(raw),
        Defect::Unjoined {
            at: point(0.5, 0.5)
        }
    );
}

#[test]
fn a_line_is_numbered_from_the_left_whichever_way_it_is_given() {
    let mesh = line(&[4.0, 2.0, 1.0, 0.5]).scaled(2.0);
    assert_valid(&mesh);
    let cells: Vec<_> = mesh.cells.iter().map(|c| (c.center.x, c.volume)).collect();
    assert_eq!(cells, [(1.5, 1.0), (3.0, 2.0), (6.0, 4.0)]);
    let faces: Vec<_> = mesh
        .faces
        .iter()
        .map(|f| (f.center.x, f.normal.x))
        .collect();
    assert_eq!(faces, [(2.0, 1.0), (4.0, 1.0), (8.0, 1.0), (1.0, -1.0)]);
    assert!(mesh.faces.iter().all(|face| face.area == 1.0));
}

#[test]
fn bad_lines_are_located() {
    let at = point(2.0, 0.0);
    assert_eq!(defect(raw_line(&[0.0, 2.0, 2.0])), Defect::FlatCell { at });
    assert_eq!(
        defect(raw_line(&[0.0, 2.0, 1.0])),
        Defect::TangledCell { at }
    );

    let valid = raw_line(&[0.0, 2.0, 3.0]);
    let mut raw = valid.clone();
    raw.nodes.push(at);
    raw.cells[1].nodes[0] = 3;
    assert_eq!(defect(raw), Defect::Unjoined { at });

    let mut raw = valid.clone();
    raw.groups.pop();
    let at = point(3.0, 0.0);
    assert_eq!(defect(raw), Defect::NoGroup { at, faces: 1 });

    let mut raw = valid.clone();
    raw.nodes.iter_mut().for_each(|node| *node = node.yxz());
    let (from, to) = (point(0.0, 3.0), point(0.0, 0.0));
    assert_eq!(defect(raw), Defect::OffAxis { from, to });

    let mut raw = valid;
    raw.nodes[1].y = 1.0;
    let at = point(2.0, 1.0);
    assert_eq!(defect(raw), Defect::OnlyOutline { at });
}

#[test]
fn a_mesh_too_small_for_its_arithmetic_is_flat() {
    let raw = Rectangle::new(2, 2, Fill::Mixed).sized(1e-158, 1e-158);
    assert_matches!(defect(raw.raw()), Defect::FlatCell { .. });
}

#[test]
fn a_thin_plate_is_a_boundary_and_no_contact() {
    // A slit from the middle of the left side to the centre.
    let mut raw = Rectangle::new(2, 2, Fill::Quadrilaterals).raw();
    raw.nodes.push(raw.nodes[3]);
    raw.cells[2].nodes[0] = 9;
    raw.groups[0].faces[1][0] = 9;
    let at = point(0.25, 0.5);
    assert_eq!(defect(raw.clone()), Defect::Unjoined { at });

    raw.groups[3].faces.extend([vec![3, 4], vec![9, 4]]);
    let mesh = raw.build(&mut Vec::new()).unwrap();
    assert!(mesh.contacts.is_empty() && mesh.patches[3].faces.len() == 4);
}

#[test]
fn a_second_piece_may_be_near_the_first_but_not_on_it() {
    let with_copy = |shift: f64| {
        let mut raw = Rectangle::new(3, 3, Fill::Mixed).raw();
        let (copy, first) = (raw.clone(), raw.nodes.len() as u32);
        let moved = |nodes: Vec<u32>| nodes.into_iter().map(|node| node + first).collect();
        raw.nodes
            .extend(copy.nodes.iter().map(|node| node + point(shift, 0.1)));
        for Element { shape, nodes } in copy.cells {
            let nodes = Corners::from_vec(moved(nodes.to_vec()));
            raw.cells.push(Element { shape, nodes });
        }
        for (group, copy) in raw.groups.iter_mut().zip(copy.groups) {
            group.faces.extend(copy.faces.into_iter().map(moved));
        }
        raw.build(&mut Vec::new())
    };
    assert!(with_copy(1.0001).unwrap().contacts.is_empty());
    let contacts = with_copy(1.0).unwrap().contacts;
    assert_matches!(contacts[..], [Contact { groups: [0, 1], at }] if at.x == 1.0);
    assert_matches!(with_copy(0.45), Err(Defect::Overlap { .. }));
}

#[test]
fn the_turn_that_a_tilted_mesh_is_told_to_make_lays_it_flat() {
    use nalgebra::Rotation3;
    check(20, prop::array::uniform3(-2.0..2.0), |rotation_vector| {
        let tilt = Rotation3::new(Vec3::from(rotation_vector));
        let mut raw = Rectangle::new(3, 2, Fill::Mixed).raw();
        raw.nodes.iter_mut().for_each(|node| *node = tilt * *node);
        let remedy = defect(raw.clone()).remedy(2);
        let numbers = remedy
            .split(['{', '}', ',', '*'])
            .filter_map(|word| word.trim().parse().ok());
        let numbers: Vec<f64> = numbers.collect();
        let turn = Rotation3::new(Vec3::from_row_slice(&numbers[..3]) * numbers[6].to_radians());
        raw.nodes.iter_mut().for_each(|node| *node = turn * *node);
        assert_valid(&raw.build(&mut Vec::new()).unwrap());
    });
}

#[test]
fn a_position_far_from_the_origin_still_tells_cells_apart() {
    assert_eq!(position(&point(12345678.125, 1e-9), 2), "(12345678.125, 0)");
    assert_eq!(position(&point(0.5, 1.0), 3), "(0.5, 1, 0)");
    assert_eq!(position(&Vec3::new(0.5, 1e-7, 2.0), 2), "(0.5, 1e-7, 2)");
}
