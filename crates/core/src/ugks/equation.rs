//! The kinetic equation of one iteration or time step.

use super::distribution_source::DistributionSource;
use super::region::Region;
use super::terms::Terms;
use crate::velocity::{VelocityPartition, VelocitySet};

/// All that a pass over the velocities reads.
pub(super) struct Equation<const D: usize> {
    pub set: VelocitySet<D>,
    pub partition: VelocityPartition,
    pub region: Region<D>,
    pub terms: Terms<D>,
    pub source: Option<DistributionSource>,
    /// For each kinetic cell, the mass on a tile below which a packed store drops it.
    pub floors: Vec<f64>,
    /// For each kinetic cell, the mass on a tile below which transport skips it. If the list is
    /// empty, nothing is skipped.
    pub thresholds: Vec<f64>,
}
