//! One entity in detail: its lifecycle, its attributes, what was read back, and its cases.

use horrorshow::{Join, RenderOnce, owned_html};

use super::drawing::drawing;
use super::matrix::cell;
use super::pieces::{Page, breakable, function, place, status};
use crate::light::Sort;
use crate::outcome::{CaseOutcome, Verdict};
use crate::plan::Family;
use crate::report::digest::{Cell, EntityDigest, Sighting, Tally, Tone};
use crate::report::lifecycle::Lifecycle;
use crate::report::outline::Field;
use crate::report::words::{count, number};

/// With more entities than this, only those that failed are unfolded.
const FEW: usize = 6;

pub(super) fn entity<'d>(page: Page<'d>, entity: &'d EntityDigest<'d>) -> impl RenderOnce {
    let is_open = page.digest.entities.len() <= FEW || entity.standing.tone() == Tone::Failed;
    let neighbours = page.digest.target.outline.neighbourhood(entity.position);
    owned_html! {
        details(class = "card entity", open? = is_open) {
            : summary(page, entity);
            div(class = "body", id = page.entity_anchor(entity.position)) {
                @ for one in &entity.column.lifecycles { : lifecycle(one); }
                @ if let Some(graph) = &neighbours { h4 : "References and influences"; : drawing(graph); }
                : usage(page, entity);
                : read_back(page, entity);
                div(class = "pair") { : attributes(page, entity); : cases(page, entity); }
            }
        }
    }
}

fn summary<'d>(page: Page<'d>, entity: &'d EntityDigest<'d>) -> impl RenderOnce {
    let mut facts = vec![count(entity.cells.len(), "function")];
    if let Some(test) = entity.test {
        let tally = entity.tally();
        facts.extend([count(tally.cases(), "case"), count(tally.calls, "call")]);
        let gaps = entity.gaps().into_iter().filter(|_| tally.calls > 0);
        facts.extend(gaps.map(|(gap, names)| format!("{} {}", names.len(), gap.words())));
        facts.extend(test.earlier.then(|| "from an earlier run".to_owned()));
    }
    owned_html! {
        summary {
            h3 : &entity.column.name;
            @ if page.digest.has_tests() { : status(entity.standing.tone(), entity.standing.words()); }
            span(class = "aside") : facts.join(" · ");
            : place(entity.column.place.as_ref());
        }
    }
}

fn lifecycle(lifecycle: &Lifecycle) -> impl RenderOnce {
    let anytime = lifecycle.anytime.iter().map(|name| function(name));
    owned_html! {
        h4 { : "Lifecycle"; @ if let Some(name) = &lifecycle.attribute { : " of "; code : name; } }
        : drawing(&lifecycle.graph);
        @ if !lifecycle.anytime.is_empty() { p(class = "aside") { : "In every state: "; : Join(", ", anytime); } }
    }
}

fn usage<'d>(page: Page<'d>, entity: &'d EntityDigest<'d>) -> impl RenderOnce {
    let fields = &entity.column.fields;
    let is_guarded = entity.cells.iter().any(|cell| !cell.row.guards.is_empty());
    let row = move |used: Cell<'d>| {
        owned_html! {
            tr {
                th(scope = "row") : function(&used.row.name);
                td : cell(page, used);
                @ for field in 0..fields.len() { td : used.usage.letters_on(field); }
                @ if is_guarded { td(class = "guards") { @ for guard in &used.row.guards { code : guard; } } }
            }
        }
    };
    owned_html! {
        @ if !entity.cells.is_empty() {
            h4 : "Which function touches which attribute";
            div(class = "scroll") { table(class = "grid usage") {
                thead { tr {
                    th(scope = "col", colspan = 2) : "Function";
                    @ for field in fields { th(scope = "col") { code : breakable(&field.name); } }
                    @ if is_guarded { th(scope = "col", class = "guards") : "Guards"; }
                } }
                tbody { @ for used in &entity.cells { : row(*used); } }
            } }
        }
    }
}

fn read_back<'d>(page: Page<'d>, entity: &'d EntityDigest<'d>) -> impl RenderOnce {
    let (writers, readers) = (entity.writers(), entity.readers());
    let is_shown = page.digest.has_tests() && !writers.is_empty() && !readers.is_empty();
    owned_html! {
        @ if is_shown {
            h4 {
                : "Which write was checked through which read";
                small { : status(Tone::Passed, "read back"); : status(Tone::Open, "not read back"); }
            }
            div(class = "scroll") { table(class = "grid read-back") {
                thead { tr {
                    th(scope = "col") : "Written by";
                    @ for reader in &readers { th(scope = "col") : function(&reader.row.name); }
                } }
                tbody { @ for writer in &writers { tr {
                    th(scope = "row") : function(&writer.row.name);
                    @ for reader in &readers { td : overlap(page, entity.read_back(*writer, *reader)); }
                } } }
            } }
        }
    }
}

/// Attributes, gathered by verdict.
fn overlap<'d>(page: Page<'d>, mut attributes: Vec<(&'d str, Verdict)>) -> impl RenderOnce {
    attributes.order_by_key(|(_, verdict)| match verdict {
        Verdict::Failed(cause) => (0, *cause),
        Verdict::Passed => (1, 0),
        Verdict::NotRun => (2, 0),
    });
    owned_html! {
        @ for alike in attributes.chunk_by(|a, b| a.1 == b.1) {
            : page.badge(alike[0].1, Join(", ", alike.iter().map(|(name, _)| *name)));
        }
    }
}

fn attributes<'d>(page: Page<'d>, entity: &'d EntityDigest<'d>) -> impl RenderOnce {
    let has_tests = page.digest.has_tests();
    let row = move |field: &'d Field| {
        owned_html! {
            tr {
                th(scope = "row") { code : &field.name; }
                td(class = "aside") : field.declared.join(", ");
                @ if has_tests || field.unchecked { td : sighting(page, entity.sighting(field)); } else { td; }
            }
        }
    };
    owned_html! {
        div {
            h4 : "Attributes";
            table(class = "list") { tbody { @ for field in &entity.column.fields { : row(field); } } }
        }
    }
}

fn sighting(page: Page<'_>, sighting: Sighting) -> impl RenderOnce {
    owned_html! {
        @ if let Sighting::Failed(cause) = sighting {
            : page.badge(Verdict::Failed(cause), format_args!("failure {}", cause + 1));
        } else {
            span(title = sighting.meaning()) : status(sighting.tone(), sighting.words());
        }
    }
}

fn cases<'d>(page: Page<'d>, entity: &'d EntityDigest<'d>) -> impl RenderOnce {
    let (families, inapplicable, idle) = (entity.families(), entity.inapplicable(), entity.idle_cases());
    owned_html! {
        @ if !families.is_empty() { div {
            h4 : "Cases";
            table(class = "list") { tbody {
                @ for (name, cases) in &families { : family(page, entity, name.name(), cases); }
            } }
            @ if !idle.is_empty() { p : format_args!("Compared nothing: {}.", idle.join(", ")); }
            @ if !inapplicable.is_empty() {
                p(class = "aside") : format_args!("Not applicable: {}.", inapplicable.join(", "));
            }
            @ if inapplicable.contains(&Family::Reopening.name()) {
                p(class = "aside") { : "Restarts are tested only where there is an "; code : "#[edcyt::reopen]"; : " function."; }
            }
        } }
    }
}

fn family<'d>(
    page: Page<'d>,
    entity: &'d EntityDigest<'d>,
    name: &'static str,
    cases: &'d [&'d CaseOutcome],
) -> impl RenderOnce {
    let tally = Tally::of(cases.iter().copied());
    let failed = cases.iter().filter_map(move |case| Some((page.digest.cause_of(entity, case)?, &case.name)));
    owned_html! {
        tr {
            th(scope = "row") : name;
            td(class = "verdicts") {
                @ for (cause, name) in failed { : page.badge(Verdict::Failed(cause), name); }
                @ if tally.passed > 0 { : status(Tone::Passed, format_args!("{} passed", tally.passed)); }
                @ if tally.not_run > 0 { : status(Tone::Open, format_args!("{} not run", tally.not_run)); }
            }
            td(class = "figure") : count(tally.calls, "call");
            td(class = "figure") : format_args!("{} compared", number(tally.comparisons));
        }
    }
}
