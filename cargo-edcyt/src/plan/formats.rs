//! A plan as text, Markdown, CSV or JSON.

use std::collections::BTreeMap;

use edcyt_runtime::matrix::Matrix;
use edcyt_runtime::plan::Role;
use serde::Serialize;

use super::steps::{Entry, PlannedCase, WrittenCase, WrittenStep};
use crate::operation::{JSON_FORMAT, role_name};
use crate::output::{Answer, counted};
use crate::sentence::Sentence;
use crate::table;

/// A longer name does not widen its column for the other steps.
const WIDEST_FUNCTION: usize = 40;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    #[value(alias = "markdown")]
    Md,
    Csv,
    Json,
}

pub struct Document<'m> {
    pub matrix: &'m Matrix,
    pub level: &'static str,
    pub seed: u64,
    pub cases: Vec<PlannedCase>,
}

impl<'m> Document<'m> {
    pub fn write(&self, format: Format, answer: &mut Answer) {
        match format {
            Format::Text => {
                self.each_case(answer, |answer, case, _| self.text(answer, case));
                answer.line(self.summary());
            }
            Format::Md => {
                ["# Test cases", "", &self.summary()].into_iter().for_each(|line| answer.line(line));
                self.each_case(answer, |answer, case, _| self.markdown(answer, case));
            }
            Format::Csv => {
                answer.line("case,step,function,op,entity,object,role,set,check,instruction");
                self.each_case(answer, |answer, case, _| csv(answer, case));
            }
            Format::Json => {
                let Self { level, seed, .. } = self;
                answer
                    .line(format_args!(r#"{{"format": {JSON_FORMAT}, "level": "{level}", "seed": {seed}, "cases": ["#));
                self.each_case(answer, |answer, case, position| json_case(answer, case, comma(position, &self.cases)));
                answer.line("]}");
            }
        }
    }

    /// Words and prints one case at a time, since a large plan in words would not fit into memory.
    fn each_case(&self, answer: &mut Answer, write: impl Fn(&mut Answer, &WrittenCase<'m>, usize)) {
        for (position, case) in self.cases.iter().enumerate() {
            write(answer, &WrittenCase::new(self.matrix, case), position);
            answer.flush();
        }
    }

    fn summary(&self) -> String {
        let steps = self.cases.iter().map(|planned| planned.case.steps.len()).sum();
        let (cases, steps) = (counted(self.cases.len(), "case"), counted(steps, "step"));
        format!("{cases}, {steps}. Level {}, seed {}.", self.level, self.seed)
    }

    /// The settings may give one entity a level of its own.
    fn title(&self, case: &WrittenCase<'_>) -> Sentence {
        let title = Sentence::named(&case.name);
        if case.level == self.level { title } else { title.words(" at level ").words(case.level) }
    }

    fn text(&self, answer: &mut Answer, case: &WrittenCase<'_>) {
        answer.line(self.title(case).text());
        let lengths = case.steps.iter().map(|step| step.function.chars().count());
        let width = lengths.filter(|length| *length <= WIDEST_FUNCTION).max().unwrap_or(0);
        for (position, step) in case.steps.iter().enumerate() {
            let continues = position > 0 && case.steps[position - 1].number == step.number;
            let (number, function) =
                if continues { (String::new(), "") } else { (format!("{}.", step.number), step.function) };
            let mark = match step.role {
                Role::Change | Role::Check => String::new(),
                role => format!("[{}] ", role_name(role)),
            };
            answer.line(format_args!("{number:>5} {function:width$}  {mark}{}", step.instruction.text()));
        }
        answer.line("");
    }

    fn markdown(&self, answer: &mut Answer, case: &WrittenCase<'_>) {
        for line in ["", &format!("## {}", self.title(case).markdown()), ""] {
            answer.line(line);
        }
        answer.line("| Step | Function | Op | Role | What to do |");
        answer.line("|---:|---|---|---|---|");
        for step in &case.steps {
            // In a table a bar ends the cell, even within a code span.
            let cell = |sentence: &Sentence| sentence.markdown().replace('|', "\\|");
            let (function, instruction) = (cell(&Sentence::named(step.function)), cell(&step.instruction));
            let emphasis = if step.role == Role::Repair { "**" } else { "" };
            let (number, letter, role) = (step.number, letter(step).unwrap_or_default(), role_name(step.role));
            answer.line(format_args!(
                "| {number} | {function} | {letter} | {emphasis}{role}{emphasis} | {instruction} |"
            ));
        }
    }
}

fn csv(answer: &mut Answer, case: &WrittenCase<'_>) {
    let entry = |Entry { name, value }: &Entry<'_>| {
        value.as_ref().map_or((*name).to_owned(), |value| format!("{name} = {value}"))
    };
    for step in &case.steps {
        answer.line(table::line(&[
            &case.name,
            &step.number.to_string(),
            step.function,
            letter(step).unwrap_or_default(),
            step.subject.map_or("", |subject| subject.entity),
            &step.subject.map(|subject| subject.object.to_string()).unwrap_or_default(),
            role_name(step.role),
            &step.set.iter().map(entry).collect::<Vec<_>>().join(", "),
            &step.check.join(", "),
            &step.instruction.text(),
        ]));
    }
}

/// One step to a line, so that two plans can be compared line by line.
fn json_case(answer: &mut Answer, case: &WrittenCase<'_>, ending: &str) {
    let (entity, name, level, family) = (json(&case.entity), json(&case.name), case.level, case.family.name());
    answer.line(format_args!(
        r#"  {{"entity": {entity}, "name": {name}, "level": "{level}", "family": "{family}", "steps": ["#
    ));
    for (position, step) in case.steps.iter().enumerate() {
        answer.line(format_args!("    {}{}", json(&JsonStep::of(step)), comma(position, &case.steps)));
    }
    answer.line(format_args!("  ]}}{ending}"));
}

fn comma<T>(position: usize, items: &[T]) -> &'static str {
    if position + 1 < items.len() { "," } else { "" }
}

fn letter(step: &WrittenStep<'_>) -> Option<&'static str> {
    step.subject.map(|subject| subject.operation.letter())
}

/// Only a map whose keys are not text can fail to serialise.
fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

#[derive(Serialize)]
struct JsonStep<'s> {
    step: usize,
    function: &'s str,
    op: Option<&'static str>,
    entity: Option<&'s str>,
    object: Option<usize>,
    role: Role,
    set: BTreeMap<&'s str, Option<&'s str>>,
    check: &'s [&'s str],
    instruction: String,
}

impl<'s> JsonStep<'s> {
    fn of(step: &'s WrittenStep<'_>) -> Self {
        Self {
            step: step.number,
            function: step.function,
            op: letter(step),
            entity: step.subject.map(|subject| subject.entity),
            object: step.subject.map(|subject| subject.object),
            role: step.role,
            set: step.set.iter().map(|entry| (entry.name, entry.value.as_deref())).collect(),
            check: &step.check,
            instruction: step.instruction.text(),
        }
    }
}
