//! The reader against the `ron` crate, on generated texts.

use super::literal::{self, Backslashes};
use super::syntax;
use super::value::{Form, Value};
use crate::property::check;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::BTreeMap;

/// What both readers can tell of a value. `ron` drops the names of structs, and ours drops `Some`.
#[derive(Debug, PartialEq)]
enum Data {
    Number(String),
    Text(String),
    List(Vec<Data>),
    Record(BTreeMap<String, Data>),
    /// A name alone, or empty brackets.
    Empty,
}

impl Data {
    fn number(number: f64) -> Self {
        // Adding zero clears the sign of a zero, which RON's integers lack.
        Self::Number(format!("{:?}", number + 0.0))
    }

    fn list(mut values: Vec<Data>) -> Self {
        match values[..] {
            [] => Self::Empty,
            // Ours reads a newtype round a struct as that struct.
            [Self::Record(_) | Self::Empty] => values.remove(0),
            _ => Self::List(values),
        }
    }

    fn record(entries: impl Iterator<Item = (String, Data)>) -> Self {
        let entries: BTreeMap<_, _> = entries.collect();
        if entries.is_empty() {
            Self::Empty
        } else {
            Self::Record(entries)
        }
    }

    fn of_ours(value: &Value) -> Self {
        match &value.form {
            Form::Number(number) => Self::number(*number),
            Form::Text(text) => Self::Text(text.clone()),
            Form::List(values) | Form::Tuple { values, .. } => {
                Self::list(values.iter().map(Self::of_ours).collect())
            }
            Form::Record { entries, .. } => Self::record(
                entries
                    .iter()
                    .map(|e| (e.key.clone(), Self::of_ours(&e.value))),
            ),
        }
    }

    fn of_ron(value: ron::Value) -> Self {
        use ron::Value::*;
        match value {
            Number(number) => Self::number(number.into_f64()),
            Char(character) => Self::Text(character.into()),
            String(text) => Self::Text(text),
            Bytes(bytes) => Self::Text(std::string::String::from_utf8_lossy(&bytes).into()),
            Option(Some(value)) => Self::of_ron(*value),
            Option(None) | Unit | Bool(_) => Self::Empty,
            Seq(values) => Self::list(values.into_iter().map(Self::of_ron).collect()),
            Map(entries) => Self::record(entries.into_iter().map(|(key, value)| {
                let Self::Text(key) = Self::of_ron(key) else {
                    panic!("a key is not a text")
                };
                (key, Self::of_ron(value))
            })),
        }
    }
}

type Texts = BoxedStrategy<String>;

/// One of the `choices`, which `|` separates.
fn one_of(choices: &'static str) -> Texts {
    select(choices.split('|').map(String::from).collect::<Vec<_>>()).boxed()
}

/// One text from each of the `parts`, joined.
fn joined(parts: &[Texts]) -> Texts {
    parts.to_vec().prop_map(|parts| parts.concat()).boxed()
}

fn repeated(part: Texts, most: usize) -> Texts {
    vec(part, 0..=most).prop_map(|parts| parts.concat()).boxed()
}

fn blank() -> Texts {
    one_of("|||| |\n|\t\r|\u{b}\u{85}|\u{200e}|\u{2028}|/* a /* \"b */ */|// (c:\n")
}

/// Spellings of numbers. `ron` refuses some, such as those out of their suffix's range.
fn number() -> Texts {
    let integer = joined(&[
        one_of("0|7|1_000|0x40|0xfF_1e|0b1|0b1_0|0o7|255|9007199254740993|99999999999999999999"),
        one_of("|||u8|i16|u32|i64|u128|i128"),
    ]);
    let real = joined(&[
        one_of("2|0.1|1.|.5|1_0.2_5|16777217"),
        one_of("||e3|E-7|e+_1"),
        one_of("||f32|f64"),
    ]);
    let signed = joined(&[one_of("||-|+"), prop_oneof![integer, real].boxed()]);
    prop_oneof![5 => signed, 1 => one_of(r"inf|-inff32|NaN|b'a'|b'\n'|b'\''")].boxed()
}

fn string() -> Texts {
    let plain =
        "a|é| |'|#|//|,|)|\n|\\\\|\\\"|\\'|\\n|\\t|\\0|\\x41|\\xc3\\xa9|\\u{61}|\\u{01F600}|\\\n  ";
    let raw = repeated(one_of("a|\\|\\n|\"|#|\n"), 3);
    prop_oneof![
        3 => joined(&[one_of("\"|\"|\"|b\""), repeated(one_of(plain), 4), one_of("\"")]),
        1 => joined(&[one_of("r##\"|br##\""), raw, one_of("\"##")]),
        1 => one_of(r#"r"a\b"|r""|'a'|'"'|'\''|'\u{e9}'"#),
    ]
    .boxed()
}

fn name() -> Texts {
    one_of("key|Wall|_x|b|r|br|é|e\u{301}|r#key|r#2-d.x+|r#Argon|Infinite")
}

/// Up to three `items` between brackets, with or without a last comma.
fn bracketed(opening: Texts, item: Texts, closing: &'static str) -> Texts {
    let items = (vec(joined(&[blank(), item, blank()]), 0..=3), any::<bool>());
    let items = items.prop_map(|(items, has_comma)| {
        items.join(",")
            + if has_comma && !items.is_empty() {
                ","
            } else {
                ""
            }
    });
    joined(&[opening, items.boxed(), blank(), one_of(closing)])
}

fn document() -> Texts {
    let leaf =
        prop_oneof![3 => number(), 3 => string(), 1 => name(), 1 => one_of("true|false|None|()")];
    let value = leaf.prop_recursive(3, 12, 3, |value| {
        let opening = joined(&[
            prop_oneof![one_of(""), name()].boxed(),
            blank(),
            one_of("("),
        ]);
        // To `ron`, keys with the same text differ if one is a character or a byte string.
        let key = string().prop_filter("not a string", |key| key.starts_with(['"', 'r']));
        let entry = |key| joined(&[key, blank(), one_of(":"), blank(), value.clone()]);
        prop_oneof![
            bracketed(one_of("["), value.clone(), "]"),
            bracketed(opening.clone(), value.clone(), ")"),
            bracketed(opening, entry(name()), ")"),
            bracketed(one_of("{"), entry(key.boxed()), "}"),
            joined(&[
                one_of("Some(|Some ("),
                blank(),
                value.clone(),
                blank(),
                one_of(")")
            ]),
        ]
    });
    let attributes = "#![enable(implicit_some)]|# ! [ enable ( unwrap_newtypes, /* ] */ implicit_some, ) ]|#![type = \"[f64]\"]";
    let attributes = repeated(joined(&[one_of(attributes), blank()]), 2);
    joined(&[blank(), attributes, value.boxed(), blank()])
}

fn read(text: &str, backslashes: Backslashes) -> Value {
    syntax::parse(text, 0, 0, backslashes).unwrap_or_else(|error| panic!("{text}\n{error:?}"))
}

#[test]
fn whatever_ron_accepts_is_read_the_same() {
    let mut accepted = 0;
    check(2000, document(), |text| {
        if let Ok(expected) = ron::from_str(&text) {
            accepted += 1;
            let ours = read(&text, Backslashes::Escapes);
            assert_eq!(Data::of_ours(&ours), Data::of_ron(expected), "{text}");
        }
    });
    assert!(accepted > 1500, "only {accepted} texts were valid");
}

#[test]
fn a_quoted_text_reads_back_in_ron_and_beside_windows_paths() {
    let text = repeated(
        one_of("a|n|x41|u{61}|\\|\"|'|é|e\u{301}|\t|\n|\0|\u{a0}"),
        6,
    );
    check(300, text, |text| {
        let quoted = literal::quote(&text);
        assert_eq!(ron::from_str(&quoted), Ok(text.clone()));
        for backslashes in [Backslashes::Verbatim, Backslashes::Escapes] {
            assert_eq!(
                Data::of_ours(&read(&quoted, backslashes)),
                Data::Text(text.clone())
            );
        }
    });
    assert_eq!(literal::quote("l'e\u{301}\t\\"), "\"l'e\u{301}\\u{9}\\\\\"");
}

#[test]
fn backslashes_that_are_not_ron_are_kept() {
    for (written, verbatim, escapes) in [
        (r"C:\users\new\table.msh", None, None),
        (r"..\x41\unit.msh", None, None),
        (r"\\server\meshes\a.msh", None, None),
        (r"meshes\new.msh", None, Some("meshes\new.msh")),
        (r"meshes\x64.msh", None, Some("meshesd.msh")),
        (
            r"meshes\\new.msh",
            Some(r"meshes\new.msh"),
            Some(r"meshes\new.msh"),
        ),
        (r"\u{000000e9}\\u{0}", Some(r"é\u{0}"), Some(r"é\u{0}")),
    ] {
        for (backslashes, expected) in [
            (Backslashes::Verbatim, verbatim),
            (Backslashes::Escapes, escapes),
        ] {
            let ours = Data::of_ours(&read(&format!("\"{written}\""), backslashes));
            assert_eq!(ours, Data::Text(expected.unwrap_or(written).into()));
        }
    }
}

#[test]
fn numbers_that_only_rust_parses_are_read() {
    for (word, expected) in [
        ("1._5", 1.5),
        ("_1", 1.0),
        ("-0", -0.0),
        ("Infinity", f64::INFINITY),
    ] {
        assert_eq!(
            literal::number(word).map(f64::to_bits),
            Some(expected.to_bits()),
            "{word}"
        );
    }
}
