//! Repair: the shortest sequence of changes after which a call is allowed.

use std::collections::{HashSet, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::request::Request;
use super::scope::Scope;
use super::script::{Beat, Script};
use super::world::Fact;
use super::{ChangeStep, Choice, ObjectId, Role};
use crate::matrix::{AttributeId, Effect, Hop, ReadId};
use crate::value::Value;

/// The most states that one search visits.
const MOST_STATES: usize = 4096;

impl<'p> Script<'p> {
    /// Makes the request's guards hold for its call, and removes the children that forbid its deletes.
    pub fn repair(&mut self, request: &Request, draft: &ChangeStep) -> Option<()> {
        let guards = self.guards(request);
        let allowed = |script: &Self| guards.iter().all(|guard| script.world.allows(draft, guard));
        if allowed(self) && (request.role == Role::Refusal || self.world.blockers(draft).is_empty()) {
            return Some(());
        }
        // Children are often easier to remove before their parent has moved on.
        self.atomically(|script| script.unblock(draft));
        let mut scene = self.existing_objects(draft);
        scene.extend(guards.iter().flat_map(|guard| self.world.reach(draft, guard.target, &guard.condition.route)));
        self.search(&self.planner.scope(guards), &scene, |script| {
            allowed(script) && script.unblock(draft).is_some() && allowed(script)
        })
    }

    /// The targets that the call does not create, and the parents that it names.
    pub fn existing_objects(&self, draft: &ChangeStep) -> Vec<ObjectId> {
        let targets = self.matrix()[draft.change].targets().filter(|(_, target)| target.effect != Effect::Create);
        let parents = draft.choices.iter().filter_map(Choice::object);
        targets.map(|(id, _)| draft.objects[id.0]).chain(parents).collect()
    }

    fn unblock(&mut self, draft: &ChangeStep) -> Option<()> {
        if draft.role == Role::Refusal {
            return Some(());
        }
        let needed = self.existing_objects(draft);
        while let Some(&(reference, child)) = self.world.blockers(draft).first() {
            let matrix = self.matrix();
            let deletes = matrix.changes_with(child.entity, Effect::Delete).map(Request::new);
            let detaches = matrix.changes_with(child.entity, Effect::Update).filter_map(|anchor| {
                let input = matrix[anchor].input(reference)?;
                let nullable = matrix[anchor.0].inputs[input.0].nullable;
                nullable.then(|| Request::new(anchor).with([(input, Choice::ordinary(Value::Null))]))
            });
            // A child that refers back to its parent's children would otherwise be waited for without end.
            let is_cyclic = self.world.lineage(&needed).contains(&child);
            let mut removals = deletes.filter(|_| !is_cyclic).chain(detaches);
            removals.find_map(|removal| self.perform(&removal.on(child).role(Role::Setup)))?;
        }
        needed.iter().all(|object| self.world.is_alive(*object)).then_some(())
    }

    /// Brings the object to where the read's guards hold.
    pub fn show(&mut self, read: ReadId, object: ObjectId) -> Option<()> {
        let guards = &self.matrix()[read].guards;
        self.atomically(|script| {
            let mut scene = vec![object];
            for guard in guards {
                scene.push(script.relative(object, &guard.condition.route)?);
            }
            script.search(&script.planner.scope(guards), &scene, |script| script.world.may_read(read, object))?;
            script.beats.push(Beat::Show(read, object));
            Some(())
        })
    }

    /// Breadth first, so the repair is a shortest one. `arrived` may add to the script that it accepts.
    fn search(&mut self, scope: &Scope, scene: &[ObjectId], arrived: impl Fn(&mut Self) -> bool) -> Option<()> {
        let scene = self.world.lineage(scene);
        let mut seen = HashSet::from([self.state(scope, &scene)]);
        let mut queue = VecDeque::from([self.fork()]);
        while let Some(mut path) = queue.pop_front() {
            if path.atomically(|script| arrived(script).then_some(())).is_some() {
                self.absorb(path);
                return Some(());
            }
            for next in path.successors(scope, &scene) {
                if seen.len() < MOST_STATES && seen.insert(next.state(scope, &scene)) {
                    let mut longer = path.clone();
                    longer.absorb(next);
                    queue.push_back(longer);
                }
            }
        }
        None
    }

    /// A fork for each single repair that is allowed now and that the scene survives.
    pub fn successors(&self, scope: &Scope, scene: &[ObjectId]) -> Vec<Self> {
        let living: Vec<_> = scene.iter().copied().filter(|object| self.world.is_alive(*object)).collect();
        let mut successors = Vec::new();
        for &anchor in &scope.movers {
            let target = &self.matrix()[anchor];
            let request = Request::new(anchor).near(&living).role(Role::Repair);
            let mut subjects: Vec<_> = living.iter().copied().filter(|one| one.entity == target.entity).collect();
            if subjects.is_empty() {
                let is_below = |other: &ObjectId| self.world.lineage(&[*other]).iter().any(|one| living.contains(one));
                subjects.extend(self.world.living(target.entity).into_iter().filter(is_below));
            }
            let requests = match target.effect {
                Effect::Update | Effect::Delete if !subjects.is_empty() => {
                    subjects.into_iter().map(|subject| request.clone().on(subject)).collect()
                }
                _ => vec![request],
            };
            for request in requests.into_iter().flat_map(|request| scope.variants(self.matrix(), request)) {
                let mut fork = self.fork();
                if fork.perform_directly(&request).is_some() && living.iter().all(|one| fork.world.is_alive(*one)) {
                    successors.push(fork);
                }
            }
        }
        successors
    }

    /// Tells apart the worlds that the scope's guards can tell apart. There are finitely many.
    pub fn state(&self, scope: &Scope, scene: &[ObjectId]) -> u64 {
        let fingerprint = |object: ObjectId| {
            let mut hasher = DefaultHasher::new();
            for &attribute in scope.attributes.iter().filter(|attribute| attribute.entity == object.entity) {
                (attribute, self.coarse(attribute, self.world.fact(object, attribute))).hash(&mut hasher);
            }
            hasher.finish()
        };
        let mut entities: Vec<_> = scope.attributes.iter().map(|attribute| attribute.entity).collect();
        entities.dedup();
        entities.retain(|entity| scene.iter().all(|member| member.entity != *entity));
        let mut others: Vec<_> =
            entities.iter().flat_map(|entity| self.world.living(*entity)).map(fingerprint).collect();
        others.sort_unstable();
        others.dedup();
        let mut hasher = DefaultHasher::new();
        (scene.iter().copied().map(fingerprint).collect::<Vec<_>>(), others).hash(&mut hasher);
        hasher.finish()
    }

    /// Which parent it is makes no difference to a constant, nor does a count beyond all constants.
    fn coarse(&self, attribute: AttributeId, fact: Fact) -> Fact {
        let is_count = self.matrix()[attribute].derivation.iter().any(|one| !matches!(one.route[..], [Hop::Up(_), ..]));
        let reaches =
            |count| self.matrix().states(attribute).iter().any(|one| matches!(one, Value::Int(n) if *n >= count));
        match fact {
            Fact::Link(_) => Fact::Other,
            Fact::Is(Value::Int(count)) if is_count && !reaches(count) => Fact::Other,
            fact => fact,
        }
    }
}
