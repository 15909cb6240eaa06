//! A batch of cells, each with its stencil and its faces.

use super::discretisation::Discretisation;
use super::domain::Domain;
use super::interface::Opposite;
use super::stencil::Peer;
use crate::base::Vec3;
use crate::gas::{Gradient, Variables};
use crate::mesh::CellId;
use crate::{batch, numbers};

/// The value at the far end of a link, less that of the cell.
#[inline(always)]
pub(super) fn difference(
    domain: &Domain,
    values: &[Variables],
    cell: CellId,
    peer: Peer,
) -> Variables {
    let value = values[cell.index()];
    match peer {
        Peer::Cell(other) => values[other.index()].less(&value),
        Peer::Mirror(face) => value.mirrored(&domain.faces[face.index()].normal) - value,
    }
}

/// The pressure, the velocity and the temperature at the far end of a link, less those of the cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Neighbour {
    pub difference: Variables,
    pub displacement: Vec3,
    /// 1, or 0 in a lane whose cell has fewer links. All its other numbers are then zero too.
    pub presence: f64,
}
numbers!(Neighbour {
    difference,
    displacement,
    presence
});

/// A face of a cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Border {
    /// From the cell's centre to the face's. It is zero in a lane whose cell has fewer faces.
    pub offset: Vec3,
    /// 1 if the neighbours bound the face's state in a transient, as they do unless its boundary sets it.
    pub is_bounded: f64,
}
numbers!(Border { offset, is_bounded });

/// The cell itself.
#[derive(Clone, Copy, Default)]
pub(super) struct Centre {
    pub value: Variables,
    /// The numbers of its links, of its faces, and of those that are bounded.
    pub links: f64,
    pub faces: f64,
    pub bounded: f64,
    /// Its [`Interface::size`](super::Interface::size) and its scale.
    pub size: f64,
    pub scale: f64,
}
numbers!(Centre {
    value,
    links,
    faces,
    bounded,
    size,
    scale
});

/// All that a limiter reads. The internal modes have no limiter of their own, and are left out.
#[derive(Default)]
pub(super) struct Surroundings {
    pub centres: batch!(Centre, false),
    pub gradients: batch!(Gradient, false),
    neighbours: Vec<batch!(Neighbour, false)>,
    /// In a transient, the weight of each link in a gradient.
    weights: Vec<batch!(Vec3)>,
    borders: Vec<batch!(Border)>,
    /// The most links and faces that a cell of the batch has.
    counts: [usize; 2],
}

impl Surroundings {
    /// Gathers some `cells`, but not their gradients.
    #[inline(always)]
    pub fn gather(&mut self, discr: &Discretisation, values: &[Variables], cells: &[CellId]) {
        let (domain, is_transient) = (&discr.domain, discr.step.is_some());
        self.counts = [0; 2];
        for &cell in cells {
            self.counts[0] = self.counts[0].max(domain.stencil.of(cell).len());
            self.counts[1] = self.counts[1].max(domain.borders(cell).len());
        }
        let [links, faces] = self.counts;
        if links > self.neighbours.len() {
            self.neighbours.resize_with(links, Default::default);
            self.weights.resize_with(links, Default::default);
        }
        if faces > self.borders.len() {
            self.borders.resize_with(faces, Default::default);
        }
        for (lane, &cell) in cells.iter().enumerate().take(crate::gas::LANES) {
            let (own, borders) = (domain.stencil.of(cell), domain.borders(cell));
            for (place, link) in own.iter().enumerate() {
                let neighbour = Neighbour {
                    difference: difference(domain, values, cell, link.peer),
                    displacement: link.displacement,
                    presence: 1.0,
                };
                self.neighbours[place].put(lane, neighbour);
                if is_transient {
                    self.weights[place].put(lane, link.weight);
                }
            }
            let mut bounded = 0.0;
            for (border, batch) in borders.iter().zip(&mut self.borders) {
                let is_free = is_transient
                    && matches!(
                        domain.faces[border.face.index()].opposite,
                        Opposite::Boundary(_)
                    )
                    && discr
                        .boundaries
                        .face(border.face)
                        .properties
                        .state
                        .is_some();
                let (offset, is_bounded) = (border.offset, f64::from(!is_free));
                batch.put(lane, Border { offset, is_bounded });
                bounded += is_bounded;
            }
            for batch in &mut self.neighbours[own.len()..links] {
                batch.put(lane, Neighbour::default());
            }
            for batch in &mut self.borders[borders.len()..faces] {
                batch.put(lane, Border::default());
            }
            let centre = Centre {
                value: values[cell.index()],
                links: own.len() as f64,
                faces: borders.len() as f64,
                bounded,
                size: if is_transient {
                    domain.size(cell.index())
                } else {
                    0.0
                },
                scale: domain.scales[cell.index()],
            };
            self.centres.put(lane, centre);
        }
    }

    #[inline(always)]
    pub fn neighbours(&self) -> &[batch!(Neighbour, false)] {
        &self.neighbours[..self.counts[0]]
    }

    #[inline(always)]
    pub fn weights(&self) -> &[batch!(Vec3)] {
        &self.weights[..self.counts[0]]
    }

    #[inline(always)]
    pub fn borders(&self) -> &[batch!(Border)] {
        &self.borders[..self.counts[1]]
    }
}
