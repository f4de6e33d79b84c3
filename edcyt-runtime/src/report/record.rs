//! What is kept of one entity's test.

use serde::{Deserialize, Serialize};

use crate::outcome::Outcome;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Record {
    pub outcome: Outcome,
}
