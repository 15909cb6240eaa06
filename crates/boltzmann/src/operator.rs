//! The collision operator of one cell.

use crate::base::Vec3;
use crate::fft::Complex64;
use crate::gain::{self, Gain};
use crate::gas::{GasModel, Primitive};
use crate::kernel::{self, CollisionKernel};
use crate::projection::Projection;
use crate::transform::{self, Band, Pass};
use crate::velocity::{Lattice, Speeds};

/// The period of the transforms over the kernel's cut-off R. The gas collides with its periodic
/// images only at relative speeds above the period less √2 R.
const PERIOD: f64 = 2.35;
/// Along an axis that is finer than the others, the gain term needs points no closer than this, in
/// √T of the coldest gas.
const SPACING: f64 = 0.5;

/// The number of polar and of azimuthal angles in an octant. Two give the exact viscosity and
/// conductivity. A finer lattice gets more, so that the two errors in Q fall together.
fn angles(speeds: &Speeds, step: f64) -> usize {
    (1.35 * speeds.coldest / step).round().clamp(2.0, 6.0) as usize
}

/// Q(f) − Q(M), where M is the discrete Maxwellian with the moments of f.
///
/// Q(M) is only the lattice's error, so taking it away makes M an exact equilibrium. It costs
/// nothing, because the kernel makes Q⁺ symmetric in its arguments. With d = f − M,
///
/// Q(f) − Q(M) = Q⁺(f + M, d) − ν(f) d − ν(d) M.
pub struct Operator {
    lattice: Lattice,
    bands: [Band; 3],
    gain: Gain,
    /// The transform of the kernel of ν.
    loss: Vec<f64>,
    /// The transforms from the lattice to its Fourier modes, and back.
    analysis: [Pass; 3],
    synthesis: [Pass; 3],
    /// The transforms from the coarse points to the lattice, along the axes where they differ.
    interpolation: Vec<Pass>,
    reach: f64,
    frequency_at_reach: f64,
}

/// One thread's workspace for an [`Operator`]. It also holds the results.
pub struct Workspace {
    /// The collision term Q at each stored velocity.
    pub collision: Vec<f64>,
    /// The collision frequency ν at each stored velocity.
    pub frequency: Vec<f64>,
    pub projection: Projection,
    passes: transform::Buffers,
    gain: gain::Buffers,
}

impl Operator {
    pub fn new(lattice: Lattice, gas: &GasModel, speeds: &Speeds) -> Self {
        let step = lattice.0.iter().fold(0.0, |most, axis| axis.step.max(most));
        let band = |axis| {
            Band::new(
                axis,
                PERIOD * speeds.reach,
                step.min(SPACING * speeds.coldest),
            )
        };
        let bands = lattice.0.map(band);
        let reach = Vec3::from(bands.map(|band| band.period())).min() / PERIOD;
        let greatest = Vec3::from(bands.map(|band| band.wave_number(band.highest()))).norm();
        let kernel = CollisionKernel::new(gas, reach, greatest);
        let directions = kernel::directions(angles(speeds, step), lattice.0.map(|axis| axis.even));

        let gain = Gain::new(bands, &kernel, &directions, speeds.coldest);
        let mut interpolation = Vec::new();
        for (a, band) in bands.iter().enumerate() {
            if band.modes < band.length {
                interpolation.push(Pass::analysis(a, band, band.coarse()));
                interpolation.push(Pass::synthesis(a, band, band.fine()));
            }
        }
        Self {
            lattice,
            bands,
            loss: gain.loss(),
            gain,
            analysis: [0, 1, 2].map(|a| Pass::analysis(a, &bands[a], bands[a].fine())),
            synthesis: [2, 1, 0].map(|a| Pass::synthesis(a, &bands[a], bands[a].fine())),
            interpolation,
            reach,
            frequency_at_reach: kernel.frequency_at_reach(),
        }
    }

    /// The number of directions in the gain term, and the size of their transforms.
    #[cfg(feature = "bench")]
    pub fn transforms(&self) -> (usize, [usize; 3]) {
        (
            self.gain.directions.len(),
            self.bands.map(|band| band.modes),
        )
    }

    pub fn workspace(&self) -> Workspace {
        let most = |band: &Band| {
            let points = band.fine().stored().max(band.coarse().stored());
            points.max(band.stored_modes().count())
        };
        let passes = [&self.analysis[..], &self.synthesis, &self.interpolation];
        Workspace {
            collision: vec![0.0; self.lattice.size()],
            frequency: vec![0.0; self.lattice.size()],
            projection: Projection::new(self.lattice),
            passes: transform::Buffers::new(
                self.bands.iter().map(most).product(),
                passes.into_iter().flatten(),
            ),
            gain: self.gain.buffers(),
        }
    }

    /// Finds Q and ν for the distribution `f`, which has this `state` and discrete `maxwellian`.
    pub fn collide(&self, f: &[f64], maxwellian: &[f64], state: &Primitive, work: &mut Workspace) {
        let run = |passes: &[Pass], shape, buffers: &mut transform::Buffers| {
            (passes.iter()).fold(shape, |shape, pass| pass.apply(shape, buffers))
        };
        let mut sizes = [0.0; 2];
        for ((value, f), m) in work.passes.values.iter_mut().zip(f).zip(maxwellian) {
            *value = Complex64::new(f + m, f - m);
            for (size, part) in sizes.iter_mut().zip([value.re.abs(), value.im.abs()]) {
                *size = if part > *size { part } else { *size };
            }
        }
        let modes = run(&self.analysis, self.lattice.shape(), &mut work.passes);
        self.gain.load(&work.passes.values, sizes, &mut work.gain);

        for (value, loss) in work.passes.values.iter_mut().zip(&self.loss) {
            *value *= loss;
        }
        run(&self.synthesis, modes, &mut work.passes);
        self.lose(f, maxwellian, state, work);

        let coarse = self.gain.evaluate(&mut work.gain, &mut work.passes.values);
        run(&self.interpolation, coarse, &mut work.passes);
        for (collision, gain) in work.collision.iter_mut().zip(&work.passes.values) {
            *collision += gain.re;
        }
        work.projection.conserve(state, &mut work.collision);
    }

    /// Sets ν and the loss terms, from ν(f + M) + iν(d).
    ///
    /// The cut-off at R takes away the collisions of the fastest molecules, in the lattice's
    /// corners. So that those still relax, ν is kept above a bound on its true value:
    /// ρ 4πC R^α min(|v − U|²/R², 1).
    fn lose(&self, f: &[f64], maxwellian: &[f64], state: &Primitive, work: &mut Workspace) {
        let floor = state.density * self.frequency_at_reach;
        let scale = self.reach.powi(-2);
        let [xs, ys, zs] = self.lattice.0;
        let mut index = 0;
        for z in zs.nodes() {
            for y in ys.nodes() {
                let across = (y - state.velocity.y).powi(2) + (z - state.velocity.z).powi(2);
                for x in xs.nodes() {
                    let square = scale * (across + (x - state.velocity.x).powi(2));
                    let (both, m) = (work.passes.values[index], maxwellian[index]);
                    let frequency = (0.5 * (both.re + both.im)).max(floor * square.min(1.0));
                    work.frequency[index] = frequency;
                    work.collision[index] = -frequency * (f[index] - m) - both.im * m;
                    index += 1;
                }
            }
        }
    }
}
