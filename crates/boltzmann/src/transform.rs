//! Fourier transforms along one axis of the lattice, pruned to the points and modes in use.
//!
//! The lattice is padded with zeros to a period that keeps the periodic images apart. Phases are
//! taken from the middle of the axis, so an even function has an even spectrum, and half is kept.

use crate::fft::{Complex64, Fft, FftDirection, plan_double};
use crate::velocity::Axis;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// The lines that go through rustfft at a time. They stay in the first-level cache.
const BATCH: usize = 16;

/// The least even length from `least` on that transforms quickly.
fn quick_length(least: f64) -> usize {
    let quick = |length: &usize| {
        let mut rest = length >> length.trailing_zeros();
        while rest.is_multiple_of(3) {
            rest /= 3;
        }
        rest == 1 || (rest == 5 && *length >= 40 && length.is_multiple_of(4))
    };
    let start = 2 * ((0.5 * least - 1e-9).ceil() as usize).max(2);
    (start..).step_by(2).find(quick).unwrap_or(start)
}

/// The modes of one axis, and the *coarse* points on which the gain term is found.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub axis: Axis,
    /// The number of lattice points in a period.
    pub length: usize,
    /// The number of coarse points in a period.
    pub modes: usize,
    /// The number of coarse points that cover the lattice. They are centred on its middle.
    pub window: usize,
}

impl Band {
    /// A band with at least this `period`. Its coarse points are at most `spacing` apart, unless the
    /// lattice's own points are further apart.
    pub fn new(axis: Axis, period: f64, spacing: f64) -> Self {
        let length = quick_length((period / axis.step).max(axis.count as f64));
        let modes = quick_length(length as f64 * axis.step / spacing).min(length);
        let window = if modes == length {
            axis.count
        } else {
            (2 * (axis.count * modes).div_ceil(2 * length)).min(modes)
        };
        Self {
            axis,
            length,
            modes,
            window,
        }
    }

    /// The highest mode that is kept. The Nyquist mode above it has no sign, and is dropped.
    pub fn highest(&self) -> isize {
        self.modes as isize / 2 - 1
    }

    /// The modes that are stored, in their order.
    pub fn stored_modes(&self) -> std::ops::RangeInclusive<isize> {
        (if self.axis.even { 0 } else { -self.highest() })..=self.highest()
    }

    /// Where a mode is stored.
    pub fn place(&self, mode: isize) -> usize {
        if self.axis.even {
            mode.unsigned_abs()
        } else {
            (mode + self.highest()) as usize
        }
    }

    pub fn period(&self) -> f64 {
        self.length as f64 * self.axis.step
    }

    pub fn wave_number(&self, mode: isize) -> f64 {
        TAU * mode as f64 / self.period()
    }

    /// What the gain term keeps of a mode: exp(−5s (k/k_max)⁸).
    ///
    /// A Maxwellian that the modes barely resolve rings all over the lattice, which ruins its heat
    /// flux. This filter keeps the ringing local, and changes no moment below the eighth. Its
    /// strength s is 1 if gas with √T = `coldest` has 0.1% of its spectrum's peak left at k_max,
    /// and falls with that share.
    pub fn filter(&self, mode: isize, coldest: f64) -> f64 {
        let cut = self.wave_number(self.highest() + 1);
        let strength = (1e3 * (-0.25 * (cut * coldest).powi(2)).exp()).min(1.0);
        (-5.0 * strength * (self.wave_number(mode) / cut).powi(8)).exp()
    }

    /// The lattice's points.
    pub fn fine(&self) -> Points {
        Points {
            count: self.axis.count,
            length: self.length,
            even: self.axis.even,
        }
    }

    pub fn coarse(&self) -> Points {
        Points {
            count: self.window,
            length: self.modes,
            even: self.axis.even,
        }
    }
}

/// The first `count` of the `length` points of a period.
#[derive(Clone, Copy)]
pub struct Points {
    count: usize,
    length: usize,
    even: bool,
}

impl Points {
    pub fn stored(&self) -> usize {
        if self.even {
            self.count / 2
        } else {
            self.count
        }
    }

    /// Where a point's value is stored.
    pub fn place(&self, point: usize) -> usize {
        if self.even {
            point.max(self.count - 1 - point) - self.count / 2
        } else {
            point
        }
    }

    /// A mode's value at the first point.
    pub fn phase(&self, mode: isize) -> Complex64 {
        Complex64::cis(-PI * mode as f64 * (self.count - 1) as f64 / self.length as f64)
    }

    /// A mode's index in rustfft's order.
    pub fn bin(&self, mode: isize) -> usize {
        mode.rem_euclid(self.length as isize) as usize
    }
}

/// A stored value, its index in the transform, and the factor between them.
struct Link {
    place: usize,
    bin: usize,
    factor: Complex64,
}

/// One transform of every line along an axis.
pub struct Pass {
    axis: usize,
    fft: Arc<dyn Fft<f64>>,
    inputs: Vec<Link>,
    outputs: Vec<Link>,
}

impl Pass {
    /// From values at `points` to the band's modes.
    pub fn analysis(axis: usize, band: &Band, at: Points) -> Self {
        let mode = |mode| Link {
            place: band.place(mode),
            bin: at.bin(mode),
            factor: at.phase(mode).conj() / at.length as f64,
        };
        Self {
            axis,
            fft: plan_double(at.length, FftDirection::Forward),
            inputs: Self::points(at, 0),
            outputs: band.stored_modes().map(mode).collect(),
        }
    }

    /// From the band's modes to values at `points`.
    pub fn synthesis(axis: usize, band: &Band, at: Points) -> Self {
        let mode = |mode| Link {
            place: band.place(mode),
            bin: at.bin(mode),
            factor: at.phase(mode),
        };
        Self {
            axis,
            fft: plan_double(at.length, FftDirection::Inverse),
            inputs: (-band.highest()..=band.highest()).map(mode).collect(),
            outputs: Self::points(at, at.count - at.stored()),
        }
    }

    fn points(at: Points, first: usize) -> Vec<Link> {
        let link = |point| Link {
            place: at.place(point),
            bin: point,
            factor: Complex64::ONE,
        };
        (first..at.count).map(link).collect()
    }

    /// The lengths of the buffers that this pass needs for its lines, and for rustfft.
    pub fn scratch_lengths(&self) -> [usize; 2] {
        [BATCH * self.fft.len(), self.fft.get_inplace_scratch_len()]
    }

    /// Transforms the array in `buffers.values`, which has this `shape`, and gives the new shape.
    #[inline(never)]
    pub fn apply(&self, mut shape: [usize; 3], buffers: &mut Buffers) -> [usize; 3] {
        let stride: usize = shape[..self.axis].iter().product();
        let count = stride * shape[self.axis + 1..].iter().product::<usize>();
        let (before, after, length) = (shape[self.axis], self.outputs.len(), self.fft.len());
        let start = |line: usize, points: usize| line % stride + line / stride * stride * points;
        for first in (0..count).step_by(BATCH) {
            let lines = &mut buffers.lines[..length * BATCH.min(count - first)];
            lines.fill(Complex64::ZERO);
            for (index, line) in (first..).zip(lines.chunks_exact_mut(length)) {
                let source = &buffers.values[start(index, before)..];
                for link in &self.inputs {
                    line[link.bin] = source[link.place * stride] * link.factor;
                }
            }
            self.fft.process_with_scratch(lines, &mut buffers.scratch);
            for (index, line) in (first..).zip(lines.chunks_exact(length)) {
                let target = &mut buffers.spare[start(index, after)..];
                for link in &self.outputs {
                    target[link.place * stride] = line[link.bin] * link.factor;
                }
            }
        }
        std::mem::swap(&mut buffers.values, &mut buffers.spare);
        shape[self.axis] = after;
        shape
    }
}

/// The workspace of a [`Pass`].
pub struct Buffers {
    pub values: Vec<Complex64>,
    spare: Vec<Complex64>,
    lines: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Buffers {
    /// Buffers for `passes` over arrays of up to `size` values.
    pub fn new<'a>(size: usize, passes: impl Iterator<Item = &'a Pass>) -> Self {
        let [lines, scratch] = passes
            .map(Pass::scratch_lengths)
            .fold([0; 2], |most, lengths| {
                [most[0].max(lengths[0]), most[1].max(lengths[1])]
            });
        let [values, spare, lines, scratch] =
            [size, size, lines, scratch].map(|size| vec![Complex64::ZERO; size]);
        Self {
            values,
            spare,
            lines,
            scratch,
        }
    }
}
