//! The case that `augks init` writes for a mesh. It has comments, and can be solved as it stands.

mod names;
mod roles;
mod values;

use super::boundaries::faces_of;
use crate::base::figure;
use crate::input::literal::quote;
use crate::mesh::{Face, Mesh};
use names::Role;
use std::collections::HashSet;
use values::{Condition, GivenState, Spelt};

/// The mean free path of argon at 273 K times its pressure, in Pa m.
const PATH_TIMES_PRESSURE: f64 = 4.9e-3;

/// The Knudsen number of the starter's flow, on its reference length. At this value a run needs no
/// thin wall cells, and converges quickly.
const KNUDSEN: f64 = 0.05;

/// The temperature of the gas and of the walls, in K.
const TEMPERATURE: u32 = 273;

/// The temperature of the hot wall that drives a flow when nothing else does, in K.
const HOT_WALL: u32 = 300;

/// The speed of a moving wall, in m/s.
const WALL_SPEED: u32 = 50;

/// The start of the comment on a condition that may be wrong.
const DOUBT_MARK: &str = "// Doubtful guess:";

/// What moves the gas.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Forcing {
    /// A stream along x.
    Stream,
    /// The pressure at an inlet.
    Pressure,
    /// A wall that slides, or else a hot one.
    Walls,
}

struct Starter<'a> {
    mesh: &'a Mesh,
    roles: Vec<Role>,
    /// Why each role may be wrong.
    doubts: Vec<Option<&'static str>>,
    forcing: Forcing,
}

/// The text of a case that names `mesh` as `path`.
pub fn write(mesh: &Mesh, path: &str) -> String {
    let (roles, doubts) = roles::guess(mesh)
        .into_iter()
        .map(|guess| (guess.role, guess.doubt))
        .unzip();
    let forcing = Forcing::Walls;
    let mut starter = Starter {
        mesh,
        roles,
        doubts,
        forcing,
    };
    starter.forcing = starter.choose_forcing();
    let boundaries: String = starter.boundaries().collect();
    let (flow, length) = (values::line(&starter.flow()), figure(starter.length()));
    let (path, axisymmetry, regions) = (quote(path), starter.axisymmetry(), starter.regions());
    format!(
        "\
// A first case for this mesh. The gas, the flow and the boundaries are guesses: make them your own.
// Units are SI. `augks check` on this file shows what it means, and `augks solve` runs it.
(
    // Relative to this file.
    mesh: {path},
    // Metres per unit of the mesh: 1e-3 for millimetres. All other lengths here are in metres.
    mesh_scale: 1,
{axisymmetry}
    // Argon, Helium, Neon, Nitrogen, or Custom(gas_constant:, viscosity:, temperature:, omega:).
    gas: Argon,
    // Two of: temperature; pressure; one of density, number_density and knudsen.
    // To make it move, add `velocity: [..]`, or `mach` and perhaps `angle_of_attack`.
    flow: {flow},
{regions}    // The length of the Knudsen and Reynolds numbers. `area` and `moment_center` go here too.
    reference: (length: {length}),

    // Wall(temperature:, velocity:, accommodation:), Freestream, Inflow(a state like `flow`),
    // Pressure(pressure:, temperature:), Outflow, Vacuum, Symmetry, Axis or Periodic(partner:).
    boundaries: {{
{boundaries}    }},

    // The run is steady unless it is given a time, in seconds:
    // run: Transient(end_time: 1e-3, write_every: 1e-4),
)
"
    )
}

impl Starter<'_> {
    fn has(&self, role: Role) -> bool {
        self.roles.contains(&role)
    }

    fn faces(&self, patch: usize) -> &[Face] {
        faces_of(self.mesh, &self.mesh.patches[patch])
    }

    fn faces_with(&self, role: Role) -> impl Iterator<Item = &Face> {
        let patches = (0..self.roles.len()).filter(move |&patch| self.roles[patch] == role);
        patches.flat_map(|patch| self.faces(patch))
    }

    /// Chooses what drives the flow. An inlet that meets a wall is taken for that of a duct, and
    /// any other for that of an external stream.
    fn choose_forcing(&self) -> Forcing {
        let corners = |role| self.faces_with(role).flat_map(|face| &face.nodes);
        let inlet: HashSet<&u32> = corners(Role::Inlet).collect();
        let is_duct = corners(Role::Wall).any(|node| inlet.contains(node));
        let has_stream = self.has(Role::FarField) || (self.has(Role::Inlet) && !is_duct);
        let has_exit = self.has(Role::Outlet) || self.has(Role::Vacuum);
        match self.has(Role::Inlet) && has_exit {
            _ if has_stream && self.mesh.dimension > 1 => Forcing::Stream,
            true => Forcing::Pressure,
            false => Forcing::Walls,
        }
    }

    /// The reference length: the size of the body, the width of the inlet, or the least width of a
    /// container.
    fn length(&self) -> f64 {
        let (low, high) = self.mesh.bounds();
        let feature = match self.forcing {
            Forcing::Stream => roles::extent(self.mesh, self.faces_with(Role::Wall)),
            Forcing::Pressure => roles::extent(self.mesh, self.faces_with(Role::Inlet)),
            Forcing::Walls => None,
        };
        feature.unwrap_or((high - low).rows(0, self.mesh.dimension).min())
    }

    /// A multiple of the pressure of `flow`. That pressure is rounded to two digits first.
    fn pressure(&self, times: f64) -> Spelt {
        let pressure = PATH_TIMES_PRESSURE / (KNUDSEN * self.length());
        values::number(figure(
            times * format!("{pressure:.1e}").parse().unwrap_or(pressure),
        ))
    }

    fn flow(&self) -> GivenState {
        let (temperature, knudsen) = (TEMPERATURE, KNUDSEN);
        match self.forcing {
            Forcing::Stream => GivenState::Stream {
                mach: 3,
                temperature,
                knudsen,
            },
            Forcing::Pressure => GivenState::AtPressure {
                pressure: self.pressure(1.0),
                temperature,
            },
            Forcing::Walls => GivenState::AtRest {
                temperature,
                knudsen,
            },
        }
    }

    fn axisymmetry(&self) -> &'static str {
        match self.has(Role::Axis) {
            true => {
                "    // Revolves the mesh about the x axis. For a plane flow remove it, and make `Axis` a `Symmetry`.\n    \
                 axisymmetric: true,\n"
            }
            false => "",
        }
    }

    fn regions(&self) -> String {
        let [_, .., last] = &self.mesh.zones[..] else {
            return String::new();
        };
        format!(
            "    // Each region of the mesh may start in a state of its own:\n    \
             // initial: {{{}: (temperature: 273, knudsen: 0.5)}},\n",
            quote(&last.name)
        )
    }

    /// A line of `boundaries` for each group on the boundary. Listed groups that overlap must have
    /// the same condition, so each takes that of the first group which it is linked to by overlaps.
    fn boundaries(&self) -> impl Iterator<Item = String> {
        let groups = &self.mesh.groups;
        let mut roots: Vec<usize> = (0..groups.len()).collect();
        for (own, group) in groups.iter().enumerate() {
            for shared in group.shared.iter().filter(|_| group.patch.is_some()) {
                let pair = [roots[own], roots[shared.with]];
                let linked = roots.iter_mut().filter(|root| pair.contains(root));
                linked.for_each(|root| *root = pair[0].min(pair[1]));
            }
        }
        let listed = groups.iter().zip(roots);
        let listed = listed.filter(|(group, _)| group.is_boundary());
        listed.map(move |(group, root)| {
            let name = quote(&group.name);
            let Some(patch) = group.patch.and(groups[root].patch) else {
                return format!("        // {name} has only faces that are in other groups.\n");
            };
            match self.condition(patch.index()) {
                Some(condition) => {
                    let doubt = self.doubt(patch.index(), &condition);
                    let doubt = doubt
                        .map(|doubt| format!(" {DOUBT_MARK} {doubt}"))
                        .unwrap_or_default();
                    format!("        {name}: {},{doubt}\n", values::line(&condition))
                }
                None => format!("        // {name} is a partner, and so is not listed.\n"),
            }
        })
    }

    /// Why the `condition` of a patch may be wrong.
    fn doubt(&self, patch: usize, condition: &Condition) -> Option<&'static str> {
        self.doubts[patch].or(match (self.roles[patch], condition) {
            (_, Condition::Pressure { .. }) => Some("this suits dense gas, or a cut through a long duct. A vessel of rarefied gas is an `Inflow`."),
            (_, Condition::Inflow { .. }) => Some("this is a vessel of rarefied gas. Dense gas needs `Pressure`."),
            (Role::Inlet | Role::Outlet | Role::Vacuum, Condition::Freestream) if self.forcing != Forcing::Stream => {
                Some("no way through for the gas was found, so this just holds the state of `flow`.")
            }
            (Role::Inlet, Condition::Freestream) => Some("this is taken for the far field of a body. A vessel is an `Inflow`."),
            _ => None,
        })
    }

    /// Whether the gas leaves a duct straight into a pump, as it does in vacuum work. A nozzle has space round its exit.
    fn is_pumped(&self) -> bool {
        let mut pumps = (0..self.roles.len())
            .filter(|&patch| self.roles[patch] == Role::Vacuum)
            .peekable();
        pumps.peek().is_some() && pumps.all(|patch| roles::is_flat(self.faces(patch)))
    }

    fn condition(&self, patch: usize) -> Option<Condition> {
        let temperature = TEMPERATURE;
        let pressure = |times| Condition::Pressure {
            pressure: self.pressure(times),
            temperature,
        };
        let faces = self.faces(patch);
        let is_first_wall = self.roles.iter().position(|&role| role == Role::Wall) == Some(patch);
        let is_downstream = faces.iter().all(|face| face.normal.x > 0.5);
        let has_supply = self.has(Role::FarField) || self.has(Role::Inlet);
        Some(match (self.roles[patch], self.forcing) {
            (Role::Partner, _) => return None,
            (Role::Periodic(partner), _) => Condition::Periodic {
                partner: values::string(&self.mesh.patches[partner?].name),
            },
            (Role::MovingWall, _) => {
                let mut velocity = vec![0; roles::sliding_axis(self.mesh, faces)?];
                velocity.push(WALL_SPEED);
                Condition::MovingWall {
                    temperature,
                    velocity,
                }
            }
            (Role::Wall, Forcing::Walls) if is_first_wall && !self.has(Role::MovingWall) => {
                Condition::Wall {
                    temperature: HOT_WALL,
                }
            }
            (Role::Wall, _) => Condition::Wall { temperature },
            (Role::Symmetry, _) => Condition::Symmetry,
            (Role::Axis, _) => Condition::Axis,
            (Role::Inlet, Forcing::Pressure) if self.is_pumped() => Condition::Inflow {
                pressure: self.pressure(2.0),
                temperature,
            },
            (Role::Inlet, Forcing::Pressure) => pressure(2.0),
            (Role::Outlet, Forcing::Pressure) => pressure(1.0),
            (Role::Outlet, Forcing::Stream) if is_downstream => Condition::Outflow,
            (Role::Vacuum, _) if has_supply => Condition::Vacuum,
            (Role::FarField | Role::Inlet | Role::Outlet | Role::Vacuum, _) => {
                Condition::Freestream
            }
        })
    }
}
