//! Carries a design out in memory. It shares no code with the shadow.

use std::collections::BTreeMap;
use std::sync::Arc;

use edcyt_runtime::matrix::OnDelete;
use serde_json::{Value, json};

use crate::design::{Action, Column, Design, Function, Keying, Reply, STATUSES};
use crate::fault::{Fault, Kind};

#[derive(Clone)]
struct Row {
    cells: Vec<Value>,
    is_hidden: bool,
}

#[derive(Clone)]
struct Data {
    rows: Vec<Vec<Row>>,
    serial: i64,
}

pub struct Store {
    design: Arc<Design>,
    fault: Option<Fault>,
    data: Data,
    saved: Data,
    cache: BTreeMap<(usize, String), Value>,
}

/// A call's arguments. A patch field that is left out has no entry.
#[derive(Default)]
pub struct Arguments {
    pub cells: BTreeMap<usize, Value>,
    pub amount: i64,
}

pub fn column_name(column: usize) -> String {
    if column == 0 { "id".to_owned() } else { format!("c{column}") }
}

impl Store {
    pub fn new(design: Arc<Design>, fault: Option<Fault>) -> Self {
        let mut data = Data { rows: vec![Vec::new(); design.tables.len()], serial: 0 };
        for (table, number) in
            (0..design.tables.len()).flat_map(|table| (0..design.seeds).map(move |number| (table, number)))
        {
            let mut row = data.new_row(&design, table, json!(format!("seed {number}")));
            for (column, kind) in design.tables[table].columns.iter().enumerate() {
                match kind {
                    Column::Text { .. } | Column::Unique { .. } => row.cells[column] = json!(format!("seed {number}")),
                    Column::Reference { parent, .. } if *parent != table => {
                        row.cells[column] = data.rows[*parent][0].cells[0].clone()
                    }
                    Column::Flag => row.cells[column] = json!(number == 0),
                    _ => {}
                }
            }
            data.rows[table].push(row);
        }
        data.derive(&design);
        Self { design, fault, saved: data.clone(), data, cache: BTreeMap::new() }
    }

    pub fn reopened(self) -> Self {
        Self { data: self.saved.clone(), cache: BTreeMap::new(), ..self }
    }

    /// `None` is a refusal, or absence.
    pub fn call(&mut self, index: usize, arguments: &Arguments) -> Option<Value> {
        let design = Arc::clone(&self.design);
        let (function, fault) =
            (&design.functions[index], self.fault.filter(|fault| fault.function == index).map(|fault| fault.kind));
        if let Some(answer) = self.read(function, fault, arguments) {
            return answer;
        }
        let mut transaction = Transaction { design: &design, function, fault, arguments, data: self.data.clone() };
        let answer = transaction.run();
        if answer.is_some() || fault == Some(Kind::WritesBeforeRefusing) {
            self.data = transaction.data;
            if fault != Some(Kind::KeepsCache) {
                self.cache.clear();
            }
            if fault != Some(Kind::NeverSaves) {
                self.saved = self.data.clone();
            }
        }
        answer
    }

    fn read(&mut self, function: &Function, fault: Option<Kind>, arguments: &Arguments) -> Option<Option<Value>> {
        let everything: Vec<_> = (0..self.design.tables[function.table].columns.len()).collect();
        let matches = |row: &&Row| arguments.cells.iter().all(|(column, value)| row.cells[*column] == *value);
        let rows =
            self.data.rows[function.table].iter().filter(|row| !row.is_hidden || fault == Some(Kind::ShowsDeleted));
        let list = |rows: Vec<&Row>, shows: &[usize]| Some(rows.into_iter().map(|row| row.shown(shows)).collect());
        Some(match &function.action {
            Action::Get => {
                let (key, row) = ((function.table, arguments.cells[&0].to_string()), rows.clone().find(matches));
                let answer = self.cache.get(&key).cloned().or(row.map(|row| row.shown(&everything)));
                self.cache.extend(answer.clone().map(|answer| (key, answer)));
                answer
            }
            Action::List { shows, .. } => list(rows.filter(matches).collect(), shows),
            Action::Filter(_) => {
                let applies = |(column, value): &(&usize, &Value)| {
                    !value.is_null() && fault != Some(Kind::IgnoresFilter(**column))
                };
                let passes = |row: &&Row| {
                    arguments.cells.iter().filter(applies).all(|(column, value)| row.cells[*column] == *value)
                };
                list(rows.filter(passes).collect(), &everything)
            }
            Action::Fresh(column) => list(rows.filter(|row| row.cells[*column] == STATUSES[0]).collect(), &everything),
            Action::Find(_) => rows.rev().find(matches).map(|row| row.shown(&everything)),
            Action::Search(column) => {
                let text = |value: &Value| value.as_str().unwrap().to_lowercase();
                list(
                    rows.filter(|row| text(&row.cells[*column]).contains(&text(&arguments.cells[column]))).collect(),
                    &everything,
                )
            }
            Action::Tally(_) => Some(json!(rows.filter(matches).count())),
            _ => return None,
        })
    }
}

impl Row {
    fn shown(&self, columns: &[usize]) -> Value {
        Value::Object(columns.iter().map(|column| (column_name(*column), self.cells[*column].clone())).collect())
    }
}

impl Data {
    fn living(&self, table: usize) -> impl Iterator<Item = (usize, &Row)> {
        self.rows[table].iter().enumerate().filter(|(_, row)| !row.is_hidden)
    }

    fn find(&self, table: usize, key: &Value) -> Option<usize> {
        self.living(table).find(|(_, row)| row.cells[0] == *key).map(|(at, _)| at)
    }

    fn new_row(&mut self, design: &Design, table: usize, natural_key: Value) -> Row {
        self.serial += 1;
        let greatest = self.rows[table].iter().filter_map(|row| row.cells[0].as_i64()).max().unwrap_or(0);
        let default = |column: &Column| match (column, design.tables[table].keying) {
            (Column::Key, Keying::Serial) => json!(self.serial),
            (Column::Key, Keying::Reused) => json!(greatest + 1),
            (Column::Key, Keying::Natural) => natural_key.clone(),
            _ if column.is_optional() => Value::Null,
            (Column::Text { .. } | Column::Unique { .. } | Column::Copy { .. }, _) => json!(""),
            (Column::Flag, _) => json!(false),
            (Column::Status, _) => json!(STATUSES[0]),
            (Column::Token, _) => json!(format!("token {}", self.serial)),
            (Column::Number, _) => json!(50),
            _ => json!(0),
        };
        Row { cells: design.tables[table].columns.iter().map(default).collect(), is_hidden: false }
    }

    fn derive(&mut self, design: &Design) {
        for (table, columns) in design.tables.iter().map(|table| &table.columns).enumerate() {
            for (at, column) in
                (0..self.rows[table].len()).flat_map(|at| (0..columns.len()).map(move |column| (at, column)))
            {
                let cells = &self.rows[table][at].cells;
                let children = |child, by: usize| {
                    self.living(child).map(|(_, row)| row).filter(move |row| row.cells[by] == cells[0])
                };
                let value = match columns[column] {
                    Column::Count { child, by, flag } => {
                        json!(children(child, by).filter(|row| flag.is_none_or(|flag| row.cells[flag] == true)).count())
                    }
                    Column::Sum { child, by, of } => {
                        json!(children(child, by).map(|row| row.cells[of].as_i64().unwrap()).sum::<i64>())
                    }
                    Column::Copy { by, of } => {
                        let parent = columns[by].parent().unwrap();
                        let Some(source) = self.find(parent, &cells[by]) else { continue };
                        self.rows[parent][source].cells[of].clone()
                    }
                    _ => continue,
                };
                self.rows[table][at].cells[column] = value;
            }
        }
    }
}

struct Transaction<'t> {
    design: &'t Design,
    function: &'t Function,
    fault: Option<Kind>,
    arguments: &'t Arguments,
    data: Data,
}

impl Transaction<'_> {
    fn run(&mut self) -> Option<Value> {
        let (table, action) = (self.function.table, &self.function.action);
        let key = self.arguments.cells.get(&0).cloned().unwrap_or_default();
        let at = match (self.data.find(table, &key), action) {
            (Some(_), Action::Create { .. }) => return None,
            (None, Action::Create { .. } | Action::Save(_)) => {
                let row = self.data.new_row(self.design, table, key);
                self.data.rows[table].push(row);
                self.data.rows[table].len() - 1
            }
            (found, _) => found?,
        };
        self.check_references_and_guard(at)?;
        let text = &self.data.rows[table][at].cells[1];
        let lookalikes = self.data.living(table).filter(|(other, row)| *other != at && row.cells[1] == *text);
        let hit: Vec<_> = lookalikes
            .map(|(other, _)| other)
            .filter(|_| self.fault == Some(Kind::HitsLookalikes))
            .chain([at])
            .collect();
        let mut answer = json!(null);
        if *action == Action::Delete {
            self.delete(hit.into_iter().map(|at| (table, at)).collect())?;
        } else {
            hit.into_iter().try_for_each(|at| self.write(at))?;
            self.check_unique(at)?;
            self.stir(at);
        }
        if self.fault != Some(Kind::SkipsDerived) {
            self.data.derive(self.design);
        }
        match action {
            Action::Create { answer: Reply::Key, .. } => answer = self.data.rows[table][at].cells[0].clone(),
            Action::Create { answer: Reply::Row, .. } => {
                answer = self.data.rows[table][at].shown(&self.design.tables[table].find(|_| true))
            }
            _ => {}
        }
        Some(answer)
    }

    fn check_references_and_guard(&self, at: usize) -> Option<()> {
        let (table, cells) = (&self.design.tables[self.function.table], &self.data.rows[self.function.table][at].cells);
        for (column, key) in self.arguments.cells.iter().filter(|(_, key)| !key.is_null()) {
            table.columns[*column].parent().map_or(Some(0), |parent| self.data.find(parent, key))?;
        }
        let Some(guard) = self.function.guard.as_ref().filter(|_| self.fault != Some(Kind::IgnoresGuard)) else {
            return Some(());
        };
        let state = match guard.by.map(|by| self.arguments.cells.get(&by).unwrap_or(&cells[by])) {
            None => &cells[guard.column],
            Some(Value::Null) => return Some(()),
            Some(key) => {
                let parent = self.design.guarded(self.function, guard);
                &self.data.rows[parent][self.data.find(parent, key)?].cells[guard.column]
            }
        };
        assert!(guard.allowed.contains(state) || !guard.is_assumed, "called outside `assume`");
        guard.allowed.contains(state).then_some(())
    }

    fn write(&mut self, at: usize) -> Option<()> {
        self.data.serial += 1;
        let (serial, cells) = (self.data.serial, &mut self.data.rows[self.function.table][at].cells);
        for (&column, value) in self.arguments.cells.iter().filter(|(column, _)| **column != 0) {
            cells[column] = match self.fault {
                Some(Kind::Forgets(lost)) if lost == column => continue,
                Some(Kind::CannotClear(kept)) if kept == column && value.is_null() => continue,
                Some(Kind::Truncates(cut)) if cut == column => {
                    json!(value.as_str().map(|text| text.chars().take(255).collect::<String>()))
                }
                Some(Kind::Wraps(narrow)) if narrow == column => json!(value.as_i64().map(|number| number as i32)),
                _ => value.clone(),
            };
        }
        let number = |cell: &Value| cell.as_i64().unwrap();
        match self.function.action {
            Action::Add(column) => cells[column] = json!(number(&cells[column]) + self.arguments.amount),
            Action::Withdraw(column) => {
                cells[column] = json!(Some(number(&cells[column]) - self.arguments.amount).filter(|left| *left >= 0)?)
            }
            Action::Toggle(column) => cells[column] = json!(cells[column] == false),
            Action::Advance { column, to } => cells[column] = json!(STATUSES[to]),
            Action::Reissue(column) => cells[column] = json!(format!("token {serial}")),
            _ => {}
        }
        if self.fault == Some(Kind::Clobbers) {
            cells[1] = json!("");
        }
        for revision in self.design.tables[self.function.table].find(|column| *column == Column::Revision) {
            cells[revision] = json!(serial);
        }
        Some(())
    }

    fn check_unique(&self, at: usize) -> Option<()> {
        let rows = &self.data.rows[self.function.table];
        for (column, kind) in self.design.tables[self.function.table].columns.iter().enumerate() {
            let Column::Unique { within, reserved, .. } = *kind else { continue };
            let counts = |row: &Row| !row.is_hidden || reserved || self.fault == Some(Kind::SeesDeleted);
            let is_same =
                |row: &Row| within.into_iter().chain([column]).all(|part| row.cells[part] == rows[at].cells[part]);
            let is_taken = rows.iter().enumerate().any(|(other, row)| other != at && counts(row) && is_same(row));
            if is_taken && !rows[at].cells[column].is_null() && self.fault != Some(Kind::IgnoresUnique) {
                return None;
            }
        }
        Some(())
    }

    fn stir(&mut self, at: usize) {
        let Some(by) = self.function.stirs.filter(|_| self.fault != Some(Kind::ForgetsActivity)) else { return };
        let parent = self.design.tables[self.function.table].columns[by].parent().unwrap();
        let column = self.design.tables[parent].find(|column| *column == Column::Activity)[0];
        if let Some(row) = self.data.find(parent, &self.data.rows[self.function.table][at].cells[by]) {
            let cell = &mut self.data.rows[parent][row].cells[column];
            *cell = json!(cell.as_i64().unwrap() + 1);
        }
    }

    /// The rows that refer to one, each with its table, its reference and that one's rule.
    fn children(&self, (table, at): (usize, usize)) -> Vec<((usize, usize), usize, Option<OnDelete>)> {
        let mut children = Vec::new();
        for (child, columns) in self.design.tables.iter().map(|table| &table.columns).enumerate() {
            for (by, column) in columns.iter().enumerate().filter(|_| self.fault != Some(Kind::IgnoresOnDelete)) {
                let Column::Reference { parent, on_delete, .. } = *column else { continue };
                let rows = self
                    .data
                    .living(child)
                    .filter(|(_, row)| parent == table && row.cells[by] == self.data.rows[table][at].cells[0]);
                children.extend(rows.map(|(row, _)| ((child, row), by, on_delete)));
            }
        }
        children
    }

    fn delete(&mut self, mut doomed: Vec<(usize, usize)>) -> Option<()> {
        let mut next = 0;
        while let Some(&row) = doomed.get(next) {
            for (child, _, rule) in self.children(row) {
                doomed.extend((rule == Some(OnDelete::Cascade) && !doomed.contains(&child)).then_some(child));
            }
            next += 1;
        }
        let staying: Vec<_> =
            doomed.iter().flat_map(|row| self.children(*row)).filter(|(child, ..)| !doomed.contains(child)).collect();
        for ((table, at), by, rule) in staying {
            match rule {
                None if self.fault.is_none() => panic!("deleted a row that is referred to without an `on_delete`"),
                Some(OnDelete::Restrict) => return None,
                Some(OnDelete::SetNull) => self.data.rows[table][at].cells[by] = Value::Null,
                _ => {}
            }
        }
        doomed.into_iter().for_each(|(table, at)| self.data.rows[table][at].is_hidden = true);
        for (table, rows) in self.design.tables.iter().zip(&mut self.data.rows) {
            rows.retain(|row| table.is_soft || !row.is_hidden);
        }
        Some(())
    }
}
