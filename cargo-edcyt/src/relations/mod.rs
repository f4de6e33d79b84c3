//! `cargo edcyt relations`: the `references` and `on_delete` annotations that a schema implies.

mod attribute;
mod compare;
mod naming;
mod relation;
mod rust;
mod scan;
mod sea_orm;
mod sql;

use std::collections::BTreeSet;
use std::path::PathBuf;

use edcyt_runtime::matrix::Matrix;
use edcyt_runtime::text::{FileError, quoted};
use edcyt_runtime::value::same_name;

use self::compare::Standing;
use self::naming::Naming;
use self::relation::{Action, Relation};
use self::scan::Scan;
use crate::matrix_file::MatrixFile;
use crate::output::{Answer, counted};

/// Print the `references` and `on_delete` annotations that SQL migrations, Diesel or SeaORM imply
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cargo edcyt relations migrations
  cargo edcyt relations . --matrix matrix.toml --table accounts=Customer")]
pub struct Command {
    /// Projects, folders of migrations, or single `.sql` and `.rs` files
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// List only the relations that this matrix lacks or contradicts
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,
    /// The entity of a table, where it is not the table's name in the singular
    #[arg(long = "table", value_name = "TABLE=ENTITY", value_parser = pair)]
    tables: Vec<(String, String)>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').map(|(table, entity)| (table.trim().to_owned(), entity.trim().to_owned()));
    pair.filter(|(table, entity)| !table.is_empty() && !entity.is_empty()).ok_or("write it as in `accounts=Customer`")
}

impl Command {
    pub fn run(self) -> Result<Answer, FileError> {
        let matrix = self.matrix.as_deref().map(MatrixFile::read).transpose()?.map(|file| file.matrix);
        let Scan { mut relations, unread, conflicts, entities } = scan::scan(&self.paths)?;
        let known = matrix.iter().flat_map(Matrix::entities).map(|(_, entity)| entity.name.clone()).collect();
        let mut naming = Naming { stated: self.tables, entities: known };
        refuse_unknown_names(&naming, &relations)?;
        naming.stated.extend(entities);
        relations.sort_by_cached_key(|relation| (naming.entity(&relation.child), relation.child.clone()));

        let mut answer = Answer::default();
        match &matrix {
            Some(matrix) => list_differences(&mut answer, &relations, &naming, matrix),
            None => list(&mut answer, &relations, &naming),
        }
        for (used, other) in &conflicts {
            let (name, here, there) = (quoted(&used.spelt()), &other.place, &used.place);
            answer.warn(format_args!("{here}: {name} is declared differently at {there}, which is the one used"));
        }
        for unread in unread {
            let message = format!("{}: {}", unread.place, unread.message);
            if unread.hides_relation {
                answer.fail(format_args!("{message}\n  help: a relation may be missing above; read this one yourself"));
            } else {
                answer.warn(message);
            }
        }
        Ok(answer)
    }
}

fn refuse_unknown_names(naming: &Naming, relations: &[Relation]) -> Result<(), FileError> {
    let tables: BTreeSet<_> = relations.iter().flat_map(|found| [found.child.as_str(), &found.parent]).collect();
    for (table, entity) in &naming.stated {
        if !tables.iter().any(|known| same_name(known, table)) {
            return Err(FileError::unknown("related table", table, tables));
        }
        if !naming.entities.is_empty() && !naming.entities.iter().any(|known| same_name(known, entity)) {
            return Err(FileError::unknown("entity", entity, naming.entities.iter().map(String::as_str)));
        }
    }
    Ok(())
}

fn list(answer: &mut Answer, relations: &[Relation], naming: &Naming) {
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

fn list_differences(answer: &mut Answer, relations: &[Relation], naming: &Naming, matrix: &Matrix) {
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
