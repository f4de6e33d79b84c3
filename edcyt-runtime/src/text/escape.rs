//! Keeps a user's text from steering the terminal, or the page, that shows it.

use std::borrow::Cow;

/// Whether a character is invisible, or reorders the text around it.
pub fn is_hidden(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells out the [hidden](is_hidden) characters, but for the `kept` ones.
pub(crate) fn inert<'t>(text: &'t str, kept: &[char]) -> Cow<'t, str> {
    let is_spelt = |letter| is_hidden(letter) && !kept.contains(&letter);
    if !text.contains(is_spelt) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_spelt(letter) { shown.extend(letter.escape_default()) } else { shown.push(letter) }
    }
    shown.into()
}

/// Markdown shows what stands in a code span as it is, provided that the fence is longer than any run of backticks.
pub fn code_span(text: &str) -> String {
    let fence = "`".repeat(longest_backticks(text) + 1);
    let padding = if text.is_empty() || text.contains('`') { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

pub(crate) fn longest_backticks(text: &str) -> usize {
    text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0)
}
