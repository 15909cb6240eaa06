//! What each boundary face does to a ray.

use crate::base::Vec3;
use crate::boundary::{BoundaryFace, MassRule, StencilRule};
use crate::mesh::Mesh;

/// The kinds of face that rays tell apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// It sends back all the molecules that strike it.
    Wall,
    /// An opening to a vacuum.
    Sink,
    /// An opening through which gas enters.
    Inlet,
    /// An opening to the undisturbed gas round a body.
    FarField,
    Mirror,
    /// A ray goes on from its partner, which lies at this displacement.
    Periodic(Vec3),
}

/// All that the paths of rays depend on at one face. What the face emits is no part of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    pub kind: Kind,
    pub patch: usize,
    /// The share of the arriving molecules whose path ends here. The rest fly on.
    pub accommodation: f64,
}

impl Surface {
    /// The surface of each boundary face of `mesh`.
    pub fn all(mesh: &Mesh, faces: &[BoundaryFace]) -> Vec<Self> {
        let mut shifts = vec![Vec3::zeros(); faces.len()];
        for pair in &mesh.periodic_pairs {
            let shift = mesh[pair.sides[1]].center - mesh[pair.sides[0]].center;
            for (side, sign) in pair.sides.into_iter().zip([1.0, -1.0]) {
                shifts[side.index() - mesh.interior_faces] = sign * shift;
            }
        }
        let of = |(face, shift): (&BoundaryFace, Vec3)| {
            let properties = &face.properties;
            let kind = match properties.stencil {
                StencilRule::Mirror => Kind::Mirror,
                StencilRule::Periodic => Kind::Periodic(shift),
                StencilRule::ZeroGradient => Kind::FarField,
                _ if matches!(face.incoming.mass, MassRule::Returned(_)) => Kind::Wall,
                _ if properties.is_freestream => Kind::FarField,
                _ if properties.state.is_some() => Kind::Inlet,
                _ => Kind::Sink,
            };
            Self {
                kind,
                patch: face.patch,
                accommodation: match kind {
                    Kind::Periodic(_) => 0.0,
                    _ => 1.0 - face.specular_share(),
                },
            }
        };
        faces.iter().zip(shifts).map(of).collect()
    }

    pub fn is_opening(&self) -> bool {
        matches!(self.kind, Kind::Sink | Kind::Inlet | Kind::FarField)
    }
}
