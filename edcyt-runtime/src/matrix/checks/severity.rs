//! Which problems fail a run, which warn, and which are not shown.

use serde::{Deserialize, Serialize};

use crate::light::Map;
use crate::matrix::{Check, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Allow,
    Warn,
    Deny,
}

impl Severity {
    pub const ALL: [Self; 3] = [Self::Allow, Self::Warn, Self::Deny];

    /// The spelling in settings.
    pub fn name(self) -> &'static str {
        match self {
            Self::Allow => "allow",
            Self::Warn => "warn",
            Self::Deny => "deny",
        }
    }
}

/// What the settings say about the checks. They have no say over [`Check::ERRORS`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Severities {
    pub general: Map<Check, Severity>,
    /// By the name of an entity. These come before the general ones.
    pub by_entity: Map<String, Map<Check, Severity>>,
}

/// The problems that are not allowed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Findings {
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

impl Severities {
    pub fn split(&self, problems: impl IntoIterator<Item = Problem>) -> Findings {
        let mut findings = Findings::default();
        for problem in problems {
            match self.of(&problem) {
                Severity::Allow => {}
                Severity::Warn => findings.warnings.push(problem),
                Severity::Deny => findings.errors.push(problem),
            }
        }
        findings
    }

    fn of(&self, Problem { check, entities, .. }: &Problem) -> Severity {
        if !Check::WARNINGS.contains(check) {
            return Severity::Deny;
        }
        let general = self.general.get(check).copied().unwrap_or(Severity::Warn);
        let own = |entity| self.by_entity.get(entity).and_then(|checks| checks.get(check)).copied().unwrap_or(general);
        entities.iter().map(own).max().unwrap_or(general)
    }
}
