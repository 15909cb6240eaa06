//! The `boundaries` key: a condition for each patch of the mesh.

use super::Units;
use super::error::{closest, suggest};
use super::item::{Item, all};
use super::state::{self, MACH_RANGE, Setting, plausible, temperature_ratio};
use crate::gas::Primitive;
use crate::mesh::{Face, Mesh, Patch, Vec3, position};
use crate::scheme::Boundary;
use crate::solver::Scheme;

/// The largest part of a wall's velocity that may point through it: about 3 degrees.
const TANGENT_TOLERANCE: f64 = 0.05;

/// How far the normal of a mirror may be from an axis.
const AXIS_TOLERANCE: f64 = 1e-6;

/// What boundaries depend on. A part that is `None` had a mistake of its own.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// In the file's own units, so that positions in messages match Gmsh's.
    pub mesh: Option<&'a Mesh>,
    pub setting: Setting,
    pub units: Option<Units>,
    pub flow: Option<Primitive>,
    pub scheme: Option<Scheme>,
}

/// The conditions in the order of the mesh's patches.
pub fn read(item: Item, around: Surroundings) -> Option<Vec<Boundary>> {
    let entries = item.entries()?;
    let conditions: Vec<_> = entries
        .iter()
        .map(|&entry| condition(entry, around))
        .collect();
    let mesh = around.mesh?;
    let names: Vec<&str> = mesh
        .patches
        .iter()
        .map(|patch| patch.name.as_str())
        .collect();

    // For each patch that is listed, its condition if that is sound.
    let mut listed: Vec<Option<Option<Boundary>>> = vec![None; names.len()];
    let mut misspelt = Vec::new();
    for (entry, condition) in entries.into_iter().zip(conditions) {
        let by_name = names.iter().position(|&name| name == entry.key.trim());
        let by_number = || {
            mesh.patches
                .iter()
                .position(|p| entry.key.parse() == Ok(p.tag))
        };
        match by_name.or_else(by_number) {
            None => {
                misspelt.extend(closest(entry.key, &names));
                let mut remedy = suggest(entry.key, "the mesh's boundaries", &names);
                if !entry.key.is_ascii() {
                    remedy += "; if a name looks garbled, save the case and the .geo file as UTF-8";
                }
                let cause = format!("the mesh has no boundary \"{}\"", entry.key);
                entry.refuse_key::<()>(cause, remedy);
            }
            Some(index) if listed[index].is_some() => {
                let cause = format!("the boundary \"{}\" is given twice", names[index]);
                entry.refuse_key::<()>(cause, "list it by its name or by its number, not both");
            }
            Some(index) => {
                let faces = faces_of(mesh, &mesh.patches[index]);
                listed[index] = Some(condition.and_then(|c| fit(entry, c, faces, around.scheme)));
            }
        }
    }

    all(listed
        .into_iter()
        .zip(names)
        .map(|(condition, name)| match condition {
            Some(condition) => condition,
            None if misspelt.contains(&name) => None,
            None => item.refuse_key(
                format!("the mesh's boundary \"{name}\" has no condition"),
                format!("add one, such as `\"{name}\": Wall(temperature: 273)` or `Freestream`"),
            ),
        }))
}

pub fn faces_of<'a>(mesh: &'a Mesh, patch: &Patch) -> &'a [Face] {
    &mesh.faces[patch.faces.clone()]
}

fn condition(item: Item, around: Surroundings) -> Option<Boundary> {
    let built = ["Wall", "Freestream", "Inflow", "Outflow", "Symmetry"];
    match item.variant(&built, &["Pressure", "Vacuum", "Axis", "Periodic"])? {
        "Wall" => wall(item, around),
        "Inflow" => inflow(item, around),
        plain => {
            item.variant_fields(&[])?;
            match plain {
                "Freestream" => around.flow.map(Boundary::Inflow),
                "Outflow" => Some(Boundary::Outflow),
                _ => Some(Boundary::Symmetry),
            }
        }
    }
}

fn wall(item: Item, around: Surroundings) -> Option<Boundary> {
    let fields = item.variant_fields(&["temperature", "velocity", "accommodation"])?;
    let temperature = fields
        .require("temperature", "273")
        .and_then(Item::positive);
    let velocity = fields.or("velocity", Vec3::zeros(), |v| {
        v.velocity(around.setting.dimension)
    });
    fields.or("accommodation", (), |item| {
        match item.within(0.0..=1.0)? {
            1.0 => Some(()),
            _ => item.unsupported(
                "`accommodation` other than 1",
                "remove it, for a diffuse wall",
            ),
        }
    });
    let units = around.units?;
    let temperature = temperature_ratio(item, temperature? / units.temperature)?;
    let velocity = velocity? / units.speed;
    let mach = velocity.norm() / around.flow?.sound_speed();
    plausible(item, "the Mach number of this wall", mach, MACH_RANGE)?;
    Some(Boundary::Wall {
        temperature,
        velocity,
    })
}

fn inflow(item: Item, around: Surroundings) -> Option<Boundary> {
    let fields = item.variant_fields(&state::KEYS)?;
    state::beside_flow(&fields, around.setting, around.units).map(Boundary::Inflow)
}

/// Checks a condition against the shape of its boundary.
fn fit(item: Item, boundary: Boundary, faces: &[Face], scheme: Option<Scheme>) -> Option<Boundary> {
    let name = item.key;
    match boundary {
        Boundary::Wall { velocity, .. } => {
            let limit = TANGENT_TOLERANCE * velocity.norm();
            if let Some(face) = faces.iter().find(|f| f.normal.dot(&velocity).abs() > limit) {
                let at = position(&face.center);
                let remedy = match face.nodes.len() {
                    1 => "on a 1-D mesh a wall can only slide along y, as in `velocity: [0, 100]`",
                    _ => {
                        "a wall can only slide in its own plane: give the sliding part a \
                     `Physical Curve` of its own, and a velocity along it"
                    }
                };
                return item.refuse(
                    format!("the velocity of \"{name}\" is not tangential to its face at {at}"),
                    remedy,
                );
            }
        }
        Boundary::Symmetry if scheme? != Scheme::Gks => {
            let is_oblique = |face: &&Face| {
                face.normal
                    .iter()
                    .filter(|part| part.abs() > AXIS_TOLERANCE)
                    .count()
                    > 1
            };
            if let Some(face) = faces.iter().find(is_oblique) {
                let at = position(&face.center);
                return item.refuse(
                    format!("the mirror \"{name}\" is not normal to the x or y axis at {at}"),
                    "discrete velocities mirror only along an axis: turn the mesh so that this \
                     boundary follows one, mesh the whole body, or use `scheme: Gks`",
                );
            }
        }
        _ => {}
    }
    Some(boundary)
}
