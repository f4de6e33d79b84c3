//! How the settings steer a run.

use crate::support::Package;

#[test]
fn one_case_runs_alone_and_other_entities_pass() {
    let package = Package::new();
    let run = package.test("edcyt_", "EDCYT_CASE=note/cycle-1 FAULT=lost_rename").passes();
    assert_eq!(run.cases("passed"), ["note/cycle-1"]);
    assert!(run.cases("not_run").contains(&"member/cycle-1".to_owned()));
}

#[test]
fn a_case_that_matches_nothing_is_an_error() {
    let package = Package::new();
    let run = package.test("edcyt_", "EDCYT_CASE=member/cycel-1").fails();
    run.says(&["names no case", "did you mean `member/cycle-1`?"]).times(1, "names no case");
    package.test("edcyt_", "EDCYT_CASE=nobody/cycle-1").fails().says(&["names no case"]);
}

#[test]
fn a_table_that_nearly_names_an_entity_warns_and_another_targets_does_not() {
    let package = Package::new();
    package.write("edcyt.toml", "entity.member.level = '0B'\nentity.Invoice.level = '0B'\nentity.Note.level = '0B'");
    package.test("edcyt_matrix", "").passes().says(&["a table for `member`", "`Member`?"]).times(1, "a table for");
}

#[test]
fn an_update_says_once_that_it_wrote_the_matrix() {
    let package = Package::new();
    package.test("edcyt_matrix", "EDCYT_UPDATE=1").passes().says(&["edcyt wrote", "matrix.toml; commit it"]);
    package.test("edcyt_matrix", "EDCYT_UPDATE=1").passes().times(0, "edcyt wrote");
}

#[test]
fn the_log_has_each_call_once() {
    let package = Package::new();
    let run = package.test("edcyt_member", "EDCYT_LOG=1 EDCYT_CASE=member/cycle-1 FAULT=lost_rename").fails();
    let calls = run.report()["cases"][0]["calls"].as_u64().unwrap();
    run.says(&["member/cycle-1: Club::join(name: ", "member/cycle-1: Club::rename(id: 1"])
        .times(calls as usize, "member/cycle-1: ");
}

#[test]
fn the_environment_overrides_an_entitys_table_which_overrides_the_file() {
    let package = Package::new();
    package.write("edcyt.toml", "level = '0B'\n[entity.Note]\nlevel = '1RI'");
    for (variables, levels) in [("", ["0B", "1RI"]), ("EDCYT_LEVEL=nr", ["NR", "NR"])] {
        let report = package.test("edcyt_", variables).passes().report();
        assert_eq!([0, 1].map(|entity| report["targets"][0]["entities"][entity]["level"].as_str().unwrap()), levels);
    }
}

#[test]
fn a_bad_setting_fails_every_test_with_its_place_and_the_nearest_name() {
    let package = Package::new();
    package.test("edcyt_", "EDCYT_LEVEL=FUL").fails().times(3, "did you mean `FULL`?");
    package.write("edcyt.toml", "seed = 1\nlevle = 'NR'");
    package.test("edcyt_", "").fails().times(3, "edcyt.toml:2: unknown key `levle`\n  help: did you mean `level`?");
}

#[test]
fn a_report_that_cannot_be_written_warns_and_leaves_the_verdict() {
    let package = Package::new();
    package.write("report", "a file in the way");
    package.test("edcyt_note", "EDCYT_LEVEL=0B").passes().times(1, "cannot write its report").says(&["EDCYT_OUT"]);
}
