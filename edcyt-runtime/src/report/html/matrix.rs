//! The functions × entities matrix.

use horrorshow::{RenderOnce, owned_html};

use super::pieces::{Page, breakable, function, link, place, status};
use crate::outcome::Verdict;
use crate::report::digest::{Block, Cell, Tone};
use crate::report::outline::Op;

pub(super) fn matrix(page: Page<'_>) -> impl RenderOnce {
    let blocks = page.digest.blocks();
    owned_html! {
        div(class = "matrix") {
            div(class = "toolbar") { : filter(page); : legend(page); }
            @ for block in &blocks { : table(page, block, blocks.len() > 1); }
        }
    }
}

/// Hidden until the script that makes it work has run.
fn filter(page: Page<'_>) -> impl RenderOnce {
    let purpose = "Filter by function, entity or file";
    owned_html! {
        div(class = "filter", role = "search", hidden) {
            input(type = "search", placeholder = purpose, aria-label = purpose);
            @ if page.digest.has_tests() { label { input(type = "checkbox"); : "Only failed or not run"; } }
            output;
        }
    }
}

fn legend(page: Page<'_>) -> impl RenderOnce {
    let tones = [Tone::Passed, Tone::Failed, Tone::Open];
    owned_html! {
        ul(class = "legend") {
            @ for op in Op::ALL { li { b : op.letter(); : " "; : op.name(); } }
            @ if page.digest.has_tests() { @ for tone in tones { li : status(tone, tone.word()); } }
        }
    }
}

fn table<'d>(page: Page<'d>, block: &'d Block, is_titled: bool) -> impl RenderOnce {
    let rows = &page.digest.target.outline.rows;
    let positions: Vec<_> = block.rows.clone().collect();
    owned_html! {
        div(class = if block.is_wide() { "card block wide" } else { "card block" }) {
            table {
                : head(page, block, is_titled);
                @ for group in positions.chunk_by(|a, b| rows[*a].home == rows[*b].home) {
                    tbody { @ for position in group { : row(page, block, *position); } }
                }
            }
        }
    }
}

fn head<'d>(page: Page<'d>, block: &'d Block, is_titled: bool) -> impl RenderOnce {
    let title = if is_titled { page.digest.block_title(block) } else { "Function".to_owned() };
    owned_html! {
        thead { tr {
            th(scope = "col") : title;
            @ for column in block.columns.iter().copied() {
                th(scope = "col", class = "entity") {
                    a(href = link(&page.entity_anchor(column))) : breakable(&page.digest.entities[column].column.name);
                }
            }
            th(scope = "col", class = "source") : "Source";
        } }
    }
}

fn row<'d>(page: Page<'d>, block: &'d Block, position: usize) -> impl RenderOnce {
    let (row, cells) = (&page.digest.target.outline.rows[position], &page.digest.rows[position]);
    owned_html! {
        tr {
            th(scope = "row") : function(&row.name);
            @ for column in &block.columns {
                td : cells.iter().find(|cell| cell.usage.column == *column).map(|found| cell(page, *found));
            }
            td(class = "source") : place(row.place.as_ref());
        }
    }
}

pub(super) fn cell<'d>(page: Page<'d>, cell: Cell<'d>) -> impl RenderOnce {
    let verdict: Option<Verdict> = page.digest.has_tests().then_some(cell.verdict);
    owned_html! {
        @ if let Some(verdict) = verdict {
            : page.badge(verdict, cell.usage.letters());
        } else {
            span(class = "badge") : cell.usage.letters();
        }
    }
}
