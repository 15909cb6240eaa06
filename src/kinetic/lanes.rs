//! SIMD across velocities. A kernel is written once, over [`Isa`], and [`Cpu`] picks the
//! instructions when the program runs.
//!
//! All that a kernel calls must be `#[inline(always)]`, and it must use loops in place of closures:
//! code that is not inlined is compiled without the chosen instruction set.

use pulp::{Arch, Simd, WithSimd, bytemuck};
use std::ops::{Add, Div, Mul, Sub};

/// The number of velocities in a tile.
pub const TILE: usize = 32;

/// One number for each velocity of a tile.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Row(pub [f64; TILE]);

/// Some consecutive numbers of a [`Row`], in registers.
pub trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Mul<f64, Output = Self>
{
    /// self · factor + addend.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn store(self, row: &mut Row, at: usize);
}

/// A running total over lanes.
pub trait Sum<L>: Copy {
    fn add(&mut self, term: L);
    fn add_product(&mut self, left: L, right: L);
    fn total(self) -> f64;
}

/// An instruction set.
pub trait Isa: Copy {
    type Lanes: Lanes;
    type Sum: Sum<Self::Lanes>;
    /// The same with more registers to a `Lanes`, for one long chain that needs few of them.
    type Wide: Isa;
    /// The numbers in one `Lanes`. It divides [`TILE`].
    const WIDTH: usize;

    fn splat(self, value: f64) -> Self::Lanes;
    fn load(self, row: &Row, at: usize) -> Self::Lanes;
    fn sum(self) -> Self::Sum;
    fn wide(self) -> Self::Wide;
    /// Runs a part of a kernel as a function of its own, which is then compiled only once.
    fn apart<K: Kernel>(self, kernel: K) -> K::Output;

    /// Where each `Lanes` of a row starts.
    #[inline(always)]
    fn offsets(self) -> std::iter::StepBy<std::ops::Range<usize>> {
        (0..TILE).step_by(Self::WIDTH)
    }
}

/// The same lanes of several rows.
#[inline(always)]
pub fn load_all<I: Isa, const D: usize>(isa: I, rows: &[Row; D], at: usize) -> [I::Lanes; D] {
    let mut lanes = [isa.splat(0.0); D];
    for axis in 0..D {
        lanes[axis] = isa.load(&rows[axis], at);
    }
    lanes
}

/// The scalar product of a vector in each lane with one fixed vector.
#[inline(always)]
pub fn dot<I: Isa, const D: usize>(isa: I, lanes: &[I::Lanes; D], fixed: &[f64; D]) -> I::Lanes {
    let mut sum = lanes[0] * fixed[0];
    for axis in 1..D {
        sum = lanes[axis].mul_add(isa.splat(fixed[axis]), sum);
    }
    sum
}

/// A computation that runs on any instruction set.
pub trait Kernel {
    type Output;
    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

/// The instruction set in use.
#[derive(Clone, Copy, Debug)]
pub struct Cpu(Arch);

impl Cpu {
    /// The widest that this processor has: AVX-512, AVX2, NEON or none.
    pub fn best() -> Self {
        Self(Arch::new())
    }

    /// One velocity at a time.
    #[cfg(any(test, feature = "bench"))]
    pub fn portable() -> Self {
        Self(Arch::Scalar)
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        self.0.dispatch(Dispatch(kernel))
    }
}

struct Dispatch<K>(K);

impl<K: Kernel> WithSimd for Dispatch<K> {
    type Output = K::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> K::Output {
        // Several registers to a `Lanes` hide the latency of the kernels' long chains. AVX2 has
        // only 16 registers, where AVX-512 and NEON have 32.
        if const { S::F64_LANES == 1 } {
            self.0.run(Unrolled::<S, 1>(simd))
        } else if const { S::F64_LANES == 4 } {
            self.0.run(Unrolled::<S, 2>(simd))
        } else {
            self.0.run(Unrolled::<S, 4>(simd))
        }
    }
}

#[derive(Clone, Copy)]
struct Unrolled<S, const R: usize>(S);

#[derive(Clone, Copy)]
struct Registers<S: Simd, const R: usize>(S, [S::f64s; R]);

#[derive(Clone, Copy)]
struct Accumulator<S: Simd>(S, S::f64s);

impl<S: Simd, const R: usize> Isa for Unrolled<S, R> {
    type Lanes = Registers<S, R>;
    type Sum = Accumulator<S>;
    type Wide = Unrolled<S, 4>;
    const WIDTH: usize = R * S::F64_LANES;

    #[inline(always)]
    fn wide(self) -> Self::Wide {
        Unrolled(self.0)
    }

    #[inline(never)]
    fn apart<K: Kernel>(self, kernel: K) -> K::Output {
        self.0.vectorize(Dispatch(kernel))
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Lanes {
        Registers(self.0, [self.0.splat_f64s(value); R])
    }

    #[inline(always)]
    fn load(self, row: &Row, at: usize) -> Self::Lanes {
        let mut lanes = self.splat(0.0);
        bytemuck::cast_slice_mut(&mut lanes.1).copy_from_slice(&row.0[at..at + Self::WIDTH]);
        lanes
    }

    #[inline(always)]
    fn sum(self) -> Self::Sum {
        Accumulator(self.0, self.0.splat_f64s(0.0))
    }
}

/// A method that applies one instruction to each register.
macro_rules! each_register {
    ($name:ident, $instruction:ident, $($other:ident),*) => {
        #[inline(always)]
        fn $name(mut self, $($other: Self),*) -> Self {
            for register in 0..R {
                self.1[register] = self.0.$instruction(self.1[register], $($other.1[register]),*);
            }
            self
        }
    };
}

macro_rules! operator {
    ($operator:ident, $name:ident, $instruction:ident) => {
        impl<S: Simd, const R: usize> $operator for Registers<S, R> {
            type Output = Self;
            each_register!($name, $instruction, other);
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd, const R: usize> Mul<f64> for Registers<S, R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Unrolled(self.0).splat(factor)
    }
}

impl<S: Simd, const R: usize> Lanes for Registers<S, R> {
    each_register!(mul_add, mul_add_e_f64s, factor, addend);
    each_register!(max, max_f64s, other);
    each_register!(min, min_f64s, other);

    #[inline(always)]
    fn store(self, row: &mut Row, at: usize) {
        row.0[at..at + R * S::F64_LANES].copy_from_slice(bytemuck::cast_slice(&self.1));
    }
}

impl<S: Simd, const R: usize> Sum<Registers<S, R>> for Accumulator<S> {
    #[inline(always)]
    fn add(&mut self, term: Registers<S, R>) {
        let mut folded = term.1[0];
        for register in 1..R {
            folded = self.0.add_f64s(folded, term.1[register]);
        }
        self.1 = self.0.add_f64s(self.1, folded);
    }

    #[inline(always)]
    fn add_product(&mut self, left: Registers<S, R>, right: Registers<S, R>) {
        for register in 0..R {
            self.1 = self
                .0
                .mul_add_e_f64s(left.1[register], right.1[register], self.1);
        }
    }

    #[inline(always)]
    fn total(self) -> f64 {
        self.0.reduce_sum_f64s(self.1)
    }
}
