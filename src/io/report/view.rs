//! A window on a 2-D flow or on a cut through a 3-D one, with axes in metres.

use super::palette::Palette;
use super::picture::{Canvas, FULL, HALF};
use super::raster::Hit;
use super::sheet::{Sheet, bounds};
use crate::base::Vec3;
use crate::io::chart::{Axes, Axis, svg};
use crate::io::markup::number;

/// A window that is more slender than this is stretched.
const MOST_SLENDER: f64 = 8.0;

/// One that is wider than this, over its height, takes the whole width of the page.
const WIDE: f64 = 2.6;

/// A close view has this much gas round the walls, over their size. It has the shape of the whole
/// view, and is worth having if its sides are less than this share of that.
const MARGIN: f64 = 0.5;
const CLOSE: f64 = 0.6;

pub struct View {
    pub canvas: Canvas,
    /// How much longer a metre looks upwards than across.
    pub stretch: f64,
    /// What follows the title of each picture.
    suffix: &'static str,
    axes: String,
}

impl View {
    /// One of the whole sheet, and one near the `walls` if they are small in it. `names` are those of the axes.
    pub fn all(sheet: &Sheet, walls: &[Vec3], names: [&str; 2]) -> Vec<Self> {
        let ([low, high], [from, to]) = (bounds(&sheet.polygons.points), bounds(walls));
        let (size, margin) = (high - low, Vec3::repeat(MARGIN * (to - from).xy().max()));
        let [from, to] = [low.sup(&(from - margin)), high.inf(&(to + margin))];
        let share = (to - from).xy().component_div(&size.xy()).max();
        let mut views = vec![Self::new(sheet, [low, high], names, "")];
        if margin.x > 0.0 && share > 0.0 && share < CLOSE {
            let corner = (0.5 * (from + to - share * size))
                .sup(&low)
                .inf(&(high - share * size));
            let window = [corner, corner + share * size];
            views.push(Self::new(sheet, window, names, ", near the walls"));
        }
        views
    }

    fn new(sheet: &Sheet, window: [Vec3; 2], names: [&str; 2], suffix: &'static str) -> Self {
        let [x, y] = [0, 1].map(|axis| Axis::linear(window.map(|corner| corner[axis])));
        let window = [Vec3::new(x.low, y.low, 0.0), Vec3::new(x.high, y.high, 0.0)];
        let shape = (x.high - x.low) / (y.high - y.low);
        let aspect = shape.clamp(2.0 / MOST_SLENDER, MOST_SLENDER);
        let canvas = Canvas::new(
            &sheet.polygons,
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

    /// An `<svg>` element, in which `fraction` tells how far up the colour bar each place is.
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
