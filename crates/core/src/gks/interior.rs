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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::comm::Comm;
    use crate::boundary::{Boundary, Outflow};
    use crate::gas::testing::{gas, monatomic, state};
    use crate::gas::{Primitive, Variables};
    use crate::gks::face_flux::flux_between;
    use crate::gks::{Gks, Order};
    use crate::mesh::samples::{Fill, Rectangle};
    use crate::source::Sources;
    use crate::velocity::Cpu;

    /// The flow is at rest on the left, and supersonic on the right.
    #[test]
    fn a_batch_gives_the_bits_of_one_face_at_a_time_on_any_instruction_set() {
        let (mesh, sources) = (
            Rectangle::new(9, 5, Fill::Mixed).jittered(0.2, 1).mesh(),
            Sources::default(),
        );
        let conditions: Vec<_> = mesh
            .patches
            .iter()
            .map(|_| Box::new(Outflow) as Boundary)
            .collect();
        for (mut gas, step) in [
            (monatomic(1.0, 0.8), None),
            (gas(0.7, 0.8), None),
            (gas(0.7, 0.8), Some(1e-3)),
        ] {
            gas.viscosity.reference = 1e-4;
            let value = |x: f64, y: f64| {
                let state = Primitive {
                    velocity: state().velocity.normalize() * (3.0 * x.powi(3)),
                    scalars: gas.scalars_at(1.0 + y),
                    ..state()
                };
                state.heated_by(1.0 + x * x * y).variables()
            };
            let values: Vec<Variables> = mesh
                .cells
                .iter()
                .map(|cell| value(cell.center.x, cell.center.y))
                .collect();
            let mut discr =
                Discretisation::new(&mesh, &gas, &conditions, &sources, Comm::serial().clone());
            let [portable, best] = [Cpu::portable(), Cpu::best()].map(|cpu| {
                let mut gks = Gks::default();
                (discr.cpu, discr.step) = (cpu, step);
                gks.evaluate(&discr, &values, Order::Second);
                gks
            });
            assert_eq!(portable.fluxes, best.fluxes);
            let mut slow_faces = 0;
            for (face, flux) in discr.domain.faces.iter().zip(&best.fluxes) {
                let Opposite::Cell(other) = face.opposite else {
                    continue;
                };
                let cells = [face.owner, other].map(|cell| &best.reconstructions[cell.index()]);
                let slow = best.slow_flux(&discr, face);
                slow_faces += usize::from(slow.is_some());
                assert_eq!(
                    *flux,
                    blend(&discr, face, slow, || flux_between(
                        discr.setting(),
                        face,
                        cells
                    ))
                );
            }
            assert!((1..mesh.interior_faces).contains(&slow_faces));
        }
    }
}
