//! The notation of case files: a RON reader that keeps the location of every value, and its
//! diagnostics.

mod commas;
pub mod error;
pub mod item;
pub mod literal;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod value;
