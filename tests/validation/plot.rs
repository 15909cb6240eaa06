//! Draws the curves of a group of checks as one SVG file, with a panel for each.

use crate::checks::Check;
use crate::profile::Profile;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::error::Error;
use std::ops::Range;

/// plotters rounds coordinates to integers, so it draws this many times too large, and the file's
/// `width` and `height` scale the drawing down. That keeps the curves smooth.
const OVERSAMPLING: u32 = 10;

/// The width and the height of a panel, and the height of the legend below the panels, in pixels.
const PANEL: [u32; 2] = [300, 210];
const LEGEND: u32 = 20;

/// A reference with no more points than this is a table, and is drawn as dots.
const MOST_DOTS: usize = 40;
const OURS: RGBColor = RGBColor(0xd9, 0x53, 0x1e);
const GRID: RGBColor = RGBColor(0xdd, 0xdd, 0xdd);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// The SVG file, or None if no check has curves.
pub fn draw(checks: &[Check]) -> Option<String> {
    let panels: Vec<(&str, &Profile)> = checks
        .iter()
        .filter_map(|check| Some((check.name.as_str(), check.profile.as_ref()?)))
        .collect();
    let columns = match panels.len() {
        0 => return None,
        4 => 2,
        count => count.min(3),
    };
    let rows = panels.len().div_ceil(columns);
    let (width, height) = (PANEL[0] * columns as u32, PANEL[1] * rows as u32 + LEGEND);
    let (mut svg, size) = (String::new(), (OVERSAMPLING * width, OVERSAMPLING * height));
    let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    draw_all(root, &panels, (rows, columns)).expect("drawing into a string does not fail");
    let attributes = |(width, height)| format!(r#"<svg width="{width}" height="{height}""#);
    let start = attributes((width, height)) + r#" stroke-linejoin="round""#;
    Some(svg.replacen(&attributes(size), &start, 1))
}

fn font() -> FontDesc<'static> {
    ("sans-serif", 13.64 * f64::from(OVERSAMPLING)).into_font()
}

fn draw_all(
    root: Area,
    panels: &[(&str, &Profile)],
    grid: (usize, usize),
) -> Result<(), Box<dyn Error>> {
    root.fill(&WHITE)?;
    let (charts, legend) = root.split_vertically(OVERSAMPLING * PANEL[1] * grid.0 as u32);
    for (area, (title, profile)) in charts.split_evenly(grid).iter().zip(panels) {
        draw_panel(area, title, profile)?;
    }
    for (name, colour, x) in [("augks", OURS, 55), ("reference", BLACK, 100)] {
        let position = [x, 5].map(|pixels| (OVERSAMPLING * pixels) as i32);
        legend.draw_text(name, &font().color(&colour), position.into())?;
    }
    Ok(())
}

fn draw_panel(area: &Area, title: &str, profile: &Profile) -> Result<(), Box<dyn Error>> {
    let position = [55, 8].map(|pixels| (OVERSAMPLING * pixels) as i32);
    area.draw_text(title, &font().color(&BLACK), position.into())?;
    let mut chart = ChartBuilder::on(area)
        .margin_top(25 * OVERSAMPLING)
        .margin_right(15 * OVERSAMPLING)
        .x_label_area_size(25 * OVERSAMPLING)
        .y_label_area_size(55 * OVERSAMPLING)
        .build_cartesian_2d(range(profile, 0), range(profile, 1))?;
    let label = |value: &f64| {
        let rounded: f64 = format!("{value:.10}").parse().unwrap_or(*value);
        // Adding zero turns −0 into 0.
        (rounded + 0.0).to_string()
    };
    chart
        .configure_mesh()
        .x_labels(6)
        .y_labels(7)
        .x_label_formatter(&label)
        .y_label_formatter(&label)
        .label_style(font())
        .light_line_style(TRANSPARENT)
        .bold_line_style(GRID.stroke_width(OVERSAMPLING))
        .axis_style(GRID.stroke_width(OVERSAMPLING))
        .set_all_tick_mark_size(3 * OVERSAMPLING)
        .draw()?;
    let plot = chart.plotting_area();
    let line = |points: &[[f64; 2]], colour: RGBColor, width: f64| {
        let pixels: Vec<_> = points
            .iter()
            .map(|&[x, y]| plot.map_coordinate(&(x, y)))
            .collect();
        let is_corner = |&index: &usize| {
            let level = |index: usize| pixels.get(index).map(|pixel| pixel.1);
            index == 0 || level(index - 1) != level(index) || level(index + 1) != level(index)
        };
        // Leaving out the points inside a level stretch keeps the file small.
        let corners = (0..points.len()).filter(is_corner);
        let corners: Vec<(f64, f64)> = corners.map(|index| points[index].into()).collect();
        let style = colour.stroke_width((width * f64::from(OVERSAMPLING)) as u32);
        plot.draw(&PathElement::new(corners, style))
    };
    line(&profile.ours, OURS, 2.5)?;
    if profile.reference.len() > MOST_DOTS {
        return Ok(line(&profile.reference, BLACK, 0.8)?);
    }
    for &[x, y] in &profile.reference {
        plot.draw(&Circle::new((x, y), 2 * OVERSAMPLING, BLACK.filled()))?;
    }
    Ok(())
}

/// The values of both curves along `axis`, with a small margin.
fn range(profile: &Profile, axis: usize) -> Range<f64> {
    let values = profile
        .ours
        .iter()
        .chain(&profile.reference)
        .map(|point| point[axis]);
    let (low, high) = (
        values.clone().fold(f64::MAX, f64::min),
        values.fold(f64::MIN, f64::max),
    );
    let margin = 0.04 * (high - low);
    low - margin..high + margin
}
