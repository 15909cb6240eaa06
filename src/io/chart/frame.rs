//! The box of a chart or a picture, with its axes and titles.

use super::axis::Tick;
use super::svg::{self, AXIS_COLOUR, IN_MEMORY, Painter, oversampled, stroke};
use crate::io::markup::printable;
use plotters::chart::ChartBuilder;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;
use std::ops::Range;

const GRID_COLOUR: RGBColor = RGBColor(0xe6, 0xe9, 0xee);
const TICK_LENGTH: f64 = 3.5;

/// A rectangle in the units of the drawing, with y downwards.
#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// What is written along the x and the y axis of a [`Frame`].
pub struct Axes<'a> {
    pub ticks: [Vec<Tick>; 2],
    /// An empty title is left out.
    pub titles: [&'a str; 2],
    /// Whether pale lines cross the box at each tick.
    pub has_grid: bool,
}

impl Frame {
    /// The room above the box for its title, and below it for the ticks and the title of x.
    pub const ABOVE: f64 = 28.0;
    pub const BELOW: f64 = 40.0;

    /// The point at the fractions `x` and `y` of the axes, from the bottom left corner.
    pub fn at(&self, x: f64, y: f64) -> [f64; 2] {
        [
            self.left + x * self.width,
            self.top + (1.0 - y) * self.height,
        ]
    }

    /// The top left and the bottom right corner.
    pub fn corners(&self) -> [[f64; 2]; 2] {
        [self.at(0.0, 1.0), self.at(1.0, 0.0)]
    }

    /// The attributes that put an SVG element exactly over the box.
    pub fn attributes(&self) -> String {
        let Self {
            left,
            top,
            width,
            height,
        } = self;
        format!(r#"x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}""#)
    }

    pub fn title(&self, painter: &Painter, title: &str) {
        painter.text(
            [self.left, self.top - 14.0],
            HPos::Left,
            &svg::bold(12.5),
            title,
        );
    }

    /// Draws the grid, the ticks with their labels, the titles of the axes and the box.
    pub fn axes(&self, painter: &Painter, axes: &Axes) {
        let below = Self::BELOW - 4.0;
        let size = [self.left + self.width, self.height + below].map(oversampled);
        let area = painter
            .area()
            .shrink((0, oversampled(self.top)), (size[0], size[1]));
        let mut chart = ChartBuilder::on(&area)
            .y_label_area_size(oversampled(self.left))
            .x_label_area_size(oversampled(below))
            .build_cartesian_2d(UnitAxis(&axes.ticks[0]), UnitAxis(&axes.ticks[1]))
            .expect(IN_MEMORY);
        let mut mesh = chart.configure_mesh();
        mesh.label_style(svg::plain())
            .axis_style(stroke(AXIS_COLOUR, 1.0))
            .bold_line_style(stroke(GRID_COLOUR, 1.0))
            .set_all_tick_mark_size(oversampled(TICK_LENGTH))
            .x_desc(printable(&svg::truncated(
                axes.titles[0],
                self.width + 60.0,
            )));
        if !axes.titles[1].is_empty() {
            mesh.y_desc(printable(axes.titles[1]));
        }
        if !axes.has_grid {
            mesh.disable_mesh();
        }
        mesh.draw().expect(IN_MEMORY);
        painter.rectangle(self.corners(), stroke(AXIS_COLOUR, 1.0));
    }
}

/// An axis from 0 to 1 for plotters, with ticks that are already chosen. plotters' own choice of ticks
/// has absolute tolerances, which fail for values as small as the density of a rarefied gas.
struct UnitAxis<'a>(&'a [Tick]);

impl Ranged for UnitAxis<'_> {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, fraction: &f64, (start, end): (i32, i32)) -> i32 {
        start + (fraction * f64::from(end - start)).round() as i32
    }

    /// There are no minor ticks.
    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match hint.weight().allow_light_points() {
            true => Vec::new(),
            false => self.0.iter().map(|tick| tick.0).collect(),
        }
    }

    fn range(&self) -> Range<f64> {
        0.0..1.0
    }
}

impl ValueFormatter<f64> for UnitAxis<'_> {
    fn format_ext(&self, fraction: &f64) -> String {
        let tick = self.0.iter().find(|tick| tick.0 == *fraction);
        tick.map_or_else(String::new, |tick| printable(&tick.1))
    }
}
