//! Reading and writing what a solve found.

use crate::case::Case;
use crate::io::{self, Earlier, Folder, OutputError};
use crate::results::surface::walls;
use crate::results::{Array, ArrayCache, Divergence, MeshArrays, Summary};
use crate::solver::Solution;
use std::fmt;
use std::marker::PhantomData;
use std::path::Path;
use std::sync::Arc;

/// The last state of a solve. It borrows its case, until [`Results::into_owned`] is called.
#[must_use]
pub struct Results<'case> {
    case: Arc<Case>,
    solution: Solution,
    summary: Summary,
    arrays: ArrayCache,
    borrow: PhantomData<&'case ()>,
}

impl Results<'_> {
    pub(super) fn new(case: Arc<Case>, solution: Solution, seconds: f64) -> Self {
        Self {
            summary: Summary::new(&case, &solution, seconds),
            arrays: ArrayCache::new(&case),
            case,
            solution,
            borrow: PhantomData,
        }
    }

    /// The same results, able to outlive the [`Case`](crate::Case) that was solved. Nothing is copied.
    pub fn into_owned(self) -> Results<'static> {
        Results {
            case: self.case,
            solution: self.solution,
            summary: self.summary,
            arrays: self.arrays,
            borrow: PhantomData,
        }
    }

    /// How the run ended, and the loads.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Where the run diverged, if it did.
    pub fn divergence(&self) -> Option<Divergence> {
        Divergence::of(&self.case, &self.solution)
    }

    /// Whether a run that did not converge had stopped getting nearer, so that more iterations would not
    /// help.
    pub fn has_stalled(&self) -> bool {
        self.solution.has_stalled
    }

    /// Sentences about how the case was solved, such as what was mended in its mesh. Unlike the summary's
    /// warnings, they cast no doubt on the answer.
    pub fn notes(&self) -> &[String] {
        &self.solution.notes
    }

    /// The names that [`Results::field`] takes, in the order of the arrays of `flow.vtu`.
    pub fn field_names(&self) -> Vec<&str> {
        self.arrays.field_names()
    }

    /// The field `name` in every cell, as `flow.vtu` has it. None if the gas has no such field.
    ///
    /// ```no_run
    /// let results = augks::Case::load("cases/cylinder.ron")?.solve().into_owned();
    /// let temperature = results.field("temperature").expect("every gas has one");
    /// let peak = temperature.values.iter().copied().fold(0.0, f64::max);
    /// println!("peak temperature: {peak} {}", temperature.unit);
    /// # Ok::<(), augks::CaseError>(())
    /// ```
    pub fn field(&self, name: &str) -> Option<Array<'_>> {
        self.arrays.field(&self.case, &self.solution, name)
    }

    /// The names of the boundaries that are walls, in the order of `surface.csv`.
    pub fn walls(&self) -> Vec<&str> {
        let patches = &self.case.problem.mesh.patches;
        walls(&self.case)
            .map(|wall| patches[wall.index()].name.as_str())
            .collect()
    }

    /// The names that [`Results::surface`] takes: `center`, `normal`, `area`, `pressure`, `shear` and
    /// `heat_flux`, then `cp`, `cf` and `ch` unless the free stream is at rest, and then `incident_flux` and
    /// `temperature`.
    pub fn surface_names(&self) -> Vec<&str> {
        let arrays = &self.arrays.surface(&self.case, &self.solution).arrays;
        arrays.iter().map(|(quantity, _)| quantity.name).collect()
    }

    /// The quantity `name` on each face of the wall `boundary`, in the order of `surface.csv`. None if
    /// there is no such wall or no such quantity.
    pub fn surface(&self, boundary: &str, name: &str) -> Option<Array<'_>> {
        self.arrays
            .on_wall(&self.case, &self.solution, boundary, name)
    }

    /// The mesh that the fields are on, in metres.
    pub fn mesh(&self) -> MeshArrays<'_> {
        self.arrays.mesh(&self.case)
    }

    /// Writes the result files into `folder`. It leaves out `history.csv`, the checkpoint and the
    /// snapshots of a transient run, which only a [`Run`](crate::Run) writes.
    pub fn write(&self, folder: impl AsRef<Path>, earlier: Earlier) -> Result<(), OutputError> {
        self.write_into(&io::open_folder(&self.case, folder.as_ref(), earlier)?)
    }

    pub(super) fn write_into(&self, folder: &Folder) -> Result<(), OutputError> {
        io::write_results(folder, &self.case, &self.solution, &self.summary)
    }
}

impl fmt::Debug for Results<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Results")
            .field("summary", &self.summary)
            .finish_non_exhaustive()
    }
}
