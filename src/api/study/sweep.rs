//! One case, solved for each combination of some of its values.

use super::event::{Notifier, SweepEvent};
use super::grid::Grid;
use super::point::{RunOutcome, SweepPoint};
use super::start;
use crate::api::case::{Case, CaseError, set_options};
use crate::case::{self, mesh_file::MeshCache};
use crate::input::error::Source;
use crate::io::{OutputError, PointRecord, SweepFiles, point_folder};
use crate::results::Inputs;
use crate::solver::GeometryCache;
use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// A case with keys to vary, which is what `augks sweep` runs.
///
/// ```no_run
/// use augks::Sweep;
/// use std::ops::ControlFlow;
///
/// let mut sweep = Sweep::plan("cases/cylinder.ron", &["flow.knudsen=0.01,0.1,1"], &["flow.mach=3"])?;
/// sweep.run("results/drag", |_| ControlFlow::Continue(()))?;
/// for point in sweep.points() {
///     println!("{:?}: {:?}", point.settings(), point.coefficients());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Sweep {
    case: PathBuf,
    overrides: Vec<Source>,
    meshes: MeshCache,
    /// The rays of the last free-molecular point, which serve the next if only the flow differs.
    geometry: GeometryCache,
    grid: Grid,
    points: Vec<SweepPoint>,
    has_checkpoints: bool,
}

/// Why a sweep was refused. Its `Display` gives the place, the cause and a remedy.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct SweepError {
    message: String,
    is_system: bool,
}

impl SweepError {
    fn of_input(message: String) -> Self {
        Self {
            message,
            is_system: false,
        }
    }

    /// Whether the system is at fault and not the input, as when there is nowhere to mesh a script.
    pub fn is_system(&self) -> bool {
        self.is_system
    }
}

impl Sweep {
    /// Checks every point, and writes nothing. Each of `variations` is a `KEY=V1,V2,...`, and
    /// together they make a grid. `overrides` are as in [`Case::load_with`], and apply first. The
    /// meshes are read now, and are kept for the run.
    pub fn plan(
        case: impl AsRef<Path>,
        variations: &[&str],
        overrides: &[&str],
    ) -> Result<Self, SweepError> {
        let mut sweep = Self {
            case: case.as_ref().to_owned(),
            overrides: set_options(overrides),
            meshes: MeshCache::default(),
            geometry: GeometryCache::keeping(),
            grid: Grid::parse(variations).map_err(SweepError::of_input)?,
            points: Vec::new(),
            has_checkpoints: true,
        };
        let (keys, mut seen) = (sweep.grid.keys(), HashMap::new());
        for point in 0..sweep.grid.points() {
            let values = sweep.grid.values(point);
            let settings: Vec<String> = keys
                .iter()
                .zip(&values)
                .map(|(key, value)| format!("{key}={value}"))
                .collect();
            let inputs = Inputs::of(
                &sweep
                    .load(&settings)
                    .map_err(|error| refusal(&settings, &error))?
                    .0,
            );
            if let Some(duplicate) = seen.insert(inputs.inputs.clone(), label(&settings)) {
                return Err(SweepError::of_input(format!(
                    "--vary: the points {duplicate} and {} are the same case\n  help: remove the repeated \
                     value, or the key that a later one replaces",
                    label(&settings)
                )));
            }
            let name = point_folder(&settings);
            sweep.points.push(SweepPoint {
                settings,
                values,
                name,
                inputs,
                outcome: None,
            });
        }
        Ok(sweep)
    }

    /// The same sweep, whose runs write checkpoints only if they are `wanted`. By default they are.
    pub fn with_checkpoints(self, wanted: bool) -> Self {
        Self {
            has_checkpoints: wanted,
            ..self
        }
    }

    /// The name of the case file, without its extension.
    pub fn name(&self) -> &str {
        &self.points[0].inputs.name
    }

    /// The points, in the order in which they are solved: the last key changes fastest.
    pub fn points(&self) -> &[SweepPoint] {
        &self.points
    }

    /// Solves each point that has not yet converged or finished in `folder`, into a subfolder of
    /// its own, and rewrites `sweep.csv` and `sweep.svg` after each. The sweep continues past a
    /// point that fails, so look at the [points](Self::points) afterwards. `observer` may break to
    /// stop it.
    pub fn run(
        &mut self,
        folder: impl AsRef<Path>,
        mut observer: impl FnMut(SweepEvent) -> ControlFlow<()>,
    ) -> Result<(), OutputError> {
        let (folder, observer) = (folder.as_ref(), &mut observer);
        let mut notifier = Notifier {
            observer,
            is_stopped: false,
        };
        self.points
            .iter_mut()
            .for_each(|point| point.load_summary(folder));
        let files = SweepFiles::open(folder, &self.grid.keys(), &records(&self.points))?;
        if let Some(aside) = files.set_aside() {
            let _ = notifier.notify(SweepEvent::SetAside(aside));
        }
        for number in 0..self.points.len() {
            if notifier.is_stopped {
                break;
            }
            if self.points[number].is_complete() {
                let _ = notifier.notify(SweepEvent::Skipped(&self.points[number]));
                continue;
            }
            self.points[number].outcome = Some(self.solve(number, folder, &mut notifier));
            let _ = notifier.notify(SweepEvent::Ended(&self.points[number]));
            files.write(&records(&self.points))?;
        }
        Ok(())
    }

    fn load(&mut self, settings: &[String]) -> Result<Case, CaseError> {
        let varied = settings.iter().map(|text| Source::option("--vary", text));
        let overrides: Vec<Source> = self.overrides.iter().cloned().chain(varied).collect();
        let loaded = case::load(
            &self.case,
            &overrides,
            Some(&mut self.meshes),
            crate::api::world::world(),
        );
        Case::new(loaded.map(|mut case| {
            case.problem.geometry = self.geometry.clone();
            case
        }))
    }

    fn solve(
        &mut self,
        number: usize,
        folder: &Path,
        notifier: &mut Notifier,
    ) -> Result<RunOutcome, String> {
        let settings = self.points[number].settings.clone();
        let case = self.load(&settings).map_err(|error| error.to_string())?;
        let point = &self.points[number];
        if Inputs::of(&case.0) != point.inputs {
            let case = self.case.display();
            return Err(format!(
                "{case} or its mesh has changed since the sweep began. Run the sweep again"
            ));
        }
        let complete = (0..self.points.len())
            .rev()
            .filter(|&other| self.points[other].is_complete());
        let neighbour = self
            .grid
            .nearest(number, complete)
            .map(|other| &self.points[other]);
        start::solve(
            point,
            &case,
            folder,
            neighbour,
            self.has_checkpoints,
            notifier,
        )
        .map_err(|error| error.to_string())
    }
}

fn records(points: &[SweepPoint]) -> Vec<PointRecord<'_>> {
    points.iter().map(SweepPoint::record).collect()
}

fn label(settings: &[String]) -> String {
    format!("`{}`", settings.join(" ").replace(char::is_control, " "))
}

/// The mistakes in the case of the point that has these `settings`.
fn refusal(settings: &[String], error: &CaseError) -> SweepError {
    SweepError {
        message: format!(
            "{error}\n\nThat is at the point {}. No point was solved",
            label(settings)
        ),
        is_system: error.is_system(),
    }
}
