//! The text of the three formats.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::{chain, failed, lost_email, matrix, names, passed, problem, report, shop};
use crate::matrix::Matrix;
use crate::outcome::{CallRecord, Failure};
use crate::report::Report;

const HOSTILE: &str = "</style><x-evil a=\"b\">|`*[l](u)\u{1b}\n```\n# --> %%";

/// A report in which every name and value is [`HOSTILE`].
fn hostile() -> Report {
    let matrix = matrix(
        &"format = 1\nentity.NAME.attributes = ['id', NAME]\n\
          entity.NAME.attribute.id = { references = NAME }\n\
          function.NAME.NAME = { update = [NAME], when = { NAME = [NAME] }, sets = { NAME = 'next' } }\n\
          function.get.NAME.read = [NAME]"
            .replace("NAME", &json!(HOSTILE).to_string()),
    );
    let text = || HOSTILE.to_owned();
    let failure = Failure {
        summary: text(),
        change: Some(text()),
        expected: Some(text()),
        steps: vec![CallRecord { function: text(), arguments: vec![(text(), text())], result: Some(text()) }],
        diagnosis: vec![text()],
        hint: Some(text()),
        command: text(),
        ..lost_email()
    };
    let mut report = report(&matrix, vec![failed(&matrix, HOSTILE, failure)]);
    report.targets[0].package = text();
    report.targets[0].findings.as_mut().unwrap().add(&[problem(HOSTILE)], &[]);
    report
}

fn failing(shop: &Matrix) -> Report {
    report(shop, vec![failed(shop, "Customer", lost_email()), passed(shop, "Order")])
}

fn attribute_values<'h>(html: &'h str, opening: &str) -> Vec<&'h str> {
    html.split(opening).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn json_gives_every_failed_case_its_failure() {
    let shop = shop();
    let report = report(&shop, ["Customer", "Order"].map(|entity| failed(&shop, entity, lost_email())).to_vec());
    let json: Value = serde_json::from_str(&report.json()).unwrap();
    assert_eq!(json["format"], 1);
    for (position, entity) in [(0, "Customer"), (2, "Order")] {
        let (case, failure) = (&json["cases"][position], &json["cases"][position]["failure"]);
        assert_eq!(json!([case["entity"], case["outcome"], case["calls"]]), json!([entity, "failed", 31]));
        let named = json!([failure["change"], failure["read"], failure["attribute"], failure["steps"][0]["function"]]);
        assert_eq!(named, json!(["change_email", "customer", "email", "register"]));
    }
    assert_eq!(json["cases"][1]["name"], "customer/values-1");
    assert_eq!(json["cases"][1]["outcome"], "passed");
    assert_eq!(json["cases"][1].get("failure"), None);
}

#[test]
fn every_link_of_the_page_leads_to_one_place_within_it() {
    let (shop, chain) = (shop(), chain(20));
    let mut both = failing(&shop);
    both.targets.extend(report(&chain, names(&chain).iter().map(|name| passed(&chain, name)).collect()).targets);
    for html in [failing(&shop).html(), both.html()] {
        let ids = attribute_values(&html, " id=\"");
        assert_eq!(ids.len(), ids.iter().collect::<HashSet<_>>().len());
        let links = attribute_values(&html, " href=\"");
        assert!(links.iter().any(|link| link.ends_with("failure-1")));
        for link in links {
            assert!(ids.contains(&link.strip_prefix('#').unwrap()), "{link}");
        }
        assert!(!html.contains(" src=") && !html.contains("url("));
    }
}

#[test]
fn names_and_values_stay_text_in_html() {
    let html = hostile().html();
    assert!(html.contains("&lt;/style&gt;&lt;x-evil a=&quot;b&quot;&gt;"));
    assert!(!html.contains("<x-evil") && !html.contains("a=\"b\""));
    assert_eq!(html.matches("</style>").count(), 1);
}

#[test]
fn names_and_values_stay_text_in_markdown() {
    use pulldown_cmark::{Event, Options, Parser, Tag};

    let markdown = hostile().markdown();
    let (mut headings, mut cells) = (0, 0);
    for event in Parser::new_ext(&markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Html(html) | Event::InlineHtml(html) => assert!(!html.contains("<x-evil"), "{html}"),
            Event::Start(Tag::Link { .. } | Tag::Emphasis) => panic!("{event:?} in {markdown}"),
            Event::Start(Tag::Heading { .. }) => headings += 1,
            Event::Text(text) if &*text == "❌ U" => cells += 1,
            _ => {}
        }
    }
    assert_eq!((headings, cells), (8, 1), "{markdown}");
    assert!(!markdown.contains('\u{1b}'));
    for drawing in markdown.split("```mermaid").skip(1).map(|rest| rest.split("```").next().unwrap()) {
        assert!(drawing.contains("#60;x#45;evil") && !drawing.contains("%%"), "{drawing}");
    }
}

#[test]
fn markdown_has_the_failure_the_matrix_and_the_lifecycle() {
    let markdown = failing(&shop()).markdown();
    for part in [
        "# ❌ shop / data\\_cycle: 1 failure\n",
        "expected: \"new@example.com\"\n  actual: \"old@example.com\"\n",
        " 2. change_email(id: 1, email: \"new@example.com\")\n",
        "| Function | Customer | Order |\n|---|---|---|\n| `register` | ✅ C |  |\n| `customer` | ❌ B |  |\n",
        "  state \"open\" as s0\n",
        "  [*] --> s0: place\n",
    ] {
        assert!(markdown.contains(part), "{part} is not in {markdown}");
    }
}

#[test]
fn a_matrix_without_tests_shows_no_verdict() {
    let report = Report::of_matrix("shop.toml", &shop(), &[], &[problem("`Order` is in no list")]);
    assert_eq!(report.summary(), ["shop.toml: CRUD matrix"]);
    assert!(report.markdown().contains("| `pay` | I | U |"));
    for text in [report.html().split("<script>").next().unwrap(), &report.markdown()] {
        assert!(text.contains(" is in no list") && !text.contains("not run"));
    }
}

#[test]
fn an_empty_matrix_shows_its_error() {
    let empty = Matrix::new(Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let report = Report::of_matrix("shop", &empty, &[problem("nothing is annotated")], &[]);
    assert_eq!(report.summary(), ["shop: 1 error in the matrix"]);
    assert!(report.html().contains("nothing is annotated") && report.markdown().contains("nothing is annotated"));
}
