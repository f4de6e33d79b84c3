//! Whether an attribute stands directly in an `impl` block.
//!
//! A macro sees only its own item, and an associated function without `Self` looks like a free one. Expanded as one, it
//! gets errors about code that the user never wrote. Only the source text can tell them apart.

/// `false` where the source cannot be read. The compiler still refuses the code then, in its own words.
pub fn is_in_impl() -> bool {
    let Some(attribute) = proc_macro::is_available().then(proc_macro::Span::call_site) else { return false };
    let file = attribute.local_file().filter(|_| attribute.column() > 1);
    let source = file.and_then(|file| std::fs::read_to_string(file).ok()).unwrap_or_default();
    ends_in_impl(&source.lines().take(attribute.line()).collect::<Vec<_>>())
}

/// Indentation and braces must both say so, since a wrong answer would refuse correct code.
fn ends_in_impl(lines: &[&str]) -> bool {
    let indentation = |line: &str| line.len() - line.trim_start().len();
    let Some((own, earlier)) = lines.split_last() else { return false };
    let opens = |line: &&str| !line.trim().is_empty() && indentation(line) < indentation(own);
    let Some(opening) = earlier.iter().rposition(opens) else { return false };
    let count = |brace: char| earlier[opening..].iter().map(|line| line.matches(brace).count()).sum::<usize>();
    let header = earlier[opening].trim();
    (header.starts_with("impl ") || header.starts_with("impl<"))
        && header.ends_with('{')
        && count('{') == count('}') + 1
}

#[cfg(test)]
mod tests {
    fn ends_in_impl(source: &str) -> bool {
        super::ends_in_impl(&source.lines().collect::<Vec<_>>())
    }

    #[test]
    fn an_item_of_a_block_is_in_it() {
        assert!(ends_in_impl("impl Shop {\n    #[crud]"));
        assert!(ends_in_impl("mod a {\n  impl<'a> Shop<'a> {\n    fn one() {\n    }\n\n    #[crud]"));
    }

    #[test]
    fn what_follows_a_block_or_stands_in_a_method_is_not() {
        for source in [
            "",
            "impl Shop {\n}\n#[crud]",
            "impl Shop {}\n    #[crud]",
            "impl Shop {\n    fn one() {} }\n    #[crud]",
            "impl Shop {\n    fn one() {\n        #[crud]",
            "impl Shop {\n    fn one() {\n    #[crud]",
            "mod implementation {\n    #[crud]",
        ] {
            assert!(!ends_in_impl(source), "{source}");
        }
    }
}
