//! `report.md`: the essentials, for a pull request or a job summary.

mod mermaid;
mod text;

use self::text::{cell_code, code, fenced, plain, prose, table};
use super::digest::{Block, Cause, Cell, Digest, EntityDigest, Tone};
use super::outline::Op;
use super::words::{arguments, number, some_of, visible};
use crate::matrix::Problem;

pub(super) fn render(digests: &[Digest<'_>]) -> String {
    digests.iter().flat_map(target).collect::<Vec<_>>().join("\n\n") + "\n"
}

/// The paragraphs of one target.
fn target(digest: &Digest<'_>) -> Vec<String> {
    let (tone, headline) = digest.headline();
    let sign = if digest.has_tests() || tone == Tone::Failed { format!("{} ", sign(tone)) } else { String::new() };
    let mut page = vec![format!("# {sign}{}: {headline}", plain(&digest.target.title())), digest.facts().join(" · ")];
    page.extend(digest.notes().iter().map(|note| format!("> {}", prose(note))));
    section(&mut page, "Failures", digest.causes.iter().enumerate().flat_map(failure).collect());
    section(&mut page, "Errors in the matrix", problems(digest.errors()));
    section(&mut page, "Entities", Vec::from_iter(digest.has_tests().then(|| entities(digest))));
    section(&mut page, "Warnings", problems(digest.warnings()));
    section(&mut page, "Matrix", matrix(digest));
    section(&mut page, "Lifecycles", digest.entities.iter().flat_map(lifecycles).collect());
    let relations = digest.target.outline.overview().map(|graph| fenced("mermaid", &mermaid::relations(&graph)));
    section(&mut page, "References and influences", Vec::from_iter(relations));
    page
}

fn section(page: &mut Vec<String>, heading: &str, paragraphs: Vec<String>) {
    if !paragraphs.is_empty() {
        page.push(format!("## {heading}"));
        page.extend(paragraphs);
    }
}

fn sign(tone: Tone) -> &'static str {
    match tone {
        Tone::Passed => "✅",
        Tone::Failed => "❌",
        Tone::Open => "⚪",
    }
}

fn failure((position, cause): (usize, &Cause<'_>)) -> Vec<String> {
    let failure = cause.failure;
    let values = [("expected", &failure.expected), ("actual", &failure.actual)];
    let values = values.iter().filter_map(|(label, value)| Some(format!("{label:>8}: {}\n", value.as_ref()?)));
    let steps = failure.steps.iter().zip(1..).map(|(step, number)| {
        let result = step.result.as_ref().map_or(String::new(), |result| format!(" → {result}"));
        format!("{number:>2}. {}({}){result}\n", step.function, arguments(step))
    });
    let listings = [values.collect::<String>(), steps.collect()].into_iter().filter(|listing| !listing.is_empty());
    let places = failure.places.iter().map(|(name, place)| format!("- {} at {}", code(name), code(&place.to_string())));

    let mut paragraphs = vec![format!("### {}. {}", position + 1, prose(&failure.summary))];
    paragraphs.extend(listings.map(|listing| fenced("text", &listing)));
    paragraphs.extend(failure.diagnosis.iter().chain(&failure.hint).map(|sentence| prose(sentence)));
    paragraphs.push(places.collect::<Vec<_>>().join("\n"));
    paragraphs.extend(cause.reach().map(|reach| format!("Fails {}.", plain(&reach))));
    paragraphs.extend((!failure.command.is_empty()).then(|| fenced("sh", &failure.command)));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs
}

fn problems(problems: &[Problem]) -> Vec<String> {
    let item = |problem: &Problem| {
        let place = problem.place.as_ref().map_or(String::new(), |place| format!(", {}", code(&place.to_string())));
        let (first, rest) = problem.message.split_once('\n').unwrap_or((&problem.message, ""));
        let listing = if rest.is_empty() { " ".to_owned() } else { format!("\n{}\n", fenced("text", rest)) };
        let item = format!(
            "- {} ({}{place}){listing}help: {}",
            prose(first),
            code(problem.check.name()),
            prose(&problem.remedy)
        );
        item.replace('\n', "\n  ")
    };
    Vec::from_iter((!problems.is_empty()).then(|| problems.iter().map(item).collect::<Vec<_>>().join("\n")))
}

fn entities(digest: &Digest<'_>) -> String {
    let row = |entity: &EntityDigest<'_>| {
        let (tally, standing) = (entity.tally(), entity.standing);
        let mut gaps = entity.gaps();
        gaps.retain(|_| tally.calls > 0);
        let gaps = gaps.iter().map(|(gap, names)| format!("{}: {}", gap.words(), plain(&some_of(names))));
        let idle = entity.idle_cases();
        let idle = (!idle.is_empty()).then(|| format!("compared nothing: {}", plain(&some_of(&idle))));
        vec![
            plain(&entity.column.name),
            format!("{} {}", sign(standing.tone()), standing.words()),
            if tally.cases() == 0 { String::new() } else { format!("{} of {}", tally.passed, tally.cases()) },
            if tally.cases() == 0 { String::new() } else { number(tally.calls) },
            gaps.chain(idle).collect::<Vec<_>>().join("; "),
        ]
    };
    let mut rows = vec![["Entity", "Test", "Cases passed", "Calls", "Not vouched for"].map(str::to_owned).to_vec()];
    rows.extend(digest.entities.iter().map(row));
    table(&rows)
}

fn matrix(digest: &Digest<'_>) -> Vec<String> {
    if digest.rows.is_empty() {
        return Vec::new();
    }
    let mut legend = Op::ALL.map(|op| format!("**{}** {}", op.letter(), op.name())).to_vec();
    if digest.has_tests() {
        legend.extend([Tone::Passed, Tone::Failed, Tone::Open].map(|tone| format!("{} {}", sign(tone), tone.word())));
    }
    let blocks = digest.blocks();
    let tables = blocks.iter().map(|block| match blocks.len() {
        1 => block_table(digest, block),
        _ => folded(&digest.block_title(block), &block_table(digest, block)),
    });
    std::iter::once(legend.join(" · ")).chain(tables).collect()
}

fn block_table(digest: &Digest<'_>, block: &Block) -> String {
    let names = block.columns.iter().map(|column| plain(&digest.entities[*column].column.name));
    let mut rows = vec![std::iter::once("Function".to_owned()).chain(names).collect()];
    let spell = |cell: &Cell<'_>| match digest.has_tests() {
        true => format!("{} {}", sign(Tone::of(cell.verdict)), cell.usage.letters()),
        false => cell.usage.letters(),
    };
    for position in block.rows.clone() {
        let at = |column: &usize| digest.rows[position].iter().find(|cell| cell.usage.column == *column);
        let cells = block.columns.iter().map(|column| at(column).map(spell).unwrap_or_default());
        rows.push(std::iter::once(cell_code(&digest.target.outline.rows[position].name)).chain(cells).collect());
    }
    table(&rows)
}

fn lifecycles(entity: &EntityDigest<'_>) -> Vec<String> {
    let drawings = entity.column.lifecycles.iter().map(|lifecycle| {
        let mut body = fenced("mermaid", &mermaid::lifecycle(&lifecycle.graph));
        if !lifecycle.anytime.is_empty() {
            let names: Vec<_> = lifecycle.anytime.iter().map(|name| code(name)).collect();
            body += &format!("\n\nIn every state: {}.", names.join(", "));
        }
        let attribute = lifecycle.attribute.as_ref().map_or(String::new(), |name| format!(".{name}"));
        folded(&format!("{}{attribute}", entity.column.name), &body)
    });
    drawings.collect()
}

fn folded(title: &str, body: &str) -> String {
    let title = visible(title).replace('\n', " ");
    format!("<details>{}\n\n{body}\n\n</details>", horrorshow::html! { summary : &title; })
}
