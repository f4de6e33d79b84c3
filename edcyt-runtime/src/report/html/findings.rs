//! Failures, and what the checks of the matrix found.

use horrorshow::{RenderOnce, owned_html};

use super::pieces::{Page, function, place, prose};
use crate::matrix::Problem;
use crate::outcome::{CallRecord, Failure};
use crate::report::digest::Cause;
use crate::report::words::{arguments, visible};

pub(super) fn failures(page: Page<'_>) -> impl RenderOnce {
    owned_html! {
        @ for (position, cause) in page.digest.causes.iter().enumerate() {
            article(class = "card failure", id = page.failure_anchor(position), tabindex = "-1") {
                h3 { span(class = "number") : position + 1; span : prose(&cause.failure.summary); }
                : values(cause.failure);
                : steps(cause.failure);
                @ for sentence in &cause.failure.diagnosis { p : prose(sentence); }
                @ if let Some(hint) = &cause.failure.hint { p : prose(hint); }
                : whereabouts(cause);
            }
        }
    }
}

fn values(failure: &Failure) -> impl RenderOnce {
    let values = [("Expected", &failure.expected), ("Actual", &failure.actual)];
    let values: Vec<_> = values.into_iter().filter_map(|(label, value)| Some((label, value.as_ref()?))).collect();
    owned_html! {
        @ if !values.is_empty() {
            dl(class = "values") {
                @ for (label, value) in values { dt : label; dd(class = label.to_lowercase()) { code : &*visible(value); } }
            }
        }
    }
}

fn steps(failure: &Failure) -> impl RenderOnce {
    let last = |name: &Option<String>| failure.steps.iter().rposition(|step| Some(&step.function) == name.as_ref());
    let roles = [(last(&failure.change), "the change"), (last(&failure.read), "the read")];
    let role = move |position| roles.iter().find(|(at, _)| *at == Some(position)).map(|(_, role)| *role);
    owned_html! {
        @ if !failure.steps.is_empty() {
            ol(class = "steps") {
                @ for (position, call) in failure.steps.iter().enumerate() { : step(call, role(position)); }
            }
        }
    }
}

fn step(call: &CallRecord, role: Option<&'static str>) -> impl RenderOnce {
    owned_html! {
        li(class? = role.map(|_| "named")) {
            span(class = "call") {
                b : function(&call.function);
                code : format_args!("({})", visible(&arguments(call)));
                @ if let Some(result) = &call.result { code(class = "result") : format_args!(" → {}", visible(result)); }
            }
            @ if let Some(role) = role { span(class = "role") : role; }
        }
    }
}

fn whereabouts<'c>(cause: &'c Cause<'c>) -> impl RenderOnce {
    let failure = cause.failure;
    owned_html! {
        dl(class = "whereabouts") {
            @ if !failure.places.is_empty() {
                dt : "Source";
                dd { @ for (name, at) in &failure.places { div { : function(name); : " "; : place(Some(at)); } } }
            }
            @ if let Some(reach) = cause.reach() { dt : "Fails"; dd : reach; }
            @ if !failure.command.is_empty() {
                dt : "Repeat";
                dd { code(class = "command") : &*visible(&failure.command); }
            }
        }
    }
}

/// A long list is folded after its first items.
pub(super) fn problems(problems: &[Problem]) -> impl RenderOnce {
    const SHOWN: usize = 8;
    let (first, rest) = problems.split_at(if problems.len() > SHOWN + 2 { SHOWN } else { problems.len() });
    owned_html! {
        div(class = "card problems") {
            ul { @ for found in first { : problem(found); } }
            @ if !rest.is_empty() {
                details {
                    summary : format_args!("{} more", rest.len());
                    ul { @ for found in rest { : problem(found); } }
                }
            }
        }
    }
}

fn problem(problem: &Problem) -> impl RenderOnce {
    let (first, listing) = problem.message.split_once('\n').unwrap_or((&problem.message, ""));
    owned_html! {
        li {
            div {
                p : prose(first);
                @ if !listing.is_empty() { pre : &*visible(listing); }
                p(class = "aside") { : "help: "; : prose(&problem.remedy); }
            }
            div(class = "origin") { code : problem.check.name(); : place(problem.place.as_ref()); }
        }
    }
}
