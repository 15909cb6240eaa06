//! Loading a case and solving it.

use super::results::Results;
use super::world::world;
use crate::base::comm::OUT_OF_STEP;
use crate::input::error::Source;
use crate::results::Progress;
use crate::solver::{CellField, Goal, Solution};
use crate::{case, solver};
use std::convert::Infallible;
use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

/// A checked case, with its mesh.
pub struct Case(pub(super) Arc<case::Case>);

/// Why a case or its mesh was refused. Its `Display` gives the place, the cause and a remedy.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct CaseError(pub(super) case::CaseError);

impl CaseError {
    /// Whether the system is at fault and not the input, as when a new mesh cannot be written.
    pub fn is_system(&self) -> bool {
        self.0.is_system
    }
}

impl Case {
    /// Reads and checks a case file and the mesh that it names. If that is a `.geo`, Gmsh runs it as
    /// a script.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, CaseError> {
        Self::load_with(path, &[] as &[&str])
    }

    /// Like [`Case::load`], with values replaced as by `--set`: `["flow.knudsen=0.1"]`.
    pub fn load_with(
        path: impl AsRef<Path>,
        overrides: &[impl AsRef<str>],
    ) -> Result<Self, CaseError> {
        Self::new(case::load(
            path.as_ref(),
            &set_options(overrides),
            None,
            world(),
        ))
    }

    /// Checks the case that a file at `path` would hold if its contents were `text`.
    ///
    /// That file need not exist, and is not read. Its folder is where a relative `mesh` is looked
    /// for, and its name is the name of the case, in messages too. `overrides` are as in
    /// [`Case::load_with`].
    ///
    /// ```no_run
    /// let text = r#"(
    ///     mesh: "meshes/cylinder.msh",
    ///     gas: Argon,
    ///     flow: (mach: 5, temperature: 273, knudsen: 0.1),
    ///     boundaries: {"cylinder": Wall(temperature: 273), "farfield": Freestream},
    /// )"#;
    /// let case = augks::Case::from_text(text, "cylinder.ron", &["flow.mach=3"])?;
    /// # Ok::<(), augks::CaseError>(())
    /// ```
    pub fn from_text(
        text: &str,
        path: impl AsRef<Path>,
        overrides: &[&str],
    ) -> Result<Self, CaseError> {
        let overrides = set_options(overrides);
        Self::new(case::from_bytes(
            text.as_bytes(),
            path.as_ref(),
            &overrides,
            None,
            world(),
        ))
    }

    pub(super) fn new(loaded: Result<case::Case, case::CaseError>) -> Result<Self, CaseError> {
        loaded.map(|case| Self(Arc::new(case))).map_err(CaseError)
    }

    /// The name of the case file, without its extension.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Warnings about what is allowed but doubtful in the case or its mesh, in whole sentences.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Describes the mesh, the boundaries, the flow numbers and the likely memory, as text for a
    /// person to read.
    pub fn describe(&self) -> String {
        case::describe::case(&self.0, world())
    }

    /// The `end_time` of a transient case, in s. None for a steady one.
    pub fn end_time(&self) -> Option<f64> {
        match self.0.problem.goal {
            Goal::Steady(_) => None,
            Goal::Transient(run) => Some(self.0.units.clock(run.end_time)),
        }
    }

    /// Solves the case on the current rayon pool, which by default has all cores.
    ///
    /// There are results however the run ends, so look at [`Summary::status`](crate::Summary).
    pub fn solve(&self) -> Results<'_> {
        self.solve_with(|_| ControlFlow::Continue(()))
    }

    /// Like [`Case::solve`], calling `observer` after each iteration or time step. It may break to
    /// stop the run.
    pub fn solve_with(
        &self,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Results<'_> {
        let on_snapshot = &mut |_, _: &_| ControlFlow::Continue(());
        let Ok(results) = self.solve_observed(&mut observer, on_snapshot, |adapter| {
            Ok::<_, Infallible>(solver::solve(&self.0.problem, world(), adapter))
        });
        results
    }

    /// Runs and times `solve`, passing its iterations to `observer` and its snapshots to
    /// `on_snapshot`.
    pub(super) fn solve_observed<E>(
        &self,
        observer: &mut Observer,
        on_snapshot: &mut SnapshotObserver,
        solve: impl FnOnce(&mut dyn solver::Observer) -> Result<Solution, E>,
    ) -> Result<Results<'_>, E> {
        let start = Instant::now();
        let mut adapter = ObserverAdapter {
            case: &self.0,
            observer,
            on_snapshot,
        };
        let solution = solve(&mut adapter)?;
        Ok(Results::new(
            Arc::clone(&self.0),
            solution,
            start.elapsed().as_secs_f64(),
        ))
    }
}

/// Each `KEY=VALUE` of `overrides`, as the value of a `--set`.
pub(super) fn set_options(overrides: &[impl AsRef<str>]) -> Vec<Source> {
    let option = |text: &str| Source::option("--set", text);
    overrides.iter().map(AsRef::as_ref).map(option).collect()
}

impl fmt::Debug for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Case")
            .field("name", &self.name())
            .finish_non_exhaustive()
    }
}

type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// Takes the time and the cells of a snapshot, in the solver's units.
type SnapshotObserver<'a> = dyn FnMut(f64, &[CellField]) -> ControlFlow<()> + 'a;

/// Converts the solver's reports for the library's observers. A break on any rank stops all the
/// ranks.
struct ObserverAdapter<'a> {
    case: &'a case::Case,
    observer: &'a mut Observer<'a>,
    on_snapshot: &'a mut SnapshotObserver<'a>,
}

impl solver::Observer for ObserverAdapter<'_> {
    fn iteration(&mut self, progress: &solver::Progress) -> ControlFlow<()> {
        let decision = (self.observer)(&Progress::new(self.case, progress));
        synchronize(decision, progress.residual)
    }

    fn snapshot(&mut self, time: f64, cells: &[CellField]) -> ControlFlow<()> {
        synchronize((self.on_snapshot)(time, cells), time)
    }
}

/// Combines the decision of every rank: all break if any does. `check_value` must be the same on
/// each to the last bit, or the ranks have diverged and are aborted.
pub(super) fn synchronize(decision: ControlFlow<()>, check_value: f64) -> ControlFlow<()> {
    let comm = world();
    let reports = comm.gather([u64::from(decision.is_break()), check_value.to_bits()]);
    if comm.is_root() && reports.iter().any(|report| report[1] != reports[0][1]) {
        comm.abort(OUT_OF_STEP);
    }
    match reports.iter().any(|report| report[0] == 1) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    }
}
