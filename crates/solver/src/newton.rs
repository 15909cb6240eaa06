//! One implicit step of the macroscopic equations, (V/Δτ + ∂R/∂W) δW = −R, where the derivative is
//! that of the GKS residual and R is any residual.
//!
//! GMRES takes the derivative by differences, and multigrid on the first-order Jacobian
//! preconditions it.

use super::jacobian::{self, Damping, PROBE, Unknowns, absolute};
use super::linear::{Block, Multigrid, Vector, gmres};
use crate::base::{Vec3, threads};
use crate::gas::{Conserved, Variables};
use crate::scheme::{Domain, Gks, Interface, Opposite, Order, Profile};

/// The most products in one step.
const MOST_PRODUCTS: usize = 60;

/// The equations of one step.
pub struct System<'a> {
    /// The fluxes of the present state, at `order`.
    pub gks: &'a Gks,
    pub order: Order,
    /// R: what leaves each cell in unit time.
    pub outflows: &'a [Conserved],
    /// The pseudo-time step of each cell, in CFL steps.
    pub courant: &'a [f64],
    /// One for each face.
    pub damping: &'a [Damping],
    /// Whether to find the preconditioner's Jacobian anew.
    pub refresh: bool,
    /// Whether the derivative includes that of the limiters and the viscosity.
    pub exact: bool,
    /// The share of R that the step may leave.
    pub tolerance: f64,
}

/// The answer to a [`System`].
pub struct Step {
    /// For each cell, as in [`Variables::relative_change`].
    pub changes: Vec<Variables>,
    /// The share of R that the linear solver left.
    pub unsolved: f64,
}

/// Takes the steps of one mesh.
pub trait Newton: Send + Sync {
    fn step(&mut self, domain: &Domain, system: &System) -> Step;
}

pub fn of(domain: &Domain) -> Box<dyn Newton> {
    let spatial = domain.mesh.dimension == 3;
    match (spatial, domain.gas.rotation.is_some()) {
        (false, false) => Box::new(Room::<4>::new(domain)),
        (true, true) => Box::new(Room::<6>::new(domain)),
        _ => Box::new(Room::<5>::new(domain)),
    }
}

/// Room for steps with `N` unknowns to a cell.
struct Room<const N: usize> {
    unknowns: Unknowns<N>,
    multigrid: Multigrid<N>,
    /// The Jacobian's diagonal, without the pseudo-time term.
    diagonal: Vec<Block<N>>,
}

impl<const N: usize> Room<N> {
    fn new(domain: &Domain) -> Self {
        let edge = |face: &Interface| match face.opposite {
            Opposite::Cell(other) if other != face.owner => {
                Some(([face.owner.0, other.0], face.area / face.gap))
            }
            _ => None,
        };
        Self {
            unknowns: Unknowns::of(domain),
            multigrid: Multigrid::new(
                domain.mesh.cells.len(),
                &domain.faces.iter().filter_map(edge).collect(),
            ),
            diagonal: vec![Block::zeros(); domain.mesh.cells.len()],
        }
    }

    /// Readies the preconditioner. Returns each cell's V/Δτ, and the scales of its equations.
    fn factorise(&mut self, domain: &Domain, system: &System) -> Vec<(f64, Vector<N>)> {
        let (profiles, matrix) = (&system.gks.profiles, &mut self.multigrid.matrix);
        if system.refresh {
            jacobian::assemble(domain, profiles, system.damping, matrix);
            std::mem::swap(&mut self.diagonal, &mut matrix.diagonal);
        }
        let cells = threads::each(profiles.len(), |cell| {
            let Profile {
                value, viscosity, ..
            } = &profiles[cell];
            // The volumes that sound and diffusion sweep through the cell in unit time.
            let (density, speed) = (
                value.primitive().density,
                (value.velocity.norm_squared() + value.temperature).sqrt(),
            );
            let surface = domain.surfaces[cell];
            let acoustic = 0.5 * surface * speed;
            let diffusive =
                0.5 * surface * surface * viscosity / (density * domain.mesh.cells[cell].volume);
            // Diffusion limits only the shortest steps, which must be safe whatever the cell does.
            let courant = system.courant[cell];
            let rate = (acoustic + diffusive / courant) / courant;
            let flow = (acoustic + diffusive) * speed;
            let exchange = domain.mesh.cells[cell].volume
                * domain.gas.exchange_frequency(value.pressure, *viscosity);
            let scales = self.unknowns.equations(&Conserved {
                mass: acoustic,
                momentum: Vec3::repeat(flow),
                energy: flow * speed,
                rotation: flow * speed + exchange * value.temperature,
            });
            (rate, scales * density)
        });
        threads::update(&mut matrix.diagonal, |cell, diagonal| {
            let value = &profiles[cell].value;
            let inertia = self
                .unknowns
                .block(|change| value.conserved_change(&absolute(value, change)));
            *diagonal = self.diagonal[cell] + inertia * cells[cell].0;
        });
        self.multigrid.factorise();
        cells
    }
}

impl<const N: usize> Newton for Room<N> {
    fn step(&mut self, domain: &Domain, system: &System) -> Step {
        let cells = self.factorise(domain, system);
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
            let outflows = probe.derivative(domain, system, x);
            threads::each(x.len(), |cell| {
                let value = &system.gks.profiles[cell].value;
                let stored = value.conserved_change(&absolute(value, &unknowns.relative(&x[cell])));
                scaled(
                    cell,
                    unknowns.equations(&(outflows[cell] + stored * cells[cell].0)),
                )
            })
        };
        let (x, unsolved) = gmres(
            domain.team,
            &right,
            (system.tolerance, MOST_PRODUCTS),
            precondition,
            multiply,
        );
        Step {
            changes: threads::each(x.len(), |cell| unknowns.relative(&x[cell])),
            unsolved,
        }
    }
}

/// Room to evaluate the GKS residual close to the present state.
#[derive(Default)]
struct Probe {
    gks: Gks,
    outflows: Vec<Conserved>,
}

impl Probe {
    /// The derivative of the second-order outflows along `x`, with the damping.
    fn derivative<const N: usize>(
        &mut self,
        domain: &Domain,
        system: &System,
        x: &[Vector<N>],
    ) -> &[Conserved] {
        let unknowns = Unknowns::<N>::of(domain);
        let largest = threads::batches(x.len(), |cells| {
            x[cells].iter().map(Vector::amax).fold(0.0, f64::max)
        });
        let step = PROBE / largest.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let values = threads::each(x.len(), |cell| {
            let value = &system.gks.profiles[cell].value;
            *value + absolute(value, &unknowns.relative(&x[cell])) * step
        });
        if system.exact {
            self.gks.evaluate(domain, &values, Order::Second);
        } else {
            self.gks.evaluate_near(domain, &values, system.gks);
        }
        threads::update(&mut self.gks.fluxes, |id, flux| {
            *flux = (*flux - system.gks.fluxes[id]) * (1.0 / step);
            // A hoop has no damping.
            if let Some(face) = domain.faces.get(id) {
                let beyond = match face.opposite {
                    Opposite::Cell(other) => x[other.index()][0],
                    Opposite::Boundary(_) => 0.0,
                };
                *flux += system.damping[id].flux(x[face.owner.index()][0] - beyond);
            }
        });
        domain.outflows(&self.gks.fluxes, &mut self.outflows);
        for (outflow, (moved, base)) in self
            .outflows
            .iter_mut()
            .zip(self.gks.exchanges.iter().zip(&system.gks.exchanges))
        {
            outflow.rotation -= (moved - base) / step;
        }
        &self.outflows
    }
}
