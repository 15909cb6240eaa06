//! Line charts, as SVG.

mod axis;
pub mod frame;

pub use axis::{Axis, extremes};

use super::markup::put;
use frame::{Frame, Tick, breadth, fitted, write};

pub const WIDTH: f64 = 356.0;
const PLOT_HEIGHT: f64 = 196.0;
const LEGEND_LINE: f64 = 16.0;

/// They stay apart for readers with any common colour blindness.
const COLOURS: [&str; 6] = [
    "#1565b0", "#d9570f", "#13876b", "#b5519a", "#c79a00", "#4a5361",
];
const DASHES: [&str; 3] = ["none", "6 3", "2 3"];

/// The most curves that a legend can tell apart.
pub const MOST_CURVES: usize = COLOURS.len() * DASHES.len();

/// A longer curve is drawn by the extremes of so many stretches.
const STRETCHES: usize = 300;

/// How a curve is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Pen {
    Line,
    Dots,
    LineAndDots,
    /// A grey dashed line, for a bound.
    Guide,
}

/// Points in order. One that is not finite breaks the line.
pub struct Curve {
    /// For the legend, unless it is empty.
    pub name: String,
    pub points: Vec<[f64; 2]>,
    pub pen: Pen,
}

impl Curve {
    pub fn line(name: &str, x: &[f64], y: &[f64]) -> Self {
        Self {
            name: name.into(),
            points: x.iter().zip(y).map(|(&x, &y)| [x, y]).collect(),
            pen: if x.len() == 1 { Pen::Dots } else { Pen::Line },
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
    /// On linear axes that hold the curves.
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

    /// An `<svg>` element, and its height.
    pub fn drawn(&self) -> (String, f64) {
        let (x, y) = (self.x.padded(0.03), self.y.padded(0.05));
        let up = y.ticks(7);
        let left = up
            .iter()
            .map(|tick| breadth(&tick.1) + 10.0)
            .fold(46.0, f64::max);
        let frame = Frame {
            left,
            top: Frame::ABOVE,
            width: WIDTH - left - 16.0,
            height: PLOT_HEIGHT,
        };
        let ticks = [self.ticks_along(x, frame.width), up];
        let mut body = String::new();
        frame.title(&mut body, &self.title);
        frame.grid(&mut body, &ticks);
        // An inner drawing cuts off what leaves the box.
        put!(body, "<svg {}>", frame.place());
        let inner = Frame {
            left: 0.0,
            top: 0.0,
            ..frame
        };
        for (number, curve) in self.curves.iter().enumerate() {
            let near = |fraction: f64| fraction.clamp(-20.0, 20.0);
            let place = |[a, b]: [f64; 2]| inner.at(near(x.fraction(a)), near(y.fraction(b)));
            let points: Vec<_> = thinned(&curve.points).into_iter().map(place).collect();
            draw(&mut body, &points, curve.pen, number);
        }
        body += "</svg>";
        frame.axes(&mut body, &ticks, &self.x_title);
        let height = self.legend(&mut body, &frame);
        (
            frame::opening(WIDTH, height, &self.title) + &body + "</svg>",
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
            .map(|(place, name)| (x.fraction(place as f64), fitted(name, room)))
            .collect()
    }

    /// Writes the names under the chart, and returns the height of the whole.
    fn legend(&self, svg: &mut String, frame: &Frame) -> f64 {
        const SAMPLE: f64 = 24.0;
        let (mut x, mut y) = (WIDTH, frame.top + frame.height + Frame::BELOW - 6.0);
        for (number, curve) in self.curves.iter().enumerate() {
            let name = fitted(&curve.name, frame.width - SAMPLE);
            if name.is_empty() {
                continue;
            }
            if x + SAMPLE + breadth(&name) > WIDTH {
                (x, y) = (frame.left, y + LEGEND_LINE);
            }
            draw(
                svg,
                &[[x + 2.0, y - 4.0], [x + 18.0, y - 4.0]],
                curve.pen,
                number,
            );
            write(svg, [x + SAMPLE, y], "start", &name);
            x += SAMPLE + breadth(&name) + 6.0;
        }
        y + 8.0
    }
}

/// Draws the curve that is `number` in its chart.
fn draw(svg: &mut String, points: &[[f64; 2]], pen: Pen, number: usize) {
    let (colour, dashes, width) = match pen {
        Pen::Guide => ("#6b7482", "4 3", 1.0),
        _ => (
            COLOURS[number % COLOURS.len()],
            DASHES[number / COLOURS.len() % DASHES.len()],
            1.7,
        ),
    };
    let (mut line, mut dots) = (String::new(), String::new());
    for stretch in points.split(|[x, y]| !(x + y).is_finite()) {
        for (place, [x, y]) in stretch.iter().enumerate() {
            if pen != Pen::Dots {
                put!(line, "{}{x:.1} {y:.1}", if place == 0 { "M" } else { "L" });
            }
            if matches!(pen, Pen::Dots | Pen::LineAndDots) || stretch.len() == 1 {
                put!(dots, "M{x:.1} {y:.1}h0");
            }
        }
    }
    let dot = if points.len() > 60 { 3.0 } else { 6.0 };
    for (path, width, dashes, cap) in [(line, width, dashes, "butt"), (dots, dot, "none", "round")]
    {
        if !path.is_empty() {
            put!(
                svg,
                r#"<path fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linecap="{cap}" stroke-linejoin="round" d="{path}"/>"#
            );
        }
    }
}

/// Few enough points to keep the file small, with every peak, break and end among them.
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
            Pen::Line,
            0,
        );
        assert!(svg.contains(r#"d="M0.0 0.0L1.0 1.0M3.0 3.0""#) && svg.contains("M3.0 3.0h0"));
    }
}
