//! What a sweep writes beside the folders of its points: `sweep.csv`, and its plot `sweep.svg`.

mod files;
mod folder_name;
mod plot;
mod record;
mod table;

pub use files::SweepFiles;
pub use folder_name::point_folder;
pub use record::{PointRecord, as_number};
