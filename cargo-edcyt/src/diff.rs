//! `cargo edcyt diff`: what changed between two matrices, in words.

use std::path::PathBuf;

use edcyt_runtime::matrix::diff::{self, Kind, Subject};
use edcyt_runtime::text::FileError;

use crate::matrix_file::MatrixFile;
use crate::output::{Answer, counted};
use crate::sentence::Sentence;

/// Say in words how two matrices differ
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cargo edcyt diff old.toml new.toml
  git show main:matrix.toml | cargo edcyt diff /dev/stdin matrix.toml --format md")]
pub struct Command {
    /// The matrix before, as TOML or CSV
    old: PathBuf,
    /// The matrix after
    new: PathBuf,
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    /// Exit with status 1 if they differ
    #[arg(long)]
    exit_code: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    #[value(alias = "markdown")]
    Md,
}

impl Command {
    pub fn run(self) -> Result<Answer, FileError> {
        let differences = diff::differences(&MatrixFile::read(&self.old)?.matrix, &MatrixFile::read(&self.new)?.matrix);
        let mut answer = Answer::default();
        answer.found_fault = self.exit_code && !differences.is_empty();
        let is_entity = |subject: &Subject| matches!(subject, Subject::Entity(_));
        for section in differences.chunk_by(|one, other| is_entity(&one.subject) == is_entity(&other.subject)) {
            let heading = if is_entity(&section[0].subject) { "Entities" } else { "Functions" };
            match self.format {
                Format::Text => answer.line(heading),
                Format::Md => [&format!("### {heading}"), ""].into_iter().for_each(|line| answer.line(line)),
            }
            for difference in section {
                match self.format {
                    Format::Text => answer.line(format_args!("  {} {difference}.", sign(difference.kind))),
                    Format::Md => answer.line(format_args!("- {}.", Sentence::from(difference).markdown())),
                }
            }
            answer.line("");
        }
        match differences.len() {
            0 => answer.line("The matrices are the same."),
            count => answer.line(format_args!("{}.", counted(count, "difference"))),
        }
        Ok(answer)
    }
}

fn sign(kind: Kind) -> char {
    match kind {
        Kind::Added => '+',
        Kind::Removed => '-',
        Kind::Changed => '~',
    }
}
