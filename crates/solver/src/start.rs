//! Where a run begins.

use crate::base::checkpoint::Saved;
use crate::gas::Primitive;

/// A state to start from that another run found.
#[derive(Clone, Debug)]
pub struct Seed {
    /// The state of each cell.
    pub states: Vec<Primitive>,
    /// Whether the seed is a settled flow at nearly these conditions.
    pub is_alike: bool,
}

/// Where a run begins.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    Afresh,
    Seeded(&'a Seed),
    Resumed(Saved<'a>),
    /// As `Resumed`, for a steady run that counts its iterations from 0.
    Forked(Saved<'a>),
}

impl<'a> Start<'a> {
    pub(crate) fn saved(self) -> Option<Saved<'a>> {
        match self {
            Self::Resumed(saved) | Self::Forked(saved) => Some(saved),
            Self::Afresh | Self::Seeded(_) => None,
        }
    }
}
