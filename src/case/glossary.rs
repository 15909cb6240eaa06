//! What to tell a user who plainly wants something that has another name here, or that augks does not have.

use crate::input::error::Advice;

/// Words that have other names here. Each entry has the choice, and the words that mean it, in lower case and without
/// underscores.
const SYNONYMS: &[(&str, &str)] = &[
    ("Argon", "ar"),
    ("Helium", "he"),
    ("Neon", "ne"),
    ("Nitrogen", "n2"),
    (
        "Wall",
        "noslip noslipwall diffuse maxwell isothermal isothermalwall solid movingwall surface",
    ),
    (
        "Freestream",
        "farfield far stream ambient open pressurefarfield",
    ),
    (
        "Inflow",
        "inlet velocityinlet supersonicinlet reservoir source",
    ),
    ("Pressure", "pressureinlet pressureoutlet backpressure"),
    (
        "Outflow",
        "zerogradient extrapolate supersonicoutlet neumann",
    ),
    ("Vacuum", "sink absorbing absorb deletion space"),
    ("Symmetry", "mirror symmetryplane empty wedge"),
    ("Axis", "axisymmetric centerline centreline"),
    ("Periodic", "cyclic"),
    ("Gks", "navierstokes ns cfd continuum"),
    (
        "FreeMolecular",
        "collisionless molecular testparticle tpmc rays molflow",
    ),
    ("Augks", "auto adaptive hybrid"),
    ("Ugks", "dvm dugks kinetic"),
    ("Shakhov", "smodel rykov"),
    ("Transient", "unsteady timedependent timeaccurate"),
    ("Steady", "stationary steadystate"),
    ("temperature", "t twall tw"),
    ("pressure", "p staticpressure"),
    ("density", "rho massdensity"),
    ("number_density", "n nrho"),
    ("knudsen", "kn knudsennumber"),
    ("mach", "m ma machnumber"),
    ("velocity", "u v speed"),
    ("angle_of_attack", "aoa alpha incidence angle"),
    ("rotational_temperature", "trot"),
    (
        "accommodation",
        "sigma tmac alpha diffuse accommodationcoefficient",
    ),
    ("partner", "neighbour neighbor pair shadow neighbourpatch"),
    ("mesh", "grid"),
    ("mesh_scale", "scale unit units meshunit meshunits"),
    ("gas", "fluid"),
    ("flow", "freestream conditions"),
    ("boundaries", "bc bcs boundaryconditions patches"),
    ("initial", "initialconditions ic"),
    ("scheme", "solver method"),
    (
        "write_every",
        "writeinterval outputinterval saveevery snapshots",
    ),
    ("end_time", "tend tmax duration stoptime"),
    ("tolerance", "residual convergence"),
    ("omega", "viscosityindex viscosityexponent"),
    ("collision_number", "z zr zrot"),
    ("viscosity", "mu muref"),
    ("gas_constant", "r"),
];

/// Things that augks lacks, or has in another form. Each entry has a choice that marks where the word may be met, the
/// words, and the advice.
const ELSEWHERE: &[(&str, &str, &str)] = &[
    (
        "Argon",
        "mixture mix",
        "augks has no mixtures. Describe one gas with the mean properties, as `Custom(...)`",
    ),
    (
        "Wall",
        "outlet exit",
        "use `Pressure` for a subsonic outlet, and `Outflow` or `Vacuum` for a supersonic or pumped one",
    ),
    (
        "Wall",
        "slip slipwall freeslip specular inviscid euler reflective",
        "use `Wall(temperature: 273, accommodation: 0)` for a specular wall",
    ),
    (
        "Wall",
        "adiabatic adiabaticwall heatflux radiating",
        FIXED_TEMPERATURE,
    ),
    ("Wall", "massflow massflowinlet flowrate leak", NO_SET_FLOW),
    (
        "Wall",
        "pump",
        "augks has no pump of a given speed. `Vacuum` is a perfect one, whose speed is set by its area",
    ),
    ("Wall", "rotatingwall rotating spinning", NO_SPIN),
    (
        "temperature",
        "adiabatic heatflux radiating",
        FIXED_TEMPERATURE,
    ),
    (
        "temperature",
        "formula table profile",
        "augks takes one temperature for each boundary. Divide it into several groups",
    ),
    (
        "accommodation",
        "heatflux heat adiabatic emissivity",
        FIXED_TEMPERATURE,
    ),
    (
        "accommodation",
        "spin rotation omega rpm angularvelocity",
        NO_SPIN,
    ),
    (
        "accommodation",
        "sticking outgassing desorption catalysis",
        "a wall in augks neither keeps nor adds gas. `Vacuum` keeps all of it, and `Inflow` adds some",
    ),
    (
        "accommodation",
        "scattering cll kernel specularity specular",
        "augks has only Maxwell's wall, whose `accommodation` is the diffuse share",
    ),
    (
        "pressure",
        "massflow massflowrate flowrate throughput sccm rate",
        NO_SET_FLOW,
    ),
    (
        "pressure",
        "totalpressure totaltemperature stagnationpressure stagnationtemperature p0 t0",
        "give static values. In a chamber or a vessel, where the gas is slow, they equal the total ones",
    ),
    ("knudsen", "swirl", NO_SWIRL),
    (
        "knudsen",
        "reynolds re reynoldsnumber",
        "give the amount of gas as `pressure`, `density` or `knudsen`. `augks check` shows the Reynolds number",
    ),
    (
        "knudsen",
        "altitude height",
        "augks has no atmosphere. Give the `temperature` and the `density` at that altitude",
    ),
    (
        "knudsen",
        "sideslip beta yaw",
        "give the direction in `velocity`, as in `[100, 0, 20]`",
    ),
    (
        "knudsen",
        "composition species molefractions vibrationaltemperature",
        ONE_GAS,
    ),
    (
        "partner",
        "rotation rotate angle axis",
        "augks cannot join sides that are periodic by rotation. Use `Symmetry`, or mesh the whole ring",
    ),
    (
        "partner",
        "translation translate shift offset",
        "remove it: augks finds the translation itself",
    ),
    (
        "Augks",
        "dsmc montecarlo particles",
        "augks has no particles. `Augks` solves the same flows, without noise",
    ),
    (
        "Augks",
        "euler inviscid",
        "use `Gks` with a small Knudsen number, and walls with `accommodation: 0`",
    ),
    (
        "Shakhov",
        "esbgk es ellipsoidal",
        "augks has no ellipsoidal model. `Shakhov` has the right Prandtl number too",
    ),
    (
        "Shakhov",
        "vhs vss hardsphere hardspheres hs",
        "every gas is of variable hard spheres, and `omega: 0.5` makes them hard. `Boltzmann` is their full operator",
    ),
    (
        "Line",
        "point plane surface",
        "a probe is a `Line`. flow.vtu has the value of every cell, and ParaView can cut it",
    ),
    (
        "end_time",
        "dt step timestep deltat steps",
        "the step follows from `cfl` and the smallest cell. `augks check` shows the number of steps",
    ),
    (
        "gas_constant",
        "gamma dof",
        "the ratio of specific heats follows from `rotation: (dof: 2)`, which gives 1.4",
    ),
    (
        "gas_constant",
        "mass molarmass molecularmass molecularweight",
        "give `gas_constant`, which is 8314.46 over the molar mass in g/mol",
    ),
    (
        "gas_constant",
        "diameter dref",
        "give the `viscosity` at one `temperature`, which stands for the diameter",
    ),
    (
        "mesh",
        "geometry stl step cad",
        "mesh the geometry with `augks mesh`, and name the result under `mesh`",
    ),
    ("mesh", "species chemistry reactions mixture", ONE_GAS),
    ("mesh", "swirl", NO_SWIRL),
    (
        "mesh",
        "gravity bodyforce acceleration",
        "augks has no body force. Drive the flow by its boundaries",
    ),
    (
        "mesh",
        "turbulence radiation",
        "augks has no model of this. Remove the key",
    ),
    (
        "mesh",
        "threads output out",
        "this is set on the command line, by `--threads` or `--out`",
    ),
    (
        "mesh",
        "dimension dimensions",
        "remove it: the mesh sets the dimension, and `axisymmetric: true` revolves it",
    ),
    (
        "mesh",
        "tolerance maxiterations endtime cfl",
        "this key goes inside `run`, as in `run: Steady(tolerance: 1e-8)` or `run: Transient(end_time: 1e-3)`",
    ),
];

const FIXED_TEMPERATURE: &str = "a wall in augks has a fixed `temperature`. `augks sweep` can find the one at which it takes a given heat";
const NO_SET_FLOW: &str = "augks cannot set a rate of flow. Use `Inflow` or `Pressure`, and vary the pressure until the flow is right";
const NO_SPIN: &str = "augks has no wall that spins. A flat wall can slide, with `velocity`";
const NO_SWIRL: &str = "augks has no swirl about an axis. Use a 3-D mesh";
const ONE_GAS: &str = "augks has one inert gas, without vibration. Set it with `gas`";

/// Gases that are not built in: their names, and the keys of a `Custom` gas that stand for them. The figures are the
/// variable hard spheres of Bird (1994), at 273 K.
const GASES: &[(&str, &str)] = &[
    (
        "hydrogen h2",
        "gas_constant: 4124, viscosity: 8.45e-6, omega: 0.67, rotation: (dof: 2)",
    ),
    (
        "oxygen o2",
        "gas_constant: 259.8, viscosity: 1.919e-5, omega: 0.77, rotation: (dof: 2)",
    ),
    (
        "air",
        "gas_constant: 287, viscosity: 1.719e-5, omega: 0.77, rotation: (dof: 2)",
    ),
    (
        "carbonmonoxide co",
        "gas_constant: 296.8, viscosity: 1.635e-5, omega: 0.73, rotation: (dof: 2)",
    ),
    (
        "carbondioxide co2",
        "gas_constant: 188.9, viscosity: 1.38e-5, omega: 0.93, rotation: (dof: 2)",
    ),
    (
        "nitricoxide no",
        "gas_constant: 277.1, viscosity: 1.774e-5, omega: 0.79, rotation: (dof: 2)",
    ),
    (
        "methane ch4",
        "gas_constant: 518.3, viscosity: 1.024e-5, omega: 0.84, rotation: (dof: 3)",
    ),
    (
        "krypton kr",
        "gas_constant: 99.2, viscosity: 2.328e-5, omega: 0.8",
    ),
    (
        "xenon xe",
        "gas_constant: 63.3, viscosity: 2.107e-5, omega: 0.85",
    ),
    (
        "water steam h2o deuterium d2 tritium ammonia nh3 radon atomicoxygen o h n",
        "gas_constant: ..., viscosity: ..., omega: ...",
    ),
];

/// The advice on a `word` that is not among `choices`.
pub fn advice(word: &str, choices: &[&str]) -> Option<Advice> {
    let plain = word.to_lowercase().replace(['_', '-', ' '], "");
    let is_in = |words: &str| words.split(' ').any(|known| known == plain);
    if let Some(&(choice, _)) = SYNONYMS
        .iter()
        .find(|(choice, words)| choices.contains(choice) && is_in(words))
    {
        return Some(Advice {
            choice: Some(choice),
            remedy: format!("did you mean `{choice}`?"),
        });
    }
    let gas = GASES
        .iter()
        .find(|(names, _)| choices.contains(&"Argon") && is_in(names));
    let gas = gas.map(|(_, keys)| {
        format!("this gas is not built in. Write `Custom(temperature: 273, {keys})`")
    });
    let other = || {
        let entry = ELSEWHERE
            .iter()
            .find(|(mark, words, _)| choices.contains(mark) && is_in(words));
        entry.map(|&(.., remedy)| remedy.into())
    };
    gas.or_else(other).map(|remedy| Advice {
        choice: None,
        remedy,
    })
}
