use crate::support::{ORDERS, Ran, Scratch, assert_has, samples};

fn judge(matrix: &str, cases: &str) -> Ran {
    let folder = samples();
    folder.write("cases", cases);
    folder.run(&format!("check {matrix} --cases cases"))
}

#[test]
fn a_sound_matrix_has_no_findings() {
    assert_eq!(samples().run("check library.toml").success(), "20 functions on 4 entities: 0 errors, 0 warnings.\n");
}

#[test]
fn a_warning_has_a_name_a_place_and_a_remedy_and_the_settings_may_deny_it() {
    let folder = Scratch::with(&[("m.csv", &format!("{ORDERS}rate,U(stars),"))]);
    assert_has(&folder.run("check m.csv").success(), &["warning[", "stars", "  --> m.csv:15", "as in `R(status)`"]);
    folder.write("edcyt.toml", "[checks]\nunseen_update = 'deny'\nattribute_never_read = 'deny'");
    assert_has(&folder.run("check m.csv").findings(), &["error["]);
}

#[test]
fn a_list_of_steps_gets_its_repairs_and_its_gaps() {
    let cases =
        "# Shipping\n1. place\n2. show\n3. Ship\n4. tracking\n5. pay\n\nNotes: place, show, edit_note, tracking";
    let expected = r#"13 functions on 2 entities: 0 errors, 0 warnings.

error: Step 3 of `Shipping`, `ship`, cannot be performed: `when(Order: status = "paid")` does not hold.
  --> cases:4
  repair: before it, insert `pay`

error: Step 5 of `Shipping`, `pay`, cannot be performed: `when(Order: status = "open")` does not hold.
  --> cases:6
  repair: none: no sequence of functions allows it here

warning: Step 3 of `Notes`, `edit note`, is followed by no read that shows what it did.
  --> cases:8
  help: follow it with `show`

No case performs these operations:
  Customer: change email (U), close account (D), register (C), directory (R), profile (R)
  Order: discard (D), pay (U), refund (U)

2 cases, 9 steps: 2 cannot be performed, 1 unchecked. 5 of 13 operations covered.
"#;
    assert_eq!(judge("orders.csv", cases).findings(), expected);
}

#[test]
fn each_kind_of_obstacle_is_named_with_its_repair() {
    let lent = "join, acquire, open_desk, lend";
    for (case, reason, repair) in [
        ("edit", "the `Book` that it needs has not been created", "insert `acquire`"),
        ("book", "the `Book` that it needs has not been created", "insert `acquire`"),
        ("join, leave, rate", "the `Member` that it needs has been deleted", "insert `join`"),
        ("join, open_desk, lend", "the `Book` that it needs has not been created", "insert `acquire`"),
        ("join, acquire, lend", "`when(Desk: open = true)` does not hold", "insert `open_desk`"),
        (&format!("{lent}, receipt"), "`when(Loan: state = \"back\")` does not hold", "insert `give_back`"),
        (&format!("{lent}, withdraw"), "still referred to by `Loan`", "insert `give_back`, then `forget`"),
    ] {
        assert_has(&judge("library.toml", case).findings(), &[reason, repair, "1 cannot be performed"]);
    }
}

#[test]
fn a_function_that_also_reads_is_judged_as_a_change_unless_the_step_says_otherwise() {
    let folder = Scratch::with(&[
        ("m.csv", "Function,Customer,Order\nmanage,CRUD,\nplace,,CR\nbill,R,U"),
        ("bare", "manage -> bill"),
        ("stated", "manage (C), bill (R), manage (U), manage (R), manage (D), manage (R)"),
    ]);
    assert_has(&folder.run("check m.csv --cases bare").findings(), &["Step 2", "insert `place`"]);
    assert_has(&folder.run("check m.csv --cases stated").findings(), &["0 cannot be performed, 0 unchecked. 5 of 8"]);
}

#[test]
fn a_singleton_is_there_to_be_referred_to() {
    let matrix = "entity.Site = { singleton = true, attributes = ['name'] }
        entity.Page = { attributes = ['site'], attribute.site.references = 'Site' }
        function.add.Page.create = true";
    let folder = Scratch::with(&[("m.toml", matrix), ("cases", "function,set\nadd,site = Site")]);
    assert_has(&folder.run("check m.toml --cases cases").success(), &["0 cannot be performed"]);
}

#[test]
fn a_table_may_name_objects_and_values_among_columns_of_its_own() {
    let table = "Lending;;;\n\nTest case;Function;Object;Set;Tester\n\
        one;open_desk\n;acquire\n;join;1\n;join;2\n;rate;1;standing = barred;me\n\
        ;lend;;member_id = Member 2\n;lend;;member_id = Member 1\n";
    let parts = ["Step 7 of `one`", "cases:10", "insert `rate` with standing = \"good\"", "1 cannot be performed"];
    assert_has(&judge("library.toml", table).findings(), &parts);
}

#[test]
fn the_plans_of_the_levels_pass_and_that_of_a_baseline_does_not() {
    let folder = samples();
    let review = |matrix: &str, options: &str| {
        folder.write("cases", folder.run(&format!("plan {matrix} {options}")).success());
        folder.run(&format!("check {matrix} --cases cases"))
    };
    for matrix in ["orders.csv", "library.toml"] {
        for options in
            ["--level 1R --format json", "--level NRI --format csv", "--reopen --format json", "--format csv"]
        {
            assert_has(&review(matrix, options).success(), &["0 cannot be performed"]);
        }
        assert_has(&review(matrix, "--level DCyT-1R --format csv").findings(), &["repair: before it, insert"]);
    }
}

#[test]
fn a_mistake_in_the_cases_gets_its_line_and_the_nearest_name() {
    for (cases, parts) in [
        ("place\nshwo", ["cases:2: unknown function `shwo`", "`show`?"]),
        ("function,op\nplace,D", ["cases:2: `place` has no D", "it has C on `Order`"]),
        ("function,entity\nplace,Ordr", ["cases:2: unknown entity", "`Order`?"]),
        ("function,objetc\nplace,1", ["cases:1: unknown column", "`object`?"]),
        ("function,set\nplace,noet = 1", ["cases:2: unknown input", "`note`?"]),
        (r#"{"cases": [{"name": "a", "steps": [{"function": "plaec"}]}]}"#, ["in step 1 of `a`", "`place`?"]),
        ("{\n\"cases\": [{}]}", ["cases:2: invalid JSON", "`steps`"]),
        (r#"{"format": 2}"#, ["format 2", "upgrade"]),
        (&"place\n".repeat(501), ["`case 1` passes the limit", "500 creates"]),
        ("\n", ["no step", "one function to a line"]),
    ] {
        assert_has(&judge("orders.csv", cases).refusal(), &parts);
    }
}
