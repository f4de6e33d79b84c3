//! Keeps the README true to what this crate prints.

#[path = "../../../tests/manual/printed.rs"]
mod printed;

#[test]
fn the_readme_shows_the_real_failure() {
    printed::assert_shown(include_str!("../../../README.md"));
}
