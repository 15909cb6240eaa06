//! A window on a 2-D flow or on a cut through a 3-D one, with axes in metres.

use super::palette::Palette;
use super::picture::{Canvas, FULL, HALF};
use super::raster::Hit;
use super::slice::{Slice, bounds};
use crate::base::Vec3;
use crate::io::chart::{Axes, Axis, svg};
use crate::io::markup::number;

/// A window with a greater aspect ratio than this is stretched.
const MOST_SLENDER: f64 = 8.0;

/// A window whose width over its height exceeds this takes the whole width of the page.
const WIDE: f64 = 2.6;

/// A close view shows a margin of gas round the walls, of `MARGIN` times their size. It has the
/// shape of the whole view, and is drawn only if its sides are less than `CLOSE` times as long.
const MARGIN: f64 = 0.5;
const CLOSE: f64 = 0.6;

pub struct View {
    pub canvas: Canvas,
    /// The ratio of the vertical scale to the horizontal one.
    pub stretch: f64,
    /// The words that follow the title of each picture.
    suffix: &'static str,
    axes: String,
}

impl View {
    /// A view of the whole slice, and a close view of the `walls` if they are small in it. `names`
    /// are the names of the axes.
    pub fn all(slice: &Slice, walls: &[Vec3], names: [&str; 2]) -> Vec<Self> {
        let ([low, high], [from, to]) = (bounds(&slice.polygons.points), bounds(walls));
        let (size, margin) = (high - low, Vec3::repeat(MARGIN * (to - from).xy().max()));
        let [from, to] = [low.sup(&(from - margin)), high.inf(&(to + margin))];
        let share = (to - from).xy().component_div(&size.xy()).max();
        let mut views = vec![Self::new(slice, [low, high], names, "")];
        if margin.x > 0.0 && share > 0.0 && share < CLOSE {
            let corner = (0.5 * (from + to - share * size))
                .sup(&low)
                .inf(&(high - share * size));
            let window = [corner, corner + share * size];
            views.push(Self::new(slice, window, names, ", near the walls"));
        }
        views
    }

    fn new(slice: &Slice, window: [Vec3; 2], names: [&str; 2], suffix: &'static str) -> Self {
        let [x, y] = [0, 1].map(|axis| Axis::linear(window.map(|corner| corner[axis])));
        let window = [Vec3::new(x.low, y.low, 0.0), Vec3::new(x.high, y.high, 0.0)];
        let shape = (x.high - x.low) / (y.high - y.low);
        let aspect = shape.clamp(2.0 / MOST_SLENDER, MOST_SLENDER);
        let canvas = Canvas::new(
            &slice.polygons,
            window,
            aspect,
            if aspect > WIDE { FULL } else { HALF },
        );

        let (frame, mut drawn) = (&canvas.frame, String::new());
        let stretch = shape / aspect;
        let remark = match stretch {
            1.0 => String::new(),
            factor @ 1.0.. => format!(", with {} stretched {} times", names[1], number(factor, 2)),
            factor => format!(", stretched {} times", number(1.0 / factor, 2)),
        };
        let ticks = [
            x.ticks_along(frame.width),
            y.ticks((frame.height / 36.0) as usize),
        ];
        let titles = [
            format!("{} [m]{remark}", names[0]),
            format!("{} [m]", names[1]),
        ];
        let axes = Axes {
            ticks,
            titles: [&titles[0], &titles[1]],
            has_grid: false,
        };
        svg::draw(&mut drawn, &mut |painter| frame.axes(painter, &axes));
        Self {
            canvas,
            stretch,
            suffix,
            axes: drawn,
        }
    }

    /// A picture as an `<svg>` element. `fraction` gives the position of each pixel on the colour
    /// bar.
    pub fn picture(
        &self,
        title: &str,
        palette: &Palette,
        fraction: impl Fn(&Hit) -> f64,
        overlay: &str,
    ) -> String {
        let (title, overlay) = (
            format!("{title}{}", self.suffix),
            format!("{overlay}{}", self.axes),
        );
        let colour = |hit: &Hit| palette.pixel(fraction(hit), 1.0);
        self.canvas
            .picture(&title, palette, colour, |_, _| false, &overlay)
    }
}
