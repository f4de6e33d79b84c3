//! From TOML text to a [`Node`], within limits that bound the parser's stack and memory.

use toml::de::{DeTable, DeValue};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use super::document::FORMAT;
use super::{Data, FileError, Node, quoted};
use crate::light::Sort;

/// The parser limits brackets and dotted keys each by itself, and the two multiply.
const DEEPEST: usize = 160;
const MOST_TOKENS: usize = 5_000_000;
/// Counted as braces and dots. A table takes a kilobyte, however little it holds.
const MOST_TABLES: usize = 500_000;
/// The letters of a list's key that each of its items keeps for messages.
const KEPT_OF_KEY: usize = 50;

impl Node {
    /// Parses a file that users keep, and refuses one of a later release before looking at anything else in it.
    pub fn parse(text: &str) -> Result<Self, FileError> {
        let lines = Lines(text.match_indices('\n').map(|(offset, _)| offset).collect());
        refuse_excess(text, &lines)?;
        let table = DeTable::parse(text).map_err(|error| invalid(text, &lines, &error))?;
        let root = lines.node("", 0, &DeValue::Table(table.into_inner()))?;
        match root.get("format") {
            None | Some(Self { data: Data::Int(1..=FORMAT), .. }) => Ok(root),
            Some(stated @ Self { data: Data::Int(newer @ 1..), .. }) => Err(stated.error(
                format!("this file has format {newer}, and this release of edcyt reads format {FORMAT}"),
                "upgrade edcyt to the release that wrote it",
            )),
            Some(stated) => Err(stated.expected(&format!("the number {FORMAT}"))),
        }
    }
}

fn refuse_excess(text: &str, lines: &Lines) -> Result<(), FileError> {
    // The depth at which the entries within each open bracket start.
    let (mut open, mut depth, mut tables) = (Vec::new(), 0, 0);
    for (earlier, token) in Source::new(text).lex().enumerate() {
        match token.kind() {
            TokenKind::Dot => depth += 1,
            TokenKind::LeftCurlyBracket | TokenKind::LeftSquareBracket => {
                depth += 1;
                open.push(depth);
            }
            TokenKind::RightCurlyBracket | TokenKind::RightSquareBracket => depth = open.pop().unwrap_or(0),
            TokenKind::Comma | TokenKind::Newline => depth = open.last().copied().unwrap_or(0),
            _ => {}
        }
        tables += usize::from(matches!(token.kind(), TokenKind::Dot | TokenKind::LeftCurlyBracket));
        let (most, plural, remedy) = if depth > DEEPEST {
            (DEEPEST, "levels of nesting", "close the brackets, or nest less deeply")
        } else if tables > MOST_TABLES {
            (MOST_TABLES, "tables", "split the file")
        } else if earlier > MOST_TOKENS {
            (MOST_TOKENS, "tokens", "split the file")
        } else {
            continue;
        };
        let cause = format!("the limit of {most} {plural} is passed here");
        return Err(FileError::new(cause, remedy).at_line(lines.at(token.span().start())));
    }
    Ok(())
}

fn invalid(text: &str, lines: &Lines, error: &toml::de::Error) -> FileError {
    let line = error.span().map(|span| lines.at(span.start));
    let shown = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
    let remedy = match shown.trim() {
        "" => "correct the syntax".to_owned(),
        marker if marker.starts_with("<<<<<<<") => "resolve the merge conflict".to_owned(),
        shown => format!("correct the syntax of {}", quoted(shown)),
    };
    FileError { line, ..FileError::new(format!("invalid TOML: {}", error.message()), remedy) }
}

/// The offsets of a text's line ends.
struct Lines(Vec<usize>);

impl Lines {
    fn at(&self, offset: usize) -> usize {
        self.0.partition_point(|end| *end < offset) + 1
    }

    fn node(&self, key: &str, offset: usize, value: &DeValue<'_>) -> Result<Node, FileError> {
        let line = self.at(offset);
        let huge = || FileError::new(format!("the number in {} is too large", quoted(key)), "put it in quotes");
        let data = match value {
            DeValue::Boolean(flag) => Data::Bool(*flag),
            DeValue::Integer(number) => {
                Data::Int(i128::from_str_radix(number.as_str(), number.radix()).map_err(|_| huge().at_line(line))?)
            }
            DeValue::Float(number) => Data::Float(number.as_str().parse().map_err(|_| huge().at_line(line))?),
            DeValue::String(text) => Data::Text(text.to_string()),
            DeValue::Datetime(moment) => Data::Text(moment.to_string()),
            DeValue::Array(items) => {
                let shared = key.char_indices().nth(KEPT_OF_KEY).map_or(key, |(cut, _)| &key[..cut]);
                let mut nodes = Vec::with_capacity(items.len());
                for item in items.iter() {
                    nodes.push(self.node(shared, item.span().start, item.get_ref())?);
                }
                Data::List(nodes)
            }
            DeValue::Table(table) => {
                let (mut entries, mut nodes) = (Vec::from_iter(table.iter()), Vec::with_capacity(table.len()));
                entries.order_by_key(|(key, _)| key.span().start);
                for (key, value) in entries {
                    nodes.push(self.node(key.get_ref(), key.span().start, value.get_ref())?);
                }
                Data::Table(nodes)
            }
        };
        Ok(Node { key: key.to_owned(), line, data })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nested(braces: usize, dots: usize) -> String {
        format!("\nx = {}1{}", format!("{{ {}a = ", "a.".repeat(dots)).repeat(braces), "}".repeat(braces))
    }

    #[test]
    fn brackets_and_dotted_keys_count_together_towards_the_depth() {
        assert!(Node::parse(&nested(40, 3)).is_ok());
        for text in [nested(41, 3), nested(70, 70), format!("\nx = {}", "[".repeat(10_000))] {
            let error = Node::parse(&text).unwrap_err();
            assert_eq!((error.line, &*error.cause), (Some(2), "the limit of 160 levels of nesting is passed here"));
        }
    }

    #[test]
    fn what_stands_side_by_side_or_in_quotes_adds_no_depth() {
        let text = format!("a = [{}]\nb = '{}'", "1.5, { c.d = [] }, ".repeat(DEEPEST), "[.".repeat(DEEPEST));
        assert_eq!(Node::parse(&text).unwrap().items_of("a").len(), 2 * DEEPEST);
    }

    #[test]
    fn a_file_that_would_fill_the_memory_is_refused_before_it_is_parsed() {
        let cause = |text: String| Node::parse(&text).unwrap_err().cause;
        assert_eq!(cause(".,".repeat(MOST_TABLES + 1)), "the limit of 500000 tables is passed here");
        assert_eq!(cause("=".repeat(MOST_TOKENS + 1)), "the limit of 5000000 tokens is passed here");
    }

    #[test]
    fn a_long_key_is_not_copied_for_each_item() {
        let key = "k".repeat(1000);
        assert_eq!(Node::parse(&format!("{key} = [1]")).unwrap().items_of(&key)[0].key.len(), KEPT_OF_KEY);
    }
}
