//! Questions about tokens, and the parser for them.

use sqlparser::dialect::Dialect;
use sqlparser::keywords::Keyword;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Token, TokenWithSpan};

/// Of one statement. A table of a thousand columns has a tenth of it.
const MOST_TOKENS: usize = 50_000;
/// The parser's own limit on recursion does not count joins.
const MOST_JOINS: usize = 250;

/// A parser for one statement, unless its recursion might overflow the stack.
pub fn parser<'d>(dialect: &'d dyn Dialect, tokens: &[TokenWithSpan]) -> Result<Parser<'d>, ParserError> {
    let past = |most, what| Err(ParserError::ParserError(format!("it passes the limit of {most} {what}")));
    if tokens.len() > MOST_TOKENS {
        return past(MOST_TOKENS, "tokens");
    }
    if tokens.iter().filter(|token| keyword(token) == Keyword::JOIN).count() > MOST_JOINS {
        return past(MOST_JOINS, "joins");
    }
    Ok(Parser::new(dialect).with_tokens_with_locations(tokens.to_vec()))
}

pub fn keyword(token: &TokenWithSpan) -> Keyword {
    match &token.token {
        Token::Word(word) => word.keyword,
        _ => Keyword::NoKeyword,
    }
}

pub fn is_word(token: &TokenWithSpan, words: &[&str]) -> bool {
    matches!(&token.token, Token::Word(word) if words.iter().any(|known| word.value.eq_ignore_ascii_case(known)))
}
