//! What earlier runs have shown of the rows that a fresh fixture holds.

use super::trial::{Question, Trial};
use crate::matrix::{EntityId, Matrix, ReadId};

/// What one run saw of them.
#[derive(Default)]
pub(super) struct Sighting {
    /// The questions that showed seed rows.
    pub seeded: Vec<Question>,
    /// The unfiltered reads that showed none.
    pub empty: Vec<ReadId>,
    /// The entities of which the run left objects behind.
    pub left_behind: Vec<EntityId>,
}

#[derive(Default)]
pub(super) struct Survey {
    /// Filtered reads that show seed rows, and so are asked at the start of every case that uses them.
    seeded: Vec<Question>,
    /// Lists that start empty whatever earlier cases did, so that looking at them again is a wasted call.
    barren: Vec<ReadId>,
    left_behind: Vec<EntityId>,
    /// What one case leaves behind is known not to reach the next.
    is_fresh: bool,
}

impl Survey {
    pub fn brief(&self, trial: &mut Trial) {
        trial.questions = self.seeded.iter().filter(|question| trial.uses(question.read)).cloned().collect();
        trial.barren.clone_from(&self.barren);
    }

    pub fn add(&mut self, matrix: &Matrix, sighting: Sighting) {
        for question in sighting.seeded {
            self.barren.retain(|read| *read != question.read);
            if !question.currents.is_empty() && !self.seeded.contains(&question) {
                self.seeded.push(question);
            }
        }
        // A store that cases share is empty too, but only until one of them leaves something in it.
        let would_show_leftovers =
            |read: &ReadId| matrix[*read].only.is_empty() && self.left_behind.contains(&matrix[*read].entity);
        self.is_fresh |= sighting.empty.iter().any(would_show_leftovers);
        for read in sighting.empty {
            if self.is_fresh && !self.barren.contains(&read) {
                self.barren.push(read);
            }
        }
        for entity in sighting.left_behind {
            if !self.left_behind.contains(&entity) {
                self.left_behind.push(entity);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::file::tests::parsed;

    const ORDER: EntityId = EntityId(0);
    const LIST: ReadId = ReadId(0);

    fn survey(sightings: impl IntoIterator<Item = Sighting>) -> Survey {
        let matrix = parsed("entity.Order.attributes = ['id']\nfunction.list.Order.read = true");
        let mut survey = Survey::default();
        sightings.into_iter().for_each(|sighting| survey.add(&matrix, sighting));
        survey
    }

    fn empty(left_behind: &[EntityId]) -> Sighting {
        Sighting { empty: vec![LIST], left_behind: left_behind.to_vec(), ..Sighting::default() }
    }

    #[test]
    fn a_list_is_barren_once_it_has_started_empty_after_a_case_left_rows_in_it() {
        assert_eq!(survey([empty(&[]), empty(&[]), empty(&[ORDER])]).barren, []);
        assert_eq!(survey([empty(&[ORDER]), empty(&[])]).barren, [LIST]);
    }

    #[test]
    fn a_list_that_shows_seed_rows_after_all_is_looked_at_again() {
        let seeded = Sighting { seeded: vec![Question::unfiltered(LIST)], ..Sighting::default() };
        assert_eq!(survey([empty(&[ORDER]), empty(&[]), seeded]).barren, []);
    }
}
