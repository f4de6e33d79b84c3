//! An application that does just what its matrix says, and that knows why it would refuse a call.

use std::collections::BTreeMap;

use edcyt_runtime::matrix::{
    Aggregate, Assignment, AttributeId, Condition, Effect, EntityId, Guard, GuardKind, Hop, Matrix, OnDelete, Operand,
    ReadId, Source,
};
use edcyt_runtime::plan::{ChangeStep, Choice, ObjectId, Role, Serial};
use edcyt_runtime::value::Value;

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Held {
    /// The application chose it.
    Unknown,
    /// Generated for this input of this call.
    Generated(Serial, usize),
    Constant(Value),
    Key(ObjectId),
}

pub const NONE: Held = Held::Constant(Value::Null);

#[derive(Clone, Hash)]
pub struct Row {
    pub alive: bool,
    pub values: Vec<Held>,
    pub former: Vec<Held>,
}

/// A reason for the application to refuse a call, or for a case not to make it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objection {
    Guard(GuardKind),
    /// The guarded value is unknown, so the guard may or may not hold.
    Undecided,
    Dead,
    DeadParent,
    Taken,
    Restricted,
    /// The object has children whose `on_delete` is unstated.
    Unspecified,
    /// The object was never made, is made twice, is two targets at once, or is not the one that the call implies.
    Miscast,
    /// A `same` would not hold.
    Incoherent,
}

#[derive(Clone)]
pub struct Model<'m> {
    pub matrix: &'m Matrix,
    pub rows: BTreeMap<ObjectId, Row>,
}

impl<'m> Model<'m> {
    pub fn new(matrix: &'m Matrix) -> Self {
        let mut model = Self { matrix, rows: BTreeMap::new() };
        for (entity, _) in matrix.entities().filter(|(_, entity)| entity.singleton) {
            model.insert(ObjectId { entity, number: 1 });
        }
        model
    }

    pub fn insert(&mut self, object: ObjectId) {
        let initial = self.matrix[object.entity].attributes.iter().map(|one| one.initial.clone());
        let values: Vec<_> = initial.map(|value| value.map_or(Held::Unknown, Held::Constant)).collect();
        self.rows.insert(object, Row { alive: true, former: values.clone(), values });
    }

    pub fn lives(&self, object: ObjectId) -> bool {
        self.rows.get(&object).is_some_and(|row| row.alive)
    }

    pub fn living(&self, entity: EntityId) -> Vec<ObjectId> {
        self.rows.keys().copied().filter(|object| object.entity == entity && self.lives(*object)).collect()
    }

    pub fn value(&self, object: ObjectId, attribute: AttributeId) -> Held {
        let Some(derivation) = &self.matrix[attribute].derivation else {
            return self.rows.get(&object).map_or(Held::Unknown, |row| row.values[attribute.index].clone());
        };
        let mut sources = self.follow(object, &derivation.route);
        sources.retain(|source| derivation.filter.iter().all(|filter| self.holds(*source, filter) == Some(true)));
        match derivation.aggregate {
            Aggregate::Count => Held::Constant(Value::Int(sources.len() as i128)),
            Aggregate::Copy(copied) => sources.first().map_or(Held::Unknown, |source| self.value(*source, copied)),
            Aggregate::Sum(_) if sources.is_empty() => Held::Constant(Value::Int(0)),
            Aggregate::Sum(_) => Held::Unknown,
        }
    }

    pub fn follow(&self, start: ObjectId, route: &[Hop]) -> Vec<ObjectId> {
        let Some((hop, rest)) = route.split_first() else { return vec![start] };
        let next = match *hop {
            Hop::Up(by) => match self.value(start, by) {
                Held::Key(parent) => vec![parent],
                _ => Vec::new(),
            },
            Hop::Down(by) => {
                self.living(by.entity).into_iter().filter(|child| self.value(*child, by) == Held::Key(start)).collect()
            }
            Hop::Every(entity) => self.living(entity).into_iter().filter(|other| *other != start).collect(),
        };
        next.into_iter().flat_map(|next| self.follow(next, rest)).collect()
    }

    /// `None` if that depends on an unknown value, or if the route leads nowhere.
    pub fn holds(&self, object: ObjectId, condition: &Condition) -> Option<bool> {
        let holder = *self.follow(object, &condition.route).first()?;
        match self.value(holder, condition.attribute) {
            Held::Unknown => None,
            held => Some(condition.constants().any(|constant| held == Held::Constant(constant.clone()))),
        }
    }

    pub fn may_read(&self, read: ReadId, object: ObjectId) -> bool {
        self.matrix[read].guards.iter().all(|guard| self.holds(object, &guard.condition) == Some(true))
    }

    /// A guard on a parent speaks of the one that the call assigns, and says nothing of an object that has none.
    pub fn guard_holds(&self, step: &ChangeStep, guard: &Guard) -> Option<bool> {
        let (object, condition) = (step.objects[guard.target.0], &guard.condition);
        let [Hop::Up(by), rest @ ..] = &condition.route[..] else { return self.holds(object, condition) };
        let assigned = match self.matrix[(step.change, guard.target)].source(*by) {
            Some(source) => self.written(step, object, *by, source),
            None if self.matrix[*by].derivation.is_some() => self.after_writes(step).value(object, *by),
            None => self.value(object, *by),
        };
        match (assigned, &condition.allowed[..]) {
            (Held::Key(parent), [Operand::Own(own)]) => {
                Some(self.value(parent, condition.attribute) == self.value(object, *own))
            }
            (Held::Key(parent), _) => self.holds(parent, &Condition { route: rest.to_vec(), ..condition.clone() }),
            (held, _) => (held == NONE).then_some(true),
        }
    }

    /// The world once the call has succeeded, and every reason why it should not.
    pub fn attempt(&self, step: &ChangeStep) -> (Self, Vec<Objection>) {
        let (change, mut objections) = (&self.matrix[step.change], Vec::new());
        for (index, (target, object)) in change.targets.iter().zip(&step.objects).enumerate() {
            let is_new = !self.rows.contains_key(object);
            let implied = target.implied.as_ref().map(|(from, route)| self.follow(step.objects[from.0], route));
            let is_other = implied.is_some_and(|implied| !implied.contains(object));
            if is_new != (target.effect == Effect::Create) || step.objects[..index].contains(object) || is_other {
                return (self.clone(), vec![Objection::Miscast]);
            }
            objections.extend((!is_new && !self.lives(*object)).then_some(Objection::Dead));
        }
        for parent in step.choices.iter().filter_map(Choice::object).filter(|parent| !self.lives(*parent)) {
            objections.push(if self.rows.contains_key(&parent) { Objection::DeadParent } else { Objection::Miscast });
        }
        for guard in &change.guards {
            let broken = |holds: bool| (!holds).then_some(Objection::Guard(guard.kind));
            objections.extend(self.guard_holds(step, guard).map_or(Some(Objection::Undecided), broken));
        }
        let mut after = self.after_writes(step);
        for (target, &object) in change.targets.iter().zip(&step.objects) {
            match target.effect {
                Effect::Delete => objections.extend(after.delete(object)),
                _ => objections.extend(after.collides(object).then_some(Objection::Taken)),
            }
        }
        objections.extend((!after.is_coherent()).then_some(Objection::Incoherent));
        (after, objections)
    }

    /// The world after a step of a case. What a refused create would have made is dead.
    pub fn after(&self, step: &ChangeStep) -> Self {
        let (made, _) = self.attempt(step);
        if step.role != Role::Refusal {
            return made;
        }
        let mut after = self.clone();
        for (object, row) in made.rows {
            after.rows.entry(object).or_insert(Row {
                alive: false,
                values: vec![Held::Unknown; row.values.len()],
                ..row
            });
        }
        after
    }

    fn after_writes(&self, step: &ChangeStep) -> Self {
        let (change, mut after) = (&self.matrix[step.change], self.clone());
        let mut writes = Vec::new();
        for (target, &object) in change.targets.iter().zip(&step.objects) {
            if target.effect == Effect::Create {
                after.insert(object);
            }
            writes.push((object, &target.assignments));
        }
        after.write(self, step, writes);
        let reached = change.influences.iter().flat_map(|influence| {
            let reached = after.follow(step.objects[influence.from.0], &influence.route);
            reached.into_iter().filter(|object| self.lives(*object)).map(|object| (object, &influence.assignments))
        });
        after.write(self, step, reached.collect());
        after
    }

    fn write(&mut self, before: &Self, step: &ChangeStep, writes: Vec<(ObjectId, &Vec<Assignment>)>) {
        for (object, assignments) in writes {
            let row = self.rows.get_mut(&object).expect("a row");
            row.former = row.values.clone();
            for one in assignments {
                row.values[one.attribute.index] = before.written(step, object, one.attribute, &one.source);
            }
        }
    }

    fn written(&self, step: &ChangeStep, object: ObjectId, attribute: AttributeId, source: &Source) -> Held {
        let old = self.value(object, attribute);
        match source {
            Source::Constant(value) => Held::Constant(value.clone()),
            Source::Target(other) => Held::Key(step.objects[other.0]),
            Source::Chosen => Held::Unknown,
            Source::Computed { table, .. } => {
                let row = table.iter().find(|(from, _)| old == Held::Constant(from.clone()));
                row.map_or(Held::Unknown, |(_, to)| Held::Constant(to.clone()))
            }
            Source::Input(input) => match &step.choices[input.0] {
                Choice::Fresh | Choice::Near(_) => Held::Generated(step.serial, input.0),
                Choice::AsIn(serial) => Held::Generated(*serial, input.0),
                Choice::Exact { value, .. } => Held::Constant(value.clone()),
                Choice::Object(parent) => Held::Key(*parent),
                Choice::Omit => old,
                Choice::HeldBy(other) => self.value(*other, attribute),
                Choice::FormerlyHeldBy(other) => self.rows[other].former[attribute.index].clone(),
            },
        }
    }

    fn collides(&self, object: ObjectId) -> bool {
        self.matrix.identifiers(object.entity).iter().any(|identifier| {
            let parts = |one| Vec::from_iter(identifier.attributes.iter().map(|part| self.value(one, *part)));
            let mut others = self.rows.keys().filter(|other| other.entity == object.entity && **other != object);
            let ours = parts(object);
            !ours.contains(&NONE)
                && !ours.contains(&Held::Unknown)
                && others.any(|other| (identifier.reserved || self.lives(*other)) && parts(*other) == ours)
        })
    }

    fn is_coherent(&self) -> bool {
        self.rows.keys().filter(|object| self.lives(**object)).all(|&object| {
            self.matrix.same_routes(object.entity).iter().all(|(through_parent, direct)| {
                let ours = self.follow(object, direct);
                self.follow(object, through_parent).iter().all(|theirs| ours.iter().all(|ours| ours == theirs))
            })
        })
    }

    /// What the object holds in the attribute of this name.
    pub fn held(&self, object: ObjectId, name: &str) -> Held {
        self.value(object, self.matrix.attributes(object.entity).find(|(_, one)| one.name == name).expect(name).0)
    }

    /// The object that the reference of this name leads to.
    pub fn parent(&self, object: ObjectId, name: &str) -> Option<ObjectId> {
        if let Held::Key(parent) = self.held(object, name) { Some(parent) } else { None }
    }

    pub fn children(&self, parent: ObjectId) -> Vec<(AttributeId, ObjectId)> {
        let mut children = Vec::new();
        for (&child, row) in self.rows.iter().filter(|(_, row)| row.alive) {
            let references = self.matrix.attributes(child.entity).map(|(by, _)| by);
            children.extend(references.filter(|by| row.values[by.index] == Held::Key(parent)).map(|by| (by, child)));
        }
        children
    }

    fn delete(&mut self, object: ObjectId) -> Vec<Objection> {
        let (mut pending, mut left) = (vec![object], Vec::new());
        while let Some(parent) = pending.pop() {
            self.rows.get_mut(&parent).expect("a row").alive = false;
            for (by, child) in self.children(parent) {
                match self.matrix.on_delete(by) {
                    Some(OnDelete::Cascade) => pending.push(child),
                    rule => left.push((rule, by, child)),
                }
            }
        }
        left.retain(|(_, _, child)| self.lives(*child));
        let mut objections = Vec::new();
        for (rule, by, child) in left {
            match rule {
                Some(OnDelete::SetNull) => self.rows.get_mut(&child).expect("a row").values[by.index] = NONE,
                Some(OnDelete::Restrict) => objections.push(Objection::Restricted),
                None => objections.push(Objection::Unspecified),
                Some(OnDelete::Cascade | OnDelete::Keep) => {}
            }
        }
        objections
    }
}
