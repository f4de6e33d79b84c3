//! Brute force: tries every call that the model allows.

use std::collections::{HashSet, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use edcyt_runtime::matrix::{Change, Effect, EntityId};
use edcyt_runtime::plan::{ChangeStep, Choice, ObjectId, Role, Serial};
use edcyt_runtime::value::Value;

use crate::model::{Held, Model};

/// How far to look.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// No call makes an object beyond this number.
    pub objects: usize,
    pub states: usize,
}

impl Bounds {
    pub const ONE_OF_EACH: Self = Self { objects: 1, states: usize::MAX };
}

/// Each call that is allowed now, with the world after it.
pub fn moves<'m>(model: &Model<'m>, bounds: Bounds) -> Vec<(ChangeStep, Model<'m>)> {
    let mut moves = Vec::new();
    for (id, change) in model.matrix.changes() {
        for objects in product(casts(model, change, bounds)) {
            for choices in product(inputs(model, change)) {
                // Two objects never get the same generated value, and one object always does.
                let serial = Serial(objects[0].number as u32 + 1000);
                let step = ChangeStep {
                    change: id,
                    role: Role::Change,
                    objects: objects.clone(),
                    choices,
                    serial,
                    repeat: false,
                };
                let (after, objections) = model.attempt(&step);
                moves.extend(objections.is_empty().then_some((step, after)));
            }
        }
    }
    moves
}

/// Breadth first over worlds, each with a note that `step` keeps. `None` from `step` leaves that call out.
pub fn explore<'m, N: Hash>(
    start: (Model<'m>, N),
    bounds: Bounds,
    mut step: impl FnMut(&N, &ChangeStep, &Model<'m>) -> Option<N>,
) -> Vec<(Model<'m>, N, usize)> {
    let mut seen = HashSet::from([fingerprint(&start.0, &start.1)]);
    let (mut queue, mut found) = (VecDeque::from([(start.0, start.1, 0)]), Vec::new());
    while let Some((model, note, distance)) = queue.pop_front() {
        for (call, after) in moves(&model, bounds) {
            let Some(note) = step(&note, &call, &after) else { continue };
            if seen.len() < bounds.states && seen.insert(fingerprint(&after, &note)) {
                queue.push_back((after, note, distance + 1));
            }
        }
        found.push((model, note, distance));
    }
    found
}

/// Leaves out generated values, which no guard can tell apart.
fn fingerprint(model: &Model<'_>, note: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    for (object, row) in &model.rows {
        (object, row.alive).hash(&mut hasher);
        row.values.iter().for_each(|held| (!matches!(held, Held::Generated(..))).then_some(held).hash(&mut hasher));
    }
    note.hash(&mut hasher);
    hasher.finish()
}

fn casts(model: &Model<'_>, change: &Change, bounds: Bounds) -> Vec<Vec<ObjectId>> {
    let new = |entity: EntityId| {
        let number = model.rows.keys().filter(|object| object.entity == entity).count() + 1;
        Vec::from_iter((number <= bounds.objects).then_some(ObjectId { entity, number }))
    };
    let targets = change.targets.iter();
    targets.map(|one| if one.effect == Effect::Create { new(one.entity) } else { model.living(one.entity) }).collect()
}

fn inputs(model: &Model<'_>, change: &Change) -> Vec<Vec<Choice>> {
    let choices = change.inputs.iter().map(|input| match input.refers_to {
        Some(parent) => {
            let none = input.nullable.then_some(Choice::ordinary(Value::Null));
            model.living(parent).into_iter().map(Choice::Object).chain(none).collect()
        }
        None if input.options.is_empty() => vec![Choice::Fresh],
        None => input.options.iter().cloned().map(Choice::ordinary).collect(),
    });
    choices.collect()
}

fn product<T: Clone>(factors: Vec<Vec<T>>) -> Vec<Vec<T>> {
    factors.iter().fold(vec![Vec::new()], |rows, factor| {
        rows.iter().flat_map(|row| factor.iter().map(|item| [row, std::slice::from_ref(item)].concat())).collect()
    })
}
