//! Rows of cells, from CSV as spreadsheets save it and as people type it, and back to CSV.

use edcyt_runtime::text::FileError;

const DELIMITERS: [u8; 4] = *b",;\t|";
const MOST_COLUMNS: usize = 2_000;
const MOST_CELLS: usize = 2_000_000;
/// Spreadsheet programs stop at 32,767 characters.
const LONGEST_CELL: usize = 131_072;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// A row that is not empty. Its cells are trimmed, and the last one is not empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The rows up to the first mistake, and that mistake.
#[derive(Default)]
pub struct Reading {
    pub rows: Vec<Row>,
    mistake: Option<FileError>,
}

impl Reading {
    pub fn whole(self) -> Result<Vec<Row>, FileError> {
        self.mistake.map_or(Ok(self.rows), Err)
    }
}

/// Splits the text at the delimiter whose rows `score` rates highest.
pub fn read(text: &str, score: impl Fn(&[Row]) -> usize) -> Reading {
    let used = DELIMITERS.into_iter().filter(|delimiter| *delimiter == b',' || text.as_bytes().contains(delimiter));
    let readings = used.rev().map(|delimiter| {
        let mut rows = Vec::new();
        let mistake = split(text, delimiter, &mut rows).err();
        Reading { rows, mistake }
    });
    readings.max_by_key(|reading| score(&reading.rows)).unwrap_or_default()
}

fn split(text: &str, delimiter: u8, rows: &mut Vec<Row>) -> Result<(), FileError> {
    // The reader closes an open quotation at the end without a word. This line stays on its own unless that happens.
    let text = format!("{text}\n\0");
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let mut filled = 0;
    for record in reader.records().map_while(Result::ok) {
        let Some(position) = record.position() else { continue };
        let blank_lines = text.bytes().skip(position.byte() as usize).take_while(|byte| *byte == b'\n').count();
        let line = position.line() as usize + blank_lines;
        if record.as_slice().ends_with("\n\0") {
            return Err(FileError::new("a quotation mark is never closed", "close it, or remove it").at_line(line));
        }
        let past = |most: usize, what: &str| {
            let cause = format!("this row passes the limit of {most} {what}");
            Err(FileError::new(cause, "split the sheet into smaller ones").at_line(line))
        };
        if record.iter().skip(MOST_COLUMNS).any(|cell| !cell.is_empty()) {
            return past(MOST_COLUMNS, "columns");
        }
        let cells = rejoined(record.iter().take(MOST_COLUMNS), delimiter);
        if cells.iter().any(|cell| cell.len() > LONGEST_CELL) {
            return past(LONGEST_CELL, "bytes in a cell");
        }
        let width = cells.iter().rposition(|cell| !tidy(cell).is_empty()).map_or(0, |last| last + 1);
        let cells: Vec<_> = cells[..width].iter().map(|cell| tidy(cell)).collect();
        filled += cells.iter().filter(|cell| !cell.is_empty()).count();
        if filled > MOST_CELLS {
            return past(MOST_CELLS, "filled cells");
        }
        rows.extend((!cells.is_empty()).then_some(Row { line, cells }));
    }
    Ok(())
}

/// Mends `R(name, email)`, which people type without the quotation marks that CSV asks for.
fn rejoined<'f>(fields: impl Iterator<Item = &'f str>, delimiter: u8) -> Vec<String> {
    let (mut cells, mut open) = (Vec::<String>::new(), None);
    for field in fields {
        cells.push(field.to_owned());
        let first_bracket = field.chars().find(|letter| matches!(letter, '(' | ')'));
        if let Some(start) = open.take_if(|_| first_bracket == Some(')')) {
            let joined = cells.split_off(start).join(&char::from(delimiter).to_string());
            cells.push(joined);
        }
        if first_bracket.is_some() {
            open = (field.rfind('(') > field.rfind(')')).then_some(cells.len() - 1);
        }
    }
    cells
}

/// Drops what is invisible in a spreadsheet: spare white space, marks of no width, and the quoting of a formula.
fn tidy(cell: &str) -> String {
    if cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return cell.to_owned();
    }
    let visible = cell.replace(['\0', '\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}'], "");
    let spaced = visible.split_whitespace().collect::<Vec<_>>().join(" ");
    let unquoted = spaced.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|rest| !rest.contains('"'));
    let cell = unquoted.unwrap_or(&spaced);
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell).to_owned()
}

/// One line of CSV, in which no cell is a formula, whichever delimiter a spreadsheet splits it at.
pub fn line(cells: &[&str]) -> String {
    let quote = |cell: &&str| {
        let apostrophe = if cell.trim_start().starts_with(FORMULA_STARTS) { "'" } else { "" };
        let cell = format!("{apostrophe}{cell}");
        let is_plain = !cell.contains(|letter| u8::try_from(letter).is_ok_and(|byte| b"\",;\t|\r\n".contains(&byte)));
        if is_plain { cell } else { format!("\"{}\"", cell.replace('"', "\"\"")) }
    };
    cells.iter().map(quote).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(text: &str) -> Vec<(usize, Vec<String>)> {
        read(text, |_| 0).whole().unwrap().into_iter().map(|row| (row.line, row.cells)).collect()
    }

    #[test]
    fn rows_know_their_lines_past_empty_rows_and_line_breaks_in_cells() {
        let found = cells("a,\"b\nc\",\n\n,,\n\n d \u{a0},e");
        assert_eq!(found, [(1, vec!["a".into(), "b c".into()]), (6, vec!["d".into(), "e".into()])]);
    }

    #[test]
    fn a_list_without_quotation_marks_stays_one_cell_and_an_unclosed_one_takes_no_other() {
        assert_eq!(cells("f,R(a, b, c) U(d,e),D")[0].1, ["f", "R(a, b, c) U(d,e)", "D"]);
        assert_eq!(cells("f,R(a,U(b),D")[0].1, ["f", "R(a", "U(b)", "D"]);
    }

    #[test]
    fn an_unclosed_quotation_is_refused_at_its_line() {
        assert_eq!(read("a,b\n\"c,d\ne,f\n", |_| 0).whole().unwrap_err().line, Some(2));
    }

    #[test]
    fn only_filled_columns_count_towards_the_limit() {
        let commas = ",".repeat(MOST_COLUMNS);
        assert_eq!(cells(&format!("a{commas}"))[0].1, ["a"]);
        assert_eq!(
            read(&format!("a{commas}b"), |_| 0).whole().unwrap_err().cause,
            "this row passes the limit of 2000 columns"
        );
    }

    #[test]
    fn a_cell_has_a_limit_however_it_is_quoted() {
        assert_eq!(cells(&"a".repeat(LONGEST_CELL)).len(), 1);
        for text in ["a".repeat(LONGEST_CELL + 1), format!("R({0},{0})", "a".repeat(LONGEST_CELL / 2))] {
            let error = read(&text, |_| 0).whole().unwrap_err();
            assert_eq!(error.cause, "this row passes the limit of 131072 bytes in a cell");
        }
    }

    #[test]
    fn what_is_written_is_no_formula_and_reads_back() {
        let written = ["=1+1", "-x", "a, \"b\"", "@c;d"];
        assert_eq!(line(&written), r#"'=1+1,'-x,"a, ""b""","'@c;d""#);
        assert_eq!(cells(&line(&written))[0].1, written);
    }
}
