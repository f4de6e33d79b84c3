//! Repair: what has to come before a call so that it is allowed.

use super::search::Quest;
use super::{Beat, Script};
use crate::light::Set;
use crate::matrix::{Effect, Guard, Hop, ReadId, Target, TargetId};
use crate::plan::compass::Compass;
use crate::plan::request::Request;
use crate::plan::world::Fact;
use crate::plan::{ChangeStep, Choice, ObjectId, Role};
use crate::value::Value;

impl<'p> Script<'p> {
    /// Makes the request's guards hold for its call, and removes the children that forbid its deletes.
    pub fn repair(&mut self, request: &Request, draft: &ChangeStep) -> Option<()> {
        let is_living = self.existing_objects(draft).iter().all(|object| self.world.is_alive(*object));
        if !is_living && request.role != Role::Refusal {
            return None;
        }
        let guards = self.guards(request);
        let allowed = |script: &Self| guards.iter().all(|guard| script.world.allows(draft, guard));
        if allowed(self) && (request.role == Role::Refusal || self.world.blockers(draft).is_empty()) {
            return Some(());
        }
        if !guards.iter().all(|guard| self.can_have_holder(draft, guard)) {
            return None;
        }
        let compass = self.compass(draft, guards);
        compass.estimate(&self.world)?;
        // Children are often easier to remove before their parent has moved on.
        self.atomically(|script| script.unblock(draft).and(compass.estimate(&script.world)));
        let mut roots = self.existing_objects(draft);
        let distant = guards.iter().filter(|guard| !matches!(guard.condition.route[..], [Hop::Up(_), ..]));
        roots.extend(distant.flat_map(|guard| self.world.reach(draft, guard.target, &guard.condition.route)));
        let scope = self.planner.scope(guards.iter().chain(self.guards_of_removals(draft)));
        let arrived = |script: &mut Self| {
            allowed(script)
                && script.atomically(|one| one.unblock(draft).filter(|()| allowed(one) && one.fits(draft))).is_some()
        };
        let quest = Quest { scope: &scope, roots: &roots, compass: &compass, draft: Some(draft) };
        self.while_making(draft.change, |script| script.search(&quest, arrived))
    }

    /// What the deletes of the children in the call's way ask of other objects, such as their parent.
    fn guards_of_removals(&self, draft: &ChangeStep) -> Vec<&'p Guard> {
        let matrix = self.matrix();
        let blockers = self.world.blockers(draft).into_iter().filter(|_| draft.role != Role::Refusal);
        let removals = blockers.flat_map(|(by, _)| matrix.changes_with(by.entity, Effect::Delete));
        let guards = removals.flat_map(|(change, _)| &matrix[change].guards);
        guards.filter(|guard| !guard.condition.route.is_empty()).collect()
    }

    /// No repair gives a parent to an object that is yet to be made.
    fn can_have_holder(&self, draft: &ChangeStep, guard: &Guard) -> bool {
        let [Hop::Up(by), ..] = guard.condition.route[..] else { return true };
        self.matrix()[(draft.change, guard.target)].effect != Effect::Create
            || self.world.fact_after(draft, guard.target, by) != Fact::Unknown
    }

    fn compass<'g>(&self, draft: &ChangeStep, guards: &'g [Guard]) -> Compass<'g> {
        let aim = |guard: &'g Guard| {
            let (route, target) = (guard.condition.route.as_slice(), &self.matrix()[(draft.change, guard.target)]);
            match route {
                [Hop::Up(by), rest @ ..] if target.source(*by).is_some() => {
                    let Fact::Link(parent) = self.world.fact_after(draft, guard.target, *by) else { return None };
                    Some((parent, rest, &guard.condition))
                }
                _ => Some((draft.objects[guard.target.0], route, &guard.condition)),
            }
        };
        Compass::new(self.planner, guards.iter().filter_map(aim))
    }

    /// Whether a call that was cast earlier still names the right objects, and takes nothing that is taken.
    pub(super) fn fits(&self, draft: &ChangeStep) -> bool {
        let is_reached = |(id, target): (TargetId, &Target)| {
            let reached = target.implied.as_ref().map(|(from, route)| self.world.reach(draft, *from, route));
            reached.is_none_or(|reached| reached.contains(&draft.objects[id.0]))
        };
        self.matrix()[draft.change].targets().all(is_reached)
            && (draft.role == Role::Refusal
                || (!self.collides(draft) && self.world.stays_coherent(&self.numbered(draft))))
    }

    /// Whether the call is known to take another object's key or unique value.
    pub fn collides(&self, draft: &ChangeStep) -> bool {
        self.world.collision(&self.numbered(draft)).is_some()
    }

    /// The call, with the numbers that its new objects would get now.
    pub fn numbered(&self, draft: &ChangeStep) -> ChangeStep {
        let mut step = draft.clone();
        self.number(&mut step);
        step
    }

    /// The targets that the call does not create, and the parents that it names.
    pub fn existing_objects(&self, draft: &ChangeStep) -> Vec<ObjectId> {
        let targets = self.matrix()[draft.change].targets().filter(|(_, target)| target.effect != Effect::Create);
        let parents = draft.choices.iter().filter_map(Choice::object);
        targets.map(|(id, _)| draft.objects[id.0]).chain(parents).collect()
    }

    /// Deletes, detaches or moves away each child that forbids the call's deletes.
    fn unblock(&mut self, draft: &ChangeStep) -> Option<()> {
        if draft.role == Role::Refusal {
            return Some(());
        }
        let (matrix, needed) = (self.matrix(), self.existing_objects(draft));
        let mut removed = Set::new();
        while let Some(&(reference, child)) = self.world.blockers(draft).first() {
            // Removing one child may bring another back.
            if !removed.insert((reference, child)) {
                return None;
            }
            let deletes = matrix.changes_with(child.entity, Effect::Delete).map(Request::new);
            let detaches = matrix.changes_with(child.entity, Effect::Update).filter_map(|anchor| {
                let input = matrix[anchor].input(reference)?;
                let cleared = matrix[anchor.0].inputs[input.0].nullable.then_some(Choice::ordinary(Value::Null));
                Some(Request::new(anchor).with(cleared.map(|none| (input, none))))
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
            if !script.world.may_read(read, object) {
                let mut roots = vec![object];
                for guard in guards.iter().filter(|guard| !matches!(guard.condition.route[..], [Hop::Up(_), ..])) {
                    roots.push(script.relative(object, &guard.condition.route)?);
                }
                let aims = guards.iter().map(|guard| (object, guard.condition.route.as_slice(), &guard.condition));
                let (scope, compass) = (script.planner.scope(guards), Compass::new(script.planner, aims));
                let quest = Quest { scope: &scope, roots: &roots, compass: &compass, draft: None };
                script.search(&quest, |script| script.world.may_read(read, object))?;
            }
            script.beats.push(Beat::Show(read, object));
            Some(())
        })
    }
}
