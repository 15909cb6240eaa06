//! What a sweep writes beside the folders of its points: `sweep.csv`, and its plot `sweep.svg`.

mod plot;
mod table;

use super::{Earlier, Folder, Inputs, Loads, OutputError, SWEEP_CSV, SWEEP_SVG, Summary};
use std::fs;
use std::path::Path;

/// The most characters of a point's folder, which every file system takes.
const LONGEST_NAME: usize = 100;

/// One point, as the table and the plot show it.
pub struct Entry<'a> {
    /// One for each key, as the user wrote it.
    pub values: &'a [String],
    pub folder: &'a str,
    pub inputs: &'a Inputs,
    /// Whether its results could not be written.
    pub has_failed: bool,
    /// That of its last run, if it has had one.
    pub summary: Option<&'a Summary>,
}

impl Entry<'_> {
    /// The summary, if its loads are an answer.
    fn answer(&self) -> Option<&Summary> {
        self.summary.filter(|summary| summary.status.is_complete())
    }

    /// The sum of a load over all walls, if there are any.
    fn of_walls(&self, load: impl Fn(&Loads) -> Option<f64>) -> Option<f64> {
        let (summary, walls) = (self.answer()?, &self.inputs.walls);
        walls.first()?;
        walls
            .iter()
            .map(|wall| load(summary.boundaries.get(wall)?))
            .sum()
    }

    /// cd, cl and ch of all walls together. The last is their heat over qU and the reference area.
    pub fn coefficients(&self) -> [Option<f64>; 3] {
        let heat = self
            .answer()
            .zip(self.of_walls(|loads| loads.cd.and(Some(loads.heat))));
        let ch = heat.map(|(Summary { flow, .. }, heat)| {
            let speed = flow
                .velocity
                .iter()
                .fold(0.0, |speed: f64, part| speed.hypot(*part));
            heat / (0.5 * flow.density * speed.powi(3) * self.inputs.reference.area)
        });
        [
            self.of_walls(|loads| loads.cd),
            self.of_walls(|loads| loads.cl),
            ch,
        ]
    }
}

/// The folder of a sweep, which no other sweep can use meanwhile.
#[derive(Debug)]
pub struct Ledger {
    folder: Folder,
    keys: Vec<String>,
}

impl Ledger {
    /// Writes the files for the `entries` as they stand. An earlier table is moved aside with its
    /// plot, unless the new one has every result that it had.
    pub fn open(path: &Path, keys: &[String], entries: &[Entry]) -> Result<Self, OutputError> {
        let old = fs::read(path.join(SWEEP_CSV)).unwrap_or_default();
        let earlier =
            match table::holds(&table::text(keys, entries), &String::from_utf8_lossy(&old)) {
                true => Earlier::Overwrite,
                false => Earlier::Keep,
            };
        let ledger = Self {
            folder: Folder::open_for_sweep(
                path,
                &[SWEEP_CSV, SWEEP_SVG].map(String::from),
                earlier,
            )?,
            keys: keys.to_vec(),
        };
        ledger.write(entries)?;
        Ok(ledger)
    }

    /// Where the earlier table went, if it had to be kept.
    pub fn set_aside(&self) -> Option<&Path> {
        self.folder.set_aside()
    }

    pub fn write(&self, entries: &[Entry]) -> Result<(), OutputError> {
        let files = [
            (SWEEP_CSV, table::text(&self.keys, entries)),
            (SWEEP_SVG, plot::text(&self.keys, entries)),
        ];
        files.iter().try_for_each(|(name, text)| {
            self.folder
                .write(name, |file| file.write_all(text.as_bytes()))
        })
    }
}

/// A value that is one finite number.
pub fn as_number(value: &str) -> Option<f64> {
    value.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The name of the folder for a point with these `KEY=VALUE`s. It is one plain name on every system.
/// If it cannot show them in full, a checksum of them keeps it apart from the others.
pub fn point_folder(settings: &[String]) -> String {
    let full = settings.join("_");
    let is_plain =
        |character: char| character.is_ascii_alphanumeric() || "=._+-".contains(character);
    let words: Vec<&str> = full
        .split(|character| !is_plain(character))
        .filter(|word| !word.is_empty())
        .collect();
    let plain = words.join("_");
    let name = plain[..plain.len().min(LONGEST_NAME)].trim_matches(['.', '-']);
    match name == full {
        true => full,
        false => format!(
            "{name}_{:08x}",
            crc32fast::hash(settings.join("\n").as_bytes())
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;
    use std::path::Component;

    #[test]
    fn a_folder_shows_plain_settings_as_they_are() {
        let settings = ["flow.knudsen=1e-3", "flow.angle_of_attack=-5"].map(String::from);
        assert_eq!(
            point_folder(&settings),
            "flow.knudsen=1e-3_flow.angle_of_attack=-5"
        );
    }

    #[test]
    fn any_other_setting_has_one_plain_name_of_its_own() {
        let long = format!("mesh={}", "é/m".repeat(200));
        let settings = [
            "mesh=../../x.msh",
            "mesh=..\\..\\x.msh",
            "mesh=/x.msh",
            "mesh=x/..",
            "flow.mach=1.",
            "..=..",
            "flow.velocity=[1, 2]",
            "flow.velocity=[1,2]",
            "mesh=a\nb:*?<>|\"",
            &long,
            &format!("{long}2"),
        ];
        let names = settings.map(|setting| point_folder(&[setting.into()]));
        assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len());
        for name in &names {
            let parts: Vec<_> = Path::new(name).components().collect();
            assert!(matches!(parts[..], [Component::Normal(_)]), "{name}");
            assert!(
                name.len() < 120 && !name.contains(|c| "\\/:*?\"<>| \n".contains(c)),
                "{name}"
            );
            assert!(!name.starts_with('.') && !name.ends_with('.'), "{name}");
        }
    }
}
