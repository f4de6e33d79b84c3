use serde_json::{Value, json};

use crate::support::{ORDERS, Scratch, assert_has, samples};

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn the_text_says_what_to_enter_and_what_to_expect_and_marks_the_repairs() {
    let expected = r#"order/cycle-1
   1. register   [setup] Create Customer 1. Enter a new name, a new email.
   2. place      Create Order 1. Enter a new note. It sets status = "open".
   3. show       Check Order 1: status = "open", note from step 2.
   4. edit note  Update Order 1. Enter a new note.
   5. show       Check Order 1: status = "open", note from step 4.
   6. pay        Update Order 1. It sets status = "paid".
   7. tracking   Check Order 1: status = "paid".
   8. profile    Check the effect of step 6 on Customer 1: name, email.
   9. refund     Update Order 1. It sets status = "open".
  10. show       Check Order 1: status = "open", note from step 4.
  11. profile    Check the effect of step 9 on Customer 1: name, email.
  12. pay        [repair] Update Order 1. It sets status = "paid".
  13. show       Check Order 1: status = "paid", note from step 4.
  14. profile    Check the effect of step 12 on Customer 1: name, email.
  15. ship       Update Order 1. It sets status = "shipped".
  16. show       Check Order 1: status = "shipped", note from step 4.
  17. discard    Delete Order 1.
  18. show       Check that Order 1 is not there.

1 case, 18 steps. Level 1RI, seed 0.
"#;
    assert_eq!(samples().run("plan orders.csv --level 1ri --entity order").success(), expected);
}

#[test]
fn what_a_read_should_show_follows_cascades_counts_and_filters() {
    let plan = samples().run("plan library.toml --level NRI").success();
    assert_has(&plan, &["loans = 1.", "member_id = Member 1"]);
    assert_has(&samples().run("plan library.toml --entity Loan").success(), &["the filter leaves out Book 1."]);
    let last_steps: Vec<_> = plan.lines().rev().skip(2).take(4).collect();
    assert_has(last_steps[3], &["Delete Member 1."]);
    assert_has(last_steps[0], &["Check that Loan 1 is not there."]);
}

#[test]
fn a_call_with_several_targets_is_a_step_for_each_and_the_own_entity_is_last() {
    let plan = parsed(&samples().run("plan library.toml --level 0B --entity Loan --format json").success());
    assert_eq!((&plan["format"], &plan["level"]), (&json!(1), &json!("0B")));
    let case = &plan["cases"][0];
    assert_eq!((&case["entity"], &case["name"]), (&json!("Loan"), &json!("loan/cycle-1")));
    let steps = case["steps"].as_array().unwrap().iter().skip_while(|step| step["function"] != "give_back").take(3);
    let keys = ["function", "op", "entity", "object", "role"];
    let expected = json!([
        ["give_back", "U", "Book", 1, "change"],
        ["give_back", "U", "Loan", 1, "change"],
        ["loan", "R", "Loan", 1, "check"]
    ]);
    assert_eq!(json!(steps.map(|step| keys.map(|key| &step[key])).collect::<Vec<_>>()), expected);
}

#[test]
fn each_level_has_its_own_number_of_reads() {
    let folder = samples();
    let steps = ["0r", "0b", "1r", "1ri", "nr", "nri", "dcyt-1r", "DCyT_NR", "full"].map(|level| {
        let plan =
            parsed(&folder.run(&format!("plan orders.csv --entity Order --level {level} --format JSON")).success());
        let steps = plan["cases"][0]["steps"].as_array().unwrap();
        (plan["cases"].as_array().unwrap().len(), steps.iter().filter(|step| step["op"] == "R").count())
    });
    // Seven changes with the repair and six without, two reads, and three changes that influence the customer.
    assert_eq!(steps[..8], [7, 7, 7, 10, 14, 17, 6, 12].map(|reads| (1, reads)));
    assert!(steps[8].0 > 5);
}

#[test]
fn a_baseline_names_no_attribute_and_makes_no_repair() {
    let plan = samples().run("plan orders.csv --level DCyT-NR").success();
    assert!(!["status", "Enter", "[repair]"].iter().any(|word| plan.contains(word)), "{plan}");
}

#[test]
fn the_seed_decides_the_plan_and_the_command_line_overrides_the_settings() {
    let folder = samples();
    let plan = |arguments: &str| folder.run(&format!("plan orders.csv --format csv {arguments}")).success();
    let (first, second) = (plan("--level 0R --seed 1"), plan("--level 0R --seed 2"));
    assert_ne!(first, second);
    folder.write("edcyt.toml", "level = '0R'\nseed = 1");
    assert_eq!((plan(""), plan("--seed 2")), (first, second));
}

#[test]
fn a_restart_is_planned_only_on_request() {
    let has_restart =
        |flag| samples().run(&format!("plan orders.csv {flag}")).success().contains("Restart the application.");
    assert_eq!((has_restart(""), has_restart("--reopen")), (false, true));
}

#[test]
fn an_unreachable_function_is_an_error_beside_the_rest_of_the_plan() {
    let folder = Scratch::with(&[("m.csv", &format!("{ORDERS}archive,,D when(status = lost)"))]);
    let ran = folder.run("plan m.csv --level 1R");
    assert_has(&ran.err, &["error: No sequence of calls reaches `archive`", "m.csv:15", "`C(status = open)`"]);
    assert_has(&ran.findings(), &["order/cycle-1"]);
}

#[test]
fn a_wrong_level_or_entity_gets_the_nearest_name() {
    assert_has(&samples().run("plan orders.csv --level FUL").refusal(), &["did you mean `FULL`?"]);
    assert_has(&samples().run("plan orders.csv --entity Ordr").refusal(), &["did you mean `Order`?"]);
}

#[test]
fn hostile_names_stay_text_in_every_format() {
    let matrix = r#"
        entity."@E".attributes = ["-a"]
        function."=cmd|x\u001b[2J\n<b>`"."@E".create = true
        function."+r"."@E".read = true"#;
    let folder = Scratch::with(&[("m.toml", matrix)]);
    let plan = |format| folder.run(&format!("plan m.toml --level 0R --format {format}")).success();
    assert_has(&plan("text"), &[r"1. =cmd|x\u001b[2J\u000a<b>`  Create @E 1."]);
    assert_has(&plan("md"), &[r"| 1 | `` =cmd\|x\u001b[2J\u000a<b>` `` | C | change | Create `@E 1`."]);
    assert_eq!(parsed(&plan("json"))["cases"][0]["steps"][0]["function"], "=cmd|x\u{1b}[2J\n<b>`");
    let csv = plan("csv");
    let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).collect();
    assert_eq!((rows.len(), &rows[1][2]), (2, "'+r"));
    assert!(!rows.iter().flatten().any(|cell| cell.starts_with(['=', '+', '-', '@'])), "{csv}");
}

#[test]
fn an_entity_with_too_many_operations_is_refused() {
    let rows: String = (0..=500).map(|number| format!("f{number},U\n")).collect();
    let message = Scratch::with(&[("m.csv", &format!("Function,E\n{rows}"))]).run("plan m.csv").refusal();
    assert_has(&message, &["`E` has 501 operations, and the limit is 500"]);

    let fewer: String = rows.split_inclusive('\n').take(100).collect();
    let folder = Scratch::with(&[("m.csv", &format!("Function,E\nadd,C\n{fewer}"))]);
    assert_has(&folder.run("plan m.csv").refusal(), &["the limit of 100 changes at `FULL`", "`--level NRI`"]);
    assert_has(&folder.run("plan m.csv --level NRI").success(), &["1 case, 101 steps."]);
}

#[test]
fn a_function_that_changes_too_many_objects_is_refused() {
    let names: String = (0..=500).map(|number| format!(",E{number}")).collect();
    let folder = Scratch::with(&[("m.csv", &format!("Function{names}\nimport{}\n", ",C".repeat(501)))]);
    for command in ["plan m.csv", "check m.csv"] {
        assert_has(&folder.run(command).refusal(), &["`import` passes the limit of 500 objects"]);
    }
}
