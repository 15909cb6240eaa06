//! The `probes` key.

use super::Probe;
use crate::base::{Vec3, position};
use crate::input::item::{Item, all};
use std::collections::HashSet;

const DEFAULT_POINTS: usize = 100;
const MOST_POINTS: usize = 100_000;
const MOST_POINTS_IN_ALL: usize = 5_000_000;
const LONGEST_NAME: usize = 100;

/// The names that Windows takes for devices, whatever follows a dot. The last two are followed by a digit.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

/// How far outside the mesh a probe along its edge may be through round-off, as a fraction of the
/// mesh's size.
const EDGE_TOLERANCE: f64 = 1e-9;

/// Reads the probes, given the corners of the mesh's box in metres and the reference length.
pub fn read(
    item: Item,
    dimension: usize,
    bounds: Option<(Vec3, Vec3)>,
    length: Option<f64>,
) -> Option<Vec<Probe>> {
    let mut taken = HashSet::new();
    let probes = all(item.entries()?.into_iter().map(|item| {
        let name = file_name(item, &mut taken);
        item.variant(&["Line"])?;
        let fields = item.variant_fields(&["from", "to", "points"])?;
        let end = |key, example| fields.require(key, example)?.vector(dimension);
        let ends = end("from", "[0, 0]").zip(end("to", "[1, 0]"));
        let points = fields.or("points", DEFAULT_POINTS, |item| item.count(2..=MOST_POINTS));
        let ((from, to), (low, high)) = (ends?, bounds?);
        if !crosses_box(from, to, low, high) {
            let (low, high) = (position(&low, dimension), position(&high, dimension));
            return item.refuse(
                format!("the probe \"{}\" lies wholly outside the mesh", item.key),
                format!("the mesh runs from {low} to {high}, in metres after `mesh_scale`"),
            );
        }
        Some(Probe {
            name: name?,
            from: from / length?,
            to: to / length?,
            points: points?,
        })
    }))?;
    let points: usize = probes.iter().map(|probe| probe.points).sum();
    if points > MOST_POINTS_IN_ALL {
        return item.refuse_key(
            format!("the probes have {points} points in all, and the most is {MOST_POINTS_IN_ALL}"),
            "give them fewer `points`: flow.vtu has the value of every cell",
        );
    }
    Some(probes)
}

fn is_device(name: &str) -> bool {
    let stem = name
        .split('.')
        .next()
        .unwrap_or(name)
        .trim_end()
        .to_lowercase();
    let numbered = stem.strip_suffix(|last: char| last.is_ascii_digit() || "¹²³".contains(last));
    DEVICES[..4].contains(&stem.as_str())
        || ["conin$", "conout$"].contains(&stem.as_str())
        || numbered.is_some_and(|start| DEVICES[4..].contains(&start))
}

/// The probe's name, if it is a valid and distinct file name on every operating system.
fn file_name(item: Item, taken: &mut HashSet<String>) -> Option<String> {
    let name = item.key;
    let is_reserved = |character: char| character.is_control() || "/\\:*?\"<>|".contains(character);
    if !(1..=LONGEST_NAME).contains(&name.len())
        || name.starts_with('.')
        || name.contains(is_reserved)
    {
        return item.refuse_key(
            "a probe's name becomes a file name, and this one cannot",
            format!("use 1 to {LONGEST_NAME} letters, digits, spaces, `-` and `_`"),
        );
    }
    if is_device(name) {
        return item.refuse_key(
            "a probe's name becomes a file name, and on Windows this one is a device",
            format!("rename it, as to \"probe_{name}\""),
        );
    }
    if !taken.insert(name.to_lowercase()) {
        let cause = "this name differs from another probe's only in its capitals";
        return item.refuse_key(
            cause,
            "rename it: on some systems the two would share a file",
        );
    }
    Some(name.into())
}

/// Whether any part of the segment lies in the box from `low` to `high`.
fn crosses_box(from: Vec3, to: Vec3, low: Vec3, high: Vec3) -> bool {
    let margin = Vec3::repeat(EDGE_TOLERANCE * (high - low).norm());
    // The fractions of the way at which the line meets each pair of sides: infinite if parallel.
    let meets = |side: Vec3| (side - from).component_div(&(to - from));
    let (lower, upper) = (meets(low - margin), meets(high + margin));
    let (entry, exit) = (lower.inf(&upper).max(), lower.sup(&upper).min());
    entry.max(0.0) <= exit.min(1.0) && entry < exit
}
