//! A commented case for a mesh, which solves as it stands.

mod roles;

use super::boundaries::faces_of;
use super::describe::figure;
use crate::input::quotes::quote;
use crate::mesh::{Face, Mesh};
use roles::Role;
use std::collections::HashSet;

/// The mean free path of argon at 273 K times its pressure, in Pa m.
const PATH_TIMES_PRESSURE: f64 = 4.9e-3;

/// Of the first flow, on its reference length. It needs no thin wall cells, and converges quickly.
const KNUDSEN: f64 = 0.05;

/// What moves the gas.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Drive {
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
    drive: Drive,
}

/// The text of a case that names `mesh` as `path`.
pub fn write(mesh: &Mesh, path: &str) -> String {
    let roles = roles::guess(mesh);
    let drive = Drive::Walls;
    let mut starter = Starter { mesh, roles, drive };
    starter.drive = starter.choose_drive();
    let boundaries: String = starter.boundaries().collect();
    let (flow, length) = (starter.flow(), figure(starter.length()));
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

    /// An inlet that meets a wall is that of a duct, and any other lets a stream in.
    fn choose_drive(&self) -> Drive {
        let corners = |role| self.faces_with(role).flat_map(|face| &face.nodes);
        let inlet: HashSet<&u32> = corners(Role::Inlet).collect();
        let is_duct = corners(Role::Wall).any(|node| inlet.contains(node));
        let has_stream = self.has(Role::Far) || (self.has(Role::Inlet) && !is_duct);
        let has_exit = self.has(Role::Outlet) || self.has(Role::Vacuum);
        match self.has(Role::Inlet) && has_exit {
            _ if has_stream && self.mesh.dimension > 1 => Drive::Stream,
            true => Drive::Pressure,
            false => Drive::Walls,
        }
    }

    /// The size of the body, the width of the inlet, or the least width of a container.
    fn length(&self) -> f64 {
        let (low, high) = self.mesh.bounds();
        let feature = match self.drive {
            Drive::Stream => roles::extent(self.mesh, self.faces_with(Role::Wall)),
            Drive::Pressure => roles::extent(self.mesh, self.faces_with(Role::Inlet)),
            Drive::Walls => None,
        };
        feature.unwrap_or((high - low).rows(0, self.mesh.dimension).min())
    }

    /// This many times the pressure of `flow`, which is to two digits.
    fn pressure(&self, times: f64) -> String {
        let pressure = PATH_TIMES_PRESSURE / (KNUDSEN * self.length());
        figure(times * format!("{pressure:.1e}").parse().unwrap_or(pressure))
    }

    fn flow(&self) -> String {
        match self.drive {
            Drive::Stream => format!("(mach: 3, temperature: 273, knudsen: {KNUDSEN})"),
            Drive::Pressure => format!("(pressure: {}, temperature: 273)", self.pressure(1.0)),
            Drive::Walls => format!("(temperature: 273, knudsen: {KNUDSEN})"),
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

    /// A line for each group on the boundary. Listed groups that overlap must agree, so each takes
    /// the condition of the first that it is linked to.
    fn boundaries(&self) -> impl Iterator<Item = String> {
        let groups = &self.mesh.groups;
        let mut leaders: Vec<usize> = (0..groups.len()).collect();
        for (own, group) in groups.iter().enumerate() {
            for shared in group.shared.iter().filter(|_| group.patch.is_some()) {
                let pair = [leaders[own], leaders[shared.with]];
                let linked = leaders.iter_mut().filter(|leader| pair.contains(leader));
                linked.for_each(|leader| *leader = pair[0].min(pair[1]));
            }
        }
        let listed = groups.iter().zip(leaders);
        let listed = listed.filter(|(group, _)| group.is_boundary());
        listed.map(move |(group, leader)| {
            let name = quote(&group.name);
            let Some(patch) = group.patch.and(groups[leader].patch) else {
                return format!("        // {name} has only faces that are in other groups.\n");
            };
            match self.condition(patch.index()) {
                Some(condition) => format!("        {name}: {condition},\n"),
                None => format!("        // {name} is a partner, and so is not listed.\n"),
            }
        })
    }

    fn condition(&self, patch: usize) -> Option<String> {
        let pressure = |times| {
            let pressure = self.pressure(times);
            format!("Pressure(pressure: {pressure}, temperature: 273)")
        };
        let faces = self.faces(patch);
        let is_first_wall = self.roles.iter().position(|&role| role == Role::Wall) == Some(patch);
        let is_downstream = faces.iter().all(|face| face.normal.x > 0.5);
        let has_supply = self.has(Role::Far) || self.has(Role::Inlet);
        Some(match (self.roles[patch], self.drive) {
            (Role::Partner, _) => return None,
            (Role::Periodic(partner), _) => {
                let partner = quote(&self.mesh.patches[partner?].name);
                format!("Periodic(partner: {partner})")
            }
            (Role::Lid, _) => {
                let before = "0, ".repeat(roles::sliding_axis(self.mesh, faces)?);
                format!("Wall(temperature: 273, velocity: [{before}50])")
            }
            (Role::Wall, Drive::Walls) if is_first_wall && !self.has(Role::Lid) => {
                "Wall(temperature: 300)".into()
            }
            (Role::Wall, _) => "Wall(temperature: 273)".into(),
            (Role::Mirror, _) => "Symmetry".into(),
            (Role::Axis, _) => "Axis".into(),
            (Role::Inlet, Drive::Pressure) => pressure(2.0),
            (Role::Outlet, Drive::Pressure) => pressure(1.0),
            (Role::Outlet, Drive::Stream) if is_downstream => "Outflow".into(),
            (Role::Vacuum, _) if has_supply => "Vacuum".into(),
            (Role::Far | Role::Inlet | Role::Outlet | Role::Vacuum, _) => "Freestream".into(),
        })
    }
}
