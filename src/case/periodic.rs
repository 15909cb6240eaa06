//! The `partner` of a `Periodic` boundary.

use super::boundary_table::{BoundaryTable, Listing};
use crate::base::{components, figure, position};
use crate::boundary::{Boundary, Periodic};
use crate::input::item::Item;
use crate::mesh::{Mesh, Mismatch, entity, periodic};

/// Joins the group `own` of `mesh` to the one that `item` names, and lists that in `table`.
pub fn join<'a>(
    item: Item<'a>,
    own: usize,
    mesh: &mut Mesh,
    table: &mut BoundaryTable<'a>,
) -> Option<()> {
    let partner = table.find(item.text()?, item)?;
    let (first, second) = (table.name(own), table.name(partner));
    if partner == own {
        return item.refuse(
            format!("\"{first}\" is its own partner"),
            "give each of the two sides a physical group of its own, and name the other here",
        );
    }
    if table.listed[partner].is_some() {
        return item.refuse(
            format!("\"{second}\" is the partner of \"{first}\", but has a condition already"),
            format!(
                "list only one side of each pair, and make \"{second}\" the partner of no other"
            ),
        );
    }
    let whole = |group: usize| {
        let group = &table.mesh.groups[group];
        group.patch.filter(|_| group.shared.is_empty())
    };
    // A side that shares faces with another listed boundary is refused by the boundary table.
    let sides = whole(own).zip(whole(partner));
    let joined = sides.map_or(Ok(()), |(own, partner)| periodic::join(mesh, own, partner));
    let condition = joined.is_ok().then(|| Box::new(Periodic) as Boundary);
    table.listed[partner] = Some(Listing { item, condition });
    let Err(Mismatch { at, patch, shift }) = joined else {
        return Some(());
    };
    let turn = sides.and_then(|(own, partner)| periodic::turn(mesh, own, partner));
    if let Some(angle) = turn.filter(|_| mesh.dimension > 1) {
        return item.refuse(
            format!(
                "\"{first}\" and \"{second}\" are turned by {}° from each other, and augks cannot join sides that are \
                 periodic by rotation",
                figure(angle)
            ),
            "make both sides a `Symmetry` if the flow is its own mirror image there, as it is without swirl. Otherwise \
             mesh the whole ring",
        );
    }
    let [faces, others] = [own, partner].map(|group| table.faces(group).len());
    let cause = format!(
        "\"{first}\" ({faces} faces) and \"{second}\" ({others}) do not match: the face of \"{}\" at {} \
         has no image on the other side",
        mesh.patches[patch.index()].name,
        position(&at, mesh.dimension)
    );
    let remedy = match mesh.dimension {
        1 => "join the two ends of the mesh, each in a `Physical Point` of its own".to_string(),
        dimension => format!(
            "one side must be the other moved along, node for node. Add `Periodic {} {{B}} = {{A}} \
             Translate {{{}}};` to the .geo file, with A the numbers of \"{first}\" and B those \
             of \"{second}\"",
            entity(dimension - 1),
            components(&shift).join(", ")
        ),
    };
    item.refuse(cause, remedy)
}
