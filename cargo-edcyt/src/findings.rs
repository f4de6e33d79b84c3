//! What is wrong with a matrix file, in the terms of that file.

use edcyt_runtime::matrix::checks::{self, Findings};
use edcyt_runtime::matrix::{Check, Problem};
use edcyt_runtime::plan;
use edcyt_runtime::text::FileError;

use crate::matrix_file::MatrixFile;

/// The static checks and the functions that no sequence reaches, as the settings weigh them.
pub fn of(file: &MatrixFile) -> Result<Findings, FileError> {
    file.matrix.entities().try_for_each(|(entity, _)| file.refuse_crowded(entity))?;
    let mut problems = checks::problems(&file.matrix);
    for (entity, _) in file.matrix.entities() {
        problems.extend(plan::unreached(&file.matrix, entity));
    }
    Ok(file.settings()?.checks.split(tidied(file, problems)))
}

/// Each problem once, in the order of the file. A spreadsheet's owner has no annotation to add, so gets another remedy.
pub fn tidied(file: &MatrixFile, mut problems: Vec<Problem>) -> Vec<Problem> {
    problems
        .sort_by(|one, other| (&one.place, one.check, &one.message).cmp(&(&other.place, other.check, &other.message)));
    problems.dedup_by(|one, other| one.message == other.message);
    for problem in problems.iter_mut().filter(|_| file.is_spreadsheet) {
        if let Some(remedy) = spreadsheet_remedy(problem.check) {
            remedy.clone_into(&mut problem.remedy);
        }
    }
    problems
}

fn spreadsheet_remedy(check: Check) -> Option<&'static str> {
    Some(match check {
        Check::NeverCreated => "put a C in the row of the function that does",
        Check::NeverRead => "put an R in the row of the function that does",
        Check::NeverUpdated => "put a U in the row of the function that does, if there is one",
        Check::NeverDeleted => "put a D in the row of the function that does, if there is one",
        Check::AttributeNeverRead | Check::UnseenUpdate | Check::UnseenInfluence => {
            "check the spelling, or add it to a function that shows it, as in `R(status)`"
        }
        Check::AttributeNeverWritten => "check the spelling, or add it to a function that writes it, as in `U(status)`",
        Check::TwoBestReads => "keep the B of the one that is closest to the stored data, and make the others R",
        Check::UnreachableFunction | Check::UnreachableState => {
            "give the entity a C, and state the values that lead to the `when`, as in `C(status = open)` and \
             `U(status = paid)`"
        }
        _ => return None,
    })
}
