//! The `scheme`, `adaptation` and `run` keys.

use super::item::Item;
use crate::solver::{Adaptation, Scheme, Steady};
use std::ops::RangeInclusive;

const ITERATIONS: RangeInclusive<usize> = 1..=1_000_000_000;

pub fn scheme(item: Item) -> Option<Scheme> {
    Some(match item.word(&["Augks", "Ugks", "Gks"], &[])? {
        "Augks" => Scheme::Augks,
        "Ugks" => Scheme::Ugks,
        _ => Scheme::Gks,
    })
}

pub fn adaptation(item: Item) -> Option<Adaptation> {
    let fields = item.fields(&["threshold", "every"])?;
    let default = Adaptation::default();
    let threshold = fields.or("threshold", default.threshold, |b| {
        b.within(0.0..=f64::INFINITY).map(Some)
    });
    let every = fields.or("every", default.every, |item| item.count(ITERATIONS));
    Some(Adaptation {
        threshold: threshold?,
        every: every?,
    })
}

pub fn run(item: Item) -> Option<Steady> {
    item.variant_or_first(&["Steady"], &["Transient"])?;
    let fields = item.variant_fields(&["tolerance", "max_iterations"])?;
    let default = Steady::default();
    let tolerance = fields.or("tolerance", default.tolerance, |item| {
        item.positive().and_then(|_| item.within(0.0..=1.0))
    });
    let iterations = fields.or("max_iterations", default.max_iterations, |n| {
        n.count(ITERATIONS)
    });
    Some(Steady {
        tolerance: tolerance?,
        max_iterations: iterations?,
    })
}
