//! How large a plan may be.

use edcyt_runtime::matrix::{EntityId, Matrix};
use edcyt_runtime::plan::{Case, Plan, Step};
use edcyt_runtime::text::{FileError, quoted};

/// A person follows a few hundred in a day, and a spreadsheet holds about this many rows.
const MOST_STEPS: usize = 1_000_000;
/// The attributes that the steps of one case name. A case is held in words until it is printed.
const MOST_MENTIONS: usize = 2_000_000;
/// Of one entity. `FULL` plans every pair of them.
const MOST_CHANGES_AT_FULL: usize = 100;

pub fn refuse_many_changes(matrix: &Matrix, entity: EntityId) -> Result<(), FileError> {
    if matrix.changes_of(entity).len() <= MOST_CHANGES_AT_FULL {
        return Ok(());
    }
    let cause =
        format!("{} passes the limit of {MOST_CHANGES_AT_FULL} changes at `FULL`", quoted(&matrix[entity].name));
    Err(FileError::new(cause, "choose a lower level, such as `--level NRI`"))
}

/// Of all that has been planned so far.
#[derive(Default)]
pub struct Size {
    steps: usize,
}

impl Size {
    pub fn add(&mut self, matrix: &Matrix, entity: EntityId, plan: &Plan) -> Result<(), FileError> {
        self.steps += plan.cases.iter().map(|case| case.steps.len()).sum::<usize>();
        if self.steps > MOST_STEPS {
            let cause = format!("the plan passes the limit of {MOST_STEPS} steps at {}", quoted(&matrix[entity].name));
            return Err(FileError::new(cause, "choose a lower `--level`, or one `--entity`"));
        }
        match plan.cases.iter().find(|case| mentions(matrix, case) > MOST_MENTIONS) {
            Some(case) => Err(FileError::new(
                format!("{} passes the limit of {MOST_MENTIONS} attributes to enter or check", quoted(&case.name)),
                "choose a lower `--level`",
            )),
            None => Ok(()),
        }
    }
}

fn mentions(matrix: &Matrix, case: &Case) -> usize {
    let of_step = |step: &Step| match step {
        Step::Change(step) => matrix[step.change].targets.iter().map(|target| target.assignments.len()).sum(),
        Step::Read(step) => matrix[step.read].shows.len(),
        Step::Adopt { .. } | Step::Reopen => 0,
    };
    case.steps.iter().map(of_step).sum()
}
