//! Live progress on standard error.

use super::console::note;
use augks::{Progress, Stage};
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

const TERMINAL_PERIOD: Duration = Duration::from_millis(100);
const LOG_PERIOD: Duration = Duration::from_secs(2);

/// The widest line that does not wrap on a standard terminal, where wrapping would scroll.
const TERMINAL_WIDTH: usize = 79;

/// The time that remains is shown once the steps have taken this long.
const LONG_RUN: Duration = Duration::from_secs(1);

/// A phrase for how long the time that is `left` will take, if the time that is `done` took `elapsed`.
fn time_left(elapsed: Duration, done: f64, left: f64) -> Option<String> {
    let seconds = elapsed.as_secs_f64() * left / done;
    let units = [
        (172_800.0, 86_400.0, "days"),
        (7200.0, 3600.0, "h"),
        (120.0, 60.0, "min"),
        (0.0, 1.0, "s"),
    ];
    let (_, size, unit) = units.into_iter().find(|&(least, ..)| seconds > least)?;
    (elapsed >= LONG_RUN && seconds.is_finite())
        .then(|| format!(", {:.0} {unit} left", (seconds / size).ceil()))
}

/// One line that updates on a terminal, or a plain line now and then in a log. The first iteration
/// of each stage and the last of the run are always shown.
pub struct ProgressLine {
    on_terminal: bool,
    start: Instant,
    last_shown: Option<(Instant, Stage)>,
    /// The end time of a transient run.
    end_time: Option<f64>,
    /// When the first step ended, and the time that it reached.
    first_step: Option<(Instant, f64)>,
    /// The newest iteration, while it has not been shown.
    pending: Option<Progress>,
}

impl ProgressLine {
    pub fn start(end_time: Option<f64>) -> Self {
        let on_terminal = io::stderr().is_terminal();
        Self {
            on_terminal,
            start: Instant::now(),
            last_shown: None,
            end_time,
            first_step: None,
            pending: None,
        }
    }

    pub fn update(&mut self, progress: &Progress) {
        let stage = progress.stage;
        self.first_step
            .get_or_insert_with(|| (Instant::now(), progress.time));
        self.pending = Some(progress.clone());
        let period = if self.on_terminal {
            TERMINAL_PERIOD
        } else {
            LOG_PERIOD
        };
        if self
            .last_shown
            .is_none_or(|(time, shown)| shown != stage || time.elapsed() >= period)
        {
            self.last_shown = Some((Instant::now(), stage));
            self.show_pending();
        }
    }

    /// Leaves the last iteration in view, and the cursor on a new line.
    pub fn finish(mut self) {
        self.show_pending();
        if self.on_terminal && self.last_shown.is_some() {
            note("");
        }
    }

    fn line(&self, progress: &Progress) -> String {
        let Progress {
            stage,
            iteration,
            time,
            residual,
            kinetic_cells,
            cd,
            ..
        } = *progress;
        let place = match self.end_time {
            Some(end) => {
                let percent = (100.0 * (time / end)).floor();
                let left = self
                    .first_step
                    .and_then(|(at, first)| time_left(at.elapsed(), time - first, end - time));
                let left = left.unwrap_or_default();
                format!("step {iteration:>6}  t {time:<9.3e} {percent:>3}%{left}")
            }
            None => format!("{stage:<9} {iteration:>5}  residual {residual:<8.2e}"),
        };
        let drag = cd.map(|cd| format!("  cd {cd:.5}")).unwrap_or_default();
        let seconds = self.start.elapsed().as_secs();
        format!("{place}  kinetic cells {kinetic_cells:<6}{drag}  {seconds} s")
    }

    fn show_pending(&mut self) {
        match self.pending.take().map(|progress| self.line(&progress)) {
            Some(line) if self.on_terminal => {
                let line = format!("\r{line:<TERMINAL_WIDTH$.TERMINAL_WIDTH$}");
                let _ = io::stderr().write_all(line.as_bytes());
            }
            Some(line) => note(line),
            None => {}
        }
    }
}
