//! What the generated tests call. It joins the stages, reads the settings, and prints.

mod entity;
mod matrix;
mod progress;
mod replays;
mod target;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, LazyLock, Once};

pub use target::Target;

use crate::matrix::checks::Findings;
use crate::registry::Application;
use crate::registry::declared::Declarations;
use crate::report::{Folder, terminal};
use crate::settings::Settings;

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

    /// Records and prints what was found. Returns whether the test may pass.
    fn conclude(&self, test: &str, Findings { errors, warnings }: &Findings) -> bool {
        let is_written = self.written(self.folder.problems(errors, warnings)).is_some();
        print!("{}{}", terminal::problems("warning", warnings), terminal::problems("error", errors));
        if errors.is_empty() && !warnings.is_empty() {
            let count =
                if warnings.len() == 1 { "1 warning".to_owned() } else { format!("{} warnings", warnings.len()) };
            let place = if is_written { self.page().display().to_string() } else { "its output".to_owned() };
            announce("warning", &format!("{test} has {count}; see {place}"));
        }
        errors.is_empty()
    }

    fn page(&self) -> PathBuf {
        self.report.join("report.html")
    }

    /// A report that cannot be written does not change the verdict.
    fn written<T>(&self, result: io::Result<T>) -> Option<T> {
        static WARNING: Once = Once::new();
        let warn = |error| {
            let (folder, remedy) = (self.report.display(), "set EDCYT_OUT to a folder that it can write to");
            WARNING.call_once(|| {
                announce("warning", &format!("edcyt cannot write its report to {folder}: {error}; {remedy}"))
            });
        };
        result.map_err(warn).ok()
    }
}

/// Writes past the output capture, which would hide the line if the test passes.
fn announce(label: &str, line: &str) {
    _ = io::stderr().write_all(format!("{label}: {line}\n").as_bytes());
}
