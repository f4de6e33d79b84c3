//! `cargo edcyt plan`: the test cases of a matrix, for a person or a program to follow.

mod formats;
mod limits;
mod steps;
mod wording;

use std::path::PathBuf;

use edcyt_runtime::matrix::{EntityId, Matrix, checks};
use edcyt_runtime::plan::{self, Baseline, Level, Options, Plan};
use edcyt_runtime::text::FileError;

use self::formats::{Document, Format};
use self::limits::Size;
use self::steps::PlannedCase;
use crate::findings;
use crate::matrix_file::MatrixFile;
use crate::names;
use crate::output::Answer;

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

        for &entity in &entities {
            file.refuse_crowded(entity)?;
            if choose(&matrix[entity].name).0 == Technique::Level(Level::Full) {
                limits::refuse_many_changes(matrix, entity).map_err(|error| error.in_file(&self.file))?;
            }
        }
        let (mut cases, mut problems, mut size) = (Vec::new(), Vec::new(), Size::default());
        for entity in entities {
            let (technique, options) = choose(&matrix[entity].name);
            let plan = technique.plan(matrix, entity, options);
            size.add(matrix, entity, &plan).map_err(|error| error.in_file(&self.file))?;
            let (level, knows_attributes) = (technique.name(), matches!(technique, Technique::Level(_)));
            cases.extend(plan.cases.into_iter().map(|case| PlannedCase { case, entity, level, knows_attributes }));
            problems.extend(plan.problems);
        }
        if matrix.changes().len() + matrix.reads().len() == 0 {
            problems.extend(checks::problems(matrix));
        }

        let (technique, options) = choose("");
        let mut answer = Answer::default();
        Document { matrix, level: technique.name(), seed: options.seed, cases }.write(self.format, &mut answer);
        for problem in findings::tidied(&file, problems) {
            answer.fail(problem);
        }
        Ok(answer)
    }
}
