//! Cuts a script into statements and parses each on its own, so that one that fails costs no other.

use edcyt_runtime::text::quoted;
use sqlparser::ast::Statement;
use sqlparser::dialect::{Dialect, MySqlDialect, PostgreSqlDialect, SQLiteDialect};
use sqlparser::keywords::Keyword;
use sqlparser::parser::ParserError;
use sqlparser::tokenizer::{Token, TokenWithSpan, Tokenizer};

use super::tokens::{is_word, keyword, parser};
use super::{client, salvage};

const DIALECTS: [&dyn Dialect; 3] = [&PostgreSqlDialect {}, &SQLiteDialect {}, &MySqlDialect {}];

/// Each takes some kilobytes, until the script has been read.
const MOST_STATEMENTS: usize = 50_000;
/// Each body without an end costs a pass over the rest of the script. After this many, no more ends are looked for.
const MOST_UNCLOSED: usize = 20;

/// A statement, or why it could not be parsed.
pub struct Piece {
    /// Counted from 1.
    pub line: u64,
    pub parsed: Result<Box<Statement>, Unparsed>,
}

pub struct Unparsed {
    /// The statement's first words.
    pub opening: String,
    pub cause: String,
    pub mentions_reference: bool,
    /// Stand in for it, with all of its foreign keys.
    pub salvaged: Option<Vec<Statement>>,
}

impl Piece {
    /// For a `text` whose tokens are not to be had.
    fn unread(line: u64, opening: &str, cause: String, text: &str) -> Self {
        let mentions_reference = text.to_lowercase().contains("references");
        Self { line, parsed: Err(Unparsed { opening: opening.to_owned(), cause, mentions_reference, salvaged: None }) }
    }
}

/// Reads a script in the dialect that understands most of it.
pub fn parse(script: &str) -> Vec<Piece> {
    let Some(script) = client::cleaned(script) else {
        return vec![Piece::unread(
            1,
            "the script",
            format!("it passes the limit of {} tokens", client::MOST_TOKENS),
            script,
        )];
    };
    let failures = |pieces: &[Piece]| pieces.iter().filter(|piece| piece.parsed.is_err()).count();
    let mut best = parse_as(DIALECTS[0], &script);
    for dialect in &DIALECTS[1..] {
        if failures(&best) > 0 {
            let other = parse_as(*dialect, &script);
            let understood = |pieces: &[Piece]| pieces.len() - failures(pieces);
            if understood(&other) > understood(&best) || failures(&other) == 0 {
                best = other;
            }
        }
    }
    best
}

fn parse_as(dialect: &dyn Dialect, script: &str) -> Vec<Piece> {
    let mut tokens = Vec::new();
    let stopped = Tokenizer::new(dialect, script).tokenize_with_location_into_buf(&mut tokens).err();
    tokens.retain(|token| !matches!(token.token, Token::Whitespace(_)));
    if stopped.is_some() {
        tokens.truncate(tokens.iter().rposition(|token| token.token == Token::SemiColon).unwrap_or(0));
    }
    let rest = |line: u64| script.split_inclusive('\n').skip(line as usize - 1).collect::<String>();
    let mut found = Vec::new();
    for statement in statements(&tokens) {
        found.extend(pieces(dialect, statement));
        if found.len() > MOST_STATEMENTS {
            let (line, cause) =
                (statement[0].span.start.line, format!("it passes the limit of {MOST_STATEMENTS} statements"));
            found.push(Piece::unread(line, "the rest of the script", cause, &rest(line)));
            return found;
        }
    }
    if let Some(error) = stopped {
        let done = tokens.last().map_or(1, |token| token.span.end.line);
        found.push(Piece::unread(error.location.line, "the rest of the script", error.message, &rest(done)));
    }
    found
}

/// Splits at the semicolons that end statements: those in the body of a trigger or a routine do not.
fn statements(mut tokens: &[TokenWithSpan]) -> Vec<&[TokenWithSpan]> {
    let (mut found, mut unclosed) = (Vec::new(), 0);
    while !tokens.is_empty() {
        let semicolon = tokens.iter().position(|token| token.token == Token::SemiColon).unwrap_or(tokens.len());
        let mut head = tokens[..semicolon].iter().take_while(|token| keyword(token) != Keyword::TABLE).take(12);
        let has_body = keyword(&tokens[0]) == Keyword::CREATE
            && head.any(|token| is_word(token, &["trigger", "procedure", "function", "event"]));
        let end = (has_body && unclosed < MOST_UNCLOSED).then(|| end_of_body(tokens));
        unclosed += usize::from(end == Some(None));
        let end = end.flatten().unwrap_or(semicolon);
        found.extend((end > 0).then_some(&tokens[..end]));
        tokens = tokens.get(end + 1..).unwrap_or_default();
    }
    found
}

fn end_of_body(tokens: &[TokenWithSpan]) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, token) in tokens.iter().enumerate() {
        let after_end = at > 0 && keyword(&tokens[at - 1]) == Keyword::END;
        let ends_other = tokens.get(at + 1).is_some_and(|next| is_word(next, &["if", "loop", "while", "repeat"]));
        match keyword(token) {
            Keyword::BEGIN | Keyword::CASE if !after_end => depth += 1,
            Keyword::END if !ends_other => depth = depth.saturating_sub(1),
            _ if depth == 0 && token.token == Token::SemiColon => return Some(at),
            _ => {}
        }
    }
    (depth == 0).then_some(tokens.len())
}

fn pieces(dialect: &dyn Dialect, tokens: &[TokenWithSpan]) -> Vec<Piece> {
    let line = tokens[0].span.start.line;
    let mentions_reference = tokens.iter().any(|token| keyword(token) == Keyword::REFERENCES);
    if cannot_hold_relation(tokens) {
        return Vec::new();
    }
    if let Some(block) = anonymous_block(dialect, tokens) {
        return block;
    }
    let parsed = statement(dialect, tokens).or_else(|error| {
        DIALECTS.iter().find_map(|other| statement(*other, tokens).ok()).ok_or_else(|| {
            let words: Vec<_> = tokens.iter().take(6).map(|token| token.token.to_string()).collect();
            let opening = quoted(&format!("{} …", words.join(" ").replace(" . ", ".")));
            Unparsed { opening, cause: cause(error), mentions_reference, salvaged: salvage::foreign_keys(tokens) }
        })
    });
    vec![Piece { line, parsed }]
}

/// Whether the statement is of a kind that need not be parsed. A further `TABLE` in it betrays a missing semicolon.
fn cannot_hold_relation(tokens: &[TokenWithSpan]) -> bool {
    let tables = tokens.iter().filter(|token| keyword(token) == Keyword::TABLE).count();
    match tokens.get(1).map(keyword) {
        Some(Keyword::VIRTUAL) => tables == 1,
        Some(Keyword::SEQUENCE) => tables == 0,
        _ => tables == 0 && is_word(&tokens[0], &["insert", "update", "delete", "select", "pragma", "set"]),
    }
}

/// The table statements in PostgreSQL's `DO $$ … $$`, which migrations use to add a constraint only once.
fn anonymous_block(dialect: &dyn Dialect, tokens: &[TokenWithSpan]) -> Option<Vec<Piece>> {
    let (body, start) =
        tokens.iter().filter(|_| is_word(&tokens[0], &["do"])).find_map(|token| match &token.token {
            Token::DollarQuotedString(body) => Some((&body.value, token.span.start.line)),
            _ => None,
        })?;
    let mut inner = Tokenizer::new(dialect, body).tokenize_with_location().ok()?;
    inner.retain(|token| !matches!(token.token, Token::Whitespace(_)));
    for TokenWithSpan { span, .. } in &mut inner {
        span.start.line += start - 1;
        span.end.line += start - 1;
    }
    // What a block builds as text is known only when it runs.
    if inner.iter().any(|token| keyword(token) == Keyword::EXECUTE) {
        return Some(vec![Piece::unread(start, "`DO …`", "it builds its statements as it runs".to_owned(), body)]);
    }
    let opens_table = |pair: &[_]| is_word(&pair[0], &["create", "alter", "drop"]) && is_word(&pair[1], &["table"]);
    let parts = inner.split(|token| token.token == Token::SemiColon);
    let table_statements = parts.filter_map(|part| Some(&part[part.windows(2).position(opens_table)?..]));
    Some(table_statements.flat_map(|tokens| pieces(dialect, tokens)).collect())
}

fn statement(dialect: &dyn Dialect, tokens: &[TokenWithSpan]) -> Result<Box<Statement>, ParserError> {
    let mut parser = parser(dialect, tokens)?;
    let statement = parser.parse_statement()?;
    match parser.peek_token() {
        end if end.token == Token::EOF => Ok(Box::new(statement)),
        more => parser.expected("the end of the statement", more),
    }
}

/// The parser's message without its position, which counts from the start of the script and not of its file.
fn cause(error: ParserError) -> String {
    match error {
        ParserError::TokenizerError(message) | ParserError::ParserError(message) => {
            let message = message.rsplit_once(" at Line: ").map_or(message.as_str(), |(before, _)| before);
            match message.rsplit_once(", found: ") {
                Some((expected, found)) if expected.len() > 60 => format!("unexpected {}", quoted(found)),
                Some((expected, found)) => {
                    format!("{}, found {}", expected.replace("Expected:", "expected"), quoted(found))
                }
                None => message.chars().take(200).collect(),
            }
        }
        ParserError::RecursionLimitExceeded => "it is nested too deeply".to_owned(),
    }
}
