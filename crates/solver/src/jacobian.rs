//! The macroscopic equations in the form that the linear solver takes, and their first-order
//! Jacobian.
//!
//! A cell's N unknowns are the changes δp/p, δU/√T and δT/T, and its N equations are the balances
//! of mass, momentum and energy. A gas with rotation has one more of each.

use super::linear::{Block, Compact, Matrix, Vector};
use crate::base::{Vec3, threads};
use crate::gas::{Conserved, HalfRange, Variables};
use crate::mesh::CellId;
use crate::scheme::{Boundary, Domain, Gks, Interface, Opposite, Profile};
use rayon::prelude::*;

/// The relative change with which derivatives are taken.
pub const PROBE: f64 = 1e-7;

/// The order of a cell's unknowns and equations: pressure and mass, x, y, temperature and energy,
/// then z if the mesh has it, and the rotation if the gas has it.
#[derive(Clone, Copy)]
pub struct Unknowns<const N: usize> {
    spatial: bool,
}

impl<const N: usize> Unknowns<N> {
    pub fn of(domain: &Domain) -> Self {
        Self {
            spatial: domain.mesh.dimension == 3,
        }
    }

    #[inline(always)]
    pub fn equations(&self, balance: &Conserved) -> Vector<N> {
        Vector::from_fn(|row, _| match row {
            0 => balance.mass,
            1 | 2 => balance.momentum[row - 1],
            3 => balance.energy,
            4 if self.spatial => balance.momentum.z,
            _ => balance.rotation,
        })
    }

    /// The unknowns as a relative change.
    #[inline(always)]
    pub fn relative(&self, unknowns: &Vector<N>) -> Variables {
        let [fifth, sixth] = [4, 5].map(|row| unknowns.get(row).copied().unwrap_or(0.0));
        let (z, rotation) = if self.spatial {
            (fifth, sixth)
        } else {
            (0.0, fifth)
        };
        Variables {
            pressure: unknowns[0],
            velocity: Vec3::new(unknowns[1], unknowns[2], z),
            temperature: unknowns[3],
            rotation,
        }
    }

    /// The matrix of a linear map from relative changes to balances.
    #[inline(always)]
    pub fn block(&self, map: impl Fn(&Variables) -> Conserved) -> Block<N> {
        let mut block = Block::<N>::zeros();
        for unknown in 0..N {
            let change = self.relative(&Vector::from_fn(|row, _| f64::from(row == unknown)));
            block.set_column(unknown, &self.equations(&map(&change)));
        }
        block
    }
}

/// The change in `value` that a relative change stands for.
#[inline(always)]
pub fn absolute(value: &Variables, relative: &Variables) -> Variables {
    Variables {
        pressure: value.pressure * relative.pressure,
        velocity: value.temperature.sqrt() * relative.velocity,
        temperature: value.temperature * relative.temperature,
        rotation: (value.temperature + value.rotation) * relative.rotation,
    }
}

/// How tightly an `Outflow` holds its pressure within one step, against what sound would do: beside
/// a continuum cell, and beside a kinetic one, whose answer to a step GKS knows less well.
const OUTFLOW_GRIP: [f64; 2] = [0.01, 0.2];

/// About the flow rate of a free-molecular channel, less what slip gives, over H²|∇p|/√(2RT).
const CHANNEL_LEAK: f64 = 1.5;

/// A leak of gas down the *change* in pressure across a face, which a step adds to the GKS flux.
/// It vanishes with the change, so it is no part of the converged answer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Damping(Conserved);

impl Damping {
    /// One for each face.
    ///
    /// Navier–Stokes would answer an imbalance finer than the mean free path with a large change
    /// of pressure, where the real gas lets molecules stream away. At the faces of kinetic cells
    /// the leak stands for that streaming, which the gap that `kinetic` gives them bounds.
    /// At an `Outflow` it keeps the pressure, which nothing
    /// else may set, from running away.
    pub fn at_faces(
        domain: &Domain,
        profiles: &[Profile],
        kinetic: impl Fn(CellId) -> Option<f64> + Sync,
    ) -> Vec<Self> {
        let carrying = |mass: f64, gas: Variables| {
            let enthalpy = 0.5 * gas.velocity.norm_squared() + 1.25 * gas.temperature;
            Self(
                Conserved {
                    mass: 1.0,
                    momentum: gas.velocity,
                    energy: enthalpy + gas.rotation,
                    rotation: gas.rotation,
                } * mass,
            )
        };
        let at_face = |face: &Interface| {
            let left = &profiles[face.owner.index()];
            match face.opposite {
                Opposite::Cell(other) => {
                    kinetic(face.owner)
                        .or(kinetic(other))
                        .map_or(Self::default(), |gap| {
                            let right = &profiles[other.index()];
                            let (gas, viscosity) = (
                                (left.value + right.value) * 0.5,
                                0.5 * (left.viscosity + right.viscosity),
                            );
                            let walls = CHANNEL_LEAK * gap * gas.pressure / gas.temperature.sqrt();
                            carrying(viscosity / ((1.0 + viscosity / walls) * face.gap), gas)
                        })
                }
                Opposite::Boundary(Boundary::Outflow) => carrying(
                    OUTFLOW_GRIP[usize::from(kinetic(face.owner).is_some())] * left.value.pressure
                        / left.value.temperature.sqrt(),
                    left.value,
                ),
                _ => Self::default(),
            }
        };
        threads::each(domain.faces.len(), |id| at_face(&domain.faces[id]))
    }

    /// The flux for the left cell's δp/p less the right cell's.
    #[inline]
    pub fn flux(&self, difference: f64) -> Conserved {
        self.0 * difference
    }
}

/// The derivatives of what the right cell loses through an interior face by the left cell, and of
/// what the left loses by the right. Each cell sends out half of its Maxwellian, and the stress
/// follows their difference.
#[inline(always)]
fn between<const N: usize>(
    domain: &Domain,
    face: &Interface,
    [left, right]: [&Profile; 2],
    damping: &Damping,
) -> [Block<N>; 2] {
    let (gas, normal) = (&domain.gas, &face.normal);
    let halves = [
        HalfRange::new(&left.value.primitive(), normal),
        HalfRange::new(&right.value.primitive(), &-normal),
    ];
    let contents = halves.each_ref().map(HalfRange::content);
    let mass = (contents[0].mass + contents[1].mass).max(f64::MIN_POSITIVE);
    let velocity = (contents[0].momentum + contents[1].momentum) / mass;
    let conductance = (left.viscosity + face.share * (right.viscosity - left.viscosity)) / face.gap;
    let traction = |jump: &Vec3| (jump + normal * (jump.dot(normal) / 3.0)) * conductance;
    let stress = traction(&(left.value.velocity - right.value.velocity));
    [(0, left, -1.0), (1, right, 1.0)].map(|(side, own, sign)| {
        -face.area
            * Unknowns::<N>::of(domain).block(|relative| {
                let change = absolute(&own.value, relative);
                let momentum = traction(&change.velocity);
                let rotation = gas.rotation.map_or(0.0, |rotation| {
                    conductance * change.rotation / rotation.prandtl
                });
                let work = momentum.dot(&velocity)
                    - sign * stress.dot(&change.velocity) * contents[side].mass / mass;
                let viscous = Conserved {
                    mass: 0.0,
                    momentum,
                    energy: work + gas.conductivity(conductance) * change.temperature + rotation,
                    rotation,
                };
                halves[side].flux_change(&change) + viscous + damping.flux(relative.pressure)
            })
    })
}

/// Fills `matrix` with the derivatives of the outflows of uniform cells.
pub fn assemble<const N: usize>(
    domain: &Domain,
    profiles: &[Profile],
    damping: &[Damping],
    matrix: &mut Matrix<N>,
) {
    let unknowns = Unknowns::<N>::of(domain);
    let at_boundary = |id: usize| {
        let face = &domain.faces[id];
        let own = &profiles[face.owner.index()];
        let flux = |value: Variables| {
            let mut flat = Profile::flat(value, own.viscosity);
            flat.inlet = own.inlet;
            Gks::flux(domain, face, |_| &flat)
        };
        let base = flux(own.value);
        face.area
            * unknowns.block(|change| {
                (flux(own.value + absolute(&own.value, change) * PROBE) - base) * (1.0 / PROBE)
                    + damping[id].flux(change.pressure)
            })
    };
    let (upper, lower) = matrix.couplings.split_at_mut(matrix.edges.len());
    let blocks = upper.par_iter_mut().zip(lower).enumerate();
    blocks.with_min_len(128).for_each(|(id, (upper, lower))| {
        let sides = matrix.edges[id].map(|cell| &profiles[cell as usize]);
        [*lower, *upper] = between(domain, &domain.faces[id], sides, &damping[id])
            .map(|block| Compact::of(&block));
    });
    matrix.balance();
    threads::update(&mut matrix.diagonal, |cell, diagonal| {
        for id in domain.mesh.cells[cell].faces.iter().map(|id| id.index()) {
            // What a cell sends to itself across a seam cancels.
            if id >= matrix.edges.len()
                && matches!(domain.faces[id].opposite, Opposite::Boundary(_))
            {
                *diagonal += at_boundary(id);
            }
        }
        let Profile {
            value, viscosity, ..
        } = profiles[cell];
        let mut gains = |source: &dyn Fn(Variables) -> Conserved| {
            let base = source(value);
            *diagonal -= unknowns.block(|change| {
                (source(value + absolute(&value, change) * PROBE) - base) * (1.0 / PROBE)
            });
        };
        if let Some(hoop) = domain.hoops.get(cell) {
            gains(&|value| {
                domain.hoop_stress(hoop.owner, &Profile::flat(value, viscosity)) * hoop.area
            });
        }
        if domain.gas.rotation.is_some() {
            gains(&|value| Conserved {
                rotation: domain.gas.exchange(&value.primitive(), viscosity)
                    * domain.mesh.cells[cell].volume,
                ..Conserved::default()
            });
        }
    });
}
