//! A difference as a sentence whose names stay apart from its words, so that each output can escape them.

use std::fmt;

use super::Pair;
use crate::text::inert;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub subject: Subject,
    pub kind: Kind,
    /// The sentence, without a full stop. Spaces are part of the words.
    pub pieces: Vec<Piece>,
}

/// What a difference is about, by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Entity(String),
    Function(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Added,
    Removed,
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Words(&'static str),
    /// A name or a value from the matrix. It may hold any character.
    Code(String),
}

impl Difference {
    /// A sentence that starts with the subject's name.
    pub(super) fn about(subject: &Subject, kind: Kind) -> Self {
        let (Subject::Entity(name) | Subject::Function(name)) = subject;
        Self { subject: subject.clone(), kind, pieces: vec![Piece::Code(name.clone())] }
    }

    /// "… now has `key = new`", "… no longer has `key = old`", or "… now has `key = new` instead of `old`".
    pub(super) fn of_key(subject: &Subject, (old, new): Pair<'_>) -> Self {
        match (old, new) {
            (Some(old), Some(new)) => {
                Self::about(subject, Kind::Changed).words(" now has ").code(new).words(" instead of ").code(&old.data)
            }
            (None, new) => Self::about(subject, Kind::Added).words(" now has ").list(new),
            (old, None) => Self::about(subject, Kind::Removed).words(" no longer has ").list(old),
        }
    }

    pub(super) fn words(mut self, words: &'static str) -> Self {
        self.pieces.push(Piece::Words(words));
        self
    }

    pub(super) fn code(mut self, code: impl ToString) -> Self {
        self.pieces.push(Piece::Code(code.to_string()));
        self
    }

    /// "`a`, `b` and `c`".
    pub(super) fn list(mut self, items: impl IntoIterator<Item = impl ToString>) -> Self {
        let mut items = items.into_iter().enumerate().peekable();
        while let Some((position, item)) = items.next() {
            if position > 0 {
                self = self.words(if items.peek().is_some() { ", " } else { " and " });
            }
            self = self.code(item);
        }
        self
    }
}

/// Plain text on one line, with names in backticks and no character that a terminal would act on.
impl fmt::Display for Difference {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces.iter().try_for_each(|piece| match piece {
            Piece::Words(words) => out.write_str(words),
            Piece::Code(code) => write!(out, "`{}`", inert(code, &[])),
        })
    }
}
