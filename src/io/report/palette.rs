//! The colours of the pictures, their bars, and the PNG that holds them.

use crate::io::chart::svg::{self, AXIS_COLOUR, Painter, stroke};
use crate::io::chart::{Axis, Frame, Tick};
use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

/// The number of colour bands. Their edges show contours, and few colours keep the file small.
const BANDS: usize = 30;

/// On a lit surface each band has this many shades, down to the brightness `DARKEST`.
const SHADES: usize = 8;
const DARKEST: f64 = 0.68;

/// The first two entries of every PNG's palette: the transparent background, and the colour of
/// outlines.
pub const BACKGROUND: u8 = 0;
pub const OUTLINE: u8 = 1;

/// Colours from the low end of a scale to the high end. Lightness rises all the way, so that a
/// picture can be read in grey too.
pub type ColourMap = &'static [[u8; 3]];

#[rustfmt::skip]
pub const COOL: ColourMap = &[
    [44, 26, 96], [46, 72, 150], [34, 124, 160], [40, 168, 138], [128, 204, 88], [222, 226, 66], [254, 246, 176],
];
#[rustfmt::skip]
pub const WARM: ColourMap = &[
    [28, 22, 72], [92, 32, 122], [162, 48, 110], [220, 82, 66], [246, 142, 38], [250, 204, 74], [253, 246, 190],
];

/// Maps the values of a field to bands of colour.
pub struct Palette {
    axis: Axis,
    bands: Vec<[u8; 3]>,
    ticks: Vec<Tick>,
}

impl Palette {
    pub fn new(colour_map: ColourMap, axis: Axis) -> Self {
        let band = |band: usize| {
            let place = (band as f64 + 0.5) / BANDS as f64 * (colour_map.len() - 1) as f64;
            let [from, to] = [colour_map[place as usize], colour_map[place as usize + 1]]
                .map(|end| end.map(f64::from));
            [0, 1, 2]
                .map(|part| (from[part] + (to[part] - from[part]) * place.fract()).round() as u8)
        };
        Self {
            axis,
            bands: (0..BANDS).map(band).collect(),
            ticks: axis.ticks(7),
        }
    }

    /// The palette of the field `kinetic`, which is 0 or 1.
    pub fn of_adaptation() -> Self {
        Self {
            axis: Axis::linear([0.0, 1.0]),
            bands: vec![[198, 219, 239], [217, 87, 15]],
            ticks: vec![(0.25, "continuum".into()), (0.75, "kinetic".into())],
        }
    }

    /// How far up the colour bar `value` is, from 0 to 1. A value beyond the bar is clamped to its
    /// end.
    #[inline]
    pub fn fraction(&self, value: f64) -> f64 {
        self.axis
            .fraction(value.clamp(self.axis.low, self.axis.high))
    }

    /// The index in the PNG's palette for a `fraction` of the bar, lit with a brightness `light`
    /// from 0 to 1.
    #[inline]
    pub fn pixel(&self, fraction: f64, light: f64) -> u8 {
        // The middle of the bar is the edge of a band, where round-off would speckle a uniform field.
        let bands = self.bands.len() as u8;
        let band = (((fraction + 1e-6) * f64::from(bands)) as u8).min(bands - 1);
        let shade = (((1.0 - light) * SHADES as f64) as u8).min(SHADES as u8 - 1);
        2 + shade * bands + band
    }

    /// Draws the bar to the right of `frame`.
    pub fn bar(&self, painter: &Painter, frame: &Frame) {
        let bar = Frame {
            left: frame.left + frame.width + 10.0,
            width: 12.0,
            ..*frame
        };
        let count = self.bands.len() as f64;
        for (below, &[red, green, blue]) in self.bands.iter().enumerate() {
            // Each band reaches the top, and the next covers it, so that no gap shows between them.
            let corners = [bar.at(0.0, 1.0), bar.at(1.0, below as f64 / count)];
            painter.rectangle(corners, RGBColor(red, green, blue).filled());
        }
        painter.rectangle(bar.corners(), stroke(AXIS_COLOUR, 1.0));
        for (fraction, label) in &self.ticks {
            let [x, y] = bar.at(1.0, *fraction);
            painter.line(&[[x, y], [x + 3.0, y]], stroke(AXIS_COLOUR, 1.0));
            painter.text([x + 5.0, y], HPos::Left, &svg::plain(), label);
        }
    }

    /// A `data:` URL that holds `pixels` as a PNG.
    pub fn image(&self, pixels: &[u8], width: usize) -> String {
        let mut colours = vec![255, 255, 255, 122, 132, 148];
        for shade in 0..SHADES {
            let light = 1.0 - (1.0 - DARKEST) * shade as f64 / (SHADES - 1) as f64;
            colours.extend(
                self.bands
                    .iter()
                    .flatten()
                    .map(|&part| (f64::from(part) * light) as u8),
            );
        }
        let mut bytes = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut bytes, width as u32, (pixels.len() / width) as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(colours);
        encoder.set_trns(vec![0]);
        encoder.set_filter(png::Filter::NoFilter);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(pixels)?;
            writer.finish()
        });
        written.expect("the pixels fill the picture, and memory takes any write");
        format!("data:image/png;base64,{}", BASE64_STANDARD.encode(bytes))
    }
}
