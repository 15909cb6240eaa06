//! The macroscopic equations in the form that the linear solver takes, and their first-order
//! Jacobian.
//!
//! A cell's N unknowns are the changes δp/p, δU/√(2RT) and δT/T, and its N equations are the balances
//! of mass, momentum and energy. Each scalar of the gas adds one more of each.

use super::linear::{Block, Compact, Matrix, Vector};
use crate::base::{Vec3, threads};
use crate::boundary::StencilRule;
use crate::gas::{Conserved, HalfRange, Reconstruction, Scalars, Variables};
use crate::gks::{Crossing, Discretisation, Gks, Impedances, Interface, Opposite};
use crate::mesh::CellId;
use crate::scales::Amplitudes;

/// The change with which derivatives are taken, as a share of the range in which the flux is linear.
pub const PROBE: f64 = 1e-7;
const FACES_PER_TASK: usize = 256;

/// The order of a cell's unknowns and equations: pressure and mass, x, y, temperature and energy,
/// then z if the mesh has it, and last the scalars.
#[derive(Clone, Copy)]
pub struct Unknowns<const N: usize> {
    spatial: bool,
}

impl<const N: usize> Unknowns<N> {
    pub fn of(discr: &Discretisation) -> Self {
        Self {
            spatial: discr.mesh.dimension == 3,
        }
    }

    #[inline(always)]
    fn first_scalar(&self) -> usize {
        4 + usize::from(self.spatial)
    }

    #[inline(always)]
    pub fn equations(&self, balance: &Conserved) -> Vector<N> {
        Vector::from_fn(|row, _| match row {
            0 => balance.mass,
            1 | 2 => balance.momentum[row - 1],
            3 => balance.energy,
            4 if self.spatial => balance.momentum.z,
            _ => balance
                .scalars
                .0
                .get(row - self.first_scalar())
                .copied()
                .unwrap_or(0.0),
        })
    }

    /// The unknowns as a relative change.
    #[inline(always)]
    pub fn relative(&self, unknowns: &Vector<N>) -> Variables {
        let row = |row: usize| unknowns.get(row).copied().unwrap_or(0.0);
        let z = if self.spatial { row(4) } else { 0.0 };
        Variables {
            pressure: unknowns[0],
            remainder: 0.0,
            velocity: Vec3::new(unknowns[1], unknowns[2], z),
            temperature: unknowns[3],
            scalars: Scalars::from_fn(|scalar| row(self.first_scalar() + scalar)),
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

/// How stiffly a zero-gradient face holds its pressure within one step, relative to the acoustic
/// response. The first value is for a continuum cell. The second, for a kinetic cell, is larger because
/// GKS predicts that cell's response less well.
const OUTFLOW_STIFFNESS: [f64; 2] = [0.01, 0.2];

/// About the flow rate of a free-molecular channel, less what slip gives, over H²|∇p|/√(2RT).
const CHANNEL_LEAK: f64 = 1.5;

/// A leak of gas down the *change* in pressure across a face, which a step adds to the GKS flux.
/// It vanishes with the change, so it is no part of the converged answer.
#[derive(Clone, Copy, Debug, Default)]
pub struct PressureDamping(Conserved);

impl PressureDamping {
    /// The damping at each face of the mesh.
    ///
    /// Navier–Stokes would answer an imbalance finer than the mean free path with a large change of
    /// pressure, where the real gas lets molecules stream away. At the faces of kinetic cells the leak
    /// stands for that streaming, and is bounded by the channel's gap, which `kinetic` gives for each
    /// kinetic cell. At a zero-gradient face it keeps the pressure, which nothing else may set, from
    /// running away.
    pub fn at_faces(
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        kinetic: &(dyn Fn(CellId) -> Option<f64> + Sync),
    ) -> Vec<Self> {
        let carrying = |mass: f64, gas: Variables| Self(gas.carried() * mass);
        let at_face = |face: &Interface| {
            let left = &reconstructions[face.owner.index()];
            match face.opposite {
                Opposite::Cell(other) => {
                    kinetic(face.owner)
                        .or(kinetic(other))
                        .map_or(Self::default(), |gap| {
                            let right = &reconstructions[other.index()];
                            let (gas, viscosity) = (
                                (left.value + right.value) * 0.5,
                                0.5 * (left.viscosity + right.viscosity),
                            );
                            let walls = CHANNEL_LEAK * gap * gas.pressure / gas.probable_speed();
                            carrying(viscosity / ((1.0 + viscosity / walls) * face.gap), gas)
                        })
                }
                Opposite::Boundary(StencilRule::ZeroGradient) => carrying(
                    OUTFLOW_STIFFNESS[usize::from(kinetic(face.owner).is_some())]
                        * left.value.pressure
                        / left.value.probable_speed(),
                    left.value,
                ),
                _ => Self::default(),
            }
        };
        threads::each(discr.domain.faces.len(), |id| {
            at_face(&discr.domain.faces[id])
        })
    }

    /// The flux for the left cell's δp/p less the right cell's.
    #[inline]
    pub fn flux(&self, difference: f64) -> Conserved {
        self.0 * difference
    }
}

/// The two off-diagonal blocks of an interior face: the derivative of the right cell's outflow with
/// respect to the left cell's unknowns, and the reverse. Each cell sends out half of its Maxwellian, or in
/// slow gas the low-Mach flux, and the stress follows the difference between the cells.
#[inline(always)]
fn between<const N: usize>(
    discr: &Discretisation,
    face: &Interface,
    [left, right]: [&Reconstruction; 2],
    damping: &PressureDamping,
) -> [Compact<N>; 2] {
    let (gas, normal) = (&discr.gas, &face.normal);
    let halves = [
        HalfRange::new(&left.value.primitive(), normal),
        HalfRange::new(&right.value.primitive(), &-normal),
    ];
    let contents = [halves[0].content(), halves[1].content()];
    let mass = (contents[0].mass + contents[1].mass).max(f64::MIN_POSITIVE);
    let velocity = (contents[0].momentum + contents[1].momentum) / mass;
    let conductance = (left.viscosity + face.share * (right.viscosity - left.viscosity)) / face.gap;
    let traction = |jump: &Vec3| (jump + normal * (jump.dot(normal) / 3.0)) * conductance;
    let stress = traction(&(left.value.velocity - right.value.velocity));
    let slowness = left.slowness.share * right.slowness.share;
    let crossing = (slowness > 0.0).then(|| {
        let sides =
            [left, right].map(|cell| (cell.value.primitive(), cell.value.gauge(discr.datum)));
        Crossing::new(sides, normal, Impedances::steady(face, [left, right]))
    });
    let mut blocks = [Compact::ZERO; 2];
    for (side, own, sign) in [(0, left, -1.0), (1, right, 1.0)] {
        let block = Unknowns::<N>::of(discr).block(|relative| {
            let change = own.value.absolute_change(relative);
            let momentum = traction(&change.velocity);
            let scalars = gas
                .layout
                .per_mode(|scalar, mode| conductance * change.scalars[scalar] / mode.prandtl);
            let work = momentum.dot(&velocity)
                - sign * stress.dot(&change.velocity) * contents[side].mass / mass;
            let viscous = Conserved {
                mass: 0.0,
                momentum,
                energy: work + gas.conductivity(conductance) * change.temperature + scalars.sum(),
                scalars,
            };
            let mut inviscid = halves[side].flux_change(&change);
            if let Some(crossing) = &crossing {
                inviscid = inviscid * (1.0 - slowness)
                    - crossing.flux_change(-sign, &change) * (sign * slowness);
            }
            inviscid + viscous + damping.flux(relative.pressure)
        });
        blocks[side] = Compact::of(&(-face.area * block));
    }
    blocks
}

/// Fills `matrix` with the derivatives of the outflows of uniform cells.
pub fn assemble<const N: usize>(
    discr: &Discretisation,
    gks: &Gks,
    damping: &[PressureDamping],
    linear: &Amplitudes,
    matrix: &mut Matrix<N>,
) {
    let reconstructions = &gks.reconstructions;
    let unknowns = Unknowns::<N>::of(discr);
    let at_boundary = |id: usize| {
        let face = &discr.domain.faces[id];
        let own = &reconstructions[face.owner.index()];
        let flux = |value: Variables| gks.boundary_flux(discr, face, &own.flat_at(value));
        let base = flux(own.value);
        face.area
            * unknowns.block(|change| {
                let step = PROBE / linear.squared_size(change).sqrt();
                (flux(own.value.plus(&(own.value.absolute_change(change) * step))) - base)
                    * (1.0 / step)
                    + damping[id].flux(change.pressure)
            })
    };
    let (upper, lower) = matrix.couplings.split_at_mut(matrix.edges.len());
    let mut chunks: Vec<_> = upper
        .chunks_mut(FACES_PER_TASK)
        .zip(lower.chunks_mut(FACES_PER_TASK))
        .collect();
    threads::update_chunks(&mut chunks, 1, &|chunk, blocks| {
        let (uppers, lowers) = &mut blocks[0];
        for (id, (upper, lower)) in
            (chunk.start * FACES_PER_TASK..).zip(uppers.iter_mut().zip(&mut **lowers))
        {
            let sides = matrix.edges[id].map(|cell| &reconstructions[cell as usize]);
            [*lower, *upper] = between(discr, &discr.domain.faces[id], sides, &damping[id]);
        }
    });
    matrix.balance();
    threads::update(&mut matrix.diagonal, |cell, diagonal| {
        for id in discr.mesh.cells[cell].faces.iter().map(|id| id.index()) {
            // What a cell sends to itself across a periodic pair cancels.
            if id >= matrix.edges.len()
                && matches!(discr.domain.faces[id].opposite, Opposite::Boundary(_))
            {
                *diagonal += at_boundary(id);
            }
        }
        if !discr.sources.is_empty() {
            let Reconstruction {
                value, viscosity, ..
            } = reconstructions[cell];
            let rate = |value| {
                discr.sources.rate(
                    &discr.cell_state(cell, &Reconstruction::flat(value, viscosity)),
                    false,
                    None,
                )
            };
            let base = rate(value);
            *diagonal -= unknowns.block(|change| {
                (rate(value + value.absolute_change(change) * PROBE) - base) * (1.0 / PROBE)
            });
        }
    });
}
