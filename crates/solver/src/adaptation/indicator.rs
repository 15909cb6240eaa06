//! The paper's criterion B in each cell.

use crate::gas::{Gradient, HalfRange, Reconstruction, Variables, breakdown};
use crate::gks::Discretisation;

/// The breakdown criterion B in each cell. The jump to a wall or an inlet counts as a gradient, because
/// the gas beside one is out of equilibrium even where it is uniform. So does a difference between the
/// temperatures of translation and of an internal mode.
pub fn breakdown_indicator(discr: &Discretisation, reconstructions: &[Reconstruction]) -> Vec<f64> {
    let of = |reconstruction: &Reconstruction, gradient: &Gradient| {
        let state = reconstruction.value.primitive();
        breakdown(&discr.gas, &state, gradient).max(discr.gas.thermal_nonequilibrium(&state))
    };
    let mut indicator: Vec<f64> = reconstructions
        .iter()
        .map(|reconstruction| of(reconstruction, &reconstruction.gradient))
        .collect();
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
            indicator[face.owner.index()].max(of(reconstruction, &jump));
    }
    indicator
}
