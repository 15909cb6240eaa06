//! Time integration of a linear relaxation.

/// The explicit weight, 1/x − 1/(eˣ − 1), of a θ-method whose step is `x` relaxation times.
///
/// With it a departure from equilibrium decays by exactly e⁻ˣ. It tends to ½ for short steps.
#[inline]
pub fn explicit_share(x: f64) -> f64 {
    if x < 1e-3 {
        0.5 - x / 12.0
    } else {
        1.0 / x - 1.0 / x.exp_m1()
    }
}
