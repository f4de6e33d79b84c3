//! Copies the shop into `OUT_DIR` and plants the faults there.
//!
//! For each fault, a patched copy of its function's body goes on the line of the opening brace, behind the switch.
//! So faults cannot interfere with each other, and every line keeps its number.

#[expect(dead_code, reason = "the descriptions are for the library's users")]
#[path = "src/faults/mod.rs"]
mod faults;

use faults::Fault;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let copy = PathBuf::from(env::var("OUT_DIR")?).join("shop");
    let mut unplanted: Vec<&Fault> = faults::all().collect();
    for folder in ["migrations", "src", "tests"] {
        let original = Path::new("../shop").join(folder);
        println!("cargo::rerun-if-changed={}", original.display());
        fs::create_dir_all(copy.join(folder))?;
        for entry in fs::read_dir(original)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                continue;
            }
            // `include!` does not accept inner doc comments.
            let mut source = fs::read_to_string(entry.path())?.replace("\r\n", "\n").replace("//! ", "// ");
            if folder == "src" {
                let here: Vec<_> = unplanted.extract_if(.., |fault| body_of(fault, &source).is_some()).collect();
                source = plant(&here, &source)?;
            }
            fs::write(copy.join(folder).join(entry.file_name()), source)?;
        }
    }
    match unplanted.first() {
        Some(fault) => Err(format!("fault {}: the shop has no function {}", fault.name, fault.function).into()),
        None => Ok(()),
    }
}

fn plant(faults: &[&Fault], source: &str) -> Result<String, String> {
    let mut switches = Vec::new();
    for fault in faults {
        let (start, body) = body_of(fault, source).ok_or(fault.function)?;
        switches
            .push((start, format!(" if crate::is_on({:?}) {{ return {{ {} }}; }}", fault.name, patch(fault, body)?)));
    }
    switches.sort();
    let mut planted = source.to_owned();
    for (start, switch) in switches.iter().rev() {
        planted.insert_str(*start, switch);
    }
    Ok(planted)
}

/// Where the body of the fault's function starts, and its text. Relies on rustfmt's layout.
fn body_of<'a>(fault: &Fault, source: &'a str) -> Option<(usize, &'a str)> {
    let (name, end) = match fault.function.split_once("::") {
        Some((_, method)) => (method, "\n    }\n"),
        None => (fault.function, "\n}\n"),
    };
    let signature = source.find(&format!("fn {name}("))?;
    let start = signature + source[signature..].find("{\n")? + 1;
    Some((start, source[start..].split_once(end)?.0))
}

/// The body on one line, with the fault's edits made.
fn patch(fault: &Fault, body: &str) -> Result<String, String> {
    let lines: Vec<_> = body.lines().map(str::trim).filter(|line| !line.starts_with("//")).collect();
    fault.edits.iter().try_fold(lines.join(" "), |body, (find, replacement)| match body.matches(find).count() {
        1 => Ok(body.replace(find, replacement)),
        n => Err(format!("fault {}: `{find}` is in {} {n} times; edit it to match once", fault.name, fault.function)),
    })
}
