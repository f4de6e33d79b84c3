//! End-to-end tests of `cargo edcyt`, in one binary so that they link once.

mod check;
mod diff;
mod examples;
mod general;
mod limits;
mod plan;
mod relations;
mod report;
mod spreadsheets;
mod support;
