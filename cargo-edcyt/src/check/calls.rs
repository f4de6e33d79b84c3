//! Finds the operations of the matrix that a designer's steps mean.

use edcyt_runtime::light::Map;
use edcyt_runtime::matrix::{ChangeId, Effect, EntityId, FunctionId, InputId, Matrix, TargetId, Way};
use edcyt_runtime::plan::ObjectId;
use edcyt_runtime::plan::review::{Call, Given, Meaning};
use edcyt_runtime::text::{FileError, quoted};
use edcyt_runtime::value::Value;

use super::cases::{Case, Step};
use super::operations::{Index, Performed};
use crate::names::{self, constant, folded};
use crate::operation::{Operation, REOPEN, ROLES};

/// Each step of a case is judged among all of the case's objects, so the work grows with the product of these.
const MOST_STEPS: usize = 100_000;
const MOST_CREATES: usize = 500;

pub struct Resolved {
    pub name: String,
    pub calls: Vec<Call>,
    /// For each call, the line on which it starts.
    pub lines: Vec<Option<usize>>,
}

pub fn resolve(index: &mut Index<'_>, case: Case) -> Result<Resolved, FileError> {
    let (matrix, mut calls, mut lines, mut creates) = (index.matrix, Vec::<Call>::new(), Vec::new(), 0);
    for (number, step) in (1..).zip(&case.steps) {
        let placed = |error: FileError| match step.line {
            Some(line) => error.at_line(line),
            None => {
                FileError::new(format!("{}, in step {number} of {}", error.cause, quoted(&case.name)), error.remedy)
            }
        };
        let call = call(index, step).map_err(placed)?;
        match calls.last_mut().and_then(|last| Some((joined(matrix, last, &call)?, last))) {
            Some((joined, last)) => *last = joined,
            None => {
                creates += usize::from(call.meanings.first().is_some_and(|meaning| is_create(matrix, meaning)));
                calls.push(call);
                lines.push(step.line);
            }
        }
        if calls.len() > MOST_STEPS || creates > MOST_CREATES {
            let cause =
                format!("{} passes the limit of {MOST_STEPS} steps or {MOST_CREATES} creates", quoted(&case.name));
            return Err(FileError { line: step.line, ..FileError::new(cause, "split it into several cases") });
        }
    }
    calls.shrink_to_fit();
    Ok(Resolved { name: case.name, calls, lines })
}

fn is_create(matrix: &Matrix, meaning: &Meaning) -> bool {
    match meaning.way {
        Way::Change(change) => matrix[change].targets.iter().any(|target| target.effect == Effect::Create),
        Way::Read(_) => false,
    }
}

/// A call with several targets is written as one step for each. This adds the next of them to the call so far.
fn joined(matrix: &Matrix, call: &Call, next: &Call) -> Option<Call> {
    let join = |earlier: &Meaning| {
        let Way::Change(change) = earlier.way else { return None };
        let is_other_target = |later: &&Meaning| {
            let entity = |target| matrix[(change, target)].entity;
            let number = later.numbers.get(&later.focus);
            let is_taken = |(target, known): (&TargetId, &usize)| {
                *target == later.focus || (entity(*target) == entity(later.focus) && Some(known) == number)
            };
            later.way == earlier.way && number.is_some() && !earlier.numbers.iter().any(is_taken)
        };
        let mut joined = next.meanings.iter().find(is_other_target).filter(|_| !earlier.numbers.is_empty())?.clone();
        joined.numbers.extend(earlier.numbers.clone());
        joined.inputs.extend(earlier.inputs.iter().cloned());
        Some(joined)
    };
    call.meanings.iter().find_map(join).map(|meaning| Call { meanings: vec![meaning], role: next.role })
}

fn call(index: &mut Index<'_>, step: &Step) -> Result<Call, FileError> {
    let matrix = index.matrix;
    let role = step.role.as_deref().map(|name| names::find("role", name, ROLES.into_iter())).transpose()?;
    let function = match index.function(&step.function) {
        Err(_) if folded(&step.function) == REOPEN => return Ok(Call { meanings: Vec::new(), role }),
        found => found?,
    };
    let entity = step.entity.as_deref().map(|name| names::entity(matrix, name)).transpose()?;
    let spellings = Operation::ALL.into_iter().flat_map(|known| [(known, known.letter()), (known, known.verb())]);
    let spellings = spellings.chain([(Operation::Read, "B")]);
    let operation = step.op.as_deref().map(|name| names::find("operation", name, spellings)).transpose()?;

    let mut found = index.operations(function).to_vec();
    found.retain(|one| {
        entity.is_none_or(|entity| one.entity == entity) && operation.is_none_or(|stated| one.operation == stated)
    });
    if found.is_empty() {
        // An R that the function performs on its way is in the matrix, but is no call of its own.
        if operation != Some(Operation::Read) || !entity.is_some_and(|entity| index.reads(function, entity)) {
            return Err(absent(index, function, entity, operation));
        }
        found = index.operations(function).to_vec();
    }
    let meaning = |Performed { way, target, entity: own, .. }| {
        let is_own = entity.is_none_or(|stated| stated == own);
        let numbers = Map::from_iter(step.object.filter(|_| is_own).map(|number| (target, number)));
        let inputs = match way {
            Way::Change(change) => inputs(matrix, change, target, step)?,
            Way::Read(_) => Vec::new(),
        };
        Ok(Meaning { way, focus: target, numbers, inputs })
    };
    let (mut meanings, mut first_error) = (Vec::with_capacity(found.len()), None);
    for read in found.into_iter().map(meaning) {
        match read {
            Ok(meaning) => meanings.push(meaning),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    first_error.filter(|_| meanings.is_empty()).map_or(Ok(Call { meanings, role }), Err)
}

fn absent(
    index: &Index<'_>,
    function: FunctionId,
    entity: Option<EntityId>,
    operation: Option<Operation>,
) -> FileError {
    let matrix = index.matrix;
    let name = |entity: EntityId| quoted(&matrix[entity].name);
    let has: Vec<_> = index
        .operations(function)
        .iter()
        .map(|one| format!("{} on {}", one.operation.letter(), name(one.entity)))
        .collect();
    let (letter, place) =
        (operation.map_or("operation", Operation::letter), entity.map(|id| format!(" on {}", name(id))));
    let cause = format!("{} has no {letter}{}", quoted(&matrix[function].name), place.unwrap_or_default());
    FileError::new(
        cause,
        if has.is_empty() { "fill in its row of the matrix".to_owned() } else { format!("it has {}", has.join(", ")) },
    )
}

fn inputs(matrix: &Matrix, id: ChangeId, target: TargetId, step: &Step) -> Result<Vec<(InputId, Given)>, FileError> {
    let (change, target) = (&matrix[id], &matrix[(id, target)]);
    let mut inputs = Vec::new();
    for (name, value) in &step.set {
        let attributes = target.written().map(|attribute| (target.input(attribute), matrix[attribute].name.as_str()));
        let others = change.inputs().map(|(id, input)| (Some(id), input.name.as_str()));
        // What the function sets by itself may be mentioned, but is not the tester's to choose.
        let (Some(input), Some(value)) = (names::find("input", name, attributes.chain(others))?, value) else {
            continue;
        };
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        inputs.push((input, given(matrix, id, input, &text)?));
    }
    Ok(inputs)
}

fn given(matrix: &Matrix, change: ChangeId, input: InputId, text: &str) -> Result<Given, FileError> {
    let (declared, bare) = (&matrix[change].inputs[input.0], text.trim_matches(['"', '\'', '“', '”']));
    if ["None", "none", "null"].contains(&text) {
        return Ok(Given::Value(Value::Null));
    }
    if let Some(entity) = declared.refers_to {
        let number =
            bare.rsplit(' ').next().and_then(|last| last.parse().ok()).or(matrix[entity].singleton.then_some(1));
        let remedy = || format!("write it as in {}", quoted(&format!("{} 1", matrix[entity].name)));
        let number = number.ok_or_else(|| FileError::new(format!("{} names no object", quoted(text)), remedy()))?;
        return Ok(Given::Object(ObjectId { entity, number }));
    }
    let states = matrix[change].fed_by(input).flat_map(|(_, attribute)| matrix.states(attribute));
    let known: Vec<_> = states.chain(&declared.options).collect();
    let is_alike = |value: &&&Value| matches!(value, Value::Text(known) if known.to_lowercase() == bare.to_lowercase());
    let found = known.iter().find(|value| value.to_string() == text).or_else(|| known.iter().find(is_alike));
    Ok(Given::Value(
        found.map_or_else(|| if bare == text { constant(text) } else { Value::text(bare) }, |value| (*value).clone()),
    ))
}
