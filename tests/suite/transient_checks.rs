//! Unsteady flow against exact solutions, and AUGKS against UGKS in the paper's experiments.

use crate::cells::Cells;
use crate::checks::{Check, Criterion};
use crate::exact::{self, State};
use crate::flows::Flow;
use crate::profile::Profile;
use crate::support::{evenly, line_msh, number};

/// A diaphragm at x = 0 in a tube from −0.5 to 0.5.
pub struct Riemann {
    pub name: &'static str,
    pub states: [State; 2],
    pub time: f64,
}

pub const SOD: Riemann = Riemann {
    name: "Sod",
    states: [State::new(1.0, 0.0, 1.0), State::new(0.125, 0.0, 0.1)],
    time: 0.2,
};

impl Riemann {
    pub fn tube(&self, cells: usize) -> Flow {
        let mesh = line_msh(&evenly(-0.5, 0.5, cells), ["left", "right"], Self::side);
        Flow::new(&self.case(""), &mesh)
    }

    /// The region that holds `x`.
    pub fn side(x: f64) -> &'static str {
        if x < 0.0 { "driver" } else { "driven" }
    }

    /// The case in nearly inviscid gas, with `more` boundaries than the two ends.
    pub fn case(&self, more: &str) -> String {
        let ([left, right], time) = (self.states.map(|state| state.keys()), self.time);
        format!(
            r#"(
                mesh: "mesh.msh",
                gas: Custom(gas_constant: 0.5, viscosity: 1e-7, temperature: 1, omega: 0.81),
                flow: ({left}),
                initial: {{"driven": ({right})}},
                boundaries: {{"left": Freestream, "right": Inflow({right}), {more}}},
                run: Transient(end_time: {time}),
            )"#
        )
    }

    /// Compares the density with the Euler solution, on 400 cells at Kn about 1e-7.
    pub fn against_euler(&self, scheme: &str) -> Check {
        let (label, setting) = (format!("Euler, {scheme}"), format!("scheme={scheme}"));
        self.against(&label, &setting, exact::euler_density, 0.004)
    }

    /// Compares the density with the collisionless solution, on 400 cells at Kn about 1e5.
    pub fn against_collisionless(&self) -> Check {
        let exact = exact::collisionless_density;
        self.against("collisionless", "gas.viscosity=1e5", exact, 0.003)
    }

    /// The mean error in density, over the density on the left.
    fn against(
        &self,
        label: &str,
        setting: &str,
        exact: fn([State; 2], f64) -> f64,
        most: f64,
    ) -> Check {
        let tube = self.tube(400);
        tube.solve_on(1, &[setting]);
        let cells = Cells::last(&tube.sandbox);
        let profile = Profile::exact(&cells.x(), &cells.field("density"), |x| {
            exact(self.states, x / self.time)
        });
        let error = profile.mean_difference() / self.states[0].density;
        let name = format!("{}, {label}: density", self.name);
        Check::new(name, error, Criterion::AtMost(most)).showing(profile)
    }
}

/// The shipped Rayleigh flow at Kn 2660, after 1e-4 of a collision time. At the paper's Kn 2.66, collisions
/// already change the velocity at the plate by 2%, which the formula leaves out. It takes the default
/// velocities, since the paper's 32 equal steps cannot follow the plate's jump in the distribution.
pub fn rayleigh_against_collisionless(settings: &[&str]) -> Vec<Check> {
    let flow = Flow::shipped("rayleigh", "rayleigh");
    let summary = flow.solve(&[&["gas.viscosity=1473.4", "velocities=Auto"], settings].concat());
    let (cells, time) = (Cells::last(&flow.sandbox), number(&summary, "/time"));
    let check = |(index, field): (usize, &str)| {
        let profile = Profile::exact(&cells.x(), &cells.field(field), |x| {
            exact::collisionless_rayleigh(1.36, 0.0296, x / time)[index]
        });
        let range = profile.range();
        Check::largest(format!("Rayleigh, Kn 2660: {field}"), profile, range, 0.02)
    };
    let fields = ["density", "velocity_x", "velocity_y", "temperature"];
    fields.into_iter().enumerate().map(check).collect()
}

/// The largest difference between the schemes in any cell of a shipped case, over the field's range.
pub fn fields_of_augks_against_ugks(label: &str, case: &str, settings: &[&str]) -> Vec<Check> {
    let flow = Flow::shipped(case, case);
    let [augks, ugks] = ["scheme=Augks", "scheme=Ugks"].map(|scheme| {
        flow.solve(&[settings, &[scheme]].concat());
        Cells::last(&flow.sandbox)
    });
    let check = |field| {
        let name = format!("{label}: AUGKS {field} against UGKS");
        Check::new(name, augks.distance(&ugks, field), Criterion::AtMost(0.01))
    };
    // A shock tube has no transverse velocity to compare.
    let across = (case != "sod").then_some("velocity_y");
    let fields = ["density", "temperature", "velocity_x"];
    fields.into_iter().chain(across).map(check).collect()
}

/// The mass in the jet's closed box, while cells gain and lose their distributions.
pub fn jet_keeps_its_mass(settings: &[&str]) -> Vec<Check> {
    let summary = Flow::shipped("jet", "jet").solve(settings);
    let kinetic = number(&summary, "/kinetic_cells") / number(&summary, "/cells");
    assert!(kinetic > 0.0 && kinetic < 1.0, "{kinetic} are kinetic");
    // The initial mass is that of two chambers of 1.03 by 1, and of the nozzle, which starts with
    // the thin gas.
    let mass = 1.03 + 0.01 * (1.03 + 0.14 * (0.13 + 0.33) / 2.0);
    let change = (number(&summary, "/totals/mass") / mass - 1.0).abs();
    vec![Check::new(
        "jet: change of mass",
        change,
        Criterion::AtMost(1e-12),
    )]
}
