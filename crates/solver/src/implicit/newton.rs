//! One implicit step of the macroscopic equations, (V/Δτ + ∂R/∂W) δW = −R, where the derivative is
//! that of the GKS residual and R is any residual.
//!
//! GMRES takes the derivative by differences, and multigrid on the first-order Jacobian
//! preconditions it.

use super::jacobian::{self, PROBE, PressureDamping, Unknowns};
use super::linear::{Block, Multigrid, Vector, gmres};
use crate::base::cache::prefetch_at;
use crate::base::{Vec3, threads};
use crate::gas::{Conserved, Reconstruction, Variables};
use crate::gks::{Discretisation, Gks, Interface, Opposite, Order};
use crate::scales::Amplitudes;

/// The most matrix–vector products that GMRES may take in one step.
const MOST_PRODUCTS: usize = 60;

/// From this CFL number on, the pseudo-time step makes no difference to the preconditioner.
const ENDLESS: f64 = 1e5;
/// How many cells early their data are prefetched.
const AHEAD: usize = 8;

/// The equations of one step.
pub struct System<'a> {
    /// The fluxes of the present state, at `order`.
    pub gks: &'a Gks,
    pub order: Order,
    /// R: what leaves each cell in unit time.
    pub outflows: &'a [Conserved],
    /// The CFL number of each cell's pseudo-time step.
    pub cfl: &'a [f64],
    /// The pressure damping at each face.
    pub damping: &'a [PressureDamping],
    /// The changes within which the equations are about linear.
    pub linear: Amplitudes,
    /// Whether to find the preconditioner's Jacobian anew.
    pub refresh: bool,
    /// Whether the derivative includes that of the limiters and the viscosity.
    pub exact: bool,
    /// The share of R that the step may leave.
    pub tolerance: f64,
}

/// Newton's method on one mesh, with the number of unknowns hidden.
pub trait Newton: Send + Sync {
    /// Returns each cell's change, as in [`Variables::relative_change`], and the share of R that the
    /// linear solver left.
    fn step(&mut self, discr: &Discretisation, system: &System) -> (Vec<Variables>, f64);
}

/// The solver for the number of unknowns that a cell of `discr` has.
pub fn newton(discr: &Discretisation) -> Box<dyn Newton> {
    match 4 + usize::from(discr.mesh.dimension == 3) + discr.gas.layout.scalars() {
        4 => Box::new(Workspace::<4>::new(discr)),
        5 => Box::new(Workspace::<5>::new(discr)),
        6 => Box::new(Workspace::<6>::new(discr)),
        unknowns => unreachable!("no gas has {unknowns} unknowns"),
    }
}

/// The speeds at which a disturbance crosses a cell, over that of sound: by convection, and with diffusion as
/// well. Both are 1 unless the gas is slow and dense.
pub fn signal_speeds(
    discr: &Discretisation,
    linear: &Amplitudes,
    cell: usize,
    inside: &Reconstruction,
) -> [f64; 2] {
    let Reconstruction {
        value,
        viscosity,
        slowness,
        ..
    } = inside;
    if slowness.share == 0.0 {
        return [1.0; 2];
    }
    let sound = value.probable_speed();
    let convection =
        1.0 - slowness.share * (1.0 - (slowness.speed.max(linear.velocity) / sound).min(1.0));
    let diffusion = 2.0 * viscosity / (value.primitive().density * discr.domain.size(cell) * sound);
    [convection, (convection + diffusion).min(1.0)]
}

/// The pseudo-time term of one cell.
///
/// In slow gas it is preconditioned (Weiss and Smith, 1995): the gas is made so compressible that sound is
/// no faster than the flow, and the step is set by the flow's speed.
#[derive(Clone, Copy)]
struct PseudoTime {
    /// V/Δτ.
    rate: f64,
    /// The compressibility that is added, over that of the gas.
    softening: f64,
}

impl PseudoTime {
    /// What a relative `change` of a cell's `value` stores in it, in unit pseudo-time.
    #[inline(always)]
    fn stored(&self, value: &Variables, change: &Variables) -> Conserved {
        let mass = self.softening * change.pressure * value.primitive().density;
        (value.conserved_change(&value.absolute_change(change)) + value.carried() * mass)
            * self.rate
    }
}

/// What each product of a step needs of a cell.
struct Cell<const N: usize> {
    value: Variables,
    time: PseudoTime,
    /// The scales of its equations, and their inverses.
    scales: Vector<N>,
    per_scale: Vector<N>,
}

/// The matrices of steps with `N` unknowns to a cell.
struct Workspace<const N: usize> {
    unknowns: Unknowns<N>,
    multigrid: Multigrid<N>,
    /// The Jacobian's diagonal, without the pseudo-time term.
    diagonal: Vec<Block<N>>,
    /// The CFL numbers with which the preconditioner was last factorised.
    cfl: Vec<f64>,
}

impl<const N: usize> Workspace<N> {
    fn new(discr: &Discretisation) -> Self {
        let edge = |face: &Interface| match face.opposite {
            Opposite::Cell(other) if other != face.owner => {
                Some(([face.owner.0, other.0], face.area / face.gap))
            }
            _ => None,
        };
        Self {
            unknowns: Unknowns::of(discr),
            multigrid: Multigrid::new(
                discr.mesh.cells.len(),
                &discr.domain.faces.iter().filter_map(edge).collect(),
            ),
            diagonal: vec![Block::zeros(); discr.mesh.cells.len()],
            cfl: Vec::new(),
        }
    }

    /// Readies the preconditioner. The Jacobian and its factors serve again for as long as they can.
    fn factorise(&mut self, discr: &Discretisation, system: &System) -> Vec<Cell<N>> {
        let (reconstructions, matrix) = (&system.gks.reconstructions, &mut self.multigrid.matrix);
        if system.refresh {
            jacobian::assemble(discr, system.gks, system.damping, &system.linear, matrix);
            std::mem::swap(&mut self.diagonal, &mut matrix.diagonal);
        }
        let cells = threads::each(reconstructions.len(), |cell| {
            prefetch_at(reconstructions, cell + AHEAD);
            let volume = 0.5 * discr.domain.size(cell) * discr.domain.surfaces[cell];
            let Reconstruction {
                value,
                viscosity,
                slowness,
                ..
            } = &reconstructions[cell];
            // The volumes that sound and diffusion sweep through the cell in unit time.
            let (density, speed) = (
                value.primitive().density,
                (value.velocity.norm_squared() + value.probable_speed_squared()).sqrt(),
            );
            let surface = discr.domain.surfaces[cell];
            let acoustic = 0.5 * surface * speed;
            let diffusive = 0.5 * surface * surface * viscosity / (density * volume);
            // Diffusion limits the step only at low CFL numbers, where the step must be stable in any cell.
            let cfl = system.cfl[cell];
            let [mach, signal] = signal_speeds(discr, &system.linear, cell, &reconstructions[cell]);
            let time = PseudoTime {
                rate: (mach * acoustic + diffusive / cfl) / cfl,
                softening: slowness.share * (1.0 / (signal * signal) - 1.0),
            };
            let flow = (acoustic + diffusive) * speed;
            let relaxation = discr
                .sources
                .frequencies(&discr.gas, value.pressure, *viscosity)
                * volume;
            let scales = self.unknowns.equations(&Conserved {
                mass: acoustic,
                momentum: Vec3::repeat((mach * acoustic + diffusive) * speed),
                energy: flow * speed,
                scalars: relaxation
                    .map(|rate| flow * speed + rate * value.probable_speed_squared()),
            });
            Cell {
                value: *value,
                time,
                scales: scales * density,
                per_scale: (scales * density).map(f64::recip),
            }
        });
        let is_as_before = |(&now, &then): (&f64, &f64)| now == then || now.min(then) >= ENDLESS;
        if !system.refresh
            && system.order == Order::Second
            && system.cfl.iter().zip(&self.cfl).all(is_as_before)
        {
            return cells;
        }
        system.cfl.clone_into(&mut self.cfl);
        threads::update(&mut matrix.diagonal, |cell, diagonal| {
            *diagonal = self.diagonal[cell]
                + self
                    .unknowns
                    .block(|change| cells[cell].time.stored(&cells[cell].value, change));
        });
        self.multigrid.factorise();
        cells
    }
}

impl<const N: usize> Newton for Workspace<N> {
    fn step(&mut self, discr: &Discretisation, system: &System) -> (Vec<Variables>, f64) {
        let cells = self.factorise(discr, system);
        let Self {
            unknowns,
            multigrid,
            ..
        } = self;
        let mut probe = Probe::default();
        let scaled = |cell: usize, row: Vector<N>| row.component_mul(&cells[cell].per_scale);
        let right = threads::each(cells.len(), |cell| {
            scaled(cell, -unknowns.equations(&system.outflows[cell]))
        });
        let precondition = |x: &mut [Vector<N>]| {
            threads::update(x, |cell, x| x.component_mul_assign(&cells[cell].scales));
            multigrid.solve(x);
        };
        let multiply = |x: &[Vector<N>]| {
            if system.order == Order::First {
                let mut product = vec![Vector::zeros(); x.len()];
                multigrid.matrix.subtract_product(x, &mut product);
                threads::update(&mut product, |cell, row| *row = scaled(cell, -*row));
                return product;
            }
            let outflows = probe.derivative(discr, system, &cells, x);
            threads::each(x.len(), |cell| {
                let stored = cells[cell]
                    .time
                    .stored(&cells[cell].value, &unknowns.relative(&x[cell]));
                scaled(cell, unknowns.equations(&(outflows[cell] + stored)))
            })
        };
        let (x, unsolved) = gmres(
            &discr.comm,
            &right,
            (system.tolerance, MOST_PRODUCTS),
            precondition,
            multiply,
        );
        (
            threads::each(x.len(), |cell| unknowns.relative(&x[cell])),
            unsolved,
        )
    }
}

/// Scratch space to evaluate the GKS residual close to the present state.
#[derive(Default)]
struct Probe {
    gks: Gks,
    outflows: Vec<Conserved>,
}

impl Probe {
    /// The derivative of the second-order outflows along `x`, with the damping.
    fn derivative<const N: usize>(
        &mut self,
        discr: &Discretisation,
        system: &System,
        cells: &[Cell<N>],
        x: &[Vector<N>],
    ) -> &[Conserved] {
        let unknowns = Unknowns::<N>::of(discr);
        let largest = threads::batches(x.len(), |cells| {
            let size = |x| system.linear.squared_size(&unknowns.relative(x));
            x[cells].iter().map(size).fold(0.0, f64::max)
        });
        let step = PROBE / largest.into_iter().fold(f64::MIN_POSITIVE, f64::max).sqrt();
        let values = threads::each(x.len(), |cell| {
            let value = &cells[cell].value;
            value.plus(&(value.absolute_change(&unknowns.relative(&x[cell])) * step))
        });
        if system.exact {
            self.gks.evaluate(discr, &values, Order::Second);
        } else {
            self.gks.evaluate_near(discr, &values, system.gks);
        }
        threads::update(&mut self.gks.fluxes, |id, flux| {
            prefetch_at(&discr.domain.faces, id + 2 * AHEAD);
            *flux = (*flux - system.gks.fluxes[id]) * (1.0 / step);
            let face = &discr.domain.faces[id];
            let neighbour = match face.opposite {
                Opposite::Cell(other) => x[other.index()][0],
                Opposite::Boundary(_) => 0.0,
            };
            *flux += system.damping[id].flux(x[face.owner.index()][0] - neighbour);
        });
        threads::update(&mut self.gks.gains, |cell, gain| {
            *gain = (*gain - system.gks.gains[cell]) * (1.0 / step)
        });
        discr
            .domain
            .outflows(&self.gks.fluxes, &self.gks.gains, &mut self.outflows);
        &self.outflows
    }
}
