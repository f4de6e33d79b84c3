//! Runs a case on the model, and spells it for people.

use edcyt_runtime::matrix::Matrix;
use edcyt_runtime::plan::{Case, ChangeStep, Choice, Moment, ObjectId, ReadStep, Role, Step};

use crate::model::{Model, Objection};

/// A change, with all that follows it up to the next.
pub struct Event<'m> {
    pub step: ChangeStep,
    pub before: Model<'m>,
    pub after: Model<'m>,
    pub objections: Vec<Objection>,
    pub reads: Vec<ReadStep>,
    pub reopens: bool,
}

impl Event<'_> {
    pub fn name(&self) -> &str {
        self.after.matrix.name_of(self.step.change)
    }

    /// Its name, after `+` for set-up, `~` for a repair or `!` for a refusal.
    pub fn marked(&self) -> String {
        let mark = match self.step.role {
            Role::Setup => "+",
            Role::Repair => "~",
            Role::Refusal => "!",
            Role::Change | Role::Check => "",
        };
        format!("{mark}{}", self.name())
    }

    /// The first target.
    pub fn object(&self) -> ObjectId {
        self.step.objects[0]
    }

    pub fn is_checked(&self) -> bool {
        matches!(self.step.role, Role::Change | Role::Repair)
    }

    /// The names of the reads that ask for this object.
    pub fn reads_of(&self, object: ObjectId) -> Vec<&str> {
        self.reads.iter().filter(|one| one.object == object).map(|one| self.after.matrix.name_of(one.read)).collect()
    }
}

pub fn events<'m>(matrix: &'m Matrix, case: &Case) -> Vec<Event<'m>> {
    let (mut model, mut events) = (Model::new(matrix), Vec::<Event<'m>>::new());
    for step in &case.steps {
        match (step, events.last_mut()) {
            (Step::Change(step), _) => {
                let (after, objections) = (model.after(step), model.attempt(step).1);
                let before = std::mem::replace(&mut model, after.clone());
                events.push(Event { step: step.clone(), before, after, objections, reads: Vec::new(), reopens: false });
            }
            (Step::Adopt { object, .. }, _) => model.insert(*object),
            (Step::Read(read), Some(event)) => event.reads.push(*read),
            (Step::Reopen, Some(event)) => event.reopens = true,
            (Step::Read(_) | Step::Reopen, None) => {}
        }
    }
    events
}

/// The case's changes by name, each with its mark.
pub fn outline(matrix: &Matrix, case: &Case) -> String {
    events(matrix, case).iter().map(Event::marked).collect::<Vec<_>>().join(" ")
}

/// One line for each change, with its reads.
pub fn spell(matrix: &Matrix, case: &Case) -> String {
    let object = |object: &ObjectId| format!("{}#{}", matrix[object.entity].name, object.number);
    let choice = |choice: &Choice| match choice {
        Choice::Exact { value, .. } => value.to_string().chars().take(12).collect(),
        Choice::Object(one) => object(one),
        Choice::HeldBy(one) => format!("as {}", object(one)),
        Choice::FormerlyHeldBy(one) => format!("as {} was", object(one)),
        Choice::Near(one) => format!("near {}", object(one)),
        Choice::AsIn(serial) => format!("as in {}", serial.0),
        Choice::Omit => "-".to_owned(),
        Choice::Fresh => "new".to_owned(),
    };
    let step = |step: &Step| match step {
        Step::Change(step) => {
            let parts: Vec<_> = step.objects.iter().map(object).chain(step.choices.iter().map(choice)).collect();
            format!("\n{:3} {:?} {}({}):", step.serial.0, step.role, matrix.name_of(step.change), parts.join(", "))
        }
        Step::Read(step) => {
            let former = if step.moment == Moment::Former { " as it was" } else { "" };
            format!(" {}({}{former})", matrix.name_of(step.read), object(&step.object))
        }
        Step::Adopt { object: adopted, .. } => format!(" adopt({})", object(adopted)),
        Step::Reopen => " reopen".to_owned(),
    };
    format!("\n{}{}", case.name, case.steps.iter().map(step).collect::<String>())
}
