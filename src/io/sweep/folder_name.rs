//! The name of the folder of each point of a sweep.

/// The most characters in the name of a point's folder. Every file system allows this many.
const LONGEST_NAME: usize = 100;

/// The name of the folder for a point with these `KEY=VALUE`s. It is a single valid path component
/// on every system. If it cannot show the settings in full, it ends in their checksum to stay
/// unique.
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
    use std::path::{Component, Path};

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
