use std::path::Path;

use super::parsed;
use crate::matrix::file::read;

fn refusal(text: &str) -> String {
    read(text, Path::new("m.toml")).err().expect("it was accepted").to_string().replace("\n  help:", ";")
}

#[test]
fn a_mistake_in_a_cell_gets_its_line_its_cause_and_a_remedy() {
    let entities = "[entity.Order]\nattributes = ['id', 'status']\n[entity.Log]\n[function.pay.Order]\n";
    for (rest, expected) in [
        ("updte = true", "5: unknown key `updte`; did you mean `update`?"),
        ("update = [\n'id',\n'stauts']", "7: `Order` has no attribute `stauts`; did you mean `status`?"),
        ("[function.pay.order]", "5: unknown entity `order`; did you mean `Order`?"),
        ("[function.pay.Logs]\ninfluenced_by = 'Order'", "5: unknown entity `Logs`; did you mean `Log`?"),
        ("[function.pay.Bill]\ncreate = true", "5: unknown entity `Bill`; declare it in a table `[entity.Bill]`"),
        ("read = ['id', 'id']", "5: `id` is listed twice; remove one"),
        ("delete = 'yes'", "5: `delete` cannot be `\"yes\"`; write `true` or `false`"),
        (
            "read = true\nsets.id = 1",
            "6: `sets` means nothing here; it goes with `create`, `update` or `influenced_by`",
        ),
        ("when.id = 1", "5: `when` means nothing here; it goes with a function that reads or changes something"),
        ("delete = true\nwhen.id = []", "6: no value of `id` is allowed; list at least one"),
        (
            "delete = true\ninfluenced_by = 'Log'",
            "6: this function does not create, update or delete `Log`; use `Order`",
        ),
        ("update = 'id'\nsets.id = 1\nchooses = 'id'", "7: `id` is given a value twice; remove one"),
        ("read = true\nreturns = 'cont'", "6: unknown form of result `cont`; did you mean `count`?"),
        (
            "delete = true\nwhen.id = { is = 1, via = 'every Log' }",
            "6: this route ends at `Log`; make it lead from `Order` to `Order`",
        ),
    ] {
        assert_eq!(refusal(&format!("{entities}{rest}")), format!("m.toml:{expected}"));
    }
}

#[test]
fn two_references_to_one_parent_must_be_told_apart() {
    let text = "[entity.A]\nattributes = 'n'\nattribute.n.count = 'B'\n\
                [entity.B]\nattributes = ['x', 'y']\nattribute = { x.references = 'A', y.references = 'A' }";
    assert!(refusal(text).starts_with("m.toml:3: several references lead from `A` to `B`; say which with `via`"));
}

#[test]
fn a_newer_format_is_refused_before_its_unknown_keys_are() {
    assert_eq!(
        refusal("novelty = 1\nformat = 2"),
        "m.toml:2: this file has format 2, and this release of edcyt reads format 1; upgrade edcyt to the release that wrote it"
    );
}

#[test]
fn a_merge_conflict_is_named() {
    assert!(refusal("format = 1\n<<<<<<< HEAD\n").ends_with("resolve the merge conflict"));
}

#[test]
fn a_small_file_cannot_expand_without_limit() {
    let attributes: Vec<_> = (0..1_000).map(|index| format!("a{index}")).collect();
    let reads: String = (0..501).map(|index| format!("function.f{index}.E.read = true\n")).collect();
    let text = format!("entity.E.attributes = {attributes:?}\n{reads}");
    assert!(refusal(&text).contains("the limit of 500000 uses of attributes is passed here"));
    let entities: String = (0..2_001).map(|index| format!("[entity.E{index}]\n")).collect();
    assert!(refusal(&entities).starts_with("m.toml:2001: the limit of 2000 entities"));
}

#[test]
fn a_reference_cannot_be_linked_to_an_object_of_another_entity() {
    let entities = "[entity.A]\n[entity.B]\nattributes = 'a'\nattribute.a.references = 'A'\n\
                    [entity.C]\nattributes = ['b', 'x']\nattribute.b.references = 'B'\n";
    // Annotations can say this of two entities that share their keys, so a run may write it.
    parsed(&format!("{entities}attribute.x = {{ references = 'C', copy = 'B.a' }}"));
    let link = format!("{entities}[function.f]\nA.create = true\nC = {{ create = true, links.b = 'A' }}");
    assert!(refusal(&link).starts_with("m.toml:10: `b` refers to `B`, but it is linked to `A`;"));
}

#[test]
fn each_limit_holds_at_its_figure_and_refuses_one_more() {
    fn list(count: usize, item: fn(usize) -> String) -> String {
        format!("[{}]", (0..count).map(item).collect::<Vec<_>>().join(","))
    }
    fn guarded(condition: String) -> String {
        let entity = "entity.E = { attributes = 'p', attribute.p.references = 'E' }";
        format!("{entity}\nfunction.f.E = {{ delete = true, when.p = {condition} }}")
    }
    let check = |most: usize, what: &str, file: fn(usize) -> String| {
        parsed(&file(most));
        assert!(refusal(&file(most + 1)).contains(&format!("the limit of {most} {what}")), "{what}");
    };
    check(1_000, "attributes", |count| format!("entity.E.attributes = {}", list(count, |at| format!("'a{at}'"))));
    check(1_000, "characters", |count| format!("entity.E.attributes = '{}'", "é".repeat(count)));
    check(1_000, "characters", |count| format!("[function.{}]", "f".repeat(count)));
    check(1_000, "alternatives", |count| guarded(list(count, |at| at.to_string())));
    check(16, "hops", |count| guarded(format!("{{ is = 1, via = {} }}", list(count, |_| "'up E.p'".into()))));
    check(2_000, "tables", |count| format!("[entity.E]\n[function.f.E]\nalso = {}", list(count - 1, |_| "{}".into())));
    check(50_000, "functions", |count| (0..count).map(|at| format!("[function.f{at}]\n")).collect());
}
