//! The notation of case files: a RON reader that keeps the place of every value, and its diagnostics.

pub mod error;
pub mod item;
pub mod quotes;
pub mod syntax;
