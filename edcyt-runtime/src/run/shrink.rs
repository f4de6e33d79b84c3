//! Makes a failing case as short and as plain as it can be while it fails the same way.
//!
//! Any step may be removed: one that loses its object or its guard is skipped, and drops out with it.

use super::fault::Fault;
use super::session::Script;
use super::worker::{Run, Worker};
use crate::matrix::Matrix;
use crate::plan::{Choice, ObjectId, ReadStep, Step};
use crate::value::Value;

/// Shrinking one failure stops at either bound.
const MOST_CALLS: usize = 5000;
const MOST_RUNS: usize = 250;

struct Shrinker<'w> {
    worker: &'w mut Worker,
    script: Script,
    fault: Fault,
    calls: usize,
    runs: usize,
}

/// The shrunk run, with its diagnosis. `None` if the failure does not repeat on a fresh fixture.
pub(super) fn shrink(worker: &mut Worker, script: &Script, run: &Run, fault: &Fault) -> Option<Run> {
    let script = Script { steps: run.trace.steps.clone(), is_logged: false, ..script.clone() };
    let mut shrinker = Shrinker { worker, script, fault: fault.clone(), calls: 0, runs: 0 };
    if !shrinker.keep(shrinker.script.steps.clone()) {
        return None;
    }
    shrinker.keep_related();
    shrinker.remove_steps();
    if shrinker.read_earlier() | shrinker.simplify_values() {
        shrinker.remove_steps();
    }
    // The looks at seed rows are calls too, and few failures need them.
    shrinker.script.is_eager = false;
    shrinker.script.is_eager = !shrinker.keep(shrinker.script.steps.clone());
    let last = shrinker.worker.run(Script { diagnoses: true, ..shrinker.script });
    Some(last).filter(|last| last.fault.as_ref().is_some_and(|last| last.resembles(fault)))
}

impl Shrinker<'_> {
    /// Goes on with these steps if they fail the same way.
    fn keep(&mut self, steps: Vec<Step>) -> bool {
        if self.calls > MOST_CALLS || self.runs > MOST_RUNS {
            return false;
        }
        let run = self.worker.run(Script { steps, ..self.script.clone() });
        (self.calls, self.runs) = (self.calls + run.calls, self.runs + 1);
        let Some(fault) = run.fault.filter(|fault| fault.resembles(&self.fault)) else { return false };
        (self.script.steps, self.fault) = (run.trace.steps, fault);
        true
    }

    fn keep_where(&mut self, wanted: impl Fn(usize, &Step) -> bool) -> bool {
        let steps = self.script.steps.iter().enumerate().filter(|(index, step)| wanted(*index, step));
        let steps: Vec<_> = steps.map(|(_, step)| step.clone()).collect();
        steps.len() < self.script.steps.len() && self.keep(steps)
    }

    /// Two guesses that mostly hold: only the last read matters, and only the objects that it and the last change touch.
    fn keep_related(&mut self) {
        let last = self.script.steps.len().saturating_sub(1);
        self.keep_where(|index, step| index == last || !matches!(step, Step::Read(_)));
        let last_change = self.script.steps.iter().rfind(|step| matches!(step, Step::Change(_)));
        let mut related: Vec<_> = self.script.steps.last().into_iter().chain(last_change).flat_map(objects).collect();
        related.extend(self.fault.object);
        for step in self.script.steps.iter().rev() {
            if matches!(step, Step::Change(step) if step.objects.iter().any(|object| related.contains(object))) {
                related.extend(objects(step));
            }
        }
        self.keep_where(|_, step| objects(step).iter().all(|object| related.contains(object)));
    }

    fn remove_steps(&mut self) {
        let mut size = (self.script.steps.len() / 2).max(1);
        loop {
            let (mut end, mut has_shrunk) = (self.script.steps.len(), false);
            while end > 0 {
                let start = end.saturating_sub(size);
                has_shrunk |= self.keep_where(|index, _| !(start..end).contains(&index));
                end = start.min(self.script.steps.len());
            }
            if size == 1 && !has_shrunk {
                break;
            }
            size = size.div_ceil(2);
        }
    }

    /// Ends the case at the first change after which the read fails, which is the change to blame.
    fn read_earlier(&mut self) -> bool {
        let Some(&Step::Read(last)) = self.script.steps.last() else { return false };
        let steps = self.script.steps.clone();
        let mut changes: Vec<_> = (0..steps.len()).filter(|index| matches!(steps[*index], Step::Change(_))).collect();
        changes.pop();
        let read = Step::Read(ReadStep {
            object: self.fault.object.filter(|one| one.entity == last.object.entity).unwrap_or(last.object),
            ..last
        });
        changes.into_iter().any(|change| self.keep([&steps[..=change], std::slice::from_ref(&read)].concat()))
    }

    /// Returns whether any value became plainer.
    fn simplify_values(&mut self) -> bool {
        let (app, mut has_changed) = (self.worker.app.clone(), false);
        for index in 0..self.script.steps.len() {
            for input in 0.. {
                let Some(plainer) = self.script.steps.get(index).and_then(|step| plainer(&app.matrix, step, input))
                else {
                    break;
                };
                has_changed |= plainer.into_iter().any(|step| {
                    let mut steps = self.script.steps.clone();
                    steps[index] = step;
                    self.keep(steps)
                });
            }
        }
        has_changed
    }
}

fn objects(step: &Step) -> Vec<ObjectId> {
    match step {
        Step::Change(step) => {
            step.objects.iter().copied().chain(step.choices.iter().filter_map(Choice::object)).collect()
        }
        Step::Read(step) => vec![step.object],
        Step::Adopt { object, .. } => vec![*object],
        Step::Reopen => Vec::new(),
    }
}

/// The step with each plainer choice for one input, the plainest first. `None` if it has no such input.
fn plainer(matrix: &Matrix, step: &Step, input: usize) -> Option<Vec<Step>> {
    let Step::Change(step) = step else { return None };
    let (declared, choice) = (matrix[step.change].inputs.get(input)?, step.choices.get(input)?);
    let mut choices = Vec::from_iter((declared.omittable && *choice != Choice::Omit).then_some(Choice::Omit));
    match choice {
        Choice::Object(_) if declared.nullable => choices.push(Choice::ordinary(Value::Null)),
        Choice::Exact { value, awkward: true } => {
            choices.push(Choice::Fresh);
            choices.extend(pieces(value).into_iter().map(|value| Choice::Exact { value, awkward: true }));
        }
        _ => {}
    }
    let with = |choice| {
        let mut step = step.clone();
        step.choices[input] = choice;
        Step::Change(step)
    };
    Some(choices.into_iter().map(with).collect())
}

/// Short texts with one of the unusual characters each.
fn pieces(value: &Value) -> Vec<Value> {
    let Value::Text(text) = value else { return Vec::new() };
    let unusual: Vec<_> = text.chars().filter(|letter| !letter.is_ascii_alphanumeric() && *letter != ' ').collect();
    let is_plain_text = unusual.len() > 1 && text.parse::<f64>().is_err() && !text.contains(['@', ':']);
    unusual.into_iter().filter(|_| is_plain_text).map(|letter| Value::Text(format!("a{letter}b"))).collect()
}
