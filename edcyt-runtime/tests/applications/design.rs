//! Draws a random application: its tables, and the functions over them.

use edcyt_runtime::matrix::OnDelete;
use edcyt_runtime::random::Random;

#[derive(Debug)]
pub struct Design {
    pub tables: Vec<Table>,
    pub functions: Vec<Function>,
    /// Rows that each table has before a case begins.
    pub seeds: usize,
}

#[derive(Debug)]
pub struct Table {
    pub keying: Keying,
    /// The key is the first.
    pub columns: Vec<Column>,
    /// A delete only hides the row.
    pub is_soft: bool,
    /// The last status leads back to the first.
    pub is_cyclic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keying {
    Serial,
    /// One more than the greatest key there is, as SQLite does.
    Reused,
    /// The caller gives it.
    Natural,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Key,
    Text {
        optional: bool,
    },
    Number,
    Flag,
    /// One of `STATUSES`, starting at the first.
    Status,
    Unique {
        optional: bool,
        within: Option<usize>,
        reserved: bool,
    },
    Reference {
        parent: usize,
        optional: bool,
        on_delete: Option<OnDelete>,
    },
    /// Of the children that refer to the row by the column `by`, and whose `flag` is set if there is one.
    Count {
        child: usize,
        by: usize,
        flag: Option<usize>,
    },
    Sum {
        child: usize,
        by: usize,
        of: usize,
    },
    Copy {
        by: usize,
        of: usize,
    },
    /// Goes up when a child is changed in a certain way.
    Activity,
    /// The application chooses it.
    Token,
    /// Moves with every change, and is unchecked.
    Revision,
}

pub const STATUSES: [&str; 3] = ["new", "open", "done"];

#[derive(Clone, Debug)]
pub struct Function {
    pub table: usize,
    pub action: Action,
    pub guard: Option<Guard>,
    /// The reference to the parent whose `Activity` it raises.
    pub stirs: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Create {
        inputs: Vec<usize>,
        answer: Reply,
    },
    /// Creates, or else updates.
    Save(Vec<usize>),
    Update(Vec<usize>),
    Patch(Vec<usize>),
    Add(usize),
    /// Subtracts, and refuses to go below zero.
    Withdraw(usize),
    Toggle(usize),
    Advance {
        column: usize,
        to: usize,
    },
    Reissue(usize),
    Delete,
    Get,
    /// All rows, or those that have the value given for `by`.
    List {
        shows: Vec<usize>,
        by: Option<usize>,
    },
    /// All rows, but for those that a filter rules out. Each filter may be left out.
    Filter(Vec<usize>),
    /// The rows whose status is the first.
    Fresh(usize),
    Find(usize),
    Search(usize),
    Tally(Option<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reply {
    Key,
    Row,
    Nothing,
}

/// The status or the flag in `column`, of the row or of the parent that `by` refers to, is one of `allowed`.
#[derive(Clone, Debug)]
pub struct Guard {
    pub by: Option<usize>,
    pub column: usize,
    pub allowed: Vec<serde_json::Value>,
    pub is_assumed: bool,
}

impl Column {
    pub fn is_input(&self) -> bool {
        matches!(self, Self::Text { .. } | Self::Number | Self::Flag | Self::Unique { .. } | Self::Reference { .. })
    }

    pub fn is_optional(&self) -> bool {
        matches!(
            self,
            Self::Text { optional: true }
                | Self::Unique { optional: true, .. }
                | Self::Reference { optional: true, .. }
        )
    }

    pub fn parent(&self) -> Option<usize> {
        if let Self::Reference { parent, .. } = self { Some(*parent) } else { None }
    }
}

impl Table {
    pub fn find(&self, wanted: impl Fn(&Column) -> bool) -> Vec<usize> {
        (0..self.columns.len()).filter(|column| wanted(&self.columns[*column])).collect()
    }

    fn first(&self, wanted: &Column) -> Option<usize> {
        self.columns.iter().position(|column| column == wanted)
    }
}

impl Design {
    pub fn draw(random: &mut Random) -> Self {
        let mut design = Self { tables: Vec::new(), functions: Vec::new(), seeds: random.below(3) };
        for _ in 0..=random.below(3) {
            design.add_table(random);
        }
        for table in 0..design.tables.len() {
            design.add_changes(table, random);
            design.add_reads(table, random);
        }
        design
    }

    fn add_table(&mut self, random: &mut Random) {
        let (own, keying) = (self.tables.len(), [Keying::Serial, Keying::Reused, Keying::Natural][random.below(3)]);
        let mut columns = vec![Column::Key, Column::Text { optional: false }];
        let optional = [
            Column::Text { optional: true },
            Column::Number,
            Column::Flag,
            Column::Status,
            Column::Token,
            Column::Revision,
        ];
        columns.extend(optional.into_iter().filter(|_| !random.one_in(3)));
        for _ in 0..random.below(3).max(own.min(1)) {
            let parent = if own == 0 || random.one_in(6) { own } else { random.below(own) };
            let optional = parent == own || random.one_in(3);
            let rules = [
                Some(OnDelete::Cascade),
                Some(OnDelete::Restrict),
                Some(OnDelete::Keep),
                None,
                Some(OnDelete::SetNull),
            ];
            columns.push(Column::Reference {
                parent,
                optional,
                on_delete: rules[random.below(4 + usize::from(optional))],
            });
        }
        let mut table = Table { keying, columns, is_soft: random.one_in(3), is_cyclic: random.one_in(2) };
        let references = table.find(|column| column.parent().is_some_and(|parent| parent != own));
        if !random.one_in(3) {
            let within =
                random.pick(&references).copied().filter(|by| !table.columns[*by].is_optional() && random.one_in(2));
            table.columns.push(Column::Unique {
                optional: random.one_in(3),
                within,
                reserved: table.is_soft && random.one_in(2),
            });
        }
        for by in references {
            let Column::Reference { parent, optional, on_delete } = table.columns[by] else { continue };
            let above = &mut self.tables[parent].columns;
            above.extend(random.one_in(2).then(|| Column::Count {
                child: own,
                by,
                flag: table.first(&Column::Flag).filter(|_| random.one_in(2)),
            }));
            above.extend(table.first(&Column::Number).filter(|_| random.one_in(2)).map(|of| Column::Sum {
                child: own,
                by,
                of,
            }));
            above.extend((random.one_in(3) && !above.contains(&Column::Activity)).then_some(Column::Activity));
            table.columns.extend(
                (!optional && on_delete != Some(OnDelete::Keep) && random.one_in(3))
                    .then_some(Column::Copy { by, of: 1 }),
            );
        }
        self.tables.push(table);
    }

    fn add_changes(&mut self, id: usize, random: &mut Random) {
        let table = &self.tables[id];
        let inputs = table.find(Column::is_input);
        let is_needed = |column: &Column| {
            matches!(column, Column::Reference { .. } | Column::Unique { .. }) && !column.is_optional()
        };
        let given: Vec<_> = inputs
            .iter()
            .copied()
            .filter(|one| {
                is_needed(&table.columns[*one]) || *one == 1 || table.columns[*one] == Column::Flag || !random.one_in(3)
            })
            .collect();
        let answer = [Reply::Key, Reply::Row, Reply::Nothing][random.below(3)];
        let mut actions = vec![Action::Create { inputs: given.clone(), answer }];
        actions.extend((table.keying == Keying::Natural && random.one_in(2)).then(|| Action::Save(given.clone())));
        // Each input is written by one function or more.
        let mut unwritten = inputs.clone();
        while !unwritten.is_empty() {
            let mut written: Vec<_> = unwritten.drain(..unwritten.len().min(1 + random.below(3))).collect();
            written.extend(random.pick(&inputs).filter(|more| !written.contains(more) && random.one_in(3)));
            actions.push(if random.one_in(3) { Action::Patch(written) } else { Action::Update(written) });
        }
        actions.extend(table.first(&Column::Number).filter(|_| random.one_in(2)).map(Action::Add));
        actions.extend(table.first(&Column::Number).filter(|_| random.one_in(3)).map(Action::Withdraw));
        actions.extend(table.first(&Column::Flag).filter(|_| random.one_in(3)).map(Action::Toggle));
        actions.extend(table.first(&Column::Token).filter(|_| random.one_in(2)).map(Action::Reissue));
        let steps = if table.is_cyclic { 1..4 } else { 1..3 };
        actions.extend(
            table
                .first(&Column::Status)
                .into_iter()
                .flat_map(|column| steps.clone().map(move |to| Action::Advance { column, to: to % 3 })),
        );
        actions.extend(std::iter::repeat_n(Action::Delete, [0, 1, 1, 1, 2][random.below(5)]));
        let mut functions = Vec::new();
        for action in actions {
            let has_activity = |column: &Column| {
                column.parent().is_some_and(|p| p != id && self.tables[p].first(&Column::Activity).is_some())
            };
            let stirs = table
                .find(has_activity)
                .first()
                .copied()
                .filter(|_| matches!(action, Action::Add(_) | Action::Advance { .. }));
            functions.push(Function { table: id, guard: self.guard(id, &action, &given, random), action, stirs });
        }
        self.functions.extend(functions);
    }

    fn guard(&self, id: usize, action: &Action, given: &[usize], random: &mut Random) -> Option<Guard> {
        let (table, is_assumed) = (&self.tables[id], random.one_in(5));
        let own = |column, allowed| Some(Guard { by: None, column, allowed, is_assumed });
        let statuses = |random: &mut Random| {
            let first = random.below(3);
            STATUSES[first..3.min(first + 1 + random.below(2))].iter().map(|status| (*status).into()).collect()
        };
        match (action, random.below(6)) {
            (Action::Advance { column, to }, _) => own(*column, vec![STATUSES[(to + 2) % 3].into()]),
            (Action::Save(_), _) | (_, 3..) => None,
            (Action::Create { .. }, 0 | 1) => None,
            (_, 0) => own(table.first(&Column::Status)?, statuses(random)),
            (_, 1) => own(table.first(&Column::Flag)?, vec![random.one_in(2).into()]),
            _ => {
                let by = *random.pick(&table.find(|column| column.parent().is_some_and(|parent| parent != id)))?;
                let parent = Some(&self.tables[table.columns[by].parent()?])
                    .filter(|parent| parent.is_cyclic && given.contains(&by))?;
                Some(Guard {
                    by: Some(by),
                    column: parent.first(&Column::Status)?,
                    allowed: statuses(random),
                    is_assumed,
                })
            }
        }
    }

    fn add_reads(&mut self, id: usize, random: &mut Random) {
        let table = &self.tables[id];
        let some_columns = |random: &mut Random| {
            let has_key = !random.one_in(3);
            (0..table.columns.len())
                .filter(|column| *column == 1 || if *column == 0 { has_key } else { random.one_in(2) })
                .collect()
        };
        let filters = table.find(|column| column.is_input() || *column == Column::Status);
        let mut actions = vec![Action::Get, Action::List { shows: vec![0, 1], by: None }];
        for _ in 0..random.below(3) {
            actions.push(Action::List {
                shows: some_columns(random),
                by: random.pick(&filters).copied().filter(|_| !random.one_in(4)),
            });
        }
        actions.extend(table.first(&Column::Status).filter(|_| random.one_in(2)).map(Action::Fresh));
        actions.extend(random.pick(&filters).copied().filter(|_| random.one_in(2)).map(Action::Find));
        actions.extend(random.one_in(3).then_some(Action::Search(1)));
        actions.extend((filters.len() > 1 && random.one_in(3)).then(|| Action::Filter(filters.clone())));
        actions.extend(
            random.one_in(2).then(|| Action::Tally(random.pick(&filters).copied().filter(|_| random.one_in(2)))),
        );
        self.functions.extend(actions.into_iter().map(|action| Function {
            table: id,
            action,
            guard: None,
            stirs: None,
        }));
    }

    /// The table that a guard looks at.
    pub fn guarded(&self, function: &Function, guard: &Guard) -> usize {
        guard.by.and_then(|by| self.tables[function.table].columns[by].parent()).unwrap_or(function.table)
    }
}
