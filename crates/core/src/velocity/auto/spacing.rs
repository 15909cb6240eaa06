//! How closely a velocity set must space its points to resolve a list of Maxwellians.

use crate::base::{Vec3, sort};
use crate::gas::Primitive;
use crate::velocity::Coverage;

/// The spacing at the middle of a Maxwellian, in its √(RT).
const SPACING: f64 = 1.05;
/// The spacing far from a Maxwellian, as a share of the distance from it.
const GROWTH: f64 = 0.28;
/// How far out a Maxwellian is kept, in its √(RT).
pub const REACH: f64 = 5.4;
/// The extra points that crowd towards u = 0, where a half-range rule has its end.
const CORE: f64 = 1.5;

/// A Maxwellian, as a disc in velocity space.
#[derive(Clone, Copy)]
pub struct Disc {
    pub center: Vec3,
    pub spread: f64,
}

impl Disc {
    fn of(state: &Primitive) -> Self {
        Self {
            center: state.velocity,
            spread: state.thermal_speed(),
        }
    }

    /// The points per unit of speed that this Maxwellian needs, at some distance from its centre.
    pub fn density(&self, distance: f64) -> f64 {
        1.0 / ((SPACING * self.spread).powi(4) + (GROWTH * distance).powi(4))
            .sqrt()
            .sqrt()
    }

    pub fn holds(&self, velocity: &Vec3) -> bool {
        (velocity - self.center).norm() < REACH * self.spread
    }
}

/// A smooth maximum.
pub fn envelope(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value.powi(8)).sum::<f64>().powf(0.125)
}

/// Adds to `chosen`, coldest first, each of `discs` that the discs chosen so far do not resolve.
fn add_unresolved(chosen: &mut Vec<Disc>, mut discs: Vec<Disc>, slack: f64) {
    sort::by_real(&mut discs, |disc| disc.spread);
    for disc in discs {
        let given = envelope(
            chosen
                .iter()
                .map(|other| other.density((other.center - disc.center).norm())),
        );
        if given * slack < disc.density(0.0) {
            chosen.push(disc);
        }
    }
}

/// The Maxwellians of a [`Coverage`], with their mirror images.
pub struct Discs {
    /// Every Maxwellian. The first `emitted` come from the boundaries and the initial state.
    pub all: Vec<Disc>,
    pub emitted: usize,
    /// The Maxwellians that set the spacing. The first `beams` are emitted ones.
    pub resolved: Vec<Disc>,
    pub beams: usize,
}

impl Discs {
    pub fn new(coverage: &Coverage) -> Self {
        let with_images = |states: &[Primitive]| {
            let mut discs: Vec<Disc> = states.iter().map(Disc::of).collect();
            for &axis in &coverage.mirrors {
                for original in 0..discs.len() {
                    let mut image = discs[original];
                    image.center[axis] *= -1.0;
                    discs.push(image);
                }
            }
            discs
        };
        let (emitted, interior) = (
            with_images(&coverage.emitted),
            with_images(&coverage.interior),
        );
        let all = [&emitted[..], &interior[..]].concat();
        let (mut resolved, count) = (Vec::new(), emitted.len());
        add_unresolved(&mut resolved, emitted, 1.05);
        let beams = resolved.len();
        add_unresolved(&mut resolved, interior, 1.25);
        Self {
            all,
            emitted: count,
            resolved,
            beams,
        }
    }

    pub fn hold(&self, velocity: &Vec3) -> bool {
        self.all.iter().any(|disc| disc.holds(velocity))
    }
}

/// A half-range rule on 0 < x < `length`, with `refinement` times this density of points. Each item is a
/// point x, its stretched coordinate s, and its weight.
pub fn half_range(
    length: f64,
    refinement: f64,
    density: impl Fn(f64) -> f64,
) -> Vec<(f64, f64, f64)> {
    let stretch = Stretch::new(length, &density);
    let point = |index: u32| {
        let t = (f64::from(index) + 0.5) / refinement;
        let (s, crowding) = (t - CORE * (t / CORE).tanh(), (t / CORE).tanh().powi(2));
        let x = stretch.position(s);
        (s <= stretch.total()).then(|| (x, s, crowding / (refinement * density(x))))
    };
    (0..).map_while(point).collect()
}

/// The inverse of s(x) = ∫ density dx on 0 ≤ x ≤ length.
pub struct Stretch {
    step: f64,
    cumulative: Vec<f64>,
}

impl Stretch {
    pub fn new(length: f64, density: impl Fn(f64) -> f64) -> Self {
        let intervals = 2000;
        let step = length / f64::from(intervals);
        let mut cumulative = vec![0.0];
        for i in 0..intervals {
            cumulative.push(cumulative[i as usize] + step * density((f64::from(i) + 0.5) * step));
        }
        Self { step, cumulative }
    }

    pub fn total(&self) -> f64 {
        self.cumulative[self.cumulative.len() - 1]
    }

    pub fn position(&self, s: f64) -> f64 {
        let above = self
            .cumulative
            .partition_point(|&value| value <= s)
            .clamp(1, self.cumulative.len() - 1);
        let (low, high) = (self.cumulative[above - 1], self.cumulative[above]);
        self.step * ((above - 1) as f64 + (s - low) / (high - low))
    }
}
