//! The `partner` of a `Periodic` boundary.

use super::boundary_table::{BoundaryTable, Listing};
use crate::base::{components, position};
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
    let joined = whole(own).zip(whole(partner));
    let joined = joined.map_or(Ok(()), |(own, partner)| periodic::join(mesh, own, partner));
    let condition = joined.is_ok().then(|| Box::new(Periodic) as Boundary);
    table.listed[partner] = Some(Listing { item, condition });
    let Err(Mismatch { at, patch, shift }) = joined else {
        return Some(());
    };
    let [faces, others] = [own, partner].map(|group| table.faces(group).len());
    let cause = format!(
        "\"{first}\" ({faces} faces) and \"{second}\" ({others}) do not match: the face of \"{}\" at {} \
         has no image on the other side",
        mesh.patches[patch.index()].name,
        position(&at)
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
