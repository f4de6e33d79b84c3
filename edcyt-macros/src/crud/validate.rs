//! Mistakes in a function's clauses that its own tokens reveal.

use syn::Ident;

use super::parse::Annotation;
use crate::clause::Verb;
use crate::errors::Errors;

pub fn validate(annotation: &Annotation, function: &Ident, errors: &mut Errors) {
    annotation.clauses.iter().for_each(|clause| clause.validate(errors));
    let (changes, reads) = (annotation.has(Verb::is_change), annotation.has(Verb::is_read));
    if !changes && !reads {
        errors.at(
            function,
            format!(
                "say what `{function}` does to an entity, as in `#[crud(update(Customer: email))]`; the verbs are \
                 `create`, `read`, `update`, `patch`, `delete` and `count`"
            ),
        );
        return;
    }
    let words_of =
        |verb| annotation.clauses.iter().filter(move |clause| clause.verb == verb).map(|clause| &clause.word);
    for word in annotation.best.iter().chain(&annotation.search).chain(words_of(Verb::Only)).filter(|_| changes) {
        let remedy = if word == "only" { "guard a change with `when(…)`" } else { "remove it" };
        errors.at(word, format!("`{word}` is for a function that only reads; {remedy}"));
    }
    for word in annotation.may_refuse.iter().chain(words_of(Verb::Influences)).filter(|_| !changes) {
        errors.at(word, format!("`{word}` is for a function that also has a `create`, `update`, `patch` or `delete`"));
    }
    for clause in annotation.clauses.iter().filter(|clause| clause.verb.is_condition() && clause.items.is_empty()) {
        errors.at(
            &clause.word,
            format!("`{0}` needs a condition, as in `{0}(Order: status = Status::Open)`", clause.word),
        );
    }
    for (index, setting) in annotation.args.iter().enumerate() {
        if annotation.args[..index].iter().chain(&annotation.values).any(|other| other.path == setting.path) {
            errors.at(&setting.path[0], "this input is given twice; keep one of its `args` and `values`");
        }
    }
}
