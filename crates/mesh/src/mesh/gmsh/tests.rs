//! Files written by Gmsh, from `tests/data/make_meshes.sh`, whole and damaged.

use super::*;
use crate::base::Vec3;
use crate::mesh::tests::assert_valid;
use crate::mesh::{CellId, Patch, Shape, fuzz, read};
use crate::property::check;
use proptest::prelude::*;
use std::ops::Range;
use std::path::PathBuf;

/// Every way in which the mesh of `channel.geo` is saved.
const CHANNELS: [&str; 13] = [
    "channel",
    "channel_binary",
    "channel_22",
    "channel_22_binary",
    "channel_save_all",
    "channel_parametric",
    "channel_parametric_22",
    "channel_partitioned",
    "channel_partitioned_22",
    "channel_order2",
    "channel_order3_22",
    "channel_large_tags",
    "channel_raised",
];

/// Every way in which the mesh of `tube.geo` is saved.
const TUBES: [&str; 4] = ["tube", "tube_binary", "tube_22", "tube_order2_22_binary"];

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../tests/data/{name}.msh"))
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(data(name)).unwrap()
}

fn message(bytes: &[u8]) -> String {
    let error = parse(bytes, &Request::default(), &mut Vec::new()).unwrap_err();
    error.in_file(Path::new("a.msh")).to_string()
}

/// The channel is 2 by 1, with four quadrilaterals and eight triangles.
fn assert_is_channel(mesh: &Mesh) {
    assert_valid(mesh);
    let count = |shape| mesh.cells.iter().filter(|cell| cell.shape == shape).count();
    assert_eq!(
        (count(Shape::Quadrilateral), count(Shape::Triangle)),
        (4, 8)
    );
    assert_eq!(mesh.nodes.len(), 15);
    let moment: Vec3 = mesh
        .cells
        .iter()
        .map(|cell| cell.volume * cell.center)
        .sum();
    assert!((moment - Vec3::new(2.0, 1.0, 0.0)).norm() < 1e-9);
    let patches: Vec<_> = mesh
        .patches
        .iter()
        .map(|p| (p.name.as_str(), p.tag, p.faces.len()))
        .collect();
    assert_eq!(
        patches,
        [
            ("inlet", 1, 2),
            ("outlet", 2, 2),
            ("paroi chauffée, bas", 3, 4),
            ("7", 7, 4)
        ]
    );
    assert_zones(mesh, &[("gas", 1, 0.0..2.0), ("wake", 7, 1.0..2.0)]);
}

/// Checks the name and the number of each zone, and that it has the cells in a range of x.
fn assert_zones(mesh: &Mesh, expected: &[(&str, i64, Range<f64>)]) {
    assert_eq!(mesh.zones.len(), expected.len());
    for (zone, (name, tag, range)) in mesh.zones.iter().zip(expected) {
        let cells = (0..mesh.cells.len() as u32).map(CellId);
        let inside: Vec<_> = cells
            .filter(|&c| range.contains(&mesh[c].center.x))
            .collect();
        assert_eq!((&*zone.name, zone.tag, &zone.cells), (*name, *tag, &inside));
    }
}

#[test]
fn every_way_of_saving_gives_the_same_tube() {
    for name in TUBES {
        let mut notes = Vec::new();
        let mesh = import(&data(name), &Request::default(), &mut notes).unwrap();
        assert_valid(&mesh);
        assert_eq!((mesh.dimension, mesh.cells.len()), (1, 4));
        for (cell, x) in mesh.cells.iter().zip([0.25, 0.75, 1.5, 2.5]) {
            assert!((cell.center - x * Vec3::x()).norm() < 1e-9, "{name}");
        }
        let end = |patch: &Patch| (patch.name.clone(), mesh.faces[patch.faces.start].normal.x);
        let ends: Vec<_> = mesh.patches.iter().map(end).collect();
        assert_eq!(ends, [("left".into(), -1.0), ("2".into(), 1.0)]);
        assert_zones(
            &mesh,
            &[
                ("gas", 1, 0.0..3.0),
                ("driver", 2, 0.0..1.0),
                ("5", 5, 1.0..3.0),
            ],
        );
        assert!(notes.last().unwrap().contains("point \"diaphragm\""));
    }
}

#[test]
fn every_way_of_saving_gives_the_same_mesh() {
    for name in CHANNELS {
        println!("{name}");
        let mut notes = Vec::new();
        assert_is_channel(&import(&data(name), &Request::default(), &mut notes).unwrap());
        let mentions = |word| notes.iter().any(|note| note.contains(word));
        assert_eq!(mentions("high-order"), name.contains("order"));
        assert!(mentions("\"middle\""));
        assert_eq!(notes.len(), 1 + usize::from(name.contains("order")));
    }
}

#[test]
fn editors_and_unknown_sections_change_nothing() {
    let text = String::from_utf8(bytes("channel")).unwrap();
    let commented = "$Comments\n$Nodes are next\n$EndComments\n$Nodes\n";
    for file in [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', " \n\n").into_bytes(),
        text.replace("$Nodes\n", commented).into_bytes(),
        format!("\u{feff}{}", text.trim_end()).into_bytes(),
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
    ] {
        assert_is_channel(&parse(&file, &Request::default(), &mut Vec::new()).unwrap());
    }
}

#[test]
fn refused_files_get_a_cause_and_a_remedy() {
    for (name, cause, remedy) in [
        (
            "bad_only_lines",
            "lacks a physical surface",
            "Physical Surface",
        ),
        ("bad_tube_along_y", "not along the x axis", "{length, 0, 0}"),
        ("bad_no_groups_22", "no physical group", "Mesh.SaveAll = 0"),
        ("bad_format_40", "msh:2: Gmsh format 4.0", "-format msh41"),
        ("bad_bare_cube", "in no physical group", "Physical Surface"),
        ("absent", "no such file", "gmsh -2"),
    ] {
        let message = read(data(name)).unwrap_err().to_string();
        assert!(
            [name, cause, remedy]
                .iter()
                .all(|part| message.contains(part)),
            "{message}"
        );
    }
    for (file, format) in [
        ("", "empty"),
        ("solid part\n", "STL"),
        (&format!("{:80}\x01\0\0\0{:50}", "part", ""), "STL"),
        ("ISO-10303-21;\n", "STEP"),
        ("(0 \"grid\")\n(2 2)\n", "Fluent"),
        ("\u{feff}SOLID part\n", "STL"),
        ("PK\x03\x04", "compressed"),
        ("# vtk DataFile Version 2.0\n", "VTK"),
        ("%\nNDIME= 2\n", "SU2"),
        ("$NOD\n0\n$ENDNOD\n", "format 1"),
    ] {
        assert!(message(file.as_bytes()).contains(format));
    }
}

#[test]
fn a_bad_number_is_reported_on_its_line() {
    let start = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n";
    for (rest, expected) in [
        (
            "99999999999999\n1 0 0 0\n",
            "a.msh:5: the file is cut short or damaged",
        ),
        (
            "2\n1 0 0 0\n2 nan 0 0\n",
            "a.msh:7: a node has the coordinate NaN",
        ),
        (
            "1\n1 0,5 0 0\n",
            "a.msh:6: expected a number in $Nodes, found `0,5`",
        ),
        ("2\n1 0 0 0\n$EndNodes\n", "a.msh:7: $Nodes ends before all"),
        ("2\n1 0 0 0\n1 1 0 0\n", "a.msh:7: node 1 has two positions"),
        (
            "0\n$EndNodes\n$Elements\n1\n1 15 0 9\n",
            "a.msh:9: an element uses node 9",
        ),
    ] {
        let message = message(format!("{start}{rest}").as_bytes());
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    for name in &CHANNELS[..4] {
        let file = bytes(name);
        for length in (12..file.len() - 1).step_by(3) {
            let message = message(&file[..length]);
            assert!(
                message.contains("cut short"),
                "{name} cut at {length}: {message}"
            );
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_valid() {
    let others = [
        "solids",
        "variations/partition_groups_22",
        "mistakes/unjoined_in_one_group",
    ];
    for name in CHANNELS.into_iter().chain(TUBES).chain(others) {
        let whole = bytes(name);
        // Each edit replaces some bytes at a position by others.
        let edit = prop_oneof![
            any::<u8>().prop_map(|byte| (1, vec![byte])),
            prop::sample::select(&b"0123456789-. \n$e"[..]).prop_map(|byte| (1, vec![byte])),
            Just((1, Vec::new())),
            Just((0, b"9223372036854775807".to_vec())),
        ];
        let edits = prop::collection::vec((any::<prop::sample::Index>(), edit), 1..=3);
        check(300, edits, |edits| {
            let mut file = whole.clone();
            for (position, (removed, inserted)) in edits {
                let at = position.index(file.len());
                file.splice(at..at + removed, inserted);
            }
            fuzz::read(&file);
        });
    }
}

#[test]
fn every_kind_of_solid_is_read_closed_and_the_right_way_out() {
    use crate::mesh::Shape::{Hexahedron, Prism, Pyramid, Tetrahedron};
    for name in ["solids", "solids_order2_22_binary"] {
        let mesh = read(data(name)).unwrap();
        for shape in [Tetrahedron, Pyramid, Prism, Hexahedron] {
            assert!(
                mesh.cells.iter().any(|cell| cell.shape == shape),
                "{shape:?}"
            );
        }
        let volume: f64 = mesh.cells.iter().map(|cell| cell.volume).sum();
        let surface = mesh.faces[mesh.interior_faces..].iter();
        let flux: f64 = surface
            .map(|face| face.area * face.normal.dot(&face.center))
            .sum();
        assert!(
            (volume - 3.0).abs() < 1e-9 && (flux - 9.0).abs() < 1e-9,
            "{volume}, {flux}"
        );
    }
}
