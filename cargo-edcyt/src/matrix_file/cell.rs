//! The language of a spreadsheet's cell: `CRU`, `R(name, email)`, `U(status = paid) when(status = open)`, `I(Order)`.

use edcyt_runtime::text::{FileError, nearest, quoted};

const OPERATIONS: [(Operation, &[&str]); 8] = [
    (Operation::Create, &["c", "create", "creates"]),
    (Operation::Read, &["r", "read", "reads"]),
    (Operation::Update, &["u", "update", "updates"]),
    (Operation::Delete, &["d", "delete", "deletes"]),
    (Operation::Best, &["b", "best"]),
    (Operation::Influenced, &["i", "influenced"]),
    (Operation::When, &["when"]),
    (Operation::Assume, &["assume"]),
];

const SEPARATORS: [char; 6] = [' ', ',', ';', '/', '+', '&'];
const DASHES: [char; 3] = ['-', '–', '—'];
const QUOTES: [char; 7] = ['"', '\'', '“', '”', '„', '‘', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Create,
    Read,
    Update,
    Delete,
    Best,
    Influenced,
    When,
    Assume,
}

/// An operation with what stands in its parentheses.
#[derive(Debug, PartialEq)]
pub struct Clause {
    pub operation: Operation,
    pub items: Vec<Item>,
}

/// `name`, `name = value` or `name = one | other`.
#[derive(Debug, PartialEq)]
pub struct Item {
    pub name: String,
    pub values: Vec<String>,
}

/// An empty cell, or one with a dash, has no clauses.
pub fn parse(cell: &str) -> Result<Vec<Clause>, FileError> {
    let is_filler = |letter| SEPARATORS.contains(&letter) || DASHES.contains(&letter);
    let mut rest = if cell.eq_ignore_ascii_case("n/a") { "" } else { cell.trim_start_matches(is_filler) };
    let mut clauses: Vec<Clause> = Vec::new();
    while !rest.is_empty() {
        let (word, after) = rest.split_at(rest.find(|letter| is_filler(letter) || letter == '(').unwrap_or(rest.len()));
        let operations = operations(if word.is_empty() { after } else { word })?;
        clauses.extend(operations.into_iter().map(|operation| Clause { operation, items: Vec::new() }));
        rest = after.trim_start();
        if let (Some(list), Some(clause)) = (rest.strip_prefix('('), clauses.last_mut()) {
            let unclosed = || FileError::new("a `(` is never closed", "add the `)`");
            let (list, after) = list.split_once(')').filter(|(list, _)| !list.contains('(')).ok_or_else(unclosed)?;
            (clause.items, rest) = (items(list)?, after);
        }
        rest = rest.trim_start_matches(is_filler);
    }
    clauses.iter().try_for_each(Clause::validate)?;
    Ok(clauses)
}

/// A word is one operation spelt out, or the letters of several.
fn operations(word: &str) -> Result<Vec<Operation>, FileError> {
    let named = |name: &str| {
        let found = OPERATIONS.iter().find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
        found.map(|(operation, _)| *operation)
    };
    let letters = || {
        let letters: Vec<_> = word.chars().map(|letter| named(&letter.to_string())).collect::<Option<_>>()?;
        (1..letters.len()).all(|at| !letters[..at].contains(&letters[at])).then_some(letters)
    };
    named(word).map(|operation| vec![operation]).or_else(letters).ok_or_else(|| {
        let words = OPERATIONS.iter().flat_map(|(_, names)| names.iter().copied()).filter(|name| name.len() > 1);
        let remedy = match nearest(word, words) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "write C, R, U, D, B or I, as in `CRU`, `R(name, email)` or `I(Order)`".to_owned(),
        };
        FileError::new(format!("{} is not an operation", quoted(word)), remedy)
    })
}

pub fn items(list: &str) -> Result<Vec<Item>, FileError> {
    let bare = |text: &str| text.trim().trim_matches(QUOTES).to_owned();
    let item = |item: &str| {
        let (name, values) = item.split_once('=').map_or((item, None), |(name, values)| (name, Some(values)));
        let values: Vec<_> = values.into_iter().flat_map(|values| values.split('|')).collect();
        if bare(name).is_empty() || values.iter().any(|value| value.trim().is_empty() || value.contains('=')) {
            return Err(FileError::new(format!("{} is incomplete", quoted(item.trim())), "write `name = value`"));
        }
        if name.ends_with(['!', '<', '>']) {
            return Err(FileError::new(
                "only `=` can compare",
                "list the allowed values, as in `status = open | paid`",
            ));
        }
        Ok(Item { name: bare(name), values: values.into_iter().map(bare).collect() })
    };
    list.split([',', ';']).filter(|item| !item.trim().is_empty()).map(item).collect()
}

impl Clause {
    fn validate(&self) -> Result<(), FileError> {
        let most_values = self.items.iter().map(|item| item.values.len()).max();
        let has_bare_name = self.items.is_empty() || self.items.iter().any(|item| item.values.is_empty());
        let (cause, remedy) = match (self.operation, most_values) {
            (Operation::Delete, Some(_)) => ("D takes no attributes", "put them after the letter that they belong to"),
            (Operation::Create | Operation::Update, Some(2..)) => ("a change can set only one value", "choose one"),
            (Operation::Read | Operation::Best | Operation::Influenced, Some(1..)) => {
                ("R, B and I take names without values", "state a condition as in `R when(status = open)`")
            }
            (Operation::When | Operation::Assume, _) if has_bare_name => {
                ("a condition needs a value", "write it as in `when(status = open | paid)`")
            }
            _ => return Ok(()),
        };
        Err(FileError::new(cause, remedy))
    }
}

#[cfg(test)]
mod tests {
    use edcyt_runtime::random::Random;

    use super::*;

    fn spelt(clauses: &[Clause]) -> String {
        let item = |Item { name, values }: &Item| match values.as_slice() {
            [] => format!("'{name}'"),
            values => format!("'{name}'='{}'", values.join("'|'")),
        };
        let clause = |clause: &Clause| {
            format!("{:?}({})", clause.operation, clause.items.iter().map(item).collect::<Vec<_>>().join(","))
        };
        clauses.iter().map(clause).collect::<String>()
    }

    #[test]
    fn operations_may_be_spelt_and_separated_in_the_usual_ways() {
        for cell in
            ["CRU(a,b)", "cru (a; b)", "C, R, U(a, b)", "C/R/U(a,b,)", "Create read UPDATE(“a”, b)", "CR-U(a,b)-"]
        {
            assert_eq!(spelt(&parse(cell).unwrap()), "Create()Read()Update('a','b')", "{cell}");
        }
        for cell in ["", "-", "—", "N/A"] {
            assert_eq!(parse(cell).unwrap(), []);
        }
    }

    #[test]
    fn a_change_has_values_and_a_condition_has_alternatives() {
        let clauses = parse("U(due date, status = paid) when(status = open | \"on hold\")").unwrap();
        assert_eq!(spelt(&clauses), "Update('due date','status'='paid')When('status'='open'|'on hold')");
    }

    #[test]
    fn each_mistake_is_named() {
        for (cell, cause) in [
            ("X", "`X` is not an operation"),
            ("did", "`did` is not an operation"),
            ("(a)", "`(a)` is not an operation"),
            ("R(a U(b)", "a `(` is never closed"),
            ("U(a =)", "`a =` is incomplete"),
            ("U(a = x | y)", "a change can set only one value"),
            ("CRUD(a)", "D takes no attributes"),
            ("R(a = x)", "R, B and I take names without values"),
            ("U when(a)", "a condition needs a value"),
            ("U when(a != x)", "only `=` can compare"),
        ] {
            assert_eq!(parse(cell).unwrap_err().cause, cause);
        }
        assert_eq!(parse("Updte").unwrap_err().remedy, "did you mean `update`?");
    }

    #[test]
    fn any_text_is_refused_or_means_what_its_plain_spelling_means() {
        let pieces = [
            "C", "r", "U", "d", "B", "I", "when", "U(", "R(", "when(", "(", ")", ")", "a", "é", "🦀", " ", ",", "=",
            "a=b", "|", "\"", "–", "\u{a0}", "İ",
        ];
        let (mut random, mut accepted) = (Random::new(1), 0);
        for _ in 0..20_000 {
            let cell: String = (0..random.below(9)).filter_map(|_| random.pick(&pieces).copied()).collect();
            let Ok(clauses) = parse(&cell) else { continue };
            accepted += usize::from(clauses.iter().any(|clause| !clause.items.is_empty()));
            assert_eq!(parse(&spelt(&clauses)).unwrap(), clauses, "{cell}");
        }
        assert!(accepted > 50, "only {accepted} cells with a list were valid");
    }
}
