//! The older Data Cycle Test, against which the paper measures its levels.
//!
//! It sees the letters C, R, U and D and nothing else: no attributes, guards, best reads or influences. So its cases
//! may hold a step that the application does not allow, and a read that cannot see the update before it.

use super::case::named;
use super::planner::Planner;
use super::request::{Anchor, Request, distinct};
use super::script::{Beat, Script};
use super::{Family, ObjectId, Plan, Step, unreached};
use crate::light::Sort;
use crate::matrix::{Effect, EntityId, Matrix, ReadId};
use crate::random::Random;

/// The two intensities of the Data Cycle Test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Baseline {
    /// `DCyT-1R`: one read after each change, and more only where a read would otherwise go unused.
    EachRead,
    /// `DCyT-NR`: every read after each change.
    AllReads,
}

impl Baseline {
    pub const ALL: [Self; 2] = [Self::EachRead, Self::AllReads];

    pub fn name(self) -> &'static str {
        match self {
            Self::EachRead => "DCyT-1R",
            Self::AllReads => "DCyT-NR",
        }
    }

    /// One entity's cases. The technique leaves the order of updates and of reads open, so the seed chooses it.
    pub fn plan(self, matrix: &Matrix, entity: EntityId, seed: u64) -> Plan {
        let planner = Planner::new(matrix);
        let mut random = Random::new(seed).named(&matrix[entity].name);
        let [creates, updates, deletes] = [Effect::Create, Effect::Update, Effect::Delete]
            .map(|effect| shuffled(distinct(matrix, entity, effect), &mut random));
        let reads = shuffled(matrix.reads_of(entity).to_vec(), &mut random);

        let (mut scripts, mut missed) = (Vec::new(), Vec::new());
        for number in 0..creates.len().max(deletes.len()).max(1) {
            let nth = |anchors: &[Anchor]| anchors.get(number % anchors.len().max(1)).copied();
            let updates = updates.iter().copied().filter(|_| number == 0);
            let mut script = planner.script();
            let mut subject = if creates.is_empty() { script.make(entity, &[], false) } else { None };
            for anchor in nth(&creates).into_iter().chain(updates).chain(nth(&deletes)) {
                match call(&mut script, anchor, subject) {
                    Some(object) => subject = Some(object),
                    None => missed.push(anchor.0),
                }
            }
            scripts.extend(subject.map(|subject| (script, subject)));
        }
        missed.order();
        missed.dedup();
        Plan {
            cases: named(matrix, entity, Family::Cycle, self.with_reads(&scripts, &reads)),
            inapplicable: Vec::new(),
            problems: missed.into_iter().map(|change| unreached::explain(&planner, entity, change.into())).collect(),
        }
    }

    fn with_reads(self, scripts: &[(Script<'_>, ObjectId)], reads: &[ReadId]) -> Vec<Vec<Step>> {
        let mut left: usize = scripts.iter().map(|(script, _)| script.checked_changes().max(1)).sum();
        let (mut unused, mut rotation) = (reads.len(), reads.iter().cycle());
        let mut checks = |subject| {
            let count = if self == Self::AllReads { reads.len() } else { unused.div_ceil(left).max(1) };
            (unused, left) = (unused.saturating_sub(count), left - 1);
            rotation.by_ref().take(count).map(|read| Step::check(*read, subject)).collect::<Vec<_>>()
        };
        let case = |(script, subject): &(Script<'_>, ObjectId)| {
            let mut steps = Vec::new();
            for beat in &script.beats {
                match beat {
                    Beat::Change(step, _) => {
                        steps.push(Step::Change(step.clone()));
                        steps.extend(if step.is_setup() { Vec::new() } else { checks(*subject) });
                    }
                    Beat::Adopt(read, object) => steps.push(Step::Adopt { read: *read, object: *object }),
                    Beat::Show(..) | Beat::Reopen(_) => {}
                }
            }
            if script.checked_changes() == 0 {
                steps.extend(checks(*subject));
            }
            steps
        };
        scripts.iter().map(case).collect()
    }
}

/// Makes a change whatever its guards say. Parents are still set up, since a call cannot be written without them.
fn call(script: &mut Script<'_>, anchor: Anchor, subject: Option<ObjectId>) -> Option<ObjectId> {
    let request = Request { subject, ..Request::new(anchor).guarded(Vec::new()) };
    script.atomically(|script| {
        let draft = script.cast(&request)?;
        Some(script.commit(draft).objects[anchor.1.0])
    })
}

fn shuffled<T>(mut items: Vec<T>, random: &mut Random) -> Vec<T> {
    for last in (1..items.len()).rev() {
        items.swap(last, random.below(last + 1));
    }
    items
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::path::Path;

    use super::*;
    use crate::matrix::file;

    /// The function names of each case. `functions` are names that start with their operation's letter.
    fn cases(baseline: Baseline, functions: &str, seed: u64) -> Vec<Vec<String>> {
        let mut text = "[entity.Order]\nattributes = ['id', 'status']\n".to_owned();
        for name in functions.split(' ') {
            let cell = match &name[..1] {
                "c" => "create = true\nsets = { status = 'open' }",
                "r" => "read = true",
                "u" => "update = true\nwhen = { status = ['never'] }",
                _ => "delete = true",
            };
            text += &format!("[function.{name}.Order]\n{cell}\n");
        }
        let matrix = file::read(&text, Path::new("matrix.toml")).unwrap();
        let name = |step: &Step| match step {
            Step::Change(step) => matrix.name_of(step.change).to_owned(),
            Step::Read(step) => matrix.name_of(step.read).to_owned(),
            other => panic!("{other:?}"),
        };
        let plan = baseline.plan(&matrix, EntityId(0), seed);
        assert_eq!(plan.problems, []);
        plan.cases.iter().map(|case| case.steps.iter().map(name).collect()).collect()
    }

    fn letters(cases: &[Vec<String>]) -> Vec<String> {
        cases.iter().map(|case| case.iter().map(|name| &name[..1]).collect()).collect()
    }

    #[test]
    fn a_cycle_makes_every_update_whatever_its_guard_says() {
        assert_eq!(letters(&cases(Baseline::EachRead, "c u1 u2 d r1 r2", 0)), ["crururdr"]);
        assert_eq!(letters(&cases(Baseline::AllReads, "c u1 u2 d r1 r2", 0)), ["crrurrurrdrr"]);
    }

    #[test]
    fn every_operation_is_used_and_surplus_reads_are_spread() {
        let functions = "c1 c2 u d r1 r2 r3 r4 r5 r6 r7";
        for seed in 0..20 {
            let cases = cases(Baseline::EachRead, functions, seed);
            assert_eq!(letters(&cases), ["crrurrdr", "crdr"]);
            assert_eq!(cases.iter().flatten().collect::<BTreeSet<_>>().len(), functions.split(' ').count());
        }
    }

    #[test]
    fn the_seed_chooses_the_order() {
        let plan = |seed| cases(Baseline::EachRead, "c u1 u2 u3 d r", seed);
        assert_eq!(plan(1), plan(1));
        assert_eq!((0..60).map(plan).collect::<BTreeSet<_>>().len(), 6);
    }
}
