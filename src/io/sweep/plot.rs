//! `sweep.svg`: the loads against the first key that varies, with a curve for each value of the others.

use super::record::{PointRecord, as_number};
use super::table::boundaries;
use crate::io::chart::{
    Axis, Chart, Curve, LineStyle, MOST_CURVES, WIDTH, coordinates, extremes, svg,
};
use crate::io::markup::{put, unit};
use crate::results::Loads;
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

/// An axis is logarithmic if its values span more than this factor.
const WIDE: f64 = 30.0;

/// A load below this fraction of the largest of its kind is not plotted. It is round-off, or the
/// numerical error of a symmetric flow.
const NEGLIGIBLE: f64 = 1e-3;

const MARGIN: f64 = 12.0;
const HEADING: f64 = 34.0;
const REMARK_COLOUR: RGBColor = RGBColor(0xb3, 0x26, 0x1e);

/// The points of the sweep in order along x, grouped into a family for each combination of the
/// other keys.
struct Families<'a> {
    key: &'a str,
    /// The values of the key on x, as labels. It is empty if they are all numbers.
    categories: Vec<String>,
    each: Vec<(String, Vec<(f64, &'a PointRecord<'a>)>)>,
}

pub fn text(keys: &[String], entries: &[PointRecord]) -> String {
    let families = Families::new(keys, entries);
    let mut charts = families.of_stream(entries);
    if charts.is_empty() {
        charts = families.of_boundaries(entries);
    }
    let mut remarks = Vec::new();
    let missing = entries
        .iter()
        .filter(|entry| entry.complete_summary().is_none())
        .count();
    if missing > 0 {
        remarks.push(format!(
            "Left out, since they have no answer: {missing} of the {} points.",
            entries.len()
        ));
    }
    if charts.iter().any(|chart| chart.curves.len() > MOST_CURVES) {
        remarks.push(format!(
            "Only the first {MOST_CURVES} curves are shown. sweep.csv has them all."
        ));
    }
    charts
        .iter_mut()
        .for_each(|chart| chart.curves.truncate(MOST_CURVES));
    figure(&entries[0].inputs.name, &charts, &remarks)
}

/// A file with the `charts` in two columns.
fn figure(name: &str, charts: &[Chart], remarks: &[String]) -> String {
    let (mut body, mut top) = (String::new(), HEADING);
    for pair in charts.chunks(2) {
        let mut tallest: f64 = 0.0;
        for (column, (chart, height)) in pair.iter().map(Chart::drawn).enumerate() {
            let left = MARGIN + column as f64 * (WIDTH + MARGIN);
            put!(
                body,
                "<g transform=\"translate({left} {top})\">{chart}</g>\n"
            );
            tallest = tallest.max(height);
        }
        top += tallest;
    }
    svg::draw(&mut body, &mut |painter| {
        painter.text([MARGIN, 21.0], HPos::Left, &svg::bold(16.0), name);
        for remark in remarks {
            top += 18.0;
            painter.text(
                [MARGIN, top - 4.0],
                HPos::Left,
                &svg::plain().color(&REMARK_COLOUR),
                remark,
            );
        }
    });
    let start_tag = svg::start_tag(2.0 * WIDTH + 3.0 * MARGIN, top + MARGIN, name);
    // A file of its own needs the namespace, which a drawing in an HTML page does not.
    let start_tag = start_tag.replacen("<svg", r#"<svg xmlns="http://www.w3.org/2000/svg""#, 1);
    format!("{start_tag}\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n")
}

fn largest(curves: &[Curve]) -> f64 {
    extremes(coordinates(curves, 1).map(f64::abs)).map_or(0.0, |(_, most)| most)
}

impl<'a> Families<'a> {
    fn new(keys: &'a [String], entries: &'a [PointRecord]) -> Self {
        let varies = |&key: &usize| {
            entries
                .iter()
                .any(|entry| entry.values[key] != entries[0].values[key])
        };
        let varied: Vec<usize> = (0..keys.len()).filter(varies).collect();
        let along = varied.first().copied().unwrap_or(0);
        let are_numbers = entries
            .iter()
            .all(|entry| as_number(&entry.values[along]).is_some());
        let mut families = Self {
            key: &keys[along],
            categories: Vec::new(),
            each: Vec::new(),
        };
        for entry in entries {
            let value = &entry.values[along];
            let x = match as_number(value).filter(|_| are_numbers) {
                Some(number) => number,
                None => find_or_push(
                    &mut families.categories,
                    |known| known == value,
                    || value.clone(),
                ) as f64,
            };
            let setting = |&key: &usize| {
                format!(
                    "{} = {}",
                    keys[key].trim_start_matches("flow."),
                    entry.values[key]
                )
            };
            let name = varied
                .iter()
                .skip(1)
                .map(setting)
                .collect::<Vec<_>>()
                .join(", ");
            let family = find_or_push(
                &mut families.each,
                |family| family.0 == name,
                || (name.clone(), Vec::new()),
            );
            families.each[family].1.push((x, entry));
        }
        for (_, points) in &mut families.each {
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        families
    }

    /// A curve for each family, through the coordinates that `point` gives. Its name begins with
    /// `owner`.
    fn curves(
        &self,
        owner: &str,
        point: impl Fn(f64, &PointRecord) -> [Option<f64>; 2],
    ) -> Vec<Curve> {
        let curve = |(name, points): &(String, Vec<(f64, &PointRecord)>)| Curve {
            name: [owner, name]
                .into_iter()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(", "),
            points: points
                .iter()
                .map(|&(x, entry)| point(x, entry).map(|part| part.unwrap_or(f64::NAN)))
                .collect(),
            style: LineStyle::LineAndDots,
        };
        self.each.iter().map(curve).collect()
    }

    fn chart(&self, title: &str, curves: Vec<Curve>) -> Chart {
        let x = match self.categories.len() {
            0 => Axis::fitting(coordinates(&curves, 0), WIDE),
            count => Axis::linear([-0.4, count as f64 - 0.6]),
        };
        Chart {
            x,
            y: Axis::fitting(coordinates(&curves, 1), 10.0 * WIDE),
            categories: shortened(&self.categories),
            ..Chart::new(title, self.key, curves)
        }
    }

    /// Charts of the coefficients of all walls together, and of their polar. There are none without
    /// both a moving stream and a wall.
    fn of_stream(&self, entries: &[PointRecord]) -> Vec<Chart> {
        if entries
            .iter()
            .all(|entry| entry.coefficients()[0].is_none())
        {
            return Vec::new();
        }
        let [cd, cl, ch] = [0, 1, 2]
            .map(|which| self.curves("", |x, entry| [Some(x), entry.coefficients()[which]]));
        let has_lift = largest(&cl) > NEGLIGIBLE * largest(&cd);
        let mut charts = vec![self.chart("Drag coefficient, cd", cd)];
        if has_lift {
            charts.push(self.chart("Lift coefficient, cl", cl));
        }
        if has_lift && self.key.ends_with("angle_of_attack") {
            let polar = self.curves("", |_, entry| {
                [0, 1].map(|which| entry.coefficients()[which])
            });
            charts.push(Chart::new("Polar: cl against cd", "cd", polar));
        }
        charts.push(self.chart("Heat transfer coefficient, ch", ch));
        charts
    }

    /// Charts of the loads on each boundary, leaving out the negligible ones.
    fn of_boundaries(&self, entries: &[PointRecord]) -> Vec<Chart> {
        let Some(units) = entries
            .iter()
            .find_map(PointRecord::complete_summary)
            .map(|summary| summary.units())
        else {
            return Vec::new();
        };
        let chart = |title: &str, units: &str, takes: fn(bool) -> bool, load: fn(&Loads) -> f64| {
            let is_wall = |name: &String| {
                entries
                    .iter()
                    .any(|entry| entry.inputs.walls.contains(name))
            };
            let curves = |name: &String| {
                self.curves(name, |x, entry| {
                    [
                        Some(x),
                        entry
                            .complete_summary()
                            .and_then(|all| all.boundaries.get(name))
                            .map(load),
                    ]
                })
            };
            let names = boundaries(entries)
                .into_iter()
                .filter(|name| takes(is_wall(name)));
            let mut each: Vec<Vec<Curve>> = names.map(curves).collect();
            let most = each
                .iter()
                .map(|curves| largest(curves))
                .fold(0.0, f64::max);
            each.retain(|curves| largest(curves) > NEGLIGIBLE * most);
            let title = format!("{title} [{}]", unit(units));
            (!each.is_empty()).then(|| self.chart(&title, each.into_iter().flatten().collect()))
        };
        let force = |axis: usize| {
            let all = entries
                .iter()
                .filter_map(PointRecord::complete_summary)
                .flat_map(|summary| summary.boundaries.values());
            all.map(|loads| loads.force[axis].abs()).fold(0.0, f64::max)
        };
        let counts = |axis: usize| force(axis) > NEGLIGIBLE * force(1 - axis);
        let charts = [
            chart(
                "Force along x",
                units.force,
                |_| true,
                |loads| loads.force[0],
            )
            .filter(|_| counts(0)),
            chart(
                "Force along y",
                units.force,
                |_| true,
                |loads| loads.force[1],
            )
            .filter(|_| counts(1)),
            chart("Heat", units.heat, |is_wall| is_wall, |loads| loads.heat),
            chart(
                "Mass flow",
                units.mass_flow,
                |is_wall| !is_wall,
                |loads| loads.mass_flow,
            ),
        ];
        charts.into_iter().flatten().collect()
    }
}

/// The index of the first item that matches. If there is none, a `new` one is added.
fn find_or_push<T>(
    items: &mut Vec<T>,
    matches: impl Fn(&T) -> bool,
    new: impl FnOnce() -> T,
) -> usize {
    items.iter().position(matches).unwrap_or_else(|| {
        items.push(new());
        items.len() - 1
    })
}

/// `values` without the leading folder that they share, if they are paths.
fn shortened(values: &[String]) -> Vec<String> {
    let first = values.first().map_or("", String::as_str);
    let mut ends = first.rmatch_indices(['/', '\\']).map(|(at, _)| at + 1);
    let is_shared = |&end: &usize| values.iter().all(|value| value.starts_with(&first[..end]));
    let start = ends.find(is_shared).unwrap_or(0);
    values
        .iter()
        .map(|value| value[start..].to_owned())
        .collect()
}
