//! The box of a chart or a picture, with its ticks and titles.

use crate::io::markup::{Text, put};

/// The attributes of an `<svg>` that its text and its lines inherit.
const STYLE: &str = r##"font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="11" fill="#39424e""##;

/// The width of a character, with room to spare, in the font's size.
const CHARACTER: f64 = 0.62 * 11.0;

/// The start tag of a drawing.
pub fn opening(width: f64, height: f64, label: &str) -> String {
    format!(
        r#"<svg viewBox="0 0 {width:.0} {height:.0}" width="{width:.0}" height="{height:.0}" role="img" aria-label="{}" {STYLE}>"#,
        Text(label)
    )
}

/// The room that `text` needs.
pub fn breadth(text: &str) -> f64 {
    CHARACTER * text.chars().count() as f64
}

/// `text`, cut to the room that there is.
pub fn fitted(text: &str, room: f64) -> String {
    let most = (room / CHARACTER) as usize;
    match text.chars().count() > most {
        true => text
            .chars()
            .take(most.saturating_sub(1))
            .chain(['…'])
            .collect(),
        false => text.into(),
    }
}

/// Writes `text` with its `anchor`, which is `start`, `middle` or `end`, at (x, y).
pub fn write(svg: &mut String, [x, y]: [f64; 2], anchor: &str, text: &str) {
    put!(
        svg,
        r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#,
        Text(text)
    );
}

/// A tick: how far along its axis it is, from 0 to 1, and its label.
pub type Tick = (f64, String);

/// In the units of the drawing, with y downwards.
#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// The room above the box for its title, and below it for the ticks and the title of x.
    pub const ABOVE: f64 = 28.0;
    pub const BELOW: f64 = 40.0;

    /// The point at these fractions of the axes.
    pub fn at(&self, x: f64, y: f64) -> [f64; 2] {
        [
            self.left + x * self.width,
            self.top + (1.0 - y) * self.height,
        ]
    }

    /// The attributes that put an element over the box.
    pub fn place(&self) -> String {
        let Self {
            left,
            top,
            width,
            height,
        } = self;
        format!(r#"x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}""#)
    }

    pub fn title(&self, svg: &mut String, title: &str) {
        put!(
            svg,
            r##"<text x="{:.1}" y="{:.1}" font-size="12.5" font-weight="600" fill="#16202c">{}</text>"##,
            self.left,
            self.top - 10.0,
            Text(title)
        );
    }

    /// Pale lines across the box at each tick.
    pub fn grid(&self, svg: &mut String, [along, up]: &[Vec<Tick>; 2]) {
        self.strokes(svg, [along, up], [-self.height, self.width], "#e6e9ee");
    }

    /// The box, the ticks with their labels, and the title of x.
    pub fn axes(&self, svg: &mut String, [along, up]: &[Vec<Tick>; 2], x_title: &str) {
        put!(
            svg,
            r##"<rect {} fill="none" stroke="#8b95a3"/>"##,
            self.place()
        );
        self.strokes(svg, [along, up], [4.0, -4.0], "#8b95a3");
        for (fraction, label) in along {
            let [x, y] = self.at(*fraction, 0.0);
            write(svg, [x, y + 16.0], "middle", label);
        }
        for (fraction, label) in up {
            let [x, y] = self.at(0.0, *fraction);
            write(svg, [x - 7.0, y + 4.0], "end", label);
        }
        let [x, y] = self.at(0.5, 0.0);
        write(
            svg,
            [x, y + 33.0],
            "middle",
            &fitted(x_title, self.width + 60.0),
        );
    }

    fn strokes(&self, svg: &mut String, ticks: [&Vec<Tick>; 2], lengths: [f64; 2], colour: &str) {
        put!(svg, r#"<path fill="none" stroke="{colour}" d=""#);
        for [x, y] in ticks[0].iter().map(|tick| self.at(tick.0, 0.0)) {
            put!(svg, "M{x:.1} {y:.1}v{:.1}", lengths[0]);
        }
        for [x, y] in ticks[1].iter().map(|tick| self.at(0.0, tick.0)) {
            put!(svg, "M{x:.1} {y:.1}h{:.1}", lengths[1]);
        }
        *svg += r#""/>"#;
    }
}
