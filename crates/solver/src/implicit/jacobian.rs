//! The macroscopic equations in the form that the linear solver takes, and their first-order
//! Jacobian.
//!
//! A cell's N unknowns are the changes δp/p, δU/√(2RT) and δT/T, and its N equations are the balances
//! of mass, momentum and energy. Each scalar of the gas adds one more of each.

use super::linear::{Block, Compact, Matrix, Vector};
use crate::base::cache::{prefetch, prefetch_at};
use crate::base::{Vec3, threads};
use crate::boundary::StencilRule;
use crate::gas::{
    Batch, Conserved, GasModel, HalfRange, LANES, Reconstruction, Scalars, Slowness, Variables,
};
use crate::gks::{Crossing, Discretisation, Gks, Impedances, Interface, Opposite};
use crate::mesh::CellId;
use crate::scales::Amplitudes;
use augks_core::{batch, numbers};

/// The change with which derivatives are taken, as a share of the range in which the flux is linear.
pub const PROBE: f64 = 1e-7;
const FACES_PER_TASK: usize = 512;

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
        // The columns are written out, so that a loop over a batch of faces has no loop inside it.
        macro_rules! columns {
            ($($unknown:literal)*) => {$(
                if $unknown < N {
                    let change = self.relative(&Vector::from_fn(|row, _| f64::from(row == $unknown)));
                    block.data.0[$unknown % N] = self.equations(&map(&change)).into();
                }
            )*};
        }
        const { assert!(N <= 6) };
        columns!(0 1 2 3 4 5);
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

/// What the flux of uniform cells needs of one of them.
#[derive(Clone, Copy, Default)]
struct Uniform {
    value: Variables,
    viscosity: f64,
    slowness: Slowness,
}
numbers!(Uniform {
    value,
    viscosity,
    slowness
});

/// An interior face as one of its cells sees it, with the normal pointing out of that cell.
#[derive(Clone, Copy, Default)]
struct Outlook {
    cells: [Uniform; 2],
    normal: Vec3,
    /// These three are as in [`Interface`].
    gap: f64,
    share: f64,
    scale: f64,
    damping: Conserved,
}
numbers!(Outlook {
    cells,
    normal,
    gap,
    share,
    scale,
    damping
});

impl Outlook {
    /// The derivative of the flux with respect to the cell's own unknowns. Each cell sends out half of its Maxwellian, or
    /// in slow gas the low-Mach flux, and the stress follows the difference between the cells.
    #[inline(always)]
    fn derivative<const N: usize, const MAY_BE_SLOW: bool>(
        &self,
        gas: &GasModel,
        datum: f64,
        unknowns: Unknowns<N>,
    ) -> Block<N> {
        let ([own, other], normal) = (self.cells, &self.normal);
        let states = [own.value.primitive(), other.value.primitive()];
        let leaving = HalfRange::new(&states[0], normal);
        let contents = [
            leaving.content(),
            HalfRange::new(&states[1], &-normal).content(),
        ];
        let volume = 1.0 / (contents[0].mass + contents[1].mass).max(f64::MIN_POSITIVE);
        let velocity = (contents[0].momentum + contents[1].momentum) * volume;
        let conductance =
            (own.viscosity + self.share * (other.viscosity - own.viscosity)) / self.gap;
        let traction =
            |jump: &Vec3| (jump + normal * (jump.dot(normal) * (1.0 / 3.0))) * conductance;
        let stress =
            traction(&(own.value.velocity - other.value.velocity)) * (contents[0].mass * volume);
        let slowness = own.slowness.share * other.slowness.share;
        let sides = [
            (states[0], own.value.gauge(datum)),
            (states[1], other.value.gauge(datum)),
        ];
        let impedances = Impedances::of_means(
            0.5 * (states[0].density + states[1].density),
            0.5 * (own.slowness.speed + other.slowness.speed),
            0.5 * (own.viscosity + other.viscosity),
            [self.gap, self.scale],
        );
        let crossing = Crossing::new(sides, normal, impedances);
        unknowns.block(
            #[inline(always)]
            |relative| {
                let change = own.value.absolute_change(relative);
                let momentum = traction(&change.velocity);
                let scalars = gas
                    .layout
                    .per_mode(|scalar, mode| conductance * change.scalars[scalar] / mode.prandtl);
                let work = momentum.dot(&velocity) + stress.dot(&change.velocity);
                let viscous = Conserved {
                    mass: 0.0,
                    momentum,
                    energy: work
                        + gas.conductivity(conductance) * change.temperature
                        + scalars.sum(),
                    scalars,
                };
                let mut inviscid = leaving.flux_change(&change);
                if MAY_BE_SLOW && slowness > 0.0 {
                    inviscid =
                        inviscid * (1.0 - slowness) + crossing.flux_change(&change) * slowness;
                }
                inviscid + viscous + self.damping * relative.pressure
            },
        )
    }
}

/// Sets the off-diagonal `blocks` of some interior `faces`: the derivative of one cell's outflow with respect to the
/// unknowns of the other, which is the cell on this `side`.
#[inline(always)]
fn couple<const N: usize>(
    discr: &Discretisation,
    reconstructions: &[Reconstruction],
    (faces, damping): (&[Interface], &[PressureDamping]),
    side: usize,
    blocks: &mut [Compact<N>],
) {
    let (gas, unknowns) = (discr.gas.clone(), Unknowns::<N>::of(discr));
    let (mut outlooks, mut found) = (
        <batch!(Outlook)>::default(),
        Batch::<Block<N>, 36>::default(),
    );
    let cells = |face: &Interface| match face.opposite {
        Opposite::Cell(other) => [face.owner, other].map(|cell| &reconstructions[cell.index()]),
        Opposite::Boundary(_) => unreachable!("the interior faces come first"),
    };
    for (first, blocks) in (0..).step_by(LANES).zip(blocks.chunks_mut(LANES)) {
        let mut is_slow = false;
        for (lane, face) in faces[first..].iter().enumerate().take(LANES) {
            prefetch_at(faces, first + lane + 2 * LANES);
            prefetch_at(damping, first + lane + LANES);
            if let Some(ahead) = faces.get(first + lane + LANES) {
                cells(ahead).into_iter().for_each(prefetch);
            }
            let cells = cells(face);
            is_slow |= cells[0].slowness.share * cells[1].slowness.share > 0.0;
            let uniform = |&Reconstruction {
                               value,
                               viscosity,
                               slowness,
                               ..
                           }| Uniform {
                value,
                viscosity,
                slowness,
            };
            let outlook = Outlook {
                cells: [uniform(cells[side]), uniform(cells[1 - side])],
                normal: face.normal * [1.0, -1.0][side],
                gap: face.gap,
                share: [face.share, 1.0 - face.share][side],
                scale: face.scale,
                damping: damping[first + lane].0,
            };
            outlooks.put(lane, outlook);
        }
        if is_slow {
            for lane in 0..LANES {
                found.put(
                    lane,
                    outlooks
                        .get(lane)
                        .derivative::<N, true>(&gas, discr.datum, unknowns),
                );
            }
        } else {
            for lane in 0..LANES {
                found.put(
                    lane,
                    outlooks
                        .get(lane)
                        .derivative::<N, false>(&gas, discr.datum, unknowns),
                );
            }
        }
        for (lane, (block, face)) in blocks
            .iter_mut()
            .zip(&faces[first..])
            .enumerate()
            .take(LANES)
        {
            *block = Compact::of(&(-face.area * found.get(lane)));
        }
    }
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
        let ids = chunk.start * FACES_PER_TASK..chunk.start * FACES_PER_TASK + uppers.len();
        let faces = (&discr.domain.faces[ids.clone()], &damping[ids]);
        discr.cpu.compiled(
            #[inline(always)]
            || {
                for (side, blocks) in [lowers, uppers].into_iter().enumerate() {
                    couple(discr, reconstructions, faces, side, blocks);
                }
            },
        );
    });
    matrix.balance();
    threads::update(&mut matrix.diagonal, |cell, diagonal| {
        for id in discr
            .domain
            .borders(CellId(cell as u32))
            .iter()
            .map(|border| border.face.index())
        {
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
