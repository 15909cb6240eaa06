//! Notices a comma in a list that may have been meant as part of a number.

use super::value::{Form, Value};

/// The number that two neighbours among `values` may stand for, as `1,500` may for 1500 and `1,5` for 1.5.
///
/// A comma with no space after it is ordinary if all the list's commas are so, as in `[100,0]`. Then it is doubted only
/// before three digits, or in a velocity, where `is_speed` makes such small numbers unlikely.
pub fn inside_a_number(values: &[Value], is_speed: bool) -> Option<String> {
    let is_tight = |pair: &[Value]| pair[1].span.start == pair[0].span.end + 1;
    let is_spaced = !values.windows(2).all(is_tight);
    let whole = |value: &Value| match value.form {
        Form::Number(number) if number.fract() == 0.0 => Some(number),
        _ => None,
    };
    values
        .windows(2)
        .filter(|pair| is_tight(pair))
        .find_map(|pair| {
            let (before, after) = (
                whole(&pair[0])?,
                whole(&pair[1]).filter(|&after| after >= 1.0)?,
            );
            let is_small = (1.0..100.0).contains(&before.abs());
            if is_small
                && (100.0..1000.0).contains(&after)
                && pair[1].span.end - pair[1].span.start == 3
            {
                Some(format!("{before}{after} or {before}.{after}"))
            } else {
                (is_spaced || is_speed && values.len() == 2 && is_small && after < 10.0)
                    .then(|| format!("{before}.{after}"))
            }
        })
}
