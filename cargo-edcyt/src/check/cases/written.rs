//! A test case as its designer wrote it.

use std::collections::BTreeMap;

use serde::Deserialize;

#[derive(Debug, Default, Deserialize)]
pub struct Case {
    #[serde(default)]
    pub name: String,
    pub steps: Vec<Step>,
}

/// Only the function must be stated.
#[derive(Debug, Default, Deserialize)]
pub struct Step {
    pub function: String,
    pub op: Option<String>,
    pub entity: Option<String>,
    pub object: Option<usize>,
    pub role: Option<String>,
    #[serde(default)]
    pub set: BTreeMap<String, Option<serde_json::Value>>,
    /// JSON keeps none.
    #[serde(skip)]
    pub line: Option<usize>,
}
