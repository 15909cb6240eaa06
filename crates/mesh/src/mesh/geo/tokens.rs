//! Splits a Gmsh script into tokens.

/// The words, strings and punctuation marks of a script, without its comments.
pub struct Tokens<'a>(pub &'a str);

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            let rest = self.0.trim_start();
            let through = |start: usize, end: &str| {
                let found = rest[start..].find(end);
                found.map_or(rest.len(), |at| start + at + end.len())
            };
            let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
            let (length, is_comment) = match rest.chars().next()? {
                '/' if rest.starts_with("//") => (through(2, "\n"), true),
                '/' if rest.starts_with("/*") => (through(2, "*/"), true),
                '"' => (through(1, "\""), false),
                '\'' => (through(1, "'"), false),
                sign if !is_in_word(sign) => (sign.len_utf8(), false),
                _ => (rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()), false),
            };
            self.0 = &rest[length..];
            if !is_comment {
                return Some(&rest[..length]);
            }
        }
    }
}
