//! Leaves of a script only what defines its tables.

/// Bounds the memory that a script's tokens take. The schema of a thousand tables has a quarter of it.
pub const MOST_TOKENS: usize = 4_000_000;

/// The comments with which dbmate, goose, sql-migrate and MyBatis open the part that undoes a migration.
const DOWN_MARKERS: [&str; 4] = ["migrate:down", "+goose down", "+migrate down", "//@undo"];

/// `None` if the script has too many tokens. Lines keep their numbers.
pub fn cleaned(script: &str) -> Option<String> {
    // A script pasted from a web page may hold no-break spaces, which the parser would take for parts of names.
    let script = without_client_commands(&script.replace('\u{a0}', " "));
    let fits = |script: &String| script.len() <= MOST_TOKENS || tokens(script) <= MOST_TOKENS;
    if fits(&script) { Some(script) } else { Some(without_rows(&script)).filter(fits) }
}

/// About as many as the tokenizer makes: it has one for each word, and for each other character.
fn tokens(script: &str) -> usize {
    let starts_token = |pair: &&[u8]| !pair[0].is_ascii_alphabetic() || !pair[1].is_ascii_alphabetic();
    script.as_bytes().windows(2).filter(starts_token).count()
}

/// Blanks the data of a dump, which has a line for each `INSERT`.
fn without_rows(script: &str) -> String {
    let is_data = |line: &str| line.starts_with("INSERT INTO ") && line.ends_with(");") && !line.contains("REFERENCES");
    script.lines().flat_map(|line| [if is_data(line) { "" } else { line }, "\n"]).collect()
}

/// Blanks what is meant for `psql`, `mysql` or a migration tool rather than for the server.
fn without_client_commands(script: &str) -> String {
    let (mut kept, mut delimiter, mut copying) = (String::new(), ";", false);
    for line in script.lines() {
        let (trimmed, lower) = (line.trim(), line.trim().to_lowercase());
        let comment = lower.strip_prefix("--").map(str::trim_start);
        if comment.is_some_and(|comment| DOWN_MARKERS.iter().any(|marker| comment.starts_with(marker))) {
            break;
        }
        if copying {
            copying = trimmed != "\\.";
        } else if lower.starts_with("copy ") && lower.ends_with("from stdin;") {
            copying = true;
        } else if let Some(chosen) = chosen_delimiter(trimmed) {
            delimiter = chosen;
        } else if let Some(statement) = line.trim_end().strip_suffix(delimiter) {
            kept.extend([statement, ";"]);
        } else if !trimmed.starts_with('\\') {
            kept.push_str(line);
        }
        kept.push('\n');
    }
    kept
}

fn chosen_delimiter(line: &str) -> Option<&str> {
    let (command, chosen) = line.split_once(' ')?;
    let is_symbol = !chosen.contains(char::is_alphanumeric);
    (command.eq_ignore_ascii_case("delimiter") && is_symbol).then(|| chosen.trim())
}
