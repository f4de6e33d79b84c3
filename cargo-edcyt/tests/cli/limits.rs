//! Input that would overflow the stack or fill the memory is refused by name, and what is just within a limit is read.

use crate::support::{Ran, Scratch, assert_has, samples};

const JOINABLE: &str = "diesel::joinable!(posts -> users (user_id));\n";
const TABLE: &str = "CREATE TABLE posts (user_id INT REFERENCES users);\n";

fn relations(file: &str, text: &str) -> Ran {
    Scratch::with(&[(file, text)]).run(&format!("relations {file}"))
}

#[test]
fn rust_is_read_up_to_its_limits() {
    // What opens a level, what stands innermost, what closes it, and how many levels are within the limit.
    for (open, middle, close, levels) in [
        ("(", "1", ")", 990),
        ("{", "1", "}", 990),
        ("!", "a", "", 3_980),
        ("return ", "1", "", 3_980),
        ("", "a", ".f()", 1_320),
        ("if a {} else ", "{}", "", 990),
        ("f::<V<", "u8", ">>", 490),
    ] {
        let source = |levels| format!("{JOINABLE}fn f() {{ {}{middle}{} }}", open.repeat(levels), close.repeat(levels));
        assert_has(&relations("a.rs", &source(levels)).success(), &["Found 1 relation"]);
        assert_has(&relations("a.rs", &source(4_001)).err, &["a.rs:2: ", "nested past the limit of 4000 tokens"]);
    }
    let large = relations("a.rs", &format!("{JOINABLE}{}", " ".repeat(2 << 20)));
    assert_has(&large.err, &["larger than the limit of 2 MiB", "a relation may be missing"]);
}

#[test]
fn an_sql_statement_past_a_limit_costs_no_other() {
    let view = |select: String| relations("a.sql", &format!("CREATE VIEW v AS SELECT {select};\n{TABLE}"));
    let (joins, sum) = (|count| format!("1 FROM a{}", " JOIN a".repeat(count)), |count| "1+".repeat(count) + "1");
    for within in [joins(250), sum(24_990)] {
        assert_has(&view(within).success(), &["Found 1 relation"]);
    }
    for (past, cause) in [
        (joins(251), "the limit of 250 joins"),
        (sum(25_000), "the limit of 50000 tokens"),
        ("(".repeat(20_000), "nested too deeply"),
    ] {
        let ran = view(past);
        assert_has(&ran.out, &["Found 1 relation"]);
        assert_has(&ran.err, &["a.sql:1: ", cause]);
    }
}

#[test]
fn a_large_dump_is_read_without_its_rows_and_any_other_script_of_that_size_is_refused() {
    let rows = format!("VALUES {}(1);\n{TABLE}", "(1),".repeat(1_000_000));
    assert_has(&relations("a.sql", &format!("INSERT INTO a {rows}")).success(), &["a.sql:2", "Found 1 relation"]);
    assert_has(&relations("a.sql", &rows).err, &["the limit of 4000000 tokens", "a relation may be missing"]);
}

#[test]
fn a_spreadsheet_cannot_hold_values_without_limit() {
    let rows: String = (0..5).map(|row| format!("f{row},D when(a = {}1)\n", "1|".repeat(50_000))).collect();
    let folder = Scratch::with(&[("m.csv", &format!("Function,E\n{rows}"))]);
    assert_has(&folder.run("check m.csv").refusal(), &["m.csv:6: the limit of 250000 operations, names and values"]);
}

#[test]
fn a_case_on_one_line_is_not_held_to_the_columns_of_a_spreadsheet() {
    let folder = Scratch::with(&[("m.csv", "Function,E\nadd,C\nget,R")]);
    folder.write("cases.txt", format!("add{}", ", get".repeat(2_500)));
    assert_has(&folder.run("check m.csv --cases cases.txt").success(), &["1 case, 2501 steps"]);
}

#[test]
fn a_list_of_cases_has_a_limit() {
    let folder = samples();
    folder.write("cases.txt", "a,".repeat(1_000_001));
    assert_has(&folder.run("check orders.csv --cases cases.txt").refusal(), &["the limit of 1000000 steps in a file"]);
}

#[test]
fn a_case_that_is_too_wordy_to_print_is_refused() {
    let attributes = Vec::from_iter((0..1_000).map(|index| format!("a{index}")));
    let pairs = (0..50).map(|index| format!("u{index}.E.update = 'a0'\nr{index}.E.read = true\n"));
    let file =
        format!("entity.E.attributes = {attributes:?}\n[function]\nc.E.create = true\n{}", String::from_iter(pairs));
    let message = Scratch::with(&[("m.toml", &file)]).run("plan m.toml --level NR").refusal();
    assert_has(&message, &["the limit of 2000000 attributes to enter or check", "choose a lower `--level`"]);
}
