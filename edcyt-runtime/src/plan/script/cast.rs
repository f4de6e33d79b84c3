//! Turns a request into a call: an object for each target, and a choice for each input.

use super::Script;
use crate::light::Sort;
use crate::matrix::{AttributeId, ChangeId, Effect, Hop, InputId};
use crate::plan::request::Request;
use crate::plan::world::Fact;
use crate::plan::{ChangeStep, Choice, ObjectId, Role, Serial};
use crate::value::Value;

/// How often a call's parents are chosen anew because another object has the same unique ones.
const MOST_COLLISIONS: usize = 64;

impl Script<'_> {
    /// Heeds no guard, and is not atomic.
    pub fn cast(&mut self, request: &Request) -> Option<ChangeStep> {
        let change = &self.matrix()[request.change];
        let mut kin = [request.subject.as_slice(), &request.kin].concat();
        let parents = request.choices.iter().filter_map(|(_, choice)| choice.object());
        kin.extend(parents.filter(|parent| self.world.is_alive(*parent)));
        let mut step = ChangeStep {
            change: request.change,
            role: request.role,
            objects: change.targets.iter().map(|target| ObjectId { entity: target.entity, number: 0 }).collect(),
            choices: change.inputs().map(|(id, _)| request.choice(id).cloned().unwrap_or(Choice::Fresh)).collect(),
            serial: Serial(0),
            repeat: request.repeat,
        };
        self.cast_targets(request, &mut step, &mut kin)?;
        self.while_making(request.change, |script| script.cast_inputs(request, &mut step, &kin))?;
        for (id, target) in change.targets() {
            let Some((from, route)) = &target.implied else { continue };
            let reached = self.world.reach(&step, *from, route).first().copied();
            let object = reached.or_else(|| self.relative(step.objects[from.0], route))?;
            if id == request.target && request.subject.is_some_and(|subject| subject != object) {
                return None;
            }
            step.objects[id.0] = object;
        }
        for guard in self.guards(request) {
            if let [Hop::Every(_)] = guard.condition.route[..] {
                self.relative(step.objects[guard.target.0], &guard.condition.route)?;
            }
        }
        self.number(&mut step);
        Some(step)
    }

    /// Does work that the change's creates wait for, and that therefore cannot wait for one like them.
    pub(super) fn while_making<T>(&mut self, change: ChangeId, work: impl FnOnce(&mut Self) -> T) -> T {
        let (waiting, targets) = (self.making.len(), &self.matrix()[change].targets);
        self.making.extend(targets.iter().filter(|one| one.effect == Effect::Create).map(|one| one.entity));
        let done = work(self);
        self.making.truncate(waiting);
        done
    }

    fn cast_targets(&mut self, request: &Request, step: &mut ChangeStep, kin: &mut Vec<ObjectId>) -> Option<()> {
        let change = &self.matrix()[request.change];
        let mut taken = Vec::from_iter(request.subject);
        let others = change.targets().filter(|(id, _)| *id != request.target);
        for (id, target) in std::iter::once((request.target, &change.targets[request.target.0])).chain(others) {
            step.objects[id.0] = match request.subject {
                _ if target.effect == Effect::Create => continue,
                Some(subject) if id == request.target => subject,
                _ if target.implied.is_some() => continue,
                None if id == request.target => self.make(target.entity, kin, request.apart)?,
                _ => self.find(target.entity, kin, &taken, request.apart)?,
            };
            taken.push(step.objects[id.0]);
            kin.push(step.objects[id.0]);
        }
        Some(())
    }

    fn cast_inputs(&mut self, request: &Request, step: &mut ChangeStep, kin: &[ObjectId]) -> Option<()> {
        let change = &self.matrix()[request.change];
        let open = change.inputs().filter(|(id, _)| request.choice(*id).is_none());
        let (mut references, plain): (Vec<_>, Vec<_>) = open.partition(|(_, input)| input.refers_to.is_some());
        for (id, _) in plain {
            step.choices[id.0] = self.state_for(step, id).map_or(Choice::Fresh, Choice::ordinary);
        }
        // A `same` reference follows the others, so it is chosen after them.
        let follows = |attribute: AttributeId| self.matrix()[attribute].reference.iter().any(|to| !to.same.is_empty());
        references.order_by_key(|(id, _)| change.fed_by(*id).any(|(_, attribute)| follows(attribute)));
        let references: Vec<_> = references.into_iter().map(|(id, _)| id).collect();
        let mut shunned = Vec::new();
        for _ in 0..MOST_COLLISIONS {
            self.cast_parents(request, step, kin, &references, &shunned)?;
            self.number(step);
            let collision = self.world.collision(step).filter(|_| request.role != Role::Refusal);
            let Some((target, identifier)) = collision else {
                return self.keep_coherent(step, &references);
            };
            let inputs = identifier.attributes.iter().filter_map(|part| change.targets[target.0].input(*part));
            let parents = inputs.filter(|input| references.contains(input)).filter_map(|input| step.parent(input));
            shunned.push(parents.max_by_key(|parent| !kin.contains(parent))?);
        }
        None
    }

    fn cast_parents(
        &mut self,
        request: &Request,
        step: &mut ChangeStep,
        kin: &[ObjectId],
        references: &[InputId],
        shunned: &[ObjectId],
    ) -> Option<()> {
        let change = &self.matrix()[request.change];
        let mut chosen: Vec<_> = request.choices.iter().filter_map(|(input, _)| step.parent(*input)).collect();
        for &id in references {
            let (input, fed) = (&change.inputs[id.0], change.fed_by(id).next());
            let entity = input.refers_to?;
            let mut excluded = [shunned, &chosen].concat();
            let mut starts_without = false;
            if let Some((target, reference)) = fed {
                let child = step.objects[target.0];
                if change.targets[target.0].effect == Effect::Create {
                    let cyclic =
                        entity == child.entity || !self.matrix().atlas().upward(entity, child.entity).is_empty();
                    starts_without = input.nullable && cyclic;
                } else {
                    excluded.extend(self.world.link(child, reference));
                    let is_below = |other: &ObjectId| self.world.lineage(&[*other]).contains(&child);
                    excluded.extend(self.world.living(entity).into_iter().filter(is_below));
                }
            }
            let near = [&chosen, kin].concat();
            let parent = if starts_without { None } else { self.find(entity, &near, &excluded, request.apart) };
            chosen.extend(parent);
            step.choices[id.0] = match parent {
                Some(parent) => Choice::Object(parent),
                None => input.nullable.then_some(Choice::ordinary(Value::Null))?,
            };
        }
        Some(())
    }

    /// Where a new parent would break a `same`, the object keeps the parents that it has.
    fn keep_coherent(&self, step: &mut ChangeStep, references: &[InputId]) -> Option<()> {
        for &input in references {
            if self.world.stays_coherent(step) {
                return Some(());
            }
            let (target, reference) = self.matrix()[step.change].fed_by(input).next()?;
            let current = self.world.link(step.objects[target.0], reference);
            step.choices[input.0] = current.map_or(step.choices[input.0].clone(), Choice::Object);
        }
        self.world.stays_coherent(step).then_some(())
    }

    /// A value that the planner can follow, for an input that writes what a guard or a filter looks at.
    fn state_for(&self, step: &ChangeStep, input: InputId) -> Option<Value> {
        let (matrix, change) = (self.matrix(), &self.matrix()[step.change]);
        let (target, attribute) = change.fed_by(input).find(|(_, fed)| !matrix.states(*fed).is_empty())?;
        let unique = matrix.identifiers(attribute.entity).iter().any(|one| one.attributes.last() == Some(&attribute));
        let (current, options) = (self.world.fact(step.objects[target.0], attribute), &change.inputs[input.0].options);
        let states = matrix.states(attribute).iter();
        let states =
            states.filter(|state| if options.is_empty() { !state.is_blank() } else { options.contains(state) });
        states.chain(options).find(|value| !unique && Fact::Is((*value).clone()) != current).cloned()
    }
}
