//! Evenly spaced streamlines, traced on the pixels of a view.

use super::raster::Interpolant;
use super::view::View;
use crate::io::markup::put;
use nalgebra::Vector2;
use std::collections::HashMap;

/// A position in the units of the drawing, from the top left of its frame.
type Point = Vector2<f64>;

/// The spacing of the streamlines. A line starts in a square of this size only if no other has
/// crossed it, and it ends when it meets another in a square of half the size.
const SPACING: f64 = 20.0;
const STEP: f64 = 1.5;

const FEWEST_STEPS: usize = 24;
const MOST_STEPS: usize = 1500;

struct Tracer<'a> {
    view: &'a View,
    velocity: &'a [Interpolant; 2],
    /// Streamlines stop in gas that is slower than this.
    least_speed: f64,
    /// For each small square that a line has crossed, the number of the line and of its step there.
    taken: HashMap<[i32; 2], (usize, i32)>,
}

fn square(point: Point) -> [i32; 2] {
    [point.x, point.y].map(|length| (2.0 * length / SPACING) as i32)
}

/// SVG for the streamlines of `velocity`, whose components are to the right and upwards.
pub fn draw(view: &View, velocity: &[Interpolant; 2], least_speed: f64) -> String {
    let frame = &view.canvas.frame;
    let mut tracer = Tracer {
        view,
        velocity,
        least_speed,
        taken: HashMap::new(),
    };
    let [columns, rows] = [frame.width, frame.height].map(|length| (length / SPACING) as usize);
    let mut path = String::new();
    for number in 0..columns * rows {
        let seed = Point::new((number / rows) as f64 + 0.5, (number % rows) as f64 + 0.5) * SPACING;
        let line = tracer.line(seed, number);
        let mut add = |points: &mut dyn Iterator<Item = &Point>| {
            for (place, point) in points.enumerate() {
                let command = if place == 0 { "M" } else { "L" };
                put!(
                    path,
                    "{command}{:.1} {:.1}",
                    frame.left + point.x,
                    frame.top + point.y
                );
            }
        };
        if line.len() >= FEWEST_STEPS {
            add(&mut line.iter().step_by(4).chain(line.last()));
            let tip = line[line.len() / 2];
            let back = (line[line.len() / 2 - 1] - tip) * (5.0 / STEP);
            let side = 0.55 * Point::new(back.y, -back.x);
            add(&mut [tip + back + side, tip, tip + back - side].iter());
        }
    }
    // A light line on a dark one shows on any colour.
    [("#16202c", 1.7, 0.4), ("#fff", 0.8, 0.9)]
        .map(|(colour, width, opacity)| {
            format!(r#"<path fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round" opacity="{opacity}" d="{path}"/>"#)
        })
        .concat()
}

impl Tracer<'_> {
    /// Traces the line `number` through `seed`, from its upstream end. A line that is too short to
    /// draw frees its squares again.
    fn line(&mut self, seed: Point, number: usize) -> Vec<Point> {
        let near = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]];
        if near.into_iter().any(|direction| {
            self.taken
                .contains_key(&square(seed + Point::from(direction)))
        }) {
            return Vec::new();
        }
        let mut line = self.follow(seed, -1, number);
        line.reverse();
        line.pop();
        line.extend(self.follow(seed, 1, number));
        if line.len() < FEWEST_STEPS {
            self.taken.retain(|_, (own, _)| *own != number);
        }
        line
    }

    /// Integrates from `point` by the midpoint rule: downstream if `sense` is 1, and upstream if it
    /// is −1.
    fn follow(&mut self, mut point: Point, sense: i32, number: usize) -> Vec<Point> {
        let (mut line, step) = (Vec::new(), STEP * f64::from(sense));
        while let Some(direction) = self.direction(point).filter(|_| line.len() < MOST_STEPS) {
            let age = sense * line.len() as i32;
            let (own, then) = *self.taken.entry(square(point)).or_insert((number, age));
            if own != number || f64::from((age - then).abs()) * STEP > SPACING {
                break;
            }
            line.push(point);
            match self.direction(point + direction * (0.5 * step)) {
                Some(middle) if middle.dot(&direction) > 0.0 => point += middle * step,
                _ => break,
            }
        }
        line
    }

    fn direction(&self, point: Point) -> Option<Point> {
        let canvas = &self.view.canvas;
        let pixel = point * (canvas.raster.width as f64 / canvas.frame.width);
        let hit = (pixel.min() >= 0.0)
            .then(|| canvas.raster.hit(pixel.x as usize, pixel.y as usize))??;
        let [right, up] = [0, 1].map(|axis| self.velocity[axis].at(hit));
        (right.hypot(up) > self.least_speed)
            .then(|| Point::new(right, -up * self.view.stretch).normalize())
    }
}
