//! `report.html`: one file that needs neither a network nor its script. The templates escape all that they are given.

mod drawing;
mod entity;
mod findings;
mod layout;
mod matrix;
mod pieces;

use horrorshow::helper::doctype;
use horrorshow::{Raw, RenderOnce, Template as _, html, owned_html};

use self::pieces::{Page, class, glyph, link, prose};
use super::digest::{Digest, Standing, Tone};
use super::graph::Graph;
use crate::light::Sort;

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("filter.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub(super) fn render(digests: &[Digest<'_>]) -> String {
    let prefix = |position| if digests.len() == 1 { String::new() } else { format!("target-{}-", position + 1) };
    let prefixes: Vec<_> = (0..digests.len()).map(prefix).collect();
    let pages: Vec<_> = digests.iter().zip(&prefixes).map(|(digest, prefix)| Page { digest, prefix }).collect();
    let title = match digests {
        [only] => format!("{}: {}", only.target.title(), only.headline().1),
        _ => format!("{} test targets", digests.len()),
    };
    let document = html! {
        : doctype::HTML;
        html(lang = "en") {
            head {
                meta(charset = "utf-8");
                meta(name = "viewport", content = "width=device-width, initial-scale=1");
                meta(http-equiv = "Content-Security-Policy", content = POLICY);
                title : format_args!("{title} · edcyt");
                style : Raw(STYLE);
            }
            body {
                main {
                    @ if pages.len() > 1 { : index(&pages); }
                    @ for page in &pages { : target(*page); }
                }
                script : Raw(SCRIPT);
            }
        }
    };
    // Writing to a string cannot fail, and no template records an error.
    document.into_string().unwrap_or_default()
}

fn index<'d>(pages: &'d [Page<'d>]) -> impl RenderOnce {
    let headlines = pages.iter().map(|page| (page, page.digest.headline()));
    owned_html! {
        nav(class = "card targets", aria-label = "Test targets") {
            @ for (page, (tone, headline)) in headlines {
                a(href = link(&page.anchor("top"))) : page.digest.target.title();
                : pieces::status(tone, headline);
            }
        }
    }
}

fn target(page: Page<'_>) -> impl RenderOnce {
    let digest = page.digest;
    let overview = digest.target.outline.overview();
    let entities = owned_html! { @ for one in &digest.entities { : entity::entity(page, one); } };
    let sizes = [
        (FAILURES, digest.causes.len()),
        (ERRORS, digest.errors().len()),
        (WARNINGS, digest.warnings().len()),
        (MATRIX, digest.rows.len()),
        (RELATIONS, usize::from(overview.is_some())),
        (ENTITIES, digest.entities.len()),
    ];
    let shown: Vec<_> = sizes.into_iter().filter(|(_, size)| *size > 0).collect();
    owned_html! {
        : header(page, &shown);
        : section(page, &shown, FAILURES, findings::failures(page));
        : section(page, &shown, ERRORS, findings::problems(digest.errors()));
        : section(page, &shown, WARNINGS, findings::problems(digest.warnings()));
        : section(page, &shown, MATRIX, matrix::matrix(page));
        : section(page, &shown, RELATIONS, overview.as_ref().map(relations));
        : section(page, &shown, ENTITIES, entities);
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Section {
    anchor: &'static str,
    heading: &'static str,
    is_counted: bool,
}

const FAILURES: Section = Section { anchor: "failures", heading: "Failures", is_counted: true };
const ERRORS: Section = Section { anchor: "errors", heading: "Errors in the matrix", is_counted: true };
const MATRIX: Section = Section { anchor: "matrix", heading: "Matrix", is_counted: false };
const WARNINGS: Section = Section { anchor: "warnings", heading: "Warnings", is_counted: true };
const RELATIONS: Section = Section { anchor: "relations", heading: "References and influences", is_counted: false };
const ENTITIES: Section = Section { anchor: "entities", heading: "Entities", is_counted: true };

fn section(page: Page<'_>, shown: &[(Section, usize)], part: Section, body: impl RenderOnce) -> impl RenderOnce {
    owned_html! {
        @ if shown.iter().any(|(other, _)| *other == part) {
            section(id = page.anchor(part.anchor)) { h2 : part.heading; : body; }
        }
    }
}

fn header<'d>(page: Page<'d>, shown: &'d [(Section, usize)]) -> impl RenderOnce {
    let digest = page.digest;
    let (tone, headline) = digest.headline();
    let is_signed = digest.has_tests() || tone == Tone::Failed;
    owned_html! {
        header(id = page.anchor("top")) {
            div(class = "masthead") {
                p { b : "edcyt"; : digest.target.title(); }
                nav(aria-label = "Sections") { @ for (part, size) in shown {
                    a(href = link(&page.anchor(part.anchor))) { : part.heading; @ if part.is_counted { small : size; } }
                } }
            }
            h1(class = class(tone)) { @ if is_signed { i(aria-hidden = "true") : glyph(tone); } : headline; }
            p(class = "aside") : digest.facts().join(" · ");
            @ if digest.has_tests() { : chips(page); }
            @ for note in digest.notes() { p(class = "note") : prose(&note); }
        }
    }
}

/// A link to each entity. Where many stand alike, one link counts them.
fn chips(page: Page<'_>) -> impl RenderOnce {
    const MOST_ALIKE: usize = 20;
    let mut entities: Vec<_> = page.digest.entities.iter().collect();
    entities.order_by_key(|entity| entity.standing);
    owned_html! {
        ul(class = "chips") { @ for alike in entities.chunk_by(|a, b| a.standing == b.standing) {
            @ if alike.len() > MOST_ALIKE {
                : chip(alike[0].standing, &page.anchor(ENTITIES.anchor), &format!("{} {}", alike.len(), alike[0].standing.words()));
            } else {
                @ for entity in alike { : chip(entity.standing, &page.entity_anchor(entity.position), &entity.column.name); }
            }
        } }
    }
}

fn chip(standing: Standing, anchor: &str, label: &str) -> impl RenderOnce {
    let (tone, words) = (standing.tone(), standing.words());
    owned_html! {
        li { a(class = class(tone), href = link(anchor), title = words) {
            i(role = "img", aria-label = words) : glyph(tone);
            : label;
        } }
    }
}

fn relations(graph: &Graph) -> impl RenderOnce {
    owned_html! {
        div(class = "card relations") {
            : drawing::drawing(graph);
            p(class = "aside") : "A solid arrow is a reference, with what deleting its parent does. \
                                  A dashed arrow is an influence: changing one entity changes this in the other.";
        }
    }
}
