//! SIMD across cells and faces.
//!
//! A [`Batch`] holds the same field of several values side by side. A loop over its lanes that gets each value, applies
//! an ordinary formula and puts the result in another batch is turned into SIMD instructions by the compiler, if it runs
//! in [`Cpu::compiled`](crate::velocity::Cpu::compiled). So each formula is written once, for one cell or face, and gives
//! the same bits in a batch as alone, on any processor.
//!
//! Such a formula must be `#[inline(always)]` all the way down, have no loop, index no list, and use the
//! [elementary functions](super::elementary). Otherwise it is still right, but slow.

use super::{
    Conserved, DensitySlope, Gradient, Limiter, Primitive, Reconstruction, Scalars, Slowness,
    Variables,
};
use crate::base::Vec3;
use nalgebra::Matrix3;
use std::marker::PhantomData;

/// The number of values in a batch.
pub const LANES: usize = 16;

/// A value that consists of numbers.
pub trait Numbers: Copy {
    fn zero() -> Self;
    /// Visits each number. Those of the internal modes are left out, unless `MODES`.
    fn each<const MODES: bool>(&mut self, visit: &mut impl Visitor);
}

/// What is done with each number of a value. A closure would not always be inlined.
pub trait Visitor {
    fn number(&mut self, number: &mut f64);
}

struct Reader<'a, const K: usize> {
    columns: &'a [[f64; LANES]; K],
    column: usize,
    lane: usize,
}

impl<const K: usize> Visitor for Reader<'_, K> {
    #[inline(always)]
    fn number(&mut self, number: &mut f64) {
        *number = self.columns[self.column][self.lane];
        self.column += 1;
    }
}

struct Writer<'a, const K: usize> {
    columns: &'a mut [[f64; LANES]; K],
    column: usize,
    lane: usize,
}

impl<const K: usize> Visitor for Writer<'_, K> {
    #[inline(always)]
    fn number(&mut self, number: &mut f64) {
        self.columns[self.column][self.lane] = *number;
        self.column += 1;
    }
}

/// [`LANES`] values of `T`, which has at most `K` numbers. Without `MODES`, those of the internal modes read as zero.
#[derive(Clone)]
#[repr(align(64))]
pub struct Batch<T, const K: usize, const MODES: bool = true>([[f64; LANES]; K], PhantomData<T>);

/// The [`Batch`] of a type.
#[macro_export]
macro_rules! batch {
    ($value:ty $(, $modes:tt)?) => {
        $crate::gas::Batch<$value, { size_of::<$value>() / 8 } $(, $modes)?>
    };
}

impl<T, const K: usize, const MODES: bool> Default for Batch<T, K, MODES> {
    #[inline(always)]
    fn default() -> Self {
        Self([[0.0; LANES]; K], PhantomData)
    }
}

impl<T: Numbers, const K: usize, const MODES: bool> Batch<T, K, MODES> {
    #[inline(always)]
    pub fn put(&mut self, lane: usize, mut value: T) {
        value.each::<MODES>(&mut Writer {
            columns: &mut self.0,
            column: 0,
            lane,
        });
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> T {
        let mut value = T::zero();
        value.each::<MODES>(&mut Reader {
            columns: &self.0,
            column: 0,
            lane,
        });
        value
    }
}

/// Makes a struct [`Numbers`]. A field that is not listed reads as in `$zero`, or else as its default.
#[macro_export]
macro_rules! numbers {
    ($name:ty { $($field:tt),* }) => {
        $crate::numbers!($name { $($field),* } = Self::default());
    };
    ($name:ty { $($field:tt),* } = $zero:expr) => {
        impl $crate::gas::Numbers for $name {
            #[inline(always)]
            fn zero() -> Self {
                $zero
            }

            #[inline(always)]
            fn each<const MODES: bool>(&mut self, visit: &mut impl $crate::gas::Visitor) {
                $($crate::gas::Numbers::each::<MODES>(&mut self.$field, visit);)*
            }
        }
    };
}

impl Numbers for f64 {
    #[inline(always)]
    fn zero() -> Self {
        0.0
    }

    #[inline(always)]
    fn each<const MODES: bool>(&mut self, visit: &mut impl Visitor) {
        visit.number(self);
    }
}

impl<T: Numbers, const N: usize> Numbers for [T; N] {
    #[inline(always)]
    fn zero() -> Self {
        [T::zero(); N]
    }

    #[inline(always)]
    fn each<const MODES: bool>(&mut self, visit: &mut impl Visitor) {
        for item in self {
            item.each::<MODES>(visit);
        }
    }
}

impl<const R: usize, const C: usize> Numbers for nalgebra::SMatrix<f64, R, C> {
    #[inline(always)]
    fn zero() -> Self {
        Self::from_array_storage(nalgebra::ArrayStorage([[0.0; R]; C]))
    }

    #[inline(always)]
    fn each<const MODES: bool>(&mut self, visit: &mut impl Visitor) {
        self.data.0.each::<MODES>(visit);
    }
}

impl<T: Numbers> Numbers for Scalars<T> {
    #[inline(always)]
    fn zero() -> Self {
        Self::splat(T::zero())
    }

    #[inline(always)]
    fn each<const MODES: bool>(&mut self, visit: &mut impl Visitor) {
        if MODES {
            self.0.each::<MODES>(visit);
        }
    }
}

numbers!(Conserved {
    mass,
    momentum,
    energy,
    scalars
});
numbers!(Primitive {
    density,
    velocity,
    temperature,
    scalars
});
numbers!(Variables {
    pressure,
    remainder,
    velocity,
    temperature,
    scalars
});
numbers!(
    Gradient {
        pressure,
        velocity,
        temperature,
        scalars
    } = Self {
        pressure: Vec3::zero(),
        velocity: Matrix3::zero(),
        temperature: Vec3::zero(),
        scalars: Scalars::zero(),
    }
);
numbers!(DensitySlope {
    gradient,
    fall,
    rise
});
numbers!(Limiter {
    shares,
    shock,
    unresolved
});
numbers!(Slowness { share, speed });
numbers!(
    Reconstruction {
        value,
        gradient,
        limiter,
        viscosity,
        slowness
    } = Self {
        value: Variables::zero(),
        gradient: Gradient::zero(),
        limiter: Limiter::zero(),
        viscosity: 0.0,
        slowness: Slowness::zero(),
    }
);
