//! The cases of a cycle, and the pairs of `FULL`, against brute force.

use std::collections::BTreeSet;

use edcyt_runtime::matrix::{ChangeId, Effect, EntityId, Matrix, Way};
use edcyt_runtime::plan::{self, ChangeStep, Choice, Level, ObjectId, Plan, Role};

use crate::explore::{Bounds, explore};
use crate::generate::Shape;
use crate::model::Model;
use crate::trace::{Event, events, spell};
use crate::{ensure, for_all, plan_at};

fn spell_all(matrix: &Matrix, plan: &Plan) -> String {
    plan.cases.iter().map(|case| spell(matrix, case)).collect()
}

fn acts_on(step: &ChangeStep, entity: EntityId) -> bool {
    step.objects[0].entity == entity
}

/// The entity's functions that its cases call and check.
fn used(plan: &Plan) -> BTreeSet<Way> {
    let ways = |step: &plan::Step| match step {
        plan::Step::Change(step) => (step.role != Role::Setup).then_some(Way::Change(step.change)),
        plan::Step::Read(step) => Some(Way::Read(step.read)),
        _ => None,
    };
    plan.cases.iter().flat_map(|case| &case.steps).filter_map(ways).collect()
}

/// A guard on a parent that never holds is worth reporting, although an object without a parent escapes it.
fn is_orphan(step: &ChangeStep, after: &Model<'_>) -> bool {
    after.matrix[step.change]
        .guards
        .iter()
        .any(|guard| after.follow(step.objects[0], &guard.condition.route).is_empty())
}

fn reports_exactly_the_unreachable(matrix: &Matrix, entity: EntityId, bounds: Bounds) -> Result<(), String> {
    let plan = plan_at(matrix, entity, Level::AllReads);
    ensure!(plan.problems == plan::unreached(matrix, entity), "`plan` and `unreached` disagree");
    let changes = matrix.changes_of(entity).iter().map(|(change, _)| Way::Change(*change));
    let (used, mut missing) = (used(&plan), BTreeSet::new());
    for way in changes.chain(matrix.reads_of(entity).iter().map(|read| Way::Read(*read))) {
        let name = matrix.name_of(way);
        let reported = plan.problems.iter().any(|problem| problem.message.contains(&format!(" `{name}`: ")));
        // Where no object can be made, the creates are reported, and not each read as well.
        let excused = plan.cases.is_empty() && matches!(way, Way::Read(_));
        ensure!(
            excused || reported != used.contains(&way),
            "`{name}`, reported: {reported}{}",
            spell_all(matrix, &plan)
        );
        missing.extend(reported.then_some(way));
    }
    let mut reached = None;
    if !missing.is_empty() {
        explore((Model::new(matrix), ()), bounds, |(), step, after| {
            (!is_orphan(step, after)).then_some(())?;
            let allows = |way: &&Way| match way {
                Way::Change(change) => *change == step.change,
                Way::Read(read) => after.living(entity).iter().any(|object| after.may_read(*read, *object)),
            };
            reached = reached.or(missing.iter().find(allows));
            reached.is_none().then_some(())
        });
    }
    reached.map_or(Ok(()), |way| Err(format!("`{}` can be reached", matrix.name_of(*way))))
}

#[test]
fn exactly_the_unreachable_functions_of_a_lifecycle_are_reported() {
    for_all(Shape::Lifecycle, 150, |matrix, entity| {
        reports_exactly_the_unreachable(matrix, entity, Bounds::ONE_OF_EACH)
    });
}

#[test]
fn no_function_of_an_application_is_reported_that_a_short_history_reaches() {
    let bounds = Bounds { objects: 2, states: 150 };
    for_all(Shape::Application, 40, |matrix, entity| reports_exactly_the_unreachable(matrix, entity, bounds));
}

#[test]
fn a_case_follows_one_object_from_a_create_to_a_delete_where_one_can_be_reached() {
    for_all(Shape::Lifecycle, 150, |matrix, entity| {
        for case in plan_at(matrix, entity, Level::AllReads).cases.iter().filter(|_| !matrix[entity].singleton) {
            let events = events(matrix, case);
            let own: Vec<_> = events.iter().filter(|event| acts_on(&event.step, entity)).collect();
            let (object, last) = (own[0].object(), &events[events.len() - 1].after);
            ensure!(own.iter().all(|event| event.is_checked() && event.object() == object), "{}", spell(matrix, case));
            let mut deletable = false;
            explore((last.clone(), ()), Bounds::ONE_OF_EACH, |(), step, after| {
                deletable |= step.objects[0] == object && !after.lives(object);
                Some(())
            });
            ensure!(!deletable, "it could end in a delete{}", spell(matrix, case));
        }
        Ok(())
    });
}

#[test]
fn no_shorter_sequence_allows_a_change_than_its_repair() {
    for_all(Shape::Lifecycle, 150, |matrix, entity| {
        for case in &plan_at(matrix, entity, Level::BestRead).cases {
            for run in events(matrix, case).split_inclusive(|event| event.step.role != Role::Repair) {
                let (repairs, goal) = (run.len() - 1, &run[run.len() - 1].step);
                ensure!(goal.role != Role::Repair, "a repair leads to nothing{}", spell(matrix, case));
                let start = (run[0].before.clone(), ());
                let worlds =
                    explore(start, Bounds { objects: 0, states: usize::MAX }, |(), _, _| (repairs > 0).then_some(()));
                let shortest = worlds.iter().find(|(world, ..)| world.attempt(goal).1.is_empty()).map(|found| found.2);
                ensure!(
                    shortest == Some(repairs),
                    "{shortest:?} would do for {:?}{}",
                    goal.serial,
                    spell(matrix, case)
                );
            }
        }
        Ok(())
    });
}

#[test]
fn no_fewer_cases_make_every_change() {
    for_all(Shape::Lifecycle, 100, |matrix, entity| {
        let bit = |step: &ChangeStep| u64::from(acts_on(step, entity)) << step.change.0;
        let lives = explore((Model::new(matrix), 0), Bounds::ONE_OF_EACH, |made, step, after| {
            // A call that only writes the state that is there already would not show a lost write.
            let row = &after.rows[&step.objects[0]];
            let is_idle = step.choices.iter().any(|choice| matches!(choice, Choice::Exact { .. }))
                && row.values[1] == row.former[1];
            Some(made | if is_idle { 0 } else { bit(step) })
        });
        let lives: BTreeSet<u64> = lives.into_iter().map(|(_, made, _)| made).collect();
        let all = lives.iter().fold(0, |all, life| all | life);
        let (mut fewest, mut unions) = (0, BTreeSet::from([0]));
        while !unions.contains(&all) {
            (fewest, unions) =
                (fewest + 1, unions.iter().flat_map(|made| lives.iter().map(move |l| made | l)).collect());
        }
        let plan = plan_at(matrix, entity, Level::BestRead);
        ensure!(plan.cases.len() == fewest, "{fewest} would do{}", spell_all(matrix, &plan));
        Ok(())
    });
}

/// What comes after each change of an object: directly, and at any time.
#[derive(Default)]
struct Pairs {
    adjacent: BTreeSet<(ChangeId, Way)>,
    eventual: BTreeSet<(ChangeId, Way)>,
}

fn feasible_pairs(matrix: &Matrix, entity: EntityId) -> Pairs {
    let (mut pairs, object) = (Pairs::default(), ObjectId { entity, number: 1 });
    // The note is one earlier change of the object, and whether it was the last call.
    for &(first, _) in matrix.changes_of(entity) {
        explore((Model::new(matrix), None), Bounds::ONE_OF_EACH, |last: &Option<bool>, step, after| {
            let second = (first, Way::Change(step.change));
            pairs.adjacent.extend((acts_on(step, entity) && *last == Some(true)).then_some(second));
            pairs.eventual.extend((acts_on(step, entity) && last.is_some()).then_some(second));
            let last = if step.change == first { Some(true) } else { last.map(|_| false) };
            let readable =
                matrix.reads_of(entity).iter().filter(|read| last.is_some() && after.may_read(**read, object));
            let is_asked = after.lives(object) || last == Some(true);
            pairs.eventual.extend(readable.filter(|_| is_asked).map(|read| (first, Way::Read(*read))));
            Some(last)
        });
    }
    pairs.eventual.retain(|(first, _)| matrix[*first].targets[0].effect != Effect::Delete);
    pairs
}

fn add_planned_pairs(pairs: &mut Pairs, events: &[Event<'_>]) {
    for (index, first) in events.iter().enumerate().filter(|(_, event)| event.is_checked()) {
        for (distance, later) in events[index..].iter().enumerate() {
            let pair = (first.step.change, Way::Change(later.step.change));
            if distance > 0 && later.is_checked() && later.object() == first.object() {
                pairs.eventual.insert(pair);
                pairs.adjacent.extend((distance == 1).then_some(pair));
            }
            let reads = later.reads.iter().filter(|read| read.object == first.object());
            pairs.eventual.extend(reads.map(|read| (first.step.change, Way::Read(read.read))));
        }
    }
}

#[test]
fn full_makes_every_feasible_pair_adjacent_and_has_every_function_after_each_change_that_can_precede_it() {
    for_all(Shape::Lifecycle, 45, |matrix, entity| {
        let (feasible, mut planned) = (feasible_pairs(matrix, entity), Pairs::default());
        let mut plan = plan_at(matrix, entity, Level::Full);
        plan.cases.retain(|case| matches!(case.family, plan::Family::Cycle | plan::Family::Pairs));
        plan.cases.iter().for_each(|case| add_planned_pairs(&mut planned, &events(matrix, case)));
        for (kind, wanted, made) in
            [("directly", feasible.adjacent, planned.adjacent), ("ever", feasible.eventual, planned.eventual)]
        {
            let missing =
                wanted.difference(&made).map(|(first, second)| (matrix.name_of(*first), matrix.name_of(*second)));
            let missing: Vec<_> = missing.collect();
            ensure!(missing.is_empty(), "these do not {kind} follow: {missing:?}{}", spell_all(matrix, &plan));
        }
        Ok(())
    });
}
