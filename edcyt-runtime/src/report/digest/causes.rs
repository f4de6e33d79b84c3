//! Failures, with those that several entities' tests found shown once.

use crate::outcome::{Failure, Verdict};
use crate::report::target::Test;
use crate::report::words::{count, some_of};

pub(in crate::report) struct Cause<'t> {
    /// The finding with the fewest steps; among equals, that of the damaged entity's own test.
    pub failure: &'t Failure,
    /// The entity of each test that found it, with its position among that test's failures.
    pub found_by: Vec<(&'t str, usize)>,
    pub cases: Vec<&'t str>,
    /// No test of the latest run found it.
    pub earlier: bool,
}

impl Cause<'_> {
    /// The cases that it fails, in words.
    pub fn reach(&self) -> Option<String> {
        let (amount, age) = (count(self.cases.len(), "case"), if self.earlier { " of an earlier run" } else { "" });
        (!self.cases.is_empty()).then(|| format!("{amount}{age}: {}", some_of(&self.cases)))
    }
}

pub(super) fn of(tests: &[Test]) -> Vec<Cause<'_>> {
    let mut causes: Vec<Cause<'_>> = Vec::new();
    for &Test { ref outcome, earlier, .. } in tests {
        for (position, failure) in outcome.failures.iter().enumerate() {
            let finding = (outcome.entity.as_str(), position);
            let cases = outcome.cases.iter().filter(|case| case.verdict == Verdict::Failed(position));
            let cases = cases.map(|case| case.name.as_str());
            // What one test tells apart stays apart.
            let is_foreign = |cause: &Cause<'_>| cause.found_by.iter().all(|(entity, _)| *entity != outcome.entity);
            match causes.iter_mut().find(|cause| is_foreign(cause) && same_cause(cause.failure, failure)) {
                Some(cause) => {
                    cause.found_by.push(finding);
                    cause.cases.extend(cases);
                    cause.earlier &= earlier;
                    let is_own = failure.entity.as_ref() == Some(&outcome.entity);
                    if (failure.steps.len(), !is_own) < (cause.failure.steps.len(), true) {
                        cause.failure = failure;
                    }
                }
                None => causes.push(Cause { failure, found_by: vec![finding], cases: cases.collect(), earlier }),
            }
        }
    }
    causes
}

/// Without a read, only the summary tells a refusal from a panic or a broken invariant.
fn same_cause(a: &Failure, b: &Failure) -> bool {
    (&a.change, &a.read, &a.entity, &a.attribute) == (&b.change, &b.read, &b.entity, &b.attribute)
        && (a.read.is_some() || a.summary == b.summary)
}
