//! Faults that only a particular argument shows: a stale version, another owner, another spelling, an earlier label.

use std::collections::{BTreeMap, BTreeSet};

use edcyt::{Entity, crud};
use serde::Serialize;

use crate::{blamed, is_planted, test};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    TakesAStaleVersion,
    DeletesForAnyTeam,
    TitlesDifferByCase,
    RespellingLosesTheTitle,
    LastLabelStays,
    StaysUnderFormerTopics,
}

#[derive(Serialize, Entity)]
struct Team {
    id: u32,
}

#[derive(Clone, Serialize, Entity)]
struct Page {
    id: u32,
    #[edcyt(references(Team))]
    team_id: u32,
    #[edcyt(unique, normalize = |title: String| title.to_lowercase())]
    title: String,
    body: String,
    version: u32,
    labels: BTreeSet<String>,
    topics: Vec<String>,
}

#[derive(Default)]
struct Wiki {
    teams: u32,
    pages: BTreeMap<u32, Page>,
    by_title: BTreeMap<String, u32>,
    by_topic: BTreeSet<(String, u32)>,
    serial: u32,
}

fn indexed(title: &str) -> String {
    if is_planted(Fault::TitlesDifferByCase) { title.to_owned() } else { title.to_lowercase() }
}

#[crud]
impl Wiki {
    #[crud(create(Team))]
    fn found(&mut self) -> u32 {
        self.teams += 1;
        self.teams
    }

    #[crud(read(Team))]
    fn team(&self, id: u32) -> Option<Team> {
        (id <= self.teams).then_some(Team { id })
    }

    #[crud(create(Page: version = 1, labels = [], topics = []))]
    fn write(&mut self, team_id: u32, title: String, body: String) -> Option<u32> {
        if self.by_title.contains_key(&indexed(&title)) {
            return None;
        }
        self.serial += 1;
        let id = self.serial;
        self.by_title.insert(indexed(&title), id);
        self.pages
            .insert(id, Page { id, team_id, title, body, version: 1, labels: BTreeSet::new(), topics: Vec::new() });
        Some(id)
    }

    #[crud(update(Page: body, version = old.version + 1), when(Page: version = seen))]
    fn edit(&mut self, id: u32, seen: u32, body: String) -> Option<()> {
        let page =
            self.pages.get_mut(&id).filter(|page| page.version == seen || is_planted(Fault::TakesAStaleVersion))?;
        (page.body, page.version) = (body, page.version + 1);
        Some(())
    }

    /// Finds its page by the guarded value.
    #[crud(update(Page: title = new_title), when(Page: title = old_title))]
    fn retitle(&mut self, old_title: &str, new_title: String) -> Option<()> {
        let id = *self.by_title.get(&indexed(old_title))?;
        if self.by_title.get(&indexed(&new_title)).is_some_and(|holder| *holder != id) {
            return None;
        }
        self.by_title.insert(indexed(&new_title), id);
        let is_new = indexed(old_title) != indexed(&new_title);
        if is_new || (old_title != new_title && is_planted(Fault::RespellingLosesTheTitle)) {
            self.by_title.remove(&indexed(old_title));
        }
        self.pages.get_mut(&id).map(|page| page.title = new_title)
    }

    #[crud(update(Page: labels = old.labels.iter().chain([&label]).collect::<BTreeSet<_>>()))]
    fn label(&mut self, id: u32, label: String) -> Option<()> {
        self.pages.get_mut(&id).map(|page| _ = page.labels.insert(label))
    }

    #[crud(update(Page: labels = old.labels.iter().filter(|one| **one != label).collect::<BTreeSet<_>>()))]
    fn unlabel(&mut self, id: u32, label: String) -> Option<()> {
        let labels = &mut self.pages.get_mut(&id)?.labels;
        if labels.len() > 1 || !is_planted(Fault::LastLabelStays) {
            labels.remove(&label);
        }
        Some(())
    }

    #[crud(update(Page: topics))]
    fn file_under(&mut self, id: u32, topics: Vec<String>) -> Option<()> {
        let page = self.pages.get_mut(&id)?;
        self.by_topic.retain(|(_, page)| *page != id || is_planted(Fault::StaysUnderFormerTopics));
        self.by_topic.extend(topics.iter().map(|topic| (topic.clone(), id)));
        page.topics = topics;
        Some(())
    }

    /// Looks up the first topic alone.
    #[crud(read(Page), search)]
    fn about(&self, topics: Vec<String>) -> Vec<&Page> {
        let is_filed =
            |page: &&Page| topics.first().is_none_or(|topic| self.by_topic.contains(&(topic.clone(), page.id)));
        self.pages.values().filter(is_filed).collect()
    }

    #[crud(delete(Page), when(Page: team_id = team))]
    fn erase(&mut self, team: u32, id: u32) -> Option<()> {
        self.pages.get(&id).filter(|page| page.team_id == team || is_planted(Fault::DeletesForAnyTeam))?;
        self.by_title.retain(|_, page| *page != id);
        self.pages.remove(&id).map(drop)
    }

    #[crud(read(Page), best)]
    fn page(&self, id: u32) -> Option<&Page> {
        self.pages.get(&id)
    }

    #[crud(read(Page))]
    fn titled(&self, title: &str) -> Option<&Page> {
        self.pages.get(self.by_title.get(&indexed(title))?)
    }
}

#[edcyt::fixture]
fn wiki() -> Wiki {
    Wiki::default()
}

#[test]
fn the_correct_wiki_passes() {
    assert_eq!(test::<Page, Fault>(&[]).failures, []);
}

#[test]
fn each_fault_is_blamed_on_its_function() {
    for (fault, function) in [
        (Fault::TakesAStaleVersion, "Wiki::edit"),
        (Fault::DeletesForAnyTeam, "Wiki::erase"),
        (Fault::TitlesDifferByCase, "Wiki::write"),
        (Fault::RespellingLosesTheTitle, "Wiki::retitle"),
        (Fault::LastLabelStays, "Wiki::unlabel"),
        (Fault::StaysUnderFormerTopics, "Wiki::file_under"),
    ] {
        let outcome = test::<Page, _>(&[fault]);
        assert!(blamed(&outcome).contains(&function), "{fault:?}: {:#?}", outcome.failures);
    }
}

#[test]
fn a_broken_guard_is_shrunk_and_says_why_the_call_must_change_nothing() {
    let failure = test::<Page, _>(&[Fault::DeletesForAnyTeam]).failures.remove(0);
    let calls: Vec<_> = failure.steps.iter().map(|call| call.function.trim_start_matches("Wiki::")).collect();
    assert_eq!(calls.iter().filter(|call| **call == "found").count(), 2);
    assert_eq!(calls[calls.len() - 2..], ["erase", "page"]);
    assert_eq!(calls.len(), 5);
    assert_eq!(failure.diagnosis[0], "The call must change nothing, since `when(Page: team_id = …)` does not hold.");
}
