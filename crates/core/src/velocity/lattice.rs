//! A uniform lattice of velocities in three dimensions.

use crate::base::Vec3;

/// Equally spaced velocities along one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// The number of points, including those that are not stored.
    pub count: usize,
    pub first: f64,
    pub step: f64,
    /// Whether f is symmetric about 0. The points then sit at half steps on both sides of it, and
    /// only the positive ones are stored.
    pub even: bool,
}

impl Axis {
    /// `count` points, placed symmetrically about 0.
    pub fn centered(count: usize, step: f64, even: bool) -> Self {
        Self {
            count,
            first: -0.5 * step * (count - 1) as f64,
            step,
            even,
        }
    }

    /// The number of points that are not stored. They come first along the axis.
    pub fn hidden(&self) -> usize {
        if self.even { self.count / 2 } else { 0 }
    }

    pub fn stored(&self) -> usize {
        self.count - self.hidden()
    }

    /// The stored velocities.
    pub fn nodes(&self) -> impl Iterator<Item = f64> + use<> {
        let Self { first, step, .. } = *self;
        (self.hidden()..self.count).map(move |point| first + step * point as f64)
    }
}

/// The product of three axes. Values on it are stored with x running fastest, then y, then z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice(pub [Axis; 3]);

impl Lattice {
    /// The number of stored points along each axis.
    pub fn shape(&self) -> [usize; 3] {
        self.0.map(|axis| axis.stored())
    }

    pub fn size(&self) -> usize {
        self.shape().iter().product()
    }

    /// Where the point with these components is stored.
    pub fn place(&self, velocity: impl Fn(usize) -> f64) -> usize {
        (0..3).rev().fold(0, |place, a| {
            let axis = &self.0[a];
            let point = ((velocity(a) - axis.first) / axis.step).round() as usize;
            place * axis.stored() + point - axis.hidden()
        })
    }

    /// The stored velocities, in their order.
    pub fn velocities(&self) -> impl Iterator<Item = Vec3> + use<> {
        let [xs, ys, zs] = self.0;
        let plane = move |z| {
            ys.nodes()
                .flat_map(move |y| xs.nodes().map(move |x| Vec3::new(x, y, z)))
        };
        zs.nodes().flat_map(plane)
    }
}
