//! The walls of a 3-D flow, seen from two opposite sides.

use super::page::Page;
use super::palette::{COOL, Palette, WARM};
use super::picture::{Canvas, HALF};
use super::quantities::wall_titles;
use super::raster::Hit;
use super::slice::{Plane, Slice, bounds};
use super::stored::StoredResults;
use crate::base::Vec3;
use crate::io::chart::Axis;
use crate::io::chart::svg::{self, stroke};
use crate::io::read::Walls;
use nalgebra::Matrix3;
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

/// An outline is drawn between two faces if the cosine between their normals is below `CREASE`, or
/// if the depth jumps by the fraction `JUMP` of the picture's size.
const CREASE: f64 = 0.7;
const JUMP: f64 = 0.03;

const TRIAD_COLOUR: RGBColor = RGBColor(0x56, 0x61, 0x71);

/// An orthographic projection of the walls.
struct Projection {
    slice: Slice,
    canvas: Canvas,
    /// The normal of each polygon, pointing into the gas, in the axes of the picture.
    normals: Vec<Vec3>,
    size: f64,
    triad: String,
}

pub fn add(page: &mut Page, stored: &StoredResults, plane: &Plane) {
    let walls = &stored.walls;
    let [right, up] = plane.axes().map(|axis| Vec3::ith(axis, 1.0));
    let stream = Vec3::from(stored.summary.flow.velocity).try_normalize(0.0);
    // The first view looks obliquely at the side that the stream strikes.
    let against = |direction: Vec3, usual: f64| match stream.unwrap_or_default().dot(&direction) {
        0.05.. => -direction,
        ..-0.05 => direction,
        _ => usual * direction,
    };
    let eye = 0.65 * right.cross(&up) + 0.45 * against(up, 1.0) + 0.7 * against(right, -1.0);
    let sides = match stream {
        Some(_) => ["from upstream", "from downstream"],
        None => ["from one side", "from the other"],
    };
    let projections = [eye, -eye].map(|eye| Projection::new(walls, eye.normalize(), up));
    page.note("Each face has its own value, and is drawn only if its gas side is towards the eye. So a duct is seen from within.");
    let mut pictures = Vec::new();
    for ((title, values), colour_map) in wall_titles(stored)
        .into_iter()
        .zip(&walls.loads)
        .zip([COOL, COOL, WARM])
    {
        let palette = Palette::new(colour_map, Axis::linear(values.iter().copied()));
        for (projection, side) in projections.iter().zip(sides) {
            let title = format!("{title}, {side}");
            pictures.extend(
                projection
                    .as_ref()
                    .map(|projection| projection.picture(&title, &palette, values)),
            );
        }
    }
    page.drawings(pictures);
}

impl Projection {
    /// Projects the walls along `eye`. None if no face is turned towards it.
    fn new(walls: &Walls, eye: Vec3, up: Vec3) -> Option<Self> {
        let right = up.cross(&eye).normalize();
        let rotation = Matrix3::from_columns(&[right, eye.cross(&right), eye]).transpose();
        let (mut slice, mut normals) = (Slice::default(), Vec::new());
        slice.polygons.points = walls
            .faces
            .points
            .iter()
            .map(|point| rotation * point)
            .collect();
        for (face, normal) in walls.normals.iter().enumerate() {
            if normal.dot(&eye) < 0.0 {
                slice
                    .polygons
                    .add(walls.faces.corners(face).iter().copied());
                slice.sources.push(face);
                normals.push(rotation * -normal);
            }
        }
        normals.first()?;
        let [low, high] = bounds(&slice.polygons.points);
        let size = (high - low).xy().max();
        let half = 0.53 * Vec3::new(size, (high - low).y.max(0.5 * size), 0.0);
        let half = Vec3::new(half.x.max(1.3 * half.y), half.y, 0.0);
        let (center, aspect) = (0.5 * (low + high), half.x / half.y);
        let window = aspect
            .is_finite()
            .then_some([center - half, center + half])?;
        let canvas = Canvas::new(&slice.polygons, window, aspect, HALF);
        Some(Self {
            triad: triad(&rotation, canvas.frame.at(0.0, 0.0)),
            slice,
            canvas,
            normals,
            size,
        })
    }

    fn picture(&self, title: &str, palette: &Palette, values: &[f64]) -> String {
        let values = self.slice.pick(values);
        let normal = |hit: &Hit| self.normals[hit.polygon as usize];
        let colour = |hit: &Hit| {
            palette.pixel(
                palette.fraction(values[hit.polygon as usize]),
                1.15 * normal(hit).z,
            )
        };
        let are_apart = |a: &Hit, b: &Hit| {
            normal(a).dot(&normal(b)) < CREASE || (a.depth - b.depth).abs() > JUMP * self.size
        };
        self.canvas
            .picture(title, palette, colour, are_apart, &self.triad)
    }
}

/// SVG for the x, y and z axes, drawn from a point near `corner`.
fn triad(rotation: &Matrix3<f64>, corner: [f64; 2]) -> String {
    let (mut svg, [x, y]) = (String::new(), [corner[0] - 18.0, corner[1] - 4.0]);
    svg::draw(&mut svg, &mut |painter| {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let [across, down] = [24.0 * rotation[(0, axis)], -24.0 * rotation[(1, axis)]];
            painter.line(&[[x, y], [x + across, y + down]], stroke(TRIAD_COLOUR, 1.0));
            let reach = 1.0 + 7.0 / across.hypot(down).max(1.0);
            painter.text(
                [x + reach * across, y + reach * down],
                HPos::Center,
                &svg::plain(),
                name,
            );
        }
    });
    svg
}
