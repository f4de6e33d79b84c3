//! Writes the relations that were found, or how a matrix differs from them.

use std::collections::BTreeSet;

use edcyt_runtime::matrix::Matrix;
use edcyt_runtime::text::quoted;

use super::compare::{self, Standing};
use super::naming::Naming;
use super::relation::{Action, Relation};
use crate::output::{Answer, counted};

pub fn all(answer: &mut Answer, relations: &[Relation], naming: &Naming) {
    for table in relations.chunk_by(|a, b| a.child == b.child) {
        answer.line(format_args!("{} (table {})", naming.entity(&table[0].child), table[0].child));
        for relation in table {
            annotate(answer, relation, naming);
        }
        answer.line("");
    }
    answer.line(format_args!("Found {}.", counted(relations.len(), "relation")));
}

fn annotate(answer: &mut Answer, relation: &Relation, naming: &Naming) {
    let (child, parent) = (naming.entity(&relation.child), naming.entity(&relation.parent));
    let column = match relation.annotated_column() {
        Ok(column) => column,
        Err(reason) => {
            answer.line(format_args!("    // {}: {} refers to {parent}", relation.place, relation.spelt()));
            return answer.line(format_args!("    // No annotation fits: {reason}."));
        }
    };
    let consequence = match relation.action {
        Some(Action::Cascade | Action::SetNull) => format!("a delete of {parent} is I({parent}) on {child}"),
        Some(Action::SetDefault) => {
            format!("`SET DEFAULT` has no `on_delete`; put `influences({child})` on the delete")
        }
        Some(Action::Restrict) => format!("{child} blocks a delete of {parent}"),
        None => "add the `on_delete` that the database has".to_owned(),
    };
    let on_delete = relation.on_delete().map(|action| format!(", on_delete = {}", action.name())).unwrap_or_default();
    answer.line(format_args!("    // {}: {consequence}", relation.place));
    answer.line(format_args!("    #[edcyt(references({parent}){on_delete})] {column}"));
}

pub fn differences(answer: &mut Answer, relations: &[Relation], naming: &Naming, matrix: &Matrix) {
    let (mut agreeing, mut lacking, mut contradicted, mut outside) = (0, 0, 0, BTreeSet::new());
    for relation in relations {
        let standing =
            relation.annotated_column().map(|name| compare::compare(matrix, naming, relation, name, relations));
        let (count, verdict, sentence) = match standing {
            Ok(Standing::Lacks(sentence)) => (&mut lacking, "lacks", sentence),
            Ok(Standing::Contradicts(sentence)) => (&mut contradicted, "contradicts", sentence),
            Ok(Standing::Agrees) => {
                agreeing += 1;
                continue;
            }
            Ok(Standing::Outside { table }) => {
                outside.insert(table);
                continue;
            }
            Err(reason) => {
                let name = quoted(&relation.spelt());
                answer.warn(format_args!("{}: {name} is not compared: {reason}", relation.place));
                continue;
            }
        };
        *count += 1;
        answer.line(format_args!("The matrix {verdict} {}: {sentence}. The schema implies", relation.spelt()));
        annotate(answer, relation, naming);
        answer.line("");
    }
    if !outside.is_empty() {
        let tables = Vec::from_iter(outside).join(", ");
        answer.line(format_args!("The matrix has no entity for these tables: {tables}."));
        answer.line("If it has one under another name, say so with `--table TABLE=ENTITY`.");
        answer.line("");
    }
    let (all, compared) = (relations.len(), agreeing + lacking + contradicted);
    answer.line(format_args!(
        "{}: {agreeing} in agreement, {lacking} lacking, {contradicted} contradicted, {} not compared.",
        counted(all, "relation"),
        all - compared
    ));
    // A comparison of nothing most likely had the wrong path or the wrong names.
    answer.found_fault |= agreeing < compared || compared == 0;
}
