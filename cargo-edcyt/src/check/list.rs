//! Test cases as plain text: one function to a line, or a whole case, as in `Refund: place, pay, refund`.

use std::collections::HashSet;

use edcyt_runtime::matrix::Matrix;

use super::cases::{Case, Step};
use crate::names::folded;

/// A title or an empty line starts a case. Some of the cases may have no steps.
pub fn cases(text: &str, matrix: &Matrix) -> Vec<Case> {
    // A function's own name may hold the punctuation that structures a list.
    let functions: HashSet<_> = matrix.functions().map(|(_, function)| folded(&function.name)).collect();
    let is_function = |name: &str| functions.contains(&folded(name));
    let (mut cases, mut case) = (Vec::new(), Case::default());
    for (number, line) in (1..).zip(text.lines()) {
        let line = without_bullet(line.trim());
        let (title, names) = if is_function(line) { (None, vec![line]) } else { split(line) };
        if title.is_some() || (names.len() != 1 && !case.steps.is_empty()) {
            cases.push(std::mem::take(&mut case));
        }
        case.name.extend(title);
        for name in &names {
            let (function, op) = with_operation(name).filter(|_| !is_function(name)).unzip();
            let (function, op) = (function.unwrap_or(name).to_owned(), op.map(str::to_owned));
            case.steps.push(Step { function, op, line: Some(number), ..Step::default() });
        }
        if names.len() > 1 {
            cases.push(std::mem::take(&mut case));
        }
    }
    cases.push(case);
    cases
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
