//! The GKS flux: the face distribution of [`super::weights`] with f₀ in the Chapman–Enskog form,
//! integrated exactly over continuous velocities.

use super::boundary::Boundary;
use super::closure;
use super::domain::{Domain, Interface, Opposite};
use super::inlet::{self, held};
use super::reconstruction::{FaceGas, Order, Profile};
use super::weights::Weights;
use crate::base::team::Wire;
use crate::gas::{Conserved, Deviation, Gas, HalfRange, Primitive, Variables};
use crate::mesh::{Cell, CellId};
use rayon::prelude::*;

/// The largest stress and heat flux, over p and p√T, that a Chapman–Enskog *distribution* is given.
/// Navier–Stokes passes it only where it has lost its meaning, as in a near-vacuum wake.
const LARGEST_DEVIATION: f64 = 1.0;

/// The GKS fluxes of one state of the whole mesh.
#[derive(Default)]
pub struct Gks {
    /// One for each cell.
    pub profiles: Vec<Profile>,
    /// Per area, along the normal of each face, and then of each hoop.
    pub fluxes: Vec<Conserved>,
    /// The energy that goes into rotation in each cell in unit time, in a steady run of a gas that has any.
    pub exchanges: Vec<f64>,
}

impl Wire for Profile {}

/// Makes `list` that of `item` for each number below `count`, sharing the work among ranks and threads.
fn fill<T: Wire>(
    domain: &Domain,
    list: &mut Vec<T>,
    count: usize,
    item: impl Fn(usize) -> T + Sync + Send,
) {
    let team = domain.team.for_light(count);
    let items = team.part(count).into_par_iter().with_min_len(256).map(item);
    items.collect_into_vec(list);
    team.complete(list, count);
}

impl Gks {
    /// Reconstructs `values`, and finds every flux.
    pub fn evaluate(&mut self, domain: &Domain, values: &[Variables], order: Order) {
        self.reconstruct(domain, values, order);
        self.find_fluxes(domain);
    }

    /// Finds the profiles of `values`.
    pub fn reconstruct(&mut self, domain: &Domain, values: &[Variables], order: Order) {
        let profile = |cell: usize| Profile::new(domain, values, CellId(cell as u32), order);
        fill(domain, &mut self.profiles, values.len(), profile);
        inlet::survey(domain, &mut self.profiles);
    }

    /// As [`Self::evaluate`] at second order, with the limiters and viscosities of `base`.
    pub fn evaluate_near(&mut self, domain: &Domain, values: &[Variables], base: &Self) {
        let profile = |cell: usize| base.profiles[cell].frozen(domain, values, CellId(cell as u32));
        fill(domain, &mut self.profiles, values.len(), profile);
        inlet::survey(domain, &mut self.profiles);
        self.find_fluxes(domain);
    }

    /// Finds every flux of the present profiles.
    pub fn find_fluxes(&mut self, domain: &Domain) {
        let profiles = &self.profiles;
        let flux =
            |id: usize| Self::flux(domain, &domain.faces[id], |cell| &profiles[cell.index()]);
        fill(domain, &mut self.fluxes, domain.faces.len(), flux);
        let stress =
            |hoop: &Interface| domain.hoop_stress(hoop.owner, &profiles[hoop.owner.index()]);
        self.fluxes.extend(domain.hoops.iter().map(stress));
        if domain.gas.rotation.is_some() && domain.step.is_none() {
            let exchange = |(profile, cell): (&Profile, &Cell)| {
                cell.volume
                    * domain
                        .gas
                        .exchange(&profile.value.primitive(), profile.viscosity)
            };
            self.exchanges = profiles
                .iter()
                .zip(&domain.mesh.cells)
                .map(exchange)
                .collect();
        }
    }

    /// F = equilibrium·F(g₀) + free·(F⁺(g_left) + F⁻(g_right)) + the Navier–Stokes flux.
    ///
    /// The slopes of both sides are taken as those of g₀, so that their terms add up to the
    /// viscous flux whatever Δt/τ is.
    pub fn flux<'a>(
        domain: &Domain,
        face: &Interface,
        profile: impl Fn(CellId) -> &'a Profile,
    ) -> Conserved {
        let gas = &domain.gas;
        let at = FaceGas::new(gas, face, &profile);
        let state = &at.equilibrium;
        let viscosity = domain.step.map_or(at.viscosity, |step| {
            at.viscosity
                .min(Self::stable_diffusion(gas, face, &profile) / step)
        });
        let deviation = Deviation::navier_stokes(gas, viscosity, &at.gradient);

        if let Opposite::Boundary(boundary) = &face.opposite {
            let (bounded, normal) = (
                deviation * deviation.bound(state, LARGEST_DEVIATION),
                &face.normal,
            );
            match (boundary, boundary.emitted()) {
                (&Boundary::Wall { accommodation, .. }, Some(wall)) => {
                    return closure::slip_wall(state, &bounded, &wall, accommodation, normal);
                }
                (Boundary::Inflow(outside), _) => {
                    let (leaving, entering) = (
                        closure::leaving(state, &bounded, normal),
                        closure::entering(outside, normal),
                    );
                    let factor = face
                        .metered
                        .map_or(1.0, |flux| (leaving.mass - flux) / entering.mass);
                    return leaving - entering * factor;
                }
                (Boundary::Pressure(set), _) => {
                    let held = held(set, face, &at, profile(face.owner));
                    return closure::pressure(state, &bounded, &held, normal);
                }
                (Boundary::Vacuum, _) => return closure::leaving(state, &bounded, normal),
                // The seam's interior face has the flux.
                (Boundary::Periodic, _) => return Conserved::default(),
                _ => {}
            }
        }

        let inviscid = match &at.arriving {
            Some([left, right]) => {
                let weights = Weights::at(domain, face, &at);
                state.flux(&face.normal) * weights.equilibrium
                    + (left.flux() - right.flux()) * weights.free
            }
            None => state.flux(&face.normal),
        };
        let flux = inviscid + deviation.flux(&state.velocity, &face.normal);
        match face.opposite {
            Opposite::Boundary(Boundary::Symmetry) => Conserved {
                momentum: flux.momentum.dot(&face.normal) * face.normal,
                ..Conserved::default()
            },
            _ => flux,
        }
    }

    /// The greatest μΔt that an explicit step can bear at a face.
    #[inline(always)]
    pub fn stable_diffusion<'a>(
        gas: &Gas,
        face: &Interface,
        profile: impl Fn(CellId) -> &'a Profile,
    ) -> f64 {
        let density = |cell| profile(cell).value.primitive().density;
        let thinner = match face.opposite {
            Opposite::Cell(other) => density(face.owner).min(density(other)),
            Opposite::Boundary(_) => density(face.owner),
        };
        thinner * face.explicit_limit(gas)
    }

    /// The state beside a boundary face.
    pub fn beside(domain: &Domain, values: &[Variables], face: &Interface) -> Primitive {
        let profile = Profile::new(domain, values, face.owner, Order::Second);
        FaceGas::new(&domain.gas, face, |_| &profile).equilibrium
    }

    /// The mass that the Maxwellian of that state sends through it.
    pub fn arriving(domain: &Domain, values: &[Variables], face: &Interface) -> f64 {
        HalfRange::new(&Self::beside(domain, values, face), &face.normal)
            .flux()
            .mass
    }

    /// The Navier–Stokes stress and heat flux in a cell, bounded.
    pub fn deviation(gas: &Gas, profile: &Profile) -> Deviation {
        let deviation = Deviation::navier_stokes(gas, profile.viscosity, &profile.gradient);
        deviation * deviation.bound(&profile.value.primitive(), LARGEST_DEVIATION)
    }
}
