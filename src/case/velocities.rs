//! The `velocities` key.

use super::Units;
use super::boundaries::faces_of;
use super::item::{AXES, Fields, Item, all};
use crate::gas::Primitive;
use crate::kinetic::VelocityChoice;
use crate::mesh::{Mesh, short};
use crate::scheme::Boundary;

const FEWEST_POINTS: usize = 4;
const MOST_UNIFORM_POINTS: usize = 512;
const MOST_GAUSS_POINTS: usize = 64;

/// How far from symmetric, over its width, a mirrored range may be.
const MIRROR_TOLERANCE: f64 = 1e-12;

/// The largest speed in a set, in the solver's unit.
const FASTEST: f64 = 1e4;

pub const DEFAULT: VelocityChoice = VelocityChoice::Auto { refinement: 1.0 };

pub fn read(item: Item, dimension: usize, units: Option<Units>) -> Option<VelocityChoice> {
    match item.variant_or_first(&["Auto", "Uniform", "GaussHermite"], &[])? {
        "Auto" => {
            let fields = item.variant_fields(&["refinement"])?;
            let refinement = fields.or("refinement", 1.0, |item| item.within(0.25..=8.0))?;
            Some(VelocityChoice::Auto { refinement })
        }
        "Uniform" => uniform(item, dimension, units),
        _ => {
            let points = points(
                &item.variant_fields(&["points"])?,
                dimension,
                |item| match item.count(FEWEST_POINTS..=MOST_GAUSS_POINTS)? {
                    even if even % 2 == 0 => Some(even),
                    odd => item.refuse(
                        "`GaussHermite` needs an even count: half for each direction",
                        format!("use {}", odd + 1),
                    ),
                },
            )?;
            Some(VelocityChoice::GaussHermite { points })
        }
    }
}

fn points(
    fields: &Fields,
    dimension: usize,
    count: impl Fn(Item) -> Option<usize>,
) -> Option<Vec<usize>> {
    let example = format!("{:?}", vec![28; dimension]);
    let item = fields.require("points", &example)?;
    let points = item.list(count)?;
    if points.len() != dimension {
        let cause = format!("`points` needs a count for each of the mesh's {dimension} axes");
        return item.refuse(cause, format!("write it as in `{example}`"));
    }
    Some(points)
}

fn uniform(item: Item, dimension: usize, units: Option<Units>) -> Option<VelocityChoice> {
    let fields = item.variant_fields(&["points", "min", "max"])?;
    let points = points(&fields, dimension, |n| {
        n.count(FEWEST_POINTS..=MOST_UNIFORM_POINTS)
    });
    let corner = |key, example| {
        let item = fields.require(key, example)?;
        let corner = item.vector(dimension)? / units?.speed;
        if corner.amax() > FASTEST {
            let cause = format!("`{key}` is more than {FASTEST} times the thermal speed");
            return item.refuse(cause, "give it in the unit of the case's other velocities");
        }
        Some(corner.as_slice()[..dimension].to_vec())
    };
    let (min, max) = corner("min", "[-2000, -2000]").zip(corner("max", "[2000, 2000]"))?;
    if let Some(axis) = (0..dimension).find(|&axis| min[axis] >= max[axis]) {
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
    pub boundaries: &'a [Boundary],
    pub units: Units,
}

/// Checks that a uniform set holds every prescribed velocity, and has the mirror images it needs.
pub fn check(item: Item, choice: &VelocityChoice, demands: &Demands) -> Option<()> {
    let VelocityChoice::Uniform { min, max, .. } = choice else {
        return Some(());
    };
    let Demands {
        mesh,
        flow,
        boundaries,
        units,
    } = *demands;
    let patches = || mesh.patches.iter().zip(boundaries);
    let mut prescribed = vec![("`flow`".to_string(), flow.velocity)];
    prescribed.extend(patches().filter_map(|(patch, boundary)| match *boundary {
        Boundary::Wall { velocity, .. } | Boundary::Inflow(Primitive { velocity, .. }) => {
            Some((format!("\"{}\"", patch.name), velocity))
        }
        _ => None,
    }));

    let check_axis = |axis: usize| {
        let (low, high, name) = (min[axis], max[axis], AXES[axis]);
        let shown = |speed: f64| short(speed * units.speed);
        let range = format!(
            "the set runs from {} to {} along {name}",
            shown(low),
            shown(high)
        );
        if let Some((owner, outside)) = prescribed
            .iter()
            .find(|(_, velocity)| velocity[axis] <= low || velocity[axis] >= high)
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
            **boundary == Boundary::Symmetry
                && faces_of(mesh, patch)
                    .iter()
                    .any(|face| face.normal.iamax() == axis)
        });
        match mirror {
            Some((patch, _)) if (low + high).abs() > MIRROR_TOLERANCE * (high - low) => item
                .refuse(
                    format!(
                        "{range}, but \"{}\" mirrors velocities along {name}",
                        patch.name
                    ),
                    format!("make the {name} component of `min` the negative of that of `max`"),
                ),
            _ => Some(()),
        }
    };
    all((0..mesh.dimension).map(check_axis)).map(drop)
}
