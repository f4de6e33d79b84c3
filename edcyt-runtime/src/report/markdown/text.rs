//! Keeps the application's names and values from being read as Markdown.

use crate::report::words::{Span, spans, visible};
use crate::text::{code_span, longest_backticks};

/// Text on one line, safe in a paragraph, a heading or a table.
pub(super) fn plain(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in visible(text).chars() {
        match letter {
            '\n' => escaped.push(' '),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '`' => escaped.push_str("&#96;"),
            '\\' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' | '@' => escaped.extend(['\\', letter]),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// A sentence whose backticks mark code. It may begin a line.
pub(super) fn prose(sentence: &str) -> String {
    let spell = |span| match span {
        Span::Text(text) => plain(text),
        Span::Code(text) => code(text),
    };
    let mut line: String = spans(sentence.trim()).into_iter().map(spell).collect();
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    if line[digits..].starts_with(if digits == 0 { ['-', '+', '='].as_slice() } else { &['.', ')'] }) {
        line.insert(digits, '\\');
    }
    line
}

/// Code within a line, outside a table.
pub(super) fn code(text: &str) -> String {
    code_span(&visible(text).replace('\n', " "))
}

/// Code in a table, where even there a bar ends the cell.
pub(super) fn cell_code(text: &str) -> String {
    code(text).replace('|', "\\|")
}

pub(super) fn fenced(language: &str, text: &str) -> String {
    let fence = "`".repeat(longest_backticks(text).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", visible(text.trim_end()))
}

/// Rows of cells that are already escaped. The first is the heading.
pub(super) fn table(rows: &[Vec<String>]) -> String {
    let mut lines: Vec<_> = rows.iter().map(|cells| format!("| {} |", cells.join(" | "))).collect();
    if let Some(heading) = rows.first() {
        lines.insert(1, format!("{}|", "|---".repeat(heading.len())));
    }
    lines.join("\n")
}
