//! The quantities that a gas carries besides its mass, momentum and total energy.

use crate::base::Vec3;
use crate::base::checkpoint::Plain;
use crate::base::comm::Wire;
use std::ops::{Add, AddAssign, Index, IndexMut, Mul, Sub, SubAssign};

/// The number of scalars that every state stores. The scalars that a gas does not use stay zero.
pub const SCALARS: usize = 1;

/// One value for each scalar. The gas's [`Layout`](super::Layout) says what each scalar is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scalars<T = f64>(pub [T; SCALARS]);

augks_mesh::wire!([T: Wire] Scalars<T> { 0 });

impl<T: Copy> Scalars<T> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Self([value; SCALARS])
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> T) -> Self {
        let mut all = Self::splat(value(0));
        for (scalar, own) in all.0.iter_mut().enumerate().skip(1) {
            *own = value(scalar);
        }
        all
    }

    #[inline(always)]
    pub fn map<U: Copy>(&self, of: impl Fn(T) -> U) -> Scalars<U> {
        Scalars::from_fn(|scalar| of(self.0[scalar]))
    }

    /// Combines the two values of each scalar.
    #[inline(always)]
    pub fn zip<U: Copy, V: Copy>(&self, other: &Scalars<U>, of: impl Fn(T, U) -> V) -> Scalars<V> {
        Scalars::from_fn(|scalar| of(self.0[scalar], other.0[scalar]))
    }

    #[inline(always)]
    pub fn sum(&self) -> T
    where
        T: Add<Output = T>,
    {
        self.0[1..]
            .iter()
            .fold(self.0[0], |sum, &value| sum + value)
    }
}

impl Scalars {
    /// Whether every scalar is at least `share` of its value in `other`.
    #[inline(always)]
    pub fn are_at_least(&self, share: f64, other: &Self) -> bool {
        (0..SCALARS).all(|scalar| self[scalar] >= share * other[scalar])
    }

    #[inline(always)]
    pub fn any_is_negative(&self) -> bool {
        self.0.iter().any(|&value| value < 0.0)
    }
}

impl Scalars<Vec3> {
    /// The component of each vector along `direction`.
    #[inline(always)]
    pub fn dot(&self, direction: &Vec3) -> Scalars {
        self.map(|vector| vector.dot(direction))
    }
}

impl<T> Index<usize> for Scalars<T> {
    type Output = T;
    #[inline(always)]
    fn index(&self, scalar: usize) -> &T {
        &self.0[scalar]
    }
}

impl<T> IndexMut<usize> for Scalars<T> {
    #[inline(always)]
    fn index_mut(&mut self, scalar: usize) -> &mut T {
        &mut self.0[scalar]
    }
}

impl<T: Copy + Add<Output = T>> Add for Scalars<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(&other, T::add)
    }
}

impl<T: Copy + Sub<Output = T>> Sub for Scalars<T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(&other, T::sub)
    }
}

impl<T: Copy + Mul<f64, Output = T>> Mul<f64> for Scalars<T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }
}

impl AddAssign for Scalars {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Scalars {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl<T: Plain> Plain for Scalars<T> {
    fn each(&mut self, visit: &mut impl FnMut(&mut f64)) {
        self.0.iter_mut().for_each(|value| value.each(visit));
    }
}
