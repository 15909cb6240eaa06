//! The `partner` of a `Periodic` boundary.

use super::boundaries::patch_called;
use super::error::{closest, suggest};
use super::item::Item;
use crate::mesh::{Mesh, Mismatch, PatchId, entity, position, short};
use crate::scheme::Boundary;

/// Joins the patch `own` to the one that `item` names, and gives that its condition in `listed`.
/// If there is none of that name, the closest goes into `misspelt`.
pub fn join<'a>(
    item: Item,
    own: usize,
    mesh: &mut Mesh,
    listed: &mut [Option<Option<Boundary>>],
    misspelt: &mut Vec<&'a str>,
    names: &[&'a str],
) -> Option<()> {
    let name = item.text()?;
    let Some(partner) = patch_called(mesh, name) else {
        misspelt.extend(closest(name, names));
        let remedy = suggest(name, "the mesh's boundaries", names);
        return item.refuse(format!("the mesh has no boundary \"{name}\""), remedy);
    };
    let (first, second) = (names[own], names[partner]);
    if partner == own {
        return item.refuse(
            format!("\"{first}\" is its own partner"),
            "give each of the two sides a physical group of its own, and name the other here",
        );
    }
    if listed[partner].is_some() {
        return item.refuse(
            format!("\"{second}\" is the partner of \"{first}\", but has a condition already"),
            format!(
                "list only one side of each pair, and make \"{second}\" the partner of no other"
            ),
        );
    }
    let joined = mesh.join(PatchId(own as u32), PatchId(partner as u32));
    listed[partner] = Some(joined.is_ok().then_some(Boundary::Periodic));
    let Err(Mismatch { at, patch, shift }) = joined else {
        return Some(());
    };
    let [faces, others] = [own, partner].map(|patch| mesh.patches[patch].faces.len());
    let cause = format!(
        "\"{first}\" ({faces} faces) and \"{second}\" ({others}) do not match: the face of \"{}\" at {} \
         has no image on the other side",
        names[patch.index()],
        position(&at)
    );
    let remedy = match mesh.dimension {
        1 => "join the two ends of the mesh, each in a `Physical Point` of its own".to_string(),
        dimension => format!(
            "one side must be the other moved along, node for node. Add `Periodic {} {{B}} = {{A}} \
             Translate {{{}, {}, {}}};` to the .geo file, with A the numbers of \"{first}\" and B those \
             of \"{second}\"",
            entity(dimension - 1),
            short(shift.x),
            short(shift.y),
            short(shift.z)
        ),
    };
    item.refuse(cause, remedy)
}
