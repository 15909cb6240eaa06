//! Reads the top level of a case, and puts its parts together.

use super::definition::CaseText;
use super::mesh_file::{self, MeshCache, has_extension};
use super::velocities::{self, Demands, Frame};
use super::{
    Case, Reference, axisymmetry, boundaries, controls, glossary, initial, memory, overrides,
    probes,
};
use crate::base::comm::Comm;
use crate::base::{Vec3, text};
use crate::boundary::Surroundings;
use crate::gas::given::{self, GivenState, StateContext, plausible};
use crate::gas::{Collision, CollisionModel, Substance};
use crate::input::error::{CaseError, Diagnostics, Source};
use crate::input::item::{Fields, Item};
use crate::input::literal::Backslashes;
use crate::input::syntax;
use crate::mesh::Mesh;
use crate::solver::{Adaptation, Goal, Problem, Scheme, Steady, select_sources};
use crate::source::Physics;
use std::path::Path;

const SIZE_LIMIT_MB: u64 = 1;

const KEYS: [&str; 14] = [
    "mesh",
    "mesh_scale",
    "axisymmetric",
    "gas",
    "collision",
    "flow",
    "initial",
    "reference",
    "boundaries",
    "scheme",
    "adaptation",
    "velocities",
    "run",
    "probes",
];

/// Reads the case file at `path` and its mesh, applies each `KEY=VALUE` of `overrides` in turn,
/// and checks the result. With a cache of `meshes`, a mesh that it holds is not read again.
/// The case must fit in the memory of the ranks of `comm`.
pub fn load(
    path: &Path,
    overrides: &[Source],
    meshes: Option<&mut MeshCache>,
    comm: &Comm,
) -> Result<Case, CaseError> {
    let file = path.display();
    if has_extension(path, "msh") || has_extension(path, "geo") {
        return Err(CaseError::new(
            format!("{file}: this is a mesh, not a case"),
            format!(
                "give a .ron file, which names its mesh. `augks init {file} > case.ron` \
                 writes one"
            ),
        ));
    }
    if has_extension(path, "step") || has_extension(path, "stp") {
        let geo = path.with_extension("geo");
        return Err(CaseError::new(
            format!("{file}: this is a CAD model, not a case"),
            format!(
                "`augks mesh {file}` puts it in a box of gas, and then \
                 `augks init {} > case.ron` writes a case",
                geo.display()
            ),
        ));
    }
    let bytes = text::read_file(path, SIZE_LIMIT_MB).map_err(|cause| {
        CaseError::new(
            format!("{file}: cannot read the case: {cause}"),
            "give the path of a .ron case file",
        )
    })?;
    from_bytes(&bytes, path, overrides, meshes, comm)
}

/// Loads a case from `bytes`, as if they were the contents of the file at `path`.
pub fn from_bytes(
    bytes: &[u8],
    path: &Path,
    overrides: &[Source],
    mut meshes: Option<&mut MeshCache>,
    comm: &Comm,
) -> Result<Case, CaseError> {
    let text = text::with_line_feeds(&text::decode(bytes));
    let file = Source::file(path.display().to_string(), text);
    let sources = [&[file], overrides].concat();

    let mut attempt = |backslashes| {
        let report = Diagnostics::with_glossary(glossary::advice);
        let case = read(
            &sources,
            backslashes,
            path,
            meshes.as_deref_mut(),
            comm,
            &report,
        );
        case.filter(|_| report.is_clean()).ok_or(report)
    };
    // `"meshes\new.msh"` is first read as a Windows path. If an error points at such a string, RON's
    // reading is tried, and is preferred if it gives fewer of those errors.
    let suspects = |report: &Diagnostics| report.count_at_backslashes(&sources);
    let result = match attempt(Backslashes::Verbatim) {
        Err(first) if suspects(&first) > 0 => match attempt(Backslashes::Escapes) {
            Err(second) if suspects(&second) >= suspects(&first) => Err(first),
            second => second,
        },
        first => first,
    };
    result.map_err(|report| report.into_error(&sources))
}

/// Parses the case in the first of `sources`, applies the others as overrides, and assembles it.
fn read(
    sources: &[Source],
    backslashes: Backslashes,
    path: &Path,
    meshes: Option<&mut MeshCache>,
    comm: &Comm,
    report: &Diagnostics,
) -> Option<Case> {
    let parsed = syntax::parse(&sources[0].text, 0, 0, backslashes);
    let mut root = parsed.map_err(|error| report.add(error)).ok()?;
    for (number, source) in sources.iter().enumerate().skip(1) {
        if let Err(error) = overrides::apply(&mut root, &source.text, number, backslashes) {
            report.add(error);
        }
    }
    let case = assemble(Item::root(&root, report), path, meshes, comm)?;
    let inputs = CaseText(root.written(0));
    Some(Case { inputs, ..case })
}

/// Reads every key, each as far as the keys that it depends on allow.
fn assemble(root: Item, path: &Path, meshes: Option<&mut MeshCache>, comm: &Comm) -> Option<Case> {
    let case = root.fields(&KEYS)?;
    let mesh_item = case.require("mesh", "\"model.msh\"");
    let mesh =
        mesh_item.and_then(|item| mesh_file::read(item, case.get("boundaries"), path, meshes));
    let mesh_scale = case.or("mesh_scale", 1.0, Item::positive);
    let axisymmetric = axisymmetry::read(&case, mesh.as_ref());
    // Without a mesh, the other keys are checked in the dimension that allows the most.
    let widest = if axisymmetric { 2 } else { 3 };
    let dimension = mesh.as_ref().map_or(widest, |mesh| mesh.dimension);
    let space = dimension + usize::from(axisymmetric);
    let (length, reference) = read_reference(&case, space).unzip();

    let model = case.or("collision", CollisionModel::Shakhov, CollisionModel::read);
    let has_shortcut = case.or("collision", true, controls::shortcut);
    let gas = Substance::read(&case, model);
    let context = StateContext {
        gas,
        length,
        dimension,
        axisymmetric,
    };
    let stream = case
        .require("flow", "(mach: 5, temperature: 273, knudsen: 0.01)")
        .and_then(|item| GivenState::read(&item.fields(&given::STATE_KEYS)?, context));
    if axisymmetric {
        axisymmetry::check_flow(&case, model, stream);
    }
    let units =
        stream.and_then(|state| Some(gas?.units(length?, state.density, state.temperature)));
    let flow = stream.zip(units).map(|(state, units)| state.scaled(&units));

    let scheme = case.or("scheme", Scheme::Augks, controls::scheme);
    let goal = case.or("run", Goal::Steady(Steady::default()), |item| {
        controls::run(item, units)
    });
    let usual = controls::default_adaptation(goal);
    let adaptation = case.or("adaptation", usual, |item| {
        controls::adaptation(item, usual)
    });
    let frame = Frame {
        dimension: mesh.as_ref().map(|mesh| mesh.dimension),
        is_boltzmann: model == Some(CollisionModel::Boltzmann),
        axisymmetric,
        units,
    };
    let velocities = case.or("velocities", velocities::DEFAULT, |item| {
        velocities::read(item, frame)
    });
    let around = Surroundings {
        mesh: mesh.as_ref(),
        context,
        units,
        flow,
    };
    let mut joined = None;
    let boundaries = case
        .require(
            "boundaries",
            "{\"wall\": Wall(temperature: 273), \"farfield\": Freestream}",
        )
        .and_then(|item| boundaries::read(item, around, goal, &mut joined));
    let starts = case.or("initial", Vec::new(), |item| initial::read(item, around));
    let bounds = mesh.as_ref().map(Mesh::bounds).zip(mesh_scale);
    let bounds = bounds.map(|((low, high), scale)| (low * scale, high * scale));
    let probes = case.or("probes", Vec::new(), |item| {
        probes::read(item, dimension, bounds, length)
    });

    let ((low, high), units, flow) = (bounds?, units?, flow?);
    let size = (high - low).amax() / units.length;
    let scale_item = case
        .get("mesh_scale")
        .or(case.get("reference"))
        .or(mesh_item)?;
    plausible(
        scale_item,
        "the mesh's size over the reference length",
        size,
        1e-9..=1e9,
    )?;
    let (scheme, starts, boundaries, velocities) = (scheme?, starts?, boundaries?, velocities?);
    if let Some(item) = case.get("velocities").filter(|_| scheme.has_velocities()) {
        let demands = Demands {
            mesh: mesh.as_ref()?,
            flow,
            starts: &starts,
            boundaries: &boundaries,
            units,
            axisymmetric,
        };
        velocities::check(item, &velocities, &demands)?;
    }

    let initial = initial::states(mesh.as_ref()?, flow, &starts);
    let mesh = joined.or(mesh)?.scaled(mesh_scale? / units.length);
    let mesh = if axisymmetric { mesh.revolved() } else { mesh };
    let collision = match scheme.has_velocities() {
        true => model?.collision(),
        false => Collision::Relaxation,
    };
    let gas = gas?.scaled(&units);
    let loaded = Case {
        name: path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
        inputs: Default::default(),
        problem: Problem {
            initial,
            sources: select_sources(&Physics {
                mesh: &mesh,
                gas: &gas,
                collision,
            }),
            collision,
            mesh,
            gas,
            flow,
            boundaries,
            scheme,
            adaptation: Adaptation {
                has_shortcut: has_shortcut?,
                ..adaptation?
            },
            velocities,
            goal: goal?,
            memory: memory::available(comm),
            geometry: Default::default(),
        },
        units,
        reference: reference?,
        probes: probes?,
        warnings: root.report.take_warnings(),
    };
    if let Some(item) = case.get("scheme") {
        controls::check_scheme(item, &loaded.problem)?;
    }
    if root.report.is_clean() {
        memory::check(case.get("velocities").or(mesh_item)?, &loaded.problem, comm)?;
        case.or("run", (), |item| {
            controls::check_steps(item, &loaded.problem)
        })?;
    }
    Some(loaded)
}

/// Reads `reference`: the reference length in metres, and the other quantities in units of that
/// length.
fn read_reference(case: &Fields, space: usize) -> Option<(f64, Reference)> {
    let default = Reference {
        area: 1.0,
        moment_center: Vec3::zeros(),
    };
    case.or("reference", (1.0, default), |item| {
        let fields = item.fields(&["length", "area", "moment_center"])?;
        let length = fields.or("length", 1.0, Item::positive);
        let unit_area = length.unwrap_or(1.0).powi(space as i32 - 1);
        let area = fields.or("area", unit_area, Item::positive);
        let center = fields.or("moment_center", default.moment_center, |item| {
            item.vector(3)
        });
        let (length, area) = (length?, area? / unit_area);
        plausible(
            item,
            "the reference area in reference lengths",
            area,
            1e-15..=1e15,
        )?;
        Some((
            length,
            Reference {
                area,
                moment_center: center? / length,
            },
        ))
    })
}
