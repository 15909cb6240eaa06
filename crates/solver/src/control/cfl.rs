//! CFL control: the pseudo-time step grows while the changes are small, and shrinks where they are not.

use super::controls::{Controls, FIRST_CFL, GREATEST_CFL, LEAST_CFL};
use super::history::History;
use super::rule::{Event, Observation, Rule, Step};
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::base::threads;
use crate::gks::Domain;
use crate::mesh::CellId;

/// CFL control aims for this mean relative change in a step, and for this share of cells whose change is
/// clipped.
const TARGET_CHANGE: f64 = 0.33;
const TARGET_CUTS: f64 = 0.03;
/// A step that is too large for more of the cells than this is taken again, shorter.
const REJECTED_CUTS: f64 = 0.08;
/// The least CFL number of a single cell. It is so low that a cell whose change is cut is no longer driven by
/// the changes that its neighbours ask for, and cannot take either.
const LEAST_CELL_CFL: f64 = 0.05;
/// After a mean change below this, the state is near enough to the solution for the exact Jacobian.
const NEAR: f64 = 0.03;

pub struct CflControl {
    /// The mean relative change of the last step.
    last_change: f64,
}

impl Default for CflControl {
    fn default() -> Self {
        Self { last_change: 1.0 }
    }
}

impl CflControl {
    fn note_change(&mut self, change: f64, controls: &mut Controls) {
        (self.last_change, controls.exact_jacobian) = (change, change < NEAR);
    }
}

/// The factor by which the ceiling grows after `step`.
fn growth(step: &Step) -> f64 {
    let wanted: f64 = match step.unsolved {
        left if left > 0.7 => 0.3,
        left if left > 0.3 => 0.8,
        _ if step.mean_change < NEAR => 4.0,
        _ => 2.0,
    };
    let allowed = (TARGET_CHANGE / step.mean_change).min((TARGET_CUTS / step.cut_share).sqrt());
    wanted.min(allowed.max(0.5))
}

/// Lengthens the step of each cell that took its change whole, and shortens it round the rest.
fn follow_cells(controls: &mut Controls, domain: &Domain, is_whole: &[bool]) {
    let growth = if controls.exact_jacobian { 4.0 } else { 2.0 };
    let own = threads::each(is_whole.len(), |cell| {
        (controls.cfl[cell] * if is_whole[cell] { growth } else { 0.3 })
            .clamp(LEAST_CELL_CFL, controls.cfl_ceiling)
    });
    threads::update(&mut controls.cfl, |cell, cfl| {
        let borders = domain.borders(CellId(cell as u32)).iter();
        let near = borders.map(|border| 3.0 * own[border.across.index()]);
        *cfl = near.fold(own[cell], f64::min);
    });
}

impl Rule for CflControl {
    fn apply(
        &mut self,
        observation: Observation,
        _: &History,
        controls: &mut Controls,
        events: &mut Vec<Event>,
    ) {
        let ceiling = controls.cfl_ceiling;
        match observation {
            Observation::ProposedStep(step)
                if ceiling >= FIRST_CFL
                    && (step.cut_share > REJECTED_CUTS || step.unsolved > 0.9) =>
            {
                let lower = (0.3 * ceiling).min(10.0 * ceiling.sqrt());
                controls
                    .cfl
                    .iter_mut()
                    .for_each(|cfl| *cfl = cfl.min(lower));
                controls.cfl_ceiling = lower;
                self.note_change(1.0, controls);
                events.push(Event::StepRejected);
            }
            Observation::AcceptedStep(step) => {
                controls.cfl_ceiling =
                    (ceiling * growth(step)).clamp(LEAST_CFL, controls.greatest_cfl);
                self.note_change(step.mean_change, controls);
            }
            Observation::Update { domain, is_whole } => follow_cells(controls, domain, is_whole),
            _ => {}
        }
    }

    fn reset(&mut self, controls: &mut Controls) {
        controls.cfl.fill(controls.cfl_ceiling);
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        controls: &mut Controls,
    ) -> Result<(), CheckpointError> {
        transfer.cells("aid.pace.courant", &mut controls.cfl)?;
        transfer.value("aid.pace.ceiling", &mut controls.cfl_ceiling)?;
        transfer.value("aid.pace.change", &mut self.last_change)?;
        if transfer.is_loading() {
            controls.cfl_ceiling = controls.cfl_ceiling.clamp(LEAST_CFL, GREATEST_CFL);
            self.note_change(self.last_change, controls);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::boundary::{Boundaries, Boundary, Symmetry};
    use crate::control::testing::{Trial, step};
    use crate::mesh::samples::line;

    #[test]
    fn small_changes_lift_the_ceiling_and_a_wild_step_is_rejected() {
        let mut trial = Trial::new(CflControl::default(), 1);
        for _ in 0..15 {
            assert_eq!(trial.observe(Observation::ProposedStep(&step(&[0.01]))), []);
            trial.observe(Observation::AcceptedStep(&step(&[0.01])));
        }
        assert!(trial.controls.cfl_ceiling == GREATEST_CFL && trial.controls.exact_jacobian);

        // However wild the steps are, the rejections end.
        let wild = Step {
            cut_share: 0.5,
            ..step(&[2.0])
        };
        let rejections = (0..100).take_while(|_| {
            trial.observe(Observation::ProposedStep(&wild)) == [Event::StepRejected]
        });
        assert!((1..15).contains(&rejections.count()));
        assert!(trial.controls.cfl_ceiling < FIRST_CFL && !trial.controls.exact_jacobian);
    }

    #[test]
    fn the_step_shrinks_round_a_cell_that_was_cut_and_grows_elsewhere() {
        let (mut trial, mesh) = (
            Trial::new(CflControl::default(), 5),
            &line(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]),
        );
        trial.controls.cfl_ceiling = 100.0;
        let mirrors: [Boundary; 2] = [Box::new(Symmetry), Box::new(Symmetry)];
        trial.observe(Observation::Update {
            domain: &Domain::new(mesh, &Boundaries::new(mesh, &mirrors)),
            is_whole: &[false, true, true, true, true],
        });
        assert_eq!(trial.controls.cfl, [1.5, 4.5, 10.0, 10.0, 10.0]);
    }
}
