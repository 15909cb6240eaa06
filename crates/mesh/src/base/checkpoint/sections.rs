//! The named sections of a checkpoint, and what can be wrong with them.

use crate::base::comm::Comm;

/// The prefix of the sections that only steer the iteration, called *aids*. A release may drop or change
/// them.
pub const AID: &str = "aid.";

/// The contents of a section.
#[derive(Clone, Copy)]
pub enum Numbers<'a> {
    Whole(&'a [u32]),
    Single(&'a [f32]),
    Double(&'a [f64]),
}

impl Numbers<'_> {
    pub fn are_finite(&self) -> bool {
        // Unlike `all`, a fold is vectorised.
        match self {
            Self::Whole(_) => true,
            Self::Single(items) => items.iter().fold(true, |all, x| all & x.is_finite()),
            Self::Double(items) => items.iter().fold(true, |all, x| all & x.is_finite()),
        }
    }
}

/// Receives the sections of a checkpoint. It records any failure to write, and does not report it to the
/// solver.
pub trait Sink {
    fn put(&mut self, name: &str, numbers: Numbers);
}

/// Gives the sections of a checkpoint back, in any order.
pub trait Source {
    fn has(&self, name: &str) -> bool;

    /// The numbers of a section. A section of more than `most` numbers is refused before any memory is
    /// allocated. No number is a NaN, and only those of an [`AID`] may be infinite.
    fn get(&self, name: &str, most: usize) -> Result<Vec<f64>, CheckpointError>;
}

/// Why a checkpoint cannot be taken up, with a phrase for the user.
#[derive(Debug)]
pub enum CheckpointError {
    Damaged(String),
    /// The checkpoint's distributions do not fit in the memory.
    TooLarge(String),
}

impl CheckpointError {
    pub fn of(section: &str) -> Self {
        Self::Damaged(format!("its section `{section}` makes no sense"))
    }

    /// Reports `section` as damaged unless it `is_valid`.
    pub fn unless(is_valid: bool, section: &str) -> Result<(), Self> {
        is_valid.then_some(()).ok_or_else(|| Self::of(section))
    }

    /// After each rank has read its own part of a checkpoint, gives all ranks the error of the first that
    /// failed.
    pub fn of_any_rank(comm: &Comm, outcome: Result<(), Self>) -> Result<(), Self> {
        let cause = match &outcome {
            Err(Self::Damaged(cause) | Self::TooLarge(cause)) => cause,
            Ok(()) => "",
        };
        let mut causes = comm.gather_text(cause).into_iter();
        let first = causes.find(|cause| !cause.is_empty());
        first.map_or(Ok(()), |cause| Err(Self::Damaged(cause)))
    }
}

impl From<std::io::Error> for CheckpointError {
    fn from(error: std::io::Error) -> Self {
        Self::Damaged(match error.kind() {
            std::io::ErrorKind::UnexpectedEof => "it is cut short".into(),
            _ => format!("reading it failed: {error}"),
        })
    }
}

/// A checkpoint of this very problem.
#[derive(Clone, Copy)]
pub struct Saved<'a> {
    pub source: &'a dyn Source,
    /// For each cell of the checkpoint, the index of that cell in the mesh.
    pub cells: &'a [u32],
    /// For each boundary face of the checkpoint, its index among the mesh's boundary faces.
    pub faces: &'a [u32],
}
