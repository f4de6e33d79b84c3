//! The search for the shortest sequence of changes that reaches a state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::Script;
use crate::light::{Map, Sort};
use crate::matrix::{AttributeId, Effect, EntityId, Hop};
use crate::plan::compass::Compass;
use crate::plan::effort::{Limit, MOST_STATES};
use crate::plan::request::{Anchor, Request};
use crate::plan::scope::{Mover, Scope};
use crate::plan::world::{Fact, World};
use crate::plan::{ChangeStep, ObjectId, Role};
use crate::value::Value;

/// The objects that repairs may act on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::plan) enum Among {
    Existing,
    NewToo,
}

/// What a search is for.
pub(super) struct Quest<'q> {
    pub scope: &'q Scope,
    /// These and their ancestors are the scene, which must survive.
    pub roots: &'q [ObjectId],
    pub compass: &'q Compass<'q>,
    /// The call that is waiting, if one is. A state that it still fits is not the same as one that it does not.
    pub draft: Option<&'q ChangeStep>,
}

/// A state that the search has reached. Its script holds only what was added to its predecessor's.
struct Node<'p> {
    script: Script<'p>,
    predecessor: Option<usize>,
    repairs: usize,
}

impl<'p> Script<'p> {
    /// Adds a shortest repair after which `arrived` holds. That may add to the script that it accepts.
    ///
    /// New objects are a last resort, and none for a search within a search: each needs repairs of its own, which
    /// would call for further objects without end.
    pub(super) fn search(&mut self, quest: &Quest<'_>, arrived: impl Fn(&mut Self) -> bool) -> Option<()> {
        let was_searching = self.planner.is_searching.replace(true);
        let found = self.a_star(quest, Among::Existing, &arrived).or_else(|| {
            if was_searching || !quest.scope.has_use_for_new_objects() {
                return None;
            }
            self.a_star(quest, Among::NewToo, &arrived)
        });
        self.planner.is_searching.set(was_searching);
        found
    }

    fn a_star(&mut self, quest: &Quest<'_>, among: Among, arrived: &impl Fn(&mut Self) -> bool) -> Option<()> {
        let Quest { scope, roots, compass, draft } = *quest;
        let state = |script: &Self| (script.state(scope, roots), draft.is_none_or(|draft| script.fits(draft)));
        let estimate = compass.estimate(&self.world)?;
        let mut queue = BinaryHeap::from([Reverse((estimate, estimate, 0))]);
        let mut nodes = vec![Node { script: self.fork(), predecessor: None, repairs: 0 }];
        let mut fewest = Map::from_iter([(state(self), 0)]);
        while let Some(Reverse((_, _, at))) = queue.pop() {
            if arrived(&mut nodes[at].script) {
                self.take_path(nodes, at);
                return Some(());
            }
            if self.planner.effort.is_out_of_fuel() || nodes.len() > MOST_STATES {
                return self.planner.effort.give_up(Limit::States);
            }
            for script in nodes[at].script.successors(scope, roots, among) {
                let estimate = compass.estimate(&script.world).filter(|_| script.is_thrifty(scope, &self.world));
                let Some(estimate) = estimate else { continue };
                let repairs = nodes[at].repairs + script.checked_changes();
                let known = fewest.ensure_with(state(&script), || usize::MAX);
                if repairs < *known {
                    *known = repairs;
                    queue.push(Reverse((repairs + estimate, estimate, nodes.len())));
                    nodes.push(Node { script, predecessor: Some(at), repairs });
                }
            }
        }
        None
    }

    fn take_path(&mut self, mut nodes: Vec<Node<'p>>, last: usize) {
        // A predecessor always stands before its successor, so removing one moves no other of the path.
        let mut path = vec![nodes.swap_remove(last)];
        while let Some(predecessor) = path.last().and_then(|node| node.predecessor) {
            path.push(nodes.swap_remove(predecessor));
        }
        path.into_iter().rev().for_each(|node| self.absorb(node.script));
    }

    /// Whether at most one more object of each entity was made since `start` than a guard can count.
    fn is_thrifty(&self, scope: &Scope, start: &World<'_>) -> bool {
        let made = |entity| self.world.next(entity).number - start.next(entity).number;
        scope.entities.iter().all(|(entity, most)| made(*entity) <= most.saturating_add(1))
    }

    /// A fork for each single repair that is allowed now and that the scene survives.
    pub fn successors(&self, scope: &Scope, roots: &[ObjectId], among: Among) -> Vec<Self> {
        let mut scene = self.world.lineage(roots);
        scene.retain(|object| self.world.is_alive(*object));
        let mut successors = Vec::new();
        for (&anchor, &mover) in &scope.movers {
            let subjects = self.subjects(anchor, mover, &scene).into_iter();
            for subject in subjects.filter(|subject| subject.is_some() || among == Among::NewToo) {
                let request = Request { subject, ..Request::new(anchor).near(&scene).role(Role::Repair) };
                for request in scope.variants(self.planner, request) {
                    let next = self.after_directly(&request);
                    successors.extend(next.filter(|next| scene.iter().all(|one| next.world.is_alive(*one))));
                }
            }
        }
        successors
    }

    /// The objects to try a change on: those of the scene, or else those below it. `None`: a new one.
    fn subjects(&self, anchor: Anchor, mover: Mover, scene: &[ObjectId]) -> Vec<Option<ObjectId>> {
        let (matrix, target) = (self.matrix(), &self.matrix()[anchor]);
        let mut subjects: Vec<_> = scene.iter().copied().filter(|one| one.entity == target.entity).collect();
        let is_off_scene = subjects.is_empty();
        match target.effect {
            Effect::Create => return vec![None],
            _ if is_off_scene => subjects.extend(self.below(target.entity, scene)),
            Effect::Delete => subjects.clear(),
            Effect::Update => {}
        }
        let is_linked = |subject| matches!(mover, Mover::Links(by) if self.world.link(subject, by).is_some());
        subjects.retain(|subject| !self.world.forbids(anchor, *subject) && !is_linked(*subject));
        let may_be_new = is_off_scene && mover == Mover::Influences && !matrix[target.entity].singleton;
        subjects.into_iter().map(Some).chain(may_be_new.then_some(None)).collect()
    }

    /// The entity's objects that belong to the youngest member of the scene that they can belong to.
    fn below(&self, entity: EntityId, scene: &[ObjectId]) -> impl Iterator<Item = ObjectId> {
        self.world.living(entity).into_iter().filter(move |other| {
            let lineage = self.world.lineage(&[*other]);
            let youngest = scene.iter().find(|member| lineage.iter().any(|one| one.entity == member.entity));
            youngest.is_none_or(|youngest| {
                scene.iter().any(|member| member.entity == youngest.entity && lineage.contains(member))
            })
        })
    }

    /// Tells apart the worlds that the scope's guards can tell apart.
    pub fn state(&self, scope: &Scope, roots: &[ObjectId]) -> u64 {
        let fingerprint = |object: ObjectId| {
            let mut hasher = DefaultHasher::new();
            let first = AttributeId { entity: object.entity, index: 0 };
            object.entity.hash(&mut hasher);
            for &attribute in scope.watched.within(first..AttributeId { index: usize::MAX, ..first }) {
                self.coarse(attribute, self.world.fact(object, attribute)).hash(&mut hasher);
            }
            hasher.finish()
        };
        let mut scene = self.world.lineage(roots);
        let apart = scope.entities.keys().filter(|entity| scene.iter().all(|member| member.entity != **entity));
        let mut others: Vec<_> = apart.flat_map(|entity| self.below(*entity, &scene)).map(fingerprint).collect();
        others.order();
        scene.retain(|member| scope.entities.contains_key(&member.entity));
        let mut hasher = DefaultHasher::new();
        scene.into_iter().map(fingerprint).chain(others).for_each(|part| hasher.write_u64(part));
        hasher.finish()
    }

    /// Which parent or generated value it is makes no difference to a constant, nor does a count beyond all constants.
    fn coarse(&self, attribute: AttributeId, fact: Fact) -> Fact {
        let is_count = self.matrix()[attribute].derivation.iter().any(|one| !matches!(one.route[..], [Hop::Up(_), ..]));
        let reaches =
            |count| self.matrix().states(attribute).iter().any(|one| matches!(one, Value::Int(n) if *n >= count));
        match fact {
            Fact::Link(_) | Fact::Generated(..) => Fact::Other,
            Fact::Is(Value::Int(count)) if is_count && !reaches(count) => Fact::Other,
            fact => fact,
        }
    }
}
