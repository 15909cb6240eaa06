//! Text and numbers for HTML and SVG.

use std::fmt::{self, Display, Write};

/// Text that is escaped when it is displayed, for use in an element or in a quoted attribute.
pub struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => formatter.write_str("&amp;"),
            '<' => formatter.write_str("&lt;"),
            '>' => formatter.write_str("&gt;"),
            '"' => formatter.write_str("&quot;"),
            '\'' => formatter.write_str("&#39;"),
            '\n' | '\t' => formatter.write_char(character),
            _ if is_forbidden(character) => formatter.write_char(char::REPLACEMENT_CHARACTER),
            _ => formatter.write_char(character),
        })
    }
}

/// Whether XML has no way to write `character`, unless it is white space.
fn is_forbidden(character: char) -> bool {
    matches!(character, '\0'..' ' | '\u{fffe}' | '\u{ffff}')
}

/// `text` on one line, without the characters that XML forbids. Markup in it is not yet escaped.
pub fn printable(text: &str) -> String {
    text.replace(['\n', '\t'], " ")
        .replace(is_forbidden, "\u{fffd}")
}

/// Appends formatted text to a `String`.
macro_rules! put {
    ($target:expr, $($format:tt)*) => {
        $target.push_str(&format!($($format)*))
    };
}
pub(super) use put;

/// `value` to this many significant `digits`, without trailing zeros and with a true minus sign.
pub fn number(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.max(1) - 1)
        .parse()
        .unwrap_or(value);
    let text = match rounded.abs() {
        0.0 => "0".into(),
        1e-3..1e5 => format!("{rounded}"),
        size if size.is_finite() => format!("{rounded:e}"),
        _ => "not finite".into(),
    };
    text.replace('-', "−")
}

/// The first `dimension` components in parentheses. One that is round-off beside the largest is
/// shown as 0.
pub fn vector(components: &[f64], dimension: usize) -> String {
    let least = 1e-9 * components.iter().fold(0.0, |most, x| x.abs().max(most));
    let shown = components.iter().take(dimension);
    let shown: Vec<_> = shown
        .map(|&x| number(if x.abs() < least { 0.0 } else { x }, 4))
        .collect();
    format!("({})", shown.join(", "))
}

/// A count with commas between its thousands.
pub fn count(value: usize) -> String {
    match value {
        0..1000 => value.to_string(),
        _ => format!("{},{:03}", count(value / 1000), value % 1000),
    }
}

/// A plain unit such as `N/m2`, with its powers as superscripts.
pub fn unit(text: &str) -> String {
    text.replace("m2", "m²").replace("m3", "m³")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_name_is_escaped() {
        assert_eq!(
            Text("<b a='1'>\"é\" & \u{1b}").to_string(),
            "&lt;b a=&#39;1&#39;&gt;&quot;é&quot; &amp; \u{fffd}"
        );
    }

    #[test]
    fn numbers_are_short() {
        let shown = [0.1 + 0.2, -1234.56, 6.63e-26, 123456.0, -0.0].map(|x| number(x, 4));
        assert_eq!(shown, ["0.3", "−1235", "6.63e−26", "1.235e5", "0"]);
        assert_eq!(vector(&[-1.0, 1e-16, 0.0], 2), "(−1, 0)");
        assert_eq!(count(1_002_030), "1,002,030");
    }
}
