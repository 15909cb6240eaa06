//! Mistakes in a case, and how they are shown.

use std::cell::{Cell, RefCell};
use std::fmt::Write;

/// The most mistakes that one message spells out.
const MOST_SHOWN: usize = 30;

/// The most choices that a remedy lists.
const MOST_CHOICES: usize = 50;

/// The most characters of a cause or a remedy. Only a text of the user's can make one so long.
const LONGEST_TEXT: usize = 5000;

/// The most characters shown on each side of a mistake.
const CONTEXT: usize = 80;

/// A case that cannot be solved. It displays as each mistake's place, cause and remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct CaseError {
    message: String,
    /// Whether the system refused something, and the case is not to blame.
    pub is_system: bool,
}

impl CaseError {
    pub fn new(message: String) -> Self {
        Self {
            message,
            is_system: false,
        }
    }
}

/// A text that settings come from: the case file, or one `--set`.
pub struct Source {
    /// The file's path, or `None` for a `--set`.
    pub file: Option<String>,
    pub text: String,
}

/// A stretch of bytes in one [`Source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// 0 for the case file, and then each `--set` in turn.
    pub source: usize,
    pub start: usize,
    pub end: usize,
}

/// One thing to mend.
#[derive(Debug)]
pub struct Mistake {
    span: Span,
    cause: String,
    remedy: String,
}

impl Mistake {
    pub fn new(span: Span, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            span,
            cause: abridged(cause.into()),
            remedy: abridged(remedy.into()),
        }
    }

    /// `file:line:column: cause`, the line with carets under the mistake, and the remedy.
    fn show(&self, source: &Source) -> String {
        let Span { start, end, .. } = self.span;
        let before = source.text[..start].rsplit('\n').next().unwrap_or_default();
        let after = source.text[start..].split('\n').next().unwrap_or_default();
        let column = before.chars().count();
        let (place, gutter) = match &source.file {
            Some(file) => {
                let line = source.text[..start].split('\n').count();
                (format!("{file}:{line}:{}", column + 1), format!("{line:4}"))
            }
            None => ("--set".to_string(), " ".repeat(4)),
        };
        let shown = before.chars().skip(column.saturating_sub(CONTEXT));
        let shown: String = shown
            .chain(after.chars().take(CONTEXT))
            .map(|character| {
                if character.is_control() {
                    ' '
                } else {
                    character
                }
            })
            .collect();
        let carets = after[..after.len().min(end - start)]
            .chars()
            .count()
            .clamp(1, CONTEXT);
        format!(
            "{place}: {}\n{gutter} | {}\n{} | {}{}\n  help: {}",
            self.cause,
            shown.trim_end(),
            " ".repeat(gutter.len()),
            " ".repeat(column.min(CONTEXT)),
            "^".repeat(carets),
            self.remedy
        )
    }
}

/// A `text` of at most [`LONGEST_TEXT`] characters and an ellipsis.
fn abridged(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// Gathers mistakes and warnings, so that the user hears of them all at once.
#[derive(Default)]
pub struct Report {
    mistakes: RefCell<Vec<Mistake>>,
    warnings: RefCell<Vec<String>>,
    /// Whether one of the mistakes is the system's.
    pub blames_system: Cell<bool>,
}

impl Report {
    pub fn add(&self, mistake: Mistake) {
        self.mistakes.borrow_mut().push(mistake);
    }

    pub fn warn(&self, warning: impl Into<String>) {
        self.warnings.borrow_mut().push(warning.into());
    }

    /// For an unknown `word`, the likeliest of `choices`, and a remedy that names it and lists them.
    /// The search is slow, so it stops once there are more mistakes than will be shown.
    pub fn suggest<'a>(
        &self,
        word: &str,
        what: &str,
        choices: &[&'a str],
    ) -> (Option<&'a str>, String) {
        let mut all = format!(
            "{what} are `{}`",
            choices[..choices.len().min(MOST_CHOICES)].join("`, `")
        );
        if choices.len() > MOST_CHOICES {
            let _ = write!(all, " and {} more", choices.len() - MOST_CHOICES);
        }
        let is_shown = self.mistakes.borrow().len() < MOST_SHOWN;
        match is_shown.then(|| closest(word, choices)).flatten() {
            Some(best) => (Some(best), format!("did you mean `{best}`? ({all})")),
            None => (None, all),
        }
    }

    pub fn is_clean(&self) -> bool {
        self.mistakes.borrow().is_empty()
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }

    /// The mistakes in the order in which they were written.
    pub fn into_error(self, sources: &[Source]) -> CaseError {
        let mut mistakes = self.mistakes.into_inner();
        mistakes.sort_by_key(|mistake| mistake.span);
        let shown: Vec<String> = mistakes
            .iter()
            .take(MOST_SHOWN)
            .map(|mistake| mistake.show(&sources[mistake.span.source]))
            .collect();
        let mut message = shown.join("\n\n");
        if mistakes.len() > MOST_SHOWN {
            let _ = write!(
                message,
                "\n\nand {} more mistakes",
                mistakes.len() - MOST_SHOWN
            );
        }
        CaseError {
            message,
            is_system: self.blames_system.get(),
        }
    }
}

/// The choice that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, choices: &[&'a str]) -> Option<&'a str> {
    let lowered = |text: &str| -> String {
        text.chars()
            .take(CONTEXT)
            .flat_map(char::to_lowercase)
            .collect()
    };
    let word = lowered(word);
    let likeness = |choice: &str| {
        let choice = lowered(choice);
        let is_abbreviated = word.len() > 1 && choice.starts_with(&word)
            || word.len() > 3 && choice.ends_with(&word);
        let floor = if is_abbreviated { 0.6 } else { 0.0 };
        strsim::normalized_damerau_levenshtein(&word, &choice).max(floor)
    };
    let scored = choices.iter().map(|&choice| (likeness(choice), choice));
    let (score, best) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score >= 0.6).then_some(best)
}
