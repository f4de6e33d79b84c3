//! The coverage levels.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How much a plan checks: one of the paper's six levels, or `FULL`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Level {
    /// `0R`
    OneRead,
    /// `0B`
    BestRead,
    /// `1R`
    EachRead,
    /// `1RI`
    EachReadInfluenced,
    /// `NR`
    AllReads,
    /// `NRI`
    AllReadsInfluenced,
    /// `FULL`
    #[default]
    Full,
}

impl Level {
    pub const ALL: [Self; 7] = [
        Self::OneRead,
        Self::BestRead,
        Self::EachRead,
        Self::EachReadInfluenced,
        Self::AllReads,
        Self::AllReadsInfluenced,
        Self::Full,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::OneRead => "0R",
            Self::BestRead => "0B",
            Self::EachRead => "1R",
            Self::EachReadInfluenced => "1RI",
            Self::AllReads => "NR",
            Self::AllReadsInfluenced => "NRI",
            Self::Full => "FULL",
        }
    }

    pub(super) fn reads_influenced(self) -> bool {
        matches!(self, Self::EachReadInfluenced | Self::AllReadsInfluenced | Self::Full)
    }

    pub(super) fn uses_every_read(self) -> bool {
        !matches!(self, Self::OneRead | Self::BestRead)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Level {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::ALL
            .into_iter()
            .find(|level| level.name().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| format!("{text:?} is not a level; the levels are {}", Self::ALL.map(Self::name).join(", ")))
    }
}

impl TryFrom<String> for Level {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Level> for String {
    fn from(level: Level) -> Self {
        level.name().to_owned()
    }
}
