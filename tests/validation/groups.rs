//! The comparisons, by name and at full size.

use crate::boltzmann_checks::{self, COUETTE, FOURIER};
use crate::checks::{self, Check};
use crate::support::Fill;
use crate::{
    boundary_checks, campaign, continuum_checks, cylinders, nitrogen_checks, ray_checks, riemann,
    shape_checks, shipped, shock, slow, transient_checks,
};

pub type Group = (&'static str, fn() -> Vec<Check>);

pub const ALL: &[Group] = &[
    ("wedge", || checks::free_molecular_wedge(24)),
    ("cavity-dsmc", checks::cavity_against_dsmc),
    ("cavity-ghia", ghia),
    ("viscous-heating", continuum_checks::viscous_heating),
    ("order", order),
    ("slow-steady", slow::steady),
    ("slow-order", slow::orders),
    ("slow-transient", slow::transient),
    ("campaign", campaign::all),
    ("cylinder-quadrilaterals", || cylinders::mach_5("cylinder")),
    ("cylinder-triangles", || {
        cylinders::mach_5("cylinder-triangles")
    }),
    ("lofthouse-mach-10", cylinders::lofthouse),
    ("lofthouse-mach-25", cylinders::lofthouse_at_mach_25),
    ("grid-quadrilaterals", || {
        cylinders::grid(Fill::Quadrilaterals)
    }),
    ("grid-triangles", || cylinders::grid(Fill::Triangles)),
    ("thin-wall-cells", cylinders::thin_wall_cells),
    ("riemann-euler", riemann::euler),
    ("riemann-collisionless", riemann::collisionless),
    ("rayleigh-collisionless", || {
        transient_checks::rayleigh_against_collisionless(&[])
    }),
    ("paper-sod", || {
        paper("sod", 0.5539, &[1e-4, 1e-3, 0.01, 0.1, 1.0])
    }),
    ("paper-rayleigh", || {
        paper("rayleigh", 0.5539, &[0.00266, 0.0266, 0.266, 2.66])
    }),
    ("paper-jet", || paper("jet", 0.5539, &[1e-4])),
    ("paper-cylinder", || {
        paper("paper-cylinder", 0.7313, &[0.001, 0.01])
    }),
    ("jet-mass", || transient_checks::jet_keeps_its_mass(&[])),
    ("boltzmann-plates", boltzmann_plates),
    ("boltzmann-shock", shock::against_alsmeyer),
    ("couette", || boundary_checks::couette(32)),
    ("poiseuille", || boundary_checks::poiseuille(32)),
    ("continuum-channel", || {
        boundary_checks::continuum_channel(24)
    }),
    ("slip", || boundary_checks::slip(16)),
    ("clausing", || boundary_checks::clausing(24)),
    ("accommodation", || boundary_checks::accommodation(16)),
    ("nitrogen-shock", || nitrogen_checks::shock(400)),
    ("nitrogen-relaxation", nitrogen_checks::relaxation),
    ("nitrogen-plates", nitrogen_checks::plates),
    ("nozzle", shipped::nozzle),
    ("free-molecular-sphere", || {
        [1.0, 0.5]
            .into_iter()
            .flat_map(|accommodation| shape_checks::free_molecular_sphere(60, accommodation))
            .collect()
    }),
    ("free-molecular-box", || {
        [1.0, 0.5]
            .into_iter()
            .flat_map(|accommodation| shape_checks::free_molecular_box(2, accommodation))
            .collect()
    }),
    ("tube", || shape_checks::clausing(16)),
    ("pipe", || shape_checks::hagen_poiseuille(24)),
    ("duct", || shape_checks::square_duct(20)),
    ("nose", noses),
    ("column", || shape_checks::expanding_column(90)),
    ("thin-cylinder", || {
        [(0.01, 0.1), (1.0, 0.01)]
            .into_iter()
            .flat_map(|(thickness, knudsen)| shape_checks::thin_cylinder(32, thickness, knudsen))
            .collect()
    }),
    ("sphere-3d", shipped::sphere),
    ("cone", shipped::cone),
    ("transmission", || {
        ray_checks::transmissions(&ray_checks::TRANSMISSIONS)
    }),
    ("chamber", || {
        let collisional = ray_checks::collisional_chambers(&[0.02, 6e-4], &[35.0, 3.5, 0.35]);
        ray_checks::leak().into_iter().chain(collisional).collect()
    }),
    ("beam", || {
        let beam = |delta| ray_checks::beam(24, delta, 0.03);
        [ray_checks::FREE, 0.01]
            .into_iter()
            .flat_map(beam)
            .collect()
    }),
    ("cubesat", || {
        let points = [
            (0.0, 1.0),
            (45.0, 1.0),
            (90.0, 1.0),
            (160.0, 1.0),
            (10.0, 0.9),
            (30.0, 0.1),
        ];
        ray_checks::cubesat_against_test_particles(&points)
    }),
    ("plume", || ray_checks::plume(Some(2.0))),
    ("warnings", shipped::no_warnings),
];

fn boltzmann_plates() -> Vec<Check> {
    let mut all = boltzmann_checks::plates_against_dsmc(40);
    all.extend(COUETTE.map(|flux| boltzmann_checks::couette(flux, 40)));
    all.extend(FOURIER.map(|flux| boltzmann_checks::fourier(flux, 40)));
    all
}

fn noses() -> Vec<Check> {
    let flows: [&[&str]; 3] = [
        &["flow.knudsen=0.1"],
        &["flow.mach=8", "flow.knudsen=0.003"],
        &["scheme=Gks", "flow.knudsen=0.001"],
    ];
    flows
        .into_iter()
        .flat_map(|settings| shape_checks::blunt_nose(48, settings))
        .collect()
}

fn ghia() -> Vec<Check> {
    let at = |reynolds| continuum_checks::cavity_against_ghia(reynolds, 64);
    [100, 1000].into_iter().flat_map(at).collect()
}

fn order() -> Vec<Check> {
    let mut all = Vec::new();
    for fill in [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed] {
        for scheme in ["Gks", "Ugks", "Augks"] {
            all.extend(checks::observed_order(scheme, fill, 16));
        }
    }
    all
}

/// One of the paper's experiments at each Knudsen number. The viscosity is `factor` times that.
fn paper(case: &str, factor: f64, knudsens: &[f64]) -> Vec<Check> {
    let at = |knudsen: &f64| {
        transient_checks::fields_of_augks_against_ugks(
            &format!("{case}, Kn {knudsen}"),
            case,
            &[&format!("gas.viscosity={}", factor * knudsen)],
        )
    };
    knudsens.iter().flat_map(at).collect()
}
