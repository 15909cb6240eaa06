//! Reconstruction, fluxes and boundaries.

mod boundary;
mod closure;
mod domain;
mod echo;
mod gks;
mod hoop;
mod idle;
mod image;
mod inlet;
mod local;
mod reconstruction;
mod region;
mod residual;
mod route;
mod scattered;
mod standing;
mod stencil;
mod sweep;
mod tally;
mod transport;
mod ugks;
mod weights;

pub use boundary::Boundary;
pub use domain::{Domain, Interface, Opposite};
pub use gks::Gks;
pub use reconstruction::{Order, Profile, gradient};
pub use region::Region;
use tally::Tally;
pub use transport::{Equation, Source, Task, Transport};
pub use ugks::{Sources, Terms, explicit_share, shakhov};
