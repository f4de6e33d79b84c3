use std::path::Path;

use super::parsed;
use crate::matrix::file::{Heading, NamedCell, Sheet, write};
use crate::matrix::*;
use crate::value::Value;

const CUSTOMER: EntityId = EntityId(0);
const ORDER: EntityId = EntityId(1);

fn shop(functions: &str) -> Matrix {
    parsed(&format!(
        "[entity.Order]\nattributes = ['id', 'status', 'note']\n[entity.Customer]\nattributes = ['id', 'name']\n{functions}"
    ))
}

fn sources(matrix: &Matrix, assignments: &[Assignment]) -> Vec<String> {
    let spell = |Assignment { attribute, source }: &Assignment| match source {
        Source::Constant(value) => format!("{} = {value}", matrix[*attribute].name),
        Source::Input(input) => format!("{} from {}", matrix[*attribute].name, input.0),
        other => format!("{other:?}"),
    };
    assignments.iter().map(spell).collect()
}

#[test]
fn a_create_takes_an_input_for_all_but_the_key_and_what_it_sets() {
    let matrix = shop("[function.place.Order]\ncreate = true\nsets = { status = 'open' }");
    let change = &matrix[ChangeId(0)];
    assert_eq!(sources(&matrix, &change.targets[0].assignments), ["status = \"open\"", "note from 0"]);
    assert_eq!((change.inputs[0].name.as_str(), change.inputs[0].edges.len()), ("note", 4));
    assert_eq!(matrix.key(ORDER), [AttributeId { entity: ORDER, index: 0 }]);
    assert_eq!(matrix[FunctionId(0)].place.as_ref().unwrap().to_string(), "matrix.toml:5");
}

#[test]
fn an_update_also_writes_what_it_only_sets() {
    let matrix = shop("[function.pay.Order]\nupdate = 'note'\nsets.status = 'paid'");
    assert_eq!(sources(&matrix, &matrix[ChangeId(0)].targets[0].assignments), ["note from 0", "status = \"paid\""]);
}

#[test]
fn a_create_and_an_update_in_one_cell_are_an_upsert_whose_guard_is_for_the_update() {
    let matrix =
        shop("[function.save.Order]\ncreate = true\nupdate = 'note'\nsets.status = 'open'\nwhen.status = 'open'");
    let (create, update) = (&matrix[ChangeId(0)], &matrix[ChangeId(1)]);
    assert_eq!(sources(&matrix, &create.targets[0].assignments), ["status = \"open\"", "note from 0"]);
    assert_eq!(sources(&matrix, &update.targets[0].assignments), ["note from 0"]);
    assert_eq!([create, update].map(|way| (way.upsert, way.guards.len())), [(true, 0), (true, 1)]);
}

#[test]
fn every_operation_of_a_cell_is_a_way_to_call_the_function() {
    let matrix = shop("[function.manage.Order]\ncreate = true\nread = true\nupdate = true\ndelete = true");
    let ways: Vec<_> = matrix.changes().map(|(_, change)| (change.targets[0].effect, change.upsert)).collect();
    assert_eq!(ways, [(Effect::Create, true), (Effect::Update, true), (Effect::Delete, false)]);
    assert_eq!((matrix[ReadId(0)].shows.len(), matrix.is_by_key(ReadId(0))), (3, true));
}

#[test]
fn a_guard_or_an_influence_on_an_unrelated_entity_reaches_every_object() {
    let matrix = shop(
        "[function.pay.Order]\nupdate = 'note'\n\
         [function.pay.Customer]\ninfluenced_by = 'Order'\nsets.name = 'x'\nassume.name = 'y'",
    );
    let change = &matrix[ChangeId(0)];
    assert_eq!(change.targets.len(), 1);
    assert_eq!([&change.guards[0].condition.route, &change.influences[0].route], [&[Hop::Every(CUSTOMER)]; 2]);
    assert_eq!(sources(&matrix, &change.influences[0].assignments), ["name = \"x\""]);
}

#[test]
fn a_guard_follows_a_reference_and_an_input_for_one_names_the_parent() {
    let matrix = parsed(
        "[entity.Customer]\nattributes = ['id', 'active']\n\
         [entity.Order]\nattributes = ['id', 'buyer']\nattribute.buyer.references = 'Customer'\n\
         [function.place.Order]\ncreate = true\n[function.place.Customer]\nwhen.active = true",
    );
    let change = &matrix[ChangeId(0)];
    assert_eq!(change.guards[0].condition.route, [Hop::Up(AttributeId { entity: ORDER, index: 1 })]);
    assert_eq!((change.inputs[0].refers_to, change.inputs[0].edges.len()), (Some(CUSTOMER), 0));
}

#[test]
fn an_entity_that_is_only_influenced_needs_no_table() {
    let matrix = shop("[function.pay.Order]\nupdate = 'note'\n[function.pay.Audit]\ninfluenced_by = 'Order'");
    assert_eq!(matrix[matrix[ChangeId(0)].influences[0].entity].name, "Audit");
}

#[test]
fn the_order_of_tables_does_not_matter() {
    let tables = [
        "[function.b.Order]\ndelete = true\n",
        "[function.b.Customer]\ndelete = true\n",
        "[function.a.Order]\nbest = true\n",
    ];
    let reversed: String = tables.into_iter().rev().collect();
    assert_eq!(write(&shop(&tables.concat())), write(&shop(&reversed)));
}

#[test]
fn a_sheet_gives_the_matrix_of_the_same_file_with_the_attributes_that_it_mentions() {
    let cell = |function: &str, entity: &str| NamedCell {
        function: function.into(),
        entity: entity.into(),
        line: 2,
        ..NamedCell::default()
    };
    let mut sheet = Sheet {
        attributes: Default::default(),
        entities: ["Order", "Log"].map(|name| Heading { name: name.into(), line: 1 }).into(),
        cells: vec![
            NamedCell { best: true, ..cell("show", "Order") },
            NamedCell {
                update: Some(vec!["note".into()]),
                when: vec![("paid".into(), vec![Value::Bool(false)])],
                ..cell("edit", "Order")
            },
            NamedCell { influenced_by: Some(Vec::new()), ..cell("edit", "Log") },
        ],
    };
    let file = "[entity.Log]\n[entity.Order]\nattributes = ['note', 'paid']\n\
                [function.show.Order]\nread = ['note', 'paid']\nbest = true\n\
                [function.edit.Order]\nupdate = ['note']\nwhen.paid = false\n[function.edit.Log]\ninfluenced_by = ['Order']";
    assert_eq!(write(&sheet.to_matrix(Path::new("m.csv")).unwrap()), write(&parsed(file)));

    sheet.cells[2].influenced_by = Some(vec!["Ordr".into()]);
    let error = sheet.to_matrix(Path::new("m.csv")).err().unwrap();
    assert_eq!(error.to_string(), "m.csv:2: unknown entity `Ordr`\n  help: did you mean `Order`?");
}
