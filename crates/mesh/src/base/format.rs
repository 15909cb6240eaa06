//! Numbers and positions as messages print them.

use super::vector::Vec3;

/// The components of a vector to seven digits, but at least three decimals far from the origin.
/// Those that are round-off beside the largest are 0.
pub fn components(vector: &Vec3) -> [String; 3] {
    [0, 1, 2].map(|axis| match vector[axis] {
        value if value.abs() < 1e-11 * vector.amax() => "0".into(),
        value if (1e4..1e12).contains(&value.abs()) => format!("{}", (1e3 * value).round() / 1e3),
        value => short(value),
    })
}

/// A point of a mesh of this `dimension`. Below 3-D, it has no z if it is in the xy plane.
pub fn position(point: &Vec3, dimension: usize) -> String {
    match components(point) {
        [x, y, z] if z == "0" && dimension < 3 => format!("({x}, {y})"),
        [x, y, z] => format!("({x}, {y}, {z})"),
    }
}

/// A number to seven digits, without trailing zeros.
pub fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-3..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// A number rounded to four significant digits.
pub fn figure(value: f64) -> String {
    short(format!("{value:.3e}").parse().unwrap_or(value))
}

/// A number rounded to two significant digits.
pub fn rough(value: f64) -> String {
    short(format!("{value:.1e}").parse().unwrap_or(value))
}
