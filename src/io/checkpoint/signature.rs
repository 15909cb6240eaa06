//! The signature of a case: the named values that decide its flow, in the units of its file. A
//! checkpoint belongs to any case with the same signature.

use crate::case::Case;
use crate::gas::{Collision, ModeKind, Signature};
use crate::results::Scales;

use crate::solver::{Goal, Scheme};
use crate::velocity::VelocityChoice;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// Numbers are equal if they differ by less than this fraction of the largest in their list.
const SAME: f64 = 1e-9;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum SignatureValue {
    Words(String),
    Numbers(Vec<f64>),
}

impl PartialEq for SignatureValue {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Words(a), Self::Words(b)) => a == b,
            (Self::Numbers(a), Self::Numbers(b)) => {
                let slack = SAME * a.iter().fold(0.0, |most, x| x.abs().max(most));
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= slack)
            }
            _ => false,
        }
    }
}

impl fmt::Display for SignatureValue {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let number = |&x: &f64| match format!("{x:.9e}").parse().unwrap_or(x) {
            x if x == 0.0 || (1e-3..1e9).contains(&x.abs()) => format!("{x}"),
            x => format!("{x:e}"),
        };
        formatter.write_str(&match self {
            Self::Words(words) => words.replace(char::is_control, " "),
            Self::Numbers(numbers) => match &numbers[..] {
                [] => "none".into(),
                [only] => number(only),
                all => format!(
                    "[{}]",
                    all.iter().map(number).collect::<Vec<_>>().join(", ")
                ),
            },
        })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CaseSignature(pub BTreeMap<String, SignatureValue>);

impl CaseSignature {
    pub fn of(case: &Case) -> Self {
        let (problem, si, mut signature) = (&case.problem, Scales::of(case), Self::default());
        let (mesh, gas) = (&problem.mesh, &problem.gas);
        signature.add("mesh.dimension", [mesh.dimension as f64]);
        signature.add("mesh.cells", [mesh.cells.len() as f64]);
        signature.add_words("mesh.axisymmetric", mesh.axisymmetric);
        signature.add("reference.length", [si.length]);

        signature.add_all("gas", Signature::of_gas(gas, &case.units));
        let mut flow = Signature::default();
        flow.add_state(&problem.flow, gas, &case.units);
        signature.add_all("flow", flow);
        signature.add("flow.density", [si.density]);
        signature.add("flow.knudsen", [gas.mean_free_path(&problem.flow)]);
        signature.add_initial(case);
        signature.add_boundaries(case);
        signature.add_method(case, &si);
        signature
    }

    pub fn add(&mut self, name: &str, numbers: impl IntoIterator<Item = f64>) {
        // JSON has no infinity.
        let finite = |number: f64| number.clamp(f64::MIN, f64::MAX);
        let numbers = numbers.into_iter().map(finite).collect();
        self.0.insert(name.into(), SignatureValue::Numbers(numbers));
    }

    pub fn add_words(&mut self, name: &str, words: impl ToString) {
        self.0
            .insert(name.into(), SignatureValue::Words(words.to_string()));
    }

    /// The entry `name`, if it is a list of `N` numbers.
    pub fn numbers<const N: usize>(&self, name: &str) -> Option<[f64; N]> {
        match self.0.get(name)? {
            SignatureValue::Numbers(numbers) => numbers[..].try_into().ok(),
            SignatureValue::Words(_) => None,
        }
    }

    /// A phrase for each entry that has another value in `case`. An entry that one signature lacks has its
    /// default there, which is the empty list. So new physics adds its entries only where a case uses it.
    pub fn differences(&self, case: &Self) -> Vec<String> {
        let default = SignatureValue::Numbers(Vec::new());
        let phrase = |name: &String| {
            let [saved, own] =
                [self, case].map(|signature| signature.0.get(name).unwrap_or(&default));
            let name = name.replace(char::is_control, " ");
            (saved != own).then(|| format!("{name} is {saved} there, and {own} in this case"))
        };
        let (shared, added): (Vec<_>, Vec<_>) =
            case.0.keys().partition(|name| self.0.contains_key(*name));
        let mut phrases: Vec<String> = shared.into_iter().filter_map(phrase).collect();
        // Where a shared entry differs, such as the kind of a boundary, it explains the one-sided ones.
        if phrases.is_empty() {
            // The first checkpoints of format 1 do not record the energies of the internal modes.
            let is_recorded = |name: &&String| {
                !ModeKind::ALL
                    .iter()
                    .any(|kind| name.ends_with(kind.energy_name()))
            };
            let dropped = self.0.keys().filter(|name| !case.0.contains_key(*name));
            phrases.extend(
                added
                    .into_iter()
                    .filter(is_recorded)
                    .chain(dropped)
                    .filter_map(phrase),
            );
        }
        // Another mesh, gas or flow changes many other entries, so those causes are listed first.
        phrases.sort_by_key(|phrase| {
            let causes = ["mesh", "gas", "flow"];
            let rank = causes.iter().position(|cause| phrase.starts_with(cause));
            rank.unwrap_or(causes.len())
        });
        phrases
    }

    fn add_all(&mut self, prefix: &str, signature: Signature) {
        for (name, numbers) in signature.0 {
            self.add(&format!("{prefix}.{name}"), numbers);
        }
    }

    /// Adds the volume averages of the initial state, relative to `flow`.
    fn add_initial(&mut self, case: &Case) {
        let (problem, mut sums, mut volume) = (&case.problem, [0.0; 5], 0.0);
        for (state, cell) in problem.initial.iter().zip(&problem.mesh.cells) {
            let [u, v, w] = (state.velocity - problem.flow.velocity).into();
            for (sum, value) in sums
                .iter_mut()
                .zip([state.density, state.temperature, u, v, w])
            {
                *sum += value * cell.volume;
            }
            volume += cell.volume;
        }
        self.add("initial.means", sums.map(|sum| sum / volume));
        for (scalar, mode) in problem.gas.layout.modes() {
            let cells = problem.initial.iter().zip(&problem.mesh.cells);
            let energy: f64 = cells
                .map(|(state, cell)| state.scalars[scalar] * cell.volume)
                .sum();
            self.add(
                &format!("initial.mean_{}", mode.kind.energy_name()),
                [energy / volume],
            );
        }
    }

    fn add_boundaries(&mut self, case: &Case) {
        let patches = &case.problem.mesh.patches;
        self.add_words("mesh.boundaries", boundary_names(case).join("; "));
        for (patch, boundary) in patches.iter().zip(&case.problem.boundaries) {
            let name = format!("boundaries.{}", patch.name);
            self.add_words(&format!("{name}.kind"), boundary.properties().kind);
            let mut own = Signature::default();
            boundary.signature(&mut own, &case.problem.gas, &case.units);
            self.add_all(&name, own);
        }
    }

    fn add_method(&mut self, case: &Case, si: &Scales) {
        let problem = &case.problem;
        let run = match problem.goal {
            Goal::Steady(_) => "Steady",
            Goal::Transient(_) => "Transient",
        };
        self.add_words("run", run);
        let scheme = match problem.scheme {
            Scheme::Augks => "Augks",
            Scheme::Ugks => "Ugks",
            Scheme::Gks => "Gks",
            Scheme::FreeMolecular => "FreeMolecular",
        };
        self.add_words("scheme", scheme);
        if !problem.scheme.has_velocities() {
            return;
        }
        let collision = match problem.collision {
            Collision::Relaxation => "Shakhov or Bgk",
            Collision::Boltzmann => "Boltzmann",
        };
        self.add_words("collision", collision);
        if !problem.adaptation.has_shortcut {
            self.add_words("collision.shortcut", false);
        }
        self.add("adaptation.threshold", problem.adaptation.threshold);
        let (kind, points) = match &problem.velocities {
            VelocityChoice::Auto { refinement } => {
                self.add("velocities.refinement", [*refinement]);
                ("Auto", &[][..])
            }
            VelocityChoice::Uniform { points, min, max } => {
                self.add("velocities.min", min.iter().map(|u| u * si.speed));
                self.add("velocities.max", max.iter().map(|u| u * si.speed));
                ("Uniform", &points[..])
            }
            VelocityChoice::GaussHermite { points } => ("GaussHermite", &points[..]),
        };
        self.add_words("velocities", kind);
        self.add(
            "velocities.points",
            points.iter().map(|&count| count as f64),
        );
    }
}

/// The names of the boundaries, in alphabetical order.
pub fn boundary_names(case: &Case) -> Vec<&str> {
    let patches = case.problem.mesh.patches.iter();
    let mut names: Vec<&str> = patches.map(|patch| patch.name.as_str()).collect();
    names.sort_unstable();
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_that_one_side_lacks_is_compared_with_its_default() {
        let (without, mut unused, mut used) =
            <(CaseSignature, CaseSignature, CaseSignature)>::default();
        unused.add("boundaries.pump.sticking", None);
        used.add("boundaries.pump.sticking", [0.5]);
        assert!(without.differences(&unused).is_empty() && unused.differences(&without).is_empty());
        assert_eq!(
            without.differences(&used),
            ["boundaries.pump.sticking is none there, and 0.5 in this case"]
        );
        assert_eq!(
            used.differences(&without),
            ["boundaries.pump.sticking is 0.5 there, and none in this case"]
        );
    }
}
