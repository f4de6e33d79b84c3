//! Sentences whose names stay apart from their words, so that no output takes a user's name for markup.

use edcyt_runtime::matrix::diff::{self, Difference};
use edcyt_runtime::text::code_span;

#[derive(Clone, Debug, Default)]
pub struct Sentence(Vec<Piece>);

#[derive(Clone, Debug)]
enum Piece {
    Words(&'static str),
    Number(usize),
    Name(String),
}

impl From<&Difference> for Sentence {
    fn from(difference: &Difference) -> Self {
        let piece = |piece: &diff::Piece| match piece {
            diff::Piece::Words(words) => Piece::Words(words),
            diff::Piece::Code(name) => Piece::Name(name.clone()),
        };
        Self(difference.pieces.iter().map(piece).collect())
    }
}

impl Sentence {
    pub fn new(words: &'static str) -> Self {
        Self(vec![Piece::Words(words)])
    }

    pub fn named(name: impl ToString) -> Self {
        Self::default().name(name)
    }

    pub fn words(self, words: &'static str) -> Self {
        self.then(Self::new(words))
    }

    pub fn name(mut self, name: impl ToString) -> Self {
        self.0.push(Piece::Name(name.to_string()));
        self
    }

    pub fn number(mut self, number: usize) -> Self {
        self.0.push(Piece::Number(number));
        self
    }

    pub fn then(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// Adds `opening`, the items with commas between them, and a full stop; or nothing, if there is no item.
    pub fn list(mut self, opening: &'static str, items: impl IntoIterator<Item = Self>) -> Self {
        let before = self.0.len();
        for (position, item) in items.into_iter().enumerate() {
            self = self.words(if position == 0 { opening } else { ", " }).then(item);
        }
        if self.0.len() > before { self.words(".") } else { self }
    }

    pub fn text(&self) -> String {
        self.spelt(str::to_owned)
    }

    pub fn markdown(&self) -> String {
        self.spelt(code_span)
    }

    fn spelt(&self, name: impl Fn(&str) -> String) -> String {
        let spell = |piece: &Piece| match piece {
            Piece::Words(words) => (*words).to_owned(),
            Piece::Number(number) => number.to_string(),
            Piece::Name(text) => name(text),
        };
        self.0.iter().map(spell).collect()
    }
}
