//! Lines, shapes and text as SVG elements, drawn by plotters.
//!
//! Positions are in the units of the whole drawing, which are CSS pixels, with y downwards.

use crate::io::markup::{Text, printable};
use plotters::backend::{DrawingBackend, SVGBackend};
use plotters::coord::Shift;
use plotters::drawing::DrawingArea;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, RGBColor, ShapeStyle, TextStyle};
use std::cell::RefCell;
use std::rc::Rc;

pub const TEXT_COLOUR: RGBColor = RGBColor(0x39, 0x42, 0x4e);
pub const TITLE_COLOUR: RGBColor = RGBColor(0x16, 0x20, 0x2c);
pub const AXIS_COLOUR: RGBColor = RGBColor(0x8b, 0x95, 0xa3);

/// The message for an error of plotters, which cannot occur.
pub const IN_MEMORY: &str = "drawing into a string does not fail";

const FONT_FAMILY: &str = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";
const FONT_SIZE: f64 = 11.0;

/// The width of a character, with room to spare.
const CHARACTER_WIDTH: f64 = 0.62 * FONT_SIZE;

/// plotters rounds coordinates to integers, so it draws this many times too large and the result is
/// scaled down. That keeps the curves smooth.
const OVERSAMPLING: f64 = 10.0;

/// plotters divides the size of a font by this when it writes SVG.
const FONT_SIZE_DIVISOR: f64 = 1.24;

/// The start tag of a drawing. `label` describes it to a screen reader.
pub fn start_tag(width: f64, height: f64, label: &str) -> String {
    format!(
        r#"<svg viewBox="0 0 {width:.0} {height:.0}" width="{width:.0}" height="{height:.0}" role="img" aria-label="{}" font-family="{FONT_FAMILY}">"#,
        Text(label)
    )
}

/// The width that `text` needs.
pub fn text_width(text: &str) -> f64 {
    CHARACTER_WIDTH * text.chars().count() as f64
}

/// `text`, cut short with an ellipsis if it needs more than `width`.
pub fn truncated(text: &str, width: f64) -> String {
    let most = (width / CHARACTER_WIDTH) as usize;
    match text.chars().count() > most {
        true => text
            .chars()
            .take(most.saturating_sub(1))
            .chain(['…'])
            .collect(),
        false => text.into(),
    }
}

/// A length in plotters' integer units.
pub fn oversampled(length: f64) -> i32 {
    (OVERSAMPLING * length).round() as i32
}

fn point([x, y]: [f64; 2]) -> (i32, i32) {
    (oversampled(x), oversampled(y))
}

pub fn stroke(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width(oversampled(width) as u32)
}

fn font(size: f64, style: FontStyle) -> FontDesc<'static> {
    FontDesc::new(
        FontFamily::Name("inherit"),
        size * OVERSAMPLING * FONT_SIZE_DIVISOR,
        style,
    )
}

/// The style of ordinary text.
pub fn plain() -> TextStyle<'static> {
    font(FONT_SIZE, FontStyle::Normal).color(&TEXT_COLOUR)
}

/// The style of a title.
pub fn bold(size: f64) -> TextStyle<'static> {
    font(size, FontStyle::Bold).color(&TITLE_COLOUR)
}

/// Appends to `svg` a group of the elements that `draw` makes.
pub fn draw(svg: &mut String, draw: &mut dyn FnMut(&Painter)) {
    draw_dashed(svg, [0.0; 2], draw);
}

/// Does what [`draw`] does, with this `dash` and `gap` in every line. Zeros give solid lines.
pub fn draw_dashed(svg: &mut String, [dash, gap]: [f64; 2], draw: &mut dyn FnMut(&Painter)) {
    // The size only bounds what plotters may draw. Its own `<svg>` tag is dropped.
    let (mut document, side) = (String::new(), 1 << 24);
    let backend = SVGBackend::with_string(&mut document, (side, side));
    draw(&Painter(Rc::new(RefCell::new(backend))));
    let elements = document.split_once('>').map_or("", |(_, rest)| rest);
    let elements = elements.trim_end().trim_end_matches("</svg>");
    let ((dash, gap), scale) = (point([dash, gap]), 1.0 / OVERSAMPLING);
    *svg += &format!(
        r#"<g transform="scale({scale})" stroke-dasharray="{dash} {gap}" stroke-linejoin="round">"#
    );
    // plotters pads each text with line breaks, and writes attributes that have their default values.
    *svg += &elements
        .replace('\n', "")
        .replace(r#" opacity="1""#, "")
        .replace(r#" stroke="none" stroke-width="1""#, "")
        .replace("&apos;", "&#39;");
    *svg += "</g>";
}

/// Draws through plotters' SVG backend. It clips nothing.
pub struct Painter<'a>(Rc<RefCell<SVGBackend<'a>>>);

impl<'a> Painter<'a> {
    /// The whole drawing, in [`oversampled`] units, for plotters' own charts.
    pub fn area(&self) -> DrawingArea<SVGBackend<'a>, Shift> {
        DrawingArea::from(&self.0)
    }

    pub fn line(&self, points: &[[f64; 2]], style: ShapeStyle) {
        let points: Vec<_> = points.iter().copied().map(point).collect();
        self.0
            .borrow_mut()
            .draw_path(points, &style)
            .expect(IN_MEMORY);
    }

    pub fn dot(&self, center: [f64; 2], radius: f64, colour: RGBColor) {
        let (mut backend, radius) = (self.0.borrow_mut(), oversampled(radius) as u32);
        backend
            .draw_circle(point(center), radius, &colour.filled(), true)
            .expect(IN_MEMORY);
    }

    /// Fills or outlines the rectangle between its top left and its bottom right corner.
    pub fn rectangle(&self, corners: [[f64; 2]; 2], style: ShapeStyle) {
        let [[left, top], [right, bottom]] = corners;
        if style.filled {
            let (mut backend, [from, to]) = (self.0.borrow_mut(), corners.map(point));
            backend.draw_rect(from, to, &style, true).expect(IN_MEMORY);
        } else {
            // The outline of plotters' own rectangle ignores the width of the stroke.
            let top_left = [left, top];
            self.line(
                &[
                    top_left,
                    [right, top],
                    [right, bottom],
                    [left, bottom],
                    top_left,
                ],
                style,
            );
        }
    }

    /// Writes `text` centred on the height of `position`, with its `anchor` there.
    pub fn text(&self, position: [f64; 2], anchor: HPos, style: &TextStyle, text: &str) {
        let (mut backend, style) = (
            self.0.borrow_mut(),
            style.pos(Pos::new(anchor, VPos::Center)),
        );
        backend
            .draw_text(&printable(text), &style, point(position))
            .expect(IN_MEMORY);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_escaped_and_is_all_that_its_element_holds() {
        let mut svg = String::new();
        draw(&mut svg, &mut |painter| {
            painter.text([1.0, 2.5], HPos::Left, &plain(), "<a b='1'>\n& \u{1b}");
        });
        assert!(svg.contains(r#"<text x="10" y="25""#), "{svg}");
        assert!(
            svg.ends_with(">&lt;a b=&#39;1&#39;&gt; &amp; \u{fffd}</text></g>"),
            "{svg}"
        );
    }
}
