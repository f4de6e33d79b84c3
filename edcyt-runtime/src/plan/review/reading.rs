//! One way to read a designer's case so far: with one choice for each value that the case leaves open.

use super::{Call, Given, Meaning, Obstacle};
use crate::light::{Map, Set};
use crate::matrix::{ChangeId, Effect, EntityId, Matrix, ReadId, TargetId, Way};
use crate::plan::request::Request;
use crate::plan::scope::Scope;
use crate::plan::script::Script;
use crate::plan::world::World;
use crate::plan::{ChangeStep, Choice, ObjectId, Role};
use crate::value::Value;

#[derive(Clone)]
pub(super) struct Reading<'p> {
    /// Holds no beats between steps, so that those of a step are what it added.
    script: Script<'p>,
    /// From the designer's numbers to the planner's, which part ways once a repair makes an object.
    objects: Map<ObjectId, ObjectId>,
    last_used: Map<EntityId, ObjectId>,
    /// The designer's numbers of objects whose create was refused.
    unborn: Set<ObjectId>,
}

/// A reading after one more step.
pub(super) struct Advance<'p> {
    pub reading: Reading<'p>,
    pub way: Way,
    /// The object that the step was about.
    pub object: Option<ObjectId>,
    pub made: Option<(ChangeStep, TargetId)>,
    /// What had to be done first.
    pub inserted: Vec<ChangeStep>,
}

impl<'p> Reading<'p> {
    pub fn new(script: Script<'p>) -> Self {
        Self { script, objects: Map::new(), last_used: Map::new(), unborn: Set::new() }
    }

    pub fn world(&self) -> &World<'p> {
        &self.script.world
    }

    fn matrix(&self) -> &'p Matrix {
        self.script.matrix()
    }

    /// Equal for readings that no guard in scope can tell apart.
    pub fn state(&self, scope: &Scope) -> u64 {
        self.script.state(scope, &self.world().population().collect::<Vec<_>>())
    }

    /// A call that is meant to be refused changes nothing, but later reads may look for what it would have made.
    pub fn refuse(&mut self, call: &Call) {
        let Some(Meaning { way: Way::Change(change), numbers, .. }) = call.meanings.first() else { return };
        for (id, target) in self.matrix()[*change].targets().filter(|(_, target)| target.effect == Effect::Create) {
            self.unborn.extend(numbers.get(&id).map(|&number| ObjectId { entity: target.entity, number }));
        }
    }

    /// Every way to take the step that needs nothing done first.
    pub fn directly(&self, meaning: &Meaning, role: Option<Role>, scope: &Scope) -> Vec<Advance<'p>> {
        let change = match meaning.way {
            Way::Change(change) if self.absence(meaning).is_none() => change,
            Way::Change(_) => return Vec::new(),
            Way::Read(read) => return Vec::from_iter(self.read_directly(meaning, read, role)),
        };
        let requests = self.requests(meaning, change).into_iter();
        let advance = |request: Request| {
            let (script, draft) = self.draft(meaning, &request)?;
            let allowed = script.changes().next().is_none() && hindrance(&script, &draft).is_none();
            allowed.then(|| self.after_change(meaning, script, draft))
        };
        requests.flat_map(|request| scope.variants(self.script.planner, request)).filter_map(advance).collect()
    }

    /// The step, after the shortest sequence that allows it.
    pub fn repaired(&self, meaning: &Meaning) -> Option<Advance<'p>> {
        let change = match meaning.way {
            Way::Change(change) => change,
            Way::Read(read) => {
                let (mut script, entity) = (self.script.fork(), self.matrix()[read].entity);
                let object = self.object(meaning, TargetId(0), entity).or_else(|| script.make(entity, &[], false))?;
                script.show(read, object)?;
                return Some(self.after(meaning, script, &[object]));
            }
        };
        let advance = |request: Request| {
            let in_place = self.draft(meaning, &request).and_then(|(mut script, draft)| {
                script.atomically(|script| script.repair(&request, &draft)).map(|()| (script, draft))
            });
            // A new object may need a particular create, which only `prepare` looks for.
            let (script, draft) = in_place.or_else(|| {
                let mut script = self.script.fork();
                script.prepare(&request).map(|draft| (script, draft))
            })?;
            Some(self.after_change(meaning, script, draft))
        };
        self.requests(meaning, change).into_iter().filter_map(advance).min_by_key(|advance| advance.inserted.len())
    }

    /// Why the step cannot be taken as it stands.
    pub fn obstacle(&self, meaning: &Meaning) -> Obstacle {
        let found = match meaning.way {
            Way::Change(change) => self.absence(meaning).or_else(|| {
                let (script, draft) = self.draft(meaning, self.requests(meaning, change).first()?)?;
                let made = script.changes().last().map(|step| Obstacle::Missing(step.objects[0].entity));
                made.or_else(|| hindrance(&script, &draft))
            }),
            Way::Read(read) => match self.object(meaning, TargetId(0), self.matrix()[read].entity) {
                None => Some(Obstacle::Missing(self.matrix()[read].entity)),
                Some(object) => {
                    let mut guards = self.matrix()[read].guards.iter();
                    guards.find(|guard| !self.world().satisfies(object, &guard.condition)).cloned().map(Obstacle::Guard)
                }
            },
        };
        found.unwrap_or(Obstacle::Conflict)
    }

    /// The object that the designer gave this number. A singleton is there from the start.
    fn numbered(&self, number: ObjectId) -> Option<ObjectId> {
        let singleton = self.matrix()[number.entity].singleton.then_some(ObjectId { number: 1, ..number });
        singleton.or_else(|| self.objects.get(&number).copied())
    }

    /// The object, living or not, that the step names for one of its targets.
    fn object(&self, meaning: &Meaning, target: TargetId, entity: EntityId) -> Option<ObjectId> {
        match meaning.numbers.get(&target) {
            Some(&number) => self.numbered(ObjectId { entity, number }),
            None => self.last_used.get(&entity).copied().or_else(|| self.world().living(entity).pop()),
        }
    }

    /// The target from which the others are found: the step's own, unless that one follows from another.
    fn anchor(&self, meaning: &Meaning, change: ChangeId) -> TargetId {
        self.matrix()[(change, meaning.focus)].implied.as_ref().map_or(meaning.focus, |(from, _)| *from)
    }

    /// The existing objects that a change names, with `None` for those that the case has not made.
    fn named(&self, meaning: &Meaning) -> Vec<(TargetId, EntityId, Option<ObjectId>)> {
        let Way::Change(change) = meaning.way else { return Vec::new() };
        let existing = self.matrix()[change].targets().filter(|(_, target)| target.effect != Effect::Create);
        let named = existing.filter(|(id, _)| *id == self.anchor(meaning, change) || meaning.numbers.contains_key(id));
        named.map(|(id, target)| (id, target.entity, self.object(meaning, id, target.entity))).collect()
    }

    fn absence(&self, meaning: &Meaning) -> Option<Obstacle> {
        let parents = meaning.inputs.iter().filter_map(|(_, given)| match given {
            Given::Object(number) => Some((number.entity, self.numbered(*number))),
            Given::Value(_) => None,
        });
        let targets = self.named(meaning).into_iter().map(|(_, entity, object)| (entity, object));
        targets.chain(parents).find_map(|(entity, object)| match object {
            None => self.can_create(entity).then_some(Obstacle::Missing(entity)),
            Some(object) => (!self.world().is_alive(object)).then_some(Obstacle::Deleted(entity)),
        })
    }

    /// Where nothing creates an entity, its objects are taken to be there from the start.
    fn can_create(&self, entity: EntityId) -> bool {
        self.matrix().changes_with(entity, Effect::Create).next().is_some()
    }

    /// The call with what the step states. Unstated parents stay as they are, or are chosen, or are left empty.
    fn requests(&self, meaning: &Meaning, id: ChangeId) -> Vec<Request> {
        let (change, is_alive) = (&self.matrix()[id], |object: &ObjectId| self.world().is_alive(*object));
        let named: Map<_, _> = self
            .named(meaning)
            .into_iter()
            .filter_map(|(id, _, object)| Some((id, object.filter(is_alive)?)))
            .collect();
        let stated = meaning.inputs.iter().filter_map(|(input, given)| match given {
            Given::Value(value) => Some((*input, Choice::ordinary(value.clone()))),
            Given::Object(number) => Some((*input, Choice::Object(self.numbered(*number).filter(is_alive)?))),
        });
        let stated = Request::new((id, self.anchor(meaning, id))).with(stated);
        let mut kin: Vec<_> = named.values().copied().collect();
        kin.extend(stated.choices.iter().filter_map(|(_, choice)| choice.object()));
        kin.extend(self.last_used.values().copied().filter(is_alive));
        let stated = Request { subject: named.get(&stated.target).copied(), kin, ..stated };

        let open = || change.inputs().filter(|(id, input)| input.refers_to.is_some() && stated.choice(*id).is_none());
        let kept = open().filter_map(|(input, _)| {
            let (target, reference) = change.fed_by(input).next()?;
            Some((input, Choice::Object(self.world().link(*named.get(&target)?, reference)?)))
        });
        let empty = open().filter(|(_, input)| input.nullable).map(|(id, _)| (id, Choice::ordinary(Value::Null)));
        let mut requests = vec![stated.clone().with(kept), stated.clone(), stated.clone().with(empty)];
        requests.dedup_by(|one, other| one.choices == other.choices);
        requests
    }

    /// The call on exactly the objects that the step names, after whatever set-up it needs. No guard is heeded yet.
    fn draft(&self, meaning: &Meaning, request: &Request) -> Option<(Script<'p>, ChangeStep)> {
        let mut script = self.script.fork();
        let mut draft = script.atomically(|script| script.cast(request))?;
        for (target, _, object) in self.named(meaning) {
            draft.objects[target.0] =
                object.filter(|one| self.world().is_alive(*one)).unwrap_or(draft.objects[target.0]);
        }
        Some((script, draft))
    }

    fn read_directly(&self, meaning: &Meaning, id: ReadId, role: Option<Role>) -> Option<Advance<'p>> {
        let (read, mut script) = (&self.matrix()[id], self.script.fork());
        let number = meaning.numbers.get(&TargetId(0)).map(|&number| ObjectId { entity: read.entity, number });
        let is_list = number.is_none() && read.lookups.is_empty() && !self.matrix().key(read.entity).is_empty();
        match self.object(meaning, TargetId(0), read.entity) {
            Some(object) => self.world().may_read(id, object).then(|| self.after(meaning, script, &[object])),
            None if is_list || number.is_some_and(|one| self.unborn.contains(&one)) => {
                Some(self.after(meaning, script, &[]))
            }
            None if role == Some(Role::Setup) || !self.can_create(read.entity) => {
                let object = script.world.next(read.entity);
                script.world.adopt(object);
                Some(self.after(meaning, script, &[object]))
            }
            None => None,
        }
    }

    fn after_change(&self, meaning: &Meaning, mut script: Script<'p>, draft: ChangeStep) -> Advance<'p> {
        let step = script.commit(draft);
        script.beats.pop();
        Advance { made: Some((step.clone(), meaning.focus)), ..self.after(meaning, script, &step.objects) }
    }

    fn after(&self, meaning: &Meaning, script: Script<'p>, objects: &[ObjectId]) -> Advance<'p> {
        let mut reading = Self { script: script.fork(), ..self.clone() };
        for (target, &object) in objects.iter().enumerate() {
            let is_numbered = reading.objects.values().any(|known| *known == object);
            let next = || reading.objects.keys().filter(|known| known.entity == object.entity).count() + 1;
            if let Some(number) = meaning.numbers.get(&TargetId(target)).copied().or_else(|| (!is_numbered).then(next))
            {
                reading.objects.insert(ObjectId { number, ..object }, object);
            }
            reading.last_used.insert(object.entity, object);
        }
        let object = objects.get(meaning.focus.0).copied();
        reading.last_used.extend(object.map(|object| (object.entity, object)));
        Advance { reading, way: meaning.way, object, made: None, inserted: script.changes().cloned().collect() }
    }
}

/// What forbids a call whose objects are all there.
fn hindrance(script: &Script<'_>, draft: &ChangeStep) -> Option<Obstacle> {
    let unmet = script.matrix()[draft.change].guards.iter().find(|guard| !script.world.allows(draft, guard));
    let referred = || script.world.blockers(draft).first().map(|(_, child)| Obstacle::Referred(child.entity));
    unmet.cloned().map(Obstacle::Guard).or_else(referred)
}
