//! One implicit step of the macroscopic equations, (V/Δτ + ∂R/∂W) δW = −R, where the derivative is
//! that of the GKS residual and R is any residual.
//!
//! GMRES takes the derivative by differences, and multigrid on the first-order Jacobian
//! preconditions it.

use super::jacobian::{self, Damping, PROBE, Unknowns, absolute};
use super::linear::{Block, Gmres, Multigrid, Vector};
use crate::gas::{Conserved, Variables};
use crate::mesh::Vec3;
use crate::scheme::{Domain, Gks, Interface, Opposite, Order, Profile};
use rayon::prelude::*;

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
pub trait Newton: Send {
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
    gmres: Gmres<N>,
    probe: Probe,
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
            diagonal: Vec::new(),
            gmres: Gmres::default(),
            probe: Probe::default(),
        }
    }

    /// Readies the preconditioner. Returns each cell's V/Δτ term, and the scales of its equations.
    fn factorise(&mut self, domain: &Domain, system: &System) -> (Vec<Block<N>>, Vec<Vector<N>>) {
        let (profiles, matrix) = (&system.gks.profiles, &mut self.multigrid.matrix);
        if system.refresh {
            jacobian::assemble(domain, profiles, system.damping, matrix);
            self.diagonal.clone_from(&matrix.diagonal);
        }
        let (mut inertia, mut scales) = (Vec::new(), Vec::new());
        for (
            cell,
            Profile {
                value, viscosity, ..
            },
        ) in profiles.iter().enumerate()
        {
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
            inertia.push(
                self.unknowns
                    .block(|change| value.conserved_change(&absolute(value, change)))
                    * rate,
            );
            matrix.diagonal[cell] = self.diagonal[cell] + inertia[cell];
            let flow = (acoustic + diffusive) * speed;
            let exchange = domain.mesh.cells[cell].volume
                * domain.gas.exchange_frequency(value.pressure, *viscosity);
            scales.push(
                self.unknowns.equations(&Conserved {
                    mass: acoustic,
                    momentum: Vec3::repeat(flow),
                    energy: flow * speed,
                    rotation: flow * speed + exchange * value.temperature,
                }) * density,
            );
        }
        self.multigrid.factorise();
        (inertia, scales)
    }
}

impl<const N: usize> Newton for Room<N> {
    fn step(&mut self, domain: &Domain, system: &System) -> Step {
        let (inertia, scales) = self.factorise(domain, system);
        let Self {
            unknowns,
            multigrid,
            gmres,
            probe,
            ..
        } = self;
        let scaled = |(outflow, scale): (&Conserved, &Vector<N>)| {
            -unknowns.equations(outflow).component_div(scale)
        };
        let right: Vec<Vector<N>> = system.outflows.iter().zip(&scales).map(scaled).collect();
        let precondition = |x: &mut [Vector<N>]| {
            x.iter_mut()
                .zip(&scales)
                .for_each(|(x, scale)| x.component_mul_assign(scale));
            multigrid.solve(x);
        };
        let multiply = |x: &[Vector<N>], product: &mut Vec<Vector<N>>| {
            product.clear();
            if system.order == Order::First {
                product.resize(x.len(), Vector::zeros());
                multigrid.matrix.subtract_product(x, product);
                product
                    .iter_mut()
                    .zip(&scales)
                    .for_each(|(row, scale)| *row = -row.component_div(scale));
            } else {
                let outflows = probe.derivative(domain, system, x);
                let row = |cell: usize| {
                    (unknowns.equations(&outflows[cell]) + inertia[cell] * x[cell])
                        .component_div(&scales[cell])
                };
                product.extend((0..x.len()).map(row));
            }
        };
        let (x, unsolved) = gmres.solve(
            &right,
            (system.tolerance, MOST_PRODUCTS),
            precondition,
            multiply,
        );
        Step {
            changes: x.iter().map(|x| unknowns.relative(x)).collect(),
            unsolved,
        }
    }
}

/// Room to evaluate the GKS residual close to the present state.
#[derive(Default)]
struct Probe {
    gks: Gks,
    values: Vec<Variables>,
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
        let step = PROBE / x.iter().map(Vector::amax).fold(f64::MIN_POSITIVE, f64::max);
        let moved = |(Profile { value, .. }, x): (&Profile, &Vector<N>)| {
            *value + absolute(value, &unknowns.relative(x)) * step
        };
        self.values.clear();
        self.values
            .extend(system.gks.profiles.iter().zip(x).map(moved));
        if system.exact {
            self.gks.evaluate(domain, &self.values, Order::Second);
        } else {
            self.gks.evaluate_near(domain, &self.values, system.gks);
        }
        self.gks
            .fluxes
            .par_iter_mut()
            .zip(&domain.faces)
            .enumerate()
            .with_min_len(1024)
            .for_each(|(id, (flux, face))| {
                let beyond = if let Opposite::Cell(other) = face.opposite {
                    x[other.index()][0]
                } else {
                    0.0
                };
                *flux = (*flux - system.gks.fluxes[id]) * (1.0 / step)
                    + system.damping[id].flux(x[face.owner.index()][0] - beyond);
            });
        let hoops = self
            .gks
            .fluxes
            .iter_mut()
            .zip(&system.gks.fluxes)
            .skip(domain.faces.len());
        hoops.for_each(|(flux, &base)| *flux = (*flux - base) * (1.0 / step));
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
