//! The keys and the values of a sweep, and how far apart its points are.

use crate::io::as_number;

const MOST_POINTS: usize = 10_000;

const EXAMPLE: &str = "write it as in `--vary flow.knudsen=0.01,0.1,1`";

/// One `KEY=V1,V2,...`.
#[derive(Debug)]
struct Variation {
    key: String,
    values: Vec<String>,
}

/// Every combination of the values. The last key changes fastest.
#[derive(Debug)]
pub struct Grid(Vec<Variation>);

/// The message for a mistake in the `--vary` option `text`, laid out like one for a mistake in a
/// case.
fn refusal(text: &str, cause: &str, remedy: &str) -> String {
    let text: String = text
        .replace(char::is_control, " ")
        .chars()
        .take(200)
        .collect();
    format!("--vary: {cause}\n     | {text}\n  help: {remedy}")
}

impl Grid {
    pub fn parse(texts: &[&str]) -> Result<Self, String> {
        let (mut grid, mut points) = (Self(Vec::new()), 1);
        for &text in texts {
            let variation =
                Variation::parse(text).map_err(|cause| refusal(text, cause, EXAMPLE))?;
            if has_decimal_commas(text) {
                let remedy = "write decimals with a point, as in `0.5,1.2`, and nothing between thousands. For a list \
                              of whole numbers, put the same spaces round every comma";
                return Err(refusal(
                    text,
                    "some of these commas seem to be inside numbers",
                    remedy,
                ));
            }
            if grid.0.iter().any(|other| other.key == variation.key) {
                return Err(refusal(
                    text,
                    "this key is varied twice",
                    "give all its values in one list",
                ));
            }
            points *= variation.values.len();
            if points > MOST_POINTS {
                let cause = format!("this makes {points} points, and the most is {MOST_POINTS}");
                return Err(refusal(text, &cause, "divide the sweep into several"));
            }
            grid.0.push(variation);
        }
        match grid.0.is_empty() {
            true => Err(refusal("", "a sweep needs a key to vary", EXAMPLE)),
            false => Ok(grid),
        }
    }

    pub fn keys(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|variation| variation.key.clone())
            .collect()
    }

    pub fn points(&self) -> usize {
        self.0
            .iter()
            .map(|variation| variation.values.len())
            .product()
    }

    /// For each key, starting from the last, the index of the value that `point` has.
    fn indices(&self, mut point: usize) -> impl Iterator<Item = (&Variation, usize)> {
        self.0.iter().rev().map(move |variation| {
            let index = point % variation.values.len();
            point /= variation.values.len();
            (variation, index)
        })
    }

    /// The value of each key at `point`.
    pub fn values(&self, point: usize) -> Vec<String> {
        let values = self
            .indices(point)
            .map(|(variation, index)| variation.values[index].clone());
        let mut values: Vec<String> = values.collect();
        values.reverse();
        values
    }

    /// Of the `candidates`, the one whose flow should be most like that of `point`.
    pub fn nearest(&self, point: usize, candidates: impl Iterator<Item = usize>) -> Option<usize> {
        let scales: Vec<Vec<f64>> = self.0.iter().rev().map(Variation::scale).collect();
        let distance = |other: usize| -> f64 {
            let pairs = self.indices(point).zip(self.indices(other)).zip(&scales);
            pairs
                .map(|(((_, own), (_, other)), scale)| (scale[own] - scale[other]).abs())
                .sum()
        };
        let by_distance = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
        candidates
            .map(|other| (distance(other), other))
            .min_by(by_distance)
            .map(|nearest| nearest.1)
    }
}

impl Variation {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let (key, list) = text.split_once('=').ok_or("expected KEY=V1,V2,...")?;
        let (key, values) = (key.trim().to_owned(), split(list)?);
        if key.is_empty() {
            Err("the key is missing")
        } else if values.iter().any(String::is_empty) {
            Err("a value is missing")
        } else {
            Ok(Self { key, values })
        }
    }

    /// The coordinate of each value, in units of the mean step between values. Positive numbers are
    /// compared by their ratios, other numbers by their differences, and anything else by its index
    /// in the list.
    fn scale(&self) -> Vec<f64> {
        let numbers: Option<Vec<f64>> = self.values.iter().map(|value| as_number(value)).collect();
        let indices = match numbers {
            Some(numbers) if numbers.iter().all(|&x| x > 0.0) => {
                numbers.iter().map(|x| x.ln()).collect()
            }
            Some(numbers) => numbers,
            None => (0..self.values.len()).map(|index| index as f64).collect(),
        };
        let end = |pick: fn(f64, f64) -> f64| indices.iter().copied().fold(indices[0], pick);
        let step = (end(f64::max) - end(f64::min)) / (indices.len() - 1) as f64;
        indices
            .iter()
            .map(|index| if step > 0.0 { index / step } else { 0.0 })
            .collect()
    }
}

/// Whether the values in `text` read better with some of its commas inside numbers, as in `0,5, 1,2` or `0,05`.
fn has_decimal_commas(text: &str) -> bool {
    let list = text.split_once('=').map_or(text, |(_, list)| list).trim();
    let is_whole = |digits: &str| digits.trim_start_matches('-').parse::<u64>().is_ok();
    let is_padded = |value: &str| value.len() > 1 && value.starts_with('0') && is_whole(value);
    let as_decimal = |group: &str| {
        let (whole, fraction) = group.split_once(',').unwrap_or((group, "0"));
        is_whole(whole) && format!("0.{fraction}").parse::<f64>().is_ok()
    };
    let groups: Vec<&str> = list.split(", ").map(str::trim).collect();
    let is_mixed = groups.len() > 1 && groups.iter().any(|group| group.contains(','));
    is_mixed && groups.iter().all(|group| as_decimal(group))
        || list.split(',').skip(1).any(is_padded)
}

/// Splits at the commas that are in no brackets or quotes. A line break counts as a space.
fn split(list: &str) -> Result<Vec<String>, &'static str> {
    let (mut values, mut value) = (Vec::new(), String::new());
    let (mut depth, mut is_quoted, mut is_escaped) = (0_usize, false, false);
    for character in list.chars() {
        match character {
            '"' if !is_escaped => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => {
                depth = depth
                    .checked_sub(1)
                    .ok_or("a bracket closes that was never opened")?
            }
            ',' if depth == 0 => {
                values.push(std::mem::take(&mut value));
                continue;
            }
            _ => {}
        }
        is_escaped = is_quoted && character == '\\' && !is_escaped;
        value.push(if matches!(character, '\n' | '\r') {
            ' '
        } else {
            character
        });
    }
    if depth > 0 || is_quoted {
        return Err("a bracket or a quote is never closed");
    }
    Ok(values
        .iter()
        .chain([&value])
        .map(|value| value.trim().into())
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_in_brackets_and_quotes_belong_to_their_value() {
        let list = r#"1, [1, 2],Wall(temperature: 3, velocity: [4,5]) ,"a,\"(b","c\\""#;
        let values = [
            "1",
            "[1, 2]",
            "Wall(temperature: 3, velocity: [4,5])",
            r#""a,\"(b""#,
            r#""c\\""#,
        ];
        assert_eq!(split(list).unwrap(), values);
    }

    #[test]
    fn decimal_commas_are_refused_and_lists_of_whole_numbers_are_not() {
        for list in [
            "0,5, 1,2",
            "0,5, 1, 1,5",
            "1,5e-3, 2,5e-3",
            "-0,5, 0,5",
            "0,01,0,1",
            "1,000,2,000",
        ] {
            assert!(
                Grid::parse(&[&format!("a={list}")])
                    .unwrap_err()
                    .contains("inside numbers"),
                "{list}"
            );
        }
        for list in [
            "0,5,10",
            "0, 5, 10",
            "0,5,10, 20",
            "0.5,1, 2",
            "[1,5], [2,5]",
            "0,0.01",
        ] {
            assert!(Grid::parse(&[&format!("a={list}")]).is_ok(), "{list}");
        }
    }

    #[test]
    fn the_last_key_changes_fastest() {
        let grid = Grid::parse(&["a=1,2", "b=x,y,z"]).unwrap();
        let points: Vec<String> = (0..grid.points())
            .map(|point| grid.values(point).concat())
            .collect();
        assert_eq!(points, ["1x", "1y", "1z", "2x", "2y", "2z"]);
    }

    #[test]
    fn the_nearest_is_by_ratio_or_by_difference_and_not_by_order() {
        let nearest = |texts: &[&str], point| Grid::parse(texts).unwrap().nearest(point, 0..point);
        assert_eq!(nearest(&["a=10,0.01,1"], 2), Some(0));
        assert_eq!(nearest(&["a=-5,20,0"], 2), Some(0));
        assert_eq!(nearest(&["a=1,2", "b=x,y,z"], 3), Some(0));
        assert_eq!(nearest(&["a=1,2"], 0), None);
    }

    #[test]
    fn a_grid_has_a_limit() {
        let ten = "=0,1,2,3,4,5,6,7,8,9";
        let texts = ["a", "b", "c", "d", "e"].map(|key| format!("{key}{ten}"));
        let texts = texts.each_ref().map(String::as_str);
        assert_eq!(Grid::parse(&texts[..4]).unwrap().points(), 10_000);
        assert!(Grid::parse(&texts).unwrap_err().contains("100000 points"));
    }
}
