//! `cargo edcyt plan`: the test cases of a matrix, for a person or a program to follow.

mod formats;
mod steps;
mod wording;

use std::path::PathBuf;

use edcyt_runtime::matrix::{EntityId, Matrix, checks};
use edcyt_runtime::plan::{self, Baseline, Level, Options, Plan};
use edcyt_runtime::text::{FileError, quoted};

use self::formats::{Document, Format};
use self::steps::WrittenCase;
use crate::findings;
use crate::matrix_file::MatrixFile;
use crate::names;
use crate::output::Answer;

/// A person follows a few hundred in a day, and a spreadsheet holds about this many rows.
const MOST_STEPS: usize = 1_000_000;
/// Of one entity. `FULL` plans every pair of them.
const MOST_CHANGES_AT_FULL: usize = 100;

/// Print the test cases of a matrix as numbered steps
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cargo edcyt plan matrix.csv --level 1RI
  cargo edcyt plan matrix.toml --level NR --entity Order --format csv > cases.csv")]
pub struct Command {
    /// A matrix: edcyt's TOML, or a spreadsheet saved as CSV
    file: PathBuf,
    /// 0R, 0B, 1R, 1RI, NR, NRI or FULL, or a baseline: DCyT-1R or DCyT-NR [default: FULL, or as in edcyt.toml]
    #[arg(long, value_parser = Technique::parse)]
    level: Option<Technique>,
    /// Plan only this entity; may be repeated
    #[arg(long = "entity", value_name = "ENTITY")]
    entities: Vec<String>,
    /// Decides what the level leaves open [default: 0, or as in edcyt.toml]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// At FULL, add cases that restart the application
    #[arg(long)]
    reopen: bool,
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Technique {
    Level(Level),
    Baseline(Baseline),
}

impl Technique {
    fn parse(name: &str) -> Result<Self, String> {
        let all = Level::ALL.map(Self::Level).into_iter().chain(Baseline::ALL.map(Self::Baseline));
        names::find("level", name, all.map(|technique| (technique, technique.name()))).map_err(|error| error.remedy)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Level(level) => level.name(),
            Self::Baseline(baseline) => baseline.name(),
        }
    }

    fn plan(self, matrix: &Matrix, entity: EntityId, options: Options) -> Plan {
        match self {
            Self::Level(level) => plan::plan(matrix, entity, &Options { level, ..options }),
            Self::Baseline(baseline) => baseline.plan(matrix, entity, options.seed),
        }
    }
}

impl Command {
    pub fn run(self) -> Result<Answer, FileError> {
        let file = MatrixFile::read(&self.file)?;
        let (matrix, settings) = (&file.matrix, file.settings()?);
        let mut entities =
            self.entities.iter().map(|name| names::entity(matrix, name)).collect::<Result<Vec<_>, _>>()?;
        if entities.is_empty() {
            entities.extend(matrix.entities().map(|(id, _)| id));
        }
        entities.sort();
        entities.dedup();
        let choose = |entity: &str| {
            let options = settings.options(entity);
            let options = Options { seed: self.seed.unwrap_or(options.seed), reopens: self.reopen, ..options };
            (self.level.unwrap_or(Technique::Level(options.level)), options)
        };

        let (mut cases, mut problems, mut steps) = (Vec::new(), Vec::new(), 0);
        for entity in entities {
            let (name, (technique, options)) = (&matrix[entity].name, choose(&matrix[entity].name));
            file.refuse_crowded(entity)?;
            if technique == Technique::Level(Level::Full) && matrix.changes_of(entity).len() > MOST_CHANGES_AT_FULL {
                let cause = format!("{} passes the limit of {MOST_CHANGES_AT_FULL} changes at `FULL`", quoted(name));
                return Err(FileError::new(cause, "choose a lower level, such as `--level NRI`").in_file(&self.file));
            }
            let plan = technique.plan(matrix, entity, options);
            steps += plan.cases.iter().map(|case| case.steps.len()).sum::<usize>();
            if steps > MOST_STEPS {
                let cause = format!("the plan passes the limit of {MOST_STEPS} steps at {}", quoted(name));
                return Err(FileError::new(cause, "choose a lower `--level`, or one `--entity`").in_file(&self.file));
            }
            let knows_attributes = matches!(technique, Technique::Level(_));
            let written = |case| WrittenCase::new(matrix, entity, technique.name(), case, knows_attributes);
            cases.extend(plan.cases.iter().map(written));
            problems.extend(plan.problems);
        }
        if matrix.changes().len() + matrix.reads().len() == 0 {
            problems.extend(checks::problems(matrix));
        }

        let (technique, options) = choose("");
        let mut answer = Answer::default();
        Document { level: technique.name(), seed: options.seed, cases }.write(self.format, &mut answer);
        for problem in findings::tidied(&file, problems) {
            answer.fail(problem);
        }
        Ok(answer)
    }
}
