//! Splits Rust source into tokens, leaving out comments, literals and code that only tests compile.

/// A word, `::`, `->` or a single punctuation mark.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

pub fn is_word(text: &str) -> bool {
    text.starts_with(is_word_character)
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The tokens of `source`, without the items that are marked `#[cfg(test)]`.
pub fn production_tokens(source: &str) -> Vec<Token<'_>> {
    const MARK: [&str; 7] = ["#", "[", "cfg", "(", "test", ")", "]"];
    let all = tokens(source);
    let (mut kept, mut at) = (Vec::new(), 0);
    while at < all.len() {
        if all[at..].iter().map(|t| t.text).take(MARK.len()).eq(MARK) {
            at += MARK.len() + item_length(&all[at + MARK.len()..]);
        } else {
            kept.push(all[at]);
            at += 1;
        }
    }
    kept
}

/// The number of tokens in the item, statement or field at the start of `tokens`.
fn item_length(tokens: &[Token]) -> usize {
    let (mut depth, mut ends_at_comma) = (0, true);
    for (at, token) in tokens.iter().enumerate() {
        match (token.text, depth) {
            ("fn" | "impl" | "struct" | "enum" | "trait" | "type" | "const" | "let", 0) => {
                ends_at_comma = false;
            }
            (",", 0) if ends_at_comma => return at + 1,
            (";", 0) | ("}", 1) => return at + 1,
            (")" | "]" | "}", 0) => return at,
            ("(" | "[" | "{", _) => depth += 1,
            (")" | "]" | "}", _) => depth -= 1,
            _ => {}
        }
    }
    tokens.len()
}

fn tokens(mut rest: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut line) = (Vec::new(), 1);
    while let Some(first) = rest.chars().next() {
        let ignored = comment_length(rest).or_else(|| literal_length(rest));
        let length = ignored.unwrap_or_else(|| {
            if is_word_character(first) {
                rest.len() - rest.trim_start_matches(is_word_character).len()
            } else if rest.starts_with("::") || rest.starts_with("->") {
                2
            } else {
                first.len_utf8()
            }
        });
        let text;
        (text, rest) = rest.split_at(length);
        if ignored.is_none() && !first.is_whitespace() {
            tokens.push(Token { text, line });
        }
        line += text.matches('\n').count();
    }
    tokens
}

/// The length in bytes of the comment at the start of `text`, if there is one.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    let mut rest = text.strip_prefix("/*")?.as_bytes();
    let mut depth = 1;
    while depth > 0 {
        (depth, rest) = match rest {
            [b'/', b'*', after @ ..] => (depth + 1, after),
            [b'*', b'/', after @ ..] => (depth - 1, after),
            _ => (depth, rest.get(1..)?),
        };
    }
    Some(text.len() - rest.len())
}

/// The length in bytes of the string or character literal at the start of `text`, if there is one.
fn literal_length(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(['b', 'c']).unwrap_or(text);
    if let Some(raw) = rest.strip_prefix('r') {
        let hashes = &raw[..raw.len() - raw.trim_start_matches('#').len()];
        let body = raw[hashes.len()..].strip_prefix('"')?;
        return Some(text.len() - body.split_once(&format!("\"{hashes}"))?.1.len());
    }
    let mut characters = rest.chars();
    let quote = characters.next().filter(|c| matches!(c, '"' | '\''))?;
    let is_lifetime =
        quote == '\'' && !rest[1..].starts_with('\\') && rest.chars().nth(2) != Some('\'');
    if is_lifetime {
        return None;
    }
    loop {
        match characters.next()? {
            '\\' => _ = characters.next(),
            other if other == quote => return Some(text.len() - characters.as_str().len()),
            _ => {}
        }
    }
}
