//! The reads that each of the six levels puts after a change.

use std::collections::{BTreeMap, BTreeSet};

use edcyt_runtime::matrix::{Effect, EntityId, Matrix, ReadId};
use edcyt_runtime::plan::{self, Family, Level, ObjectId, Options, Plan};

use crate::generate::Shape;
use crate::model::{Held, Model, NONE};
use crate::trace::{Event, events, spell};
use crate::{ensure, for_all, plan_at};

/// One changed object: the reads that could follow, each with its overlap, and those that do.
struct Slot {
    entity: EntityId,
    allowed: BTreeMap<ReadId, usize>,
    /// The allowed reads that are sure to be made, or all of them if none is.
    sure: Vec<ReadId>,
    best: Vec<ReadId>,
    made: Vec<ReadId>,
    place: String,
}

impl Slot {
    fn new(event: &Event<'_>, object: ObjectId, place: String) -> Self {
        let (model, matrix) = (&event.after, event.after.matrix);
        let target = matrix[event.step.change].targets.iter().zip(&event.step.objects).find(|one| *one.1 == object);
        let updated = target.filter(|(target, _)| target.effect == Effect::Update).map(|(target, _)| target);
        let overlap = |read: ReadId| {
            let kept = matrix[read].only.iter().all(|only| model.holds(object, only) == Some(true));
            let shown = updated.iter().flat_map(|one| one.written()).filter(|one| matrix[read].shows.contains(one));
            if kept && !may_be_skipped(model, read, object) { shown.count() } else { 0 }
        };
        let allowed = matrix.reads().filter(|(id, read)| read.entity == object.entity && model.may_read(*id, object));
        let allowed: BTreeMap<_, _> = allowed.map(|(read, _)| (read, overlap(read))).collect();
        let sure = greatest(allowed.keys().copied(), |read| !may_be_skipped(model, read, object));
        let by_key = |read: ReadId| matrix.key(object.entity).iter().all(|part| matrix[read].looks_up(*part));
        let best = greatest(sure.clone(), |read| (matrix[read].marked_best, by_key(read), matrix[read].shows.len()));
        let made = event.reads.iter().filter(|read| read.object == object).map(|read| read.read).collect();
        Self { entity: object.entity, allowed, sure, best, made, place }
    }

    /// The reads that the overlap rule lets come first.
    fn leaders(&self) -> Vec<ReadId> {
        greatest(self.sure.clone(), |read| self.allowed[&read])
    }
}

fn greatest<K: Ord>(reads: impl IntoIterator<Item = ReadId> + Clone, key: impl Fn(ReadId) -> K) -> Vec<ReadId> {
    let most = reads.clone().into_iter().map(&key).max();
    reads.into_iter().filter(|read| Some(key(*read)) == most).collect()
}

/// A read that needs a value which is `None` is skipped.
fn may_be_skipped(model: &Model<'_>, read: ReadId, object: ObjectId) -> bool {
    model.matrix[read].lookups.iter().any(|lookup| {
        let held = model.value(object, lookup.attribute);
        held == NONE || (held == Held::Unknown && model.matrix[lookup.attribute].optional)
    })
}

/// The slots that some read can follow. In each, the first read has the largest overlap.
fn slots(matrix: &Matrix, plan: &Plan) -> Result<Vec<Slot>, String> {
    let mut slots = Vec::new();
    for case in &plan.cases {
        let spelt = spell(matrix, case);
        for event in events(matrix, case).iter().filter(|event| event.is_checked()) {
            let place = format!("after step {}{spelt}", event.step.serial.0);
            slots.extend(event.step.objects.iter().map(|object| Slot::new(event, *object, place.clone())));
        }
    }
    slots.retain(|slot| !slot.allowed.is_empty());
    for slot in &slots {
        let leads = slot.made.first().is_some_and(|first| slot.leaders().contains(first));
        ensure!(leads, "the first read lacks the largest overlap {}", slot.place);
    }
    Ok(slots)
}

fn in_each_slot(level: Level, holds: impl Fn(&Slot) -> bool) {
    for_all(Shape::Application, 30, |matrix, entity| {
        let broken = slots(matrix, &plan_at(matrix, entity, level))?.into_iter().find(|slot| !holds(slot));
        broken.map_or(Ok(()), |slot| Err(slot.place))
    });
}

#[test]
fn level_0r_has_one_read_after_each_change() {
    in_each_slot(Level::OneRead, |slot| slot.made.len() == 1);
}

#[test]
fn at_level_0r_the_seed_breaks_ties() {
    let matrix = crate::matrix(
        "entity.E.attributes = ['id']\n[function]\nmake.E.create = true\na.E.read = true\nb.E.read = true",
    );
    let plan = |seed| plan::plan(&matrix, EntityId(0), &Options { level: Level::OneRead, seed, ..Options::default() });
    assert_eq!(BTreeSet::from_iter((0..20).map(|seed| spell(&matrix, &plan(seed).cases[0]))).len(), 2);
}

#[test]
fn level_0b_has_the_best_read_after_one_of_larger_overlap_if_there_is_one() {
    in_each_slot(Level::BestRead, |slot| match slot.made[..] {
        [best] => slot.best.contains(&best),
        [first, best] => slot.best.contains(&best) && slot.allowed[&first] > slot.allowed[&best],
        _ => false,
    });
}

#[test]
fn level_nr_has_every_read_by_falling_overlap() {
    in_each_slot(Level::AllReads, |slot| {
        let mut sorted = slot.made.clone();
        sorted.sort();
        sorted.iter().eq(slot.allowed.keys()) && slot.made.is_sorted_by(|a, b| slot.allowed[a] >= slot.allowed[b])
    });
}

/// The most slots that can each have a first read of their own.
fn most_led(slots: &[Slot]) -> usize {
    fn seat(slots: &[Slot], slot: usize, led: &mut BTreeMap<ReadId, usize>, tried: &mut BTreeSet<ReadId>) -> bool {
        let mut is_free = |read: &ReadId| {
            tried.insert(*read) && led.get(read).copied().is_none_or(|other| seat(slots, other, led, tried))
        };
        slots[slot].leaders().into_iter().find(|read| is_free(read)).map(|read| led.insert(read, slot)).is_some()
    }
    let mut led = BTreeMap::new();
    (0..slots.len()).filter(|slot| seat(slots, *slot, &mut led, &mut BTreeSet::new())).count()
}

#[test]
fn level_1r_spreads_every_read_evenly_and_repeats_as_few_as_it_can() {
    for_all(Shape::Application, 60, |matrix, entity| {
        let mut slots = slots(matrix, &plan_at(matrix, entity, Level::EachRead))?;
        slots.retain(|slot| slot.entity == entity);
        let allowed: BTreeSet<_> = slots.iter().flat_map(|slot| slot.allowed.keys()).collect();
        let made: Vec<_> = slots.iter().flat_map(|slot| &slot.made).filter(|read| allowed.contains(read)).collect();
        let Some(Slot { place, .. }) = slots.first() else { return Ok(()) };
        ensure!(BTreeSet::from_iter(made.clone()) == allowed, "a read is unused {place}");
        ensure!(made.len() == allowed.len() + slots.len() - most_led(&slots), "needless repeats {place}");
        let is_repeated = |read: &ReadId| made.iter().filter(|one| **one == read).count() > 1;
        for read in allowed.iter().filter(|read| is_repeated(read)) {
            let as_leftover = |slot: &&Slot| slot.made[0] == **read && slot.leaders().len() > 1;
            let passes_over_best =
                |slot: &&Slot| slot.best.iter().all(|best| best != *read && slot.leaders().contains(best));
            ensure!(slots.iter().filter(as_leftover).filter(passes_over_best).count() <= 1, "not the best {place}");
        }
        for (here, there) in slots.iter().flat_map(|here| slots.iter().map(move |there| (here, there))) {
            for read in here.made.iter().skip(1).filter(|read| there.sure.contains(read) && here.sure.contains(read)) {
                ensure!(here.made.len() <= there.made.len() + 1, "uneven {}", here.place);
                let swaps =
                    there.made.iter().skip(1).filter(|other| here.sure.contains(other) && there.sure.contains(other));
                let mut gains = swaps.map(|other| {
                    (there.allowed[read] + here.allowed[other], here.allowed[read] + there.allowed[other])
                });
                ensure!(gains.all(|(swapped, now)| swapped <= now), "a swap would overlap more {}", here.place);
            }
        }
        Ok(())
    });
}

#[test]
fn the_i_levels_add_just_the_best_read_of_each_object_that_a_change_alters() {
    for_all(Shape::Application, 30, |matrix, entity| {
        for (plain, level) in
            [(Level::EachRead, Level::EachReadInfluenced), (Level::AllReads, Level::AllReadsInfluenced)]
        {
            let (plain, plan) = (plan_at(matrix, entity, plain), plan_at(matrix, entity, level));
            ensure!(plain.cases.len() == plan.cases.len(), "{level} has other cases");
            for (plain, case) in plain.cases.iter().zip(&plan.cases) {
                for (plain, event) in events(matrix, plain).iter().zip(events(matrix, case)) {
                    let place = format!("after step {}{}", event.step.serial.0, spell(matrix, case));
                    ensure!(
                        plain.step == event.step && plain.reads.iter().all(|one| event.reads.contains(one)),
                        "{place}"
                    );
                    let state = |model: &Model<'_>, object: ObjectId| {
                        (
                            model.lives(object),
                            Vec::from_iter(matrix.attributes(object.entity).map(|one| model.value(object, one.0))),
                        )
                    };
                    let others = event
                        .before
                        .rows
                        .keys()
                        .filter(|one| event.before.lives(**one) && !event.step.objects.contains(one));
                    for &object in others.filter(|_| event.is_checked()) {
                        let slot = Slot::new(&event, object, String::new());
                        let is_read = slot.best.is_empty() || slot.made.iter().any(|read| slot.best.contains(read));
                        let is_altered = state(&event.before, object) != state(&event.after, object);
                        ensure!(is_read || !is_altered, "{object:?} is not read {place}");
                        ensure!(
                            slot.made.len() <= plain.reads_of(object).len() + 1,
                            "{object:?} is read twice {place}"
                        );
                    }
                }
            }
        }
        Ok(())
    });
}

#[test]
fn full_begins_with_the_cases_of_nri() {
    for_all(Shape::Application, 10, |matrix, entity| {
        let (full, nri) = (plan_at(matrix, entity, Level::Full), plan_at(matrix, entity, Level::AllReadsInfluenced));
        ensure!(full.cases.iter().filter(|case| case.family == Family::Cycle).eq(&nri.cases), "they differ");
        Ok(())
    });
}
