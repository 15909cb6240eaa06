//! A stable sort for set-up code that is compiled only once.
//!
//! Each use of the standard library's sorts compiles a copy of them, which slows the build. Here only
//! the keys are sorted, as integers, and the items are then moved into that order.

/// Sorts `items` by `key`, and keeps equal ones in their order. To sort by several keys, sort by the
/// least significant first.
pub fn by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    let mut order = sorted_keys(items.len(), &|index| key(&items[index]));
    rearrange(items, &mut order);
}

/// Sorts `items` by a number, in the order of [`f64::total_cmp`].
pub fn by_real<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    by_key(items, |item| real_key(key(item)));
}

/// The `items` by rising `bucket`, which is below `buckets`, with those of one bucket in their order. It takes a
/// time in proportion to the counts of both.
pub fn by_bucket<T: Copy, I: Iterator<Item = T>>(
    items: impl Fn() -> I,
    buckets: usize,
    bucket: impl Fn(&T) -> usize,
) -> Vec<T> {
    let (mut next, mut total) = (vec![0_u32; buckets], 0);
    items().for_each(|item| next[bucket(&item)] += 1);
    for count in &mut next {
        total += std::mem::replace(count, total);
    }
    let mut sorted = items()
        .next()
        .map_or(Vec::new(), |first| vec![first; total as usize]);
    for item in items() {
        let place = &mut next[bucket(&item)];
        sorted[*place as usize] = item;
        *place += 1;
    }
    sorted
}

/// The key and the index of each of `count` items, in rising order.
#[inline(never)]
fn sorted_keys(count: usize, key: &dyn Fn(usize) -> u64) -> Vec<(u64, usize)> {
    let mut keys: Vec<_> = (0..count).map(|index| (key(index), index)).collect();
    keys.sort_unstable();
    keys
}

/// Moves `items` into the sorted order. This is compiled once for each type of item, whatever the key.
#[inline(never)]
fn rearrange<T>(items: &mut [T], order: &mut [(u64, usize)]) {
    // Each cycle of the permutation is followed once, and its places are marked as done.
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place].1, place);
            if source == start || source == place {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

/// The key that orders numbers as [`f64::total_cmp`] does.
pub fn real_key(number: f64) -> u64 {
    match number.to_bits() {
        bits if number.is_sign_negative() => !bits,
        bits => bits | 1 << 63,
    }
}

/// The key that orders by `major`, and then by `minor`.
pub fn pair_key(major: u32, minor: u32) -> u64 {
    u64::from(major) << 32 | u64::from(minor)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::property::check;
    use proptest::prelude::*;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        let repeated = prop::sample::select(vec![0.0, -0.0, 1.0, f64::NAN, f64::NEG_INFINITY]);
        let numbers = prop::collection::vec(prop_oneof![repeated, any::<f64>()], 0..60);
        check(100, numbers, |numbers| {
            let mut order: Vec<usize> = (0..numbers.len()).collect();
            let mut expected = order.clone();
            expected.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
            by_key(&mut order, |&index| real_key(numbers[index]));
            assert_eq!(order, expected);
        });
    }
}
