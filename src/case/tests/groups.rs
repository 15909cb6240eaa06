//! Physical groups that overlap, touch, or are no boundaries.

use super::*;

const OVERLAPPING: &str = "mesh=variations/overlapping_groups.msh";

/// The name and the count of faces of each patch.
fn patches(case: &Case) -> Vec<(&str, usize)> {
    let patches = case.problem.mesh.patches.iter();
    patches
        .map(|patch| (&*patch.name, patch.faces.len()))
        .collect()
}

#[test]
fn a_face_in_two_groups_goes_to_the_one_that_is_listed_first() {
    let plain = with(&[]);
    assert_eq!(patches(&with(&[OVERLAPPING])), patches(&plain));

    let front = "\"front of the floor\": Wall(temperature: 546, velocity: [100]),";
    let before = CHANNEL.replace("\"inlet\"", &format!("{front} \"inlet\""));
    let after = CHANNEL.replace("\"7\"", &format!("{front} \"7\""));
    let [before, after] = [before, after].map(|text| load(text, &[OVERLAPPING]).unwrap());
    assert_eq!(patches(&after), patches(&plain));
    assert_eq!(
        patches(&before)[2..],
        [
            ("paroi chauffée, bas", 2),
            ("7", 4),
            ("front of the floor", 2)
        ]
    );
    assert_eq!(&before.problem.boundaries[4], &plain.problem.boundaries[2]);
    assert!(before.warnings[1].contains("only under \"front of the floor\""));

    let one = with(&[OVERLAPPING, "boundaries={\"everything\": Freestream}"]);
    assert_eq!(patches(&one), [("everything", 12)]);
}

#[test]
fn a_face_with_two_different_conditions_is_refused() {
    for boundaries in [
        r#"{"everything": Freestream, "outlet": Outflow}"#,
        r#"{"outlet": Outflow, "everything": Freestream}"#,
        r#"{"inlet": Periodic(partner: "outlet"), "everything": Symmetry}"#,
        r#"{"everything": Symmetry, "inlet": Periodic(partner: "outlet")}"#,
    ] {
        let message = message(CHANNEL, &[OVERLAPPING, &format!("boundaries={boundaries}")]);
        for words in ["face at (2, 0.", "different conditions", "`Physical Curve("] {
            assert!(message.contains(words), "{message}");
        }
    }
}

#[test]
fn a_group_that_is_no_boundary_is_told_from_a_misspelling() {
    for (name, words) in [("middle", "inside the gas"), ("wake", "needs no condition")] {
        let context = format!("boundaries.{name}=Symmetry");
        assert_one_error(&message(CHANNEL, &[&context]), words);
    }
}

#[test]
fn pieces_that_touch_need_a_wall_on_each_side() {
    let mesh = "mesh=mistakes/unjoined_in_two_groups.msh";
    let boundaries = |touching| {
        format!(
            r#"boundaries={{"inlet": Freestream, "outlet": Outflow, "walls": Symmetry, {touching}}}"#
        )
    };
    let walls = boundaries(r#""west": Wall(temperature: 300), "east": Wall(temperature: 400)"#);
    assert!(with(&[mesh, &walls]).warnings[0].contains("2 pieces"));
    let open = boundaries(r#""west": Outflow, "east": Freestream"#);
    assert_one_error(
        &message(CHANNEL, &[mesh, &open]),
        "without sharing their nodes",
    );
}
