//! The very rarefied end of a steady run: the flow without collisions, and when it is the answer.

mod chamber;
mod collisionless;
mod correction;
mod effect;
mod rarity;

pub use chamber::Chamber;
pub use collisionless::Collisionless;
pub use correction::{Correction, Method};
pub use effect::{NEGLIGIBLE, collision_effect};
pub use rarity::{expects_rays, rarity, rays_represent};
