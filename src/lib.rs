//! Gas flow from continuum to free-molecular, by the adaptive unified gas kinetic scheme.

mod case;
mod gas;
mod kinetic;
mod mesh;
mod scheme;
mod solver;
mod text;
