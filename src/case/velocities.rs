//! The `velocities` key.

use super::boundaries::faces_of;
use super::initial::Start;
use crate::base::{Units, short};
use crate::boundary::Boundary;
use crate::gas::Primitive;
use crate::input::item::{AXES, Fields, Item, all};
use crate::mesh::Mesh;
use crate::velocity::VelocityChoice;
use std::ops::RangeInclusive;

const FEWEST_POINTS: usize = 4;
const MOST_UNIFORM_POINTS: usize = 512;
const MOST_GAUSS_POINTS: usize = 64;
const BOLTZMANN_POINTS: RangeInclusive<usize> = 8..=256;

/// How far from symmetric the range of a mirrored axis may be, as a fraction of its width.
const MIRROR_TOLERANCE: f64 = 1e-12;

/// The largest speed in a set, in the solver's unit.
const FASTEST: f64 = 1e4;

pub const DEFAULT: VelocityChoice = VelocityChoice::Auto { refinement: 1.0 };

/// The parts of a case that decide the form of its velocity set. A part is `None` if it had an
/// error of its own.
#[derive(Clone, Copy)]
pub struct Frame {
    pub dimension: Option<usize>,
    pub is_boltzmann: bool,
    pub axisymmetric: bool,
    pub units: Option<Units>,
}

pub fn read(item: Item, frame: Frame) -> Option<VelocityChoice> {
    match item.variant_or_first(&["Auto", "Uniform", "GaussHermite"])? {
        "Auto" => {
            let fields = item.variant_fields(&["refinement"])?;
            let refinement = fields.or("refinement", 1.0, |item| item.within(0.25..=8.0))?;
            Some(VelocityChoice::Auto { refinement })
        }
        "Uniform" => uniform(item, frame),
        _ if frame.is_boltzmann => item.refuse(
            "`collision: Boltzmann` needs equally spaced velocities, which `GaussHermite` lacks",
            "use `Auto` or `Uniform`, or else `collision: Shakhov`",
        ),
        _ => {
            let points = points(&item.variant_fields(&["points"])?, frame, |item| match item
                .count(FEWEST_POINTS..=MOST_GAUSS_POINTS)?
            {
                even if even % 2 == 0 => Some(even),
                odd => item.refuse(
                    "`GaussHermite` needs an even count: half for each direction",
                    format!("use {}", odd + 1),
                ),
            })?;
            Some(VelocityChoice::GaussHermite { points })
        }
    }
}

fn points(
    fields: &Fields,
    frame: Frame,
    count: impl Fn(Item) -> Option<usize>,
) -> Option<Vec<usize>> {
    let fewest = frame.dimension.unwrap_or(1);
    let example = format!("{:?}", vec![28; fewest]);
    let item = fields.require("points", &example)?;
    let points = item.list(count)?;
    if points.len() < fewest {
        let cause = format!("`points` needs a count for each axis of the {fewest}-D mesh");
        return item.refuse(cause, format!("write it as in `{example}`"));
    }
    let has_z =
        frame.is_boltzmann || frame.axisymmetric || frame.dimension.is_none_or(|axes| axes == 3);
    if points.len() > if has_z { 3 } else { 2 } {
        return item.refuse(
            format!("`points` has counts for {} axes", points.len()),
            "give x and y, and z only with a 3-D mesh or `collision: Boltzmann`: a plane flow \
             integrates it out",
        );
    }
    Some(points)
}

fn uniform(item: Item, frame: Frame) -> Option<VelocityChoice> {
    let fields = item.variant_fields(&["points", "min", "max"])?;
    let points = points(&fields, frame, |n| match frame.is_boltzmann {
        true => n.count(BOLTZMANN_POINTS),
        false => n.count(FEWEST_POINTS..=MOST_UNIFORM_POINTS),
    });
    let corner = |key, example| {
        let item = fields.require(key, example)?;
        let (corner, axes) = (item.list(Item::number)?, points.as_ref()?.len());
        if corner.len() != axes {
            return item.refuse(
                format!(
                    "`{key}` and `points` differ in length: {} and {axes}",
                    corner.len()
                ),
                "give `points`, `min` and `max` one number each for the same axes",
            );
        }
        let unit = frame.units?.speed;
        if corner.iter().any(|speed| speed.abs() > FASTEST * unit) {
            let cause = format!("`{key}` is more than {FASTEST} times the thermal speed");
            return item.refuse(cause, "give it in the unit of the case's other velocities");
        }
        Some(corner.iter().map(|speed| speed / unit).collect::<Vec<_>>())
    };
    let (min, max) = corner("min", "[-2000, -2000]").zip(corner("max", "[2000, 2000]"))?;
    if let Some(axis) = (0..min.len()).find(|&axis| min[axis] >= max[axis]) {
        let cause = format!("`min` is not below `max` along {}", AXES[axis]);
        return item.refuse(cause, "give both for every axis, with `min` the lower");
    }
    Some(VelocityChoice::Uniform {
        points: points?,
        min,
        max,
    })
}

/// What a velocity set has to represent.
pub struct Demands<'a> {
    pub mesh: &'a Mesh,
    pub flow: Primitive,
    pub starts: &'a [Start<'a>],
    pub boundaries: &'a [Boundary],
    pub units: Units,
    /// Whether the set is revolved about the x axis, which makes it symmetric along the other axes.
    pub axisymmetric: bool,
}

/// Checks that a uniform set holds every prescribed velocity, and has the mirror images it needs.
pub fn check(item: Item, choice: &VelocityChoice, demands: &Demands) -> Option<()> {
    let VelocityChoice::Uniform { min, max, .. } = choice else {
        return Some(());
    };
    let Demands {
        mesh,
        flow,
        starts,
        boundaries,
        units,
        axisymmetric,
    } = *demands;
    let patches = || mesh.patches.iter().zip(boundaries);
    let mut prescribed = vec![("`flow`".to_string(), flow.velocity)];
    prescribed.extend(starts.iter().map(|start| {
        let owner = format!("the region \"{}\"", start.zone.name);
        (owner, start.state.velocity)
    }));
    prescribed.extend(patches().filter_map(|(patch, boundary)| {
        let state = boundary
            .properties()
            .emitted()
            .filter(|_| !boundary.properties().follows_velocity)?;
        Some((format!("\"{}\"", patch.name), state.velocity))
    }));

    let check_axis = |axis: usize| {
        let (low, high, name) = (min[axis], max[axis], AXES[axis]);
        let shown = |speed: f64| short(speed * units.speed);
        let range = format!(
            "the set runs from {} to {} along {name}",
            shown(low),
            shown(high)
        );
        let least = if axisymmetric && axis > 0 {
            low.min(-high)
        } else {
            low
        };
        if let Some((owner, outside)) = prescribed
            .iter()
            .find(|(_, velocity)| velocity[axis] <= least || velocity[axis] >= high)
        {
            return item.refuse(
                format!(
                    "{range}, and does not hold {} of {owner}",
                    shown(outside[axis])
                ),
                format!(
                    "reach at least 4√(RT) past each velocity ({} for `flow`, more for hotter \
                     gas), or use `Auto`",
                    shown(8.0_f64.sqrt())
                ),
            );
        }
        let mirror = patches().find(|(patch, boundary)| {
            faces_of(mesh, patch)
                .iter()
                .any(|face| boundary.incoming(face).mirror_axis(&face.normal) == Some(axis))
        });
        match mirror {
            Some((patch, _))
                if (axis == 0 || !axisymmetric)
                    && (low + high).abs() > MIRROR_TOLERANCE * (high - low) =>
            {
                item.refuse(
                    format!(
                        "{range}, but \"{}\" mirrors velocities along {name}",
                        patch.name
                    ),
                    format!("make the {name} component of `min` the negative of that of `max`"),
                )
            }
            _ => Some(()),
        }
    };
    all((0..min.len()).map(check_axis)).map(drop)
}
