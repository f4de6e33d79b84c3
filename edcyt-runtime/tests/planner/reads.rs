//! The reads of the six levels, in corners that the random matrices seldom reach.

use edcyt_runtime::plan::{Baseline, Level};

use crate::trace::{Event, events};
use crate::{entity, matrix, plan_at};

/// Each change in the cycles of `E`, with the reads that follow it.
fn reads(text: &str, level: Level) -> Vec<String> {
    let matrix = matrix(text);
    let cases = plan_at(&matrix, entity(&matrix, "E"), level).cases;
    let events = cases.iter().flat_map(|case| events(&matrix, case)).filter(|event| event.is_checked());
    let line = |event: Event<'_>| {
        let reads: Vec<_> = event.reads.iter().map(|read| matrix.name_of(read.read)).collect();
        format!("{}: {}", event.marked(), reads.join(" "))
    };
    events.map(line).collect()
}

#[test]
fn the_levels_and_the_baselines_have_the_names_of_the_paper() {
    assert_eq!(Level::ALL.map(|level| level.to_string()), ["0R", "0B", "1R", "1RI", "NR", "NRI", "FULL"]);
    assert_eq!(Baseline::ALL.map(Baseline::name), ["DCyT-1R", "DCyT-NR"]);
    let kept = serde_json::to_string(&Level::ALL).unwrap();
    assert_eq!(serde_json::from_str::<[Level; 7]>(&kept).unwrap(), Level::ALL);
}

#[test]
fn only_the_i_levels_read_what_a_change_influences() {
    let text = "
        entity = { E.attributes = ['id'], Log = { singleton = true, attributes = ['lines'] } }
        function = { make = { E.create = true, Log.influenced_by = 'E' }, log.Log.read = true }";
    let reads_it = Level::ALL[..6].iter().filter(|level| reads(text, **level) == ["make: log"]);
    assert!(reads_it.eq(&[Level::EachReadInfluenced, Level::AllReadsInfluenced]));
}

#[test]
fn only_from_1r_up_does_a_cycle_go_out_of_its_way_for_a_guarded_read() {
    let text = "
        entity = { E.attributes = ['id'], Desk = { singleton = true, attributes = ['open'], attribute.open.initial = false } }
        [function]
        make.E.create = true
        open.Desk = { update = true, sets.open = true }
        get = { E.read = true, Desk.when.open = true }";
    assert_eq!(reads(text, Level::BestRead), ["make: "]);
    assert_eq!(reads(text, Level::EachRead), ["make: ", "~open: get"]);
}

#[test]
fn the_entity_under_test_is_read_before_the_other_targets_of_a_call_and_only_its_reads_are_spread() {
    let text = "
        entity = { A.attributes = ['id'], E.attributes = ['id'] }
        [function]
        make = { A.create = true, E.create = true }
        a.A.best = true
        a2.A.read = true
        e.E.best = true
        e2.E.read = true";
    assert_eq!(reads(text, Level::BestRead), ["make: e a"]);
    assert_eq!(reads(text, Level::EachRead), ["make: e e2 a"]);
}

const NICKNAMES: &str = "
    entity.E = { attributes = ['id', 'nick', 'age'], attribute.nick.optional = true }
    [function]
    make.E.create = ['age']
    by_nick.E = { read = true, by = ['nick'], best = true }
    get.E.read = ['id']
    a_clear.E = { update = ['nick'], sets.nick = { none = true } }
    b_name.E.update = ['nick']
";

#[test]
fn a_look_up_by_a_value_that_may_be_none_is_never_the_only_read() {
    assert_eq!(reads(NICKNAMES, Level::BestRead), ["make: get", "a_clear: get", "b_name: by_nick"]);
    let required = NICKNAMES.replace("optional = true", "optional = false").replace("{ none = true }", "''");
    assert_eq!(reads(&required, Level::BestRead)[0], "make: by_nick");
}

#[test]
fn at_1r_a_look_up_stands_where_its_value_is_sure_to_be_there() {
    let text = NICKNAMES.replace("read = true, by = ['nick'], best = true", "read = ['age'], by = ['nick']")
        + "nick.E.read = ['nick']\nother.E.read = ['nick']\nc_clear.E = { update = ['nick'], sets.nick = { none = true } }\nthird.E.read = ['nick']";
    let lines = reads(&text, Level::EachRead);
    assert!(lines.iter().all(|line| line.contains("by_nick") == line.starts_with("b_name")), "{lines:?}");
}

#[test]
fn at_1r_each_read_follows_the_update_that_it_overlaps_most_in_an_even_spread() {
    let text = "
        entity.E = { singleton = true, attributes = ['a', 'b', 'c'] }
        [function]
        set_a.E.update = ['a']
        set_b.E.update = ['b']
        set_c.E.update = ['c']
    ";
    let functions: String = ["c", "a", "b"]
        .repeat(3)
        .iter()
        .zip(1..)
        .map(|(shown, n)| format!("r{n}{shown}.E.read = ['{shown}']\n"))
        .collect();
    for line in reads(&format!("{text}{functions}"), Level::EachRead) {
        let (update, reads) = line.split_once(": ").unwrap();
        assert_eq!(Vec::from_iter(reads.split(' ').map(|read| &read[2..])), [&update[4..]; 3], "{line}");
    }
}

#[test]
fn at_1r_guards_may_crowd_all_reads_after_one_change() {
    let text = "
        entity.E.attributes = ['id', 'at']
        [function]
        make.E = { create = true, sets.at = 0 }
        a.E = { update = true, when.at = 0, sets.at = 1 }
        b.E = { update = true, when.at = 1, sets.at = 2 }
    ";
    let functions: String = (0..9).map(|n| format!("r{n}.E = {{ read = true, when.at = 1 }}\n")).collect();
    let lines = reads(&format!("{text}{functions}"), Level::EachRead);
    assert_eq!(Vec::from_iter(lines.iter().map(|line| line.matches(" r").count())), [0, 9, 0]);
}

#[test]
fn at_1r_an_even_spread_comes_before_a_larger_overlap_and_a_sure_look_up_before_both() {
    let text = "
        entity.E = { singleton = true, attributes = ['a', 'b', 'c', 'nick'], attribute.nick.optional = true }
        [function]
        narrow.E = { update = ['a', 'nick'], sets.nick = { none = true } }
        wide.E.update = true
    ";
    let counts = |filter: &str| {
        let functions: String = (0..6).map(|n| format!("r{n}.E = {{ read = ['a', 'b', 'c']{filter} }}\n")).collect();
        let lines = reads(&format!("{text}{functions}"), Level::EachRead);
        Vec::from_iter(lines.iter().map(|line| line.matches(" r").count()))
    };
    assert_eq!((counts(""), counts(", by = ['nick']")), (vec![3, 3], vec![1, 5]));
}
