//! How well the flows through the boundaries balance.

use crate::boundary::StencilRule;
use crate::gas::{Conserved, HalfRange, Primitive};
use crate::gks::{Discretisation, Interface};
use crate::scales::Scales;

/// Where nothing need flow, a flow counts as none below this share of what the disturbance could drive.
const IDLE: f64 = 1e-2;
/// The same share for the mass, where a difference in pressure drives it. It is small because a narrow
/// passage may let very little through.
const DRIVEN: f64 = 1e-6;

/// The share of the molecules that strike a wall which round-off may lose, with a wide margin.
const ROUND_OFF: f64 = 1e-12;

/// The flows of mass and of energy through all boundaries.
#[derive(Clone, Copy, Debug, Default)]
pub struct Balance {
    pub mass: Flows,
    pub energy: Flows,
}

/// The flows of one conserved quantity, summed face by face.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flows {
    pub entering: f64,
    pub leaving: f64,
    /// The flow that counts as none.
    pub negligible: f64,
}

impl Flows {
    fn add(&mut self, outflow: f64, negligible: f64) {
        self.entering += (-outflow).max(0.0);
        self.leaving += outflow.max(0.0);
        self.negligible += negligible;
    }

    /// The larger of what enters and what leaves, but no less than a negligible flow.
    pub fn through(&self) -> f64 {
        self.entering.max(self.leaving).max(self.negligible)
    }

    /// The net flow out of the gas, over the through-flow. It lies between −1 and 1.
    pub fn imbalance(&self) -> f64 {
        (self.leaving - self.entering) / self.through().max(f64::MIN_POSITIVE)
    }
}

/// The flows of mass and of energy that count as none at a boundary face, beside `gas`.
pub fn negligible(
    discr: &Discretisation,
    scales: &Scales,
    face: &Interface,
    gas: &Primitive,
) -> [f64; 2] {
    let properties = discr.boundaries.face(face.id).properties;
    if matches!(
        properties.stencil,
        StencilRule::Mirror | StencilRule::Periodic
    ) {
        return [0.0; 2];
    }
    let at_rest = Primitive {
        velocity: Default::default(),
        ..*gas
    };
    let one_way = HalfRange::new(&at_rest, &face.normal).flux() * face.area;
    let conduction = (discr.gas.mean_free_path(gas) / scales.length).min(1.0);
    let share = match (properties.is_open(), scales.drop > 0.0) {
        (true, false) => IDLE * scales.amplitudes.velocity,
        (true, true) => DRIVEN * scales.amplitudes.velocity,
        (false, _) => ROUND_OFF,
    };
    [
        share * one_way.mass,
        IDLE * scales.amplitudes.thermal * conduction * one_way.energy,
    ]
}

impl Balance {
    /// `fluxes` are those through the boundary faces, and `states` those of the cells.
    pub fn new(
        discr: &Discretisation,
        scales: &Scales,
        states: &[Primitive],
        fluxes: &[Conserved],
    ) -> Self {
        let mut balance = Self::default();
        for ((face, _), flux) in discr
            .boundary_faces()
            .zip(fluxes)
            .filter(|((face, _), _)| face.area > 0.0)
        {
            let [mass, energy] = negligible(discr, scales, face, &states[face.owner.index()]);
            balance.mass.add(flux.mass * face.area, mass);
            balance.energy.add(flux.energy * face.area, energy);
        }
        balance
    }

    /// The balance with what the cells gain from source terms, counted as one more flow.
    pub fn with_gains(mut self, gains: &[Conserved]) -> Self {
        self.mass
            .add(-gains.iter().map(|gain| gain.mass).sum::<f64>(), 0.0);
        self.energy
            .add(-gains.iter().map(|gain| gain.energy).sum::<f64>(), 0.0);
        self
    }

    /// The size of the larger of the two imbalances.
    pub fn worst(&self) -> f64 {
        self.mass
            .imbalance()
            .abs()
            .max(self.energy.imbalance().abs())
    }
}
