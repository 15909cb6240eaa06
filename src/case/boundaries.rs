//! The `boundaries` key: a condition for each patch of the mesh.

use super::boundary_table::{BoundaryTable, Listing};
use super::{axisymmetry, periodic};
use crate::base::{figure, position};
use crate::boundary::{self, Boundary, Periodic, StencilRule, Surroundings};
use crate::input::item::Item;
use crate::mesh::{Face, Mesh, Patch};
use crate::solver::Goal;
use std::collections::HashSet;

/// The sine of the angle above which a stream crosses a mirror. Below it, that is round-off in the mesh.
const CROSSING: f64 = 1e-3;

/// The conditions in the order of the mesh's patches. If any are periodic, `joined` gets the mesh
/// with their periodic pairs.
pub fn read(
    item: Item,
    around: Surroundings,
    goal: Option<Goal>,
    joined: &mut Option<Mesh>,
) -> Option<Vec<Boundary>> {
    let entries = item.entries()?;
    let Some(mesh) = around.mesh else {
        for entry in entries {
            boundary::read(entry, &around, &[]);
        }
        return None;
    };
    let mut table = BoundaryTable::new(mesh);
    let mut partners = Vec::new();
    for entry in entries {
        let group = table.find(entry.key, entry.at_key());
        let faces = group.map_or(&[][..], |group| table.faces(group));
        let condition = boundary::read(entry, &around, faces);
        let Some(group) = group else { continue };
        if table.listed[group].is_some() {
            let cause = format!("the boundary \"{}\" is given twice", table.name(group));
            entry.refuse_key::<()>(cause, "list it by its name or by its number, not both");
            continue;
        }
        if let Some(properties) = condition.as_ref().map(|condition| condition.properties()) {
            if around.context.axisymmetric {
                axisymmetry::check_on_axis(entry, &properties, mesh, faces);
            }
            if properties.stencil == StencilRule::Periodic {
                partners.extend(Periodic::partner(entry).map(|partner| (group, partner)));
            }
        }
        table.listed[group] = Some(Listing {
            item: entry,
            condition,
        });
    }
    for (group, partner) in partners {
        let joined = joined.get_or_insert_with(|| mesh.clone());
        if periodic::join(partner, group, joined, &mut table).is_none() {
            table.listed[group] = Some(Listing {
                item: partner,
                condition: None,
            });
        } else if let Some(patch) = mesh.groups[group]
            .patch
            .filter(|_| around.context.axisymmetric)
        {
            axisymmetry::check_periodic_pair(
                partner,
                faces_of(joined, &joined.patches[patch.index()]),
            );
        }
    }

    let boundaries = table.conditions(item)?;
    warn_of_crossed_mirrors(item, mesh, &boundaries);
    check_supply(item, &boundaries, goal?)?;
    Some(boundaries)
}

pub fn faces_of<'a>(mesh: &'a Mesh, patch: &Patch) -> &'a [Face] {
    &mesh.faces[patch.faces.clone()]
}

/// Warns of each `Symmetry` that a stream from an adjoining boundary, or the free stream, blows through.
fn warn_of_crossed_mirrors(item: Item, mesh: &Mesh, boundaries: &[Boundary]) {
    let sides = || {
        mesh.patches
            .iter()
            .zip(boundaries.iter().map(|boundary| boundary.properties()))
    };
    let corners = |patch| faces_of(mesh, patch).iter().flat_map(|face| &face.nodes);
    for (mirror, _) in sides().filter(|(_, side)| side.stencil == StencilRule::Mirror) {
        let own: HashSet<&u32> = corners(mirror).collect();
        let streams = sides().filter(|(patch, side)| {
            side.is_freestream || side.is_supply() && corners(patch).any(|node| own.contains(node))
        });
        let crossing = streams
            .filter_map(|(_, side)| side.state?.velocity.try_normalize(0.0))
            .find_map(|way| {
                let sines = faces_of(mesh, mirror)
                    .iter()
                    .map(|face| (face, face.normal.dot(&way).abs().min(1.0)));
                sines
                    .max_by(|a, b| a.1.total_cmp(&b.1))
                    .filter(|&(_, sine)| sine > CROSSING)
            });
        if let Some((face, sine)) = crossing {
            item.report.warn(format!(
                "The stream crosses the `Symmetry` \"{}\" at {}°, as at {}, so it is turned there as by a frictionless \
                 wall. For a body at incidence, mesh both halves. For a frictionless wall, use `Wall` with \
                 `accommodation: 0`.",
                mirror.name,
                figure(sine.asin().to_degrees()),
                position(&face.center, mesh.dimension)
            ));
        }
    }
}

/// Refuses a steady run whose gas can only leave.
fn check_supply(item: Item, boundaries: &[Boundary], goal: Goal) -> Option<()> {
    let sides = || boundaries.iter().map(|boundary| boundary.properties());
    if matches!(goal, Goal::Steady(_))
        && sides().any(|side| side.is_open())
        && !sides().any(|side| side.is_supply())
    {
        return item.refuse_key(
            "gas leaves by a `Vacuum` and enters nowhere, so the steady state is empty",
            "add a `Freestream`, an `Inflow` or a `Pressure`, or follow the emptying with \
             `run: Transient(end_time: ...)`",
        );
    }
    Some(())
}
