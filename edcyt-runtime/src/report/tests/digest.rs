//! How results are attributed to causes, cells and attributes, and what is drawn.

use super::{chain, failed, lost_email, matrix, passed, report, shop};
use crate::outcome::{Failure, Verdict};
use crate::plan::Level;
use crate::report::digest::{Digest, Sighting, Tone};
use crate::report::outline::Outline;

fn verdict(digest: &Digest<'_>, function: &str, entity: &str) -> Verdict {
    let entity = digest.entities.iter().find(|one| one.column.name == entity).unwrap();
    entity.cells.iter().find(|cell| cell.row.name == function).unwrap().verdict
}

#[test]
fn a_failure_marks_its_change_and_its_read_and_no_other_cell() {
    let shop = shop();
    let report = report(&shop, vec![failed(&shop, "Customer", lost_email()), passed(&shop, "Order")]);
    let digest = &report.digests()[0];
    let marked = digest.rows.iter().flatten().filter(|cell| cell.verdict != Verdict::Passed);
    let marked: Vec<_> = marked.map(|cell| (cell.row.name.as_str(), cell.verdict)).collect();
    assert_eq!(marked, [("customer", Verdict::Failed(0)), ("change_email", Verdict::Failed(0))]);
    assert_eq!(digest.headline(), (Tone::Failed, "1 failure".to_owned()));
}

#[test]
fn damage_to_an_entity_that_a_function_does_not_declare_marks_its_own_cell() {
    let shop = shop();
    let stray = Failure { change: Some("annotate".to_owned()), ..lost_email() };
    let report = report(&shop, vec![failed(&shop, "Order", stray)]);
    assert_eq!(verdict(&report.digests()[0], "annotate", "Order"), Verdict::Failed(0));
}

#[test]
fn a_function_that_only_set_up_another_entitys_test_has_not_passed() {
    let shop = shop();
    let mut orders = passed(&shop, "Order");
    orders.coverage.called.insert("register".to_owned());
    let report = report(&shop, vec![orders]);
    let digest = &report.digests()[0];
    assert_eq!(verdict(digest, "register", "Customer"), Verdict::NotRun);
    assert_eq!(digest.headline(), (Tone::Open, "2 cases passed, 1 entity not run".to_owned()));
}

#[test]
fn an_influence_passes_only_at_a_level_that_reads_it() {
    let shop = shop();
    for (level, expected) in [(Level::AllReads, Verdict::NotRun), (Level::AllReadsInfluenced, Verdict::Passed)] {
        let mut orders = passed(&shop, "Order");
        orders.level = level;
        assert_eq!(verdict(&report(&shop, vec![orders]).digests()[0], "pay", "Customer"), expected);
    }
}

#[test]
fn a_cause_that_two_tests_find_is_shown_once_with_the_shorter_steps() {
    let shop = shop();
    let mut longer = lost_email();
    longer.steps.push(longer.steps[0].clone());
    let report = report(&shop, vec![failed(&shop, "Customer", longer), failed(&shop, "Order", lost_email())]);
    let causes = &report.digests()[0].causes;
    assert_eq!(causes.len(), 1);
    assert_eq!(*causes[0].failure, lost_email());
    assert_eq!(causes[0].cases, ["customer/cycle-1", "order/cycle-1"]);
}

#[test]
fn a_refusal_and_a_panic_of_one_function_are_two_causes() {
    let shop = shop();
    let of = |summary: &str| Failure { summary: summary.into(), change: Some("pay".into()), ..Failure::default() };
    let report = report(&shop, vec![failed(&shop, "Customer", of("refused")), failed(&shop, "Order", of("panicked"))]);
    assert_eq!(report.digests()[0].causes.len(), 2);
}

#[test]
fn attributes_that_no_test_vouches_for_are_listed_by_reason() {
    let shop = shop();
    let mut customers = passed(&shop, "Customer");
    customers.coverage.learned.insert(("Customer".to_owned(), "name".to_owned()));
    customers.coverage.checked.retain(|write| write.attribute != "name");
    customers.cases[1].comparisons = 0;
    let report = report(&shop, vec![customers]);
    let customer = &report.digests()[0].entities[0];
    let expected =
        [(Sighting::NeverCompared, "open_orders"), (Sighting::OnlyLearned, "name"), (Sighting::Unchecked, "joined")];
    assert_eq!(customer.gaps(), expected.map(|(gap, name)| (gap, vec![name])));
    assert_eq!(customer.sighting(&customer.column.fields[0]), Sighting::Key);
    assert_eq!(customer.idle_cases(), ["customer/values-1"]);
}

#[test]
fn a_write_that_a_read_shows_is_checked_only_if_a_case_compared_it() {
    let shop = shop();
    let mut customers = passed(&shop, "Customer");
    customers.coverage.checked.retain(|write| write.attribute != "email");
    let report = report(&shop, vec![customers]);
    let customer = &report.digests()[0].entities[0];
    let read_back = customer.read_back(customer.writers()[0], customer.readers()[0]);
    assert_eq!(read_back, [("name", Verdict::Passed), ("email", Verdict::NotRun)]);
}

#[test]
fn a_large_matrix_is_cut_into_narrow_tables_that_hold_every_cell() {
    let report = report(&chain(40), Vec::new());
    let digest = &report.digests()[0];
    let blocks = digest.blocks();
    assert!(blocks.len() > 1 && blocks.iter().all(|block| !block.is_wide()));
    assert!(blocks.iter().flat_map(|block| block.rows.clone()).eq(0..160));
    for block in blocks {
        assert!(digest.rows[block.rows].iter().flatten().all(|cell| block.columns.contains(&cell.usage.column)));
    }
}

#[test]
fn a_lifecycle_follows_the_guards() {
    let outline = Outline::of(&shop());
    let [customer, order] = [0, 1].map(|column| &outline.columns[column].lifecycles[0]);
    assert_eq!(
        customer.graph.describe(),
        "Customer to Customer: change_email. Customer to deleted: close_account. start to Customer: register."
    );
    assert_eq!(
        order.graph.describe(),
        "open to cancelled: cancel. paid to cancelled: cancel. shipped to deleted: discard. \
         cancelled to deleted: discard. open to paid: pay. start to open: place. paid to open: refund. \
         paid to shipped: ship."
    );
    assert_eq!(order.anytime, ["annotate"]);
}

#[test]
fn a_state_that_nothing_reaches_is_still_drawn() {
    let outline = Outline::of(&matrix(
        "format = 1\nentity.Door.attributes = ['id', 'state']\n\
         function.fit.Door = { create = true, sets = { state = 'shut' } }\n\
         function.oil.Door = { delete = true, when = { state = ['ajar'] } }",
    ));
    assert_eq!(outline.columns[0].lifecycles[0].graph.describe(), "start to shut: fit. ajar to deleted: oil.");
}

#[test]
fn references_and_influences_are_drawn_together_or_else_for_each_entity() {
    assert_eq!(
        Outline::of(&shop()).overview().unwrap().describe(),
        "Order to Customer: customer_id (cascade). Order influences Customer: open_orders."
    );
    let large = Outline::of(&chain(40));
    assert!(large.overview().is_none());
    assert_eq!(large.neighbourhood(20).unwrap().nodes.len(), 3);
}
