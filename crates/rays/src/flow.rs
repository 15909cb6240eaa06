//! One free-molecular flow: the streams, the exchange between the walls, the loads and the field.

use crate::base::threads;
use crate::boundary::BoundaryFace;
use crate::exchange::Exchange;
use crate::field::{CellGas, Field};
use crate::gas::{Conserved, Primitive};
use crate::geometry::Geometry;
use crate::loads::Loads;
use crate::mesh::Mesh;
use crate::sources::{Source, Sources};
use crate::stream::Stream;
use crate::surface::Kind;
use std::collections::BTreeSet;

/// The share of the residual that the walls' balance may keep.
const TOLERANCE: f64 = 1e-14;
/// A dissipation below this share of Σ A H² is round-off.
const ROUND_OFF: f64 = 1e-18;
/// Every cell holds this share of the density of `flow`. The second is for a fast stream, whose deep shadows the rays
/// find empty.
const TRACE: [f64; 2] = [1e-20, 1e-8];

/// A steady flow without collisions.
pub struct FreeFlow {
    /// The flux out of the gas through each boundary face, per area.
    pub fluxes: Vec<Conserved>,
    /// The flux of the mass that arrives at each boundary face.
    pub incident: Vec<f64>,
    pub cells: Vec<CellGas>,
    /// The share of the residual that is left in the walls' balance.
    pub residual: f64,
    /// Σ G (H − H′)² over all pairs of facets, where G is the area times the view factor and H is the mass
    /// flux that a facet emits.
    pub dissipation: f64,
    /// About the share of the flow that is due to facets which are too long for their gaps.
    pub facet_error: f64,
}

/// The factor on each facet's source, which for a wall is the flux that arrives at it, and the residual that they
/// leave. `streamed` is as in [`Loads::new`], and `part_of` gives the closed part that a facet bounds.
fn strengths(
    Geometry { scene, network, .. }: &Geometry,
    sources: &Sources,
    streamed: &[[Conserved; 2]],
    part_of: &dyn Fn(usize) -> Option<usize>,
) -> (Vec<f64>, f64) {
    let mut exchange = Exchange::new(scene, network, sources);
    let walls = || (0..scene.facets.len()).filter(|&facet| scene.surface(facet).kind == Kind::Wall);
    for facet in walls() {
        exchange.supplies[facet] += scene.surface(facet).accommodation * streamed[facet][0].mass;
    }
    for part in walls().filter_map(part_of).collect::<BTreeSet<_>>() {
        exchange.hold_level(walls().filter(|&facet| part_of(facet) == Some(part)));
    }
    let slides =
        |facet: usize| matches!(sources.faces[scene.facets[facet].face], Source::Drifting(_));
    let (fluxes, residual) = exchange.solve(&exchange.supplies, !walls().any(slides), TOLERANCE);
    let mut strengths = vec![1.0; fluxes.len()];
    walls().for_each(|facet| strengths[facet] = fluxes[facet].max(0.0));
    (strengths, residual)
}

impl FreeFlow {
    /// Solves the flow in `mesh`, whose boundary `faces` have this `geometry`. `closed` gives the closed part that each
    /// cell is in, if any. Its walls receive about a unit flux of mass, and the caller must scale it to what it holds.
    pub fn new(
        geometry: &Geometry,
        mesh: &Mesh,
        faces: &[BoundaryFace],
        flow: &Primitive,
        closed: &[Option<usize>],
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

        let boundary = &mesh.faces[mesh.interior_faces..];
        let part_of = |facet: usize| closed[boundary[scene.facets[facet].face].owner.index()];
        let (strengths, residual) = strengths(geometry, sources, &streamed, &part_of);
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
                density: TRACE[usize::from(sources.streams.contains(flow))] * flow.density,
                velocity: Default::default(),
                ..*flow
            },
        };
        let struck = scene
            .facets
            .iter()
            .map(|facet| facet.area * (loads.incident[facet.face] * per_area(facet.face)).powi(2));
        let least = (ROUND_OFF * struck.sum::<f64>()).max(f64::MIN_POSITIVE);
        let dissipation = loads.dissipation.iter().sum::<f64>().max(least);
        let errors = scene
            .facets
            .iter()
            .zip(&loads.dissipation)
            .map(|(facet, own)| own * geometry.survey.error(facet));
        Self {
            fluxes: threads::each(faces.len(), |face| loads.net[face] * per_area(face)),
            incident: threads::each(faces.len(), |face| loads.incident[face] * per_area(face)),
            cells: threads::each_by(mesh.cells.len(), 16, &|cell| {
                field.cell(cell, mesh.cells[cell].center, &geometry.sights(cell))
            }),
            residual,
            dissipation,
            facet_error: errors.sum::<f64>() / dissipation,
        }
    }
}
