//! The flow of an earlier result, on its own mesh.

use crate::base::Vec3;
use crate::base::checkpoint::{CheckpointError, item, items};
use crate::gas::{Mode, ModeKind, Primitive, Scalars};
use crate::io::checkpoint::{CELLS, CaseSignature, CheckpointFile};

const MOST_CELLS: usize = 1 << 28;

/// The source of an interpolation: the state of each cell of an earlier result.
pub struct Donor {
    pub signature: CaseSignature,
    /// The centre of each cell, in metres.
    pub centers: Vec<Vec3>,
    /// The state of each cell, in the units of that result's own `flow`. Its scalars hold the
    /// temperature of each internal mode, not the energy.
    pub states: Vec<Primitive>,
    pub residual: f64,
}

impl Donor {
    pub fn of_checkpoint(file: &CheckpointFile) -> Result<Self, CheckpointError> {
        let (source, signature) = (&file.reader, &file.signature);
        let [length] = signature.numbers("reference.length").unwrap_or([1.0]);
        let cells: Vec<(Vec3, f64)> = items(source, CELLS, 1..=MOST_CELLS)?;
        let mut states: Vec<Primitive> = items(source, "cells.state", cells.len()..=cells.len())?;
        let dof_of = |kind: &ModeKind| signature.numbers(&format!("gas.{}.dof", kind.name()));
        let dofs: Vec<[f64; 1]> = ModeKind::ALL.iter().filter_map(dof_of).collect();
        for state in &mut states {
            let (energies, mut dofs) = (state.scalars, dofs.iter());
            state.scalars = Scalars::from_fn(|scalar| {
                dofs.next().map_or(state.temperature, |&[dof]| {
                    energies[scalar] / Mode::capacity_of(dof)
                })
            });
        }
        Ok(Self {
            signature: signature.clone(),
            centers: cells.iter().map(|cell| cell.0 * length).collect(),
            states,
            residual: item(source, "residual")?,
        })
    }
}
