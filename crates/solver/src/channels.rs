//! Finds channels: places where a wall faces another across a gap that is narrow beside their length.
//!
//! Gradients along such a channel are small however rarefied its gas is, and the walls stop
//! molecules that no collision would. So the criterion, the velocity set and the synthetic acceleration all
//! need the gap.

use crate::base::{Vec3, threads};
use crate::boundary::{Boundaries, StencilRule};
use crate::gas::{GasModel, Primitive};
use crate::mesh::{CellId, Face, Mesh};
use crate::velocity::Grazing;
use nalgebra::Matrix3;

/// The cosine of the greatest angle between two walls that face each other.
const FACING: f64 = 0.85;
/// A gap is narrow if the walls reach this many times as far from their middle.
const NARROW: f64 = 1.0;
/// A stretch of wall is straight while its normals stay within the angle `STRAIGHT`, and is long if it is
/// at least `LONG` gaps in length.
const STRAIGHT: f64 = 0.02;
const LONG: f64 = 3.0;
/// In 3-D, a channel is straight if the mean square of its walls' normals along it is below this.
const SKEW: f64 = 0.02;

#[derive(Default)]
pub struct Channels {
    /// The gap at each cell, which is infinite outside a channel. The list is empty if there is no channel.
    gaps: Vec<f64>,
    /// How far the walls reach from their middle.
    pub reach: f64,
    straights: Vec<Straight>,
}

/// A straight stretch of channel: the wall faces with one normal or its opposite. In 3-D, it is all the
/// faces that are parallel to one direction.
struct Straight {
    normal: Vec3,
    /// The direction along a duct, or normal to flat walls: see [`Grazing::axis`].
    axis: Vec3,
    /// The sum of the faces' widths. `section` is the sum of each width times its gap.
    length: f64,
    section: f64,
    cell: CellId,
}

impl Straight {
    /// The duct or the pair of plates that `walls` make with their gaps, if it is straight.
    fn in_space(walls: &[(&Face, f64)], axisymmetric: bool, reach: f64) -> Option<Self> {
        let cell = walls.first()?.0.owner;
        let area: f64 = walls.iter().map(|(wall, _)| wall.area).sum();
        let gap = walls.iter().map(|(wall, gap)| wall.area * gap).sum::<f64>() / area;
        let squares = walls
            .iter()
            .map(|(wall, _)| wall.normal * wall.normal.transpose() * wall.area);
        let mut spread = squares.sum::<Matrix3<f64>>() / area;
        if axisymmetric {
            let radial = 0.5 * spread[(1, 1)];
            spread = Matrix3::from_diagonal(&Vec3::new(spread[(0, 0)], radial, radial));
        }
        let eigen = spread.symmetric_eigen();
        let (least, most) = (eigen.eigenvalues.imin(), eigen.eigenvalues.imax());
        let is_flat = eigen.eigenvalues[most] > 1.0 - SKEW;
        (eigen.eigenvalues[least] < SKEW).then(|| Self {
            normal: eigen.eigenvectors.column(most).into(),
            axis: eigen
                .eigenvectors
                .column(if is_flat { most } else { least })
                .into(),
            length: 4.0 * reach,
            section: 4.0 * reach * gap,
            cell,
        })
    }
}

/// The gap in front of a wall face, and the cells that lie across it.
fn look_across(
    mesh: &Mesh,
    boundaries: &Boundaries,
    wall: &Face,
    most: f64,
) -> Option<(f64, Vec<CellId>)> {
    let way = -wall.normal;
    let (mut cell, mut place, mut distance) = (wall.owner, wall.center, 0.0);
    let mut cells = Vec::new();
    while distance < most && !cells.iter().rev().take(8).any(|&seen| seen == cell) {
        cells.push(cell);
        let exits = mesh[cell].faces.iter().filter_map(|&id| {
            let (center, normal) = match &mesh[id] {
                face if face.owner == cell => (face.center, face.normal),
                face => (face.center - face.shift, -face.normal),
            };
            let facing = normal.dot(&way);
            (facing > 1e-9).then(|| ((center - place).dot(&normal) / facing, id, facing))
        });
        let (flight, id, facing) = exits.min_by(|a, b| a.0.total_cmp(&b.0))?;
        distance += flight;
        if let Some((next, shift)) = mesh.neighbour_across(cell, id) {
            (cell, place) = (next, place + flight * way - shift);
            continue;
        }
        let gap = match boundaries.face(id).properties {
            side if side.stencil == StencilRule::Mirror => 2.0 * distance,
            side if side.is_solid => distance,
            _ => return None,
        };
        return (facing > FACING && gap > 0.0 && gap < most).then_some((gap, cells));
    }
    None
}

impl Channels {
    /// Finds the channels of a mesh. `reach` is how far the walls reach from their middle. If there are
    /// more wall faces than `samples`, only about that many are looked from, and the gaps of the cells are incomplete.
    pub fn new(mesh: &Mesh, boundaries: &Boundaries, reach: f64, samples: usize) -> Self {
        let walls = boundaries
            .with_faces()
            .filter(|(_, wall)| wall.properties.is_solid && wall.specular_share() < 1.0);
        let walls: Vec<&Face> = walls.map(|(face, _)| face).collect();
        let stride = 1 + walls.len() / samples;
        let walls: Vec<&Face> = walls.into_iter().step_by(stride).collect();
        let across = |wall: usize| look_across(mesh, boundaries, walls[wall], reach / NARROW);
        let views = threads::each_by(walls.len(), 32, &across);
        let mut channels = Self {
            reach,
            ..Self::default()
        };
        let mut facing = Vec::new();
        for (wall, (gap, cells)) in walls
            .iter()
            .zip(views)
            .filter_map(|(wall, view)| Some((wall, view?)))
        {
            channels.gaps.resize(mesh.cells.len(), f64::INFINITY);
            for cell in cells {
                channels.gaps[cell.index()] = channels.gaps[cell.index()].min(gap);
            }
            match mesh.space() {
                2 => channels.add_to_straight(wall, wall.area * stride as f64, gap),
                _ => facing.push((*wall, gap)),
            }
        }
        channels
            .straights
            .extend(Straight::in_space(&facing, mesh.axisymmetric, reach));
        // The lines of sight miss some cells, which lie between those that they cross.
        let seen = channels.gaps.clone();
        for (cell, gap) in (0..).map(CellId).zip(&mut channels.gaps) {
            if gap.is_infinite() && stride == 1 {
                let near = mesh
                    .stencil(cell)
                    .into_iter()
                    .map(|(other, _)| seen[other.index()]);
                *gap = near.fold(f64::INFINITY, f64::min);
            }
        }
        channels
            .straights
            .retain(|straight| straight.length * straight.length > LONG * straight.section);
        channels
    }

    fn add_to_straight(&mut self, wall: &Face, width: f64, gap: f64) {
        let known = self
            .straights
            .iter()
            .position(|straight| straight.normal.cross(&wall.normal).norm() < STRAIGHT);
        let place = known.unwrap_or_else(|| {
            self.straights.push(Straight {
                normal: wall.normal,
                axis: wall.normal,
                length: 0.0,
                section: 0.0,
                cell: wall.owner,
            });
            self.straights.len() - 1
        });
        self.straights[place].length += width;
        self.straights[place].section += width * gap;
    }

    /// The gap at a cell, which is infinite outside a channel.
    pub fn gap(&self, cell: CellId) -> f64 {
        self.gaps
            .get(cell.index())
            .copied()
            .unwrap_or(f64::INFINITY)
    }

    /// The long, straight stretches whose molecules fly further than the gap.
    pub fn grazing(&self, gas: &GasModel, state: impl Fn(CellId) -> Primitive) -> Vec<Grazing> {
        let grazing = self.straights.iter().map(|straight| {
            let flight = gas
                .mean_free_path(&state(straight.cell))
                .min(0.5 * straight.length);
            Grazing {
                normal: straight.normal,
                axis: straight.axis,
                angle: straight.section / (straight.length * flight),
            }
        });
        grazing.filter(|grazing| grazing.angle < 1.0).collect()
    }
}
