//! The range of an axis or a colour bar, and its ticks.

use super::svg::text_width;

/// A tick: how far along its axis it is, from 0 to 1, and its label.
pub type Tick = (f64, String);

/// Values that differ by less than this fraction of their size are equal but for round-off.
const SAME: f64 = 1e-9;

/// A linear or logarithmic range from `low` to `high`, where `low < high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub is_logarithmic: bool,
}

/// The least and the greatest of the finite `values`.
pub fn extremes(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    // Beyond this, the arithmetic of an axis would overflow.
    let finite = values.into_iter().filter(|value| value.abs() < 1e150);
    finite
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Axis {
    /// The smallest linear axis that holds the finite `values`. If they are all equal, they are in
    /// its middle.
    pub fn linear(values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extremes(values).unwrap_or_default();
        let margin = match low.abs().max(high.abs()) {
            ..1e-150 => 1.0,
            size if high - low <= SAME * size => 0.1 * size,
            _ => 0.0,
        };
        Self {
            low: low - margin,
            high: high + margin,
            is_logarithmic: false,
        }
    }

    /// A logarithmic axis that holds the positive `values`, and spans at least a decade.
    pub fn logarithmic(values: impl IntoIterator<Item = f64>) -> Self {
        let positive = values.into_iter().filter(|&value| value > 1e-150);
        let (low, high) = extremes(positive).unwrap_or((1.0, 1.0));
        let margin = (10.0 * low / high).sqrt().max(1.0);
        Self {
            low: low / margin,
            high: high * margin,
            is_logarithmic: true,
        }
    }

    /// An axis that holds `values`. It is logarithmic if they are positive and span more than the
    /// factor `wide`.
    pub fn fitting(values: impl IntoIterator<Item = f64>, wide: f64) -> Self {
        match extremes(values).unwrap_or_default() {
            (low, high) if low > 0.0 && high > wide * low => Self::logarithmic([low, high]),
            (low, high) => Self::linear([low, high]),
        }
    }

    /// The axis, extended at each end by this `share` of its length.
    pub fn padded(self, share: f64) -> Self {
        Self {
            low: self.value(-share),
            high: self.value(1.0 + share),
            ..self
        }
    }

    /// How far along `value` is: 0 at `low` and 1 at `high`.
    #[inline]
    pub fn fraction(&self, value: f64) -> f64 {
        match self.is_logarithmic {
            true => (value / self.low).ln() / (self.high / self.low).ln(),
            false => (value - self.low) / (self.high - self.low),
        }
    }

    fn value(&self, fraction: f64) -> f64 {
        match self.is_logarithmic {
            true => self.low * (self.high / self.low).powf(fraction),
            false => self.low + (self.high - self.low) * fraction,
        }
    }

    /// The ticks of a horizontal axis of this `length`: as many as their labels have room for.
    pub fn ticks_along(&self, length: f64) -> Vec<Tick> {
        let fits = |ticks: &Vec<Tick>| {
            let is_clear = |[left, right]: &[Tick; 2]| {
                let needed = 0.5 * (text_width(&left.1) + text_width(&right.1)) + 8.0;
                (right.0 - left.0) * length >= needed
            };
            ticks.array_windows().all(is_clear)
        };
        let choices = (2..=(length / 40.0) as usize)
            .rev()
            .map(|most| self.ticks(most));
        choices
            .into_iter()
            .find(fits)
            .unwrap_or_else(|| self.ticks(2))
    }

    /// Ticks at round values, and not many more than `most` of them.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        let most = most.max(2) as f64;
        let values = match self.is_logarithmic {
            true => self.decades(most),
            false => self.steps(most),
        };
        let is_inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(*value));
        let values: Vec<f64> = values.into_iter().filter(is_inside).collect();
        let is_plain = values
            .iter()
            .all(|x| *x == 0.0 || (0.99e-4..0.99e6).contains(&x.abs()));
        // One notation serves for the whole axis.
        let label = |value: f64| {
            let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(value);
            let text = match rounded {
                0.0 => "0".into(),
                _ if is_plain => format!("{rounded}"),
                _ => format!("{rounded:e}"),
            };
            (self.fraction(value), text.replace('-', "−"))
        };
        values.iter().copied().map(label).collect()
    }

    /// Candidate ticks of a linear axis, at multiples of 1, 2 or 5 times a power of ten.
    fn steps(&self, most: f64) -> Vec<f64> {
        let least = (self.high - self.low) / most;
        let power = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|size| size * power >= least);
        let step = step.unwrap_or(10.0) * power;
        let first = (self.low / step).floor();
        (0..=most as usize + 1)
            .map(|count| (first + count as f64) * step)
            .collect()
    }

    fn decades(&self, most: f64) -> Vec<f64> {
        let (low, high) = (self.low.log10(), self.high.log10());
        let mantissas: &[f64] = match most / (high - low) {
            3.0.. => &[1.0, 2.0, 5.0],
            2.0.. => &[1.0, 3.0],
            _ => &[1.0],
        };
        let stride = ((high - low) / most).ceil().max(1.0) as i32;
        let powers = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride == 0);
        powers
            .flat_map(|power| mantissas.iter().map(move |size| size * 10f64.powi(power)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, most: usize) -> String {
        let labels: Vec<_> = axis.ticks(most).into_iter().map(|tick| tick.1).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_and_tell_close_values_apart() {
        assert_eq!(labels(Axis::linear([-0.25, 0.61]), 5), "−0.2 0 0.2 0.4 0.6");
        assert_eq!(
            labels(Axis::linear([273.0, 273.002]), 3),
            "273 273.001 273.002"
        );
        assert_eq!(
            labels(Axis::linear([0.0, 2e-4]), 5),
            "0 5e−5 1e−4 1.5e−4 2e−4"
        );
        assert_eq!(
            labels(Axis::logarithmic([1e-7, 0.0, 2.0]), 4),
            "1e−6 1e−4 1e−2 1e0"
        );
        assert_eq!(
            labels(Axis::fitting([0.5, 20.0], 10.0), 6),
            "0.5 1 2 5 10 20"
        );
    }

    #[test]
    fn values_with_no_range_are_in_the_middle() {
        for values in [
            [5.0, 5.0 + 1e-14],
            [0.0, 0.0],
            [-2.0, f64::NAN],
            [3.0, f64::MAX],
        ] {
            let fraction = Axis::linear(values).fraction(values[0]);
            assert!((fraction - 0.5).abs() < 1e-9, "{values:?}");
        }
        assert!((Axis::logarithmic([7.0]).fraction(7.0) - 0.5).abs() < 1e-9);
    }
}
