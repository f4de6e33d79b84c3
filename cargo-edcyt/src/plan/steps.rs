//! A planned case by names and numbers: what every format is written from.

use edcyt_runtime::matrix::{ChangeId, EntityId, InputId, Matrix, ReadId, TargetId};
use edcyt_runtime::plan::{self, Case, ChangeStep, Choice, Family, ObjectId, Role, Sight, Step};

use super::wording::Wording;
use crate::operation::{Operation, REOPEN};
use crate::sentence::Sentence;

pub struct PlannedCase {
    pub case: Case,
    pub entity: EntityId,
    pub level: &'static str,
    /// A baseline knows no attributes, so its steps name none.
    pub knows_attributes: bool,
}

pub struct WrittenCase<'m> {
    pub entity: &'m str,
    pub name: String,
    pub level: &'static str,
    pub family: Family,
    pub steps: Vec<WrittenStep<'m>>,
}

/// What one call does to one object. A call with several targets gives several, under one number.
pub struct WrittenStep<'m> {
    pub number: usize,
    pub function: &'m str,
    /// A restart has none.
    pub subject: Option<Subject<'m>>,
    pub role: Role,
    /// What the tester enters.
    pub set: Vec<Entry<'m>>,
    /// The attributes to look at.
    pub check: Vec<&'m str>,
    pub instruction: Sentence,
}

#[derive(Clone, Copy)]
pub struct Subject<'m> {
    pub operation: Operation,
    pub entity: &'m str,
    pub object: usize,
}

pub struct Entry<'m> {
    /// The attribute, or the input where it feeds none.
    pub name: &'m str,
    /// Where the plan prescribes it: a constant, or an object such as `Customer 1`.
    pub value: Option<String>,
}

impl<'m> WrittenCase<'m> {
    pub fn new(matrix: &'m Matrix, &PlannedCase { ref case, entity, level, knows_attributes }: &PlannedCase) -> Self {
        let writer = Writer { matrix, wording: Wording { matrix, case } };
        let mut sights = if knows_attributes { plan::forecast(matrix, case) } else { Default::default() };
        let mut steps = Vec::new();
        for (position, step) in case.steps.iter().enumerate() {
            let number = position + 1;
            match step {
                Step::Change(step) => {
                    let mut targets: Vec<_> = matrix[step.change].targets().map(|(id, _)| id).collect();
                    targets.sort_by_key(|target| step.objects[target.0].entity == entity);
                    steps.extend(
                        targets.iter().map(|target| writer.change(number, step, *target, &targets, knows_attributes)),
                    );
                }
                Step::Read(step) => {
                    let sight = sights.remove(&position);
                    let instruction = writer.wording.read(step, sight.as_ref());
                    let mut written = writer.read(number, step.read, step.object, step.role, instruction);
                    if matches!(sight, Some(Sight::Shown { .. } | Sight::Influenced(_))) {
                        let shown = matrix[step.read].shows.iter().map(|id| &matrix[*id]).filter(|one| !one.unchecked);
                        written.check.extend(shown.map(|attribute| attribute.name.as_str()));
                    }
                    steps.push(written);
                }
                Step::Adopt { read, object } => {
                    steps.push(writer.read(number, *read, *object, Role::Setup, writer.wording.adopt(*object)));
                }
                Step::Reopen => {
                    let instruction = Sentence::new("Restart the application.");
                    steps.push(WrittenStep::new(number, REOPEN, None, Role::Setup, instruction));
                }
            }
        }
        Self { entity: &matrix[entity].name, name: case.name.clone(), level, family: case.family, steps }
    }
}

impl<'m> WrittenStep<'m> {
    fn new(number: usize, function: &'m str, subject: Option<Subject<'m>>, role: Role, instruction: Sentence) -> Self {
        Self { number, function, subject, role, set: Vec::new(), check: Vec::new(), instruction }
    }
}

struct Writer<'m, 'c> {
    matrix: &'m Matrix,
    wording: Wording<'m, 'c>,
}

impl<'m> Writer<'m, '_> {
    fn subject(&self, operation: Operation, object: ObjectId) -> Option<Subject<'m>> {
        Some(Subject { operation, entity: &self.matrix[object.entity].name, object: object.number })
    }

    fn read(
        &self,
        number: usize,
        read: ReadId,
        object: ObjectId,
        role: Role,
        instruction: Sentence,
    ) -> WrittenStep<'m> {
        WrittenStep::new(number, self.matrix.name_of(read), self.subject(Operation::Read, object), role, instruction)
    }

    fn change(
        &self,
        number: usize,
        step: &ChangeStep,
        target: TargetId,
        order: &[TargetId],
        knows_attributes: bool,
    ) -> WrittenStep<'m> {
        let is_shown = |input: InputId| match step.choices[input.0] {
            Choice::Omit => false,
            Choice::Object(_) => true,
            _ => knows_attributes,
        };
        let all = self.matrix[step.change].inputs().map(|(id, _)| id).filter(|input| is_shown(*input));
        let named = all.filter_map(|input| Some((input, self.input_name(step.change, input, target, order)?)));
        let inputs: Vec<_> = named.collect();
        let entry =
            |&(input, name): &(InputId, &'m str)| Entry { name, value: self.wording.value(&step.choices[input.0]) };
        let subject =
            self.subject(Operation::Change(self.matrix[(step.change, target)].effect), step.objects[target.0]);
        let instruction = self.wording.change(step, target, &inputs, knows_attributes);
        let written = WrittenStep::new(number, self.matrix.name_of(step.change), subject, step.role, instruction);
        WrittenStep { set: inputs.iter().map(entry).collect(), ..written }
    }

    /// What an input is called on this target's line, if it belongs there. One that feeds no target is on the last.
    fn input_name(&self, change: ChangeId, input: InputId, target: TargetId, order: &[TargetId]) -> Option<&'m str> {
        let change = &self.matrix[change];
        match change.fed_by(input).next() {
            Some((fed, attribute)) => (fed == target).then(|| self.matrix[attribute].name.as_str()),
            None => (order.last() == Some(&target)).then(|| change.inputs[input.0].name.as_str()),
        }
    }
}
