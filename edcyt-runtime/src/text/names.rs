//! Names in messages, and the valid name that a misspelt one stands for.

use super::escape::inert;

const LONGEST_SHOWN: usize = 100;
const MOST_LISTED: usize = 20;

/// The candidate that `name` is most likely a misspelling of, if any is close. Case, `_` and `-` do not count.
pub fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let name = folded(name);
    let tolerance = (name.chars().count() / 3).max(1);
    let distances =
        candidates.into_iter().map(|candidate| (strsim::osa_distance(&name, &folded(candidate)), candidate));
    // Any one letter is a single edit from any other, so something of the name must remain.
    let close = distances.filter(|(distance, _)| *distance <= tolerance && *distance < name.chars().count());
    close.min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}

/// Bounded, since the edit distance takes quadratic time.
fn folded(name: &str) -> String {
    name.chars()
        .filter(|letter| !matches!(letter, '_' | '-'))
        .take(LONGEST_SHOWN)
        .flat_map(char::to_lowercase)
        .collect()
}

/// The remedy for an unknown name: the nearest valid one, or else the valid ones.
pub fn suggestion<'v>(name: &str, valid: impl IntoIterator<Item = &'v str>) -> String {
    let valid: Vec<_> = valid.into_iter().collect();
    if let Some(near) = nearest(name, valid.iter().copied()) {
        return format!("did you mean {}?", quoted(near));
    }
    let listed = valid.iter().take(MOST_LISTED).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    match valid.len() {
        0 => "none is declared: declare it, or remove it here".to_owned(),
        1 => format!("use {listed}"),
        2..=MOST_LISTED => format!("use one of {listed}"),
        all => format!("use one of {listed} and {} more", all - MOST_LISTED),
    }
}

/// A name in backticks, of bounded length, and with no character that a terminal would act on.
pub fn quoted(name: &str) -> String {
    match name.char_indices().nth(LONGEST_SHOWN) {
        Some((cut, _)) => format!("`{}…`", inert(&name[..cut], &[])),
        None => format!("`{}`", inert(name, &[])),
    }
}

/// "a `Note`", or "an `Order`".
pub fn indefinite(name: &str) -> String {
    let sounds_open = name.starts_with(['A', 'E', 'I', 'O', 'a', 'e', 'i', 'o']) || name.starts_with("Up");
    format!("{} `{name}`", if sounds_open { "an" } else { "a" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_finds_its_name_and_a_stranger_finds_none() {
        let names = ["level", "seed", "on_delete", "a"];
        assert_eq!(nearest("levle", names), Some("level"));
        assert_eq!(nearest("OnDelete", names), Some("on_delete"));
        assert_eq!(nearest("colour", names), None);
        assert_eq!(nearest("b", names), None);
        assert_eq!(nearest("", names), None);
    }

    #[test]
    fn without_a_near_name_the_valid_ones_are_listed() {
        assert_eq!(suggestion("colour", ["level", "seed"]), "use one of `level`, `seed`");
    }

    #[test]
    fn a_quoted_name_is_short_and_inert() {
        assert_eq!(quoted("é\u{1b}[2J\n\u{202e}"), "`é\\u{1b}[2J\\n\\u{202e}`");
        assert_eq!(quoted(&"x".repeat(5000)).chars().count(), LONGEST_SHOWN + 3);
    }
}
