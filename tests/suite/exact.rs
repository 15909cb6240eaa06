//! Exact solutions of 1-D unsteady flow of a monatomic gas, in units with R = 0.5.

use std::f64::consts::PI;

const GAMMA: f64 = 5.0 / 3.0;

/// A uniform gas that moves along x.
#[derive(Clone, Copy)]
pub struct State {
    pub density: f64,
    pub velocity: f64,
    pub pressure: f64,
}

impl State {
    pub const fn new(density: f64, velocity: f64, pressure: f64) -> Self {
        Self {
            density,
            velocity,
            pressure,
        }
    }

    /// The keys of a state in a case file.
    pub fn keys(&self) -> String {
        format!(
            "density: {}, velocity: [{}], pressure: {}",
            self.density, self.velocity, self.pressure
        )
    }

    fn sound_speed(&self) -> f64 {
        (GAMMA * self.pressure / self.density).sqrt()
    }

    fn mirrored(self) -> Self {
        Self::new(self.density, -self.velocity, self.pressure)
    }

    /// The drop in this gas's velocity across the shock or rarefaction that takes it to `pressure`.
    fn velocity_drop(&self, pressure: f64) -> f64 {
        if pressure > self.pressure {
            let inertia = (GAMMA + 1.0) * pressure + (GAMMA - 1.0) * self.pressure;
            (pressure - self.pressure) * (2.0 / (self.density * inertia)).sqrt()
        } else {
            let ratio = (pressure / self.pressure).powf((GAMMA - 1.0) / (2.0 * GAMMA));
            2.0 * self.sound_speed() * (ratio - 1.0) / (GAMMA - 1.0)
        }
    }

    /// The density at x/t = `speed`, when this gas is on the left of a contact at `pressure`.
    fn density_left_of_contact(&self, pressure: f64, speed: f64) -> f64 {
        let (ratio, slope) = (pressure / self.pressure, (GAMMA - 1.0) / (GAMMA + 1.0));
        let mach = (self.velocity - speed) / self.sound_speed();
        let compression = if ratio <= 1.0 {
            let fan = (1.0 + slope * (mach - 1.0)).max(0.0);
            let fan = fan.powf(2.0 / (GAMMA - 1.0));
            fan.clamp(ratio.powf(1.0 / GAMMA), 1.0)
        } else if mach > ((ratio + slope) / (1.0 + slope)).sqrt() {
            1.0
        } else {
            (ratio + slope) / (slope * ratio + 1.0)
        };
        self.density * compression
    }
}

/// The density at x/t = `speed` in Euler's Riemann problem.
pub fn euler_density([left, right]: [State; 2], speed: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1e6);
    for _ in 0..100 {
        let middle = 0.5 * (low + high);
        if left.velocity_drop(middle) + right.velocity_drop(middle) > left.velocity - right.velocity
        {
            high = middle;
        } else {
            low = middle;
        }
    }
    if speed < left.velocity - left.velocity_drop(low) {
        left.density_left_of_contact(low, speed)
    } else {
        right.mirrored().density_left_of_contact(low, -speed)
    }
}

/// The density at x/t = `speed` in the collisionless Riemann problem. It sums the molecules from
/// the left that are faster than `speed`, and those from the right that are slower.
pub fn collisionless_density([left, right]: [State; 2], speed: f64) -> f64 {
    let faster = |state: State, speed: f64| {
        let thermal = (2.0 * state.pressure / state.density).sqrt();
        0.5 * state.density * libm::erfc((speed - state.velocity) / thermal)
    };
    faster(left, speed) + faster(right.mirrored(), -speed)
}

/// The density, the velocities along x and y, and the temperature at x/t = `speed`, with no
/// collisions. The gas has ρ = T = 1, and a diffuse plate at x = 0 starts to slide along y at t = 0.
pub fn collisionless_rayleigh(temperature: f64, sliding: f64, speed: f64) -> [f64; 4] {
    // The mass, the two momenta and twice the energy of those molecules of a Maxwellian that are
    // faster than `speed`.
    let faster = |density: f64, temperature: f64, sliding: f64| {
        let ratio = speed / temperature.sqrt();
        let mass = 0.5 * density * libm::erfc(ratio);
        let momentum = 0.5 * density * (temperature / PI).sqrt() * (-ratio * ratio).exp();
        let energy = mass * (1.5 * temperature + sliding * sliding) + momentum * speed;
        [mass, momentum, mass * sliding, energy]
    };
    // The molecules faster than `speed` come from the plate, and replace the gas's own. The plate
    // emits as many as strike it.
    let emitted = faster(1.0 / temperature.sqrt(), temperature, sliding);
    let (absent, whole) = (faster(1.0, 1.0, 0.0), [1.0, 0.0, 0.0, 1.5]);
    let [mass, x, y, energy] = [0, 1, 2, 3].map(|i| whole[i] - absent[i] + emitted[i]);
    let (u, v) = (x / mass, y / mass);
    [mass, u, v, (energy / mass - u * u - v * v) / 1.5]
}
