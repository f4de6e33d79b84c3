//! Writes what the review of a designer's cases found.

use std::collections::BTreeSet;
use std::path::Path;

use edcyt_runtime::matrix::{EntityId, Matrix};
use edcyt_runtime::plan::review::{self, Finding, Obstacle};
use edcyt_runtime::plan::{ChangeStep, Choice};
use edcyt_runtime::text::quoted;

use super::calls::Resolved;
use super::operations;
use crate::output::{Answer, counted};

pub fn write(answer: &mut Answer, matrix: &Matrix, path: &Path, cases: &[Resolved]) {
    let (mut covered, mut blocked, mut unchecked) = (BTreeSet::new(), 0, 0);
    for case in cases {
        let review = review::review(matrix, &case.calls);
        covered.extend(review.covered);
        for (position, finding) in review.findings {
            let function = case.calls[position].meanings.first().map(|meaning| quoted(matrix.name_of(meaning.way)));
            let step = format!("Step {} of {}, {},", position + 1, quoted(&case.name), function.unwrap_or_default());
            let (headline, advice) = match finding {
                Finding::Blocked { obstacle, repair } => {
                    blocked += 1;
                    let advice = repair.map_or("none: no sequence of functions allows it here".to_owned(), |steps| {
                        insertion(matrix, &steps)
                    });
                    (
                        format!("error: {step} cannot be performed: {}.", reason(matrix, &obstacle)),
                        format!("repair: {advice}"),
                    )
                }
                Finding::Unchecked { by } => {
                    unchecked += 1;
                    let advice = format!("help: follow it with {}", quoted(matrix.name_of(by)));
                    (format!("warning: {step} is followed by no read that shows what it did."), advice)
                }
            };
            let line = case.lines[position].map(|line| format!(":{line}")).unwrap_or_default();
            for line in [headline, format!("  --> {}{line}", path.display()), format!("  {advice}"), String::new()] {
                answer.line(line);
            }
        }
    }

    let all = operations::all(matrix).count();
    let mut uncovered: Vec<_> = operations::all(matrix).filter(|one| !covered.contains(&one.way)).collect();
    uncovered.sort_by_key(|one| one.entity);
    if !uncovered.is_empty() {
        answer.line("No case performs these operations:");
        for column in uncovered.chunk_by(|one, other| one.entity == other.entity) {
            let names = column.iter().map(|one| format!("{} ({})", matrix.name_of(one.way), one.operation.letter()));
            answer.line(format_args!("  {}: {}", matrix[column[0].entity].name, names.collect::<Vec<_>>().join(", ")));
        }
        answer.line("");
    }
    answer.line(format_args!(
        "{}, {}: {blocked} cannot be performed, {unchecked} unchecked. {} of {} covered.",
        counted(cases.len(), "case"),
        counted(cases.iter().map(|case| case.calls.len()).sum(), "step"),
        all - uncovered.len(),
        counted(all, "operation"),
    ));
    answer.found_fault |= blocked > 0 || !uncovered.is_empty();
}

fn reason(matrix: &Matrix, obstacle: &Obstacle) -> String {
    let name = |entity: &EntityId| quoted(&matrix[*entity].name);
    match obstacle {
        Obstacle::Missing(entity) => format!("the {} that it needs has not been created", name(entity)),
        Obstacle::Deleted(entity) => format!("the {} that it needs has been deleted", name(entity)),
        Obstacle::Guard(guard) => format!("{} does not hold", quoted(&matrix.spell(guard))),
        Obstacle::Referred(entity) => format!("what it deletes is still referred to by {}", name(entity)),
        Obstacle::Conflict => "the objects that it needs cannot be had together, or a unique value is taken".to_owned(),
    }
}

/// Names the values too, where the repair depends on them.
fn insertion(matrix: &Matrix, steps: &[ChangeStep]) -> String {
    let spell = |step: &ChangeStep| {
        let values = matrix[step.change].inputs.iter().zip(&step.choices).filter_map(|(input, choice)| match choice {
            Choice::Exact { value, .. } => Some(format!("{} = {value}", input.name)),
            _ => None,
        });
        match values.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => quoted(matrix.name_of(step.change)),
            values => format!("{} with {values}", quoted(matrix.name_of(step.change))),
        }
    };
    match steps.iter().map(spell).collect::<Vec<_>>().join(", then ") {
        none if none.is_empty() => "use another of the case's objects".to_owned(),
        steps => format!("before it, insert {steps}"),
    }
}
