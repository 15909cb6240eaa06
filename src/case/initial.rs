//! The `initial` key: a starting state for physical regions of the mesh.

use crate::base::position;
use crate::boundary::Surroundings;
use crate::gas::Primitive;
use crate::gas::given;
use crate::input::item::{Item, all};
use crate::mesh::{Directory, Mesh, Zone, entity};

/// A region that starts in a state of its own.
pub struct Start<'a> {
    pub zone: &'a Zone,
    pub state: Primitive,
}

/// Reads the listed regions, and checks that any which overlap have the same state.
pub fn read<'a>(item: Item, around: Surroundings<'a>) -> Option<Vec<Start<'a>>> {
    let entries = item.entries()?;
    let zones = around.mesh.iter().flat_map(|mesh| &mesh.zones);
    let directory = Directory::new(zones.map(|zone| (&*zone.name, zone.tag)));
    let starts = all(entries.iter().map(|&entry| {
        let fields = entry.fields(&given::STATE_KEYS);
        let state = fields.and_then(|f| given::read_state(&f, around.context, around.units));
        let zone = find_zone(entry, around.mesh?, &directory)?;
        Some(Start {
            zone,
            state: state?,
        })
    }))?;

    let mesh = around.mesh?;
    let mut claims: Vec<Option<&Start>> = vec![None; mesh.cells.len()];
    all(entries.iter().zip(&starts).map(|(entry, start)| {
        let name = &start.zone.name;
        for &cell in &start.zone.cells {
            match claims[cell.index()].replace(start) {
                Some(earlier) if earlier.zone.name == *name => {
                    return entry.refuse_key(
                        format!("the region \"{name}\" is given twice"),
                        "list it by its name or by its number, not both",
                    );
                }
                Some(earlier) if earlier.state != start.state => {
                    let (other, at) = (
                        &earlier.zone.name,
                        position(&mesh[cell].center, mesh.dimension),
                    );
                    return entry.refuse_key(
                        format!(
                            "the regions \"{other}\" and \"{name}\" overlap at {at}, and have \
                             different states"
                        ),
                        "list only regions that do not overlap: the other cells start as `flow`",
                    );
                }
                _ => {}
            }
        }
        Some(())
    }))?;
    Some(starts)
}

/// The state that each cell of `mesh` starts in.
pub fn states(mesh: &Mesh, flow: Primitive, starts: &[Start]) -> Vec<Primitive> {
    let mut states = vec![flow; mesh.cells.len()];
    for start in starts {
        for cell in &start.zone.cells {
            states[cell.index()] = start.state;
        }
    }
    states
}

/// The zone whose name or number is the key of `entry`.
fn find_zone<'a>(entry: Item, mesh: &'a Mesh, directory: &Directory) -> Option<&'a Zone> {
    let key = entry.key.trim();
    let zone = directory.find(key).map(|place| &mesh.zones[place]);
    zone.or_else(|| {
        let remedy = if mesh.zones.is_empty() {
            let kind = entity(mesh.dimension);
            format!("it has none: add `Physical {kind}(\"{key}\") = {{1}};` to the .geo file")
        } else {
            entry
                .report
                .suggest(key, "the mesh's regions", &directory.names)
                .1
        };
        entry.refuse_key(format!("the mesh has no region \"{key}\""), remedy)
    })
}
