//! Phrases that the formats share.

use std::borrow::Cow;

use crate::outcome::CallRecord;
use crate::text::inert;

/// `1 case`, `1,200 cases`, `2 entities`.
pub(super) fn count(amount: usize, noun: &str) -> String {
    match (amount, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{} {stem}ies", number(amount)),
        (_, None) => format!("{} {noun}s", number(amount)),
    }
}

pub(super) fn number(amount: usize) -> String {
    match amount {
        0..1000 => amount.to_string(),
        _ => format!("{},{:03}", number(amount / 1000), amount % 1000),
    }
}

/// The first few names, and how many more there are.
pub(super) fn some_of(names: &[&str]) -> String {
    const MOST: usize = 5;
    match names.split_at_checked(MOST) {
        Some((first, rest)) if rest.len() > 1 => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

/// `Shop::` and `register`.
pub(super) fn split_name(function: &str) -> (&str, &str) {
    function.split_at(function.rfind("::").map_or(0, |at| at + 2))
}

pub(super) fn arguments(call: &CallRecord) -> String {
    call.arguments.iter().map(|(name, value)| format!("{name}: {value}")).collect::<Vec<_>>().join(", ")
}

/// Spells out the characters that would be invisible, or would reorder the text around them.
pub(super) fn visible(text: &str) -> Cow<'_, str> {
    inert(text, &['\n', '\t'])
}

pub(super) enum Span<'t> {
    Text(&'t str),
    Code(&'t str),
}

/// Splits a sentence at the backticks that mark code. Those within a quoted value, or without a partner, are text.
pub(super) fn spans(sentence: &str) -> Vec<Span<'_>> {
    let (mut spans, mut start, mut quoted) = (Vec::new(), 0, false);
    let mut letters = sentence.char_indices();
    let mut opened = None;
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\\' if quoted => drop(letters.next()),
            '"' => quoted = !quoted,
            '`' if !quoted => match opened.take() {
                Some(open) if at > open + 1 => {
                    spans.extend([Span::Text(&sentence[start..open]), Span::Code(&sentence[open + 1..at])]);
                    start = at + 1;
                }
                Some(_) => {}
                // Two spans that touch would run together in Markdown.
                None => opened = (at == 0 || at > start).then_some(at),
            },
            _ => {}
        }
    }
    spans.push(Span::Text(&sentence[start..]));
    spans
}

/// `2026-03-01 09:30 UTC`, from seconds since 1970.
pub(super) fn date(seconds: u64) -> String {
    const DAYS_IN_400_YEARS: u64 = 146_097;
    let days = seconds / 86_400;
    let (mut year, mut month, mut day) = (1970 + days / DAYS_IN_400_YEARS * 400, 1, days % DAYS_IN_400_YEARS);
    loop {
        let length = match month {
            2 => 28 + u64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < length {
            return format!("{year}-{month:02}-{:02} {:02}:{:02} UTC", day + 1, seconds / 3600 % 24, seconds / 60 % 60);
        }
        (year, month, day) = (year + month / 12, month % 12 + 1, day - length);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_respect_leap_years() {
        assert_eq!(date(0), "1970-01-01 00:00 UTC");
        assert_eq!(date(951_868_740), "2000-02-29 23:59 UTC");
        assert_eq!(date(4_107_542_400), "2100-03-01 00:00 UTC");
    }

    #[test]
    fn counts_have_separators_and_plurals() {
        assert_eq!([count(1, "entity"), count(0, "entity")], ["1 entity", "0 entities"]);
        assert_eq!(count(1_002_030, "call"), "1,002,030 calls");
    }

    #[test]
    fn backticks_in_a_value_are_not_markup() {
        let marked = |sentence| {
            let mark = |span| match span {
                Span::Text(text) => text.to_owned(),
                Span::Code(code) => format!("[{code}]"),
            };
            spans(sentence).into_iter().map(mark).collect::<String>()
        };
        assert_eq!(
            marked(r#"`f` gave "a\"`b`" and `x = "`"`, `` or `"#),
            r#"[f] gave "a\"`b`" and [x = "`"], `` or `"#
        );
    }

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(visible("a\u{1b}[0m\u{202e}é\n"), "a\\u{1b}[0m\\u{202e}é\n");
    }
}
