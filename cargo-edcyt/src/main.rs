//! `cargo edcyt`: the command line over edcyt's matrix, planner and reports.

mod check;
mod diff;
mod findings;
mod matrix_file;
mod names;
mod operation;
mod output;
mod plan;
mod relations;
mod report;
mod sentence;
mod table;
mod walk;

use std::process::ExitCode;

use clap::Parser;

/// Plans data-cycle tests from a CRUD matrix, and checks, compares and draws matrices
#[derive(Parser)]
#[command(name = "cargo-edcyt", bin_name = "cargo edcyt", version)]
#[command(after_help = "\
Examples:
  cargo edcyt plan matrix.csv --level 1RI
  cargo edcyt check matrix.csv --cases cases.txt
  cargo edcyt diff old.toml new.toml
  cargo edcyt report --open
  cargo edcyt relations migrations

Exit status: 0 if all is well, 1 if the command found a fault, 2 if it could not do its work.")]
enum Command {
    Plan(plan::Command),
    Check(check::Command),
    Diff(diff::Command),
    Report(report::Command),
    Relations(relations::Command),
}

fn main() -> ExitCode {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    // Cargo repeats the name of its subcommand.
    if arguments.get(1).is_some_and(|first| first == "edcyt") {
        arguments.remove(1);
    }
    output::deliver(match Command::parse_from(arguments) {
        Command::Plan(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Diff(command) => command.run(),
        Command::Report(command) => command.run(),
        Command::Relations(command) => command.run(),
    })
}
