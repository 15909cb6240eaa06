//! A raster in its frame, with a title and a colour bar.

use super::palette::{BACKGROUND, OUTLINE, Palette};
use super::raster::{Hit, Raster};
use crate::base::Vec3;
use crate::io::chart::{Frame, svg};
use crate::io::markup::put;
use crate::io::read::Cells;

/// The widths of a drawing that takes half the page, and all of it.
pub const HALF: f64 = 544.0;
pub const FULL: f64 = 1104.0;

/// The room for the ticks of y, and for the colour bar.
const LEFT: f64 = 58.0;
const RIGHT: f64 = 92.0;

const TALLEST: f64 = 380.0;

/// The pixels in one unit of the drawing. More than one keeps a picture sharp in print and on dense
/// screens.
const PIXEL_RATIO: f64 = 2.0;

/// The frame and the raster that all the pictures of one view share.
pub struct Canvas {
    pub frame: Frame,
    pub raster: Raster,
    width: f64,
}

impl Canvas {
    /// A drawing that is `width` wide, in which `window` is `aspect` times as wide as it is high.
    pub fn new(polygons: &Cells, window: [Vec3; 2], aspect: f64, width: f64) -> Self {
        let across = (width - LEFT - RIGHT)
            .min(TALLEST * aspect)
            .round()
            .max(1.0);
        let frame = Frame {
            left: LEFT,
            top: Frame::ABOVE,
            width: across,
            height: (across / aspect).round().max(1.0),
        };
        let pixels = [frame.width, frame.height].map(|length| (PIXEL_RATIO * length) as usize);
        Self {
            raster: Raster::new(polygons, window, pixels),
            frame,
            width,
        }
    }

    /// A picture as an `<svg>` element. An outline is drawn round the polygons, and between pixels
    /// that `are_apart`. `overlay` is SVG that goes on top.
    pub fn picture(
        &self,
        title: &str,
        palette: &Palette,
        colour: impl Fn(&Hit) -> u8,
        are_apart: impl Fn(&Hit, &Hit) -> bool,
        overlay: &str,
    ) -> String {
        let pixels = self.raster.paint(|own, [right, below]| {
            let is_edge = |other: Option<&Hit>| match (own, other) {
                (Some(own), Some(other)) => own.polygon != other.polygon && are_apart(own, other),
                _ => own.is_some() != other.is_some(),
            };
            if is_edge(right) || is_edge(below) {
                OUTLINE
            } else {
                own.map_or(BACKGROUND, &colour)
            }
        });
        let frame = &self.frame;
        let mut svg = svg::start_tag(self.width, frame.top + frame.height + Frame::BELOW, title);

        let image = palette.image(&pixels, self.raster.width);
        put!(
            svg,
            r#"<image {} preserveAspectRatio="none" href="{image}"/>"#,
            frame.attributes()
        );
        svg::draw(&mut svg, &mut |painter| {
            frame.title(painter, title);
            palette.bar(painter, frame);
        });
        svg + overlay + "</svg>"
    }
}
