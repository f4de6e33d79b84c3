//! Set-up, for the relations that the random matrices lack.

use edcyt_runtime::matrix::{Aggregate, AttributeId, Derivation, EntityId, Hop};
use edcyt_runtime::plan::{self, Choice, Family, Level, Options, Step};
use edcyt_runtime::value::Value;

use crate::lifecycles::cycles;
use crate::model::{Held, NONE};
use crate::small::{altered, assert_tells, calls, cases, stories};
use crate::soundness::sound;
use crate::{entity, matrix, plan_at};

/// Every entity is planned without a problem, and soundly, with many walks.
fn assert_sound(text: &str) {
    let matrix = matrix(text);
    for (entity, _) in matrix.entities() {
        let plan = plan::plan(&matrix, entity, &Options { walks: 8, ..Options::default() });
        assert_eq!(plan.problems, []);
        plan.cases.iter().for_each(|case| sound(&matrix, case).unwrap_or_else(|why| panic!("{why}")));
    }
}

const COUNTRIES: &str = "
    entity.Country.attributes = ['id', 'name']
    entity.City = { attributes = ['id', 'country'], attribute.country.references = 'Country' }
    [function]
    found.City.create = true
    count.Country = { read = ['id'], by = [], returns = 'count' }
    find.Country = { read = true, by = ['name'] }
    guarded.Country = { read = true, by = [], when.name = 'x' }
    names.Country = { read = ['name'], by = [] }
    rows.Country = { read = true, by = [] }";

#[test]
fn a_parent_that_nothing_creates_is_taken_from_a_list_that_shows_keys_and_needs_nothing() {
    let matrix = matrix(COUNTRIES);
    let steps = &plan_at(&matrix, entity(&matrix, "City"), Level::BestRead).cases[0].steps;
    let [adoption @ Step::Adopt { object, .. }, Step::Change(found)] = &steps[..] else { panic!("{steps:?}") };
    assert_eq!(adoption.way().map(|read| matrix.name_of(read)), Some("rows"));
    assert_eq!(found.choices, [Choice::Object(*object)]);
}

#[test]
fn an_entity_that_nothing_changes_is_still_read_and_has_no_family() {
    let matrix = matrix(COUNTRIES);
    let plan = plan_at(&matrix, entity(&matrix, "Country"), Level::Full);
    let [case] = &plan.cases[..] else { panic!("{plan:?}") };
    let reads: Vec<_> = case.steps.iter().filter_map(Step::way).map(|read| matrix.name_of(read)).collect();
    assert!(["count", "find", "names", "rows"].iter().all(|read| reads.contains(read)), "{reads:?}");
    assert_eq!((case.name.as_str(), plan.inapplicable.len()), ("country/cycle-1", 12));
}

const BOARDS: &str = "
    entity.Board.attributes = ['id']
    entity.Sprint.attributes = ['id', 'board', 'active']
    entity.Sprint.attribute.board = { references = 'Board', on_delete = 'cascade' }
    [entity.Card]
    attributes = ['id', 'assigned', 'board']
    attribute.assigned = { references = 'Sprint', on_delete = 'cascade', same = ['Board'] }
    attribute.board = { references = 'Board', on_delete = 'cascade' }
    [function]
    open.Board.create = true
    plan.Sprint = { create = true, sets.active = false }
    file.Card.create = true
    schedule.Card.update = ['assigned']
";

#[test]
fn no_step_breaks_a_same() {
    let functions = "
        relocate.Card.update = ['assigned', 'board']
        transfer.Card.update = ['board']
        hand_over.Sprint.update = ['board']
        migrate.Sprint = { update = ['board', 'active'], sets.active = true }
        start.Sprint = { update = ['active'], sets.active = true }
        schedule.Sprint.when.active = true";
    assert_sound(&format!("{BOARDS}{functions}"));
    let optional = format!("{BOARDS}{functions}").replace("same =", "optional = true, same =");
    assert_sound(&optional.replace("file.Card.create = true", "file.Card.create = ['board']"));
}

#[test]
fn a_reference_with_a_same_still_moves_within_its_ancestor_and_along_with_it() {
    let text = format!("{BOARDS}relocate.Card.update = ['assigned', 'board']");
    for (function, references) in [("schedule", &["assigned"][..]), ("relocate", &["assigned", "board"])] {
        let call = &calls(&text, "Card", Family::Cycle, function)[0];
        let moves = |name: &&str| call.before.held(call.object(), name) != call.after.held(call.object(), name);
        assert!(references.iter().all(moves), "{function}");
    }
}

#[test]
fn the_parents_of_an_object_belong_to_one_grandparent_even_where_others_are_at_hand() {
    let text = BOARDS.replace(", same = ['Board']", "") + "transfer.Card.update = ['board']\ntouch.Board.update = []";
    let mut files = calls(&text, "Card", Family::Pairs, "file");
    files.extend(calls(&text, "Board", Family::Relatives, "+file"));
    for file in files {
        let sprint = file.after.parent(file.object(), "assigned").unwrap();
        assert_eq!(file.after.parent(sprint, "board"), file.after.parent(file.object(), "board"));
    }
}

#[test]
fn a_reference_that_could_close_a_circle_starts_from_none() {
    let text = "
        entity.Team.attributes = ['id', 'captain', 'rival']
        entity.Team.attribute.captain = { references = 'Player', optional = true }
        entity.Team.attribute.rival = { references = 'Team', optional = true }
        entity.Player = { attributes = ['id', 'team'], attribute.team = { references = 'Team', optional = true } }
        function = { found.Team.create = true, join.Player.create = true }";
    assert_eq!(cycles(text, "Team"), ["found"]);
    assert_eq!(
        calls(text, "Team", Family::Cycle, "found")[0].step.choices,
        [const { Choice::Exact { value: Value::Null, awkward: false } }; 2]
    );
}

#[test]
fn an_implied_target_is_the_object_that_its_route_leads_to() {
    let text = "
        entity.Book.attributes = ['id', 'shelf']
        entity.Loan = { attributes = ['id', 'book', 'out'], attribute.book = { references = 'Book', on_delete = 'cascade' } }
        [function]
        acquire.Book.create = true
        lend.Loan = { create = true, sets.out = false }
        exchange.Loan = { update = ['book', 'out'], sets.out = true }
        take_out.Loan = { update = ['out'], sets.out = true }
        give_back.Loan = { update = ['out'], when.out = true, sets.out = false, position = 1 }
        give_back.Book = { update = ['shelf'], implied = { from = 'Loan', via = ['up Loan.book'] }, position = 2 }";
    assert_sound(text);
}

#[test]
fn a_call_that_creates_two_objects_of_one_entity_makes_two_new_ones() {
    let text = "entity.E.attributes = ['id']\nfunction.twins.E = { create = true, also = [{ create = true }] }";
    let numbers =
        calls(text, "E", Family::Cycle, "twins")[0].step.objects.iter().map(|one| one.number).collect::<Vec<_>>();
    assert_eq!(numbers, [1, 2]);
}

#[test]
fn a_second_target_that_is_free_is_one_that_exists_already() {
    let text = "
        entity.E.attributes = ['id', 'a']
        function = { make.E.create = true, swap.E = { update = true, also = [{ update = true }] } }";
    let swaps = calls(text, "E", Family::Repeats, "swap");
    assert!(swaps.len() > 1 && swaps.iter().all(|swap| swap.after.rows.len() == 2));
}

#[test]
fn a_child_that_its_create_leaves_without_a_parent_is_attached_by_an_update() {
    let text = "
        entity.Sprint.attributes = ['id', 'note']
        entity.Task.attributes = ['id', 'sprint', 'title']
        entity.Task.attribute.sprint = { references = 'Sprint', optional = true, on_delete = 'set_null' }
        [function]
        plan.Sprint.create = true
        drop.Sprint.delete = true
        file.Task.create = ['title']
    ";
    let by_input = "schedule.Task.update = ['sprint']";
    let by_target = "
        schedule.Task = { update = ['sprint'], links.sprint = 'Sprint', position = 2 }
        schedule.Sprint = { update = ['note'], position = 1 }";
    for schedule in [by_input, by_target] {
        assert_tells(&stories(&format!("{text}{schedule}"), "Sprint", Family::ParentDeletes), "+file1 +schedule1");
    }
}

const UNRELATED: &str = "
    entity = { Sale.attributes = ['id'], Store.attributes = ['id', 'open'] }
    [function]
    build.Store = { create = true, sets.open = false }
    open.Store = { update = true, sets.open = true }
    store.Store.read = true
    sell.Sale.create = true
";

#[test]
fn an_unrelated_object_that_a_create_influences_is_made_first_and_read_after_it() {
    let case = &cases(&format!("{UNRELATED}sell.Store.influenced_by = 'Sale'"), "Sale", Family::Cycle)[0];
    let [build, sell] = &case[..] else { panic!() };
    assert_eq!(sell.reads_of(build.object()), ["store"]);
}

#[test]
fn an_unrelated_object_that_a_guard_speaks_of_is_made_and_repaired() {
    assert_eq!(cycles(&format!("{UNRELATED}sell.Store.when.open = true"), "Sale"), ["+build ~open sell"]);
    let receipt = "receipt = { Sale.read = true, Store.when.open = true }";
    assert_eq!(cycles(&format!("{UNRELATED}{receipt}"), "Sale"), ["sell +build ~open"]);
}

const NOTES: &str = "
    entity.Project.attributes = ['id', 'open']
    entity.Author.attributes = ['id']
    entity.Task.attributes = ['id', 'project', 'author']
    entity.Task.attribute = { project.references = 'Project', author.references = 'Author' }
    entity.Note.attributes = ['id', 'task', 'project']
    entity.Note.attribute.task.references = 'Task'
    entity.Note.attribute.project = { references = 'Project', copy = 'Task.project', via = ['up Note.task'] }
    [function]
    start.Project = { create = true, sets.open = false }
    open.Project = { update = true, sets.open = true }
    hire.Author.create = true
    file.Task.create = true
    write.Note.create = true
    write.Project.when.open = { is = [true], via = ['up Note.project'] }";

#[test]
fn a_guard_follows_a_copied_reference_from_the_parent_that_a_create_assigns() {
    assert_eq!(cycles(NOTES, "Note"), ["+start +hire +file ~open write"]);
}

#[test]
fn a_guard_through_a_reference_that_copies_one_to_another_entity_never_holds() {
    let sound = matrix(NOTES);
    let (note, author) = (entity(&sound, "Note"), AttributeId { entity: entity(&sound, "Task"), index: 2 });
    let confused = altered(NOTES, |entities, _| {
        entities[note.0].attributes[2].derivation.as_mut().unwrap().aggregate = Aggregate::Copy(author);
    });
    assert_eq!(plan::unreached(confused, note).len(), 1);
}

#[test]
fn a_copy_of_itself_ends_even_where_the_objects_form_a_circle() {
    let text = "
        entity.E.attributes = ['id', 'other', 'root']
        entity.E.attribute.other.references = 'E'
        entity.E.attribute.root = { references = 'E', copy = 'E.root', via = ['up E.other'] }
        function.twins.E = { create = true, links.other = 'E#2', also = [{ create = true, links.other = 'E' }] }";
    let matrix = matrix(text);
    assert_eq!(plan_at(&matrix, entity(&matrix, "E"), Level::Full).problems, []);
}

#[test]
fn an_input_that_a_filter_looks_at_gets_one_of_its_values_and_then_another() {
    let text = "
        entity.E.attributes = ['id', 'tag']
        [function]
        make.E.create = true
        retag.E.update = true
        tagged.E = { read = true, by = [], only.tag = ['', 'red', 'blue'] }";
    let tags = |text: &str| {
        let case = cases(text, "E", Family::Cycle).remove(0);
        Vec::from_iter(case.iter().map(|event| event.after.held(event.object(), "tag")))
    };
    assert_eq!(tags(text), ["red", "blue"].map(|tag| Held::Constant(Value::text(tag))));
    // A constant could be had by one object only.
    let unique = tags(&format!("entity.E.attribute.tag.unique = true{text}"));
    assert!(unique.iter().all(|tag| matches!(tag, Held::Generated(..))), "{unique:?}");
}

#[test]
fn a_guard_on_none_is_met_by_clearing_an_optional_attribute_but_not_one_that_the_function_then_chooses() {
    let text = "
        entity.E = { attributes = ['id', 'due'], attribute.due.optional = true }
        [function]
        make.E = { create = true, input.due.nullable = true }
        drop.E = { delete = true, when.due = [{ none = true }] }";
    let drop = &calls(text, "E", Family::Cycle, "drop")[0];
    assert_eq!(drop.before.held(drop.object(), "due"), NONE);
    let required = matrix(&text.replace("optional = true", "optional = false"));
    assert_eq!(plan::unreached(&required, entity(&required, "E")).len(), 1);
}

#[test]
fn a_reference_that_is_copied_by_way_of_itself_ends() {
    let text = "
        entity.E.attributes = ['id', 'root']
        entity.E.attribute.root = { references = 'E', unique = true }
        function.make.E.create = []";
    let circular = altered(text, |entities, _| {
        let root = AttributeId { entity: EntityId(0), index: 1 };
        let (route, aggregate) = (vec![Hop::Up(root)], Aggregate::Copy(root));
        entities[0].attributes[1].derivation = Some(Derivation { route, aggregate, filter: Vec::new() });
    });
    assert_eq!(plan::unreached(circular, EntityId(0)), []);
}
