//! Cuts a script into statements and parses each on its own, so that one that fails costs no other.

use edcyt_runtime::text::quoted;
use sqlparser::ast::Statement;
use sqlparser::dialect::{Dialect, MySqlDialect, PostgreSqlDialect, SQLiteDialect};
use sqlparser::keywords::Keyword;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Token, TokenWithSpan, Tokenizer};

use super::salvage;

const DIALECTS: [&dyn Dialect; 3] = [&PostgreSqlDialect {}, &SQLiteDialect {}, &MySqlDialect {}];

/// Keeps the parser's recursion within the stack. A table of a thousand columns has a tenth of it.
const MOST_TOKENS: usize = 50_000;

/// The comments with which dbmate, goose, sql-migrate and MyBatis open the part that undoes a migration.
const DOWN_MARKERS: [&str; 4] = ["migrate:down", "+goose down", "+migrate down", "//@undo"];

/// A statement, or why it could not be parsed.
pub struct Piece {
    /// Counted from 1.
    pub line: u64,
    pub parsed: Result<Statement, Unparsed>,
}

pub struct Unparsed {
    /// The statement's first words.
    pub opening: String,
    pub cause: String,
    pub mentions_reference: bool,
    /// Stand in for it, with all of its foreign keys.
    pub salvaged: Option<Vec<Statement>>,
}

/// Reads a script in the dialect that understands most of it.
pub fn parse(script: &str) -> Vec<Piece> {
    // A script pasted from a web page may hold no-break spaces, which the parser would take for parts of names.
    let script = without_client_commands(&script.replace('\u{a0}', " "));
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

/// Blanks what is meant for `psql`, `mysql` or a migration tool rather than for the server. Lines keep their numbers.
fn without_client_commands(script: &str) -> String {
    let (mut kept, mut delimiter, mut copying) = (String::new(), ";", false);
    for line in script.lines() {
        let (trimmed, lower) = (line.trim(), line.trim().to_lowercase());
        let comment = lower.strip_prefix("--").map(str::trim_start);
        if comment.is_some_and(|comment| DOWN_MARKERS.iter().any(|marker| comment.starts_with(marker))) {
            break;
        }
        if copying {
            copying = trimmed != "\\.";
        } else if lower.starts_with("copy ") && lower.ends_with("from stdin;") {
            copying = true;
        } else if let Some(chosen) = chosen_delimiter(trimmed) {
            delimiter = chosen;
        } else if let Some(statement) = line.trim_end().strip_suffix(delimiter) {
            kept.extend([statement, ";"]);
        } else if !trimmed.starts_with('\\') {
            kept.push_str(line);
        }
        kept.push('\n');
    }
    kept
}

fn chosen_delimiter(line: &str) -> Option<&str> {
    let (command, chosen) = line.split_once(' ')?;
    let is_symbol = !chosen.contains(char::is_alphanumeric);
    (command.eq_ignore_ascii_case("delimiter") && is_symbol).then(|| chosen.trim())
}

fn parse_as(dialect: &dyn Dialect, script: &str) -> Vec<Piece> {
    let mut tokens = Vec::new();
    let stopped = Tokenizer::new(dialect, script).tokenize_with_location_into_buf(&mut tokens).err();
    tokens.retain(|token| !matches!(token.token, Token::Whitespace(_)));
    if stopped.is_some() {
        tokens.truncate(tokens.iter().rposition(|token| token.token == Token::SemiColon).unwrap_or(0));
    }
    let mut pieces: Vec<_> = statements(&tokens).into_iter().flat_map(|tokens| pieces(dialect, tokens)).collect();
    if let Some(error) = stopped {
        let done = tokens.last().map_or(0, |token| token.span.end.line as usize - 1);
        let mentions_reference = script.lines().skip(done).any(|line| line.to_lowercase().contains("references"));
        let unparsed = Unparsed {
            opening: "the rest of the script".into(),
            cause: error.message,
            mentions_reference,
            salvaged: None,
        };
        pieces.push(Piece { line: error.location.line, parsed: Err(unparsed) });
    }
    pieces
}

pub fn keyword(token: &TokenWithSpan) -> Keyword {
    match &token.token {
        Token::Word(word) => word.keyword,
        _ => Keyword::NoKeyword,
    }
}

fn is_word(token: &TokenWithSpan, words: &[&str]) -> bool {
    matches!(&token.token, Token::Word(word) if words.iter().any(|known| word.value.eq_ignore_ascii_case(known)))
}

/// Splits at the semicolons that end statements: those in the body of a trigger or a routine do not.
fn statements(mut tokens: &[TokenWithSpan]) -> Vec<&[TokenWithSpan]> {
    let mut found = Vec::new();
    while !tokens.is_empty() {
        let semicolon = tokens.iter().position(|token| token.token == Token::SemiColon).unwrap_or(tokens.len());
        let mut head = tokens[..semicolon].iter().take_while(|token| keyword(token) != Keyword::TABLE).take(12);
        let has_body = keyword(&tokens[0]) == Keyword::CREATE
            && head.any(|token| is_word(token, &["trigger", "procedure", "function", "event"]));
        let end = has_body.then(|| end_of_body(tokens)).flatten().unwrap_or(semicolon);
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
    let padded = "\n".repeat(start as usize - 1) + body;
    let mut inner = Tokenizer::new(dialect, &padded).tokenize_with_location().ok()?;
    inner.retain(|token| !matches!(token.token, Token::Whitespace(_)));
    // What a block builds as text is known only when it runs.
    if inner.iter().any(|token| keyword(token) == Keyword::EXECUTE) {
        let (opening, cause) = ("`DO …`".to_owned(), "it builds its statements as it runs".to_owned());
        let mentions_reference = body.to_lowercase().contains("references");
        return Some(vec![Piece {
            line: start,
            parsed: Err(Unparsed { opening, cause, mentions_reference, salvaged: None }),
        }]);
    }
    let opens_table = |pair: &[_]| is_word(&pair[0], &["create", "alter", "drop"]) && is_word(&pair[1], &["table"]);
    let parts = inner.split(|token| token.token == Token::SemiColon);
    let table_statements = parts.filter_map(|part| Some(&part[part.windows(2).position(opens_table)?..]));
    Some(table_statements.flat_map(|tokens| pieces(dialect, tokens)).collect())
}

fn statement(dialect: &dyn Dialect, tokens: &[TokenWithSpan]) -> Result<Statement, ParserError> {
    if tokens.len() > MOST_TOKENS {
        return Err(ParserError::ParserError(format!("it has more than {MOST_TOKENS} words")));
    }
    let mut parser = Parser::new(dialect).with_tokens_with_locations(tokens.to_vec());
    let statement = parser.parse_statement()?;
    match parser.peek_token() {
        end if end.token == Token::EOF => Ok(statement),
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
