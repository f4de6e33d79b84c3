//! What the generated tests call. It joins the stages, and alone reads the environment and prints.

mod progress;
mod target;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, LazyLock};
use std::time::Instant;

pub use target::Target;

use crate::committed;
use crate::matrix::{Check, EntityId, Problem, checks};
use crate::plan::{self, Options};
use crate::registry::Application;
use crate::registry::declared::Declarations;
use crate::report::{Folder, terminal};
use crate::run::Runner;
use crate::settings::Settings;
use crate::text::suggestion;
use progress::{Progress, Scribe};

static APPLICATION: LazyLock<Arc<Application>> =
    LazyLock::new(|| Arc::new(Application::assemble(Declarations::submitted())));

/// `edcyt_customer`, and its like.
pub fn test_entity(target: &Target, entity: &str) -> ExitCode {
    Harness::run(target, |harness| APPLICATION.entity(entity).is_some_and(|entity| harness.entity(entity)))
}

/// `edcyt_matrix`.
pub fn test_matrix(target: &Target) -> ExitCode {
    Harness::run(target, Harness::matrix)
}

struct Harness<'h> {
    app: &'static Arc<Application>,
    target: &'h Target,
    settings: Settings,
    folder: Folder<'static>,
    report: PathBuf,
}

impl<'h> Harness<'h> {
    fn run(target: &'h Target, test: impl FnOnce(&Self) -> bool) -> ExitCode {
        let settings = match Settings::load(&target.manifest_dir()) {
            Ok(settings) => settings,
            Err(error) => {
                println!("error: {error}");
                return ExitCode::FAILURE;
            }
        };
        let (app, report) = (&*APPLICATION, settings.out.clone().unwrap_or_else(|| target.report_folder()));
        let tested = app.tested.iter().map(|entity| app.matrix[*entity].name.clone()).collect();
        let mut folder = Folder::new(report.clone(), target.package, target.name, &app.matrix, tested);
        if target.listed < app.tested.len() {
            folder.expect_ignored_tests();
        }
        if test(&Self { app, target, settings, folder, report }) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    fn options(&self, entity: EntityId) -> Options {
        Options {
            reopens: !self.app.support.reopens.is_empty(),
            ..self.settings.options(&self.app.matrix[entity].name)
        }
    }

    fn entity(&self, entity: EntityId) -> bool {
        let (name, options) = (&self.app.matrix[entity].name, self.options(entity));
        let concerns_us = |problem: &&Problem| problem.entities.is_empty() || problem.entities.contains(name);
        let mut problems: Vec<_> = self.app.problems.iter().filter(concerns_us).cloned().collect();
        let plan =
            if problems.is_empty() { plan::plan(&self.app.matrix, entity, &options) } else { plan::Plan::default() };
        // A function that is missing for its own problem may be why another cannot be reached.
        problems.extend(
            if self.app.problems.is_empty() || plan.problems.is_empty() { &plan.problems } else { &self.app.problems }
                .clone(),
        );
        if !problems.is_empty() {
            self.written(self.folder.problems(&problems, &[]));
            println!("{}`{name}` was not tested.", terminal::problems("error", &problems));
            return false;
        }
        let journal = self.written(self.folder.start(name, &options, &plan.cases));
        let scribe = Arc::new(Scribe { journal, logs: self.settings.log });
        let (mut runner, mut progress) = (
            Runner::new(Arc::clone(self.app), entity, options, self.settings.timeout, scribe),
            Progress::on_terminal(),
        );
        let wanted = self.settings.case.as_deref();
        for (index, case) in plan.cases.iter().enumerate() {
            if wanted.is_none_or(|wanted| wanted == case.name) {
                progress.starting(Instant::now(), &case.name, index, plan.cases.len());
                runner.run(case);
            } else {
                runner.skip(case);
            }
        }
        if wanted.is_none() {
            runner.insist_on_success();
        }
        let outcome = runner.finish(plan.inapplicable, |case| self.target.repeat(name, &options, case));
        let is_written = self.written(self.folder.finish(&outcome)).is_some();
        print!("{}", terminal::outcome(&outcome));
        if is_written {
            println!("Report: {}", self.report.join("report.html").display());
        }
        let names: Vec<_> = plan.cases.iter().map(|case| case.name.as_str()).collect();
        self.ran_a_case(name, &names).map_err(|error| println!("error: {error}")).is_ok() && outcome.failures.is_empty()
    }

    /// A test that runs no case must not pass, unless `EDCYT_CASE` names another entity's.
    fn ran_a_case(&self, entity: &str, cases: &[&str]) -> Result<(), String> {
        let is_of = |wanted: &str, entity: &str| wanted.starts_with(&plan::case_prefix(entity));
        let mut others =
            self.app.tested.iter().map(|other| &self.app.matrix[*other].name).filter(|other| *other != entity);
        match self.settings.case.as_deref() {
            Some(wanted) if cases.contains(&wanted) || others.any(|other| is_of(wanted, other)) => Ok(()),
            Some(wanted) => Err(format!(
                "EDCYT_CASE={wanted:?} names no case at this level\n  help: {}",
                suggestion(wanted, cases.iter().copied())
            )),
            None if cases.is_empty() => Err(format!(
                "`{entity}` has no case to run\n  help: mark a function with `create({entity})` and one with `read({entity})`; \
                 if they are in another crate, name something of that crate in this test so that it is linked"
            )),
            None => Ok(()),
        }
    }

    fn matrix(&self) -> bool {
        let (matrix, mut problems) = (&self.app.matrix, self.app.problems.clone());
        problems.extend(self.unlisted());
        // The other checks would only describe the holes that those problems leave.
        if self.app.problems.is_empty() {
            problems.extend(self.app.tested.iter().flat_map(|entity| plan::unreached(matrix, *entity)));
            problems.extend(checks::problems(matrix));
            let command = format!("EDCYT_UPDATE=1 {}", self.target.command("edcyt_matrix"));
            problems.extend(committed::check(
                matrix,
                &self.target.manifest_dir(),
                self.target.name,
                self.settings.update,
                &command,
            ));
        }
        let findings = self.settings.checks.split(problems);
        self.written(self.folder.problems(&findings.errors, &findings.warnings));
        print!(
            "{}{}",
            terminal::problems("warning", &findings.warnings),
            terminal::problems("error", &findings.errors)
        );
        findings.errors.is_empty()
    }

    fn unlisted(&self) -> impl Iterator<Item = Problem> {
        let matrix = &self.app.matrix;
        let unlisted =
            matrix.entities().filter(|(id, _)| !self.app.tested.contains(id) && !matrix.changes_of(*id).is_empty());
        unlisted.map(|(id, entity)| Problem {
            check: Check::UnlistedEntity,
            place: entity.place.clone(),
            message: format!(
                "`{}` changes `{}`, which no test covers.",
                matrix.name_of(matrix.changes_of(id)[0].0),
                entity.name
            ),
            remedy: format!("add `{}` to `edcyt::tests!(…)`", entity.name),
            entities: vec![entity.name.clone()],
        })
    }

    /// A report that cannot be written does not change the verdict. The warning goes past the output capture.
    fn written<T>(&self, result: io::Result<T>) -> Option<T> {
        let warn = |error| {
            let folder = self.report.display();
            io::Write::write_all(&mut io::stderr(), format!("warning: edcyt cannot write its report to {folder}: {error}; set EDCYT_OUT to a folder that it can write to\n").as_bytes())
        };
        result.map_err(warn).ok()
    }
}
