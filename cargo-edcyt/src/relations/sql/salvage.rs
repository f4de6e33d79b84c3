//! Saves the foreign keys of a `CREATE TABLE` that the parser refuses for some other part of it.

use sqlparser::ast::Statement;
use sqlparser::dialect::MySqlDialect;
use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Token, TokenWithSpan};

use super::tokens::{keyword, parser};

/// Statements that make the table and add each of its foreign keys. `None` if any of those is in doubt.
pub fn foreign_keys(tokens: &[TokenWithSpan]) -> Option<Vec<Statement>> {
    let open = tokens.iter().position(|token| token.token == Token::LParen)?;
    let (head, table) = (&tokens[..open], tokens[..open].last()?);
    if keyword(&head[0]) != Keyword::CREATE || !head.iter().any(|token| keyword(token) == Keyword::TABLE) {
        return None;
    }
    let mut statements = vec![parse([head, &parenthesised(&[])].concat())?];
    for item in items(&tokens[open + 1..])? {
        let Some(references) = item.iter().position(|token| keyword(token) == Keyword::REFERENCES) else { continue };
        let named = item[..references].windows(2).rfind(|pair| keyword(&pair[0]) == Keyword::CONSTRAINT);
        let constraint = match item[..references].iter().position(|token| keyword(token) == Keyword::FOREIGN) {
            Some(foreign) => item[foreign..].to_vec(),
            None => [words("FOREIGN KEY"), parenthesised(&item[..1]), item[references..].to_vec()].concat(),
        };
        let add = [words("ALTER TABLE"), vec![table.clone()], words("ADD"), named.unwrap_or_default().to_vec()];
        statements.push(parse([add.concat(), constraint].concat())?);
    }
    let expected = tokens.iter().filter(|token| keyword(token) == Keyword::REFERENCES).count();
    (statements.len() == expected + 1).then_some(statements)
}

/// The columns and constraints up to the closing parenthesis. SQLite needs no comma between two constraints.
fn items(tokens: &[TokenWithSpan]) -> Option<Vec<&[TokenWithSpan]>> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        let follows_name = at > 1 && keyword(&tokens[at - 2]) == Keyword::CONSTRAINT;
        match (&token.token, depth) {
            (Token::RParen, 0) => return Some([items, vec![&tokens[start..at]]].concat()),
            (Token::RParen, _) => depth -= 1,
            (Token::LParen, _) => depth += 1,
            (Token::Comma, 0) => items.push(&tokens[std::mem::replace(&mut start, at + 1)..at]),
            (_, 0) if keyword(token) == Keyword::FOREIGN => {
                let next = if follows_name { (at - 2).max(start) } else { at };
                items.push(&tokens[std::mem::replace(&mut start, next)..next]);
            }
            _ => {}
        }
    }
    None
}

/// Parses a statement that may be followed by anything but an action that it did not take in.
fn parse(tokens: Vec<TokenWithSpan>) -> Option<Statement> {
    // This dialect accepts the most spellings of a foreign key.
    let mut parser = parser(&MySqlDialect {}, &tokens).ok()?;
    let statement = parser.parse_statement().ok()?;
    let mut rest = tokens.iter().skip(parser.index()).map(keyword);
    (!rest.any(|word| matches!(word, Keyword::ON | Keyword::DELETE | Keyword::CASCADE))).then_some(statement)
}

fn words(text: &str) -> Vec<TokenWithSpan> {
    text.split(' ').map(|word| TokenWithSpan::wrap(Token::make_keyword(word))).collect()
}

fn parenthesised(tokens: &[TokenWithSpan]) -> Vec<TokenWithSpan> {
    [&[TokenWithSpan::wrap(Token::LParen)], tokens, &[TokenWithSpan::wrap(Token::RParen)]].concat()
}
