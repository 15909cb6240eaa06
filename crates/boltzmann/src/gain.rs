//! The gain term on the coarse points: Q⁺(g, h) = Σₑ (φₑ ∗ g)(ψₑ ∗ h).
//!
//! φₑ is the kernel's weight along the direction e, and ψₑ its weight across. Both convolutions are
//! real, so one complex transform gives them as its real and imaginary parts. After each axis,
//! only the points inside the lattice go on to the next.
//!
//! The work is in single precision. Its error is proportional to h, the departure from equilibrium.

use crate::base::Vec3;
use crate::fft::{Complex32, Complex64, Fft, FftDirection, plan_single};
use crate::kernel::CollisionKernel;
use crate::transform::Band;
use std::sync::Arc;

/// A mode of one axis: where it and its opposite are stored, and its filtered value at the first point.
/// The value is zero for the mode that is dropped.
#[derive(Clone, Copy, Default)]
struct Mode {
    place: usize,
    opposite: usize,
    phase: Complex64,
    wave_number: f64,
}

pub struct Gain {
    bands: [Band; 3],
    /// Each axis's modes, in rustfft's order.
    modes: [Vec<Mode>; 3],
    ffts: [Arc<dyn Fft<f32>>; 3],
    /// Each direction's weight, and the transforms of φ and ψ.
    pub directions: Vec<(f64, Vec<[f32; 2]>)>,
}

/// The workspace of [`Gain`].
pub struct Buffers {
    /// The factor that undoes the normalisation of the spectra in `sum`.
    scale: f64,
    /// The spectra of g and of ih, each normalised by its size, so that neither is lost in the other's
    /// round-off.
    spectra: [Vec<Complex32>; 2],
    plane: Vec<Complex32>,
    /// The values after the transforms along x and y, with y running fastest, then x, then z.
    partial: Vec<Complex32>,
    /// The sum over directions, with z running fastest, then y, then x.
    sum: Vec<f32>,
    scratch: Vec<Complex32>,
}

impl Gain {
    /// Tabulates the kernel's transform for each direction. `coldest` is √T of the coldest gas.
    pub fn new(
        bands: [Band; 3],
        kernel: &CollisionKernel,
        directions: &[(Vec3, f64)],
        coldest: f64,
    ) -> Self {
        let modes = bands.map(|band| {
            let mut modes = vec![Mode::default(); band.modes];
            for mode in -band.highest()..=band.highest() {
                modes[band.coarse().bin(mode)] = Mode {
                    place: band.place(mode),
                    opposite: band.place(-mode),
                    phase: band.coarse().phase(mode) * band.filter(mode, coldest),
                    wave_number: band.wave_number(mode),
                };
            }
            modes
        });
        let table = |direction: &Vec3| {
            let mut table = Vec::with_capacity(modes.iter().map(Vec::len).product());
            for z in &modes[2] {
                for y in &modes[1] {
                    table.extend(modes[0].iter().map(|x| {
                        let k = Vec3::new(x.wave_number, y.wave_number, z.wave_number);
                        kernel.modes(&k, direction).map(|value| value as f32)
                    }));
                }
            }
            table
        };
        let directions = directions
            .iter()
            .map(|(direction, weight)| (weight * kernel.scale(), table(direction)))
            .collect();

        Self {
            bands,
            modes,
            ffts: bands.map(|band| plan_single(band.modes, FftDirection::Inverse)),
            directions,
        }
    }

    /// The transform of the kernel of ν, Σₑ φₑψₑ, at the stored modes. It has the gain term's
    /// directions, so that their errors cancel.
    pub fn loss(&self) -> Vec<f64> {
        let [nx, ny, nz] = self.bands.map(|band| band.stored_modes().count());
        // A mode on a mirror is its own image.
        let each = self.bands.map(|band| {
            (-band.highest()..=band.highest()).map(move |mode| {
                let images = if band.axis.even && mode == 0 {
                    2.0
                } else {
                    1.0
                };
                (band.place(mode), band.coarse().bin(mode), images)
            })
        });
        let mut loss = vec![0.0; nx * ny * nz];
        for (weight, table) in &self.directions {
            for z in each[2].clone() {
                for y in each[1].clone() {
                    let row = (z.1 * self.bands[1].modes + y.1) * self.bands[0].modes;
                    for x in each[0].clone() {
                        let [phi, psi] = table[row + x.1].map(f64::from);
                        loss[(z.0 * ny + y.0) * nx + x.0] += weight * x.2 * y.2 * z.2 * phi * psi;
                    }
                }
            }
        }
        loss
    }

    pub fn buffers(&self) -> Buffers {
        let [mx, my, mz] = self.bands.map(|band| band.modes);
        let [cx, cy, cz] = self.bands.map(|band| band.window);
        let zeros = |size: usize| vec![Complex32::ZERO; size];
        let scratch = self.ffts.iter().map(|fft| fft.get_inplace_scratch_len());
        Buffers {
            scale: 0.0,
            spectra: [zeros(mx * my * mz), zeros(mx * my * mz)],
            plane: zeros(my * mx.max(mz)),
            partial: zeros(mz * cx * my),
            sum: vec![0.0; cx * cy * cz],
            scratch: zeros(scratch.max().unwrap_or(0)),
        }
    }

    /// Takes g and h from the stored modes of g + ih. `sizes` are their greatest values.
    #[inline(never)]
    pub fn load(&self, spectrum: &[Complex64], sizes: [f64; 2], buffers: &mut Buffers) {
        let [nx, ny, _] = self.bands.map(|band| band.stored_modes().count());
        // An h below 1e-15 of g is only the round-off of g.
        let sizes = sizes.map(|size| size.max(1e-15 * sizes[0]).max(f64::MIN_POSITIVE));
        buffers.scale = sizes[0] * sizes[1];
        let [per_g, per_h] = sizes.map(f64::recip);
        let single = |value: Complex64| Complex32::new(value.re as f32, value.im as f32);
        let [xs, ys, zs] = &self.modes;
        let [g, h] = buffers
            .spectra
            .each_mut()
            .map(|all| all.chunks_exact_mut(xs.len()));
        let across = zs.iter().flat_map(|z| ys.iter().map(move |y| (y, z)));
        for ((g, h), (y, z)) in g.zip(h).zip(across) {
            let line = &spectrum[(z.place * ny + y.place) * nx..][..nx];
            let opposite = &spectrum[(z.opposite * ny + y.opposite) * nx..][..nx];
            let phase = 0.5 * y.phase * z.phase;
            for ((g, h), x) in g.iter_mut().zip(h).zip(xs) {
                let (value, image) = (line[x.place], opposite[x.opposite].conj());
                let phase = phase * x.phase;
                (*g, *h) = (
                    single(phase * (value + image) * per_g),
                    single(phase * (value - image) * per_h),
                );
            }
        }
    }

    /// Writes Q⁺(g, h) at the stored coarse points, and gives their shape.
    #[inline(never)]
    pub fn evaluate(&self, buffers: &mut Buffers, gain: &mut [Complex64]) -> [usize; 3] {
        buffers.sum.fill(0.0);
        let unit = self.directions[0].0;
        for (weight, table) in &self.directions {
            self.along_x_and_y(table, buffers);
            self.along_z((weight / unit) as f32, buffers);
        }
        let points = self.bands.map(|band| band.coarse());
        let shape = points.map(|points| points.stored());
        let [_, cy, cz] = self.bands.map(|band| band.window);
        gain[..shape.iter().product()].fill(Complex64::ZERO);
        for (index, line) in buffers.sum.chunks_exact(cz).enumerate() {
            let first = points[0].place(index / cy) + shape[0] * points[1].place(index % cy);
            for (z, &value) in line.iter().enumerate() {
                gain[first + shape[0] * shape[1] * points[2].place(z)].re +=
                    f64::from(value) * (unit * buffers.scale);
            }
        }
        shape
    }

    fn along_x_and_y(&self, table: &[[f32; 2]], buffers: &mut Buffers) {
        let [mx, my, _] = self.bands.map(|band| band.modes);
        let plane = &mut buffers.plane[..mx * my];
        let partials = buffers.partial.chunks_exact_mut(self.bands[0].window * my);
        for (z, (partial, table)) in partials.zip(table.chunks_exact(mx * my)).enumerate() {
            let [g, h] = buffers.spectra.each_ref().map(|all| &all[z * mx * my..]);
            for (((value, g), h), &[phi, psi]) in plane.iter_mut().zip(g).zip(h).zip(table) {
                *value = g * phi + h * psi;
            }
            self.ffts[0].process_with_scratch(plane, &mut buffers.scratch);
            transpose(plane, mx, partial, my);
            self.ffts[1].process_with_scratch(partial, &mut buffers.scratch);
        }
    }

    fn along_z(&self, weight: f32, buffers: &mut Buffers) {
        let [_, my, mz] = self.bands.map(|band| band.modes);
        let [cx, cy, cz] = self.bands.map(|band| band.window);
        let plane = &mut buffers.plane[..cy * mz];
        for (x, sum) in buffers.sum.chunks_exact_mut(cy * cz).enumerate() {
            transpose(&buffers.partial[x * my..], cx * my, plane, mz);
            self.ffts[2].process_with_scratch(plane, &mut buffers.scratch);
            for (sum, line) in sum.chunks_exact_mut(cz).zip(plane.chunks_exact(mz)) {
                for (sum, both) in sum.iter_mut().zip(line) {
                    *sum += weight * both.re * both.im;
                }
            }
        }
    }
}

/// Fills `target`, whose lines have an even `length`, from the columns of `source`, whose lines
/// start `stride` apart.
fn transpose(source: &[Complex32], stride: usize, target: &mut [Complex32], length: usize) {
    let columns = target.len() / length;
    for row in (0..length).step_by(2) {
        let [upper, lower] = [row, row + 1].map(|row| &source[row * stride..][..columns]);
        for ((line, upper), lower) in target.chunks_exact_mut(length).zip(upper).zip(lower) {
            line[row..row + 2].copy_from_slice(&[*upper, *lower]);
        }
    }
}
