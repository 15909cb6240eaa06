//! The `boundaries` key: a condition for each patch of the mesh.

use super::boundary_table::{BoundaryTable, Listing};
use super::state::{self, MACH_RANGE, Setting, plausible, temperature_ratio};
use super::{axisymmetry, periodic};
use crate::base::{Units, Vec3, position};
use crate::gas::Primitive;
use crate::input::item::Item;
use crate::mesh::{Face, Mesh, Patch};
use crate::scheme::Boundary;
use crate::solver::Goal;

/// The largest part of a wall's velocity that may point through it: about 3 degrees.
const TANGENT_TOLERANCE: f64 = 0.05;

/// What boundaries depend on. A part that is `None` had a mistake of its own.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// In the file's own units, so that positions in messages match Gmsh's.
    pub mesh: Option<&'a Mesh>,
    pub setting: Setting,
    pub units: Option<Units>,
    pub flow: Option<Primitive>,
    pub goal: Option<Goal>,
}

/// The conditions in the order of the mesh's patches. If any are periodic, `joined` gets the mesh
/// with their seams.
pub fn read(item: Item, around: Surroundings, joined: &mut Option<Mesh>) -> Option<Vec<Boundary>> {
    let entries = item.entries()?;
    let Some(mesh) = around.mesh else {
        for entry in entries {
            condition(entry, around, &[]);
        }
        return None;
    };
    let mut table = BoundaryTable::new(mesh);
    let mut partners = Vec::new();
    for entry in entries {
        let group = table.find(entry.key, entry.at_key());
        let faces = group.map_or(&[][..], |group| table.faces(group));
        let (mut condition, partner) = condition(entry, around, faces);
        let Some(group) = group else { continue };
        if table.listed[group].is_some() {
            let cause = format!("the boundary \"{}\" is given twice", table.name(group));
            entry.refuse_key::<()>(cause, "list it by its name or by its number, not both");
            continue;
        }
        if around.setting.axisymmetric && !faces.is_empty() {
            condition = condition.and_then(|c| axisymmetry::fit(entry, c, mesh, faces));
        }
        table.listed[group] = Some(Listing {
            item: entry,
            condition,
        });
        partners.extend(partner.map(|partner| (group, partner)));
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
            .filter(|_| around.setting.axisymmetric)
        {
            axisymmetry::check_periodic_pair(
                partner,
                faces_of(joined, &joined.patches[patch.index()]),
            );
        }
    }

    let boundaries = table.conditions(item)?;
    check_supply(item, &boundaries, around.goal?)?;
    Some(boundaries)
}

pub fn faces_of<'a>(mesh: &'a Mesh, patch: &Patch) -> &'a [Face] {
    &mesh.faces[patch.faces.clone()]
}

/// The condition of these `faces`, and the `partner` of a periodic one.
fn condition<'a>(
    item: Item<'a>,
    around: Surroundings,
    faces: &[Face],
) -> (Option<Boundary>, Option<Item<'a>>) {
    let built = [
        "Wall",
        "Freestream",
        "Inflow",
        "Pressure",
        "Outflow",
        "Vacuum",
        "Symmetry",
        "Axis",
        "Periodic",
    ];
    let mut partner = None;
    let boundary = item.variant(&built).and_then(|name| match name {
        "Wall" => wall(item, around, faces),
        "Inflow" => inflow(item, around),
        "Pressure" => pressure(item, around),
        "Periodic" => {
            partner = item
                .variant_fields(&["partner"])?
                .require("partner", "\"outlet\"");
            partner.map(|_| Boundary::Periodic)
        }
        plain => {
            item.variant_fields(&[])?;
            match plain {
                "Freestream" => around.flow.map(Boundary::Inflow),
                "Outflow" => Some(Boundary::Outflow),
                "Vacuum" => Some(Boundary::Vacuum),
                "Axis" if !around.setting.axisymmetric => item.refuse(
                    "`Axis` is the axis of an axisymmetric case, and this case is not one",
                    "add `axisymmetric: true`, or use `Symmetry` for a mirror plane",
                ),
                _ => Some(Boundary::Symmetry),
            }
        }
    });
    (boundary, partner)
}

fn wall(item: Item, around: Surroundings, faces: &[Face]) -> Option<Boundary> {
    let fields = item.variant_fields(&["temperature", "velocity", "accommodation"])?;
    let temperature = fields
        .require("temperature", "273")
        .and_then(Item::positive);
    let velocity = fields.or("velocity", Vec3::zeros(), |v| {
        tangential(v, v.velocity(around.setting.dimension)?, item.key, faces)
    });
    let accommodation = fields.or("accommodation", 1.0, |item| item.within(0.0..=1.0));
    let units = around.units?;
    let temperature = temperature_ratio(item, temperature? / units.temperature)?;
    let velocity = velocity? / units.speed;
    let mach = velocity.norm() / around.flow?.sound_speed();
    plausible(item, "the Mach number of this wall", mach, MACH_RANGE)?;
    Some(Boundary::Wall {
        temperature,
        velocity,
        accommodation: accommodation?,
        rotation: around.setting.gas?.scaled(&units).rotational_capacity() * temperature,
    })
}

fn inflow(item: Item, around: Surroundings) -> Option<Boundary> {
    let fields = item.variant_fields(&state::KEYS)?;
    state::beside_flow(&fields, around.setting, around.units).map(Boundary::Inflow)
}

fn pressure(item: Item, around: Surroundings) -> Option<Boundary> {
    let fields = item.variant_fields(&["pressure", "temperature"])?;
    let (pressure, temperature) = (
        fields.require("pressure", "1000"),
        fields.require("temperature", "273"),
    );
    pressure.and(temperature)?;
    state::beside_flow(&fields, around.setting, around.units).map(Boundary::Pressure)
}

/// Checks the `velocity` of the wall `name` against its shape.
fn tangential(item: Item, velocity: Vec3, name: &str, faces: &[Face]) -> Option<Vec3> {
    let limit = TANGENT_TOLERANCE * velocity.norm();
    let Some(face) = faces.iter().find(|f| f.normal.dot(&velocity).abs() > limit) else {
        return Some(velocity);
    };
    let remedy = match face.nodes.len() {
        1 => "on a 1-D mesh a wall can only slide along y, as in `velocity: [0, 100]`",
        _ => {
            "a wall can only slide in its own plane: give the sliding part a physical group of \
             its own, and a velocity along it"
        }
    };
    let at = position(&face.center);
    item.refuse(
        format!("the velocity of \"{name}\" is not tangential to its face at {at}"),
        remedy,
    )
}

/// Refuses a steady run whose gas can only leave.
fn check_supply(item: Item, boundaries: &[Boundary], goal: Goal) -> Option<()> {
    let supplies = |boundary: &Boundary| {
        matches!(
            boundary,
            Boundary::Inflow(_) | Boundary::Pressure(_) | Boundary::Outflow
        )
    };
    if matches!(goal, Goal::Steady(_))
        && boundaries.contains(&Boundary::Vacuum)
        && !boundaries.iter().any(supplies)
    {
        return item.refuse_key(
            "gas leaves by a `Vacuum` and enters nowhere, so the steady state is empty",
            "add a `Freestream`, an `Inflow` or a `Pressure`, or follow the emptying with \
             `run: Transient(end_time: ...)`",
        );
    }
    Some(())
}
