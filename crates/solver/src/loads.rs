//! Forces and heat on the boundaries, from the solver's own fluxes. All of it is dimensionless.

use crate::base::Vec3;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::boundary::Properties;
use crate::gas::{Conserved, Primitive};
use crate::mesh::{Face, Mesh, PatchId};
use crate::problem::Problem;

/// A sum of area vectors below this share of the area is round-off: the surface is closed.
const CLOSED: f64 = 1e-12;

/// What leaves the gas through the boundary.
#[derive(Clone, Debug, PartialEq)]
pub struct BoundaryFluxes {
    /// The flux per area through each boundary face, in the mesh's order, with the pressure less the datum.
    pub gauge: Vec<Conserved>,
    pub datum: f64,
}

impl BoundaryFluxes {
    /// Saves or loads the fluxes. The format has the absolute pressure, and an aid keeps the digits that it
    /// loses.
    pub(crate) fn transfer(
        &mut self,
        transfer: &mut Transfer,
        mesh: &Mesh,
    ) -> Result<(), CheckpointError> {
        let mut absolute = self.gauge.clone();
        for (flux, face) in absolute.iter_mut().zip(&mesh.faces[mesh.interior_faces..]) {
            flux.momentum += self.datum * face.normal;
        }
        transfer.faces("faces.flux", &mut absolute)?;
        if transfer.is_loading() {
            (self.gauge, self.datum) = (absolute, 0.0);
        }
        let mut both: Vec<_> = self.gauge.iter().map(|&flux| (flux, self.datum)).collect();
        transfer.faces("aid.gauge_flux", &mut both)?;
        self.datum = both.first().map_or(0.0, |&(_, datum)| datum);
        self.gauge = both.into_iter().map(|(flux, _)| flux).collect();
        Ok(())
    }
}

/// What the gas does to one boundary face, per area.
#[derive(Clone, Copy, Debug)]
pub struct FaceLoad {
    /// The momentum flux along the normal, which points out of the gas.
    pub pressure: f64,
    /// The same less the pressure of the free stream, to full precision.
    pub gauge: f64,
    /// The rest of the momentum flux.
    pub shear: Vec3,
    /// The energy flux out of the gas, in the frame of a moving wall.
    pub heat_flux: f64,
    /// The mass flux, positive out of the gas.
    pub mass_flux: f64,
}

impl FaceLoad {
    /// Splits `flux`. Seen from a wall that slides at U, the energy flux is
    /// F_E − U·F_ρu + ½U² F_ρ.
    fn new(face: &Face, boundary: &Properties, flux: &Conserved, datum: f64, ambient: f64) -> Self {
        let in_plane = |vector: Vec3| vector - vector.dot(&face.normal) * face.normal;
        let sliding = match boundary.state {
            Some(wall) if boundary.is_solid => in_plane(wall.velocity),
            _ => Vec3::zeros(),
        };
        Self {
            pressure: flux.momentum.dot(&face.normal) + datum,
            gauge: flux.momentum.dot(&face.normal) + (datum - ambient),
            shear: in_plane(flux.momentum),
            heat_flux: flux.energy - sliding.dot(&flux.momentum)
                + 0.5 * sliding.norm_squared() * flux.mass,
            mass_flux: flux.mass,
        }
    }
}

/// The faces of `patch` with their loads, given the flux through every boundary face.
pub fn face_loads<'a>(
    problem: &'a Problem,
    fluxes: &'a BoundaryFluxes,
    patch: PatchId,
) -> impl Iterator<Item = (&'a Face, FaceLoad)> {
    let mesh = &problem.mesh;
    let boundary = problem.boundaries[patch.index()].properties();
    mesh.patches[patch.index()].faces.clone().map(move |index| {
        let face = &mesh.faces[index];
        (
            face,
            FaceLoad::new(
                face,
                &boundary,
                &fluxes.gauge[index - mesh.interior_faces],
                fluxes.datum,
                problem.flow.pressure(),
            ),
        )
    })
}

/// What the gas does to one named boundary.
#[derive(Clone, Copy, Debug, Default)]
pub struct PatchLoad {
    pub area: f64,
    /// The force, from the absolute pressure.
    pub force: Vec3,
    /// The force, from the pressure less that of the free stream.
    pub gauge_force: Vec3,
    /// The part of `force` that is normal to each face.
    pub pressure_force: Vec3,
    /// Σ (x − centre) × force.
    pub moment: Vec3,
    pub heat: f64,
    /// The heat flux of the largest magnitude, with its sign.
    pub peak_heat_flux: f64,
    pub mass_flow: f64,
}

impl PatchLoad {
    /// Sums the loads on the faces of `patch`. The datum's force is summed apart, because on a closed body it
    /// cancels, and its round-off could be as large as the force of a slow flow.
    pub fn new(problem: &Problem, fluxes: &BoundaryFluxes, patch: PatchId, center: Vec3) -> Self {
        let (mut sum, mesh) = (Self::default(), &problem.mesh);
        let (mut projection, mut lever, mut reach) = (Vec3::zeros(), Vec3::zeros(), 0.0);
        let ambient = problem.flow.pressure() - fluxes.datum;
        for (face, load) in face_loads(problem, fluxes, patch) {
            let (normal, arm) = (mesh.net(face.normal), mesh.net(face.center) - center);
            projection += face.area * normal;
            lever += arm.cross(&normal) * face.area;
            reach += arm.norm() * face.area;
            let pressure_force = (load.gauge + ambient) * face.area * normal;
            let force = pressure_force + face.area * mesh.net(load.shear);
            sum.area += face.area;
            sum.force += force;
            sum.pressure_force += pressure_force;
            sum.moment += arm.cross(&force);
            sum.heat += face.area * load.heat_flux;
            sum.mass_flow += face.area * load.mass_flux;
            if load.heat_flux.abs() > sum.peak_heat_flux.abs() {
                sum.peak_heat_flux = load.heat_flux;
            }
        }
        let real = |sum: Vec3, size: f64| {
            sum.map(|part| {
                if part.abs() > CLOSED * size {
                    part
                } else {
                    0.0
                }
            })
        };
        let projection = real(projection, sum.area);
        sum.gauge_force = sum.force - ambient * projection;
        sum.force += fluxes.datum * projection;
        sum.pressure_force += fluxes.datum * projection;
        sum.moment += fluxes.datum * real(lever, reach);
        sum
    }
}

/// Turns loads into coefficients, with q = ρU²/2 of a moving free stream.
#[derive(Clone, Copy, Debug)]
pub struct Coefficients {
    dynamic_pressure: f64,
    speed: f64,
    along: Vec3,
    across: Vec3,
}

impl Coefficients {
    /// None for a gas at rest, which has no coefficients.
    pub fn new(flow: &Primitive) -> Option<Self> {
        let along = flow.velocity.try_normalize(0.0)?;
        Some(Self {
            dynamic_pressure: 0.5 * flow.density * flow.velocity.norm_squared(),
            speed: flow.velocity.norm(),
            along,
            across: Vec3::z()
                .cross(&along)
                .try_normalize(0.0)
                .unwrap_or_else(Vec3::y),
        })
    }

    /// cp = (p − p∞)/q.
    pub fn pressure(&self, load: &FaceLoad) -> f64 {
        load.gauge / self.dynamic_pressure
    }

    /// cf = |shear|/q.
    pub fn friction(&self, load: &FaceLoad) -> f64 {
        load.shear.norm() / self.dynamic_pressure
    }

    /// ch = heat flux/(qU).
    pub fn heat(&self, load: &FaceLoad) -> f64 {
        load.heat_flux / (self.dynamic_pressure * self.speed)
    }

    /// cd: the gauge force along the flow, over q·area.
    pub fn drag(&self, load: &PatchLoad, area: f64) -> f64 {
        load.gauge_force.dot(&self.along) / (self.dynamic_pressure * area)
    }

    /// cl: the gauge force a quarter turn anticlockwise from the flow, over q·area.
    pub fn lift(&self, load: &PatchLoad, area: f64) -> f64 {
        load.gauge_force.dot(&self.across) / (self.dynamic_pressure * area)
    }
}
