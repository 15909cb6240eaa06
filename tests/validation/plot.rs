//! Draws the curves of a group of checks as one SVG file, with a panel for each.

use crate::checks::Check;
use crate::profile::Profile;

const PANEL: [f64; 2] = [300.0, 210.0];
/// The corners of a panel's frame: for x the left and the right, and for y the bottom and the top.
const FRAME: [[f64; 2]; 2] = [[55.0, 285.0], [185.0, 25.0]];
/// A reference with no more points than this is a table, and is drawn as points.
const TABLE: usize = 40;
const OURS: &str = "#d9531e";

/// None if no check has curves.
pub fn draw(checks: &[Check]) -> Option<String> {
    let panels = checks.iter();
    let panels: Vec<String> = panels
        .filter_map(|check| Some(panel(&check.name, check.profile.as_ref()?)))
        .collect();
    let columns = match panels.len() {
        0 => return None,
        4 => 2,
        count => count.min(3),
    };
    let width = PANEL[0] * columns as f64;
    let height = PANEL[1] * panels.len().div_ceil(columns) as f64 + 20.0;
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="11">
<rect width="{width}" height="{height}" fill="white"/>
<text x="55" y="{0}" fill="{OURS}">augks</text><text x="100" y="{0}">reference</text>
"#,
        height - 6.0
    );
    for (index, panel) in panels.iter().enumerate() {
        let (x, y) = (
            PANEL[0] * (index % columns) as f64,
            PANEL[1] * (index / columns) as f64,
        );
        svg += &format!("<g transform=\"translate({x} {y})\">\n{panel}</g>\n");
    }
    Some(svg + "</svg>\n")
}

fn panel(title: &str, profile: &Profile) -> String {
    let axes = [0, 1].map(|axis| Axis::new(profile, axis));
    let [[left, right], [bottom, top]] = FRAME;
    let mut svg = format!("<text x=\"{left}\" y=\"17\">{title}</text>\n");
    for (x, label) in axes[0].ticks() {
        svg += &format!(r##"<path d="M{x:.1} {top}V{bottom}" stroke="#ddd"/>"##);
        svg += &format!("<text x=\"{x:.1}\" y=\"199\" text-anchor=\"middle\">{label}</text>\n");
    }
    for (y, label) in axes[1].ticks() {
        svg += &format!(r##"<path d="M{left} {y:.1}H{right}" stroke="#ddd"/>"##);
        svg += &format!(
            "<text x=\"50\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>\n",
            y + 4.0
        );
    }
    let place = |point: &[f64; 2]| [0, 1].map(|axis| axes[axis].place(point[axis]));
    let line = |points: &[[f64; 2]], colour: &str, width: f64| {
        let points = corners(&points.iter().map(place).collect::<Vec<_>>());
        format!(
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n"
        )
    };
    svg += &line(&profile.ours, OURS, 2.5);
    if profile.reference.len() > TABLE {
        return svg + &line(&profile.reference, "black", 0.8);
    }
    for [x, y] in profile.reference.iter().map(place) {
        svg += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2\"/>\n");
    }
    svg
}

/// The points of a polyline, less those inside a level stretch.
fn corners(points: &[[f64; 2]]) -> String {
    let level = |index: usize| points.get(index).map(|point| (10.0 * point[1]).round());
    let is_corner = |&index: &usize| {
        index == 0 || level(index - 1) != level(index) || level(index + 1) != level(index)
    };
    let text = |index: usize| format!("{:.1},{:.1} ", points[index][0], points[index][1]);
    (0..points.len()).filter(is_corner).map(text).collect()
}

/// The values that one side of a panel spans.
struct Axis {
    low: f64,
    high: f64,
    ends: [f64; 2],
}

impl Axis {
    fn new(profile: &Profile, axis: usize) -> Self {
        let points = profile.ours.iter().chain(&profile.reference);
        let values = points.map(|point| point[axis]);
        let (low, high) = (
            values.clone().fold(f64::MAX, f64::min),
            values.fold(f64::MIN, f64::max),
        );
        let margin = 0.04 * (high - low);
        Self {
            low: low - margin,
            high: high + margin,
            ends: FRAME[axis],
        }
    }

    fn place(&self, value: f64) -> f64 {
        self.ends[0] + (self.ends[1] - self.ends[0]) * (value - self.low) / (self.high - self.low)
    }

    /// The places and the labels of up to six round values.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let least = (self.high - self.low) / 6.0;
        let decade = 10f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
        let step = steps
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * decade);
        let digits = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        let counts = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        let values = counts.map(move |count| count as f64 * step);
        values.map(move |value| (self.place(value), format!("{value:.digits$}")))
    }
}
