//! The collision kernel, and its Fourier transform.
//!
//! B = C u^α (sin(θ/2) cos(θ/2))^(−γ), with α = 2(1 − ω) and γ = (1 − α)/2. It is the member of the
//! family of Wu, White, Scanlon, Reese and Zhang (J. Comput. Phys. 250, 2013) that treats the two
//! molecules alike, and it is exactly hard spheres at ω = ½. With a = 1 − γ, Carleman's form of
//! the gain term is
//!
//! Q⁺(g, h)(v) = 4C ∫ de ∫ |x|ᵃ g(v + xe) dx ∫ |y|^(−γ) h(v + y) d²y,
//!
//! over the directions e of half a sphere, the line along e, and the plane across it.

use crate::base::Vec3;
use crate::gas::GasModel;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The kernel of a gas, cut off where |x| or |y| exceeds `reach`.
pub struct CollisionKernel {
    /// The constant C of the kernel.
    constant: f64,
    alpha: f64,
    reach: f64,
    /// ∫₀¹ tᵃ cos(st) dt.
    line: Table,
    /// ∫₀¹ tᵃ J₀(st) dt.
    plane: Table,
}

impl CollisionKernel {
    /// The kernel that gives `gas` its viscosity, for wave numbers up to `greatest`.
    ///
    /// The first Chapman–Enskog approximation is μ₁ = 5√(πRT)/(8Σ), where at T = 1
    /// Σ = 2πC (∫₀^∞ x^(2+a) exp(−x²/2) dx)².
    pub fn new(gas: &GasModel, reach: f64, greatest: f64) -> Self {
        let alpha = 2.0 * (1.0 - gas.viscosity.omega);
        let a = 0.5 * (1.0 + alpha);
        let extent = greatest * reach;
        // The substitution t = r² smooths the power at 0.
        let rule: Vec<(f64, f64)> = gauss_legendre(48 + extent as usize)
            .map(|(node, weight)| {
                let r = 0.5 * (1.0 + node);
                (r * r, weight * r.powf(2.0 * a + 1.0))
            })
            .collect();
        let integral = |factor: &dyn Fn(f64) -> f64| -> f64 {
            rule.iter().map(|&(t, weight)| weight * factor(t)).sum()
        };
        let line = Table::new(extent + 1.0, |s| integral(&|t| (s * t).cos()));
        // J₀(z) is the mean of cos(z sin θ), for which the midpoint rule converges exponentially.
        let angles = 16 + (0.5 * extent) as usize;
        let sines: Vec<f64> = midpoints(angles).map(f64::sin).collect();
        let plane = Table::new(extent, |s| {
            sines.iter().map(|sine| line.at(s * sine)).sum::<f64>() / angles as f64
        });

        let far: f64 = 10.0;
        let moment = far.powf(3.0 + a) * integral(&|t| t * t * (-0.5 * (far * t).powi(2)).exp());
        let first = 5.0 * FRAC_PI_2.sqrt() / (16.0 * PI * moment * moment);
        Self {
            constant: first * sonine_correction(alpha) / gas.viscosity.reference,
            alpha,
            reach,
            line,
            plane,
        }
    }

    /// The transforms at the wave vector `k` of the weights along `direction` and across it.
    pub fn modes(&self, k: &Vec3, direction: &Vec3) -> [f64; 2] {
        let (along, across) = (k.dot(direction).abs(), k.cross(direction).norm());
        [
            self.line.at(self.reach * along),
            self.plane.at(self.reach * across),
        ]
    }

    /// What multiplies the product of the two [`Self::modes`]: 4C · 2R^(1+a) · 2πR^(1+a).
    pub fn scale(&self) -> f64 {
        8.0 * TAU * self.constant * self.reach.powf(3.0 + self.alpha)
    }

    /// 4πC R^α: a lower bound on ν/ρ for a molecule that flies through the gas at the speed R.
    pub fn frequency_at_reach(&self) -> f64 {
        2.0 * TAU * self.constant * self.reach.powf(self.alpha)
    }
}

/// μ/μ₁, for a kernel that goes as u^α.
///
/// The second approximation adds b₁₂²/(b₁₁b₂₂ − b₁₂²) (Chapman and Cowling, chapter 9), in which Ω⁽²⁾(r +
/// 1)/Ω⁽²⁾(r) = r + (3 + α)/2. Higher approximations add 8% to that term: for hard spheres it is 3/202,
/// and the limit is 0.016034 (Pekeris and Alterman, 1957).
fn sonine_correction(alpha: f64) -> f64 {
    let third = 0.5 * (7.0 + alpha);
    let fourth = third * (third + 1.0);
    let (b11, b12, b22) = (4.0, 7.0 - 2.0 * third, 301.0 / 12.0 - 7.0 * third + fourth);
    1.0 + b12 * b12 / (b11 * b22 - b12 * b12) * (0.016034 * 202.0 / 3.0)
}

/// Directions and weights for half a sphere: Gauss–Legendre in the cosine of the angle from x, and
/// equal steps round x, with `order` of each in an octant.
///
/// A direction's image in an `even` axis gives the mirror image of its gain term, so one of them
/// stands for all. The weights suit the sum of the gain term over all those mirrors.
pub fn directions(order: usize, even: [bool; 3]) -> Vec<(Vec3, f64)> {
    let mut rule = Vec::new();
    for (cosine, weight) in gauss_legendre(2 * order).filter(|&(node, _)| node > 0.0) {
        let sine = (1.0 - cosine * cosine).sqrt();
        rule.extend(midpoints(order).map(|angle| {
            let direction = Vec3::new(cosine, sine * angle.cos(), sine * angle.sin());
            (direction, weight * TAU / order as f64)
        }));
    }
    // Since e and −e are one direction, the first uneven axis keeps its sign.
    let first = even.iter().position(|&even| !even);
    for axis in (0..3).filter(|&axis| Some(axis) != first) {
        rule.iter_mut().for_each(|(_, weight)| *weight *= 0.5);
        if !even[axis] {
            rule.extend(rule.clone().into_iter().map(|(mut image, weight)| {
                image[axis] *= -1.0;
                (image, weight)
            }));
        }
    }
    rule
}

/// The middles of `count` equal parts of a right angle.
fn midpoints(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |part| FRAC_PI_2 * (part as f64 + 0.5) / count as f64)
}

/// The nodes and weights on −1 to 1, by Newton's method on the Legendre polynomial.
fn gauss_legendre(count: usize) -> impl Iterator<Item = (f64, f64)> {
    let n = count as f64;
    (0..count).map(move |index| {
        let (mut x, mut slope) = ((PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 1.0);
        for _ in 0..6 {
            let (mut lower, mut value) = (1.0, x);
            for degree in (2..=count).map(|degree| degree as f64) {
                let next = ((2.0 * degree - 1.0) * x * value - (degree - 1.0) * lower) / degree;
                (lower, value) = (value, next);
            }
            slope = n * (x * value - lower) / (x * x - 1.0);
            x -= value / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * slope * slope))
    })
}

/// An even function with no wave shorter than 2π, interpolated by cubics.
struct Table(Vec<f64>);

impl Table {
    const STEP: f64 = 0.05;

    fn new(extent: f64, function: impl Fn(f64) -> f64) -> Self {
        let points = (extent / Self::STEP) as usize + 5;
        let argument = |point: usize| (point as f64 - 1.0).abs() * Self::STEP;
        Self((0..points).map(argument).map(function).collect())
    }

    fn at(&self, s: f64) -> f64 {
        let place = s / Self::STEP;
        let below = (place as usize).min(self.0.len() - 4);
        let (t, y) = (place - below as f64, &self.0[below..below + 4]);
        let outer = t * (t - 1.0) * ((t + 1.0) * y[3] - (t - 2.0) * y[0]) / 6.0;
        outer + 0.5 * (t + 1.0) * (t - 2.0) * ((t - 1.0) * y[1] - t * y[2])
    }
}
