//! The test of the matrix itself, which calls nothing of the application.

use super::{Harness, announce};
use crate::matrix::{Check, Problem, checks};
use crate::{committed, plan, saved};

impl Harness<'_> {
    pub(super) fn matrix(&self) -> bool {
        let (matrix, mut problems) = (&self.app.matrix, self.app.problems.clone());
        problems.extend(self.unlisted());
        // The other checks would only describe the holes that those problems leave.
        if self.app.problems.is_empty() {
            problems.extend(self.app.tested.iter().flat_map(|entity| plan::unreached(matrix, *entity)));
            problems.extend(checks::problems(matrix));
            problems.extend(self.committed());
        }
        let entities: Vec<_> = matrix.entities().map(|(_, entity)| entity.name.as_str()).collect();
        self.settings.near_misses(&entities).iter().for_each(|warning| announce("warning", warning));
        let mut findings = self.settings.checks.split(problems);
        // Only a warning, since a feature that is off may be all that keeps their entity out.
        findings.warnings.extend(saved::strays(self.app, &self.target.manifest_dir(), self.target.name));
        self.conclude("edcyt_matrix", &findings)
    }

    fn committed(&self) -> Option<Problem> {
        let (folder, command) =
            (self.target.manifest_dir(), format!("EDCYT_UPDATE=1 {}", self.target.command("edcyt_matrix")));
        let written = committed::check(&self.app.matrix, &folder, self.target.name, self.settings.update, &command);
        if let Ok(Some(path)) = &written {
            announce("note", &format!("edcyt wrote {}; commit it", path.display()));
        }
        written.err()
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
}
