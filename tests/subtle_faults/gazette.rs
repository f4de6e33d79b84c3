//! Faults that need two things at once: a refusal and a restart, a near key and children, a lock and a reply.

use std::collections::{BTreeMap, BTreeSet};

use edcyt::{Entity, crud};
use serde::Serialize;

use crate::{blamed, is_planted, summary, test};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    AssignsToAnotherDesk,
    ScansDesksByPrefix,
    ScansStoriesByPrefix,
    RefusedRetitleIsJournalled,
    RestartForgetsRetiredNames,
    RestartFillsInPhone,
    RestartFillsInZeroRate,
    NumbersRemarksByCount,
    RefusedLeadClearsTheOthers,
    ReplyIgnoresTheLock,
}

#[derive(Clone, Serialize, Entity)]
struct Desk {
    #[edcyt(key)]
    code: String,
}

#[derive(Clone, Serialize, Entity)]
struct Writer {
    id: u32,
    #[edcyt(references(Desk))]
    desk: String,
    #[edcyt(unique, reserved)]
    pen_name: String,
    phone: Option<String>,
    rate: u8,
}

#[derive(Clone, Serialize, Entity)]
struct Story {
    id: u32,
    #[edcyt(references(Desk))]
    desk: String,
    #[edcyt(references(Writer), same(Desk), on_delete = set_null)]
    writer_id: Option<u32>,
    title: String,
    locked: bool,
    leads: bool,
}

#[derive(Clone, Serialize, Entity)]
struct Remark {
    id: u32,
    #[edcyt(references(Story), on_delete = cascade)]
    story_id: u32,
    #[edcyt(references(Remark), same(Story), on_delete = set_null)]
    reply_to: Option<u32>,
    text: String,
}

#[derive(Default)]
struct Gazette {
    desks: BTreeSet<String>,
    writers: BTreeMap<u32, Writer>,
    retired: BTreeSet<String>,
    stories: BTreeMap<u32, Story>,
    remarks: BTreeMap<u32, Remark>,
    /// Titles that the next start applies.
    journal: Vec<(u32, String)>,
}

fn next_key<T>(table: &BTreeMap<u32, T>) -> u32 {
    table.keys().max().map_or(1, |last| last + 1)
}

#[crud]
impl Gazette {
    #[crud(create(Desk))]
    fn open_desk(&mut self, code: String) -> bool {
        self.desks.insert(code)
    }

    #[crud(read(Desk))]
    fn desks(&self) -> Vec<Desk> {
        self.desks.iter().map(|code| Desk { code: code.clone() }).collect()
    }

    #[crud(create(Writer))]
    fn hire(&mut self, desk: String, pen_name: String, phone: Option<String>, rate: u8) -> Option<u32> {
        if self.retired.contains(&pen_name) || self.writers.values().any(|writer| writer.pen_name == pen_name) {
            return None;
        }
        let id = next_key(&self.writers);
        self.writers.insert(id, Writer { id, desk, pen_name, phone, rate });
        Some(id)
    }

    #[crud(delete(Writer))]
    fn retire(&mut self, id: u32) -> Option<()> {
        self.retired.insert(self.writers.remove(&id)?.pen_name);
        self.stories.values_mut().for_each(|story| story.writer_id = story.writer_id.filter(|writer| *writer != id));
        Some(())
    }

    #[crud(read(Writer))]
    fn staff(&self, desk: String) -> Vec<&Writer> {
        let is_near = |writer: &Writer| writer.desk.starts_with(&desk) && is_planted(Fault::ScansDesksByPrefix);
        self.writers.values().filter(|writer| writer.desk == desk || is_near(writer)).collect()
    }

    #[crud(create(Story: writer_id = None, locked = false, leads = false))]
    fn pitch(&mut self, desk: String, title: String) -> u32 {
        let id = next_key(&self.stories);
        self.stories.insert(id, Story { id, desk, writer_id: None, title, locked: false, leads: false });
        id
    }

    #[crud(update(Story: writer_id), when(Writer: desk = old.desk))]
    fn assign(&mut self, id: u32, writer_id: u32) -> Option<()> {
        let (story, writer) = (self.stories.get_mut(&id)?, self.writers.get(&writer_id)?);
        (story.desk == writer.desk || is_planted(Fault::AssignsToAnotherDesk))
            .then(|| story.writer_id = Some(writer_id))
    }

    #[crud(update(Story: title), when(Story: locked = false))]
    fn retitle(&mut self, id: u32, title: String) -> Option<()> {
        let story = self.stories.get_mut(&id)?;
        if story.locked && is_planted(Fault::RefusedRetitleIsJournalled) {
            self.journal.push((id, title.clone()));
        }
        (!story.locked).then(|| story.title = title)
    }

    #[crud(update(Story: locked = true))]
    fn lock(&mut self, id: u32) -> Option<()> {
        self.stories.get_mut(&id).map(|story| story.locked = true)
    }

    #[crud(update(Story: leads = true), influences(Story: leads = false))]
    fn lead_with(&mut self, id: u32) -> bool {
        let exists = self.stories.contains_key(&id);
        if exists || is_planted(Fault::RefusedLeadClearsTheOthers) {
            self.stories.values_mut().for_each(|story| story.leads = story.id == id);
        }
        exists
    }

    #[crud(delete(Story))]
    fn spike(&mut self, id: u32) -> bool {
        self.remarks.retain(|_, remark| remark.story_id != id);
        self.stories.remove(&id).is_some()
    }

    #[crud(read(Story))]
    fn story(&self, id: u32) -> Option<&Story> {
        self.stories.get(&id)
    }

    #[crud(create(Remark), when(Story: locked = false))]
    fn remark(&mut self, story_id: u32, reply_to: Option<u32>, text: String) -> Option<u32> {
        let skips_the_lock = reply_to.is_some() && is_planted(Fault::ReplyIgnoresTheLock);
        self.stories.get(&story_id).filter(|story| !story.locked || skips_the_lock)?;
        if reply_to.is_some_and(|remark| !self.remarks.contains_key(&remark)) {
            return None;
        }
        // The remarks of a story have the keys from its own times 100.
        let siblings = self.remarks.values().filter(|remark| remark.story_id == story_id);
        let id = match is_planted(Fault::NumbersRemarksByCount) {
            true => story_id * 100 + siblings.count() as u32,
            false => siblings.map(|remark| remark.id + 1).max().unwrap_or(story_id * 100),
        };
        self.remarks.insert(id, Remark { id, story_id, reply_to, text });
        Some(id)
    }

    #[crud(delete(Remark))]
    fn withdraw(&mut self, id: u32) -> bool {
        self.remarks.values_mut().for_each(|remark| remark.reply_to = remark.reply_to.filter(|other| *other != id));
        self.remarks.remove(&id).is_some()
    }

    #[crud(read(Remark))]
    fn thread(&self, story_id: u32) -> Vec<&Remark> {
        let is_near = |remark: &Remark| {
            remark.story_id.to_string().starts_with(&story_id.to_string()) && is_planted(Fault::ScansStoriesByPrefix)
        };
        self.remarks.values().filter(|remark| remark.story_id == story_id || is_near(remark)).collect()
    }
}

#[edcyt::fixture]
fn gazette() -> Gazette {
    Gazette::default()
}

#[edcyt::reopen]
fn restart(mut gazette: Gazette) -> Gazette {
    for (id, title) in gazette.journal.drain(..) {
        gazette.stories.entry(id).and_modify(|story| story.title = title);
    }
    if is_planted(Fault::RestartForgetsRetiredNames) {
        gazette.retired.clear();
    }
    for writer in gazette.writers.values_mut() {
        if is_planted(Fault::RestartFillsInPhone) {
            writer.phone.get_or_insert_default();
        } else if writer.rate == 0 && is_planted(Fault::RestartFillsInZeroRate) {
            writer.rate = 10;
        }
    }
    gazette
}

#[track_caller]
fn assert_blames<E>(fault: Fault, function: &str) {
    let outcome = test::<E, _>(&[fault]);
    assert_eq!(blamed(&outcome).first(), Some(&function), "{fault:?}");
}

#[test]
fn the_correct_gazette_passes() {
    for entity in [test::<Desk, Fault>, test::<Writer, Fault>, test::<Story, Fault>, test::<Remark, Fault>] {
        assert_eq!(entity(&[]).failures, []);
    }
}

#[test]
fn a_guard_that_compares_a_parent_with_the_object_is_broken_even_beside_a_same() {
    assert_blames::<Story>(Fault::AssignsToAnotherDesk, "Gazette::assign");
}

#[test]
fn parents_whose_keys_start_alike_have_children_whether_the_keys_are_given_or_serial() {
    assert!(summary::<Desk, _>(Fault::ScansDesksByPrefix).contains("`Gazette::staff`"));
    assert!(summary::<Story, _>(Fault::ScansStoriesByPrefix).contains("`Gazette::thread`"));
}

#[test]
fn a_restart_follows_a_refusal() {
    assert_blames::<Story>(Fault::RefusedRetitleIsJournalled, "Gazette::retitle");
}

#[test]
fn a_refusal_follows_a_restart() {
    assert_blames::<Writer>(Fault::RestartForgetsRetiredNames, "Gazette::hire");
}

#[test]
fn none_and_zero_must_outlast_a_restart() {
    assert!(summary::<Writer, _>(Fault::RestartFillsInPhone).contains("`Writer.phone`"));
    assert!(summary::<Writer, _>(Fault::RestartFillsInZeroRate).contains("`Writer.rate`"));
}

#[test]
fn a_create_follows_the_delete_of_an_older_sibling() {
    assert_blames::<Remark>(Fault::NumbersRemarksByCount, "Gazette::remark");
}

#[test]
fn a_refused_call_has_a_bystander_on_which_its_influence_would_show() {
    assert_blames::<Story>(Fault::RefusedLeadClearsTheOthers, "Gazette::lead_with");
}

#[test]
fn a_guard_is_also_broken_with_the_optional_parent_given() {
    assert_blames::<Remark>(Fault::ReplyIgnoresTheLock, "Gazette::remark");
}
