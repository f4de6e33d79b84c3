//! Says in words what a tester does in a step, and what they should then see.

use edcyt_runtime::matrix::{AttributeId, Effect, InputId, Matrix, ReadForm, Source, TargetId};
use edcyt_runtime::plan::{Case, ChangeStep, Choice, Expected, Moment, ObjectId, ReadStep, Role, Sight, Step};

use crate::operation::Operation;
use crate::sentence::Sentence;

pub struct Wording<'m, 'c> {
    pub matrix: &'m Matrix,
    pub case: &'c Case,
}

impl Wording<'_, '_> {
    pub fn change(
        &self,
        step: &ChangeStep,
        id: TargetId,
        inputs: &[(InputId, &str)],
        knows_attributes: bool,
    ) -> Sentence {
        let (target, is_refusal) = (&self.matrix[(step.change, id)], step.role == Role::Refusal);
        let opening = match target.effect {
            effect if !is_refusal => Sentence::new(Operation::Change(effect).verb()),
            Effect::Create => Sentence::new("Try to create"),
            Effect::Update => Sentence::new("Try to update"),
            Effect::Delete => Sentence::new("Try to delete"),
        };
        let label = target.label.as_ref().map(|label| Sentence::new(" as ").name(label)).unwrap_or_default();
        let sentence = opening.words(" ").name(self.object(step.objects[id.0])).then(label).words(".");
        let sentence =
            sentence.list(" Enter ", inputs.iter().map(|(input, name)| self.entry(name, &step.choices[input.0])));
        if is_refusal {
            return sentence.words(" It must change nothing.");
        }
        let constants = target.assignments.iter().filter_map(|assignment| match &assignment.source {
            Source::Constant(value) if knows_attributes => Some(self.equation(assignment.attribute, value)),
            _ => None,
        });
        let sentence = sentence.list(" It sets ", constants);
        let is_awkward = step.choices.iter().any(|choice| matches!(choice, Choice::Exact { awkward: true, .. }));
        if is_awkward || step.repeat || self.matrix[step.change].may_refuse {
            return sentence.words(" If it is refused, nothing may change.");
        }
        sentence
    }

    /// Without a sight, the tester is left to know what to expect.
    pub fn read(&self, step: &ReadStep, sight: Option<&Sight>) -> Sentence {
        let object = |opening| Sentence::new(opening).name(self.object(step.object));
        let is_count = self.matrix[step.read].form == ReadForm::Count;
        match sight {
            None => object("Read ").words("."),
            Some(_) if step.moment == Moment::Former => object("Look ")
                .words(" up by the values from before its last change. Only its present ones may find it."),
            Some(Sight::Gone | Sight::FilteredOut) if is_count => object("Check that ").words(" is not counted."),
            Some(Sight::Influenced(position)) => {
                let sentence = Sentence::new("Check the effect of step ").number(position + 1).then(object(" on "));
                match self.matrix[step.read].shows.as_slice() {
                    [] => sentence.words("."),
                    shown => sentence.list(": ", shown.iter().map(|id| self.attribute(*id))),
                }
            }
            Some(Sight::Gone) => object("Check that ").words(" is not there."),
            Some(Sight::FilteredOut) => object("Check that the filter leaves out ").words("."),
            Some(Sight::Shown { attributes, if_matching }) => {
                let sentence = match step.role {
                    _ if is_count => object("Check that ").words(" is counted."),
                    _ if attributes.is_empty() => object("Check that ").words(" is there, as it was last left."),
                    Role::Setup => {
                        object("Note down ").list(": ", attributes.iter().map(|(id, _)| self.attribute(*id)))
                    }
                    _ => object("Check ").list(": ", attributes.iter().map(|(id, held)| self.expectation(*id, held))),
                };
                if *if_matching { sentence.words(" The filter may leave it out.") } else { sentence }
            }
        }
    }

    pub fn adopt(&self, object: ObjectId) -> Sentence {
        let entity = &self.matrix[object.entity].name;
        Sentence::new("Pick an existing ").name(entity).words(" as ").name(self.object(object)).words(".")
    }

    /// The value that a choice prescribes, if it does.
    pub fn value(&self, choice: &Choice) -> Option<String> {
        match choice {
            Choice::Exact { value, .. } => Some(value.to_string()),
            Choice::Object(object) => Some(self.object(*object)),
            _ => None,
        }
    }

    fn entry(&self, name: &str, choice: &Choice) -> Sentence {
        let like = |relation, object: &ObjectId| Sentence::named(name).words(relation).name(self.object(*object));
        match choice {
            Choice::Exact { .. } | Choice::Object(_) => {
                Sentence::named(format!("{name} = {}", self.value(choice).unwrap_or_default()))
            }
            Choice::Fresh | Choice::Omit => Sentence::new("a new ").name(name),
            Choice::HeldBy(object) => Sentence::new("the ").then(like(" of ", object)),
            Choice::FormerlyHeldBy(object) => Sentence::new("the former ").then(like(" of ", object)),
            Choice::Near(object) => Sentence::new("a new ").then(like(" that starts with that of ", object)),
            Choice::AsIn(serial) => {
                let is_it = |step: &Step| matches!(step, Step::Change(earlier) if earlier.serial == *serial);
                let position = self.case.steps.iter().position(is_it).unwrap_or_default();
                Sentence::new("the ").name(name).words(" of step ").number(position + 1)
            }
        }
    }

    fn expectation(&self, attribute: AttributeId, expected: &Expected) -> Sentence {
        match expected {
            Expected::Value(value) => self.equation(attribute, value),
            Expected::KeyOf(parent) => self.equation(attribute, self.object(*parent)),
            Expected::AsOf(position) => self.attribute(attribute).words(" from step ").number(position + 1),
            Expected::Unknown => self.attribute(attribute),
        }
    }

    fn equation(&self, attribute: AttributeId, value: impl std::fmt::Display) -> Sentence {
        Sentence::named(format!("{} = {value}", self.matrix[attribute].name))
    }

    fn attribute(&self, attribute: AttributeId) -> Sentence {
        Sentence::named(&self.matrix[attribute].name)
    }

    fn object(&self, object: ObjectId) -> String {
        let entity = &self.matrix[object.entity];
        if entity.singleton { entity.name.clone() } else { format!("{} {}", entity.name, object.number) }
    }
}
