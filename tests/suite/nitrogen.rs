//! A gas with rotation, through the command.

use crate::cells::Cells;
use crate::checks::{assert_all_pass, augks_against_ugks};
use crate::flows::Flow;
use crate::nitrogen_checks as checks;
use crate::support::{Fill, assert_close};

#[test]
fn a_shock_meets_the_jump_of_a_diatomic_gas() {
    assert_all_pass(checks::shock(100));
}

#[test]
fn rotation_relaxes_at_the_set_rate() {
    assert_all_pass(checks::relaxation());
}

/// The particles follow Bird (1994): pairs of variable hard spheres collide, and each molecule then exchanges energy by
/// the method of Larsen and Borgnakke with a probability of 1/5. Energies are in units of Boltzmann's constant.
#[test]
fn rotation_relaxes_as_fast_as_in_dsmc() {
    let (omega, density, end_time, count) = (0.74_f64, 1e-6, 6e-4, 400_000);
    let mut seed = 1_u64;
    let mut random = move || {
        seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        ((seed >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
    };
    let mut rotation: Vec<f64> = (0..count).map(|_| -100.0 * random().ln()).collect();
    let (mut translation, mut time) = (500.0_f64, 0.0);
    while time < end_time {
        let viscosity = 1.656e-5 * (translation / 273.0).powf(omega);
        let frequency = 30.0 * density * checks::NITROGEN * translation
            / (viscosity * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega));
        time += 2.0 / (count as f64 * frequency);
        // Colliding pairs have a relative energy with the density E^(3/2 − ω) exp(−E/T).
        let mut relative = loop {
            let energy = -2.0 * random().ln();
            if random() < energy.powf(1.5 - omega) * (-0.5 * energy).exp() {
                break energy * translation;
            }
        };
        for _ in 0..2 {
            if random() < 0.2 {
                let own = &mut rotation[(random() * count as f64) as usize];
                let gain = (relative + *own) * (1.0 - random().powf(1.0 / (2.5 - omega))) - *own;
                (*own, relative) = (*own + gain, relative - gain);
                translation -= gain / (1.5 * count as f64);
            }
        }
    }
    let particles = rotation.iter().sum::<f64>() / count as f64;
    let flow = checks::tube(
        &format!("temperature: 500, rotational_temperature: 100, density: {density}"),
        ["Symmetry"; 2],
        4,
    );
    flow.solve(&[&format!("run.end_time={end_time}")]);
    let ours = Cells::last(&flow.sandbox).field("rotational_temperature")[2];
    assert!((200.0..300.0).contains(&particles), "{particles}");
    assert_close(ours - 100.0, particles - 100.0, 0.03);
}

#[test]
fn plates_feel_the_viscosity_the_conductivity_and_the_rotation() {
    assert_all_pass(checks::plates());
}

#[test]
fn a_cell_is_a_continuum_one_only_where_its_temperatures_agree() {
    let flow = Flow::half_cylinder(24, 24, Fill::Quadrilaterals);
    let [ugks, augks] = ["scheme=Ugks", "scheme=Augks"]
        .map(|scheme| flow.solve(&["gas=Nitrogen", "flow.knudsen=0.003", scheme]));
    assert_all_pass(augks_against_ugks("nitrogen", &augks, &ugks));
    let cells = Cells::last(&flow.sandbox);
    let [kinetic, moving, turning] =
        ["kinetic", "temperature", "rotational_temperature"].map(|name| cells.field(name));
    let split = |kind: f64| {
        let of_kind = (0..kinetic.len()).filter(|&cell| kinetic[cell] == kind);
        of_kind
            .map(|cell| (turning[cell] / moving[cell] - 1.0).abs())
            .reduce(f64::max)
            .unwrap()
    };
    assert!(
        split(0.0) < 0.02 && split(1.0) > 0.1,
        "{}, {}",
        split(0.0),
        split(1.0)
    );
}
