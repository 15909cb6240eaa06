//! How closely a velocity set must space its points to resolve a list of Maxwellians.

use crate::base::{Vec3, sort};
use crate::gas::Primitive;
use crate::velocity::Coverage;

/// How far out a Maxwellian is kept, in its √(RT).
pub const REACH: f64 = 5.4;
/// The extra points that crowd towards u = 0, where a half-range rule has its end.
const CORE: f64 = 1.5;

/// A set goes from the usual to the lean as the stream's speed, in its √(RT), rises through this range.
const FAST: [f64; 2] = [1.5, 3.5];

/// How finely a set resolves velocity space.
#[derive(Clone, Copy)]
pub struct Fineness {
    /// The spacing at the middle of a Maxwellian, in its √(RT).
    spacing: f64,
    /// The spacing far from a Maxwellian, as a share of the distance from it.
    growth: f64,
    /// As [`REACH`].
    pub reach: f64,
    /// The fewest points on a ring in a plane, and on the equator of a shell.
    pub angles: f64,
    pub around: f64,
    /// How many times finer the angles are in free-molecular flow.
    pub free_molecular: f64,
}

impl Fineness {
    /// It gives a half-range flux to 0.5% at any angle on rings, and to 0.7% on shells.
    pub const USUAL: Self = Self {
        spacing: 1.05,
        growth: 0.28,
        reach: REACH,
        angles: 24.0,
        around: 16.0,
        free_molecular: 3.0,
    };

    /// The loads of a slow flow or a channel are small differences of half-range fluxes. Those of a body in a steady,
    /// supersonic stream are not, so its set is leaner.
    pub fn of(coverage: &Coverage) -> Self {
        let stream = coverage
            .emitted
            .first()
            .filter(|_| coverage.fan == 0.0 && coverage.grazing.is_empty());
        let speed = stream.map_or(0.0, |state| state.velocity.norm() / state.thermal_speed());
        let lean = ((speed - FAST[0]) / (FAST[1] - FAST[0])).clamp(0.0, 1.0);
        let (usual, towards) = (Self::USUAL, |usual: f64, leanest: f64| {
            usual + lean * (leanest - usual)
        });
        // Rings in a plane cost less than shells, and fewer points share their errors.
        let [spacing, growth, free_molecular] =
            match coverage.dimension == 3 || coverage.axisymmetric {
                true => [1.2, 0.4, 2.0],
                false => [usual.spacing, 0.33, usual.free_molecular],
            };
        Self {
            spacing: towards(usual.spacing, spacing),
            growth: towards(usual.growth, growth),
            reach: towards(usual.reach, 4.8),
            angles: towards(usual.angles, 18.0),
            // Round an axis, these are also the steps in which molecules turn, and their error is the set's largest.
            around: towards(
                usual.around,
                if coverage.axisymmetric {
                    usual.around
                } else {
                    12.0
                },
            ),
            free_molecular: towards(usual.free_molecular, free_molecular),
        }
    }
}

/// A Maxwellian, as a disc in velocity space.
#[derive(Clone, Copy)]
pub struct Disc {
    pub center: Vec3,
    pub spread: f64,
    fineness: Fineness,
}

impl Disc {
    fn of(state: &Primitive, fineness: Fineness) -> Self {
        Self {
            fineness,
            center: state.velocity,
            spread: state.thermal_speed(),
        }
    }

    /// The points per unit of speed that this Maxwellian needs, at some distance from its centre.
    pub fn density(&self, distance: f64) -> f64 {
        1.0 / ((self.fineness.spacing * self.spread).powi(4)
            + (self.fineness.growth * distance).powi(4))
        .sqrt()
        .sqrt()
    }

    pub fn holds(&self, velocity: &Vec3) -> bool {
        (velocity - self.center).norm() < self.fineness.reach * self.spread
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
    pub fn new(coverage: &Coverage, fineness: Fineness) -> Self {
        let with_images = |states: &[Primitive]| {
            let mut discs: Vec<Disc> = states
                .iter()
                .map(|state| Disc::of(state, fineness))
                .collect();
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
