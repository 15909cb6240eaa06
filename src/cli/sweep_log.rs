//! The progress of a sweep, on standard error.

use super::console::note;
use super::outcome::place;
use super::progress::ProgressLine;
use augks::{Status, SweepEvent, SweepPoint, SweepStart};
use std::path::Path;

pub struct SweepLog<'a> {
    folder: &'a Path,
    points: usize,
    quiet: bool,
    /// The number of points that are done.
    done: usize,
    progress_line: Option<ProgressLine>,
}

/// The settings of `point`. Control characters are replaced, so that they do not reach the
/// terminal.
fn label(point: &SweepPoint) -> String {
    point.settings().join(" ").replace(char::is_control, " ")
}

impl<'a> SweepLog<'a> {
    pub fn new(folder: &'a Path, points: usize, quiet: bool) -> Self {
        Self {
            folder,
            points,
            quiet,
            done: 0,
            progress_line: None,
        }
    }

    pub fn report(&mut self, event: SweepEvent) {
        if let SweepEvent::Progress(progress) = event {
            return self
                .progress_line
                .iter_mut()
                .for_each(|progress_line| progress_line.update(progress));
        }
        if let Some(progress_line) = self.progress_line.take() {
            progress_line.finish();
        }
        match event {
            SweepEvent::SetAside(aside) if !self.quiet => {
                note(format_args!(
                    "Moved the earlier results to {}",
                    aside.display()
                ));
            }
            SweepEvent::Started {
                point,
                start,
                end_time,
                ..
            } => {
                let how = match start {
                    SweepStart::From(neighbour) => format!("starting from {}", label(neighbour)),
                    SweepStart::Resumed => "resuming".into(),
                    SweepStart::Again(Status::Diverged) => "diverged, so starting afresh".into(),
                    SweepStart::Again(_) => "not converged, so starting afresh".into(),
                    _ => "starting afresh".into(),
                };
                self.print(point, &how);
                self.progress_line = (!self.quiet).then(|| ProgressLine::start(end_time));
            }
            SweepEvent::Skipped(point) => self.close(point, "skipped, since it has its answer"),
            SweepEvent::Ended(point) => {
                let seconds = point.summary().map_or(0.0, |summary| summary.seconds);
                self.close(point, &format!("done in {seconds:.1} s"));
            }
            _ => {}
        }
    }

    fn print(&self, point: &SweepPoint, words: &str) {
        if !self.quiet {
            note(format_args!(
                "[{}/{}] {}: {words}",
                self.done + 1,
                self.points,
                label(point)
            ));
        }
    }

    /// Prints the warnings of `point`, and then the words `success` or what went wrong.
    fn close(&mut self, point: &SweepPoint, success: &str) {
        let (label, folder) = (label(point), point.folder(self.folder));
        let folder = folder.display();
        if let Some(failure) = point.failure() {
            note(format_args!("error: {label}: {failure}"));
        }
        if let Some(summary) = point.summary() {
            for warning in &summary.warnings {
                note(format_args!("warning: {label}: {warning}"));
            }
            let residual = summary.residual;
            match summary.status {
                Status::NotConverged => note(format_args!(
                    "warning: {label}: not converged: the residual is {residual:.2e}. Its results so far are in {folder}"
                )),
                Status::Diverged => note(format_args!(
                    "error: {label}: diverged{}. The last valid state is in {folder}. Make the mesh finer and \
                     smoother there, and check the nearest boundary condition",
                    point
                        .divergence()
                        .map(|at| format!(" {}", place(&at, summary.dimension)))
                        .unwrap_or_default()
                )),
                Status::OutOfMemory => note(format_args!("error: {label}: out of memory")),
                Status::Interrupted => self.print(point, "interrupted"),
                _ => self.print(point, success),
            }
        }
        self.done += 1;
    }
}
