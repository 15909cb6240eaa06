//! Reads errors and warnings from Gmsh's log. Neither its exit code nor the mesh that it writes
//! shows reliably whether it failed.

use crate::base::text;
use crate::mesh::error::{Location, ReadError};
use std::path::Path;

/// The number of errors, and of warnings, that are shown. Later ones mostly follow from the first.
const MOST_SHOWN: usize = 5;

/// The most characters of a message, or of a line of the script.
const LONGEST_LINE: usize = 300;

/// The starts of the lines of Gmsh's closing summary, which it also labels as errors or warnings.
const SUMMARY: [&str; 3] = [
    "-----",
    "Mesh generation error summary",
    "Check the full log",
];

/// The prefix of the names of the alerts of OpenCASCADE's Boolean operations.
const ALERT: &str = "BOPAlgo_Alert";

/// The alerts that say nothing of the mesh, whose cells are oriented and checked after it is read.
const HARMLESS_ALERTS: [&str; 1] = ["UnableToOrientTheShape"];

/// Gmsh's output.
pub struct Log {
    pub text: String,
    /// Gmsh's exit status or error code, if it failed.
    pub failure: Option<String>,
}

impl Log {
    /// The warnings about the script `geo` as whole sentences, if there was no error.
    pub fn warnings(&self, geo: &Path) -> Result<Vec<String>, ReadError> {
        let mut errors = self.messages("Fatal");
        errors.extend(self.messages("Error"));
        if !errors.is_empty() {
            return Err(error(&errors, geo));
        }
        if let Some(failure) = &self.failure {
            let last = self.text.lines().rfind(|line| !line.trim().is_empty());
            let last = last.map_or(String::new(), |line| format!(", after `{}`", plain(line)));
            return Err(ReadError::new(
                format!("Gmsh ended with {failure}{last}"),
                "run `gmsh -3` on it to see how far it gets. Another version of Gmsh may do better",
            ));
        }
        let warnings = self.messages("Warning").into_iter().take(MOST_SHOWN);
        let sentence = |warning| format!("Gmsh warns of {}: {warning}.", geo.display());
        Ok(warnings.map(sentence).collect())
    }

    /// The distinct messages with this label, up to one more than are shown.
    fn messages(&self, label: &str) -> Vec<String> {
        let mut messages = Vec::new();
        for line in self.text.lines().map(without_colours) {
            let labelled = line.strip_prefix(label).map(str::trim_start);
            let message = labelled.and_then(|rest| Some(rest.strip_prefix(':')?.trim().to_owned()));
            let is_new = |message: &String| !is_summary(message) && !messages.contains(message);
            if let Some(message) = message.and_then(in_plain_words).filter(is_new) {
                messages.push(message);
            }
            if messages.len() > MOST_SHOWN {
                break;
            }
        }
        messages
    }
}

fn is_summary(message: &str) -> bool {
    let counted = message.trim_start_matches(|digit: char| digit.is_ascii_digit());
    SUMMARY.iter().any(|start| message.starts_with(start))
        || [" warning", " error"].contains(&counted.trim_end_matches('s'))
}

/// A message that is not too long to show, with the alerts of OpenCASCADE in words. It is `None` if it holds only
/// [`HARMLESS_ALERTS`].
fn in_plain_words(message: String) -> Option<String> {
    let mut parts = message.split(ALERT);
    let operation = parts.next()?.trim_end_matches([' ', '-']);
    let mut alerts: Vec<&str> = parts
        .filter_map(|part| part.split_whitespace().next())
        .collect();
    if alerts.is_empty() {
        return Some(plain(&message));
    }
    alerts.retain(|alert| !HARMLESS_ALERTS.contains(alert));
    alerts.sort_unstable();
    alerts.dedup();
    let words = |letter: char| match letter.is_uppercase() {
        true => format!(" {}", letter.to_lowercase()),
        false => letter.into(),
    };
    let causes: String = alerts.join(",").chars().map(words).collect();
    (!alerts.is_empty()).then(|| plain(&format!(
        "a Boolean operation ({operation}) met this in the geometry:{causes}. Check the size of each boundary \
         with `augks mesh`, and mend the solid in its CAD program if one is wrong"
    )))
}

/// A line without colours or other control characters, and not too long to show.
fn plain(line: &str) -> String {
    without_colours(line).chars().take(LONGEST_LINE).collect()
}

fn without_colours(line: &str) -> String {
    let mut pieces = line.split('\x1b');
    let first = pieces.next();
    let uncoloured = pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, rest)| rest));
    let characters = first.into_iter().chain(uncoloured).flat_map(str::chars);
    let line: String = characters.collect();
    line.replace(char::is_control, " ").trim_end().to_owned()
}

/// The file and the line of a message such as `'body.geo', line 3: syntax error`.
fn location(message: &str) -> Option<(&Path, usize)> {
    let (file, rest) = message.strip_prefix('\'')?.split_once("', line ")?;
    let line = rest.split(':').next()?.trim().parse().ok()?;
    Some((Path::new(file), line))
}

/// The line of the script that a message is about.
fn quotation(message: &str) -> Option<String> {
    let (file, number) = location(message)?;
    let bytes = text::read_start(file, 1 << 24).ok()?.0;
    let script = text::with_line_feeds(&text::decode(&bytes));
    let line = script.lines().nth(number.checked_sub(1)?)?;
    Some(format!("\n    {number:4} | {}", plain(line)))
}

fn error(errors: &[String], geo: &Path) -> ReadError {
    let mut cause = String::from("Gmsh cannot mesh it:");
    for error in errors.iter().take(MOST_SHOWN) {
        cause += &format!("\n    {error}{}", quotation(error).unwrap_or_default());
    }
    if errors.len() > MOST_SHOWN {
        cause += "\n    and more";
    }
    let first = errors.iter().find_map(|error| location(error));
    let remedy = match first {
        Some(_) => {
            "mend the first error, as the rest may follow from it. A missing `;` is reported at the \
             next line"
        }
        None => "open the script in Gmsh, to see the parts that these errors name",
    };
    ReadError {
        location: match first {
            Some((file, line)) if file.ends_with(geo) => Location::Line(line),
            _ => Location::WholeFile,
        },
        ..ReadError::new(cause, remedy)
    }
}
