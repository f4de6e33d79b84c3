//! Each mistake in an annotation gives one error, at its token, with the remedy.
//!
//! After a change to a message, `TRYBUILD=overwrite cargo test --test compile_errors` rewrites `ui/*.stderr`.

#[test]
fn every_mistake_in_a_file_is_reported_in_one_compile() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
