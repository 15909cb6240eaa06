//! `report.html`: a folder of results as one page, with no scripts and nothing to fetch.

mod convergence;
mod flow;
mod overview;
mod page;
mod palette;
mod picture;
mod profiles;
mod quantities;
mod raster;
mod slice;
mod solid;
mod stored;
mod streamlines;
mod view;
mod walls;
mod write;

pub use write::write_report;
