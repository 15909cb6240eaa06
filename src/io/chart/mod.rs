//! Line charts as SVG, and the axes and the text that the report's pictures share with them.

mod axis;
mod frame;
mod line_chart;
pub mod svg;

pub use axis::{Axis, Tick, extremes};
pub use frame::{Axes, Frame};
pub use line_chart::{Chart, Curve, LineStyle, MOST_CURVES, WIDTH, coordinates};
