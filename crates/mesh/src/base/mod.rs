//! What every layer uses: vectors, units, number formats, text files, threads and ranks.

#[allow(unsafe_code, reason = "a prefetch takes a pointer")]
pub mod cache;
pub mod checkpoint;
pub mod comm;
mod format;
mod nearest;
pub mod sort;
pub mod text;
#[expect(unsafe_code, reason = "threads write to their own parts of one list")]
pub mod threads;
mod units;
mod vector;

pub use format::{components, figure, position, rough, short};
pub use nearest::{BoxTree, pair};
pub use units::Units;
pub use vector::Vec3;
