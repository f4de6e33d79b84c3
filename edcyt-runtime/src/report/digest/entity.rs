//! What the tests say about one entity and its attributes.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Cell, Tally, Tone};
use crate::outcome::{CaseOutcome, Failure, Verdict};
use crate::plan::Family;
use crate::report::outline::{Column, Field};
use crate::report::target::{Progress, Target, Test};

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

/// How an entity's own test went, in the order of a reader's interest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::report) enum Standing {
    Failed,
    Stopped,
    Unfinished,
    Passed,
    /// Only some cases were chosen.
    PartlyRun,
    NotRun,
    /// This target has no test for it.
    Unlisted,
}

impl Standing {
    fn of(test: &Test) -> Self {
        let tally = Tally::of(&test.outcome.cases);
        match test.progress {
            Progress::Running(_) => Self::Unfinished,
            Progress::Stopped(_) => Self::Stopped,
            Progress::Finished if !test.outcome.failures.is_empty() => Self::Failed,
            Progress::Finished if tally.passed == 0 => Self::NotRun,
            Progress::Finished if tally.not_run > 0 => Self::PartlyRun,
            Progress::Finished => Self::Passed,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::PartlyRun => "partly run",
            Self::Unfinished => "unfinished",
            Self::Stopped => "stopped",
            Self::NotRun => "not run",
            Self::Unlisted => "not listed",
        }
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::Passed => Tone::Passed,
            Self::Failed | Self::Stopped => Tone::Failed,
            Self::PartlyRun | Self::Unfinished | Self::NotRun | Self::Unlisted => Tone::Open,
        }
    }
}

/// How far the tests vouch for an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::report) enum Sighting {
    Failed(usize),
    Compared,
    /// Compared after some changes, and taken on trust after others.
    PartlyLearned,
    /// A key that the application chooses: reads found their objects by it.
    Key,
    /// Its objects are judged under their own entity.
    Embedded,
    OnlyLearned,
    Unchecked,
    NeverCompared,
}

impl Sighting {
    pub fn words(self) -> &'static str {
        match self {
            Self::Failed(_) => "failed",
            Self::Compared => "compared",
            Self::PartlyLearned => "compared, at times learned",
            Self::Key => "identifies objects",
            Self::Embedded => "see its entity",
            Self::OnlyLearned => "only learned",
            Self::Unchecked => "unchecked",
            Self::NeverCompared => "never compared",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Failed(_) => "A read showed a wrong value.",
            Self::Compared => "What was written was read back.",
            Self::PartlyLearned => {
                "What was written was read back. Where nothing predicts the value, a read taught it."
            }
            Self::Key => "The application chooses it, and reads found their objects by it.",
            Self::Embedded => "The objects that it holds are judged under their own entity.",
            Self::OnlyLearned => "Nothing predicts the value. The first read taught it, and later reads had to agree.",
            Self::Unchecked => "Its annotation says never to compare it.",
            Self::NeverCompared => "No case that ran both wrote it and read it back.",
        }
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::Failed(_) => Tone::Failed,
            Self::Compared | Self::PartlyLearned | Self::Key => Tone::Passed,
            Self::Embedded | Self::OnlyLearned | Self::Unchecked | Self::NeverCompared => Tone::Open,
        }
    }
}

pub(super) fn all<'t>(target: &'t Target, positions: &HashMap<&str, usize>) -> Vec<EntityDigest<'t>> {
    let blank = |(position, column): (usize, &'t Column)| {
        let is_listed = target.run.as_ref().is_some_and(|run| run.tested.contains(&column.name));
        let standing = if is_listed { Standing::NotRun } else { Standing::Unlisted };
        let (test, cells, causes, is_readable, compared, compared_functions, learned) = Default::default();
        EntityDigest {
            position,
            column,
            test,
            standing,
            cells,
            causes,
            is_readable,
            compared,
            compared_functions,
            learned,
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
            positions.get(name.as_str()).map(|at| entities[*at].learned.insert(attribute));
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

    pub fn families(&self) -> BTreeMap<Family, Vec<&'t CaseOutcome>> {
        let mut families: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for case in self.test.iter().flat_map(|test| &test.outcome.cases) {
            families.entry(case.family).or_default().push(case);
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
