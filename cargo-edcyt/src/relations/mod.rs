//! `cargo edcyt relations`: the `references` and `on_delete` annotations that a schema implies.

mod attribute;
mod compare;
mod listing;
mod naming;
mod nesting;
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

use self::naming::Naming;
use self::relation::Relation;
use self::scan::Scan;
use crate::matrix_file::MatrixFile;
use crate::output::Answer;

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
            Some(matrix) => listing::differences(&mut answer, &relations, &naming, matrix),
            None => listing::all(&mut answer, &relations, &naming),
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
