//! The files that a team commits: saved failures and the matrix.

use crate::support::Package;

const SAVED: &str = "edcyt-failures/end_to_end/member.toml";
const FROZEN: &str = include_str!("saved-format-1.toml");

fn with_saved(text: &str) -> Package {
    let package = Package::new();
    package.write(SAVED, text);
    package
}

#[test]
fn a_saved_failure_runs_first_at_any_level_and_seed_until_it_is_fixed() {
    for (fault, test) in
        [("lost_quote", "member"), ("lost_move", "member"), ("orphans", "note"), ("notes_in_memory", "note")]
    {
        let (package, case, test) = (Package::new(), format!("{test}/saved-1"), format!("edcyt_{test}"));
        package.test(&test, &format!("FAULT={fault}")).fails();
        assert!(!package.path("edcyt-failures").exists());
        let found = package
            .test(&test, &format!("FAULT={fault} EDCYT_UPDATE=1"))
            .fails()
            .says(&["Saved the failure in"])
            .report();
        let found = found["cases"].as_array().unwrap().iter().find_map(|case| case.get("failure")).unwrap();

        let again = package.test(&test, &format!("FAULT={fault} EDCYT_LEVEL=0R EDCYT_SEED=77")).fails().report();
        assert_eq!(again["cases"][0]["name"], case);
        assert_eq!(again["cases"][0]["failure"]["steps"], found["steps"], "{fault}");
        assert_eq!(package.test(&test, "EDCYT_LEVEL=0R").passes().times(0, "warning").cases("passed")[0], case);
    }
}

#[test]
fn saving_adds_only_what_is_new_and_keeps_what_is_there() {
    let package = Package::new();
    package.test("edcyt_member", "FAULT=lost_move EDCYT_UPDATE=1 EDCYT_LEVEL=NR").fails();
    let first = package.read(SAVED).replace("[[failure]]", "# ticket 12\n[[failure]]") + "# the end";
    package.write(SAVED, &first);
    for variables in ["FAULT=lost_move EDCYT_SEED=5", "FAULT=lost_move EDCYT_CASE=member/cycle-1", ""] {
        package.test("edcyt_member", &format!("{variables} EDCYT_UPDATE=1 EDCYT_LEVEL=NR")).times(0, "Saved");
        assert_eq!(package.read(SAVED), first);
    }
    package.test("edcyt_member", "FAULT=lost_rename EDCYT_UPDATE=1 EDCYT_LEVEL=NR").fails();
    assert!(package.read(SAVED).starts_with(&first));
    assert_eq!(package.read(SAVED).matches("[[failure]]").count(), 2);
}

#[test]
fn commands_that_save_at_once_lose_nothing() {
    let package = Package::new();
    std::thread::scope(|scope| {
        for fault in ["lost_rename", "lost_move", "orphans"] {
            let variables = format!("FAULT={fault} EDCYT_UPDATE=1 EDCYT_LEVEL=NRI EDCYT_OUT={fault}");
            let package = &package;
            scope.spawn(move || package.test("edcyt_member", &variables));
        }
    });
    assert!(["After `Club::rename`", "After `Club::relocate`"].iter().all(|one| package.read(SAVED).contains(one)));
}

#[test]
fn the_first_format_still_runs_every_step() {
    let package = with_saved(FROZEN);
    package.test("edcyt_member", "EDCYT_LEVEL=0R").passes().times(0, "warning");
    package.test("edcyt_member", "EDCYT_CASE=member/saved-1 FAULT=lost_quote").fails().says(&["expected: \"o'neil\""]);
    let run = package.test("edcyt_member", "EDCYT_CASE=member/saved-2 FAULT=orphans EDCYT_LOG=1").fails();
    run.says(&[
        "\"mira\"",
        "\"mirax\"",
        "\"mira\") -> Err",
        "\"tuve\"",
        "\"tuve\"",
        "stars: 3",
        "reopen",
        "leave",
        "deleted `Note`",
    ]);
}

#[test]
fn an_entry_that_no_longer_fits_fails_at_its_line_and_the_others_still_run() {
    for (old, new, line, cause) in [
        ("\"Club::leave\"", "\"Club::leav\"", 22, "did you mean `Club::leave`?"),
        ("deletes =", "updates =", 22, "`Club::leave` does not act on these objects"),
        ("of = \"Note 1\"", "of = \"Notes 1\"", 23, "did you mean `Note`?"),
        ("of = \"Note 1\"", "of = \"Member 1\"", 23, "`Club::note` is no read of `Member`"),
        ("text =", "txt =", 19, "did you mean `text`?"),
        ("stars = 3", "stars = 9", 19, "`stars` has a value that its `values` leave out"),
        ("member_id = { key_of = \"Member 1\" }, ", "", 19, "`Club::post` needs `member_id`"),
        ("{ key_of = \"Member 1\" }", "7", 19, "`member_id` refers to a `Member`"),
    ] {
        let package = with_saved(&FROZEN.replace(old, new));
        let run = package.test("edcyt_member", "EDCYT_LEVEL=0R").fails();
        let run =
            run.says(&["member/saved-2 no longer fits", &format!("member.toml:{line}\n"), "or delete"]).says(&[cause]);
        assert_eq!(run.cases("passed"), ["member/saved-1", "member/cycle-1"]);
        assert_eq!(run.report()["targets"][0]["errors"][0]["check"], "saved_failure");
    }
}

#[test]
fn an_entry_whose_calls_are_all_skipped_fails_and_one_that_runs_in_part_warns() {
    let package = with_saved(&FROZEN.replace("name = \"zoka\"", "name = [5]"));
    let run = package.test("edcyt_member", "EDCYT_LEVEL=0R").fails();
    let run = run.says(&["member/saved-1 no longer checks anything", "`Club::join`", "member.toml:7\n", "help:"]);
    assert_eq!(run.cases("not_run"), ["member/saved-1"]);

    package.write(SAVED, &FROZEN.replace("text = \"hello\"", "text = [5]"));
    package.test("edcyt_member", "EDCYT_LEVEL=0R").passes().says(&["the test of `Member` has 1 warning"]);
    assert!(package.read("report/report.json").contains("member/saved-2 runs only in part"));
}

#[test]
fn a_file_that_cannot_be_read_is_refused_and_never_written_to() {
    for (text, cause) in
        [("format = 2\nnovelty = 1\n", "has format 2"), ("<<<<<<< HEAD\n", "resolve the merge conflict")]
    {
        let package = with_saved(text);
        let run = package.test("edcyt_member", "FAULT=lost_rename EDCYT_UPDATE=1 EDCYT_LEVEL=NR").fails();
        run.says(&["cannot be read", cause, "was not saved"]);
        assert_eq!(package.read(SAVED), text);
    }
}

#[test]
fn the_file_of_a_renamed_entity_is_pointed_out() {
    let package = Package::new();
    package.write("edcyt-failures/end_to_end/members.toml", FROZEN);
    let report = package.test("edcyt_matrix", "").passes().says(&["2 warnings"]).report();
    assert!(report["targets"][0]["warnings"].to_string().contains("did you mean `member.toml`?"));
}

#[test]
fn the_committed_matrix_must_follow_the_annotations() {
    let (package, file) = (Package::new(), "edcyt.end_to_end.matrix.toml");
    package.test("edcyt_matrix", "").passes();
    assert!(!package.path(file).exists());
    package.test("edcyt_matrix", "EDCYT_UPDATE=1").passes();
    let committed = package.read(file);
    package.test("edcyt_matrix", "").passes();

    package.write(file, &committed.replace("Club::leave", "Club::quit"));
    let command = "EDCYT_UPDATE=1 cargo test -p edcyt --test end_to_end edcyt_matrix";
    package.test("edcyt_matrix", "").fails().says(&["error[committed_matrix]", "`Club::leave`", command]);
    package.test("edcyt_matrix", "EDCYT_UPDATE=1").passes();
    assert_eq!(package.read(file), committed);
}
