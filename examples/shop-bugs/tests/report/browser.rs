//! The HTML report as a reviewer uses it.

use serde_json::json;

use crate::chromium::Chromium;
use crate::{passes, scratch, tests};

const FUNCTIONS: &str = ".matrix tbody th";

/// A browser, and the shop's report with one fault in `Shop::change_email` open in it.
fn failing_report(name: &str, has_script: bool) -> Chromium {
    let folder = scratch(name);
    assert!(!passes(tests("edcyt_", &folder).env("BUG", "email_not_saved")));
    let mut browser = Chromium::start(&folder);
    browser.call("Emulation.setScriptExecutionDisabled", json!({"value": !has_script}));
    browser.open(&folder.join("report.html"));
    browser
}

fn follow_failed_cell(browser: &mut Chromium) {
    browser.tab_to(".matrix a.failed");
    browser.press("Enter", 13);
    let steps = browser.texts(".failure:target .steps b");
    assert!(steps.starts_with(&["Shop::register".to_owned(), "Shop::change_email".to_owned()]), "{steps:?}");
    let top = browser.evaluate("document.querySelector(':target').getBoundingClientRect().top").as_f64().unwrap();
    assert!((0.0..100.0).contains(&top), "the failure is not in view, but at {top}");
}

#[test]
#[ignore = "needs Chromium"]
fn a_reviewer_filters_the_matrix_and_follows_a_failed_cell_to_its_steps_by_keyboard() {
    let mut browser = failing_report("browser", true);
    let total = browser.texts(FUNCTIONS).len();
    assert!(total > 20);

    browser.tab_to("[type=search]");
    browser.type_text("CHANGE_EMAIL customer");
    assert_eq!(browser.texts(FUNCTIONS), ["Shop::change_email"]);
    assert_eq!(browser.texts(".matrix th.entity"), ["Customer"]);
    assert_eq!(browser.texts(".filter output"), [format!("1 of {total} functions")]);
    follow_failed_cell(&mut browser);

    let count = |method: &str| browser.events.iter().filter(|event| event["method"] == method).count();
    assert_eq!(count("Network.requestWillBeSent"), 1, "the page asks for more than itself");
    assert_eq!(count("Runtime.exceptionThrown") + count("Log.entryAdded"), 0, "{:?}", browser.events);
}

#[test]
#[ignore = "needs Chromium"]
fn without_its_script_the_page_is_readable_in_light_and_dark() {
    let mut browser = failing_report("browser-without-script", false);
    assert_eq!(browser.texts(".filter"), [""; 0]);
    assert!(browser.texts(FUNCTIONS).len() > 20);
    follow_failed_cell(&mut browser);

    browser.evaluate("document.querySelectorAll('.matrix tbody')[1].scrollIntoView()");
    assert_eq!(browser.evaluate("document.querySelector('.matrix thead th').getBoundingClientRect().top"), 0);

    let [light, dark] = ["light", "dark"].map(|scheme| {
        let features = json!([{"name": "prefers-color-scheme", "value": scheme}]);
        browser.call("Emulation.setEmulatedMedia", json!({"features": features}));
        browser.evaluate("Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/))").as_u64().unwrap()
    });
    assert!(light > 200 && dark < 50, "{light} and {dark}");
}
