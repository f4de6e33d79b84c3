//! Keeps the manual true: its Rust is compiled somewhere, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each file under `folder` with this extension, and its text.
fn files(folder: &Path, extension: &str) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy();
        if path.is_dir() && name != "target" && !name.starts_with('.') {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|one| one == extension) {
            found.push((path.clone(), fs::read_to_string(&path).unwrap()));
        }
    }
    found
}

fn pages() -> Vec<(PathBuf, String)> {
    files(Path::new(ROOT), "md")
}

fn prose(page: &str) -> impl Iterator<Item = &str> {
    page.split("```").step_by(2)
}

fn rust_blocks(page: &str) -> impl Iterator<Item = &str> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix("rust"))
}

/// Code without its layout, and without the mark of an example that fails on purpose.
fn condensed(code: &str) -> String {
    code.replace(r#"#[ignore = "fails on purpose"]"#, "").split_whitespace().collect()
}

/// `// …` stands for whatever the block leaves out.
fn is_excerpt(block: &str, source: &str) -> bool {
    block.split("// …").try_fold(source, |rest, piece| Some(rest.split_once(&condensed(piece))?.1)).is_some()
}

/// The name that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|letter| letter.is_alphanumeric() || "-_".contains(*letter)).collect()
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    let is_heading = |line: &str| line.starts_with('#') && anchor(line) == fragment;
    let has_heading = |text: String| prose(&text).flat_map(str::lines).any(is_heading);
    target.exists() && (fragment.is_empty() || fs::read_to_string(target).is_ok_and(has_heading))
}

#[test]
fn every_rust_block_is_an_excerpt_of_an_example() {
    let examples = files(&Path::new(ROOT).join("examples"), "rs");
    let sources: Vec<_> = examples.iter().map(|(_, code)| condensed(code)).collect();
    for (path, page) in pages() {
        for block in rust_blocks(&page) {
            let is_compiled = sources.iter().any(|source| is_excerpt(block, source));
            assert!(is_compiled, "{} shows code that no example has:{block}", path.display());
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    let mut broken = Vec::new();
    for (path, page) in pages() {
        let without_code: String = prose(&page).flat_map(|text| text.split('`').step_by(2)).collect();
        let links = without_code.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        let dead = links.filter(|link| !link.contains("://") && !leads_somewhere(&path, link));
        broken.extend(dead.map(|link| format!("{}: {link}", path.display())));
    }
    assert!(broken.is_empty(), "broken links:\n{}", broken.join("\n"));
}

#[test]
fn the_readme_lists_every_page() {
    let readme = include_str!("../../README.md");
    for (path, _) in files(&Path::new(ROOT).join("docs"), "md") {
        let link = format!("(docs/{})", path.file_name().unwrap().display());
        assert!(readme.contains(&link), "README.md has no link {link}");
    }
}
