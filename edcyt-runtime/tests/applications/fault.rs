//! The faults that can be put into an application, each where some history of calls is sure to show it.

use edcyt_runtime::matrix::OnDelete;
use edcyt_runtime::random::Random;

use crate::design::{Action, Column, Design, Function};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    pub function: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Forgets(usize),
    /// Blanks the text that it should leave alone.
    Clobbers,
    /// Acts on every row with the same text.
    HitsLookalikes,
    Truncates(usize),
    Wraps(usize),
    CannotClear(usize),
    /// Leaves counts, sums and copies as they were.
    SkipsDerived,
    ForgetsActivity,
    IgnoresGuard,
    IgnoresUnique,
    /// Writes, and only then finds that the value is taken.
    WritesBeforeRefusing,
    IgnoresOnDelete,
    /// A deleted row's unique value counts as taken.
    SeesDeleted,
    ShowsDeleted,
    IgnoresFilter(usize),
    KeepsCache,
    NeverSaves,
}

pub fn draw(design: &Design, random: &mut Random) -> Option<Fault> {
    let all = design.functions.iter().enumerate();
    let all: Vec<_> = all
        .flat_map(|(function, one)| kinds(design, one).into_iter().map(move |kind| Fault { function, kind }))
        .collect();
    // A kind is drawn first, so that the rare ones get their turn.
    let mut kinds: Vec<_> = Vec::new();
    for kind in all.iter().map(|fault| std::mem::discriminant(&fault.kind)) {
        kinds.extend((!kinds.contains(&kind)).then_some(kind));
    }
    let kind = *random.pick(&kinds)?;
    random
        .pick(&all.into_iter().filter(|fault| std::mem::discriminant(&fault.kind) == kind).collect::<Vec<_>>())
        .copied()
}

fn kinds(design: &Design, function: &Function) -> Vec<Kind> {
    let (id, table) = (function.table, &design.tables[function.table]);
    let can_delete = |table| design.functions.iter().any(|one| one.table == table && one.action == Action::Delete);
    let everywhere = || design.tables.iter().flat_map(|table| &table.columns);
    let is_counted =
        everywhere().any(|column| matches!(column, Column::Count { child, flag: None, .. } if *child == id));
    let mut kinds = Vec::new();
    let written = match &function.action {
        Action::Create { inputs, .. } => inputs.as_slice(),
        Action::Update(written) | Action::Patch(written) => written,
        Action::Delete => {
            let matters = |column: &Column| matches!(column, Column::Reference { parent, on_delete: Some(rule), .. } if *parent == id && *rule != OnDelete::Keep);
            kinds.extend(everywhere().any(matters).then_some(Kind::IgnoresOnDelete));
            kinds.extend(is_counted.then_some(Kind::SkipsDerived));
            &[]
        }
        Action::Add(_) | Action::Advance { .. } | Action::Toggle(_) => &[],
        Action::List { by: None, .. } | Action::Tally(None) if table.is_soft && can_delete(id) => {
            return vec![Kind::ShowsDeleted];
        }
        Action::Filter(_) => return vec![Kind::IgnoresFilter(1)],
        _ => return kinds,
    };
    let creates = matches!(function.action, Action::Create { .. });
    kinds.push(Kind::NeverSaves);
    kinds.extend(function.guard.as_ref().filter(|guard| !guard.is_assumed).map(|_| Kind::IgnoresGuard));
    kinds.extend(function.stirs.map(|_| Kind::ForgetsActivity));
    if !creates {
        kinds.extend([Kind::HitsLookalikes, Kind::KeepsCache]);
        kinds.extend((!written.contains(&1) && function.action != Action::Delete).then_some(Kind::Clobbers));
    }
    for &column in written {
        kinds.push(Kind::Forgets(column));
        match table.columns[column] {
            Column::Text { optional } => {
                kinds.push(Kind::Truncates(column));
                kinds.extend((optional && !creates).then_some(Kind::CannotClear(column)));
            }
            Column::Number => kinds.push(Kind::Wraps(column)),
            Column::Unique { reserved, .. } => {
                kinds.push(Kind::IgnoresUnique);
                kinds.extend((!creates).then_some(Kind::WritesBeforeRefusing));
                kinds.extend((creates && table.is_soft && !reserved && can_delete(id)).then_some(Kind::SeesDeleted));
            }
            _ => {}
        }
        let is_summed = |one: &Column| matches!(one, Column::Sum { child, by, of } if *child == id && (*of == column || (*by == column && !creates)));
        kinds.extend((everywhere().any(is_summed) && !creates).then_some(Kind::SkipsDerived));
    }
    kinds
}
