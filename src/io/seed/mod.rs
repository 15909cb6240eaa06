//! An earlier result, read as the start of another case.

mod carry;
mod vtu;

use super::checkpoint::{Archive, CELLS, CaseSignature, Checkpoint};
use super::{CHECKPOINT, FLOW_VTU, OutputError, folder};
use crate::base::Vec3;
use crate::base::checkpoint::{CheckpointError, item, items};
use crate::case::Case;
use crate::gas::Primitive;
use crate::solver::{Goal, Seed};
use std::path::{Path, PathBuf};

const MOST_CELLS: usize = 1 << 28;

/// What a run takes from an earlier result.
#[derive(Debug)]
pub enum Origin {
    /// A steady run of this very case, with its distributions.
    Whole(Box<Checkpoint>),
    States(Seed),
}

/// A flow on any mesh.
struct Donor {
    facts: CaseSignature,
    /// In metres.
    centers: Vec<Vec3>,
    /// In the units of its own `flow`, with the rotational temperature in place of that energy.
    states: Vec<Primitive>,
    residual: f64,
}

impl Origin {
    /// Reads the result in `folder` for `case`. Also returns the file that it was in.
    pub fn load(case: &Case, folder: &Path) -> Result<(Self, PathBuf), OutputError> {
        let refusal = |path: &Path, cause: &str| OutputError::BadSeed {
            path: path.to_owned(),
            cause: cause.into(),
        };
        let [checkpoint, flow] = [CHECKPOINT, FLOW_VTU].map(|name| folder.join(name));
        let has_flow = folder::exists(&flow);
        match folder::exists(&checkpoint).then(|| Archive::open(&checkpoint)) {
            Some(Ok(archive)) => {
                let is_steady = matches!(case.problem.goal, Goal::Steady(_));
                let origin = match is_steady && archive.places_in(case).is_ok() {
                    true => Self::Whole(Box::new(Checkpoint::new(archive, case)?)),
                    false => Self::of_archive(case, &archive)
                        .map_err(|cause| refusal(&checkpoint, &cause))?,
                };
                Ok((origin, checkpoint))
            }
            _ if has_flow => {
                let seed = vtu::read(folder).and_then(|donor| donor.seed(case));
                let seed = seed.map_err(|cause| refusal(&flow, &cause))?;
                Ok((Self::States(seed), flow))
            }
            Some(Err(OutputError::BadCheckpoint { path, cause })) => Err(refusal(&path, &cause)),
            Some(Err(error)) => Err(error),
            None if folder.is_dir() => Err(refusal(folder, "it holds no results")),
            None if folder.exists() => Err(refusal(folder, "it is not a folder")),
            None => Err(refusal(folder, "there is no such folder")),
        }
    }

    /// The states of a checkpoint. The error is a phrase.
    pub(super) fn of_archive(case: &Case, archive: &Archive) -> Result<Self, String> {
        let donor = Donor::of_archive(archive).map_err(|error| match error {
            CheckpointError::Damaged(cause) | CheckpointError::TooLarge(cause) => cause,
        })?;
        donor.seed(case).map(Self::States)
    }
}

impl Donor {
    fn of_archive(archive: &Archive) -> Result<Self, CheckpointError> {
        let (source, facts) = (&archive.reader, &archive.facts);
        let [length] = facts.numbers("reference.length").unwrap_or([1.0]);
        let cells: Vec<(Vec3, f64)> = items(source, CELLS, 1..=MOST_CELLS)?;
        let mut states: Vec<Primitive> = items(source, "cells.state", cells.len()..=cells.len())?;
        for state in &mut states {
            state.rotation = match facts.numbers("gas.rotation.dof") {
                Some([dof]) => state.rotation / (0.25 * dof),
                None => state.temperature,
            };
        }
        Ok(Self {
            facts: facts.clone(),
            centers: cells.iter().map(|cell| cell.0 * length).collect(),
            states,
            residual: item(source, "residual")?,
        })
    }

    /// The error is a phrase.
    fn seed(&self, case: &Case) -> Result<Seed, String> {
        const SENSELESS: &str = "its flow makes no sense for this case";
        let [dimension] = self.facts.numbers("mesh.dimension").ok_or(SENSELESS)?;
        let own = case.problem.mesh.dimension;
        if dimension != own as f64 {
            return Err(format!(
                "its mesh is {dimension}-D, and this case's is {own}-D"
            ));
        }
        let has_meaning = |state: &Primitive| {
            let motion = state.velocity.norm_squared() + state.rotation;
            state.is_valid() && state.rotation >= 0.0 && motion < 1e12
        };
        let is_placed = self.centers.iter().all(|center| center.norm() < 1e100);
        let seed = is_placed.then(|| carry::over(self, case)).flatten();
        let seed = seed.filter(|seed| seed.states.iter().all(has_meaning));
        seed.ok_or(SENSELESS.into())
    }
}
