//! The GKS fluxes between cells, found a batch of faces at a time.

use super::discretisation::Discretisation;
use super::face_batch::{FaceBatch, in_form};
use super::face_flux::{blend, flux_between, low_mach_flux};
use super::interface::{Interface, Opposite};
use super::low_mach::are_simplices;
use crate::base::cache::prefetch;
use crate::batch;
use crate::gas::{Conserved, LANES, Reconstruction};

/// Sets the `fluxes` through those of the `faces` that lie between two cells.
pub(super) fn find_fluxes(
    discr: &Discretisation,
    reconstructions: &[Reconstruction],
    faces: &[Interface],
    fluxes: &mut [Conserved],
) {
    in_form!(discr, find(discr, reconstructions, faces, fluxes));
}

fn find<const TRANSIENT: bool, const MODES: bool>(
    discr: &Discretisation,
    reconstructions: &[Reconstruction],
    faces: &[Interface],
    fluxes: &mut [Conserved],
) {
    discr.cpu.compiled(
        #[inline(always)]
        || {
            let mut batch = FaceBatch::<TRANSIENT, MODES>::new(discr);
            let (mut kinetic, mut slow) = <(batch!(Conserved), batch!(Conserved))>::default();
            for (first, fluxes) in (0..).step_by(LANES).zip(fluxes.chunks_mut(LANES)) {
                // The share of the low-Mach flux in each lane, and −1 at a boundary.
                let (mut shares, mut simplices) = ([-1.0; LANES], [0.0; LANES]);
                for (lane, face) in faces[first..].iter().take(LANES).enumerate() {
                    if let Some(ahead) = faces.get(first + lane + LANES) {
                        prefetch(faces.get(first + lane + 2 * LANES).unwrap_or(ahead));
                        if let Opposite::Cell(other) = ahead.opposite {
                            prefetch(&reconstructions[ahead.owner.index()]);
                            prefetch(&reconstructions[other.index()]);
                        }
                    }
                    if let Opposite::Cell(other) = face.opposite {
                        let cells = [
                            &reconstructions[face.owner.index()],
                            &reconstructions[other.index()],
                        ];
                        batch.put(lane, face, cells);
                        shares[lane] = cells[0].slowness.share * cells[1].slowness.share;
                        if TRANSIENT && shares[lane] > 0.0 {
                            simplices[lane] = f64::from(are_simplices(discr.mesh, face));
                        }
                    }
                }
                if shares.iter().any(|&share| share != -1.0 && share != 1.0) {
                    for lane in 0..LANES {
                        let (face, [left, right]) = batch.get(lane);
                        kinetic.put(lane, flux_between(batch.setting(), &face, [&left, &right]));
                    }
                }
                if shares.iter().any(|&share| share > 0.0) {
                    for (lane, &simplices) in simplices.iter().enumerate() {
                        let (face, [left, right]) = batch.get(lane);
                        let flux =
                            low_mach_flux(batch.setting(), &face, [&left, &right], simplices > 0.0);
                        slow.put(lane, flux);
                    }
                }
                for (lane, (flux, &share)) in fluxes.iter_mut().zip(&shares).enumerate() {
                    let slow = (share > 0.0).then(|| (share, slow.get(lane)));
                    *flux = blend(discr, &faces[first + lane], slow, || kinetic.get(lane));
                }
            }
        },
    );
}
