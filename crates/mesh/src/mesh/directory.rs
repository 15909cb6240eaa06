//! Finds a physical group by its name or its number.

use std::collections::HashMap;

/// The physical groups of one dimension.
pub struct Directory<'a> {
    pub names: Vec<&'a str>,
    by_name: HashMap<&'a str, usize>,
    by_look: HashMap<String, usize>,
    by_tag: HashMap<i64, usize>,
}

impl<'a> Directory<'a> {
    /// From the name and the number of each group.
    pub fn new(groups: impl Iterator<Item = (&'a str, i64)>) -> Self {
        let (names, tags): (Vec<_>, Vec<_>) = groups.unzip();
        Self {
            by_name: names.iter().copied().zip(0..).collect(),
            by_look: names.iter().map(|name| look(name)).zip(0..).collect(),
            by_tag: tags.into_iter().zip(0..).collect(),
            names,
        }
    }

    /// The place of the group with this name, or else with this number.
    pub fn find(&self, key: &str) -> Option<usize> {
        let key = key.trim();
        let by_tag = || self.by_tag.get(&key.parse().ok()?);
        let by_look = || self.by_look.get(&look(key));
        self.by_name
            .get(key)
            .or_else(by_tag)
            .or_else(by_look)
            .copied()
    }
}

/// Each combining accent, with the Latin letters that it marks, and the single characters for those.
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

/// One spelling for names that look the same: with accents apart from their letters, as macOS stores
/// them, and with plain spaces for no-break ones.
fn look(name: &str) -> String {
    let mut plain = String::new();
    for character in name.chars() {
        let apart = |(accent, letters, marked): &(char, &str, &str)| {
            let mut pairs = letters.chars().zip(marked.chars());
            Some([pairs.find(|pair| pair.1 == character)?.0, *accent])
        };
        match character {
            _ if character.is_ascii() => plain.push(character),
            _ if character.is_whitespace() => plain.push(' '),
            _ => match ACCENTS.iter().find_map(apart) {
                Some(parts) => plain.extend(parts),
                None => plain.push(character),
            },
        }
    }
    plain
}
