//! The paper's criterion B in each cell.

use crate::gas::{GasModel, Gradient, HalfRange, LANES, Reconstruction, Variables, breakdown};
use crate::gks::Discretisation;
use augks_core::batch;

#[inline(always)]
fn criterion(gas: &GasModel, value: &Variables, gradient: &Gradient) -> f64 {
    let state = value.primitive();
    breakdown(gas, &state, gradient).max(gas.thermal_nonequilibrium(&state))
}

/// The breakdown criterion B in each cell. The jump to a wall or an inlet counts as a gradient, because
/// the gas beside one is out of equilibrium even where it is uniform. So does a difference between the
/// temperatures of translation and of an internal mode.
pub fn breakdown_indicator(discr: &Discretisation, reconstructions: &[Reconstruction]) -> Vec<f64> {
    let mut indicator = vec![0.0; reconstructions.len()];
    discr.cpu.compiled(
        #[inline(always)]
        || {
            let (gas, mut cells) = (discr.gas.clone(), <batch!(Reconstruction)>::default());
            for (own, indicator) in reconstructions
                .chunks(LANES)
                .zip(indicator.chunks_mut(LANES))
            {
                for (lane, cell) in own.iter().enumerate().take(LANES) {
                    cells.put(lane, *cell);
                }
                let mut found = [0.0; LANES];
                for (lane, found) in found.iter_mut().enumerate() {
                    let cell = cells.get(lane);
                    *found = criterion(&gas, &cell.value, &cell.gradient);
                }
                indicator.copy_from_slice(&found[..own.len()]);
            }
        },
    );
    for (face, boundary) in discr.boundary_faces() {
        let reconstruction = &reconstructions[face.owner.index()];
        let Some(outside) = boundary.properties.imposed(&reconstruction.value) else {
            continue;
        };
        // Nothing enters against a supersonic stream, so there the jump has no effect.
        let entering =
            |value: &Variables| HalfRange::new(&value.primitive(), &-face.normal).fraction();
        let felt = (2.0 * entering(&outside).max(entering(&reconstruction.value))).min(1.0);
        let jump = Gradient::outer(
            &(outside - reconstruction.value),
            &(face.normal * (2.0 * felt / face.gap)),
        );
        indicator[face.owner.index()] =
            indicator[face.owner.index()].max(criterion(&discr.gas, &reconstruction.value, &jump));
    }
    indicator
}
