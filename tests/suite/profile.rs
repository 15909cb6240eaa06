//! A computed curve beside a reference curve.

/// Two curves of [x, y] points, in rising x. They are compared at the reference's points.
pub struct Profile {
    pub ours: Vec<[f64; 2]>,
    pub reference: Vec<[f64; 2]>,
}

impl Profile {
    pub fn new(x: &[f64], ours: &[f64], reference: impl IntoIterator<Item = [f64; 2]>) -> Self {
        assert!(x.len() == ours.len() && x.is_sorted() && ours.iter().all(|y| y.is_finite()));
        Self {
            ours: x.iter().zip(ours).map(|(&x, &y)| [x, y]).collect(),
            reference: reference.into_iter().collect(),
        }
    }

    /// The computed values beside an exact solution, at the same points.
    pub fn exact(x: &[f64], ours: &[f64], exact: impl Fn(f64) -> f64) -> Self {
        Self::new(x, ours, x.iter().map(|&x| [x, exact(x)]))
    }

    /// The position and the magnitude of each difference.
    fn differences(&self) -> impl Iterator<Item = [f64; 2]> {
        let difference = |&[x, y]: &[f64; 2]| [x, (interpolate(&self.ours, x) - y).abs()];
        self.reference.iter().map(difference)
    }

    /// The position and the magnitude of the largest difference.
    pub fn worst(&self) -> [f64; 2] {
        let worst = self.differences().max_by(|a, b| a[1].total_cmp(&b[1]));
        worst.expect("the reference has no points")
    }

    pub fn mean_difference(&self) -> f64 {
        self.differences().map(|[_, size]| size).sum::<f64>() / self.reference.len() as f64
    }

    /// The reference's greatest value less its least.
    pub fn range(&self) -> f64 {
        range(self.reference.iter().map(|point| point[1]))
    }
}

pub fn range(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

/// Interpolates linearly between `points` at `x`.
pub fn interpolate(points: &[[f64; 2]], x: f64) -> f64 {
    let after = points.partition_point(|point| point[0] < x);
    let after = after.clamp(1, points.len() - 1);
    let ([x0, y0], [x1, y1]) = (points[after - 1], points[after]);
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}
