//! The part of a free-molecular solve that depends on the shapes alone, and so serves many flows.

use crate::base::{Vec3, threads};
use crate::boundary::BoundaryFace;
use crate::directions::{Target, ray_count};
use crate::facet::{Facet, Space};
use crate::mesh::Mesh;
use crate::network::Network;
use crate::refinement::Survey;
use crate::scene::Scene;
use crate::sights::{Sight, sights};
use crate::surface::{Kind, Surface};
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// How many rays serve one purpose.
struct Budget {
    /// The rays of all facets or cells together, in a 1-D or 2-D mesh and in a 3-D one.
    all: [f64; 2],
    /// The fewest rays of one facet or cell, likewise.
    each: [f64; 2],
}

const LINKS: Budget = Budget {
    all: [4e5, 2e5],
    each: [512.0, 256.0],
};
/// A face that sees only the far field exchanges next to nothing with the walls.
const EXPOSED_LINKS: Budget = Budget {
    each: [64.0, 16.0],
    ..LINKS
};
const STREAM_ON_FACETS: Budget = Budget {
    all: [3e5, 8e4],
    each: [64.0, 16.0],
};
const SIGHTS: Budget = Budget {
    all: [5e5, 2e5],
    each: [128.0, 64.0],
};
const STREAM_IN_CELLS: Budget = Budget {
    all: [1e5, 5e4],
    each: [32.0, 16.0],
};

/// A 1-D mesh has only two facets, and takes this share of the rays.
const ON_A_LINE: f64 = 0.1;
/// The sights of the cells are kept if they take no more rays than this.
const KEPT_SIGHTS: f64 = 4e6;
/// More facets or cells than this look with half the rays each, because their neighbours see nearly the same.
const MANY: usize = 30_000;
/// Paths with more legs than this, on average, get fewer rays.
const LONG_PATHS: f64 = 3.0;

impl Budget {
    /// The rays of each of `count` facets or cells, if a path has so many `legs`.
    fn rays(&self, space: Space, count: usize, legs: f64) -> f64 {
        let shape = usize::from(space == Space::Solid);
        let thinning = (legs / LONG_PATHS).max(1.0);
        let all = self.all[shape] * if space == Space::Line { ON_A_LINE } else { 1.0 };
        (all / (count as f64 * legs)).max(self.each[shape] / thinning.sqrt())
    }
}

/// The facets of a mesh, the links between them, and what each cell sees.
pub struct Geometry {
    pub(crate) scene: Scene,
    pub(crate) network: Network,
    pub(crate) survey: Survey,
    targets: Vec<Target>,
    centers: Vec<Vec3>,
    sights: Vec<Vec<Sight>>,
    /// The mesh's nodes, by which it is known again.
    nodes: Vec<Vec3>,
}

impl Geometry {
    /// The sights of the cells are traced now only if the geometry `is_kept`.
    fn new(mesh: &Mesh, surfaces: Vec<Surface>, is_kept: bool) -> Self {
        let scene = Scene::new(Space::of(mesh), Facet::all(mesh), surfaces);
        let survey = Survey::new(&scene);
        let scene = survey.refine(scene);
        let rays = [LINKS, EXPOSED_LINKS]
            .map(|budget| budget.rays(scene.space, scene.facets.len(), survey.legs));
        let mut geometry = Self {
            network: Network::new(&scene, &|face| rays[usize::from(survey.is_exposed[face])]),
            targets: [scene.targets(&[Kind::Wall]), scene.inlets.clone()].concat(),
            scene,
            survey,
            centers: mesh.cells.iter().map(|cell| cell.center).collect(),
            sights: Vec::new(),
            nodes: mesh.nodes.clone(),
        };
        let cells = mesh.cells.len();
        if is_kept
            && (geometry.rays(&SIGHTS, cells) * cells) as f64 * geometry.survey.legs <= KEPT_SIGHTS
        {
            geometry.sights =
                threads::each_by(cells, 16, &|cell| geometry.sights(cell).into_owned());
        }
        geometry
    }

    fn rays(&self, budget: &Budget, count: usize) -> usize {
        let thinning = if count > MANY { 0.5 } else { 1.0 };
        ray_count(
            thinning * budget.rays(self.scene.space, count, self.survey.legs),
            8,
        )
    }

    /// The rays with which a facet, and a cell, looks for a fast stream.
    pub(crate) fn stream_rays(&self) -> [usize; 2] {
        [
            self.rays(&STREAM_ON_FACETS, self.scene.facets.len()),
            self.rays(&STREAM_IN_CELLS, self.centers.len()),
        ]
    }

    pub(crate) fn sights(&self, cell: usize) -> Cow<'_, [Sight]> {
        match self.sights.get(cell) {
            Some(kept) => Cow::Borrowed(kept),
            None => {
                let rays = self.rays(&SIGHTS, self.centers.len());
                Cow::Owned(sights(
                    &self.scene,
                    &self.targets,
                    cell,
                    self.centers[cell],
                    rays,
                ))
            }
        }
    }
}

/// Where a geometry may be kept for the next flow. Its clones share it. The default one keeps nothing, because the
/// links take much memory.
#[derive(Clone, Default)]
pub struct GeometryCache(Option<Arc<Mutex<Option<Arc<Geometry>>>>>);

impl GeometryCache {
    /// A cache that keeps the last geometry.
    pub fn keeping() -> Self {
        Self(Some(Arc::default()))
    }

    /// The geometry of `mesh` with these boundary `faces`, which is traced anew unless it is the last one.
    pub fn get(&self, mesh: &Mesh, faces: &[BoundaryFace]) -> Arc<Geometry> {
        let surfaces = Surface::all(mesh, faces);
        let Some(place) = &self.0 else {
            return Arc::new(Geometry::new(mesh, surfaces, false));
        };
        let kept = || place.lock().unwrap_or_else(PoisonError::into_inner);
        let is_same = |known: &Arc<Geometry>| {
            known.scene.space == Space::of(mesh)
                && known.scene.surfaces == surfaces
                && known.nodes == mesh.nodes
                && known
                    .centers
                    .iter()
                    .eq(mesh.cells.iter().map(|cell| &cell.center))
        };
        let known = kept().take().filter(is_same);
        let geometry = known.unwrap_or_else(|| Arc::new(Geometry::new(mesh, surfaces, true)));
        *kept() = Some(geometry.clone());
        geometry
    }
}

impl fmt::Debug for GeometryCache {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("GeometryCache")
    }
}
