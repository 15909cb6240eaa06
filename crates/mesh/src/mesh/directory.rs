//! Finds a physical group by its name or its number.

use std::collections::HashMap;

/// The physical groups of one dimension.
pub struct Directory<'a> {
    pub names: Vec<&'a str>,
    by_name: HashMap<&'a str, usize>,
    by_normal_form: HashMap<String, usize>,
    by_tag: HashMap<i64, usize>,
}

impl<'a> Directory<'a> {
    /// Builds the directory from the name and the number of each group.
    pub fn new(groups: impl Iterator<Item = (&'a str, i64)>) -> Self {
        let (names, tags): (Vec<_>, Vec<_>) = groups.unzip();
        Self {
            by_name: names.iter().copied().zip(0..).collect(),
            by_normal_form: names
                .iter()
                .map(|name| normal_form(name))
                .zip(0..)
                .collect(),
            by_tag: tags.into_iter().zip(0..).collect(),
            names,
        }
    }

    /// The index of the group with this name, or else with this number.
    pub fn find(&self, key: &str) -> Option<usize> {
        let key = key.trim();
        let by_tag = || self.by_tag.get(&key.parse().ok()?);
        let by_normal_form = || self.by_normal_form.get(&normal_form(key));
        self.by_name
            .get(key)
            .or_else(by_tag)
            .or_else(by_normal_form)
            .copied()
    }
}

/// Each combining accent, with the Latin letters that it can mark and their precomposed forms.
const ACCENTS: [(char, &str, &str); 8] = [
    ('\u{300}', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
    ('\u{301}', "aceinosuyzACEINOSUYZ", "áćéíńóśúýźÁĆÉÍŃÓŚÚÝŹ"),
    ('\u{302}', "aeiouAEIOU", "âêîôûÂÊÎÔÛ"),
    ('\u{303}', "anoANO", "ãñõÃÑÕ"),
    ('\u{308}', "aeiouyAEIOUY", "äëïöüÿÄËÏÖÜŸ"),
    ('\u{30a}', "auAU", "åůÅŮ"),
    ('\u{30c}', "cdenrstzCDENRSTZ", "čďěňřšťžČĎĚŇŘŠŤŽ"),
    ('\u{327}', "csCS", "çşÇŞ"),
];

/// A normal form for names that look the same. Accents are decomposed, as macOS stores them, and
/// no-break spaces become plain ones.
fn normal_form(name: &str) -> String {
    let mut plain = String::new();
    for character in name.chars() {
        let run_outlined = |(accent, letters, marked): &(char, &str, &str)| {
            let mut pairs = letters.chars().zip(marked.chars());
            Some([pairs.find(|pair| pair.1 == character)?.0, *accent])
        };
        match character {
            _ if character.is_ascii() => plain.push(character),
            _ if character.is_whitespace() => plain.push(' '),
            _ => match ACCENTS.iter().find_map(run_outlined) {
                Some(parts) => plain.extend(parts),
                None => plain.push(character),
            },
        }
    }
    plain
}
