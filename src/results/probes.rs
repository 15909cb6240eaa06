//! The flow at any point of the mesh, for the probes.

use crate::base::Vec3;
use crate::case::Case;
use crate::mesh::Locator;
use crate::solver::CellField;

/// Interpolates a solution between the centres of its cells.
pub struct Sampler<'a> {
    case: &'a Case,
    cells: &'a [CellField],
    locator: Locator<'a>,
}

impl<'a> Sampler<'a> {
    pub fn new(case: &'a Case, cells: &'a [CellField]) -> Self {
        Self {
            case,
            cells,
            locator: Locator::new(&case.problem.mesh),
        }
    }

    /// The gas at `point` to second order: its cell's value, extrapolated by a least-squares gradient.
    /// None outside the gas.
    pub fn at(&self, point: Vec3) -> Option<CellField> {
        let cell = self.locator.cell_at(point)?;
        let own = self.cells[cell.index()];
        let mut sample = own;
        let mesh = &self.case.problem.mesh;
        let center = mesh[cell].center;
        let (stencil, displacements): (Vec<_>, Vec<_>) = mesh.stencil(cell).into_iter().unzip();
        for (neighbour, weight) in stencil
            .iter()
            .zip(mesh.gradient_weights(cell, &displacements))
        {
            let weight = weight.dot(&(point - center));
            let other = &self.cells[neighbour.index()];
            sample.state += (other.state - own.state) * weight;
            sample.heat_flux += (other.heat_flux - own.heat_flux) * weight;
            sample.stress += (other.stress - own.stress) * weight;
            sample.breakdown += (other.breakdown - own.breakdown) * weight;
        }
        sample.breakdown = sample.breakdown.max(0.0);
        // At the foot of a shock the fit can undershoot to a state that does not exist.
        let physical = sample.state.density > 0.0
            && sample.state.temperature > 0.0
            && !sample.state.scalars.any_is_negative();
        Some(if physical { sample } else { own })
    }
}
