//! Reads `summary.json`.

use crate::base::text::read_file;
use crate::io::names::SUMMARY_JSON;
use crate::results::Summary;
use std::path::Path;

pub const SUMMARY_LIMIT_MB: u64 = 16;

/// The `summary.json` in `folder`.
pub fn read_summary(folder: &Path) -> Result<Summary, String> {
    let bytes = read_file(&folder.join(SUMMARY_JSON), SUMMARY_LIMIT_MB)?;
    let summary: Summary =
        serde_json::from_slice(&bytes).map_err(|error| format!("it is damaged: {error}"))?;
    match summary {
        Summary {
            format: 1,
            dimension: 1..=3,
            ..
        } => Ok(summary),
        Summary { format: 1, .. } => Err("its dimension is not 1, 2 or 3".into()),
        Summary { format, .. } => Err(format!(
            "it has format {format}, and this augks reads format 1"
        )),
    }
}
