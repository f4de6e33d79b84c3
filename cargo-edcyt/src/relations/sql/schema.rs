//! The tables of one database, as far as foreign keys go, and how statements change them.

use std::collections::{BTreeMap, BTreeSet};

use edcyt_runtime::matrix::Place;
use sqlparser::ast::{
    AlterTableOperation, ColumnDef, ColumnOption, CreateTable, Expr, ForeignKeyConstraint, Ident, ObjectName,
    ObjectType, ReferentialAction, RenameTableNameKind, Statement, TableConstraint,
};

use super::script;
use crate::relations::relation::{Action, Relation, Unread};

/// Tables go by their lower-case name, without a database or schema.
#[derive(Default)]
pub struct Schema {
    tables: BTreeMap<String, Table>,
    dropped: BTreeSet<String>,
    unread: Vec<Unread>,
}

#[derive(Default)]
struct Table {
    name: String,
    primary_key: Vec<String>,
    foreign_keys: Vec<ForeignKey>,
    /// How many foreign keys had no name. MySQL numbers them.
    unnamed: usize,
}

struct ForeignKey {
    /// The name that it was given, or those that PostgreSQL and MySQL would give it.
    names: Vec<String>,
    columns: Vec<String>,
    parent: String,
    /// The parent before any renaming, which SQLite keeps while a table is rebuilt.
    parent_as_written: String,
    parent_columns: Vec<String>,
    action: Action,
    place: Place,
}

impl Schema {
    /// Applies a script whose first line is at `start`.
    pub fn apply(&mut self, script: &str, start: &Place) {
        for piece in script::parse(script) {
            let place = at(start, piece.line);
            match piece.parsed {
                Ok(statement) => self.execute(&statement, start, place),
                Err(script::Unparsed { opening, cause, mentions_reference, salvaged }) => {
                    salvaged.iter().flatten().for_each(|statement| self.execute(statement, start, place.clone()));
                    let saved =
                        if mentions_reference && salvaged.is_some() { "; only its foreign keys were read" } else { "" };
                    let message = format!("cannot parse {opening}: {cause}{saved}");
                    self.unread.push(Unread {
                        place,
                        message,
                        hides_relation: mentions_reference && salvaged.is_none(),
                    });
                }
            }
        }
    }

    /// The foreign keys that are left, and the statements that were not understood.
    pub fn finish(self) -> (Vec<Relation>, Vec<Unread>) {
        let keys = self.tables.values().flat_map(|table| table.foreign_keys.iter().map(move |key| (table, key)));
        let relations = keys.filter_map(|(table, key)| {
            let names = [&key.parent, &key.parent_as_written];
            let parent = names.into_iter().find(|name| !self.dropped.contains(&name.to_lowercase()))?;
            let known = self.tables.get(&parent.to_lowercase());
            let primary_key = known.map_or(&[][..], |parent| &parent.primary_key);
            let differs = !primary_key.is_empty() && !key.parent_columns.is_empty() && {
                key.parent_columns.join(",").to_lowercase() != primary_key.join(",").to_lowercase()
            };
            Some(Relation {
                child: table.name.clone(),
                columns: key.columns.clone(),
                parent: known.map_or(parent, |known| &known.name).clone(),
                beside_key: differs.then(|| key.parent_columns.clone()),
                action: Some(key.action),
                place: key.place.clone(),
            })
        });
        (relations.collect(), self.unread)
    }

    fn execute(&mut self, statement: &Statement, start: &Place, place: Place) {
        match statement {
            Statement::CreateTable(create) if !create.temporary => self.create(create, start),
            Statement::AlterTable(alter) => {
                let mut name = last_part(&alter.name);
                for operation in &alter.operations {
                    if let Err(message) = self.alter(&mut name, operation, start) {
                        self.unread.push(Unread { place: place.clone(), message, hides_relation: true });
                    }
                }
            }
            Statement::RenameTable(renames) => {
                renames.iter().for_each(|names| self.rename(&last_part(&names.old_name), last_part(&names.new_name)));
            }
            Statement::Drop { object_type: ObjectType::Table, names, cascade, .. } => {
                for name in names.iter().map(|name| last_part(name).to_lowercase()) {
                    self.tables.remove(&name);
                    for table in self.tables.values_mut().filter(|_| *cascade) {
                        table.foreign_keys.retain(|key| key.parent.to_lowercase() != name);
                    }
                    self.dropped.insert(name);
                }
            }
            _ => {}
        }
    }

    fn create(&mut self, create: &CreateTable, start: &Place) {
        let name = last_part(&create.name);
        if create.if_not_exists && self.tables.contains_key(&name.to_lowercase()) {
            return;
        }
        self.tables.remove(&name.to_lowercase());
        let table = self.table(&name);
        create.columns.iter().for_each(|column| table.add_column(column, start));
        create.constraints.iter().for_each(|constraint| table.add_constraint(constraint, start));
    }

    /// A table that no script made is taken to exist: migrations often start from a database that is in use.
    fn table(&mut self, name: &str) -> &mut Table {
        self.dropped.remove(&name.to_lowercase());
        self.tables.entry(name.to_lowercase()).or_insert_with(|| Table { name: name.to_owned(), ..Table::default() })
    }

    fn alter(&mut self, name: &mut String, operation: &AlterTableOperation, start: &Place) -> Result<(), String> {
        use AlterTableOperation as Alter;
        let table = self.table(name);
        match operation {
            Alter::AddColumn { column_def, .. } => table.add_column(column_def, start),
            Alter::AddConstraint { constraint, .. } => table.add_constraint(constraint, start),
            Alter::DropColumn { column_names, .. } => {
                let is_dropped = |column: &String| column_names.iter().any(|dropped| is(dropped, column));
                table.foreign_keys.retain(|key| !key.columns.iter().any(is_dropped));
            }
            Alter::DropPrimaryKey { .. } => table.primary_key.clear(),
            Alter::DropConstraint { name, .. } => table.foreign_keys.retain(|key| !key.is_named(name)),
            Alter::DropForeignKey { name: dropped, .. } => {
                let found = table.foreign_keys.iter().position(|key| key.is_named(dropped));
                let unknown = || format!("cannot tell which foreign key of `{name}` is `{}`", dropped.value);
                table.foreign_keys.remove(found.ok_or_else(unknown)?);
            }
            Alter::RenameConstraint { old_name, new_name } => {
                let renamed = table.foreign_keys.iter_mut().filter(|key| key.is_named(old_name));
                renamed.for_each(|key| key.names = vec![new_name.value.clone()]);
            }
            Alter::RenameColumn { old_column_name: old, new_column_name: new }
            | Alter::ChangeColumn { old_name: old, new_name: new, .. } => self.rename_column(name, old, new),
            Alter::RenameTable { table_name: RenameTableNameKind::As(new) | RenameTableNameKind::To(new) } => {
                self.rename(name, last_part(new));
                *name = last_part(new);
            }
            _ => {}
        }
        Ok(())
    }

    fn keys_to(&mut self, parent: &str) -> impl Iterator<Item = &mut ForeignKey> {
        let keys = self.tables.values_mut().flat_map(|table| &mut table.foreign_keys);
        keys.filter(move |key| key.parent.eq_ignore_ascii_case(parent))
    }

    fn rename(&mut self, old: &str, new: String) {
        self.keys_to(old).for_each(|key| key.parent.clone_from(&new));
        let table = self.tables.remove(&old.to_lowercase()).unwrap_or_default();
        *self.table(&new) = Table { name: new.clone(), ..table };
    }

    fn rename_column(&mut self, table: &str, old: &Ident, new: &Ident) {
        let rename = |columns: &mut Vec<String>| {
            columns.iter_mut().filter(|column| is(old, column)).for_each(|column| column.clone_from(&new.value));
        };
        self.keys_to(table).for_each(|key| rename(&mut key.parent_columns));
        let table = self.table(table);
        rename(&mut table.primary_key);
        table.foreign_keys.iter_mut().for_each(|key| rename(&mut key.columns));
    }
}

impl Table {
    fn add_column(&mut self, column: &ColumnDef, start: &Place) {
        for option in &column.options {
            match &option.option {
                ColumnOption::PrimaryKey(_) => self.primary_key = vec![column.name.value.clone()],
                ColumnOption::ForeignKey(key) => {
                    self.add_key(key, option.name.as_ref(), std::slice::from_ref(&column.name), start);
                }
                _ => {}
            }
        }
    }

    fn add_constraint(&mut self, constraint: &TableConstraint, start: &Place) {
        match constraint {
            TableConstraint::ForeignKey(key) => {
                self.add_key(key, key.name.as_ref().or(key.index_name.as_ref()), &key.columns, start)
            }
            TableConstraint::PrimaryKey(key) => {
                let name = |expression: &Expr| match expression {
                    Expr::Identifier(column) => Some(column.value.clone()),
                    _ => None,
                };
                self.primary_key = key.columns.iter().filter_map(|part| name(&part.column.expr)).collect();
            }
            _ => {}
        }
    }

    fn add_key(&mut self, key: &ForeignKeyConstraint, name: Option<&Ident>, columns: &[Ident], start: &Place) {
        let place = at(start, columns.first().map_or(1, |column| column.span.start.line));
        let (columns, parent) = (values(columns), last_part(&key.foreign_table));
        let names = match name {
            Some(name) => vec![name.value.clone()],
            None => {
                self.unnamed += 1;
                let (table, joined) = (&self.name, columns.join("_"));
                vec![format!("{table}_{joined}_fkey"), format!("{table}_ibfk_{}", self.unnamed)]
            }
        };
        let action = match key.on_delete {
            Some(ReferentialAction::Cascade) => Action::Cascade,
            Some(ReferentialAction::SetNull) => Action::SetNull,
            Some(ReferentialAction::SetDefault) => Action::SetDefault,
            Some(ReferentialAction::Restrict | ReferentialAction::NoAction) | None => Action::Restrict,
        };
        let (parent_as_written, parent_columns) = (parent.clone(), values(&key.referred_columns));
        // A key that is declared anew was dropped first, perhaps under a name that the database had shortened.
        self.foreign_keys.retain(|known| known.columns != columns || known.parent != parent);
        self.foreign_keys.push(ForeignKey { names, columns, parent, parent_as_written, parent_columns, action, place });
    }
}

impl ForeignKey {
    fn is_named(&self, name: &Ident) -> bool {
        self.names.iter().any(|known| is(name, known))
    }
}

fn is(ident: &Ident, name: &str) -> bool {
    ident.value.eq_ignore_ascii_case(name)
}

fn values(idents: &[Ident]) -> Vec<String> {
    idents.iter().map(|ident| ident.value.clone()).collect()
}

fn last_part(name: &ObjectName) -> String {
    name.0.last().and_then(|part| part.as_ident()).map_or_else(|| name.to_string(), |ident| ident.value.clone())
}

fn at(start: &Place, line: u64) -> Place {
    let below = u32::try_from(line.saturating_sub(1)).unwrap_or(u32::MAX);
    Place { file: start.file.clone(), line: start.line.saturating_add(below) }
}
