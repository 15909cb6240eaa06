//! Rules for one velocity axis, and their products.

use nalgebra::DMatrix;
use std::f64::consts::PI;

/// A discrete velocity, with the volume of velocity space that it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Node<const D: usize> {
    pub velocity: [f64; D],
    pub weight: f64,
}

/// Points and weights along one axis.
pub type Rule = Vec<(f64, f64)>;

/// The tensor product of a rule for each axis.
pub fn product<const D: usize>(rule: impl Fn(usize) -> Rule) -> Vec<Node<D>> {
    let mut nodes = vec![Node {
        velocity: [0.0; D],
        weight: 1.0,
    }];
    for axis in 0..D {
        let rule = rule(axis);
        let extend = |node: Node<D>| {
            rule.iter().map(move |&(point, weight)| {
                let mut velocity = node.velocity;
                velocity[axis] = point;
                Node {
                    velocity,
                    weight: node.weight * weight,
                }
            })
        };
        nodes = nodes.into_iter().flat_map(extend).collect();
    }
    nodes
}

/// Equal weights at equal steps, which converge exponentially for a Maxwellian inside the range.
pub fn uniform(points: usize, min: f64, max: f64) -> Rule {
    let step = (max - min) / (points - 1) as f64;
    (0..points)
        .map(|point| (min + step * point as f64, step))
        .collect()
}

/// The Gauss–Legendre rule in cos t, as rising angles t with their weights.
pub fn gauss_legendre(points: usize) -> Rule {
    let count = points as f64;
    let point = |index: usize| {
        let (mut angle, mut slope) = (PI * (index as f64 + 0.75) / (count + 0.5), 1.0);
        for _ in 0..6 {
            let (mut previous, mut value) = (0.0, 1.0);
            for degree in (0..points).map(|degree| degree as f64) {
                let next = (2.0 * degree + 1.0) * angle.cos() * value - degree * previous;
                (previous, value) = (value, next / (degree + 1.0));
            }
            slope = count * (angle.cos() * value - previous) / angle.sin();
            angle -= value / slope;
        }
        (angle, 2.0 / (slope * slope))
    };
    (0..points).map(point).collect()
}

/// The Gauss rule for exp(−u²) on each half axis, with `points` in all.
///
/// Stieltjes' procedure gives the recurrence of the orthonormal polynomials pₖ. The points are the
/// eigenvalues of its matrix, and each weight is 1/Σpₖ², which keeps its accuracy in the tail.
pub fn gauss_hermite(points: usize) -> Rule {
    let order = points / 2;
    // The measure, sampled by the trapezoidal rule after u = ln(1 + exp(t − exp(−t))).
    let step = 0.02;
    let (abscissae, roots): (Vec<f64>, Vec<f64>) = (-200..800)
        .map(|i| {
            let t = f64::from(i) * step;
            let inner = t - (-t).exp();
            let u = inner.exp().ln_1p();
            let stretch = (1.0 + (-t).exp()) / (1.0 + (-inner).exp());
            (u, (step * stretch * (-u * u).exp()).sqrt())
        })
        .unzip();

    let (mut centres, mut norms) = (Vec::new(), Vec::new());
    let (mut previous, mut current) = (vec![0.0; roots.len()], roots);
    for _ in 0..order {
        let norm = current.iter().map(|p| p * p).sum::<f64>().sqrt();
        current.iter_mut().for_each(|p| *p /= norm);
        let centre: f64 = current.iter().zip(&abscissae).map(|(p, u)| p * p * u).sum();
        for ((next, p), u) in previous.iter_mut().zip(&current).zip(&abscissae) {
            *next = (u - centre) * p - norm * *next;
        }
        std::mem::swap(&mut previous, &mut current);
        centres.push(centre);
        norms.push(norm);
    }

    let jacobi = DMatrix::from_fn(order, order, |row, column| match row.abs_diff(column) {
        0 => centres[row],
        1 => norms[row.max(column)],
        _ => 0.0,
    });
    let weight = |u: f64| {
        let (mut previous, mut current, mut sum) = (0.0, 1.0, 0.0);
        for (centre, norm) in centres.iter().zip(&norms) {
            current /= norm;
            sum += current * current;
            (previous, current) = (current, (u - centre) * current - norm * previous);
        }
        (u * u).exp() / sum
    };
    jacobi
        .symmetric_eigenvalues()
        .iter()
        .flat_map(|&u| [(-u, weight(u)), (u, weight(u))])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_hermite_is_exact_for_half_range_moments() {
        for points in [4, 8, 28, 64] {
            let rule = gauss_hermite(points);
            assert_eq!(rule.len(), points);
            for power in 0..points as i32 {
                let positive = rule.iter().filter(|(u, _)| *u > 0.0);
                let found: f64 = positive
                    .map(|(u, w)| w * u.powi(power) * (-u * u).exp())
                    .sum();
                let exact = 0.5 * libm::tgamma(0.5 * f64::from(power + 1));
                assert!(
                    (found / exact - 1.0).abs() < 1e-10,
                    "{points} points, power {power}"
                );
            }
        }
    }
}
