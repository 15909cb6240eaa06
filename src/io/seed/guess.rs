//! An earlier result, read as the start of another case.

use super::donor::Donor;
use super::{interpolation, vtu};
use crate::base::checkpoint::CheckpointError;
use crate::case::Case;
use crate::gas::Primitive;
use crate::io::checkpoint::{Checkpoint, CheckpointFile};
use crate::io::error::OutputError;
use crate::io::folder;
use crate::io::names::{CHECKPOINT, FLOW_VTU};
use crate::solver::{Goal, Seed};
use std::path::{Path, PathBuf};

/// What a run takes from an earlier result to start with.
#[derive(Debug)]
pub enum InitialGuess {
    /// The checkpoint of the same steady case, including its distribution functions.
    Checkpoint(Box<Checkpoint>),
    States(Seed),
}

impl InitialGuess {
    /// Reads the result in `folder` as the start of `case`. Also returns the file that was read.
    pub fn load(case: &Case, folder: &Path) -> Result<(Self, PathBuf), OutputError> {
        let refusal = |path: &Path, cause: &str| OutputError::BadSeed {
            path: path.to_owned(),
            cause: cause.into(),
        };
        let [checkpoint, flow] = [CHECKPOINT, FLOW_VTU].map(|name| folder.join(name));
        let has_flow = folder::exists(&flow);
        match folder::exists(&checkpoint).then(|| CheckpointFile::open(&checkpoint)) {
            Some(Ok(file)) => {
                let is_steady = matches!(case.problem.goal, Goal::Steady(_));
                let origin = match is_steady && file.match_to(case).is_ok() {
                    true => Self::Checkpoint(Box::new(Checkpoint::new(file, case)?)),
                    false => Self::of_checkpoint(case, &file)
                        .map_err(|cause| refusal(&checkpoint, &cause))?,
                };
                Ok((origin, checkpoint))
            }
            _ if has_flow => {
                let seed = vtu::read(folder).and_then(|donor| seed(&donor, case));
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

    /// The macroscopic states of a checkpoint, interpolated to `case`. The error is a phrase about
    /// the file.
    pub fn of_checkpoint(case: &Case, file: &CheckpointFile) -> Result<Self, String> {
        let donor = Donor::of_checkpoint(file).map_err(|error| match error {
            CheckpointError::Damaged(cause) | CheckpointError::TooLarge(cause) => cause,
        })?;
        seed(&donor, case).map(Self::States)
    }
}

/// The flow of `donor` on the mesh and in the conditions of `case`. The error is a phrase about its file.
fn seed(donor: &Donor, case: &Case) -> Result<Seed, String> {
    const UNUSABLE: &str = "its flow makes no sense for this case";
    let [dimension] = donor.signature.numbers("mesh.dimension").ok_or(UNUSABLE)?;
    let own = case.problem.mesh.dimension;
    if dimension != own as f64 {
        return Err(format!(
            "its mesh is {dimension}-D, and this case's is {own}-D"
        ));
    }
    let is_physical = |state: &Primitive| {
        let motion = state.velocity.norm_squared() + state.scalars.sum();
        state.is_valid() && !state.scalars.any_is_negative() && motion < 1e12
    };
    let is_placed = donor.centers.iter().all(|center| center.norm() < 1e100);
    let seed = is_placed
        .then(|| interpolation::onto(donor, case))
        .flatten();
    let seed = seed.filter(|seed| seed.states.iter().all(is_physical));
    seed.ok_or(UNUSABLE.into())
}
