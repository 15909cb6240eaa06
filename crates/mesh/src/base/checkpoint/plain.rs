//! Values as rows of numbers.

use super::{CheckpointError, Source};
use crate::base::Vec3;

use nalgebra::Matrix3;

/// A loaded count is capped at this, so that it cannot overflow.
const GREATEST_COUNT: f64 = 4e9;

/// A value that is a fixed row of numbers.
pub trait Plain: Copy + Default {
    /// Calls `visit` on each number in turn, and keeps any change that it makes.
    fn each(&mut self, visit: &mut impl FnMut(&mut f64));

    fn width() -> usize {
        let mut width = 0;
        Self::default().each(&mut |_| width += 1);
        width
    }
}

/// The rows of `values`, one after another.
pub fn flatten<T: Plain>(values: impl IntoIterator<Item = T>) -> Vec<f64> {
    let values = values.into_iter();
    let mut numbers = Vec::with_capacity(values.size_hint().0 * T::width());
    for mut value in values {
        value.each(&mut |number| numbers.push(*number));
    }
    numbers
}

/// The values in a section, if there are as many as `counts` allows.
pub fn items<T: Plain>(
    source: &dyn Source,
    name: &str,
    counts: std::ops::RangeInclusive<usize>,
) -> Result<Vec<T>, CheckpointError> {
    let width = T::width();
    let numbers = source.get(name, counts.end().saturating_mul(width))?;
    let is_whole = numbers.len().is_multiple_of(width);
    CheckpointError::unless(is_whole && counts.contains(&(numbers.len() / width)), name)?;
    Ok(rows(&numbers))
}

/// The values that [`flatten`] has made these `numbers` of.
pub fn rows<T: Plain>(numbers: &[f64]) -> Vec<T> {
    let value = |row: &[f64]| {
        let (mut value, mut place) = (T::default(), 0);
        value.each(&mut |number| (*number, place) = (row[place], place + 1));
        value
    };
    numbers.chunks_exact(T::width()).map(value).collect()
}

/// The one value in a section.
pub fn item<T: Plain>(source: &dyn Source, name: &str) -> Result<T, CheckpointError> {
    Ok(items(source, name, 1..=1)?[0])
}

impl Plain for f64 {
    fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
        visit(self);
    }
}

impl Plain for usize {
    fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
        let mut number = *self as f64;
        visit(&mut number);
        *self = number.min(GREATEST_COUNT) as usize;
    }
}

impl Plain for bool {
    fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
        let mut number = f64::from(*self);
        visit(&mut number);
        *self = number != 0.0;
    }
}

/// A flag that says whether there is a value, and then the value.
impl<T: Plain> Plain for Option<T> {
    fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
        let mut both = (self.is_some(), self.unwrap_or_default());
        both.each(visit);
        *self = both.0.then_some(both.1);
    }
}

impl<A: Plain, B: Plain> Plain for (A, B) {
    fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
        self.0.each(visit);
        self.1.each(visit);
    }
}

impl Plain for Vec3 {
    fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
        self.iter_mut().for_each(visit);
    }
}

impl Plain for Matrix3<f64> {
    fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
        self.iter_mut().for_each(visit);
    }
}
