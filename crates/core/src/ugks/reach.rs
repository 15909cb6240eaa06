//! When a pass over the slots, in their order, first and last uses each.

use super::slots::{Cold, Neighbour, Sample, Side, Slot};

/// What a pass has used within this many slots is still in the cache.
const RECENT: usize = 96;

/// Sets [`Slot::last_neighbour`] and [`Slot::last_reader`], and returns `Region::window`.
pub fn find_reach<const D: usize>(slots: &mut [Slot<D>], links: &[(Sample, [f32; D])]) -> usize {
    let (mut neighbour, mut reader, mut window) = (0, 0, 1);
    for slot in 0..slots.len() {
        for (sample, _) in &links[slots[slot].links.clone()] {
            if let Sample::Slot(other) = *sample {
                let other = other as usize;
                neighbour = neighbour.max(other);
                slots[other].last_reader = slots[other].last_reader.max(slot);
            }
        }
        slots[slot].last_neighbour = neighbour.max(slot);
    }
    for slot in 0..slots.len() {
        reader = slots[slot].last_reader.max(reader);
        slots[slot].last_reader = reader;
        window = window.max(slots[reader].last_neighbour + 1 - slot);
    }
    window
}

/// Returns `Region::cold`, and sets [`Slot::cold`].
pub fn find_cold<const D: usize>(
    slots: &mut [Slot<D>],
    links: &[(Sample, [f32; D])],
    sides: &[Side<D>],
) -> Vec<Cold> {
    // For each slot's distribution and residual, the slot from which it counts as cold.
    let (mut cold, mut expiry) = (Vec::new(), vec![[0; 2]; slots.len()]);
    for (own, cell) in slots.iter_mut().enumerate() {
        let start = cold.len();
        let mut note = |slot: u32, is_receiver: bool| {
            let expiry = &mut expiry[slot as usize][usize::from(is_receiver)];
            if std::mem::replace(expiry, own + RECENT) <= own {
                cold.push(Cold { slot, is_receiver });
            }
        };
        note(own as u32, false);
        note(own as u32, true);
        for (sample, _) in &links[cell.links.clone()] {
            if let Sample::Slot(other) = *sample {
                note(other, false);
            }
        }
        for side in &sides[cell.sides.clone()] {
            if let Neighbour::Slot(other) = side.neighbour {
                note(other, true);
            }
        }
        cell.cold = start..cold.len();
    }
    cold.shrink_to_fit();
    cold
}
