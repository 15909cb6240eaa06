//! RON's quoted texts, with room for Windows paths.

/// What a stretch of RON starts with.
pub enum Quoted {
    Absent,
    /// A text that does not end on its line.
    Unclosed,
    /// A text, and the bytes that it takes up with its quotes.
    Text {
        text: String,
        length: usize,
    },
}

/// Reads `"text"`, `r"text"` or `r#"text"#` from the start of `rest`.
pub fn scan(rest: &str) -> Quoted {
    let raw = rest.strip_prefix('r');
    let hashes = raw.map_or(0, |raw| raw.len() - raw.trim_start_matches('#').len());
    let Some(body) = raw.map_or(rest, |raw| &raw[hashes..]).strip_prefix('"') else {
        return Quoted::Absent;
    };
    let closing = format!("\"{}", "#".repeat(hashes));
    let is_escaped = |at: usize| (at - body[..at].trim_end_matches('\\').len()) % 2 == 1;
    let mut ends = body.match_indices(&closing).map(|(at, _)| at);
    let written = match ends.find(|&at| raw.is_some() || !is_escaped(at)) {
        Some(end) if !body[..end].contains('\n') => &body[..end],
        _ => return Quoted::Unclosed,
    };
    let unescaped = if raw.is_some() {
        None
    } else {
        unescape(written)
    };
    Quoted::Text {
        text: unescaped.unwrap_or_else(|| written.into()),
        length: rest.len() - body.len() + written.len() + closing.len(),
    }
}

/// The quoted text that [`scan`] reads as `text`.
pub fn quote(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => character.escape_unicode().to_string(),
        _ => character.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// Undoes `\\`, `\"` and `\u{e9}`. Any other backslash marks a Windows path, and gives `None`.
fn unescape(mut text: &str) -> Option<String> {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        plain += before;
        if let Some(unicode) = after.strip_prefix("u{") {
            let (digits, rest) = unicode.split_once('}')?;
            plain.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
            text = rest;
        } else {
            text = after.strip_prefix(['\\', '"', '\''])?;
            plain += &after[..1];
        }
    }
    Some(plain + text)
}
