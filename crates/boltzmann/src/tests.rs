//! The operator alone, in a uniform gas. The viscosity is ½, so τ = 1 at ρ = T = 1.

use crate::base::Vec3;
use crate::gas::Primitive;
use crate::operator::{Operator, Workspace};
use crate::velocity::{Axis, Lattice, Speeds};
use std::f64::consts::PI;

const UNFOLDED: [bool; 3] = [false; 3];
const PLANE: [bool; 3] = [false, false, true];
const LINE: [bool; 3] = [false, true, true];

struct Cell {
    operator: Operator,
    work: Workspace,
    velocities: Vec<Vec3>,
    /// The velocity space that a stored point stands for.
    weight: f64,
    even: [bool; 3],
}

impl Cell {
    fn new(axes: [Axis; 3], omega: f64, reach: f64) -> Self {
        let gas = crate::gas::testing::monatomic(0.5, omega);
        let coldest = 1.0;
        let operator = Operator::new(Lattice(axes), &gas, &Speeds { coldest, reach });
        let width = |axis: &Axis| axis.step * (axis.count / axis.stored()) as f64;
        Self {
            work: operator.workspace(),
            operator,
            velocities: Lattice(axes).velocities().collect(),
            weight: axes.iter().map(width).product(),
            even: axes.map(|axis| axis.even),
        }
    }

    fn cube(count: usize, step: f64, even: [bool; 3], omega: f64) -> Self {
        Self::new(
            even.map(|even| Axis::centered(count, step, even)),
            omega,
            4.2,
        )
    }

    fn sample(&self, function: impl Fn(&Vec3) -> f64) -> Vec<f64> {
        self.velocities.iter().map(function).collect()
    }

    fn moment(&self, f: &[f64], factor: impl Fn(&Vec3) -> f64) -> f64 {
        let terms = self.velocities.iter().zip(f);
        self.weight * terms.map(|(v, f)| f * factor(v)).sum::<f64>()
    }

    fn state(&self, f: &[f64]) -> Primitive {
        let density = self.moment(f, |_| 1.0);
        let velocity = Vec3::from_fn(|a, _| {
            let mean = self.moment(f, |v| v[a]) / density;
            if self.even[a] { 0.0 } else { mean }
        });
        Primitive {
            density,
            velocity,
            temperature: self.moment(f, |v| (v - velocity).norm_squared()) / (1.5 * density),
            scalars: Default::default(),
        }
    }

    fn collide(&mut self, f: &[f64]) -> Vec<f64> {
        let state = self.state(f);
        let mut excess =
            self.sample(|v| state.density * maxwellian(&(v - state.velocity), state.temperature));
        // The Maxwellian that has exactly the moments of f.
        excess.iter_mut().zip(f).for_each(|(m, f)| *m = f - *m);
        self.work.projection.conserve(&state, &mut excess);
        let discrete: Vec<f64> = f.iter().zip(&excess).map(|(f, d)| f - d).collect();
        self.operator.collide(f, &discrete, &state, &mut self.work);
        self.work.collision.clone()
    }

    /// Solves the Chapman–Enskog equation Q(M + d) = −εMφ, and gives ⟨φ, d⟩/⟨φ, εMφ⟩: the time in
    /// which the flux φ relaxes. That is μ/p for a stress, and μ/(p Pr) for the heat flux.
    fn relaxation_time(&mut self, flux: fn(&Vec3) -> f64) -> f64 {
        let rest = self.sample(|v| maxwellian(v, 1.0));
        let state = self.state(&rest);
        let mut force = self.sample(|v| 1e-6 * maxwellian(v, 1.0) * flux(v));
        self.work.projection.conserve(&state, &mut force);
        let mut d = force.clone();
        for _ in 0..20 {
            let f: Vec<f64> = rest.iter().zip(&d).map(|(m, d)| m + d).collect();
            self.operator.collide(&f, &rest, &state, &mut self.work);
            for (i, d) in d.iter_mut().enumerate() {
                *d += (self.work.collision[i] + force[i]) / self.work.frequency[i].max(1.0);
            }
            self.work.projection.conserve(&state, &mut d);
        }
        self.moment(&d, flux) / self.moment(&force, flux)
    }

    /// The times of a normal stress and of the heat flux.
    fn transport(&mut self) -> [f64; 2] {
        [
            self.relaxation_time(|v| v.x * v.x - v.norm_squared() / 3.0),
            self.relaxation_time(|v| v.x * (v.norm_squared() - 2.5)),
        ]
    }
}

fn maxwellian(v: &Vec3, temperature: f64) -> f64 {
    (-v.norm_squared() / temperature).exp() / (PI * temperature).powf(1.5)
}

/// Two unequal streams that cross along `offset`.
fn streams(v: &Vec3, offset: Vec3) -> f64 {
    0.6 * maxwellian(&(v - offset), 0.9) + 0.4 * maxwellian(&(v + offset), 1.1)
}

fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).sum()
}

fn distance(left: &[f64], right: &[f64]) -> f64 {
    norm(left.iter().zip(right).map(|(a, b)| a - b))
}

/// Bobylev (1975), Krook and Wu (1977): f = M(K)(1 + (1/K − 1)(v²/K − 3/2)), where
/// 1 − K decays at the rate p/(3μ).
#[test]
fn maxwell_molecules_follow_the_bkw_solution() {
    let mut cell = Cell::cube(32, 0.3, UNFOLDED, 1.0);
    for k in [0.6, 0.7, 0.8] {
        let excess = |v: &Vec3| v.norm_squared() / k - 1.5;
        let f = cell.sample(|v| maxwellian(v, k) * (1.0 + (1.0 / k - 1.0) * excess(v)));
        let exact = cell.sample(|v| {
            let laguerre = excess(v).powi(2) - 2.0 * excess(v) - 1.5;
            maxwellian(v, k) * (1.0 / k - 1.0).powi(2) * laguerre / 3.0
        });
        let error = distance(&cell.collide(&f), &exact) / norm(exact);
        println!("K = {k}: {error:.1e}");
        assert!(error < 1e-3, "K = {k}: {error}");
    }
}

#[test]
fn a_maxwellian_stays_put_on_a_coarse_lattice() {
    let mut cell = Cell::cube(12, 0.7, PLANE, 0.5);
    let f = cell.sample(|v| 3.0 * maxwellian(&(v - Vec3::new(0.4, -0.2, 0.0)), 1.2));
    let state = cell.state(&f);
    cell.operator.collide(&f, &f, &state, &mut cell.work);
    let change = norm(cell.work.collision) / norm(f);
    assert!(change < 1e-12, "{change}");
}

#[test]
fn a_sampled_maxwellian_stays_put() {
    let mut cell = Cell::cube(32, 0.36, PLANE, 0.81);
    let f = cell.sample(|v| 3.0 * maxwellian(&(v - Vec3::new(0.4, -0.2, 0.0)), 1.1));
    let change = norm(cell.collide(&f)) / norm(f);
    assert!(change < 1e-9, "{change}");
}

#[test]
fn the_gas_has_its_viscosity_and_prandtl_number() {
    for omega in [0.5, 0.81, 1.0] {
        let mut cell = Cell::cube(20, 0.45, PLANE, omega);
        let shear = cell.relaxation_time(|v| v.x * v.y);
        let [normal, heat] = cell.transport();
        let prandtl = shear / heat;
        println!("ω = {omega}: μ {shear:.4} and {normal:.4}, Pr {prandtl:.4}");
        assert!((shear - 1.0).abs() < 0.002 && (normal - 1.0).abs() < 0.002);
        assert!((1.5 * prandtl - 1.0).abs() < 0.01, "ω = {omega}: {prandtl}");
    }
}

#[test]
fn the_viscosity_follows_the_power_of_temperature() {
    let (omega, temperature) = (0.72, 2.0);
    let mut cell = Cell::new(LINE.map(|even| Axis::centered(20, 0.6, even)), omega, 6.0);
    let stress = |v: &Vec3| v.x * v.x - v.norm_squared() / 3.0;
    let mut rate = |temperature: f64| {
        let f = cell.sample(|v| maxwellian(v, temperature) * (1.0 + 1e-4 * stress(v)));
        let collision = cell.collide(&f);
        cell.moment(&collision, stress) / cell.moment(&f, stress)
    };
    let ratio = rate(temperature) / rate(1.0);
    assert!((ratio / temperature.powf(1.0 - omega) - 1.0).abs() < 0.003);
}

/// Pr = 0.6607 for hard spheres (Pekeris and Alterman, 1957).
#[test]
fn cold_gas_conducts_heat_on_a_coarse_lattice_made_for_hot_gas() {
    let mut cell = Cell::new(LINE.map(|even| Axis::centered(24, 0.7, even)), 0.5, 9.0);
    let [stress, heat] = cell.transport();
    assert!((stress - 1.0).abs() < 0.01, "{stress}");
    assert!((0.6607 * heat - 1.0).abs() < 0.02, "{heat}");
}

#[test]
fn entropy_never_falls_in_a_relaxation() {
    let mut cell = Cell::cube(24, 0.45, LINE, 0.5);
    let mut f = cell.sample(|v| streams(v, Vec3::new(1.0, 0.0, 0.0)));
    let state = cell.state(&f);
    let weight = cell.weight;
    let entropy = |f: &[f64]| -> f64 {
        let terms = f.iter().filter(|&&f| f > 0.0).map(|f| -f * f.ln());
        weight * terms.sum::<f64>()
    };
    for step in 0..30 {
        let before = entropy(&f);
        let collision = cell.collide(&f);
        f.iter_mut().zip(collision).for_each(|(f, q)| *f += 0.1 * q);
        assert!(entropy(&f) > before, "step {step}");
    }
    let greatest = state.density * (1.5 + 1.5 * (PI * state.temperature).ln() - state.density.ln());
    assert!((entropy(&f) - greatest).abs() < 1e-3);
}

/// A fine axis with an odd count, and a box that is not centred.
fn uneven_axes(even: [bool; 3]) -> [Axis; 3] {
    let along = Axis {
        count: 41,
        first: -4.0,
        step: 0.22,
        even: false,
    };
    [
        along,
        Axis::centered(30, 0.28, even[1]),
        Axis::centered(14, 0.6, even[2]),
    ]
}

#[test]
fn collisions_conserve_mass_momentum_and_energy() {
    for (even, offset) in [(UNFOLDED, [0.7, 0.3, -0.4]), (PLANE, [0.7, 0.3, 0.0])] {
        let mut cell = Cell::new(uneven_axes(even), 0.81, 4.2);
        let jump = |v: &Vec3| if v.x > 0.0 { 1.3 } else { 0.8 };
        let f = cell.sample(|v| jump(v) * streams(v, Vec3::from(offset)));
        let collision = cell.collide(&f);
        assert!(cell.weight * norm(collision.clone()) > 0.1);
        let across = |v: &Vec3| if even[2] { 0.0 } else { v.z };
        let invariants: [&dyn Fn(&Vec3) -> f64; 5] =
            [&|_| 1.0, &|v| v.x, &|v| v.y, &across, &|v| v.norm_squared()];
        for invariant in invariants {
            assert!(cell.moment(&collision, invariant).abs() < 1e-14);
        }
    }
}

#[test]
fn a_folded_lattice_gives_the_same_as_the_whole() {
    let evaluate = |even| {
        let mut cell = Cell::new(uneven_axes(even), 0.81, 4.2);
        let f = cell.sample(|v| streams(v, Vec3::new(0.8, 0.0, 0.0)) * (1.0 + 0.2 * v.y * v.y));
        let collision = cell.collide(&f);
        let kept = |values: &[f64]| -> Vec<f64> {
            let pairs = cell.velocities.iter().zip(values);
            let quadrant = pairs.filter(|(v, _)| v.y > 0.0 && v.z > 0.0);
            quadrant.map(|(_, &value)| value).collect()
        };
        [kept(&collision), kept(&cell.work.frequency)]
    };
    let whole = evaluate(UNFOLDED);
    for even in [PLANE, LINE] {
        // The gain is found in single precision, and the frequency in double.
        for ((folded, whole), round_off) in evaluate(even).iter().zip(&whole).zip([1e-5, 1e-9]) {
            assert!(distance(folded, whole) < round_off * norm(whole.clone()));
        }
    }
}
