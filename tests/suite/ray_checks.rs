//! Very rarefied flows, against exact solutions, published tables and test particles. They are in the paper's
//! units, in which gas of unit density and temperature sends the mass flux [`EFFUSION`] through an opening.

use crate::cells::Cells;
use crate::channels::case;
use crate::checks::{Check, Criterion};
use crate::flows::Flow;
use crate::solids::{Blocks, Point, Solid};
use crate::support::{Fill, Grid, number};
use crate::test_particles::{Cuboid, Exposure};
use serde_json::Value;
use std::f64::consts::{FRAC_2_SQRT_PI, PI};

pub const EFFUSION: f64 = 0.25 * FRAC_2_SQRT_PI;
/// A rarefaction δ at which no molecule collides.
pub const FREE: f64 = 1e-9;

pub const DUCT: &str = r#""inlet": Inflow(density: 1, temperature: 1), "outlet": Vacuum, "wall": Wall(temperature: 1)"#;

/// A duct into a vacuum.
#[derive(Clone, Copy, Debug)]
pub enum Duct {
    /// Its length over its radius.
    Tube(f64),
    /// Its length over its gap.
    Slot(f64),
    /// Its inner radius over its outer one, and its length over its gap.
    Annulus(f64, f64),
    /// The half angle in degrees by which it widens, and its length over its first radius.
    Cone(f64, f64),
    /// Its long side and its length, over its short side.
    Rectangle(f64, f64),
    /// The two legs of a mitred right angle, over their radius.
    Elbow(f64, f64),
}

/// Transmission probabilities. The tubes are from Matuda (doi 10.3131/jvsj2.58.311, Table 1), the slots from Sharipov
/// and Seleznev (J. Phys. Chem. Ref. Data 27, 657, Table 29), the annuli from Berman, and the rectangles from Santeler
/// and Boeckmann (1991). The cones and the elbows are Monte Carlo counts of foley-photon/cdfoley.com, good to 0.0004.
/// The first six are one of each shape.
pub const TRANSMISSIONS: [(Duct, f64); 18] = [
    (Duct::Tube(10.0), 0.190942),
    (Duct::Slot(5.0), 0.3565),
    (Duct::Annulus(0.5, 2.0), 0.5295),
    (Duct::Cone(10.0, 4.0), 0.6349),
    (Duct::Rectangle(1.0, 2.0), 0.378),
    (Duct::Elbow(2.0, 2.0), 0.3513),
    (Duct::Tube(2.0), 0.514231),
    (Duct::Tube(40.0), 0.0594504),
    (Duct::Tube(200.0), 0.0129448),
    (Duct::Slot(0.1), 0.9525),
    (Duct::Slot(10.0), 0.2408),
    (Duct::Annulus(0.5, 10.0), 0.2081),
    (Duct::Annulus(0.9, 10.0), 0.2304),
    (Duct::Cone(30.0, 4.0), 0.9094),
    (Duct::Rectangle(1.0, 10.0), 0.1195),
    (Duct::Rectangle(4.0, 10.0), 0.1843),
    (Duct::Elbow(2.0, 5.0), 0.2397),
    (Duct::Elbow(10.0, 10.0), 0.1044),
];

impl Duct {
    /// The duct on a very coarse mesh, with the rarefaction `delta` on a unit length.
    pub fn flow(self, delta: f64) -> Flow {
        let section = |inner: &'static str, map: &dyn Fn(f64, f64) -> [f64; 2]| {
            let sides = ["inlet", "outlet", inner, "wall"];
            Grid {
                sides,
                ..Grid::new(8, 4, Fill::Mixed)
            }
            .msh(map)
        };
        let (axis, revolved) = (r#", "axis": Axis"#, "axisymmetric: true");
        let (mesh, boundary, key) = match self {
            Self::Tube(length) => (section("axis", &|s, t| [length * s, t]), axis, revolved),
            Self::Slot(length) => (section("wall", &|s, t| [length * s, t]), "", ""),
            Self::Annulus(inner, length) => {
                let map = |s: f64, t: f64| [length * (1.0 - inner) * s, inner + (1.0 - inner) * t];
                (section("wall", &map), "", revolved)
            }
            Self::Cone(degrees, length) => {
                let map = |s: f64, t: f64| {
                    [
                        length * s,
                        t * (1.0 + length * s * degrees.to_radians().tan()),
                    ]
                };
                (section("axis", &map), axis, revolved)
            }
            Self::Rectangle(side, length) => {
                let mut blocks = Blocks::default();
                blocks.add(
                    [4, 2, 2],
                    Solid::Mixed,
                    |[s, t, u]| [length * s, side * t, u],
                    |_| false,
                );
                let name = |[x, ..]: Point| match x / length {
                    ..1e-6 => "inlet",
                    0.999_999.. => "outlet",
                    _ => "wall",
                };
                (blocks.msh(name), "", "")
            }
            Self::Elbow(first, second) => {
                (half_elbow(first, second), r#", "mirror": Symmetry"#, "")
            }
        };
        Flow::new(&case(delta, &format!("{DUCT}{boundary}"), key), &mesh)
    }
}

/// Half of an elbow whose legs run along x and y, and meet in the plane x + y = 0.
fn half_elbow(first: f64, second: f64) -> String {
    let mut blocks = Blocks::default();
    // The square is mapped on to the half disc.
    let disc = |t: f64, u: f64| {
        let t = 2.0 * t - 1.0;
        [
            t * (1.0 - 0.5 * u * u).sqrt(),
            u * (1.0 - 0.5 * t * t).sqrt(),
        ]
    };
    let inward = |[s, t, u]: Point| {
        let [y, z] = disc(t, u);
        [-first + s * (first - y), y, z]
    };
    let outward = |[s, t, u]: Point| {
        let [y, z] = disc(t, u);
        [-y, y + s * (second - y), z]
    };
    blocks.add([4, 12, 6], Solid::Hexahedra, inward, |_| false);
    blocks.add([4, 12, 6], Solid::Hexahedra, outward, |_| false);
    blocks.msh(|[x, y, z]| match () {
        _ if z < 1e-9 => "mirror",
        _ if x < 1e-9 - first => "inlet",
        _ if y > second - 1e-9 => "outlet",
        _ => "wall",
    })
}

/// The share of the molecules that enter a duct which leave by its outlet.
pub fn transmitted(summary: &Value) -> f64 {
    number(summary, "/boundaries/outlet/mass_flow")
        / (EFFUSION * number(summary, "/boundaries/inlet/area"))
}

pub fn transmissions(ducts: &[(Duct, f64)]) -> Vec<Check> {
    let check = |&(duct, published): &(Duct, f64)| {
        let ours = transmitted(&duct.flow(FREE).solve(&[]));
        Check::new(
            format!("{duct:?}: transmission"),
            ours,
            Criterion::Near(published, 0.005),
        )
    };
    ducts.iter().map(check).collect()
}

/// The section of a cylinder of unit radius and length. The first face on the axis at each end is a hole, and
/// the cells grow evenly in ratio from those `holes` outwards.
fn holed_cylinder(cells: usize, holes: [f64; 2], names: [&'static str; 4]) -> String {
    let map = |s: f64, t: f64| {
        let hole = holes[0] + s * (holes[1] - holes[0]);
        let ring = (t * cells as f64 - 1.0) / (cells - 1) as f64;
        [
            0.5 - 0.5 * (PI * s).cos(),
            if t == 0.0 { 0.0 } else { hole.powf(1.0 - ring) },
        ]
    };
    let [first, second, end, rest] = names;
    Grid::new(cells, cells, Fill::Quadrilaterals).msh_with_names(map, |side, place| {
        match (side, place) {
            (0, 0) => first,
            (1, 0) => second,
            (1, _) => end,
            (2, _) => "axis",
            _ => rest,
        }
        .into()
    })
}

/// A chamber that is fed through a hole of radius `feed` by gas of unit density, and pumped through a hole three
/// times as wide. Its own gas has a tenth of that density, and the rarefaction `delta`.
pub fn chamber(feed: f64, delta: f64) -> Flow {
    let mesh = holed_cylinder(10, [feed, 3.0 * feed], ["inlet", "outlet", "wall", "wall"]);
    Flow::new(
        &case(
            10.0 * delta,
            &format!(r#"{DUCT}, "axis": Axis"#),
            "axisymmetric: true",
        ),
        &mesh,
    )
}

/// The mean density in a chamber of unit radius and length.
pub fn chamber_density(summary: &Value) -> f64 {
    number(summary, "/totals/mass") / PI
}

/// A chamber in which a molecule bounces a million times, from guesses a thousand times too thin and too dense.
pub fn leak() -> Vec<Check> {
    let check = |guess: f64| {
        let summary = chamber(6e-4, FREE).solve(&[&format!("flow.density={guess}")]);
        Check::new(
            format!("leak, from {guess}: density"),
            chamber_density(&summary),
            Criterion::Near(0.1, 0.001),
        )
    };
    [1e-4, 100.0].map(check).into()
}

/// The iterations and the balance of a chamber with collisions, whose molecules bounce 10³ or 10⁶ times.
pub fn collisional_chambers(feeds: &[f64], knudsens: &[f64]) -> Vec<Check> {
    let mut checks = Vec::new();
    for (&feed, &knudsen) in feeds
        .iter()
        .flat_map(|feed| knudsens.iter().map(move |k| (feed, k)))
    {
        let summary = chamber(feed, 0.9 / knudsen).solve(&["flow.density=0.02"]);
        let label = format!("chamber, feed {feed}, Kn {knudsen}");
        let iterations =
            number(&summary, "/continuum_iterations") + number(&summary, "/kinetic_iterations");
        // Beside the smaller holes the cells grow more than twofold, which slows the sweeps.
        let most = if feed > 0.01 { 60.0 } else { 90.0 };
        checks.extend([
            Check::new(
                format!("{label}: iterations"),
                iterations,
                Criterion::AtMost(most),
            ),
            Check::new(
                format!("{label}: balance"),
                number(&summary, "/balance/mass").abs(),
                Criterion::AtMost(1e-3),
            ),
            Check::new(
                format!("{label}: density"),
                chamber_density(&summary),
                Criterion::Near(0.1, 0.03),
            ),
        ]);
    }
    checks
}

/// Effusion from a hole of radius 0.02 on to a disc a unit away, with the rarefaction `delta` on the hole's radius.
/// The flux follows the law of cos⁴ θ.
pub fn beam(cells: usize, delta: f64, tolerance: f64) -> Vec<Check> {
    const HOLE: f64 = 0.02;
    let mesh = holed_cylinder(
        cells,
        [HOLE, 1.0 / cells as f64],
        ["inlet", "wafer", "wafer", "space"],
    );
    let boundaries = r#""inlet": Inflow(density: 1, temperature: 1), "wafer": Vacuum, "space": Vacuum, "axis": Axis"#;
    let flow = Flow::new(&case(delta / HOLE, boundaries, "axisymmetric: true"), &mesh);
    flow.solve(&[]);
    let table = flow.sandbox.table("out/openings.csv");
    let [radii, areas, fluxes] = ["y", "area", "mass_flux"].map(|column| table.numbers(column));
    let faces = (0..radii.len()).filter(|&face| table.texts("boundary")[face] == "wafer");
    let error = |face: usize| {
        // The law's mean over the ring between two radii.
        let half = areas[face] / (4.0 * PI * radii[face]);
        let [inner, outer] = [-half, half].map(|step| 1.0 + (radii[face] + step).powi(2));
        (fluxes[face] * inner * outer / (EFFUSION * HOLE * HOLE) - 1.0).abs()
    };
    let worst = faces.map(error).reduce(f64::max).unwrap();
    vec![Check::new(
        format!("beam, δ {delta}: worst error of a face"),
        worst,
        Criterion::AtMost(tolerance),
    )]
}

/// A 3U CubeSat with two panels that stand sideways at its rear, in metres.
const CUBESAT: [Cuboid; 2] = [
    [[-0.17, -0.05, -0.05], [0.17, 0.05, 0.05]],
    [[0.168, -0.35, -0.05], [0.17, 0.35, 0.05]],
];

/// The CubeSat in atomic oxygen at 7,760 m/s, on hexahedra.
pub fn cubesat() -> Flow {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Custom(gas_constant: 437, viscosity: 1.8e-5, temperature: 273, omega: 0.75),
        flow: (density: 1e-12, temperature: 1000, mach: 9.0928, angle_of_attack: 0),
        boundaries: {"body": Wall(temperature: 300), "far": Freestream},
    )"#;
    let planes: [&[f64]; 3] = [
        &[-0.5, -0.17, -0.1, -0.03, 0.03, 0.08, 0.13, 0.168, 0.17, 0.5],
        &[
            -0.6, -0.35, -0.25, -0.17, -0.1, -0.05, 0.0, 0.05, 0.1, 0.17, 0.25, 0.35, 0.6,
        ],
        &[-0.4, -0.05, 0.0, 0.05, 0.4],
    ];
    let counts = planes.map(|planes| planes.len() - 1);
    let map = |at: Point| [0, 1, 2].map(|a| planes[a][(at[a] * counts[a] as f64).round() as usize]);
    let within = |at: Point, margin: f64| {
        let holds = |[low, high]: &Cuboid| {
            (0..3).all(|a| at[a] > low[a] - margin && at[a] < high[a] + margin)
        };
        CUBESAT.iter().any(holds)
    };
    let mut blocks = Blocks::default();
    blocks.add(counts, Solid::Hexahedra, map, |at| within(at, 0.0));
    Flow::new(
        CASE,
        &blocks.msh(|at| if within(at, 1e-6) { "body" } else { "far" }),
    )
}

/// The CubeSat against test particles, at each angle of attack and accommodation.
pub fn cubesat_against_test_particles(points: &[(f64, f64)]) -> Vec<Check> {
    let (flow, mut checks) = (cubesat(), Vec::new());
    for &(degrees, accommodation) in points {
        let summary = flow.solve(&[
            &format!("flow.angle_of_attack={degrees}"),
            &format!("boundaries.body.accommodation={accommodation}"),
        ]);
        let exposure = Exposure {
            velocity: [0, 1, 2].map(|axis| number(&summary, &format!("/flow/velocity/{axis}"))),
            spread: (437.0_f64 * 1000.0).sqrt(),
            wall_spread: (437.0_f64 * 300.0).sqrt(),
            accommodation,
        };
        let [x, y, _, heat] = exposure
            .loads(&CUBESAT, 10_000_000)
            .map(|load| 1e-12 * load);
        let ours = |key: &str| number(&summary, &format!("/boundaries/body/{key}"));
        let error = (ours("force/0") - x).hypot(ours("force/1") - y) / x.hypot(y);
        let label = format!("CubeSat, {degrees}°, accommodation {accommodation}");
        checks.push(Check::new(
            format!("{label}: error of the force"),
            error,
            Criterion::AtMost(0.005),
        ));
        checks.push(Check::new(
            format!("{label}: heat"),
            ours("heat"),
            Criterion::Near(heat, 0.005),
        ));
    }
    checks
}

/// The step in a `load` where the default scheme leaves the rays. `solve` takes a factor on the density, and the rays
/// must serve at the first of `factors` but not at the second.
pub fn step_at_the_switch(
    label: &str,
    factors: [f64; 2],
    solve: impl Fn(f64) -> Value,
    load: impl Fn(&Value) -> f64,
) -> Check {
    let is_free = |summary: &Value| summary["free_molecular"] == true;
    let mut factor = factors[0];
    let mut before = solve(factor);
    assert!(is_free(&before), "{label} does not start on rays");
    loop {
        factor *= 1.3;
        let after = solve(factor);
        if !is_free(&after) {
            let step = (load(&after) / load(&before) - 1.0).abs();
            return Check::new(
                format!("{label}: step where collisions set in"),
                step,
                Criterion::AtMost(0.003),
            );
        }
        assert!(factor < factors[1], "{label} never leaves the rays");
        before = after;
    }
}

/// The density that a plume has on its axis, times the square of the distance, at these distances.
fn spreading(flow: &Flow, from: f64, to: f64) -> Vec<f64> {
    let table = flow.sandbox.table("out/probes/axis.csv");
    let points = table.numbers("x").into_iter().zip(table.numbers("density"));
    points
        .filter(|(x, _)| (from..to).contains(x))
        .map(|(x, density)| density * x * x)
        .collect()
}

/// The shipped plume. Far from the nozzle its density falls with the square of the distance.
pub fn plume(refinement: Option<f64>) -> Vec<Check> {
    let flow = Flow::shipped("plume", "plume");
    let summary = flow.solve(&[]);
    let spreading = spreading(&flow, 0.06, 0.2);
    let [least, most] =
        [f64::min, f64::max].map(|pick| spreading.iter().copied().reduce(pick).unwrap());
    let iterations =
        number(&summary, "/continuum_iterations") + number(&summary, "/kinetic_iterations");
    let coldest = Cells::last(&flow.sandbox)
        .field("temperature")
        .into_iter()
        .fold(f64::MAX, f64::min);
    let mut checks = vec![
        Check::new("plume: iterations", iterations, Criterion::AtMost(150.0)),
        Check::new(
            "plume: least temperature, in K",
            coldest,
            Criterion::AtMost(20.0),
        ),
        Check::new(
            "plume: range of ρx² on the axis",
            most / least,
            Criterion::AtMost(1.3),
        ),
    ];
    if let Some(refinement) = refinement {
        let finer = flow.solve(&[&format!("velocities=Auto(refinement: {refinement})")]);
        for (key, tolerance) in [("force/0", 0.02), ("heat", 0.05)] {
            let [ours, theirs] =
                [&summary, &finer].map(|run| number(run, &format!("/boundaries/plate/{key}")));
            checks.push(Check::new(
                format!("plume: {key} against a finer set"),
                ours,
                Criterion::Near(theirs, tolerance),
            ));
        }
    }
    checks
}
