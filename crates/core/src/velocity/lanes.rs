//! SIMD across velocities. A kernel is written once, over [`Isa`], and [`Cpu`] picks the
//! instructions when the program runs.
//!
//! All that a kernel calls must be `#[inline(always)]`, and it must use loops in place of closures:
//! code that is not inlined is compiled without the chosen instruction set.

use super::unroll::unroll;
use super::{Precision, Real};
use bytemuck::{self, Pod};
use pulp::{Arch, Simd, WithSimd};
use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Sub};

/// The number of velocities in a tile.
pub const TILE: usize = 32;

/// One number for each velocity of a tile.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Row<T = f64>(pub [T; TILE]);

augks_mesh::wire!([T: Real] Row<T> { 0 });

impl<T: Real> Row<T> {
    /// This row in the precision `U`.
    #[inline(always)]
    pub fn to<U: Real>(self) -> Row<U> {
        if const { size_of::<T>() == size_of::<U>() } {
            return Row(read(&self, 0));
        }
        let mut row = Row::default();
        convert(&self.0, &mut row.0);
        row
    }
}

#[inline(always)]
fn convert<T: Real, U: Real>(from: &[T], to: &mut [U]) {
    for (to, from) in to.iter_mut().zip(from) {
        *to = U::of(from.double());
    }
}

/// The bytes of `row` from the number `at` on, as registers.
///
/// It is not forced inline, so that it is optimised once before the kernels inline it.
#[inline]
fn read<T: Real, Registers: Pod>(row: &Row<T>, at: usize) -> Registers {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(
        &row.0[at..at + size_of::<Registers>() / size_of::<T>()],
    ))
}

/// The inverse of [`read`].
#[inline]
fn write<T: Real, Registers: Pod>(registers: Registers, row: &mut Row<T>, at: usize) {
    let numbers = &mut row.0[at..at + size_of::<Registers>() / size_of::<T>()];
    bytemuck::cast_slice_mut(numbers).copy_from_slice(bytemuck::bytes_of(&registers));
}

/// An iterator over the start of each `Lanes` in a row. It is simpler to compile than `step_by`.
pub struct Offsets {
    next: usize,
    width: usize,
}

impl Iterator for Offsets {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let at = self.next;
        self.next += self.width;
        if at < TILE { Some(at) } else { None }
    }
}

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
    /// exp(−self/2), as [`Real::gaussian`].
    fn gaussian(self) -> Self;
    /// Whether any lane is above zero.
    fn has_positive(self) -> bool;
    fn store<U: Real>(self, row: &mut Row<U>, at: usize);
}

/// A running total over lanes.
pub trait Sum<L>: Copy {
    fn add(&mut self, term: L);
    fn add_product(&mut self, left: L, right: L);
    fn total(self) -> f64;
    /// The totals of four sums, which cost less together than one by one.
    fn totals(sums: [Self; 4]) -> [f64; 4];
}

/// An instruction set, at one precision. Numbers of the other precision are converted on loading and storing.
pub trait Isa: Copy {
    type Real: Real;
    type Lanes: Lanes;
    type Sum: Sum<Self::Lanes>;
    /// This instruction set with more registers to a `Lanes`, for a long chain of operations that keeps
    /// few values.
    type Wide: Isa<Real = Self::Real>;
    /// This instruction set with one register to a `Lanes`, for a loop that keeps many values.
    type Narrow: Isa<Real = Self::Real>;
    /// The numbers in one `Lanes`. It divides [`TILE`].
    const WIDTH: usize;

    fn splat(self, value: impl Real) -> Self::Lanes;
    fn load<U: Real>(self, row: &Row<U>, at: usize) -> Self::Lanes;
    fn sum(self) -> Self::Sum;
    fn wide(self) -> Self::Wide;
    fn narrow(self) -> Self::Narrow;
    /// Runs a part of a kernel as a function of its own, which is then compiled only once.
    fn run_outlined<K: Kernel<Self::Real>>(self, kernel: K) -> K::Output;

    /// Where each `Lanes` of a row starts.
    #[inline(always)]
    fn offsets(self) -> Offsets {
        Offsets {
            next: 0,
            width: Self::WIDTH,
        }
    }
}

/// The same lanes of several rows.
#[inline(always)]
pub fn load_all<I: Isa, const D: usize>(
    isa: I,
    rows: &[Row<impl Real>; D],
    at: usize,
) -> [I::Lanes; D] {
    let mut lanes = [isa.splat(0.0); D];
    unroll!(for axis in 0..D {
        lanes[axis] = isa.load(&rows[axis], at);
    });
    lanes
}

/// The scalar product of a vector in each lane with one fixed vector.
#[inline(always)]
pub fn dot<I: Isa, const D: usize>(
    isa: I,
    lanes: &[I::Lanes; D],
    fixed: &[impl Real; D],
) -> I::Lanes {
    let mut sum = lanes[0] * isa.splat(fixed[0]);
    unroll!(for axis in 1..D {
        sum = lanes[axis].mul_add(isa.splat(fixed[axis]), sum);
    });
    sum
}

/// A computation that runs on any instruction set, in the precision `T`.
pub trait Kernel<T = f64> {
    type Output;
    fn run<I: Isa<Real = T>>(self, isa: I) -> Self::Output;
}

/// The instruction set in use.
#[derive(Clone, Copy, Debug)]
pub struct Cpu {
    arch: Arch,
    #[cfg(feature = "bench")]
    counts: bool,
}

/// For the benchmarks, lanes of this many scalars count their floating-point operations. No other scalar
/// lanes are in single precision.
#[cfg(feature = "bench")]
const COUNTED: usize = 4;
/// The number of floating-point operations counted so far.
#[cfg(feature = "bench")]
pub(super) static FLOPS: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);

#[inline(always)]
fn count<S: Simd, T, const R: usize>(_flops_per_lane: usize) {
    #[cfg(feature = "bench")]
    if const { S::F64_LANES == 1 && size_of::<T>() == 4 } {
        FLOPS.fetch_add(R * _flops_per_lane, std::sync::atomic::Ordering::Relaxed);
    }
}

impl Cpu {
    /// The widest instruction set that this processor has: AVX-512, AVX2, NEON or none.
    pub fn best() -> Self {
        Self {
            arch: Arch::new(),
            #[cfg(feature = "bench")]
            counts: false,
        }
    }

    /// The scalar instruction set, which takes one velocity at a time.
    pub fn portable() -> Self {
        let mut cpu = Self::best();
        cpu.arch = Arch::Scalar;
        cpu
    }

    /// An instruction set that counts its operations for [`flops::take`](super::flops::take), in single
    /// precision.
    #[cfg(feature = "bench")]
    pub fn counting() -> Self {
        Self {
            counts: true,
            ..Self::best()
        }
    }

    /// The precision that kernels run in when `wanted` is asked for. Without SIMD it is always double,
    /// because single would gain nothing.
    pub fn offers(self, wanted: Precision) -> Precision {
        match self.arch {
            Arch::Scalar => Precision::Double,
            _ => wanted,
        }
    }

    /// Runs `work`, compiled for this instruction set. It must be `#[inline(always)]`, as must all that it calls.
    #[inline]
    pub fn compiled<R>(self, work: impl FnOnce() -> R) -> R {
        self.arch.dispatch(work)
    }

    /// Runs a kernel. `T` must be a precision that this instruction set [offers](Self::offers).
    pub fn run<T: Real, K: Kernel<T>>(self, kernel: K) -> K::Output {
        #[cfg(feature = "bench")]
        if const { size_of::<T>() == 4 } && self.counts {
            return kernel.run(Unrolled::<_, T, COUNTED, COUNTED>(
                pulp::Scalar,
                PhantomData,
            ));
        }
        self.arch.dispatch(Dispatch(kernel, PhantomData))
    }
}

struct Dispatch<K, T>(K, PhantomData<T>);

impl<T: Real, K: Kernel<T>> WithSimd for Dispatch<K, T> {
    type Output = K::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> K::Output {
        // Several registers to a `Lanes` hide the latency of the kernels' long chains. AVX2 has
        // only 16 registers, where AVX-512 and NEON have 32.
        if const { S::F64_LANES == 1 && size_of::<T>() == 4 } {
            unreachable!("no single precision is offered without SIMD")
        } else if const { S::F64_LANES == 1 } {
            self.0.run(Unrolled::<S, T, 1, 4>(simd, PhantomData))
        } else if const { 4 * size_of::<T::Register<S>>() > size_of::<Row<T>>() } {
            self.0.run(Unrolled::<S, T, 2, 2>(simd, PhantomData))
        } else if const { S::F64_LANES == 4 } {
            self.0.run(Unrolled::<S, T, 2, 4>(simd, PhantomData))
        } else {
            self.0.run(Unrolled::<S, T, 4, 4>(simd, PhantomData))
        }
    }
}

/// The instruction set `S`, with `R` registers to a `Lanes` and `W` registers to a wide one.
#[derive(Clone, Copy)]
struct Unrolled<S, T, const R: usize, const W: usize>(S, PhantomData<T>);

#[derive(Clone, Copy)]
struct Registers<S: Simd, T: Real, const R: usize>(S, [T::Register<S>; R]);

#[derive(Clone, Copy)]
struct Accumulator<S: Simd, T: Real>(S, T::Register<S>);

impl<S: Simd, T: Real, const R: usize, const W: usize> Isa for Unrolled<S, T, R, W> {
    type Real = T;
    type Lanes = Registers<S, T, R>;
    type Sum = Accumulator<S, T>;
    type Wide = Unrolled<S, T, W, W>;
    type Narrow = Unrolled<S, T, 1, W>;
    const WIDTH: usize = R * size_of::<T::Register<S>>() / size_of::<T>();

    #[inline(always)]
    fn wide(self) -> Self::Wide {
        Unrolled(self.0, PhantomData)
    }

    #[inline(always)]
    fn narrow(self) -> Self::Narrow {
        Unrolled(self.0, PhantomData)
    }

    #[inline(never)]
    fn run_outlined<K: Kernel<T>>(self, kernel: K) -> K::Output {
        if const { S::F64_LANES == 1 && size_of::<T>() == 4 } {
            // Only the lanes that count operations are both scalar and in single precision.
            return kernel.run(self);
        }
        self.0.vectorize(Dispatch(kernel, PhantomData))
    }

    #[inline(always)]
    fn splat(self, value: impl Real) -> Self::Lanes {
        Registers(self.0, [T::of(value.double()).splat(self.0); R])
    }

    #[inline(always)]
    fn load<U: Real>(self, row: &Row<U>, at: usize) -> Self::Lanes {
        if const { size_of::<T>() == size_of::<U>() } {
            return Registers(self.0, read(row, at));
        }
        let mut lanes = self.splat(0.0);
        let numbers: &mut [T] = bytemuck::cast_slice_mut(&mut lanes.1);
        convert(&row.0[at..at + Self::WIDTH], numbers);
        lanes
    }

    #[inline(always)]
    fn sum(self) -> Self::Sum {
        // Adding to −0 changes nothing, so the compiler leaves that first addition out.
        Accumulator(self.0, T::of(-0.0).splat(self.0))
    }
}

/// A method that applies one instruction to each register.
///
/// `vectorize` makes it a function of its own with the instruction set's features. The optimiser then
/// simplifies it once before inlining it, and not again at each of its thousands of uses.
macro_rules! each_register {
    ($name:ident, $flops:literal, $($other:ident),*) => {
        #[inline(always)]
        fn $name(mut self, $($other: Self),*) -> Self {
            count::<S, T, R>($flops);
            self.0.vectorize(#[inline(always)] move || {
                for register in 0..R {
                    self.1[register] = T::$name(self.0, self.1[register], $($other.1[register]),*);
                }
                self
            })
        }
    };
}

macro_rules! operator {
    ($operator:ident, $name:ident) => {
        impl<S: Simd, T: Real, const R: usize> $operator for Registers<S, T, R> {
            type Output = Self;
            each_register!($name, 1, other);
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<S: Simd, T: Real, const R: usize> Mul<f64> for Registers<S, T, R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self(self.0, [T::of(factor).splat(self.0); R])
    }
}

impl<S: Simd, T: Real, const R: usize> Lanes for Registers<S, T, R> {
    each_register!(mul_add, 2, factor, addend);
    each_register!(max, 0, other);
    each_register!(min, 0, other);

    #[inline(always)]
    fn gaussian(self) -> Self {
        count::<S, T, R>(15);
        Self(self.0, T::gaussian(self.0, self.1))
    }

    #[inline(always)]
    fn has_positive(self) -> bool {
        let mut greatest = self.1[0];
        unroll!(for register in 1..R {
            greatest = T::max(self.0, greatest, self.1[register]);
        });
        T::has_positive(self.0, greatest)
    }

    #[inline(always)]
    fn store<U: Real>(self, row: &mut Row<U>, at: usize) {
        if const { size_of::<T>() == size_of::<U>() } {
            return write(self.1, row, at);
        }
        let numbers: &[T] = bytemuck::cast_slice(&self.1);
        convert(numbers, &mut row.0[at..at + numbers.len()]);
    }
}

impl<S: Simd, T: Real, const R: usize> Sum<Registers<S, T, R>> for Accumulator<S, T> {
    #[inline(always)]
    fn add(&mut self, term: Registers<S, T, R>) {
        count::<S, T, R>(1);
        let mut folded = term.1[0];
        unroll!(for register in 1..R {
            folded = T::add(self.0, folded, term.1[register]);
        });
        self.1 = T::add(self.0, self.1, folded);
    }

    #[inline(always)]
    fn add_product(&mut self, left: Registers<S, T, R>, right: Registers<S, T, R>) {
        count::<S, T, R>(2);
        unroll!(for register in 0..R {
            self.1 = T::mul_add(self.0, left.1[register], right.1[register], self.1);
        });
    }

    #[inline(always)]
    fn total(self) -> f64 {
        T::total(self.0, self.1)
    }

    #[inline(always)]
    fn totals([a, b, c, d]: [Self; 4]) -> [f64; 4] {
        T::totals(a.0, [a.1, b.1, c.1, d.1])
    }
}
