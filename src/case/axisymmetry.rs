//! The `axisymmetric` key, and what a flow about the x axis cannot have.

use super::state::State;
use super::substance::Model;
use crate::base::{position, short};
use crate::input::item::{Fields, Item};
use crate::mesh::{Face, Mesh};
use crate::scheme::Boundary;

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
                position(lowest)
            ),
            "the mesh is revolved about the x axis, so mesh only the half with y ≥ 0, and give the \
             curves along y = 0 the condition `Axis`",
        );
    }
    Some(())
}

/// Checks the collision model and the free stream.
pub fn check_flow(case: &Fields, model: Option<Model>, stream: Option<State>) -> Option<()> {
    if model == Some(Model::Boltzmann) {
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

/// Checks a condition against the place of its faces.
pub fn fit(item: Item, boundary: Boundary, mesh: &Mesh, faces: &[Face]) -> Option<Boundary> {
    let (name, tolerance) = (item.key, mesh.axis_tolerance());
    let off_axis = faces.iter().find(|face| !mesh.is_on_axis(face, tolerance));
    match off_axis {
        Some(face) if item.is_named("Axis") => {
            return item.refuse(
                format!(
                    "\"{name}\" is the `Axis`, but its face at {} is not on y = 0",
                    position(&face.center)
                ),
                "the axis is the x axis: move the mesh onto it, or give that curve another condition",
            );
        }
        None if boundary != Boundary::Symmetry => item.report.warn(format!(
            "\"{name}\" lies on the axis and has no area, so it acts as `Axis`. Give it that condition."
        )),
        _ => {}
    }
    Some(boundary)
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
