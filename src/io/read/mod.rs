//! Reads back the files that augks wrote. Each error is a phrase about the file, such as "it is empty".

mod history;
mod series;
mod summary;
mod surface;
mod vtu;

pub use history::{HistoryColumns, LoadColumn};
pub use series::snapshots;
pub use summary::{SUMMARY_LIMIT_MB, read_summary};
pub use surface::{Wall, Walls};
pub use vtu::{Cells, VTU_LIMIT_MB, Vtu};
