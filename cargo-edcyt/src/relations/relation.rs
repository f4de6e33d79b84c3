//! A foreign key, whichever source declared it.

use edcyt_runtime::matrix::{OnDelete, Place};

use crate::names::folded;

#[derive(Clone, Debug, PartialEq)]
pub struct Relation {
    /// The table that holds the foreign key.
    pub child: String,
    pub columns: Vec<String>,
    pub parent: String,
    /// The parent's columns, where they are known not to be its primary key.
    pub beside_key: Option<Vec<String>>,
    /// `None`: the source does not say.
    pub action: Option<Action>,
    pub place: Place,
}

/// What the database does to a row whose parent is deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Cascade,
    /// `RESTRICT` or `NO ACTION`. They differ only inside a transaction.
    Restrict,
    SetNull,
    SetDefault,
}

impl Relation {
    pub fn on_delete(&self) -> Option<OnDelete> {
        match self.action? {
            Action::Cascade => Some(OnDelete::Cascade),
            Action::Restrict => Some(OnDelete::Restrict),
            Action::SetNull => Some(OnDelete::SetNull),
            Action::SetDefault => None,
        }
    }

    /// The column to annotate, or why `references` cannot express this relation.
    pub fn annotated_column(&self) -> Result<&str, String> {
        match (self.columns.as_slice(), &self.beside_key) {
            ([column], None) => Ok(column),
            ([_], Some(others)) => Err(format!("it holds `{}`, which is not the parent's key", others.join(", "))),
            _ => Err("it spans several columns, and `references` stands on one field".to_owned()),
        }
    }

    /// The same for all that speak of the same columns of the same table.
    pub fn identity(&self) -> Vec<String> {
        [&self.child].into_iter().chain(&self.columns).map(|name| folded(name)).collect()
    }

    /// `table.column`, or `table(a, b)`.
    pub fn spelt(&self) -> String {
        match self.columns.as_slice() {
            [column] => format!("{}.{column}", self.child),
            columns => format!("{}({})", self.child, columns.join(", ")),
        }
    }
}

/// Something that was not understood, and so is missing from the answer.
#[derive(Clone, Debug, PartialEq)]
pub struct Unread {
    pub place: Place,
    pub message: String,
    /// It mentions a foreign key, so the answer is known to be incomplete.
    pub hides_relation: bool,
}
