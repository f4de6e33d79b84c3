//! Spells steps by name, each as one line of TOML.

use super::spelling::{EFFECTS, input_names, lookups};
use crate::matrix::ReadId;
use crate::matrix::file::value;
use crate::plan::{ChangeStep, Choice, Moment, ObjectId, Role, Step};
use crate::registry::Application;
use crate::text::{Data, Node};

pub(super) fn entry(summary: &str, steps: &[String]) -> String {
    let steps: String = steps.iter().map(|step| format!("  {step},\n")).collect();
    format!("\n[[failure]]\n{}\nsteps = [\n{steps}]\n", Node::new("summary", summary))
}

pub(super) fn steps(app: &Application, steps: &[Step]) -> Vec<String> {
    let mut writer = Writer { app, steps, objects: Vec::new() };
    steps.iter().map(|step| Data::Table(writer.step(step)).to_string()).collect()
}

struct Writer<'w> {
    app: &'w Application,
    steps: &'w [Step],
    /// Objects are numbered as they appear, so that the same calls are the same text whichever case made them.
    objects: Vec<ObjectId>,
}

impl Writer<'_> {
    fn step(&mut self, step: &Step) -> Vec<Node> {
        match step {
            Step::Change(step) => self.change(step),
            Step::Read(step) => {
                let former = flag("former", step.moment == Moment::Former);
                self.read(step.read, "of", step.object).into_iter().chain(former).collect()
            }
            Step::Adopt { read, object } => self.read(*read, "adopts", *object),
            Step::Reopen => vec![Node::new("reopen", true)],
        }
    }

    fn read(&mut self, read: ReadId, key: &str, object: ObjectId) -> Vec<Node> {
        let matrix = &self.app.matrix;
        let is_twin = |other: &ReadId| *other != read && matrix[*other].function == matrix[read].function;
        let has_twin = matrix.reads_of(object.entity).iter().any(is_twin);
        let mut keys = vec![Node::new("read", matrix.name_of(read)), Node::new(key, self.object(object))];
        keys.extend(has_twin.then(|| Node::new("by", Data::list(lookups(matrix, read)))));
        keys
    }

    fn change(&mut self, step: &ChangeStep) -> Vec<Node> {
        let matrix = &self.app.matrix;
        let change = &matrix[step.change];
        let mut keys = vec![Node::new("call", matrix.name_of(step.change))];
        for (key, effect) in EFFECTS {
            let targets = change.targets().filter(|(_, target)| target.effect == effect);
            let objects: Vec<_> = targets.map(|(id, _)| self.object(step.objects[id.0])).collect();
            keys.extend(match objects.as_slice() {
                [] => None,
                [one] => Some(Node::new(key, one.as_str())),
                _ => Some(Node::new(key, Data::list(objects))),
            });
        }
        let inputs = input_names(change).into_iter().enumerate();
        let stated =
            inputs.filter(|(index, _)| step.choices[*index] != Choice::Omit || !change.inputs[*index].omittable);
        let with: Vec<_> = stated.map(|(index, name)| Node::new(name, self.choice(step, index))).collect();
        keys.extend((!with.is_empty()).then(|| Node::new("with", Data::Table(with))));
        keys.extend(flag("forbidden", step.role == Role::Refusal));
        keys.extend(flag("repeat", step.repeat));
        keys
    }

    fn choice(&mut self, step: &ChangeStep, index: usize) -> Data {
        let (matrix, generated) = (&self.app.matrix, || Data::tagged("generated", true));
        let attribute = self.app.binding(step.change).inputs[index].attribute;
        match &step.choices[index] {
            Choice::Exact { .. } if attribute.is_some_and(|attribute| matrix[attribute].unchecked) => generated(),
            Choice::Exact { value, awkward: true } => Data::tagged("awkward", value::write(value)),
            Choice::Exact { value, awkward: false } => value::write(value),
            Choice::Fresh => generated(),
            Choice::Omit => Data::tagged("omitted", true),
            Choice::Object(object) => Data::tagged("key_of", self.object(*object)),
            Choice::HeldBy(object) => Data::tagged("held_by", self.object(*object)),
            Choice::FormerlyHeldBy(object) => Data::tagged("formerly_held_by", self.object(*object)),
            Choice::Near(object) => Data::tagged("near", self.object(*object)),
            Choice::AsIn(serial) => {
                let earlier =
                    self.steps.iter().position(|one| matches!(one, Step::Change(one) if one.serial == *serial));
                earlier.map_or_else(generated, |position| Data::tagged("as_in_step", Data::Int(position as i128 + 1)))
            }
        }
    }

    /// `Order 2`
    fn object(&mut self, object: ObjectId) -> String {
        if !self.objects.contains(&object) {
            self.objects.push(object);
        }
        let earlier = self.objects.iter().take_while(|one| **one != object).filter(|one| one.entity == object.entity);
        format!("{} {}", self.app.matrix[object.entity].name, earlier.count() + 1)
    }
}

fn flag(key: &str, is_set: bool) -> Option<Node> {
    is_set.then(|| Node::new(key, true))
}
