//! What the tests say about one entity and its attributes.

use std::collections::{HashMap, HashSet};

use super::Cell;
use super::grades::{Sighting, Standing, Tally};
use crate::light::Map;
use crate::outcome::{CaseOutcome, Failure, Verdict};
use crate::plan::Family;
use crate::report::outline::{Column, Field};
use crate::report::target::{Target, Test};

pub(in crate::report) struct EntityDigest<'t> {
    pub position: usize,
    pub column: &'t Column,
    pub test: Option<&'t Test>,
    pub standing: Standing,
    /// Those of its own functions first.
    pub cells: Vec<Cell<'t>>,
    /// The causes that damaged its data, with their positions.
    pub causes: Vec<(usize, &'t Failure)>,
    pub(super) is_readable: bool,
    /// For each change and read, the attributes that any test compared.
    compared: HashMap<(&'t str, &'t str), Vec<&'t str>>,
    pub(super) compared_functions: HashSet<&'t str>,
    learned: HashSet<&'t str>,
}

pub(super) fn all<'t>(target: &'t Target, positions: &HashMap<&str, usize>) -> Vec<EntityDigest<'t>> {
    let blank = |(position, column): (usize, &'t Column)| {
        let is_listed = target.run.as_ref().is_some_and(|run| run.tested.contains(&column.name));
        let standing = if is_listed { Standing::NotRun } else { Standing::Unlisted };
        EntityDigest {
            position,
            column,
            test: None,
            standing,
            cells: Vec::new(),
            causes: Vec::new(),
            is_readable: false,
            compared: HashMap::new(),
            compared_functions: HashSet::new(),
            learned: HashSet::new(),
        }
    };
    let mut entities: Vec<_> = target.outline.columns.iter().enumerate().map(blank).collect();
    for usage in target.outline.rows.iter().flat_map(|row| &row.uses) {
        entities[usage.column].is_readable |= usage.observes;
    }
    for test in &target.tests {
        if let Some(&own) = positions.get(test.outcome.entity.as_str()) {
            (entities[own].test, entities[own].standing) = (Some(test), Standing::of(test));
        }
        for write in &test.outcome.coverage.checked {
            let Some(entity) = positions.get(write.entity.as_str()).map(|at| &mut entities[*at]) else { continue };
            entity.compared.entry((&write.change, &write.read)).or_default().push(&write.attribute);
        }
        for (name, attribute) in &test.outcome.coverage.learned {
            if let Some(&owner) = positions.get(name.as_str()) {
                entities[owner].learned.insert(attribute);
            }
        }
    }
    for entity in &mut entities {
        entity.compared_functions = entity.compared.keys().flat_map(|(change, read)| [*change, *read]).collect();
    }
    entities
}

impl<'t> EntityDigest<'t> {
    pub fn tally(&self) -> Tally {
        Tally::of(self.test.iter().flat_map(|test| &test.outcome.cases))
    }

    pub fn families(&self) -> Map<Family, Vec<&'t CaseOutcome>> {
        let mut families: Map<_, Vec<_>> = Map::new();
        for case in self.test.iter().flat_map(|test| &test.outcome.cases) {
            families.ensure(case.family).push(case);
        }
        families
    }

    /// The names of the families that have no case for this entity.
    pub fn inapplicable(&self) -> Vec<&'static str> {
        self.test.iter().flat_map(|test| &test.outcome.inapplicable).map(|family| family.name()).collect()
    }

    /// The cases that passed without comparing anything.
    pub fn idle_cases(&self) -> Vec<&'t str> {
        let cases = self.test.iter().flat_map(|test| &test.outcome.cases);
        let idle = cases.filter(|case| case.verdict == Verdict::Passed && case.comparisons == 0);
        idle.map(|case| case.name.as_str()).collect()
    }

    pub fn sighting(&self, field: &Field) -> Sighting {
        let name = field.name.as_str();
        let cause = self.causes.iter().find(|(_, failure)| failure.attribute.as_deref() == Some(name));
        let is_compared = self.compared.values().any(|attributes| attributes.contains(&name));
        match (cause, is_compared, self.learned.contains(name)) {
            (Some((position, _)), ..) => Sighting::Failed(*position),
            _ if field.unchecked => Sighting::Unchecked,
            (_, true, false) => Sighting::Compared,
            (_, true, true) => Sighting::PartlyLearned,
            _ if field.key && !self.compared.is_empty() => Sighting::Key,
            _ if field.embeds => Sighting::Embedded,
            (_, false, true) => Sighting::OnlyLearned,
            (_, false, false) => Sighting::NeverCompared,
        }
    }

    /// The attributes that no test vouches for, by reason.
    pub fn gaps(&self) -> Vec<(Sighting, Vec<&'t str>)> {
        let sightings: Vec<_> = self.column.fields.iter().map(|field| (self.sighting(field), &field.name)).collect();
        let names = |gap| sightings.iter().filter(move |(found, _)| *found == gap).map(|(_, name)| name.as_str());
        let gaps = [Sighting::NeverCompared, Sighting::OnlyLearned, Sighting::Unchecked];
        let gaps = gaps.into_iter().map(|gap| (gap, names(gap).collect::<Vec<_>>()));
        gaps.filter(|(_, names)| !names.is_empty()).collect()
    }

    pub fn writers(&self) -> Vec<Cell<'t>> {
        let writes = |cell: &&Cell<'_>| cell.usage.ops.iter().any(|(op, fields)| !op.reads() && !fields.is_empty());
        self.cells.iter().filter(writes).copied().collect()
    }

    pub fn readers(&self) -> Vec<Cell<'t>> {
        let fields = 0..self.column.fields.len();
        let shows = |cell: &&Cell<'_>| cell.usage.observes && fields.clone().any(|field| cell.usage.shows(field));
        self.cells.iter().filter(shows).copied().collect()
    }

    /// The attributes that `writer` writes and `reader` shows, and whether each was read back.
    pub fn read_back(&self, writer: Cell<'t>, reader: Cell<'t>) -> Vec<(&'t str, Verdict)> {
        let pair = (writer.row.name.as_str(), reader.row.name.as_str());
        let compared = self.compared.get(&pair).map_or(&[][..], Vec::as_slice);
        let verdict = |(position, field): (usize, &'t Field)| {
            let name = field.name.as_str();
            let is_about = |failure: &Failure| {
                let named = (failure.change.as_deref(), failure.read.as_deref(), failure.attribute.as_deref());
                named == (Some(pair.0), Some(pair.1), Some(name))
            };
            let overlaps = || !field.unchecked && writer.usage.writes(position) && reader.usage.shows(position);
            match self.causes.iter().find(|(_, failure)| is_about(failure)) {
                Some((cause, _)) => Some((name, Verdict::Failed(*cause))),
                None if compared.contains(&name) => Some((name, Verdict::Passed)),
                None => overlaps().then_some((name, Verdict::NotRun)),
            }
        };
        self.column.fields.iter().enumerate().filter_map(verdict).collect()
    }
}
