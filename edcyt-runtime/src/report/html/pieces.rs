//! The small parts that recur all over the page.

use horrorshow::{RenderOnce, owned_html};

use crate::matrix::Place;
use crate::outcome::Verdict;
use crate::report::digest::{Digest, Tone};
use crate::report::words::{Span, spans, split_name, visible};

/// One target's part of the page.
#[derive(Clone, Copy)]
pub(super) struct Page<'d> {
    pub digest: &'d Digest<'d>,
    /// Keeps its anchors apart from those of other targets. Anchors hold only our own words and numbers.
    pub prefix: &'d str,
}

impl Page<'_> {
    pub fn anchor(self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    pub fn failure_anchor(self, position: usize) -> String {
        format!("{}failure-{}", self.prefix, position + 1)
    }

    pub fn entity_anchor(self, position: usize) -> String {
        format!("{}entity-{}", self.prefix, position + 1)
    }

    /// A label with the verdict's sign. A failed one leads to its cause.
    pub fn badge(self, verdict: Verdict, label: impl RenderOnce) -> impl RenderOnce {
        let tone = Tone::of(verdict);
        owned_html! {
            @ if let Verdict::Failed(cause) = verdict {
                a(class = "badge failed", href = link(&self.failure_anchor(cause))) { : sign(tone); : label; }
            } else {
                span(class = format_args!("badge {}", class(tone))) { : sign(tone); : label; }
            }
        }
    }
}

pub(super) fn link(anchor: &str) -> String {
    format!("#{anchor}")
}

pub(super) fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Passed => "passed",
        Tone::Failed => "failed",
        Tone::Open => "open",
    }
}

pub(super) fn glyph(tone: Tone) -> &'static str {
    match tone {
        Tone::Passed => "✓",
        Tone::Failed => "✕",
        Tone::Open => "○",
    }
}

/// A sign that stands for its word, so that colour is never alone.
fn sign(tone: Tone) -> impl RenderOnce {
    owned_html! { i(role = "img", aria-label = tone.word()) : glyph(tone); }
}

/// Words that say how something went, with their sign and colour.
pub(super) fn status(tone: Tone, words: impl RenderOnce) -> impl RenderOnce {
    owned_html! {
        span(class = format_args!("status {}", class(tone))) { i(aria-hidden = "true") : glyph(tone); : words; }
    }
}

/// A sentence whose backticks mark code.
pub(super) fn prose(sentence: &str) -> impl RenderOnce {
    owned_html! {
        @ for piece in spans(&visible(sentence)) {
            @ match piece {
                Span::Text(text) => { : text; }
                Span::Code(text) => { code : text; }
            }
        }
    }
}

pub(super) fn function(name: &str) -> impl RenderOnce {
    let (owner, method) = split_name(name);
    owned_html! {
        code {
            @ if !owner.is_empty() { span(class = "owner") : owner; wbr; }
            : method;
        }
    }
}

/// A name that may break before a capital or after an underscore.
pub(super) fn breakable(name: &str) -> impl RenderOnce {
    let pairs = name.char_indices().skip(1).zip(name.chars());
    let breaks = pairs.filter(|((_, next), last)| *last == '_' || (last.is_lowercase() && next.is_uppercase()));
    let bounds: Vec<_> = [0].into_iter().chain(breaks.map(|((at, _), _)| at)).chain([name.len()]).collect();
    owned_html! {
        @ for word in bounds.windows(2) {
            @ if word[0] > 0 { wbr; }
            : &name[word[0]..word[1]];
        }
    }
}

pub(super) fn place(place: Option<&Place>) -> impl RenderOnce {
    owned_html! {
        @ if let Some(place) = place { span(class = "place") : format_args!("{place}"); }
    }
}
