//! Declares a design truthfully, as the macros would from its annotations.

use std::any::Any;
use std::sync::Arc;

use edcyt_runtime::registry::declared::{
    Answer, Behaviour, Call, Can, Clause, Declarations, Duty, EntityDeclaration, Expression, Function, Halt, Origin,
    Parameter, Passing, Type, Verb, serialized,
};
use edcyt_runtime::value;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::design::{self, Action, Column, Design, Keying, STATUSES};
use crate::fault::Fault;
use crate::store::{Arguments, Store, column_name};

fn table_name(table: usize) -> &'static str {
    ["Alpha", "Beta", "Gamma", "Delta"][table]
}

pub fn function_name(index: usize) -> String {
    format!("f{index:02}")
}

fn name(column: usize) -> &'static str {
    column_name(column).leak()
}

fn origin(name: &'static str) -> Origin {
    Origin { name, module: module_path!(), file: file!(), line: line!() }
}

fn clause(verb: Verb, table: usize, via: Option<usize>) -> Clause {
    Clause::new(verb, table_name(table), via.map_or("", name))
}

fn constant(value: Value) -> Expression {
    Expression { evaluate: Arc::new(move |_| serialized(&value)), ..Expression::plain(|_| Err(Halt::None), &[]) }
}

/// An expression of `old.column`, and of the third parameter if it has `parameters`.
fn from_old(column: usize, parameters: &'static [usize], evaluate: fn(&Call) -> Answer) -> Expression {
    Expression::new(evaluate, parameters, vec![name(column)].leak(), &[], &[])
}

fn old<T: DeserializeOwned>(call: &Call) -> T {
    value::build(&call.olds[0]).unwrap()
}

/// A Rust type, and how to take an argument of it. A patch field that is left out is `None`.
#[derive(Clone, Copy)]
struct Typed(Type, fn(&Call, usize) -> Option<Value>);

fn typed<T: Any + Serialize + DeserializeOwned>(is_optional: bool, is_patch: bool) -> Typed {
    fn of<T: Any + Serialize + DeserializeOwned>(is_patch: bool) -> Typed {
        match is_patch {
            true => Typed(Type::of::<Option<T>>(Can::<Option<T>>::BUILD), |call, at| {
                call.take::<Option<T>>(at).map(|set| json!(set))
            }),
            false => Typed(Type::of::<T>(Can::<T>::BUILD).observed(Can::<T>::OBSERVE, None), |call, at| {
                Some(json!(call.take::<T>(at)))
            }),
        }
    }
    if is_optional { of::<Option<T>>(is_patch) } else { of::<T>(is_patch) }
}

fn type_of(design: &Design, table: usize, column: usize, is_optional: bool, is_patch: bool) -> Typed {
    let kind = &design.tables[table].columns[column];
    match kind {
        Column::Key | Column::Reference { .. }
            if design.tables[kind.parent().unwrap_or(table)].keying == Keying::Natural =>
        {
            typed::<String>(is_optional, is_patch)
        }
        Column::Text { .. } | Column::Unique { .. } | Column::Copy { .. } | Column::Status | Column::Token => {
            typed::<String>(is_optional, is_patch)
        }
        Column::Flag => typed::<bool>(is_optional, is_patch),
        _ => typed::<i64>(is_optional, is_patch),
    }
}

pub fn declarations(design: &Arc<Design>, fault: Option<Fault>) -> Declarations {
    let store = Type::of::<Store>(None);
    let (mut fixture, mut reopen) =
        (Function::new(origin("store"), Duty::Fixture), Function::new(origin("reopen"), Duty::Reopen));
    let shared = Arc::clone(design);
    fixture.makes(move |_| Ok(Store::new(Arc::clone(&shared), fault)));
    reopen.parameter(Parameter::new(&[("old", &[])], Passing::Moved(None), store));
    reopen.makes(|call| Ok(call.take::<Store>(0).reopened()));
    Declarations {
        entities: (0..design.tables.len()).map(|table| entity(design, table)).collect(),
        functions: (0..design.functions.len()).map(|index| function(design, index)).chain([fixture, reopen]).collect(),
        tested: (0..design.tables.len()).map(table_name).collect(),
    }
}

fn entity(design: &Design, table: usize) -> EntityDeclaration {
    let mut entity = EntityDeclaration::new(origin(table_name(table)), table_name(table));
    let columns = &design.tables[table].columns;
    for (column, kind) in columns.iter().enumerate() {
        let attribute =
            entity.attribute(vec![name(column)].leak(), type_of(design, table, column, kind.is_optional(), false).0);
        attribute.unchecked = *kind == Column::Revision;
        attribute.clauses.extend(match *kind {
            Column::Unique { within, reserved, .. } => {
                attribute.reserved = reserved;
                Some(
                    within
                        .into_iter()
                        .fold(clause(Verb::Unique, table, None), |unique, scope| unique.plain(name(scope))),
                )
            }
            Column::Reference { parent, on_delete, .. } => {
                attribute.on_delete = on_delete;
                Some(clause(Verb::References, parent, None))
            }
            Column::Count { child, by, flag } => {
                Some(flag.into_iter().fold(clause(Verb::Count, child, Some(by)), |count, flag| {
                    count.equals(name(flag), constant(json!(true)))
                }))
            }
            Column::Sum { child, by, of } => Some(clause(Verb::Sum, child, Some(by)).plain(name(of))),
            Column::Copy { by, of } => {
                columns[by].parent().map(|parent| clause(Verb::Copy, parent, Some(by)).plain(name(of)))
            }
            _ => None,
        });
    }
    entity
}

fn function(design: &Design, index: usize) -> Function {
    let (declared, mut function) =
        (&design.functions[index], Function::new(origin(function_name(index).leak()), Duty::Crud));
    let (table, columns) = (declared.table, &design.tables[declared.table].columns);
    let has_key = design.tables[table].keying == Keying::Natural;
    let given: Vec<_> = match &declared.action {
        Action::Create { inputs, .. } => has_key.then_some(0).into_iter().chain(inputs.clone()).collect(),
        Action::Save(inputs) | Action::Update(inputs) | Action::Patch(inputs) => [&[0], inputs.as_slice()].concat(),
        Action::List { by, .. } | Action::Tally(by) => Vec::from_iter(*by),
        Action::Find(by) | Action::Search(by) => vec![*by],
        Action::Filter(filters) => filters.clone(),
        Action::Fresh(_) => Vec::new(),
        _ => vec![0],
    };
    let is_optional = |column: usize| columns[column].is_optional() || matches!(declared.action, Action::Filter(_));
    let is_patch = |column| matches!(declared.action, Action::Patch(_)) && column != 0;
    let takers: Vec<_> =
        given.iter().map(|&one| (one, type_of(design, table, one, is_optional(one), is_patch(one)))).collect();
    function.parameter(Parameter::new(&[("store", &[])], Passing::Exclusive, Type::of::<Store>(None)));
    for (column, Typed(ty, _)) in &takers {
        function.parameter(Parameter::new(vec![(name(*column), &[][..])].leak(), Passing::Moved(None), *ty));
    }
    let has_amount = matches!(declared.action, Action::Add(_) | Action::Withdraw(_));
    if has_amount {
        function.parameter(Parameter::new(&[("amount", &[])], Passing::Moved(None), typed::<i32>(false, false).0));
    }
    function.clauses = clauses(design, declared);
    function.may_refuse = matches!(declared.action, Action::Withdraw(_));
    function.search = matches!(declared.action, Action::Search(_));
    function.is_single = matches!(declared.action, Action::Find(_) | Action::Get);
    function.behaviour = Behaviour::Answers(Box::new(move |call| {
        let cells =
            takers.iter().zip(1..).filter_map(|((column, Typed(_, take)), at)| Some((*column, take(call, at)?)));
        let arguments =
            Arguments { cells: cells.collect(), amount: if has_amount { call.take::<i32>(2).into() } else { 0 } };
        match call.borrow_mut::<Store>(0).call(index, &arguments).ok_or(Halt::None)? {
            Value::Number(number) => serialized(&number.as_i64().unwrap()),
            answer => serialized(&answer),
        }
    }));
    function
}

fn clauses(design: &Design, function: &design::Function) -> Vec<Clause> {
    let table = &design.tables[function.table];
    let of = |verb| clause(verb, function.table, None);
    let listing = |verb, columns: &[usize]| columns.iter().fold(of(verb), |clause, column| clause.plain(name(*column)));
    let update = |column: &usize, expression| vec![of(Verb::Update).equals(name(*column), expression)];
    let status = table.find(|column| *column == Column::Status).pop();
    let create = || {
        status
            .into_iter()
            .fold(of(Verb::Create), |create, column| create.equals(name(column), constant(json!(STATUSES[0]))))
    };
    let mut clauses = match &function.action {
        Action::Create { .. } => vec![create()],
        Action::Save(columns) => vec![create(), listing(Verb::Update, columns)],
        Action::Update(columns) => vec![listing(Verb::Update, columns)],
        Action::Patch(columns) => vec![listing(Verb::Patch, columns)],
        Action::Add(column) => update(
            column,
            from_old(*column, &[2], |call| serialized(&(old::<i64>(call) + i64::from(call.take::<i32>(2))))),
        ),
        Action::Withdraw(column) => update(
            column,
            from_old(*column, &[2], |call| serialized(&(old::<i64>(call) - i64::from(call.take::<i32>(2))))),
        ),
        Action::Toggle(column) => update(column, from_old(*column, &[], |call| serialized(&!old::<bool>(call)))),
        Action::Advance { column, to } => update(column, constant(json!(STATUSES[*to]))),
        Action::Reissue(column) => vec![of(Verb::Update).chosen(name(*column))],
        Action::Delete => vec![of(Verb::Delete)],
        Action::Get | Action::Filter(_) | Action::Find(_) | Action::Search(_) => vec![of(Verb::Read)],
        Action::List { shows, .. } => vec![listing(Verb::Read, shows)],
        Action::Fresh(column) => {
            vec![of(Verb::Read), of(Verb::Only).equals(name(*column), constant(json!(STATUSES[0])))]
        }
        Action::Tally(_) => vec![of(Verb::Count)],
    };
    if let Some(guard) = &function.guard {
        let when =
            clause(if guard.is_assumed { Verb::Assume } else { Verb::When }, design.guarded(function, guard), guard.by);
        clauses.push(
            guard.allowed.iter().fold(when, |when, value| when.equals(name(guard.column), constant(value.clone()))),
        );
    }
    if let Some((by, parent)) = function.stirs.and_then(|by| Some((by, table.columns[by].parent()?))) {
        let column = design.tables[parent].find(|column| *column == Column::Activity)[0];
        let raised = from_old(column, &[], |call| serialized(&(old::<i64>(call) + 1)));
        clauses.push(clause(Verb::Influences, parent, Some(by)).equals(name(column), raised));
    }
    clauses
}
