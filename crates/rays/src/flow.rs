//! One free-molecular flow: the streams, the exchange between the walls, the loads and the field.

use crate::base::threads;
use crate::boundary::BoundaryFace;
use crate::exchange::Exchange;
use crate::field::{CellGas, Field};
use crate::gas::{Conserved, Primitive};
use crate::geometry::Geometry;
use crate::loads::Loads;
use crate::mesh::{CellId, Mesh};
use crate::sources::{Source, Sources};
use crate::stream::Stream;
use crate::surface::Kind;

/// The share of the residual that the walls' balance may keep.
const TOLERANCE: f64 = 1e-14;
/// Every cell holds this share of the density of `flow`.
const TRACE: f64 = 1e-20;

/// A steady flow without collisions.
pub struct FreeFlow {
    /// The flux out of the gas through each boundary face, per area.
    pub fluxes: Vec<Conserved>,
    /// The flux of the mass that arrives at each boundary face.
    pub incident: Vec<f64>,
    pub cells: Vec<CellGas>,
    /// The share of the residual that is left in the walls' balance.
    pub residual: f64,
    /// Σ G (H − H′)² over all pairs of facets, where G is the area times the view factor and H is the mass flux that
    /// a facet emits.
    pub dissipation: f64,
}

impl FreeFlow {
    /// Solves the flow in `mesh`, whose boundary `faces` have this `geometry`. The walls of a part that
    /// `is_closed` receive about a unit flux of mass, and the caller must scale that part to what it holds.
    pub fn new(
        geometry: &Geometry,
        mesh: &Mesh,
        faces: &[BoundaryFace],
        flow: &Primitive,
        is_closed: &dyn Fn(CellId) -> bool,
    ) -> Self {
        let (scene, network) = (&geometry.scene, &geometry.network);
        let (sources, count) = (&Sources::new(scene, faces, flow), scene.facets.len());
        let [facet_rays, cell_rays] = geometry.stream_rays();
        let mut streamed = vec![[Conserved::default(); 2]; count];
        for number in 0..sources.streams.len() {
            let stream = Stream {
                scene,
                sources,
                number,
            };
            for (facet, arriving) in stream.arrivals(facet_rays).into_iter().enumerate() {
                streamed[facet][0] += arriving;
                streamed[facet][1] += stream.entering(facet);
            }
        }

        let exchange = Exchange::new(scene, network, sources);
        let boundary = &mesh.faces[mesh.interior_faces..];
        let walls = || (0..count).filter(|&facet| scene.surface(facet).kind == Kind::Wall);
        let (mut supplies, mut strengths) = (exchange.supplies.clone(), vec![1.0; count]);
        for facet in walls() {
            supplies[facet] += scene.surface(facet).accommodation * streamed[facet][0].mass;
        }
        let mut fluxes = vec![0.0; count];
        for facet in walls() {
            fluxes[facet] = f64::from(is_closed(boundary[scene.facets[facet].face].owner));
        }
        let slides =
            |facet: usize| matches!(sources.faces[scene.facets[facet].face], Source::Drifting(_));
        let residual = exchange.solve(&supplies, &mut fluxes, !walls().any(slides), TOLERANCE);
        for facet in walls() {
            strengths[facet] = fluxes[facet].max(0.0);
        }

        let loads = Loads::new(mesh, (scene, network), (sources, &strengths), &streamed);
        let per_area = |face: usize| match boundary[face].area {
            0.0 => 0.0,
            area => 1.0 / area,
        };
        let field = Field {
            scene,
            sources,
            strengths: &strengths,
            stream_rays: cell_rays,
            trace: Primitive {
                density: TRACE * flow.density,
                velocity: Default::default(),
                ..*flow
            },
        };
        Self {
            fluxes: threads::each(faces.len(), |face| loads.net[face] * per_area(face)),
            incident: threads::each(faces.len(), |face| loads.incident[face] * per_area(face)),
            cells: threads::each_by(mesh.cells.len(), 16, &|cell| {
                field.cell(cell, mesh.cells[cell].center, &geometry.sights(cell))
            }),
            residual,
            dissipation: loads.dissipation,
        }
    }
}
