//! The `axisymmetric` key, and what a flow about the x axis cannot have.

use crate::base::{position, short};
use crate::boundary::{Properties, StencilRule, Symmetry};
use crate::gas::CollisionModel;
use crate::gas::given::GivenState;
use crate::input::item::{Fields, Item};
use crate::mesh::{Face, Mesh};

/// Whether the case asks to be axisymmetric. A mesh that cannot be is reported.
pub fn read(case: &Fields, mesh: Option<&Mesh>) -> bool {
    let is_set = |item: &Item| item.word(&["false", "true"]) == Some("true");
    let item = case.get("axisymmetric").filter(is_set);
    if let Some((item, mesh)) = item.zip(mesh) {
        check_mesh(item, mesh);
    }
    item.is_some() && mesh.is_none_or(|mesh| mesh.dimension == 2)
}

fn check_mesh(item: Item, mesh: &Mesh) -> Option<()> {
    if mesh.dimension != 2 {
        return item.refuse(
            format!(
                "an axisymmetric case needs a 2-D mesh, and this one is {}-D",
                mesh.dimension
            ),
            "mesh the section of the gas with y ≥ 0, or remove `axisymmetric`",
        );
    }
    let lowest = mesh.nodes.iter().min_by(|a, b| a.y.total_cmp(&b.y))?;
    if lowest.y < -mesh.axis_tolerance() {
        return item.refuse(
            format!(
                "the mesh crosses the axis: it reaches {}, below y = 0",
                position(lowest, 2)
            ),
            "the mesh is revolved about the x axis, so mesh only the half with y ≥ 0, and give the \
             curves along y = 0 the condition `Axis`",
        );
    }
    Some(())
}

/// Checks the collision model and the free stream.
pub fn check_flow(
    case: &Fields,
    model: Option<CollisionModel>,
    stream: Option<GivenState>,
) -> Option<()> {
    if model == Some(CollisionModel::Boltzmann) {
        case.get("collision")?.refuse::<()>(
            "`collision: Boltzmann` needs a square lattice of velocities, which cannot be revolved",
            "use `collision: Shakhov`, or a 3-D mesh in place of `axisymmetric`",
        );
    }
    let velocity = stream?.velocity;
    if velocity.y != 0.0 {
        let angle = short(velocity.y.atan2(velocity.x).to_degrees());
        return case.get("flow")?.refuse(
            format!("the stream is at {angle}° to the x axis, so the flow is not axisymmetric"),
            "send the stream along x, or use a 3-D mesh for a body at incidence",
        );
    }
    Some(())
}

/// Warns of a boundary that lies on the axis, and has another condition than the axis has.
pub fn check_on_axis(item: Item, properties: &Properties, mesh: &Mesh, faces: &[Face]) {
    let is_on_axis = !faces.is_empty() && Symmetry::face_off_axis(mesh, faces).is_none();
    if is_on_axis && properties.stencil != StencilRule::Mirror {
        item.report.warn(format!("\"{}\" lies on the axis and has no area, so it acts as `Axis`. Give it that condition.", item.key));
    }
}

/// Checks that a periodic boundary is joined along the axis.
pub fn check_periodic_pair(item: Item, faces: &[Face]) -> Option<()> {
    let shift = faces.first()?.shift;
    if shift.y.abs() > 1e-9 * shift.x.abs() {
        return item.refuse(
            "these two sides are at different radii, so they cannot be joined",
            "an axisymmetric case can repeat only along x",
        );
    }
    Some(())
}
