//! What edcyt adds to a build.
//!
//! `cargo run -p edcyt-benches --bin build_cost [clean|rebuild|size]` measures all three parts, or one. It makes its
//! crates in a temporary folder. To profile them, set `KEEP` to a folder, where they are then made and left.

mod crates;
mod project;

use std::path::{Path, PathBuf};
use std::{env, fs};

use crates::Variant;
use project::Cost;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Part = fn(&Path) -> Result<()>;

const PARTS: [(&str, Part); 3] = [("clean", clean), ("rebuild", rebuild), ("size", size)];
const EDITS: usize = 5;

fn main() -> Result<()> {
    let wanted = env::args().nth(1);
    let parts: Vec<_> = PARTS.iter().filter(|(name, _)| wanted.as_ref().is_none_or(|wanted| wanted == name)).collect();
    if parts.is_empty() {
        return Err("the parts are `clean`, `rebuild` and `size`".into());
    }
    let temporary = tempfile::tempdir()?;
    let root = std::path::absolute(env::var_os("KEEP").map_or(temporary.path().to_owned(), PathBuf::from))?;
    println!("| Measure | With edcyt | Compared with | Ratio | Target |");
    println!("|---|--:|--:|--:|--:|");
    parts.iter().try_for_each(|(_, measure)| measure(&root))
}

fn clean(root: &Path) -> Result<()> {
    let build = |variant| -> Result<Cost> {
        let project = crates::small(root, variant)?;
        project.cargo("clean")?;
        let cost = project.cargo("test --no-run")?;
        // What was measured must be a test that works.
        project.cargo("test --tests")?;
        Ok(cost)
    };
    print_costs("Clean `cargo test --no-run`", build(Variant::Annotated)?, build(Variant::Plain)?, 1.5);
    Ok(())
}

fn rebuild(root: &Path) -> Result<()> {
    let (ours, theirs) = (crates::large(root, Variant::Annotated)?, crates::large(root, Variant::Plain)?);
    for (command, first_edit) in [("build", 0), ("test --no-run", EDITS)] {
        ours.cargo(command)?;
        theirs.cargo(command)?;
        // By turns, so that other load on the machine weighs on both alike.
        let (mut our_costs, mut their_costs) = (Vec::new(), Vec::new());
        for round in first_edit..first_edit + EDITS {
            crates::edit(&ours, Variant::Annotated, round)?;
            our_costs.push(ours.cargo(command)?);
            crates::edit(&theirs, Variant::Plain, round)?;
            their_costs.push(theirs.cargo(command)?);
        }
        let measure = format!("`cargo {command}` after an edit");
        print_costs(&measure, Cost::median(&our_costs), Cost::median(&their_costs), 2.0);
    }
    Ok(())
}

fn size(root: &Path) -> Result<()> {
    let build = |variant| -> Result<u64> {
        let project = crates::large(&root.join("size"), variant)?;
        crates::add_binary(&project)?;
        // To optimise SQLite would take most of the time, and it is the same in both.
        let quick = "--config profile.release.package.libsqlite3-sys.opt-level=0";
        // The names of symbols hold hashes, whose lengths vary with any change of the dependencies.
        project.cargo(&format!("build --release {quick} --config profile.release.strip=true"))?;
        Ok(fs::metadata(project.target.join("release/app"))?.len())
    };
    let (ours, theirs) = (build(Variant::Annotated)?, build(Variant::Plain)?);
    println!("| Release binary | {ours} bytes | {theirs} bytes | {:.4} | the same |", ours as f64 / theirs as f64);
    Ok(())
}

fn print_costs(measure: &str, ours: Cost, theirs: Cost, most: f64) {
    for (clock, ours, theirs) in [("CPU", ours.cpu, theirs.cpu), ("wall", ours.wall, theirs.wall)] {
        println!("| {measure}, {clock} | {ours:.2} s | {theirs:.2} s | {:.2} | at most {most} |", ours / theirs);
    }
}
