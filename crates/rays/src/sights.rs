//! What the centre of a cell sees, ray by ray.

use crate::base::Vec3;
use crate::directions::{Fan, Fans, Target};
use crate::facet::Ray;
use crate::scene::Scene;
use crate::surface::Kind;
use nalgebra::Vector3;
use std::ops::ControlFlow;

/// A cell aims rays at a patch if the sine of the angle that it fills is below this.
pub const SMALL: f64 = 0.8;

/// One facet, seen along one ray.
#[derive(Clone, Copy, Debug)]
pub struct Sight {
    pub facet: u32,
    /// The solid angle that the ray stands for, times the share of its molecules that come from the facet.
    pub weight: f32,
    /// The direction in which those molecules pass the cell, and that in which they left the facet.
    pub passing: Vector3<f32>,
    pub leaving: Vector3<f32>,
    /// Whether a wall has reflected them on the way.
    pub is_reflected: bool,
}

/// The sights of cell `number`, whose centre is `origin`. It sends `rays` rays all round, and as many at
/// the `targets`.
pub fn sights(
    scene: &Scene,
    targets: &[Target],
    number: usize,
    origin: Vec3,
    rays: usize,
) -> Vec<Sight> {
    let fans = Fans {
        fixed: vec![(Fan::sphere(scene.space), rays)],
        aimed: Vec::new(),
    };
    let mut fans = fans.aim(targets, &origin, SMALL, rays);
    if !fans.aimed.is_empty() {
        fans.fixed[0].1 /= 2;
    }
    let mut sights = Vec::new();
    fans.each(
        scene.space,
        number,
        |_| origin,
        |origin, direction| {
            let (weight, mut is_reflected) =
                (1.0 / fans.density(scene.space, &origin, &direction), false);
            scene.follow(Ray { origin, direction }, |hit| {
                let accommodation = scene.surface(hit.facet).accommodation;
                if accommodation > 0.0 {
                    sights.push(Sight {
                        facet: hit.facet as u32,
                        weight: (weight * hit.share * accommodation) as f32,
                        passing: -direction.cast(),
                        leaving: -hit.ray.direction.cast(),
                        is_reflected,
                    });
                }
                is_reflected |= scene.surface(hit.facet).kind == Kind::Wall;
                ControlFlow::Continue(())
            });
        },
    );
    sights
}
