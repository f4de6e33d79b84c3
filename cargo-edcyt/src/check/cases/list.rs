//! Test cases as plain text: one function to a line, or a whole case, as in `Refund: place, pay, refund`.

use std::collections::HashSet;

use edcyt_runtime::matrix::Matrix;
use edcyt_runtime::text::FileError;

use super::written::{Case, Step};
use crate::names::folded;

/// Over all cases. No other kind of file can hold more.
const MOST_STEPS: usize = 1_000_000;

/// A title or an empty line starts a case.
pub fn cases(text: &str, matrix: &Matrix) -> Result<Vec<Case>, FileError> {
    // A function's own name may hold the punctuation that structures a list.
    let functions: HashSet<_> = matrix.functions().map(|(_, function)| folded(&function.name)).collect();
    let is_function = |name: &str| functions.contains(&folded(name));
    let (mut cases, mut case, mut steps) = (Vec::new(), Case::default(), 0);
    for (number, line) in (1..).zip(text.lines()) {
        let line = without_bullet(line.trim());
        let (title, names) = if is_function(line) { (None, vec![line]) } else { split(line) };
        steps += names.len();
        if steps > MOST_STEPS {
            let cause = format!("the limit of {MOST_STEPS} steps in a file is passed here");
            return Err(FileError::new(cause, "split the file").at_line(number));
        }
        if title.is_some() || (names.len() != 1 && !case.steps.is_empty()) {
            finish(&mut case, &mut cases);
        }
        case.name.extend(title);
        for name in &names {
            let (function, op) = with_operation(name).filter(|_| !is_function(name)).unzip();
            let (function, op) = (function.unwrap_or(name).to_owned(), op.map(str::to_owned));
            case.steps.push(Step { function, op, line: Some(number), ..Step::default() });
        }
        if names.len() > 1 {
            finish(&mut case, &mut cases);
        }
    }
    finish(&mut case, &mut cases);
    Ok(cases)
}

fn finish(case: &mut Case, cases: &mut Vec<Case>) {
    let mut finished = std::mem::take(case);
    finished.steps.shrink_to_fit();
    cases.extend((!finished.steps.is_empty()).then_some(finished));
}

/// The title and the steps on a line.
fn split(line: &str) -> (Option<&str>, Vec<&str>) {
    if let Some(title) = line.strip_prefix('#').or(line.strip_suffix(':')) {
        return (Some(title.trim_matches(['#', ' '])), Vec::new());
    }
    let (title, list) = line.split_once(": ").unzip();
    let names = list.unwrap_or(line).split([',', ';', '\t', '→']).flat_map(|part| part.split("->"));
    (title, names.map(|name| name.trim().trim_matches(['"', '`'])).filter(|name| !name.is_empty()).collect())
}

/// `edit (R)`
fn with_operation(step: &str) -> Option<(&str, &str)> {
    let (function, operation) = step.strip_suffix(')')?.rsplit_once('(')?;
    Some((function.trim(), operation.trim()))
}

/// Drops `1.`, `2)`, `-` or `*` from the start of a line.
fn without_bullet(line: &str) -> &str {
    let unnumbered = line.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let marks: &[char] = if unnumbered.len() < line.len() { &['.', ')'] } else { &['-', '*', '•'] };
    unnumbered.strip_prefix(marks).map_or(line, str::trim_start)
}
