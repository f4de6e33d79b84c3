//! Finds in today's matrix what a saved failure names.

use super::spelling::{EFFECTS, input_names, lookups};
use crate::matrix::file::value;
use crate::matrix::{Change, ChangeId, Matrix, ReadId};
use crate::plan::{ChangeStep, Choice, Moment, ObjectId, ReadStep, Role, Serial, Step};
use crate::registry::Application;
use crate::text::{Data, FileError, Node, quoted};
use crate::value::Value;

type Result<T> = std::result::Result<T, FileError>;

pub(super) fn steps(app: &Application, entry: &Node) -> Result<Vec<Step>> {
    entry.allow_keys(&["summary", "steps"])?;
    let reader = Reader { app, matrix: &app.matrix };
    // A step's number is its serial, which is how `as_in_step` finds it.
    entry.required("steps")?.items().iter().zip(1..).map(|(step, number)| reader.step(step, Serial(number))).collect()
}

struct Reader<'r> {
    app: &'r Application,
    matrix: &'r Matrix,
}

impl Reader<'_> {
    fn step(&self, step: &Node, serial: Serial) -> Result<Step> {
        match (step.get("call"), step.get("read"), step.get("adopts")) {
            (Some(function), ..) => self.change(step, function, serial).map(Step::Change),
            (_, Some(function), Some(object)) => {
                step.allow_keys(&["read", "adopts", "by"])?;
                let object = self.object(object)?;
                Ok(Step::Adopt { read: self.read(step, function, object)?, object })
            }
            (_, Some(function), None) => {
                step.allow_keys(&["read", "of", "by", "former"])?;
                let object = self.object(step.required("of")?)?;
                let moment = if step.flag("former")? { Moment::Former } else { Moment::Present };
                Ok(Step::Read(ReadStep { read: self.read(step, function, object)?, role: Role::Check, object, moment }))
            }
            _ if !step.flag("reopen")? => {
                Err(step.error("a step says nothing to do", "give it `call`, `read` or `reopen = true`"))
            }
            _ if self.app.support.reopens.is_empty() => {
                Err(step.error("it restarts the application, and nothing says how", "add an `#[edcyt::reopen]`"))
            }
            _ => step.allow_keys(&["reopen"]).map(|()| Step::Reopen),
        }
    }

    fn function<'n>(&self, name: &'n Node) -> Result<&'n str> {
        let (text, names) = (name.text()?, || self.matrix.functions().map(|(_, function)| function.name.as_str()));
        if names().any(|name| name == text) { Ok(text) } else { Err(name.unknown("function", text, names())) }
    }

    fn object(&self, node: &Node) -> Result<ObjectId> {
        let parts = node.text()?.rsplit_once(' ').and_then(|(name, number)| Some((name, number.parse::<u16>().ok()?)));
        let Some((name, number @ 1..)) = parts else { return Err(node.expected("an object, such as \"Order 1\"")) };
        match self.matrix.entities().find(|(_, entity)| entity.name == name) {
            Some((entity, _)) => Ok(ObjectId { entity, number: number.into() }),
            None => Err(node.unknown("entity", name, self.matrix.entities().map(|(_, entity)| entity.name.as_str()))),
        }
    }

    fn read(&self, step: &Node, function: &Node, object: ObjectId) -> Result<ReadId> {
        let (matrix, name) = (self.matrix, self.function(function)?);
        let by: Vec<_> = step.items_of("by").iter().map(Node::text).collect::<Result<_>>()?;
        let reads = matrix.reads_of(object.entity).iter().copied().filter(|read| matrix.name_of(*read) == name);
        reads.min_by_key(|read| lookups(matrix, *read) != by).ok_or_else(|| {
            function.error(format!("`{name}` is no read of `{}`", matrix[object.entity].name), "name one that is")
        })
    }

    fn change(&self, step: &Node, function: &Node, serial: Serial) -> Result<ChangeStep> {
        step.allow_keys(&["call", "creates", "updates", "deletes", "with", "forbidden", "repeat"])?;
        let (name, mut stated) = (self.function(function)?, Vec::new());
        for (key, effect) in EFFECTS {
            for object in step.items_of(key) {
                stated.push((effect, self.object(object)?));
            }
        }
        let objects_for = |change: &Change| {
            let (mut rest, mut objects) = (stated.clone(), Vec::new());
            for target in &change.targets {
                let found =
                    rest.iter().position(|(effect, one)| (*effect, one.entity) == (target.effect, target.entity));
                objects.push(rest.remove(found?).1);
            }
            rest.is_empty().then_some(objects)
        };
        let mut namesakes = self.matrix.changes().filter(|(id, _)| self.matrix.name_of(*id) == name);
        let (change, objects) =
            namesakes.find_map(|(id, change)| Some((id, objects_for(change)?))).ok_or_else(|| {
                let remedy = "make `creates`, `updates` and `deletes` agree with its clauses";
                function.error(format!("`{name}` does not act on these objects"), remedy)
            })?;
        let role = if step.flag("forbidden")? { Role::Refusal } else { Role::Change };
        let (choices, repeat) = (self.choices(step, change)?, step.flag("repeat")?);
        Ok(ChangeStep { change, role, objects, choices, serial, repeat })
    }

    fn choices(&self, step: &Node, change: ChangeId) -> Result<Vec<Choice>> {
        let (names, stated) = (input_names(&self.matrix[change]), step.entries_of("with")?);
        if let Some(stranger) = stated.iter().find(|one| !names.contains(&one.key)) {
            return Err(stranger.unknown("input", &stranger.key, names.iter().map(String::as_str)));
        }
        let choice = |(index, name): (usize, &String)| {
            let input = &self.matrix[change].inputs[index];
            match (stated.iter().find(|one| one.key == *name), input.refers_to) {
                (Some(node), _) => self.fitting(node, self.choice(node)?, change, index),
                (None, _) if input.omittable => Ok(Choice::Omit),
                (None, None) => Ok(Choice::Fresh),
                (None, Some(_)) if input.nullable => Ok(Choice::ordinary(Value::Null)),
                (None, Some(parent)) => Err(step.error(
                    format!("`{}` needs `{name}`", self.matrix.name_of(change)),
                    format!(
                        "create the parent first, and add `{name} = {{ key_of = \"{} 1\" }}`",
                        self.matrix[parent].name
                    ),
                )),
            }
        };
        names.iter().enumerate().map(choice).collect()
    }

    fn choice(&self, node: &Node) -> Result<Choice> {
        let constant = || value::read(node).map(Choice::ordinary);
        let Data::Table(entries) = &node.data else { return constant() };
        let [tagged] = entries.as_slice() else { return constant() };
        Ok(match tagged.key.as_str() {
            "awkward" => Choice::Exact { value: value::read(tagged)?, awkward: true },
            "generated" => Choice::Fresh,
            "omitted" => Choice::Omit,
            "key_of" => Choice::Object(self.object(tagged)?),
            "held_by" => Choice::HeldBy(self.object(tagged)?),
            "formerly_held_by" => Choice::FormerlyHeldBy(self.object(tagged)?),
            "near" => Choice::Near(self.object(tagged)?),
            "as_in_step" => Choice::AsIn(Serial(tagged.number(1, u32::MAX.into())? as u32)),
            _ => return constant(),
        })
    }

    /// A choice that the annotations now rule out could make a correct application fail.
    fn fitting(&self, node: &Node, choice: Choice, change: ChangeId, index: usize) -> Result<Choice> {
        let (input, spec) = (&self.matrix[change].inputs[index], &self.app.binding(change).inputs[index]);
        let misfit = |cause: &str, remedy: &str| Err(node.error(format!("{} {cause}", quoted(&node.key)), remedy));
        // As a file has them, since a struct that was read from one has no name.
        let is_listed = |value: &Value| {
            spec.values.as_ref().is_none_or(|all| all.iter().any(|one| value::write(one) == value::write(value)))
        };
        match (&choice, input.refers_to) {
            (Choice::Omit | Choice::AsIn(_), _) => Ok(choice),
            (Choice::Exact { value, .. }, _) if value.is_null() && input.nullable => Ok(choice),
            (Choice::Object(object), Some(parent)) if object.entity == parent => Ok(choice),
            (Choice::Object(_) | Choice::Exact { .. }, Some(parent)) => {
                let parent = &self.matrix[parent].name;
                misfit(&format!("refers to a `{parent}`"), &format!("write `{{ key_of = \"{parent} 1\" }}`"))
            }
            (Choice::Object(_), None) => misfit("is no reference", "write a value"),
            (Choice::Exact { value, .. }, None) if !is_listed(value) => {
                misfit("has a value that its `values` leave out", "write one that they list")
            }
            (Choice::HeldBy(holder) | Choice::FormerlyHeldBy(holder) | Choice::Near(holder), _)
                if spec.attribute.is_none_or(|attribute| attribute.entity != holder.entity) =>
            {
                misfit("is no attribute of that object", "write `{ generated = true }`")
            }
            _ => Ok(choice),
        }
    }
}
