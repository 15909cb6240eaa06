//! Live progress on standard error.

use super::note;
use augks::{Progress, Stage};
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

const TERMINAL_PERIOD: Duration = Duration::from_millis(100);
const LOG_PERIOD: Duration = Duration::from_secs(2);

/// The widest line that does not wrap on a standard terminal, where wrapping would scroll.
const TERMINAL_WIDTH: usize = 79;

/// One line that updates on a terminal, or a plain line now and then in a log. The first iteration
/// of each stage and the last of the run are always shown.
pub struct Meter {
    on_terminal: bool,
    start: Instant,
    last_shown: Option<(Instant, Stage)>,
    /// The newest line, while it has not been shown.
    pending: Option<String>,
}

impl Meter {
    pub fn start() -> Self {
        let on_terminal = io::stderr().is_terminal();
        Self {
            on_terminal,
            start: Instant::now(),
            last_shown: None,
            pending: None,
        }
    }

    pub fn update(&mut self, progress: &Progress) {
        let Progress {
            stage,
            iteration,
            residual,
            kinetic_cells,
            cd,
            ..
        } = *progress;
        let drag = cd.map(|cd| format!("  cd {cd:.5}")).unwrap_or_default();
        self.pending = Some(format!(
            "{stage:<9} {iteration:>5}  residual {residual:<8.2e}  \
             kinetic cells {kinetic_cells:<6}{drag}  {} s",
            self.start.elapsed().as_secs()
        ));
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

    fn show_pending(&mut self) {
        match self.pending.take() {
            Some(line) if self.on_terminal => {
                let line = format!("\r{line:<TERMINAL_WIDTH$.TERMINAL_WIDTH$}");
                let _ = io::stderr().write_all(line.as_bytes());
            }
            Some(line) => note(line),
            None => {}
        }
    }
}
