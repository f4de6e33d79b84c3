//! Values as messages show them: close to Rust's syntax, on one line, and of bounded length.

use std::fmt::{self, Display, Formatter};

use super::Value;

const LONGEST_TEXT: usize = 80;
const MOST_ITEMS: usize = 12;
/// A struct's fields are all shown, or the one that failed might not be.
const MOST_FIELDS: usize = 200;

impl Display for Value {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null | Self::Skipped => out.write_str("None"),
            Self::Bool(flag) => write!(out, "{flag}"),
            Self::Int(number) => write!(out, "{number}"),
            Self::Float(number) => write!(out, "{number:?}"),
            Self::Text(text) => match text.char_indices().nth(LONGEST_TEXT) {
                Some((cut, _)) => write!(out, "{:?}… ({} characters)", &text[..cut], text.chars().count()),
                None => write!(out, "{text:?}"),
            },
            Self::Seq(items) | Self::Set(items) => list(out, ("[", "]", MOST_ITEMS), items, |out, item| item.fmt(out)),
            Self::Tuple(items) => list(out, ("(", ")", MOST_ITEMS), items, |out, item| item.fmt(out)),
            Self::Map(entries) => {
                list(out, ("{", "}", MOST_FIELDS), entries, |out, (key, value)| write!(out, "{key}: {value}"))
            }
            Self::Record(record) if record.fields.is_empty() => out.write_str("{}"),
            Self::Record(record) => list(out, ("{ ", " }", MOST_FIELDS), &record.fields, |out, (name, value)| {
                write!(out, "{}: {value}", name.escape_debug())
            }),
            Self::Some(inner) => write!(out, "Some({inner})"),
        }
    }
}

fn list<T>(
    out: &mut Formatter<'_>,
    (open, close, most): (&str, &str, usize),
    items: &[T],
    show: impl Fn(&mut Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    out.write_str(open)?;
    for (index, item) in items.iter().take(most).enumerate() {
        out.write_str(if index == 0 { "" } else { ", " })?;
        show(out, item)?;
    }
    if items.len() > most {
        write!(out, ", … {} more", items.len() - most)?;
    }
    out.write_str(close)
}
