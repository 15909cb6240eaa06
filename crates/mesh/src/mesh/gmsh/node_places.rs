//! Finds a node from its tag.

use std::collections::HashMap;

const ABSENT: u32 = u32::MAX;

/// Tags up to this many times the number of nodes, and a few more, are looked up in a list.
const SPARSEST: u64 = 4;
const FEW: u64 = 1024;

/// The index of each node tag. Most files number their nodes with few gaps, and a list is then faster than a map.
#[derive(Default)]
pub struct NodePlaces {
    low: Vec<u32>,
    high: HashMap<u64, u32>,
}

impl NodePlaces {
    pub fn get(&self, tag: u64) -> Option<u32> {
        let listed = usize::try_from(tag).ok().and_then(|tag| self.low.get(tag));
        listed
            .filter(|&&place| place != ABSENT)
            .or_else(|| self.high.get(&tag))
            .copied()
    }

    /// The index of `tag`. A new tag gets `next`, which is the number of nodes so far.
    pub fn get_or_add(&mut self, tag: u64, next: u32) -> u32 {
        if let Some(place) = self.get(tag) {
            return place;
        }
        if tag < SPARSEST * u64::from(next) + FEW {
            self.low
                .resize(self.low.len().max(tag as usize + 1), ABSENT);
            self.low[tag as usize] = next;
        } else {
            self.high.insert(tag, next);
        }
        next
    }
}
