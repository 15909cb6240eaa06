//! A chart of curves, with a legend below it.

use super::axis::{Axis, Tick};
use super::frame::{Axes, Frame};
use super::svg::{self, stroke, text_width, truncated};
use crate::io::markup::put;
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

pub const WIDTH: f64 = 356.0;
const PLOT_HEIGHT: f64 = 196.0;
const LEGEND_LINE: f64 = 16.0;

/// Readers with any common colour blindness can tell these colours apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0x15, 0x65, 0xb0),
    RGBColor(0xd9, 0x57, 0x0f),
    RGBColor(0x13, 0x87, 0x6b),
    RGBColor(0xb5, 0x51, 0x9a),
    RGBColor(0xc7, 0x9a, 0x00),
    RGBColor(0x4a, 0x53, 0x61),
];
const GUIDE_COLOUR: RGBColor = RGBColor(0x6b, 0x74, 0x82);

/// The lengths of a dash and of a gap, for each round of the colours.
const DASHES: [[f64; 2]; 3] = [[0.0, 0.0], [6.0, 3.0], [2.0, 3.0]];

/// The most curves that a legend can tell apart.
pub const MOST_CURVES: usize = COLOURS.len() * DASHES.len();

/// A curve with more points than this is cut into this many stretches, and only their extremes are
/// drawn.
const STRETCHES: usize = 300;

/// How a curve is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum LineStyle {
    Line,
    Dots,
    LineAndDots,
    /// A grey dashed line, for a bound.
    Guide,
}

/// A curve through points in order. A point that is not finite breaks the line.
pub struct Curve {
    /// The name in the legend. A curve with an empty name is not listed.
    pub name: String,
    pub points: Vec<[f64; 2]>,
    pub style: LineStyle,
}

impl Curve {
    pub fn line(name: &str, x: &[f64], y: &[f64]) -> Self {
        Self {
            name: name.into(),
            points: x.iter().zip(y).map(|(&x, &y)| [x, y]).collect(),
            style: if x.len() == 1 {
                LineStyle::Dots
            } else {
                LineStyle::Line
            },
        }
    }
}

/// Coordinate `axis` of every point of `curves`.
pub fn coordinates(curves: &[Curve], axis: usize) -> impl Iterator<Item = f64> {
    curves
        .iter()
        .flat_map(|curve| &curve.points)
        .map(move |point| point[axis])
}

pub struct Chart {
    /// The quantity on y, with its unit.
    pub title: String,
    pub x_title: String,
    pub x: Axis,
    pub y: Axis,
    /// The labels of x = 0, 1 and so on, in place of numbers.
    pub categories: Vec<String>,
    pub curves: Vec<Curve>,
}

impl Chart {
    /// A chart on linear axes that hold the curves.
    pub fn new(title: &str, x_title: &str, curves: Vec<Curve>) -> Self {
        Self {
            title: title.into(),
            x_title: x_title.into(),
            x: Axis::linear(coordinates(&curves, 0)),
            y: Axis::linear(coordinates(&curves, 1)),
            categories: Vec::new(),
            curves,
        }
    }

    pub fn svg(&self) -> String {
        self.drawn().0
    }

    /// The chart as an `<svg>` element, and its height.
    pub fn drawn(&self) -> (String, f64) {
        let (x, y) = (self.x.padded(0.03), self.y.padded(0.05));
        let up = y.ticks(7);
        let left = up
            .iter()
            .map(|tick| text_width(&tick.1) + 10.0)
            .fold(46.0, f64::max);
        let frame = Frame {
            left,
            top: Frame::ABOVE,
            width: WIDTH - left - 16.0,
            height: PLOT_HEIGHT,
        };
        let axes = Axes {
            ticks: [self.ticks_along(x, frame.width), up],
            titles: [&self.x_title, ""],
            has_grid: true,
        };
        let mut body = String::new();
        svg::draw(&mut body, &mut |painter| {
            frame.title(painter, &self.title);
            frame.axes(painter, &axes);
        });
        // A nested drawing clips the curves to the box.
        put!(body, "<svg {}>", frame.attributes());
        let inner = Frame {
            left: 0.0,
            top: 0.0,
            ..frame
        };
        for (number, curve) in self.curves.iter().enumerate() {
            let near = |fraction: f64| fraction.clamp(-20.0, 20.0);
            let place = |[a, b]: [f64; 2]| inner.at(near(x.fraction(a)), near(y.fraction(b)));
            let points: Vec<_> = thinned(&curve.points).into_iter().map(place).collect();
            draw(&mut body, &points, curve.style, number);
        }
        body += "</svg>";

        let height = self.legend(&mut body, &frame);
        (
            svg::start_tag(WIDTH, height, &self.title) + &body + "</svg>",
            height,
        )
    }

    fn ticks_along(&self, x: Axis, length: f64) -> Vec<Tick> {
        if self.categories.is_empty() {
            return x.ticks_along(length);
        }
        let stride = self.categories.len().div_ceil(8);
        let room = stride as f64 * length / self.categories.len() as f64;
        let labels = self.categories.iter().enumerate().step_by(stride);
        labels
            .map(|(place, name)| (x.fraction(place as f64), truncated(name, room)))
            .collect()
    }

    /// Writes the names under the chart, and returns the height of the whole.
    fn legend(&self, svg: &mut String, frame: &Frame) -> f64 {
        const SAMPLE: f64 = 24.0;
        let (mut x, mut y) = (WIDTH, frame.top + frame.height + Frame::BELOW - 6.0);
        for (number, curve) in self.curves.iter().enumerate() {
            let name = truncated(&curve.name, frame.width - SAMPLE);
            if name.is_empty() {
                continue;
            }
            if x + SAMPLE + text_width(&name) > WIDTH {
                (x, y) = (frame.left, y + LEGEND_LINE);
            }
            draw(
                svg,
                &[[x + 2.0, y - 4.0], [x + 18.0, y - 4.0]],
                curve.style,
                number,
            );
            svg::draw(svg, &mut |painter| {
                painter.text([x + SAMPLE, y - 4.0], HPos::Left, &svg::plain(), &name)
            });
            x += SAMPLE + text_width(&name) + 6.0;
        }
        y + 8.0
    }
}

/// Draws a curve through `points`. Its `number` in the chart chooses its colour and its dashes.
fn draw(svg: &mut String, points: &[[f64; 2]], style: LineStyle, number: usize) {
    let (colour, dashes, width) = match style {
        LineStyle::Guide => (GUIDE_COLOUR, [4.0, 3.0], 1.0),
        _ => (
            COLOURS[number % COLOURS.len()],
            DASHES[number / COLOURS.len() % DASHES.len()],
            1.7,
        ),
    };
    let radius = if points.len() > 60 { 1.5 } else { 3.0 };
    svg::draw_dashed(svg, dashes, &mut |painter| {
        for stretch in points.split(|[x, y]| !(x + y).is_finite()) {
            if style != LineStyle::Dots && stretch.len() > 1 {
                painter.line(stretch, stroke(colour, width));
            }
            if matches!(style, LineStyle::Dots | LineStyle::LineAndDots) || stretch.len() == 1 {
                stretch
                    .iter()
                    .for_each(|&point| painter.dot(point, radius, colour));
            }
        }
    });
}

/// A subset of `points` that keeps the file small, and still has every peak, break and end.
fn thinned(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let kept = |stretch: &[[f64; 2]]| {
        let finite = || (0..stretch.len()).filter(|&place| stretch[place][1].is_finite());
        let by_height = |a: &usize, b: &usize| stretch[*a][1].total_cmp(&stretch[*b][1]);
        let gap = stretch.iter().position(|point| !point[1].is_finite());
        let ends = [Some(0), Some(stretch.len() - 1), gap];
        let peaks = [finite().min_by(by_height), finite().max_by(by_height)];
        let mut places: Vec<usize> = ends.into_iter().chain(peaks).flatten().collect();
        places.sort_unstable();
        places.dedup();
        places
            .into_iter()
            .map(|place| stretch[place])
            .collect::<Vec<_>>()
    };
    points
        .chunks(points.len().div_ceil(STRETCHES).max(1))
        .flat_map(kept)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_curve_is_thinned_and_keeps_its_peak_and_its_ends() {
        let point = |place: u32| [f64::from(place), f64::from(place == 654_321)];
        let kept = thinned(&(0..1_000_000).map(point).collect::<Vec<_>>());
        assert!(kept.len() <= 4 * STRETCHES);
        assert!(
            [0, 654_321, 999_999]
                .map(point)
                .iter()
                .all(|point| kept.contains(point))
        );
    }

    #[test]
    fn a_missing_point_breaks_the_line_and_a_lone_one_still_shows() {
        let mut svg = String::new();
        draw(
            &mut svg,
            &[[0.0, 0.0], [1.0, 1.0], [2.0, f64::NAN], [3.0, 3.0]],
            LineStyle::Line,
            0,
        );
        assert_eq!(svg.matches("<polyline").count(), 1);
        assert_eq!(svg.matches("<circle").count(), 1);
        assert!(svg.contains(r#"points="0,0 10,10 ""#) && svg.contains(r#"cx="30" cy="30""#));
    }
}
