//! One implicit step of the macroscopic equations, (V/Δτ + ∂R/∂W) δW = −R, where the derivative is
//! that of the GKS residual and R is any residual.
//!
//! GMRES takes the derivative by differences, and multigrid on the first-order Jacobian
//! preconditions it.

use super::jacobian::{self, PROBE, PressureDamping, Unknowns};
use super::linear::{Block, Multigrid, Vector, gmres};
use crate::base::{Vec3, threads};
use crate::gas::{Conserved, Reconstruction, Variables};
use crate::gks::{Discretisation, Gks, Interface, Opposite, Order};

/// The most matrix–vector products that GMRES may take in one step.
const MOST_PRODUCTS: usize = 60;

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

/// The matrices of steps with `N` unknowns to a cell.
struct Workspace<const N: usize> {
    unknowns: Unknowns<N>,
    multigrid: Multigrid<N>,
    /// The Jacobian's diagonal, without the pseudo-time term.
    diagonal: Vec<Block<N>>,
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
        }
    }

    /// Readies the preconditioner. Returns each cell's V/Δτ, and the scales of its equations.
    fn factorise(&mut self, discr: &Discretisation, system: &System) -> Vec<(f64, Vector<N>)> {
        let (reconstructions, matrix) = (&system.gks.reconstructions, &mut self.multigrid.matrix);
        if system.refresh {
            jacobian::assemble(discr, system.gks, system.damping, matrix);
            std::mem::swap(&mut self.diagonal, &mut matrix.diagonal);
        }
        let cells = threads::each(reconstructions.len(), |cell| {
            let Reconstruction {
                value, viscosity, ..
            } = &reconstructions[cell];
            // The volumes that sound and diffusion sweep through the cell in unit time.
            let (density, speed) = (
                value.primitive().density,
                (value.velocity.norm_squared() + value.probable_speed_squared()).sqrt(),
            );
            let surface = discr.domain.surfaces[cell];
            let acoustic = 0.5 * surface * speed;
            let diffusive =
                0.5 * surface * surface * viscosity / (density * discr.mesh.cells[cell].volume);
            // Diffusion limits the step only at low CFL numbers, where the step must be stable in any cell.
            let cfl = system.cfl[cell];
            let rate = (acoustic + diffusive / cfl) / cfl;
            let flow = (acoustic + diffusive) * speed;
            let relaxation = discr
                .sources
                .frequencies(&discr.gas, value.pressure, *viscosity)
                * discr.mesh.cells[cell].volume;
            let scales = self.unknowns.equations(&Conserved {
                mass: acoustic,
                momentum: Vec3::repeat(flow),
                energy: flow * speed,
                scalars: relaxation
                    .map(|rate| flow * speed + rate * value.probable_speed_squared()),
            });
            (rate, scales * density)
        });
        threads::update(&mut matrix.diagonal, |cell, diagonal| {
            let value = &reconstructions[cell].value;
            let inertia = self
                .unknowns
                .block(|change| value.conserved_change(&value.absolute_change(change)));
            *diagonal = self.diagonal[cell] + inertia * cells[cell].0;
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
        let scaled = |cell: usize, row: Vector<N>| row.component_div(&cells[cell].1);
        let right = threads::each(cells.len(), |cell| {
            scaled(cell, -unknowns.equations(&system.outflows[cell]))
        });
        let precondition = |x: &mut [Vector<N>]| {
            threads::update(x, |cell, x| x.component_mul_assign(&cells[cell].1));
            multigrid.solve(x);
        };
        let multiply = |x: &[Vector<N>]| {
            if system.order == Order::First {
                return threads::each(x.len(), |cell| {
                    scaled(cell, multigrid.matrix.product(cell, x))
                });
            }
            let outflows = probe.derivative(discr, system, x);
            threads::each(x.len(), |cell| {
                let value = &system.gks.reconstructions[cell].value;
                let stored =
                    value.conserved_change(&value.absolute_change(&unknowns.relative(&x[cell])));
                scaled(
                    cell,
                    unknowns.equations(&(outflows[cell] + stored * cells[cell].0)),
                )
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
        x: &[Vector<N>],
    ) -> &[Conserved] {
        let unknowns = Unknowns::<N>::of(discr);
        let largest = threads::batches(x.len(), |cells| {
            x[cells].iter().map(Vector::amax).fold(0.0, f64::max)
        });
        let step = PROBE / largest.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let values = threads::each(x.len(), |cell| {
            let value = &system.gks.reconstructions[cell].value;
            *value + value.absolute_change(&unknowns.relative(&x[cell])) * step
        });
        if system.exact {
            self.gks.evaluate(discr, &values, Order::Second);
        } else {
            self.gks.evaluate_near(discr, &values, system.gks);
        }
        threads::update(&mut self.gks.fluxes, |id, flux| {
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
