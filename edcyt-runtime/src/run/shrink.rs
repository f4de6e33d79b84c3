//! Makes a failing case as short and as plain as it can be while it fails the same way.
//!
//! Any step may be removed: one that loses its object or its guard is skipped, and drops out with it.

use super::fault::Fault;
use super::trial::Trial;
use super::worker::{Run, Worker};
use crate::matrix::Matrix;
use crate::plan::{Choice, ObjectId, ReadStep, Step};
use crate::value::Value;

/// Shrinking one failure stops at either bound.
const MOST_CALLS: usize = 5000;
const MOST_RUNS: usize = 250;

struct Shrinker<'w> {
    worker: &'w mut Worker,
    trial: Trial,
    fault: Fault,
    calls: usize,
    runs: usize,
}

/// The shrunk run, with its diagnosis. `None` if the failure does not repeat on a fresh fixture.
pub(super) fn shrink(worker: &mut Worker, trial: &Trial, run: &Run, fault: &Fault) -> Option<(Run, Fault)> {
    let trial =
        Trial { steps: run.trace.steps.as_slice().into(), improvises: false, is_logged: false, ..trial.clone() };
    let mut shrinker = Shrinker { worker, trial, fault: fault.clone(), calls: 0, runs: 0 };
    if !shrinker.still_fails() {
        return None;
    }
    shrinker.keep_related();
    shrinker.remove_steps();
    let (ends_earlier, is_plainer) = (shrinker.read_earlier(), shrinker.simplify_values());
    if ends_earlier || is_plainer {
        shrinker.remove_steps();
    }
    // The looks at seed rows are calls too, and few failures need them.
    shrinker.trial.is_eager = false;
    shrinker.trial.is_eager = !shrinker.still_fails();
    let mut last = shrinker.worker.run(Trial { diagnoses: true, ..shrinker.trial });
    let shrunk = last.fault.take().filter(|shrunk| shrunk.resembles(fault))?;
    Some((last, shrunk))
}

impl Shrinker<'_> {
    /// Goes on with these steps if they fail the same way.
    fn keep(&mut self, steps: Vec<Step>) -> bool {
        if self.calls > MOST_CALLS || self.runs > MOST_RUNS {
            return false;
        }
        let run = self.worker.run(Trial { steps: steps.into(), ..self.trial.clone() });
        (self.calls, self.runs) = (self.calls + run.calls, self.runs + 1);
        let Some(fault) = run.fault.filter(|fault| fault.resembles(&self.fault)) else { return false };
        (self.trial.steps, self.fault) = (run.trace.steps.into(), fault);
        true
    }

    fn still_fails(&mut self) -> bool {
        self.keep(self.trial.steps.to_vec())
    }

    fn keep_where(&mut self, wanted: impl Fn(usize, &Step) -> bool) -> bool {
        let steps = self.trial.steps.iter().enumerate().filter(|(index, step)| wanted(*index, step));
        let steps: Vec<_> = steps.map(|(_, step)| step.clone()).collect();
        steps.len() < self.trial.steps.len() && self.keep(steps)
    }

    /// Two guesses that mostly hold: only the last read matters, and only the objects that it and the last change touch.
    fn keep_related(&mut self) {
        let last = self.trial.steps.len().saturating_sub(1);
        self.keep_where(|index, step| index == last || !matches!(step, Step::Read(_)));
        let last_change = self.trial.steps.iter().rfind(|step| matches!(step, Step::Change(_)));
        let mut related: Vec<_> = self.trial.steps.last().into_iter().chain(last_change).flat_map(objects).collect();
        related.extend(self.fault.object);
        for step in self.trial.steps.iter().rev() {
            if matches!(step, Step::Change(step) if step.objects.iter().any(|object| related.contains(object))) {
                related.extend(objects(step));
            }
        }
        self.keep_where(|_, step| objects(step).iter().all(|object| related.contains(object)));
    }

    fn remove_steps(&mut self) {
        let mut size = (self.trial.steps.len() / 2).max(1);
        loop {
            let (mut end, mut has_shrunk) = (self.trial.steps.len(), false);
            while end > 0 {
                let start = end.saturating_sub(size);
                has_shrunk |= self.keep_where(|index, _| !(start..end).contains(&index));
                end = start.min(self.trial.steps.len());
            }
            if size == 1 && !has_shrunk {
                break;
            }
            size = size.div_ceil(2);
        }
    }

    /// Ends the case at the first change after which the read fails, which is the change to blame.
    fn read_earlier(&mut self) -> bool {
        let Some(&Step::Read(last)) = self.trial.steps.last() else { return false };
        let steps = self.trial.steps.clone();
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
        for index in 0..self.trial.steps.len() {
            for input in 0.. {
                let Some(plainer) = self.trial.steps.get(index).and_then(|step| plainer(&app.matrix, step, input))
                else {
                    break;
                };
                has_changed |= plainer.into_iter().any(|step| {
                    let mut steps = self.trial.steps.to_vec();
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
