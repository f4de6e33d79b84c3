//! Reads `edcyt.toml`.

use super::{Planning, Settings, values};
use crate::light::Map;
use crate::matrix::Check;
use crate::matrix::checks::Severity;
use crate::text::{FileError, Node};

pub(super) fn apply(settings: &mut Settings, text: &str) -> Result<(), FileError> {
    let root = Node::parse(text)?;
    root.allow_keys(&["format", "level", "seed", "walks", "timeout", "checks", "entity"])?;
    settings.timeout = root.get("timeout").map_or(Ok(settings.timeout), values::timeout)?;
    settings.general = planning(&root)?;
    settings.checks.general = checks(&root)?;
    for entity in root.entries_of("entity")? {
        entity.allow_keys(&["level", "seed", "walks", "checks"])?;
        settings.by_entity.insert(entity.key.clone(), planning(entity)?);
        settings.checks.by_entity.insert(entity.key.clone(), checks(entity)?);
    }
    Ok(())
}

fn planning(table: &Node) -> Result<Planning, FileError> {
    Ok(Planning {
        level: table.get("level").map(values::level).transpose()?,
        seed: table.get("seed").map(values::seed).transpose()?,
        walks: table.get("walks").map(values::walks).transpose()?,
    })
}

fn checks(table: &Node) -> Result<Map<Check, Severity>, FileError> {
    let mut severities = Map::new();
    for entry in table.entries_of("checks")? {
        let mut all = Check::WARNINGS.iter().chain(Check::ERRORS);
        let Some(&check) = all.find(|check| check.name() == entry.key) else {
            return Err(entry.unknown("check", &entry.key, Check::WARNINGS.iter().map(|check| check.name())));
        };
        let severity = entry.one_of("severity", &Severity::ALL, Severity::name)?;
        if severity != Severity::Deny && Check::ERRORS.contains(&check) {
            let remedy = "remove this line, and follow the remedy that comes with the problem";
            return Err(entry.error(format!("`{}` is always an error", entry.key), remedy));
        }
        severities.insert(check, severity);
    }
    Ok(severities)
}
